"""Figures of how the cases come in."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from ...model.design import Exhibit, Solution
from ...model.exhibits import Chart, Series, Sheet, adopted
from ...model.key import Key
from ...model.rows import Rows
from ...text import months, numbers
from ..sizes import calendar, case_dates
from ..sizes.participants import INCIDENCES, PROBABILITY_OF_CASES, chance_of_cases, has_incidence
from ..sizes.seasons import season_spans

_Z_90 = 1.6449  # standard deviations, within which lie 90% of trials
_MOST_TICKS = 7


def in_units(row: Rows) -> str:
    """The unit of time in brackets, to follow a label; empty if none is given."""
    return f" ({row['time_unit']}s)" if "time_unit" in row else ""


def accrual(solution: Solution) -> Chart | None:
    """The chart of the trial's course: its enrolment, its incidence and its cases."""
    row = solution.base
    looks = row.get("look_events") or row.get("looks") or [row.get("cases_total")]
    if "accrual_time" not in row or not (looks[-1] or calendar.varies(row)):
        return None
    end = calendar.planned_end(row)
    look_dates: Sequence[float] = [end]
    if looks[-1]:
        look_dates = case_dates.of_looks(row, looks)
        # A trial that has its cases early is drawn only to a little past its last analysis.
        ends = [np.fmin(end, 1.25 * look_dates[-1]), *look_dates, row.get("duration_90", 0)]
        end = 1.02 * np.nanmax([*ends, 0]) or end
    dates, course = np.linspace(0, end, 241), calendar.course(row)
    arms = list(
        zip((row["n_vaccine"], row["n_control"]), case_dates.risks_by(row, dates), strict=True)
    )
    cases = np.sum([size * risk for size, risk in arms], axis=0)
    spread = _Z_90 * np.sqrt(np.sum([size * risk * (1 - risk) for size, risk in arms], axis=0))
    x, ticks = dates.tolist(), _month_ticks(row, end)
    return Chart(
        caption="The trial’s expected course, with its analyses. The band holds 90% of trials.",
        alt=f"Enrolment ends at time {numbers.number(row['accrual_time'])}, and the cases are "
        f"expected to reach {numbers.fixed(cases[-1], 0)} by time "
        f"{numbers.number(float(f'{end:.3g}'))}{in_units(row)}.",
        x=Key(
            "time", "number", "Month" if ticks else f"Time from the first entry{in_units(row)}", ""
        ),
        y=Key("cases", "count", "Cases", ""),
        series=[
            Series("Expected cases", x, cases.tolist()),
            Series("Analyses", look_dates, looks if looks[-1] else [cases[-1]], "points"),
        ],
        band=(
            Series("", x, np.maximum(cases - spread, 0).tolist()),
            Series("", x, (cases + spread).tolist()),
        ),
        strips=[
            Series("Enrolled", x, course.entered(dates).tolist()),
            Series("Incidence", x, course.incidence(dates).tolist()),
        ],
        ticks=ticks,
    )


def _month_ticks(row: Rows, end: float) -> list[tuple[float, str]]:
    """The first days of some months, by name; none if the trial has no start."""
    if "start" not in row:
        return []
    month = calendar.month_length(row)
    count = end / month
    every = next(
        (n for n in (1, 2, 3, 6) if count / n <= _MOST_TICKS),
        12 * math.ceil(count / 12 / _MOST_TICKS),
    )
    return [
        (at * month, months.after(row["start"], at, brief=True))
        for at in range(0, math.floor(count + 1e-9) + 1, every)
    ]


def seasons(solution: Solution) -> Sheet | None:
    """The table of each season's risk, and of the chance of having the cases by its end."""
    row = solution.base
    if not row.get("season_ends"):
        return None
    month, ends = calendar.month_length(row), np.array(row["season_ends"])
    names = [
        " to ".join(
            dict.fromkeys(
                months.after(row["start"], time / month, brief=True)
                for time in (start + month / 2, end - month / 2)
            )
        )
        for start, end in islice(season_spans(row), len(ends))
    ]
    chances = row.get("probability_by_season")
    # With no count to wait for, it ends as planned.
    last = np.inf if chances else row["accrual_time"] + row["min_follow_up"]
    dates = np.minimum(ends, row.get("analysis_time", last))
    group, meaning = "By its end", "For one who is at risk throughout it."
    columns: list[tuple[Key, Sequence[Any]]] = [
        (Key("season", "text", "Season", ""), names),
        (Key("risk", "share", "Risk, control arm", meaning), row["risk_by_season"]),
        (
            Key(
                "cases",
                "expected",
                "Cases expected by its end",
                "",
                heading=(group, "Cases expected"),
            ),
            np.add(*case_dates.cases_by(row, dates)).tolist(),
        ),
    ]
    if chances:
        columns.append(
            (
                Key("chance", "probability", "", "", heading=(group, "Chance of having them all")),
                chances,
            )
        )
    return Sheet(caption="The seasons.", columns=columns, whole=True)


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


BY_NAME: dict[str, Exhibit] = {"accrual": accrual, "seasons": seasons}
