"""Exact group-sequential monitoring of the vaccine arm's share of the cases.

Success is a vaccine count at or below a look's efficacy bound, which is -1 where there is none.
Futility is a count at or above its futility bound, which is None where there is none.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle

import numpy as np
from scipy.special import betainc, gammaln

from .arrays import Array, Numbers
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


def spending_bounds(
    looks: Sequence[int], theta0: float, allowed: Array, caps: Sequence[int]
) -> list[int]:
    """At each look, the largest bound, up to its cap, that keeps the size within ``allowed``."""
    running, spent, bounds = _RunningCounts(theta0), 0.0, []
    for look, limit, cap in zip(looks, allowed, caps, strict=True):
        running.advance(look)
        bounds.append(min(running.highest_within(spent, limit), cap))
        spent += running.stop_at_or_below(bounds[-1])
    return bounds


def futility_bounds(
    looks: Sequence[int], efficacy: Sequence[int], theta1: Numbers, allowed: Array
) -> list[int | None]:
    """At each interim, the least bound that keeps the chance of futility within ``allowed``."""
    running, spent, bounds = _RunningCounts(theta1), 0.0, list[int | None]()
    for look, low, limit in zip(looks[:-1], efficacy, allowed, strict=False):
        running.advance(look)
        running.stop_at_or_below(low)
        too_likely = spent + running.chances[::-1].cumsum() > limit * WITHIN_LEVEL
        bound = max(running.lowest + int(too_likely.sum()) if too_likely.any() else 0, low + 1)
        bounds.append(bound if bound <= look else None)
        spent += running.stop_at_or_above(bound)
    return [*bounds, None]


def conditional_power(count: Numbers, look: int, total: int, final_bound: int) -> Array:
    """The chance of ending within the final bound, if cases go on splitting as they have."""
    return binomial_cdf(final_bound - count, total - look, count / look)


def cut_short(
    plan: tuple[Sequence[int], Sequence[int], Sequence[int | None]],
    counts: Sequence[int],
    caps: Sequence[int],
    thetas: tuple[float, float],
    level: float,
) -> Array:
    """The power if the trial ends at each of some rising counts, with one more look there.

    ``plan`` is the looks with both kinds of bound, and ``thetas`` the null and the true share.
    """
    (null, true), waiting = map(_RunningCounts, thetas), list(zip(*plan, strict=True))
    spent, won, powers = 0.0, 0.0, []
    for count, cap in zip(counts, caps, strict=True):
        while waiting and waiting[0][0] <= count:
            look, low, high = waiting.pop(0)
            null.advance(look)
            true.advance(look)
            spent, won = spent + null.stop_at_or_below(low), won + true.stop_at_or_below(low)
            true.stop_at_or_above(look + 1 if high is None else high)
        null.advance(count)
        true.advance(count)
        bound = min(null.highest_within(spent, level), cap)
        powers.append(won + true.chances[: max(bound - true.lowest + 1, 0)].sum())
    return np.array(powers)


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
    theta: Numbers,
) -> "Stopping":
    """The exact chance of stopping at each look, for success and for futility.

    ``theta`` is one share for all the cases, or one for those that each look adds.

    >>> round(stopping([74, 149], [17, 49], None, 0.4 / 1.4).power, 6)
    0.894619
    """
    running, success, failure = _RunningCounts(theta), [], []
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

    looks: tuple[float, ...]
    efficacy: tuple[float, ...]
    futility: tuple[float, ...]

    @property
    def power(self) -> float:
        return min(sum(self.efficacy), 1.0)

    @property
    def expected_cases(self) -> float:
        saved = self.looks[-1] - np.array(self.looks)
        return float(self.looks[-1] - saved @ np.add(self.efficacy, self.futility))


class _RunningCounts:
    """The distribution of the vaccine count among the trials that have not stopped."""

    def __init__(self, theta: Numbers) -> None:
        self.thetas = cycle(np.ravel(theta).tolist())
        self.cases, self.lowest, self.chances = 0, 0, np.ones(1)

    def advance(self, look: int) -> None:
        """Add cases until there are ``look`` in all."""
        added, self.cases = look - self.cases, look
        x, theta = np.arange(added + 1), next(self.thetas)
        log_factorial = gammaln(x + 1)
        logs = x * np.log(theta) + (added - x) * np.log1p(-theta)
        step = np.exp(logs + log_factorial[-1] - log_factorial - log_factorial[::-1])
        self.chances = np.convolve(self._trim(self.chances), self._trim(step / step.sum()))

    def highest_within(self, spent: float, limit: float) -> int:
        """The largest bound that would keep what is spent within the limit."""
        if limit <= _NEGLIGIBLE * 1e10 or spent > limit * WITHIN_LEVEL:
            return -1
        within = np.searchsorted(spent + self.chances.cumsum(), limit * WITHIN_LEVEL, "right")
        return self.cases if within == len(self.chances) else self.lowest + int(within) - 1

    def stop_at_or_below(self, bound: int) -> float:
        return self._remove(slice(0, max(bound - self.lowest + 1, 0)))

    def stop_at_or_above(self, bound: int) -> float:
        return self._remove(slice(max(bound - self.lowest, 0), None))

    def _remove(self, counts: slice) -> float:
        """Stop the trials with these counts, and return their chance."""
        chance = float(self.chances[counts].sum())
        self.chances[counts] = 0
        return chance

    def _trim(self, chances: Array) -> Array:
        """The chances without their negligible ends. ``lowest`` moves up by what is cut below."""
        kept = np.flatnonzero(chances > _NEGLIGIBLE)
        if not kept.size:
            return np.zeros(1)
        self.lowest += int(kept[0])
        return chances[kept[0] : kept[-1] + 1]
