"""The tables and the figure that a monitoring committee needs, for any design with looks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR
from functools import partial
from typing import Any

import numpy as np

from ...model.design import Exhibit, Solution
from ...model.exhibits import FEWEST_POINTS, Chart, Series, Sheet, nothing
from ...model.key import Key, Kind
from ...model.rows import Rows
from ...stats.sequential import Stopping
from ...text import numbers
from ..effects.efficacy import is_harm
from ..keys import looks as look_keys
from ..sizes import calendar
from . import accrual as accrual_exhibits

_CASES = Key("cases", "count", "Cases in both arms", "", heading=("", "Cases"))


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """The bounds for one reason for stopping, look by look. ``apply`` says which looks have one."""

    apply: Sequence[bool]
    vaccine_cases: Sequence[int | None]
    estimates: Sequence[float]
    # The bounds on Z, if the test is by normal theory.
    statistics: Sequence[float] = ()


@dataclass(frozen=True, kw_only=True)
class LookSchedule:
    """The adopted design's looks. ``stopping`` gives the chances of stopping at any true ratio."""

    cases: Sequence[int]
    success: Bounds
    futility: Bounds
    # By look: the nominal level, the alpha spent so far, and the expected time (NaN if unknown).
    nominal: Sequence[float]
    spent: Sequence[float]
    times: Sequence[float]
    stopping: Callable[[float], Stopping]
    # The same by simulation, where normal theory has proved too rough for a table.
    simulated_stopping: Callable[[float], Stopping] | None = None
    # Where the looks are at shares of the participants: the cases expected at any true ratio.
    cases_at: Callable[[float], tuple[float, ...]] | None = None
    # What a reader must know of how exact these are.
    note: str = ""


def exhibits(schedule_of: Callable[[Rows], LookSchedule]) -> dict[str, Exhibit]:
    """The exhibits of a design with looks, by name."""
    return {
        "looks": partial(rules_table, schedule_of),
        "boundaries": partial(_boundaries_chart, schedule_of),
        "success": partial(_chances_table, schedule_of, "efficacy"),
        "futility": partial(_chances_table, schedule_of, "futility"),
    }


WITHOUT_LOOKS: dict[str, Exhibit] = dict.fromkeys(
    ("looks", "boundaries", "success", "futility"), nothing
)


def rules_table(schedule_of: Callable[[Rows], LookSchedule], solution: Solution) -> Sheet:
    """The table of what stops the trial at each look, and the chance of it."""
    row = solution.base
    schedule, keys = schedule_of(row), _rule_columns(row)
    true, null = (schedule.stopping(row[name]) for name in ("ratio1", "ratio0"))
    several, lines = len(schedule.cases) > 1, list[dict[str, Any]]()
    for at in range(len(schedule.cases)):
        wins, loses = schedule.success.apply[at], schedule.futility.apply[at]
        reasons = []
        if wins or not loses:  # a look with no bound at all still has a line
            reasons.append("efficacy")
        if loses:
            reasons.append("futility")
        for reason in reasons:
            real = row.get(f"check_{reason}_probability")
            chances = {"true": getattr(true, reason)[at], "null": getattr(null, reason)[at]}
            if real:
                chances["real"] = real[at]
            when = _cases_and_time(row, schedule, at) if reason == reasons[0] else {}
            lines.append(when | _bound_cells(row, schedule, at, reason) | chances)
    conditional = [
        f"{numbers.power(chance)} at {numbers.number(cases)} cases"
        for chance, cases in zip(
            row.get("conditional_power_at_futility", ()), schedule.cases, strict=False
        )
        if not np.isnan(chance)
    ]
    notes = [schedule.note]
    if any(schedule.futility.apply):
        notes.append("Futility is non-binding.")
    if conditional:
        notes.append(
            "At the futility bound, the chance of final success at the effect then estimated is "
            f"{numbers.listing(conditional)}."
        )
    return Sheet(
        caption="The bounds at each look, and the chance of stopping there."
        if several
        else "Decision rule of the adopted design.",
        columns=[
            (key, [line.get(name, "" if key.notation == "count" else None) for line in lines])
            for name, key in keys.items()
        ],
        notes=[" ".join(notes).strip()],
        whole=True,
    )


