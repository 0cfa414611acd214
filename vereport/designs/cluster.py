"""Two attack rates, with whole clusters randomised."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Problem
from ..model.key import ARMS, Key, Limits, by_arm
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, needs
from ..parts import references
from ..parts.effects import assurance, efficacy
from ..parts.effects.efficacy import Efficacy
from ..parts.keys import efficacy as efficacy_keys
from ..parts.keys import incidence, settings
from ..parts.sizes import clusters
from ..solving.simulated import Simulated
from ..stats import cluster, proportions
from ..stats.arrays import Array, Numbers
from ..stats.simulation import Simulator

INPUTS = efficacy_keys.inputs(
    clusters.SOLVE_FOR,
    incidence.P_VACCINE,
    replace(
        incidence.P_CONTROL,
        relatives={
            "rate_control rate incidence incidence_rate exposure follow_up": "A rate over a time "
            "at risk goes in design: cluster_rates. This design takes p_control, the risk over "
            "the whole follow-up."
        },
    ),
    *clusters.SIZES,
    Key(
        "cluster_size_cv",
        "variation",
        "Variation in cluster size",
        "Coefficient of variation of the cluster sizes.",
        limits=Limits(least=0, most=10),
        heading=("", "Size CV"),
        symbol=r"\mathrm{CV}",
        synonyms=("cov", "size_cv", "cv_cluster_size"),
        default=0,
    ),
    Key(
        "icc",
        "level",
        "Intracluster correlation",
        "Correlation between the outcomes of two participants in one cluster.",
        limits=Limits(least=0, below=1),
        heading=("", "ICC"),
        symbol=r"\rho",
        synonyms=("rho", "intracluster_correlation", "intraclass_correlation"),
        relatives={
            "design_effect deff": "The design effect is a result: give icc and cluster_size.",
            "cv k coefficient_variation between_cluster_cv": "Variation in cluster size "
            "is cluster_size_cv. Variation in their rates is between_cluster_cv, in design: "
            "cluster_rates.",
        },
    ),
    clusters.COUNT_VACCINE,
    clusters.COUNT_CONTROL,
    assurance.key(incidence.P_CONTROL),
    settings.method("simulation"),
    without=("n_vaccine", "n_control"),
)
OUTPUTS = (
    clusters.COUNT_TOTAL,
    *by_arm(
        Key(
            "design_effect",
            "number",
            "Design effect",
            "Factor by which clustering inflates the variance of an arm's attack rate.",
        )
    ),
    *efficacy_keys.OUTPUTS,
    settings.needed("clusters", "clusters"),
    *assurance.RESULTS,
)


def _arm(rows: Rows, arm: str) -> tuple[Array, Array, Array, Array]:
    """An arm's clusters, their mean size, its CV and the ICC, as ``stats.cluster`` takes them."""
    return (
        rows[f"clusters_{arm}"],
        rows[f"cluster_size_{arm}"],
        rows["cluster_size_cv"],
        rows["icc"],
    )


def power(rows: Rows) -> Array:
    n_v, n_c = (cluster.effective_size(*_arm(rows, arm)) for arm in ARMS)
    return proportions.power(
        "score", n_v=n_v, n_c=n_c, p_c=rows["p_control"], **efficacy.hypotheses(rows)
    )


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the log ratio."""
    risks = rows["ratio1"] * rows["p_control"], rows["p_control"]
    vaccine, control = (
        (1 - risk) / (risk * cluster.effective_size(*_arm(rows, arm)))
        for arm, risk in zip(ARMS, risks, strict=True)
    )
    return vaccine, control


def simulator(row: Rows, ratios: Sequence[float]) -> Simulator:
    return cluster.simulator(
        vaccine=(int(row["clusters_vaccine"]), row["cluster_size_vaccine"]),
        control=(int(row["clusters_control"]), row["cluster_size_control"]),
        cv=row["cluster_size_cv"],
        icc=row["icc"],
        p_c=row["p_control"],
        ratio0=row["ratio0"],
        ratios=ratios,
    )


def trial_seconds(rows: Rows) -> Numbers:
    risk = np.fmin(np.fmin(rows["ratio0"], rows["ratio1"]), 1) * rows["p_control"]
    arms = (_arm(rows, arm) for arm in ARMS)
    cost = sum(cluster.seconds_per_trial(count, size, cv, risk) for count, size, cv, _ in arms)
    return np.where(rows["clusters_total"] > clusters.MOST_SIMULATED, 1e3, cost)


class ClusterAttackRates(Part):
    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        return needs(given, "p_control", "icc")

    def results(self, rows: Rows) -> dict[str, Any]:
        found = {"p_vaccine": rows["ratio1"] * rows["p_control"]}
        for arm, risk in zip(ARMS, (found["p_vaccine"], rows["p_control"]), strict=True):
            found[f"n_{arm}"] = rows[f"clusters_{arm}"] * rows[f"cluster_size_{arm}"]
            found[f"events_{arm}"] = found[f"n_{arm}"] * risk
            found[f"design_effect_{arm}"] = cluster.design_effect(*_arm(rows, arm))
        return found

    def references(self, rows: Rows) -> list[str]:
        return [references.BLACKWELDER, references.DONNER_KLAR, references.FARRINGTON_MANNING]


_ASSURANCE = assurance.Assurance(power)
DESIGN = SizedDesign(
    name="cluster",
    title="Ratio of two attack rates, cluster-randomised",
    question="Does it lower the attack rate, with clusters randomised?",
    summary="ratio of the attack rates",
    inputs=INPUTS,
    outputs=OUTPUTS,
    effect=Efficacy(real_method="simulation", keys=("ve1", "ratio1", "p_vaccine")),
    counted=clusters.counted(),
    extra_unknown=clusters.CLUSTER_SIZE_UNKNOWN,
    formula=power,
    variances=variances,
    real=Simulated(simulator=simulator, seconds=trial_seconds),
    parts=(ClusterAttackRates(), clusters.Clusters(power), _ASSURANCE),
    exhibits={"assurance": _ASSURANCE.chart},
    nuisances=("icc",),
    size_remedy=clusters.SIZE_REMEDY,
)
