"""Works out the trial of a study that declares none: two arms, and one cohort.

Each analysis is solved alone, and the trial is the largest that any of them needs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ..model.design import Analysis, SizedDesign, Solution
from ..model.findings import Problem, Refusal
from ..model.key import ARMS, MAX_SUBJECTS
from ..model.place_in_trial import Side
from ..model.rows import Rows
from ..runtime import progress
from ..runtime.caching import remembered
from ..solving import solve
from ..stats import rounding
from ..stats.arrays import Numbers
from ..text import numbers
from . import clusters, events, placing, search, size_from, standalone
from .declaration import EVERYONE, Enrolment, Sides, Trial
from .layout import Layout, Work
from .member import (
    Member,
    enrolled_in,
    final_count,
    groups,
    has_participants,
    has_two_arms,
    is_event_driven,
    unit,
)
from .membership import is_member
from .testing import mistakes, results
from .testing.rule import Rule

_VACCINE, _CONTROL = (Side(arms=(arm,)) for arm in ARMS)


@dataclass(frozen=True)
class _Need:
    """What an analysis that has a size of its own asks for, at the trial's allocation."""

    member: Member
    people: Sides
    clusters: Sides | None


def lay_out(work: Work, *, is_one_trial: bool) -> Layout:
    """The study's trial. If the analyses are separate calculations, each keeps its own size."""
    alone = _solved_alone(work)
    solutions = [alone[name] for name in work.analyses if name in alone]
    in_trial = [each.analysis for each in solutions if is_member(each.analysis)]
    ratio = _allocation(solutions) if is_one_trial else None
    alone |= _given_the_allocation(work, ratio)
    ending = events.ending(in_trial)
    if not is_one_trial:
        ending = [each.name for each in in_trial if is_event_driven(each) and not each.size_from]

    members, needs = {}, []
    at_ratio = _joint_rows_at(work, ratio)
    for name, analysis in work.analyses.items():
        member = Member(analysis=analysis, alone=alone[name], ends_trial=name in ending)
        if is_member(analysis):
            control = _CONTROL if has_two_arms(analysis) else Side()
            member = replace(member, vaccine=_VACCINE, control=control)
        if is_member(analysis) and not analysis.size_from:
            with work.blame(analysis):
                needs.append(_need(member, ratio, at_ratio.get(name)))
                member = needs[-1].member
        members[name] = member
    work.check()
    if not is_one_trial:
        return Layout(trial=None, members=members | _each_with_its_own(needs))

    trial = Trial(control="control")
    if any(not has_participants(n.member.analysis) and n.member.ends_trial for n in needs):
        counted = []
    else:
        counted = [need for need in needs if has_participants(need.member.analysis)]
    if not counted:
        only = needs[0].member.name if len(needs) == 1 else None
        members |= _each_with_its_own(needs)
        return Layout(trial=trial, members=members, governing=only, allocation=ratio)
    governing, enrolment = _largest(counted, list(members.values()))
    return Layout(
        trial=trial,
        enrolment=enrolment,
        members=members,
        governing=governing.name,
        allocation=ratio,
    )


def _solved_alone(work: Work) -> dict[str, Solution]:
    """Every analysis, solved in an order in which each has the size that it takes."""
    solved = {}
    sized = {name: a for name, a in work.analyses.items() if not a.design.takes_allocation}
    for analysis in sized.values():
        if not (analysis.size_from or analysis.borrowed):
            with work.blame(analysis):
                solved[analysis.name] = work.solved(analysis)
    for rule in work.rules:
        if rule.power is not None:
            with work.blame(rule):
                ratio = mistakes.allocation([work.analyses[name] for name in rule.analyses])
                solved |= {a.name: work.solved(a) for a in _sized_together(work, rule, ratio)}
    work.check()
    while waiting := [each for name, each in sized.items() if name not in solved]:
        for analysis in (each for each in waiting if each.size_from in solved):
            with work.blame(analysis):
                sides = size_from.sides(analysis, solved[str(analysis.size_from)])
                solved[analysis.name] = work.solved(
                    placing.handed(Member(analysis=analysis), sides)
                )
        work.check()
    return solved


