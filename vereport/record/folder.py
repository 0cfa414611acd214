"""Writing a report folder, all or nothing, without harm to anything else in it."""

import contextlib
from collections.abc import Collection, Mapping
from pathlib import Path

from ..errors import RenderError, StudyError
from ..present import matter
from ..runtime import full_disk
from ..text import numbers
from . import manifest, staging
from .manifest import Manifest, NoManifest

ATTRIBUTES = ".gitattributes"
_ATTRIBUTES_TEXT = b"# These files are hashed: git must not change their line ends.\n* -text\n"
# A folder that holds only these counts as empty.
_CLUTTER = {".DS_Store", "Thumbs.db", "desktop.ini", ".ipynb_checkpoints", staging.LOCK}


def check_place(folder: Path) -> None:
    """Refuse a folder's path if it, or any folder above it, is a file."""
    for place in (folder, *folder.parents):
        if place.exists() and not place.is_dir():
            raise StudyError(
                f"{place} is a file, so the report cannot go there. Choose another -o."
            )


def check(folder: Path, names: Collection[str], *, force: bool) -> None:
    """Refuse, before the work is done, what ``write`` would refuse."""
    check_place(folder)
    with contextlib.suppress(StudyError, FileNotFoundError):
        if not staging.is_unsettled(folder):
            _check_contents(folder, names, force=force)
            return
    # What looks wrong may be another render's work, half done. Wait for that, and look again.
    with contextlib.ExitStack() as stack:
        try:
            stack.enter_context(staging.turn(folder))
        except OSError as error:
            if staging.is_unsettled(folder):
                raise _unwritable(folder, error) from None
        _check_contents(folder, names, force=force)


def _check_contents(folder: Path, names: Collection[str], *, force: bool) -> list[str]:
    """Refuse to write files of these names over what may be someone's work.

    Returns the files of the earlier render that this one will not replace, and so outdates.
    """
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
    not_outdated = {*names, ATTRIBUTES, *edited}
    return [name for name in earlier.files if name not in not_outdated and (folder / name).exists()]


def write(
    folder: Path, files: Mapping[str, bytes], overrides: Mapping[str, str], *, force: bool
) -> list[str]:
    """Put the files and their manifest in place. Returns a note of anything that was removed."""
    check_place(folder)
    contents = {**files, ATTRIBUTES: _ATTRIBUTES_TEXT}
    hashes = {name: manifest.sha256(data) for name, data in contents.items()}
    record = Manifest(files=hashes, overrides=overrides, versions=matter.versions())
    try:
        with staging.turn(folder):
            outdated = _check_contents(folder, files, force=force)
            staging.replace(folder, {**contents, manifest.NAME: record.as_bytes()}, outdated)
    except OSError as error:
        raise _unwritable(folder, error) from None
    if not outdated:
        return []
    return [f"Removed {numbers.listing(outdated)}, which this render did not make and so outdates."]


def _unwritable(folder: Path, error: OSError) -> RenderError:
    if full_disk.ran_out(error):
        return RenderError(
            f"{folder} could not be written, and is as it was: {full_disk.full(folder)}"
        )
    return RenderError(
        f"{folder} could not be written ({error.strerror}), and is as it was. Close any "
        "program that has one of its files open, and check the permissions."
    )
