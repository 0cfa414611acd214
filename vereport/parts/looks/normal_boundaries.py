"""One scenario's interim looks by normal theory: its bounds, its drift and its power."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import ndtr, ndtri

from ...model.design import SizedDesign
from ...model.rows import Rows
from ...stats import brownian
from ...stats.arrays import Array, Numbers
from ...stats.search import root
from ...stats.sequential import Stopping
from ...stats.simulation import Simulator
from . import rules as look_rules

# The drift is taken at a power between these, as probits.
LOWEST, HIGHEST = 0.0, float(ndtri(0.999999))


class Information(Protocol):
    """What a design tells of its test, so that it can have interim looks."""

    # Whether the looks are at numbers of events, and not at shares of the participants or time.
    by_events: ClassVar[bool]

    def events(self, row: Rows) -> float:
        """Those expected at the final analysis."""

    def statistic(self, row: Rows, fraction: Array, ratio: Array) -> Array:
        """Z, positive for benefit, when the cases of a look estimate that ratio."""

    def of_split(
        self, row: Rows, fraction: float, vaccine: Array, total: int
    ) -> tuple[Array, Array]:
        """Z and the estimated ratio, when so many of a look's cases are in the vaccine arm."""

    def simulator(self, row: Rows, ratios: Sequence[float], plan: "NormalBoundaries") -> Simulator:
        """By true ratio, look, kind and trial: Z, and whether the estimate is futile."""

    def seconds(self, rows: Rows) -> Numbers:
        """A rough cost of one simulated trial."""


def scaled(design: SizedDesign, rows: Rows, factor: Numbers) -> Rows:
    """The rows at so many times their size, unrounded."""
    return rows.set(**{name: rows[name] * factor for name in design.counted.size_keys})


@dataclass(frozen=True)
class NormalBoundaries:
    """``design`` is the one without looks. A finished row keeps the bounds that it spent."""

    design: SizedDesign
    information: Information
    row: Rows

    @cached_property
    def times(self) -> tuple[float, ...]:
        looks = self.row.get("sequential", {}).get("looks", [1])
        return tuple(look / looks[-1] for look in looks)

    @cached_property
    def _spending(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        group = self.row.get("sequential", {"spending": "none"})
        allowed = look_rules.alpha_allowed(group, np.array(self.times), self.row.level)
        fixed = look_rules.interim_level(group)
        return brownian.success_bounds(self.times, tuple(allowed), fixed and -ndtri(fixed))

    @property
    def success(self) -> tuple[float, ...]:
        return self._spending[0]

    @property
    def spent(self) -> tuple[float, ...]:
        return self._spending[1]

    @cached_property
    def futile_ratios(self) -> Array:
        """At each look, the estimated ratio from which the trial stops; NaN if none."""
        return 1 - np.array(look_rules.by_look(self.row, "futility_ve"), dtype=float)

    def stopping(self, drift: float, factor: float = 1) -> tuple[Stopping, tuple[float, ...]]:
        """The chances of stopping and the futility bounds, at ``factor`` times the size."""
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
        lows = [low if low == low else -math.inf for low in lows]
        return brownian.stopping(self.times, self.success, drift, lows, allowed)

    @cached_property
    def _fixed_share(self) -> Callable[[float], float]:
        """The share of this size at which the formula without looks has a probit of power.

        It is a quadratic for nearly every formula, so a polynomial through a few values is exact.
        """
        low, high = 1e-24, 1e24
        for _ in range(8):
            shares = np.geomspace(low, high, 129)
            probits = ndtri(self.design.formula(scaled(self.design, self.row, shares)))
            inside = (probits > LOWEST - 0.5) & (probits < HIGHEST + 0.2)
            if inside.sum() > 24:
                break
            low = shares[max((probits <= LOWEST - 0.5).sum() - 1, 0)]
            high = shares[min((probits < HIGHEST + 0.2).sum(), len(shares) - 1)]
        if len(np.unique(probits[inside].round(6))) < 10:  # it is certain, or hopeless, at any size
            return lambda probit: high if np.isnan(probits[0]) or probits[0] < probit else low
        _, distinct = np.unique(probits[inside].round(3), return_index=True)
        fitted = Chebyshev.fit(probits[inside][distinct], shares[inside][distinct], 6)
        return lambda probit: max(float(fitted(probit)), 1e-24)

    def _drift_at(self, probit: float) -> float:
        return (self.row.z + probit) / math.sqrt(self._fixed_share(probit))

    @cached_property
    def solved(self) -> tuple[float, Stopping, tuple[float, ...]]:
        """The drift, which depends on the power that it gives; the chances; the futility bounds."""
        row = self.row
        if row["ratio1"] >= row["ratio0"]:
            drift = row.z + max(float(ndtri(self.design.formula(row)).item()), -40)
            return drift, *self.stopping(drift)
        found: dict[float, tuple[Stopping, tuple[float, ...]]] = {}

        def drift_at(probit: float) -> float:
            return float(f"{min(self._drift_at(probit), 1e3):.12g}")

        def surplus(probit: float) -> float:
            if (drift := drift_at(probit)) not in found:
                found[drift] = self.stopping(drift)
            return min(max(ndtri(found[drift][0].power), LOWEST), HIGHEST) - probit

        drift = drift_at(root(surplus, LOWEST, HIGHEST))
        return drift, *(found.get(drift) or self.stopping(drift))

    @property
    def inflation(self) -> float:
        """This size over the one at which the design without looks has the same power."""
        drift, stops, _ = self.solved
        inside = LOWEST <= (probit := ndtri(stops.power)) <= HIGHEST
        return (drift / (self.row.z + probit)) ** 2 if inside else math.nan

    def needed(self) -> float:
        """The size that the looks need, over what a single analysis needs for the held target."""
        probit = max(float(ndtri(self.row["target_power"])), LOWEST)
        single, target = self.row.z + probit, ndtri(self.row["target_power"])
        share = self._fixed_share(probit) if "futility_ve" in self.row["sequential"] else 1

        def surplus(drift: float) -> float:
            power = self.stopping(drift, share * (drift / single) ** 2)[0].power
            return min(max(ndtri(power), -9), 9) - target

        least = (self.row.z + target) * 0.999
        most = next((m for m in single * np.array([1.3, 3, 10, 30]) if surplus(m) >= 0), math.nan)
        return (root(surplus, least, most) / single) ** 2 if most == most else math.nan

    @property
    def held_target(self) -> float:
        return float(ndtr(max(ndtri(self.row["target_power"]), LOWEST)))
