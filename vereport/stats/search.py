"""Bisection on many problems at once."""

from collections.abc import Callable
from functools import cache
from itertools import count

import numpy as np
from scipy.special import ndtri

from .arrays import Array, Numbers

# Even steps, then a closer look at the far end, where the ratio nears 0 or its ceiling.
_SCAN = np.concatenate([np.arange(1, 100) / 100, 1 - np.geomspace(5e-3, 1e-8, 12)])
_MOST_INTERPOLATIONS = 6  # after which a search bisects


class UnreachableError(Exception):
    """No admissible value reaches the target."""


def smallest_whole(holds: Callable[[Array], Array], lowest: Array, highest: Numbers) -> Array:
    """The least whole number in a range at which a monotone condition holds; NaN if none.

    >>> smallest_whole(lambda n: n * n >= np.array([50, 500]), np.ones(2), 10).tolist()
    [8.0, nan]
    """
    fails, passes = lowest - 1.0, np.zeros_like(lowest, dtype=float) + highest
    possible = holds(passes)
    while (undecided := passes - fails > 1).any():
        middle = np.where(undecided, np.floor((fails + passes) / 2), passes)
        held = holds(middle)
        fails, passes = np.where(held, fails, middle), np.where(held, middle, passes)
    return np.where(possible, passes, np.nan)


def smallest_near(
    holds: Callable[[Array], Array], guess: Array, lowest: Numbers, highest: float
) -> Array:
    """As ``smallest_whole``, in far fewer evaluations where the guess is close.

    >>> smallest_near(lambda n: n * n >= np.array([50, 500]), np.array([30, 9]), 1, 10).tolist()
    [8.0, nan]
    """
    guess, reach = np.clip(np.nan_to_num(guess, nan=highest), lowest, highest), 2
    while True:
        fails, passes = np.maximum(guess - reach, lowest - 1), np.minimum(guess + reach, highest)
        is_below = (fails < lowest) | ~holds(np.maximum(fails, lowest))
        if is_below.all() and (holds(passes) | (passes == highest)).all():
            return smallest_whole(holds, fails + 1, passes)
        reach *= 8


def first_whole(holds: Callable[[float], bool], lowest: float, highest: float) -> float:
    """The least whole number in a range at which a monotone condition holds; NaN if none.

    It works upwards by doubling, and so never tries a number far beyond the answer.

    >>> first_whole(lambda n: n * n >= 50, 1, 1e9)
    8.0
    """
    fails, passes = lowest - 1.0, float(lowest)
    while not (passes <= highest and holds(passes)):
        if not passes < highest:
            return np.nan
        fails, passes = passes, min(2 * passes, highest)
    while passes - fails > 1:
        middle = (fails + passes) // 2
        if holds(middle):
            passes = middle
        else:
            fails = middle
    return float(passes)


def first_whole_by_probit(
    power: Callable[[float], float], target: float, lowest: float, highest: float
) -> float:
    """The least whole size in a range at which a smooth power reaches a target; NaN if none.

    A power's probit is nearly linear in the root of the size, so few sizes need be tried.

    >>> first_whole_by_probit(lambda n: 1 - np.exp(-n / 100), 0.9, 10, 1e9)
    231.0
    """
    power = cache(power)
    if power(lowest) >= target:
        return float(lowest)
    fails, passes = lowest, min(np.ceil(1.3 * lowest), highest)
    while power(passes) < target:
        if passes >= highest:
            return np.nan
        fails, passes = passes, min(3 * passes, highest)
    for attempt in count():
        if passes - fails <= 1:
            break
        low, high, goal = ndtri(np.clip([power(fails), power(passes), target], 1e-9, 1 - 1e-9))
        share = (goal - low) / (high - low) if attempt < _MOST_INTERPOLATIONS else 0.5
        size = np.ceil((np.sqrt(fails) + share * (np.sqrt(passes) - np.sqrt(fails))) ** 2)
        size = min(max(size, fails + 1), passes - 1)
        fails, passes = (fails, size) if power(size) >= target else (size, passes)
    return float(passes)


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function is 0, between two points at which its signs differ; else the nearer one."""
    from scipy.optimize import brentq  # which is slow to import, and seldom needed

    function = cache(function)
    if function(low) * function(high) > 0:
        return min(low, high, key=lambda end: abs(function(end)))
    return brentq(function, low, high, xtol=1e-11, rtol=1e-12)


def boundary(
    holds: Callable[[Array], Array],
    fails: Array,
    passes: Array,
) -> Array:
    """Where a condition starts to hold between two points, on the side on which it holds."""
    for _ in range(48):
        middle = (fails + passes) / 2
        held = holds(middle)
        fails, passes = np.where(held, fails, middle), np.where(held, middle, passes)
    return passes


def sectioned(holds: Callable[[Array], Array], fails: Array, passes: Array, rounds: int) -> Array:
    """Where a condition starts to hold between two points, for a column of few problems.

    Each round tries 256 points of each, so it needs fewer rounds than ``boundary``.
    """
    for _ in range(rounds):
        points = passes - (passes - fails) * np.linspace(1, 0, 257)
        first = np.minimum(np.sum(~holds(points[:, 1:]), axis=1, keepdims=True), 255)
        fails, passes = (np.take_along_axis(points, first + side, axis=1) for side in (0, 1))
    return passes


def first_crossing(holds: Callable[[Array], Array], problems: int) -> Array:
    """The first point of (0, 1) at which a condition holds, monotone or not; NaN if none."""
    fails, passes = np.zeros(problems), np.full(problems, np.nan)
    for point in _SCAN:
        waiting = np.isnan(passes)
        if not waiting.any():
            break
        held = holds(np.where(waiting, point, passes))
        passes[waiting & held] = point
        fails[waiting & ~held] = point
    found = ~np.isnan(passes)
    if not found.any():
        return passes
    return np.where(found, boundary(holds, fails, np.where(found, passes, fails)), np.nan)
