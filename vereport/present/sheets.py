"""The tables that every analysis has: assumptions, results, dropout and the check."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import numbers
from ..model.design import Analysis, Solution
from ..model.exhibits import Sheet
from ..model.key import Key
from ..model.rows import Rows
from ..parts import settings
from ..solving import check
from .markup import formula, text
from .tables import Html

_MOST_LISTED = 8
_MOST_BESIDE_TESTS = 2
# With more inputs varying, a page has no room for a column that is not essential.
_MOST_REPEATED = 4


def with_unit(key: Key, value: Any, unit: str | None, *, exact: bool = False) -> str:
    """An input in words, a rate or a duration with its unit; if ``exact``, never rounded."""
    if exact and isinstance(value, float) and value == value and float(f"{value:.6g}") != value:
        return f"{with_unit(key, value, unit)} ({value:.12g})"
    if key.kind == "rate":
        return f"{key.show(value)} per {f'person-{unit}' if unit else 'person per unit of time'}"
    if key.kind == "duration":
        return numbers.counted(value, *((unit,) if unit else ("unit of time", "units of time")))
    if key.gaps:
        return ", ".join("none" if item is None else key.show(item) for item in value)
    return key.brief(value) if key.kind == "allocation" else key.show(value)


def stated(analysis: Analysis) -> list[tuple[Key, Any, bool]]:
    """Each input that was given or defaulted: its key, its base value, and whether it was given."""
    row, given = analysis.inputs.row(analysis.base), analysis.inputs.given
    spelled_out = {name for key in analysis.design.inputs if key.name in given for name in key.sets}
    found = []
    for key in analysis.design.inputs:
        if key.members and key.name in row:
            found += [
                (m, row[key.name][m.name], True) for m in key.members if m.name in row[key.name]
            ]
        elif key.name in row and key.name not in spelled_out:
            found.append((key, row[key.name], key.name in given))
    one_sided = np.any(analysis.inputs.get("sides", 1) == 1)
    return [entry for entry in found if entry[0].name != "alternative" or one_sided]


def assumptions(solution: Solution) -> Sheet:
    """What was assumed, with the reasons given and the defaults marked."""
    analysis = solution.analysis
    unit, reasons = analysis.inputs.get("time_unit"), dict(analysis.rationale)
    # The report's own headings say what was solved for and what was checked.
    evident = {"solve_for", "check"} - set(reasons)
    entries = [entry for entry in stated(analysis) if entry[0].name not in evident]
    for key in analysis.design.inputs:  # a reason for one arm, or for a group, joins its row
        names = [key.name, *key.sets, *(member.name for member in key.members)]
        owner = next((entry[0].name for entry in entries if entry[0].name in names), None)
        for name in names:
            if owner and name in reasons and all(name != entry[0].name for entry in entries):
                reasons[owner] = "\n".join(filter(None, (reasons.get(owner), reasons.pop(name))))

    labels, values = [], []
    for key, value, given in entries:
        symbol = f", {formula(key.symbol)}" if key.symbol else ""
        labels.append(Html(text(key.label) + symbol))
        remark = _other_values(analysis, key, value) or ("" if given else "default")
        values.append(
            Html(text(with_unit(key, value, unit)) + (remark and f" <em>({text(remark)})</em>"))
        )
    columns: list[tuple[Key, Sequence[Any]]] = [
        (_words("Assumption"), labels),
        (_words("Value"), values),
    ]
    if reasons:
        columns.append((_words("Rationale"), [reasons.get(key.name, "") for key, *_ in entries]))
    return Sheet(
        caption="Assumptions of the adopted design."
        if solution.design.total
        else "Data and settings.",
        columns=columns,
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


def _words(label: str) -> Key:
    return Key(label, "text", label, "")


def results(solution: Solution, extra: Sequence[str] = ()) -> Sheet:
    """The scenarios, with any extra columns. Inputs that do not vary go in a note."""
    analysis, unit = solution.analysis, solution.rows.get("time_unit")
    names = list(dict.fromkeys([*solution.design.shown(solution.rows), *extra]))
    if len(analysis.varying) > _MOST_REPEATED and "events_total" in names:
        names.remove("events_total")
    constant = [
        f"{key.phrase}, {with_unit(key, value, unit)}"
        for key, value, _ in stated(analysis)
        if key.varies
        and key.name not in analysis.varying
        and (key.name not in names or key != solution.design.keys[key.name])
    ]
    lead = "In every scenario" if analysis.varying else "Inputs"
    notes = [f"{lead}: {'; '.join(constant)}."] if constant else []
    if unit and any(solution.design.keys[n].kind in ("rate", "duration") for n in analysis.varying):
        notes.append(f"Rates are per person-{unit} and durations are in {unit}s.")
    goal = solution.rows.get("solve_for")
    subject = solution.design.keys["solve_for"].show(goal).capitalize() if goal else "Estimates"
    return _by_scenario(solution, subject, names, notes=notes)


def dropout(solution: Solution) -> Sheet | None:
    """Enrolment, allowing for dropout."""
    if not np.any(solution.rows.get("dropout", 0)):
        return None
    names = ["n_total", "enrol_vaccine", "enrol_control", "enrol_total", "dropouts_total"]
    return _by_scenario(solution, "Enrolment", names, brief=True)


def checks(solution: Solution) -> Sheet | None:
    """The real test beside the formula, where several scenarios were checked."""
    rows = solution.rows
    checked = check.verdicts(rows)["checked"]
    if len(checked) < 2 or rows["method"] != "asymptotic":
        return None
    names = [
        "power",
        "check_power",
        "check_alpha",
        *["check_se"] * ("simulation" in rows.column("check_method")),
    ]
    sheet = _by_scenario(solution, "The formula and the real test", names, brief=True, at=checked)
    stated_power = replace(settings.POWER, label="Stated power", definition="By the formula.")
    columns = [(stated_power if key == settings.POWER else key, v) for key, v in sheet.columns]
    return replace(sheet, columns=columns)


def tests(solution: Solution) -> Sheet | None:
    """The tests side by side, where they vary together with something else."""
    analysis, rows, keys = solution.analysis, solution.rows, solution.design.keys
    if ("test",) not in analysis.axes or len(analysis.axes) == 1:
        return None
    listed = analysis.written["test"]
    if len(set(listed)) < len(listed):
        return None
    at = {test: rows.where(rows["test"] == test) for test in listed}
    first = at[listed[0]]
    others = [name for name in analysis.varying if name != "test"]
    inputs = {key.name: replace(key, definition="") for key in solution.design.inputs}
    numbered = [
        ", ".join(str(index + 1) for index in same) for same in zip(*at.values(), strict=True)
    ]
    columns: list[tuple[Key, Sequence[Any]]] = [(_words("Scenarios"), numbered)]
    if len(others) <= _MOST_BESIDE_TESTS:
        columns += [(inputs[name], analysis.inputs.column(name)[first].tolist()) for name in others]
    compared = [solution.design.answer(rows).name]
    checked = (
        rows.get("method") == "asymptotic" and len(check.verdicts(rows)["checked"]) == rows.count
    )
    compared += (
        ["check_power", "check_alpha"] if checked else ["actual_alpha"] * ("actual_alpha" in rows)
    )
    for key in map(keys.__getitem__, compared):
        group = key.label.removesuffix(", both arms")
        columns += [
            (
                replace(key, heading=(group, keys["test"].brief(test)), definition=""),
                rows.column(key.name)[index].tolist(),
            )
            for test, index in at.items()
        ]
    targets = rows.column("target_power")[first].tolist() if "target_power" in rows else []
    return Sheet(caption="The tests side by side.", columns=columns, targets=targets)


def _by_scenario(
    solution: Solution,
    subject: str,
    names: Sequence[str],
    *,
    notes: Sequence[str] = (),
    brief: bool = False,
    at: Sequence[int] | None = None,
) -> Sheet:
    """A row for each scenario. ``brief`` relies on the results table to describe the inputs."""
    analysis, several = solution.analysis, solution.rows.count > 1
    index = list(range(solution.rows.count) if at is None else at)
    inputs = {key.name: key for key in solution.design.inputs}

    def column(rows: Rows, key: Key) -> tuple[Key, list[Any]]:
        return key, rows.column(key.name)[index].tolist()

    # An input that the results repeat, such as a given size, is shown once.
    varying = [
        n for n in analysis.varying if n not in names or inputs[n] != solution.design.keys[n]
    ]
    if brief and len(varying) > _MOST_REPEATED:
        varying, notes = [], [*notes, "The scenarios are numbered as in the table of results."]
    columns = [(settings.SCENARIO, [position + 1 for position in index])] if several else []
    for name in varying:
        key = replace(inputs[name], definition="") if brief else inputs[name]
        columns.append(column(analysis.inputs, key))
    columns += [column(solution.rows, solution.design.keys[name]) for name in names]
    marked = index.index(analysis.base) if several and analysis.base in index else None
    role = "the adopted design" if solution.design.total else "the base scenario"
    targets = solution.rows.column("target_power")[index] if "target_power" in solution.rows else ()
    return Sheet(
        caption=f"{subject}, by scenario." if several else f"{subject}.",
        columns=columns,
        marked=marked,
        notes=[" ".join([f"The row in bold is {role}."] * (marked is not None) + list(notes))],
        targets=list(targets),
    )
