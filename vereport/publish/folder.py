"""Writing a report folder, all or nothing, without harm to anything else in it."""

import contextlib
import signal
import tempfile
import threading
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

from .. import numbers
from ..errors import RenderError, StudyError
from ..present import matter
from . import manifest
from .manifest import Manifest, NoManifest

ATTRIBUTES = ".gitattributes"
_KEEP_BYTES = b"# These files are hashed: git must not change their line ends.\n* -text\n"
_CLUTTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


def check(folder: Path, names: Collection[str], *, force: bool) -> list[str]:
    """Refuse to overwrite what may be someone's work. Returns the rendered files now outdated."""
    for place in (folder, *folder.parents):
        if place.exists() and not place.is_dir():
            raise StudyError(
                f"{place} is a file, so the report cannot go there. Choose another -o."
            )
    if not folder.exists() or {path.name for path in folder.iterdir()} <= _CLUTTER:
        return []
    if blocked := [name for name in names if (folder / name).is_dir()]:
        raise StudyError(f"{folder / blocked[0]} is a folder, where a file must go. Move it away.")
    remedy = "Move it away, choose another folder with -o, or overwrite it with --force."
    try:
        earlier = Manifest.read(folder)
    except NoManifest as reason:
        if force:
            return []
        raise StudyError(
            f"{folder} is not a folder that vereport made: {reason}. {remedy}"
        ) from None
    edited = earlier.edited(folder)
    foreign = [name for name in names if name not in earlier.files and (folder / name).exists()]
    if not force and (edited or foreign):
        raise StudyError(
            [f"{folder / name} was edited after it was rendered. {remedy}" for name in edited]
            + [f"{folder / name} was not made by vereport. {remedy}" for name in foreign]
        )
    gone = {*names, ATTRIBUTES, *edited}
    return [name for name in earlier.files if name not in gone and (folder / name).exists()]


def write(
    folder: Path, files: Mapping[str, bytes], overrides: Mapping[str, str], *, force: bool
) -> list[str]:
    """Put the files and their manifest in place. Returns a note of anything that was removed."""
    outdated = check(folder, files, force=force)
    files = {**files, ATTRIBUTES: _KEEP_BYTES}
    hashes = {name: manifest.sha256(data) for name, data in files.items()}
    record = Manifest(files=hashes, overrides=overrides, versions=matter.versions())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _replace(folder, {**files, manifest.NAME: record.as_bytes()}, outdated)
    except OSError as error:
        raise RenderError(
            f"{folder} could not be written ({error.strerror}), and is as it was. Close any "
            "program that has one of its files open, and check the space and the permissions."
        ) from None
    if not outdated:
        return []
    return [f"Removed {numbers.listing(outdated)}, which this render did not make and so outdates."]


def _replace(folder: Path, files: Mapping[str, bytes], outdated: list[str]) -> None:
    """Write everything beside the old files first; then rename, and on any failure rename back."""
    with tempfile.TemporaryDirectory(prefix=".vereport-", dir=folder) as name:
        new, old = Path(name, "new"), Path(name, "old")
        new.mkdir()
        old.mkdir()
        for file, data in files.items():
            (new / file).write_bytes(data)
        moves = [(folder / f, old / f) for f in (*files, *outdated) if (folder / f).exists()]
        moves += [(new / file, folder / file) for file in files]
        with _uninterrupted(), contextlib.ExitStack() as undo:
            for source, target in moves:
                source.replace(target)
                undo.callback(target.replace, source)
            undo.pop_all()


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
