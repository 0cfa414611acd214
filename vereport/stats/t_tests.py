"""Power of t tests on log titres: one group, two groups, and the equivalence of several lots.

Each is an average over u, the estimated standard deviation as a share of the true one, where
df u^2 is chi-square. Ratios are on the natural-log scale.
"""

from collections.abc import Callable
from functools import wraps

import numpy as np
from scipy.special import gammainc, ndtr, stdtrit

from .arrays import Array, Numbers

_FAR = 8.5  # standard deviations, beyond which lies under 1e-16
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_LOWEST_LOT = np.linspace(-8, 8, 65)
_DENSITY = np.exp(-(_LOWEST_LOT**2) / 2) / np.exp(-(_LOWEST_LOT**2) / 2).sum()
_BATCH = 64
# The rough cost of one scenario.
SECONDS_FOR_POWER, SECONDS_FOR_EQUIVALENCE = 6e-6, 3e-4


def critical(df: Numbers, level: Numbers) -> Array:
    """The upper point of Student's t."""
    return -stdtrit(df, level)


def rough_power(shift: Numbers, df: Numbers, z: Numbers) -> Array:
    """A normal approximation to a t test's power at a noncentrality, to start a search."""
    return ndtr(shift / np.sqrt(1 + z**2 / (2 * df)) - z)


def _below(u: Array, df: Array) -> Array:
    """The chance that the estimated standard deviation is below u times the true one."""
    return gammainc(df / 2, df * u**2 / 2)


def _average(chance: Callable[[Array], Array], df: Array, low: Array, high: Array) -> Array:
    """E chance(u), for a chance that is constant below ``low`` and 0 above ``high``."""
    reach = _FAR / np.sqrt(2 * df)
    low = np.clip(low, np.maximum(1 - reach, 0), 1 + reach)
    high = np.clip(high, low, 1 + reach)
    u = np.maximum(low + (high - low) * (_NODES + 1) / 2, 1e-300)
    density = (df - 1) * np.log(u) - df * (u - 1) * (u + 1) / 2
    weights = _WEIGHTS * np.exp(density - density.max(axis=1, keepdims=True))
    inside = (chance(u) * weights).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
    first = _below(low, df)
    return np.clip(first * chance(low) + (_below(high, df) - first) * inside, 0, 1)[:, 0]


def _in_columns(function: Callable[..., Array]) -> Callable[..., Array]:
    """Give each argument as a column, a few scenarios at a time, which bounds memory."""

    @wraps(function)
    def batched(**given: Numbers) -> Array:
        columns = np.broadcast_arrays(*(np.atleast_1d(v)[:, None] * 1.0 for v in given.values()))
        parts = (slice(at, at + _BATCH) for at in range(0, len(columns[0]), _BATCH))
        return np.concatenate(
            [
                function(**{k: v[part] for k, v in zip(given, columns, strict=True)})
                for part in parts
            ]
        )

    return batched


@_in_columns
def power(*, n_v: Array, n_c: Array, sd: Array, effect: Array, least: Array, level: Array) -> Array:
    """The pooled test's power, where the estimate must also reach ``least``.

    ``effect`` and ``least`` are measured from the null. With a ``least`` of 0, this is the
    noncentral t.
    """
    error = sd * np.sqrt(1 / n_v + 1 / n_c)
    return _upper_tail(n_v + n_c - 2, effect / error, least / error, level)


@_in_columns
def one_sample(*, n: Array, sd: Array, effect: Array, level: Array) -> Array:
    """The power of the test of one mean, which truly lies ``effect`` above the null."""
    return _upper_tail(n - 1, effect * np.sqrt(n) / sd, np.zeros_like(n), level)


def _upper_tail(df: Array, shift: Array, floor: Array, level: Array) -> Array:
    """The chance that an estimate, in true standard errors, passes both its test and ``floor``."""
    t = critical(df, level)
    return _average(
        lambda u: ndtr(shift - np.maximum(t * u, floor)),
        df,
        np.maximum(floor, shift - _FAR) / t,
        (shift + _FAR) / t,
    )


@_in_columns
def two_one_sided(
    *, n_v: Array, n_c: Array, sd: Array, effect: Array, margin: Array, level: Array
) -> Array:
    """The chance that two groups' interval lies within the margin, on both sides of 0."""
    df, error = n_v + n_c - 2, sd * np.sqrt(1 / n_v + 1 / n_c)
    t, room, shift = critical(df, level), margin / error, np.abs(effect) / error
    return _average(
        lambda u: np.maximum(ndtr(room - t * u - shift) - ndtr(t * u - room - shift), 0),
        df,
        (room - shift - _FAR) / t,
        np.minimum(room, room - shift + _FAR) / t,
    )


@_in_columns
def equivalence(
    *, lots: Array, n: Array, sd: Array, gap: Array, margin: Array, level: Array
) -> Array:
    """The chance that every pair's interval lies within the margin, with a pooled variance.

    Half of the lots lie ``gap`` above the others, which is the worst arrangement. The trial
    succeeds if the range of the standardised means is below w: one lot is lowest, at x, and the
    rest lie between x and x + w.
    """
    df, scale = lots * (n - 1), np.sqrt(n) / sd
    shrink, room, apart = np.sqrt(2) * critical(df, level), scale * margin, scale * np.abs(gap)
    few, many, shift = (v[:, :, None] for v in (lots // 2, lots - lots // 2, apart))

    def chance(u: Array) -> Array:
        width = np.maximum(room - shrink * u, 0)[:, :, None]

        def within(x: Array) -> Array:
            return ndtr(x + width) - ndtr(x)

        own = within(_LOWEST_LOT)
        if not shift.any():
            return ((few + many) * own ** (few + many - 1)) @ _DENSITY
        lower = few * own ** (few - 1) * within(_LOWEST_LOT - shift) ** many
        return (lower + many * own ** (many - 1) * within(_LOWEST_LOT + shift) ** few) @ _DENSITY

    spread = np.sqrt(2) * _FAR
    low, high = room - apart - spread, room - np.maximum(apart - spread, 0)
    return _average(chance, df, low / shrink, high / shrink)
