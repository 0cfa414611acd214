"""Binomial and Poisson counts, restricted to the window that holds their probability."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, gammainc

from .arrays import Array, Numbers

# With the allowance for skewness below, each tail left out is under 1e-13.
_DEVIATIONS = 7.5
_SKEW_ALLOWANCE = 10


@dataclass(frozen=True)
class Counts:
    """The number of cases in an arm, for several scenarios.

    Binomial: ``size`` subjects at risk ``rate``. Poisson: person-time ``size`` at that rate.
    """

    size: Array
    rate: Array
    binomial: bool

    @classmethod
    def arms(
        cls, vaccine: tuple[Numbers, Numbers], control: tuple[Numbers, Numbers], *, binomial: bool
    ) -> tuple["Counts", "Counts"]:
        """Both arms, of one length, each from its (size, rate)."""
        values = np.broadcast_arrays(*(np.atleast_1d(v) * 1.0 for v in (*vaccine, *control)))
        return cls(values[0], values[1], binomial), cls(values[2], values[3], binomial)

    def __len__(self) -> int:
        return len(self.size)

    def __getitem__(self, index: slice | Array) -> "Counts":
        return Counts(self.size[index], self.rate[index], self.binomial)

    def window(self) -> tuple[Array, Array]:
        """The lowest and highest count worth summing over."""
        mean = self.size * self.rate
        risk = self.rate if self.binomial else 0
        spread = _DEVIATIONS * np.sqrt(mean * (1 - risk)) + 1
        skew = _SKEW_ALLOWANCE * (1 - 2 * risk)
        low = np.maximum(np.floor(mean - spread + np.minimum(skew, 0)), 0)
        high = np.ceil(mean + spread + np.maximum(skew, 0))
        return low, np.minimum(high, self.size) if self.binomial else high

    def widths(self) -> Array:
        """How many counts each window holds."""
        low, high = self.window()
        return high - low + 1

    def table(self) -> tuple[Array, Array]:
        """Counts and their probabilities, a row a scenario, padded with probability 0.

        The probabilities come from the ratio of neighbours, which keeps its digits at a size of
        10^9, where differences of log-gamma values do not.
        """
        low, high = (limit[:, None] for limit in self.window())
        counts = low + np.arange((high - low).max() + 1)
        size, rate, before = self.size[:, None], self.rate[:, None], counts[:, :-1]
        certain = (rate == 1) & self.binomial
        odds = rate / (1 - rate + certain) if self.binomial else rate
        growth = (size - before) * odds if self.binomial else size * rate
        weights = np.ones_like(counts)
        np.cumprod(growth / (before + 1) * (before < high), axis=1, out=weights[:, 1:])
        weights = np.where(certain, counts == high, weights) if certain.any() else weights
        return np.minimum(counts, high), weights / weights.sum(axis=1, keepdims=True)


def binomial_cdf(count: Numbers, size: Numbers, risk: Numbers) -> Array:
    """P(X <= count) for a binomial X.

    >>> binomial_cdf(np.array([-1, 0, 1, 2]), 2, 0.5).tolist()
    [0.0, 0.25, 0.75, 1.0]
    """
    inside = betainc(np.maximum(size - count, 1), np.maximum(count + 1, 1), 1 - risk)
    return np.where(count < 0, 0.0, np.where(count >= size, 1.0, inside))


def total_at_least(vaccine: Counts, control: Counts, total: Array) -> Array:
    """The probability that the two arms together yield ``total`` cases or more."""
    if not vaccine.binomial:
        return gammainc(total, vaccine.size * vaccine.rate + control.size * control.rate)
    chance = np.empty(len(vaccine))
    batch = max(1, 2**16 // int(max(vaccine.widths().max(), control.widths().max())))
    for start in range(0, len(vaccine), batch):
        part = slice(start, start + batch)
        (x_v, p_v), (x_c, p_c) = vaccine[part].table(), control[part].table()
        upper_tail = np.pad(p_c[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))
        needed = np.clip(total[part, None] - x_v - x_c[:, :1], 0, p_c.shape[1]).astype(int)
        chance[part] = (p_v * np.take_along_axis(upper_tail, needed, axis=1)).sum(axis=1)
    return np.minimum(chance, 1)


def total_table(vaccine: Counts, control: Counts) -> tuple[Array, Array]:
    """For one scenario, the totals of the two arms and their probabilities."""
    (x_v, p_v), (x_c, p_c) = vaccine.table(), control.table()
    chances = np.convolve(p_v[0], p_c[0])
    return x_v[0, 0] + x_c[0, 0] + np.arange(len(chances)), chances
