"""Two incidence rates over person-time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Notice, Problem
from ..model.key import MAX_CASES
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, both_arms, needs
from ..parts import advice, references
from ..parts.counts.two_counts import TwoCounts, by_test
from ..parts.effects import assurance, efficacy, efficacy_findings
from ..parts.effects.efficacy import Efficacy
from ..parts.exhibits import looks as look_exhibits
from ..parts.keys import efficacy as efficacy_keys
from ..parts.keys import incidence, settings, sizes
from ..parts.looks import normal_theory
from ..parts.looks.of_counts import CountLooks
from ..parts.sizes import follow_up
from ..parts.sizes.arms import Arms
from ..stats import poisson_rates
from ..stats.accrual import mean_exposure
from ..stats.arrays import Array, Numbers
from ..stats.counts import Counts
from ..stats.enumeration import Statistic

TESTS = {
    "W1": "Wald test (W1)",
    "W2": "score test (W2)",
    "W3": "log-scale Wald test (W3)",
    "W4": "log-scale score test (W4)",
    "W5": "variance-stabilised test (W5)",
}
INPUTS = efficacy_keys.inputs(
    incidence.RATE_VACCINE,
    replace(
        incidence.RATE_CONTROL,
        relatives={
            "p_control attack_rate attack_rate_control risk risk_control": "A risk over the "
            "whole follow-up is p_control, in design: proportions. This design takes "
            "rate_control, which is per unit of time."
        },
    ),
    *incidence.EXPOSURES,
    replace(follow_up.LOSS_RATE, default=None),
    settings.test(TESTS, "W5"),
    settings.method("exact"),
    settings.SAWTOOTH,
    normal_theory.KEY,
    assurance.key(incidence.RATE_CONTROL),
)
OUTPUTS = (
    *efficacy_keys.OUTPUTS,
    incidence.RISK_CONTROL,
    *settings.sawtooth_results(sizes.N_TOTAL),
    *normal_theory.RESULTS,
    *assurance.RESULTS,
)


def _person_time(rows: Rows, arm: str) -> Array:
    exposure = rows[f"exposure_{arm}"]
    return rows[f"n_{arm}"] * mean_exposure(exposure, rows.get("loss_rate", 0))


def power(rows: Rows) -> Array:
    times = {"t_v": _person_time(rows, "vaccine"), "t_c": _person_time(rows, "control")}
    trial = {**times, "rate_c": rows["rate_control"], **efficacy.hypotheses(rows)}
    return by_test(rows, partial(poisson_rates.power, **trial))


def counts(rows: Rows) -> tuple[Counts, Counts]:
    return Counts.arms(
        (_person_time(rows, "vaccine"), rows["ratio1"] * rows["rate_control"]),
        (_person_time(rows, "control"), rows["rate_control"]),
        binomial=False,
    )


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the log ratio."""
    vaccine, control = (1 / (arm.size * arm.rate) for arm in counts(rows))
    return vaccine, control


def statistic(row: Rows) -> Statistic:
    return partial(poisson_rates.statistic, test=row["test"], ratio0=row["ratio0"])


def highest_ratio(rows: Rows) -> Numbers:
    """The highest true ratio to search. Exact work keeps the cases within its limit."""
    if rows["method"] == "asymptotic":
        return efficacy.highest_ratio(rows)
    within_limit = MAX_CASES / (_person_time(rows, "vaccine") * rows["rate_control"])
    return np.clip(within_limit, 2 * rows["ratio0"], efficacy.highest_ratio(rows))


class IncidenceRates(Part):
    codes = ("recurrent_episodes",)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        yield from needs(given, "rate_control")
        yield from both_arms(given, "exposure")

    def results(self, rows: Rows) -> dict[str, Any]:
        rate_vaccine = rows["ratio1"] * rows["rate_control"]
        return {
            "rate_vaccine": rate_vaccine,
            "events_vaccine": _person_time(rows, "vaccine") * rate_vaccine,
            "events_control": _person_time(rows, "control") * rows["rate_control"],
            "implied_risk_control": -np.expm1(-rows["rate_control"] * rows["exposure_control"]),
        }

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        return efficacy_findings.recurrent_episodes(rows)

    def references(self, rows: Rows) -> list[str]:
        return [references.GU, *([references.HUFFMAN] if rows.where(rows["test"] == "W5") else [])]


_TEST = TwoCounts(counts, statistic)
_ASSURANCE = assurance.Assurance(power)
DESIGN = SizedDesign(
    name="poisson_rates",
    title="Ratio of two incidence rates",
    question="Does it lower the incidence over person-time?",
    is_common=True,
    summary="ratio of the incidence rates",
    inputs=INPUTS,
    outputs=OUTPUTS,
    effect=Efficacy(
        real_method="exact", keys=("ve1", "ratio1", "rate_vaccine"), highest=highest_ratio
    ),
    counted=Arms(),
    formula=power,
    variances=variances,
    real=_TEST.enumerated(),
    variants={"sequential": partial(normal_theory.with_looks, CountLooks(_TEST))},
    exhibits={**look_exhibits.WITHOUT_LOOKS, "assurance": _ASSURANCE.chart},
    parts=(follow_up.Loss(), IncidenceRates(), _ASSURANCE),
    nuisances=("rate_control",),
    size_remedy=advice.for_inflated_level,
)
