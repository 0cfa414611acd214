"""``vereport diff``: what changed between two versions of a study, in words for an amendment."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...errors import StudyError
from ...present import matter, wording
from ...study import load
from ...text import numbers
from .. import stored
from .of_analyses import AnalysisVersion, analyses_by_change, changes_by_analysis, earlier_versions
from .of_trial import (
    declaration_changes,
    detail_changes,
    rule_changes,
    rule_in_words,
    trial_size_changes,
)
from .sentences import InputChange, changed

_MOST_CAUSES = 3


def differences(old: Path, new: Path) -> list[str]:
    """The lines that describe the changes from one study file or report folder to another.

    A folder gives the results that it was signed with, and a file those that it gives now.
    """
    old_study, old_notes = stored.read_study(old)
    new_study, new_notes = stored.read_study(new)
    old_results, new_results = _results_of(old, old_study), _results_of(new, new_study)
    # A report of the first two releases has no ``in_trial``, so the scenarios are then compared.
    in_trial = all(
        each["in_trial"] for each in (*old_results["analyses"], *new_results["analyses"])
    )
    was = _analyses(old_study, old_results, in_trial=in_trial)
    now = _analyses(new_study, new_results, in_trial=in_trial)

    details = list(detail_changes(old_study, new_study))
    if [name for name in was if name in now] != [name for name in now if name in was]:
        details.append("The order of the analyses changed.")
    declared = list(declaration_changes(old_study, new_study))
    trial = [
        sentence for each in declared for sentence in changed(each.subject, each.was, each.now)
    ]
    if len(was) > 1 or len(now) > 1 or new_study.section.trial:
        trial += trial_size_changes(old_results["trial"], new_results["trial"])
    rules = list(rule_changes(old_results["testing"], new_results["testing"]))

    by_input = analyses_by_change(was, now)
    shared = {change: names for change, names in by_input.items() if len(names) > 1}
    sections = {"Study details": details, "The trial": trial + rules}
    sections["Several analyses"] = [
        f"{wording.capitalised(change.clause)} in {numbers.listing(map(numbers.quoted, names))}."
        for change, names in shared.items()
    ]
    for name, sentences in changes_by_analysis(was, now, shared).items():
        sections[f"Analysis “{name}”"] = sentences

    lines: list[str] = []
    for title, sentences in sections.items():
        if not sentences:
            continue
        if lines:
            lines.append("")
        lines += [title, *(f"  - {sentence}" for sentence in sentences)]
    if lines:
        causes = [each.clause for each in declared] + _causes(by_input, was, now)
        if _rules(old_results) != _rules(new_results):
            causes.append("the testing rules changed")
        lines = [_opening(causes, _size(old_results, was), _size(new_results, now)), "", *lines]

    notes = old_notes + new_notes
    if not lines:
        lines = ["No assumption has changed and no result has moved."]
    elif _numpy_version(old) != _numpy_version(new):
        notes.append(
            f"Other version: NumPy was {_numpy_version(old)} and is {_numpy_version(new)}. "
            "A simulated figure may have moved for that reason alone."
        )
    if notes:
        lines += ["", *dict.fromkeys(notes)]
    return lines


def _numpy_version(path: Path) -> str:
    """The version of NumPy that gave a folder's results, or that gives a file's."""
    return stored.package_version(path, "numpy") or matter.versions()["numpy"]


def _results_of(path: Path, study: load.LoadedStudy) -> Mapping[str, Any]:
    """A folder's stored results, or a file's computed ones."""
    results = stored.read_results(path) if path.is_dir() else stored.trial_results(study.solve())
    row_counts = [len(analysis["rows"]) for analysis in results["analyses"]]
    if row_counts != [analysis.inputs.count for analysis in study.analyses]:
        raise StudyError(f"{path}: the results are not those of the study. Run vereport verify.")
    return results


def _analyses(
    study: load.LoadedStudy, results: Mapping[str, Any], *, in_trial: bool
) -> dict[str, AnalysisVersion]:
    """Each analysis with its results, by its name."""
    pairs = zip(study.analyses, results["analyses"], strict=True)
    return {
        analysis.name: AnalysisVersion(analysis, found if in_trial else {**found, "in_trial": {}})
        for analysis, found in pairs
    }


def _opening(
    causes: list[str], was: tuple[float, str] | None, now: tuple[float, str] | None
) -> str:
    """One sentence for an amendment: what changed, and the size before and after."""
    if len(causes) > _MOST_CAUSES:
        more = numbers.counted(len(causes) - _MOST_CAUSES + 1, "further change")
        causes = [*causes[: _MOST_CAUSES - 1], f"there are {more}, listed below"]
    opening = wording.capitalised(numbers.listing(causes)) if causes else "No assumption changed"
    if was is None or now is None or was[1] != now[1]:
        return f"{opening}; the {now[1]} is now {numbers.number(now[0])}." if now else f"{opening}."
    before, after = numbers.number(was[0]), numbers.number(now[0])
    if before == after:
        return f"{opening}; the {now[1]} stays at {after}."
    return (
        f"{opening}; the {now[1]} {'rose' if now[0] > was[0] else 'fell'} from {before} to {after}."
    )


def _size(
    results: Mapping[str, Any], analyses: Mapping[str, AnalysisVersion]
) -> tuple[float, str] | None:
    """A study's enrolment, or else its one analysis's size, with its noun; None if it has none."""
    if enrolment := results["trial"].get("enrol_total"):
        return enrolment, "enrolment"
    rows = [each.adopted for each in analyses.values() if each.analysis.design.total]
    if len(rows) != 1 and len(analyses) != 1:
        return None
    (row,) = (
        rows or [each.adopted for each in analyses.values() if "solve_for" in each.base] or [{}]
    )
    if enrolment := row.get("enrol_total") or row.get("n_total"):
        return enrolment, "enrolment"
    return (row["cases_total"], "number of cases") if row.get("cases_total") else None


def _causes(
    by_input: Mapping[InputChange, list[str]],
    was: Mapping[str, AnalysisVersion],
    now: Mapping[str, AnalysisVersion],
) -> list[str]:
    """What changed in the analyses, as clauses."""
    causes = []
    for change, names in by_input.items():
        where = f" in {len(names)} analyses" if len(names) > 1 else f" in “{names[0]}”"
        causes.append(change.clause + (where if len(now) > 1 else ""))
    pairs = earlier_versions(was, now)
    causes += [
        f"the design of “{name}” changed"
        for name, old in pairs.items()
        if old.analysis.design.name != now[name].analysis.design.name
    ]
    causes += [f"“{name}” was added" for name in now if name not in pairs]
    kept = {old.analysis.name for old in pairs.values()}
    return causes + [f"“{name}” was removed" for name in was if name not in kept]


def _rules(results: Mapping[str, Any]) -> list[str]:
    return list(map(rule_in_words, results["testing"]))
