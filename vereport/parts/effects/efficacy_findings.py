"""What can be wrong with an efficacy and its null, and what was probably meant."""

from collections.abc import Iterator

import numpy as np

from ...model.findings import Notice, Problem, notices, problems
from ...model.rows import Rows
from ...stats.arrays import Array
from ...text import numbers
from .. import advice

_SUSPECT_EFFICACY = -5
_SIZES = ("n_control", "clusters_control", "cases_total")
# Above this many episodes a participant, they often recur.
_RECURRING = 0.25
# With fewer cases in an arm a formula is doubtful. Where it was checked, the limit is lower.
_FEW_CASES = 5
_FEW_CASES_CHECKED = 3
# From this risk on, an outcome that the vaccine does not lower is more often a response.
_RESPONDING = 0.4


def _if_response_rates(row: Rows) -> str:
    """Advice for an outcome that may be a response, of which more is better."""
    if lost := advice.lost_by("seroresponse", row):
        return (
            "If these are response rates, where higher is better, this design speaks of them in "
            f"the wrong direction, and none for responses allows for {lost}."
        )
    return (
        "If these are response rates, where higher is better, use design: seroresponse, with the "
        "margin as difference0: this design would test them in the wrong direction."
    )


def advantage(rows: Rows) -> Array:
    """How far the true effect lies on the alternative's side of the null; 0 if it is the null."""
    gap = rows.direction * (1 - rows["ratio1"] / rows["ratio0"])
    return np.where(np.abs(gap) < 1e-12, 0, gap)


def impossible_risks(
    rows: Rows, ratio: str, key: str, *, may_be_certain: bool = False
) -> Iterator[Problem]:
    """A ratio must leave the vaccine arm's risk below 1, unless a risk may be certain."""
    if "p_control" in rows:
        is_certain = may_be_certain & (rows["p_control"] == 1) & (rows[ratio] == 1)
        is_certain |= may_be_certain & (ratio == "ratio1") & (rows.get("p_vaccine", 0) == 1)
        yield from problems(
            rows,
            (rows[ratio] * rows["p_control"] >= 1 - 1e-15) & ~np.asarray(is_certain),
            key,
            lambda row: (
                f"a ratio of {numbers.number(row[ratio])} and p_control "
                f"{row['p_control']:g} give the vaccine arm a risk of 1 or more. Check both: "
                "a percentage needs its % sign, and the efficacy must be above "
                f"{numbers.percent(1 - 1 / row['p_control'])}."
                + (f" {_if_response_rates(row)}" if row["p_control"] >= _RESPONDING else "")
            ),
        )


def no_advantage(rows: Rows, key: str) -> Iterator[Problem]:
    """A size can be found only for an effect on the alternative's side of the null."""
    yield from problems(
        rows,
        advantage(rows) < 0,
        key,
        lambda row: (
            f"a true efficacy of {numbers.percent(row['ve1'])} is on the wrong side of the null, "
            f"{numbers.percent(row['ve0'])}, so no size gives the power. {likely_mistake(row)}"
        ),
    )
    yield from problems(
        rows,
        advantage(rows) == 0,
        key,
        lambda row: (
            f"a true efficacy of {numbers.percent(row['ve1'])} equals the null, so no size gives "
            "the power. The null is the efficacy that is to be ruled out, and lies below the "
            "expected one: for non-inferiority it is a negative margin."
            + (f" {_if_response_rates(row)}" if _is_like_response(row) else "")
        ),
    )


def likely_mistake(row: Rows) -> str:
    """Advice on the likely reason why a true effect is on the wrong side of the null.

    Simply reversing the test would size a trial for harm, so that is not the advice.
    """
    ve0, ve1, given = row["ve0"], row["ve1"], row.given
    if _is_like_response(row):
        return _if_response_rates(row)
    if row["alternative"] == "less":
        return "To show that the vaccine protects, remove alternative: it is about efficacy."
    if "ve1" in given and ve1 <= _SUSPECT_EFFICACY:
        return f"If {ve1:g}% was meant, write ve1: {ve1:g}%."
    if ve0 > 0 and ve1 > -ve0 and (ve1 <= 0 or row.get("comparator") == "active"):
        if "ratio0" in given:
            return "A non-inferiority margin on the ratio of disease lies above 1: check ratio0."
        return f"A non-inferiority margin is negative: for that, write ve0: {-100 * ve0:.10g}%."
    if ve0 == 0:
        return (
            "A vaccine that protects has a positive efficacy, and less disease than the control: "
            "check which way round it is given. Only a trial that is to show harm takes "
            "alternative: less."
        )
    pair = "the null and the true value" if {"ve1", "ratio1"} & set(given) else "the two arms"
    return f"The true efficacy must exceed the null: check that {pair} are not exchanged."


