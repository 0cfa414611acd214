"""Builds the page that a render would write, redoing only what an edit has changed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import RenderError
from ..execute.kernel import Kernels
from ..model.design import Design
from ..record.overrides import Overrides
from ..runtime import progress
from ..runtime.caching import Cache
from ..study.load import LoadedStudy
from ..trial.whole import SolvedStudy
from ..typesetting import Failed, isolated, located, most_kernels, naming_a_full_disk, read, typeset


@dataclass(frozen=True)
class Built:
    """The page, its study's solutions, and anything to tell the author."""

    page: bytes
    trial: SolvedStudy
    messages: Sequence[str]


@dataclass
class Builder:
    """Keeps its kernels warm, and remembers the last page's solutions and sections."""

    path: Path
    overrides: Overrides
    kernels: Kernels
    # Told of each study as soon as it is solved, before its page is made.
    on_solved: Callable[[LoadedStudy, SolvedStudy], None] | None = None
    _cache: Cache = field(default_factory=lambda: Cache(Design))
    _hashes: dict[str, str] | None = None

    def build(self) -> Built | Failed:
        """The page for the files as they now stand. A listener to the progress may cancel it."""
        failures: list[Failed] = []
        with isolated(self.path, failures), naming_a_full_disk(self.path):
            self.overrides.check()
            hashes = self.overrides.hashes()
            if self._hashes not in (None, hashes):  # a kernel keeps the templates that it has read
                self._cache = Cache(Design)
                self._restart_kernels()
            self._hashes = hashes
            with self._cache.round():
                return self._built()
        return failures[0]

    def _built(self) -> Built:
        """The page. A kernel that may be unfit for the next one is replaced."""
        study = read(self.path)
        trial = study.solve()
        if self.on_solved:
            self.on_solved(study, trial)
        count = most_kernels(self.overrides)
        if not all(kernel.is_usable() for kernel in self.kernels.take(count)):
            self._restart_kernels()
        kernels = self.kernels.take(count)
        try:
            made = typeset(study, trial, kernels, self.overrides, ["html"])
        except RenderError as error:
            self._restart_kernels()
            raise RenderError(located(error, self.path, study)) from None
        except progress.Cancelled:
            if self.overrides.notebooks or not all(kernel.becomes_idle() for kernel in kernels):
                self._restart_kernels()
            raise
        if self.overrides.notebooks:  # a sponsor's cells may leave something behind
            self._restart_kernels()
        return Built(made.documents["html"], trial, [*study.remarks, *made.messages])

    def _restart_kernels(self) -> None:
        self.kernels.close()
        self.kernels.launch_early(most_kernels(self.overrides))
