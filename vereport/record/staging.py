"""Replacing a folder's files together: one render at a time, and undone if it is cut short.

The files are written to ``new`` in a hidden folder. Those that they replace move to ``old``, and
then the new ones move in, the manifest last. Where the files lie shows how far a killed render got.
"""

import contextlib
import os
import re
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ..runtime import durable, progress
from . import manifest
from .manifest import Manifest, NoManifest

LOCK = ".vereport.lock"
_PREFIX = ".vereport-"


def is_unsettled(folder: Path) -> bool:
    """Whether another render is at work in the folder, or was killed there."""
    return (folder / LOCK).exists() or any(folder.glob(f"{_PREFIX}*"))


@contextlib.contextmanager
def turn(folder: Path) -> Iterator[None]:
    """Have the folder to oneself, cleared of what a killed render left."""
    import filelock

    is_new = not folder.exists()
    lock = filelock.FileLock(folder / LOCK)
    try:
        while not lock.is_locked:
            folder.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(timeout=0)
            except filelock.Timeout:
                # A render that fails takes its new folder away, with the lock file in it.
                with (
                    progress.task("waiting for another render"),
                    contextlib.suppress(FileNotFoundError),
                ):
                    lock.acquire()
        for stage in _stages(folder):
            _undo(stage, folder)
            shutil.rmtree(stage, ignore_errors=True)
        yield
    finally:
        if lock.is_locked:
            # Removed while it is held, so that whoever waits locks a new file. Windows cannot
            # do that, and there filelock removes it on release.
            if os.name != "nt":
                with contextlib.suppress(OSError):
                    (folder / LOCK).unlink()
            lock.release()
        if is_new:
            with contextlib.suppress(OSError):
                folder.rmdir()  # only if nothing was written


def replace(folder: Path, files: Mapping[str, bytes], outdated: Sequence[str]) -> None:
    """Write everything beside the old files first; then rename, and on any failure rename back."""
    # Not tempfile's: on Windows its folder is the owner's alone, and files moved out stay so.
    stage = folder / f"{_PREFIX}{secrets.token_hex(4)}"
    new, old = stage / "new", stage / "old"
    try:
        new.mkdir(parents=True)
        old.mkdir()
        for file, data in files.items():
            durable.write(new / file, data)
        durable.sync_folder(new)
        moves = [(folder / f, old / f) for f in (*files, *outdated) if (folder / f).exists()]
        moves += [(new / file, folder / file) for file in files]
        with _uninterrupted(), contextlib.ExitStack() as undo:
            for source, target in moves:
                source.replace(target)
                undo.callback(target.replace, source)
            durable.sync_folder(folder)  # before the old files are deleted
            undo.pop_all()
            shutil.rmtree(stage, ignore_errors=True)
    finally:
        # Files that could not be put back wait there for the next render.
        if not any(old.glob("*")):
            shutil.rmtree(stage, ignore_errors=True)


def _stages(folder: Path) -> list[Path]:
    """The hidden folders that renders made, and none of a user's with a like name."""
    return [
        path
        for path in sorted(folder.glob(f"{_PREFIX}*"))
        if path.is_dir()
        and not path.is_symlink()
        and {part.name for part in path.iterdir()} <= {"new", "old", ".DS_Store"}
        and re.fullmatch(r"\w+", path.name.removeprefix(_PREFIX))
    ]


def _undo(stage: Path, folder: Path) -> None:
    """Put back the report that was there. This can itself be killed, and run again."""
    new, current = stage / "new", _listed(folder)
    if not (folder / manifest.NAME).exists():
        for name, digest in (_listed(new) or {}).items():
            placed = folder / name
            moved_in = placed.is_file() and not (new / name).exists()
            if moved_in and manifest.sha256(placed.read_bytes()) == digest:
                placed.replace(new / name)
    for path in sorted((stage / "old").glob("*"), key=lambda path: path.name == manifest.NAME):
        if (current is None or path.name in current) and not (folder / path.name).exists():
            path.replace(folder / path.name)


def _listed(folder: Path) -> Mapping[str, str] | None:
    try:
        return Manifest.read(folder).files
    except NoManifest:
        return None


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the block is done."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    signals = (signal.SIGINT, signal.SIGTERM)
    handlers = [signal.signal(each, lambda number, _: held.append(number)) for each in signals]
    try:
        yield
    finally:
        for each, handler in zip(signals, handlers, strict=True):
            signal.signal(each, handler)
        if held:
            signal.raise_signal(held[0])
