"""Tests of a ratio of two risks. Equation numbers are those of Blackwelder (1993)."""

import numpy as np
from scipy.special import ndtr

from . import cases
from .arrays import Array, Numbers


def null_risks(
    x_v: Numbers, n_v: Numbers, x_c: Numbers, n_c: Numbers, ratio0: Numbers
) -> tuple[Array, Array]:
    """The (vaccine, control) risks that maximise the likelihood under the null (section 2.2).

    The smaller root is taken in the form that keeps its digits at small risks.
    """
    a = (n_v + n_c) * ratio0
    minus_b = (x_c + n_v) * ratio0 + x_v + n_c
    c = x_v + x_c
    control = 2 * c / (minus_b + np.sqrt(np.maximum(minus_b**2 - 4 * a * c, 0)))
    return np.minimum(ratio0 * control, 1), np.minimum(control, 1)


def score(x_v: Numbers, n_v: Numbers, x_c: Numbers, n_c: Numbers, ratio0: Numbers) -> Array:
    """The likelihood score statistic (4), in Farrington and Manning's form."""
    p_v, p_c = null_risks(x_v, n_v, x_c, n_c, ratio0)
    return (x_v / n_v - ratio0 * x_c / n_c) / _deviation(p_v, n_v, p_c, n_c, ratio0)


def skewness(x_v: Numbers, n_v: Numbers, x_c: Numbers, n_c: Numbers, ratio0: Numbers) -> Array:
    """Gart and Nam's estimate of the score's skewness."""
    p_v, p_c = null_risks(x_v, n_v, x_c, n_c, ratio0)
    u_v, u_c = (1 - p_v) / (n_v * p_v), (1 - p_c) / (n_c * p_c)
    third = u_v * (1 - 2 * p_v) / (n_v * p_v) - u_c * (1 - 2 * p_c) / (n_c * p_c)
    return third / ((u_v + u_c) * np.sqrt(u_v + u_c))


def log_ratio(x_v: Numbers, n_v: Numbers, x_c: Numbers, n_c: Numbers) -> tuple[Array, Array]:
    """The log risk ratio and its standard error (1).

    When either count is 0 or n, 1/2 is added to x and n of both arms.
    """
    half = 0.5 * ((x_v == 0) | (x_v == n_v) | (x_c == 0) | (x_c == n_c))
    x_v, n_v, x_c, n_c = x_v + half, n_v + half, x_c + half, n_c + half
    return np.log(x_v * n_c / (x_c * n_v)), np.sqrt((1 / x_v - 1 / n_v) + (1 / x_c - 1 / n_c))


def continuity(n_v: Numbers, n_c: Numbers) -> Numbers:
    """What Yates's correction takes off a difference of two proportions."""
    return (1 / n_v + 1 / n_c) / 2


def statistic(
    x_v: Numbers,
    n_v: Numbers,
    x_c: Numbers,
    n_c: Numbers,
    *,
    test: str,
    ratio0: Numbers,
    z: Numbers,
) -> Array:
    """The named test's statistic. ``z`` matters to the skewness correction alone."""
    if test == "log":
        estimate, error = log_ratio(x_v, n_v, x_c, n_c)
        return (estimate - np.log(ratio0)) / error
    if test == "poisson":
        return cases.statistic(x_v, x_v + x_c, cases.vaccine_share(ratio0, n_v / n_c))
    if test == "chi_square_cc":
        difference = np.abs(x_v / n_v - x_c / n_c)
        kept = np.maximum(1 - continuity(n_v, n_c) / np.maximum(difference, 1e-300), 0)
        return kept * score(x_v, n_v, x_c, n_c, ratio0)
    value = score(x_v, n_v, x_c, n_c, ratio0)
    if test == "score_skew":
        return value - skewness(x_v, n_v, x_c, n_c, ratio0) * (z**2 - 1) / 6
    return value


def power(
    test: str,
    *,
    n_v: Numbers,
    n_c: Numbers,
    p_c: Numbers,
    ratio0: Numbers,
    ratio1: Numbers,
    z: Numbers,
    direction: Numbers,
) -> Array:
    """Asymptotic power: (2) for ``log``, (9) for ``poisson`` and (6) for the score tests.

    >>> table_1 = dict(n_v=1044, n_c=1044, p_c=0.04, ratio0=0.3, ratio1=0.1, z=1.6449, direction=1)
    >>> [round(float(power(test, **table_1)), 3) for test in ("log", "score", "poisson")]
    [0.693, 0.794, 0.812]
    """
    p_v = ratio1 * p_c
    if test == "log":
        error = np.sqrt((1 - p_v) / (n_v * p_v) + (1 - p_c) / (n_c * p_c))
        return ndtr(direction * np.log(ratio0 / ratio1) / error - z)
    if test == "poisson":
        theta0, theta1 = (cases.vaccine_share(ratio, n_v / n_c) for ratio in (ratio0, ratio1))
        return cases.asymptotic_power(n_v * p_v + n_c * p_c, theta0, theta1, z, direction)
    null_v, null_c = null_risks(n_v * p_v, n_v, n_c * p_c, n_c, ratio0)
    critical = z * _deviation(null_v, n_v, null_c, n_c, ratio0)
    effect = direction * (ratio0 - ratio1) * p_c
    if test in ("chi_square_cc", "fisher"):  # the first stands in for the second
        effect = effect - continuity(n_v, n_c)
    return ndtr((effect - critical) / np.maximum(_deviation(p_v, n_v, p_c, n_c, ratio0), 1e-150))


def _deviation(p_v: Numbers, n_v: Numbers, p_c: Numbers, n_c: Numbers, ratio0: Numbers) -> Array:
    return np.sqrt(p_v * (1 - p_v) / n_v + ratio0**2 * p_c * (1 - p_c) / n_c)
