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

_MOST_DRAWN = 600  # points in the figure of power by size


@dataclass(kw_only=True)
class Enumerated(Part):
    """A real test whose power is summed exactly.

    ``power`` takes rows that share their test, null and level. ``seconds`` is the rough cost of
    checking them or, if its second argument is true, of solving them.
    """

    power: Power
    seconds: Callable[[Rows, bool], Array]
    # How far past the stable size power is checked.
    reach: float = 1.2
    # Whether it is used when no method is given.
    by_default: bool = False
    # The result that counts the outcomes: with few, the best allocation is hard to find.
    outcomes: str = "events_total"
    # The type I error, if it is not the power at the null.
    size: Callable[[Rows], float] | None = None
    # A quicker search for the first size that reaches the target.
    first: Callable[[Rows], int] | None = None
    # Whether a part of the design checks the exact power by simulation.
    is_simulated_too: bool = False

    method = "exact"

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        why = "unless the sample size is solved for with method: exact. Remove it."
        return forbids(given, *self.defaults(given), why=why)

    def defaults(self, given: Given) -> dict[str, None]:
        exact = given["method"] != "asymptotic" if "method" in given else self.by_default
        if exact and given.get("solve_for") in ("sample_size", None):
            return {}
        return {"sawtooth": None}

    def idle(self, settings: Given) -> dict[str, str]:
        if self.is_simulated_too:
            return {}
        return dict.fromkeys(("seed", "simulations"), "nothing is simulated")

    def rates(self, design: SizedDesign, row: Rows) -> Rates:
        power = self.power(row).item()
        if self.size:
            return Rates(power, self.size(row))
        null = design.effect.at(row, row[design.effect.null])
        size = self.power(null).item()
        if row["sides"] == 1:
            return Rates(power, size)
        return Rates(power, size, self.power(replace(null, direction=-null.direction)).item())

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
        """One scenario sized exactly at its allocation, starting from the formula's size there."""
        guess = design.counted.first_step(row, design.formula).item()
        return None if np.isnan(guess) else self._sized(design, design.counted.at_step(row, guess))

    def _sized(self, design: SizedDesign, row: Rows) -> Rows | None:
        """One scenario at the size that its exact power needs; None if no size will do."""
        counted = design.counted
        try:
            if self.first and row.get("sawtooth") != "stable":
                step = self.first(row)
                row = counted.at_step(row, step)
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

        scan = sawtooth.scan(
            power,
            row["target_power"],
            guess=guess,
            lowest=counted.lowest_step(row),
            highest=int(min(counted.limit[1] / total(1e6) * 1e6, 5 * guess + 5000)),
            reach=self.reach,
        )
        drawn = _steps_to_draw(scan)
        trace = Trace(power_by_size=(total(scan.steps[drawn]), scan.powers[drawn]))
        ends = {"first": scan.first, "stable": scan.stable}
        adopted = counted.at_step(row, float(ends[row["sawtooth"]]))
        return replace(adopted, trace=trace).set(
            **{f"{counted.total}_{end}": total(step) for end, step in ends.items()},
            stable_checked_to=total(scan.steps[-1]),
            lowest_power_between=scan.lowest_between,
        )


def _total(counted: Counted, row: Rows, step: Any) -> Any:
    """The size of the whole trial at a step of the search."""
    sized = counted.at_step(row, step)
    return sum(sized[name] for name in counted.size_keys)


def _steps_to_draw(scan: Sawtooth) -> Array:
    """The steps around the first and the stable size; of very many, each stretch's extremes."""
    margin = max(15, scan.stable - scan.first, scan.stable // 25)
    near = np.flatnonzero(
        (scan.steps >= scan.first - margin) & (scan.steps <= scan.stable + margin)
    )
    if len(near) <= _MOST_DRAWN:
        return near
    stretches = np.array_split(near, _MOST_DRAWN // 2)
    ends = (np.argmin, np.argmax)
    return np.unique([part[end(scan.powers[part])] for part in stretches for end in ends])
