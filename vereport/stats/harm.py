"""A test for harm after every case (Gilbert and others 2011).

``theta`` is the chance that a case falls in the vaccine arm. A bound is the fewest vaccine cases
that signal, and is infinite where no count does.
"""

import numpy as np
from scipy.special import ndtri

from .arrays import Array
from .cases import WITHIN_LEVEL, exact_bound
from .counts import binomial_cdf
from .search import first_whole


def bounds(totals: Array, theta0: float, level: float) -> Array:
    """The bound at each total: the least count whose upper tail is within the level.

    >>> bounds(np.array([5, 10, 12]), 0.5, 0.01).tolist()
    [inf, 10.0, 11.0]
    """
    controls = exact_bound(totals, 1 - theta0, level)
    return np.where(controls < 0, np.inf, totals - controls)


def first_signal(totals: Array, limits: Array, theta: float) -> Array:
    """The chance that the first signal comes at each of some consecutive totals."""
    counts = np.arange(totals[0] + 1)
    running = np.zeros(int(totals[-1]) + 2)
    running[: len(counts)] = np.diff(binomial_cdf(counts, totals[0], theta), prepend=0)
    found = np.zeros(len(totals))
    for at, limit in enumerate(np.minimum(limits, len(running)).astype(int)):
        found[at] = running[limit:].sum()
        running[limit:] = 0
        running[1:] = running[1:] * (1 - theta) + running[:-1] * theta
        running[0] *= 1 - theta
    return found


def level_of_each(totals: Array, theta0: float, overall: float) -> float:
    """The largest attainable tail that keeps the overall level; NaN if none does."""
    # It lies between Bonferroni's level and the overall one, so these counts hold it.
    spread = np.sqrt(totals[-1] * theta0 * (1 - theta0))
    reach = int(spread * (ndtri(overall) - ndtri(overall / len(totals)))) + 10
    controls = exact_bound(totals, 1 - theta0, overall)[:, None] - np.arange(reach)
    tails = np.unique(binomial_cdf(controls, totals[:, None], 1 - theta0)[controls >= 0])

    def overspends(place: float) -> bool:
        if place > len(tails):
            return True
        limits = bounds(totals, theta0, tails[int(place) - 1])
        return bool(first_signal(totals, limits, theta0).sum() > overall * WITHIN_LEVEL)

    kept = int(first_whole(overspends, 1, len(tails) + 1)) - 1
    return float(tails[kept - 1]) if kept else np.nan
