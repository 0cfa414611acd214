"""The least step at which some analyses together have a power, each by its own method."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Problem, Refusal
from ..model.rows import Rows
from ..runtime import progress
from ..solving import formula, solve
from ..solving.enumerated import Enumerated
from ..stats import sawtooth, simulation
from ..stats.arrays import Array, Numbers
from ..stats.search import UnreachableError, first_whole
from . import events

# Estimated seconds: of a whole search, and of one power.
_SLOWEST_SEARCH, _SLOWEST_POWER = 300, 20


@dataclass(frozen=True)
class Sized:
    """An analysis's adopted scenario at one or more sizes, ready for the formulas."""

    design: SizedDesign
    rows: Rows
    # Whether it is analysed on the cases that it has by then, if those are short of its count.
    may_fall_short: bool = False

    @property
    def method(self) -> str:
        """How its power is found: "smooth", or by a real test that is "exact" or a "simulation"."""
        is_smooth = self.rows["method"] == "asymptotic" or self.design.counted.unit == "cases"
        if self.rows["method"] == "exact" and not isinstance(self.design.real, Enumerated):
            is_smooth = True
        return "smooth" if is_smooth else self.rows["method"]

    @property
    def is_large_enough(self) -> Array:
        """Whether every group has the least that the design can analyse."""
        least = self.design.counted.least
        names = [f"n_{group}" for group in self.design.counted.groups(self.rows)]
        names = [name for name in (*names, *self.design.counted.size_keys) if name in self.rows]
        return np.all([self.rows.spread(self.rows[name] >= least) for name in names], axis=0)

    def quick_power(self) -> Array:
        """The power by formula; or, where a count of cases fixes it, by the analysis's method."""
        if self.design.counted.unit != "cases":
            return self.design.formula(self.rows)
        return np.array([self._at_count(self.rows.row(at)) for at in range(self.rows.count)])

    def power(self) -> Array:
        """The power by the analysis's method."""
        if self.method == "smooth":
            return self.quick_power()
        if self.method == "exact" and self.rows.count > 1:
            return self._exact_powers()
        return solve.powers(self.design, self.rows, slowest=_SLOWEST_POWER)

    def _at_count(self, row: Rows) -> float:
        power = solve.powers(self.design, row, slowest=_SLOWEST_POWER).item()
        if not self.may_fall_short:
            return power
        return events.power_by_then(self.design, row, row["cases_total"], power)

    def _exact_powers(self) -> Array:
        """Exact powers. Many steps of a small subset have the same size, which is summed once."""
        sizes = [self.rows.column(name) for name in self.design.counted.size_keys]
        _, first, same = np.unique(sizes, axis=1, return_index=True, return_inverse=True)
        with progress.task("exact power"):
            return solve.power(self.design, self.rows.take(first))[same.ravel()]


Path = Callable[[Numbers], Sequence[Sized]]


# The chance that all of some analyses succeed, from their powers, which are the first axis.
Together = Callable[[Array], Array]


def independently(powers: Array) -> Array:
    """The chance that independent tests all succeed."""
    return np.prod(powers, axis=0)


def joint_power(
    sized: Sequence[Sized], together: Together = independently, *, quick: bool = False
) -> Array:
    """The chance that some analyses all succeed; 0 where any has too few participants."""
    powers = []
    for each in sized:
        progress.heartbeat()()
        if not each.is_large_enough.any():
            return np.zeros(each.rows.count)
        power = each.quick_power() if quick else each.power()
        powers.append(np.where(each.is_large_enough, np.nan_to_num(power), 0))
    return together(np.array(np.broadcast_arrays(*powers)))


def least_step(
    path: Path, target: float, most: float, *, lowest: float = 1, together: Together = independently
) -> float:
    """The least step of a path at which the joint power reaches the target; NaN if none does.

    Where a power is saw-toothed, it is the step from which the target stays reached, unless every
    such analysis has ``sawtooth: first``.
    """

    def is_large_enough(step: float) -> bool:
        return all(each.is_large_enough.all() for each in path(step))

    def by_method(step: Numbers) -> Array:
        return joint_power(path(step), together)

    lowest = first_whole(is_large_enough, lowest, most)
    guess = first_whole(
        lambda step: joint_power(path(step), together, quick=True).item() >= target, lowest, most
    )
    if math.isnan(guess):
        return math.nan
    jagged = [each for each in path(guess) if each.method != "smooth"]
    if not jagged:
        return guess
    _refuse_slow(jagged, target)
    try:
        if any(each.method == "simulation" for each in jagged):

            def simulated(step: float) -> float:
                return by_method(step).item()

            limits = (lowest, min(20 * guess + 100, most))
            return simulation.solve(
                simulated, simulated, target, guess=guess, limits=limits, whole=True
            )
        reach = max(each.design.real.reach for each in jagged)  # type: ignore[attr-defined]
        ends = {"lowest": int(lowest), "highest": int(5 * guess + 5000)}
        scan = sawtooth.scan(by_method, target, guess=int(guess), reach=reach, **ends)
    except UnreachableError:
        return math.nan
    takes_first = all(each.rows.get("sawtooth") == "first" for each in jagged)
    return float(scan.first if takes_first else scan.stable)


def _refuse_slow(jagged: Sequence[Sized], target: float) -> None:
    """Raise ``Refusal`` if a search on these real tests would take too long."""
    seconds = 0.0
    for each in jagged:
        rows = formula.solve(each.design, each.rows)
        searching = rows.set(solve_for="sample_size", rounding="groups", target_power=target)
        seconds += solve.seconds(each.design, searching)
    if seconds > _SLOWEST_SEARCH:
        why = "the search on the real tests would take too long. Use method: asymptotic."
        raise Refusal(Problem("power", why))
