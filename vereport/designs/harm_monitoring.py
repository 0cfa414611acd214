"""A test for harm after every case, as for a vaccine that might enhance disease."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from ..model.design import Design, Solution
from ..model.exhibits import Chart, Series, Sheet, adopted
from ..model.findings import Notice, Problem, notices, problems, refusal
from ..model.key import OPTIMAL, Key, Limits
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, needs, one_of, values_of
from ..parts import references
from ..parts.effects import efficacy
from ..parts.keys import efficacy as efficacy_keys
from ..parts.keys import settings, sizes
from ..stats import cases, harm
from ..stats.arrays import Array, Numbers
from ..text import numbers

_COUNT = Limits(least=1, most=2000)
_LEVEL = Limits(above=0, least=1e-12, below=0.5)
_MOST_ROWS, _MOST_GROUPS = 8, 4  # of the committee's table, before it is set side by side
ALPHA_EACH = Key(
    "alpha_each",
    "level",
    "Level of each test",
    "The one-sided level at which every case is tested.",
    limits=_LEVEL,
    synonyms=("nominal_alpha", "alpha_per_test"),
)
INPUTS = (
    Key(
        "first_case",
        "count",
        "First look",
        "The count from which every case is a look.",
        limits=_COUNT,
        synonyms=("from_case", "min_cases"),
    ),
    Key(
        "cases_total",
        "count",
        "Last look",
        "The count up to which every case is a look.",
        limits=_COUNT,
        synonyms=("last_case", "max_cases"),
    ),
    ALPHA_EACH,
    replace(
        settings.ALPHA,
        label="Overall level",
        definition="The one-sided chance of any false signal, which sets the level of each test.",
        limits=_LEVEL,
        relatives={
            "sides": "This design is always one-sided. Remove it, and give a one-sided level."
        },
    ),
    replace(
        efficacy_keys.VE1,
        definition="The true efficacy, which is negative.",
        limits=Limits(least=-1e6, below=0),
        common_mistakes={
            r"[\d.]+ ?%?": "Give the true relative risk of the harm, above 1, as ratio1."
        },
    ),
    replace(
        efficacy_keys.RATIO1,
        definition="The true relative risk, vaccine over control.",
        limits=Limits(above=1, most=1e6),
    ),
    sizes.ALLOCATION,
)
OUTPUTS = (
    Key("power", "probability", "Chance of a signal", "At the true relative risk."),
    replace(ALPHA_EACH, kind="tail"),
    Key(
        "harm_bounds",
        "count",
        "Bounds for harm",
        "At each look, the fewest vaccine cases that signal; null where none do.",
    ),
    Key("actual_alpha", "tail", "Chance of a false signal", "Over all the looks, with no effect."),
    Key(
        "expected_cases",
        "expected",
        "Cases at stopping",
        "The mean count at a signal, or else at the last look.",
    ),
)


def _totals(row: Rows) -> Array:
    return np.arange(row["first_case"], row["cases_total"] + 1)


def _signals(row: Rows, ratio: float) -> Array:
    """The chance of the first signal at each look."""
    limits = np.array([math.inf if each is None else each for each in row["harm_bounds"]])
    return harm.first_signal(
        _totals(row), limits, float(cases.vaccine_share(ratio, row["allocation_ratio"]))
    )


def _solved(row: Rows) -> dict[str, Any]:
    totals, theta0 = _totals(row), float(cases.vaccine_share(1, row["allocation_ratio"]))
    level = row.get("alpha_each") or harm.level_of_each(totals, theta0, row["alpha"])
    if math.isnan(level):
        why = "no split of so few cases is rare enough for this level. Raise it, or cases_total."
        raise refusal(row, "alpha", why)
    bounds = tuple(int(b) if b < math.inf else None for b in harm.bounds(totals, theta0, level))
    row = row.set(harm_bounds=bounds)
    signals = _signals(row, row["ratio1"])
    return {
        "alpha_each": level,
        "harm_bounds": bounds,
        "actual_alpha": _signals(row, 1).sum(),
        "power": min(signals.sum(), 1),
        "expected_cases": totals[-1] - signals @ (totals[-1] - totals),
    }


class HarmRule(Part):
    codes = ("signal_impossible", "suspect_ve1")

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        yield from needs(given, "first_case", "cases_total")
        yield from one_of(given, "alpha_each", "alpha")
        yield from one_of(given, "ratio1", "ve1")
        if OPTIMAL in values_of(given, "allocation_ratio"):
            why = "optimal is not available for a rule on harm. Remove it, to take the trial's."
            yield Problem("allocation_ratio", why, clash=True)

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        if "first_case" in rows and "cases_total" in rows:
            why = "{value} is after the last look, cases_total. Check that they are not exchanged."
            yield from problems(rows, rows["first_case"] > rows["cases_total"], "first_case", why)

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        return (30 if "alpha" in rows else 2) * (3e-4 + 1.2e-5 * rows["cases_total"])

    def finished(self, rows: Rows) -> Rows:
        ratio = efficacy.stated_ratio(rows)
        assert ratio is not None
        return rows.set(ratio1=ratio, ve1=efficacy.complement(ratio)).each(_solved)

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        message = "No split of so few cases can signal harm."
        remedy = "Raise the level, or cases_total."
        return notices(rows, rows["actual_alpha"] == 0, "signal_impossible", message, remedy)

    def headline(self, row: Rows) -> str:
        return (
            f"{numbers.power(row['power'])} chance of a signal at a relative risk of "
            f"{numbers.number(row['ratio1'])}; level {numbers.level(row['alpha_each'])} at each "
            f"case, and {numbers.tail(row['actual_alpha'])} overall"
        )

    def shown(self, rows: Rows) -> list[str]:
        return ["power", "alpha_each", "actual_alpha", "expected_cases"]

    def references(self, rows: Rows) -> list[str]:
        return [references.GILBERT]


def _bounds_table(solution: Solution) -> Sheet:
    """The committee's table, with a row wherever the bound changes."""
    row, lines = solution.base, []
    for bound, looks in groupby(
        zip(_totals(row), row["harm_bounds"], strict=True), lambda each: each[1]
    ):
        first, *later = (numbers.number(total) for total, _ in looks)
        lines.append(
            (
                f"{first}–{later[-1]}" if later else first,
                f"≥\u00a0{bound:,}" if bound else "no signal",
            )
        )
    depth = math.ceil(len(lines) / min(math.ceil(len(lines) / _MOST_ROWS), _MOST_GROUPS))
    columns: list[tuple[Key, Any]] = []
    for start in range(0, len(lines), depth):
        part = (lines[start : start + depth] + [("", "")] * depth)[:depth]
        for label, cells in zip(("Cases", "Vaccine cases"), zip(*part, strict=True), strict=True):
            columns.append((Key("bound", "count", label, "", heading=("", label)), cells))
    return Sheet(
        caption="The split that signals harm, by the cases in both arms.",
        columns=columns,
        whole=True,
    )


def _power_curve(solution: Solution) -> Chart:
    row = solution.base
    ratios = np.linspace(1, 1 + 1.6 * (row["ratio1"] - 1), 31)
    chances = [min(_signals(row, ratio).sum(), 1) for ratio in ratios]
    return Chart(
        caption="The chance of a signal, against the true relative risk.",
        alt=f"It rises from {numbers.power(chances[0])} with no effect to "
        f"{numbers.power(row['power'])} at {numbers.number(row['ratio1'])}.",
        x=Key("risk", "number", "True relative risk", ""),
        y=solution.design.keys["power"],
        series=[Series("", ratios.tolist(), chances), adopted(row["ratio1"], row["power"])],
    )


DESIGN = Design(
    name="harm_monitoring",
    title="Monitoring for harm",
    question="When should a committee stop it for enhancing disease?",
    summary="relative risk",
    endpoint="harm",
    takes_allocation=True,
    own_keys=("alpha", "alpha_each", "ve1", "ratio1", "first_case", "cases_total", "role"),
    inputs=INPUTS,
    outputs=OUTPUTS,
    parts=(HarmRule(),),
    exhibits={"harm_bounds": _bounds_table, "power_curve": _power_curve},
)
