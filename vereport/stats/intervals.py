"""Confidence limits for a ratio, and the p-value against a null, from observed data."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, ndtr, ndtri

from . import cases, proportions
from .arrays import Array, Numbers
from .counts import binomial_cdf
from .search import boundary

# Distances on the log scale: from far outside any limit, in to the estimate, and beyond it.
_INWARDS = np.geomspace(25, 1e-2, 60)
_DISTANCES = np.concatenate([_INWARDS, [0], -_INWARDS[::-1]])


class Inference(NamedTuple):
    """Limits for the ratio, and the p-value for ratio < ratio0. NaN where there is none."""

    lower: Array
    upper: Array
    p_value: Array


def from_counts(
    test: str, x_v: Array, n_v: Array, x_c: Array, n_c: Array, *, ratio0: Array, tail: Array
) -> Inference:
    """Inference from cases among subjects or in person-time, with ``tail`` beyond each limit.

    With no vaccine case the lower limit is 0, and with no control case the upper is infinite.

    >>> data = (np.array([value]) for value in (77, 6.247, 850, 6.003))
    >>> limits = from_counts("exact_conditional", *data, ratio0=np.ones(1), tail=np.array([0.025]))
    >>> (1 - limits.upper).round(3).tolist(), (1 - limits.lower).round(3).tolist()
    ([0.89], [0.932])
    """
    with np.errstate(all="ignore"):
        if test == "log":
            found = _wald(*proportions.log_ratio(x_v, n_v, x_c, n_c), ratio0, tail)
        elif test in ("poisson", "exact_conditional"):
            found = _conditional(test, x_v, x_v + x_c, n_v / n_c, ratio0, tail)
        else:
            found = _score(test, x_v, n_v, x_c, n_c, ratio0, tail)
    return Inference(
        np.where(x_v == 0, 0, found.lower),
        np.where(x_c == 0, np.inf, found.upper),
        np.where(x_v + x_c == 0, np.nan, found.p_value),
    )


def from_risks(
    risk_v: Array, se_v: Array, risk_c: Array, se_c: Array, *, ratio0: Array, tail: Array
) -> Inference:
    """The log method on estimated risks (Blackwelder 1993, section 4)."""
    with np.errstate(all="ignore"):
        return _wald(np.log(risk_v / risk_c), np.hypot(se_v / risk_v, se_c / risk_c), ratio0, tail)


def _wald(estimate: Array, error: Array, ratio0: Array, tail: Array) -> Inference:
    """Wald's limits and p-value, from a log ratio and its standard error."""
    error = np.where((error > 0) & np.isfinite(error), error, np.nan)
    margin = -ndtri(tail) * error
    return Inference(
        np.exp(estimate - margin),
        np.exp(estimate + margin),
        ndtr((estimate - np.log(ratio0)) / error),
    )


def _conditional(
    test: str, x_v: Array, total: Array, exposure_ratio: Array, ratio0: Array, tail: Array
) -> Inference:
    """Wilson's or Clopper and Pearson's limits for the vaccine arm's share of the cases."""

    def lower_odds(x: Array) -> Array:
        if test == "poisson":
            z = -ndtri(tail)
            share = (x + z**2 / 2 - z * np.sqrt(x * (total - x) / total + z**2 / 4)) / (
                total + z**2
            )
        else:
            share = betaincinv(x, total - x + 1, tail)
        return share / (1 - share)

    theta0 = cases.vaccine_share(ratio0, exposure_ratio)
    return Inference(
        lower_odds(x_v) / exposure_ratio,
        1 / (lower_odds(total - x_v) * exposure_ratio),
        ndtr(cases.statistic(x_v, total, theta0))
        if test == "poisson"
        else binomial_cdf(x_v, total, theta0),
    )


def _score(
    test: str, x_v: Array, n_v: Array, x_c: Array, n_c: Array, ratio0: Array, tail: Array
) -> Inference:
    """The limits that invert a score test, and that test's p-value."""
    z = -ndtri(tail)
    shrink = np.sqrt(1 - 1 / (n_v + n_c)) if test == "score_mn" else 1

    def statistic(log_ratio: Numbers) -> Array:
        ratio = np.exp(log_ratio)
        return shrink * proportions.statistic(x_v, n_v, x_c, n_c, test=test, ratio0=ratio, z=z)

    deviate = shrink * proportions.score(x_v, n_v, x_c, n_c, ratio0)
    if test == "score_skew":
        # The root of score - g (z^2 - 1) / 6 = z that tends to the score as g vanishes.
        g = proportions.skewness(x_v, n_v, x_c, n_c, ratio0) / 6
        deviate = 2 * (deviate + g) / (1 + np.sqrt(1 + 4 * g * (deviate + g)))

    centre = np.log(np.maximum(x_v, 0.5) / n_v * n_c / np.maximum(x_c, 0.5))
    return Inference(
        np.exp(_outermost(lambda point: ~(statistic(point) > z), centre, -1)),
        np.exp(_outermost(lambda point: ~(statistic(point) < -z), centre, 1)),
        ndtr(deviate),
    )


def _outermost(accepted: Callable[[Array], Array], centre: Array, side: int) -> Array:
    """The furthest log ratio on one side that the test accepts.

    The search runs inwards, and on past the centre, because the skewness-corrected statistic is
    not monotone and at low confidence its limits need not enclose the estimate.
    """
    fails, passes = np.full_like(centre, np.nan), np.full_like(centre, np.nan)
    for distance in _DISTANCES:
        point, waiting = centre + side * distance, np.isnan(passes)
        if not waiting.any():
            break
        held = accepted(point)
        passes, fails = (
            np.where(waiting & held, point, passes),
            np.where(waiting & ~held, point, fails),
        )
    unbounded = np.isnan(fails)
    return np.where(unbounded, side * np.inf, boundary(accepted, fails, passes))
