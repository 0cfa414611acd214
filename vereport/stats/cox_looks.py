"""The logrank test at given numbers of events, with everyone censored at the date of the look.

Only the events are drawn: each arm's first in calendar order, from their exact distribution, and
then how long after entry each occurred. The others matter only as numbers at risk. Those are their
mean given the events, plus the variation in how many have entered, and the two leading terms of
the Brownian bridge by which they vary among those.
With entry at one time and no loss, that is exact. Otherwise it needs many at risk, so where few
have entered by the last look, each of them is drawn.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.special import gammainccinv

from .accrual import FollowUp
from .arrays import Array, Numbers
from .simulation import Simulator

SECONDS_PER_EVENT = 2e-7
MOST_DRAWN_SINGLY = 400
_TIED = 1e-5  # an estimate this close to its futility bound is on it


class Arm(Protocol):
    """An arm of a simulated trial. ``ConstantArm`` says what each member is."""

    @property
    def size(self) -> int: ...
    @property
    def loss(self) -> float: ...
    @property
    def is_staggered(self) -> bool: ...
    @property
    def by_date(self) -> tuple[Array, Array]: ...
    def events(self, generator: np.random.Generator, trials: int, most: int) -> Array: ...
    def share_at_risk(self, time: Array, date: Array) -> Array: ...
    def entry_date(self, shares: Array) -> Array: ...
    def onset(self, entry: Array, exponential: Array) -> Array: ...
    def longest(self, entry: Array) -> Numbers: ...


@dataclass(frozen=True)
class ConstantArm:
    """An arm's subjects, their constant hazard and their follow-up."""

    size: int
    hazard: float
    follow_up: FollowUp

    @cached_property
    def by_date(self) -> tuple[Array, Array]:
        """Dates up to the end of all follow-up, and the chance of an event by each."""
        dates = self.follow_up.horizon(self.hazard) * np.append(0, np.geomspace(1e-16, 1, 8000))
        return dates, np.maximum.accumulate(self.follow_up.event_by_date(self.hazard, dates))

    def events(self, generator: np.random.Generator, trials: int, most: int) -> Array:
        """For the first events: their dates, infinite if they never occur, and times from entry."""
        count, rate = min(most, self.size), self.hazard + self.follow_up.loss
        gaps = generator.standard_exponential((trials, count)) / (self.size - np.arange(count))
        dates = np.interp(-np.expm1(-gaps.cumsum(axis=1)), *self.by_date[::-1], right=np.inf)
        if not self.follow_up.accrual:
            return np.array([dates, dates])
        earliest = np.maximum(dates - self.follow_up.accrual, 0)
        span = np.minimum(dates, self.follow_up.cap) - earliest
        later = -np.log1p(generator.random(dates.shape) * np.expm1(-rate * span)) / rate
        return np.array([dates, np.where(np.isinf(dates), np.inf, earliest + later)])

    @property
    def loss(self) -> float:
        return float(self.follow_up.loss)

    @property
    def is_staggered(self) -> bool:
        """Whether the subjects' times at risk differ for any reason but their events."""
        return bool(self.follow_up.accrual or self.follow_up.loss)

    def entry_date(self, shares: Array) -> Array:
        """The date by which each share has entered."""
        return self.follow_up.accrual * shares

    def onset(self, entry: Array, exponential: Array) -> Array:
        """The times from entry to the event, given a standard exponential deviate for each."""
        return exponential / self.hazard

    def longest(self, entry: Array) -> Numbers:
        """The most time for which those who enter then are followed."""
        return self.follow_up.cap

    def share_at_risk(self, time: Array, date: Array) -> Array:
        """The chance that one with no event by the date is at risk so long after entry."""
        accrual, rate = self.follow_up.accrual, self.hazard + self.follow_up.loss
        last, free = np.minimum(date, self.follow_up.cap), np.exp(-rate * time)
        free_at_last = np.exp(-rate * last)
        if accrual:
            # Up to ``full`` after entry everyone has entered; from then on, ever fewer have.
            full = np.clip(date - accrual, time, last)
            free_at_full = np.clip(np.exp(-rate * (date - accrual)), free_at_last, free)
            fading = free_at_full * (date - full - 1 / rate) - free_at_last * (
                date - last - 1 / rate
            )
            to_come = free - free_at_full + fading / accrual
            free = free * np.minimum((date - time) / accrual, 1)
        else:
            to_come = free - free_at_last
        no_event = np.maximum(1 - np.interp(date, *self.by_date), 1e-12)
        return np.clip((free - self.hazard / rate * to_come) / no_event, 0, 1)


