"""Designs whose exact power is a sum over the two arms' counts of cases."""

from abc import abstractmethod

import numpy as np

from ...stats import enumeration
from ...stats.arrays import Array
from ...stats.counts import Counts
from .enumerated import EnumeratedDesign
from .key import MAX_CASES
from .rows import Rows


class TwoCountDesign(EnumeratedDesign):
    """A choice of tests on a table of two counts."""

    @abstractmethod
    def test_power(self, test: str, rows: Rows) -> Array:
        """One test's asymptotic power."""

    @abstractmethod
    def counts(self, rows: Rows) -> tuple[Counts, Counts]:
        """The distributions of the vaccine and the control arm's cases."""

    @abstractmethod
    def statistic(self, row: Rows) -> enumeration.Statistic:
        """The statistic of the scenario's test."""

    def formula_power(self, rows: Rows) -> Array:
        if isinstance(rows["test"], str):
            return self.test_power(rows["test"], rows)
        used = {test: rows["test"] == test for test in self.keys["test"].choices}
        used = {test: where for test, where in used.items() if where.any()}
        return np.select(list(used.values()), [self.test_power(test, rows) for test in used])

    def real_power(self, rows: Rows) -> Array:
        return enumeration.rejection_probability(
            self.statistic(rows),
            *self.counts(rows),
            z=float(rows["_z"]),
            direction=float(rows["_direction"]),
        )

    def real_seconds(self, rows: Rows, solving: bool) -> Array:
        # The larger of the two hypotheses' counts; the null's alone if the effect is not yet known.
        arms = self.counts(rows.set(ratio1=np.fmax(rows["ratio0"], rows["ratio1"])))
        expected = sum(arm.size * arm.rate for arm in arms)
        cost = 2 * enumeration.seconds(*arms)
        if solving and rows["solve_for"] == "sample_size":
            cost = cost + enumeration.seconds(*arms, 0.4 * rows["_step"] + 500) + 0.02
        elif solving and rows["solve_for"] == "ve1":
            cost = 50 * cost
        cases = np.where(np.isnan(rows["ratio1"]), expected, rows["events_total"])
        return np.where((cases > MAX_CASES) | (expected > 100 * MAX_CASES), np.inf, cost)
