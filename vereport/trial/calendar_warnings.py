"""The warnings that analyses of one trial disagree on how it runs."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ..model.design import Solution
from ..model.key import DAYS
from ..model.rows import Rows
from ..parts.sizes import calendar
from ..text import numbers
from .layout import Layout
from .member import final_count
from .testing.warnings import Earned, earned

# The shares of the enrolment period at which two paces are compared.
_SHARES = np.linspace(0, 1, 21)


def of(layout: Layout, solutions: Mapping[str, Solution]) -> list[Earned]:
    """Each such warning, for analyses that are placed in the trial."""
    return [*_other_enrolments(layout, solutions), *_monitors_apart(layout, solutions)]


def _differences(one: Rows, other: Rows) -> Iterator[str]:
    """How two analyses' enrolments differ, in words."""
    scale = 1.0
    if "time_unit" in one and "time_unit" in other:
        scale = float(DAYS[one["time_unit"]] / DAYS[other["time_unit"]])
    if not math.isclose(one["accrual_time"] * scale, other["accrual_time"], rel_tol=0.02):
        yield "length"
    elif one["accrual_time"]:
        entered = [
            calendar.course(row).entered(row["accrual_time"] * _SHARES) for row in (one, other)
        ]
        if abs(entered[0] - entered[1]).max() > 0.01:
            yield "pace"
    starts = [row["start"].split() for row in (one, other) if "start" in row]
    if len(starts) == 2 and any(a != b for a, b in zip(*starts, strict=False)):
        yield "start"


def _other_enrolments(layout: Layout, solutions: Mapping[str, Solution]) -> Iterator[Earned]:
    first: dict[tuple[str, ...], Solution] = {}
    for name, solution in solutions.items():
        if "accrual_time" not in solution.in_trial:
            continue
        earlier = first.setdefault(layout.members[name].vaccine.cohorts, solution)
        if differing := list(_differences(solution.in_trial, earlier.in_trial)):
            finding = (
                f"This analysis and “{earlier.analysis.name}” have the same participants, and "
                f"differ on the {numbers.listing(differing)} of their enrolment."
            )
            remedy = "Give accrual_time, accrual_pace and start once, under defaults."
            yield earned(name, "enrolment_differs", finding, remedy)


def _monitors_apart(layout: Layout, solutions: Mapping[str, Solution]) -> Iterator[Earned]:
    """The rules for harm that assume another allocation than the trial's, or more cases."""
    ending = [each for each in solutions.values() if each.place.ends_trial]
    most = max((final_count(each.in_trial) or 0 for each in ending), default=math.inf)
    for name, solution in solutions.items():
        if not solution.design.takes_allocation:
            continue
        row = solution.in_trial
        if layout.allocation and not math.isclose(
            row["allocation_ratio"], layout.allocation, rel_tol=0.005
        ):
            finding = (
                "These bounds are for an allocation of "
                f"{numbers.allocation(row['allocation_ratio'])}, "
                f"and the trial’s is {numbers.allocation(layout.allocation)}."
            )
            yield earned(name, "allocation_differs", finding, "Remove its allocation_ratio.")
        if row["cases_total"] > most:
            finding = (
                f"The trial ends at {numbers.counted(most, 'case')}. If this rule counts the same "
                "cases, its later looks are never made, and its power is overstated."
            )
            yield earned(name, "outlasts_trial", finding, "Lower its cases_total, or justify it.")
