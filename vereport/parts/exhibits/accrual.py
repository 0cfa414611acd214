"""Figures of how the cases come in."""

import numpy as np

from ...model.design import Solution
from ...model.exhibits import Chart, Series, adopted
from ...model.key import Key
from ...model.rows import Rows
from ...text import numbers
from ..sizes import case_dates
from ..sizes.participants import INCIDENCES, PROBABILITY_OF_CASES, chance_of_cases, has_incidence


def in_units(row: Rows) -> str:
    """The unit of time in brackets, to follow a label; empty if none is given."""
    return f" ({row['time_unit']}s)" if "time_unit" in row else ""


def accrual(solution: Solution) -> Chart | None:
    """The chart of the expected cases against time."""
    row = solution.base
    looks = row.get("look_events") or row.get("looks") or [row.get("cases_total")]
    if "accrual_time" not in row or not looks[-1]:
        return None
    look_dates = case_dates.of_looks(row, looks)
    # A trial that has its cases early is drawn only to a little past its last analysis.
    planned_end = row["accrual_time"] + row["min_follow_up"]
    end = np.nanmax([np.fmin(planned_end, 1.25 * look_dates[-1]), *look_dates])
    dates = np.linspace(0, end, 61)
    vaccine, control = case_dates.cases_by(row, dates)
    return Chart(
        caption="Expected accrual of cases as assumed, with the analyses.",
        alt=f"Cases accrue to {numbers.fixed(vaccine[-1] + control[-1], 0)} by time "
        f"{numbers.number(end)}{in_units(row)}.",
        x=Key("time", "number", f"Time from the first entry{in_units(row)}", ""),
        y=Key("cases", "count", "Expected cases", ""),
        series=[
            Series("Both arms", dates.tolist(), (vaccine + control).tolist()),
            Series("Control", dates.tolist(), control.tolist()),
            Series("Vaccine", dates.tolist(), vaccine.tolist()),
            Series("Analyses", look_dates, looks, "points"),
        ],
    )


def incidence_curve(solution: Solution) -> Chart | None:
    """The chart of the chance of reaching the cases, against the incidence.

    Given the cases, power hardly depends on the incidence; the chance of getting them does.
    """
    row = solution.base
    if not has_incidence(row):
        return None
    row = row.set(cases_total=row.get("cases_total") or row["look_events"][-1])
    key = solution.design.keys[next(name for name in INCIDENCES if name in row.given)]
    values = np.minimum(row[key.name] * np.linspace(0.6, 1.5, 61), 0.999 * key.limits.below)
    found = chance_of_cases(row.set(**{key.name: values}), row["n_vaccine"], row["n_control"])
    return Chart(
        caption="Chance that the planned participants yield the cases, against the incidence in "
        "the control arm.",
        alt=f"The chance rises from {numbers.power(found[0])} to {numbers.power(found[-1])}.",
        x=key,
        y=PROBABILITY_OF_CASES,
        series=[
            Series("", values.tolist(), found.tolist()),
            adopted(row[key.name], row["probability_of_cases"]),
        ],
    )
