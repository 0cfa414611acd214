"""Two incidence rates over person-time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..stats import poisson_rates
from ..stats.arrays import Array, Numbers
from ..stats.counts import Counts
from ..stats.enumeration import Statistic
from .core import common, enumerated, references
from .core.findings import Problem
from .core.key import MAX_CASES
from .core.rows import Rows
from .core.rules import Given, both_arms, needs
from .core.two_counts import TwoCountDesign

TESTS = {
    "W1": "Wald test (W1)",
    "W2": "score test (W2)",
    "W3": "log-scale Wald test (W3)",
    "W4": "log-scale score test (W4)",
    "W5": "variance-stabilised test (W5)",
}


class PoissonRates(TwoCountDesign):
    name = "poisson_rates"
    title = "Ratio of two incidence rates"
    inputs = common.inputs(
        common.RATE_VACCINE,
        replace(
            common.RATE_CONTROL,
            relatives={
                "p_control attack_rate attack_rate_control risk risk_control": "A risk over the "
                "whole follow-up is p_control, in design: proportions. This design takes "
                "rate_control, which is per unit of time."
            },
        ),
        *common.EXPOSURES,
        common.test(TESTS, "W5"),
        common.method("exact"),
        common.SAWTOOTH,
    )
    outputs = (*common.OUTPUTS, common.RISK_CONTROL, *enumerated.outputs(common.N_TOTAL))
    effect_keys = ("ve1", "ratio1", "rate_vaccine")
    size_remedy = "Use test: W5, whose level is usually the most accurate, or lower alpha."

    def conflicts(self, given: Given) -> Iterator[Problem]:
        yield from super().conflicts(given)
        yield from needs(given, "rate_control")
        yield from both_arms(given, "exposure")

    def highest_ratio(self, rows: Rows) -> Numbers:
        if rows["method"] == "asymptotic":
            return super().highest_ratio(rows)
        within_limit = MAX_CASES / (_person_time(rows, "vaccine") * rows["rate_control"])
        return np.clip(within_limit, 2 * rows["ratio0"], super().highest_ratio(rows))

    def test_power(self, test: str, rows: Rows) -> Array:
        return poisson_rates.power(
            test,
            t_v=_person_time(rows, "vaccine"),
            t_c=_person_time(rows, "control"),
            rate_c=rows["rate_control"],
            **common.hypotheses(rows),
        )

    def derived(self, rows: Rows) -> dict[str, Any]:
        rate_vaccine = rows["ratio1"] * rows["rate_control"]
        return {
            "rate_vaccine": rate_vaccine,
            "events_vaccine": _person_time(rows, "vaccine") * rate_vaccine,
            "events_control": _person_time(rows, "control") * rows["rate_control"],
            "implied_risk_control": -np.expm1(-rows["rate_control"] * rows["exposure_control"]),
        }

    def counts(self, rows: Rows) -> tuple[Counts, Counts]:
        return Counts.arms(
            (_person_time(rows, "vaccine"), rows["ratio1"] * rows["rate_control"]),
            (_person_time(rows, "control"), rows["rate_control"]),
            binomial=False,
        )

    def statistic(self, row: Rows) -> Statistic:
        return partial(poisson_rates.statistic, test=row["test"], ratio0=row["ratio0"])

    def references(self, rows: Rows) -> list[str]:
        return [references.GU, *([references.HUFFMAN] if rows.where(rows["test"] == "W5") else [])]


def _person_time(rows: Rows, arm: str) -> Array:
    return rows[f"n_{arm}"] * rows[f"exposure_{arm}"]


DESIGN = PoissonRates()
