"""The chances of success of tests whose normal statistics share one common term.

Statistic i is l_i u + sqrt(1 - l_i^2) e_i, with u and every e_i independent and standard normal, so
two of them have the correlation l_i l_j. Given u the tests are independent, and one with the power
p_i succeeds with the chance

    Phi((Phi^-1(p_i) - l_i u) / sqrt(1 - l_i^2)).

Every result is an average over u. The first axis of ``powers`` is that of the tests.
"""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import Array, Numbers
from .search import root

_FAR = 8.4  # standard deviations, beyond which lies under 1e-16
_MOST_NODES = 20_001


def nodes(loading: float, tests: int) -> int:
    """How many values of u are needed: the steeper the chances are in u, the more."""
    if loading == 0:
        return 1
    width = math.sqrt(max(1 - loading**2, 1e-12) / tests) / loading
    return min(2 * math.ceil(_FAR / min(0.8 * width, 0.4)) + 1, _MOST_NODES)


def _given_the_term(powers: Array, loadings: Numbers) -> tuple[Array, Array]:
    """Each test's chance at each u, on a last axis; and the trapezoid rule's weights for u."""
    count = nodes(float(np.max(loadings)), len(powers))
    if count == 1:
        return powers[..., None], np.ones(1)
    u = np.linspace(-_FAR, _FAR, count)
    weights = np.exp(-(u**2) / 2)
    loading = np.reshape(loadings, (-1, *[1] * powers.ndim))
    chances = ndtr((ndtri(powers)[..., None] - loading * u) / np.sqrt(1 - loading**2))
    return chances, weights / weights.sum()


def all_so_far(powers: Array, loadings: Numbers) -> Array:
    """For each test, the chance that it and all before it succeed.

    >>> all_so_far(np.array([0.5, 0.5]), math.sqrt(0.5)).round(9).tolist()  # 1/4 + asin(r)/(2 pi)
    [0.5, 0.333333333]
    """
    if np.min(loadings) >= 1:  # they are one statistic
        return np.minimum.accumulate(powers)
    chances, weights = _given_the_term(powers, np.minimum(loadings, 1 - 1e-12))
    return np.cumprod(chances, axis=0) @ weights


def any_succeeds(powers: Array, loadings: Numbers) -> Array:
    """The chance that at least one test succeeds."""
    return 1 - all_so_far(1 - powers, loadings)[-1]


def by_failures(powers: Array, correlation: float, most: int) -> Array:
    """The chance that at most 0, 1, … ``most`` of the tests fail.

    >>> by_failures(np.array([0.9, 0.8]), 0, 1).round(9).tolist()
    [0.72, 0.98]
    """
    chances, weights = _given_the_term(powers, math.sqrt(correlation))
    exactly = np.zeros((most + 1, *chances.shape[1:]))
    exactly[0] = 1
    for chance in chances:
        exactly[1:] = exactly[1:] * chance + exactly[:-1] * (1 - chance)
        exactly[0] *= chance
    return np.minimum(np.cumsum(exactly @ weights, axis=0), 1)


def least_with_failures(powers: Array, spare: int) -> Array:
    """The least chance, under any dependence, that at most ``spare`` of the tests fail.

    If more fail, then at least spare + 1 - j fail among all but the j likeliest to, and Markov's
    inequality bounds that chance.

    >>> round(float(least_with_failures(np.array([0.9, 0.9, 0.2]), 1)), 9)
    0.8
    """
    summed = np.cumsum(np.sort(1 - powers, axis=0), axis=0)
    bounds = [summed[len(powers) - 1 - j] / (spare + 1 - j) for j in range(spare + 1)]
    return np.maximum(1 - np.min(bounds, axis=0), 0)


def dunnett_level(loadings: Array, level: float) -> float:
    """The level of each test at which the chance of any rejection is ``level`` (Dunnett 1955).

    >>> round(dunnett_level(np.sqrt([0.5, 0.5]), 0.025), 6)
    0.013479
    """

    def excess(each: float) -> float:
        return float(any_succeeds(np.full(len(loadings), each), loadings)) - level

    return root(excess, level / len(loadings), level)
