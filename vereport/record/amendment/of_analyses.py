"""The changes in each analysis: its inputs, its results and its warnings."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...model.design import Analysis
from ...model.key import OPTIMAL, Key, in_sentence
from ...model.rows import Rows
from ...present import assumptions
from ...study.keys import DESCRIPTIONS
from ...text import numbers
from .. import stored
from .sentences import MOST_LISTED, InputChange, changed, moved, quoted, several

# The results that restate an input, or the one power that is stated.
_UNREPORTED = (
    *("target_power", "antigen_names", "check_power", "check_se", "power_in_trial"),
    *("power_adjusted", "power_by_count", "check_power_by_count", "season_ends"),
)
# The keys whose own phrase would not read well as the subject of a sentence.
_SUBJECTS = {
    "solve_for": "quantity solved for",
    "sides": "number of sides",
    "size_from": "source of the size",
}


@dataclass(frozen=True)
class AnalysisVersion:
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
class _InputInWords:
    """An input's value in the base scenario, and its distinct values in all the scenarios."""

    base: str | None
    values: list[str]


_NOT_GIVEN = _InputInWords(None, [])


def earlier_versions(
    was: Mapping[str, AnalysisVersion], now: Mapping[str, AnalysisVersion]
) -> dict[str, AnalysisVersion]:
    """Each analysis's earlier version, by its name now.

    If just one name has gone and just one is new, that analysis is taken to be renamed.
    """
    removed = [name for name in was if name not in now]
    added = [name for name in now if name not in was]
    renamed = {added[0]: was[removed[0]]} if len(removed) == len(added) == 1 else {}
    return {name: was[name] for name in now if name in was} | renamed


def analyses_by_change(
    was: Mapping[str, AnalysisVersion], now: Mapping[str, AnalysisVersion]
) -> dict[InputChange, list[str]]:
    """Each change of an assumption, with the analyses that have it."""
    found: dict[InputChange, list[str]] = {}
    for name, old in earlier_versions(was, now).items():
        for change in _input_changes(old.analysis, now[name].analysis):
            found.setdefault(change, []).append(name)
    return found


def _input_changes(before: Analysis, after: Analysis) -> Iterator[InputChange]:
    """The changes in the adopted scenario's inputs."""
    keys = {key.name: key for key, _ in (*_inputs(before), *_inputs(after))}
    old_inputs, new_inputs = _inputs_in_words(before, after), _inputs_in_words(after, after)
    for name, key in keys.items():
        was, now = old_inputs.get(name, _NOT_GIVEN), new_inputs.get(name, _NOT_GIVEN)
        if was.base != now.base:
            yield InputChange(_SUBJECTS.get(name, key.phrase), was.base, now.base)


def changes_by_analysis(
    was: Mapping[str, AnalysisVersion],
    now: Mapping[str, AnalysisVersion],
    shared: Collection[InputChange],
) -> dict[str, list[str]]:
    """The changes in each analysis by its name, less those that it shares with others."""
    pairs, changes = earlier_versions(was, now), {}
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
    old: AnalysisVersion, new: AnalysisVersion, shared: Collection[InputChange]
) -> Iterator[str]:
    """The changes in one analysis: its description, inputs, rationale, results and warnings."""
    before, after = old.analysis, new.analysis
    yield from changed("design", in_sentence(before.design.title), in_sentence(after.design.title))
    for key in DESCRIPTIONS:
        old_text, new_text = before.written.get(key.name), after.written.get(key.name)
        yield from changed(key.phrase, quoted(old_text), quoted(new_text))

    keys = {key.name: key for key, _ in (*_inputs(before), *_inputs(after))}
    for change in _input_changes(before, after):
        if change not in shared:
            yield from changed(change.subject, change.was, change.now)
    old_inputs, new_inputs = _inputs_in_words(before, after), _inputs_in_words(after, after)
    for name, key in keys.items():
        was, now = old_inputs.get(name, _NOT_GIVEN), new_inputs.get(name, _NOT_GIVEN)
        if was.values != now.values and max(len(was.values), len(now.values)) > 1:
            yield (
                f"The scenarios now take the {key.phrase} as {several(now.values)} "
                f"(formerly {several(was.values)})."
            )
    for name in {**before.rationale, **after.rationale}:
        subject = keys[name].phrase if name in keys else name
        old_text, new_text = before.rationale.get(name), after.rationale.get(name)
        yield from changed(f"rationale for the {subject}", quoted(old_text), quoted(new_text))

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
        distinct = values if key.values else dict.fromkeys(map(_hashable, values))
        words = [assumptions.as_written(key, value, analysis, exact=True) for value in distinct]
        base = assumptions.as_written(key, base_value, analysis, exact=True)
        found[key.name] = _InputInWords(base, list(dict.fromkeys(words)))
    return found


def _base_result_changes(
    old: AnalysisVersion, new: AnalysisVersion, assumed: set[str]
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
        yield from moved("The", key, was, now)


def _with_stated_power(row: Mapping[str, Any]) -> Mapping[str, Any]:
    """A row whose ``power`` is the one that the report states."""
    return {**row, "power": _as_rows(row).stated_power} if "power" in row else row


def _as_rows(row: Mapping[str, Any]) -> Rows:
    return Rows({name: math.nan if value is None else value for name, value in row.items()})


def _other_scenario_changes(old: AnalysisVersion, new: AnalysisVersion) -> Iterator[str]:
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
        sentences += moved(f"With {numbers.listing(inputs)}, the", answer, old_rows[inputs], row)
    yield from sentences[:MOST_LISTED]
    if len(sentences) > MOST_LISTED:
        more = numbers.counted(len(sentences) - MOST_LISTED, "further scenario")
        yield f"The result also moved in {more}."


def _rows_by_inputs(
    version: AnalysisVersion, keys: list[Key]
) -> dict[tuple[str, ...], Mapping[str, Any]]:
    """Each scenario's results, by its values of these keys in words: "true efficacy 70%"."""
    inputs = version.analysis.inputs
    columns = [
        [f"{key.phrase} {key.brief(value)}" for value in inputs.column(key.name).tolist()]
        for key in keys
    ]
    return dict(zip(zip(*columns, strict=True), version.results["rows"], strict=False))


def _headline(version: AnalysisVersion) -> str:
    """The base scenario's answer in a few words, such as "160 cases"."""
    return version.analysis.design.headline(_as_rows(version.base))


def _hashable(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
