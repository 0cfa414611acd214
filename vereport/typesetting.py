"""From a study to its documents, and what to say if that fails. A render and a preview share it."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import RenderError, StudyError
from .execute import handover
from .execute.kernel import Kernel
from .record.overrides import Overrides
from .runtime import full_disk, progress
from .study import load
from .trial.whole import SolvedStudy

_MOST_ROWS = 2000


@dataclass(frozen=True)
class Typeset:
    """The executed notebook, its documents by format, and what it wrote to standard error."""

    notebook: Any
    documents: dict[str, bytes]
    messages: Sequence[str]


@dataclass(frozen=True)
class Failed:
    """A study that has no new report, and why."""

    path: Path
    error: BaseException

    @property
    def is_bad_input(self) -> bool:
        return isinstance(self.error, StudyError)

    @property
    def lines(self) -> Sequence[str]:
        """What to tell the user."""
        error = self.error
        if isinstance(error, StudyError):
            return error.problems
        if isinstance(error, RenderError):
            return [str(error)]
        if isinstance(error, OSError):
            place = f"{error.filename}: " if error.filename else ""
            return [f"{self.path}: {place}{error.strerror or error}. Check the permissions."]
        return [
            f"{self.path}: the render failed unexpectedly, with {type(error).__name__}: {error}. "
            "Check any notebooks and templates of your own; otherwise report this as a fault in "
            "vereport, with the study file."
        ]


def read(path: Path) -> load.LoadedStudy:
    """A study that a report can be made of."""
    study = load.read_file(path)
    study.require_title()
    why = f"are more than a report's table can hold ({_MOST_ROWS:,}). Use vereport calc."
    study.refuse_more_scenarios_than(_MOST_ROWS, why)
    return study


def most_kernels(sponsor: Overrides) -> int:
    """How many may share a study. A sponsor's notebooks may count on running in order."""
    return 2 if not sponsor.notebooks and (os.cpu_count() or 1) > 1 else 1


def typeset(
    study: load.LoadedStudy,
    trial: SolvedStudy,
    kernels: list[Kernel],
    sponsor: Overrides,
    formats: Sequence[str],
) -> Typeset:
    """Run the notebooks and export them. A ``RenderError`` has the ``notebook``, if any."""
    from .document import abridging, exporters
    from .execute import execution

    exporters.load(formats)  # while the kernel is starting, this costs no time
    templates = sponsor.templates and sponsor.templates.resolve()
    handover.write([kernel.handover for kernel in kernels], study, trial, templates)
    executed = execution.run(kernels, study, trial, sponsor.notebooks)
    notebook, documents = abridging.abridged(executed.notebook), {}
    try:
        for name in formats:
            with progress.task(name):
                documents[name] = exporters.export(notebook, name, templates, sponsor.fonts)
    except RenderError as error:
        error.notebook = notebook  # type: ignore[attr-defined]
        raise
    return Typeset(notebook, documents, executed.messages)


def located(error: RenderError, path: Path, study: load.LoadedStudy) -> str:
    """The error with its file; and its line, if it is about some characters of the study."""
    line = study.line_with(getattr(error, "characters", ""))
    return f"{path}:{line}: {error}" if line else f"{path}: {error}"


@contextlib.contextmanager
def isolated(path: Path, failures: list[Failed]) -> Iterator[None]:
    """Note whatever goes wrong with one study. Only a request to stop gets through."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit, progress.Cancelled):
        raise
    except BaseException as error:  # a panic in a library written in Rust is no Exception
        failures.append(Failed(path, error))


@contextlib.contextmanager
def naming_a_full_disk(path: Path) -> Iterator[None]:
    """Blame the temporary folder for a failure, if that is full."""
    try:
        yield
    except Exception as error:
        if not (trouble := full_disk.temporary_trouble(error)):
            raise
        also = f"\n{error}" if isinstance(error, RenderError) else ""
        raise RenderError(f"{path}: {trouble}{also}") from None
