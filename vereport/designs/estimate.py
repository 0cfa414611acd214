"""Efficacy, confidence limits and a p-value from observed or illustrative data."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..model.design import Design, Solution
from ..model.exhibits import Chart, Series
from ..model.findings import Notice, Problem, notices, problems
from ..model.key import ARMS, MAX_SUBJECTS, POSITIVE, Key, Limits, by_arm
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, forbids, needs, values_of
from ..parts import advice, references
from ..parts.effects import efficacy, efficacy_findings
from ..parts.keys import efficacy as efficacy_keys
from ..parts.keys import settings, sizes
from ..stats import intervals
from ..text import numbers

TESTS = {
    "score": "likelihood score method",
    "score_mn": "Miettinen–Nurminen score method",
    "score_skew": "skewness-corrected score method",
    "log": "log method",
    "poisson": "conditional Poisson score method",
    "exact_conditional": "exact conditional method",
}


class _DataForm(NamedTuple):
    """A form of data: the stems of its keys, and the tests that take it, the default first."""

    stems: tuple[str, str]
    tests: tuple[str, ...]


_FORMS = {
    "n": _DataForm(("cases", "n"), tuple(TESTS)),
    "person_time": _DataForm(("cases", "person_time"), ("exact_conditional", "poisson")),
    "risk": _DataForm(("risk", "risk_se"), ("log",)),
}
_UNIT = Limits(least=0, most=1)
INPUTS = (
    *by_arm(
        Key(
            "cases",
            "count",
            "Cases",
            "Cases observed.",
            limits=Limits(least=0, most=MAX_SUBJECTS),
            symbol="x",
            synonyms=("events",),
        )
    ),
    sizes.N_VACCINE,
    sizes.N_CONTROL,
    *by_arm(
        Key(
            "person_time",
            "amount",
            "Person-time",
            "Total time at risk, in one unit for both arms.",
            limits=POSITIVE,
            symbol="T",
            synonyms=("person_years", "pyrs", "time_at_risk"),
        )
    ),
    *by_arm(
        Key(
            "risk",
            "share",
            "Estimated risk",
            "Estimated probability of disease, such as Kaplan and Meier's.",
            limits=_UNIT,
            symbol="r",
        )
    ),
    *by_arm(
        Key(
            "risk_se",
            "share",
            "SE of the risk",
            "Standard error of the estimated risk.",
            limits=_UNIT,
            symbol="e",
        )
    ),
    settings.test(TESTS, None),
    Key(
        "confidence",
        "share",
        "Confidence level",
        "Coverage of the two-sided interval.",
        limits=Limits(least=0.5, below=1, most=0.999999),
        heading=("", "Level"),
        default=0.95,
        synonyms=("confidence_level", "conf_level", "ci", "level"),
        relatives={
            "alpha": "Give confidence, which is one minus a two-sided alpha: 95% goes with a "
            "two-sided 0.05 or a one-sided 0.025."
        },
    ),
    replace(efficacy_keys.VE0, default=0, heading=("", "Null efficacy")),
    efficacy_keys.COMPARATOR,
)
_VE = Key("ve", "share", "Efficacy", "One minus the observed ratio.", decimals=1)
OUTPUTS = (
    _VE,
    *(
        Key(
            f"ve_{end}",
            "share",
            f"{end.title()} confidence limit",
            "Two-sided limits for the efficacy.",
            heading=("Confidence limits", end.title()),
            decimals=1,
        )
        for end in ("lower", "upper")
    ),
    Key("p_value", "tail", "P-value", "One-sided, for an efficacy above the null."),
)


class Estimate(Part):
    codes = (
        *("no_vaccine_cases", "no_control_cases", "no_cases", "statistic_undefined"),
        *("unbounded_interval", "common_disease", "suspect_ve0"),
    )

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if (form := _form(given)) is None:
            yield Problem(
                "n_control",
                "is missing. Give cases_* with n_* or person_time_*, or risk_* with risk_se_*, "
                "for the vaccine and the control arm.",
            )
            return
        stems, tests = _FORMS[form]
        yield from needs(given, *_names(stems))
        others = {stem for other, _ in _FORMS.values() for stem in other} - set(stems)
        why = f"together with {form}_*. Keep one form of data."
        yield from forbids(given, *_names(sorted(others)), why=why)
        for test in dict.fromkeys(values_of(given, "test")):
            if test not in tests:
                usable = numbers.listing(tests, "or")
                yield Problem("test", f"{test} cannot be used with {form}_*. Use {usable}.")

    def defaults(self, given: Given) -> dict[str, Any]:
        return {"test": _FORMS[_form(given) or "n"].tests[0]}

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        for arm in ARMS:
            cases, subjects = f"cases_{arm}", f"n_{arm}"
            if cases in rows and subjects in rows:
                message = f"{{value}} is more than {subjects}. Check that they are not exchanged."
                yield from problems(rows, rows[cases] > rows[subjects], cases, message)

    def results(self, rows: Rows) -> dict[str, Any]:
        first, second = _FORMS[_form(rows) or "n"].stems
        data = np.array([rows.column(f"{stem}_{arm}") for arm in ARMS for stem in (first, second)])
        ratio0, tail = rows.spread(1 - rows["ve0"]), rows.spread((1 - rows["confidence"]) / 2)
        found = np.empty((3, rows.count))
        if first == "risk":
            ratio = data[0] / data[2]
            found[:] = intervals.from_risks(*data, ratio0=ratio0, tail=tail)
        else:
            ratio = data[0] / data[1] / (data[2] / data[3])
            for test in np.unique(rows["test"]):
                at = rows.where(rows["test"] == test)
                found[:, at] = intervals.from_counts(
                    test, *data[:, at], ratio0=ratio0[at], tail=tail[at]
                )
        ve, upper, lower = (
            np.where(np.isfinite(value), efficacy.complement(value), np.nan)
            for value in (ratio, found[0], found[1])
        )
        return {"ve": ve, "ve_lower": lower, "ve_upper": upper, "p_value": found[2]}

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        none_in_vaccine = np.equal(rows.get("cases_vaccine", 1), 0)
        none_in_control = np.equal(rows.get("cases_control", 1), 0)
        no_cases = none_in_vaccine & none_in_control
        yield from notices(
            rows,
            none_in_vaccine & ~no_cases,
            "no_vaccine_cases",
            "No vaccine case was observed, so the estimate and the upper limit are 100% and only "
            "the lower limit is informative.",
        )
        yield from notices(
            rows,
            none_in_control & ~no_cases,
            "no_control_cases",
            "No control case was observed, so the estimate and the lower limit do not exist and "
            "only the upper limit is informative.",
        )
        yield from notices(
            rows,
            no_cases,
            "no_cases",
            "No case was observed in either arm, so the data say nothing about efficacy.",
        )
        yield from notices(
            rows,
            np.isnan(rows["p_value"]) & ~no_cases,
            "statistic_undefined",
            "The statistic is not defined for these data, as with a risk or a variance of 0, so "
            "some results are missing.",
            "Give counts, with test: exact_conditional.",
        )
        yield from notices(
            rows,
            np.isnan(rows["ve_lower"]) & ~np.isnan(rows["ve"] + rows["p_value"]),
            "unbounded_interval",
            "The data exclude no efficacy, however low, so there is no lower limit.",
            "Check the data and the confidence level.",
        )
        if "n_control" in rows:
            risk = np.maximum(*(rows[f"cases_{arm}"] / rows[f"n_{arm}"] for arm in ARMS))
            yield from notices(
                rows,
                np.isin(rows["test"], _FORMS["person_time"].tests) & (risk > advice.COMMON),
                "common_disease",
                lambda row: (
                    f"This method is for a rare disease, and {numbers.percent(row.own(risk))} of "
                    "an arm are cases, so its interval is wider than it need be."
                ),
                "Set test: score.",
            )
        yield from efficacy_findings.suspect_efficacies(rows)

    def headline(self, row: Rows) -> str:
        show = _VE.show
        if np.isnan(row["ve"]):
            if not row["ve_upper"] < 1:
                return "efficacy cannot be estimated"
            level = numbers.percent(row["confidence"])
            return f"efficacy at most {show(row['ve_upper'])} (upper {level} confidence limit)"
        limits = (
            f"{numbers.percent(row['ve_lower'], 1, unlike=row['ve0'])} to {show(row['ve_upper'])}"
        )
        interval = (
            ""
            if np.isnan(row["ve_lower"])
            else f" ({numbers.percent(row['confidence'])} CI {limits})"
        )
        return f"efficacy {show(row['ve'])}{interval}"

    def shown(self, rows: Rows) -> list[str]:
        return ["ve", "ve_lower", "ve_upper", "p_value"]

    def references(self, rows: Rows) -> list[str]:
        cited = (references.OF_RISK_TESTS[test] for test in np.unique(rows["test"]))
        return [references.BLACKWELDER, *(work for works in cited for work in works)]


def _intervals(solution: Solution) -> Chart:
    """The chart of each scenario's estimate and interval."""
    rows, null = solution.rows, np.unique(solution.rows["ve0"])
    number = list(range(1, rows.count + 1))
    finite = np.concatenate([rows[name] for name in ("ve", "ve_lower", "ve_upper")] + [null])
    open_ended = np.isnan(rows["ve_lower"]) & ~np.isnan(rows["ve_upper"] + rows["p_value"])
    floor = np.nanmin(finite) - 0.2 * (np.nanmax(finite) - np.nanmin(finite))
    lower = np.where(open_ended, floor, rows["ve_lower"])
    ends = np.column_stack([lower, rows["ve_upper"], np.full(rows.count, np.nan)])
    arrows = [at + 1 for at in rows.where(open_ended)]
    series = [
        Series("Confidence interval", np.repeat(number, 3).tolist(), ends.ravel().tolist()),
        Series("Estimate", number, rows["ve"].tolist(), "points"),
    ]
    if arrows:
        series.append(Series("No lower limit", arrows, [floor] * len(arrows), "arrows"))
    return Chart(
        caption="Estimated efficacy with its confidence interval, by scenario.",
        alt=f"Point estimates and intervals. Scenario {solution.analysis.base + 1}: "
        f"{solution.design.headline(solution.base)}.",
        x=settings.SCENARIO,
        y=_VE,
        series=series,
        levels={f"Null, {numbers.percent(null[0])}": null[0]} if len(null) == 1 else None,
    )


def _names(stems: Iterable[str]) -> list[str]:
    """The keys of both arms, for each stem."""
    return [f"{stem}_{arm}" for stem in stems for arm in ARMS]


def _form(given: Given) -> str | None:
    """The form of the data, by the first key that tells."""
    forms = {name: form for form in _FORMS for name in _names([form])}
    forms.update(dict.fromkeys(_names(["risk_se"]), "risk"))
    return next((forms[name] for name in given if name in forms), None)


DESIGN = Design(
    name="estimate",
    title="Estimate of efficacy",
    question="What efficacy and interval would these data give?",
    summary="ratio of the risks or rates",
    endpoint="observed data",
    inputs=INPUTS,
    outputs=OUTPUTS,
    parts=(Estimate(),),
    exhibits={"intervals": _intervals},
)