def _others_at_risk(arm: Arm, others: Array, time: Array, date: Array, noise: Array) -> Array:
    """Of those with no event by the date, how many are at risk so long after their entry.

    ``noise`` has three normal deviates: one for how many have entered at all, and two for the
    bridge among those.
    """
    if not arm.is_staggered:
        return others
    entered = np.maximum(arm.share_at_risk(np.zeros_like(date), date), 1e-300)
    among = np.minimum(arm.share_at_risk(time, date) / entered, 1)
    count = np.clip(
        others * entered + np.sqrt(others * entered * (1 - entered)) * noise[2], 0, others
    )
    bridge = among * (1 - among) * (3**0.5 * noise[0] + 5**0.5 * noise[1] * (1 - 2 * among))
    return np.clip(count * among + np.sqrt(count) * bridge, 0, count)


def _decided(
    vaccine: Array, y_v: Array, y_c: Array, ratio0: float, futile_ratio: float
) -> list[Array]:
    """The statistic at the null, positive for benefit; and whether the estimate is futile.

    An event that is not to count has nobody at risk in the other arm.
    """

    def score(ratio: float) -> tuple[Array, Array]:
        share = ratio * y_v / (ratio * y_v + y_c)
        return (vaccine - share).sum(axis=1), (share * (1 - share)).sum(axis=1)

    excess, variance = score(ratio0)
    futile = np.zeros(len(excess), bool)
    if not math.isnan(futile_ratio):
        futile = score(futile_ratio)[0] >= -_TIED
    return [-excess / np.sqrt(variance), futile * (variance > 0)]


def entrants(vaccines: Sequence[Arm], control: Arm, most: int) -> list[int]:
    """How many of each arm can have entered by the last look, in all but one trial in a million."""
    shares = np.geomspace(1e-9, 1, 400)

    def events(arm: Arm) -> Array:
        return arm.size * np.interp(control.entry_date(shares), *arm.by_date)

    fewest = events(control) + np.min(list(map(events, vaccines)), axis=0)
    too_late = np.flatnonzero(fewest >= gammainccinv(most, 1e-6))
    share = shares[too_late[0]] if too_late.size else 1
    sizes = vaccines[0].size, control.size
    return [min(n, math.ceil(n * share + 5 * math.sqrt(n * share) + 5)) for n in sizes]


