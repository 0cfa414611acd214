"""The tables and figures that a monitoring committee needs."""

from dataclasses import replace
from typing import Any

import numpy as np

from ... import numbers
from ...model.design import Solution
from ...model.exhibits import Chart, Series, Sheet, adopted
from ...model.key import Key
from ...model.rows import Rows
from ...parts import efficacy_keys
from ...stats import sequential
from . import subjects
from .plan import Plan, looks_of

_CASES = Key("cases", "count", "Cases in both arms", "", heading=("", "Cases"))


def looks(solution: Solution) -> Sheet:
    """The decision rule, look by look."""
    row, keys = solution.base, solution.design.keys
    plan = Plan.of(row)
    possible = sequential.can_succeed(plan.efficacy)
    success = [bound if ok else None for bound, ok in zip(plan.efficacy, possible, strict=True)]
    columns: list[tuple[Key, Any]] = [
        (Key("look", "count", "Look", ""), range(1, len(plan.looks) + 1)),
        (_CASES, plan.looks),
        *_rule(row, plan, "Success", success, "this split, or fewer vaccine cases, succeeds."),
        (keys["alpha_spent"], plan.alpha_spent(row)),
    ]
    if any(plan.futility):
        meaning = "this split, or more vaccine cases, is futile."
        columns += _rule(row, plan, "Futility", plan.futility, meaning)
    if "accrual_time" in row:
        time = replace(keys["look_times"], heading=("", f"Expected time{_in_units(row)}"))
        columns.append((time, subjects.dates_of(row, plan.looks)))
    return Sheet(caption="Decision rule of the adopted design.", columns=columns)


def _rule(
    row: Rows, plan: Plan, group: str, bounds: list[int | None], meaning: str
) -> list[tuple[Key, Any]]:
    absent = "impossible" if group == "Success" else "none"
    splits = [
        absent if bound is None else f"{bound:,} : {look - bound:,}"
        for look, bound in zip(plan.looks, bounds, strict=True)
    ]
    split = Key(
        "split",
        "count",
        "",
        f"Cases in the vaccine and the control arm; {meaning}",
        heading=(group, "Split"),
    )
    estimate = Key(
        "ve", "share", "", "Efficacy at that split.", heading=(group, "Estimate"), decimals=1
    )
    return [(split, splits), (estimate, plan.efficacies(row, bounds))]


def nothing(solution: Solution) -> None:
    """In place of what only interim looks have."""


def success(solution: Solution) -> Sheet:
    """The chance of stopping for success at each look, over a range of true efficacy."""
    return _stopping(solution, "efficacy")


def futility(solution: Solution) -> Sheet | None:
    """The same for futility."""
    return _stopping(solution, "futility") if any(solution.base["futility_bounds"]) else None


def _stopping(solution: Solution, reason: str) -> Sheet:
    row, keys = solution.base, solution.design.keys
    plan, efficacies = Plan.of(row), _true_efficacies(row)
    stops = [plan.stopping(row, 1 - efficacy) for efficacy in efficacies]
    chances = np.array([getattr(stop, reason) for stop in stops])
    word = "success" if reason == "efficacy" else "futility"
    group = f"Chance of stopping for {word}, by cases at the look"
    assumed = numbers.beyond(row["ve1"], row["ve0"]) if row["solve_for"] == "ve1" else row["ve1"]
    shown = [assumed if efficacy == row["ve1"] else efficacy for efficacy in efficacies]
    columns: list[tuple[Key, Any]] = [(Key("ve1", "share", "True efficacy", ""), shown)]
    columns += [
        (Key("look", "probability", "", "", heading=(group, f"{look:,}")), chances[:, at].tolist())
        for at, look in enumerate(plan.looks)
        if reason == "efficacy" or plan.futility[at]
    ]
    columns.append((Key("any", "probability", "Overall", ""), chances.sum(axis=1).tolist()))
    if reason == "efficacy":
        columns.append((keys["expected_cases"], [stop.expected_cases for stop in stops]))
    return Sheet(
        caption=f"Chance of stopping for {word} in the adopted design, by true efficacy.",
        columns=columns,
        marked=efficacies.index(row["ve1"]),
        notes=["The futility bounds are taken to be obeyed."] if any(plan.futility) else [],
        targets=[row["target_power"] if reason == "efficacy" else None] * len(efficacies),
    )


