"""Two attack rates, with whole clusters randomised."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import numbers
from ..stats import cluster, proportions
from ..stats.arrays import Array, Numbers
from ..stats.search import smallest_whole
from ..stats.simulation import Simulator
from .core import common, references
from .core.findings import Problem, problems
from .core.key import ARMS, MAX_SUBJECTS, Key, Limits, by_arm
from .core.rows import Rows
from .core.rules import Given, both_arms, forbids, needs
from .core.simulated import SimulatedDesign, Unknown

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
            f"{common.TOTALS} n_control n_vaccine": "Participants are a result here. A size is "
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


class Cluster(SimulatedDesign):
    name = "cluster"
    title = "Ratio of two attack rates, cluster-randomised"
    inputs = common.inputs(
        replace(
            common.SOLVE_FOR, choices={**common.SOLVE_FOR.choices, "cluster_size": "cluster size"}
        ),
        common.P_VACCINE,
        common.P_CONTROL_ONLY,
        *_SIZES,
        Key(
            "cluster_size_cv",
            "level",
            "Variation in cluster size",
            "Coefficient of variation of the cluster sizes.",
            limits=Limits(least=0, most=10),
            heading=("", "Size CV"),
            symbol=r"\mathrm{CV}",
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
        common.method("simulation"),
        without=("n_vaccine", "n_control"),
    )
    outputs = (
        _CLUSTERS[2],
        *by_arm(
            Key(
                "design_effect",
                "number",
                "Design effect",
                "Factor by which clustering inflates the variance of an arm's attack rate.",
            )
        ),
        *common.OUTPUTS,
    )
    unit = "clusters"
    least = 2
    total = "clusters_total"
    effect_keys = ("ve1", "ratio1", "p_vaccine")
    nuisances = ("icc",)
    size_remedy = "Randomise more clusters, even if they must be smaller, or lower alpha."

    def conflicts(self, given: Given) -> Iterator[Problem]:
        yield from super().conflicts(given)
        yield from needs(given, "p_control", "icc")
        if given.get("solve_for") == "cluster_size":
            why = "while solving for cluster_size. Remove it, or change solve_for."
            yield from forbids(given, *_SIZE_NAMES, why=why)
        else:
            yield from both_arms(given, "cluster_size")

    def formula_power(self, rows: Rows) -> Array:
        n_v, n_c = (cluster.effective_size(*_arm(rows, arm)) for arm in ARMS)
        return proportions.power(
            "score", n_v=n_v, n_c=n_c, p_c=rows["p_control"], **common.hypotheses(rows)
        )

    def solve_by_formula(self, rows: Rows) -> Rows:
        if rows["solve_for"] == "cluster_size":
            size = smallest_whole(
                lambda size: self.formula_power(_sized(rows, size)) >= rows["target_power"],
                np.ones(rows.count),
                _largest_size(rows),
            )
            rows = _sized(rows, size)
        return super().solve_by_formula(rows)

    def unreachable(self, rows: Rows) -> Iterator[Problem]:
        yield from super().unreachable(rows)
        if rows["solve_for"] == "cluster_size":
            yield from problems(rows, np.isnan(rows["power"]), "clusters_control", self._ceiling)

    def _ceiling(self, row: Rows) -> str:
        highest = self.formula_power(_sized(row, _largest_size(row)))
        unlimited = _sized(row, MAX_SUBJECTS).set(rounding="groups")
        enough = self.at_step(unlimited, self.formula_step(unlimited)).row(0)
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

    def derived(self, rows: Rows) -> dict[str, Any]:
        found = {"p_vaccine": rows["ratio1"] * rows["p_control"]}
        found["clusters_total"] = rows["clusters_vaccine"] + rows["clusters_control"]
        for arm, risk in zip(ARMS, (found["p_vaccine"], rows["p_control"]), strict=True):
            found[f"n_{arm}"] = rows[f"clusters_{arm}"] * rows[f"cluster_size_{arm}"]
            found[f"events_{arm}"] = found[f"n_{arm}"] * risk
            found[f"design_effect_{arm}"] = cluster.design_effect(*_arm(rows, arm))
        return found

    def unknown(self, row: Rows) -> Unknown:
        if row["solve_for"] != "cluster_size":
            return super().unknown(row)
        return Unknown(
            at=lambda size: _sized(row, size),
            guess=row["cluster_size"],
            limits=(1, float(_largest_size(row))),
        )

    def simulator(self, row: Rows, ratios: Sequence[float]) -> Simulator:
        return cluster.simulator(
            vaccine=(int(row["clusters_vaccine"]), row["cluster_size_vaccine"]),
            control=(int(row["clusters_control"]), row["cluster_size_control"]),
            cv=row["cluster_size_cv"],
            icc=row["icc"],
            p_c=row["p_control"],
            ratio0=row["ratio0"],
            ratios=ratios,
        )

    def trial_seconds(self, rows: Rows) -> Numbers:
        risk = np.fmin(np.fmin(rows["ratio0"], rows["ratio1"]), 1) * rows["p_control"]
        cost = sum(cluster.seconds_per_trial(*_arm(rows, arm)[:3], risk) for arm in ARMS)
        return np.where(rows["clusters_total"] > _LARGEST_SIMULATED, 1e3, cost)

    def size_words(self, row: Rows) -> str:
        return f"{numbers.number(row['clusters_total'])} clusters with {super().size_words(row)}"

    def size_columns(self, rows: Rows) -> list[str]:
        solved = ["cluster_size"] if rows["solve_for"] == "cluster_size" else []
        return [*solved, "clusters_vaccine", "clusters_control", "clusters_total", "n_total"]

    def references(self, rows: Rows) -> list[str]:
        return [references.BLACKWELDER, references.DONNER_KLAR, references.FARRINGTON_MANNING]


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


DESIGN = Cluster()
