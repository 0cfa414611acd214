"""From study files to report folders."""

import contextlib
import importlib
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import numbers, progress, space
from .errors import RenderError, StudyError
from .execute import handover
from .present import markup, results
from .record import folder, notebook_file
from .record.manifest import RESULTS, STUDY, TABLE
from .record.overrides import Overrides
from .study import load
from .trial.whole import Trial

if TYPE_CHECKING:
    from .execute.kernel import Kernel

FORMATS = ("html", "pdf", "docx")
_MOST_ROWS = 2000


@dataclass(frozen=True, kw_only=True)
class Job:
    """A valid, solved study, and where its report goes."""

    study: load.Study
    trial: Trial
    path: Path
    folder: Path


@dataclass(frozen=True)
class Rendered:
    """A study whose report is written, with anything to tell of it."""

    job: Job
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


@dataclass(frozen=True, kw_only=True)
class Request:
    """How to render."""

    output: Path
    formats: Sequence[str]
    overrides: Overrides
    force: bool

    @staticmethod
    def parse(formats: str | Iterable[str]) -> list[str]:
        """The formats in ``html,pdf``, or in a list of them."""
        text = formats if isinstance(formats, str) else ",".join(formats)
        names = list(dict.fromkeys(text.lower().replace(",", " ").split()))
        if not names or not set(names) <= set(FORMATS):
            choices = numbers.listing(FORMATS, "or")
            raise StudyError(
                f"--to: {text!r} is not a list of formats. Use {choices}, as in html,pdf."
            )
        return names

    def one(self, path: Path) -> Rendered:
        """Render one study, and raise whatever stops it."""
        problems: list[str] = []
        with _collected(problems):
            self.overrides.check()
        with _collected(problems):
            study = _read(path)
            self._check_folder(path)
        if problems:
            raise StudyError(problems)
        (outcome,) = self.run([self._job(path, study)])
        if isinstance(outcome, Failed):
            raise outcome.error
        return outcome

    def prepare(self, paths: Sequence[Path]) -> tuple[list[Job], list[Failed]]:
        """The studies that can be rendered and those that cannot, before a kernel starts.

        A mistake in the command itself is raised, with those that reading the studies shows.
        """
        problems: list[str] = []
        with _collected(problems):
            self.overrides.check()
        with _collected(problems):
            folder.check_place(self.output)
        stems: dict[str, Path] = {}
        for path in paths:
            # Compared without case, as Windows and macOS compare folder names.
            if (stem := path.stem.casefold()) in stems:
                problems.append(
                    f"{path} and {stems[stem]} have the same stem, so both would be written to "
                    f"{self.output / path.stem}. Rename one, or render them to different folders."
                )
            stems[stem] = path
        if problems:
            for path in paths:
                with _isolated(path, []), _collected(problems):
                    _read(path)
            raise StudyError(problems)

        jobs: list[Job] = []
        failures: list[Failed] = []
        for path in paths:
            before = len(failures)
            with _isolated(path, failures):
                job = self._job(path, _read(path))
            with _isolated(path, failures):
                self._check_folder(path)
            if len(failures) == before:
                jobs.append(job)
        return jobs, failures

    def _job(self, path: Path, study: load.Study) -> Job:
        return Job(study=study, trial=study.solve(), path=path, folder=self.output / path.stem)

    def _check_folder(self, path: Path) -> None:
        folder.check(self.output / path.stem, self._names(path.stem), force=self.force)

    def _names(self, stem: str) -> list[str]:
        return [STUDY, RESULTS, TABLE, *(f"{stem}.{end}" for end in ("ipynb", *self.formats))]

    def run(self, jobs: Sequence[Job]) -> Generator[Rendered | Failed, None, None]:
        """Render each job, and say how it went. One that fails does not stop the rest.

        The shipped notebooks leave nothing behind in a kernel, so studies share one until one
        fails. A sponsor's might, so with those each study has its own.
        """
        kernel = None
        with contextlib.ExitStack() as running:
            for job in jobs:
                failures: list[Failed] = []
                with _isolated(job.path, failures), progress.task(job.path.name):
                    with _naming_a_full_disk(job.path):
                        kernel = kernel or _start(running)
                        files, messages = self._files(job, kernel)
                    rendered = Rendered(
                        job, [*job.study.remarks, *messages, *self._store(job, files)]
                    )
                if failures or self.overrides.notebooks:
                    kernel = None
                    running.close()
                yield failures[0] if failures else rendered

    def _files(self, job: Job, kernel: "Kernel") -> tuple[dict[str, bytes], Sequence[str]]:
        from .document import abridging, exporters, reading_copy
        from .execute import execution

        stem, sponsor = job.path.stem, self.overrides
        templates = sponsor.templates and sponsor.templates.resolve()
        handover.write(kernel.handover, job.study, job.trial, templates)
        notebook: Any = None
        try:
            executed = execution.run(kernel, job.study, job.trial, sponsor.notebooks)
            notebook = abridging.abridged(executed.notebook)
            files = {}
            for name in self.formats:
                with progress.task(name):
                    files[f"{stem}.{name}"] = exporters.export(
                        notebook, name, templates, sponsor.fonts
                    )
        except RenderError as error:
            kept = self._keep(job, getattr(error, "notebook", notebook))
            line = job.study.line_with(getattr(error, "characters", ""))
            raise RenderError(f"{job.path}{f':{line}' * bool(line)}: {error}{kept}") from None
        files |= {
            f"{stem}.ipynb": notebook_file.as_bytes(reading_copy.make(notebook)),
            RESULTS: "".join(results.json_text(job.trial)).encode(),
            TABLE: "".join(results.csv_text(job.trial.solutions)).encode("utf-8-sig"),
            STUDY: job.study.source,
        }
        return files, executed.messages

    def _store(self, job: Job, files: dict[str, bytes]) -> list[str]:
        notes = folder.write(job.folder, files, self.overrides.hashes(), force=self.force)
        with contextlib.suppress(OSError):
            self._failed_notebook(job).unlink()
        return notes

    def _failed_notebook(self, job: Job) -> Path:
        return self.output / f"{job.path.stem}.failed.ipynb"

    def _keep(self, job: Job, notebook: Any) -> str:
        """Keep a failed render's notebook, and say where."""
        import nbformat

        if not notebook:
            return ""
        failed = self._failed_notebook(job)
        try:
            self.output.mkdir(parents=True, exist_ok=True)
            failed.write_text(nbformat.writes(notebook), "utf-8")
        except OSError as error:
            if not space.ran_out(error):
                return ""
            with contextlib.suppress(OSError):
                failed.unlink()
            return f"\nThe notebook could not be kept: {space.full(self.output)}"
        return f"\nThe notebook is kept as {failed}."