def _true_efficacies(row: Rows) -> list[float]:
    """The null, the assumed efficacy, and round values from the null to beyond it."""
    null, true = row["ve0"], row["ve1"]
    top = max(null, true) + max(0.7 * abs(true - null), 0.0 if true > null else 0.6)
    step = next((s for s in (0.05, 0.1, 0.2, 0.5) if (top - null) / s < 9), (top - null) / 8)
    rounded = np.round(np.arange(np.ceil(null / step), min(top, 0.951) / step + 1e-9) * step, 10)
    others = [v for v in rounded.tolist() if min(abs(v - null), abs(v - true)) > 1e-6]
    return sorted({null, true, *others})


def boundaries(solution: Solution) -> Chart:
    """The bounds on the scale of the estimated efficacy."""
    row = solution.base
    plan = Plan.of(row)
    series = [Series("Success at or above", plan.looks, row["ve_at_bounds"], "joined")]
    if any(plan.futility):
        futile = plan.efficacies(row, plan.futility)
        series.append(Series("Futility at or below", plan.looks, futile, "joined"))
    bounds = numbers.listing(map(efficacy_keys.VE1.show, row["ve_at_bounds"]))
    return Chart(
        caption="Stopping boundaries, as the efficacy estimated at each look.",
        alt=f"Success needs an estimate of at least {bounds}, look by look.",
        x=_CASES,
        y=Key("ve", "share", "Estimated efficacy", ""),
        series=series,
        levels={f"Null, {numbers.percent(row['ve0'])}": row["ve0"]},
    )


def accrual(solution: Solution) -> Chart | None:
    """Expected cases against time."""
    row = solution.base
    if "accrual_time" not in row:
        return None
    counts = looks_of(row)
    end = row["accrual_time"] + row["min_follow_up"]
    dates = np.linspace(0, end, 61)
    vaccine, control = subjects.cases_by_date(row, dates)
    return Chart(
        caption="Expected accrual of cases at the assumed efficacy, with the analyses.",
        alt=f"Cases accrue to {counts[-1]:,} by time {numbers.number(end)}{_in_units(row)}.",
        x=Key("time", "number", f"Time from the first entry{_in_units(row)}", ""),
        y=Key("cases", "count", "Expected cases", ""),
        series=[
            Series("Both arms", dates.tolist(), (vaccine + control).tolist()),
            Series("Control", dates.tolist(), control.tolist()),
            Series("Vaccine", dates.tolist(), vaccine.tolist()),
            Series("Analyses", subjects.dates_of(row, counts), counts, "points"),
        ],
    )


def incidence_curve(solution: Solution) -> Chart | None:
    """Given the cases, power does not depend on the incidence; the chance of getting them does."""
    row = solution.base
    if not subjects.are_wanted(row):
        return None
    key = solution.design.keys["p_control" if "p_control" in row else "rate_control"]
    values = np.minimum(row[key.name] * np.linspace(0.6, 1.5, 61), 0.999 * key.limits.below)
    chances = subjects.chance_of_cases(
        row.set(**{key.name: values}), row["n_vaccine"], row["n_control"]
    )
    return Chart(
        caption="Chance that the planned participants yield the cases, against the incidence in "
        "the control arm.",
        alt=f"The chance rises from {numbers.power(chances[0])} to {numbers.power(chances[-1])}.",
        x=key,
        y=solution.design.keys["probability_of_cases"],
        series=[
            Series("", values.tolist(), chances.tolist()),
            adopted(row[key.name], row["probability_of_cases"]),
        ],
    )


def _in_units(row: Rows) -> str:
    return f" ({row['time_unit']}s)" if "time_unit" in row else ""
