"""The power of a trial that must stop on a date, with the cases that it has by then."""

import numpy as np

from ...model.part import Part
from ...model.rows import Rows
from ...parts.sizes import participants
from ...stats import sequential
from ...stats.arrays import Array
from ...stats.counts import total_table
from .boundaries import ExactBoundaries
from .split import estimate_cap, exact_power, theta

_NEGLIGIBLE = 1e-14


def _power_short(row: Rows, counts: Array) -> Array:
    """With each of these counts at the end: the looks so far, and one that spends what is left."""
    if "sequential" not in row:
        return exact_power(row.set(cases_total=counts))
    plan = ExactBoundaries.of(row)
    null, true = (float(theta(row, row[name])) for name in ("ratio0", "ratio1"))
    return sequential.cut_short(
        (plan.looks, plan.efficacy, plan.futility),
        counts.astype(int).tolist(),
        np.broadcast_to(estimate_cap(row, counts), counts.shape).astype(int).tolist(),
        (null, true),
        row.level,
    )


def power_at_end(row: Rows) -> dict[str, float]:
    arms = participants.counts(row, row["n_vaccine"], row["n_control"])
    whole = row["power"] if row["method"] == "exact" else exact_power(row).item()
    power = row["probability_of_cases"] * whole
    if sum(arm.window()[0] for arm in arms) < row["cases_total"]:
        counts, chances = total_table(*arms)
        short = (counts < row["cases_total"]) & (counts > 0) & (chances > _NEGLIGIBLE)
        power += chances[short] @ _power_short(row, counts[short]) if short.any() else 0
    return {"power_at_end": min(power, 1.0)}


class Deadline(Part):
    def finished(self, rows: Rows) -> Rows:
        return rows.each(power_at_end) if participants.are_wanted(rows) else rows

    def shown(self, rows: Rows) -> list[str]:
        return ["power_at_end"] * (
            participants.are_fixed(rows) and rows["solve_for"] != "follow_up"
        )
