"""The partial-likelihood score (logrank) test of a hazard ratio."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from .accrual import FollowUp
from .arrays import Array, Numbers
from .simulation import Simulator

_INTERVALS = 32
SECONDS_PER_TRIAL = 1e-5


def vaccine_event_probability(p_c: Numbers, ratio: Numbers) -> Array:
    """The vaccine arm's event probability under proportional hazards and equal follow-up."""
    return -np.expm1(ratio * np.log1p(-p_c))


def power(
    *,
    n_v: Numbers,
    n_c: Numbers,
    p_v: Numbers,
    p_c: Numbers,
    ratio0: Numbers,
    ratio1: Numbers,
    z: Numbers,
    direction: Numbers,
) -> Array:
    """Schoenfeld's (1983) approximation.

    >>> trial = dict(n_v=1581, n_c=1581, p_v=0.3, p_c=0.5, ratio0=1.2, ratio1=1, z=1.959964)
    >>> round(float(power(**trial, direction=1)), 5)
    0.90009
    """
    information = n_v * n_c / (n_v + n_c) ** 2 * (n_v * p_v + n_c * p_c)
    return ndtr(direction * np.log(ratio0 / ratio1) * np.sqrt(information) - z)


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
    risk at an event are their mean over the order of the exits within its interval.
    """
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


def _interval_ends(follow_up: FollowUp, hazards: Sequence[float]) -> Array:
    fine = follow_up.longest * np.concatenate([[0], np.geomspace(1e-12, 1, 4000)])
    events = [follow_up.event_by_time(hazard, fine) for hazard in hazards]
    progress = np.mean([arm / arm[-1] for arm in events], axis=0)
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
