"""One arm's response rate against a threshold, by the exact binomial test; or its precision."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Notice, Problem, notices, problems
from ..model.key import MAX_CASES, PROBABILITY, Key, Limits
from ..model.part import Hypothesis, Part
from ..model.rows import Rows, by_scenario
from ..model.rules import Given, needs
from ..parts import references
from ..parts.counts.two_counts import by_test
from ..parts.effects import antigen_words, antigens, precision
from ..parts.effects.measure import Measure
from ..parts.exhibits import antigens as antigen_exhibits
from ..parts.keys import antigens as antigen_keys
from ..parts.keys import immune as immune_keys
from ..parts.keys import settings, sizes
from ..parts.sizes.groups import EqualGroups
from ..solving.enumerated import Enumerated
from ..stats import one_rate
from ..stats.arrays import Array, Numbers
from ..text import numbers

P0 = Key(
    "p0",
    "share",
    "Threshold",
    "Response rate that the lower confidence limit must reach.",
    limits=PROBABILITY,
    symbol="p_0",
    synonyms=("threshold", "null_rate", "p_null", "lower_bound", "lower_limit", "criterion"),
)
P_VACCINE = replace(
    immune_keys.P_VACCINE,
    label="True response rate",
    heading=("", ""),
    symbol="p_1",
    synonyms=(*immune_keys.P_VACCINE.synonyms, "p1"),
)
PRECISION = Key(
    "precision",
    "share",
    "Precision",
    "Half the width of the confidence interval for the response rate, in place of a test.",
    limits=Limits(above=0, least=1e-6, below=0.5),
    in_points=True,
    half_width=True,
    sense=immune_keys.SENSE,
    synonyms=("half_width", "margin_error"),
    relatives={"width ci_width": "Give precision, which is half of the interval's width."},
)
INTERVAL = Key(
    "interval",
    "choice",
    "Interval",
    "The confidence interval whose precision is given.",
    choices={"clopper_pearson": "Clopper–Pearson", "wilson": "Wilson", "wald": "Wald"},
    default="clopper_pearson",
    axis=True,
    common_mistakes={"exact": "Did you mean clopper_pearson?", "score": "Did you mean wilson?"},
)
LIMITS = tuple(
    Key(f"p_{end}", "share", f"Expected {end} limit", "With the expected responders.", decimals=1)
    for end in ("lower", "upper")
)
MIN_RESPONDERS = Key(
    "min_responders",
    "count",
    "Responders needed",
    "The fewest responders that succeed; one more than the participants if no count does.",
)


def _responders_needed(rows: Rows) -> Array:
    return one_rate.fewest_responders(rows["n_vaccine"], rows["p0"], rows.level)


def power(rows: Rows) -> Array:
    return one_rate.at_least(_responders_needed(rows), rows["n_vaccine"], rows["p_vaccine"])


def approximate_power(rows: Rows) -> Array:
    return one_rate.approximate_power(rows["n_vaccine"], rows["p_vaccine"], rows["p0"], rows.z)


def type_i_error(row: Rows) -> float:
    """The highest of the antigens' exact type I errors."""
    return max(power(own.set(p_vaccine=own["p0"])).item() for own in antigens.each(row))


def seconds(rows: Rows, solving: bool) -> Array:
    tries = {"sample_size": 5 + rows["n_total"] / 50, "p_vaccine": 150}.get(rows["solve_for"], 0)
    evaluations = 3 + tries if solving else 3
    cost = 4e-4 * len(antigens.each(rows)) * evaluations
    return np.where(rows["n_total"] > 10 * MAX_CASES, np.inf, cost)


def ends(rows: Rows) -> tuple[Numbers, Numbers]:
    """The true response rate at the null, and the highest that it can be."""
    return rows["p0"], 1.0


def hypothesis(row: Rows) -> Hypothesis:
    null, true = (
        antigen_words.span(row, itemgetter(k), numbers.percent) for k in ("p0", "p_vaccine")
    )
    limit = "its own threshold" if null.differs else str(null)
    return Hypothesis(
        alternative=f"response rate > {limit}{antigen_words.for_all(row)}",
        truth=str(true),
        claim=f"show that the response rate exceeds {limit}{antigen_words.for_all(row)}",
        premise=f"{true} truly respond{antigen_words.according_to_antigen(true)}",
    )


def likely_mistake(row: Rows) -> str:
    return "The threshold, p0, lies below the expected rate: check that they are not exchanged."


class Responders(Part):
    """The responders that success needs, and the warning if no number of them will do."""

    codes = ("success_impossible",)

    def results(self, rows: Rows) -> dict[str, Any]:
        needed = np.array([rows.spread(_responders_needed(own)) for own in antigens.each(rows)])
        if "antigens" in rows:
            return {"antigen_min_responders": by_scenario(needed)}
        return {"min_responders": needed[0]}

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        return antigens.warnings_by_antigen(rows, _impossible)

    def shown(self, rows: Rows) -> list[str]:
        return [] if "antigens" in rows else ["min_responders"]

    def references(self, rows: Rows) -> list[str]:
        return [references.CLOPPER_PEARSON]


