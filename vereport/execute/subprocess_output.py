"""Brings what a cell's subprocesses print into that cell's output, whole and in order.

ipykernel does this with a thread that reads a pipe. Nothing waits for that thread, so on a busy
machine a line can land out of order or in no cell, and one study would give two reports. Here
subprocesses write to a file, which is read before anything else is written.
"""

import os
import threading
from pathlib import Path
from typing import Any

from ipykernel.iostream import OutStream

from .kernel import FOLDER

_DESCRIPTORS = {"stdout": 1, "stderr": 2}


class OrderedStream(OutStream):
    """The kernel's ``sys.stdout`` or ``sys.stderr``, by its setting ``outstream_class``."""

    def __init__(self, session: Any, pub_thread: Any, name: str, **options: Any) -> None:
        path = Path(os.environ[FOLDER], name)  # where ``Kernel`` has pointed the descriptor
        self._subprocess_file = path.open(encoding="utf-8", errors="replace", newline="")
        self._subprocess_file.seek(0, os.SEEK_END)
        self._reading = threading.RLock()
        super().__init__(session, pub_thread, name, **options | {"watchfd": False})  # type: ignore[no-untyped-call]

    def fileno(self) -> int:
        return _DESCRIPTORS[self.name]

    def write(self, string: str) -> int | None:  # type: ignore[override]
        self._catch_up()
        return super().write(string)

    def flush(self) -> None:
        self._catch_up()
        super().flush()  # type: ignore[no-untyped-call]

    def _catch_up(self) -> None:
        with self._reading:
            if printed := self._subprocess_file.read():
                super().write(printed)
