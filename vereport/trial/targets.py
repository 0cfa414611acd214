"""What a declared trial's enrolment must achieve: a power, a number of cases, or a subset."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..model.design import Analysis, SizedDesign
from ..model.findings import Problem, Refusal
from ..model.key import MAX_SUBJECTS
from ..solving import solve
from ..stats.arrays import Numbers
from ..stats.search import first_whole
from . import events, search
from .declaration import Enrolment, Sides, Trial
from .member import Member, has_participants, with_participants
from .search import Sized
from .testing import results
from .testing.rule import Rule

# The enrolment at each step of a search.
Steps = Callable[[Numbers], Enrolment]


@dataclass(frozen=True, kw_only=True)
class Target:
    """Something that some members need. ``owner`` is where the study file asks for it."""

    members: tuple[Member, ...]
    owner: Analysis | Rule

    @property
    def helped_by(self) -> tuple[Member, ...]:
        """The members whose cohorts may be raised for it."""
        return self.members

    def is_met(self, enrolment: Enrolment) -> bool:
        raise NotImplementedError

    def least_step(self, steps: Steps, most: float, now: float) -> float:
        """The least step that meets it; NaN if none does. The trial is at the step ``now``."""
        return first_whole(lambda step: self.is_met(steps(step)), 1, most)


@dataclass(frozen=True, kw_only=True)
class CasesTarget(Target):
    """A primary analysis's count must be expected by the planned end."""

    def is_met(self, enrolment: Enrolment) -> bool:
        (member,) = self.members
        rows = events.at_enrolment(member, enrolment)
        is_expected = events.expected_cases(rows) >= rows["cases_total"] * (1 - 1e-14)
        return bool(np.all(is_expected) and min(rows["n_vaccine"], rows["n_control"]) >= 1)


@dataclass(frozen=True, kw_only=True)
class SubsetTarget(Target):
    """The trial must hold the subset that an analysis needs."""

    def is_met(self, enrolment: Enrolment) -> bool:
        (member,) = self.members
        return bool(np.array_equal(member.sides(enrolment), member.at_most))  # type: ignore[arg-type]


@dataclass(frozen=True, kw_only=True)
class PowerTarget(Target):
    """The chance that the members all succeed must reach ``power``."""

    power: float
    # The members that end the trial, and so say when another's cases are counted.
    ending: tuple[Member, ...] = ()

    def sized(self, enrolment: Enrolment) -> list[Sized]:
        """Each member at an enrolment."""
        return at_enrolment(self.members, self.ending, enrolment)

    @property
    def _together(self) -> search.Together:
        if isinstance(self.owner, Rule):
            return partial(results.all_succeed, self.owner)
        return search.independently

    def is_met(self, enrolment: Enrolment) -> bool:
        return search.joint_power(self.sized(enrolment), self._together).item() >= self.power

    def least_step(self, steps: Steps, most: float, now: float) -> float:
        def path(step: Numbers) -> list[Sized]:
            return self.sized(steps(step))

        if len(self.members) > 1:
            return search.least_step(path, self.power, most, together=self._together)
        return _least_step(self.members[0], path, self.power, most)

    @property
    def waits_for_primary_cases(self) -> bool:
        """Whether its cases are a share of the primary's, however many are enrolled."""
        if len(self.members) > 1 or self.members[0].ends_trial:
            return False
        (member,) = self.members
        inputs = [each.analysis.inputs for each in self.ending]
        is_timed = events.follows_the_end(inputs, member.analysis)
        return is_timed and any(
            each.vaccine.cohorts == member.vaccine.cohorts for each in self.ending
        )


def at_enrolment(
    members: Sequence[Member], ending: Sequence[Member], enrolment: Enrolment
) -> list[Sized]:
    """Each member with its participants, and with the cases that it has when the trial ends."""
    ending_rows = [events.at_enrolment(member, enrolment) for member in ending]
    found = []
    for member in members:
        date = None if member.ends_trial else events.end_date(ending_rows, member.analysis)
        found.append(with_sides(member, member.sides(enrolment), date))
    return found


