"""The keys, rules and warnings of any design that randomises whole clusters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ...model.findings import Notice, Problem, notices, problems
from ...model.key import MAX_SUBJECTS, Key, Limits, by_arm
from ...model.part import ExtraUnknown, Part, Power
from ...model.rows import Rows
from ...model.rules import Given, both_arms, forbids, needs
from ...stats.arrays import Array, Numbers
from ...text import numbers
from ..keys import settings, sizes
from .arms import Arms

COUNT_VACCINE, COUNT_CONTROL, COUNT_TOTAL = by_arm(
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
SIZES = by_arm(
    Key(
        "cluster_size",
        "size",
        "Mean cluster size",
        "Mean number of evaluable participants in a cluster.",
        limits=Limits(least=1, most=MAX_SUBJECTS),
        heading=("Cluster size", ""),
        symbol="M",
        synonyms=("mean_cluster_size", "average_cluster_size"),
    ),
    both=True,
)
SIZE, SIZE_VACCINE, SIZE_CONTROL = SIZES
_SIZE_NAMES = [key.name for key in SIZES]
MOST_SIMULATED = 10**6  # clusters in one trial, which bounds memory
_FEWEST = 5  # clusters in an arm, below which there is a warning
SIZE_REMEDY = "Randomise more clusters, even if they must be smaller."
SOLVE_FOR = replace(
    settings.SOLVE_FOR, choices={**settings.SOLVE_FOR.choices, "cluster_size": "cluster size"}
)


def counted(least: int = 2) -> Arms:
    """The size of a trial with at least so many clusters in each arm."""
    columns = ("clusters_vaccine", "clusters_control", "clusters_total", "n_total")
    return Arms(unit="clusters", least=least, columns=columns)


def _with_cluster_size(rows: Rows, size: Numbers) -> Rows:
    return rows.set(**dict.fromkeys(_SIZE_NAMES, size))


def _largest_size(rows: Rows) -> Array:
    return np.maximum(MAX_SUBJECTS // (rows["clusters_vaccine"] + rows["clusters_control"]), 1)


CLUSTER_SIZE_UNKNOWN = ExtraUnknown(name="cluster_size", at=_with_cluster_size, most=_largest_size)


@dataclass(frozen=True)
class Clusters(Part):
    """The rules on cluster sizes. ``by_arm`` is whether the arms' clusters may differ in size."""

    power: Power
    by_arm: bool = True

    codes: ClassVar[tuple[str, ...]] = ("few_clusters",)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if given.get("solve_for") == "cluster_size":
            why = "while solving for cluster_size. Remove it, or change solve_for."
            yield from forbids(given, *_SIZE_NAMES, why=why)
        elif self.by_arm:
            yield from both_arms(given, "cluster_size")
        else:
            yield from needs(given, "cluster_size")

    def results(self, rows: Rows) -> dict[str, Any]:
        return {"clusters_total": rows["clusters_vaccine"] + rows["clusters_control"]}

    def problems_after_solving(self, rows: Rows) -> Iterator[Problem]:
        if rows["solve_for"] == "cluster_size":
            yield from problems(rows, np.isnan(rows["power"]), "clusters_control", self._ceiling)

    def _ceiling(self, row: Rows) -> str:
        """The message for clusters that are too few to reach the target, however large they are."""
        highest = self.power(_with_cluster_size(row, _largest_size(row)))
        unlimited = _with_cluster_size(row, MAX_SUBJECTS).set(rounding="groups")
        enough = counted().at_step(unlimited, counted().first_step(unlimited, self.power)).row(0)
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

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        fewest = np.minimum(rows["clusters_vaccine"], rows["clusters_control"])
        solving = rows["solve_for"] == "sample_size"
        return notices(
            rows,
            fewest < _FEWEST,
            "few_clusters",
            lambda row: (
                f"With only {row.own(fewest):g} clusters in an arm, randomisation cannot be relied "
                "on to balance the arms, and the variation between clusters is hardly estimable."
            ),
            f"Randomise at least {_FEWEST} in each arm: "
            + ("lower cluster_size." if solving else "give more clusters."),
        )
