"""``vereport diff``: what changed between two versions of a study, in words for an amendment."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import StudyError
from ..model.design import Analysis
from ..model.key import OPTIMAL, Key, in_sentence
from ..model.rows import Rows
from ..present import assumptions, matter
from ..study import load
from ..study.keys import DESCRIPTIONS, REPORT, STUDY
from ..text import numbers
from . import stored

_MOST_LISTED = 10
# The keys whose own phrase would not read well as the subject of a sentence.
_SUBJECTS = {
    "solve_for": "quantity solved for",
    "sides": "number of sides",
    "size_from": "source of the size",
}


@dataclass(frozen=True)
class _AnalysisVersion:
    """One version of an analysis: its inputs, and its results as stored or as computed now."""

    analysis: Analysis
    results: Mapping[str, Any]

    @property
    def base(self) -> Mapping[str, Any]:
        """The results of the base scenario."""
        return self.results["rows"][self.results["base"]]

    @property
    def warnings(self) -> dict[str, str]:
        """The warnings' messages, by their codes."""
        return {warning["code"]: warning["message"] for warning in self.results["warnings"]}


@dataclass(frozen=True)
class _InputInWords:
    """An input's value in the base scenario, and its distinct values in all the scenarios."""

    base: str | None
    values: list[str]


_NOT_GIVEN = _InputInWords(None, [])


def differences(old: Path, new: Path) -> list[str]:
    """The lines that describe the changes from one study file or report folder to another.

    A folder gives the results that it was signed with, and a file those that it gives now.
    """
    old_study, old_notes = stored.read_study(old)
    new_study, new_notes = stored.read_study(new)
    old_results, new_results = _results_of(old, old_study), _results_of(new, new_study)
    was, now = _analyses(old_study, old_results), _analyses(new_study, new_results)

    details = list(_detail_changes(old_study, new_study))
    if [name for name in was if name in now] != [name for name in now if name in was]:
        details.append("The order of the analyses changed.")
    trial: list[str] = []
    if len(was) > 1 or len(now) > 1:
        trial += _trial_size_changes(old_results["trial"], new_results["trial"])
    trial += _rule_changes(old_results["testing"], new_results["testing"])
    sections = {"Study details": details, "The trial": trial}
    for name, sentences in _changes_by_analysis(was, now).items():
        sections[f"Analysis “{name}”"] = sentences

    lines: list[str] = []
    for title, sentences in sections.items():
        if not sentences:
            continue
        if lines:
            lines.append("")
        lines += [title, *(f"  - {sentence}" for sentence in sentences)]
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


def _analyses(study: load.LoadedStudy, results: Mapping[str, Any]) -> dict[str, _AnalysisVersion]:
    """Each analysis with its results, by its name."""
    pairs = zip(study.analyses, results["analyses"], strict=True)
    return {analysis.name: _AnalysisVersion(analysis, found) for analysis, found in pairs}


def _detail_changes(old: load.LoadedStudy, new: load.LoadedStudy) -> Iterator[str]:
    """The changes in the ``study`` and ``report`` sections."""
    old_values, new_values = {**old.front, **old.report}, {**new.front, **new.report}
    for key in (*STUDY, *REPORT):
        was, now = old_values.get(key.name, key.default), new_values.get(key.name, key.default)
        if key.notation == "date":
            yield from _changed("date", _date(was), _date(now))
        elif key.many and was and now and len(now) > len(was) and now[: len(was)] == was:
            yield f"Added to the {key.phrase}: {_quoted(now[len(was) :])}."
        else:
            yield from _changed(key.phrase, _quoted(was), _quoted(now))


def _trial_size_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    """The changes in the whole trial's size, if both versions have one."""
    if not (old and new):
        return
    yield from _moved("The", Key("enrol_total", "count", "number to enrol", ""), old, new)
    yield from _moved("The", Key("clusters_total", "count", "number of clusters", ""), old, new)
    yield from _changed(
        "analysis that governs", _quoted(old["governing"]), _quoted(new["governing"])
    )


def _rule_changes(old: list[Mapping[str, Any]], new: list[Mapping[str, Any]]) -> Iterator[str]:
    """The testing rules that were removed or added, and the powers that moved in the others."""
    was = {_rule_in_words(rule): rule for rule in old}
    now = {_rule_in_words(rule): rule for rule in new}
    for text in was:
        if text not in now:
            yield f"A testing rule was removed: {text}."
    for text, rule in now.items():
        if text not in was:
            yield f"A testing rule was added: {text}."
            continue
        for name, label in (("power", "power"), ("power_least", "least power")):
            key = Key(name, "probability", label, "")
            yield from _moved(f"For the rule {text}, the", key, was[text], rule)


