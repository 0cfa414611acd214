"""The Wald test of a ratio of rates of recurrent episodes, in a negative binomial model.

A participant's count has the mean mu, which is rate times time at risk, and the variance
mu + k mu^2. Time at risk is the planned exposure, unless an exponential loss comes first.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from .arrays import Array, Numbers
from .simulation import Simulator

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_LOST = 4  # times of loss in a simulated trial
_DISPERSIONS, _HALVINGS = np.log([1e-6, 1000]), 15


@dataclass(frozen=True, kw_only=True)
class EpisodeArm:
    """``size`` participants, each at risk for ``exposure`` unless lost at the rate ``loss``."""

    size: Numbers
    exposure: Numbers
    loss: Numbers
    dispersion: Numbers

    def weight(self, rate: Numbers) -> Array:
        """E[t / (1 + k rate t)], the information on the rate that one participant gives."""
        crowding, exposure = self.dispersion * rate, self.exposure
        found = np.exp(-self.loss * exposure) * exposure / (1 + crowding * exposure)
        if not np.any(self.loss):
            return found
        span = np.minimum(exposure, 40 / np.maximum(self.loss, 1e-300))
        time = np.multiply.outer(span, (_NODES + 1) / 2)
        density = np.exp(-np.expand_dims(self.loss, -1) * time) * time * _WEIGHTS
        lost = (density / (1 + np.expand_dims(crowding, -1) * time)).sum(axis=-1)
        return found + lost * self.loss * span / 2

    def variance(self, rate: Numbers) -> Array:
        """The variance of the arm's estimated log rate."""
        return 1 / (self.size * rate * self.weight(rate))


def null_rate(
    vaccine: EpisodeArm, control: EpisodeArm, rate: Numbers, ratio0: Numbers, ratio1: Numbers
) -> Array:
    """The control rate that the model would estimate under the null (Zhu and Lakkis 2014)."""
    found = np.asarray(rate * np.sqrt(ratio1 / ratio0))
    for _ in range(200):
        w_v, w_c = (
            vaccine.size * vaccine.weight(ratio0 * found),
            control.size * control.weight(found),
        )
        before, found = found, rate * (ratio1 * w_v + w_c) / (ratio0 * w_v + w_c)
        if not np.any(np.abs(found / before - 1) > 1e-11):
            break
    return found


def deviations(
    vaccine: EpisodeArm,
    control: EpisodeArm,
    rate: Numbers,
    ratio0: Numbers,
    ratio1: Numbers,
    restricted: Array | bool,
) -> tuple[Array, Array]:
    """The standard errors of the log ratio, under the null and at the true rates."""
    true = np.sqrt(vaccine.variance(ratio1 * rate) + control.variance(rate))
    if not np.any(restricted):
        return true, true
    null = null_rate(vaccine, control, rate, ratio0, ratio1)
    under_null = np.sqrt(vaccine.variance(ratio0 * null) + control.variance(null))
    return np.where(restricted, under_null, true), true


def power(deviations: Sequence[Array], *, effect: Numbers, z: Numbers) -> Array:
    """The Wald test's power. ``effect`` is the log of the null ratio over the true one."""
    return ndtr((effect - z * deviations[0]) / deviations[1])


def most_episodes(mean: Numbers, dispersion: Numbers) -> Array:
    """A count that under one participant in 10^8 exceeds."""
    return np.ceil(
        mean + 6 * np.sqrt(mean) + 8 + 18 * mean * dispersion + 6 * mean * np.sqrt(dispersion)
    )


def seconds_per_trial(mean: Numbers, dispersion: Numbers, loss: Numbers) -> Array:
    return 1e-5 + most_episodes(mean, dispersion) * (3e-7 + 6e-7 * np.greater(loss, 0))


def _strata(arm: EpisodeArm) -> tuple[Array, Array]:
    """Exposures and their chances: the completers', and four that stand for those of the lost.

    The four are the Gaussian quadrature of the time to loss, so its first seven moments are right.
    They are the eigenvalues of the three-term recurrence of its orthogonal polynomials.
    """
    lost = -np.expm1(-arm.loss * arm.exposure)
    if not lost:
        return np.array([arm.exposure]), np.ones(1)
    span = min(arm.exposure, 40 / arm.loss)
    weights = _WEIGHTS * np.exp(-arm.loss * span * (_NODES + 1) / 2)
    basis, _ = np.linalg.qr(np.sqrt(weights)[:, None] * np.vander(_NODES, _LOST, increasing=True))
    nodes, vectors = np.linalg.eigh(basis.T @ (_NODES[:, None] * basis))
    times, chances = span * (nodes + 1) / 2, lost * vectors[0] ** 2
    return np.append(times, arm.exposure), np.append(chances, 1 - lost)


