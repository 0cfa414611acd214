"""Stored results against today's. What a later release adds, or NumPy resamples, is no change."""

import contextlib
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from scipy.special import ndtri

from ..errors import StudyError
from ..model.design import SizedDesign, Solution
from ..model.findings import Refusal
from ..model.key import UNTARGETED
from ..solving import solve, warnings
from ..study import load
from ..trial import sharing
from ..trial.whole import Trial
from . import stored

Row: TypeAlias = Mapping[str, Any]

_STANDARD_ERRORS = 5
_SIMULATED = ("check_power", "check_alpha", "check_se", "other_tail_alpha")
_BY_LOOK = ("check_efficacy_probability", "check_futility_probability")
_SEARCHED = ("check_n_total", "check_n_total_equal", "check_clusters_total", "check_cases_total")
# Warnings that a row is not checked; and those that turn on a simulated rate or size.
_UNCHECKED = ("few_cases", "check_skipped")
_BY_CHANCE = ("power_shortfall", "size_inflated", "oversized", "optimum_not_real")


def changes(then: Mapping[str, Any], trial: Trial, *, other_generator: bool) -> Iterator[str]:
    """Each stored value or warning that recomputing does not give."""

    def outline(analyses: list[dict[str, Any]]) -> list[tuple[Any, ...]]:
        return [(a["name"], a["design"], a["base"], len(a["rows"])) for a in analyses]

    now = stored.computed(trial)
    if outline(then["analyses"]) != outline(now["analyses"]):
        yield "the stored analyses or scenarios are not those of the stored study."
        return
    solutions = (
        _on_stored_sizes(then["analyses"], trial.solutions) if other_generator else trial.solutions
    )
    yield from _of_the_trial(then, now, trial, other_generator)
    for old, solution in zip(then["analyses"], solutions, strict=True):
        new = stored.alone(solution)
        warned = {(warning["code"], at) for warning in new["warnings"] for at in warning["rows"]}
        for index, (was, row) in enumerate(zip(old["rows"], new["rows"], strict=True)):
            resampled = other_generator and row.get("check_method") == "simulation"
            place = f"{old['name']}, scenario {index + 1}"
            if resampled and row["method"] == "simulation" and row["solve_for"] not in UNTARGETED:
                row, codes = _at_stored_answer(solution, index, was, row)
                warned |= {(code, index) for code in codes}
                if not _reaches_target(row):
                    yield (
                        f"{place}: the stored design recomputes to a power of {row['power']}, "
                        f"short of its target of {row['target_power']}."
                    )
            for key, value in was.items():
                if not (_holds(value, row.get(key)) or (resampled and _by_chance(key, was, row))):
                    yield _differs(place, key, value, row.get(key))
            newly_checked = was.get("check_power") is None and row.get("check_power") is not None
            warned |= {
                (code, index) for code in _UNCHECKED * newly_checked + _BY_CHANCE * resampled
            }
        for warning in old["warnings"]:
            if not all((warning["code"], at) in warned for at in warning["rows"]):
                code = warning["code"]
                yield f"{old['name']}: the stored warning {code} is not given on recomputing."


def _on_stored_sizes(then: Sequence[Row], solutions: Sequence[Solution]) -> list[Solution]:
    """A size that is taken from a simulated search moves with it: solve again at the stored one."""
    moved = {s.analysis.name for s in solutions if s.rows.get("method") == "simulation"}
    for _ in solutions:
        moved |= {
            s.analysis.name for s in solutions if moved & {s.analysis.size_from, *s.place.joint}
        }
    found = []
    for old, solution in zip(then, solutions, strict=True):
        analysis = solution.analysis
        if analysis.name in moved and analysis.borrowed:
            with (
                contextlib.suppress(KeyError, TypeError, ValueError, Refusal),
                np.errstate(all="ignore"),
            ):
                sizes = {
                    k: np.array([row[k] for row in old["rows"]], float) for k in analysis.borrowed
                }
                analysis = sharing.resolved(analysis, sizes)
                rows = solve.finish(analysis.design, solve.plan(analysis.design, analysis.inputs))
                solution = replace(solution, rows=rows, warnings=warnings.of(analysis, rows))
        found.append(solution)
    return found


