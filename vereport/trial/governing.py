"""Which analysis sets the size of the trial, and what each then has in it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..model.design import SizedDesign, Solution
from ..model.findings import Refusal
from ..model.key import ARMS
from ..model.rows import Rows
from ..solving import enrolment, solve
from ..stats import rounding
from . import sharing


@dataclass(frozen=True, kw_only=True)
class Need:
    """What an analysis asks of the trial at the trial's allocation, by arm."""

    solution: Solution
    # Its adopted scenario at that allocation.
    row: Rows
    enrol: tuple[float, float]
    clusters: tuple[float, float] | None = None


def allocation(solutions: Sequence[Solution]) -> float | None:
    """The trial's allocation: that of the first primary two-arm analysis, or else the first one."""
    by_name = {solution.analysis.name: solution for solution in solutions}
    two_arm = [solution for solution in solutions if sharing.has_two_arms(solution.analysis)]
    if not two_arm:
        return None
    first = next((s for s in two_arm if s.analysis.role == "primary"), two_arm[0])
    while first.analysis.size_from:  # whose rounding would blur the ratio
        first = by_name[first.analysis.size_from]
    return float(first.base["allocation_ratio"])


def need(solution: Solution, ratio: float | None, row: Rows | None = None) -> Need:
    """What an analysis asks of a trial whose allocation is ``ratio``.

    ``row`` is the adopted scenario at that allocation, if that is found already.
    """
    design, row = solution.design, row or _at_allocation(solution, ratio)
    assert isinstance(design, SizedDesign)
    groups = design.counted.groups(row)
    vaccine = sum(many * sharing.enrolment(row, g) for g, many in groups.items() if g != "control")
    if "control" not in groups:
        control = float(rounding.ceil(vaccine / ratio)) if ratio else 0
        return Need(solution=solution, row=row, enrol=(float(vaccine), control))
    enrol = (float(vaccine), sharing.enrolment(row, "control"))
    clusters = (
        (row["clusters_vaccine"], row["clusters_control"]) if "clusters_total" in row else None
    )
    if ratio and not is_allocated(row, ratio):  # its size is given: the trial must cover each arm
        enrol = _covering(enrol, ratio)
        if clusters:
            clusters = _covering(clusters, ratio)
    return Need(solution=solution, row=row, enrol=enrol, clusters=clusters)


def is_allocated(row: Rows, ratio: float) -> bool:
    """Whether a scenario has that allocation, but for the rounding of its vaccine arm."""
    unit = "clusters" if "clusters_total" in row else "n"
    if math.isclose(row["allocation_ratio"], ratio):
        return True
    return "n_vaccine" in row.given and row[f"{unit}_vaccine"] == rounding.ceil(
        ratio * row[f"{unit}_control"]
    )


def _covering(arms: tuple[float, float], ratio: float) -> tuple[float, float]:
    """The smallest (vaccine, control) sizes at an allocation that hold both of these arms."""
    if math.isnan(arms[0]):
        return arms
    control = max(arms[1], float(rounding.ceil(arms[0] / ratio)))
    return float(rounding.ceil(ratio * control)), control


def _follows(solution: Solution) -> bool:
    """Whether an analysis's participants are a result, and not given."""
    if sharing.unit(solution.design) == "cases":
        return "n_control" not in solution.rows.given
    return solution.rows["solve_for"] == "sample_size"


def _at_allocation(solution: Solution, ratio: float | None) -> Rows:
    """The adopted scenario, solved at the trial's allocation unless its size is given."""
    analysis, adopted = solution.analysis, solution.base
    if not (ratio and _follows(solution) and sharing.has_two_arms(analysis)):
        return adopted
    if is_allocated(adopted, ratio):
        return adopted
    try:
        return solve.with_changes(
            analysis.design, analysis.inputs.row(analysis.base), allocation_ratio=ratio
        )
    except Refusal as refusal:
        where = "At the trial's allocation, which is that of its first primary analysis:"
        raise Refusal(
            *(replace(p, message=f"{where} {p.message}", rows=()) for p in refusal.problems)
        ) from None