def _drawn(
    generator: np.random.Generator, trials: int, arm: EpisodeArm, rate: float, most: int
) -> list[Array]:
    """By trial: people and episodes at each exposure, and the people above each count."""
    (times, chances), k, counts = _strata(arm), arm.dispersion, np.arange(most + 1)
    mean = rate * times[:, None]
    steps = np.log(mean * (1 + k * counts) / ((counts + 1) * (1 + k * mean)))
    logs = np.cumsum(steps, axis=1) - steps
    table = np.exp(logs - logs.max(axis=1, keepdims=True))
    table *= chances[:, None] / table.sum(axis=1, keepdims=True)
    # By count and then exposure, so that the draw can stop when nobody is left.
    drawn = generator.multinomial(int(arm.size), table.T.ravel(), trials).reshape(
        trials, most + 1, -1
    )
    above = arm.size - drawn.sum(axis=2).cumsum(axis=1)
    return [drawn.sum(axis=1), np.einsum("tcs,c->ts", drawn, counts), above]


def _fitted(people: Array, episodes: Array, above: Array, times: Array) -> tuple[Array, Array]:
    """Each arm's rate and its log's variance. The axes are trial, arm and exposure."""
    above = above[:, : max(np.flatnonzero(above.any(axis=0)), default=0) + 1]
    counts = np.arange(above.shape[1])
    rates = episodes.sum(axis=2, keepdims=True) / (people * times).sum(axis=2, keepdims=True)
    for _ in range(2):
        # Find k by bisection on its log, at the rates so far; then the rates at that k.
        mean = rates * times
        low, high = np.multiply.outer(_DISPERSIONS, np.ones((len(above), 1, 1)))
        for _ in range(_HALVINGS):
            k = np.exp(middle := (low + high) / 2)
            strata = people / k**2 * np.log1p(k * mean) - (episodes + people / k) * mean / (
                1 + k * mean
            )
            slope = (above * (counts / (1 + k[:, 0] * counts))).sum(axis=1) + strata.sum(
                axis=(1, 2)
            )
            rises = slope[:, None, None] > 0
            low, high = np.where(rises, middle, low), np.where(rises, high, middle)
        k = np.exp((low + high) / 2)
        if times.shape[1] == 1:  # the crude rates are then the estimates, whatever k is
            break
        for _ in range(4):
            weights = 1 / (1 + k * rates * times)
            exposed = (weights * people * times).sum(axis=2, keepdims=True)
            rates = (weights * episodes).sum(axis=2, keepdims=True) / exposed
    mean = rates * times
    return rates[:, :, 0], 1 / (people * mean / (1 + k * mean)).sum(axis=2)


def simulator(
    vaccine: EpisodeArm, control: EpisodeArm, rate: float, ratio0: float, ratios: Sequence[float]
) -> Simulator:
    """Trials as tables of exposure by count, each with the model fitted by maximum likelihood."""
    longest = max(max(ratios) * float(vaccine.exposure), float(control.exposure))
    most = int(most_episodes(rate * longest, control.dispersion))
    times = np.array([_strata(arm)[0] for arm in (vaccine, control)])

    def draw(generator: np.random.Generator, trials: int) -> Array:
        other, statistics = _drawn(generator, trials, control, rate, most), []
        for ratio in ratios:
            own = _drawn(generator, trials, vaccine, ratio * rate, most)
            people, episodes = (np.stack([own[at], other[at]], axis=1) for at in (0, 1))
            rates, variances = _fitted(people, episodes, own[2] + other[2], times)
            statistics.append(
                np.log(rates[:, 0] / rates[:, 1] / ratio0) / np.sqrt(variances.sum(axis=1))
            )
        return np.array(statistics)

    return Simulator(draw, (most + 1) * times.shape[1] / 2)
