"""The split of a fixed number of cases between the arms (Blackwelder 1993, section 2.3).

``exposure_ratio`` is the vaccine arm's person-time over the control arm's, and ``theta`` the
chance that a case falls in the vaccine arm.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import Array, Numbers
from .counts import binomial_cdf
from .rounding import floor

# A tail that equals its level, such as 1/32, must not fail on the last bit.
WITHIN_LEVEL = 1 + 1e-12


def vaccine_share(ratio: Numbers, exposure_ratio: Numbers) -> Numbers:
    """Theta at a given ratio of rates (7)."""
    return exposure_ratio * ratio / (1 + exposure_ratio * ratio)


def efficacy_at(vaccine_cases: Numbers, total: Numbers, exposure_ratio: Numbers) -> Array:
    """The efficacy that a split estimates; NaN for a bound of -1 or with no control case."""
    defined = (vaccine_cases >= 0) & (vaccine_cases < total)
    control_cases = np.where(defined, total - vaccine_cases, np.nan)
    return 1 - vaccine_cases / (exposure_ratio * control_cases)


def statistic(vaccine_cases: Numbers, total: Numbers, theta0: Numbers) -> Array:
    """The normal approximation to the conditional test (8)."""
    return (vaccine_cases - total * theta0) / np.sqrt(total * theta0 * (1 - theta0))


def asymptotic_power(
    total: Numbers, theta0: Numbers, theta1: Numbers, z: Numbers, direction: Numbers
) -> Array:
    """The power by the normal approximation (9)."""
    effect = direction * np.sqrt(total) * (theta0 - theta1)
    return ndtr((effect - z * np.sqrt(theta0 * (1 - theta0))) / np.sqrt(theta1 * (1 - theta1)))


def exact_bound(total: Numbers, theta0: Numbers, level: Numbers) -> Array:
    """The largest vaccine count whose lower tail under the null is within the level; -1 if none.

    >>> exact_bound(np.array([5, 150]), 0.7 / 1.7, 0.025).tolist()
    [-1.0, 49.0]
    """
    start = total * theta0 + ndtri(level) * np.sqrt(total * theta0 * (1 - theta0))
    bound = np.clip(np.floor(start - 0.5), -1, total - 1)
    while (over := binomial_cdf(bound, total, theta0) > level * WITHIN_LEVEL).any():
        bound = bound - over
    while (room := binomial_cdf(bound + 1, total, theta0) <= level * WITHIN_LEVEL).any():
        bound = bound + room
    return bound


def estimate_bound(total: Numbers, theta: Numbers) -> Array:
    """The largest vaccine count whose estimate is at least the efficacy that ``theta`` stands for.

    A split that gives exactly that efficacy counts, whatever floating point makes of it.

    >>> float(estimate_bound(17, vaccine_share(0.7, 1)))
    7.0
    """
    return floor(total * theta)
