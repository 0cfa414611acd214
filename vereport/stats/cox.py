"""The partial-likelihood score (logrank) test of a hazard ratio."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from .accrual import FollowUp
from .arrays import Array, Numbers
from .simulation import Simulator

_INTERVALS = 32
_DRAWN_SINGLY = 150  # subjects in a trial
SECONDS_PER_TRIAL = 1e-5


def vaccine_event_probability(p_c: Numbers, ratio: Numbers) -> Array:
    """The vaccine arm's event probability under proportional hazards and equal follow-up."""
    return -np.expm1(ratio * np.log1p(-p_c))


def schoenfeld(*, events: Numbers, allocation: Numbers, effect: Numbers, z: Numbers) -> Array:
    """Schoenfeld's (1983) power. ``effect`` is the log of the null ratio over the true one.

    >>> round(float(schoenfeld(events=1264.8, allocation=1, effect=np.log(1.2), z=1.959964)), 5)
    0.90009
    """
    return ndtr(effect * np.sqrt(allocation * events) / (1 + allocation) - z)


def freedman(
    *,
    events: Numbers,
    allocation: Numbers,
    ratio0: Numbers,
    ratio1: Numbers,
    z: Numbers,
    direction: Numbers,
) -> Array:
    """Freedman's (1982) power, extended to any null."""
    shift = np.sqrt(allocation * events / ratio0) * (ratio0 - ratio1) / (1 + allocation * ratio1)
    return ndtr(direction * shift - z)


def lachin_foulkes(
    *, true: Sequence[Numbers], null: Sequence[Numbers], effect: Numbers, z: Numbers
) -> Array:
    """Lachin and Foulkes's (1986) power, from the arms' expected events under each hypothesis."""
    s1, s0 = (np.sqrt(1 / vaccine + 1 / control) for vaccine, control in (true, null))
    return ndtr((effect - z * s0) / s1)


def fixed_follow_up(p_v: float, p_c: float, ratio1: float) -> FollowUp:
    """Follow-up that gives each arm its event probability, at a control hazard of 1.

    Once one arm has left, the other's events add nothing to the test, so the shorter time counts.
    """
    with np.errstate(divide="ignore"):
        return FollowUp(accrual=0, minimum=min(-np.log1p(-p_v) / ratio1, -np.log1p(-p_c)))


def simulator(
    *,
    n_v: int,
    n_c: int,
    hazard: float,
    follow_up: FollowUp,
    ratio0: float,
    ratios: Sequence[float],
) -> Simulator:
    """Trials with exponential event times, at a cost that does not grow with their size.

    Follow-up is cut into intervals that each hold a small part of the events, and each arm's
    events and censorings in an interval are drawn from their exact distribution. The numbers at
    risk at an event are their mean over the order of the exits within its interval. In a
    small trial that order matters, so there every subject is drawn.
    """
    if n_v + n_c <= _DRAWN_SINGLY:
        return _by_subject(n_v, n_c, hazard, follow_up, ratio0, ratios)
    times = _interval_ends(follow_up, [hazard, *(hazard * ratio for ratio in ratios)])

    def draw(generator: np.random.Generator, trials: int) -> Array:
        e_c, y_c = _history(generator, trials, n_c, hazard, follow_up, times)
        statistics = []
        for ratio in ratios:
            e_v, y_v = _history(generator, trials, n_v, hazard * ratio, follow_up, times)
            # The subject who has the event is at risk at it: half an exit more for that arm.
            s_v = ratio0 * (y_v + 0.5) / (ratio0 * (y_v + 0.5) + y_c)
            s_c = ratio0 * y_v / (ratio0 * y_v + y_c + 0.5)
            score = (e_v * (1 - s_v) - e_c * s_c).sum(axis=0)
            variance = (e_v * s_v * (1 - s_v) + e_c * s_c * (1 - s_c)).sum(axis=0)
            statistics.append(score / np.sqrt(variance))
        return np.array(statistics)

    return Simulator(draw, 3 * _INTERVALS)


def _by_subject(
    n_v: int, n_c: int, hazard: float, follow_up: FollowUp, ratio0: float, ratios: Sequence[float]
) -> Simulator:
    """The simulator of a small trial, which draws every subject's times."""
    size = n_v + n_c
    in_vaccine, remaining = np.arange(size) < n_v, np.arange(size, 0, -1)

    def draw(generator: np.random.Generator, trials: int) -> Array:
        shape = (trials, size)
        leaves = follow_up.minimum + follow_up.accrual * generator.random(shape)
        leaves = np.minimum(leaves, follow_up.cap)
        if follow_up.loss:
            leaves = np.minimum(leaves, generator.standard_exponential(shape) / follow_up.loss)
        unit_onset, statistics = generator.standard_exponential(shape), []
        for ratio in ratios:
            onset = unit_onset / np.where(in_vaccine, hazard * ratio, hazard)
            order = np.argsort(np.minimum(onset, leaves), axis=1)
            event, vaccine = np.take_along_axis(onset < leaves, order, axis=1), in_vaccine[order]
            y_v = n_v - vaccine.cumsum(axis=1) + vaccine
            share = event * (ratio0 * y_v / (ratio0 * y_v + (remaining - y_v)))
            score = ((event & vaccine) - share).sum(axis=1)
            statistics.append(score / np.sqrt((share * (1 - share)).sum(axis=1)))
        return np.array(statistics)

    return Simulator(draw, 4 * size)


def _interval_ends(follow_up: FollowUp, hazards: Sequence[float]) -> Array:
    """Cuts as dense as the cube root of the events' density.

    An interval's error grows with its events and the square of its length. Equal shares of the
    events would leave a long last one, and understate power when nearly everyone has the event.
    """
    fine = follow_up.longest * np.concatenate([[0], np.geomspace(1e-12, 1, 4000)])
    events = np.maximum(np.diff([follow_up.event_by_time(hazard, fine) for hazard in hazards]), 0)
    weights = np.cbrt(events * np.diff(fine) ** 2).cumsum(axis=1)
    progress = np.append(0, np.mean(weights / weights[:, -1:], axis=0))
    return np.interp(np.linspace(0, 1, _INTERVALS + 1), progress, fine)


def _history(
    generator: np.random.Generator,
    trials: int,
    size: int,
    hazard: float,
    follow_up: FollowUp,
    times: Array,
) -> tuple[Array, Array]:
    """An arm's events, and its mean number at risk, by interval and trial."""
    events = np.maximum(np.diff(follow_up.event_by_time(hazard, times)), 0)
    at_risk = follow_up.at_risk(hazard, times)
    censored = -np.diff(at_risk) - events
    censored[censored < 1e-12] = 0  # rounding error where nobody is censored
    chances = np.append(np.column_stack([events, censored]), 0)
    drawn = generator.multinomial(size, chances / max(chances.sum(), 1), trials).T
    exits = drawn[0:-1:2] + drawn[1::2]
    return drawn[0:-1:2], size - exits.cumsum(axis=0) + exits / 2
