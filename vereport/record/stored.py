"""Results as they are stored, and the test of whether two of them differ."""

import contextlib
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import StudyError
from ..model.design import Solution
from ..present import results
from ..study import load
from ..trial.whole import Trial
from .manifest import RESULTS, STUDY, Manifest, NoManifest

# Results carry twelve digits; machines and library versions may differ in the last few.
_RELATIVE, _ABSOLUTE = 1e-9, 1e-11
_FIRST_RELEASE = "0.1.0"


@dataclass(frozen=True)
class Verdict:
    """Whether a check passed, and what to tell the user."""

    passed: bool
    lines: Sequence[str]


def computed(trial: Trial) -> dict[str, Any]:
    """The results as ``results.json`` would hold them."""
    return json.loads("".join(results.json_text(trial)))


def alone(solution: Solution) -> dict[str, Any]:
    """One analysis as ``results.json`` would hold it."""
    return computed(Trial(solutions=[solution]))["analyses"][0]


def version(path: Path, package: str) -> str | None:
    """A package's version, if this is a report folder that records it."""
    with contextlib.suppress(NoManifest):
        if path.is_dir():
            return Manifest.read(path).versions.get(package)
    return None


def study(path: Path) -> tuple[load.Study, list[str]]:
    """The study of a report folder or a file, read as when stored; and a note if that differs.

    A file records no version, so it gets the earlier reading only if it is now refused.
    """
    file = path / STUDY if path.is_dir() else path
    try:
        today = load.read_file(file)
    except StudyError as refusal:
        with contextlib.suppress(StudyError):
            note = f"Read as stored: {file} would now be refused. {refusal.problems[0]}"
            return load.read_file(file, as_first_release=True), [note]
        raise
    if version(path, "vereport") == _FIRST_RELEASE:
        with contextlib.suppress(StudyError):
            if (then := load.read_file(file, as_first_release=True)).meaning != today.meaning:
                note = f"Read as stored: {file} would now mean something else. See what with: "
                return then, [f"{note}vereport diff {path} {file}"]
    return today, []


def read(folder: Path) -> dict[str, Any]:
    """A folder's ``results.json``. Version 0.1 stored no ``trial`` or ``testing``."""
    path = folder / RESULTS
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] > results.FORMAT:
            raise StudyError(f"{path} has format {stored['format']}. Upgrade vereport to read it.")
        analyses = [
            {
                "name": str(analysis["name"]),
                "design": str(analysis["design"]),
                "base": range(len(analysis["rows"])).index(analysis["base"]),
                "rows": [dict(row.items()) for row in analysis["rows"]],
                "warnings": [
                    {k: w[k] for k in ("code", "rows", "message")} for w in analysis["warnings"]
                ],
            }
            for analysis in stored["analyses"]
        ]
        size, rules = stored.get("trial", {}), stored.get("testing", [])
        return {"analyses": analyses, "trial": {**size}, "testing": [{**rule} for rule in rules]}
    except StudyError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise StudyError(f"{path} is missing or damaged. Render the report again.") from None


def same(one: Any, other: Any) -> bool:
    """Equal, but for floating-point noise. Whole numbers must match exactly."""
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(same, one, other))
    if float in (type(one), type(other)) and {type(one), type(other)} <= {int, float}:
        return math.isclose(one, other, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    return one == other
