"""Event probabilities under uniform entry, exponential events and exponential loss."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import exprel

from .arrays import Array, Numbers


@dataclass(frozen=True, kw_only=True)
class FollowUp:
    """Entry over ``accrual``, then ``minimum`` more time; nobody is followed beyond ``cap``."""

    accrual: Numbers
    minimum: Numbers
    cap: Numbers = np.inf
    loss: Numbers = 0.0

    def event_probability(self, hazard: Numbers) -> Array:
        """The chance that a subject's event is observed.

        >>> round(float(FollowUp(accrual=12, minimum=12).event_probability(0.05)), 6)
        0.587304
        """
        k = hazard + self.loss
        # Follow-up is uniform over `span` after `minimum` for late entrants, and capped otherwise.
        span = np.clip(self.cap - self.minimum, 0, self.accrual)
        late = span / np.where(np.asarray(self.accrual) > 0, self.accrual, 1)
        exit_late = -np.expm1(-k * self.minimum) + np.exp(-k * self.minimum) * _mean_exit(k * span)
        exit_early = -np.expm1(-k * self.longest)
        return hazard / k * (late * exit_late + (1 - late) * exit_early)

    @property
    def longest(self) -> Array:
        """The most time that any subject is followed for."""
        return np.minimum(self.cap, self.minimum + self.accrual)

    def horizon(self, hazard: Numbers) -> Array:
        """A date after which no more events occur, however long follow-up is extended."""
        return self.accrual + np.minimum(self.cap, 40 / (hazard + self.loss))

    def event_by_date(self, hazard: Numbers, date: Numbers) -> Array:
        """The chance that a subject's event is observed within ``date`` of the first entry."""
        elapsed = np.minimum(date, self.accrual)
        entered = np.where(date >= self.accrual, 1, elapsed / np.maximum(self.accrual, 1e-300))
        so_far = replace(self, accrual=elapsed, minimum=date - elapsed)
        return entered * so_far.event_probability(hazard)

    def event_by_time(self, hazard: Numbers, time: Numbers) -> Array:
        """The chance that a subject's event is observed within ``time`` of their own entry."""
        return replace(self, cap=np.minimum(self.cap, time)).event_probability(hazard)

    def at_risk(self, hazard: Numbers, time: Numbers) -> Array:
        """The chance that a subject is still at risk just before ``time`` after their entry."""
        censored = np.clip((time - self.minimum) / np.maximum(self.accrual, 1e-300), 0, 1)
        return np.exp(-(hazard + self.loss) * time) * (1 - censored)


def mean_exposure(planned: Numbers, loss: Numbers) -> Array:
    """The mean time at risk, when an exponential loss may cut the planned time short."""
    return planned * exprel(-loss * planned)


def _mean_exit(x: Array) -> Array:
    """1 - (1 - exp(-x)) / x, by its series where the difference would lose its digits."""
    return np.where(x < 1e-3, x / 2 - x**2 / 6 + x**3 / 24, 1 - exprel(-x))
