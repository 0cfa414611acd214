"""Lays out a declared trial: its members, their counts and subsets, and then its size."""

from dataclasses import replace

from ..model.findings import Refusal, refuse
from . import clusters, events, membership, sizing, standalone, targets
from .declaration import EVERYONE, NEEDED, Trial
from .layout import Layout, Work
from .member import Member, final_count, is_event_driven, takes_any_cases, with_participants


def lay_out(work: Work, trial: Trial) -> Layout:
    """The trial, sized for every target."""
    analyses = list(work.analyses.values())
    ending = events.ending([each for each in analyses if membership.is_member(each)])
    members = {}
    for analysis in analyses:
        with work.blame(analysis):
            member = Member(analysis=analysis)
            if membership.is_member(analysis):
                member = membership.of(analysis, trial, analyses)
            member = replace(member, ends_trial=analysis.name in ending)
            members[analysis.name] = _with_needs(work, member, trial)
    work.check()

    in_trial = [member for member in members.values() if membership.is_member(member.analysis)]
    size = _size(work, trial, in_trial)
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
    if not membership.is_member(analysis):
        return member if analysis.size_from else replace(member, alone=work.solved(analysis))
    if not analysis.borrowed:
        member = replace(
            member, alone=work.solved(standalone.at_allocation(analysis, member.ratio))
        )
    if is_event_driven(analysis):
        member = replace(member, cases=_count(member))
    if analysis.written.get("subset") == NEEDED:
        member = replace(member, at_most=targets.needed_subset(member, trial))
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


def _size(work: Work, trial: Trial, members: list[Member]) -> sizing.Size:
    cluster_sizes = None
    if clustered := [member for member in members if clusters.are_counted_by(member.analysis)]:
        scenarios = [
            (member, member.alone.base if member.alone else member.adopted().analysis.inputs)
            for member in clustered
        ]
        cluster_sizes = clusters.sizes(trial.arms, scenarios)
        trial = _with_given_clusters(work, trial, members)
    try:
        return sizing.size(trial, list(targets.of(members, work.rules)), cluster_sizes)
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
