"""An analysis's inputs in words: the table of assumptions, and the reasons for them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import Analysis, Solution
from ..model.exhibits import Sheet
from ..model.key import Key
from ..parts.effects import antigens
from ..study.keys import MEMBERSHIP, SHARING
from ..text import numbers
from . import calendar_words, wording
from .markup import formula, text
from .tables import Html, text_column

# An input's key, its value in the base scenario, and whether it was given rather than defaulted.
Input = tuple[Key, Any, bool]


def with_unit(key: Key, value: Any, unit: str | None, *, exact: bool = False) -> str:
    """An input in words, a rate or a duration with its unit; if ``exact``, never rounded."""
    if exact and isinstance(value, float) and f"{value:.6g}" != f"{value:.12g}":
        return f"{with_unit(key, value, unit)} ({value:.12g})"
    if key.name.startswith("uncertainty.") and isinstance(value, list | tuple):
        return f"{key.show(value[0])} to {with_unit(key, value[1], unit)}"
    if key.values:
        return calendar_words.table(key, value, unit)
    if key.notation == "rate":
        return f"{key.show(value)} {per_time(unit)}"
    if key.notation == "duration":
        if unit:
            return numbers.counted(value, unit)
        return numbers.counted(value, "unit of time", "units of time")
    if key.name == "subset" and value == key.word:
        return "as many as the target needs"
    if key.name == "subset":
        return numbers.percent(value) if value <= 1 else numbers.counted(value, "participant")
    if key.name == "looks":
        return numbers.listing(map(numbers.percent if max(value) <= 1 else numbers.number, value))
    if key.gaps:
        return _by_look(key, value)
    if key.notation == "text" and key.many:
        return numbers.listing(value)
    return key.brief(value) if key.notation == "allocation" else key.show(value)


def per_time(unit: str | None) -> str:
    """The unit of a rate."""
    return f"per person-{unit}" if unit else "per person per unit of time"


def _by_look(key: Key, values: Sequence[Any]) -> str:
    """A value for each look. If some looks have none, those that have one are named."""
    present = {look: each for look, each in enumerate(values, start=1) if each not in (None, -1)}
    if len(present) == len(values):
        return key.show(values)
    listed = [f"{key.show(each)} at look {look}" for look, each in present.items()]
    return numbers.listing(listed) if listed else "none"


def as_written(key: Key, value: Any, analysis: Analysis, *, exact: bool = False) -> str:
    """An input in words, in the unit that its author wrote."""
    if (unit := analysis.units.get(key.name)) and isinstance(value, int | float):
        shown, figure = unit.show(value), value / unit.scale
        return (
            f"{shown} ({figure:.12g})" if exact and f"{figure:.6g}" != f"{figure:.12g}" else shown
        )
    return with_unit(key, value, analysis.inputs.get("time_unit"), exact=exact)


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
    """Whether an input only says how the numbers are found, which the statement and methods do."""
    return key.setting or (key.name in ("sides", "alternative") and not given)


def reasons(solution: Solution) -> list[str]:
    """The rationale, as notes, for a section that has no table of assumptions."""
    analysis = solution.analysis
    keys = {
        key.name: key
        for group in (*analysis.design.inputs, *SHARING)
        for key in (group, *group.member_inputs)
    }
    return [
        f"{wording.key(keys[name], solution).label}: {reason}"
        for name, reason in analysis.rationale.items()
        if name in keys
    ]


def table(solution: Solution) -> Sheet:
    """The table of assumptions, with the reasons given and the defaults marked."""
    analysis = solution.analysis
    inputs = list(_tabled_inputs(solution))
    if not inputs:  # nothing is assumed but the size that the trial gives it
        size = solution.design.keys["n_vaccine"]
        inputs = [(size, solution.in_trial[size.name], True)]
    names = [key.name for key, _, _ in inputs]
    columns: list[tuple[Key, Sequence[Any]]] = [
        (text_column("Assumption"), [_label_cell(key, analysis) for key, _, _ in inputs]),
        (text_column("Value"), [_value_cell(analysis, each) for each in inputs]),
    ]
    rationale = _rationale_by_row(analysis, names)
    if any(name in rationale for name in names):
        columns.append((text_column("Rationale"), [rationale.get(name, "") for name in names]))
    is_sized = "power" in solution.rows or "solve_for" in solution.rows
    return Sheet(
        caption="Assumptions." if is_sized else "Data and settings.",
        columns=columns,
    )


def _tabled_inputs(solution: Solution) -> Iterator[Input]:
    """The inputs that have a row in the table: the assumptions, and any setting with a reason."""
    analysis, row = solution.analysis, solution.in_trial
    for key, value, given in stated(analysis):
        is_assumption = not _is_setting(key, given) and key.name != "solve_for"
        # The trial's allocation is on the first page, and is no assumption of this analysis.
        is_replaced = key.name == "allocation_ratio" and (
            analysis.inputs.sized_by_trial
            or analysis.size_from
            or solution.place.moved
            or (analysis.design.takes_allocation and not given)
        )
        is_idle = not given and value == 0
        if key in MEMBERSHIP and key.name != "subset":  # the statement says who is compared
            is_assumption = False
        if (is_assumption and not (is_replaced or is_idle)) or key.name in analysis.rationale:
            shown = row.get(key.name, value) if key.gaps else value
            yield wording.key(key, solution), shown, given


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


def _label_cell(key: Key, analysis: Analysis) -> Html:
    if key.name not in analysis.units:
        key, _ = wording.on_its_scale(key, [], analysis)
    symbol = f", {formula(key.symbol)}" if key.symbol else ""
    return Html(text(key.label) + symbol)


def _value_cell(analysis: Analysis, stated_input: Input) -> Html:
    """An input's base value, with any remarks on it in brackets."""
    key, value, given = stated_input
    remarks = [] if given else ["default"]
    if key.name == "alpha" and "sides" not in analysis.inputs.given:
        remarks.append("one-sided")
    if antigens.some_replace(analysis.inputs, key):
        remarks.append("unless an antigen has its own")
    cell = text(in_words(key, value, analysis))
    if remarks:
        cell += f" <em>({text('; '.join(remarks))})</em>"
    return Html(cell)


def in_words(key: Key, value: Any, analysis: Analysis) -> str:
    """An input's value as the report states it: in the author's unit, or as a relative risk."""
    if key.name not in analysis.units and isinstance(value, int | float):
        key, (value,) = wording.on_its_scale(key, [value], analysis)
    return as_written(key, value, analysis)