def few_cases(rows: Rows, real_method: str) -> Iterator[Notice]:
    """Warnings that an arm expects less than one case, or too few for a formula."""
    fewest = np.minimum(rows["events_vaccine"], rows["events_control"])
    few = np.where(np.isnan(rows.get("check_power", np.nan)), _FEW_CASES, _FEW_CASES_CHECKED)
    size = next((name for name in _SIZES if name in rows.given), "the cases at the last look")
    message = "Less than one case is expected in an arm, so the result turns on single cases"
    if rows.by_formula.all():
        message += ", and no formula can be trusted"
    remedy = f"{rows.enlarging(size)}."
    if rows["solve_for"] in ("sample_size", "cluster_size"):
        remedy = "Size the trial for a true efficacy nearer the null."
    yield from notices(rows, fewest < 1, "under_one_case", f"{message}.", remedy)
    yield from notices(
        rows,
        rows.by_formula & (fewest >= 1) & (fewest < few),
        "few_cases",
        "Few cases are expected in an arm, where power formulas are unreliable.",
        f"Set method: {real_method}." if real_method else advice.for_formula_that_misses,
    )


def wrong_side(rows: Rows) -> Iterator[Notice]:
    """Warnings that the true efficacy lies on the null's side of the margin."""
    yield from notices(
        rows,
        (rows["sides"] == 2) & (rows.direction < 0) & (rows["ve0"] != 0),
        "wrong_side",
        "The true efficacy lies below the margin, so this is the power to show that the vaccine "
        "falls short of it.",
        likely_mistake,
    )
    yield from notices(
        rows,
        advantage(rows) < 0,
        "wrong_side",
        "The true efficacy lies on the null’s side, so the power is below the significance level.",
        likely_mistake,
    )


def _is_like_response(rows: Rows) -> Array:
    return (rows.get("p_control", 0) >= _RESPONDING) & (rows["ratio1"] >= 1)


def response_endpoint(rows: Rows) -> Iterator[Notice]:
    """A warning that the outcome looks like an immune response, and not like a disease."""
    rules_out_excess = "ratio0" in rows.given and rows["ratio0"] > 1
    return notices(
        rows,
        _is_like_response(rows) & ~np.asarray(rules_out_excess) & (not rows.get("is_harm")),
        "response_endpoint",
        "The outcome is common, and no less so in the vaccine arm, as an immune response would "
        "be. This analysis treats it as a disease, of which less is better.",
        _if_response_rates,
    )


def suspect_efficacies(rows: Rows) -> Iterator[Notice]:
    """A large negative efficacy is usually a percentage that lost its sign."""

    def suspect(name: str, words: str) -> Iterator[Notice]:
        return notices(
            rows,
            name in rows.given and rows[name] <= _SUSPECT_EFFICACY,
            f"suspect_{name}",
            lambda row: (
                f"The {words} efficacy is {numbers.percent(row[name])}, which means a ratio of "
                f"{numbers.number(1 - row[name])}."
            ),
            lambda row: f"If {row[name]:g}% was meant, write {name}: {row[name]:g}%.",
        )

    yield from suspect("ve0", "null")
    yield from suspect("ve1", "true")


def recurrent_episodes(rows: Rows) -> Iterator[Notice]:
    """A Poisson test takes every participant to be equally prone to the disease."""
    if "rate_control" in rows and "exposure_control" in rows:
        episodes = rows["rate_control"] * rows["exposure_control"]
        yield from notices(
            rows,
            episodes > _RECURRING,
            "recurrent_episodes",
            lambda row: (
                f"A control participant is expected to have {numbers.number(row.own(episodes))} "
                "episodes, so many will have several. If some are more prone than others, the "
                "counts vary more than this test assumes: its type I error is then higher, and a "
                "valid test has less power."
            ),
            _for_recurrent_episodes(rows),
        )


def _for_recurrent_episodes(rows: Rows) -> str:
    remedies = []
    if not advice.lost_by("negative_binomial", rows):
        remedies.append("Use design: negative_binomial, with the dispersion of earlier counts.")
    if not advice.lost_by("cox", rows):
        remedies.append("To count first episodes only, use design: cox.")
    lost = advice.lost_by("negative_binomial", rows)
    return " ".join(remedies) or f"No design for episodes that recur allows for {lost}."
