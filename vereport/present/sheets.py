"""The tables that every analysis has: results, dropout and the check."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import SizedDesign, Solution
from ..model.exhibits import Sheet
from ..model.key import Key
from ..model.rows import Rows
from ..parts.keys import settings, sizes
from ..solving import check
from . import assumptions, decisions, wording
from .tables import words

_MOST_BESIDE_TESTS = 2
# With more inputs varying, a page has no room for a column that is not essential.
_MOST_REPEATED, _MOST_COLUMNS = 4, 8
_CHECK = {key.name: key for key in settings.CHECK_RESULTS}
_HEADED = {
    "power": replace(settings.POWER, label="Power by formula", definition=""),
    "check_power": replace(_CHECK["check_power"], definition=""),
    "check_alpha": replace(
        _CHECK["check_alpha"], definition="One-sided, in the tail of the true effect."
    ),
    "other_tail_alpha": replace(
        _CHECK["other_tail_alpha"],
        heading=("Real test", "Other tail"),
        definition="The type I error there.",
    ),
    "enrol_total": replace(sizes.ENROLMENT[2], label="To enrol", heading=("", ""), definition=""),
}


def results(solution: Solution, *, alone: bool = False) -> Sheet:
    """The scenarios. If the table stands ``alone``, a note gives the inputs that do not vary."""
    analysis, rows, unit = solution.analysis, solution.rows, solution.rows.get("time_unit")
    names = solution.design.shown(rows)
    if np.any(rows.get("dropout", 0)) and "power" in names and not solution.place.taken:
        names.insert(names.index("power"), "enrol_total")
    checked = rows.get("method") == "asymptotic" and "check_power" in rows
    if checked:
        names = [name for name in names if name != "actual_alpha"]
        names[names.index("power") + 1 : names.index("power") + 1] = ["check_power", "check_alpha"]
    names += ["other_tail_alpha"] * (
        "other_tail_alpha" in rows and bool(np.any(rows["sides"] == 2))
    )
    if len(analysis.varying) + len(names) > _MOST_COLUMNS and "events_total" in names:
        names.remove("events_total")

    notes = [_constants(solution, names)] if alone else []
    if unit and any(solution.design.keys[n].kind in ("rate", "duration") for n in analysis.varying):
        notes.append(f"Rates are per person-{unit} and durations are in {unit}s.")
    if checked and np.isnan(rows["check_power"]).any():
        notes.append("A dash marks a scenario that was not checked against the real test.")
    elif rows.get("method") == "asymptotic" and not checked:
        notes.append("Power is by the formula, and was not checked against the real test.")
    goal = rows.get("solve_for")
    subject = solution.design.keys["solve_for"].show(goal).capitalize() if goal else "Estimates"
    sheet = _by_scenario(solution, subject, names, notes=notes)
    columns = [
        (_HEADED.get(key.name, key) if checked or key.name != "power" else key, v)
        for key, v in sheet.columns
    ]
    if solution.place.bounds and "cases_control" in rows:
        columns.append(
            (decisions.KEY, [decisions.of(solution, rows.row(i)) for i in range(rows.count)])
        )
    more = [assumptions.settings(analysis), *assumptions.reasons(analysis)]
    return replace(
        sheet, columns=columns, notes=[*sheet.notes, *more * (analysis.is_short and not alone)]
    )


def _constants(solution: Solution, shown: Sequence[str]) -> str:
    analysis, unit = solution.analysis, solution.rows.get("time_unit")
    constant = [
        f"{wording.key(key, solution.rows).phrase}, {assumptions.with_unit(key, value, unit)}"
        for key, value, _ in assumptions.stated(analysis)
        if key.varies
        and key.name not in analysis.varying
        and (key.name not in shown or key != solution.design.keys[key.name])
    ]
    lead = "In every scenario" if analysis.varying else "Inputs"
    return f"{lead}: {'; '.join(constant)}." if constant else ""


def dropout(solution: Solution) -> Sheet | None:
    """Enrolment, allowing for dropout."""
    if not np.any(solution.rows.get("dropout", 0)):
        return None
    names = ["n_total", "enrol_vaccine", "enrol_control", "enrol_total", "dropouts_total"]
    return _by_scenario(solution, "Enrolment", [n for n in names if n in solution.rows], brief=True)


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
    columns: list[tuple[Key, Sequence[Any]]] = [(words("Scenarios"), numbered)]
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
    design = solution.design
    for name in names:
        key, values = column(solution.rows, design.keys[name])
        if (
            isinstance(design, SizedDesign)
            and name == design.effect.goal == solution.rows["solve_for"]
        ):
            values = [design.effect.shown_value(solution.rows.row(at)) for at in index]
        columns.append((key, values))
    marked = index.index(analysis.base) if several and analysis.base in index else None
    role = "the adopted design" if "solve_for" in solution.rows else "the base scenario"
    targets = solution.rows.column("target_power")[index] if "target_power" in solution.rows else ()
    return Sheet(
        caption=f"{subject}, by scenario." if several else f"{subject}.",
        columns=columns,
        marked=marked,
        notes=[
            " ".join([f"The row in bold is {role}."] * (marked is not None) + list(notes)).strip()
        ],
        targets=list(targets),
    )
