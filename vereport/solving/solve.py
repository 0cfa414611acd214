"""An analysis from its inputs to its results: the quick work first, and then the slow."""

import contextlib
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..model.design import Design, SizedDesign
from ..model.findings import Refusal, refuse
from ..model.rows import Rows
from ..runtime import progress
from ..runtime.caching import remembered
from ..stats.arrays import Array
from . import allocation, check, formula, needs
from .closed_form import ClosedForm

_SLOWEST_AT_SIZE = 300  # estimated seconds
_SHARES_TRIED = 45  # roughly, by an exact search for the best allocation
# How often the formula is evaluated, roughly, for each goal.
_EVALUATIONS = {"sample_size": 36, "cluster_size": 32, "effect": 100}
_EVALUATIONS |= dict.fromkeys(("power", "follow_up", "precision"), 2)


@remembered
def plan(design: Design, rows: Rows) -> Rows:
    """The quick work: solving by formula. Raises ``Refusal`` if a target or limit cannot be met."""
    if not isinstance(design, SizedDesign):
        return rows.set(**{k: v for part in design.parts for k, v in part.results(rows).items()})
    rows = prepared(design, rows)
    if np.any(rows.optimal):
        rows = allocation.by_formula(rows, partial(formula.solve, design))
    rows = formula.solve(design, rows)
    refuse(formula.unreachable(design, rows))
    for part in design.all_parts:
        refuse(part.problems_after_solving(rows))
    refuse(check.beyond_limits(design, rows))
    return rows


def prepared(design: SizedDesign, rows: Rows) -> Rows:
    """The inputs with all that follows from them, ready for the formula."""
    rows = design.effect.prepared(rows).set(target_power=design.target(rows))
    rows = replace(rows, optimal=np.isnan(rows.get("allocation_ratio", 1)))
    if rows["solve_for"] != "sample_size":
        rows = design.counted.with_given_size(rows)
    for part in design.parts:
        rows = part.completed(rows)
    return rows


def seconds(design: Design, rows: Rows) -> float:
    """A rough cost of ``finish``, so that runaway work is refused before it starts."""
    if not isinstance(design, SizedDesign):
        return 0
    searches = np.where(rows.optimal, _SHARES_TRIED, 1)
    checking = check.costs(design, rows)[check.chosen(design, rows)].sum()
    solving = rows.spread(searches * design.real.cost(rows, solving=True))
    return float(checking + solving[rows.where(~rows.by_formula)].sum())


def seconds_of_parts(design: Design, inputs: Rows) -> float:
    """A rough cost of the formula and of the parts' results, known before ``plan`` starts."""
    goal = inputs.get("solve_for", "power")
    evaluations = _EVALUATIONS.get(goal, _EVALUATIONS["effect"])
    shares = np.where(np.isnan(inputs.get("allocation_ratio", 1)), len(allocation.RATIOS), 1)
    costs = (part.seconds_per_scenario(inputs, evaluations * shares) for part in design.parts)
    return float(inputs.spread(sum(costs)).sum())


@remembered
def finish(design: Design, rows: Rows, *, searching: bool = True) -> Rows:
    """The exact or simulated work; if ``searching``, also for the size that the real test needs."""
    if isinstance(design, SizedDesign):
        on_real_test = rows.where(~rows.by_formula)
        if on_real_test and not isinstance(design.real, ClosedForm):
            solved = rows.each(partial(design.real.solve, design), on_real_test)
            rows = formula.described(design, solved)
        if rows.by_formula.any():
            rows = check.run(design, rows)
            if searching:
                rows = needs.add(design, rows)
    for part in design.all_parts:
        rows = part.finished(rows)
    return rows


def unsound_answers(design: Design, rows: Rows) -> None:
    """Raise ``Refusal`` if a planned answer is one that no report may state."""
    refuse(problem for part in design.all_parts for problem in part.unsound_answers(rows))


def power(design: SizedDesign, rows: Rows) -> Array:
    """Power by the analysis's own method, along a curve through one scenario."""
    if rows["method"] == "asymptotic":
        return design.formula(rows)
    return design.real.curve(design, rows)


def powers(design: SizedDesign, rows: Rows, *, slowest: float) -> Array:
    """Each prepared scenario's power by its own method.

    The formula stands in for a real test that would take over ``slowest`` seconds. At such a size
    it is at its best.
    """
    if rows.by_formula.all() or isinstance(design.real, ClosedForm):
        return rows.spread(design.formula(rows))
    rows = formula.solve(design, rows)
    found = np.array(rows.column("power"))
    for index in rows.where(~rows.by_formula & (check.costs(design, rows) <= slowest)):
        progress.heartbeat()()
        row = rows.row(index)
        if design.real.method == "exact":
            found[index] = design.real.curve(design, row).item()
        else:
            found[index] = design.real.rates(design, row).power
    return found


def with_changes(design: Design, given: Rows, **changes: Any) -> Rows:
    """One scenario's inputs, solved with some of them changed."""
    row = replace(given.set(**changes), given=tuple(dict.fromkeys((*given.given, *changes))))
    return finish(design, plan(design, row), searching=False).row(0)


def at_size(design: Design, rows: Rows) -> Rows:
    """Scenarios whose size is given, solved; by formula if they are too large for exact work."""
    with contextlib.suppress(Refusal):
        planned = plan(design, rows)
        if seconds(design, planned) <= _SLOWEST_AT_SIZE:
            return finish(design, planned, searching=False)
    by_formula = rows.set(method="asymptotic", check="none")
    return finish(design, plan(design, by_formula), searching=False)
