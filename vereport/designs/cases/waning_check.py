"""With waning, the exact power takes each look to come at its expected date. So it is checked."""

from dataclasses import replace
from typing import Any

from ...model.design import SizedDesign
from ...model.part import Part
from ...model.rows import Rows
from ...parts.sizes import calendar
from ...runtime import progress
from ...solving.enumerated import Enumerated
from ...stats import course_trials, simulation
from ...stats.arrays import Numbers
from .boundaries import ExactBoundaries
from .split import theta

_SECONDS_PER_TRIAL = 3e-5  # of a few hundred cases
_MOST_CHECKED = 12  # scenarios, unless all are asked for


def variant(design: SizedDesign) -> SizedDesign:
    """The design with a simulated check. One that has no count needs none."""
    if not isinstance(design.real, Enumerated):
        return design
    return replace(
        design,
        real=replace(design.real, is_simulated_too=True),
        parts=(*design.parts, _Check()),
        power_remedy="Raise the target power until the simulated one is what is wanted.",
    )


def _checked(rows: Rows) -> list[int]:
    if rows["check"] == "all" or (rows["check"] == "auto" and rows.count <= _MOST_CHECKED):
        return list(range(rows.count))
    return [] if rows["check"] == "none" else [rows.base]


def _simulated(row: Rows) -> dict[str, Any]:
    """The check's results. Under the null nothing wanes, so the type I error is the exact one."""
    bounds, trials = ExactBoundaries.of(row), int(row["simulations"])
    simulator = course_trials.splits(
        calendar.arm(row, row["n_vaccine"], row["ratio1"]),
        calendar.arm(row, row["n_control"], 1),
        (bounds.looks, bounds.efficacy, bounds.futility),
        (float(theta(row, row["ratio0"])), max(bounds.nominal(row)[-1], 1e-300)),
    )
    drawing = {"trials": trials, "seed": int(row["seed"]), "stream": 0}
    power = simulation.rejection_rates(
        simulator, z=row.z, direction=1, on_chunk=progress.heartbeat(), **drawing
    )
    return {
        "check_method": "simulation",
        "check_power": power,
        "check_alpha": row["actual_alpha"],
        "check_se": simulation.standard_error(power, row["simulations"]),
    }


class _Check(Part):
    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        return _SECONDS_PER_TRIAL * rows["simulations"] * len(_checked(rows)) / rows.count

    def finished(self, rows: Rows) -> Rows:
        if not (index := _checked(rows)):
            return rows
        with progress.task("checking"):
            return rows.each(_simulated, index)

    def shown(self, rows: Rows) -> list[str]:
        return ["check_power"] if "check_power" in rows else []
