"""Papermill's engine. It queues a notebook's cells, and their outputs are collected afterwards.

The kernel thus never waits for the next cell, nor for Papermill to prepare the next notebook.
"""

import contextlib
import logging
import queue
import re
from dataclasses import dataclass, field
from typing import Any

import nbformat
import papermill
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionComplete
from nbformat import NotebookNode
from papermill.engines import Engine, papermill_engines

from ..errors import RenderError
from ..runtime import progress
from .kernel import Kernel

_NAME = "vereport"
# No notebook sees another's names. What survives a reset need not be searched for garbage again.
_RESET = "get_ipython().reset(); __import__('gc').freeze()"
_QUIET = logging.getLogger(__name__)
_QUIET.addHandler(logging.NullHandler())
_QUIET.propagate = False


class NotebookFailure(RenderError):
    """A cell failed. ``notebook`` is as far as it got."""

    def __init__(self, message: str, notebook: NotebookNode) -> None:
        super().__init__(message)
        self.notebook = notebook


@dataclass
class Run:
    """A notebook on its way through a kernel. ``sent`` has each cell's request, by its place.

    A kernel that dies loses what it had yet to say of earlier cells. ``one_by_one`` waits for each
    cell, so that the one that killed it is named.
    """

    kernel: Kernel
    one_by_one: bool = False
    notebook: Any = None
    sent: dict[int, str] = field(default_factory=dict)

    def start(self, notebook: NotebookNode, parameters: dict[str, Any]) -> "Run":
        """Have Papermill inject the parameters, and queue the cells unless they go one by one."""
        self.notebook = papermill.execute_notebook(
            notebook,
            None,
            parameters,
            engine_name=_NAME,
            kernel_name="python3",
            language="python",
            progress_bar=False,
            run=self,
        )
        return self

    def finish(self) -> NotebookNode:
        """The notebook with its outputs. Any error, or an exit, is a failure."""
        reader: Any = NotebookClient(self.notebook, log=_QUIET, record_timing=False)
        reader.reset_execution_trackers()
        for index in _to_run(self.notebook):
            self._collect(reader, index, self.sent.get(index) or self.send(self.notebook, index))
            cell = self.notebook.cells[index]
            for error in (output for output in cell.outputs if output.output_type == "error"):
                own = sum(
                    "injected-parameters" not in each.metadata.get("tags", [])
                    for each in self.notebook.cells[: index + 1]
                )
                first = cell.source.strip().partition("\n")[0][:80]
                reason = re.sub(r"\x1b\[[\d;]*m", "", f"{error.ename}: {error.evalue}")
                raise NotebookFailure(f"cell {own} ({first}) failed with {reason}", self.notebook)
        return self.notebook

    def send(self, notebook: NotebookNode, index: int) -> str:
        client = self.kernel.client()
        if not self.sent:
            client.execute(_RESET, silent=True)
        self.sent[index] = client.execute(notebook.cells[index].source)
        return self.sent[index]

    def _collect(self, reader: Any, index: int, request: str) -> None:
        client, cell = self.kernel.client(), self.notebook.cells[index]
        reader.clear_before_next_output = False
        still_working = progress.heartbeat()
        with contextlib.suppress(CellExecutionComplete):
            while message := self._next(client, "iopub", request, still_working):
                reader.process_message(message, cell, index)
        reply = self._next(client, "shell", request, still_working)
        content: Any = reply["content"] if reply else {"evalue": "the kernel died"}
        if any(asked["source"] == "ask_exit" for asked in content.get("payload", ())):
            content = {"evalue": "the kernel died"}
        if content.get("status") != "ok" and not any("ename" in each for each in cell.outputs):
            why = {"ename": "DeadKernelError", "evalue": "the cell was not run", "traceback": []}
            cell.outputs.append(
                nbformat.v4.new_output("error", **{k: content.get(k, v) for k, v in why.items()})
            )

    def _next(self, client: Any, channel: str, request: str, still_working: Any) -> Any:
        """The next message about a request; None if the kernel has died."""
        while True:
            still_working()
            try:
                message = getattr(client, f"{channel}_channel").get_msg(timeout=0.05)
            except queue.Empty:
                if not self.kernel.is_alive():
                    return None
                continue
            if message["parent_header"].get("msg_id") == request:
                return message


def _to_run(notebook: NotebookNode) -> list[int]:
    return [
        index
        for index, cell in enumerate(notebook.cells)
        if cell.cell_type == "code"
        and cell.source.strip()
        and "skip-execution" not in cell.metadata.get("tags", [])
    ]


class _Queueing(Engine):  # type: ignore[misc]
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        run: Run = options["run"]
        for index in () if run.one_by_one else _to_run(nb_man.nb):
            run.send(nb_man.nb, index)


papermill_engines.register(_NAME, _Queueing)
