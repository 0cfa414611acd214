"""The effect of an efficacy design: a ratio of disease, vaccine over control, and its null."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ...model.findings import Notice, Problem
from ...model.key import UNTARGETED
from ...model.part import Hypothesis, Part, Unknown
from ...model.rows import Rows
from ...model.rules import Given, one_of
from ...stats.arrays import Array, Numbers
from ...text import numbers
from ..sizes import calendar
from . import efficacy_findings as findings
from . import level


def complement(value: Numbers) -> Array:
    """An efficacy from a ratio, or the reverse, free of the noise that subtraction leaves."""
    rounded = np.round(1 - value, 15)
    return np.where(np.abs(rounded) < 1e-3, 1 - value, rounded) * (np.abs(1 - value) > 1e-15) + 0.0


def hypotheses(rows: Rows) -> dict[str, Any]:
    """The arguments that every power formula takes."""
    return {
        "ratio0": rows["ratio0"],
        "ratio1": rows["ratio1"],
        "z": rows.z,
        "direction": rows.direction,
    }


def stated_ratio(rows: Rows) -> Numbers | None:
    """The true ratio, from whichever key states it."""
    if "ve1" in rows:
        return complement(rows["ve1"])
    for stem in ("p", "rate"):
        if f"{stem}_vaccine" in rows and f"{stem}_control" in rows:
            return rows[f"{stem}_vaccine"] / rows[f"{stem}_control"]
    return rows.get("ratio1")


def highest_ratio(rows: Rows) -> Numbers:
    """The ratio at which the vaccine arm's risk would be 1."""
    return 1 / rows["p_control"] if "p_control" in rows else 1e6 * rows["ratio0"]


def is_relative(rows: Rows) -> bool:
    """Whether the control arm has a vaccine too."""
    return rows.get("comparator") == "active"


def is_harm(rows: Rows) -> bool:
    """Whether the outcome is a harm, so that the effect is spoken of as a relative risk."""
    return bool(rows.get("is_harm"))


