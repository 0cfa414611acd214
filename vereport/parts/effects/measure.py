"""An effect that is one number, on a scale along which power rises from a start to an end."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ...model.findings import Notice, Problem, notices, problems
from ...model.key import Key
from ...model.part import Hypothesis, Part, Unknown
from ...model.rows import Rows
from ...model.rules import Given, needs
from ...stats.arrays import Array, Numbers
from ...text import numbers
from . import antigen_words, antigens, level


def _no_advice(row: Rows) -> str:
    return ""


def _never(rows: Rows) -> bool:
    return False


@dataclass(kw_only=True)
class Measure(Part):
    """The effect of an immune-response or safety design.

    ``key`` states the true effect, and ``given`` are the other keys of its hypothesis, the null
    first.
    """

    key: Key
    noun: str
    given: tuple[str, ...]
    # The value at the null, where there is no power, and the furthest that it can go.
    ends: Callable[[Rows], tuple[Numbers, Numbers]]
    words: Callable[[Rows], Hypothesis]
    # Advice on what was probably meant, if the true effect is on the null's side.
    likely_mistake: Callable[[Rows], str] = _no_advice
    # Where the margin is so likely to be given the wrong way round that even power is refused.
    reversed_margin: Callable[[Rows], Any] = _never
    # Advice for an analysis that has no null, and may want none.
    without_null: str = ""
    is_ratio: bool = False
    # If the test can look either way: the null's value at no difference, and the usual side.
    no_difference: float | None = None
    usual_side: float = 1
    # How far a power curve goes past the true effect, as a share of the way to it from the null.
    overshoot: float = 0.6

    linked_keys: ClassVar[tuple[tuple[str, ...], ...]] = (("alpha", "sides"),)
    codes: ClassVar[tuple[str, ...]] = ("suspect_alpha", "wrong_side")

    def __post_init__(self) -> None:
        self.goal = self.true = self.key.name
        self.null = self.given[0] if self.given else ""
        self.keys: tuple[str, ...] = (self.goal,)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        hint = f"Add it. {self.without_null}".strip()
        yield from needs(given, *self.given[:1], why=hint)
        yield from needs(given, *self.given[1:])
        if self.null:
            yield from level.problems_on_reading(given)

    def defaults(self, given: Given) -> dict[str, None]:
        return {self.goal: None} if given.get("solve_for") == self.goal else {}

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        if "alpha" in rows and "sides" in rows:
            yield from level.problems_before_solving(rows)
        yield from antigens.unless_spared(self.prepared(rows), self._no_advantage)

    def _no_advantage(self, rows: Rows) -> Iterator[Problem]:
        """Problems where the true effect does not lie on the alternative's side of the null."""
        if not self.null or not all(name in rows for name in (self.goal, *self.given)):
            return
        lacking, solving = self._advantage(rows) <= 0, rows.get("solve_for") == "sample_size"
        turned = lacking & self.reversed_margin(rows)
        if np.all(turned) or (solving and np.any(turned)):
            yield from problems(rows, turned, self.null, self.likely_mistake)
        elif solving:
            yield from problems(
                rows,
                lacking,
                self.goal if self.goal in rows.given else self.null,
                lambda row: (
                    f"a true {self.noun} of {self.key.show(row[self.goal])} does not lie on the "
                    f"alternative's side of {self.key.show(float(self.ends(row)[0]))}, so no size "
                    f"gives the power. {self.likely_mistake(row)}"
                ),
            )

    def _advantage(self, rows: Rows) -> Array:
        """How far the true effect lies on the alternative's side of the null."""
        start, end = self.ends(rows)
        return np.round(np.sign(end - start) * (rows[self.goal] - start), 12) * (end != start)

    def prepared(self, rows: Rows) -> Rows:
        if self.no_difference is None:
            return rows
        if "alternative" in rows:
            chosen = -1.0 if rows["alternative"] == "less" else 1.0
            is_chosen = np.equal(rows.get("sides", 1), 1) | level.side_is_picked(rows)
            return replace(rows, direction=np.where(is_chosen, chosen, self._two_sided(rows)))
        return replace(rows, direction=self._two_sided(rows))

    def _two_sided(self, rows: Rows) -> Array:
        """The usual side; the other, for a two-sided test of no difference that all lies there."""
        is_other = np.equal(rows.get("sides", 1), 2)
        for own in antigens.each(replace(rows, direction=self.usual_side)):
            if "min_ratio_estimate" in own or not {self.goal, *self.given} <= set(own):
                return np.array(self.usual_side, float)
            is_beyond = self.usual_side * (own[self.goal] - self.ends(own)[0]) < 0
            is_other = is_other & (own[self.null] == self.no_difference) & is_beyond
        return np.where(is_other, -1.0, 1.0) * self.usual_side

    def at(self, rows: Rows, value: Numbers) -> Rows:
        return rows.set(**{self.goal: value})

    def _ends(self, rows: Rows) -> tuple[Numbers, Numbers]:
        """The ends of the scale for the antigen whose null lies furthest from the far end."""
        (start, end), *others = map(self.ends, antigens.each(rows))
        for other_start, _ in others:
            start = np.where(np.abs(end - start) >= np.abs(end - other_start), start, other_start)
        return start, end

    def along(self, rows: Rows, distance: Numbers) -> Numbers:
        return self._between(*self._ends(rows), distance)

    def _between(self, start: Numbers, end: Numbers, share: Numbers) -> Numbers:
        """The value at a share of the way from start to end; for a ratio, on the log scale."""
        return start * (end / start) ** share if self.is_ratio else start + share * (end - start)

    def unknown(self, row: Rows) -> Unknown:
        raise NotImplementedError("No design with this effect is simulated.")

    def focus(self, row: Rows) -> tuple[Rows, str]:
        return antigens.focus(row)

    def span(self, row: Rows) -> tuple[float, float]:
        (start, end), true = map(float, self.ends(row)), row[self.goal]
        if self._advantage(row) <= 0:
            reach = (
                start * 1.5 ** np.sign(end - start)
                if self.is_ratio
                else start + 0.2 * np.sign(end - start)
            )
            start, true = true, reach
        beyond = float(self._between(start, true, 1 + self.overshoot))
        return start, min(beyond, end) if end >= start else max(beyond, end)

    def ceiling(self, row: Rows, name: str) -> float:
        return 1

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        if self.null:
            yield from level.warnings(rows)
            yield from antigens.warnings_by_antigen(rows, self._wrong_side)

    def _wrong_side(self, rows: Rows) -> Iterator[Notice]:
        return notices(
            rows,
            self._advantage(rows) < 0,
            "wrong_side",
            f"The true {self.noun} lies on the null’s side, so a success would be a false one.",
            self.likely_mistake,
        )

    def headline(self, row: Rows) -> str:
        solved = row["solve_for"] == self.goal
        return f" at a {self.noun} of {self.key.show(self.shown_value(row))}" if solved else ""

    def other_side(self, row: Rows) -> str:
        return ""

    def shown_value(self, row: Rows) -> float:
        if row["solve_for"] != self.goal:
            return row[self.goal]
        return numbers.beyond(
            row[self.goal], float(self._ends(row)[0]), 1 if self.is_ratio else 100
        )

    def hypothesis(self, row: Rows) -> Hypothesis:
        solved = row["solve_for"] == self.goal
        return self.words(self.at(row, self.shown_value(row)) if solved else row)

    def in_words(self, row: Rows) -> str:
        true = antigen_words.span(row, lambda own: own[self.goal], "{:.12g}".format)
        return f"a true {self.noun} of {true}. Check it, and what it is compared with."
