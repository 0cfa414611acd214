"""An analysis's inputs in words: the table of assumptions, and the note on its settings."""

from collections.abc import Sequence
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
from .tables import Html, words

_MOST_LISTED = 8
_SETTINGS = {"sides": "one-sided, by default", "simulations": "{} simulated trials"}


def with_unit(key: Key, value: Any, unit: str | None, *, exact: bool = False) -> str:
    """An input in words, a rate or a duration with its unit; if ``exact``, never rounded."""
    if exact and isinstance(value, float) and f"{value:.6g}" != f"{value:.12g}":
        return f"{with_unit(key, value, unit)} ({value:.12g})"
    if key.name.startswith("uncertainty.") and isinstance(value, list | tuple):
        return f"{key.show(value[0])} to {with_unit(key, value[1], unit)}"
    if key.kind == "rate":
        return f"{key.show(value)} per {f'person-{unit}' if unit else 'person per unit of time'}"
    if key.kind == "duration":
        return numbers.counted(value, *((unit,) if unit else ("unit of time", "units of time")))
    if key.name == "subset":
        return numbers.percent(value) if value <= 1 else numbers.counted(value, "participant")
    if key.gaps:
        return ", ".join("none" if item in (None, -1) else key.show(item) for item in value)
    return key.brief(value) if key.kind == "allocation" else key.show(value)


def stated(analysis: Analysis) -> list[tuple[Key, Any, bool]]:
    """Each input that was given or defaulted: its key, its base value, and whether it was given."""
    row, given = analysis.inputs.row(analysis.base), analysis.inputs.given
    spelled_out = {name for key in analysis.design.inputs if key.name in given for name in key.sets}
    found = []
    for key in analysis.design.inputs:
        if key.members and key.many and key.name in row:
            found.append((key, tuple(entry["name"] for entry in row[key.name]), True))
        elif key.qualifies and key.name in row:
            found += [
                (replace(m, name=f"{key.name}.{m.name}"), row[key.name][m.name], True)
                for m in key.members
                if m.name in row[key.name]
            ]
        elif key.members and key.name in row:
            found += [
                (m, row[key.name][m.name], True) for m in key.members if m.name in row[key.name]
            ]
        elif key.name in row and key.name not in (*spelled_out, *analysis.borrowed):
            found.append((key, row[key.name], key.name in given))
    found += [
        (key, analysis.written[key.name], True) for key in SHARING if key.name in analysis.written
    ]
    one_sided = np.any(analysis.inputs.get("sides", 1) == 1)
    return [entry for entry in found if entry[0].name != "alternative" or one_sided]


def of_entries(analysis: Analysis) -> list[tuple[Key, Any, bool]]:
    """The same for the values that the entries of a list, such as antigens, have of their own."""
    return [
        (_of_entry(member, entry["name"]), entry[member.name], True)
        for key in analysis.design.inputs
        if key.members and key.many
        for entry in analysis.inputs.get(key.name, ())
        for member in key.members[1:]
        if member.name in entry
    ]


def _of_entry(key: Key, name: str) -> Key:
    label = f"{key.phrase} for “{name.replace(', ', ',' + chr(0xA0))}”"
    return replace(key, name=f"{key.name} {name}", label=label)


def _is_setting(key: Key, given: bool) -> bool:
    return key.setting or (key.name in ("sides", "alternative") and not given)


def settings(analysis: Analysis) -> str:
    """How the numbers were found. The statement and the headings say the rest."""
    said = (
        "solve_for",
        "check",
        "method",
        "time_unit",
        "sawtooth",
        "alternative",
        *analysis.rationale,
    )
    listed = [
        _SETTINGS.get(key.name, f"{key.phrase} {{}}").format(
            value if key.name == "seed" else key.show(value)
        )
        for key, value, given in stated(analysis)
        if _is_setting(key, given) and key.name not in said
    ]
    return f"Settings: {'; '.join(listed)}." if listed else ""


def reasons(analysis: Analysis) -> list[str]:
    """The rationale, as notes, for a section that has no table of assumptions."""
    keys = {
        key.name: key
        for group in (*analysis.design.inputs, *SHARING)
        for key in (group, *group.inner)
    }
    return [
        f"{wording.words(keys[name].label, analysis.inputs)}: {reason}"
        for name, reason in analysis.rationale.items()
        if name in keys
    ]


def table(solution: Solution) -> Sheet:
    """What was assumed, with the reasons given and the defaults marked."""
    analysis = solution.analysis
    unit, reasons = analysis.inputs.get("time_unit"), dict(analysis.rationale)
    entries = [
        (wording.key(key, solution.rows), solution.base[key.name] if key.gaps else value, given)
        for key, value, given in stated(analysis)
        if key.name in reasons or not (_is_setting(key, given) or key.name == "solve_for")
    ]
    for key in analysis.design.inputs:  # a reason for one arm, or for a group, joins its row
        prefix = f"{key.name}." * key.qualifies
        names = [key.name, *key.sets, *(prefix + member.name for member in key.members)]
        owners = names[:1] if key.many else names
        owner = next((entry[0].name for entry in entries if entry[0].name in owners), None)
        for name in names:
            if owner and name in reasons and all(name != entry[0].name for entry in entries):
                reasons[owner] = "\n".join(filter(None, (reasons.get(owner), reasons.pop(name))))

    labels, values = [], []
    for key, value, given in entries:
        symbol = f", {formula(key.symbol)}" if key.symbol else ""
        labels.append(Html(text(key.label) + symbol))
        remarks = [_other_values(analysis, key, value) or ("" if given else "default")]
        remarks += ["unless an antigen has its own"] * antigens.some_replace(analysis.inputs, key)
        remark = "; ".join(filter(None, remarks))
        values.append(
            Html(text(with_unit(key, value, unit)) + (remark and f" <em>({text(remark)})</em>"))
        )
    columns: list[tuple[Key, Sequence[Any]]] = [
        (words("Assumption"), labels),
        (words("Value"), values),
    ]
    if any(key.name in reasons for key, *_ in entries):
        columns.append((words("Rationale"), [reasons.get(key.name, "") for key, *_ in entries]))
    return Sheet(
        caption="Assumptions of the adopted design."
        if "solve_for" in solution.rows
        else "Data and settings.",
        columns=columns,
        notes=[settings(analysis)],
    )


def _other_values(analysis: Analysis, key: Key, base: Any) -> str:
    if key.name not in analysis.varying:
        return ""
    column = analysis.inputs.column(key.name).tolist()
    others = [shown for shown in dict.fromkeys(map(key.brief, column)) if shown != key.brief(base)]
    if len(others) > _MOST_LISTED:
        ends = (key.brief(float(end(column))) for end in (np.nanmin, np.nanmax))
        return f"{len(others) + 1:,} values, from {' to '.join(ends)}"
    return f"also {numbers.listing(others)}" if others else ""
