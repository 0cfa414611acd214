"""The odds ratio of vaccination, in n1 cases and n0 controls: its score test and its precision."""

import numpy as np
from scipy.special import ndtr

from .arrays import Array, Numbers


def vaccinated_cases(coverage: Numbers, ratio: Numbers) -> Numbers:
    """The share of the cases who are vaccinated."""
    return ratio * coverage / (1 - coverage + ratio * coverage)


def _score(
    x1: Numbers, n1: Numbers, x0: Numbers, n0: Numbers, ratio0: Numbers
) -> tuple[Array, ...]:
    """The shortfall of vaccinated cases from the null's, its variance, and the cases' weight."""
    m = x1 + x0
    b = n0 - m + ratio0 * (n1 + m)
    root = np.sqrt(np.maximum(b**2 + 4 * (1 - ratio0) * ratio0 * n1 * m, 0))
    expected = 2 * ratio0 * n1 * m / (b + root)
    v1, v0 = expected * (n1 - expected) / n1, (m - expected) * (n0 - m + expected) / n0
    weight = np.where(m < n1 + n0, v1 / (v1 + v0), np.nan)
    return expected - x1, weight * v0, weight


def statistic(
    x1: Numbers, n1: Numbers, x0: Numbers, n0: Numbers, *, ratio0: Numbers, correction: Numbers
) -> Array:
    """The score statistic, which is negative for a vaccine that does better than the null."""
    shortfall, variance, _ = _score(x1, n1, x0, n0, ratio0)
    return -np.sign(shortfall) * np.maximum(np.abs(shortfall) - correction, 0) / np.sqrt(variance)


def power(
    *,
    n1: Numbers,
    n0: Numbers,
    coverage: Numbers,
    correction: Numbers,
    ratio0: Numbers,
    ratio1: Numbers,
    z: Numbers,
    direction: Numbers,
) -> Array:
    """The large-sample power, at the expected counts."""
    p1, p0 = vaccinated_cases(coverage, ratio1), coverage
    shortfall, variance, w = _score(n1 * p1, n1, n0 * p0, n0, ratio0)
    deviation = np.sqrt((1 - w) ** 2 * n1 * p1 * (1 - p1) + w**2 * n0 * p0 * (1 - p0))
    return ndtr((direction * shortfall - correction - z * np.sqrt(variance)) / deviation)


def log_half_width(
    n1: Numbers, n0: Numbers, coverage: Numbers, ratio: Numbers, z: Numbers
) -> Array:
    """Half the width of Woolf's interval for the log odds ratio, at the expected counts."""
    p1 = vaccinated_cases(coverage, ratio)
    return z * np.sqrt(1 / (n1 * p1 * (1 - p1)) + 1 / (n0 * coverage * (1 - coverage)))