def _rule_in_words(rule: Mapping[str, Any]) -> str:
    names = numbers.listing(map(numbers.quoted, rule["analyses"]))
    if rule["rule"] in ("all", "any"):
        text = f"{rule['rule']} of {names}"
    else:
        text = f"{names} in sequence"
    if "alpha" in rule:
        text += f" at {numbers.number(rule['alpha'])}"
    if "target_power" in rule:
        text += f" with {numbers.percent(rule['target_power'])} power"
    return text


def _changes_by_analysis(
    was: Mapping[str, _AnalysisVersion], now: Mapping[str, _AnalysisVersion]
) -> dict[str, list[str]]:
    """The changes in each analysis, by its name.

    If just one name has gone and just one is new, that analysis is taken to be renamed.
    """
    removed = [name for name in was if name not in now]
    added = [name for name in now if name not in was]
    is_renaming = len(removed) == len(added) == 1
    changes = {}
    for name, version in now.items():
        if name in was:
            changes[name] = list(_analysis_changes(was[name], version))
        elif is_renaming:
            (old_name,) = removed
            changes[name] = [
                f"The analysis was renamed from “{old_name}”.",
                *_analysis_changes(was[old_name], version),
            ]
        else:
            changes[name] = [f"The analysis was added, with {_headline(version)}."]
    if not is_renaming:
        changes |= {name: ["The analysis was removed."] for name in removed}
    return changes


def _analysis_changes(old: _AnalysisVersion, new: _AnalysisVersion) -> Iterator[str]:
    """The changes in one analysis: its description, inputs, rationale, results and warnings."""
    before, after = old.analysis, new.analysis
    yield from _changed("design", in_sentence(before.design.title), in_sentence(after.design.title))
    for key in DESCRIPTIONS:
        old_text, new_text = before.written.get(key.name), after.written.get(key.name)
        yield from _changed(key.phrase, _quoted(old_text), _quoted(new_text))

    keys = {key.name: key for key, _ in (*_inputs(before), *_inputs(after))}
    old_inputs, new_inputs = _inputs_in_words(before), _inputs_in_words(after)
    for name, key in keys.items():
        was, now = old_inputs.get(name, _NOT_GIVEN), new_inputs.get(name, _NOT_GIVEN)
        yield from _changed(_SUBJECTS.get(name, key.phrase), was.base, now.base)
        if was.values != now.values and max(len(was.values), len(now.values)) > 1:
            yield (
                f"The scenarios now take the {key.phrase} as {_several(now.values)} "
                f"(formerly {_several(was.values)})."
            )
    for name in {**before.rationale, **after.rationale}:
        subject = keys[name].phrase if name in keys else name
        old_text, new_text = before.rationale.get(name), after.rationale.get(name)
        yield from _changed(f"rationale for the {subject}", _quoted(old_text), _quoted(new_text))

    if after.design.name != before.design.name:
        yield f"It now has {_headline(new)}; formerly it had {_headline(old)}."
    else:
        # An optimal allocation is a result. So is a row's power, though the input is a target.
        assumed = {
            name
            for name in old_inputs.keys() & new_inputs.keys()
            if new_inputs[name].base != OPTIMAL and name != "power"
        }
        yield from _base_result_changes(old, new, assumed)
        yield from _other_scenario_changes(old, new)

    old_warnings, new_warnings = old.warnings, new.warnings
    for code, message in new_warnings.items():
        if code not in old_warnings:
            yield f"A new warning applies. {message}"
    for code, message in old_warnings.items():
        if code not in new_warnings:
            yield f"This warning no longer applies: “{message}”"


def _inputs(analysis: Analysis) -> list[tuple[Key, Any]]:
    """Each input's key and base value, including those of a list's entries, such as antigens."""
    stated = assumptions.stated(analysis) + assumptions.of_entries(analysis)
    return [(key, value) for key, value, _ in stated]


def _inputs_in_words(analysis: Analysis) -> dict[str, _InputInWords]:
    unit = analysis.inputs.get("time_unit")
    found = {}
    for key, base_value in _inputs(analysis):
        values = [base_value]
        if key.name in analysis.varying:
            values = analysis.inputs.column(key.name).tolist()
        distinct = dict.fromkeys(map(_hashable, values))
        words = [assumptions.with_unit(key, value, unit, exact=True) for value in distinct]
        base = assumptions.with_unit(key, base_value, unit, exact=True)
        found[key.name] = _InputInWords(base, list(dict.fromkeys(words)))
    return found


