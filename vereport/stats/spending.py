"""Functions that share an error rate among the looks of a trial."""

import numpy as np
from scipy.special import exprel, ndtr, ndtri

from .arrays import Array


def cumulative(function: str, fractions: Array, level: float, shape: float = 0) -> Array:
    """How much of the level may be spent by each fraction of the information.

    >>> cumulative("kim_demets", np.array([0.5, 1]), 0.1, 2).tolist()
    [0.025, 0.1]
    """
    if function == "obrien_fleming":
        return 2 * ndtr(ndtri(level / 2) / np.sqrt(fractions))
    if function == "pocock":
        return level * np.log1p((np.e - 1) * fractions)
    if function == "kim_demets":
        return level * fractions**shape
    if function == "hwang_shih_decani":  # in a form that also holds at a shape of 0
        return level * fractions * exprel(-shape * fractions) / exprel(-shape)
    return level * (fractions >= 1)
