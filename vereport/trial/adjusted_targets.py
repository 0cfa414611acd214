"""The targets of a procedure's members, which their power under the procedure must meet.

That is never more than the unadjusted power, so every search starts from the unadjusted answer.
The procedure is solved on the formulas. Where a member's own power is saw-toothed or simulated, it
is then sized, in its usual way, for the unadjusted power that this showed it to need.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ..model.findings import Refusal
from ..model.key import MAX_CASES, MAX_SUBJECTS
from ..solving import solve
from ..stats.search import first_whole_by_probit
from . import search, targets
from .declaration import Enrolment, Trial
from .member import Member, final_count
from .search import Sized
from .targets import PowerTarget, Steps, Target
from .testing import procedures
from .testing.marginal import Marginal
from .testing.rule import Rule, procedure_of

# Each member's need depends on the others'. So many rounds settle them all.
ROUNDS = 4
_HIGHEST_TARGET = 0.999999
_MOST_STEPS_UP, _MOST_STEPS_DOWN = 200, 50


def _powers(rule: Rule, sized: Sequence[Sized], *, quick: bool = False) -> tuple[float, ...]:
    """Each member's power under the procedure."""
    members = [Marginal(each, search.joint_power([each], quick=quick).item()) for each in sized]
    return procedures.outcome(rule, members).powers.each


@dataclass(frozen=True, kw_only=True)
class AdjustedTarget(PowerTarget):
    """One member's power under a procedure must reach ``power``. ``family`` are all its members."""

    rule: Rule
    family: tuple[Member, ...]

    @property
    def _place(self) -> int:
        return self.rule.analyses.index(self.members[0].name)

    @property
    def helped_by(self) -> tuple[Member, ...]:
        """One that starts with no level has only as much power as those before it leave it."""
        return self.members if self.rule.graph[0][self._place] else self.family

    def _power(self, enrolment: Enrolment, *, quick: bool = False) -> float:
        sized = targets.at_enrolment(self.family, self.ending, enrolment)
        return _powers(self.rule, sized, quick=quick)[self._place]

    def is_met(self, enrolment: Enrolment) -> bool:
        return self._power(enrolment) >= self.power

    def least_step(self, steps: Steps, most: float, now: float) -> float:
        def by_formula(step: float) -> float:
            return self._power(steps(step), quick=True)

        guess = first_whole_by_probit(by_formula, self.power, now, most)
        if math.isnan(guess):
            return guess
        (own,) = self.sized(steps(guess))
        if own.method == "smooth" or (guess == now and self.is_met(steps(now))):
            return guess
        needed = min(own.quick_power().item(), _HIGHEST_TARGET)
        step = search.least_step(lambda step: self.sized(steps(step)), needed, most)
        # In a small trial the formula is rough, and the exact power may hold with fewer.
        lowest = max(now, step - _MOST_STEPS_DOWN) if own.method == "exact" else step
        while step > lowest and self.is_met(steps(step - 1)):
            step -= 1
        return step


def of(
    unadjusted: Sequence[Target], members: Sequence[Member], rules: Sequence[Rule]
) -> Iterator[Target]:
    """The adjusted target of each procedure's member whose power the enrolment decides."""
    by_name = {member.name: member.adopted() for member in members}
    for target in unadjusted:
        rule = procedure_of(target.members[0].name, rules)
        if rule and isinstance(target, PowerTarget):
            family = tuple(by_name[name] for name in rule.analyses)
            yield AdjustedTarget(**vars(target), rule=rule, family=family)


def has_own_size(member: Member) -> bool:
    """Whether a member's target sets its count of cases or its subset, and not the enrolment."""
    is_solved = member.analysis.inputs["solve_for"] == "sample_size"
    return is_solved and bool(member.at_most or (member.ends_trial and member.cases))


