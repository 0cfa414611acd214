"""The hooks that a design's parts may override, and the protocols of its effect and its size."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, TypeAlias

from ..stats.arrays import Array, Numbers
from .findings import Notice, Problem
from .rows import Rows
from .rules import Given

Power: TypeAlias = Callable[[Rows], Array]


class Part(Protocol):
    """One feature of a design, such as accrual or interim looks.

    Each method does nothing unless a part overrides it. They are called in this order.
    """

    # The codes of the warnings that the part can give.
    codes: ClassVar[tuple[str, ...]] = ()
    # Sets of keys that go together: an analysis that gives one of a set takes no default for any.
    linked_keys: ClassVar[tuple[tuple[str, ...], ...]] = ()

    def supplied(self, given: Given) -> Mapping[str, Any]:
        """The keys that need not be written, because one of the part's keys holds their values."""
        return {}

    def problems_on_reading(self, given: Given) -> Iterable[Problem]:
        """Keys that are missing, or that cannot go together."""
        return ()

    def defaults(self, given: Given) -> Mapping[str, Any]:
        """The defaults that depend on what is written; None for one that does not apply."""
        return {}

    def idle(self, settings: Given) -> Mapping[str, str]:
        """The keys that are accepted and would change nothing, each with the reason."""
        return {}

    def defaults_by_scenario(self, rows: Rows) -> Mapping[str, Any]:
        """The defaults that follow from a scenario's own values, as columns."""
        return {}

    def problems_before_solving(self, rows: Rows) -> Iterable[Problem]:
        """Values that cannot go together. Columns that could not be read are absent."""
        return ()

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        """The rough cost of the part's own work, if solving evaluates the formula so many times.

        It is asked for before anything is solved, so it may use the inputs alone.
        """
        return 0

    def completed(self, rows: Rows) -> Rows:
        """The rows with the inputs that follow from the others, before anything is solved."""
        return rows

    def results(self, rows: Rows) -> Mapping[str, Any]:
        """The result columns that follow from the sizes and the effect."""
        return {}

    def problems_after_solving(self, rows: Rows) -> Iterable[Problem]:
        """Problems that show only in the formula's answer."""
        return ()

    def unsound_answers(self, rows: Rows) -> Iterable[Problem]:
        """Problems in the formula's answer that earlier releases let pass.

        A report that one of those stored is recomputed in spite of them.
        """
        return ()

    def finished(self, rows: Rows) -> Rows:
        """The rows with the results that follow from the final answer."""
        return rows

    def warnings(self, rows: Rows) -> Iterable[Notice]:
        """The part's warnings about the finished results."""
        return ()

    def headline(self, row: Rows) -> str:
        """The part's few words in the one-line answer of a scenario."""
        return ""

    def shown(self, rows: Rows) -> Iterable[str]:
        """The names of the columns that the part adds to the results table."""
        return ()

    def references(self, rows: Rows) -> Iterable[str]:
        """The works that the part's methods cite."""
        return ()


@dataclass(frozen=True, kw_only=True)
class Unknown:
    """A quantity x that simulation solves for; ``at`` gives the scenario at an x.

    Its scale is one on which the probit of the power is nearly linear in the square root of x.
    """

    at: Callable[[float], Rows]
    guess: float
    limits: tuple[float, float]
    whole: bool = True


@dataclass(frozen=True, kw_only=True)
class Hypothesis:
    """A hypothesis in words.

    A table shows ``alternative`` and ``truth``. Prose reads "If <condition>, there is power to
    <aim>", or "power to <claim> if <premise>"; where those need the same words, give the last two.
    """

    alternative: str
    truth: str
    claim: str
    premise: str
    aim: str = ""
    condition: str = ""


class Effect(Part, Protocol):
    """The true effect, and the hypothesis about it."""

    # The result that ``solve_for`` may name, and what prose calls it.
    goal: str
    noun: str
    # The columns of the true and the null effect, on the scale of the formulas.
    true: str
    null: str
    # The keys that can state the true effect.
    keys: tuple[str, ...]

    def prepared(self, rows: Rows) -> Rows:
        """The rows with the effect on each of its scales, and the direction of the test."""

    def at(self, rows: Rows, value: Numbers) -> Rows:
        """The rows at another true effect."""

    def along(self, rows: Rows, distance: Numbers) -> Numbers:
        """The effect at a share of the way from the null to the far end of the alternative."""

    def unknown(self, row: Rows) -> Unknown:
        """The effect as an ``Unknown``, for simulation to solve for."""

    def focus(self, row: Rows) -> tuple[Rows, str]:
        """The scenario that power curves vary, and the antigen that they vary, if there is one."""

    def span(self, row: Rows) -> tuple[float, float]:
        """The effects between which a power curve is worth drawing."""

    def ceiling(self, row: Rows, name: str) -> float:
        """The highest value that the probability ``name`` can take, with this effect."""

    def in_words(self, row: Rows) -> str:
        """The true effect against the null, in full, for a message."""

    def other_side(self, row: Rows) -> str:
        """Advice, where only this effect on the other side of the null is detectable."""

    def shown_value(self, row: Rows) -> float:
        """The goal's value as it is shown: if it was solved for, rounded away from the null."""

    def hypothesis(self, row: Rows) -> "Hypothesis":
        """The hypothesis in words, for the first page."""


class Counted(Part, Protocol):
    """What the size is counted in. A search moves through whole *steps*, each of them a size."""

    # The inputs that fix the size, the one that is always needed last; and the result that sums it.
    size_keys: tuple[str, ...]
    total: str
    # What the size counts: "n" for participants, "clusters" or "cases".
    unit: str
    least: int
    # The result that has a limit, the limit, and its noun.
    limit: tuple[str, int, str]

    def groups(self, rows: Rows) -> Mapping[str, Numbers]:
        """The groups of participants, as in ``n_<group>``, and how many there are of each."""

    def with_given_size(self, rows: Rows) -> Rows:
        """The rows with every size key, from those that are given."""

    def at_step(self, rows: Rows, step: Numbers) -> Rows:
        """The rows with the sizes of that step."""

    def step(self, rows: Rows) -> Any:
        """The step at which the rows' sizes are."""

    def lowest_step(self, row: Rows) -> int:
        """The first step that gives every group its least size."""

    def first_step(self, rows: Rows, power: Power) -> Array:
        """The first step at which a smooth power reaches the target; NaN if none does."""


@dataclass(frozen=True, kw_only=True)
class ExtraUnknown:
    """A further whole number that ``solve_for`` may name, such as the cluster size.

    Power rises with it. ``at`` gives the rows at a value, and ``most`` the highest value to try.
    """

    name: str
    at: Callable[[Rows, Numbers], Rows]
    most: Callable[[Rows], Array]
