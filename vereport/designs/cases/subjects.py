"""From cases to people and time."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import numbers
from ...model.findings import Notice, Problem, notices, problems, refuse
from ...model.key import MAX_SUBJECTS
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, both_arms, forbids
from ...parts import efficacy_findings, follow_up
from ...parts.arms import Arms
from ...solving import check
from ...solving.inputs import no_optimum
from ...stats import cox, rounding
from ...stats.arrays import Array, Numbers
from ...stats.counts import Counts, binomial_cdf, total_at_least
from ...stats.search import boundary, smallest_whole
from .split import theta

_EXPOSURES = ("exposure", "exposure_vaccine", "exposure_control")
_ASSURANCE = 0.9
# Twice the check's margin, since the loss of power to depletion is estimated on the high side.
_NOTABLE_LOSS = 0.02
NEEDED = "p_control, or rate_control with exposure or the accrual keys"


def are_wanted(given: Given) -> bool:
    """Whether the analysis gives an incidence, from which subjects follow."""
    return "p_control" in given or "rate_control" in given


def _conflicts(given: Given) -> Iterator[Problem]:
    """There are three ways to give the incidence, and unequal follow-up needs none of them."""
    if "p_control" in given:
        why = "together with p_control. Give an attack rate or an incidence rate, not both."
        yield from forbids(given, "rate_control", *_EXPOSURES, *follow_up.NAMES, why=why)
    elif follow_up.is_given(given):
        yield from follow_up.conflicts(given)
        why = "together with the accrual keys, which determine follow-up. Remove it."
        yield from forbids(given, *_EXPOSURES, why=why)
    elif "rate_control" in given:
        yield from both_arms(given, "exposure")
    else:
        yield from forbids(given, "exposure", why="without rate_control. Add that, or remove it.")
        yield from forbids(given, "dropout", why=f"without participants. Add {NEEDED}.")
        if any(name in given for name in _EXPOSURES[1:]):
            yield from both_arms(given, "exposure")


def _yields(rows: Rows) -> tuple[Numbers, Numbers]:
    """The cases expected of one vaccine and one control subject."""
    if "p_control" in rows:
        return rows["ratio1"] * rows["p_control"], rows["p_control"]
    if "accrual_time" in rows:
        return follow_up.event_probabilities(rows)
    rate = rows["rate_control"]
    return rows["ratio1"] * rate * rows["exposure_vaccine"], rate * rows["exposure_control"]


def _expected_to_yield(rows: Rows) -> dict[str, Any]:
    """The fewest subjects whose expected cases reach the total (Blackwelder's equation 11)."""
    if not are_wanted(rows):
        return {"n_vaccine": np.nan, "n_control": np.nan}
    per_v, per_c = _yields(rows)
    ratios, rule = rows.column("allocation_ratio"), rows["rounding"]
    step = rounding.smallest_step(
        lambda n_v, n_c: n_v * per_v + n_c * per_c >= rows["cases_total"] * (1 - 1e-14),
        ratios,
        rule,
        least=1,
        most=MAX_SUBJECTS,
    )
    n_v, n_c = rounding.split(step, ratios, rule)
    found = {"n_vaccine": n_v, "n_control": n_c}
    if "rate_control" in rows:
        found["implied_risk_control"] = per_c if "accrual_time" in rows else -np.expm1(-per_c)
    return found


def chance_of_cases(rows: Rows, n_v: Numbers, n_c: Numbers) -> Array:
    """The probability that so many subjects yield the total."""
    per_v, per_c = (
        rows.spread(np.minimum(per, 1 - 1e-15) if _once(rows) else per) for per in _yields(rows)
    )
    arms = Counts.arms((n_v, per_v), (n_c, per_c), binomial=_once(rows))
    return total_at_least(*arms, rows.column("cases_total"))


def _once(rows: Rows) -> bool:
    """Whether a subject can be a case only once."""
    return "exposure_control" not in rows


def _assurance(rows: Rows) -> dict[str, Array]:
    """How likely the subjects are to yield the total, and how many would make it 90%."""

    def arms_at(step: Array) -> tuple[Numbers, Numbers]:
        return rounding.split(step, rows["allocation_ratio"], rows["rounding"])

    # Five standard deviations more cases are always enough.
    step = rows.spread(Arms().step(rows.set(**_expected_to_yield(rows))))
    enough = smallest_whole(
        lambda tried: chance_of_cases(rows, *arms_at(tried)) >= _ASSURANCE,
        step,
        np.ceil(step * (1 + 5 / np.sqrt(rows["cases_total"]))) + 5,
    )
    return {
        "probability_of_cases": chance_of_cases(rows, rows["n_vaccine"], rows["n_control"]),
        "n_total_90": np.add(*arms_at(enough)),
        "enrol_total_90": np.add(
            *(rounding.enrolment(n, rows.get("dropout", 0)) for n in arms_at(enough))
        ),
    }


def _depletion(rows: Rows) -> Iterator[Notice]:
    """Cases leave the risk set, so a common disease splits more evenly than the hazards say."""
    if not are_wanted(rows) or not _once(rows):
        return
    by_risk = "p_control" in rows
    risk = rows["p_control" if by_risk else "implied_risk_control"]

    def shift(ratio: Numbers) -> Array:
        """What that does to the chance of a count within the final bound."""
        per_v = (
            cox.vaccine_event_probability(risk, ratio)
            if by_risk
            else _yields(rows.set(ratio1=ratio))[0]
        )
        real, assumed = (
            binomial_cdf(rows["max_vaccine_cases"], rows["cases_total"], theta(rows, each))
            for each in (per_v / risk, ratio)
        )
        return real - assumed

    def finding(row: Rows) -> str:
        points = numbers.fixed(100 * row.own(lost), 0)
        cost = " That raises the type I error." * bool(row.own(inflated))
        if row.own(lost) > _NOTABLE_LOSS:
            cost = f" That can cost {points} points of power"
            cost += ", if efficacy acts on the hazard." if by_risk else "."
        return (
            f"With a risk of {numbers.percent(row.own(risk))} in the control arm, one arm’s "
            "participants are used up faster than the other’s, which this test for a rare disease "
            f"does not allow for.{cost}"
        )

    lost = -shift(rows["ratio1"])
    inflated = shift(rows["ratio0"]) > (check.INFLATION - 1) * rows.level
    yield from notices(
        rows,
        (lost > _NOTABLE_LOSS) | inflated | (by_risk & (risk > efficacy_findings.COMMON)),
        "common_disease",
        finding,
        f"Use design: {'proportions' if by_risk else 'cox'}.",
    )


def cases_by_date(row: Rows, dates: Array) -> tuple[Array, Array]:
    """The cases expected in each arm by each time after the first entry."""
    model, hazard = follow_up.model(row), row["rate_control"]
    return (
        row["n_vaccine"] * model.event_by_date(hazard * row["ratio1"], dates),
        row["n_control"] * model.event_by_date(hazard, dates),
    )


def dates_of(row: Rows, looks: list[int]) -> tuple[float, ...]:
    """When the expected cases reach each look's."""
    end = np.full(len(looks), row["accrual_time"] + row["min_follow_up"])
    dates = boundary(lambda date: np.add(*cases_by_date(row, date)) >= looks, 0 * end, end)
    return tuple(dates.tolist())


class Subjects(Part):
    """The participants who are expected to yield the cases."""

    codes = ("common_disease", "recurrent_episodes")

    def conflicts(self, given: Given) -> Iterator[Problem]:
        if not are_wanted(given):
            yield from no_optimum(given, f"without {NEEDED}.")
        yield from _conflicts(given)

    def idle(self, settings: Given) -> dict[str, str]:
        return {} if are_wanted(settings) else {"rounding": "no participants are calculated"}

    def results(self, rows: Rows) -> dict[str, Any]:
        return _expected_to_yield(rows)

    def refusals(self, rows: Rows) -> Iterator[Problem]:
        if are_wanted(rows):
            yield from problems(
                rows,
                ~np.isnan(rows["events_total"]) & ~np.less_equal(rows["n_total"], MAX_SUBJECTS),
                "p_control" if "p_control" in rows else "rate_control",
                f"at this incidence the cases need more than {MAX_SUBJECTS:,} participants. Check "
                "it, and its unit.",
            )

    def finished(self, rows: Rows) -> Rows:
        refuse(self.refusals(rows))
        return rows.set(**_assurance(rows)) if are_wanted(rows) else rows

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from _depletion(rows)
        yield from efficacy_findings.recurrent_episodes(rows)
