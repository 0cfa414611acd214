"""Has Papermill run one notebook on a ``Kernel``, and names the cell at which it fails.

The engine differs from Papermill's stock one only in that its kernel is already running.
"""

import logging
import re
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

from ..errors import RenderError
from . import connection
from .kernel import Kernel

_ENGINE = "vereport"
# No notebook sees another's names. What survives a reset need not be searched for garbage again.
_RESET = "get_ipython().reset(); __import__('gc').freeze()"
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_OUTPUT_SECONDS = 120  # for a finished cell's outputs to arrive, however busy the machine is
_QUIET = logging.getLogger(__name__)
_QUIET.addHandler(logging.NullHandler())
_QUIET.propagate = False


class NotebookFailure(RenderError):
    """A cell failed. ``notebook`` is as far as it got."""

    def __init__(self, message: str, notebook: NotebookNode) -> None:
        super().__init__(message)
        self.notebook = notebook


def execute(notebook: NotebookNode, parameters: dict[str, Any], kernel: Kernel) -> NotebookNode:
    """A copy of the notebook, with parameters and outputs. Call this in ``kernel.thread``."""
    return papermill.execute_notebook(
        notebook,
        None,
        parameters,
        engine_name=_ENGINE,
        kernel_name="python3",
        language="python",
        progress_bar=False,
        kernel=kernel,
    )


class _OnRunningKernel(Engine):  # type: ignore[misc]
    """Papermill's executor, given our kernel in place of one that it would start."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        kernel: Kernel = options["kernel"]
        executor = PapermillNotebookClient(
            nb_man,
            km=kernel,
            log=_QUIET,
            record_timing=False,
            iopub_timeout=_OUTPUT_SECONDS,
            shell_timeout_interval=1,
            on_cell_executed=_refuse_exit,
        )
        executor.kc = connection.client_of(kernel)
        executor.kc.execute(_RESET, silent=True)
        try:
            executor.execute()
        except (DeadKernelError, CellTimeoutError):
            _note_death(nb_man.nb)
        _raise_first_error(nb_man.nb)


def _refuse_exit(execute_reply: dict[str, Any], **_: Any) -> None:
    """``exit()`` succeeds, and the kernel dies a moment later. Blame the cell that called it."""
    if any(asked["source"] == "ask_exit" for asked in execute_reply["content"].get("payload", ())):
        raise DeadKernelError


def _note_death(notebook: NotebookNode) -> None:
    """Give the cell that was running an error, as if the kernel had lived to report it."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    running = [cell for cell in code if cell.metadata.papermill["start_time"]][-1]
    death = {"ename": "DeadKernelError", "evalue": "the kernel died", "traceback": []}
    running.outputs.append(nbformat.v4.new_output("error", **death))


def _raise_first_error(notebook: NotebookNode) -> None:
    """Any error is a failure, also ``sys.exit(0)``, at which Papermill would stop in silence."""
    number = 0  # as the cell stands in its author's file
    for cell in notebook.cells:
        if "injected-parameters" not in cell.metadata.tags:
            number += 1
        errors = [output for output in cell.get("outputs", []) if output.output_type == "error"]
        if errors:
            reason = _COLOUR_CODE.sub("", f"{errors[0].ename}: {errors[0].evalue}")
        elif cell.metadata.papermill["exception"]:
            reason = "an error that it did not show"
        else:
            continue
        first_line = cell.source.strip().partition("\n")[0][:80]
        raise NotebookFailure(f"cell {number} ({first_line}) failed with {reason}", notebook)


papermill_engines.register(_ENGINE, _OnRunningKernel)