def _cases_and_time(row: Rows, schedule: LookSchedule, at: int) -> dict[str, str]:
    """The cells of the rules table that say when a look is made."""
    found = {"cases": numbers.number(schedule.cases[at])}
    if not np.isnan(schedule.times[at]):
        decimals = max(2 - int(np.floor(np.log10(np.nanmax(schedule.times)))), 0)
        found["time"] = numbers.fixed(schedule.times[at], decimals)
        if date := calendar.date_in_words(row, schedule.times[at], brief=True):
            found["time"] += "\n" + date.replace(" ", "\u00a0")
    return found


def _bound_cells(row: Rows, schedule: LookSchedule, at: int, reason: str) -> dict[str, Any]:
    """The cells of the rules table that give a look's bound for one reason."""
    wins = reason == "efficacy"
    bounds = schedule.success if wins else schedule.futility
    if not bounds.apply[at]:
        return {"reason": "cannot succeed"}
    found = {"reason": "success" if wins else "futility"}
    if not np.isnan(bounds.estimates[at]):
        found["estimate"] = _effect(row, bounds.estimates[at], is_estimate=True)
    if (count := bounds.vaccine_cases[at]) is not None:
        found["split"] = f"{'≤' if wins else '≥'}\u00a0{count:,}"
    if bounds.statistics:
        found["z"] = numbers.fixed(bounds.statistics[at], 3)
    if wins:
        found["nominal"] = numbers.level(schedule.nominal[at])
        found["confidence"] = "" if bounds.statistics else _confidence(schedule.nominal[at])
        found["spent"] = numbers.level(schedule.spent[at]) if len(schedule.cases) > 1 else ""
    return found


def _confidence(level: float) -> str:
    """The two-sided confidence level that goes with a one-sided nominal level.

    It is rounded down, so that the interval at the bound does clear the null.
    """
    if not 0 < level < 0.5:
        return ""
    decimals = 2 if level > 5e-5 else 3
    return numbers.fixed(min(100 - 200 * level, 99.999), decimals, ROUND_FLOOR) + "%"


def _rule_columns(row: Rows) -> dict[str, Key]:
    """The columns of the rules table. Those of kind "count" hold text that is formatted already."""
    true, null = (f"At {_effect(row, ve)}" for ve in (_shown_efficacy(row), row["ve0"]))
    by_theory = "By normal theory." if "z_bounds" in row else ""
    stops, chance = "Stops at", f"Chance, by true {_noun(row)}"
    listed: tuple[tuple[str, Kind, str, str, str], ...] = (
        ("cases", "count", "", "Cases", ""),
        ("time", "count", "", f"Time{accrual_exhibits.in_units(row)}", look_keys.TIMES.definition),
        ("reason", "count", "", "Stops for", ""),
        ("split", "count", stops, "Vaccine cases", ""),
        ("estimate", "count", stops, "Estimate", ""),
        ("z", "count", stops, "Z", "The test statistic, which is positive for benefit."),
        ("nominal", "count", stops, "Nominal level", "The one-sided p-value at the bound."),
        (
            "confidence",
            "count",
            stops,
            "Interval",
            "The two-sided confidence level at which an exact interval just clears the null.",
        ),
        ("spent", "count", "", "Alpha spent", "Type I error so far, with futility ignored."),
        ("true", "probability", chance, true, by_theory),
        ("real", "probability", chance, f"{true}, simulated", ""),
        ("null", "probability", chance, null, by_theory),
    )
    return {
        name: Key(
            name, kind, label if not group else "", meaning, heading=(group, label), decimals=1
        )
        for name, kind, group, label, meaning in listed
    }


def _noun(row: Rows) -> str:
    return "relative risk" if is_harm(row) else "efficacy"


def _effect(row: Rows, efficacy: float, *, is_estimate: bool = False) -> str:
    """An efficacy as it is printed; for a harm, the relative risk."""
    if is_harm(row):
        return numbers.fixed(1 - efficacy, 2) if is_estimate else numbers.number(1 - efficacy)
    return numbers.percent(efficacy, 1 if is_estimate else None)


def _shown_efficacy(row: Rows) -> float:
    """The true efficacy as it is shown: if it was solved for, rounded away from the null."""
    return numbers.beyond(row["ve1"], row["ve0"]) if row["solve_for"] == "ve1" else row["ve1"]


