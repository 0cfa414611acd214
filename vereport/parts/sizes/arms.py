"""A size that is counted in two arms, of participants or of clusters."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...model.findings import Problem, problems, refuse
from ...model.key import ARMS, MAX_SUBJECTS
from ...model.part import Part, Power
from ...model.rows import Rows
from ...model.rules import Given, forbids, needs
from ...stats import rounding
from ...stats.arrays import Array, Numbers
from ...stats.search import smallest_near
from ...text import numbers


def participants(row: Rows) -> str:
    """The participants of a trial, in a few words."""
    enrol = f" ({numbers.number(row['enrol_total'])} to enrol)" if "dropout" in row else ""
    return numbers.counted(row["n_total"], "evaluable participant") + enrol


def _rounding_rule(rows: Rows) -> str:
    return rows.get("rounding", "groups")


@dataclass(kw_only=True)
class Arms(Part):
    """The size of two arms, each of at least ``least`` of ``unit``.

    A step is the control arm's size, or with ``rounding: total`` that of both.
    """

    unit: str = "n"
    least: int = 1
    columns: tuple[str, ...] = ("n_vaccine", "n_control", "n_total", "events_total")
    # For two groups that are not a trial's arms, as cases and controls: the keys of their sizes,
    # the key of their ratio, and their sizes in words.
    names: tuple[str, ...] = ()
    ratio: str = "allocation_ratio"
    words: Callable[[Rows], str] = participants

    linked_keys: ClassVar[tuple[tuple[str, ...], ...]] = tuple(
        (f"{unit}_vaccine", f"{unit}_control") for unit in ("n", "clusters")
    )

    def __post_init__(self) -> None:
        self.size_keys = self.names or tuple(f"{self.unit}_{arm}" for arm in ARMS)
        self.total, self.limit = f"{self.unit}_total", ("n_total", MAX_SUBJECTS, "participants")

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        vaccine, control = self.size_keys
        if (goal := given.get("solve_for")) not in ("sample_size", None):
            yield from needs(given, control, why=f"Solving for {goal} needs the size; add it.")
            if vaccine in given:
                why = f"together with {vaccine}, which fixes the allocation. Keep one of them."
                yield from forbids(given, self.ratio, why=why)

    def defaults(self, given: Given) -> dict[str, None]:
        return {self.ratio: None} if self.size_keys[0] in given else {}

    def idle(self, settings: Given) -> dict[str, str]:
        solving = settings["solve_for"] == "sample_size"
        return {} if solving else {"rounding": "the size of the arms is not being solved for"}

    def groups(self, rows: Rows) -> dict[str, Numbers]:
        return {} if self.names else dict.fromkeys(ARMS, 1)

    def with_given_size(self, rows: Rows) -> Rows:
        vaccine, control = self.size_keys
        if vaccine in rows and self.ratio in rows.given:  # a trial gives both, for its cases
            return rows
        if vaccine in rows:
            return rows.set(**{self.ratio: np.divide(rows[vaccine], rows[control])})
        size = rounding.ceil(rows[self.ratio] * rows[control])
        refuse(
            problems(
                rows,
                (size < self.least) & (rows[control] >= self.least),
                self.ratio,
                f"this leaves {vaccine} below {self.least}. Raise it, or raise {control}.",
            )
        )
        return rows.set(**{vaccine: size})

    def at_step(self, rows: Rows, step: Numbers) -> Rows:
        sizes = rounding.split(step, rows[self.ratio], _rounding_rule(rows))
        return rows.set(**dict(zip(self.size_keys, sizes, strict=True)))

    def step(self, rows: Rows) -> Any:
        vaccine, control = (rows[name] for name in self.size_keys)
        return control if _rounding_rule(rows) == "groups" else vaccine + control

    def lowest_step(self, row: Rows) -> int:
        return int(rounding.lowest_step(row[self.ratio], _rounding_rule(row), self.least))

    def first_step(
        self, rows: Rows, power: Power, near: Array | None = None, guess: Array | None = None
    ) -> Array:
        """The first step that reaches the target.

        ``near`` is the answer at the unrounded allocation, and ``guess`` one that is only close.
        """

        def reaches(*sizes: Numbers) -> Array:
            sized = rows.set(**dict(zip(self.size_keys, sizes, strict=True)))
            return power(sized) >= rows["target_power"]

        if guess is not None and _rounding_rule(rows) == "groups":
            ratio = rows.column(self.ratio)
            lowest = rounding.lowest_step(ratio, "groups", self.least)
            near = smallest_near(lambda n: reaches(ratio * n, n), guess, lowest, MAX_SUBJECTS)
        return rounding.smallest_step(
            reaches,
            rows.column(self.ratio),
            _rounding_rule(rows),
            least=self.least,
            most=MAX_SUBJECTS,
            near=near,
        )

    def headline(self, row: Rows) -> str:
        if self.unit == "n":
            return self.words(row)
        return f"{numbers.number(row[self.total])} {self.unit} with {self.words(row)}"

    def shown(self, rows: Rows) -> tuple[str, ...]:
        return self.columns
