"""Designs whose real test is simulated."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ... import numbers
from ...stats import simulation
from ...stats.arrays import Array, Numbers
from ...stats.search import UnreachableError
from . import check, effect
from .findings import Problem, Refusal, problems
from .key import MAX_SUBJECTS
from .rows import Rows
from .sized import SizedDesign

# Independent streams of random numbers from one seed.
_CHECK, _FIT, _CURVE = range(3)
_CURVE_TRIALS = 2000
_FEWEST_FAILURES = 10


@dataclass(frozen=True, kw_only=True)
class Unknown:
    """The quantity solved for, on a scale on which probit power is near linear in its root."""

    at: Callable[[float], Rows]
    guess: float
    limits: tuple[float, float]
    whole: bool = True


class SimulatedDesign(SizedDesign):
    """Solves on simulated power with ``method: simulation``."""

    real_method = "simulation"

    @abstractmethod
    def simulator(self, row: Rows, ratios: Sequence[float]) -> simulation.Simulator:
        """One scenario's trials, at each of these true ratios."""

    @abstractmethod
    def trial_seconds(self, rows: Rows) -> Numbers:
        """A rough cost of one simulated trial."""

    def screen(self, rows: Rows) -> Iterator[Problem]:
        yield from super().screen(rows)
        if rows.get("method") == "simulation" and "power" in rows and "simulations" in rows:
            yield from problems(
                rows,
                (1 - rows["power"]) * rows["simulations"] < _FEWEST_FAILURES - 1e-6,
                "simulations",
                lambda row: (
                    f"{row['simulations']:,} trials are too few to measure a power of "
                    f"{row['power']:g}. Use {_FEWEST_FAILURES / (1 - row['power']):,.0f} or more."
                ),
            )

    def _rates(self, row: Rows, ratios: Sequence[float], stream: int) -> Array:
        trials = int(row["simulations"])
        return simulation.rejection_rates(
            self.simulator(row, ratios),
            z=row["_z"],
            direction=row["_direction"],
            trials=min(trials, _CURVE_TRIALS) if stream == _CURVE else trials,
            seed=int(row["seed"]),
            stream=stream,
        )

    def real_test(self, row: Rows) -> tuple[float, float]:
        power, size = self._rates(row, [row["ratio1"], row["ratio0"]], _CHECK)
        return float(power), float(size)

    def real_power(self, rows: Rows) -> Array:
        points = (rows.row(index) for index in range(rows.count))
        return np.array([self._rates(row, [row["ratio1"]], _CURVE)[0] for row in points])

    def real_seconds(self, rows: Rows, solving: bool) -> Array:
        runs = 8 if solving and rows["solve_for"] != "power" else 1
        return np.asarray(runs * rows.get("simulations", 0) * self.trial_seconds(rows) + 0.005)

    def unknown(self, row: Rows) -> Unknown:
        """What is being solved for."""
        if row["solve_for"] == "sample_size":
            most = min(20 * row["_step"] + 100, row["_step"] * MAX_SUBJECTS // row["n_total"])
            return Unknown(
                at=lambda step: self.at_step(row, step).row(0),
                guess=row["_step"],
                limits=(self.lowest_step(row), most),
            )

        def squared_effect(ratio: Numbers) -> float:
            return float(np.log(ratio / row["ratio0"]) ** 2)

        def at(x: float) -> Rows:
            ratio = row["ratio0"] * np.exp(-row["_direction"] * np.sqrt(x))
            return effect.with_ratio(row, ratio).row(0)

        furthest = effect.ratio_at(row, 1 - 1e-6, self.highest_ratio(row))
        limits = (1e-20, squared_effect(furthest))
        return Unknown(at=at, guess=squared_effect(row["ratio1"]), limits=limits, whole=False)

    def solve_really(self, row: Rows) -> Rows:
        if row["solve_for"] == "power":
            power, size = self.real_test(row)
        else:
            row, (power, size) = self._solve(row, self.unknown(row))
        return row.set(power=power, actual_alpha=size, **check.columns(self, row, power, size))

    def _solve(self, row: Rows, unknown: Unknown) -> tuple[Rows, tuple[float, float]]:
        confirmed: dict[float, tuple[float, float]] = {}

        def fit(x: float) -> float:
            tried = unknown.at(x)
            return self._rates(tried, [tried["ratio1"]], _FIT)[0]

        def confirm(x: float) -> float:
            confirmed[x] = self.real_test(unknown.at(x))
            return confirmed[x][0]

        try:
            found = simulation.solve(
                fit,
                confirm,
                row["target_power"],
                guess=unknown.guess,
                limits=unknown.limits,
                whole=unknown.whole,
            )
        except UnreachableError:
            message = (
                f"the simulated test does not reach {numbers.percent(row['target_power'])} power "
                "anywhere near the formula's answer. Lower the target, or plan a larger trial."
            )
            raise Refusal(Problem("power", message, (row["_index"],))) from None
        return unknown.at(found), confirmed[found]