@dataclass(kw_only=True)
class Efficacy(Part):
    """The effect of a design that compares disease between two arms.

    ``real_method`` is the method to advise when cases are too few for a formula; empty if none can
    help.
    """

    real_method: str
    keys: tuple[str, ...] = ("ve1", "ratio1")
    # The true ratio as the keys state it, the highest that is possible, and the problems of one
    # that is beyond that.
    stated: Callable[[Rows], Numbers | None] = stated_ratio
    highest: Callable[[Rows], Numbers] = highest_ratio
    impossible: Callable[[Rows, str, str], Iterator[Problem]] = findings.impossible_risks
    needs_null: bool = True
    # Whether a two-sided test follows a true effect to the side of harm.
    reversible: bool = True
    noun: str = "efficacy"

    goal, true, null = "ve1", "ratio1", "ratio0"
    linked_keys: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("alpha", "sides"),
        ("ve0", "ratio0"),
        ("ve1", "ratio1", "p_vaccine", "rate_vaccine"),
    )
    codes: ClassVar[tuple[str, ...]] = (
        "suspect_alpha",
        "under_one_case",
        "few_cases",
        "wrong_side",
        "suspect_ve0",
        "suspect_ve1",
        "response_endpoint",
    )

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if self.needs_null or "ve0" in given:
            yield from one_of(given, "ve0", "ratio0")
        yield from level.problems_on_reading(given)

    def defaults(self, given: Given) -> dict[str, None]:
        return {"ve0": None} if "ratio0" in given else {}

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        if not ("alpha" in rows and "sides" in rows and ("ve0" in rows or "ratio0" in rows)):
            return
        rows = self.prepared(rows)
        yield from level.problems_before_solving(rows)
        yield from self.impossible(rows, "ratio0", "ratio0" if "ratio0" in rows.given else "ve0")
        if "ratio1" in rows:
            key = next(key for key in self.keys if key in rows.given)
            yield from self.impossible(rows, "ratio1", key)
            if rows.get("solve_for") not in (*UNTARGETED, "ve1", None):
                yield from findings.no_advantage(rows, key)

    def prepared(self, rows: Rows) -> Rows:
        ratio0 = rows["ratio0"] if "ratio0" in rows else complement(rows["ve0"])
        is_chosen = np.equal(rows["sides"], 1) | level.side_is_picked(rows)
        two_sided = np.array(1.0)
        if (ratio1 := self.stated(rows)) is not None:
            rows = rows.set(ratio1=ratio1, ve1=rows.get("ve1", complement(ratio1)))
            two_sided = np.where(self.reversible & (ratio1 > ratio0), -1.0, 1.0)
        chosen = -1.0 if rows.get("alternative") == "less" else 1.0
        return replace(rows, direction=np.where(is_chosen, chosen, two_sided)).set(
            ratio0=ratio0,
            ve0=rows.get("ve0", complement(ratio0)),
            alternative=np.where(is_chosen, rows.get("alternative", "greater"), None),
        )

    def at(self, rows: Rows, value: Numbers) -> Rows:
        return rows.set(ratio1=value, ve1=complement(value))

    def along(self, rows: Rows, distance: Numbers) -> Array:
        towards_zero = rows["ratio0"] * (1 - distance)
        towards_highest = 1 / ((1 - distance) / rows["ratio0"] + distance / self.highest(rows))
        return np.where(rows.direction > 0, towards_zero, towards_highest)

    def unknown(self, row: Rows) -> Unknown:
        def squared(ratio: Numbers) -> float:
            return float(np.log(ratio / row["ratio0"]) ** 2)

        def at(x: float) -> Rows:
            return self.at(row, row["ratio0"] * np.exp(-row.direction * np.sqrt(x))).row(0)

        limits = (1e-20, squared(self.along(row, 1 - 1e-6)))
        return Unknown(at=at, guess=squared(row["ratio1"]), limits=limits, whole=False)

    def focus(self, row: Rows) -> tuple[Rows, str]:
        return row, ""

    def span(self, row: Rows) -> tuple[float, float]:
        low, high = sorted((row["ratio0"], row["ratio1"]))
        gap = high - low or 0.4 * row["ratio0"]
        if row.direction > 0:
            return high, max(low - 0.6 * gap, 0.25 * low)
        return low, max(min(high + 0.6 * gap, 0.999 * float(self.highest(row))), row["ratio1"])

    def ceiling(self, row: Rows, name: str) -> float:
        highest = max(row["ratio0"], row["ratio1"]) / self.highest(row)
        return min(1, row[name] / highest) if name == "p_control" else 1

    def results(self, rows: Rows) -> dict[str, Any]:
        return {"events_total": rows["events_vaccine"] + rows["events_control"]}

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from level.warnings(rows)
        yield from findings.few_cases(rows, self.real_method)
        yield from findings.wrong_side(rows)
        yield from findings.suspect_efficacies(rows)
        yield from findings.response_endpoint(rows)

    def headline(self, row: Rows) -> str:
        if row["solve_for"] != "ve1":
            return ""
        if is_harm(row):
            return f" at a relative risk of {numbers.number(1 - self.shown_value(row))}"
        return f" at an {self.noun} of {numbers.percent(self.shown_value(row))}"

    def other_side(self, row: Rows) -> str:
        if not self.reversible or row.direction > 0:
            return ""
        return (
            f" If the trial is to detect harm, a ratio near {row['ratio1']:.2g} is detectable, "
            "with alternative: less."
        )

    def shown_value(self, row: Rows) -> float:
        return numbers.beyond(row["ve1"], row["ve0"]) if row["solve_for"] == "ve1" else row["ve1"]

    def hypothesis(self, row: Rows) -> Hypothesis:
        if is_harm(row):
            return self._hypothesis_of_harm(row)
        symbol, noun = ("rVE", "relative efficacy") if is_relative(row) else ("VE", self.noun)
        null, above = numbers.percent(row["ve0"]), row.direction > 0
        truth = numbers.percent(self.shown_value(row))
        alternative = f"{symbol} {'>' if above else '<'} {null}"
        beyond = f"{'exceeds' if above else 'is below'} {null}"
        claim, aim = f"show that {noun} {beyond}", f"show that it {beyond}"
        if above and row["ve0"] < 0:
            aim = f"show non-inferiority, meaning that it {beyond}"
        criterion = ""
        if "min_ve_estimate" in row:
            least = numbers.percent(row["min_ve_estimate"])
            alternative += f", estimate ≥ {least}"
            criterion = f", with an estimate of at least {least}"
        in_full = average = ""
        if calendar.wanes(row) and "ve_average" in row:
            in_full, average = (
                " when in full",
                f", averaging {numbers.percent(row['ve_average'], 1)}",
            )
        return Hypothesis(
            alternative=alternative,
            truth=f"{symbol} {truth}{average}",
            claim=claim + criterion,
            premise=f"it is truly {truth}{in_full}",
            aim=aim + criterion,
            condition=f"the true {noun} is {truth}{in_full}",
        )

    def _hypothesis_of_harm(self, row: Rows) -> Hypothesis:
        null, truth = numbers.number(row["ratio0"]), numbers.number(1 - self.shown_value(row))
        claim, sign = f"rule out a relative risk of {null}", "<"
        if row.direction < 0:
            claim, sign = f"show that the relative risk exceeds {null}", ">"
        if "min_ve_estimate" in row:
            claim += f", with an estimate of at most {numbers.number(1 - row['min_ve_estimate'])}"
        return Hypothesis(
            alternative=f"relative risk {sign} {null}",
            truth=f"relative risk {truth}",
            claim=claim,
            premise=f"the true relative risk is {truth}",
        )

    def in_words(self, row: Rows) -> str:
        return (
            f"a true efficacy of {row['ve1']:.12g} against a null of {row['ve0']:.12g}. Check "
            "both, and the incidence with its unit."
        )
