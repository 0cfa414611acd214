"""From an analysis's keys to its course in calendar time, and what is expected along that."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...model.key import DAYS
from ...model.rows import Rows
from ...stats import course as courses
from ...stats.arrays import Array, Numbers
from ...stats.course import Course, Expected, Steps
from ...stats.course_trials import CourseArm
from ...text import months

# The numbers that a scenario's expected cases rest on, each with its value if it is not given.
_NUMBERS = {
    "rate_control": math.nan,
    "ratio1": math.nan,
    "ratio0": math.nan,
    "accrual_time": math.nan,
    "min_follow_up": 0,
    "max_follow_up": math.inf,
    "loss_rate": 0,
    "count_from": 0,
}


def steps(rows: Rows, name: str) -> Steps:
    """A key's step table; empty if it is not given."""
    return tuple((float(time), float(value)) for time, value in rows.get(name, {}).items())


def month_length(rows: Rows) -> float:
    """A month, in the analysis's unit of time."""
    return float(DAYS["month"] / DAYS[rows["time_unit"]]) if "time_unit" in rows else 1


def _season(rows: Rows) -> tuple[float, ...]:
    """The weights of the twelve months from the first entry, which average 1."""
    if "season" not in rows:
        return ()
    weights = np.array([rows["season"].get(name[:3], 0) for name in months.NAMES], float)
    return tuple(np.roll(weights / weights.mean(), -months.number(rows["start"])).tolist())


def wanes(values: Mapping[str, Any]) -> bool:
    """Whether the efficacy changes with the time since entry, by an analysis's keys or its rows."""
    return any(share != 1 for share in (values.get("efficacy_retained") or {}).values())


def planned_end(rows: Rows) -> Any:
    """The date of the analysis, if that is fixed; else the end of the planned follow-up."""
    return rows.get("analysis_time", rows["accrual_time"] + rows["min_follow_up"])


def _has_changing_tables(rows: Rows) -> bool:
    by_month = (
        {rows["season"].get(name[:3], 0) for name in months.NAMES} if "season" in rows else ()
    )
    has_pattern = any(value != 1 for value in rows.get("incidence_pattern", {}).values())
    has_pace = len(set(rows.get("accrual_pace", {}).values())) > 1
    return len(by_month) > 1 or has_pattern or has_pace or wanes(rows)


def varies(rows: Rows) -> bool:
    """Whether the pace or a hazard changes, so that no closed form gives the expected cases."""
    return _has_changing_tables(rows) or bool(np.any(rows.get("count_from", 0)))


def course(row: Rows) -> Course:
    """One scenario's course. At the null, the ratio is the same throughout."""
    accrual, after = (
        float(np.nan_to_num(row.get(n, 0))) for n in ("accrual_time", "min_follow_up")
    )
    is_null = row["ratio1"] == row["ratio0"]
    found = Course(
        accrual=accrual,
        reach=2.0 ** math.ceil(math.log2(4 * (accrual + after) + 1e-300)) if after else 0,
        cap=float(row.get("max_follow_up", math.inf)),
        loss=float(row.get("loss_rate", 0)),
        count_from=float(row.get("count_from", 0)),
        pace=steps(row, "accrual_pace"),
        pattern=steps(row, "incidence_pattern"),
        retained=() if is_null else steps(row, "efficacy_retained"),
        season=_season(row),
        month=month_length(row),
    )
    return courses.shared(found)


def expected(row: Rows) -> Expected:
    """One scenario's expected cases, date by date."""
    return courses.expected(course(row), float(row["rate_control"]), 1 - float(row["ratio1"]))


def by_scenario(rows: Rows, work: Callable[..., Array], *values: Numbers) -> Array:
    """What ``work`` makes of each scenario's expected cases and its own of these values."""
    own = {name: rows.get(name, default) for name, default in _NUMBERS.items()}
    if all(np.size(each) == 1 for each in own.values()):
        return work(
            expected(rows.set(**{k: np.asarray(v).item() for k, v in own.items()})), *values
        )
    found = []
    for each in np.broadcast(*own.values(), *values):
        row = rows.set(**dict(zip(own, map(float, each), strict=False)))
        found.append(work(expected(row), *each[len(own) :]))
    return np.array(found).T


def arm(row: Rows, size: float, ratio: float, end: float = math.inf) -> CourseArm:
    """An arm for simulation, at a true ratio to the control arm."""
    return CourseArm(int(size), row["rate_control"], 1 - ratio, course(row.set(ratio1=ratio)), end)


def date_in_words(row: Rows, time: float, *, brief: bool = False) -> str | None:
    """The month in which a time from the first entry falls, if the start has a year."""
    if math.isnan(time) or not months.has_year(row.get("start", "")):
        return None
    return months.after(row["start"], max(time / month_length(row) - 1e-6, 0), brief=brief)
