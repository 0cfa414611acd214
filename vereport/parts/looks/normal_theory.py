"""Interim looks by normal theory, for any design that gives its ``Information``."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from scipy.special import ndtr

from ...model.design import Rates, SizedDesign
from ...model.findings import Notice, Problem, notices, problems, refuse
from ...model.key import Key
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, forbids
from ...runtime import progress
from ...solving.simulated import Simulated
from ...stats import drift, rounding
from ...stats.arrays import Array, Numbers
from ...stats.search import sectioned
from ...stats.sequential import Stopping
from ...stats.simulation import Simulator
from ...text import numbers
from .. import advice
from ..effects import assurance
from ..effects.efficacy import Efficacy
from ..exhibits import accrual as accrual_exhibits
from ..exhibits import looks as look_exhibits
from ..exhibits.looks import LookSchedule
from ..keys import looks as look_keys
from ..sizes import case_dates, participants
from ..sizes.seasons import Calendar
from . import rules as look_rules
from . import splits
from .normal_boundaries import Information, NormalBoundaries, scaled

_CLOSEST = 0.001  # the least share of the trial between two looks
_SECONDS_PER_LOOK = 1.5e-4  # of one power
_COUNTS_TRIED = 25
_NOTABLE, _TRIALS_FOR_TABLES = 0.05, 5000
_OUTWARDS = np.append(0, np.geomspace(1e-3, 25, 300))  # log ratios from the null
KEY = look_keys.sequential()
_REAL_STOPPING_CHANCES = tuple(
    replace(
        key,
        name=f"check_{key.name}",
        label=f"Real {key.label.lower()}",
        definition="The same, in simulated trials of the test itself.",
    )
    for key in look_keys.STOPPING_CHANCES
)
RESULTS = (
    *look_keys.RESULTS,
    Key("z_bounds", "number", "Bounds for success", "At each look, the least Z that succeeds."),
    Key(
        "futility_z_bounds",
        "number",
        "Bounds for futility",
        "At each look, the greatest Z that stops the trial; null where none does.",
    ),
    Key(
        "inflation",
        "number",
        "Inflation",
        "The size over that of a design with one analysis and the same power.",
    ),
    Key(
        "split_bounds",
        "count",
        "Most vaccine cases for success",
        "At each look, the most of its cases that may be in the vaccine arm for Z to reach its "
        "bound; −1 where no split does.",
    ),
    Key(
        "ve_at_split_bounds",
        "share",
        "Efficacy at those splits",
        "At each look, the least estimate with which the trial really stops for success.",
        decimals=1,
    ),
    *_REAL_STOPPING_CHANCES,
)
LOOK_EVENTS = Key("look_events", "count", "Events at the looks", "The events at each analysis.")


def with_looks(information: Information, design: SizedDesign) -> SizedDesign:
    """The design with the sequential test in place of the single one."""
    assert isinstance(design.effect, Efficacy)
    looks = NormalLooks(design, information)
    with_them = replace(
        design,
        effect=replace(design.effect, reversible=False, real_method=""),
        formula=looks.power,
        sizing=looks.first_step,
        cut_short=looks.power_if_cut_short if information.by_events else None,
        real=simulated(information, design),
        parts=_in_order(design.parts, looks),
        exhibits={**design.exhibits, **look_exhibits.exhibits(looks.schedule)},
        unvaried=accrual_exhibits.incidence_curve if information.by_events else None,
        power_remedy="" if information.by_events else advice.for_formula_that_misses,
        size_remedy=advice.for_inflated_level,
    )
    return assurance.over(with_them, looks.power_as_designed, _SECONDS_PER_LOOK * 6)


def _in_order(parts: Sequence[Part], looks: Part) -> tuple[Part, ...]:
    """The parts with the looks, before those whose results need them."""
    later = (Calendar, assurance.Assurance)
    return tuple(sorted((*parts, looks), key=lambda part: isinstance(part, later)))


def simulated(information: Information, design: SizedDesign) -> Simulated:
    """The real test at its looks; with none, at the final one alone."""
    simulator = partial(_simulator, design, information)
    return Simulated(simulator=simulator, seconds=information.seconds, read=_read)


def _simulator(
    design: SizedDesign, information: Information, row: Rows, ratios: Sequence[float]
) -> Simulator:
    """The design's simulator, with a tally that applies the bounds look by look."""
    boundaries = NormalBoundaries(design, information, row)
    high = np.array(boundaries.success)[:, None]
    by_estimate = "sequential" not in row or "futility_ve" in row["sequential"]
    low = -np.inf if by_estimate else np.array(boundaries.solved.futility)[:, None]

    def tally(drawn: Array) -> Array:
        """The number of trials with each outcome (rows) at each true ratio (columns).

        The rows are: success; success if futility is ignored; the other tail, at any look;
        then success at each look, and futility at each look.
        """
        z, futile = drawn[:, :, 0] * row.direction, drawn[:, :, 1] > 0
        wins = np.isfinite(z) & (z >= high)
        loses = ~wins & np.isfinite(z) & (futile | (z <= low))
        running: Array = np.cumsum(wins | loses, axis=1) - (wins | loses) == 0
        won, lost = ((each & running).sum(axis=2).T for each in (wins, loses))
        other = (np.isfinite(z) & (z <= -high)).any(axis=1).sum(axis=1)
        return np.vstack([won.sum(axis=0), wins.any(axis=1).sum(axis=1), other, won, lost])

    return replace(information.simulator(row, ratios, boundaries), tally=tally)


