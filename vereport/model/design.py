"""A design (its keys and parts), an analysis (a design with inputs), and a solution."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol, TypeAlias

import numpy as np

from ..stats.arrays import Array, Numbers
from ..text import numbers
from .exhibits import Chart, Sheet
from .findings import Notice, Words
from .key import UNTARGETED, Key, Unit
from .part import Counted, Effect, ExtraUnknown, Part, Power
from .place_in_trial import PlaceInTrial
from .rows import Rows
from .rules import Given

Exhibit: TypeAlias = Callable[["Solution"], Sheet | Chart | None]
_NOTABLE = 0.01  # a difference between the real power and the formula's


@dataclass(frozen=True, kw_only=True, eq=False)
class Design:
    """A kind of analysis. It is handed to the kernel by pickling, so it holds no lambda."""

    name: str
    title: str
    # The question that the design answers, by which a user chooses it.
    question: str
    topic: str = "Efficacy"
    # Whether many trials use it, so that it is offered first.
    is_common: bool = False
    # What it measures. Advice never leads from a design to one that measures something else.
    endpoint: str = "disease"
    # What it estimates, as the summary measure of an estimand; for efficacy, the ratio behind it.
    summary: str = ""
    # A design that is not randomised is a separate study, and no part of the trial.
    randomised: bool = True
    # A case-control study observes effectiveness. It has no efficacy, no trial and no arms.
    is_case_control: bool = False
    # Whether its data are all in before any interim look at disease, as an immune response is.
    is_complete_at_looks: bool = False
    # Whether it has no size of its own, and takes only the allocation from the trial.
    takes_allocation: bool = False
    # The keys that mean something of its own, and so never take the study's default.
    own_keys: tuple[str, ...] = ()
    # Words of shared labels and sentences, each with the word that this design has for it.
    terms: tuple[tuple[str, str], ...] = ()
    inputs: tuple[Key, ...]
    outputs: tuple[Key, ...]
    # Its own rules, results and warnings, and the features that it has.
    parts: tuple[Part, ...]
    # Its own tables and figures, by name.
    exhibits: Mapping[str, Exhibit] = field(default_factory=dict)
    # Functions that change the design, as for interim looks, by the key or condition that calls
    # for each. They are applied in order.
    variants: Mapping[str | Callable[[Given], bool], Callable[[Any], "Design"]] = field(
        default_factory=dict
    )

    @cached_property
    def keys(self) -> dict[str, Key]:
        """Every input and result by name. Where a name is both, the result's meaning is kept."""
        members = [member for key in self.inputs for member in key.member_inputs]
        return {key.name: key for key in (*self.inputs, *members, *self.outputs)}

    @property
    def roles(self) -> tuple[Part, ...]:
        """The parts that a solver reaches as attributes: the effect, the size and the real test."""
        return ()

    @property
    def all_parts(self) -> tuple[Part, ...]:
        return (*self.roles, *self.parts)

    @property
    def total(self) -> str:
        """The name of the result that is the trial's size; empty if the design sizes nothing."""
        return ""

    def with_variants(self, given: Given) -> "Design":
        """The design with every variant applied that the given keys call for."""
        design = self
        for when, variant in self.variants.items():
            applies = when(given) if callable(when) else when in given
            if applies:
                design = variant(design)
        return design

    def headline(self, row: Rows) -> str:
        """One scenario's answer, in a few words."""
        return ", ".join(filter(None, (part.headline(row) for part in self.parts)))

    def answer(self, rows: Rows) -> Key:
        """The result that is solved for."""
        goal = rows.get("solve_for", self.outputs[0].name)
        size = self.total or self.outputs[0].name
        return self.keys[{"sample_size": size, "follow_up": "duration"}.get(goal, goal)]

    def shown(self, rows: Rows) -> list[str]:
        """The columns of the results table, after the inputs that vary."""
        return [name for part in self.parts for name in part.shown(rows)]


class Rates(NamedTuple):
    """The real test's power, its type I error, and that of a two-sided test's other tail."""

    power: float
    size: float
    other_tail: float = np.nan
    # Further results of the check, by name.
    more: Mapping[str, Any] = {}


