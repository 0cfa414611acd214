"""A study's analyses solved as one trial."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from typing import Any

from .. import progress
from ..model.design import Analysis, Solution
from ..model.rows import Rows
from ..model.standing import Standing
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
    """Solves a study. A refusal within ``blame(part)`` is logged against that analysis or rule,
    and ``check`` stops if any has been."""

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
                self._solve(analysis, Standing())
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

    def _solve(self, analysis: Analysis, standing: Standing) -> None:
        with self.blame(analysis), progress.task(analysis.name):
            rows = solve.finish(analysis.design, self.plan(analysis))
            self.solved[analysis.name] = Solution(
                analysis=analysis,
                rows=rows,
                warnings=warnings.of(analysis, rows),
                standing=standing,
            )

    def _solve_together(self, rule: Rule, target: float) -> None:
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
                standing = Standing(joint=rule.analyses, joint_target=target)
                self._solve(sharing.resolved(member, sizes), standing)

    def _as_one(self, solutions: list[Solution]) -> Trial:
        ratio = governing.allocation(solutions)
        needs = self._needs(solutions, ratio)
        trial = governing.largest(list(needs.values()))
        placed: dict[str, Solution] = {}
        for solution in solutions:
            name, standing, row = solution.analysis.name, solution.standing, solution.base
            if (own := needs.get(name)) and trial:
                solved = row["solve_for"] == "sample_size" or bool(standing.joint)
                with self.blame(solution.analysis):
                    row = governing.in_trial(own, trial, solved=solved)
            governs = bool(own) and (trial.solution is solution if trial else len(needs) == 1)
            whole = governs and (not trial or trial.enrol == governing.need(solution, None).enrol)
            standing = replace(
                standing, governs=governs, is_the_trial=whole, allocation=ratio, in_trial=row
            )
            if any(
                abs(row.get(n, 0) - solution.base.get(n, 0)) > 0 for n in ("n_total", "n_vaccine")
            ):
                there = warnings.in_trial(solution.analysis, row)
                standing = replace(standing, moved=True, warnings=there)
            placed[name] = replace(solution, standing=standing)
        self.check()
        rows = {name: each.standing.in_trial or each.base for name, each in placed.items()}
        return Trial(
            solutions=list(placed.values()),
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
                        rows[member.name] = solve.again(
                            member.design, base.inputs, without=(), **sizes
                        )
        needs = {}
        for solution in solutions:
            if (analysis := solution.analysis).design.total and not analysis.size_from:
                with self.blame(analysis):
                    needs[analysis.name] = governing.need(solution, ratio, rows.get(analysis.name))
        self.check()
        return needs
