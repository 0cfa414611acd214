"""The difference of two response rates against a margin, where higher is better."""

from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Problem, problems
from ..model.key import ARMS, MAX_CASES, Key, Limits
from ..model.part import Hypothesis, Part
from ..model.rows import Rows
from ..parts import references
from ..parts.counts import small_tables
from ..parts.counts.two_counts import TwoCounts, by_test
from ..parts.effects import antigen_words, antigens
from ..parts.effects.measure import Measure
from ..parts.exhibits import antigens as antigen_exhibits
from ..parts.keys import antigens as antigen_keys
from ..parts.keys import immune as immune_keys
from ..parts.keys import settings, sizes
from ..parts.sizes.arms import Arms
from ..solving.enumerated import Enumerated
from ..stats import difference, enumeration
from ..stats.arrays import Array, Numbers
from ..stats.counts import Counts
from ..text import numbers

TESTS = {
    "score_mn": "score test of Miettinen and Nurminen",
    "score": "score test of Farrington and Manning",
    "newcombe": "hybrid score interval of Newcombe",
    "wald": "Wald test",
    **small_tables.TESTS,
}
_CITED = {"score_mn": references.MIETTINEN_NURMINEN, "newcombe": references.NEWCOMBE}
DIFFERENCE0 = Key(
    "difference0",
    "share",
    "Difference under the null",
    "Difference in response rates, vaccine less control, that is to be exceeded.",
    limits=Limits(above=-1, below=1),
    heading=("", "Margin"),
    symbol=r"\delta",
    in_points=True,
    synonyms=("null_difference", "lower_bound", "lower_limit"),
    relatives={
        "margin ni_margin non_inferiority_margin noninferiority_margin delta ve0 ratio0": "Give "
        "the margin as difference0, vaccine less control: negative for non-inferiority, and 0 or "
        "more for superiority."
    },
)
_OWN = (DIFFERENCE0, immune_keys.P_VACCINE, immune_keys.P_CONTROL)


def power(rows: Rows) -> Array:
    arms = {"n_v": rows["n_vaccine"], "n_c": rows["n_control"]}
    rates = {"p_v": rows["p_vaccine"], "p_c": rows["p_control"], "margin": rows["difference0"]}
    return by_test(rows, partial(difference.power, **arms, **rates, z=rows.z))


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the difference."""
    vaccine, control = (rows[f"p_{a}"] * (1 - rows[f"p_{a}"]) / rows[f"n_{a}"] for a in ARMS)
    return vaccine, control


def failures(rows: Rows) -> tuple[Counts, Counts]:
    """The distribution of each arm's non-responders, who are usually the fewer."""
    vaccine, control = (np.round(1 - rows[f"p_{arm}"], 15) for arm in ("vaccine", "control"))
    return Counts.arms((rows["n_vaccine"], vaccine), (rows["n_control"], control), binomial=True)


def statistic(row: Rows) -> enumeration.Statistic:
    if row["test"] == "fisher":
        return small_tables.fisher_statistic(row)
    return partial(difference.statistic, test=row["test"], margin=row["difference0"], z=row.z)


exact_power = TwoCounts(failures, statistic).power


def _at_null(rows: Rows) -> Rows:
    return rows.set(p_vaccine=ends(rows)[0])


def type_i_error(row: Rows) -> float:
    """The highest of the antigens' exact type I errors."""
    return max(exact_power(_at_null(own)).item() for own in antigens.each(row))


def seconds(rows: Rows, solving: bool) -> Array:
    sizes_tried = 1.5 * Arms().step(rows) + 100 if rows["solve_for"] == "sample_size" else 1
    effects_tried = 51 if solving and "p_vaccine" not in rows.given else 1
    cost: Any = 0
    for own in antigens.each(rows):
        arms = failures(_at_null(own))
        cost = cost + 3 * enumeration.seconds(*arms) * effects_tried
        if solving:
            cost = cost + 2 * enumeration.seconds(*arms, sizes_tried)
    return np.where(rows["n_total"] > 2 * MAX_CASES, np.inf, cost * small_tables.slowness(rows))


def ends(rows: Rows) -> tuple[Numbers, Numbers]:
    """The vaccine's response rate at the null, and the highest that it can be."""
    return np.clip(rows["p_control"] + rows["difference0"], 0, 1), 1.0


