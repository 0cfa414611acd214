"""One binomial count: its exact test, its intervals, and the chance of seeing an event."""

import numpy as np
from scipy.special import betainc, betaincinv, ndtr, ndtri

from .arrays import Array, Numbers
from .search import smallest_whole

_EQUAL = 1e-12  # probabilities this close, relatively, are the same


def at_least(count: Numbers, n: Numbers, risk: Numbers) -> Array:
    """P(X >= count), free of the noise that would put 0.19 below 19%.

    >>> at_least(np.array([0, 1, 3]), 2, 0.1).tolist()
    [1.0, 0.19, 0.0]
    """
    tail = betainc(np.maximum(count, 1), np.maximum(n - count + 1, 1), risk)
    tail = np.where(tail > 1e-3, np.round(tail, 14), tail)
    return np.where(count > n, 0.0, np.where(count < 1, 1.0, tail))


def fewest_responders(n: Numbers, threshold: Numbers, level: Numbers) -> Array:
    """The least count at which Clopper and Pearson's limit reaches the threshold; n + 1 if none."""
    shape = np.broadcast(np.atleast_1d(n), threshold, level).shape
    return smallest_whole(
        lambda count: at_least(count, n, threshold) <= level * (1 + _EQUAL), np.ones(shape), n + 1
    )


def approximate_power(n: Numbers, rate: Numbers, threshold: Numbers, z: Numbers) -> Array:
    """The normal approximation, from which the exact search starts."""
    excess = np.sqrt(n) * (rate - threshold) - z * np.sqrt(threshold * (1 - threshold))
    return ndtr(excess / np.sqrt(np.maximum(rate * (1 - rate), 1e-30)))


def upper_limit_if_none(n: Numbers, tail: float) -> Array:
    """The exact upper confidence limit of a risk, when nobody has the event."""
    return -np.expm1(np.log(tail) / n)


def limits(interval: str, n: Numbers, rate: Numbers, confidence: Numbers) -> Array:
    """The lower and upper confidence limit when n x rate respond, which need not be whole.

    >>> limits("wald", 100, 0.5, 0.95).round(3).tolist()
    [0.402, 0.598]
    """
    tail, count = (1 - confidence) / 2, np.multiply(n, rate)
    if interval == "clopper_pearson":
        lower = betaincinv(np.maximum(count, 1e-300), n - count + 1, tail)
        upper = 1 - betaincinv(np.maximum(n - count, 1e-300), count + 1, tail)
        return np.array([np.where(count > 0, lower, 0), np.where(count < n, upper, 1)])
    z = -ndtri(tail)
    added = z**2 / n if interval == "wilson" else 0
    centre = (rate + added / 2) / (1 + added)
    half = z * np.sqrt((rate * (1 - rate) + added / 4) / n) / (1 + added)
    return np.array([centre - half, centre + half])