def _base_result_changes(
    old: _AnalysisVersion, new: _AnalysisVersion, assumed: set[str]
) -> Iterator[str]:
    """Every result that moved in the base scenario, and any input that is solved for.

    The ``assumed`` inputs are left out, since a row only restates them.
    """
    design = new.analysis.design
    shown = design.shown(replace(new.analysis.inputs, optimal=True))
    same_inputs = old.analysis.written == new.analysis.written
    for name in dict.fromkeys([*shown, *(key.name for key in design.outputs)]):
        if name in assumed or name in ("target_power", "antigen_names") or name not in old.base:
            continue
        if old.base[name] is None and same_inputs:
            continue  # a later release may fill in a null, and that is no amendment
        key = design.keys[stored.result_name(design.keys[name])]
        yield from _moved("The", key, old.base, new.base)


def _other_scenario_changes(old: _AnalysisVersion, new: _AnalysisVersion) -> Iterator[str]:
    """How the answer moved in each other scenario that both versions have."""
    design = new.analysis.design
    declared = {key.name: key for key in design.inputs}
    varying = [declared[name] for name in new.analysis.varying if name in old.analysis.inputs]
    answer = design.keys[stored.result_name(design.answer(new.analysis.inputs))]
    old_rows = _rows_by_inputs(old, varying)
    sentences: list[str] = []
    for inputs, row in _rows_by_inputs(new, varying).items():
        if inputs not in old_rows or (row is new.base and old_rows[inputs] is old.base):
            continue
        sentences += _moved(f"With {numbers.listing(inputs)}, the", answer, old_rows[inputs], row)
    yield from sentences[:_MOST_LISTED]
    if len(sentences) > _MOST_LISTED:
        more = numbers.counted(len(sentences) - _MOST_LISTED, "further scenario")
        yield f"The result also moved in {more}."


def _rows_by_inputs(
    version: _AnalysisVersion, keys: list[Key]
) -> dict[tuple[str, ...], Mapping[str, Any]]:
    """Each scenario's results, by its values of these keys in words: "true efficacy 70%"."""
    inputs = version.analysis.inputs
    columns = [
        [f"{key.phrase} {key.brief(value)}" for value in inputs.column(key.name).tolist()]
        for key in keys
    ]
    return dict(zip(zip(*columns, strict=True), version.results["rows"], strict=False))


def _changed(subject: str, was: str | None, now: str | None) -> Iterator[str]:
    """The sentence for an input that was added, removed or changed; none if it is the same."""
    if was == now:
        return
    if was is None:
        yield f"The {subject} was added: {now}."
    elif now is None:
        yield f"The {subject} (formerly {was}) was removed."
    else:
        yield f"The {subject} changed from {was} to {now}."


def _moved(lead: str, key: Key, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    """The sentence, starting with ``lead``, for a result that moved by enough to show."""
    was, now = old.get(key.name), new.get(key.name)
    before, after = key.show(was, old.get("target_power")), key.show(now, new.get("target_power"))
    if stored.same(was, now) or before == after:
        return
    subject = f"{lead} {_result_phrase(key)}"
    if was is None:
        yield f"{subject} is {after}."
    elif now is None:
        yield f"{subject} is no longer given."
    elif isinstance(now, int | float) and isinstance(was, int | float):
        by = f" (by {numbers.number(abs(now - was))})" if key.notation == "count" else ""
        verb = "rose" if now > was else "fell"
        yield f"{subject} {verb} from {before} to {after}{by}."
    else:
        yield f"{subject} changed from {before} to {after}."


def _result_phrase(key: Key) -> str:
    """A result's label inside a sentence: "To enrol, both arms" as "number to enrol in all"."""
    quantity, _, arm = key.label.partition(", ")
    name = in_sentence(quantity)
    if not arm:
        return name
    if key.notation in ("count", "expected"):
        name = f"number {name}" if name.startswith("to ") else f"number of {name}"
    return f"{name} in all" if arm == "both arms" else f"{name} in the {arm}"


def _headline(version: _AnalysisVersion) -> str:
    """The base scenario's answer in a few words, such as "160 cases"."""
    row = {name: math.nan if value is None else value for name, value in version.base.items()}
    return version.analysis.design.headline(Rows(row))


def _quoted(value: Any) -> str | None:
    """A text in quotes, or each item of a list such as the authors; None for no value."""
    if isinstance(value, list):
        return numbers.listing(_quoted(", ".join(item.values())) for item in value)
    return None if value is None else f"“{value}”"


def _date(day: str | None) -> str | None:
    return matter.date_in_words(day) if day else None


def _several(values: list[str]) -> str:
    """An input's values in a sentence: all of them, or the ends of a long list."""
    if len(values) > _MOST_LISTED:
        return f"{len(values):,} values from {values[0]} to {values[-1]}"
    return numbers.listing(values) if values else "not given"


def _hashable(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
