"""The power of a trial that must stop on a date, with the cases that it has by then."""

from functools import partial

import numpy as np

from ...model.design import SizedDesign
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given
from ...parts.effects import assurance, waning
from ...parts.sizes import participants
from ...runtime import progress
from ...stats import sequential
from ...stats.arrays import Array, Numbers
from .boundaries import ExactBoundaries
from .split import estimate_cap, exact_power, theta


def power_if_cut_short(row: Rows, counts: Array) -> Array:
    """The power if the trial ends with each of these counts of cases.

    It has the looks so far, and one more that spends the alpha that is left.
    """
    held = waning.held_at(row, waning.mean_ratio_at_end(row))
    if "sequential" not in row:
        return exact_power(held.set(cases_total=counts))
    boundaries = ExactBoundaries.of(row)
    null, true = (float(theta(held, held[name])) for name in ("ratio0", "ratio1"))
    return sequential.cut_short(
        (boundaries.looks, boundaries.efficacy, boundaries.futility),
        counts.astype(int).tolist(),
        np.broadcast_to(estimate_cap(row, counts), counts.shape).astype(int).tolist(),
        (null, true),
        row.level,
    )


def power_at_end(row: Rows) -> dict[str, float]:
    """One scenario's power, averaged over the cases that it may have by the planned end."""
    at_count = row["power"] if row["method"] == "exact" else exact_power(row).item()
    return {"power_at_end": participants.averaged_power(row, at_count, power_if_cut_short)}


def has_uncertain_incidence(given: Given) -> bool:
    return any(name != "ve1" for name in given.get("uncertainty") or ())


def with_uncertain_incidence(design: SizedDesign) -> SizedDesign:
    """The design whose assurance averages the power at the planned end."""
    if design.is_averaged:  # as its power does already
        return design
    return assurance.over(design, partial(_powers_at_end, design), 3e-3, has_deadline=True)


def _powers_at_end(design: SizedDesign, rows: Rows) -> Array:
    def at_end(row: Rows) -> float:
        progress.heartbeat()()
        at_count = design.real.curve(design, row).item()
        return participants.averaged_power(row, at_count, power_if_cut_short)

    return np.array([at_end(rows.row(index)) for index in range(rows.count)])


class Deadline(Part):
    """The part that adds ``power_at_end``, where there is an incidence."""

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> float:
        if not participants.has_incidence(rows):
            return 0
        return 2.5e-3 * len(rows["sequential"]["looks"]) if "sequential" in rows else 5e-4

    def finished(self, rows: Rows) -> Rows:
        return rows.each(power_at_end) if participants.has_incidence(rows) else rows

    def shown(self, rows: Rows) -> list[str]:
        if participants.are_given(rows) and rows["solve_for"] != "follow_up":
            return ["power_at_end"]
        return []
