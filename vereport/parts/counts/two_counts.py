"""A real test that is a sum over the two arms' counts, and a formula for each choice of test."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...model.key import MAX_CASES
from ...model.rows import Rows
from ...solving.enumerated import Enumerated
from ...stats import enumeration
from ...stats.arrays import Array
from ...stats.counts import Counts
from ..sizes.arms import Arms
from . import small_tables


def by_test(rows: Rows, power: Callable[[str], Array], key: str = "test") -> Array:
    """Each scenario's power, where ``power`` takes the scenario's choice for ``key``."""
    if isinstance(rows[key], str):
        return power(rows[key])
    tests = np.unique(rows[key])
    return np.select([rows[key] == test for test in tests], [power(test) for test in tests])


@dataclass(frozen=True)
class TwoCounts:
    """The distributions of the vaccine and the control arm's cases, and the test's statistic."""

    counts: Callable[[Rows], tuple[Counts, Counts]]
    statistic: Callable[[Rows], enumeration.Statistic]
    counted: Arms = field(default_factory=Arms)

    def enumerated(self) -> Enumerated:
        return Enumerated(power=self.power, seconds=self.seconds)

    def power(self, rows: Rows) -> Array:
        return enumeration.rejection_probability(
            self.statistic(rows),
            *self.counts(rows),
            z=float(rows.z),
            direction=float(rows.direction),
        )

    def seconds(self, rows: Rows, solving: bool) -> Array:
        """The rough cost of enumerating each scenario; infinite past the limits."""
        # The larger of the two hypotheses' counts; the null's alone if the effect is not yet known.
        arms = self.counts(rows.set(ratio1=np.fmax(rows["ratio0"], rows["ratio1"])))
        expected = sum(arm.size * arm.rate for arm in arms)
        cost = 2 * enumeration.seconds(*arms)
        if solving and rows["solve_for"] == "sample_size":
            cost = cost + enumeration.seconds(*arms, 0.4 * self.counted.step(rows) + 500) + 0.02
        elif solving and rows["solve_for"] == "ve1":
            cost = 50 * cost
        cost = cost * small_tables.slowness(rows)
        cases = np.where(np.isnan(rows["ratio1"]), expected, rows["events_total"])
        return np.where((cases > MAX_CASES) | (expected > 100 * MAX_CASES), np.inf, cost)
