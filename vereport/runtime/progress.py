"""A line of text that says what long work is doing. Nobody hears it unless they listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
_tasks: ContextVar[tuple[str, ...]] = ContextVar("tasks", default=())


class Cancelled(BaseException):
    """What a listener raises to stop work that is no longer wanted."""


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
        heartbeat()()
        yield
    finally:
        _tasks.reset(token)


def heartbeat() -> Callable[[], None]:
    """Names the work in hand again, from any thread. A listener may raise, to stop that work."""
    listener, text = _listener.get(), ": ".join(filter(None, _tasks.get()))
    return partial(listener, text) if listener else lambda: None
