"""Papermill runs a study's notebooks on a kernel, and they are joined into one."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from ..errors import HIDDEN_OUTPUT, RenderError
from ..present.house_style import HouseStyle
from ..runtime import caching, progress, resources
from ..study.load import Study
from ..trial.whole import Trial
from . import scrubbing
from .engine import NotebookFailure, Run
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


def run(kernels: list[Kernel], study: Study, trial: Trial, overrides: Path | None) -> Executed:
    """Execute the front matter, each analysis's notebook and the back matter."""
    steps = list(_steps(study, trial))
    # A sponsor's notebook might read a file, or leave something behind for the next.
    places = [caching.Place() if overrides else caching.place(step) for step in steps]
    undone = [pair for pair in zip(steps, places, strict=True) if pair[1].value is None]
    queued, read = [], cache(_read)
    for (step, place), kernel in zip(undone, _shares(kernels, len(undone)), strict=True):
        path = _path(step.name, overrides)
        started = Run(kernel, bool(overrides)).start(read(path, step.style), step.parameters)
        shown = str(path) if path.parent == overrides else path.name
        queued.append((place, partial(_finished, step, started, shown)))
    for place, finished in queued:
        place.value = finished()
    copies = [nbformat.from_dict(place.value.notebook) for place in places]
    return Executed(scrubbing.join(copies), [text for p in places for text in p.value.messages])


def _shares(kernels: list[Kernel], count: int) -> list[Kernel]:
    """The kernel for each notebook. One that is still starting takes the later ones."""
    turns = [at % len(kernels) for at in range(count)]
    return [kernels[at] for at in (turns if all(k.is_warm for k in kernels) else sorted(turns))]


def _finished(step: _Step, started: Run, shown: str) -> Executed:
    try:
        with progress.task(step.subject):
            notebook = started.finish()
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


def _steps(study: Study, trial: Trial) -> Iterator[_Step]:
    style, whole = HouseStyle.of(study.report), {"study": study.written}
    yield _Step("front", "the front matter", whole, None, style)
    for position, solution in enumerate(trial.solutions, start=1):
        analysis = solution.analysis
        parameters = {"analysis": analysis.standalone, "position": position}
        yield _Step(analysis.design.name, analysis.name, parameters, solution, style)
    yield _Step("back", "the back matter", whole | {"study_sha256": study.sha256}, None, style)


def _path(name: str, overrides: Path | None) -> Path:
    folders = filter(None, (overrides, resources.folder("notebooks")))
    return next(path for folder in folders if (path := folder / f"{name}.ipynb").is_file())


def _read(path: Path, style: HouseStyle) -> NotebookNode:
    try:
        notebook = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
    except (OSError, ValueError, AttributeError, nbformat.ValidationError) as error:
        raise RenderError(f"{path} is not a readable notebook: {error}") from None
    if not any("parameters" in cell.metadata.get("tags", []) for cell in notebook.cells):
        raise RenderError(f"{path} has no cell tagged parameters. Tag the one with the defaults.")
    for cell in notebook.cells if style else ():
        if cell.cell_type == "markdown":  # a line that is not a shipped one is the sponsor's own
            cell.source = "\n".join(
                style.words(line) if line in _shipped_lines(path.stem) else line
                for line in cell.source.split("\n")
            )
    return notebook


@cache
def _shipped_lines(name: str) -> set[str]:
    cells = json.loads(_path(name, None).read_bytes())["cells"]
    return {line for cell in cells for line in "".join(cell["source"]).split("\n")}
