"""Reading a whole study, from a file, from bytes or from Python values, and solving it."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import StudyError
from ..model.design import Analysis, Solution
from ..model.findings import Problem, Refusal
from ..model.grid import MAX_SCENARIOS
from ..model.key import Unit
from ..trial import membership, size_from, whole
from ..trial.declaration import Trial
from ..trial.layout import Work
from ..trial.testing import mistakes as rule_mistakes
from ..trial.testing.rule import Rule
from ..trial.whole import SolvedStudy
from . import borrowing, decoding, front, readings, testing, tree, trial
from .analysis import AnalysisReader
from .defaults import Defaults
from .keys import FORMAT, FORMAT_KEY, SECTIONS
from .log import Doubt, Log
from .mappings import Entries
from .nodes import Node, from_python
from .planning import Planner
from .trial import TrialSection

# Past this many mistakes, no further analysis is read.
_MOST_MISTAKES = 1000


@dataclass(frozen=True, kw_only=True)
class LoadedStudy:
    """A study that has been read and found valid. Only its slow work is still to be done."""

    # The values of the ``study`` and ``report`` sections.
    front: Mapping[str, Any]
    report: Mapping[str, Any]
    analyses: Sequence[Analysis]
    # The file as it was read; empty if the study came from Python.
    source: bytes
    rules: Sequence[Rule]
    section: TrialSection
    _planner: Planner
    _log: Log
    # Where each analysis (by name), each rule and the title stand, for problems found later.
    _readers: Mapping[str, AnalysisReader]
    _rule_entries: Sequence[Entries]
    _title_line: int = 0

    @property
    def written(self) -> dict[str, Any]:
        """The study as clean JSON values, which read back as the same study."""
        sections: dict[str, Any] = {"study": self.front}
        if self.report:
            sections["report"] = self.report
        sections |= self.section.written
        sections["analyses"] = [analysis.written for analysis in self.analyses]
        if self.rules:
            sections["testing"] = [testing.as_written(rule) for rule in self.rules]
        return sections

    @property
    def meaning(self) -> str:
        """Text that is the same for two files that differ only in comments, spelling or layout."""
        return json.dumps(self.written)

    @property
    def units(self) -> list[Mapping[str, Unit]]:
        """The units that each analysis is written in, which its report keeps."""
        return [analysis.units for analysis in self.analyses]

    @property
    def remarks(self) -> list[str]:
        """Warnings about the file itself, for its author."""
        return list(map(str, self._log.doubts))

    @property
    def doubts(self) -> Sequence[Doubt]:
        """The same warnings, each with its key's path."""
        return self._log.doubts

    @property
    def sha256(self) -> str:
        """The hash of the study file."""
        return hashlib.sha256(self.source).hexdigest()

    def line_with(self, characters: str) -> int:
        """The first line of the file that holds one of these characters; 0 if none does."""
        lines = decoding.decode(self.source, Log()).split("\n")
        for number, line in enumerate(lines, start=1):
            if set(line) & set(characters):
                return number
        return 0

    def require_title(self) -> None:
        """Refuse the study if it has no title, which a report needs."""
        if "title" not in self.front:
            remedy = "Add it." if self.front else "Add study: {title: …} at the top of the file."
            message = f"is missing, and a report needs it. {remedy}"
            self._log.add(self._title_line, "study.title", message)
        self._log.raise_if_any()

    def refuse_more_scenarios_than(self, most: int, why: str) -> None:
        """Refuse any analysis with more than ``most`` scenarios. ``why`` ends the message."""
        for reader in self._readers.values():
            if reader.count > most:
                reader.report([Problem(reader.varying[0], f"{reader.count:,} scenarios {why}")])
        self._log.raise_if_any()

    def solve(self) -> SolvedStudy:
        """Do the exact and simulated work. Refuses a target that this shows to be out of reach."""

        def blame(part: Analysis | Rule | Trial) -> AbstractContextManager[None]:
            """A context in which a refusal is logged at the lines of that part of the file."""
            if isinstance(part, Analysis):
                return _reporting_refusals(self._readers[part.name].report)
            if isinstance(part, Rule):
                return _reporting_refusals(self._rule_entries[self.rules.index(part)].report)
            assert self.section.entries
            return _reporting_refusals(self.section.entries.report)

        work = Work(
            analyses={analysis.name: analysis for analysis in self.analyses},
            rules=self.rules,
            plan=self._planner.plan,
            blame=blame,
            check=self._log.raise_if_any,
        )
        with np.errstate(all="ignore"):
            return whole.solve(work, self.section.trial, is_one_trial=self.section.is_one_trial)


def read_file(path: Path, *, reading: readings.Reading = readings.CURRENT) -> LoadedStudy:
    """The study in a file. An earlier ``reading`` gives it the meaning that it had then."""
    try:
        with path.open("rb") as file:
            data = file.read(decoding.MAX_BYTES + 1)
    except OSError as error:
        raise StudyError(f"{path}: cannot be read ({error.strerror}). Name a study file.") from None
    return read_bytes(data, str(path), reading=reading)


