"""``vereport diff``: what changed between two versions of a study, in words for an amendment."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import StudyError
from ..model.design import Analysis
from ..model.key import OPTIMAL, Key, in_sentence
from ..model.rows import Rows
from ..present import assumptions, matter, wording
from ..study import load
from ..study.keys import DESCRIPTIONS, REPORT, STUDY
from ..text import numbers
from . import stored

_MOST_LISTED, _MOST_CAUSES = 10, 3
# The results that restate an input, or the one power that is stated.
_UNREPORTED = ("target_power", "antigen_names", "check_power", "check_se", "power_in_trial")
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
    def adopted(self) -> Mapping[str, Any]:
        """The adopted scenario, at its size in the trial if that is being compared."""
        return self.results["in_trial"] or self.base

    @property
    def warnings(self) -> dict[str, str]:
        """The warnings' messages, by their codes."""
        listed = (self.results["in_trial"] or self.results)["warnings"]
        return {warning["code"]: warning["message"] for warning in listed}


@dataclass(frozen=True)
class _InputChange:
    """An assumption that was added, removed or changed."""

    subject: str
    was: str | None
    now: str | None

    @property
    def clause(self) -> str:
        """The change, to stand inside a sentence."""
        if self.was is None:
            return f"the {self.subject} was added ({self.now})"
        if self.now is None:
            return f"the {self.subject} (formerly {self.was}) was removed"
        return f"the {self.subject} changed from {self.was} to {self.now}"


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
    # A report of the first two releases has no ``in_trial``, so the scenarios are then compared.
    in_trial = all(
        each["in_trial"] for each in (*old_results["analyses"], *new_results["analyses"])
    )
    was = _analyses(old_study, old_results, in_trial=in_trial)
    now = _analyses(new_study, new_results, in_trial=in_trial)

    details = list(_detail_changes(old_study, new_study))
    if [name for name in was if name in now] != [name for name in now if name in was]:
        details.append("The order of the analyses changed.")
    declared = list(_declaration_changes(old_study, new_study))
    trial = [
        sentence for each in declared for sentence in _changed(each.subject, each.was, each.now)
    ]
    if len(was) > 1 or len(now) > 1 or new_study.section.trial:
        trial += _trial_size_changes(old_results["trial"], new_results["trial"])
    rules = list(_rule_changes(old_results["testing"], new_results["testing"]))

    by_input = _analyses_by_change(was, now)
    shared = {change: names for change, names in by_input.items() if len(names) > 1}
    sections = {"Study details": details, "The trial": trial + rules}
    sections["Several analyses"] = [
        f"{wording.capitalised(change.clause)} in {numbers.listing(map(numbers.quoted, names))}."
        for change, names in shared.items()
    ]
    for name, sentences in _changes_by_analysis(was, now, shared).items():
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
) -> dict[str, _AnalysisVersion]:
    """Each analysis with its results, by its name."""
    pairs = zip(study.analyses, results["analyses"], strict=True)
    return {
        analysis.name: _AnalysisVersion(analysis, found if in_trial else {**found, "in_trial": {}})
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
    results: Mapping[str, Any], analyses: Mapping[str, _AnalysisVersion]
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
    by_input: Mapping[_InputChange, list[str]],
    was: Mapping[str, _AnalysisVersion],
    now: Mapping[str, _AnalysisVersion],
) -> list[str]:
    """What changed in the analyses, as clauses."""
    causes = []
    for change, names in by_input.items():
        where = f" in {len(names)} analyses" if len(names) > 1 else f" in “{names[0]}”"
        causes.append(change.clause + (where if len(now) > 1 else ""))
    pairs = _pairs(was, now)
    causes += [
        f"the design of “{name}” changed"
        for name, old in pairs.items()
        if old.analysis.design.name != now[name].analysis.design.name
    ]
    causes += [f"“{name}” was added" for name in now if name not in pairs]
    kept = {old.analysis.name for old in pairs.values()}
    return causes + [f"“{name}” was removed" for name in was if name not in kept]


