"""Papermill runs a study's notebooks on a kernel, and they are joined into one."""

import contextlib
import json
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from ..errors import HIDDEN_OUTPUT, RenderError
from ..present.house_style import HouseStyle
from ..runtime import caching, progress, resources
from ..study.load import LoadedStudy
from ..trial.whole import SolvedStudy
from . import connection, engine, scrubbing
from .engine import NotebookFailure
from .kernel import Kernel


@dataclass(frozen=True)
class Executed:
    """A notebook, and what its cells wrote to standard error."""

    notebook: NotebookNode
    messages: Sequence[str]


@dataclass(frozen=True)
class _Step:
    """One notebook. With the shipped ones, what it shows follows from these fields alone."""

    name: str
    subject: str
    parameters: dict[str, Any]
    solved: object
    style: HouseStyle


def run(
    kernels: list[Kernel], study: LoadedStudy, trial: SolvedStudy, overrides: Path | None
) -> Executed:
    """Execute the front matter, each analysis's notebook and the back matter."""
    steps = list(_steps(study, trial))
    # A sponsor's notebook might read a file, or leave something behind for the next.
    entries = [caching.Entry() if overrides else caching.entry(step) for step in steps]
    undone = [pair for pair in zip(steps, entries, strict=True) if pair[1].value is None]
    read = cache(_read)
    with connection.selector_loops(), contextlib.ExitStack() as on_failure:
        started = []
        for (step, entry), kernel in zip(undone, _share_out(kernels, len(undone)), strict=True):
            path = _path(step.name, overrides)
            shown = str(path) if path.parent == overrides else path.name
            future = kernel.thread.submit(_execute, step, read(path, step.style), kernel, shown)
            on_failure.callback(future.cancel)
            started.append((step, entry, future))
        for step, entry, future in started:
            with progress.task(step.subject):
                entry.value = _wait_for(future)
    copies = [nbformat.from_dict(entry.value.notebook) for entry in entries]
    messages = [text for entry in entries for text in entry.value.messages]
    return Executed(scrubbing.join(copies), messages)


def _share_out(kernels: list[Kernel], count: int) -> list[Kernel]:
    """The kernel for each of so many notebooks. One that is still starting takes the later ones."""
    turns = [at % len(kernels) for at in range(count)]
    if not all(kernel.client for kernel in kernels):
        turns.sort()
    return [kernels[at] for at in turns]


def _wait_for(future: Future[Executed]) -> Executed:
    """A notebook's result. Meanwhile a listener to the progress may cancel the work."""
    still_working = progress.heartbeat()
    while not wait([future], timeout=0.05).done:
        still_working()
    return future.result()


def _execute(step: _Step, source: NotebookNode, kernel: Kernel, shown: str) -> Executed:
    """One notebook, run and scrubbed. ``shown`` is its name in messages."""
    try:
        notebook = engine.execute(source, step.parameters, kernel)
    except NotebookFailure as failure:
        raise NotebookFailure(f"{shown}, for {step.subject}: {failure}", failure.notebook) from None
    messages = scrubbing.scrub(notebook, f"{step.name}.ipynb", step.parameters)
    if "analysis" in step.parameters and not any(cell.get("outputs") for cell in notebook.cells):
        raise NotebookFailure(
            f"{shown}, for {step.subject}: its cells gave nothing to show, so the section would be "
            f"empty. {HIDDEN_OUTPUT}",
            notebook,
        )
    return Executed(notebook, [f"{shown}: {text}" for text in messages])


def _steps(study: LoadedStudy, trial: SolvedStudy) -> Iterator[_Step]:
    """The report's notebooks, in order."""
    style, whole = HouseStyle.of(study.report), {"study": study.written}
    yield _Step("front", "the front matter", whole, study.units, style)
    for position, solution in enumerate(trial.solutions, start=1):
        analysis = solution.analysis
        parameters = {"analysis": analysis.standalone, "position": position}
        yield _Step(analysis.design.name, analysis.name, parameters, solution, style)
    yield _Step("back", "the back matter", whole | {"study_sha256": study.sha256}, None, style)


def _path(name: str, overrides: Path | None) -> Path:
    """The sponsor's notebook of that name, if there is one; otherwise the shipped one."""
    if overrides and (overrides / f"{name}.ipynb").is_file():
        return overrides / f"{name}.ipynb"
    return resources.folder("notebooks") / f"{name}.ipynb"


def _read(path: Path, style: HouseStyle) -> NotebookNode:
    """A notebook file, with its shipped prose in the study's spelling."""
    try:
        notebook = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise RenderError(f"{path} is not a readable notebook: {error}") from None
    if not any("parameters" in cell.metadata.get("tags", []) for cell in notebook.cells):
        raise RenderError(f"{path} has no cell tagged parameters. Tag the one with the defaults.")
    for cell in notebook.cells:
        if style and cell.cell_type == "markdown":  # a line that is not shipped is the sponsor's
            cell.source = "\n".join(
                style.words(line) if line in _shipped_lines(path.stem) else line
                for line in cell.source.split("\n")
            )
    return notebook


@cache
def _shipped_lines(name: str) -> set[str]:
    cells = json.loads(_path(name, None).read_bytes())["cells"]
    return {line for cell in cells for line in "".join(cell["source"]).split("\n")}
