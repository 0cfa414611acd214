"""The course of a trial whose hazards change: its expected cases, date by date.

There are two clocks. A *date* runs from the first entry, and *own time* from a participant's own.
From ``count_from``, the control hazard is a rate times the pattern and the season at the date. The
vaccine arm's is that times R = 1 - VE x retained, at the own time. Entry is averaged over by
Gauss-Legendre nodes, and the dates are cut into short stretches of constant incidence.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from .arrays import Array, Numbers

# Each time at which a value starts, with that value. Before the first, the value is 1.
Steps = tuple[tuple[float, float], ...]

_GROWTH = 1.02  # of the dates, from one cut to the next
_ENTRY_PARTS = 32
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_YEARS_OF_SEASONS = 25
_FARTHEST = 1e4  # multiples of the trial's own scale of time


def value_at(steps: Steps, times: Numbers) -> Array:
    """A step table's values.

    >>> value_at(((3, 0.5), (4, 0.38)), np.array([0, 3, 9])).tolist()
    [1.0, 0.5, 0.38]
    """
    values = np.array([1.0, *(value for _, value in steps)])
    return values[np.searchsorted([time for time, _ in steps], times, "right")]


@dataclass(frozen=True, kw_only=True)
class Course:
    """How participants enter and are followed, and how the hazards change."""

    accrual: float
    # The last date that is needed. Cases are tabulated to that date at least.
    reach: float = 0
    cap: float = math.inf
    loss: float = 0
    count_from: float = 0
    pace: Steps = ()
    pattern: Steps = ()
    retained: Steps = ()
    # The weights of twelve months from the first entry, which average 1; and a month's length.
    season: tuple[float, ...] = ()
    month: float = 1

    @cached_property
    def dates(self) -> Array:
        """The cuts, from 0 to the end of all follow-up. The incidence changes only at a cut."""
        changes = [time for steps in (self.pattern, self.retained) for time, _ in steps]
        spans = [self.accrual, self.count_from, *changes, self.month * bool(self.season)]
        scale = min(max(spans), self.accrual + self.cap) or min(self.reach or 1, self.cap)
        end = 12 * self.month * _YEARS_OF_SEASONS if self.season else _FARTHEST * scale
        end = min(max(end, self.reach), self.accrual + self.cap)
        scale = min(scale, 4 * self.accrual or scale)  # a late step must not coarsen the start
        early = np.linspace(0, scale / 2, 26)
        later = scale / 2 * _GROWTH ** np.arange(math.log(2 * max(end, scale) / scale, _GROWTH))
        months = self.month * np.arange(min(end / self.month, 6000) if self.season else 0)
        own = [self.count_from, *(time for time, _ in self.retained)]
        cuts = np.concatenate([early, later, months, changes, own, np.add(own, self.accrual)])
        return np.append(np.unique(cuts[cuts < end]), end)

    def incidence(self, dates: Numbers) -> Array:
        """The multiple of the control rate at each date."""
        found = value_at(self.pattern, dates)
        if self.season:
            found = found * np.take(
                self.season, np.floor_divide(dates, self.month).astype(int) % 12
            )
        return found

    @cached_property
    def _exposure(self) -> Array:
        """The integral of the incidence up to each cut."""
        middles = (self.dates[1:] + self.dates[:-1]) / 2
        return np.append(0, np.cumsum(self.incidence(middles) * np.diff(self.dates)))

    def exposure(self, dates: Numbers) -> Array:
        """The integral of the incidence up to each date."""
        return np.asarray(np.interp(dates, self.dates, self._exposure))

    @cached_property
    def _entry_curve(self) -> tuple[Array, Array]:
        """The dates at which the pace changes, and the share who have entered by each."""
        dates = np.unique([0, self.accrual, *(t for t, _ in self.pace if t < self.accrual)])
        entered = np.append(0, np.cumsum(value_at(self.pace, dates[:-1]) * np.diff(dates)))
        return dates, entered / entered[-1] if self.accrual else np.ones(1)

    def entered(self, dates: Numbers) -> Array:
        """The share who have entered by each date."""
        return np.asarray(np.interp(dates, *self._entry_curve, left=0))

    def entry_date(self, shares: Numbers) -> Array:
        """The date by which each share has entered."""
        return np.asarray(np.interp(shares, *self._entry_curve[::-1]))

    @cached_property
    def entries(self) -> tuple[Array, Array]:
        """The dates of entry that stand for all, and the share that each stands for."""
        if not self.accrual:
            return np.zeros(1), np.ones(1)
        cuts = np.union1d(np.linspace(0, self.accrual, _ENTRY_PARTS + 1), self._entry_curve[0])
        dates = cuts[:-1, None] + np.diff(cuts)[:, None] * (_NODES + 1) / 2
        return dates.ravel(), (np.diff(self.entered(cuts))[:, None] * _WEIGHTS / 2).ravel()

    @cached_property
    def periods(self) -> tuple[Array, Array]:
        """The own times that bound the periods in which cases count, and each one's retained."""
        last = max(min(self.cap, self.dates[-1]), self.count_from)
        inside = [time for time, _ in self.retained if self.count_from < time < last]
        bounds = np.array([self.count_from, *inside, last])
        return bounds, value_at(self.retained, bounds[:-1])

    @cached_property
    def _own_times(self) -> Array:
        """Each entry's (rows) own time at each cut (columns), kept to where cases count."""
        bounds, _ = self.periods
        return np.clip(self.dates - self.entries[0][:, None], bounds[0], bounds[-1])

    def mean_by_stretch(self, by_period: Array) -> Array:
        """The mean of a value that each period has, by entry and stretch of dates."""
        if len(by_period) == 1:
            return by_period
        bounds, spans = self.periods[0], np.diff(self._own_times)
        summed = np.append(0, np.cumsum(by_period * np.diff(bounds)))
        means = np.diff(np.interp(self._own_times, bounds, summed)) / np.maximum(spans, 1e-300)
        return np.clip(means, by_period.min(), by_period.max())

    @cached_property
    def _by_stretch(self) -> tuple[Array, Array, Array]:
        """By entry and stretch: the exposure, the mean retained, and the chance of no loss."""
        own, incidence = self._own_times, np.diff(self._exposure) / np.diff(self.dates)
        not_lost = np.exp(-self.loss * (own[:, 1:] + own[:, :-1]) / 2)
        return np.diff(own) * incidence, self.mean_by_stretch(self.periods[1]), not_lost

    def hazards(self, rate: float, efficacy: float) -> Array:
        """The integral of an arm's hazard, by entry and stretch."""
        exposure, retained, _ = self._by_stretch
        return rate * exposure * (1 - efficacy * retained)

    def cases(self, rate: float, efficacy: float) -> Array:
        """The chance of an observed case, given the entry (rows), in each stretch (columns)."""
        hazards = self.hazards(rate, efficacy)
        free = np.exp(hazards - np.cumsum(hazards, axis=1))
        return free * -np.expm1(-hazards) * self._by_stretch[2]

    def cumulative(self, by_stretch: Array) -> Array:
        """A value by entry and stretch, averaged over the entries and summed up to each cut."""
        return np.append(0, np.cumsum(self.entries[1] @ by_stretch))

    def onset(self, entry: Array, exposure: Array, efficacy: float) -> Array:
        """The own time at which so much exposure, times R, has been had; infinite if never."""
        bounds, retained = self.periods
        found, left = np.full(entry.shape, np.inf), exposure
        for start, end, ratio in zip(bounds, bounds[1:], 1 - efficacy * retained, strict=False):
            before = self.exposure(entry + start)
            within = ratio * (self.exposure(entry + end) - before)
            falls_here = (left >= 0) & (left < within)
            reached = before[falls_here] + left[falls_here] / ratio
            found[falls_here] = np.interp(reached, self._exposure, self.dates) - entry[falls_here]
            left = left - within
        return found


