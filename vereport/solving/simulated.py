"""Solving on a real test that is simulated."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..model.design import Rates, SizedDesign
from ..model.findings import Problem, problems, refusal
from ..model.key import UNTARGETED
from ..model.part import Part, Unknown
from ..model.rows import Rows
from ..model.rules import Given
from ..runtime import progress
from ..stats import simulation
from ..stats.arrays import Array, Numbers
from ..stats.search import UnreachableError
from ..text import numbers
from . import check

# Independent streams of random numbers from one seed.
_CHECK, _FIT, _CURVE = range(3)
_CURVE_TRIALS = 2000
_FEWEST_FAILURES = 10


def _two_tails(row: Rows, shares: Array) -> Rates:
    """The rates of a plain test, from its rejections by tail (rows) and effect (columns)."""
    (power, size), (_, other) = shares.tolist()
    return Rates(power, size, other if row["sides"] == 2 else np.nan)


@dataclass(kw_only=True)
class Simulated(Part):
    """A real test whose power is simulated.

    ``simulator`` gives a scenario's trials at some effects; ``seconds`` is the cost of one trial.
    """

    simulator: Callable[[Rows, Sequence[float]], simulation.Simulator]
    seconds: Callable[[Rows], Numbers] | float
    # Reads the rates from the shares of trials with each outcome (a row each, success first), at
    # the true effect and at the null (a column each).
    read: Callable[[Rows, Array], Rates] = _two_tails

    method = "simulation"

    def idle(self, settings: Given) -> dict[str, str]:
        simulates = np.any(settings["method"] == "simulation") or settings["check"] != "none"
        return {} if simulates else dict.fromkeys(("seed", "simulations"), "nothing is simulated")

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        if np.any(rows.get("method") == "simulation") and "power" in rows and "simulations" in rows:
            yield from problems(
                rows,
                (1 - rows["power"]) * rows["simulations"] < _FEWEST_FAILURES - 1e-6,
                "simulations",
                lambda row: (
                    f"{row['simulations']:,} trials are too few to measure a power of "
                    f"{row['power']:g}. Use {_FEWEST_FAILURES / (1 - row['power']):,.0f} or more."
                ),
            )

    def _outcome_shares(self, row: Rows, effects: Sequence[float], stream: int) -> Array:
        """The shares of simulated trials with each outcome (rows) at each effect (columns)."""
        trials = int(row["simulations"])
        return simulation.rejection_rates(
            self.simulator(row, effects),
            z=row.z,
            direction=float(row.direction),
            trials=min(trials, _CURVE_TRIALS) if stream == _CURVE else trials,
            seed=int(row["seed"]),
            stream=stream,
            on_chunk=progress.heartbeat(),
        )

    def rates(self, design: SizedDesign, row: Rows) -> Rates:
        effects = [row[design.effect.true], row[design.effect.null]]
        return self.read(row, self._outcome_shares(row, effects, _CHECK))

    def curve(self, design: SizedDesign, rows: Rows) -> Array:
        points = (rows.row(index) for index in range(rows.count))
        return np.array(
            [self._outcome_shares(row, [row[design.effect.true]], _CURVE)[0, 0] for row in points]
        )

    def cost(self, rows: Rows, *, solving: bool) -> Array:
        runs = 8 if solving and rows["solve_for"] not in UNTARGETED else 1
        each = self.seconds(rows) if callable(self.seconds) else self.seconds
        return np.asarray(runs * rows.get("simulations", 0) * each + 0.005)

    def solve(self, design: SizedDesign, row: Rows) -> Rows:
        if row["solve_for"] in UNTARGETED:
            rates = self.rates(design, row)
        else:
            row, rates = self._search(design, row)
        return row.set(
            power=rates.power, actual_alpha=rates.size, **check.columns(design, row, rates)
        )

    def _search(self, design: SizedDesign, row: Rows) -> tuple[Rows, Rates]:
        """The scenario at which the simulated power reaches the target, and its rates there."""
        unknown, confirmed = _unknown(design, row), dict[float, Rates]()

        def fit(x: float) -> float:
            tried = unknown.at(x)
            return self._outcome_shares(tried, [tried[design.effect.true]], _FIT)[0, 0]

        def confirm(x: float) -> float:
            confirmed[x] = self.rates(design, unknown.at(x))
            return confirmed[x].power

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
            raise refusal(row, "power", message) from None
        return unknown.at(found), confirmed[found]


def _unknown(design: SizedDesign, row: Rows) -> Unknown:
    """The quantity that ``solve_for`` names, with a first guess and limits for the search."""
    counted, extra_unknown = design.counted, design.extra_unknown
    if row["solve_for"] == "sample_size":
        step, (limited, most, _) = counted.step(row), counted.limit
        limits = (counted.lowest_step(row), min(20 * step + 100, step * most // row[limited]))
        return Unknown(at=lambda x: counted.at_step(row, x).row(0), guess=step, limits=limits)
    if extra_unknown and row["solve_for"] == extra_unknown.name:
        ends = (1, float(extra_unknown.most(row)))
        return Unknown(
            at=lambda x: extra_unknown.at(row, x), guess=row[extra_unknown.name], limits=ends
        )
    return design.effect.unknown(row)
