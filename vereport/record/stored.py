"""Reading a report folder's study and results, and comparing stored results with new ones."""

import contextlib
import json
import math
from pathlib import Path
from typing import Any

from ..errors import StudyError
from ..model.design import Solution
from ..model.key import Key
from ..present import results
from ..study import load, readings
from ..trial.whole import SolvedStudy
from .manifest import RESULTS, STUDY, Manifest, NoManifest

# Results carry twelve digits; machines and library versions may differ in the last few.
_RELATIVE_TOLERANCE = 1e-9
_ABSOLUTE_TOLERANCE = 1e-11


def trial_results(trial: SolvedStudy) -> dict[str, Any]:
    """A solved trial's results, as ``results.json`` would hold them."""
    return json.loads("".join(results.json_text(trial)))


def analysis_results(solution: Solution) -> dict[str, Any]:
    """One analysis's results, as ``results.json`` would hold them."""
    return trial_results(SolvedStudy(solutions=[solution]))["analyses"][0]


def result_name(key: Key) -> str:
    """The name under which a row holds a key's value: the control arm's, if it sets both arms."""
    if not key.sets:
        return key.name
    _vaccine, control = key.sets
    return control


def package_version(path: Path, package: str) -> str | None:
    """The version of a package that made a report; None unless the path is a folder that says."""
    with contextlib.suppress(NoManifest):
        if path.is_dir():
            return Manifest.read(path).versions.get(package)
    return None


def read_study(path: Path) -> tuple[load.LoadedStudy, list[str]]:
    """The study of a report folder or a file, read as when stored; and a note if that differs.

    A file records no version, so it gets an earlier reading only if it is now refused.
    """
    file = path / STUDY if path.is_dir() else path
    version = package_version(path, "vereport")
    try:
        current = load.read_file(file)
    except StudyError as refusal:
        note = f"Read as stored: {file} would now be refused. {refusal.problems[0]}"
        for reading in readings.fallbacks(version):
            with contextlib.suppress(StudyError):
                return load.read_file(file, reading=reading), [note]
        raise
    reading = readings.of_version(version)
    if reading != readings.CURRENT:
        with contextlib.suppress(StudyError):
            as_stored = load.read_file(file, reading=reading)
            if as_stored.meaning != current.meaning:
                note = (
                    f"Read as stored: {file} would now mean something else. "
                    f"See what with: vereport diff {path} {file}"
                )
                return as_stored, [note]
            return as_stored, []
    return current, []


def read_results(folder: Path) -> dict[str, Any]:
    """A folder's ``results.json``. Raises ``StudyError`` if it is missing, damaged or too new."""
    path = folder / RESULTS
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] > results.FORMAT:
            raise StudyError(f"{path} has format {stored['format']}. Upgrade vereport to read it.")
        return {
            "analyses": [_checked_analysis(analysis) for analysis in stored["analyses"]],
            # The first release stored neither of these.
            "trial": {**stored.get("trial", {})},
            "testing": [{**rule} for rule in stored.get("testing", [])],
        }
    except StudyError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise StudyError(f"{path} is missing or damaged. Render the report again.") from None


def _checked_analysis(analysis: Any) -> dict[str, Any]:
    """A copy of one stored analysis. Making it raises an error if any part has the wrong shape."""
    positions = range(len(analysis["rows"]))
    return {
        "name": str(analysis["name"]),
        "design": str(analysis["design"]),
        "base": positions.index(analysis["base"]),  # a ValueError unless it is a row's position
        "rows": [dict(row.items()) for row in analysis["rows"]],
        # The first two releases did not store this.
        "in_trial": dict(analysis.get("in_trial", {}).items()),
        "warnings": [
            {part: warning[part] for part in ("code", "rows", "message")}
            for warning in analysis["warnings"]
        ],
    }


def same(one: Any, other: Any) -> bool:
    """Whether two values are equal but for floating-point noise. Whole numbers must be equal."""
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(same, one, other))
    if {type(one), type(other)} in ({float}, {float, int}):
        return math.isclose(one, other, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE)
    return one == other
