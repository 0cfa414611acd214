"""The three ways of giving the incidence, and where the model of a rare disease fails."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...model.findings import Notice, Problem, notices
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, both_arms, forbids
from ...parts import advice
from ...parts.effects import efficacy_findings, waning
from ...parts.sizes import follow_up, participants
from ...solving import check
from ...stats import cox
from ...stats.arrays import Array, Numbers
from ...stats.counts import binomial_cdf
from ...text import numbers
from .split import success_bound, theta

NEEDED = "p_control, or rate_control with exposure or the accrual keys"
_EXPOSURES = ("exposure", "exposure_vaccine", "exposure_control")
# Twice the check's margin, since the loss of power to depletion is estimated on the high side.
_NOTABLE_LOSS = 0.02


def _key_problems(given: Given) -> Iterator[Problem]:
    """Incidence keys that are missing, or that cannot go together.

    There are three ways to give the incidence, and unequal follow-up needs none of them.
    """
    if "p_control" in given:
        why = "together with p_control. Give an attack rate or an incidence rate, not both."
        yield from forbids(given, "rate_control", *_EXPOSURES, *follow_up.NAMES, why=why)
    elif follow_up.is_given(given):
        yield from follow_up.problems_on_reading(given)
        why = "together with the accrual keys, which determine follow-up. Remove it."
        yield from forbids(given, *_EXPOSURES, why=why)
    elif "rate_control" in given:
        yield from both_arms(given, "exposure")
    else:
        yield from forbids(given, "exposure", why="without rate_control. Add that, or remove it.")
        if "exposure_vaccine" in given or "exposure_control" in given:
            yield from both_arms(given, "exposure")


def _depletion(rows: Rows) -> Iterator[Notice]:
    """The warning that the disease is too common for this test.

    Cases leave the risk set, so a common disease splits more evenly than the hazards say.
    """
    if not participants.has_incidence(rows) or not participants.is_case_only_once(rows):
        return
    by_risk = "p_control" in rows
    risk = rows["p_control" if by_risk else "implied_risk_control"]

    total = rows.get("cases_total", np.ceil(rows["events_total"]))
    bound = rows.get("max_vaccine_cases", success_bound(rows.set(cases_total=total)))

    def shift(ratio: Numbers) -> Array:
        """How much depletion adds to the chance of a count within the final bound."""
        per_v = (
            cox.vaccine_event_probability(risk, ratio)
            if by_risk
            else participants.cases_per_participant(waning.held_at(rows, ratio))[0]
        )
        real, assumed = (
            binomial_cdf(bound, total, theta(rows, each)) for each in (per_v / risk, ratio)
        )
        return real - assumed

    def finding(row: Rows) -> str:
        points = numbers.fixed(100 * row.own(lost), 0)
        cost = " That raises the type I error." if row.own(inflated) else ""
        if row.own(lost) > _NOTABLE_LOSS:
            cost = f" That can cost {points} points of power"
            cost += ", if efficacy acts on the hazard." if by_risk else "."
        return (
            f"With a risk of {numbers.percent(row.own(risk))} in the control arm, one arm’s "
            "participants are used up faster than the other’s, which this test for a rare disease "
            f"does not allow for.{cost}"
        )

    lost = -shift(waning.mean_ratio(rows))
    inflated = shift(rows["ratio0"]) > (check.INFLATION - 1) * rows.level
    yield from notices(
        rows,
        (lost > _NOTABLE_LOSS) | inflated | (by_risk & (risk > advice.COMMON)),
        "common_disease",
        finding,
        advice.use_instead(
            "proportions" if by_risk else "cox",
            rows,
            "No design for a common disease has all of this one's rules, so allow for that loss.",
        ),
    )


class IncidenceRules(Part):
    codes = ("common_disease", "recurrent_episodes")

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        return _key_problems(given)

    def results(self, rows: Rows) -> dict[str, Any]:
        if "rate_control" not in rows:
            return {}
        each = participants.cases_per_participant(rows)[1]
        return {"implied_risk_control": each if "accrual_time" in rows else -np.expm1(-each)}

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from _depletion(rows)
        yield from efficacy_findings.recurrent_episodes(rows)
