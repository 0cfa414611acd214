"""What every design provides, and the analysis and solution that pass through it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

from .exhibits import Chart, Sheet
from .findings import Notice, Problem
from .key import Key
from .rows import Rows
from .rules import Given

Exhibit: TypeAlias = Callable[["Solution"], Sheet | Chart | None]


class Design(ABC):
    """A kind of analysis. The methods are called in the order in which they stand here."""

    name: ClassVar[str]
    title: ClassVar[str]
    inputs: ClassVar[tuple[Key, ...]]
    outputs: ClassVar[tuple[Key, ...]]
    # The result that is the size of the trial, if the design gives one.
    total: ClassVar[str] = ""

    @cached_property
    def keys(self) -> dict[str, Key]:
        """Every input and result by name. Where a name is both, the result's meaning is kept."""
        members = [member for key in self.inputs for member in key.members]
        return {key.name: key for key in (*self.inputs, *members, *self.outputs)}

    @property
    def size_keys(self) -> tuple[str, ...]:
        """The inputs that fix the size of the trial, the one that is always needed last."""
        return ()

    @abstractmethod
    def conflicts(self, given: Given) -> Iterator[Problem]:
        """Keys that are missing, or that cannot go together."""

    def defaults(self, given: Given) -> dict[str, Any]:
        """The defaults that apply to an analysis written with these keys."""
        return {key.name: key.default for key in self.inputs if key.default is not None}

    @abstractmethod
    def screen(self, rows: Rows) -> Iterator[Problem]:
        """Values that cannot go together. Columns that could not be read are absent."""

    @abstractmethod
    def plan(self, rows: Rows) -> Rows:
        """All the quick work. Raises ``Refusal`` for a target or limit that cannot be met."""

    def seconds(self, rows: Rows) -> float:
        """A rough cost of ``finish``, so that runaway work is refused before it starts."""
        return 0

    def finish(self, rows: Rows) -> Rows:
        """The exact or simulated work."""
        return rows

    @abstractmethod
    def warnings(self, rows: Rows) -> Iterator[Notice]:
        """What a reader of the results must be told."""

    @abstractmethod
    def headline(self, row: Rows) -> str:
        """One scenario's answer, in a few words."""

    def answer(self, rows: Rows) -> Key:
        """The result that is solved for."""
        goal = rows.get("solve_for", self.outputs[0].name)
        return self.keys[self.total if goal == "sample_size" else goal]

    def answer_keys(self, row: Rows) -> tuple[str, ...]:
        """The inputs that, with the others, give the power of a solved scenario."""
        return ()

    @abstractmethod
    def shown(self, rows: Rows) -> list[str]:
        """The columns of the results table, after the inputs that vary."""

    @abstractmethod
    def references(self, rows: Rows) -> list[str]:
        """What the methods cite."""

    @abstractmethod
    def exhibits(self) -> dict[str, Exhibit]:
        """The tables and figures that a notebook may show, by name, the main figure first."""


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """One valid entry of a study's ``analyses``."""

    design: Design
    name: str
    endpoint: str | None
    rationale: Mapping[str, str]
    # The keys as written, in their order, with clean JSON values.
    written: Mapping[str, Any]
    # The inputs of every scenario, defaults included.
    inputs: Rows
    # The keys that differ between scenarios, axis by axis.
    axes: tuple[tuple[str, ...], ...]
    # Values that were perhaps not meant as they were read.
    doubts: tuple[Notice, ...] = ()

    @property
    def base(self) -> int:
        return self.inputs["_base"]

    @property
    def title(self) -> str:
        """What the report calls it."""
        return self.name if "name" in self.written else self.design.title

    @property
    def varying(self) -> list[str]:
        return [name for axis in self.axes for name in axis]


@dataclass(frozen=True, kw_only=True)
class Solution:
    """An analysis with its results."""

    analysis: Analysis
    rows: Rows
    warnings: tuple[Notice, ...]

    @property
    def design(self) -> Design:
        return self.analysis.design

    @property
    def base(self) -> Rows:
        """The scenario that the study adopts."""
        return self.rows.row(self.analysis.base)