def _given_the_allocation(work: Work, ratio: float | None) -> dict[str, Solution]:
    """The analyses that take the trial's allocation, unless they give their own."""
    solved = {}
    for name, analysis in work.analyses.items():
        if analysis.design.takes_allocation:
            taken = None if "allocation_ratio" in analysis.inputs.given else ratio
            with work.blame(analysis):
                solved[name] = work.solved(standalone.at_allocation(analysis, taken))
    work.check()
    return solved


def _sized_together(work: Work, rule: Rule, ratio: float) -> list[Analysis]:
    """A rule's analyses, with the one evaluable size that gives them their joint target."""
    members = [work.analyses[name] for name in rule.analyses]
    with progress.task("the joint size"):
        control = _joint_control_size([each.adopted() for each in members], ratio, rule)
    found = []
    for analysis in members:
        sizes = _evaluable(analysis, control, ratio)
        rows = analysis.inputs.set(**{name: sizes[name] for name in analysis.borrowed})
        if has_two_arms(analysis):
            rows = rows.set(allocation_ratio=ratio)
            analysis = replace(analysis, written={**analysis.written, "allocation_ratio": ratio})
        found.append(standalone.with_sizes(replace(analysis, inputs=rows)))
    return found


def _evaluable(analysis: Analysis, control: Numbers, ratio: float) -> dict[str, Numbers]:
    """An analysis's size keys, when so many are evaluable in the control arm."""
    vaccine = rounding.ceil(ratio * control)
    return {
        f"n_{group}": control if group == "control" else rounding.floor(vaccine / many)
        for group, many in groups(analysis.design, analysis.inputs).items()
    }


@remembered
def _joint_control_size(members: Sequence[Analysis], ratio: float, rule: Rule) -> float:
    target = rule.power
    assert target is not None

    def path(control: Numbers) -> list[search.Sized]:
        found = []
        for analysis in members:
            assert isinstance(analysis.design, SizedDesign)
            rows = analysis.inputs.set(**_evaluable(analysis, control, ratio), power=target)
            found.append(search.Sized(analysis.design, solve.prepared(analysis.design, rows)))
        return found

    lowest = max(2, math.floor(1 / ratio) + 1)
    most, together = MAX_SUBJECTS / (1 + ratio) // 1, partial(results.all_succeed, rule)
    control = search.least_step(path, target, most, lowest=lowest, together=together)
    if math.isnan(control):
        why = (
            f"no size gives these analyses a joint power of {numbers.percent(target)}. Check that "
            "each true effect lies on the right side of its null."
        )
        raise Refusal(Problem("power", why))
    return control


def _allocation(solutions: Sequence[Solution]) -> float | None:
    """The trial's allocation: that of the first primary two-arm analysis, or else the first one."""
    by_name = {solution.analysis.name: solution for solution in solutions}
    two_arm = [solution for solution in solutions if has_two_arms(solution.analysis)]
    if not two_arm:
        return None
    first = next((each for each in two_arm if each.analysis.role == "primary"), two_arm[0])
    while first.analysis.size_from:  # whose rounding would blur the ratio
        first = by_name[first.analysis.size_from]
    return float(first.base["allocation_ratio"])


def _joint_rows_at(work: Work, ratio: float | None) -> dict[str, Rows]:
    """The adopted scenarios of those that are sized together, if that is at another allocation."""
    rows = {}
    for rule in work.rules:
        members = [work.analyses[name] for name in rule.analyses]
        if rule.power and ratio and ratio != mistakes.allocation(members):
            with work.blame(rule):
                for analysis in _sized_together(work, rule, ratio):
                    rows[analysis.name] = solve.with_changes(
                        analysis.design, analysis.adopted().inputs
                    )
    return rows


