"""Two attack rates over a fixed follow-up."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ..stats import proportions
from ..stats.arrays import Array
from ..stats.counts import Counts
from ..stats.enumeration import Statistic
from .core import common, enumerated, references
from .core.findings import Notice, Problem, notices
from .core.rows import Rows
from .core.rules import Given, needs
from .core.two_counts import TwoCountDesign

TESTS = {
    "score": "likelihood score test",
    "score_skew": "skewness-corrected score test",
    "log": "Wald test of the log risk ratio",
    "poisson": "conditional Poisson test",
}


class Proportions(TwoCountDesign):
    name = "proportions"
    title = "Ratio of two attack rates"
    inputs = common.inputs(
        common.P_VACCINE,
        common.P_CONTROL_ONLY,
        common.test(TESTS, "score"),
        common.method("exact"),
        common.SAWTOOTH,
    )
    outputs = (*common.OUTPUTS, *enumerated.outputs(common.N_TOTAL))
    effect_keys = ("ve1", "ratio1", "p_vaccine")
    size_remedy = "Use test: score_skew, whose level is usually the most accurate, or lower alpha."

    def conflicts(self, given: Given) -> Iterator[Problem]:
        yield from super().conflicts(given)
        yield from needs(given, "p_control")

    def test_power(self, test: str, rows: Rows) -> Array:
        return proportions.power(
            test,
            n_v=rows["n_vaccine"],
            n_c=rows["n_control"],
            p_c=rows["p_control"],
            **common.hypotheses(rows),
        )

    def derived(self, rows: Rows) -> dict[str, Any]:
        p_vaccine = rows["ratio1"] * rows["p_control"]
        return {
            "p_vaccine": p_vaccine,
            "events_vaccine": rows["n_vaccine"] * p_vaccine,
            "events_control": rows["n_control"] * rows["p_control"],
        }

    def counts(self, rows: Rows) -> tuple[Counts, Counts]:
        return Counts.arms(
            (rows["n_vaccine"], rows["ratio1"] * rows["p_control"]),
            (rows["n_control"], rows["p_control"]),
            binomial=True,
        )

    def statistic(self, row: Rows) -> Statistic:
        return partial(proportions.statistic, test=row["test"], ratio0=row["ratio0"], z=row["_z"])

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from super().warnings(rows)
        yield from notices(
            rows,
            (rows["test"] == "poisson")
            & (np.maximum(rows["p_control"], rows["p_vaccine"]) > 0.05 + 1e-12),
            "poisson_high_risk",
            "The Poisson test loses power at attack rates above 5% (Blackwelder 1993). "
            "Use test: score.",
        )
        yield from notices(
            rows,
            (rows["test"] == "log")
            & (rows["method"] == "asymptotic")
            & (rows["ratio1"] < rows["ratio0"])
            & (rows["ratio0"] <= 0.5),
            "log_formula",
            "Against a null efficacy of 50% or more, the log test's formula can understate power "
            "badly and so ask for too many participants (Blackwelder 1993). Set method: exact, or "
            "use test: score.",
        )

    def references(self, rows: Rows) -> list[str]:
        cited = (references.OF_RISK_TESTS[test] for test in np.unique(rows["test"]))
        return [references.BLACKWELDER, *(work for works in cited for work in works)]


DESIGN = Proportions()
