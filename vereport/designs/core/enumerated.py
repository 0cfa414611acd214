"""Designs whose real test can be summed exactly, and whose exact power is saw-toothed."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from ... import numbers, progress
from ...stats import sawtooth
from ...stats.arrays import Array
from ...stats.search import UnreachableError
from . import allocation, charts, effect
from .design import Exhibit
from .findings import Problem, Refusal
from .key import MAX_SUBJECTS, Key
from .rows import Rows
from .rules import Given, forbids
from .sized import SizedDesign


def outputs(total: Key) -> tuple[Key, ...]:
    """The results of an exact search for ``total``."""
    return (
        Key(
            f"{total.name}_first",
            "count",
            "First size",
            "The smallest total at which exact power reaches the target.",
        ),
        Key(
            f"{total.name}_stable",
            "count",
            "Stable size",
            "The smallest total from which exact power stays at or above the target.",
        ),
        Key(
            "stable_checked_to",
            "count",
            "Checked up to",
            "The largest total at which the stable size was checked.",
        ),
        Key(
            "lowest_power_between",
            "probability",
            "Lowest power between",
            "The lowest exact power from the first size to the stable one.",
        ),
    )


class EnumeratedDesign(SizedDesign):
    """Solves on exact power with ``method: exact``."""

    real_method = "exact"
    # The limit of the total, and how far past the stable one power is checked.
    most: ClassVar[int] = MAX_SUBJECTS
    reach: ClassVar[float] = 1.2

    @abstractmethod
    def real_power(self, rows: Rows) -> Array:
        """Exact power, for rows that share their test, null and level."""

    def conflicts(self, given: Given) -> Iterator[Problem]:
        yield from super().conflicts(given)
        if not self._searches(given):
            why = "unless the sample size is solved for with method: exact. Remove it."
            yield from forbids(given, "sawtooth", why=why)

    def _searches(self, given: Given) -> bool:
        method = given.get("method", self.keys["method"].default)
        return method != "asymptotic" and given.get("solve_for") in ("sample_size", None)

    def defaults(self, given: Given) -> dict[str, Any]:
        defaults = super().defaults(given)
        if not self._searches(given):
            del defaults["sawtooth"]
        return defaults

    def real_test(self, row: Rows) -> tuple[float, float]:
        null = effect.with_ratio(row, row["ratio0"])
        return self.real_power(row).item(), self.real_power(null).item()

    def solve_really(self, row: Rows) -> Rows:
        if row["solve_for"] == "sample_size":
            size = self._size_at_share
            found = allocation.by_walking(row, size) if row["_optimal"] else self._size(row)
            if found is None:
                message = f"no size up to {self.most:,} has this exact power. Lower the target."
                raise Refusal(Problem("power", message, (row["_index"],)))
            row = found
        elif row["solve_for"] == "ve1":
            row = effect.detectable(row, self.real_power, self.highest_ratio(row)).row(0)
            if np.isnan(row["ve1"]):
                raise Refusal(Problem("power", self.undetectable(row), (row["_index"],)))
        power, size_of_test = self.real_test(row)
        return row.set(power=power, actual_alpha=size_of_test)

    def _size_at_share(self, row: Rows) -> Rows | None:
        guess = self.formula_step(row).item()
        return None if np.isnan(guess) else self._size(self.at_step(row, guess))

    def _size(self, row: Rows) -> Rows | None:
        try:
            row = self.exact_size(row)
        except UnreachableError:
            return None
        return self.described(row.set(power=self.real_power(row))).row(0)

    def exact_size(self, row: Rows) -> Rows:
        """One scenario at the size that it adopts, with the saw-tooth that led there."""

        def power(steps: Array) -> Array:
            with progress.task(f"exact power near {numbers.number(self.total_at(row, steps[0]))}"):
                return self.real_power(self.at_step(row, steps))

        tooth = sawtooth.scan(
            power,
            row["target_power"],
            guess=int(row["_step"]),
            lowest=self.lowest_step(row),
            highest=int(min(self.most / self.total_at(row, 1e6) * 1e6, 5 * row["_step"] + 5000)),
            reach=self.reach,
        )
        near = charts.teeth_to_draw(tooth)
        return self.at_step(row, float(getattr(tooth, row["sawtooth"]))).set(
            **{
                f"{self.total}_first": self.total_at(row, tooth.first),
                f"{self.total}_stable": self.total_at(row, tooth.stable),
            },
            stable_checked_to=self.total_at(row, tooth.steps[-1]),
            lowest_power_between=tooth.lowest_between,
            _teeth=(self.total_at(row, tooth.steps[near]), tooth.powers[near]),
        )

    def total_at(self, row: Rows, step: Any) -> Any:
        """The size of the whole trial at a step of the search."""
        sized = self.at_step(row, step)
        return sum(sized[name] for name in self.size_keys)

    def exhibits(self) -> dict[str, Exhibit]:
        return {
            **super().exhibits(),
            "sawtooth": lambda solution: charts.sawtooth(self.keys[self.total], solution),
        }
