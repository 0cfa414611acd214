"""Simulated trials whose hazards follow a ``Course``: the split of their cases, and the logrank."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import cases, cox_looks
from .arrays import Array, Numbers
from .course import Course
from .simulation import Simulator

_TABULATED = 64  # dates, and own times, at which those at risk are worked out


@dataclass(frozen=True)
class CourseArm:
    """An arm's participants, who are followed to the date ``end`` at most."""

    size: int
    rate: float
    efficacy: float
    course: Course
    end: float = math.inf

    @cached_property
    def _cases(self) -> Array:
        return self.course.cases(self.rate, self.efficacy)

    @cached_property
    def by_date(self) -> tuple[Array, Array]:
        """Dates up to the end of all follow-up, and the chance of a case by each."""
        dates, risks = self.course.dates, self.course.cumulative(self._cases)
        kept = np.append(dates[dates < self.end], min(self.end, dates[-1]))
        return kept, np.interp(kept, dates, risks)

    @cached_property
    def _by_stretch_and_entry(self) -> Array:
        """The running total of the chance of a case, through each stretch's entries in turn."""
        return np.cumsum((self._cases * self.course.entries[1][:, None]).T)

    def case_dates(self, generator: np.random.Generator, trials: int, most: int) -> Array:
        """For the first cases: the chance of one by then, and the date, infinite if never."""
        count = min(most, self.size)
        gaps = generator.standard_exponential((trials, count)) / (self.size - np.arange(count))
        risks = -np.expm1(-gaps.cumsum(axis=1))
        return np.array([risks, np.interp(risks, *self.by_date[::-1], right=np.inf)])

    def events(self, generator: np.random.Generator, trials: int, most: int) -> Array:
        """For the first cases: their dates, and their times from entry."""
        risks, dates = self.case_dates(generator, trials, most)
        entries = self.course.entries[0]
        entry = entries[np.searchsorted(self._by_stretch_and_entry, risks) % len(entries)]
        own = np.clip(dates - entry, 0, self.course.cap)
        return np.array([dates, np.where(np.isinf(dates), np.inf, own)])

    @cached_property
    def _at_risk(self) -> tuple[Array, Array, Array]:
        """Dates and own times; and by both, the share of those who entered early enough that are
        then at risk, and have no case by the date."""
        course, (entries, weights) = self.course, self.course.entries
        dates = course.dates[np.linspace(1, len(course.dates) - 1, 4 * _TABULATED).astype(int)]
        dates = np.unique(np.minimum(dates, self.by_date[0][-1]))
        times = np.append(0, dates[:: max(len(dates) // _TABULATED, 1)])

        def by_entry(stretches: Array, when: Array) -> Array:
            summed = np.pad(np.cumsum(stretches, axis=1), ((0, 0), (1, 0)))
            when = np.broadcast_to(when, (len(entries), when.shape[-1]))
            return np.array(
                [np.interp(w, course.dates, s) for w, s in zip(when, summed, strict=True)]
            )

        then = entries[:, None] + times
        free = np.exp(
            -by_entry(course.hazards(self.rate, self.efficacy), then) - course.loss * times
        )
        going_on = free + by_entry(self._cases, then)
        shares = going_on[:, None, :] - by_entry(self._cases, dates)[:, :, None]
        in_time = then[:, None, :] <= np.maximum(dates[:, None], then[0])
        counted = np.maximum(weights, 1e-300)[:, None, None] * in_time
        return (
            dates,
            times,
            (counted * np.minimum(shares, free[:, None, :])).sum(0) / counted.sum(0),
        )

    def share_at_risk(self, time: Array, date: Array) -> Array:
        """The chance that one with no case by the date is at risk so long after entry."""
        dates, times, shares = self._at_risk
        row = np.minimum(np.searchsorted(dates, date), len(dates) - 1)
        place = np.interp(time, times, np.arange(len(times)))
        before = np.minimum(place.astype(int), len(times) - 2)
        low, high = shares[row, before], shares[row, before + 1]
        no_case = np.maximum(1 - np.interp(dates[row], *self.by_date), 1e-12)
        among_entered = (low + (high - low) * (place - before)) / no_case
        return np.clip(self.course.entered(date - time) * among_entered, 0, 1)

    is_staggered = True

    @property
    def loss(self) -> float:
        return self.course.loss

    def entry_date(self, shares: Array) -> Array:
        return self.course.entry_date(shares)

    def onset(self, entry: Array, exponential: Array) -> Array:
        return self.course.onset(entry, exponential / self.rate, self.efficacy)

    def longest(self, entry: Array) -> Numbers:
        return np.minimum(self.course.cap, self.end - entry)


def logrank_at_a_date(
    vaccines: Sequence[CourseArm], control: CourseArm, ratio0: float
) -> Simulator:
    """The logrank statistic of trials that end on a date, with whatever cases they have."""
    expected = max(arm.size * arm.by_date[1][-1] for arm in vaccines)
    expected += control.size * control.by_date[1][-1]
    most = math.ceil(expected + 6 * math.sqrt(expected) + 10)
    at_looks = cox_looks.simulator(
        vaccines, control, ratio0=ratio0, looks=[most], futile=[math.nan]
    )
    return Simulator(lambda *drawing: -at_looks.draw(*drawing)[:, 0, 0], at_looks.width)


def splits(
    vaccine: CourseArm,
    control: CourseArm,
    plan: tuple[Sequence[int], Sequence[int], Sequence[int | None]],
    null: tuple[float, float],
) -> Simulator:
    """Trials that are decided by their vaccine cases. Its tally is the number that succeed.

    ``plan`` is the looks with both kinds of bound. A trial that never has its last look's cases is
    tested on those that it has, at ``null``: the share under the null, and that look's level.
    """
    looks, success, futility = plan
    last_bounds = cases.exact_bound(np.arange(looks[-1] + 1), *null)
    last_bounds[-1] = success[-1]

    def draw(generator: np.random.Generator, trials: int) -> Array:
        own, other = (arm.case_dates(generator, trials, looks[-1])[1] for arm in (vaccine, control))
        dates = np.sort(np.hstack([own, other]), axis=1)[:, : looks[-1]]
        total = np.isfinite(dates).sum(axis=1)
        won, going = np.zeros(trials, bool), np.ones(trials, bool)
        for look, low, high in zip(looks[:-1], success, futility, strict=False):
            count, is_made = (own <= dates[:, :look][:, -1:]).sum(axis=1), going & (total >= look)
            won |= is_made & (count <= low)
            going &= ~(is_made & ((count <= low) | (count >= (high or math.inf))))
        count = (np.isfinite(own) & (own <= dates[:, -1:])).sum(axis=1)
        return won | (going & (count <= last_bounds[total]))

    return Simulator(draw, 6 * looks[-1], tally=np.sum)
