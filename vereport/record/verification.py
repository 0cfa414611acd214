"""``vereport verify``: whether a report is as it was rendered, still right, and up to date."""

from pathlib import Path

from ..errors import StudyError
from ..present import matter
from ..text import numbers
from . import corrections, recomputing, stored
from .manifest import RESULTS, STUDY, Manifest, NoManifest
from .verdict import Verdict

_MOST_LISTED = 20


def verify(folder: Path, study: Path | None) -> Verdict:
    """Check a report folder's files and results, and that it is up to date with ``study``.

    Each line of the verdict starts with the kind of finding. Other versions of the packages are
    noted, and are no failure.
    """
    if not folder.is_dir():
        raise StudyError(f"{folder} is not a folder. Name a report folder, such as reports/study.")
    current, notes = stored.read_study(study) if study else (None, [])
    try:
        manifest = Manifest.read(folder)
    except NoManifest as reason:
        return Verdict(False, [f"FAILED: {folder} cannot be verified, because {reason}."])

    failures = _file_failures(folder, manifest)
    installed = matter.versions()
    other_versions = {
        package: version
        for package, version in manifest.versions.items()
        if package in installed and installed[package] != version
    }
    notes += [
        f"Other version: {package} was {version} and is {installed[package]}."
        for package, version in other_versions.items()
    ]

    try:
        rendered, reading_notes = stored.read_study(folder)
        notes += reading_notes
        results = stored.read_results(folder)
        resampled = "numpy" in other_versions or "vereport" in other_versions
        solved = rendered.solve()
        changes = list(recomputing.changes(results, solved, other_generator=resampled))
    except StudyError as error:
        failures.append(f"Not recomputed: {error.problems[0]}")
    else:
        failures += [f"Changed result: {change.sentence}" for change in changes[:_MOST_LISTED]]
        if len(changes) > _MOST_LISTED:
            failures.append(f"Changed result: and {len(changes) - _MOST_LISTED:,} more.")
        version = manifest.versions.get("vereport")
        notes[:0] = [
            f"Corrected since version {version}: {reason} Render the report again."
            for reason in corrections.reasons(changes, solved.solutions, version)
        ]
        if current and current.meaning != rendered.meaning:
            same_bytes = current.source == rendered.source
            how = "is not read as when" if same_bytes else "has changed since"
            failures.append(
                f"Stale: {study} {how} the report was rendered. "
                f"See how with: vereport diff {folder} {study}"
            )
        elif current and current.source != rendered.source:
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


def _file_failures(folder: Path, manifest: Manifest) -> list[str]:
    """A line for each file that is edited or missing, or is needed and not in the manifest."""
    edited = manifest.edited(folder)
    unlisted = [name for name in (STUDY, RESULTS) if name not in manifest.files]
    missing = [name for name in (*manifest.files, *unlisted) if not (folder / name).exists()]
    return [
        *(f"Edited file: {name} is not as it was rendered." for name in edited),
        *(f"Missing file: {name} is not in the folder." for name in missing),
        *(f"Edited file: the manifest no longer lists {name}." for name in unlisted),
    ]
