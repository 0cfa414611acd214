"""An analysis from its inputs to its results: the quick work first, and then the slow."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..model.design import Design, SizedDesign
from ..model.findings import Notice, refuse
from ..model.rows import Rows
from ..stats.arrays import Array
from . import allocation, check, formula, inputs

_SHARES_TRIED = 45


def plan(design: Design, rows: Rows) -> Rows:
    """All the quick work. Raises ``Refusal`` for a target or limit that cannot be met."""
    if not isinstance(design, SizedDesign):
        return rows.set(**{k: v for part in design.parts for k, v in part.results(rows).items()})
    rows = design.effect.prepared(rows).set(target_power=rows.get("power", np.nan))
    rows = replace(rows, optimal=np.isnan(rows.get("allocation_ratio", 1)))
    if rows["solve_for"] != "sample_size":
        rows = design.counted.with_given_size(rows)
    elif np.any(rows.optimal):
        rows = allocation.by_formula(rows, partial(formula.solve, design))
    rows = formula.solve(design, rows)
    refuse(formula.unreachable(design, rows))
    for part in design.all_parts:
        refuse(part.refusals(rows))
    refuse(check.beyond_limits(design, rows))
    return rows


def seconds(design: Design, rows: Rows) -> float:
    """A rough cost of ``finish``, so that runaway work is refused before it starts."""
    if not isinstance(design, SizedDesign):
        return 0
    if rows["method"] == "asymptotic":
        return float(check.costs(design, rows)[check.chosen(design, rows)].sum())
    searches = np.where(rows.optimal, _SHARES_TRIED, 1)
    return float(rows.spread(searches * design.real.cost(rows, solving=True)).sum())


def finish(design: Design, rows: Rows) -> Rows:
    """The exact or simulated work, a scenario at a time."""
    if isinstance(design, SizedDesign) and rows["method"] == "asymptotic":
        rows = check.run(design, rows)
    elif isinstance(design, SizedDesign):
        rows = formula.described(design, rows.each(partial(design.real.solve, design)))
    for part in design.all_parts:
        rows = part.finished(rows)
    return rows


def power(design: SizedDesign, rows: Rows) -> Array:
    """Power by the analysis's own method, along a curve through one scenario."""
    return (
        design.formula(rows) if rows["method"] == "asymptotic" else design.real.curve(design, rows)
    )


def warnings(design: Design, rows: Rows) -> Iterator[Notice]:
    """What a reader of the results must be told."""
    if isinstance(design, SizedDesign):
        yield from check.warnings(design, rows)
    yield from (notice for part in design.roles for notice in part.warnings(rows))
    idle = inputs.idle(design, rows)
    for name in (name for name in rows.given if name in idle):
        message = f"The key {name} has no effect, because {idle[name]}. Remove it."
        yield Notice(code="unused_key", rows=tuple(range(rows.count)), message=message)
    yield from (notice for part in design.parts for notice in part.warnings(rows))
