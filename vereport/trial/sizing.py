"""The one place where a declared trial is sized: it is raised until every target is met."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..model.design import Analysis
from ..model.findings import Problem, Refusal
from ..model.key import MAX_SUBJECTS
from ..runtime import progress
from ..runtime.caching import remembered
from ..stats.arrays import Numbers
from ..text import numbers
from . import clusters
from .adjusted_targets import ROUNDS, AdjustedTarget
from .clusters import ClusterSizes
from .declaration import EVERYONE, Enrolment, Trial
from .targets import PowerTarget, Target
from .testing.rule import Rule

_MOST_RAISES = 2000


class Unsized(Exception):
    """The trial cannot be sized, for a problem of an analysis, a rule or the trial itself."""

    def __init__(self, owner: Analysis | Rule | Trial, *problems: Problem) -> None:
        super().__init__(owner, *problems)
        self.owner, self.problems = owner, problems


@dataclass(frozen=True)
class Size:
    """A trial's enrolment, and the target that sets each solved cohort, the latest last."""

    enrolment: Enrolment
    set_by: Mapping[str, Target] = field(default_factory=dict)


@remembered
def size(trial: Trial, targets: Sequence[Target], cluster_sizes: ClusterSizes | None) -> Size:
    """The least enrolment that meets every target that the solved cohorts can help."""
    sizer = _Sizer(trial, cluster_sizes, dict.fromkeys(trial.solved, 1.0))
    helped = [target for target in targets if sizer.cohorts(target) and not _waits(target)]
    _refuse_unused_cohorts(trial, {cohort for each in helped for cohort in sizer.cohorts(each)})
    helped.sort(key=partial(_cohorts_used, trial))
    with progress.task("the size of the trial"):
        for target in helped:
            if not isinstance(target, AdjustedTarget):
                sizer.meet(target)
        sizer.meet_together([target for target in helped if isinstance(target, AdjustedTarget)])
    # A saw-tooth, a simulation or the rounding may have undone a target that was met.
    for _ in range(_MOST_RAISES):
        enrolment = sizer.enrolment(sizer.blocks, rounded=True)
        missed = next((target for target in helped if not target.is_met(enrolment)), None)
        if missed is None:
            return Size(enrolment, sizer.set_by)
        sizer.step_up(missed)
    assert missed
    raise _unreachable(missed, trial)


def _waits(target: Target) -> bool:
    return isinstance(target, PowerTarget) and target.waits_for_primary_cases


def _cohorts_used(trial: Trial, target: Target) -> int:
    sides = [
        side for each in target.helped_by for side in (each.vaccine, each.control) if side.arms
    ]
    return len({cohort for side in sides for cohort in side.cohorts or trial.cohorts})


def _refuse_unused_cohorts(trial: Trial, used: set[str]) -> None:
    for cohort in trial.solved:
        if cohort in used:
            continue
        if cohort == EVERYONE or trial.shares:
            why = (
                "is missing, and no target sizes the trial. Add it; or give an analysis a power, "
                "with an incidence if it counts cases."
            )
            raise Unsized(trial, Problem("enrol", why))
        why = (
            f"no target sizes “{cohort}”. Give it a count; or give a power to an analysis that "
            "uses it."
        )
        raise Unsized(trial, Problem("cohorts", why))


def _unreachable(target: Target, trial: Trial) -> Unsized:
    why = "no size meets this target. Check that each true effect lies beyond its null."
    if trial.given:
        listed = numbers.listing(map(numbers.quoted, trial.given))
        why = (
            f"no size meets this target with {listed} as given. Enlarge that, or lower the target."
        )
    if isinstance(target, AdjustedTarget):
        why = (
            "no size meets this target under the testing rule, which passes this analysis too "
            "little level, too seldom. Give it a larger weight, raise the targets of those that "
            "pass it their level, or lower this one."
        )
    key = "power" if isinstance(target, PowerTarget) else "design"
    return Unsized(target.owner, Problem(key, why))


@dataclass
class _Sizer:
    """Holds the blocks of each solved cohort while they are raised."""

    trial: Trial
    cluster_sizes: ClusterSizes | None
    blocks: dict[str, float]
    set_by: dict[str, Target] = field(default_factory=dict)

    def enrolment(self, blocks: Mapping[str, Numbers], *, rounded: bool = False) -> Enrolment:
        found = self.trial.enrolment(blocks, rounded=rounded)
        if self.cluster_sizes is None:
            return found
        return clusters.enrolment(found.people[EVERYONE], self.cluster_sizes)

    def cohorts(self, target: Target) -> tuple[str, ...]:
        """The cohorts that may be raised for a target."""
        sides = [side for member in target.helped_by for side in (member.vaccine, member.control)]
        return self.trial.solved_among(sides)

    def meet(self, target: Target) -> None:
        """Raise a target's cohorts to the least number of blocks that meets it."""
        most = MAX_SUBJECTS // (sum(self.trial.block.values()) * len(self.trial.cohorts))
        now = min(self.blocks[cohort] for cohort in self.cohorts(target))
        try:
            step = target.least_step(self._steps(target), most, now)
        except Refusal as refusal:
            raise Unsized(target.owner, *refusal.problems) from None
        if math.isnan(step):
            raise _unreachable(target, self.trial)
        self._raise(target, step)

    def meet_together(self, targets: Sequence[Target]) -> None:
        """Meet targets that depend on each other's cohorts, with none larger than it need be."""
        least, set_by = dict(self.blocks), dict(self.set_by)
        for target in targets:
            self.meet(target)
        if len({self.cohorts(target) for target in targets}) < 2:
            return
        for cohort in ROUNDS * list(least):
            if own := [target for target in targets if self.cohorts(target) == (cohort,)]:
                self.blocks[cohort], self.set_by[cohort] = least[cohort], set_by[cohort]
                for target in [*own, *(t for t in targets if cohort in self.cohorts(t))]:
                    self.meet(target)

    def step_up(self, target: Target) -> None:
        """Raise the smallest of a target's cohorts by a little."""
        smallest = min(self.blocks[cohort] for cohort in self.cohorts(target))
        is_simulated = any(m.analysis.inputs["method"] == "simulation" for m in target.members)
        self._raise(target, math.ceil(smallest * 1.005) if is_simulated else smallest + 1)

    def _raise(self, target: Target, step: float) -> None:
        for cohort in self.cohorts(target):
            if step > self.blocks[cohort] or cohort not in self.set_by:
                self.blocks[cohort] = max(step, self.blocks[cohort])
                self.set_by.pop(cohort, None)
                self.set_by[cohort] = target

    def _steps(self, target: Target) -> Callable[[Numbers], Enrolment]:
        """The enrolment in which each of a target's cohorts has at least a step's blocks.

        Below the smallest cohort they all shrink together. A saw-tooth is so scanned where the
        target is first met, and not at the size that other targets have given the trial.
        """
        own = {cohort: self.blocks[cohort] for cohort in self.cohorts(target)}
        smallest = min(own.values())

        def at(step: Numbers) -> Enrolment:
            raised = {
                cohort: np.where(
                    step < smallest, blocks * step // smallest, np.maximum(blocks, step)
                )
                for cohort, blocks in own.items()
            }
            return self.enrolment({**self.blocks, **raised})

        return at
