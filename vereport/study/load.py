"""A whole study: read, validated and solved."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import StudyError
from ..model.design import Analysis, Solution
from ..model.findings import Problem, Refusal
from ..model.grid import MAX_SCENARIOS
from ..model.rows import Rows
from ..solving import solve
from ..trial import sharing
from ..trial.testing import Rule
from ..trial.testing import mistakes as rule_mistakes
from ..trial.whole import Solver, Trial
from . import decoding, front, testing, tree
from .analysis import Reader
from .defaults import Defaults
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
    rules: Sequence[Rule]
    _planner: "_Planner"
    _places: Sequence[Entries]
    _log: Log
    _line: int = 0

    @property
    def written(self) -> dict[str, Any]:
        """The study as clean JSON values, which read back as the same study."""
        report = {"report": self.report} if self.report else {}
        rules = [{k: v for k, v in vars(rule).items() if v is not None} for rule in self.rules]
        analyses = {"analyses": [analysis.written for analysis in self.analyses]}
        listed = [rule | {"analyses": list(rule["analyses"])} for rule in rules]
        return {"study": self.front, **report, **analyses, **({"testing": listed} if rules else {})}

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
        for reader in self._planner.readers.values():
            if reader.count > most:
                reader.report([Problem(reader.varying[0], f"{reader.count:,} scenarios {why}")])
        self._log.check()

    def solve(self) -> Trial:
        """Do the exact and simulated work. A target that only this shows unreachable is refused."""

        def blame(part: Analysis | Rule) -> AbstractContextManager[None]:
            if isinstance(part, Analysis):
                return _refusals(self._planner.readers[part.name].report)
            return _refusals(partial(testing.report, self._places[self.rules.index(part)]))

        analyses = {analysis.name: analysis for analysis in self.analyses}
        return Solver(
            analyses=analyses,
            rules=self.rules,
            plan=self._planner.plan,
            blame=blame,
            check=self._log.check,
        ).solve()


@dataclass
class _Planner:
    """Does each analysis's quick work once, and refuses a study whose slow work is too much."""

    readers: dict[str, Reader] = field(default_factory=dict)
    plans: dict[str, Rows] = field(default_factory=dict)
    seconds: float = 0

    def plan(self, analysis: Analysis) -> Rows:
        if analysis.name not in self.plans:
            rows = solve.plan(analysis.design, analysis.inputs)
            self.seconds += solve.seconds(analysis.design, rows)
            if (seconds := self.seconds) > _MOST_SECONDS:
                self.seconds = 0
                raise Refusal(_too_slow(rows, seconds))
            self.plans[analysis.name] = rows
        return self.plans[analysis.name]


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
    study = _study([(from_python(keys), "")], [], Defaults(), log, position)
    log.check()
    return study.solve().solutions[0]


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
    defaults = Defaults.read(entries.nodes.get("defaults"), log)
    items = entries.named_items("analyses", "design", optional="design" in defaults.nodes)
    study = _study(items, testing.read(entries.items("testing"), log), defaults, log)
    log.check()
    return replace(study, front=about, report=report, source=source, _line=(head or root).line)


def _study(
    items: Sequence[tuple[Node, str]],
    rules: Sequence[tuple[Rule, Entries]],
    defaults: Defaults,
    log: Log,
    first: int = 1,
) -> Study:
    analyses: dict[str, Analysis] = {}
    planner, room = _Planner(), MAX_SCENARIOS
    joint = [name for rule, entries in rules if "power" in entries.nodes for name in rule.analyses]
    for position, (node, path) in enumerate(items, start=first):
        reader = Reader(node, path, log, defaults)
        analysis = reader.read(position, room, joint)
        room -= reader.count
        if room < 0 or len(log.entries) > 1000:
            break
        if analysis is None:
            continue
        if analyses.setdefault(analysis.name, analysis) is not analysis:
            reader.report([Problem("name", f"{analysis.name} is used twice. Rename one analysis.")])
            continue
        planner.readers[analysis.name] = reader
        if not (analysis.size_from or analysis.borrowed):
            with _refusals(reader.report):
                planner.plan(analysis)
    if len(analyses) == len(items):  # or a name would seem unknown, and a default untaken
        for mistake in defaults.mistakes():
            log.add(*mistake)
        for name, analysis in analyses.items():
            planner.readers[name].report(sharing.mistakes(analysis, analyses))
        for rule, entries in rules:
            testing.report(entries, rule_mistakes(rule, analyses))
    return Study(
        front={},
        report={},
        analyses=list(analyses.values()),
        source=b"",
        rules=[rule for rule, _ in rules],
        _planner=planner,
        _places=[entries for _, entries in rules],
        _log=log,
    )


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
def _refusals(report: Callable[[Iterable[Problem]], None]) -> Iterator[None]:
    """Log a design's refusal. Arithmetic on unreachable scenarios is NaN by intent."""
    try:
        with np.errstate(all="ignore"):
            yield
    except Refusal as refusal:
        report(refusal.problems)
