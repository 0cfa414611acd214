"""A size that is counted in one group of participants, or in several equal ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.findings import Problem
from ...model.key import MAX_SUBJECTS
from ...model.part import Part, Power
from ...model.rows import Rows
from ...model.rules import Given, needs
from ...stats.arrays import Array, Numbers
from ...stats.search import smallest_near, smallest_whole
from .arms import participants


@dataclass(kw_only=True)
class EqualGroups(Part):
    """The size is ``n_<group>``; ``many`` is the key that says how many such groups there are."""

    group: str = "vaccine"
    many: str = ""
    least: int = 1

    unit, total, limit = "n", "n_total", ("n_total", MAX_SUBJECTS, "participants")

    def __post_init__(self) -> None:
        self.size_keys: tuple[str, ...] = (f"n_{self.group}",)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if (goal := given.get("solve_for")) not in ("sample_size", None):
            why = f"Solving for {goal} needs the size; add it."
            yield from needs(given, *self.size_keys, why=why)

    def groups(self, rows: Rows) -> dict[str, Numbers]:
        return {self.group: rows.get(self.many, 1)}

    def with_given_size(self, rows: Rows) -> Rows:
        return rows

    def at_step(self, rows: Rows, step: Numbers) -> Rows:
        return rows.set(**{self.size_keys[0]: step})

    def step(self, rows: Rows) -> Any:
        return rows[self.size_keys[0]]

    def lowest_step(self, row: Rows) -> int:
        return self.least

    def first_step(self, rows: Rows, power: Power, rough: Power | None = None) -> Array:
        """The first step that reaches the target. ``rough`` is a quick power that is near."""

        def reaches(step: Array) -> Array:
            return power(self.at_step(rows, step)) >= rows["target_power"]

        if rough:
            return smallest_near(reaches, self.first_step(rows, rough), self.least, MAX_SUBJECTS)
        return smallest_whole(reaches, np.full(rows.count, self.least), MAX_SUBJECTS)

    def headline(self, row: Rows) -> str:
        return participants(row)

    def shown(self, rows: Rows) -> tuple[str, ...]:
        return (*self.size_keys, "n_total") if self.many else self.size_keys