def read_bytes(
    data: bytes, name: str, *, reading: readings.Reading = readings.CURRENT
) -> LoadedStudy:
    """The study in a file's bytes. ``name`` is the file's name in messages."""
    log = Log(name, reading)
    return _read(tree.parse(decoding.decode(data, log), log), log, data)


def read_values(study: Mapping[str, Any]) -> LoadedStudy:
    """The study in a mapping shaped like the file."""
    return _read(from_python(study), Log(), b"")


def read_tree(root: Node) -> LoadedStudy:
    """The study in a tree of nodes, as a file's text is parsed into."""
    return _read(root, Log(), b"")


def solve_analysis(keys: Mapping[str, Any], position: int = 1) -> Solution:
    """The solution of one analysis, from its keys. ``position`` numbers it if it has no name."""
    log = Log()
    study = _study([(from_python(keys), "")], [], Defaults(), TrialSection(), log, position)
    log.raise_if_any()
    return study.solve().solutions[0]


def _read(root: Node, log: Log, source: bytes) -> LoadedStudy:
    """The study in a tree of nodes. Raises ``StudyError`` with every mistake, if it has any."""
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
    study_node = entries.nodes.get("study")
    about = front.read_study(study_node, log) if study_node else {}
    report = front.read_report(entries.nodes.get("report"), log)
    defaults = Defaults.read(entries.nodes.get("defaults"), log)
    items = entries.analyses(has_default_design="design" in defaults.nodes)
    section = trial.read(entries.nodes.get("trial"), log)
    if not section.is_one_trial and "testing" in entries.nodes:
        why = "separate calculations are not tested together. Remove it, or remove trial: none."
        entries.report([Problem("testing", why)])
    study = _study(items, testing.read(entries.items("testing"), log), defaults, section, log)
    log.raise_if_any()
    title_line = (study_node or root).line
    return replace(study, front=about, report=report, source=source, _title_line=title_line)


def _study(
    items: Sequence[tuple[Node, str]],
    rules: Sequence[tuple[Rule, Entries]],
    defaults: Defaults,
    section: TrialSection,
    log: Log,
    first_position: int = 1,
) -> LoadedStudy:
    """A study of these analyses and rules, checked against each other. Mistakes are only logged."""
    analyses: dict[str, Analysis] = {}
    readers: dict[str, AnalysisReader] = {}
    planner, scenarios_left = Planner(log.reading), MAX_SCENARIOS
    sized_jointly = [
        name for rule, entries in rules if "power" in entries.nodes for name in rule.analyses
    ]
    for position, (node, path) in enumerate(items, start=first_position):
        reader = AnalysisReader(node, path, log, defaults)
        analysis = reader.read(position, scenarios_left, sized_jointly, section.trial)
        scenarios_left -= reader.count
        if scenarios_left < 0 or len(log.mistakes) > _MOST_MISTAKES:
            break
        if analysis is None:
            continue
        if analysis.name in analyses:
            reader.report([Problem("name", f"{analysis.name} is used twice. Rename one analysis.")])
            continue
        analyses[analysis.name], readers[analysis.name] = analysis, reader
        waits_for_trial = analysis.inputs.sized_by_trial or analysis.design.takes_allocation
        if not (analysis.size_from or analysis.borrowed or waits_for_trial):
            with _reporting_refusals(reader.report):
                planner.plan(analysis)
    # While an analysis is unreadable, its name would seem unknown, and its defaults untaken.
    if len(analyses) == len(items):
        for mistake in defaults.mistakes(borrowing.SET_BY_TRIAL if section.trial else {}):
            log.add(*mistake)
        for name, analysis in analyses.items():
            readers[name].report(size_from.mistakes(analysis, analyses))
            if section.trial and section.is_sound and membership.has_sides(analysis):
                with _reporting_refusals(readers[name].report):
                    membership.of(analysis, section.trial, list(analyses.values()))
        for rule, entries in rules:
            # A member's arms that cannot be told have been logged already.
            with suppress(Refusal):
                entries.report(rule_mistakes.of(rule, analyses, section.trial))
    return LoadedStudy(
        front={},
        report={},
        analyses=list(analyses.values()),
        source=b"",
        rules=[rule for rule, _ in rules],
        section=section,
        _planner=planner,
        _log=log,
        _readers=readers,
        _rule_entries=[entries for _, entries in rules],
    )


@contextmanager
def _reporting_refusals(report: Callable[[Iterable[Problem]], None]) -> Iterator[None]:
    """Pass the problems of a ``Refusal`` to ``report``, in place of raising it.

    NumPy's warnings are off meanwhile: an unreachable scenario is meant to come out as NaN.
    """
    try:
        with np.errstate(all="ignore"):
            yield
    except Refusal as refusal:
        report(refusal.problems)
