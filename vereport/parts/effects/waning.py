"""The ratio that a trial will estimate, when the efficacy changes with the time since entry.

It is an average up to the date at which the cases are expected. Where the participants follow from
the cases, they are those who yield the total exactly at the planned end.
"""

from collections.abc import Sequence

import numpy as np

from ...model.rows import Rows
from ...stats.arrays import Array, Numbers
from ...stats.course import Expected
from ..sizes import calendar


def _allocation(rows: Rows) -> Numbers:
    if "cases_total" in rows or "n_vaccine" not in rows:
        return np.nan_to_num(rows["allocation_ratio"], nan=1)
    return rows["n_vaccine"] / rows["n_control"]


def dates(rows: Rows, share: Numbers = 1.0) -> Array:
    """When a share of each scenario's final cases is expected."""
    if "n_control" in rows.given and "cases_total" in rows:
        cases, people = share * rows["cases_total"], (rows["n_vaccine"], rows["n_control"])
        found = calendar.by_scenario(rows, Expected.date_of, cases, *people)
        return np.minimum(found, rows.get("analysis_time", np.inf))

    def as_planned(table: Expected, share: Numbers, end: Numbers, allocation: Numbers) -> Array:
        vaccine, control = table.risks(end)
        return table.date_of(share * (allocation * vaccine + control), allocation, 1)

    if np.all(np.equal(share, 1)):
        return np.asarray(calendar.planned_end(rows))
    end = calendar.planned_end(rows)
    return calendar.by_scenario(rows, as_planned, share, end, _allocation(rows))


def mean_ratio(rows: Rows) -> Numbers:
    """The ratio of the rates that the final cases will estimate."""
    if not calendar.wanes(rows):
        return rows["ratio1"]
    return calendar.by_scenario(rows, Expected.mean_ratio, 0.0, dates(rows))


def ratios_by_look(row: Rows, looks: Sequence[int]) -> Numbers:
    """The ratio of the rates among the cases that each look adds."""
    if not calendar.wanes(row):
        return row["ratio1"]
    ends = dates(row, np.array(looks) / looks[-1])
    return calendar.expected(row).mean_ratio(np.append(0, ends[:-1]), ends)


def hazard_ratio(rows: Rows, share: Numbers = 1.0) -> Numbers:
    """The average hazard ratio, at a share of the final events."""
    if not calendar.wanes(rows):
        return rows["ratio1"]
    average = Expected.average_hazard_ratio
    return calendar.by_scenario(rows, average, dates(rows, share), _allocation(rows))


def held_at(rows: Rows, ratio: Numbers) -> Rows:
    """The rows with one ratio throughout."""
    return rows.without("efficacy_retained").set(ratio1=ratio)


def mean_ratio_at_end(row: Rows) -> Numbers:
    """The ratio of the rates in a trial that stops on its date, with whatever cases it has."""
    if not calendar.wanes(row):
        return row["ratio1"]
    return calendar.expected(row).mean_ratio(0, calendar.planned_end(row))
