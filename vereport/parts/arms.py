"""A size that is counted in two arms, of participants or of clusters."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .. import numbers
from ..model.findings import Notice, Problem, notices, problems, refuse
from ..model.key import ARMS, MAX_SUBJECTS
from ..model.part import Part, Power
from ..model.rows import Rows
from ..model.rules import Given, forbids, needs
from ..stats import rounding
from ..stats.arrays import Array, Numbers

_FEWEST_CLUSTERS = 5


def few_clusters(rows: Rows) -> Iterator[Notice]:
    fewest = np.minimum(rows["clusters_vaccine"], rows["clusters_control"])
    return notices(
        rows,
        fewest < _FEWEST_CLUSTERS,
        "few_clusters",
        lambda row: (
            f"With only {row.own(fewest):g} clusters in an arm, randomisation cannot be relied on "
            "to balance the arms, and the variation between clusters is hardly estimable."
        ),
        f"Randomise at least {_FEWEST_CLUSTERS} in each arm: "
        + ("lower cluster_size." if rows["solve_for"] == "sample_size" else "give more clusters."),
    )


def participants(row: Rows) -> str:
    """The participants of a trial, in a few words."""
    enrol = f" ({numbers.number(row['enrol_total'])} to enrol)" if "dropout" in row else ""
    return numbers.counted(row["n_total"], "evaluable participant") + enrol


@dataclass(kw_only=True)
class Arms(Part):
    """Each arm has at least ``least`` of ``unit``. A step is the control arm, or the total."""

    unit: str = "n"
    least: int = 1
    columns: tuple[str, ...] = ("n_vaccine", "n_control", "n_total", "events_total")

    links: ClassVar[tuple[tuple[str, ...], ...]] = tuple(
        (f"{unit}_vaccine", f"{unit}_control") for unit in ("n", "clusters")
    )

    def __post_init__(self) -> None:
        self.size_keys = tuple(f"{self.unit}_{arm}" for arm in ARMS)
        self.total, self.limit = f"{self.unit}_total", ("n_total", MAX_SUBJECTS, "participants")

    def conflicts(self, given: Given) -> Iterator[Problem]:
        vaccine, control = self.size_keys
        if (goal := given.get("solve_for")) not in ("sample_size", None):
            yield from needs(given, control, why=f"Solving for {goal} needs the size; add it.")
            if vaccine in given:
                why = f"together with {vaccine}, which fixes the allocation. Keep one of them."
                yield from forbids(given, "allocation_ratio", why=why)

    def defaults(self, given: Given) -> dict[str, None]:
        return {"allocation_ratio": None} if self.size_keys[0] in given else {}

    def idle(self, settings: Given) -> dict[str, str]:
        solving = settings["solve_for"] == "sample_size"
        return {} if solving else {"rounding": "the size of the arms is not being solved for"}

    def groups(self, rows: Rows) -> dict[str, Numbers]:
        return dict.fromkeys(ARMS, 1)

    def with_given_size(self, rows: Rows) -> Rows:
        vaccine, control = self.size_keys
        if vaccine in rows:
            return rows.set(allocation_ratio=rows[vaccine] / rows[control])
        size = rounding.ceil(rows["allocation_ratio"] * rows[control])
        refuse(
            problems(
                rows,
                size < self.least,
                "allocation_ratio",
                f"this leaves {vaccine} below {self.least}. Raise it, or raise {control}.",
            )
        )
        return rows.set(**{vaccine: size})

    def at_step(self, rows: Rows, step: Numbers) -> Rows:
        sizes = rounding.split(step, rows["allocation_ratio"], rows["rounding"])
        return rows.set(**dict(zip(self.size_keys, sizes, strict=True)))

    def step(self, rows: Rows) -> Any:
        vaccine, control = (rows[name] for name in self.size_keys)
        return control if rows["rounding"] == "groups" else vaccine + control

    def lowest_step(self, row: Rows) -> int:
        return int(rounding.lowest_step(row["allocation_ratio"], row["rounding"], self.least))

    def first_step(self, rows: Rows, power: Power) -> Array:

        def reaches(*sizes: Numbers) -> Array:
            sized = rows.set(**dict(zip(self.size_keys, sizes, strict=True)))
            return power(sized) >= rows["target_power"]

        ratios = rows.column("allocation_ratio")
        return rounding.smallest_step(
            reaches, ratios, rows["rounding"], least=self.least, most=MAX_SUBJECTS
        )

    def headline(self, row: Rows) -> str:
        units = f"{numbers.number(row[self.total])} {self.unit} with " * (self.unit != "n")
        return units + participants(row)

    def shown(self, rows: Rows) -> tuple[str, ...]:
        return self.columns
