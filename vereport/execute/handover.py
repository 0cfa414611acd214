"""Hands what a render has already solved to its kernel, so that no search runs twice.

The file lives in the render's own temporary folder and is looked up by the analysis's exact keys.
A notebook that runs on its own, or that changes a key, solves afresh.
"""

import json
import os
import pickle
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias

from ..model.design import Solution
from ..present.house_style import HouseStyle
from ..study import load
from ..trial.whole import SolvedStudy
from .kernel import HANDOVER

Solved: TypeAlias = tuple[Mapping[str, Any], Mapping[str, Any], SolvedStudy]


@dataclass(frozen=True)
class _Handed:
    """What the file holds. Studies and solutions are found by ``_key``."""

    templates: Path | None = None
    studies: dict[str, Solved] = field(default_factory=dict)
    solutions: dict[str, Solution] = field(default_factory=dict)
    style: HouseStyle | None = None


# Outside a render, a section belongs to the study whose front matter came before it.
_last_study = [_Handed()]


def write(
    paths: list[Path], study: load.LoadedStudy, trial: SolvedStudy, templates: Path | None
) -> None:
    """Leave a study's solutions where each kernel will look."""
    data = pickle.dumps(_handed(study, trial, templates))
    for path in paths:
        path.write_bytes(data)


def _handed(study: load.LoadedStudy, trial: SolvedStudy, templates: Path | None) -> _Handed:
    by_keys = {
        _key(solution.analysis.standalone, position): solution
        for position, solution in enumerate(trial.solutions, start=1)
    }
    whole: dict[str, Solved] = {_key(study.written): (study.front, study.report, trial)}
    return _Handed(templates, whole, by_keys, HouseStyle.of(study.report))


def solution(analysis: Mapping[str, Any], position: int) -> Solution:
    """An analysis, solved."""
    key = _key(analysis, position)
    handed = _read().solutions.get(key) or _last_study[0].solutions.get(key)
    return handed or load.solve_analysis(analysis, position)


def study(values: Mapping[str, Any]) -> Solved:
    """A study's front matter, its report settings and its solutions."""
    if handed := _read().studies.get(_key(values)) or _last_study[0].studies.get(_key(values)):
        return handed
    read = load.read_values(values)
    read.require_title()
    solved = read.solve()
    _last_study[0] = _handed(read, solved, None)
    return read.front, read.report, solved


def templates() -> Path | None:
    """The sponsor's templates, if this is a render that has any."""
    return _read().templates


def style() -> HouseStyle:
    """The spelling and the noun of the study in hand."""
    handed = _read().style
    return (_last_study[0].style or HouseStyle()) if handed is None else handed


def _key(*values: Any) -> str:
    return json.dumps(values, default=repr)


def _read() -> _Handed:
    path = os.environ.get(HANDOVER)
    return _unpickled(Path(path).read_bytes()) if path else _Handed()


@lru_cache(maxsize=1)
def _unpickled(data: bytes) -> _Handed:
    return pickle.loads(data)