def _read(path: Path) -> load.Study:
    study = load.read_file(path)
    study.require_title()
    why = f"are more than a report's table can hold ({_MOST_ROWS:,}). Use vereport calc."
    study.refuse_over(_MOST_ROWS, why)
    return study


def _start(running: contextlib.ExitStack) -> "Kernel":
    from .execute.kernel import launched

    kernel = running.enter_context(launched())
    # Done while the kernel is starting, these imports cost no time.
    for module in (
        ".execute.execution",
        ".document.exporters",
        ".document.reading_copy",
        "filelock",
        "latex2mathml.symbols_parser",
    ):
        importlib.import_module(module, __package__)
    markup.to_html("")
    return kernel


@contextlib.contextmanager
def _collected(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except StudyError as error:
        problems.extend(error.problems)


@contextlib.contextmanager
def _isolated(path: Path, failures: list[Failed]) -> Iterator[None]:
    """Note whatever goes wrong with one study. Only a request to stop gets through."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in a library written in Rust is no Exception
        failures.append(Failed(path, error))


@contextlib.contextmanager
def _naming_a_full_disk(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not (trouble := space.temporary_trouble(error)):
            raise
        also = f"\n{error}" if isinstance(error, RenderError) else ""
        raise RenderError(f"{path}: {trouble}{also}") from None
