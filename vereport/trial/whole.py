"""A study's analyses solved as one trial."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.design import Analysis, Solution
from ..model.place_in_trial import PlaceInTrial
from ..model.rows import Rows
from ..runtime import progress
from ..solving import solve, warnings
from . import governing, joint, sharing, testing
from .governing import Need
from .testing import Rule


@dataclass(frozen=True, kw_only=True)
class Trial:
    """A solved study. ``size`` and ``testing`` are its ``trial`` and ``testing`` results."""

    solutions: Sequence[Solution]
    size: Mapping[str, Any] = field(default_factory=dict)
    testing: Sequence[Mapping[str, Any]] = ()
    allocation: float | None = None


@dataclass(frozen=True, kw_only=True)
class Solver:
    """Solves a study's analyses in an order in which each has the size that it takes.

    A refusal within ``blame(part)`` is logged against that analysis or rule, and ``check`` stops if
    any has been.
    """

    analyses: Mapping[str, Analysis]
    rules: Sequence[Rule]
    # The quick work, which is done already for an analysis that has a size of its own.
    plan: Callable[[Analysis], Rows]
    blame: Callable[[Analysis | Rule], AbstractContextManager[None]]
    check: Callable[[], None]
    solved: dict[str, Solution] = field(default_factory=dict)

    def solve(self) -> Trial:
        for analysis in self.analyses.values():
            if not (analysis.size_from or analysis.borrowed):
                self._solve(analysis, PlaceInTrial())
        for rule in self.rules:
            if rule.power is not None:
                self._solve_together(rule, rule.power)
        self.check()
        while waiting := [a for name, a in self.analyses.items() if name not in self.solved]:
            for analysis in (each for each in waiting if each.size_from in self.solved):
                with self.blame(analysis):
                    self._solve(*sharing.take(analysis, self.solved[str(analysis.size_from)]))
            self.check()
        with progress.task("the trial as a whole"):
            return self._as_one([self.solved[name] for name in self.analyses])

    def _solve(self, analysis: Analysis, place: PlaceInTrial) -> None:
        with self.blame(analysis), progress.task(analysis.name):
            rows = solve.finish(analysis.design, self.plan(analysis))
            self.solved[analysis.name] = Solution(
                analysis=analysis,
                rows=rows,
                warnings=warnings.of(analysis, rows),
                place=place,
            )

    def _solve_together(self, rule: Rule, target: float) -> None:
        """Solve a rule's analyses at the one size that gives them their joint target."""
        members = [self.analyses[name] for name in rule.analyses]
        ratio = testing.allocation(members)
        with self.blame(rule), progress.task("the joint size"):
            control = joint.control_size(members, ratio, target)
            for member in members:
                sizes = joint.sizes(member, control, ratio)
                if sharing.has_two_arms(member) and "allocation_ratio" not in member.inputs.given:
                    written = {**member.written, "allocation_ratio": ratio}
                    member = replace(
                        member, written=written, inputs=member.inputs.set(allocation_ratio=ratio)
                    )
                sizes = {name: sizes[name] for name in member.borrowed}
                place = PlaceInTrial(joint=rule.analyses, joint_target=target)
                self._solve(sharing.resolved(member, sizes), place)

    def _as_one(self, solutions: list[Solution]) -> Trial:
        """The trial's size, each analysis's place in it, and the testing rules' powers there."""
        ratio = governing.allocation(solutions)
        needs = self._needs(solutions, ratio)
        trial = governing.largest(list(needs.values()))
        placed: dict[str, Solution] = {}
        for name, solution in self.solved.items():  # each after the one that it takes its size from
            own, source = needs.get(name), placed.get(solution.place.source or "")
            with self.blame(solution.analysis):
                row = solution.base
                if own:
                    row = governing.in_trial(own, trial) if trial else own.row
                elif source and source.place.moved and solution.design.total:
                    row = sharing.in_trial(self.analyses[name], source)
                governs = bool(own) and (trial.solution is solution if trial else len(needs) == 1)
                placed[name] = _placed(solution, row, trial, governs=governs, ratio=ratio)
        self.check()
        rows = {name: each.in_trial for name, each in placed.items()}
        return Trial(
            solutions=_deciding([placed[name] for name in self.analyses], self.rules),
            size=governing.summary(trial, list(needs.values())),
            testing=[testing.combined(r, [rows[name] for name in r.analyses]) for r in self.rules],
            allocation=ratio,
        )

    def _needs(self, solutions: list[Solution], ratio: float | None) -> dict[str, Need]:
        """What each analysis that has a size of its own asks for."""
        rows: dict[str, Rows] = {}
        for rule in self.rules:
            members = [self.analyses[name] for name in rule.analyses]
            if rule.power and ratio and ratio != testing.allocation(members):
                with self.blame(rule):
                    control = joint.control_size(members, ratio, rule.power)
                    for member in members:
                        base = replace(member, inputs=member.inputs.row(member.base))
                        sizes = {k: float(v) for k, v in joint.sizes(base, control, ratio).items()}
                        rows[member.name] = solve.with_changes(
                            member.design, base.inputs, without=(), **sizes
                        )
        needs = {}
        for solution in solutions:
            analysis = solution.analysis
            if analysis.design.total and analysis.design.randomised and not analysis.size_from:
                with self.blame(analysis):
                    needs[analysis.name] = governing.need(solution, ratio, rows.get(analysis.name))
        self.check()
        return needs


def _deciding(solutions: list[Solution], rules: Sequence[Rule]) -> list[Solution]:
    """The analyses, each knowing whether its success alone is the trial's."""
    tested = [
        s.analysis
        for s in solutions
        if s.design.total and "alpha" in s.rows and s.design.randomised
    ]
    primary = [a.name for a in tested if a.role == "primary"]
    primary = primary or [a.name for a in tested if not a.role]
    shared = {name for rule in rules if rule.rule != "sequence" for name in rule.analyses}
    only = primary[0] if len(primary) == 1 and primary[0] not in shared else None
    return [replace(s, place=replace(s.place, decides=s.analysis.name == only)) for s in solutions]


def _placed(
    solution: Solution, row: Rows, trial: Need | None, *, governs: bool, ratio: float | None
) -> Solution:
    """An analysis with its place in the trial, where its adopted scenario is ``row``."""
    analysis, base = solution.analysis, solution.base
    if not analysis.design.randomised:
        return solution
    sizes = ("n_total", "n_vaccine", analysis.design.total)
    moved = any(abs(row.get(name, 0) - base.get(name, 0)) > 0 for name in sizes)
    clustered = bool(trial and trial.clusters and analysis.design.total)
    place = replace(
        solution.place,
        governs=governs,
        is_the_trial=governs and (not trial or trial.enrol == governing.need(solution, None).enrol),
        allocation=ratio,
        in_trial=row,
        moved=moved,
        warnings=warnings.in_trial(analysis, row) if moved else (),
        ignores_clusters=clustered and "clusters_total" not in row,
        is_part=bool(trial and analysis.design.total and not (governs or analysis.size_from))
        and governing.leaves_some_out(row, trial),
    )
    # A size that is given may allow for the clusters already, and earns no warning.
    ignored = (warnings.clustering_ignored(solution.rows),) if place.ignores_clusters else ()
    if analysis.size_from:
        solution = replace(solution, warnings=solution.warnings + ignored)
    elif analysis.borrowed or base.get("solve_for") == "sample_size":
        place = replace(place, warnings=place.warnings + ignored)
    return replace(solution, place=place)
