"""Is a report as it was rendered, is it still right, and is it up to date?"""

from pathlib import Path

from ..errors import StudyError
from ..present import matter
from ..text import numbers
from . import recomputing, stored
from .manifest import RESULTS, STUDY, Manifest, NoManifest
from .stored import Verdict

_MOST_LISTED = 20


def verify(folder: Path, study: Path | None) -> Verdict:
    """Each line starts with the kind of finding. A difference of versions alone passes."""
    if not folder.is_dir():
        raise StudyError(f"{folder} is not a folder. Name a report folder, such as reports/study.")
    current, notes = stored.study(study) if study else (None, [])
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
    notes += [
        f"Other version: {name} was {then} and is {now[name]}." for name, then in moved.items()
    ]

    try:
        kept, remarks = stored.study(folder)
        notes += remarks
        changes = list(
            recomputing.changes(stored.read(folder), kept.solve(), other_generator="numpy" in moved)
        )
    except StudyError as error:
        failures.append(f"Not recomputed: {error.problems[0]}")
    else:
        failures += [f"Changed result: {change}" for change in changes[:_MOST_LISTED]]
        if changes[_MOST_LISTED:]:
            failures.append(f"Changed result: and {len(changes) - _MOST_LISTED:,} more.")
        if current and current.meaning != kept.meaning:
            how = "is not read as when" if current.source == kept.source else "has changed since"
            failures.append(
                f"Stale: {study} {how} the report was rendered. "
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