@lru_cache(maxsize=8)
def shared(course: Course) -> Course:
    """The first of any equal courses, which has its tables worked out already."""
    return course


@dataclass(frozen=True)
class Expected:
    """What one participant of each arm is expected to yield, up to each of ``dates``."""

    dates: Array
    vaccine: Array
    control: Array
    # The control's cases, each weighted by R; and each arm's, weighted by ln R.
    ratios: Array
    vaccine_logs: Array
    control_logs: Array

    def risks(self, dates: Numbers) -> Array:
        """The chance of a case by each date, in the vaccine arm and in the control arm."""
        return np.array([self._at(dates, self.vaccine), self._at(dates, self.control)])

    def date_of(self, cases: Numbers, n_v: Numbers, n_c: Numbers) -> Array:
        """The first date at which so many cases are expected, or else at which the last one is."""
        cases, n_v, n_c = (each[..., None] for each in np.broadcast_arrays(cases, n_v, n_c))
        expected = n_v * self.vaccine + n_c * self.control
        wanted = np.minimum(cases, expected[..., -1:])
        before = np.sum(expected[..., 1:-1] < wanted * (1 - 1e-13), axis=-1, keepdims=True)
        low, high = (np.take_along_axis(expected, before + side, axis=-1) for side in (0, 1))
        share = np.clip((wanted - low) / np.maximum(high - low, 1e-300), 0, 1)
        return (self.dates[before] + share * np.diff(self.dates)[before])[..., 0]

    def mean_ratio(self, start: Numbers, end: Numbers) -> Array:
        """The mean of R between two dates, weighted by the control arm's cases."""
        ratios, cases = (self._at(end, v) - self._at(start, v) for v in (self.ratios, self.control))
        return np.where(cases > 0, ratios, self.ratios[-1]) / np.where(
            cases > 0, cases, self.control[-1]
        )

    def average_hazard_ratio(self, end: Numbers, allocation: Numbers) -> Array:
        """The geometric mean of R up to a date, weighted by both arms' cases."""
        logs = allocation * self._at(end, self.vaccine_logs) + self._at(end, self.control_logs)
        vaccine, control = self.risks(end)
        return np.exp(logs / (allocation * vaccine + control))

    def _at(self, dates: Numbers, values: Array) -> Array:
        return np.asarray(np.interp(dates, self.dates, values))


@lru_cache(maxsize=2048)
def expected(course: Course, rate: float, efficacy: float) -> Expected:
    """The expected cases of a course, at a control rate and a true efficacy.

    >>> table = expected(Course(accrual=12, pace=((0, 2),)), 0.05, 0.5)
    >>> round(float(table.risks(24)[1]), 4)  # as for a constant pace, in closed form
    0.5873
    """
    course = shared(course)
    vaccine, control = course.cases(rate, efficacy), course.cases(rate, 0)
    by_period = 1 - efficacy * course.periods[1]
    ratios = course.mean_by_stretch(by_period)
    log_by_period = np.log(np.maximum(by_period, 1e-300))
    logs = course.mean_by_stretch(log_by_period)
    # Within a stretch, the vaccine arm's cases fall in each period in proportion to its R.
    vaccine_logs = course.mean_by_stretch(by_period * log_by_period) / np.maximum(ratios, 1e-300)
    weighted = (vaccine, control, control * ratios, vaccine * vaccine_logs, control * logs)
    return Expected(course.dates, *map(course.cumulative, weighted))
