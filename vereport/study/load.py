"""A whole study: read, validated and solved."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import progress
from ..errors import StudyError
from ..model.design import Analysis, Solution
from ..model.findings import Problem, Refusal
from ..model.grid import MAX_SCENARIOS
from ..model.rows import Rows
from ..solving import solve
from . import decoding, front, tree
from .analysis import Reader
from .keys import FORMAT, FORMAT_KEY, SECTIONS
from .mappings import Entries
from .nodes import Log, Node, from_python

_MOST_SECONDS = 300


@dataclass(frozen=True, kw_only=True)
class Study:
    """A valid study. ``source`` is the file as it was read; empty if it came from Python."""

    front: Mapping[str, Any]
    report: Mapping[str, Any]
    analyses: Sequence[Analysis]
    source: bytes
    _plans: Sequence[tuple[Reader, Rows]]
    _log: Log
    _line: int = 0

    @property
    def written(self) -> dict[str, Any]:
        """The study as clean JSON values, which read back as the same study."""
        report = {"report": self.report} if self.report else {}
        return {"study": self.front, **report, "analyses": [a.written for a in self.analyses]}

    @property
    def meaning(self) -> str:
        """Text that is the same for two files that differ only in comments, spelling or layout."""
        return json.dumps(self.written)

    @property
    def remarks(self) -> list[str]:
        """Warnings about the file itself, for its author."""
        return list(map(str, self._log.doubts))

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.source).hexdigest()

    def line_with(self, characters: str) -> int:
        """The first line of the file that holds one of these characters; 0 if none does."""
        lines = decoding.decode(self.source, Log()).split("\n")
        return next((at for at, line in enumerate(lines, start=1) if {*line} & {*characters}), 0)

    def require_title(self) -> None:
        """Refuse a study that has none, as a report must."""
        if "title" not in self.front:
            why = "is missing, and a report needs it. Add study: {title: …} at the top of the file."
            why = "is missing, and a report needs it. Add it." if self.front else why
            self._log.add(self._line, "study.title", why)
        self._log.check()

    def refuse_over(self, most: int, why: str) -> None:
        """Refuse any analysis with more than so many scenarios."""
        for reader, rows in self._plans:
            if rows.count > most:
                reader.report([Problem(reader.varying[0], f"{rows.count:,} scenarios {why}")])
        self._log.check()

    def solve(self) -> list[Solution]:
        """Do the exact and simulated work. A target that only this shows unreachable is refused."""
        solutions = []
        for analysis, (reader, rows) in zip(self.analyses, self._plans, strict=True):
            with _refusals(reader), progress.task(analysis.name):
                rows = solve.finish(analysis.design, rows)
                warnings = (*analysis.doubts, *solve.warnings(analysis.design, rows))
                solutions.append(Solution(analysis=analysis, rows=rows, warnings=warnings))
        self._log.check()
        return solutions


def read_file(path: Path, *, as_first_release: bool = False) -> Study:
    """The study in a file; if so asked, with the meaning that version 0.1 gave it."""
    try:
        with path.open("rb") as file:
            data = file.read(decoding.MAX_BYTES + 1)
    except OSError as error:
        raise StudyError(f"{path}: cannot be read ({error.strerror}). Name a study file.") from None
    return read_bytes(data, str(path), as_first_release=as_first_release)


def read_bytes(data: bytes, name: str, *, as_first_release: bool = False) -> Study:
    """The study in a file's bytes."""
    log = Log(name, as_first_release)
    return _read(tree.parse(decoding.decode(data, log), log), log, data)


def read_values(study: Mapping[str, Any]) -> Study:
    """The study in a mapping shaped like the file."""
    return _read(from_python(study), Log(), b"")


def solve_analysis(keys: Mapping[str, Any], position: int = 1) -> Solution:
    """One analysis, from its keys."""
    log = Log()
    analyses, plans = _analyses([(from_python(keys), "")], log, position)
    log.check()
    study = Study(front={}, report={}, analyses=analyses, source=b"", _plans=plans, _log=log)
    return study.solve()[0]


def _read(root: Node, log: Log, source: bytes) -> Study:
    if not isinstance(root.value, dict):
        log.fail(
            root.line,
            "this is not a study file: it should be YAML with the keys study and analyses. "
            "See one with: vereport init proportions",
        )
    entries = Entries.of(root, SECTIONS, "", log)
    if (version := entries.value(FORMAT_KEY) or FORMAT) > FORMAT:
        message = (
            f"format: {version} is newer than this vereport, which reads {FORMAT}. Upgrade it."
        )
        log.fail(entries.nodes["format"].line, message)
    entries.require("analyses")
    head = entries.nodes.get("study")
    about = front.read_study(head, log) if head else {}
    report = front.read_report(entries.nodes.get("report"), log)
    analyses, plans = _analyses(entries.named_items("analyses", "design"), log)
    log.check()
    return Study(
        front=about,
        report=report,
        analyses=analyses,
        source=source,
        _plans=plans,
        _log=log,
        _line=(head or root).line,
    )


def _analyses(
    items: Sequence[tuple[Node, str]], log: Log, first: int = 1
) -> tuple[list[Analysis], list[tuple[Reader, Rows]]]:
    analyses: dict[str, Analysis] = {}
    plans, room, seconds = [], MAX_SCENARIOS, 0.0
    for position, (node, path) in enumerate(items, start=first):
        reader = Reader(node, path, log)
        analysis = reader.read(position, room)
        room -= reader.count
        if room < 0 or len(log.entries) > 1000:
            break
        if analysis is None:
            continue
        if analyses.setdefault(analysis.name, analysis) is not analysis:
            reader.report([Problem("name", f"{analysis.name} is used twice. Rename one analysis.")])
        with _refusals(reader):
            rows = solve.plan(analysis.design, analysis.inputs)
            plans.append((reader, rows))
            if (seconds := seconds + solve.seconds(analysis.design, rows)) > _MOST_SECONDS:
                reader.report([_too_slow(rows, seconds)])
                seconds = 0
    return list(analyses.values()), plans


def _too_slow(rows: Rows, seconds: float) -> Problem:
    checking = rows["method"] == "asymptotic"
    remedies = ["fewer scenarios"] * (rows.count > 1) + ["fewer simulations"] * (
        "simulations" in rows
    )
    remedies += ["a fixed allocation_ratio"] * bool(np.any(rows.optimal) and not checking)
    if checking:
        remedies.append("check: base or none")
    else:
        remedies.append("fewer looks" if "sequential" in rows else "method: asymptotic")
    return Problem(
        "check" if checking else "method",
        f"the study's exact or simulated work would take roughly {np.ceil(seconds / 60):,.0f} "
        f"minutes, and the limit is {_MOST_SECONDS // 60}. Use {', or '.join(remedies)}.",
    )


@contextmanager
def _refusals(reader: Reader) -> Iterator[None]:
    """Log a design's refusal. Arithmetic on unreachable scenarios is NaN by intent."""
    try:
        with np.errstate(all="ignore"):
            yield
    except Refusal as refusal:
        reader.report(refusal.problems)
