"""Tells when the study or one of a sponsor's files has been saved."""

import contextlib
import threading
from collections.abc import Iterator
from pathlib import Path

import watchfiles

from ..record.overrides import Overrides, files_in

_QUIET_MS = 5  # an editor's save is several events
# Network drives and some containers send no events, and links lead out of the watched folder.
_LOOK_ANYWAY_MS = 300
_LARGE_BYTES = 2_000_000


@contextlib.contextmanager
def saves(study: Path, overrides: Overrides) -> Iterator[threading.Event]:
    """An event that is set whenever the files have changed."""
    saved, stop = threading.Event(), threading.Event()
    folders = [folder for folder in vars(overrides).values() if folder]
    last = _state(study, folders)

    def watch() -> None:
        nonlocal last
        for _ in _moments(study.resolve().parent, stop):
            if (now := _state(study, folders)) != last:
                last = now
                saved.set()

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield saved
    finally:
        stop.set()
        thread.join()


def _moments(folder: Path, stop: threading.Event) -> Iterator[object]:
    """When to look. The folder is watched, because editors save by renaming."""
    with contextlib.suppress(OSError, RuntimeError):  # such as the system's limit on watches
        yield from watchfiles.watch(
            folder,
            watch_filter=None,
            recursive=False,
            debounce=100,
            step=_QUIET_MS,
            rust_timeout=_LOOK_ANYWAY_MS,
            yield_on_timeout=True,
            stop_event=stop,
        )
    while not stop.wait(_LOOK_ANYWAY_MS / 1000):
        yield None


def _state(study: Path, folders: list[Path]) -> dict[Path, object]:
    """Something that changes whenever a file does, for each file."""
    state: dict[Path, object] = {}
    paths = [study, *(path for folder in folders for path in files_in(folder).values())]
    for path in paths:
        with contextlib.suppress(OSError):
            found = path.stat()
            # A save can keep the size and the time, so all but large files are read as well.
            content = path.read_bytes() if found.st_size < _LARGE_BYTES else b""
            state[path] = (found.st_mtime_ns, found.st_size, found.st_ino, content)
    return state
