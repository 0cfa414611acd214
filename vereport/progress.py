"""A line of text that says what long work is doing. Nobody hears it unless they listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
_tasks: ContextVar[tuple[str, ...]] = ContextVar("tasks", default=())


@contextmanager
def listen(listener: Callable[[str], None]) -> Iterator[None]:
    """Send every change of task to ``listener``."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def task(name: str) -> Iterator[None]:
    """Name the work in hand, within whatever work it is part of."""
    token = _tasks.set((*_tasks.get(), name))
    try:
        if listener := _listener.get():
            listener(": ".join(filter(None, _tasks.get())))
        yield
    finally:
        _tasks.reset(token)
