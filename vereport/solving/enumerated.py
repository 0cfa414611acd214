"""Solving on a real test that can be summed exactly, and whose power is saw-toothed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..model.design import Rates, SizedDesign
from ..model.findings import Problem, refusal
from ..model.part import Counted, Part, Power
from ..model.rows import Rows, Trace
from ..model.rules import Given, forbids
from ..runtime import progress
from ..stats import sawtooth
from ..stats.arrays import Array
from ..stats.sawtooth import Sawtooth
from ..stats.search import UnreachableError
from ..text import numbers
from . import allocation, formula

_MOST_TEETH = 600


@dataclass(kw_only=True)
class Enumerated(Part):
    """``power`` is exact, for rows that share their test, null and level."""

    power: Power
    seconds: Callable[[Rows, bool], Array]
    # How far past the stable size power is checked.
    reach: float = 1.2
    # Whether it is used when no method is given.
    by_default: bool = False
    # The result that counts the outcomes: with few, the best allocation is hard to find.
    outcomes: str = "events_total"
    # The type I error, if it is not the power at the null; and a quicker search for the first size.
    size: Callable[[Rows], float] | None = None
    first: Callable[[Rows], int] | None = None

    method = "exact"

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        why = "unless the sample size is solved for with method: exact. Remove it."
        return forbids(given, *self.defaults(given), why=why)

    def defaults(self, given: Given) -> dict[str, None]:
        exact = given["method"] != "asymptotic" if "method" in given else self.by_default
        return (
            {} if exact and given.get("solve_for") in ("sample_size", None) else {"sawtooth": None}
        )

    def idle(self, settings: Given) -> dict[str, str]:
        return dict.fromkeys(("seed", "simulations"), "nothing is simulated")

    def rates(self, design: SizedDesign, row: Rows) -> Rates:
        power = self.power(row).item()
        if self.size:
            return Rates(power, self.size(row))
        null = design.effect.at(row, row[design.effect.null])
        tails = [null, replace(null, direction=-null.direction)][: int(row["sides"])]
        size, *other = (self.power(tail).item() for tail in tails)
        return Rates(power, size, other[0] if other else np.nan)

    def curve(self, design: SizedDesign, rows: Rows) -> Array:
        return self.power(rows)

    def cost(self, rows: Rows, *, solving: bool) -> Array:
        return self.seconds(rows, solving)

    def solve(self, design: SizedDesign, row: Rows) -> Rows:
        if row["solve_for"] == "sample_size":
            if row.optimal:
                found = allocation.by_walking(row, partial(self._at_share, design), self.outcomes)
            else:
                found = self._sized(design, row)
            if found is None:
                why = f"no size up to {design.counted.limit[1]:,} has this exact power."
                raise refusal(row, "power", f"{why} Lower the target.")
            row = found
        elif row["solve_for"] == design.effect.goal:
            row = formula.detectable(design.effect, row, self.power).row(0)
            if np.isnan(row[design.effect.goal]):
                raise refusal(row, "power", formula.undetectable(design, row))
        power, size, other, _ = self.rates(design, row)
        tail = {"other_tail_alpha": other} if "other_tail_alpha" in design.keys else {}
        return row.set(power=power, actual_alpha=size, **tail)

    def _at_share(self, design: SizedDesign, row: Rows) -> Rows | None:
        guess = design.counted.first_step(row, design.formula).item()
        return None if np.isnan(guess) else self._sized(design, design.counted.at_step(row, guess))

    def _sized(self, design: SizedDesign, row: Rows) -> Rows | None:
        counted = design.counted
        try:
            if self.first and row.get("sawtooth") != "stable":
                row = counted.at_step(row, step := self.first(row))
                row = row.set(**{f"{counted.total}_first": _total(counted, row, step)})
            else:
                row = self.scanned(counted, row)
        except UnreachableError:
            return None
        return formula.described(design, row.set(power=self.power(row))).row(0)

    def scanned(self, counted: Counted, row: Rows) -> Rows:
        """One scenario at the size that it adopts, with the saw-tooth that led there."""
        total, guess = partial(_total, counted, row), int(counted.step(row))

        def power(steps: Array) -> Array:
            with progress.task(f"exact power near {numbers.number(total(steps[0]))}"):
                return self.power(counted.at_step(row, steps))

        tooth = sawtooth.scan(
            power,
            row["target_power"],
            guess=guess,
            lowest=counted.lowest_step(row),
            highest=int(min(counted.limit[1] / total(1e6) * 1e6, 5 * guess + 5000)),
            reach=self.reach,
        )
        near = _teeth_to_draw(tooth)
        adopted = counted.at_step(row, float(getattr(tooth, row["sawtooth"])))
        return replace(adopted, trace=Trace((total(tooth.steps[near]), tooth.powers[near]))).set(
            **{f"{counted.total}_{end}": total(getattr(tooth, end)) for end in ("first", "stable")},
            stable_checked_to=total(tooth.steps[-1]),
            lowest_power_between=tooth.lowest_between,
        )


def _total(counted: Counted, row: Rows, step: Any) -> Any:
    """The size of the whole trial at a step of the search."""
    sized = counted.at_step(row, step)
    return sum(sized[name] for name in counted.size_keys)


def _teeth_to_draw(tooth: Sawtooth) -> Array:
    """The steps around the first and the stable size; of very many, each stretch's extremes."""
    margin = max(15, tooth.stable - tooth.first, tooth.stable // 25)
    near = np.flatnonzero(
        (tooth.steps >= tooth.first - margin) & (tooth.steps <= tooth.stable + margin)
    )
    if len(near) <= _MOST_TEETH:
        return near
    stretches = np.array_split(near, _MOST_TEETH // 2)
    ends = (np.argmin, np.argmax)
    return np.unique([part[end(tooth.powers[part])] for part in stretches for end in ends])