def hypothesis(row: Rows) -> Hypothesis:
    vaccine = antigen_words.span(row, itemgetter("p_vaccine"), numbers.percent)
    control = antigen_words.span(row, itemgetter("p_control"), numbers.percent)
    aims = antigen_words.aims(
        row, "difference0", 0, lambda null: f"difference > {numbers.points(null)} points"
    )
    return Hypothesis(
        alternative=aims,
        truth=f"{vaccine} against {control}",
        claim=f"show {aims}",
        premise=f"{vaccine} respond in the vaccine arm and {control} in the control arm"
        + antigen_words.according_to_antigen(vaccine, control),
    )


def lacks_sign(rows: Rows) -> Array:
    """Whether the margin seems to lack its minus: the true difference is nearer to 0 than to it."""
    margin = rows["difference0"]
    return (margin > 0) & (rows["p_vaccine"] - rows["p_control"] < margin / 2)


def _missing_sign_advice(row: Rows) -> str:
    return (
        f"A margin of +{100 * row['difference0']:.10g}% asks for superiority by that much. For "
        f"non-inferiority it is negative: write difference0: {-100 * row['difference0']:.10g}%. "
        "That holds only where a higher rate is better: for a harm, such as fever, also give the "
        "shares who are free of it."
    )


def likely_mistake(row: Rows) -> str:
    if lacks_sign(row):
        return _missing_sign_advice(row)
    return (
        "The vaccine's rate less the control's must exceed difference0, which is negative for "
        "non-inferiority. Check that the arms are not exchanged, and that higher is better."
    )


class Margin(Part):
    """The rule that the null must leave the vaccine's response rate between 0 and 1."""

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        if "p_control" in rows and "difference0" in rows:
            null = np.round(rows["p_control"] + rows["difference0"], 12)
            turned = lacks_sign(rows) if "p_vaccine" in rows else False  # which is said already
            yield from problems(
                rows, (null > 1) & ~np.asarray(turned), "difference0", _missing_sign_advice
            )
            yield from problems(
                rows,
                null < 0,
                "difference0",
                lambda row: (
                    f"the null would put the vaccine's response rate below 0, since the control's "
                    f"is {numbers.percent(row['p_control'])}. Check both."
                ),
            )


class CitedTests(Part):
    def references(self, rows: Rows) -> list[str]:
        cited = (_CITED[test] for test in np.unique(rows["test"]) if test in _CITED)
        return [references.FARRINGTON_MANNING, *cited]


DESIGN = SizedDesign(
    name="seroresponse",
    title="Difference of two response rates",
    question="Do as many respond, or more, as to a control?",
    summary="difference between the response rates",
    endpoint="response",
    topic="Immune response and safety",
    is_complete_at_looks=True,
    inputs=immune_keys.inputs(
        immune_keys.solve_for("p_vaccine", "least response rate"),
        *_OWN,
        *antigen_keys.keys(*_OWN),
        settings.test(TESTS, "score_mn"),
        *immune_keys.TWO_ARMS,
        settings.SAWTOOTH,
        method=settings.method("exact"),
    ),
    outputs=(
        *immune_keys.RESULTS,
        *immune_keys.TWO_ARM_RESULTS,
        settings.ACTUAL_ALPHA,
        *settings.CHECK_RESULTS,
        *antigen_keys.CHECK_RESULTS,
        *settings.sawtooth_results(sizes.N_TOTAL),
    ),
    effect=Measure(
        key=immune_keys.P_VACCINE,
        noun="response rate to the vaccine",
        given=("difference0", "p_control"),
        ends=ends,
        words=hypothesis,
        likely_mistake=likely_mistake,
        reversed_margin=lacks_sign,
    ),
    counted=Arms(least=2, columns=immune_keys.ARM_COLUMNS),
    formula=partial(antigens.joint_power, power),
    variances=variances,
    real=Enumerated(
        power=partial(antigens.joint_power, exact_power),
        size=type_i_error,
        seconds=seconds,
        reach=2,
        outcomes="n_total",
    ),
    variants={small_tables.has_fisher: small_tables.exact_by_default},
    parts=(
        antigens.ByAntigen(Margin()),
        antigens.ByAntigen(small_tables.SmallTables((("difference0", 0),))),
        CitedTests(),
        antigens.Antigens(power, exact_power, formula_seconds=2e-7),
    ),
    exhibits=antigen_exhibits.BY_NAME,
    size_remedy="Plan a larger trial, as for a higher power; no other test mends it here.",
)