@dataclass
class OwnSizes:
    """Raises the counts and subsets of one procedure's members, at an enrolment for the others."""

    rule: Rule
    trial: Trial
    enrolment: Enrolment
    # Every member of the trial, with the count or the subset that it needs unadjusted.
    members: Mapping[str, Member]

    def raised(self) -> dict[str, Member]:
        """The members that have a size of their own, with the one that meets their target."""
        least = {
            name: self._step(self.members[name])
            for name in self.rule.analyses
            if has_own_size(self.members[name])
        }
        steps = least
        for _ in range(ROUNDS if len(least) > 1 else 1):
            steps = self._shared({name: self._by_formula(name, steps, least) for name in least})
        steps = self._shared({name: self._by_method(name, steps) for name in steps})
        for _ in range(_MOST_STEPS_UP):
            powers = dict(
                zip(self.rule.analyses, _powers(self.rule, self._sized(steps)), strict=True)
            )
            short = [name for name in steps if 0 < self._target(name) - powers[name] < 0.05]
            if not short:
                break
            steps = self._shared(steps | {name: steps[name] + 1 for name in short})
        return {name: self._at(self.members[name], step) for name, step in steps.items()}

    def _target(self, name: str) -> float:
        return self.members[name].analysis.adopted().inputs["power"]

    def _block(self, member: Member) -> tuple[int, int]:
        """The block of a member's subset. Dunnett's members have the same controls in theirs."""
        family = [self.members[name] for name in self.rule.analyses]
        return targets.subset_block(
            member, self.trial, family if self.rule.rule == "dunnett" else ()
        )

    def _step(self, member: Member) -> float:
        """A member's count, or the blocks of its subset."""
        if member.at_most:
            return max(float(member.at_most[0]) // self._block(member)[0], 1)
        return float(member.cases or 0)

    def _at(self, member: Member, step: float) -> Member:
        if not member.at_most:
            return replace(member, cases=step)
        vaccine, control = self._block(member)
        return replace(member, at_most=(step * vaccine, step * control))

    def _shared(self, steps: dict[str, float]) -> dict[str, float]:
        """The steps, with one subset for all of Dunnett's members."""
        if self.rule.rule == "dunnett" and self.members[self.rule.analyses[0]].at_most:
            return dict.fromkeys(steps, max(steps.values()))
        return steps

    def _sized(self, steps: Mapping[str, float]) -> list[Sized]:
        """The family at those steps. The trial will grow to hold any subset."""
        members = {}
        for name, member in self.members.items():
            member = self._at(member, steps[name]) if name in steps else member
            members[name] = replace(member.adopted(), exactly=member.at_most)
        family = [members[name] for name in self.rule.analyses]
        ending = targets.ending_at_known_counts(members.values())
        return targets.at_enrolment(family, ending, self.enrolment)

    def _marginals(self, steps: Mapping[str, float]) -> list[Marginal]:
        """The family at those steps, by formula, so that no power is saw-toothed in a step."""
        found = []
        for name, each in zip(self.rule.analyses, self._sized(steps), strict=True):
            power = search.joint_power([each], quick=True)
            if name in steps and each.is_large_enough.all():
                power = each.design.formula(each.rows)
            found.append(Marginal(each, power.item()))
        return found

    def _by_formula(self, name: str, steps: dict[str, float], least: Mapping[str, float]) -> float:
        """The step that meets a member's target while the others have theirs, if any does."""

        def power(step: float) -> float:
            outcome = procedures.outcome(self.rule, self._marginals(steps | {name: step}))
            return outcome.powers.each[self.rule.analyses.index(name)]

        member = self.members[name]
        most = MAX_SUBJECTS // sum(self._block(member)) if member.at_most else MAX_CASES
        found = first_whole_by_probit(power, self._target(name), max(least[name] // 2, 1), most)
        return least[name] if math.isnan(found) else found

    def _by_method(self, name: str, steps: dict[str, float]) -> float:
        """The step at which a member's own method has the power that its formula has now."""
        member, marginal = (
            self.members[name],
            self._marginals(steps)[self.rule.analyses.index(name)],
        )
        needed = min(max(marginal.power * (1 - 1e-12), self._target(name)), _HIGHEST_TARGET)
        if member.at_most:
            sides = targets.needed_subset(member, self._block(member), needed)
            return self._step(replace(member, at_most=sides))
        assert member.alone
        inputs = member.alone.analysis.adopted().inputs
        try:
            return final_count(solve.with_changes(member.alone.design, inputs, power=needed)) or 0
        except Refusal:
            return steps[name]