def _rules(results: Mapping[str, Any]) -> list[str]:
    return list(map(_rule_in_words, results["testing"]))


def _declaration_changes(old: load.LoadedStudy, new: load.LoadedStudy) -> Iterator[_InputChange]:
    """The changes in the ``trial`` section."""
    was, now = _declared(old), _declared(new)
    for subject in {**was, **now}:
        if was.get(subject) != now.get(subject):
            yield _InputChange(subject, was.get(subject), now.get(subject))


def _declared(study: load.LoadedStudy) -> dict[str, str]:
    """Each thing that a study declares of its trial, in words."""
    if not study.section.is_one_trial:
        return {"statement of what the analyses are": "separate calculations"}
    if (trial := study.section.trial) is None:
        return {}
    shares = ":".join(map(str, trial.block.values()))
    found = {"allocation": f"{shares} to {numbers.listing(map(numbers.quoted, trial.arms))}"}
    if trial.control:
        found["control arm"] = numbers.quoted(trial.control)
    for cohort in filter(None, trial.cohorts):
        size = (
            numbers.number(trial.counts[cohort]) if cohort in trial.counts else "as many as needed"
        )
        found[f"cohort “{cohort}”"] = (
            numbers.percent(trial.shares[cohort]) if trial.shares else size
        )
    if trial.enrol:
        found["given enrolment"] = numbers.number(trial.enrol)
    if trial.round_to:
        found["rounding of the enrolment"] = f"multiples of {numbers.number(trial.round_to)}"
    return found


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
    for part, noun in (("arms", "arm"), ("cohorts", "cohort")):
        before, after = old.get(part) or {}, new.get(part) or {}
        for name in (name for name in after if name in before and len(after) > 1):
            key = Key(name, "count", f"number to enrol in the {noun} “{name}”", "", verbatim=True)
            yield from _moved("The", key, before, after)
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


def _pairs(
    was: Mapping[str, _AnalysisVersion], now: Mapping[str, _AnalysisVersion]
) -> dict[str, _AnalysisVersion]:
    """Each analysis's earlier version, by its name now.

    If just one name has gone and just one is new, that analysis is taken to be renamed.
    """
    removed = [name for name in was if name not in now]
    added = [name for name in now if name not in was]
    renamed = {added[0]: was[removed[0]]} if len(removed) == len(added) == 1 else {}
    return {name: was[name] for name in now if name in was} | renamed


def _analyses_by_change(
    was: Mapping[str, _AnalysisVersion], now: Mapping[str, _AnalysisVersion]
) -> dict[_InputChange, list[str]]:
    """Each change of an assumption, with the analyses that have it."""
    found: dict[_InputChange, list[str]] = {}
    for name, old in _pairs(was, now).items():
        for change in _input_changes(old.analysis, now[name].analysis):
            found.setdefault(change, []).append(name)
    return found


def _input_changes(before: Analysis, after: Analysis) -> Iterator[_InputChange]:
    """The changes in the adopted scenario's inputs."""
    keys = {key.name: key for key, _ in (*_inputs(before), *_inputs(after))}
    old_inputs, new_inputs = _inputs_in_words(before, after), _inputs_in_words(after, after)
    for name, key in keys.items():
        was, now = old_inputs.get(name, _NOT_GIVEN), new_inputs.get(name, _NOT_GIVEN)
        if was.base != now.base:
            yield _InputChange(_SUBJECTS.get(name, key.phrase), was.base, now.base)


def _changes_by_analysis(
    was: Mapping[str, _AnalysisVersion],
    now: Mapping[str, _AnalysisVersion],
    shared: Collection[_InputChange],
) -> dict[str, list[str]]:
    """The changes in each analysis by its name, less those that it shares with others."""
    pairs, changes = _pairs(was, now), {}
    for name, version in now.items():
        if name not in pairs:
            changes[name] = [f"The analysis was added, with {_headline(version)}."]
            continue
        old_name = pairs[name].analysis.name
        changes[name] = [] if old_name == name else [f"The analysis was renamed from “{old_name}”."]
        changes[name] += _analysis_changes(pairs[name], version, shared)
    kept = {old.analysis.name for old in pairs.values()}
    return changes | {name: ["The analysis was removed."] for name in was if name not in kept}