def with_sides(member: Member, sides: Sides, date: Numbers | None = None) -> Sized:
    """A member with so many on each side, ready for the formulas."""
    analysis = with_participants(member, sides, date)
    assert isinstance(analysis.design, SizedDesign)
    rows = solve.prepared(analysis.design, analysis.inputs)
    if "sawtooth" in member.analysis.inputs:
        rows = rows.set(sawtooth=member.analysis.inputs["sawtooth"])
    may_fall_short = "cases_total" in rows and "n_control" in rows and not member.ends_trial
    return Sized(analysis.design, rows, may_fall_short)


def _least_step(member: Member, path: search.Path, power: float, most: float) -> float:
    """The least step with that power. A simulated search that was made alone is not made again."""
    alone = member.alone
    if not alone or alone.base["method"] != "simulation" or power != alone.base["target_power"]:
        return search.least_step(path, power, most)
    assert isinstance(alone.design, SizedDesign)
    needed = {name: alone.base[name] for name in alone.design.counted.size_keys}
    return first_whole(
        lambda step: all(path(step)[0].rows[name] >= size for name, size in needed.items()), 1, most
    )


def subset_block(member: Member, trial: Trial, others: Sequence[Member] = ()) -> tuple[int, int]:
    """A member's two sides in lowest terms; with ``others``, in terms that suit theirs too."""
    sides = [side for each in (member, *others) for side in (each.vaccine, each.control)]
    divisor = math.gcd(*map(trial.share_of, sides))
    lots = member.analysis.adopted().inputs.get("lots", 1)
    return (
        trial.share_of(member.vaccine) // divisor * lots,
        trial.share_of(member.control) // divisor,
    )


def needed_subset(member: Member, block: tuple[int, int], power: float) -> Sides:
    """The fewest blocks of a member's two sides that give it a power."""
    member = member.adopted()

    def sides(step: Numbers) -> Sides:
        return step * block[0], step * block[1]

    most = MAX_SUBJECTS // sum(block)
    step = _least_step(member, lambda step: [with_sides(member, sides(step))], power, most)
    if math.isnan(step):
        raise Refusal(Problem("subset", "no subset has the target power. Lower the target."))
    return sides(step)


def target_of(member: Member) -> float:
    """The power that a member's adopted scenario must have, or what stands for its precision."""
    analysis = member.analysis.adopted()
    assert isinstance(analysis.design, SizedDesign)
    return float(analysis.design.target(analysis.inputs))


def of(members: Sequence[Member], rules: Sequence[Rule]) -> Iterator[Target]:
    """Every target, in the order of the study file."""
    by_name = {member.name: member.adopted() for member in members}
    ending = ending_at_known_counts(by_name.values())
    for written in members:
        member, analysis = by_name[written.name], written.analysis
        is_fixed_subset = (analysis.subset or 0) > 1
        if not has_participants(analysis) or is_fixed_subset:
            continue
        if member.at_most:
            yield SubsetTarget(members=(member,), owner=analysis)
        elif member.ends_trial and member.cases:
            if analysis.inputs["solve_for"] in ("sample_size", "power"):
                yield CasesTarget(members=(member,), owner=analysis)
        elif analysis.inputs["solve_for"] == "sample_size":
            power = target_of(member)
            yield PowerTarget(members=(member,), owner=analysis, power=power, ending=ending)
    for rule in rules:
        if rule.power is not None:
            together = tuple(by_name[name] for name in rule.analyses)
            yield PowerTarget(members=together, owner=rule, power=rule.power, ending=ending)


def ending_at_known_counts(members: Iterable[Member]) -> tuple[Member, ...]:
    """Those that end the trial on a date that is known before their own effect is solved for."""
    return tuple(
        member
        for member in members
        if member.ends_trial and member.cases and member.analysis.inputs["solve_for"] != "ve1"
    )
