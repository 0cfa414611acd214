"""Two incidence rates, with whole clusters randomised, in pairs or not."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Problem, problems, refuse
from ..model.key import ARMS, OPTIMAL, Key, Limits
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, needs, values_of
from ..parts import references
from ..parts.effects import assurance, efficacy
from ..parts.effects.efficacy import Efficacy
from ..parts.keys import efficacy as efficacy_keys
from ..parts.keys import incidence, settings
from ..parts.sizes import clusters
from ..solving.simulated import Simulated
from ..stats import cluster_rates
from ..stats.arrays import Array, Numbers
from ..stats.simulation import Simulator

_UNEQUAL = (
    "this design has equally many clusters in each arm, since its t test can lose much of its "
    "power otherwise. Randomise 1:1: unequal arms are not supported."
)
INPUTS = efficacy_keys.inputs(
    clusters.SOLVE_FOR,
    incidence.RATE_VACCINE,
    replace(
        incidence.RATE_CONTROL,
        relatives={
            "p_control attack_rate risk icc rho design_effect": "An attack rate and an "
            "intracluster correlation go in design: cluster. This design takes rate_control and "
            "between_cluster_cv."
        },
    ),
    replace(clusters.SIZE, sets=(), heading=("", "Cluster size")),
    replace(incidence.EXPOSURES[0], sets=()),
    Key(
        "between_cluster_cv",
        "variation",
        "Variation between clusters",
        "Coefficient of variation of the clusters' true rates; if they are matched, within pairs.",
        limits=Limits(least=0, most=10),
        heading=("", "CV"),
        symbol=r"\mathrm{CV}",
        synonyms=("k", "km", "cv", "coefficient_variation"),
        relatives={
            "cluster_size_cv": "This design takes the clusters to be of one size. Remove it."
        },
    ),
    Key(
        "matched",
        "flag",
        "Matched in pairs",
        "Whether clusters are randomised within pairs, and analysed so.",
        default=False,
        synonyms=("paired", "pair_matched", "matching"),
    ),
    clusters.COUNT_VACCINE,
    clusters.COUNT_CONTROL,
    assurance.key(incidence.RATE_CONTROL),
    settings.method("simulation"),
    without=("n_vaccine", "n_control", "rounding"),
)
OUTPUTS = (
    clusters.COUNT_TOTAL,
    clusters.SIZE_VACCINE,
    clusters.SIZE_CONTROL,
    *efficacy_keys.OUTPUTS,
    settings.needed("clusters", "clusters"),
    *assurance.RESULTS,
)


def power(rows: Rows) -> Array:
    return cluster_rates.power(
        clusters=rows["clusters_control"],
        person_time=rows["cluster_size"] * rows["exposure"],
        cv=rows["between_cluster_cv"],
        rate=rows["rate_control"],
        matched=rows["matched"],
        **efficacy.hypotheses(rows),
    )


def _control_mean(rows: Rows) -> Any:
    """The cases expected in one control cluster."""
    return rows["cluster_size"] * rows["exposure"] * rows["rate_control"]


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the log ratio, times its clusters."""
    mean, between = _control_mean(rows), rows["between_cluster_cv"] ** 2
    return 1 / (rows["ratio1"] * mean) + between, 1 / mean + between


def simulator(row: Rows, ratios: Sequence[float]) -> Simulator:
    return cluster_rates.simulator(
        clusters=int(row["clusters_control"]),
        mean=_control_mean(row),
        cv=row["between_cluster_cv"],
        matched=row["matched"],
        ratio0=row["ratio0"],
        ratios=ratios,
        level=row.level,
    )


def trial_seconds(rows: Rows) -> Array:
    largest = _control_mean(rows) * np.fmax(np.fmax(rows["ratio0"], rows["ratio1"]), 1)
    beyond = (rows["clusters_total"] > clusters.MOST_SIMULATED) | (largest > 1e14)
    return np.where(beyond, 1e3, cluster_rates.SECONDS_PER_CLUSTER * rows["clusters_total"])


def in_pairs(design: SizedDesign) -> SizedDesign:
    """The variant for matched clusters, which needs at least three pairs."""
    return replace(design, counted=clusters.counted(least=3))


def is_matched(given: Given) -> bool:
    return bool(given.get("matched"))


class ClusterRates(Part):
    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        yield from needs(given, "rate_control", "exposure", "between_cluster_cv")
        if set(ratios := values_of(given, "allocation_ratio")) - {1}:
            found = OPTIMAL if OPTIMAL in ratios else "{value}"
            yield Problem("allocation_ratio", f"{found} cannot be given: {_UNEQUAL}", clash=True)

    def completed(self, rows: Rows) -> Rows:
        """Refuse unequal arms and too few pairs, which reading the keys cannot always show.

        Sizes may come from another analysis, and the allocation from the trial.
        """
        refuse(problems(rows, rows["allocation_ratio"] != 1, "clusters_vaccine", _UNEQUAL))
        too_few = rows["matched"] and rows.get("clusters_control", 3) < 3
        refuse(
            problems(rows, too_few, "clusters_control", "matching needs 3 pairs or more. Raise it.")
        )
        return rows

    def results(self, rows: Rows) -> dict[str, Any]:
        found = {"rate_vaccine": rows["ratio1"] * rows["rate_control"]}
        for arm, ratio in zip(ARMS, (rows["ratio1"], 1), strict=True):
            found[f"cluster_size_{arm}"] = rows["cluster_size"]
            found[f"n_{arm}"] = rows[f"clusters_{arm}"] * rows["cluster_size"]
            found[f"events_{arm}"] = rows[f"clusters_{arm}"] * ratio * _control_mean(rows)
        return found

    def references(self, rows: Rows) -> list[str]:
        return [references.HAYES_BENNETT]


_ASSURANCE = assurance.Assurance(power)
DESIGN = SizedDesign(
    name="cluster_rates",
    title="Ratio of two incidence rates, cluster-randomised",
    question="Does it lower the incidence, with clusters randomised?",
    summary="ratio of the clusters’ mean incidence rates",
    inputs=INPUTS,
    outputs=OUTPUTS,
    effect=Efficacy(real_method="simulation", keys=("ve1", "ratio1", "rate_vaccine")),
    counted=clusters.counted(),
    extra_unknown=clusters.CLUSTER_SIZE_UNKNOWN,
    formula=power,
    variances=variances,
    real=Simulated(simulator=simulator, seconds=trial_seconds),
    parts=(clusters.Clusters(power, by_arm=False), ClusterRates(), _ASSURANCE),
    variants={is_matched: in_pairs},
    exhibits={"assurance": _ASSURANCE.chart},
    nuisances=("between_cluster_cv",),
    size_remedy=clusters.SIZE_REMEDY,
)