def _chances_table(
    schedule_of: Callable[[Rows], LookSchedule], reason: str, solution: Solution
) -> Sheet | None:
    """The chance of stopping for one reason at each look, over a range of true efficacy."""
    row = solution.base
    schedule, efficacies, wins = schedule_of(row), _true_efficacies(row), reason == "efficacy"
    if not (wins or any(schedule.futility.apply)):
        return None
    stopping = schedule.simulated_stopping or schedule.stopping
    cases_at = schedule.cases_at or (lambda _: tuple(schedule.cases))
    stops = [replace(stopping(1 - ve), looks=cases_at(1 - ve)) for ve in efficacies]
    chances = np.array([getattr(stop, reason) for stop in stops])
    word = "success" if wins else "futility"
    labels, held = [f"{look:,}" for look in schedule.cases], "cases"
    if schedule.cases_at:
        labels, held = list(map(numbers.percent, row["look_fractions"])), "participants"
    group = f"Chance of stopping for {word}, by {held} at the look"
    shown = [
        _shown_efficacy(row) if efficacy == row["ve1"] else efficacy for efficacy in efficacies
    ]
    columns: list[tuple[Key, Any]] = [
        (Key("effect", "count", f"True {_noun(row)}", ""), [_effect(row, ve) for ve in shown])
    ]
    columns += [
        (Key("look", "probability", "", "", heading=(group, label)), chances[:, at].tolist())
        for at, label in enumerate(labels)
        if (schedule.success if wins else schedule.futility).apply[at]
    ]
    columns.append((Key("any", "probability", "Overall", ""), chances.sum(axis=1).tolist()))
    if wins:
        expected = [stop.expected_cases for stop in stops]
        columns.append((solution.design.keys["expected_cases"], expected))
    notes = []
    if any(schedule.futility.apply):
        notes.append("The futility bounds are taken to be obeyed.")
    if calendar.wanes(row):
        notes.append("Each efficacy is that in full, and changes as assumed; the null’s does not.")
    if "z_bounds" in row:
        basis = (
            "simulated, to within about a point"
            if schedule.simulated_stopping
            else "by normal theory"
        )
        notes.append(f"The chances are {basis}, with the {held} at each look held.")
    return Sheet(
        caption=f"Chance of stopping for {word} at each look, by true {_noun(row)}.",
        columns=columns,
        marked=efficacies.index(row["ve1"]),
        notes=[" ".join(notes)],
        targets=[row["target_power"] if wins else None] * len(efficacies),
    )


def _true_efficacies(row: Rows) -> list[float]:
    """The null, the assumed efficacy, and round values from the null to beyond it."""
    null, true = row["ve0"], row["ve1"]
    top = max(null, true) + max(0.7 * abs(true - null), 0.0 if true > null else 0.6)
    step = next((s for s in (0.05, 0.1, 0.2, 0.5) if (top - null) / s < 9), (top - null) / 8)
    rounded = np.round(np.arange(np.ceil(null / step), min(top, 0.951) / step + 1e-9) * step, 10)
    others = [v for v in rounded.tolist() if min(abs(v - null), abs(v - true)) > 1e-6]
    return sorted({null, true, *others})


def _boundaries_chart(
    schedule_of: Callable[[Rows], LookSchedule], solution: Solution
) -> Chart | None:
    """The bounds on the scale of the estimated effect, if there are enough to draw."""
    row = solution.base
    schedule = schedule_of(row)
    sign, offset = (-1, 1) if is_harm(row) else (1, 0)

    def line(label: str, bounds: Bounds) -> Series:
        estimates = [offset + sign * estimate for estimate in bounds.estimates]
        return Series(label, schedule.cases, estimates, "joined")

    better, worse = ("below", "above") if is_harm(row) else ("above", "below")
    series = [line(f"Success at or {better}", schedule.success)]
    if any(schedule.futility.apply):
        series.append(line(f"Futility at or {worse}", schedule.futility))
    if sum(np.count_nonzero(~np.isnan(each.y)) for each in series) < FEWEST_POINTS:
        return None
    bounds = [
        f"{_effect(row, estimate, is_estimate=True)} at {numbers.counted(cases, 'case')}"
        for estimate, cases in zip(schedule.success.estimates, schedule.cases, strict=True)
        if not np.isnan(estimate)
    ]
    about = " approximately," if "z_bounds" in row else ""
    return Chart(
        caption=f"Stopping boundaries,{about} as the {_noun(row)} estimated at each look.",
        alt=f"Success needs an estimate at or {better} {numbers.listing(bounds)}."
        if bounds
        else "No look can succeed.",
        x=_CASES,
        y=Key("estimate", "number" if is_harm(row) else "share", f"Estimated {_noun(row)}", ""),
        series=series,
        levels={f"Null, {_effect(row, row['ve0'])}": offset + sign * row["ve0"]},
    )
