"""The study file on the disk: saves that are all or nothing, and that can be undone."""

import contextlib
import hashlib
import os
import shutil
from pathlib import Path

from ..errors import StudyError
from ..runtime import durable
from ..study.decoding import MAX_BYTES


class ChangedMeanwhileError(StudyError):
    """The file is no longer the one that a change was made to."""

    def __init__(self) -> None:
        super().__init__("The file was changed elsewhere, so this was not saved. Try it again.")


def version_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


class StudyFile:
    """One study file, with the saves that were made to it here. No file reads as an empty one."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # What the file held before and after each save, and before and after each undoing.
        self._done: list[tuple[bytes, bytes]] = []
        self._undone: list[tuple[bytes, bytes]] = []

    def read(self) -> bytes:
        with contextlib.suppress(FileNotFoundError), self.path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
        return b""

    def save(self, before: bytes, after: bytes) -> None:
        """Replace the file, unless it no longer holds ``before``."""
        if after != before:
            self._write(before, after)
            self._done.append((before, after))
            self._undone.clear()

    def can_step(self, data: bytes) -> dict[str, bool]:
        """Whether there is a save to undo, and one to redo, in a file that holds ``data``."""
        stacks = {"undo": self._done, "redo": self._undone}
        return {name: bool(each) and each[-1][1] == data for name, each in stacks.items()}

    def step(self, which: str) -> None:
        """Undo or redo one save. A change that was made elsewhere since is never undone."""
        source, target = self._done, self._undone
        if which == "redo":
            source, target = target, source
        if source:
            before, after = source[-1]
            self._write(after, before)
            target.append(source.pop()[::-1])

    def _write(self, expected: bytes, data: bytes) -> None:
        target = self.path.resolve()  # a link stays a link
        draft = target.with_name(f".{target.name}.{os.getpid()}.saving")
        try:
            if target.exists() and not os.access(target, os.W_OK):
                raise StudyError(f"{self.path} is read-only, so this was not saved.")
            target.parent.mkdir(parents=True, exist_ok=True)
            durable.write(draft, data)
            with contextlib.suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            if self.read() != expected:
                raise ChangedMeanwhileError
            draft.replace(target)
            durable.sync_folder(target.parent)
        except OSError as error:
            why = f"{self.path} could not be saved ({error.strerror}), and is as it was."
            raise StudyError(why) from None
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()
