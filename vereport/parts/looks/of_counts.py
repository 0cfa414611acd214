"""The ``Information`` of a test of two arms' counts, so that it can have interim looks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import ndtr

from ...model.rows import Rows
from ...stats import rounding
from ...stats.arrays import Array, Numbers
from ...stats.counts import Counts
from ...stats.simulation import Simulator
from ..counts.two_counts import TwoCounts
from .normal_boundaries import NormalBoundaries


@dataclass(frozen=True)
class CountLooks:
    """Looks that each have a fraction of both arms' participants, or of their person-time."""

    test: TwoCounts
    by_events: ClassVar[bool] = False

    def events(self, row: Rows) -> float:
        return sum((arm.size * arm.rate).item() for arm in self.test.counts(row))

    def held(self, row: Rows) -> tuple[Rows, float]:
        return row, row["ratio1"]

    def drift_scales(self, row: Rows, fractions: Array) -> tuple[float, ...]:
        return ()

    def _z(self, row: Rows, fraction: Numbers, vaccine: Array, total: Numbers) -> Array:
        """Z, positive for benefit, when ``vaccine`` of a look's ``total`` cases are vaccinees."""
        size_v, size_c = (fraction * arm.size.item() for arm in self.test.counts(row))
        plain = row.set(test="score") if row["test"] == "score_skew" else row
        return -self.test.statistic(plain)(vaccine, size_v, total - vaccine, size_c)

    def _exposure_ratio(self, row: Rows) -> float:
        vaccine, control = self.test.counts(row)
        return (vaccine.size / control.size).item()

    def statistic(self, row: Rows, fraction: Array, ratio: Array) -> Array:
        total, odds = fraction * self.events(row), ratio * self._exposure_ratio(row)
        return self._z(row, fraction, total * odds / (1 + odds), total)

    def at_split(
        self, row: Rows, fraction: float, vaccine: Array, total: int
    ) -> tuple[Array, Array]:
        ratio = vaccine / (total - vaccine) / self._exposure_ratio(row)
        return self._z(row, fraction, vaccine, total), ratio

    def seconds(self, rows: Rows) -> float:
        return 1e-6 * len(rows["sequential"]["looks"])

    def simulator(
        self, row: Rows, ratios: Sequence[float], boundaries: NormalBoundaries
    ) -> Simulator:
        times = np.array(boundaries.times)
        # A correction for skewness is made at the look's own level.
        levels = np.maximum(ndtr(-np.array(boundaries.success)), 1e-300)
        statistics = [self.test.statistic(row.set(alpha=level, sides=1)) for level in levels]

        def history(
            generator: np.random.Generator, trials: int, arm: Counts
        ) -> tuple[Array, Array]:
            """An arm's cumulative cases by look and trial, and its size at each look."""
            sizes = rounding.ceil(times * arm.size) if arm.binomial else times * arm.size
            added, shape = np.diff(sizes, prepend=0)[:, None], (len(times), trials)
            if arm.binomial:
                new_cases = generator.binomial(added.astype(int), arm.rate, shape)
            else:
                new_cases = generator.poisson(added * arm.rate, shape)
            return new_cases.cumsum(axis=0).astype(float), sizes

        def draw(generator: np.random.Generator, trials: int) -> Array:
            x_c, n_c = history(generator, trials, self.test.counts(row)[1])
            found = np.empty((len(ratios), len(times), 2, trials))
            for index, ratio in enumerate(ratios):
                x_v, n_v = history(generator, trials, self.test.counts(row.set(ratio1=ratio))[0])
                for at, statistic in enumerate(statistics):
                    estimate = x_v[at] * n_c[at] / (x_c[at] * n_v[at])
                    futile = estimate >= boundaries.futile_ratios[at] * (1 - 1e-12)
                    found[index, at] = -statistic(x_v[at], n_v[at], x_c[at], n_c[at]), futile
            return found

        return Simulator(draw, 8 * len(times))
