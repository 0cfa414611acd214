"""From study files to report folders."""

import contextlib
import importlib
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import numbers, progress
from ..designs.core.design import Solution
from ..errors import RenderError, StudyError
from ..present import markup, results
from ..study import load
from . import folder, handover
from .overrides import Overrides

if TYPE_CHECKING:
    from .kernel import Kernel

FORMATS = ("html", "pdf", "docx")
STUDY, RESULTS, TABLE = "study.yaml", "results.json", "results.csv"
_MOST_ROWS = 2000


@dataclass(frozen=True, kw_only=True)
class Job:
    """A valid, solved study, and where its report goes."""

    study: load.Study
    solutions: Sequence[Solution]
    path: Path
    folder: Path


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

    def prepare(self, paths: Sequence[Path]) -> list[Job]:
        """Refuse all that is wrong with any of the studies, before a kernel starts."""
        problems: list[str] = []

        @contextlib.contextmanager
        def collected() -> Iterator[None]:
            try:
                yield
            except StudyError as error:
                problems.extend(error.problems)

        with collected():
            self.overrides.check()
        studies, stems = [], dict[str, Path]()
        for path in paths:
            # Compared without case, as Windows and macOS compare folder names.
            if (stem := path.stem.casefold()) in stems:
                problems.append(
                    f"{path} and {stems[stem]} have the same stem, so both would be written to "
                    f"{self.output / path.stem}. Rename one, or render them to different folders."
                )
            stems[stem] = path
            with collected():
                studies.append(study := load.read_file(path))
                why = (
                    f"are more than a report's table can hold ({_MOST_ROWS:,}). Use vereport calc."
                )
                study.refuse_over(_MOST_ROWS, why)
                folder.check(self.output / path.stem, self._names(path.stem), force=self.force)
        jobs = []
        for path, study in zip(paths, studies, strict=True) if not problems else ():
            with collected():
                jobs.append(
                    Job(
                        study=study,
                        solutions=study.solve(),
                        path=path,
                        folder=self.output / path.stem,
                    )
                )
        if problems:
            raise StudyError(problems)
        return jobs

    def _names(self, stem: str) -> list[str]:
        return [STUDY, RESULTS, TABLE, *(f"{stem}.{end}" for end in ("ipynb", *self.formats))]

    def run(self, jobs: Sequence[Job]) -> Generator[tuple[Job, list[str]], None, None]:
        """Render each job, and give it back with any messages.

        The shipped notebooks leave nothing behind in a kernel, so studies share one. A sponsor's
        might, so with those each study has its own.
        """
        from .kernel import launched

        for batch in [[job] for job in jobs] if self.overrides.notebooks else [jobs]:
            with launched() as kernel:
                # Done while the kernel is starting, these imports cost no time.
                for module in (".execution", ".exporters", "latex2mathml.converter"):
                    importlib.import_module(module, __package__)
                markup.to_html("")
                for job in batch:
                    with progress.task(job.path.name):
                        messages = self._render(job, kernel)
                    yield job, messages

    def _render(self, job: Job, kernel: "Kernel") -> list[str]:
        import nbformat

        from . import execution, exporters

        stem, sponsor = job.path.stem, self.overrides
        failed = self.output / f"{stem}.failed.ipynb"
        templates = sponsor.templates and sponsor.templates.resolve()
        handover.write(kernel.handover, job.study, job.solutions, templates)
        notebook: Any = None
        try:
            executed = execution.run(kernel, job.study, sponsor.notebooks)
            notebook = executed.notebook
            files = {}
            for name in self.formats:
                with progress.task(name):
                    files[f"{stem}.{name}"] = exporters.export(
                        notebook, name, templates, sponsor.fonts
                    )
        except RenderError as error:
            kept = ""
            if notebook := getattr(error, "notebook", notebook):
                with contextlib.suppress(OSError):
                    self.output.mkdir(parents=True, exist_ok=True)
                    failed.write_text(nbformat.writes(notebook), "utf-8")
                    kept = f"\nThe notebook is kept as {failed}."
            raise RenderError(f"{job.path}: {error}{kept}") from None
        files |= {
            f"{stem}.ipynb": (nbformat.v4.writes(notebook) + "\n").encode(),
            RESULTS: "".join(results.json_text(job.solutions)).encode(),
            TABLE: "".join(results.csv_text(job.solutions)).encode("utf-8-sig"),
            STUDY: job.study.source,
        }
        notes = folder.write(job.folder, files, sponsor.hashes(), force=self.force)
        failed.unlink(missing_ok=True)
        return [*executed.messages, *notes]