def largest(needs: Sequence[Need]) -> Need | None:
    """The need that covers all others, which is the trial's size.

    It is None while any analysis gives cases and no participants.
    """
    if not needs or any(math.isnan(each.enrol[0]) for each in needs):
        return None
    clustered = [each for each in needs if each.clusters]
    candidates = [each for each in needs if not each.clusters]
    if not clustered:
        return max(candidates, key=lambda each: sum(each.enrol))
    most = max(clustered, key=lambda each: sum(each.clusters or ()))
    vaccine, control = (
        max(
            float(
                rounding.enrolment(
                    count * each.row[f"cluster_size_{arm}"], each.row.get("dropout", 0)
                )
            )
            for each in clustered
        )
        for arm, count in zip(ARMS, most.clusters or (), strict=True)
    )
    whole = max(
        [replace(most, enrol=(vaccine, control)), *candidates], key=lambda each: sum(each.enrol)
    )
    return replace(whole, clusters=most.clusters)


def summary(trial: Need | None, needs: Sequence[Need]) -> dict[str, Any]:
    """The ``trial`` result: the enrolment, any clusters, and the analysis that governs."""

    def with_total(stem: str, arms: tuple[float, float]) -> dict[str, Any]:
        return {f"{stem}_vaccine": arms[0], f"{stem}_control": arms[1], f"{stem}_total": sum(arms)}

    if not trial:
        only = needs[0].solution.analysis.name if len(needs) == 1 else None
        return {
            **dict.fromkeys(("enrol_vaccine", "enrol_control", "enrol_total")),
            "governing": only,
        }
    found = with_total("enrol", trial.enrol)
    if trial.clusters:
        found |= with_total("clusters", trial.clusters)
    return found | {"governing": trial.solution.analysis.name}


def leaves_some_out(row: Rows, trial: Need | None) -> bool:
    """Whether a given size is that of only some of the trial's participants, by more than 1%."""
    if not trial or ("cases_total" in row and "n_control" not in row.given):
        return False
    return bool(row.get("enrol_total", row["n_total"]) < 0.99 * sum(trial.enrol))


def in_trial(own: Need, trial: Need) -> Rows:
    """An adopted scenario with the trial's participants, unless its size is given."""
    design = own.solution.design
    assert isinstance(design, SizedDesign)
    if not (_follows(own.solution) or own.solution.place.joint):
        return own.row
    row = _with_participants(design, own, trial)
    if row is own.row or own.clusters or "enrol_total" not in row:
        return row
    # Its evaluable numbers were rounded down, so they would not lead back to the enrolment.
    enrolled = sharing.shared_out(design, row, trial.enrol)
    total = sum(many * enrolled[group] for group, many in design.counted.groups(row).items())
    return row.set(enrol_total=total, **{f"enrol_{g}": n for g, n in enrolled.items()}).row(0)


def _with_participants(design: SizedDesign, own: Need, trial: Need) -> Rows:
    """The adopted scenario, solved for its power at the trial's participants or clusters."""
    analysis, row = own.solution.analysis, own.row
    given = analysis.inputs.row(analysis.base)
    sizes: Mapping[str, Any]
    if own.clusters and trial.clusters:
        if own.clusters == trial.clusters:
            return row
        sizes = dict(zip(design.counted.size_keys, trial.clusters, strict=True))
    elif own.enrol == trial.enrol:
        return row
    else:
        sizes = sharing.evaluable(row, sharing.shared_out(design, given, trial.enrol))
    sizes = {name: float(size) for name, size in sizes.items()}
    if design.counted.unit == "cases":  # more participants bring them sooner, and no more power
        row = row.set(**sizes)
        row = row.set(**enrolment.results(row, design.counted.groups(row)))
        for part in design.parts:
            row = part.finished(row).row(0)
        return row
    return solve.at_size(design, given, without=("power",), solve_for="power", **sizes)