def _by_participant(
    vaccines: Sequence[Arm],
    control: Arm,
    *,
    drawn: Sequence[int],
    ratio0: float,
    looks: Sequence[int],
    futile: Sequence[float],
) -> Simulator:
    """The simulator that draws the entry, event and loss of each arm's first ``drawn`` entrants."""
    size = sum(drawn)
    in_vaccine, remaining = np.arange(size) < drawn[0], np.arange(size, 0, -1)

    def entries(generator: np.random.Generator, trials: int, arm: int, first: int) -> Array:
        gaps = generator.standard_exponential((trials, first)) / (arm - np.arange(first))
        return control.entry_date(-np.expm1(-gaps.cumsum(axis=1)))

    def at_look(entry: Array, onset: Array, leaves: Array, count: int, limit: float) -> list[Array]:
        dates = np.where(onset < leaves, entry + onset, np.inf)
        date = np.full((len(dates), 1), np.inf)
        if count <= size:
            date = np.partition(dates, count - 1, axis=1)[:, count - 1 : count]
        # Those who have not entered get a negative time, and so are at risk at no event.
        order = np.argsort(np.minimum(np.minimum(onset, leaves), date - entry), axis=1)
        event = np.take_along_axis(np.isfinite(dates) & (dates <= date), order, axis=1)
        vaccine = in_vaccine[order]
        y_v = drawn[0] - vaccine.cumsum(axis=1) + vaccine
        at_risk = np.where(event, y_v, vaccine), np.where(event, remaining - y_v, ~vaccine)
        statistic, stops = _decided(vaccine, *at_risk, ratio0, limit)
        made = np.isfinite(date[:, 0]) | (count == looks[-1])
        return [np.where(made, statistic, np.nan), stops * made]

    def draw(generator: np.random.Generator, trials: int) -> Array:
        arms = zip((vaccines[0].size, control.size), drawn, strict=True)
        entry = np.hstack([entries(generator, trials, *arm) for arm in arms])
        leaves = np.broadcast_to(control.longest(entry), entry.shape)
        if control.loss:
            leaves = np.minimum(leaves, generator.standard_exponential(entry.shape) / control.loss)
        deviates, found = generator.standard_exponential(entry.shape), []
        of_control = control.onset(entry[:, ~in_vaccine], deviates[:, ~in_vaccine])
        for arm in vaccines:
            own = arm.onset(entry[:, in_vaccine], deviates[:, in_vaccine])
            onset = np.hstack([own, of_control])
            found.append(
                [at_look(entry, onset, leaves, *look) for look in zip(looks, futile, strict=True)]
            )
        return np.array(found)

    return Simulator(draw, 8 * size)


def simulator(
    vaccines: Sequence[Arm],
    control: Arm,
    *,
    ratio0: float,
    looks: Sequence[int],
    futile: Sequence[float],
) -> Simulator:
    """Statistics by vaccine arm, look, kind (as ``_decided`` gives them) and trial.

    ``futile`` is each look's ratio from which an estimate stops the trial; NaN where none does.
    A look that is never reached is skipped, but the last is then made on all the data.
    """
    most, everyone = max(looks), vaccines[0].size + control.size
    drawn = entrants(vaccines, control, most)
    if control.is_staggered and sum(drawn) <= MOST_DRAWN_SINGLY:
        return _by_participant(
            vaccines, control, drawn=drawn, ratio0=ratio0, looks=looks, futile=futile
        )
    has_accrual = control.entry_date(np.ones(1)).item() > 0
    end = max(arm.by_date[0][-1] for arm in (control, *vaccines))

    def draw(generator: np.random.Generator, trials: int) -> Array:
        of_control, found = control.events(generator, trials, most), []
        noise = generator.standard_normal((2, 3, trials, 1))
        for arm in vaccines:
            own = arm.events(generator, trials, most)
            dates, times = np.concatenate([own, of_control], axis=2)
            order = np.argsort(dates, axis=1, kind="stable")[:, :most]
            dates, times = (np.take_along_axis(each, order, axis=1) for each in (dates, times))
            by_look = []
            for look, (count, limit) in enumerate(zip(looks, futile, strict=True), start=1):
                date = (
                    dates[:, :count][:, -1:] if count <= everyone else np.full((trials, 1), np.inf)
                )
                time, vaccine = times[:, :count], order[:, :count] < own.shape[2]
                if has_accrual:
                    by_time = np.argsort(time, axis=1)
                    time, vaccine = (
                        np.take_along_axis(v, by_time, axis=1) for v in (time, vaccine)
                    )
                seen, at_risk = np.isfinite(time), []
                for group, mine, deviates in zip(
                    (arm, control), (vaccine, ~vaccine), noise, strict=True
                ):
                    later = (mine & seen)[:, ::-1].cumsum(axis=1)[:, ::-1]
                    others = group.size - later[:, :1]
                    others = _others_at_risk(group, others, time, np.minimum(date, end), deviates)
                    at_risk.append(np.where(seen, later + others, mine))
                statistic, stops = _decided(vaccine, at_risk[0], at_risk[1], ratio0, limit)
                made = np.isfinite(date[:, 0]) | (look == len(looks))
                by_look.append([np.where(made, statistic, np.nan), stops * made])
            found.append(by_look)
        return np.array(found)

    return Simulator(draw, 6 * most)
