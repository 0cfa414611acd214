"""A trial of clusters. Each cluster enrols as many as the analysis with the largest needs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from ..model.design import Analysis
from ..model.findings import Problem
from ..model.rows import Rows
from ..stats import rounding
from ..stats.arrays import Numbers
from .declaration import EVERYONE, Enrolment, Trial
from .member import Member, unit

# For each arm, every analysis's evaluable participants in one cluster, with its dropout.
ClusterSizes: TypeAlias = Mapping[str, Sequence[tuple[float, float]]]


def are_counted_by(analysis: Analysis) -> bool:
    return unit(analysis.design) == "clusters"


def sizes(arms: Iterable[str], scenarios: Sequence[tuple[Member, Rows]]) -> ClusterSizes:
    """The sizes in each arm, from those of the adopted scenarios that have one."""
    found: dict[str, list[tuple[float, float]]] = {}
    for arm in arms:
        found[arm] = []
        for member, row in scenarios:
            side = "control" if arm in member.control.arms else "vaccine"
            if size := row.get(f"cluster_size_{side}", row.get("cluster_size")):
                found[arm].append((size, row.get("dropout", 0)))
    return found


def enrolment(clusters: Mapping[str, Numbers], by_arm: ClusterSizes) -> Enrolment:
    """The enrolment of so many clusters in each arm."""
    people = {}
    for arm, count in clusters.items():
        needs = [rounding.enrolment(count * size, dropout) for size, dropout in by_arm[arm]]
        people[arm] = np.max(np.array([count, *needs]), axis=0)
    return Enrolment({EVERYONE: people}, clusters)


def trial_problems(trial: Trial) -> Iterator[Problem]:
    """The keys of ``trial`` that a trial of clusters cannot have."""
    why = "cannot be given in a trial of clusters, whose size is a number of clusters."
    if trial.cohorts != (EVERYONE,):
        yield Problem("cohorts", f"{why} Remove it.")
    if trial.enrol:
        yield Problem("enrol", f"{why} Give an analysis clusters_control instead.")
    if trial.round_to:
        yield Problem("round_to", f"{why} Remove it.")


def ignoring_problems(analysis: Analysis, key: str, cause: str) -> Iterator[Problem]:
    """The problem of an efficacy analysis that would take no notice of the clusters."""
    if not are_counted_by(analysis) and "ve1" in analysis.design.keys:
        yield Problem(
            key,
            f"{cause} randomises clusters, and this design takes participants to be independent, "
            "which would overstate its power. Use a cluster design.",
        )


def given_blocks(member: Member, trial: Trial) -> float | None:
    """The blocks that an analysis gives the trial by its clusters, which may not be whole."""
    row = member.adopted().analysis.inputs
    if "clusters_control" not in row.given or member.analysis.borrowed:
        return None
    return row["clusters_control"] / trial.share_of(member.control)


def given_problems(member: Member, trial: Trial, blocks: float) -> Iterator[Problem]:
    """What is wrong with an analysis's clusters, in a trial of so many blocks."""
    own, row = given_blocks(member, trial), member.adopted().analysis.inputs
    if own is None:
        return
    vaccine = own * trial.share_of(member.vaccine)
    if own % 1:
        share = trial.share_of(member.control)
        yield Problem(
            "clusters_control", f"{{value}} does not fit the arms. Give a multiple of {share}."
        )
    elif own != blocks:
        why = "{value} is not the number that another analysis gives. Give the clusters once."
        yield Problem("clusters_control", why)
    elif row.get("clusters_vaccine", vaccine) != vaccine:
        why = f"{{value}} is not the {vaccine:g} that the arms' shares give. Remove it."
        yield Problem("clusters_vaccine", why)
