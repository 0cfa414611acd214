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
class Entry:
    """Where the result of one piece of work is kept; None until it has been done."""

    value: Any = None


@dataclass
class Cache:
    """Holds what the last whole round of work used, and whatever has been done since.

    An object of a ``constant`` type is large and never changes, so it is read only once.
    """

    constant: type
    _entries: dict[bytes, Entry] = field(default_factory=dict)
    _used: set[bytes] = field(default_factory=set)
    _digests: dict[int, tuple[object, bytes]] = field(default_factory=dict)

    @contextlib.contextmanager
    def round(self) -> Iterator[None]:
        """Use this cache within the block. If that succeeds, forget what it did not use."""
        self._used, self._digests = set(), {}
        with _using(self):
            yield
        self._entries = {key: self._entries[key] for key in self._used}

    def entry(self, inputs: object) -> Entry:
        """The entry for these inputs, which is empty if they are new."""
        self._used.add(key := _digest(inputs, self._digest_if_constant))
        return self._entries.setdefault(key, Entry())

    def _digest_if_constant(self, value: object) -> Any:
        if not isinstance(value, self.constant):
            return NotImplemented
        if id(value) not in self._digests:
            self._digests[id(value)] = (value, _digest(value))
        return bytes, (self._digests[id(value)][1],)


def _digest(value: object, stand_in: Callable[[object], Any] = lambda _: NotImplemented) -> bytes:
    """The hash of a value's pickle. ``stand_in`` may give something shorter for a part of it."""

    class Pickler(pickle.Pickler):
        reducer_override = staticmethod(stand_in)

    pickler = Pickler(written := io.BytesIO())
    pickler.fast = True  # equal values then give equal bytes, whether or not they are shared
    pickler.dump(value)
    return hashlib.sha256(written.getvalue()).digest()


_current: ContextVar[Cache | None] = ContextVar("cache", default=None)


@contextlib.contextmanager
def _using(cache: Cache | None) -> Iterator[None]:
    token = _current.set(cache)
    try:
        yield
    finally:
        _current.reset(token)


def entry(inputs: object) -> Entry:
    """The entry for the work that these inputs settle. Outside a round it is always empty."""
    return cache.entry(inputs) if (cache := _current.get()) else Entry()


def remembered(work: Callable[P, T]) -> Callable[P, T]:
    """Cache a function whose result follows from its arguments, and which no caller changes."""

    @wraps(work)
    def cached(*arguments: P.args, **keywords: P.kwargs) -> T:
        found = entry((work.__module__, work.__qualname__, arguments, keywords))
        if found.value is None:
            with _using(None):  # its own steps need not be kept as well
                found.value = work(*arguments, **keywords)
        return found.value

    return cached


def remembered_as_copy(work: Callable[[str], T]) -> Callable[[str], T]:
    """Cache a function of text, giving each caller a copy of the result that it may change."""

    @wraps(work)
    def cached(text: str) -> T:
        if _current.get() is None:
            return work(text)
        found = entry((work.__module__, work.__qualname__, text))
        found.value = found.value or pickle.dumps(work(text))
        return pickle.loads(found.value)

    return cached
