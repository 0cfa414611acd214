"""The Z test of a ratio of mean burden-of-illness scores (Callegaro et al. 2020)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from .arrays import Array, Numbers
from .simulation import Simulator

_DRAWN_SINGLY = 200
SECONDS_PER_TRIAL = 6e-6


@dataclass(frozen=True, kw_only=True)
class ScoreArm:
    """``size`` subjects at ``risk`` of disease, whose cases score ``mean`` with ``sd``."""

    size: Numbers
    risk: Numbers
    mean: Numbers
    sd: Numbers

    @property
    def log_variance(self) -> Numbers:
        """The variance of the log of the arm's mean score, by the delta method."""
        return ((self.sd / self.mean) ** 2 + 1 - self.risk) / (self.size * self.risk)


def burden_ratio(p_v: Numbers, mean_v: Numbers, p_c: Numbers, mean_c: Numbers) -> Numbers:
    """The ratio of the arms' mean scores, in which a subject with no disease scores 0."""
    return p_v * mean_v / (p_c * mean_c)


def power(
    vaccine: ScoreArm, control: ScoreArm, *, ratio0: Numbers, z: Numbers, direction: Numbers
) -> Array:
    """Asymptotic power.

    >>> vaccine = ScoreArm(size=858, risk=0.105, mean=3.7, sd=1.5)
    >>> control = ScoreArm(size=858, risk=0.15, mean=4.5, sd=1.5)
    >>> round(float(power(vaccine, control, ratio0=1, z=1.959964, direction=1)), 4)
    0.9785
    """
    ratio1 = burden_ratio(vaccine.risk, vaccine.mean, control.risk, control.mean)
    deviation = np.sqrt(vaccine.log_variance + control.log_variance)
    return ndtr(direction * np.log(ratio0 / ratio1) / deviation - z)


def simulator(
    vaccine: ScoreArm, control: ScoreArm, *, ratio0: float, ratios: Sequence[float]
) -> Simulator:
    """Trials with binomial cases and gamma scores. The vaccine arm's risk sets each true ratio."""

    def at(ratio: float) -> ScoreArm:
        risk = ratio * control.risk * control.mean / vaccine.mean
        if risk < 1:
            return replace(vaccine, risk=risk)
        # No attack rate will do with the vaccine arm's scores, so the arm is like the control.
        if ratio * control.risk < 1:
            return replace(control, size=vaccine.size, risk=ratio * control.risk)
        return replace(control, size=vaccine.size, mean=ratio * control.mean, sd=ratio * control.sd)

    def draw(generator: np.random.Generator, trials: int) -> Array:
        mean_c, variance_c = _draw_arm(generator, trials, control)
        arms = [_draw_arm(generator, trials, at(ratio)) for ratio in ratios]
        return np.array(
            [
                np.log(mean_v / (ratio0 * mean_c)) / np.sqrt(variance_v + variance_c)
                for mean_v, variance_v in arms
            ]
        )

    return Simulator(draw, _DRAWN_SINGLY)


def _draw_arm(generator: np.random.Generator, trials: int, arm: ScoreArm) -> tuple[Array, Array]:
    """The mean score, and the sample estimate of its log's variance. NaN with no case."""
    size = int(arm.size)
    cases = generator.binomial(size, arm.risk, trials)
    if arm.sd <= 1e-9 * arm.mean:
        total, concentration = cases * arm.mean, 1 / cases
    else:
        shape = float(arm.mean / arm.sd) ** 2
        total, concentration = _draw_scores(generator, cases, shape)
        total = total * arm.mean / shape
    return total / size, (size * concentration - 1) / (size - 1)


def _draw_scores(generator: np.random.Generator, cases: Array, shape: float) -> tuple[Array, Array]:
    """Each trial's sum of gamma scores, and their sum of squares over the squared sum.

    With many cases the sum is drawn at once, which is exact. The second quantity is independent
    of it and varies little, and is drawn from a gamma with its exact mean and variance.
    """
    many = cases > _DRAWN_SINGLY
    trial = np.repeat(np.arange(len(cases)), np.where(many, 0, cases))
    scores = generator.standard_gamma(shape, len(trial))
    total = np.bincount(trial, scores, len(cases)).astype(float)
    concentration = np.bincount(trial, scores**2, len(cases)) / total**2

    x = cases[many].astype(float)
    total[many] = generator.standard_gamma(x * shape)
    excess = (x - 1) / (x * (x * shape + 1))
    variance = 2 * shape * (shape + 1) * (x - 1) / (x * shape + 1) ** 2
    variance /= (x * shape + 2) * (x * shape + 3)
    concentration[many] = 1 / x + generator.gamma(excess**2 / variance, variance / excess)
    return total, concentration