def _analysis_changes(
    old: _AnalysisVersion, new: _AnalysisVersion, shared: Collection[_InputChange]
) -> Iterator[str]:
    """The changes in one analysis: its description, inputs, rationale, results and warnings."""
    before, after = old.analysis, new.analysis
    yield from _changed("design", in_sentence(before.design.title), in_sentence(after.design.title))
    for key in DESCRIPTIONS:
        old_text, new_text = before.written.get(key.name), after.written.get(key.name)
        yield from _changed(key.phrase, _quoted(old_text), _quoted(new_text))

    keys = {key.name: key for key, _ in (*_inputs(before), *_inputs(after))}
    for change in _input_changes(before, after):
        if change not in shared:
            yield from _changed(change.subject, change.was, change.now)
    old_inputs, new_inputs = _inputs_in_words(before, after), _inputs_in_words(after, after)
    for name, key in keys.items():
        was, now = old_inputs.get(name, _NOT_GIVEN), new_inputs.get(name, _NOT_GIVEN)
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
    # A declared trial sets the allocation and the rounding, whatever their defaults are.
    set_by_trial = ("allocation_ratio", "rounding") if analysis.inputs.sized_by_trial else ()
    return [(key, value) for key, value, _ in stated if key.name not in set_by_trial]


def _inputs_in_words(analysis: Analysis, later: Analysis) -> dict[str, _InputInWords]:
    """Each input in words. Both versions are given in the units of the ``later`` one."""
    if analysis.inputs.get("time_unit") == later.inputs.get("time_unit"):
        analysis = replace(analysis, units=later.units)
    found = {}
    for key, base_value in _inputs(analysis):
        values = [base_value]
        if key.name in analysis.varying:
            values = analysis.inputs.column(key.name).tolist()
        distinct = dict.fromkeys(map(_hashable, values))
        words = [assumptions.as_written(key, value, analysis, exact=True) for value in distinct]
        base = assumptions.as_written(key, base_value, analysis, exact=True)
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
    was, now = _with_stated_power(old.adopted), _with_stated_power(new.adopted)
    for name in dict.fromkeys([*shown, *(key.name for key in design.outputs)]):
        if name in assumed or name in _UNREPORTED or name not in was:
            continue
        if was[name] is None and same_inputs:
            continue  # a later release may fill in a null, and that is no amendment
        key = design.keys[stored.result_name(design.keys[name])]
        yield from _moved("The", key, was, now)


def _with_stated_power(row: Mapping[str, Any]) -> Mapping[str, Any]:
    """A row whose ``power`` is the one that the report states."""
    return {**row, "power": _as_rows(row).stated_power} if "power" in row else row


def _as_rows(row: Mapping[str, Any]) -> Rows:
    return Rows({name: math.nan if value is None else value for name, value in row.items()})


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
    if key.verbatim:
        return key.label
    quantity, _, arm = key.label.partition(", ")
    name = in_sentence(quantity)
    if not arm:
        return name
    if key.notation in ("count", "expected"):
        name = f"number {name}" if name.startswith("to ") else f"number of {name}"
    return f"{name} in all" if arm == "both arms" else f"{name} in the {arm}"


def _headline(version: _AnalysisVersion) -> str:
    """The base scenario's answer in a few words, such as "160 cases"."""
    return version.analysis.design.headline(_as_rows(version.base))


def _quoted(value: Any) -> str | None:
    """A text in quotes, or each item of a list such as the authors; None for no value."""
    if isinstance(value, dict):
        return numbers.listing(_quoted(f"{name}: {text}") for name, text in value.items())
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
