"""One study that is being edited: what the page asks for, and what it is told."""

import queue
import threading
from collections.abc import Mapping
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

from .. import designs
from ..errors import StudyError
from ..runtime import progress
from . import answer, edits, form, pasting
from .source import Source
from .study_file import ChangedMeanwhileError, StudyFile, version_of

Asked = Mapping[str, Any]


@lru_cache(maxsize=4)
def _source(data: bytes) -> Source:
    return Source(data)


@lru_cache(maxsize=2)
def _form(data: bytes) -> dict[str, Any]:
    if not data.strip():
        return {"is_new": True, "form": [form.questions()]}
    try:
        return {"form": form.of(_source(data))}
    except StudyError as error:
        return {"form": [], "unreadable": [asdict(each) for each in error.mistakes]}


class Session:
    """The server's thread and the main one both call it."""

    def __init__(self, path: Path, folder: Path) -> None:
        self.file, self.folder = StudyFile(path), folder
        # Holds an item while the report folder is waiting to be written.
        self.to_write: queue.SimpleQueue[None] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._states = 0
        self._latest_trial = object()

    def state(self) -> dict[str, Any]:
        """The form of the file as it stands. ``order`` tells the later of two such states."""
        with self._lock:
            data = self.file.read()
            self._states += 1
            found = {
                "path": str(self.file.path),
                "version": version_of(data),
                "order": self._states,
            }
            return found | self.file.can_step(data) | _form(data)

    def change(self, asked: Asked) -> None:
        """Make one change to the version of the file that the page has seen."""
        with self._lock:
            data = self.file.read()
            if asked["version"] != version_of(data):
                raise ChangedMeanwhileError
            if asked.get("step") in ("undo", "redo"):
                self.file.step(asked["step"])
            elif not data.strip() and asked.get("design") in designs.NAMES:
                self.file.save(data, form.first_text(asked["design"]))
            else:
                source = _source(data)
                self.file.save(data, edits.applied(source, _edits_of(source, asked)).data)

    def next_trial(self) -> object:
        """A ticket for ``try_values``, which cancels the work on any earlier one."""
        self._latest_trial = object()
        return self._latest_trial

    def try_values(self, asked: Asked, ticket: object) -> dict[str, Any]:
        """The answer while a slider is dragged; empty if a newer position has cancelled it."""

        def hear(task: str) -> None:
            if ticket is not self._latest_trial:
                raise progress.Cancelled

        try:
            with progress.listen(hear):
                hear("")
                nodes = _source(self.file.read()).nodes
                return {"answer": answer.if_changed(nodes, asked["edits"], asked.get("focus"))}
        except progress.Cancelled:
            return {}


def _edits_of(source: Source, asked: Asked) -> list[edits.Edit]:
    if "pasted" not in asked:
        return asked["edits"]
    path, columns = asked["path"], form.table_columns(source, asked["path"])
    return pasting.edits(
        source.root, path, columns, asked["pasted"], asked["row"], asked["columns"]
    )
