"""An analysis of one arm that tests nothing, and is judged by the width of its interval.

The solvers and the trial look for a power that rises with the size. Here that is a *closeness*,
1 / (1 + precision), which is never published.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from ...model.design import SizedDesign, Solution
from ...model.exhibits import Chart, Series, Sheet, adopted, nothing
from ...model.findings import Problem, problems
from ...model.key import MAX_SUBJECTS, Key
from ...model.part import Hypothesis, Part, Power
from ...model.rows import Rows, by_scenario
from ...model.rules import Given, forbids
from ...solving.closed_form import ClosedForm
from ...stats.arrays import Array, Numbers
from ...text import numbers
from ..keys import immune as immune_keys
from ..sizes.groups import EqualGroups
from . import antigens
from .measure import Measure

_OF_A_TEST = ("power", "alpha", "sides", "sawtooth", "antigens_needed", "correlation")
# For one scenario: what is varied, in words; and each of its values, with the scenario there.
Nuisance = Callable[[Rows], tuple[str, dict[str, Rows]]]


def is_wanted(given: Given) -> bool:
    """Whether the analysis is about precision, and not about a test."""
    return "precision" in given or given.get("solve_for") == "precision"


def results(precision: Key) -> tuple[Key, ...]:
    """The results of a design that can be sized by this key."""
    return (
        replace(precision, name="target_precision", label="Target precision"),
        replace(
            precision,
            label="Precision reached",
            heading=("", ""),
            definition="With antigens, the widest.",
        ),
        replace(precision, name="antigen_precision", label="Precision by antigen"),
    )


def in_words(key: Key, value: float) -> str:
    """A precision, rounded up: "± 9.8 points" or "1.3-fold"."""
    if key.kind == "fold":
        return f"{numbers.number(float(np.ceil(round(100 * value, 9))) / 100)}-fold"
    return f"±\u00a0{numbers.points(float(np.ceil(round(1000 * value, 9))) / 1000)} points"


@dataclass(frozen=True, kw_only=True, eq=False)
class PrecisionDesign(SizedDesign):
    """A design whose target, and whose result at a size, is its precision."""

    target_key: ClassVar[str] = "precision"

    def target(self, inputs: Rows) -> Any:
        return 1 / (1 + inputs.get("precision", np.nan))

    def achieved(self, row: Rows) -> str:
        return f"a precision of {in_words(self.keys['precision'], row['precision'])}"

    def shortfall(self, row: Rows) -> str:
        """The finding that one scenario misses its target."""
        target = in_words(self.keys["precision"], row["target_precision"])
        return f"In this trial it has {self.achieved(row)}, and the target is {target}."

    def shown(self, rows: Rows) -> list[str]:
        enrol = ["enrol_total"] if np.any(rows.get("dropout", 0)) else []
        return [*self.counted.shown(rows), *enrol, self.target_key]


def converted(design: SizedDesign, kind: type[PrecisionDesign], **changes: Any) -> PrecisionDesign:
    """A design as one that has no power, with some fields changed."""
    kept: dict[str, Any] = {field.name: getattr(design, field.name) for field in fields(design)}
    outputs = tuple(key for key in design.outputs if "power" not in key.name)
    kept.update(outputs=outputs, unvaried=nothing, **changes)
    return kind(**kept)


def variant(
    design: SizedDesign,
    *,
    width: Power,
    words: Callable[[Rows], Hypothesis],
    nuisance: Nuisance,
    nulls: tuple[str, ...],
    parts: tuple[Part, ...],
    rough_width: Power | None = None,
) -> PrecisionDesign:
    """The design as it is sized by ``width``, which is one antigen's precision."""
    assert isinstance(design.effect, Measure) and isinstance(design.counted, EqualGroups)
    closeness = partial(_closeness_of_widest, width)
    rough = partial(_closeness_of_widest, rough_width) if rough_width else None
    return converted(
        design,
        PrecisionDesign,
        title=f"Precision of a {design.summary}",
        effect=replace(design.effect, given=(), words=words),
        formula=closeness,
        sizing=partial(design.counted.first_step, power=closeness, rough=rough),
        real=ClosedForm(),
        parts=(*parts, _Precision(width, nulls), antigens.Antigens(partial(_closeness, width))),
        exhibits={
            **design.exhibits,
            "sawtooth": nothing,
            "power_grid": partial(_table, width, nuisance),
            "power_curve": partial(_chart, width),
        },
    )


