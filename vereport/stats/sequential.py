"""Exact group-sequential monitoring of the vaccine arm's share of the cases.

Success is a vaccine count at or below a look's efficacy bound, which is -1 where there is none.
Futility is a count at or above its futility bound, which is None where there is none.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.special import betainc, exprel, gammaln, ndtr, ndtri

from .arrays import Array
from .cases import WITHIN_LEVEL, exact_bound
from .counts import binomial_cdf
from .search import smallest_whole

# Far below any amount of alpha that is spent, and high enough that products do not underflow.
_NEGLIGIBLE = 1e-150


def look_counts(fractions: Sequence[float], total: int) -> list[int]:
    """Fractions of the final count as whole cases, rounded half up.

    >>> look_counts([0.35, 0.7, 1], 150)
    [53, 105, 150]
    """
    exact = (Fraction(fraction).limit_denominator(10**7) for fraction in fractions)
    return [int(fraction * total + Fraction(1, 2)) for fraction in exact]


def spending(function: str, fractions: Array, level: float, gamma: float = 0) -> Array:
    """The cumulative alpha that may be spent at each fraction of the final count."""
    if function == "obrien_fleming":
        return 2 * ndtr(ndtri(level / 2) / np.sqrt(fractions))
    if function == "pocock":
        return level * np.log1p((np.e - 1) * fractions)
    # Hwang, Shih and DeCani, in a form that also holds at gamma = 0.
    return level * fractions * exprel(-gamma * fractions) / exprel(-gamma)


def spending_bounds(
    looks: Sequence[int], theta0: float, allowed: Array, caps: Sequence[int]
) -> list[int]:
    """At each look, the largest bound, up to its cap, that keeps the size within ``allowed``."""
    running, spent, bounds = _Running(theta0), 0.0, []
    for look, limit, cap in zip(looks, allowed, caps, strict=True):
        running.advance(look)
        within = np.searchsorted(spent + running.chances.cumsum(), limit * WITHIN_LEVEL, "right")
        bound = running.lowest + int(within) - 1 if limit > _NEGLIGIBLE * 1e10 else -1
        bounds.append(min(bound, cap))
        spent += running.stop_at_or_below(bounds[-1])
    return bounds


def posterior_bounds(
    looks: Sequence[int], theta0: float, prior: Sequence[float], thresholds: Sequence[float]
) -> list[int]:
    """At each look, the largest count at which P(theta < theta0) is above the threshold."""
    total = np.array(looks, dtype=float)

    def fails(count: Array) -> Array:
        posterior = betainc(prior[0] + count, prior[1] + np.maximum(total - count, 0), theta0)
        return (count > total) | (posterior <= thresholds)

    return [int(count) - 1 for count in smallest_whole(fails, np.zeros(len(looks)), total + 1)]


def stopping(
    looks: Sequence[int],
    efficacy: Sequence[int],
    futility: Sequence[int | None] | None,
    theta: float,
) -> "Stopping":
    """The exact chance of stopping at each look, for success and for futility.

    >>> round(stopping([74, 149], [17, 49], None, 0.4 / 1.4).power, 6)
    0.894619
    """
    running, success, failure = _Running(theta), [], []
    for look, low, high in zip(looks, efficacy, futility or [None] * len(looks), strict=True):
        running.advance(look)
        success.append(running.stop_at_or_below(low))
        failure.append(0.0 if high is None else running.stop_at_or_above(high))
    return Stopping(tuple(looks), tuple(success), tuple(failure))


def can_succeed(efficacy: Sequence[int]) -> list[bool]:
    """Whether each look has a count that succeeds there and did not at an earlier one."""
    return [bound > max([-1, *efficacy[:look]]) for look, bound in enumerate(efficacy)]


def fewest_cases(theta0: float, theta1: float, level: float, target: float, most: int) -> float:
    """Below this total no test of that level reaches the target, by Neyman and Pearson's lemma."""

    def could_reach(total: Array) -> Array:
        ends = exact_bound(total, theta0, level) + np.array([[0], [1]])
        size, power = binomial_cdf(ends, total, theta0), binomial_cdf(ends, total, theta1)
        randomised = (level - size[0]) / (size[1] - size[0])
        return power[0] + randomised * (power[1] - power[0]) >= target - 1e-9

    return float(smallest_whole(could_reach, np.ones(1), most)[0])


def seconds(total: Array, looks: int) -> Array:
    """A rough cost of finding the bounds and the power of one design."""
    return looks * (1.5e-4 + 2e-7 * total / np.sqrt(looks))


@dataclass(frozen=True)
class Stopping:
    """The chances of stopping, look by look."""

    looks: tuple[int, ...]
    efficacy: tuple[float, ...]
    futility: tuple[float, ...]

    @property
    def power(self) -> float:
        return min(sum(self.efficacy), 1.0)

    @property
    def expected_cases(self) -> float:
        saved = self.looks[-1] - np.array(self.looks)
        return float(self.looks[-1] - saved @ np.add(self.efficacy, self.futility))


class _Running:
    """The distribution of the vaccine count among the trials that have not stopped."""

    def __init__(self, theta: float) -> None:
        self.theta, self.cases, self.lowest, self.chances = theta, 0, 0, np.ones(1)

    def advance(self, look: int) -> None:
        added, self.cases = look - self.cases, look
        x = np.arange(added + 1)
        log_factorial = gammaln(x + 1)
        logs = x * np.log(self.theta) + (added - x) * np.log1p(-self.theta)
        step = np.exp(logs + log_factorial[-1] - log_factorial - log_factorial[::-1])
        self.chances = np.convolve(self._trim(self.chances), self._trim(step / step.sum()))

    def stop_at_or_below(self, bound: int) -> float:
        return self._remove(slice(0, max(bound - self.lowest + 1, 0)))

    def stop_at_or_above(self, bound: int) -> float:
        return self._remove(slice(max(bound - self.lowest, 0), None))

    def _remove(self, counts: slice) -> float:
        chance = float(self.chances[counts].sum())
        self.chances[counts] = 0
        return chance

    def _trim(self, chances: Array) -> Array:
        kept = np.flatnonzero(chances > _NEGLIGIBLE)
        if not kept.size:
            return np.zeros(1)
        self.lowest += int(kept[0])
        return chances[kept[0] : kept[-1] + 1]
