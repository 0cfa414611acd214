"""Two attack rates, with whole clusters randomised."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import numbers
from ..model.design import SizedDesign
from ..model.findings import Notice, Problem, problems
from ..model.key import ARMS, MAX_SUBJECTS, Key, Limits, by_arm
from ..model.part import Dial, Part
from ..model.rows import Rows
from ..model.rules import Given, both_arms, forbids, needs
from ..parts import (
    efficacy,
    efficacy_keys,
    incidence,
    references,
    settings,
    sizes,
)
from ..parts.arms import Arms, few_clusters
from ..parts.efficacy import Efficacy
from ..solving.simulated import Simulated
from ..stats import cluster, proportions
from ..stats.arrays import Array, Numbers
from ..stats.simulation import Simulator

_CLUSTERS = by_arm(
    Key(
        "clusters",
        "count",
        "Clusters",
        "Clusters that are randomised.",
        limits=Limits(least=2, most=MAX_SUBJECTS),
        symbol="K",
        synonyms=("n_clusters", "number_clusters", "villages"),
        relatives={
            "clusters clusters_total n_clusters number_clusters clusters_per_arm": "Clusters are "
            "given as clusters_control, those of the control arm alone: at 1:1, half of the total.",
            f"{sizes.TOTALS} n_control n_vaccine": "Participants are a result here. A size is "
            "given as a number of clusters (clusters_control) and their mean size (cluster_size).",
        },
    ),
    total=True,
)
_SIZES = by_arm(
    Key(
        "cluster_size",
        "number",
        "Mean cluster size",
        "Mean number of evaluable participants in a cluster.",
        limits=Limits(least=1, most=MAX_SUBJECTS),
        heading=("Cluster size", ""),
        symbol="M",
        synonyms=("mean_cluster_size", "average_cluster_size"),
    ),
    both=True,
)
_SIZE_NAMES = [key.name for key in _SIZES]
_LARGEST_SIMULATED = 10**6  # clusters in one trial, which bounds memory
INPUTS = efficacy_keys.inputs(
    replace(
        settings.SOLVE_FOR, choices={**settings.SOLVE_FOR.choices, "cluster_size": "cluster size"}
    ),
    incidence.P_VACCINE,
    incidence.P_CONTROL_ONLY,
    *_SIZES,
    Key(
        "cluster_size_cv",
        "level",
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
            "is cluster_size_cv. Variation in their risk must be converted to icc.",
        },
    ),
    *_CLUSTERS[:2],
    settings.method("simulation"),
    without=("n_vaccine", "n_control"),
)
OUTPUTS = (
    _CLUSTERS[2],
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
)
_COUNTED = Arms(
    unit="clusters",
    least=2,
    columns=("clusters_vaccine", "clusters_control", "clusters_total", "n_total"),
)


def _arm(rows: Rows, arm: str) -> tuple[Array, Array, Array, Array]:
    return (
        rows[f"clusters_{arm}"],
        rows[f"cluster_size_{arm}"],
        rows["cluster_size_cv"],
        rows["icc"],
    )


def _sized(rows: Rows, size: Numbers) -> Rows:
    return rows.set(**dict.fromkeys(_SIZE_NAMES, size))


def _largest_size(rows: Rows) -> Array:
    return np.maximum(MAX_SUBJECTS // (rows["clusters_vaccine"] + rows["clusters_control"]), 1)


def power(rows: Rows) -> Array:
    n_v, n_c = (cluster.effective_size(*_arm(rows, arm)) for arm in ARMS)
    return proportions.power(
        "score", n_v=n_v, n_c=n_c, p_c=rows["p_control"], **efficacy.hypotheses(rows)
    )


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
    cost = sum(cluster.seconds_per_trial(*_arm(rows, arm)[:3], risk) for arm in ARMS)
    return np.where(rows["clusters_total"] > _LARGEST_SIMULATED, 1e3, cost)


def _ceiling(row: Rows) -> str:
    highest = power(_sized(row, _largest_size(row)))
    unlimited = _sized(row, MAX_SUBJECTS).set(rounding="groups")
    enough = _COUNTED.at_step(unlimited, _COUNTED.first_step(unlimited, power)).row(0)
    remedy = "Check the true efficacy and the null."
    if enough["clusters_control"] > row["clusters_control"]:
        remedy = (
            f"It takes at least {numbers.number(enough['clusters_control'])} control and "
            f"{numbers.number(enough['clusters_vaccine'])} vaccine clusters."
        )
    return (
        f"with {numbers.number(row['clusters_control'])} control clusters, power cannot pass "
        f"a ceiling of {numbers.power(float(highest), row['target_power'])} however large they "
        f"are, and the target is {numbers.percent(row['target_power'])}. {remedy}"
    )


class Clusters(Part):
    codes = ("few_clusters",)

    def conflicts(self, given: Given) -> Iterator[Problem]:
        yield from needs(given, "p_control", "icc")
        if given.get("solve_for") == "cluster_size":
            why = "while solving for cluster_size. Remove it, or change solve_for."
            yield from forbids(given, *_SIZE_NAMES, why=why)
        else:
            yield from both_arms(given, "cluster_size")

    def results(self, rows: Rows) -> dict[str, Any]:
        found = {"p_vaccine": rows["ratio1"] * rows["p_control"]}
        found["clusters_total"] = rows["clusters_vaccine"] + rows["clusters_control"]
        for arm, risk in zip(ARMS, (found["p_vaccine"], rows["p_control"]), strict=True):
            found[f"n_{arm}"] = rows[f"clusters_{arm}"] * rows[f"cluster_size_{arm}"]
            found[f"events_{arm}"] = found[f"n_{arm}"] * risk
            found[f"design_effect_{arm}"] = cluster.design_effect(*_arm(rows, arm))
        return found

    def refusals(self, rows: Rows) -> Iterator[Problem]:
        if rows["solve_for"] == "cluster_size":
            yield from problems(rows, np.isnan(rows["power"]), "clusters_control", _ceiling)

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        return few_clusters(rows)

    def references(self, rows: Rows) -> list[str]:
        return [references.BLACKWELDER, references.DONNER_KLAR, references.FARRINGTON_MANNING]


DESIGN = SizedDesign(
    name="cluster",
    title="Ratio of two attack rates, cluster-randomised",
    question="Does it lower the attack rate, with clusters randomised?",
    inputs=INPUTS,
    outputs=OUTPUTS,
    effect=Efficacy(real_method="simulation", keys=("ve1", "ratio1", "p_vaccine")),
    counted=_COUNTED,
    dial=Dial(name="cluster_size", at=_sized, most=_largest_size),
    formula=power,
    real=Simulated(simulator=simulator, seconds=trial_seconds),
    parts=(Clusters(),),
    nuisances=("icc",),
    size_remedy="Randomise more clusters, even if they must be smaller.",
)
