"""An analysis's inputs in words: the table of assumptions, and the note on its settings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import Analysis, Solution
from ..model.exhibits import Sheet
from ..model.key import Key
from ..parts.effects import antigens
from ..study.keys import SHARING
from ..text import numbers
from . import wording
from .markup import formula, text
from .tables import Html, text_column

_MOST_VALUES_LISTED = 8
# The settings that the statement and the headings already give.
_SETTINGS_SAID_ELSEWHERE = ("solve_for", "check", "method", "time_unit", "sawtooth", "alternative")

# An input's key, its value in the base scenario, and whether it was given rather than defaulted.
Input = tuple[Key, Any, bool]


def with_unit(key: Key, value: Any, unit: str | None, *, exact: bool = False) -> str:
    """An input in words, a rate or a duration with its unit; if ``exact``, never rounded."""
    if exact and isinstance(value, float) and f"{value:.6g}" != f"{value:.12g}":
        return f"{with_unit(key, value, unit)} ({value:.12g})"
    if key.name.startswith("uncertainty.") and isinstance(value, list | tuple):
        return f"{key.show(value[0])} to {with_unit(key, value[1], unit)}"
    if key.notation == "rate":
        person_time = f"person-{unit}" if unit else "person per unit of time"
        return f"{key.show(value)} per {person_time}"
    if key.notation == "duration":
        if unit:
            return numbers.counted(value, unit)
        return numbers.counted(value, "unit of time", "units of time")
    if key.name == "subset":
        return numbers.percent(value) if value <= 1 else numbers.counted(value, "participant")
    if key.gaps:
        return ", ".join("none" if item in (None, -1) else key.show(item) for item in value)
    return key.brief(value) if key.notation == "allocation" else key.show(value)


def stated(analysis: Analysis) -> list[Input]:
    """Each input that was given or defaulted. A group of keys gives its members."""
    row, given_keys = analysis.inputs.row(analysis.base), analysis.inputs.given
    # A key such as ``exposure`` sets each arm's own, which is then not listed again.
    set_by_another = {
        name for key in analysis.design.inputs if key.name in given_keys for name in key.sets
    }
    inputs: list[Input] = []
    for key in analysis.design.inputs:
        if key.name not in row:
            continue
        value = row[key.name]
        if key.members and key.many:
            inputs.append((key, tuple(entry["name"] for entry in value), True))
        elif key.members:
            inputs += [
                (replace(member, name=_member_name(key, member)), value[member.name], True)
                for member in key.members
                if member.name in value
            ]
        elif key.name not in set_by_another and key.name not in analysis.borrowed:
            inputs.append((key, value, key.name in given_keys))
    for key in SHARING:
        if key.name in analysis.written:
            inputs.append((key, analysis.written[key.name], True))
    if np.any(analysis.inputs.get("sides", 1) == 1):
        return inputs
    # A two-sided test has no side to choose.
    return [(key, value, given) for key, value, given in inputs if key.name != "alternative"]


def _member_name(group: Key, member: Key) -> str:
    """A member's name, with its group's where it would otherwise clash: ``uncertainty.ve1``."""
    return f"{group.name}.{member.name}" if group.qualifies else member.name


def of_entries(analysis: Analysis) -> list[Input]:
    """The inputs that the entries of a list, such as the antigens, have of their own."""
    return [
        (_key_for_entry(member, entry["name"]), entry[member.name], True)
        for key in analysis.design.inputs
        if key.members and key.many
        for entry in analysis.inputs.get(key.name, ())
        for member in key.members
        if member.name != "name" and member.name in entry
    ]


def _key_for_entry(key: Key, name: str) -> Key:
    """A key named and labelled for one entry of a list."""
    unbroken = name.replace(", ", ",\N{NO-BREAK SPACE}")
    return replace(key, name=f"{key.name} {name}", label=f"{key.phrase} for “{unbroken}”")


def _is_setting(key: Key, given: bool) -> bool:
    """Whether an input belongs in the note on settings, rather than among the assumptions."""
    return key.setting or (key.name in ("sides", "alternative") and not given)


def settings(analysis: Analysis) -> str:
    """The note on how the numbers were found, such as the rounding and the seed."""
    said_elsewhere = (*_SETTINGS_SAID_ELSEWHERE, *analysis.rationale)
    listed = [
        _setting_in_words(key, value)
        for key, value, given in stated(analysis)
        if _is_setting(key, given) and key.name not in said_elsewhere
    ]
    return f"Settings: {'; '.join(listed)}." if listed else ""


def _setting_in_words(key: Key, value: Any) -> str:
    if key.name == "sides":
        return "one-sided, by default"
    if key.name == "simulations":
        return f"{key.show(value)} simulated trials"
    if key.name == "seed":  # as typed, with no separator of thousands
        return f"{key.phrase} {value}"
    return f"{key.phrase} {key.show(value)}"


def reasons(analysis: Analysis) -> list[str]:
    """The rationale, as notes, for a section that has no table of assumptions."""
    keys = {
        key.name: key
        for group in (*analysis.design.inputs, *SHARING)
        for key in (group, *group.member_inputs)
    }
    return [
        f"{wording.words(keys[name].label, analysis)}: {reason}"
        for name, reason in analysis.rationale.items()
        if name in keys
    ]


def table(solution: Solution) -> Sheet:
    """The table of assumptions, with the reasons given and the defaults marked."""
    analysis = solution.analysis
    inputs = list(_tabled_inputs(solution))
    names = [key.name for key, _, _ in inputs]
    columns: list[tuple[Key, Sequence[Any]]] = [
        (text_column("Assumption"), [_label_cell(key) for key, _, _ in inputs]),
        (text_column("Value"), [_value_cell(analysis, each) for each in inputs]),
    ]
    rationale = _rationale_by_row(analysis, names)
    if any(name in rationale for name in names):
        columns.append((text_column("Rationale"), [rationale.get(name, "") for name in names]))
    is_sized = "solve_for" in solution.rows
    return Sheet(
        caption="Assumptions of the adopted design." if is_sized else "Data and settings.",
        columns=columns,
        notes=[settings(analysis)],
    )


def _tabled_inputs(solution: Solution) -> Iterator[Input]:
    """The inputs that have a row in the table: the assumptions, and any setting with a reason."""
    for key, value, given in stated(solution.analysis):
        is_assumption = not _is_setting(key, given) and key.name != "solve_for"
        if is_assumption or key.name in solution.analysis.rationale:
            shown = solution.base[key.name] if key.gaps else value
            yield wording.key(key, solution.analysis), shown, given


def _rationale_by_row(analysis: Analysis, row_names: Sequence[str]) -> dict[str, str]:
    """The rationale, by key. A reason for an arm or a group with no row joins a related row."""
    rationale = dict(analysis.rationale)
    for key in analysis.design.inputs:
        related = [key.name, *key.sets, *(_member_name(key, member) for member in key.members)]
        hosts = [key.name] if key.many else related
        host = next((name for name in row_names if name in hosts), None)
        if host is None:
            continue
        for name in related:
            if name in rationale and name not in row_names:
                joined = (rationale.get(host), rationale.pop(name))
                rationale[host] = "\n".join(filter(None, joined))
    return rationale


def _label_cell(key: Key) -> Html:
    symbol = f", {formula(key.symbol)}" if key.symbol else ""
    return Html(text(key.label) + symbol)


def _value_cell(analysis: Analysis, stated_input: Input) -> Html:
    """An input's base value, with any remarks on it in brackets."""
    key, value, given = stated_input
    remarks = []
    if others := _other_values(analysis, key, value):
        remarks.append(others)
    elif not given:
        remarks.append("default")
    if antigens.some_replace(analysis.inputs, key):
        remarks.append("unless an antigen has its own")
    cell = text(with_unit(key, value, analysis.inputs.get("time_unit")))
    if remarks:
        cell += f" <em>({text('; '.join(remarks))})</em>"
    return Html(cell)


def _other_values(analysis: Analysis, key: Key, base: Any) -> str:
    """An input's values in the other scenarios, in words; empty if it does not vary."""
    if key.name not in analysis.varying:
        return ""
    column = analysis.inputs.column(key.name).tolist()
    others = [shown for shown in dict.fromkeys(map(key.brief, column)) if shown != key.brief(base)]
    if len(others) > _MOST_VALUES_LISTED:
        ends = (key.brief(float(end(column))) for end in (np.nanmin, np.nanmax))
        return f"{len(others) + 1:,} values, from {' to '.join(ends)}"
    return f"also {numbers.listing(others)}" if others else ""