def _impossible(rows: Rows) -> Iterator[Notice]:
    return notices(
        rows,
        _responders_needed(rows) > rows["n_vaccine"],
        "success_impossible",
        "Success is impossible with so few participants, even if all of them respond.",
        f"{rows.enlarging('n_vaccine')}, or solve for the size.",
    )


def _limits(rows: Rows) -> Array:
    """The lower and the upper confidence limit, by scenario."""
    n, rate = rows.spread(rows["n_vaccine"]), rows["p_vaccine"]
    return by_test(
        rows, partial(one_rate.limits, n=n, rate=rate, confidence=rows["confidence"]), "interval"
    )


def half_width(rows: Rows) -> Array:
    lower, upper = _limits(rows)
    return (upper - lower) / 2


def _rough_half_width(rows: Rows) -> Array:
    """The exact interval is close to Wald's with a continuity correction."""
    is_exact = rows["interval"] == "clopper_pearson"
    quick = half_width(rows.set(interval=np.where(rows.spread(is_exact), "wald", rows["interval"])))
    return quick + is_exact * 0.5 / rows["n_vaccine"]


def _estimate(row: Rows) -> Hypothesis:
    true = antigen_words.span(row, itemgetter("p_vaccine"), numbers.percent)
    claim = f"estimate the rate to {precision.in_words(PRECISION, row['precision'])}"
    premise = f"{true} truly respond{antigen_words.according_to_antigen(true)}"
    truth = str(true)
    if "p_lower" in row:  # which need not lie evenly about the rate
        lower, upper = (numbers.percent(row[key.name], 1) for key in LIMITS)
        truth += f" (limits {lower} to {upper})"
    return Hypothesis(alternative=claim, truth=truth, claim=claim, premise=premise)


def _rates(row: Rows) -> tuple[str, dict[str, Rows]]:
    return "True response rate", {
        numbers.percent(rate): row.without("antigens").set(p_vaccine=rate)
        for rate in (0.5, 0.7, 0.8, 0.9, 0.95)
    }


class Interval(Part):
    """The rules on the rate whose interval is wanted, and that interval's expected limits."""

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        return needs(
            given, "p_vaccine", why="Add the expected rate; 50% gives the widest interval."
        )

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        has_no_width = np.isin(rows.get("p_vaccine", 0.5), (0, 1)) & (
            rows.get("interval") == "wald"
        )
        why = "Wald's interval has no width at a rate of 0% or 100%. Use clopper_pearson."
        return problems(rows, has_no_width, "interval", why)

    def results(self, rows: Rows) -> dict[str, Any]:
        if "antigens" in rows:
            return {}
        return dict(zip(("p_lower", "p_upper"), np.clip(_limits(rows), 0, 1), strict=True))

    def references(self, rows: Rows) -> list[str]:
        is_exact = rows.where(rows["interval"] == "clopper_pearson")
        return [references.CLOPPER_PEARSON] if is_exact else []


DESIGN = SizedDesign(
    name="response_rate",
    title="Response rate against a threshold",
    question="In one arm, do enough respond, or is the rate known well enough?",
    summary="response rate",
    endpoint="response in one arm",
    topic="Immune response and safety",
    is_complete_at_looks=True,
    inputs=immune_keys.inputs(
        precision.solve_for(immune_keys.solve_for("p_vaccine", "least response rate")),
        P0,
        P_VACCINE,
        *antigen_keys.keys(P0, P_VACCINE),
        *(PRECISION, settings.CONFIDENCE, INTERVAL),
        immune_keys.N_ALONE,
        settings.SAWTOOTH,
    ),
    outputs=(
        *immune_keys.RESULTS,
        *immune_keys.ONE_ARM_RESULTS,
        MIN_RESPONDERS,
        replace(MIN_RESPONDERS, name="antigen_min_responders", label="Responders by antigen"),
        settings.ACTUAL_ALPHA,
        *settings.sawtooth_results(sizes.N_TOTAL),
        *precision.results(PRECISION),
        *LIMITS,
    ),
    effect=Measure(
        key=P_VACCINE,
        noun="response rate",
        given=("p0",),
        ends=ends,
        words=hypothesis,
        likely_mistake=likely_mistake,
        without_null="Or, for the width of its interval, give precision or solve_for: precision.",
    ),
    counted=EqualGroups(),
    formula=partial(antigens.joint_power, approximate_power),
    real=Enumerated(
        power=partial(antigens.joint_power, power),
        size=type_i_error,
        seconds=seconds,
        reach=2,
        by_default=True,
    ),
    parts=(Responders(), precision.Tested("p0"), antigens.Antigens(power)),
    variants={
        precision.is_wanted: partial(
            precision.variant,
            width=half_width,
            rough_width=_rough_half_width,
            words=_estimate,
            nuisance=_rates,
            nulls=("p0",),
            parts=(antigens.ByAntigen(Interval()),),
        )
    },
    exhibits=antigen_exhibits.BY_NAME,
    size_remedy="",
)