class RealTest(Part, Protocol):
    """The test as it will be run, enumerated or simulated, which a formula only approximates."""

    # The value of the ``method`` key that selects it: "exact" or "simulation".
    method: str

    def rates(self, design: "SizedDesign", row: Rows) -> Rates:
        """The real test's power and type I error for one scenario."""

    def curve(self, design: "SizedDesign", rows: Rows) -> Array:
        """The real test's power at each row, where the rows vary one input of a scenario."""

    def solve(self, design: "SizedDesign", row: Rows) -> Rows:
        """One scenario solved on the real test's power, starting from the formula's answer."""

    def cost(self, rows: Rows, *, solving: bool) -> Array:
        """Rough seconds for ``solve`` or ``rates``; infinite past the limits."""


@dataclass(frozen=True, kw_only=True, eq=False)
class SizedDesign(Design):
    """A design that can be solved for its size, its power or its effect."""

    effect: Effect
    counted: Counted
    formula: Power
    real: RealTest
    extra_unknown: ExtraUnknown | None = None
    # The first step that reaches the target, where a search on the formula would be slow.
    sizing: Power | None = None
    # The assumptions that power is least sure of. Where no input varies, the first that is given
    # is drawn, unless the design has a figure of its own for that.
    nuisances: tuple[str, ...] = ()
    unvaried: Exhibit | None = None
    # What would mend a type I error that is too high, if no other test or allocation does; empty
    # if the design warns of that itself.
    size_remedy: Words = "Plan a larger trial, as for a higher power."
    # What would mend a formula that misses, if the real test cannot be planned on.
    power_remedy: Words = ""
    # What prose calls the result ``power``.
    chance: str = "power"
    # If it can be event-driven: one scenario's power, were it to end with each of some counts.
    cut_short: Callable[[Rows, Array], Array] | None = None
    # Whether it is made on whatever cases there are, so that its power is an average over those.
    is_averaged: bool = False
    # If it has two arms: each one's part of the variance of the estimate, to a common factor.
    variances: Callable[[Rows], tuple[Numbers, Numbers]] | None = None

    # The key of its target, and what is solved for when the size and the effect are both given.
    target_key: ClassVar[str] = "power"

    @property
    def roles(self) -> tuple[Part, ...]:
        return (self.effect, self.counted, self.real)

    @property
    def has_power(self) -> bool:
        """Whether the result ``power`` is a chance, and so is stated."""
        return self.target_key == "power"

    def target(self, inputs: Rows) -> Any:
        """What the formula must reach; NaN if there is no target."""
        return inputs.get("power", np.nan)

    def achieved(self, row: Rows) -> str:
        """What one scenario's size achieves, in a few words."""
        return f"{numbers.power(row.stated_power, row['target_power'])} {self.chance}"

    @property
    def total(self) -> str:
        return self.counted.total

    def headline(self, row: Rows) -> str:
        stated, target, power = row.stated_power, row["target_power"], self.achieved(row)
        if row.is_adjusted:
            power += f" under its testing rule ({numbers.power(row.unadjusted_power)} unadjusted)"
        elif row.is_cut_short:
            power += " on the cases that it has"
        elif abs(stated - row["power"]) > _NOTABLE + 2 * row.get("check_se", 0):
            power += f" ({numbers.power(row['power'], target)} by formula)"
        more = "".join(part.headline(row) for part in (self.effect, *self.parts))
        return f"{self.counted.headline(row)}, {power}{more}"

    def shown(self, rows: Rows) -> list[str]:
        names = []
        if rows["solve_for"] not in ("sample_size", *UNTARGETED):
            names.append(rows["solve_for"])
        if np.any(rows.optimal):
            names.append("allocation_ratio")
        names += [*self.counted.shown(rows), "power"]
        if not rows.by_formula.all() and "actual_alpha" in self.keys:
            names.append("actual_alpha")
        return list(dict.fromkeys(names + super().shown(rows)))

    def level(self, row: Rows, *, brief: bool = False) -> str:
        """The test's level in words; empty if nothing is tested."""
        if "alpha" not in row:
            return ""
        if "looks" in row and "spending" not in row:  # bounds that are not set from the level
            size = numbers.tail(row["actual_alpha"])
            return f"type I error {size}" if brief else f"with a one-sided type I error of {size}"
        sides, alpha = "one" if row["sides"] == 1 else "two", numbers.number(row["alpha"])
        return (
            f"{sides}-sided α\u00a0=\u00a0{alpha}"
            if brief
            else f"at a {sides}-sided level of {alpha}"
        )

    def needed(self, row: Rows) -> str:
        """The size that the real test needs, in words; empty if it was not found.

        It is also empty if the adopted size reaches the target though the stable size is larger,
        as it may where power is saw-toothed.
        """
        if row.is_adjusted:
            return ""
        total = row.get(f"check_{self.total}", math.nan)
        participants = row.get("check_n_total", math.nan)
        if total > row[self.total] and (
            row["check_power"] + 2 * row["check_se"] >= row["target_power"]
        ):
            return ""
        words = []
        if self.counted.unit != "n" and not math.isnan(total):
            words.append(f"{numbers.number(total)} {self.counted.unit}")
        if not math.isnan(participants):
            words.append(numbers.counted(participants, "evaluable participant"))
        return " with ".join(words)

    def effect_key(self, rows: Rows) -> str:
        """The key that states the true effect, for a message to point at."""
        return next((key for key in self.effect.keys if key in rows.given), "power")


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
    # The units in which the author wrote some keys, where those are not the analysis's own.
    units: Mapping[str, Unit] = field(default_factory=dict)
    # The size keys that another analysis or a joint target fills in.
    borrowed: tuple[str, ...] = ()
    # Once they are filled in: the written keys, with those sizes in place of ``size_from``.
    resolved: Mapping[str, Any] | None = None

    @property
    def role(self) -> str | None:
        return self.written.get("role")

    @property
    def is_short(self) -> bool:
        """Whether its section of the report is a page at most, with no sensitivity analysis."""
        return self.role not in (None, "primary")

    @property
    def size_from(self) -> str | None:
        return self.written.get("size_from")

    @property
    def subset(self) -> float | None:
        """The share or the number of participants that it keeps, if that is given as a figure."""
        subset = self.written.get("subset")
        return None if isinstance(subset, str) else subset

    @property
    def standalone(self) -> Mapping[str, Any]:
        """Keys that give the same results with no other analysis, as a notebook gets them."""
        return self.resolved or self.written

    @property
    def base(self) -> int:
        """The index of the scenario that the study adopts."""
        return self.inputs.base

    @property
    def title(self) -> str:
        """The analysis's heading in the report."""
        return self.name if "name" in self.written else self.design.title

    @property
    def varying(self) -> list[str]:
        return [name for axis in self.axes for name in axis]

    def adopted(self) -> "Analysis":
        """The analysis with its adopted scenario alone."""
        return replace(self, inputs=self.inputs.only(self.base), axes=())


@dataclass(frozen=True, kw_only=True)
class Solution:
    """An analysis with its results. With a target, those are what each scenario needs alone."""

    analysis: Analysis
    rows: Rows
    warnings: tuple[Notice, ...]
    place: PlaceInTrial = field(default=PlaceInTrial())
    # The same analysis at the size that it has in the trial: all its scenarios if it borrows its
    # size, and else the adopted one. Its warnings are those of the adopted scenario.
    placed: "Solution | None" = None

    @property
    def design(self) -> Design:
        return self.analysis.design

    @property
    def base(self) -> Rows:
        """The scenario that the study adopts."""
        return self.rows.row(self.analysis.base)

    @property
    def in_trial(self) -> Rows:
        """The adopted scenario, with the participants that it has in the trial."""
        return (self.placed or self).base

    def adopted(self) -> "Solution":
        """The solution with its adopted scenario alone."""
        return replace(self, analysis=self.analysis.adopted(), rows=self.rows.only(self.rows.base))
