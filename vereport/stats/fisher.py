"""Fisher's exact test of two proportions, one tail at a time."""

import numpy as np
from scipy.special import gammaln

from .arrays import Array, Numbers

# A tail that equals its level, such as 1/20, must not fail on the last bits.
_WITHIN_LEVEL = 1 + 1e-9
SLOWER = 12  # than a formula's statistic, table for table


def _log_choose(n: Array, k: Array) -> Array:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)


def _tail_within(x: Array, n: Array, y: Array, m: Array, level: float) -> Array:
    """Whether the chance of x or fewer among n, given the total with y among m, is within a level.

    The terms fall ever faster, so the sum stops as soon as a geometric bound decides it.
    """
    term = np.exp(_log_choose(n, x) + _log_choose(m, y) - _log_choose(n + m, x + y))
    total, within, index = term, np.zeros(len(x), bool), np.arange(len(x))
    while len(index):
        ratio = x * (m - y) / ((n - x + 1) * (y + 1))
        within[index] = surely = (ratio < 1) & (total + term * ratio / (1 - ratio) <= level)
        undecided = ~surely & (total <= level)
        term = (term * ratio)[undecided]
        x, n, y, m, total, index = (each[undecided] for each in (x, n, y, m, total, index))
        x, y, total = x - 1, y + 1, total + term
    return within


def statistic(x_v: Numbers, n_v: Numbers, x_c: Numbers, n_c: Numbers, *, level: float) -> Array:
    """Far below 0 where the vaccine count is significantly low, far above where high, else 0.

    >>> statistic(np.array([0, 1, 3]), 3, np.array([3, 3, 0]), 3, level=0.05).tolist()
    [-100.0, 0.0, 100.0]
    """
    tables = np.array(np.broadcast_arrays(x_v, n_v, x_c, n_c), dtype=float)
    low = tables[0] * tables[3] < tables[2] * tables[1]
    arranged = np.where(low, tables, tables[[2, 3, 0, 1]]).reshape(4, -1)
    x, n, y, m = arranged
    with np.errstate(all="ignore"):
        rejects = _tail_within(x, n, y, m, level * _WITHIN_LEVEL).reshape(low.shape)
    return np.where(rejects, np.where(low, -100.0, 100.0), 0.0)
