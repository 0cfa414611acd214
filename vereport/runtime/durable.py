"""Writing that reaches the disk, so that a power cut after a rename leaves no empty file."""

import contextlib
import os
from pathlib import Path


def write(path: Path, data: bytes) -> None:
    """Write a file, and wait until its content is on the disk."""
    path.write_bytes(data)
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def sync_folder(folder: Path) -> None:
    """Wait until a folder's list of names is on the disk. Windows and some drives cannot."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