def _closeness(width: Power, rows: Rows) -> Array:
    return 1 / (1 + width(rows))


def _widths(width: Power, rows: Rows) -> Array:
    """The precision, with a row for each antigen and a column for each scenario."""
    return np.array([rows.spread(width(own)) for own in antigens.each(rows)])


def _closeness_of_widest(width: Power, rows: Rows) -> Array:
    return 1 / (1 + _widths(width, rows).max(axis=0))


class Tested(Part):
    """What sets an analysis that tests one of ``nulls`` apart from one sized by precision."""

    def __init__(self, *nulls: str) -> None:
        vars(self).update(linked_keys=tuple((name, "precision") for name in nulls))

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        why = "without precision. The level of a test is alpha; remove it."
        return forbids(given, "confidence", "interval", why=why)

    def defaults(self, given: Given) -> dict[str, None]:
        return {"confidence": None, "interval": None}


@dataclass(frozen=True)
class _Precision(Part):
    """The rules and the results of an analysis that is sized by precision."""

    width: Power
    nulls: tuple[str, ...]

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        why = "with precision, where nothing is tested. Remove one of them."
        yield from forbids(given, *_OF_A_TEST, why=why)
        yield from antigens.forbids_anywhere(given, *self.nulls, why=why)
        goal = given.get("solve_for", "sample_size")
        if goal == "sample_size":
            why = "while solving for sample_size. Remove it, or solve for precision."
            yield from forbids(given, immune_keys.N_ALONE.name, why=why)
        elif goal not in ("precision", None):
            yield Problem("solve_for", "{value} cannot be solved for with precision. Remove one.")
        elif goal:
            why = f"while solving for {goal}. Remove it, or change solve_for."
            yield from forbids(given, "precision", why=why)

    def defaults(self, given: Given) -> dict[str, None]:
        return dict.fromkeys(_OF_A_TEST)

    def completed(self, rows: Rows) -> Rows:
        return rows.set(target_precision=rows.get("precision", np.nan))

    def problems_after_solving(self, rows: Rows) -> Iterator[Problem]:
        why = f"no study of up to {MAX_SUBJECTS:,} is so precise. Check it."
        return problems(rows, np.isnan(rows["n_total"]), "precision", why)

    def results(self, rows: Rows) -> dict[str, Any]:
        widths = _widths(self.width, rows)
        by_antigen = {"antigen_precision": by_scenario(widths)} if "antigens" in rows else {}
        return {"precision": widths.max(axis=0), **by_antigen}


def _table(width: Power, nuisance: Nuisance, solution: Solution) -> Sheet:
    """The precision at the adopted size, over the assumption that it rests on."""
    group, scenarios = nuisance(solution.base)
    key = solution.design.keys["precision"]
    columns = [
        (
            Key("grid", "count", "", "", heading=(group, label)),
            [in_words(key, _widths(width, scenario).max())],
        )
        for label, scenario in scenarios.items()
    ]
    caption = "Precision at the adopted size, if the assumption is wrong."
    return Sheet(caption=caption, columns=columns, whole=True)


def _chart(width: Power, solution: Solution) -> Chart:
    """The precision against the size."""
    row, key = solution.base, solution.design.keys["precision"]
    sizes: Numbers = np.linspace(max(0.5 * row["n_total"], 2), 2 * row["n_total"], 41)
    widths = _widths(width, row.set(n_vaccine=sizes)).max(axis=0)
    return Chart(
        caption="Precision against the number of evaluable participants.",
        alt=f"It is {in_words(key, row['precision'])} at the adopted size.",
        x=immune_keys.N_ALONE,
        y=key,
        series=[
            Series("", np.asarray(sizes).tolist(), widths.tolist()),
            adopted(row["n_total"], row["precision"]),
        ],
    )


def solve_for(key: Key) -> Key:
    """A design's ``solve_for``, with precision among its choices."""
    return replace(key, choices={**key.choices, "precision": "precision"})
