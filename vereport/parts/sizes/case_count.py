"""A size that is a number of cases, in both arms together."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...model.findings import Problem
from ...model.key import ARMS, MAX_CASES, Key, Limits
from ...model.part import Part, Power
from ...model.rows import Rows
from ...model.rules import Given, needs
from ...stats.arrays import Array, Numbers
from ...stats.search import smallest_whole
from ...text import numbers
from ..keys import looks as look_keys
from . import arms, participants

TOTAL = Key(
    "cases_total",
    "count",
    "Total cases",
    "Cases, in both arms together, at which the final analysis is made.",
    limits=Limits(least=1, most=MAX_CASES),
    heading=("", "Cases"),
    symbol="X",
    synonyms=("events", "n_cases", "n_events", "target_cases", "target_events", "number_cases"),
)


def in_looks(given: Given) -> bool:
    """Whether the looks give the total, by being counts; or could not be read."""
    looks = (given.get("sequential") or {}).get("looks")
    return "sequential" in given and not (looks and look_keys.are_fractions(looks))


class CaseCount(Part):
    """The size of an event-driven trial. ``columns`` follow it in the results table."""

    size_keys: tuple[str, ...] = ("cases_total",)
    unit, least, total, limit = "cases", 1, "cases_total", ("cases_total", MAX_CASES, "cases")

    def __init__(self, *columns: str) -> None:
        self.columns = columns

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if (goal := given.get("solve_for")) not in ("sample_size", None) and not in_looks(given):
            yield from needs(
                given,
                "cases_total",
                why=f"Solving for {goal} needs it; add it. Or give a target power.",
            )

    def groups(self, rows: Rows) -> dict[str, Numbers]:
        return dict.fromkeys(ARMS, 1)

    def with_given_size(self, rows: Rows) -> Rows:
        if "cases_total" not in rows:
            rows = rows.set(cases_total=rows["sequential"]["looks"][-1])
        return rows

    def at_step(self, rows: Rows, step: Numbers) -> Rows:
        return rows.set(cases_total=step)

    def step(self, rows: Rows) -> Any:
        return rows["cases_total"]

    def lowest_step(self, row: Rows) -> int:
        return 1

    def first_step(self, rows: Rows, power: Power) -> Array:
        def reaches(total: Array) -> Array:
            return power(self.at_step(rows, total)) >= rows["target_power"]

        return smallest_whole(reaches, np.ones(rows.count), MAX_CASES)

    def headline(self, row: Rows) -> str:
        cases_needed = numbers.counted(row["cases_total"], "case")
        if not participants.has_incidence(row):
            return cases_needed
        return f"{cases_needed} from {arms.participants(row)}"

    def shown(self, rows: Rows) -> list[str]:
        names = ["cases_total", *self.columns]
        if participants.has_incidence(rows):
            names.append("n_total")
        return names
