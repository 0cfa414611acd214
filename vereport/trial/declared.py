"""Lays out a declared trial: its members, their counts and subsets, and then its size."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.findings import Refusal, refuse
from . import adjusted_targets, clusters, events, membership, sizing, standalone, targets
from .declaration import EVERYONE, NEEDED, Trial
from .layout import Layout, Work
from .member import Member, final_count, is_event_driven, takes_any_cases, with_participants
from .testing.rule import Rule


def lay_out(work: Work, trial: Trial) -> Layout:
    """The trial, sized for every target."""
    analyses = list(work.analyses.values())
    ending = events.ending([each for each in analyses if membership.is_member(each)])
    members = {}
    for analysis in analyses:
        with work.blame(analysis):
            member = Member(analysis=analysis)
            if membership.has_sides(analysis):
                member = membership.of(analysis, trial, analyses)
            member = replace(member, ends_trial=analysis.name in ending)
            members[analysis.name] = _with_needs(work, member, trial)
    work.check()

    in_trial = {name: each for name, each in members.items() if membership.is_member(each.analysis)}
    in_trial, size = _sized_under_procedures(work, trial, in_trial)
    members |= in_trial
    set_by = {
        cohort: tuple(member.name for member in target.members)
        for cohort, target in size.set_by.items()
    }
    return Layout(
        trial=trial, is_declared=True, enrolment=size.enrolment, members=members, set_by=set_by
    )


def _with_needs(work: Work, member: Member, trial: Trial) -> Member:
    """A member with what can be known before the trial's size: its scenarios, count and subset."""
    analysis = member.analysis
    if not membership.has_sides(analysis):
        return member if analysis.size_from else replace(member, alone=work.solved(analysis))
    if not analysis.borrowed:
        member = replace(
            member, alone=work.solved(standalone.at_allocation(analysis, member.ratio))
        )
    if is_event_driven(analysis):
        member = replace(member, cases=_count(member))
    if analysis.written.get("subset") == NEEDED:
        block, power = targets.subset_block(member, trial), targets.target_of(member)
        member = replace(member, at_most=targets.needed_subset(member, block, power))
    return member


def _count(member: Member) -> float | None:
    """The count that is given, or that the target needs.

    An analysis that does not end the trial needs none, if it can be made on any number of cases.
    """
    row = member.analysis.adopted().inputs
    if member.alone is None:
        looks = row.get("sequential", {}).get("looks", [1])
        return row.get("cases_total", looks[-1] if looks[-1] > 1 else None)
    is_secondary_target = row["solve_for"] == "sample_size" and not member.ends_trial
    if is_secondary_target and takes_any_cases(with_participants(member, (1, 1)).design):
        return None
    return final_count(member.alone.base)


def _sized_under_procedures(
    work: Work, trial: Trial, members: dict[str, Member]
) -> tuple[dict[str, Member], sizing.Size]:
    """The members with the counts and subsets that their procedures need, and the trial's size."""
    rules = [rule for rule in work.rules if rule.is_procedure]
    with_own_sizes = [
        rule
        for rule in rules
        if any(adjusted_targets.has_own_size(members[name]) for name in rule.analyses)
    ]
    raised = dict(members)
    size = _size(work, trial, list(members.values()), () if with_own_sizes else rules)
    # The first round has the other members at their unadjusted sizes; the second, as they will be.
    for _ in range(2 if with_own_sizes else 0):
        for rule in with_own_sizes:
            with work.blame(rule):
                raised |= adjusted_targets.OwnSizes(rule, trial, size.enrolment, members).raised()
        work.check()
        size = _size(work, trial, list(raised.values()), rules)
    return raised, size


def _size(
    work: Work, trial: Trial, members: list[Member], procedures: Sequence[Rule]
) -> sizing.Size:
    """The enrolment that meets every target, as adjusted by these procedures."""
    cluster_sizes = None
    if clustered := [member for member in members if clusters.are_counted_by(member.analysis)]:
        scenarios = [
            (member, member.alone.base if member.alone else member.adopted().analysis.inputs)
            for member in clustered
        ]
        cluster_sizes = clusters.sizes(trial.arms, scenarios)
        trial = _with_given_clusters(work, trial, members)
    wanted = list(targets.of(members, work.rules))
    wanted += list(adjusted_targets.of(wanted, members, procedures))
    try:
        return sizing.size(trial, wanted, cluster_sizes)
    except sizing.Unsized as failure:
        with work.blame(failure.owner):
            raise Refusal(*failure.problems) from None
    work.check()
    raise AssertionError("a refusal that is logged stops the work")


def _with_given_clusters(work: Work, trial: Trial, members: list[Member]) -> Trial:
    """A trial of clusters, with their number as its count if an analysis gives it."""
    with work.blame(trial):
        refuse(clusters.trial_problems(trial))
    given = [blocks for member in members if (blocks := clusters.given_blocks(member, trial))]
    for member in members:
        with work.blame(member.analysis):
            refuse(clusters.ignoring_problems(member.analysis, "design", "this trial"))
            if given:
                refuse(clusters.given_problems(member, trial, given[0]))
    work.check()
    if not given:
        return trial
    return replace(trial, counts={EVERYONE: int(given[0]) * sum(trial.block.values())})
