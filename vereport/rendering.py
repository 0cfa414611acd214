"""From study files to report folders."""

import contextlib
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import Mistake, RenderError, StudyError
from .execute.kernel import Kernel, Kernels
from .present import results
from .record import folder, notebook_file
from .record.manifest import RESULTS, STUDY, TABLE
from .record.overrides import Overrides
from .runtime import full_disk, progress
from .study import load
from .text import numbers
from .trial.whole import SolvedStudy
from .typesetting import Failed, isolated, located, most_kernels, naming_a_full_disk, read, typeset

FORMATS = ("html", "pdf", "docx")
_WORTH_TWO_KERNELS = 10  # analyses


@dataclass(frozen=True, kw_only=True)
class Job:
    """A valid, solved study, and where its report goes."""

    study: load.LoadedStudy
    trial: SolvedStudy
    path: Path
    folder: Path


@dataclass(frozen=True)
class Rendered:
    """A study whose report is written, with anything to tell of it."""

    job: Job
    messages: Sequence[str]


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
        problems: list[str | Mistake] = []
        with _collected(problems):
            self.overrides.check()
        with _collected(problems):
            study = read(path)
            self._check_folder(path)
        if problems:
            raise StudyError(problems)
        with Kernels() as kernels:
            kernels.launch_early()
            (outcome,) = self.run([self._job(path, study)], kernels)
        if isinstance(outcome, Failed):
            raise outcome.error
        return outcome

    def prepare(self, paths: Sequence[Path]) -> tuple[list[Job], list[Failed]]:
        """The studies that can be rendered and those that cannot, before any cell runs.

        A mistake in the command itself is raised, with those that reading the studies shows.
        """
        problems: list[str | Mistake] = []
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
                with isolated(path, []), _collected(problems):
                    read(path)
            raise StudyError(problems)

        jobs: list[Job] = []
        failures: list[Failed] = []
        for path in paths:
            before = len(failures)
            with isolated(path, failures):
                job = self._job(path, read(path))
            with isolated(path, failures):
                self._check_folder(path)
            if len(failures) == before:
                jobs.append(job)
        return jobs, failures

    def _job(self, path: Path, study: load.LoadedStudy) -> Job:
        return Job(study=study, trial=study.solve(), path=path, folder=self.output / path.stem)

    def _check_folder(self, path: Path) -> None:
        folder.check(self.output / path.stem, self._names(path.stem), force=self.force)

    def _names(self, stem: str) -> list[str]:
        return [STUDY, RESULTS, TABLE, *(f"{stem}.{end}" for end in ("ipynb", *self.formats))]

    def run(
        self, jobs: Sequence[Job], kernels: Kernels
    ) -> Generator[Rendered | Failed, None, None]:
        """Render each job, and say how it went. One that fails does not stop the rest.

        The shipped notebooks leave nothing behind in a kernel, so studies share one until one
        fails. A sponsor's might, so with those each study has its own.
        """
        for job in jobs:
            failures: list[Failed] = []
            with isolated(job.path, failures), progress.task(job.path.name):
                with naming_a_full_disk(job.path):
                    files, messages = self._files(job, kernels.take(self._kernels_for(job)))
                rendered = Rendered(job, [*job.study.remarks, *messages, *self._store(job, files)])
            if failures or self.overrides.notebooks:
                kernels.close()
            yield failures[0] if failures else rendered

    def _kernels_for(self, job: Job) -> int:
        is_long = len(job.trial.solutions) >= _WORTH_TWO_KERNELS
        return most_kernels(self.overrides) if is_long else 1

    def _files(self, job: Job, kernels: list[Kernel]) -> tuple[dict[str, bytes], Sequence[str]]:
        stem = job.path.stem
        try:
            made = typeset(job.study, job.trial, kernels, self.overrides, self.formats)
        except RenderError as error:
            kept = self._keep(job, getattr(error, "notebook", None))
            raise RenderError(f"{located(error, job.path, job.study)}{kept}") from None
        from .document import reading_copy

        files = {f"{stem}.{name}": content for name, content in made.documents.items()}
        files |= {
            f"{stem}.ipynb": notebook_file.as_bytes(reading_copy.make(made.notebook)),
            RESULTS: "".join(results.json_text(job.trial)).encode(),
            TABLE: "".join(results.csv_text(job.trial.solutions)).encode("utf-8-sig"),
            STUDY: job.study.source,
        }
        return files, made.messages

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
            if not full_disk.ran_out(error):
                return ""
            with contextlib.suppress(OSError):
                failed.unlink()
            return f"\nThe notebook could not be kept: {full_disk.full(self.output)}"
        return f"\nThe notebook is kept as {failed}."


@contextlib.contextmanager
def _collected(problems: list[str | Mistake]) -> Iterator[None]:
    try:
        yield
    except StudyError as error:
        problems.extend(error.mistakes)
