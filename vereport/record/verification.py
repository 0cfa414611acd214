"""Is a report as it was rendered, is it still right, and is it up to date?"""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .. import numbers
from ..errors import StudyError
from ..present import matter
from ..publish.manifest import Manifest, NoManifest
from ..publish.render import RESULTS, STUDY
from ..study import load
from . import stored
from .stored import Verdict

_MOST_LISTED = 20
_STANDARD_ERRORS = 5


def verify(folder: Path, study: Path | None) -> Verdict:
    """Each line starts with the kind of finding. A difference of versions alone passes."""
    if not folder.is_dir():
        raise StudyError(f"{folder} is not a folder. Name a report folder, such as reports/study.")
    current = load.read_file(study) if study else None
    try:
        manifest = Manifest.read(folder)
    except NoManifest as reason:
        return Verdict(False, [f"FAILED: {folder} cannot be verified, because {reason}."])

    edited = manifest.edited(folder)
    absent = [
        name for name in {**manifest.files, STUDY: "", RESULTS: ""} if not (folder / name).exists()
    ]
    failures = [f"Edited file: {name} is not as it was rendered." for name in edited]
    failures += [f"Missing file: {name} is not in the folder." for name in absent]
    failures += [
        f"Edited file: the manifest no longer lists {name}."
        for name in (STUDY, RESULTS)
        if name not in manifest.files
    ]
    now = matter.versions()
    moved = {name: then for name, then in manifest.versions.items() if now.get(name, then) != then}
    notes = [
        f"Other version: {name} was {then} and is {now[name]}." for name, then in moved.items()
    ]

    try:
        kept = load.read_file(folder / STUDY)
        changes = list(
            _changes(stored.read(folder), stored.computed(kept.solve()), "numpy" in moved)
        )
    except StudyError as error:
        failures.append(f"Not recomputed: {error.problems[0]}")
    else:
        failures += [f"Changed result: {change}" for change in changes[:_MOST_LISTED]]
        if changes[_MOST_LISTED:]:
            failures.append(f"Changed result: and {len(changes) - _MOST_LISTED:,} more.")
        if current and json.dumps(current.written) != json.dumps(kept.written):
            failures.append(
                f"Stale: {study} has changed since the report was rendered. "
                f"See how with: vereport diff {folder} {study}"
            )
        elif current and current.source != kept.source:
            notes.append(f"Same study: {study} differs only in comments, spelling or layout.")

    if failures:
        found = numbers.counted(len(failures), "discrepancy", "discrepancies")
        closing = f"FAILED: {folder} has {found}."
    else:
        up_to_date = f", and it is up to date with {study}" if study else ""
        closing = (
            f"OK: the {len(manifest.files)} files of {folder} are intact, recomputing gives the "
            f"same results{up_to_date}."
        )
    return Verdict(not failures, [*failures, *notes, closing])


def _changes(
    then: list[dict[str, Any]], now: list[dict[str, Any]], other_generator: bool
) -> Iterator[str]:
    """Each stored value that recomputing does not give. Keys added since are no change."""

    def outline(analyses: list[dict[str, Any]]) -> list[tuple[Any, ...]]:
        return [(a["name"], a["design"], a["base"], len(a["rows"])) for a in analyses]

    if outline(then) != outline(now):
        yield "the stored analyses or scenarios are not those of the stored study."
        return
    for old, new in zip(then, now, strict=True):
        for index, (was, row) in enumerate(zip(old["rows"], new["rows"], strict=True), start=1):
            for key, value in was.items():
                resampled = other_generator and _within_simulation_error(key, was, row)
                if not (stored.same(value, row.get(key)) or resampled):
                    yield (
                        f"{old['name']}, scenario {index}: {key} is stored as {json.dumps(value)} "
                        f"and recomputes as {json.dumps(row.get(key))}."
                    )
        before, after = ([(w["code"], w["rows"]) for w in a["warnings"]] for a in (old, new))
        for code, rows in before:
            if (code, rows) not in after:
                yield f"{old['name']}: the stored warning {code} is not given on recomputing."


def _within_simulation_error(key: str, was: dict[str, Any], row: dict[str, Any]) -> bool:
    """NumPy may change its random streams between versions, which moves a simulated rate."""
    simulated = ["check_power", "check_alpha", "check_se"]
    simulated += ["power", "actual_alpha"] * (row.get("method") == "simulation")
    if row.get("check_method") != "simulation" or key not in simulated:
        return False
    rate = row["check_power" if key == "check_se" else key]
    error = math.sqrt(2 * max(rate * (1 - rate), 1 / row["simulations"]) / row["simulations"])
    return (
        isinstance(was[key], int | float) and abs(was[key] - row[key]) <= _STANDARD_ERRORS * error
    )
