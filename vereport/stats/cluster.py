"""The score test of a risk ratio in a cluster-randomised trial (Donner and Klar 2000)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import proportions
from .arrays import Array, Numbers
from .simulation import Simulator

SECONDS_PER_CLUSTER = 1.5e-7


def design_effect(clusters: Numbers, size: Numbers, cv: Numbers, icc: Numbers) -> Numbers:
    """One arm's variance inflation. ``clusters`` is that arm's number, not the trial's.

    >>> round(design_effect(100, 10.44, 0.5, 0.1), 5)
    2.20239
    """
    return 1 + ((cv**2 * (clusters - 1) / clusters + 1) * size - 1) * icc


def effective_size(clusters: Numbers, size: Numbers, cv: Numbers, icc: Numbers) -> Numbers:
    """The number of independent subjects that would carry the same information."""
    return clusters * size / design_effect(clusters, size, cv, icc)


@dataclass(frozen=True)
class _Arm:
    """Sums over an arm's clusters, by trial."""

    subjects: Array
    cases: Array
    weighted_size: Array  # sum of m^2 over sum of m
    squares: Array  # sum of x^2 / m


def simulator(
    *,
    vaccine: tuple[int, float],
    control: tuple[int, float],
    cv: float,
    icc: float,
    p_c: float,
    ratio0: float,
    ratios: Sequence[float],
) -> Simulator:
    """Trials with gamma cluster sizes and beta-binomial cases. An arm is (clusters, mean size)."""
    clusters = vaccine[0] + control[0]

    def draw(generator: np.random.Generator, trials: int) -> Array:
        arm_c = _draw_arm(generator, _draw_sizes(generator, trials, *control, cv), p_c, icc)
        sizes = _draw_sizes(generator, trials, *vaccine, cv)
        arms_v = [_draw_arm(generator, sizes, ratio * p_c, icc) for ratio in ratios]
        return np.array([_statistic(arm_v, arm_c, clusters, ratio0) for arm_v in arms_v])

    return Simulator(draw, clusters)


def _draw_sizes(
    generator: np.random.Generator, trials: int, clusters: int, mean: float, cv: float
) -> Array:
    """Whole sizes of at least 1, rounded up or down at random so as to keep their mean."""
    shape = (trials, clusters)
    sizes = generator.gamma(cv**-2, mean * cv**2, shape) if cv > 1e-9 else mean
    return np.maximum(np.floor(sizes + generator.random(shape)), 1)


def _draw_arm(generator: np.random.Generator, sizes: Array, risk: float, icc: float) -> _Arm:
    risks: Numbers = risk
    if icc > 1e-12:
        risks = generator.beta(risk * (1 / icc - 1), (1 - risk) * (1 / icc - 1), sizes.shape)
    cases = generator.binomial(sizes.astype(np.int64), risks)
    subjects = sizes.sum(axis=1)
    return _Arm(
        subjects,
        cases.sum(axis=1),
        (sizes**2).sum(axis=1) / subjects,
        (cases / sizes * cases).sum(axis=1),
    )


def _statistic(vaccine: _Arm, control: _Arm, clusters: int, ratio0: float) -> Array:
    """The score on counts divided by the design effect, with the ICC by analysis of variance."""
    arms = (vaccine, control)
    subjects = vaccine.subjects + control.subjects
    between = sum(arm.squares - arm.cases / arm.subjects * arm.cases for arm in arms) / (
        clusters - 2
    )
    within = sum(arm.cases - arm.squares for arm in arms) / (subjects - clusters)
    typical_size = (subjects - vaccine.weighted_size - control.weighted_size) / (clusters - 2)
    icc = np.clip(np.nan_to_num((between - within) / (between + (typical_size - 1) * within)), 0, 1)
    de_v, de_c = (1 + (arm.weighted_size - 1) * icc for arm in arms)
    return proportions.score(
        vaccine.cases / de_v,
        vaccine.subjects / de_v,
        control.cases / de_c,
        control.subjects / de_c,
        ratio0,
    )
