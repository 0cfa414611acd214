"""Lets work that is done again on the same inputs be skipped. Nothing is kept unless asked for."""

import contextlib
import hashlib
import io
import pickle
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


@dataclass
class Place:
    """Where the result of one piece of work is kept; None until it has been done."""

    value: Any = None


@dataclass
class Memory:
    """Holds what the last whole round of work used, and whatever has been done since.

    An object of a ``constant`` type is large and never changes, so it is read only once.
    """

    constant: type
    _places: dict[bytes, Place] = field(default_factory=dict)
    _used: set[bytes] = field(default_factory=set)
    _digests: dict[int, tuple[object, bytes]] = field(default_factory=dict)

    @contextlib.contextmanager
    def round(self) -> Iterator[None]:
        self._used, self._digests = set(), {}
        with _using(self):
            yield
        self._places = {key: self._places[key] for key in self._used}

    def place(self, inputs: object) -> Place:
        self._used.add(key := _digest(inputs, self._abridged))
        return self._places.setdefault(key, Place())

    def _abridged(self, value: object) -> Any:
        if not isinstance(value, self.constant):
            return NotImplemented
        if id(value) not in self._digests:
            self._digests[id(value)] = (value, _digest(value))
        return bytes, (self._digests[id(value)][1],)


def _digest(value: object, abridged: Callable[[object], Any] = lambda _: NotImplemented) -> bytes:
    class Pickler(pickle.Pickler):
        reducer_override = staticmethod(abridged)

    pickler = Pickler(written := io.BytesIO())
    pickler.fast = True  # equal values then give equal bytes, whether or not they are shared
    pickler.dump(value)
    return hashlib.sha256(written.getvalue()).digest()


_current: ContextVar[Memory | None] = ContextVar("memory", default=None)


@contextlib.contextmanager
def _using(memory: Memory | None) -> Iterator[None]:
    token = _current.set(memory)
    try:
        yield
    finally:
        _current.reset(token)


def place(inputs: object) -> Place:
    """The place for the work that these inputs settle. Outside a round it is always empty."""
    return memory.place(inputs) if (memory := _current.get()) else Place()


def remembered(work: Callable[P, T]) -> Callable[P, T]:
    """For a function whose result follows from its arguments, and is not changed by its caller."""

    @wraps(work)
    def recalled(*arguments: P.args, **keywords: P.kwargs) -> T:
        found = place((work.__module__, work.__qualname__, arguments, keywords))
        if found.value is None:
            with _using(None):  # its own steps need not be kept as well
                found.value = work(*arguments, **keywords)
        return found.value

    return recalled


def remembered_as_copy(work: Callable[[str], T]) -> Callable[[str], T]:
    """The same, for a function of text whose caller may change the result."""

    @wraps(work)
    def recalled(text: str) -> T:
        if _current.get() is None:
            return work(text)
        found = place((work.__module__, work.__qualname__, text))
        found.value = found.value or pickle.dumps(work(text))
        return pickle.loads(found.value)

    return recalled
