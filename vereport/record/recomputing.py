"""Compares a report's stored results with those that its study gives now.

Neither a result that a later release adds, nor one that other random numbers move, is a change.
"""

import contextlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import StudyError
from ..model.design import SizedDesign, Solution
from ..model.findings import Refusal
from ..model.key import UNTARGETED
from ..solving import solve, warnings
from ..study import load
from ..trial.whole import SolvedStudy
from . import simulation_error, stored
from .corrections import Change
from .simulation_error import Row

# The warnings that a row is not checked, which lapse if a later release checks it.
_UNCHECKED_WARNINGS = ("few_cases", "check_skipped")
# The warnings that depend on a simulated rate or size, and so may lapse by chance.
_SIMULATED_WARNINGS = ("power_shortfall", "size_inflated", "oversized", "optimum_not_real")


def changes(
    old: Mapping[str, Any], trial: SolvedStudy, *, other_generator: bool
) -> Iterator[Change]:
    """Each value or warning in the stored results ``old`` that ``trial`` lacks.

    ``other_generator`` says that the random numbers may have changed, with NumPy or a simulator.
    """
    new = stored.trial_results(trial)
    if _outline(old) != _outline(new):
        yield Change("the stored analyses or scenarios are not those of the stored study.")
        return
    solutions = trial.solutions
    # A simulated search ends elsewhere on other random numbers, and the trial's size with it.
    size_may_move = other_generator and any(map(_is_searched_by_simulation, solutions))
    if size_may_move:
        solutions = _at_stored_sizes(old["analyses"], trial)
    yield from _trial_changes(old, new, trial, other_generator)
    for old_analysis, solution in zip(old["analyses"], solutions, strict=True):
        if size_may_move:
            old_analysis = _without_results_in_trial(old_analysis)
        yield from _analysis_changes(old_analysis, solution, other_generator)
        yield from _changes_in_trial(old_analysis, solution, other_generator)


def _is_searched_by_simulation(solution: Solution) -> bool:
    is_solved = solution.base.get("solve_for") not in UNTARGETED or bool(solution.place.joint)
    return is_solved and solution.base.get("method") == "simulation"


def _without_results_in_trial(old: Mapping[str, Any]) -> dict[str, Any]:
    rows = [row | {"power_in_trial": None} for row in old["rows"]]
    return {**old, "rows": rows, "in_trial": {}}


def _changes_in_trial(
    old: Mapping[str, Any], solution: Solution, other_generator: bool
) -> Iterator[Change]:
    """The changes in one analysis's ``in_trial``, where that was stored."""
    old_row, row = dict(old["in_trial"]), stored.analysis_results(solution)["in_trial"]
    resampled = other_generator and row.get("check_method") == "simulation"
    place = f"{old['name']}, in the trial"
    given = {warning["code"] for warning in row["warnings"]}
    if resampled:
        given.update((*_SIMULATED_WARNINGS, "target_missed"))
    for warning in old_row.pop("warnings", []):
        if (code := warning["code"]) not in given:
            yield Change(
                f"{place}: the stored warning {code} is not given on recomputing.", solution
            )
    for key, value in old_row.items():
        if _still_holds(value, row.get(key)):
            continue
        if not (resampled and simulation_error.explains(key, old_row, row)):
            yield Change(_difference(place, key, value, row.get(key)), solution, key)


