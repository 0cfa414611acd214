"""The part for a trial in calendar time: the rules on its keys, its seasons and its dates."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.findings import Problem, problems, refuse
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, forbids, needs
from ...stats.arrays import Numbers
from ...text import numbers
from ..keys import calendar as calendar_keys
from . import calendar, case_dates, participants

_MOST_SEASONS, _NEARLY_SURE = 6, 0.995
_SECONDS_PER_COURSE = 0.006
# Beyond so many scenarios, their courses are not all kept, and each is worked out many times.
_MOST_KEPT = 2000


def season_spans(row: Rows) -> Iterator[tuple[float, float]]:
    """The dates at which each season starts and ends, from the first entry on.

    A season is a run of months that have cases; if all have, a year that ends with the quietest.
    """
    weights, month = calendar.course(row).season, calendar.month_length(row)
    last_months = {at for at in range(12) if weights[at] and not weights[(at + 1) % 12]}
    start = None
    for at in range(12 * (_MOST_SEASONS + 1)):
        if start is None and weights[at % 12]:
            start = at
        if start is not None and at % 12 in (last_months or {int(np.argmin(weights))}):
            yield start * month, (at + 1) * month
            start = None


def dates(row: Rows) -> dict[str, Any]:
    """The months of a scenario's looks and of its cases, where its start has a year."""
    if calendar.date_in_words(row, 0) is None:
        return {}
    found: dict[str, Any] = {
        date: calendar.date_in_words(row, np.asarray(row[time]).item())
        for date, time in (("end_date", "duration"), ("end_date_90", "duration_90"))
        if time in row
    }
    if "look_times" in row:
        found["look_dates"] = tuple(calendar.date_in_words(row, t) for t in row["look_times"])
    return found


@dataclass(frozen=True)
class Calendar(Part):
    """``average`` is the ratio that the design's analysis estimates."""

    average: Callable[[Rows], Numbers]

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if "accrual_time" not in given:
            why = "without accrual_time. Describe the entry, with rate_control, or remove this key."
            yield from forbids(given, *calendar_keys.NAMES, why=why)
            return
        if "season" in given:
            yield from needs(given, "start", why="A season needs the month of the first entry.")
        if "start" in given:
            why = "A calendar needs the unit of the rates and durations; add it."
            yield from needs(given, "time_unit", why=why)
        for name in ("season", "accrual_pace"):
            if given.get(name) and not any(given[name].values()):
                yield Problem(name, "every weight is 0. Make at least one positive.")
        if given.get("accrual_pace") and float(next(iter(given["accrual_pace"]))):
            yield Problem("accrual_pace", "does not start at 0. Add the pace at the first entry.")

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        if "accrual_pace" in rows and "accrual_time" in rows:
            last, _ = calendar.steps(rows, "accrual_pace")[-1]
            why = "has a step at or after the end of accrual_time. Check both, and their units."
            yield from problems(rows, last >= rows["accrual_time"], "accrual_pace", why)

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        if not calendar.varies(rows):
            return 0
        moves_effect = rows["solve_for"] == "ve1" or rows.count > _MOST_KEPT
        return _SECONDS_PER_COURSE * (200 if moves_effect else 5)

    def completed(self, rows: Rows) -> Rows:
        if calendar.varies(rows):
            refuse(self._no_cases(rows))
            refuse(self._no_advantage(rows))
        return rows

    def _no_cases(self, rows: Rows) -> Iterator[Problem]:
        end = rows["accrual_time"] + rows.get("min_follow_up", math.inf)
        _, risk = case_dates.risks_by(rows.set(ratio1=rows.get("ratio1", rows["ratio0"])), end)
        given = [name for name in ("season", "incidence_pattern", "count_from") if name in rows]
        why = (
            "no case can occur: nobody is followed while cases count and there is any incidence. "
            f"Check {numbers.listing(given or ['rate_control'])} against the follow-up, "
            "and their units."
        )
        return problems(rows, risk <= 0, given[0] if given else "rate_control", why)

    def _no_advantage(self, rows: Rows) -> Iterator[Problem]:
        if rows["solve_for"] != "sample_size" or not calendar.wanes(rows):
            return
        average = self.average(rows.without("n_vaccine", "n_control", "cases_total"))
        yield from problems(
            rows,
            rows.direction * (rows["ratio0"] - average) <= 1e-12,
            "efficacy_retained",
            lambda row: (
                f"with it the efficacy averages {numbers.percent(1 - row.own(average), 1)} by the "
                f"planned end, which is not beyond the null of {numbers.percent(row['ve0'])}, so "
                "no size gives the power. Check that it is the share of ve1 that still holds; or "
                "shorten the follow-up."
            ),
        )

    def finished(self, rows: Rows) -> Rows:
        if not any(name in rows for name in calendar_keys.NAMES):
            return rows
        rows = rows.set(ve_average=np.round(1 - self.average(rows), 13))
        return rows.each(lambda row: dates(row) | self._by_season(row))

    def _by_season(self, row: Rows) -> dict[str, Any]:
        """The results of each season, until the cases are nearly sure or follow-up has ended."""
        if "season" not in row:
            return {}
        ends: list[float] = []
        course, risks, chances = calendar.course(row), [], []
        uncapped = calendar.course(row.without("max_follow_up"))
        count = row["look_events"][-1] if "look_events" in row else row.get("cases_total")
        last = row.get(
            "analysis_time", course.accrual + (course.cap if count else row["min_follow_up"])
        )
        for start, end in season_spans(row):
            exposure = uncapped.exposure(end) - uncapped.exposure(start)
            if start >= last or len(ends) == _MOST_SEASONS:
                break
            ends.append(end)
            risks.append(-math.expm1(-row["rate_control"] * exposure))
            if count:
                each = case_dates.risks_by(row, np.minimum(end, last))
                people = row["n_vaccine"], row["n_control"]
                chance = participants.chance_of_cases(row.set(cases_total=count), *people, each)
                chances.append(chance.item())
                if chances[-1] >= _NEARLY_SURE:
                    break
        found = {"season_ends": tuple(ends), "risk_by_season": tuple(risks)}
        return found | {"probability_by_season": tuple(chances) or None}

    def shown(self, rows: Rows) -> list[str]:
        return ["ve_average"] if calendar.wanes(rows) else []
