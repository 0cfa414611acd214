"""Tests of a ratio of two Poisson rates: W1 to W5 of Gu et al. (2008). ``t`` is person-time."""

import numpy as np
from scipy.special import ndtr

from .arrays import Array, Numbers


def statistic(
    x_v: Numbers, t_v: Numbers, x_c: Numbers, t_c: Numbers, *, test: str, ratio0: Numbers
) -> Array:
    """The named statistic. W3 and W4 replace a zero count by 0.5.

    >>> round(float(ndtr(-statistic(41, 28010, 15, 19017, test="W5", ratio0=1.5))), 3)
    0.25
    """
    rho = ratio0 * t_v / t_c
    if test == "W1":
        return (x_v - rho * x_c) / np.sqrt(x_v + rho**2 * x_c)
    if test == "W2":
        return (x_v - rho * x_c) / np.sqrt(rho * (x_v + x_c))
    if test == "W5":
        return 2 * (np.sqrt(x_v + 3 / 8) - np.sqrt(rho * (x_c + 3 / 8))) / np.sqrt(1 + rho)
    x_v, x_c = np.maximum(x_v, 0.5), np.maximum(x_c, 0.5)
    return np.log(x_v / (rho * x_c)) / _log_deviation(test, x_v, x_c, rho)


def power(
    test: str,
    *,
    t_v: Numbers,
    t_c: Numbers,
    rate_c: Numbers,
    ratio0: Numbers,
    ratio1: Numbers,
    z: Numbers,
    direction: Numbers,
) -> Array:
    """Asymptotic power of the named test.

    >>> trial = dict(t_v=10240, t_c=10240, rate_c=0.01, ratio0=1.5, ratio1=1, z=1.959964)
    >>> round(float(power("W5", **trial, direction=1)), 5)
    0.80002
    """
    m_v, m_c, rho = ratio1 * rate_c * t_v, rate_c * t_c, ratio0 * t_v / t_c
    if test in ("W1", "W2"):
        deviation = np.sqrt(m_v + rho**2 * m_c)
        null_deviation = deviation if test == "W1" else np.sqrt(rho * (m_v + m_c))
        return ndtr((direction * (rho * m_c - m_v) - z * null_deviation) / deviation)
    if test in ("W3", "W4"):
        return ndtr(direction * np.log(ratio0 / ratio1) / _log_deviation(test, m_v, m_c, rho) - z)

    # Gu's formula holds for an alternative above the null, so for efficacy the arms change places.
    exchanged = np.asarray(direction) > 0
    q0, q1 = np.where(exchanged, 1 / ratio0, ratio0), np.where(exchanged, 1 / ratio1, ratio1)
    m, d = np.where(exchanged, m_v, m_c), np.where(exchanged, t_v / t_c, t_c / t_v)
    effect = 2 * (1 - np.sqrt(q0 / q1)) * np.sqrt(m + 3 / 8)
    return ndtr((effect - z * np.sqrt((q0 + d) / q1)) / np.sqrt((q1 + d) / q1))


def _log_deviation(test: str, x_v: Numbers, x_c: Numbers, rho: Numbers) -> Array:
    return np.sqrt(1 / x_v + 1 / x_c if test == "W3" else (2 + rho + 1 / rho) / (x_v + x_c))
