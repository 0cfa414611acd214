"""Papermill runs a study's notebooks on one kernel, and they are joined into one."""

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

from .. import progress, resources
from ..errors import HIDDEN_OUTPUT, RenderError
from ..study.load import Study
from ..trial.whole import Trial
from . import scrubbing
from .kernel import Kernel

_ENGINE = "vereport"
_QUIET = logging.getLogger(__name__)
_QUIET.addHandler(logging.NullHandler())
_QUIET.propagate = False


class NotebookFailure(RenderError):
    """A cell failed. ``notebook`` is as far as it got."""

    def __init__(self, message: str, notebook: NotebookNode) -> None:
        super().__init__(message)
        self.notebook = notebook


@dataclass(frozen=True)
class Executed:
    """The joined notebook, and what its cells wrote to standard error."""

    notebook: NotebookNode
    messages: Sequence[str]


class _SharedKernelEngine(Engine):  # type: ignore[misc]
    """Runs on the kernel that is already there, and treats any error, or an exit, as a failure."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        kernel: Kernel = options["kernel"]
        client = PapermillNotebookClient(
            nb_man, km=kernel.manager, log=_QUIET, record_timing=False, timeout=None
        )
        client.kc = kernel.client()
        client.kc.execute("get_ipython().reset()", silent=True)  # no notebook sees another's names
        try:
            client.reset_execution_trackers()
            client.papermill_execute_cells()
        except DeadKernelError:
            started = [cell for cell in nb_man.nb.cells if cell.metadata.papermill["start_time"]]
            died = {"ename": "DeadKernelError", "evalue": "the kernel died", "traceback": []}
            started[-1].outputs.append(nbformat.v4.new_output("error", **died))
        own = 0
        for cell in nb_man.nb.cells:
            own += "injected-parameters" not in cell.metadata.get("tags", [])
            errors = [o for o in cell.get("outputs", []) if o.output_type == "error"]
            if errors or cell.metadata.papermill["exception"]:
                first = cell.source.strip().partition("\n")[0][:80]
                reason = f"{errors[0].ename}: {errors[0].evalue}" if errors else "an exception"
                reason = re.sub(r"\x1b\[[\d;]*m", "", reason)
                raise NotebookFailure(f"cell {own} ({first}) failed with {reason}", nb_man.nb)


papermill_engines.register(_ENGINE, _SharedKernelEngine)


def run(kernel: Kernel, study: Study, trial: Trial, overrides: Path | None) -> Executed:
    """Execute the front matter, each analysis's notebook and the back matter."""
    notebooks, messages = [], []
    for name, subject, parameters in _steps(study, trial):
        path = next(
            folder / f"{name}.ipynb"
            for folder in (overrides, resources.folder("notebooks"))
            if folder and (folder / f"{name}.ipynb").is_file()
        )
        shown = str(path) if path.parent == overrides else path.name
        try:
            with progress.task(subject):
                notebook = papermill.execute_notebook(
                    _read(path),
                    None,
                    parameters,
                    engine_name=_ENGINE,
                    kernel_name="python3",
                    language="python",
                    progress_bar=False,
                    kernel=kernel,
                )
        except NotebookFailure as failure:
            raise NotebookFailure(f"{shown}, for {subject}: {failure}", failure.notebook) from None
        messages += [
            f"{shown}: {text}" for text in scrubbing.scrub(notebook, path.name, parameters)
        ]
        if "analysis" in parameters and not any(cell.get("outputs") for cell in notebook.cells):
            raise NotebookFailure(
                f"{shown}, for {subject}: its cells gave nothing to show, so the section would be "
                f"empty. {HIDDEN_OUTPUT}",
                notebook,
            )
        notebooks.append(notebook)
    return Executed(scrubbing.join(notebooks), messages)


def _steps(study: Study, trial: Trial) -> Iterator[tuple[str, str, dict[str, Any]]]:
    yield "front", "the front matter", {"study": study.written}
    for position, analysis in enumerate((s.analysis for s in trial.solutions), start=1):
        parameters = {"analysis": analysis.standalone, "position": position}
        yield analysis.design.name, analysis.name, parameters
    yield "back", "the back matter", {"study": study.written, "study_sha256": study.sha256}


def _read(path: Path) -> NotebookNode:
    try:
        notebook = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise RenderError(f"{path} is not a readable notebook: {error}") from None
    if not any("parameters" in cell.metadata.get("tags", []) for cell in notebook.cells):
        raise RenderError(f"{path} has no cell tagged parameters. Tag the one with the defaults.")
    return notebook
