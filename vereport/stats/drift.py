"""The drift of a group-sequential test, from the power formula of a single analysis.

Normal theory (see ``brownian``) needs the drift, which is the mean of Z at the final look. A design
gives only the power of a single analysis. Write p for the probit of a power, and s(p) for the
multiple of the trial's size at which the formula gives that power.

1. A single analysis with drift d has the power Phi(d - z), so at s(p) its drift is z + p.
2. The drift grows with the square root of the size, so at the trial's own size it is

       d(p) = (z + p) / sqrt(s(p)).

3. Nearly every formula has the form p = (effect sqrt(s) - z sd0) / sd1, where sd0 and sd1 are the
   standard deviations under the null and the alternative. Then

       s(p) = ((z sd0 + p sd1) / effect)^2,

   a quadratic in p, which a polynomial through a few of the formula's values recovers exactly.
   The polynomial has a higher degree than 2 so that it also follows the other formulas.
4. If sd0 = sd1, d(p) is the same at every p. Otherwise p must be chosen, and it is the probit of
   the sequential test's own power: p = probit(power at d(p)).

With that choice, a trial with looks needs the formula's size for the same power times the usual
inflation factor, (d / (z + p))^2. With one look, s(p) = 1, and the power is the formula's.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import ndtr, ndtri

from .arrays import Array
from .search import root

# The probit p is kept between those of a power of 50% and of 99.9999%.
_LOWEST, _HIGHEST = 0.0, float(ndtri(0.999999))
_DEGREE = 6


def size_by_probit(formula: Callable[[Array], Array]) -> Callable[[float], float]:
    """The function s(p) of step 3. ``formula`` gives the power at multiples of the trial's size.

    >>> size = size_by_probit(lambda s: ndtr((3 * np.sqrt(s) - 1.96) / 0.8))
    >>> round(size(1.3), 6)  # ((1.96 + 1.3 * 0.8) / 3)^2
    1.0
    """
    # Narrow the range of sizes until enough of them have a probit in or near the range of p.
    low, high = 1e-24, 1e24
    for _ in range(8):
        sizes = np.geomspace(low, high, 129)
        probits = ndtri(formula(sizes))
        inside = (probits > _LOWEST - 0.5) & (probits < _HIGHEST + 0.2)
        if inside.sum() > 24:
            break
        low = sizes[max((probits <= _LOWEST - 0.5).sum() - 1, 0)]
        high = sizes[min((probits < _HIGHEST + 0.2).sum(), len(sizes) - 1)]
    if (
        len(np.unique(probits[inside].round(6))) < 10
    ):  # success is certain, or hopeless, at any size
        return lambda probit: high if np.isnan(probits[0]) or probits[0] < probit else low
    _, distinct = np.unique(probits[inside].round(3), return_index=True)
    fitted = Chebyshev.fit(probits[inside][distinct], sizes[inside][distinct], _DEGREE)
    return lambda probit: max(float(fitted(probit)), 1e-24)


def at_own_power(
    power: Callable[[float], float], size: Callable[[float], float], z: float
) -> float:
    """The drift of step 4. ``power`` is the sequential test's at a drift, and ``size`` is s(p).

    >>> size = lambda p: ((1.96 + p * 0.8) / 3) ** 2
    >>> round(at_own_power(lambda d: ndtr(d - 1.96), size, 1.96), 6)  # one look: z + 1.3
    3.26
    """

    def drift_at(probit: float) -> float:
        drift = min((z + probit) / math.sqrt(size(probit)), 1e3)
        # To twelve digits, so that a drift that does not depend on p is one value to a cache.
        return float(f"{drift:.12g}")

    def surplus(probit: float) -> float:
        return min(max(ndtri(power(drift_at(probit))), _LOWEST), _HIGHEST) - probit

    return drift_at(root(surplus, _LOWEST, _HIGHEST))


def without_benefit(power: float, z: float) -> float:
    """The drift by step 1 alone, for an effect at or beyond the null, where s(p) does not exist."""
    return z + max(float(ndtri(power)), -40)


def inflation(drift: float, power: float, z: float) -> float:
    """The size over that of a single analysis with the same power; NaN outside the range of p."""
    probit = ndtri(power)
    if not _LOWEST <= probit <= _HIGHEST:
        return math.nan
    return (drift / (z + probit)) ** 2


def reference_probit(target: float) -> float:
    """The p at which the drift is taken for a target power: its probit, but at least 0."""
    return max(float(ndtri(target)), _LOWEST)


def reference_power(target: float) -> float:
    """The power of the single analysis whose size ``inflation_needed`` multiplies."""
    return float(ndtr(reference_probit(target)))


def inflation_needed(power: Callable[[float, float], float], target: float, z: float) -> float:
    """The inflation at which the sequential test reaches the target; NaN if none does.

    ``power`` takes a drift and the inflation that goes with it.
    """
    single, goal = z + reference_probit(target), ndtri(target)

    def surplus(drift: float) -> float:
        return min(max(ndtri(power(drift, (drift / single) ** 2)), -9), 9) - goal

    least = (z + goal) * 0.999
    for most in single * np.array([1.3, 3, 10, 30]):
        if surplus(most) >= 0:
            return (root(surplus, least, most) / single) ** 2
    return math.nan
