"""Figures of how the cases come in."""

import numpy as np

from ...model.design import Solution
from ...model.exhibits import Chart, Series, adopted
from ...model.key import Key
from ...model.rows import Rows
from ...text import numbers
from ..sizes.participants import (
    INCIDENCES,
    RESULTS,
    are_wanted,
    cases_by,
    chance_of_cases,
    dates_of,
)


def in_units(row: Rows) -> str:
    return f" ({row['time_unit']}s)" if "time_unit" in row else ""


def accrual(solution: Solution) -> Chart | None:
    """Expected cases against time."""
    row = solution.base
    looks = row.get("look_events") or row.get("looks") or [row.get("cases_total")]
    if "accrual_time" not in row or not looks[-1]:
        return None
    made = dates_of(row, looks)
    end = np.nanmax([row["accrual_time"] + row["min_follow_up"], *made])
    dates = np.linspace(0, end, 61)
    vaccine, control = cases_by(row, dates)
    return Chart(
        caption="Expected accrual of cases at the assumed efficacy, with the analyses.",
        alt=f"Cases accrue to {numbers.fixed(vaccine[-1] + control[-1], 0)} by time "
        f"{numbers.number(end)}{in_units(row)}.",
        x=Key("time", "number", f"Time from the first entry{in_units(row)}", ""),
        y=Key("cases", "count", "Expected cases", ""),
        series=[
            Series("Both arms", dates.tolist(), (vaccine + control).tolist()),
            Series("Control", dates.tolist(), control.tolist()),
            Series("Vaccine", dates.tolist(), vaccine.tolist()),
            Series("Analyses", made, looks, "points"),
        ],
    )


def incidence_curve(solution: Solution) -> Chart | None:
    """Given the cases, power hardly depends on the incidence; the chance of getting them does."""
    row = solution.base
    if not are_wanted(row):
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
        y=RESULTS[0],
        series=[
            Series("", values.tolist(), found.tolist()),
            adopted(row[key.name], row["probability_of_cases"]),
        ],
    )
