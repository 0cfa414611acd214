"""The t test on the rates of equally many clusters in each arm (Hayes and Bennett 1999)."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import Array, Numbers
from .simulation import Simulator
from .t_tests import critical

SECONDS_PER_CLUSTER = 1.5e-7


def power(
    *,
    clusters: Numbers,
    person_time: Numbers,
    cv: Numbers,
    rate: Numbers,
    matched: bool,
    ratio0: Numbers,
    ratio1: Numbers,
    z: Numbers,
    direction: Numbers,
) -> Array:
    """Hayes and Bennett's power, extended to any null.

    It spares one cluster in each arm, or two pairs, for the t test.
    """

    def variance(mean: Numbers) -> Numbers:
        return mean / person_time + (cv * mean) ** 2

    spared = 2 if matched else 1
    counted = np.maximum(clusters - spared, 0)
    precision = np.sqrt(counted / (variance(ratio1 * rate) + ratio0**2 * variance(rate)))
    return ndtr(direction * (ratio0 - ratio1) * rate * precision - z)


def simulator(
    *,
    clusters: int,
    mean: float,
    cv: float,
    matched: bool,
    ratio0: float,
    ratios: Sequence[float],
    level: float,
) -> Simulator:
    """Gamma rates and Poisson counts, whose ``mean`` is that of a control cluster.

    The rates are not transformed. The statistic is scaled to be compared with the normal point.
    """
    df = clusters - 1 if matched else 2 * (clusters - 1)
    scale = -ndtri(level) / critical(df, level)

    def counts(generator: np.random.Generator, trials: int, expected: float) -> Array:
        shape = (trials, clusters)
        rates = generator.gamma(cv**-2, cv**2, shape) if cv > 1e-6 else np.ones(shape)
        return generator.poisson(expected * rates)

    def draw(generator: np.random.Generator, trials: int) -> Array:
        control, statistics = ratio0 * counts(generator, trials, mean), []
        for ratio in ratios:
            vaccine = counts(generator, trials, ratio * mean)
            arms = [vaccine - control] if matched else [vaccine, control]
            variance = sum(arm.var(axis=1, ddof=1) for arm in arms) / clusters
            difference = (vaccine - control).mean(axis=1)
            defined = variance > 1e-20 * difference**2
            statistics.append(np.where(defined, scale * difference / np.sqrt(variance), np.nan))
        return np.array(statistics)

    return Simulator(draw, 3 * clusters)
