"""Two attack rates over a fixed follow-up."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Notice, Problem, notices
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, needs
from ..parts import references
from ..parts.counts import certain_risks, small_tables
from ..parts.counts.two_counts import TwoCounts, by_test
from ..parts.effects import assurance, efficacy
from ..parts.effects.efficacy import Efficacy
from ..parts.effects.efficacy_findings import impossible_risks
from ..parts.exhibits import looks as look_exhibits
from ..parts.keys import efficacy as efficacy_keys
from ..parts.keys import incidence, settings, sizes
from ..parts.looks import normal_theory
from ..parts.looks.of_counts import CountLooks
from ..parts.sizes.arms import Arms
from ..stats import proportions
from ..stats.arrays import Array, Numbers
from ..stats.counts import Counts
from ..stats.enumeration import Statistic

TESTS = {
    "score": "likelihood score test",
    "score_skew": "skewness-corrected score test",
    "log": "Wald test of the log risk ratio",
    "poisson": "conditional Poisson test",
    **small_tables.TESTS,
}
INPUTS = efficacy_keys.inputs(
    *certain_risks.KEYS,
    settings.test(TESTS, "score"),
    settings.method("exact"),
    settings.SAWTOOTH,
    normal_theory.KEY,
    assurance.key(incidence.P_CONTROL),
)
OUTPUTS = (
    *efficacy_keys.OUTPUTS,
    *settings.sawtooth_results(sizes.N_TOTAL),
    *normal_theory.RESULTS,
    *assurance.RESULTS,
)


def power(rows: Rows) -> Array:
    trial = {"n_v": rows["n_vaccine"], "n_c": rows["n_control"], "p_c": rows["p_control"]}
    formula = partial(proportions.power, **trial, **efficacy.hypotheses(rows))
    # Where a test's own formula is undefined, the score test's starts the exact search.
    return by_test(rows.set(test=certain_risks.with_a_formula(rows)), formula)


def counts(rows: Rows) -> tuple[Counts, Counts]:
    return Counts.arms(
        (rows["n_vaccine"], rows["ratio1"] * rows["p_control"]),
        (rows["n_control"], rows["p_control"]),
        binomial=True,
    )


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the log ratio."""
    arms = [(arm.size, np.clip(arm.rate, 1e-15, 1 - 1e-15)) for arm in counts(rows)]
    vaccine, control = ((1 - risk) / (size * risk) for size, risk in arms)
    return vaccine, control


def statistic(row: Rows) -> Statistic:
    if row["test"] == "fisher":
        return small_tables.fisher_statistic(row)
    return partial(proportions.statistic, test=row["test"], ratio0=row["ratio0"], z=row.z)


class AttackRates(Part):
    codes = ("poisson_high_risk", "log_formula")

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        yield from needs(given, "p_control")

    def results(self, rows: Rows) -> dict[str, Any]:
        p_vaccine = rows["ratio1"] * rows["p_control"]
        return {
            "p_vaccine": p_vaccine,
            "events_vaccine": rows["n_vaccine"] * p_vaccine,
            "events_control": rows["n_control"] * rows["p_control"],
        }

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from notices(
            rows,
            (rows["test"] == "poisson")
            & (np.maximum(rows["p_control"], rows["p_vaccine"]) > 0.05 + 1e-12),
            "poisson_high_risk",
            "The Poisson test loses power at attack rates above 5% (Blackwelder 1993).",
            "Set test: score.",
        )
        yield from notices(
            rows,
            (rows["test"] == "log")
            & (rows["method"] == "asymptotic")
            & (rows["ratio1"] < rows["ratio0"])
            & (rows["ratio0"] <= 0.5),
            "log_formula",
            "Against a null efficacy of 50% or more, the log test’s formula can understate power "
            "badly and so ask for too many participants (Blackwelder 1993).",
            "Set method: exact, or test: score.",
        )

    def references(self, rows: Rows) -> list[str]:
        cited = (references.OF_RISK_TESTS.get(test, ()) for test in np.unique(rows["test"]))
        return [references.BLACKWELDER, *(work for works in cited for work in works)]


_TEST = TwoCounts(counts, statistic)
_ASSURANCE = assurance.Assurance(power)
DESIGN = SizedDesign(
    name="proportions",
    title="Ratio of two attack rates",
    question="Does it lower the attack rate over a fixed follow-up?",
    is_common=True,
    summary="ratio of the attack rates",
    inputs=INPUTS,
    outputs=OUTPUTS,
    effect=Efficacy(
        real_method="exact",
        keys=("ve1", "ratio1", "p_vaccine"),
        impossible=partial(impossible_risks, may_be_certain=True),
    ),
    counted=Arms(),
    formula=power,
    variances=variances,
    real=_TEST.enumerated(),
    variants={
        small_tables.has_fisher: small_tables.exact_by_default,
        certain_risks.are_given: small_tables.exact_by_default,
        "sequential": partial(normal_theory.with_looks, CountLooks(_TEST)),
    },
    exhibits={**look_exhibits.WITHOUT_LOOKS, "assurance": _ASSURANCE.chart},
    parts=(
        AttackRates(),
        small_tables.SmallTables((("ve0", 0), ("ratio0", 1))),
        certain_risks.CertainRisks(),
        _ASSURANCE,
    ),
    nuisances=("p_control",),
    size_remedy="Plan a larger trial, as for a higher power; no other test mends it here.",
)