def _read(row: Rows, shares: Array) -> Rates:
    """The real test's rates, from the shares of the tally at the true ratio and at the null."""
    at_truth, at_null = shares.T
    power, _, _, *by_look = at_truth
    # Futility is non-binding, so the type I error is that of a trial that never stops for it.
    _, size, other_tail, *_ = at_null
    rates = Rates(power, size, other_tail if row["sides"] == 2 else np.nan)
    if "sequential" not in row:
        return rates
    chances = zip(_REAL_STOPPING_CHANCES, np.split(np.array(by_look), 2), strict=True)
    return rates._replace(more={key.name: tuple(each.tolist()) for key, each in chances})


@dataclass(frozen=True)
class NormalLooks(Part):
    """The power, size, rules and results of interim looks. ``design`` is the one without looks."""

    design: SizedDesign
    information: Information

    codes: ClassVar[tuple[str, ...]] = ("futility_closes", "success_impossible")

    def _boundaries(self, row: Rows) -> NormalBoundaries:
        return NormalBoundaries(self.design, self.information, row)

    def power(self, rows: Rows) -> Array:
        """Each scenario's power with its looks; NaN where its size or effect is not known."""

        def one(row: Rows) -> float:
            progress.heartbeat()()
            known = not np.isnan(sum(row[n] for n in ("ratio1", *self.design.counted.size_keys)))
            if known and "look_events" in row:  # the trial is designed, and runs to its events
                row = self._with_events(row, row["events_total"])
            return self._boundaries(row).solved.stopping.power if known else math.nan

        return np.array([one(rows.row(at)) for at in range(rows.count)])

    def power_as_designed(self, rows: Rows) -> Array:
        """The power of a finished design's rows at other assumptions, with any events held."""
        if "look_events" in rows:
            rows = rows.set(events_total=rows["look_events"][-1])
        return self.power(rows)

    def power_if_cut_short(self, row: Rows, counts: Array) -> Array:
        """The power if the trial ends with each of these counts of events.

        It has the looks so far, and one more that spends the alpha that is left.
        """
        total = row["cases_total"]
        if self.design.counted.unit != "cases":  # its size is the participants who yield them
            row = self._with_events(row.without("cases_total"), total)
        boundaries = self._boundaries(row)
        # The power is smooth in the count, so a few counts give all the others.
        tried = np.unique(np.linspace(counts[0], counts[-1], _COUNTS_TRIED).round())
        powers = [boundaries.power_if_ended_at(count / total) for count in tried]
        return np.interp(counts, tried, powers)

    def _with_events(self, row: Rows, events: float) -> Rows:
        """The scenario, scaled to the size at which it expects so many events."""
        return scaled(self.design, row, events / self.information.events(row))

    def first_step(self, rows: Rows) -> Array:
        """The first step that reaches the target.

        The looks inflate a single analysis's size by a factor, which needs finding only once.
        """
        counted, formula = self.design.counted, self.design.formula
        start = counted.at_step(rows, 1e6)
        scenarios = [start.row(at) for at in range(rows.count)]
        factors = np.empty(rows.count)
        for at, row in enumerate(scenarios):
            progress.heartbeat()()
            factors[at] = self._boundaries(row).inflation_needed()
        targets = np.array([drift.reference_power(row["target_power"]) for row in scenarios])
        step = counted.first_step(
            rows.set(target_power=targets),
            lambda each: formula(scaled(self.design, each, 1 / factors)),
        )
        if "futility_ve" in rows["sequential"]:  # whose bounds move with the rounded allocation
            while (short := self.power(counted.at_step(rows, step)) < rows["target_power"]).any():
                step = np.where(
                    self.power(counted.at_step(rows, 2 * step)) < rows["target_power"],
                    np.nan,
                    step + short,
                )
        return step

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if (group := given["sequential"]) is None:
            return
        looks = group.get("looks") or [1]
        if not (look_keys.are_fractions(looks) or self.information.by_events):
            remedy = look_rules.counts_advice(looks, counts=False)
            why = f"{{value}} are not fractions of the trial. {remedy}"
            yield Problem("sequential.looks", why)
        elif 0 < np.diff(looks, prepend=0).min() < _CLOSEST * looks[-1] * (1 - 1e-9):
            why = f"{{value}} has looks under {_CLOSEST:.1%} of the trial apart. Drop one."
            yield Problem("sequential.looks", why)
        else:
            yield from look_rules.problems_on_reading(given, ways=("spending",))
        why = "with sequential, which is by normal theory; the check simulates the real test."
        if given.get("method") not in ("asymptotic", None) and not self.information.by_events:
            yield Problem("method", f"{{value}} cannot be given {why} Remove it.", clash=True)
        yield from forbids(given, "sawtooth", why=f"{why} Remove it.")
        if given.get("alternative") == "less":
            why = "{value} cannot be given with sequential, which stops for benefit. Remove one."
            yield Problem("alternative", why, clash=True)
        why = "with sequential, where the hazards give it at every look. Remove it."
        yield from forbids(given, "p_event_vaccine", why=why)

    def defaults(self, given: Given) -> dict[str, None]:
        return {"sawtooth": None}

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        return look_rules.problems_before_solving(rows)

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        group = rows["sequential"]
        # A size is found once for each allocation, without a search on the sequential power.
        powers = evaluations / 12 if rows["solve_for"] == "sample_size" else evaluations
        each_look = _SECONDS_PER_LOOK * (3 if "futility_spending" in group else 1)
        return (powers + 4) * each_look * (len(group["looks"]) + 3)

    def unsound_answers(self, rows: Rows) -> Iterator[Problem]:
        for row in map(rows.row, range(rows.count if self.information.by_events else 0)):
            events = self._cases(self._boundaries(row))
            if np.any(np.diff(events) == 0):
                yield Problem(
                    "sequential.looks",
                    f"{{value}} gives {events.astype(int).tolist()} events, so two looks have the "
                    "same data. Space the looks further apart, or drop one.",
                    (int(row.number),),
                )
                return

    def completed(self, rows: Rows) -> Rows:
        for at in np.unique(rows.spread(rows.level), return_index=True)[1].tolist():
            boundaries = self._boundaries(rows.row(at))
            if boundaries.success[-1] == math.inf:
                refuse([look_rules.overspent(boundaries.spent[-1], boundaries.row)])
        looks = rows["sequential"]["looks"]
        if not look_keys.are_fractions(looks):
            why = f"{{value}} is not the last look's {looks[-1]:,g}. Remove it."
            refuse(problems(rows, rows["cases_total"] != looks[-1], "cases_total", why))
        return rows

    def finished(self, rows: Rows) -> Rows:
        rows = rows.each(self._results)
        if rows["solve_for"] == "sample_size":
            refuse(look_rules.closing_problems(rows, self._closing_look))
        if self.information.by_events and "cases_total" not in rows:
            final = np.array([events[-1] for events in rows.column("look_events")], dtype=float)
            rows = rows.set(**participants.chances(rows.set(cases_total=final)))
        return rows

    def _cases(self, boundaries: NormalBoundaries) -> Array:
        """The cases at each look: whole if the looks are at numbers of events, else expected."""
        expected = np.array(boundaries.times) * self.information.events(boundaries.row)
        return rounding.ceil(expected) if self.information.by_events else expected

    def _results(self, row: Rows) -> dict[str, Any]:
        boundaries = self._boundaries(row)
        (_, stops, lows), cases = boundaries.solved, self._cases(boundaries)
        bounds = np.array([boundaries.success, lows])
        estimates = self._estimates(boundaries, bounds)
        found = {
            **look_rules.published(row),
            "look_fractions": boundaries.times,
            "z_bounds": _finite(boundaries.success),
            "futility_z_bounds": _finite(lows),
            "nominal_alpha": tuple(ndtr(-bounds[0]).tolist()),
            "alpha_spent": boundaries.spent,
            "efficacy_probability": stops.efficacy,
            "futility_probability": stops.futility,
            "ve_at_bounds": estimates[0],
            "ve_at_futility_bounds": estimates[1],
            "inflation": boundaries.inflation,
            "expected_cases": replace(stops, looks=tuple(cases)).expected_cases,
        }
        success = splits.for_success(boundaries, splits.whole(cases))
        found["split_bounds"] = tuple(
            -1 if count is None else count for count in success.vaccine_cases
        )
        found["ve_at_split_bounds"] = tuple(success.estimates)
        if self.information.by_events:
            found["look_events"] = tuple(cases.astype(int).tolist())
        if "accrual_time" in row:
            found["look_times"] = case_dates.of_looks(row, cases.tolist())
        return found

    def _estimates(self, boundaries: NormalBoundaries, bounds: Array) -> list[tuple[float, ...]]:
        """The efficacy nearest the null at which Z is each bound; NaN if there is none."""
        row, goal = boundaries.row, bounds.reshape(-1, 1)
        times = np.tile(boundaries.times, len(bounds))[:, None]
        null = np.full(times.shape, row["ratio0"])
        side = np.where(self.information.statistic(row, times, null) < goal, 1, -1)

        def crossed(distance: Array) -> Array:
            z = self.information.statistic(row, times, null * np.exp(-side * distance))
            return side * (z - goal) >= 0

        held = crossed(_OUTWARDS)
        reached = np.sum(held, axis=1, keepdims=True) > 0
        first = held.argmax(axis=1)[:, None]
        distance = sectioned(crossed, _OUTWARDS[np.maximum(first - 1, 0)], _OUTWARDS[first], 5)
        found = np.where(reached, 1 - null * np.exp(-side * distance), np.nan)
        return [tuple(each) for each in found.reshape(bounds.shape).round(11).tolist()]

    def _closing_look(self, row: Rows) -> int | None:
        """The first look, counted from 1, at which the two bounds meet; None if they never do."""
        pairs = enumerate(zip(row["futility_z_bounds"], row["z_bounds"], strict=True), start=1)
        return next((look for look, (low, high) in pairs if low >= high), None)

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from look_rules.closing_notices(rows, self._closing_look)
        yield from notices(
            rows,
            np.array([bool(self._impossible_looks(rows.row(at))) for at in range(rows.count)]),
            "success_impossible",
            self._impossibility,
            "Make the look later, or keep it for futility and safety alone.",
        )

    def _impossible_looks(self, row: Rows) -> list[int]:
        """The cases at each look that has a bound for success, which no split of them reaches."""
        cases = splits.whole(self._cases(self._boundaries(row)))
        looks = zip(cases, row["z_bounds"], row["split_bounds"], strict=True)
        return [total for total, bound, most in looks if most < 0 and not math.isnan(bound)]

    def _impossibility(self, row: Rows) -> str:
        listed = numbers.listing(map(numbers.number, self._impossible_looks(row)))
        if self.information.by_events:
            return f"Success is impossible at {listed} events, whatever the split."
        return f"Success is impossible at a look that has the {listed} cases that are expected."

    def headline(self, row: Rows) -> str:
        if not self.information.by_events or "cases_total" in row:
            return ""
        return f" at {numbers.counted(row['look_events'][-1], 'event')}"

    def references(self, rows: Rows) -> list[str]:
        return look_rules.cited(rows["sequential"])

    def schedule(self, row: Rows) -> LookSchedule:
        """The adopted scenario's looks, as the tables and the chart need them."""
        boundaries, events = self._boundaries(row), self.information.events(row)
        cases = splits.whole(self._cases(boundaries))
        success = splits.for_success(boundaries, cases)

        def at(ratio: float) -> Rows:
            """The trial at another ratio, with whichever fixes it: its events or its size."""
            other = self.design.effect.at(row, ratio).row(0)
            return self._with_events(other, events) if self.information.by_events else other

        def cases_at(ratio: float) -> tuple[float, ...]:
            return tuple(self._cases(self._boundaries(at(ratio))))

        def simulated_stopping(ratio: float) -> Stopping:
            other = at(ratio)
            if self.design.counted.unit != "cases":
                other = other.set(**{n: round(other[n]) for n in self.design.counted.size_keys})
            other = other.set(simulations=min(row["simulations"], _TRIALS_FOR_TABLES))
            chances = simulated(self.information, self.design).rates(self.design, other).more
            return Stopping(boundaries.times, *(chances[k.name] for k in _REAL_STOPPING_CHANCES))

        def stopping(ratio: float) -> Stopping:
            other = self._boundaries(at(ratio))
            # The events are fixed, so a bound that no split reaches stops no trial.
            return (
                other.stopping_at(success.apply)
                if self.information.by_events
                else other.solved.stopping
            )

        return LookSchedule(
            cases=cases,
            success=success,
            futility=splits.for_futility(boundaries, cases),
            nominal=row["nominal_alpha"],
            spent=row["alpha_spent"],
            times=row.get("look_times", (math.nan,) * len(cases)),
            stopping=stopping,
            simulated_stopping=simulated_stopping if _theory_misleads(row) else None,
            cases_at=None if self.information.by_events else cases_at,
            note=self._note(row, boundaries),
        )

    def _note(self, row: Rows, boundaries: NormalBoundaries) -> str:
        """The note under the rules table on what decides, and what is only approximate."""
        decides = "Z decides"
        if "futility_ve" in row:
            decides += ", and for futility the estimate"
        if self.information.by_events:
            return (
                f"{decides}. The vaccine cases, and the estimates that they give, are those that "
                "cross a bound if the numbers at risk stay in the planned ratio."
            )
        shares = numbers.listing(map(numbers.percent, boundaries.times))
        return (
            f"The looks are at {shares} of the trial, and their cases are those expected. "
            f"{decides}; the vaccine cases and the estimates hold for those totals only."
        )


def _theory_misleads(row: Rows) -> bool:
    """Whether the check found other chances of stopping than normal theory gives."""
    return any(
        np.max(np.abs(np.subtract(row[f"check_{key.name}"], row[key.name]))) > _NOTABLE
        for key in look_keys.STOPPING_CHANCES
        if row.get(f"check_{key.name}")
    )


def _finite(bounds: Sequence[float]) -> tuple[float, ...]:
    """The bounds with NaN, as results have it, where a look has none."""
    return tuple(bound if math.isfinite(bound) else math.nan for bound in bounds)