def _of_the_trial(then: Row, now: Row, trial: Trial, other_generator: bool) -> Iterator[str]:
    """The ``trial`` and ``testing`` results, where they were stored."""
    bases = [solution.base for solution in trial.solutions] * other_generator
    simulated = [row for row in bases if row.get("check_method") == "simulation"]
    searched = [row for row in simulated if row["method"] == "simulation"]
    sizes = max(map(_size_error, searched), default=0)
    powers = _STANDARD_ERRORS * sum(_error(0.5, row) for row in simulated)
    if then["testing"] and len(then["testing"]) != len(now["testing"]):
        yield "the stored testing rules are not those of the stored study."
    parts = [("the trial", then["trial"], now["trial"])]
    parts += [
        (f"testing rule {at}", *pair)
        for at, pair in enumerate(zip(then["testing"], now["testing"], strict=False), start=1)
    ]
    for place, was, found in parts:
        for key, value in was.items():
            again = found.get(key)
            if _holds(value, again) or (sizes and key == "governing"):
                continue
            with contextlib.suppress(TypeError, ValueError):
                slack = (
                    powers if key.startswith("power") else sizes * value * (was is then["trial"])
                )
                if np.max(np.abs(np.subtract(value, again))) <= slack:
                    continue
            yield _differs(place, key, value, again)


def _size_error(row: Row) -> float:
    """The share by which a simulated search for a size may move; a cluster more in each arm too."""
    target = min(max(row["power"], 0.5), 0.99)
    deviate, z = ndtri(target), -ndtri(row["alpha"] / row["sides"])
    slope = math.exp(-(deviate**2) / 2) / math.sqrt(2 * math.pi) * (deviate + z) / 2
    return _STANDARD_ERRORS * _error(target, row) / slope + 2 / row.get(
        "clusters_total", row["n_total"]
    )


def _differs(place: str, key: str, was: Any, now: Any) -> str:
    return f"{place}: {key} is stored as {json.dumps(was)} and recomputes as {json.dumps(now)}."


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
    found = stored.alone(again)
    kept = {name: row[name] for name in ("solve_for", "target_power", "allocation_ratio")}
    return {**row, **found["rows"][0], **kept}, [warning["code"] for warning in found["warnings"]]


def _error(rate: float, row: Row) -> float:
    """The standard error of the difference between two simulations of a rate."""
    return math.sqrt(2 * max(rate * (1 - rate), 1 / row["simulations"]) / row["simulations"])


def _reaches_target(row: Row) -> bool:
    return row["power"] >= row["target_power"] - _STANDARD_ERRORS * _error(row["target_power"], row)


def _by_chance(key: str, was: Row, row: Row) -> bool:
    """NumPy may change its random streams between versions, which moves a simulated rate."""
    if key in _SEARCHED:  # a search on other numbers ends elsewhere, or is not called for
        return row.get(key) is None or abs(was[key] - row[key]) <= _size_error(row) * was[key]
    if key in _BY_LOOK and isinstance(was[key], list) and len(was[key]) == len(row.get(key) or ()):
        pairs = zip(was[key], row[key], strict=True)
        return all(
            _by_chance("check_power", {"check_power": a}, {**row, "check_power": b})
            for a, b in pairs
        )
    if key not in _SIMULATED + ("power", "actual_alpha") * (row["method"] == "simulation"):
        return False
    if row.get(key) is None:
        return False
    error = _error(row["check_power" if key == "check_se" else key], row)
    return (
        isinstance(was[key], int | float) and abs(was[key] - row[key]) <= _STANDARD_ERRORS * error
    )
