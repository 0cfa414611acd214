"""The score test of a risk ratio in a cluster-randomised trial (Donner and Klar 2000)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc

from . import proportions
from .arrays import Array, Numbers
from .simulation import Simulator

_NIL = 1e-6  # a CV or an ICC below this is taken as 0
_QUANTILES = 2**20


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
class _ArmSums:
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
    draw_c, width_c = _sampler(*control, cv, p_c, icc)
    samplers_v = [_sampler(*vaccine, cv, ratio * p_c, icc) for ratio in ratios]

    def draw(generator: np.random.Generator, trials: int) -> Array:
        arm_c = draw_c(generator, trials)
        arms_v = [draw_v(generator, trials) for draw_v, _ in samplers_v]
        return np.array([_statistic(arm_v, arm_c, clusters, ratio0) for arm_v in arms_v])

    return Simulator(draw, width_c + max(width for _, width in samplers_v))


def seconds_per_trial(clusters: Numbers, mean: Numbers, cv: Numbers, risk: Numbers) -> Numbers:
    """A rough cost of one arm in a simulated trial."""
    return clusters * np.where(_tabulated(clusters, mean, cv, risk), 2e-8, 1.5e-7)


def _largest(mean: Numbers, cv: Numbers) -> Array:
    """A size that a cluster exceeds with a probability under 1e-8."""
    return np.ceil(mean * (1 + 6 * cv + 14 * cv**2)) + 1


def _tabulated(clusters: Numbers, mean: Numbers, cv: Numbers, risk: Numbers) -> Array:
    """Whether a table is worth making, is small enough, and can resolve the chance of a case."""
    return (clusters >= 50) & (_largest(mean, cv) <= 1200) & (mean * risk >= 0.02)


def _sampler(
    clusters: int, mean: float, cv: float, risk: float, icc: float
) -> tuple[Callable[[np.random.Generator, int], _ArmSums], int]:
    """The quickest of three ways to draw an arm, and how many numbers it holds for a trial.

    Sizes are whole and at least 1, rounded up or down at random so as to keep their mean.
    """

    def directly(generator: np.random.Generator, trials: int) -> _ArmSums:
        shape = (trials, clusters)
        real = generator.gamma(cv**-2, mean * cv**2, shape) if cv > _NIL else mean
        sizes = np.maximum(np.floor(real + generator.random(shape)), 1)
        risks: Numbers = risk
        if icc > _NIL:
            risks = generator.beta(risk * (1 / icc - 1), (1 - risk) * (1 / icc - 1), shape)
        return _summed(sizes, generator.binomial(sizes.astype(np.int64), risks) * 1.0)

    if not _tabulated(clusters, mean, cv, risk):
        return directly, clusters
    table = _quantiles(mean, cv, risk, icc)

    def by_table(generator: np.random.Generator, trials: int) -> _ArmSums:
        drawn = table.take(generator.integers(len(table), size=(trials, clusters)))
        return _summed(*_unpacked(drawn))

    # Where there are far more clusters than kinds of cluster, draw how many there are of each kind.
    kinds, counts = np.unique(table, return_counts=True)
    commonest = np.argsort(-counts, kind="stable")
    m, x = _unpacked(kinds[commonest])
    chances, terms = counts[commonest] / len(table), np.array([m, x, m**2, x**2 / m])

    def by_kind(generator: np.random.Generator, trials: int) -> _ArmSums:
        tally = generator.multinomial(clusters, chances, trials) * 1.0
        subjects, cases, squared_sizes, squares = np.einsum("jk,ik->ji", terms, tally)
        return _ArmSums(subjects, cases, squared_sizes / subjects, squares)

    return (by_kind, len(kinds)) if clusters > 2 * len(kinds) else (by_table, clusters)


def _unpacked(pairs: Array) -> tuple[Array, Array]:
    """The clusters' sizes and cases, from the integers that ``_quantiles`` packs them into."""
    return (pairs & 0xFFFF) * 1.0, (pairs >> 16) * 1.0


def _quantiles(mean: float, cv: float, risk: float, icc: float) -> Array:
    """Evenly spaced quantiles of a cluster's (cases, size), each pair packed into one integer.

    Drawing from them is drawing from the joint distribution to within 1e-6, several times faster.
    """
    edges = np.arange(float(_largest(mean, cv)) + 2)
    integral = np.maximum(edges - mean, 0)  # of the size's distribution function
    if cv > _NIL:
        shape, scaled = cv**-2, edges / (mean * cv**2)
        integral = edges * gammainc(shape, scaled) - mean * gammainc(shape + 1, scaled)
    size_chances = np.diff(np.diff(integral)[1:], prepend=0)

    # The beta-binomial, from its rising factorials, in a form that also holds with no correlation.
    steps = edges[:-2] * icc / (1 - icc)
    up_case, up_free, up_any = (
        np.append(0, np.log((start + steps) / edges[1:-1]).cumsum())
        for start in (risk, 1 - risk, 1)
    )
    cases, sizes = np.triu_indices(len(up_any))
    cases, sizes = cases[1:], sizes[1:]
    chances = np.exp(up_case[cases] + up_free[sizes - cases] - up_any[sizes])
    cumulative = (chances * np.maximum(size_chances, 0)[sizes - 1]).cumsum()
    ends = np.round(cumulative / cumulative[-1] * _QUANTILES).astype(int)
    return np.repeat((cases << 16 | sizes).astype(np.int32), np.diff(ends, prepend=0))


def _summed(sizes: Array, cases: Array) -> _ArmSums:
    """An arm's sums, from its clusters' sizes and cases, a row a trial."""
    subjects = sizes.sum(axis=1)
    return _ArmSums(
        subjects,
        cases.sum(axis=1),
        np.einsum("ij,ij->i", sizes, sizes) / subjects,
        np.einsum("ij,ij->i", cases / sizes, cases),
    )


def _statistic(vaccine: _ArmSums, control: _ArmSums, clusters: int, ratio0: float) -> Array:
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
