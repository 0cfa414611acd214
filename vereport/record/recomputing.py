"""Stored results against today's. What a later release adds, or NumPy resamples, is no change."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from ..errors import StudyError
from ..model.design import SizedDesign, Solution
from ..study import load
from . import stored

Row: TypeAlias = Mapping[str, Any]

_STANDARD_ERRORS = 5
_SIMULATED = ("check_power", "check_alpha", "check_se")
# Warnings that a row is not checked; and those that turn on a simulated rate or size.
_UNCHECKED = ("few_cases", "check_skipped")
_BY_CHANCE = ("power_shortfall", "size_inflated")


def changes(
    then: list[dict[str, Any]], solutions: Sequence[Solution], *, other_generator: bool
) -> Iterator[str]:
    """Each stored value or warning that recomputing does not give."""

    def outline(analyses: list[dict[str, Any]]) -> list[tuple[Any, ...]]:
        return [(a["name"], a["design"], a["base"], len(a["rows"])) for a in analyses]

    now = stored.computed(solutions)
    if outline(then) != outline(now):
        yield "the stored analyses or scenarios are not those of the stored study."
        return
    for old, new, solution in zip(then, now, solutions, strict=True):
        warned = {(warning["code"], at) for warning in new["warnings"] for at in warning["rows"]}
        for index, (was, row) in enumerate(zip(old["rows"], new["rows"], strict=True)):
            resampled = other_generator and row.get("check_method") == "simulation"
            place = f"{old['name']}, scenario {index + 1}"
            if resampled and row["method"] == "simulation" and row["solve_for"] != "power":
                row, codes = _at_stored_answer(solution, index, was, row)
                warned |= {(code, index) for code in codes}
                if not _reaches_target(row):
                    yield (
                        f"{place}: the stored design recomputes to a power of {row['power']}, "
                        f"short of its target of {row['target_power']}."
                    )
            for key, value in was.items():
                if not (_holds(value, row.get(key)) or (resampled and _by_chance(key, was, row))):
                    yield (
                        f"{place}: {key} is stored as {json.dumps(value)} and recomputes as "
                        f"{json.dumps(row.get(key))}."
                    )
            newly_checked = was.get("check_power") is None and row.get("check_power") is not None
            warned |= {
                (code, index) for code in _UNCHECKED * newly_checked + _BY_CHANCE * resampled
            }
        for warning in old["warnings"]:
            if not all((warning["code"], at) in warned for at in warning["rows"]):
                code = warning["code"]
                yield f"{old['name']}: the stored warning {code} is not given on recomputing."


def _holds(was: Any, now: Any) -> bool:
    """Whether a stored value still stands. A null said nothing, and may be filled in."""
    if isinstance(was, list) and isinstance(now, list):
        return len(was) == len(now) and all(map(_holds, was, now))
    return was is None or stored.same(was, now)


def _at_stored_answer(solution: Solution, index: int, was: Row, row: Row) -> tuple[Row, list[str]]:
    """A search on other random numbers ends elsewhere: find the power at the stored answer."""
    design, inputs = solution.design, solution.analysis.inputs.row(index)
    assert isinstance(design, SizedDesign)
    solved = {design.effect.goal: design.effect.keys[:1], "sample_size": ()}
    names = (*design.counted.size_keys, *solved.get(row["solve_for"], [row["solve_for"]]))
    answer = {name: was.get((design.keys[name].sets or [name])[-1]) for name in names}
    unused = ("power", "rounding", "allocation_ratio")
    keys = {name: inputs[name] for name in inputs.given if name not in unused}
    try:
        again = load.solve_analysis({**keys, **answer, "design": design.name, "solve_for": "power"})
    except StudyError:
        return row, []
    (found,) = stored.computed([again])
    kept = {name: row[name] for name in ("solve_for", "target_power", "allocation_ratio")}
    return {**row, **found["rows"][0], **kept}, [warning["code"] for warning in found["warnings"]]


def _error(rate: float, row: Row) -> float:
    """The standard error of the difference between two simulations of a rate."""
    return math.sqrt(2 * max(rate * (1 - rate), 1 / row["simulations"]) / row["simulations"])


def _reaches_target(row: Row) -> bool:
    return row["power"] >= row["target_power"] - _STANDARD_ERRORS * _error(row["target_power"], row)


def _by_chance(key: str, was: Row, row: Row) -> bool:
    """NumPy may change its random streams between versions, which moves a simulated rate."""
    if key not in _SIMULATED + ("power", "actual_alpha") * (row["method"] == "simulation"):
        return False
    error = _error(row["check_power" if key == "check_se" else key], row)
    return (
        isinstance(was[key], int | float) and abs(was[key] - row[key]) <= _STANDARD_ERRORS * error
    )