def _outline(results: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    """Each analysis's name, design, base scenario and number of scenarios."""
    return [
        (analysis["name"], analysis["design"], analysis["base"], len(analysis["rows"]))
        for analysis in results["analyses"]
    ]


def _analysis_changes(
    old: Mapping[str, Any], solution: Solution, other_generator: bool
) -> Iterator[Change]:
    """The changes in one analysis's rows and warnings."""
    new = stored.analysis_results(solution)
    # The code and row of each warning that is still given, or that may rightly have lapsed.
    accounted_for = {
        (warning["code"], index) for warning in new["warnings"] for index in warning["rows"]
    }
    for index, (old_row, row) in enumerate(zip(old["rows"], new["rows"], strict=True)):
        place = f"{old['name']}, scenario {index + 1}"
        resampled = other_generator and row.get("check_method") == "simulation"
        codes: list[str] = []
        if resampled and row["method"] == "simulation" and row["solve_for"] not in UNTARGETED:
            row, codes = _at_stored_answer(solution, index, old_row, row)
            if not simulation_error.reaches_target(row):
                yield Change(
                    f"{place}: the stored design recomputes to a power of {row['power']}, "
                    f"short of its target of {row['target_power']}.",
                    solution,
                    "power",
                )
        for key, value in old_row.items():
            if _still_holds(value, row.get(key)):
                continue
            if not (resampled and simulation_error.explains(key, old_row, row)):
                yield Change(_difference(place, key, value, row.get(key)), solution, key)
        if old_row.get("check_power") is None and row.get("check_power") is not None:
            codes += _UNCHECKED_WARNINGS
        if resampled:
            codes += _SIMULATED_WARNINGS
        if solution.rows.get("is_harm") or "ratio0" in solution.rows.given:
            codes.append("response_endpoint")  # a false alarm, where an excess is to be ruled out
        accounted_for |= {(code, index) for code in codes}
    for warning in old["warnings"]:
        code = warning["code"]
        if not all((code, index) in accounted_for for index in warning["rows"]):
            lapsed = f"{old['name']}: the stored warning {code} is not given on recomputing."
            yield Change(lapsed, solution)


def _at_stored_sizes(
    old_analyses: Sequence[Mapping[str, Any]], trial: SolvedStudy
) -> list[Solution]:
    """The solutions, with any size that is borrowed from a simulated search put back as stored.

    Such a size moves with the search, so the analysis that borrows it is solved again.
    """
    solutions = trial.solutions
    affected = {
        each.analysis.name
        for each in solutions
        if trial.is_declared or _is_searched_by_simulation(each)
    }
    # A size may be borrowed at second hand. No chain is longer than the number of analyses.
    for _ in range(len(solutions)):
        affected |= {
            each.analysis.name
            for each in solutions
            if affected & {each.analysis.size_from, *each.place.joint}
        }
    found = []
    for old, solution in zip(old_analyses, solutions, strict=True):
        analysis = solution.analysis
        if analysis.name in affected and analysis.borrowed:
            # If the stored sizes cannot be used, the new solution stays, and shows the difference.
            with (
                contextlib.suppress(KeyError, TypeError, ValueError, Refusal),
                np.errstate(all="ignore"),
            ):
                sizes = {
                    name: np.array([row[name] for row in old["rows"]], float)
                    for name in analysis.borrowed
                }
                analysis = replace(analysis, inputs=analysis.inputs.set(**sizes))
                rows = solve.finish(analysis.design, solve.plan(analysis.design, analysis.inputs))
                solution = replace(solution, rows=rows, warnings=warnings.of(analysis, rows))
        found.append(solution)
    return found


def _trial_changes(
    old: Mapping[str, Any], new: Mapping[str, Any], trial: SolvedStudy, other_generator: bool
) -> Iterator[Change]:
    """The changes in the ``trial`` and ``testing`` results, where those were stored."""
    resampled = [
        solution.in_trial
        for solution in trial.solutions
        if other_generator and solution.in_trial.get("check_method") == "simulation"
    ]
    searched = [
        each.base
        for each in trial.solutions
        if other_generator and _is_searched_by_simulation(each)
    ]
    size_tolerance = max(map(simulation_error.size_tolerance, searched), default=0)
    # A simulated power's error is greatest at one half.
    power_tolerance = sum(simulation_error.rate_tolerance(0.5, row) for row in resampled)

    if old["testing"] and len(old["testing"]) != len(new["testing"]):
        yield Change("the stored testing rules are not those of the stored study.")
    yield from _summary_changes(
        "the trial", old["trial"], new["trial"], power_tolerance, size_tolerance
    )
    rules = zip(old["testing"], new["testing"], strict=False)
    for number, (old_rule, new_rule) in enumerate(rules, start=1):
        yield from _summary_changes(f"testing rule {number}", old_rule, new_rule, power_tolerance)


def _summary_changes(
    place: str,
    old: Mapping[str, Any],
    new: Mapping[str, Any],
    power_tolerance: float,
    size_tolerance: float = 0,
) -> Iterator[Change]:
    """The changes in the trial's results or in one rule's. ``size_tolerance`` is a share."""
    for key, was in old.items():
        now: Any = new.get(key)
        # If sizes may move, another analysis may come to govern the trial's.
        if _still_holds(was, now) or (size_tolerance and key == "governing"):
            continue
        if isinstance(was, dict) and isinstance(now, dict):  # the arms, or the cohorts
            yield from _summary_changes(f"{place}, {key}", was, now, 0, size_tolerance)
            continue
        with contextlib.suppress(TypeError, ValueError):  # only numbers have a tolerance
            tolerance = power_tolerance if key.startswith("power") else size_tolerance * was
            if np.max(np.abs(np.subtract(was, now))) <= tolerance:
                continue
        yield Change(_difference(place, key, was, now), key=key)


def _difference(place: str, key: str, was: Any, now: Any) -> str:
    return f"{place}: {key} is stored as {json.dumps(was)} and recomputes as {json.dumps(now)}."


def _still_holds(was: Any, now: Any) -> bool:
    """Whether a stored value is what recomputing gives. A stored null may be filled in."""
    if isinstance(was, list) and isinstance(now, list):
        return len(was) == len(now) and all(map(_still_holds, was, now))
    return was is None or stored.same(was, now)


def _at_stored_answer(
    solution: Solution, index: int, old_row: Row, row: Row
) -> tuple[Row, list[str]]:
    """A scenario's row and warning codes, recomputed as the power at the stored answer.

    A search on other random numbers ends elsewhere, so its own answer cannot be compared.
    """
    design, inputs = solution.design, solution.analysis.inputs.row(index)
    assert isinstance(design, SizedDesign)
    solved_for = list(design.counted.size_keys)
    if row["solve_for"] == design.effect.goal:
        solved_for.append(design.effect.keys[0])
    elif row["solve_for"] != "sample_size":
        solved_for.append(row["solve_for"])
    answer = {name: old_row.get(stored.result_name(design.keys[name])) for name in solved_for}
    unused = ("power", "rounding", "allocation_ratio")
    keys = {name: inputs[name] for name in inputs.given if name not in unused}
    keys |= {**answer, "design": design.name, "solve_for": "power"}
    try:
        at_answer = load.solve_analysis(keys)
    except StudyError:
        return row, []
    found = stored.analysis_results(at_answer)
    kept = {name: row[name] for name in ("solve_for", "target_power", "allocation_ratio")}
    kept["power_in_trial"] = row.get("power_in_trial")
    return {**row, **found["rows"][0], **kept}, [warning["code"] for warning in found["warnings"]]
