"""What a declared trial's enrolment must achieve: a power, a number of cases, or a subset."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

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
from .testing import Rule

# The enrolment at each step of a search.
Steps = Callable[[Numbers], Enrolment]


@dataclass(frozen=True, kw_only=True)
class Target:
    """Something that some members need. ``owner`` is where the study file asks for it."""

    members: tuple[Member, ...]
    owner: Analysis | Rule

    def is_met(self, enrolment: Enrolment) -> bool:
        raise NotImplementedError

    def least_step(self, steps: Steps, most: float) -> float:
        """The least step that meets it; NaN if none does."""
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
    """The product of the members' powers must reach ``power``."""

    power: float
    # The members that end the trial, and so say when another's cases are counted.
    ending: tuple[Member, ...] = ()

    def sized(self, enrolment: Enrolment) -> list[Sized]:
        """Each member at an enrolment."""
        ending = [events.at_enrolment(member, enrolment) for member in self.ending]
        found = []
        for member in self.members:
            date = None if member.ends_trial else events.end_date(ending, member.analysis)
            found.append(_sized(member, member.sides(enrolment), date))
        return found

    def is_met(self, enrolment: Enrolment) -> bool:
        return search.joint_power(self.sized(enrolment)).item() >= self.power

    def least_step(self, steps: Steps, most: float) -> float:
        return _least_step(self.members, lambda step: self.sized(steps(step)), self.power, most)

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


def _sized(member: Member, sides: Sides, date: Numbers | None = None) -> Sized:
    analysis = with_participants(member, sides, date)
    assert isinstance(analysis.design, SizedDesign)
    rows = solve.prepared(analysis.design, analysis.inputs)
    if "sawtooth" in member.analysis.inputs:
        rows = rows.set(sawtooth=member.analysis.inputs["sawtooth"])
    may_fall_short = "cases_total" in rows and "n_control" in rows and not member.ends_trial
    return Sized(analysis.design, rows, may_fall_short)


def _least_step(members: Sequence[Member], path: search.Path, power: float, most: float) -> float:
    """The least step with that power. A simulated search that was made alone is not made again."""
    alone = members[0].alone
    if len(members) > 1 or not alone or alone.base["method"] != "simulation":
        return search.least_step(path, power, most)
    assert isinstance(alone.design, SizedDesign)
    needed = {name: alone.base[name] for name in alone.design.counted.size_keys}
    return first_whole(
        lambda step: all(path(step)[0].rows[name] >= size for name, size in needed.items()), 1, most
    )


def needed_subset(member: Member, trial: Trial) -> Sides:
    """The fewest blocks of a member's own two sides that meet its target."""
    member = member.adopted()
    vaccine, control = trial.share_of(member.vaccine), trial.share_of(member.control)
    divisor = math.gcd(vaccine, control)
    block = (vaccine // divisor * member.analysis.inputs.get("lots", 1), control // divisor)

    def sides(step: Numbers) -> Sides:
        return step * block[0], step * block[1]

    power, most = member.analysis.inputs["power"], MAX_SUBJECTS // sum(block)
    step = _least_step([member], lambda step: [_sized(member, sides(step))], power, most)
    if math.isnan(step):
        raise Refusal(Problem("subset", "no subset has the target power. Lower the target."))
    return sides(step)


def of(members: Sequence[Member], rules: Sequence[Rule]) -> Iterator[Target]:
    """Every target, in the order of the study file."""
    by_name = {member.name: member.adopted() for member in members}
    ending = tuple(member for member in by_name.values() if _ends_at_a_known_count(member))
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
            power = member.analysis.inputs["power"]
            yield PowerTarget(members=(member,), owner=analysis, power=power, ending=ending)
    for rule in rules:
        if rule.power is not None:
            together = tuple(by_name[name] for name in rule.analyses)
            yield PowerTarget(members=together, owner=rule, power=rule.power, ending=ending)


def _ends_at_a_known_count(member: Member) -> bool:
    """Whether it ends the trial on a date that is known before its own effect is solved for."""
    return bool(member.ends_trial and member.cases) and member.analysis.inputs["solve_for"] != "ve1"
