"""One scenario's interim looks by normal theory: its bounds, its drift and its power."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import ClassVar, NamedTuple, Protocol

import numpy as np
from scipy.special import ndtri

from ...model.design import SizedDesign
from ...model.rows import Rows
from ...stats import brownian, drift
from ...stats.arrays import Array, Numbers
from ...stats.sequential import Stopping
from ...stats.simulation import Simulator
from . import rules as look_rules

_NEGLIGIBLE_TIME = 1e-3  # a share of the trial between two looks


class Information(Protocol):
    """What normal theory needs to know of a design's test, to give it interim looks."""

    # Whether the looks are at numbers of events, and not at shares of the participants or time.
    by_events: ClassVar[bool]

    def events(self, row: Rows) -> float:
        """The events expected at the final analysis."""

    def held(self, row: Rows) -> tuple[Rows, float]:
        """The row with a true ratio that its size does not change, and that ratio."""

    def drift_scales(self, row: Rows, fractions: Array) -> tuple[float, ...]:
        """Each look's effect over the last one's; empty if the effect does not change."""

    def statistic(self, row: Rows, fraction: Array, ratio: Array) -> Array:
        """Z, positive for benefit, when the cases of a look estimate that ratio."""

    def at_split(
        self, row: Rows, fraction: float, vaccine: Array, total: int
    ) -> tuple[Array, Array]:
        """Z and the estimated ratio, when so many of a look's cases are in the vaccine arm."""

    def simulator(
        self, row: Rows, ratios: Sequence[float], boundaries: "NormalBoundaries"
    ) -> Simulator:
        """Trials that give Z and whether the estimate is futile, by true ratio, look and trial."""

    def seconds(self, rows: Rows) -> Numbers:
        """A rough cost of one simulated trial."""


def scaled(design: SizedDesign, rows: Rows, factor: Numbers) -> Rows:
    """The rows at so many times their size, unrounded."""
    return rows.set(**{name: rows[name] * factor for name in design.counted.size_keys})


class AtDrift(NamedTuple):
    """What the sequential test does at one drift."""

    drift: float
    stopping: Stopping
    # The futility bound on Z at each look; minus infinity where there is none.
    futility: tuple[float, ...]


@dataclass(frozen=True)
class NormalBoundaries:
    """The bounds and chances of one scenario's looks.

    ``design`` is the one without looks. A finished row keeps the futility bounds that it spent.
    """

    design: SizedDesign
    information: Information
    row: Rows

    @cached_property
    def times(self) -> tuple[float, ...]:
        """The looks as fractions of the final one."""
        looks = self.row.get("sequential", {}).get("looks", [1])
        return tuple(look / looks[-1] for look in looks)

    @cached_property
    def _spending(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        group = self.row.get("sequential", {"spending": "none"})
        allowed = look_rules.alpha_allowed(group, np.array(self.times), self.row.level)
        interim_level = look_rules.interim_level(group)
        interim_bound = None if interim_level is None else -ndtri(interim_level)
        return brownian.success_bounds(self.times, tuple(allowed), interim_bound)

    @property
    def success(self) -> tuple[float, ...]:
        """The success bound on Z at each look; infinite where there is none."""
        return self._spending[0]

    @property
    def spent(self) -> tuple[float, ...]:
        """The type I error up to and including each look."""
        return self._spending[1]

    @cached_property
    def futile_ratios(self) -> Array:
        """At each look, the estimated ratio from which the trial stops; NaN if none."""
        return 1 - np.array(look_rules.by_look(self.row, "futility_ve"), dtype=float)

    def _at_drift(self, mean_z: float, factor: float = 1) -> AtDrift:
        """The test at a drift of ``mean_z``, in a trial of ``factor`` times the size."""
        group, row = self.row["sequential"], self.row
        lows: Sequence[float] = ()
        allowed: Sequence[float] = ()
        if "futility_spending" in group and "futility_z_bounds" in row:
            lows = row["futility_z_bounds"]
        elif "futility_spending" in group:
            allowed = look_rules.beta_allowed(row, np.array(self.times)).tolist()
        elif "futility_ve" in group:
            sized = scaled(self.design, row, factor)
            lows = self.information.statistic(
                sized, np.array(self.times), self.futile_ratios
            ).tolist()
        elif "futility_conditional_power" in group:
            chances = look_rules.by_look(row, "futility_conditional_power")
            lows = [
                brownian.conditional_bound(time, self.success[-1], chance) if chance else math.nan
                for time, chance in zip(self.times, chances, strict=True)
            ]
        lows = [-math.inf if math.isnan(low) else low for low in lows]
        found = brownian.stopping(self.times, self.success, mean_z, lows, allowed, self._scales)
        return AtDrift(mean_z, *found)

    @cached_property
    def _scales(self) -> tuple[float, ...]:
        return self.information.drift_scales(self.row, np.array(self.times))

    @cached_property
    def _size_by_probit(self) -> Callable[[float], float]:
        """The multiple of this size at which the formula without looks has a probit of power."""
        held, _ = self.information.held(self.row)
        return drift.size_by_probit(
            lambda factors: self.design.formula(scaled(self.design, held, factors))
        )

    @cached_property
    def solved(self) -> AtDrift:
        """The test at the drift that the scenario's size and true effect give."""
        row, ratio = self.information.held(self.row)
        if ratio >= row["ratio0"]:
            return self._at_drift(drift.without_benefit(self.design.formula(row).item(), row.z))
        at = cache(self._at_drift)
        return at(drift.at_own_power(lambda d: at(d).stopping.power, self._size_by_probit, row.z))

    def stopping_at(self, can_succeed: Sequence[bool]) -> Stopping:
        """The chances of stopping at the scenario's drift, if only these looks can succeed."""
        bounds = zip(self.success, can_succeed, strict=True)
        success = tuple(bound if possible else math.inf for bound, possible in bounds)
        mean_z, _, futility = self.solved
        return brownian.stopping(self.times, success, mean_z, futility, (), self._scales)[0]

    def power_if_ended_at(self, time: float) -> float:
        """The power with the looks before a fraction of the trial, and a last one there."""
        earlier = sum(look < time - _NEGLIGIBLE_TIME for look in self.times)
        times = (*(look / time for look in self.times[:earlier]), 1.0)
        success, _ = brownian.success_bounds(times, (*self.spent[:earlier], self.row.level))
        futility = (*self.solved.futility[:earlier], -math.inf)
        mean_z, scales = self.solved.drift * math.sqrt(time), self._scales
        if scales:
            scales = (*scales[:earlier], float(np.interp(time, self.times, scales)))
        return brownian.stopping(times, success, mean_z, futility, (), scales)[0].power

    @property
    def inflation(self) -> float:
        """This size over the one at which the design without looks has the same power."""
        return drift.inflation(self.solved.drift, self.solved.stopping.power, self.row.z)

    def inflation_needed(self) -> float:
        """The size that the looks need, over that of one analysis at ``drift.reference_power``."""
        target = self.row["target_power"]
        single = 1.0
        if "futility_ve" in self.row["sequential"]:  # the only bounds that depend on the size
            single = self._size_by_probit(drift.reference_probit(target))

        def power(mean_z: float, inflation: float) -> float:
            return self._at_drift(mean_z, single * inflation).stopping.power

        return drift.inflation_needed(power, target, self.row.z)
