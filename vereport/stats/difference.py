"""Tests of a difference of two response rates against a margin (Farrington and Manning 1990)."""

import numpy as np
from scipy.special import ndtr

from .arrays import Array, Numbers
from .proportions import continuity

_CERTAIN = 1e9  # the statistic of a table with no variance


def restricted(v: Numbers, c: Numbers, n_v: Numbers, n_c: Numbers, margin: Numbers) -> Array:
    """The vaccine arm's rate that maximises the likelihood under the null: a cubic's root."""
    r = n_c / n_v
    b = -(1 + r + v + r * c + margin * (r + 2)) / (3 * (1 + r))
    linear = (margin**2 + margin * (2 * v + r + 1) + v + r * c) / (1 + r)
    constant = -v * margin * (1 + margin) / (1 + r)
    w = np.sqrt(np.maximum(b * b - linear / 3, 1e-100))
    cosine = np.clip((b * (b * b - linear / 2) + constant / 2) / (w * w * w), -1, 1)
    root = 2 * w * np.cos((np.pi + np.arccos(cosine)) / 3) - b
    return np.where(np.equal(margin, 0), (v + r * c) / (1 + r), root)


def _deviation(v: Numbers, c: Numbers, n_v: Numbers, n_c: Numbers) -> Array:
    """The standard deviation of the observed difference, at the rates ``v`` and ``c``."""
    v, c = np.clip(v, 0, 1), np.clip(c, 0, 1)
    return np.sqrt(v * (1 - v) / n_v + c * (1 - c) / n_c)


def _wilson_below(rate: Numbers, n: Numbers, z: Numbers) -> Array:
    """How far a rate's lower Wilson limit lies below it."""
    limit = rate + z**2 / (2 * n) - z * np.sqrt(rate * (1 - rate) / n + z**2 / (4 * n**2))
    return rate - limit / (1 + z**2 / n)


def half_width(
    test: str, v: Numbers, c: Numbers, n_v: Numbers, n_c: Numbers, margin: Numbers, z: Numbers
) -> Array:
    """By how much the observed difference must exceed the margin."""
    if test == "wald":
        return z * _deviation(v, c, n_v, n_c)
    if test == "newcombe":
        return np.hypot(_wilson_below(v, n_v, z), _wilson_below(1 - c, n_c, z))
    null = restricted(v, c, n_v, n_c, margin)
    inflation = np.sqrt((n_v + n_c) / (n_v + n_c - 1)) if test == "score_mn" else 1
    correction = continuity(n_v, n_c) if test in ("chi_square_cc", "fisher") else 0
    return z * inflation * _deviation(null, null - margin, n_v, n_c) + correction


def power(
    test: str, *, n_v: Numbers, n_c: Numbers, p_v: Array, p_c: Array, margin: Numbers, z: Numbers
) -> Array:
    """The large-sample power. Newcombe's own width would overstate it, so the score's stands in."""
    width = half_width("score" if test == "newcombe" else test, p_v, p_c, n_v, n_c, margin, z)
    excess, deviation = np.round(p_v - p_c - margin, 14) - width, _deviation(p_v, p_c, n_v, n_c)
    return np.where(deviation > 0, ndtr(excess / np.maximum(deviation, 1e-300)), excess > 0)


def statistic(
    failures_v: Array,
    n_v: Array,
    failures_c: Array,
    n_c: Array,
    *,
    test: str,
    margin: float,
    z: float,
) -> Array:
    """A statistic that is below -z where the test rejects, from those who do *not* respond."""
    v, c = 1 - failures_v / n_v, 1 - failures_c / n_c
    excess, width = np.round(v - c - margin, 14), half_width(test, v, c, n_v, n_c, margin, z)
    return -np.where(width > 0, z * excess / width, _CERTAIN * np.sign(excess))
