"""One arm's response rate against a threshold, by the exact binomial test."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Notice, notices
from ..model.key import MAX_CASES, PROBABILITY, Key
from ..model.part import Hypothesis, Part
from ..model.rows import Rows, by_scenario
from ..parts import references
from ..parts.effects import antigen_words, antigens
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


DESIGN = SizedDesign(
    name="response_rate",
    title="Response rate against a threshold",
    question="Do enough respond, in one arm?",
    summary="response rate",
    endpoint="response in one arm",
    topic="Immune response and safety",
    is_complete_at_looks=True,
    inputs=immune_keys.inputs(
        immune_keys.solve_for("p_vaccine", "least response rate"),
        P0,
        P_VACCINE,
        *antigen_keys.keys(P0, P_VACCINE),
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
    ),
    effect=Measure(
        key=P_VACCINE,
        noun="response rate",
        given=("p0",),
        ends=ends,
        words=hypothesis,
        likely_mistake=likely_mistake,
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
    parts=(Responders(), antigens.Antigens(power)),
    exhibits=antigen_exhibits.BY_NAME,
    size_remedy="",
)