def _need(member: Member, ratio: float | None, row: Rows | None) -> _Need:
    """What a member asks of the trial. ``row`` is its scenario at that allocation, if known."""
    assert member.alone
    analysis, row = member.analysis, row or _at_allocation(member.alone, ratio)
    people, in_clusters = enrolled_in(analysis.design, row), None
    if clusters.are_counted_by(analysis):
        in_clusters = row["clusters_vaccine"], row["clusters_control"]
    own = in_clusters or people
    if not (_follows(member.alone) or analysis.borrowed):
        member = replace(member, exactly=own)
    if is_event_driven(analysis):
        member = replace(member, cases=final_count(row))
    if not has_two_arms(analysis):
        control = float(rounding.ceil(people[0] / ratio)) if ratio else 0
        return _Need(member, (people[0], control), None)
    if ratio and not _is_allocated(row, ratio):  # its size is given: the trial must cover each arm
        people, in_clusters = (
            _covering(people, ratio),
            in_clusters and _covering(in_clusters, ratio),
        )
    return _Need(replace(member, ratio=row["allocation_ratio"]), people, in_clusters)


def _follows(solution: Solution) -> bool:
    """Whether an analysis's participants are a result, and not given."""
    if unit(solution.design) == "cases":
        return "n_control" not in solution.rows.given
    return solution.rows["solve_for"] == "sample_size"


def _is_allocated(row: Rows, ratio: float) -> bool:
    """Whether a scenario has that allocation, but for the rounding of its vaccine arm."""
    stem = "clusters" if "clusters_total" in row else "n"
    if math.isclose(row["allocation_ratio"], ratio):
        return True
    rounded = rounding.ceil(ratio * row[f"{stem}_control"])
    return "n_vaccine" in row.given and row[f"{stem}_vaccine"] == rounded


def _covering(arms: Sides, ratio: float) -> Sides:
    """The smallest sizes at an allocation that hold both of these arms."""
    control = max(float(arms[1]), float(rounding.ceil(arms[0] / ratio)))
    return float(rounding.ceil(ratio * control)), control


def _at_allocation(solution: Solution, ratio: float | None) -> Rows:
    """The adopted scenario, solved at the trial's allocation unless its size is given."""
    analysis, row = solution.analysis, solution.base
    if not (ratio and _follows(solution) and has_two_arms(analysis)) or _is_allocated(row, ratio):
        return row
    try:
        return solve.with_changes(
            analysis.design, analysis.adopted().inputs, allocation_ratio=ratio
        )
    except Refusal as refusal:
        where = "At the trial's allocation, which is that of its first primary analysis:"
        raise Refusal(
            *(replace(p, message=f"{where} {p.message}", rows=()) for p in refusal.problems)
        ) from None


def _each_with_its_own(needs: Sequence[_Need]) -> dict[str, Member]:
    """The members, where there is no one enrolment for them to share."""
    return {
        need.member.name: replace(
            need.member, exactly=need.member.exactly or need.clusters or need.people
        )
        for need in needs
    }


def _largest(needs: Sequence[_Need], members: Sequence[Member]) -> tuple[Member, Enrolment]:
    """The member whose need covers all the others', and the enrolment that it leads to."""
    candidates = [
        (need.member, Enrolment({EVERYONE: dict(zip(ARMS, need.people, strict=True))}))
        for need in needs
        if not need.clusters
    ]
    in_clusters: dict[str, Numbers] = {}
    if clustered := [need for need in needs if need.clusters]:
        most = max(clustered, key=lambda need: float(sum(need.clusters or ())))
        in_clusters = dict(zip(ARMS, most.clusters or (), strict=True))
        scenarios = [
            (member, member.alone.base)
            for member in members
            if member.alone and clusters.are_counted_by(member.analysis)
        ]
        enrolment = clusters.enrolment(in_clusters, clusters.sizes(ARMS, scenarios))
        candidates.insert(0, (most.member, enrolment))
    governing, enrolment = max(candidates, key=lambda candidate: float(candidate[1].total))
    return governing, replace(enrolment, clusters=in_clusters)
