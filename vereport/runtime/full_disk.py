"""Telling a full disk from other failures, and saying which disk it is."""

import errno
import os
import tempfile
from pathlib import Path

_FULL = (errno.ENOSPC, errno.EDQUOT)
_PROBE_BYTES = 64 * 1024


def ran_out(error: BaseException | None) -> bool:
    """Whether the error, or one that led to it, is a full disk or a spent quota."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in _FULL:
            return True
        error = error.__context__
    return False


def full(place: Path) -> str:
    """What to say when a report's disk is full."""
    return (
        f"the disk that holds {place} is full (no space left). Free some space, or choose "
        "another folder with -o."
    )


def temporary_trouble(error: BaseException) -> str | None:
    """What to say if a failure came of a full temporary folder.

    A kernel that cannot write dies without a word, so the folder is also tried.
    """
    variable = "TEMP" if os.name == "nt" else "TMPDIR"
    remedy = f"Free some space, or set {variable} to a folder on another disk."
    try:
        place = tempfile.gettempdir()
    except FileNotFoundError:
        return f"no temporary folder can be written: the disk is full or read-only. {remedy}"
    if ran_out(error) or not _has_room(place):
        return f"the disk that holds the temporary folder {place} is full (no space left). {remedy}"
    return None


def _has_room(place: str) -> bool:
    try:
        with tempfile.TemporaryFile(dir=place) as probe:
            probe.write(bytes(_PROBE_BYTES))
    except OSError as error:
        return not ran_out(error)
    return True
