"""The tables that every analysis has: results, dropout and the check."""

from collections.abc import Iterator, Sequence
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
from .tables import text_column

# The most varying inputs that the comparison of tests, and a later table, have room to repeat.
_MOST_INPUTS_BESIDE_TESTS, _MOST_INPUTS_REPEATED = 2, 4
# With more columns, a page has no room for one that is not essential.
_MOST_COLUMNS = 8
_CHECK = {key.name: key for key in settings.CHECK_RESULTS}
_ENROLMENT = {key.name: key for key in sizes.ENROLMENT}
_POWER_BY_FORMULA = replace(settings.POWER, label="Power by formula", definition="")
# The keys that the table of results heads or defines in a way of its own.
_KEYS_IN_RESULTS = {
    "check_power": replace(_CHECK["check_power"], definition=""),
    "check_alpha": replace(
        _CHECK["check_alpha"], definition="One-sided, in the tail of the true effect."
    ),
    "other_tail_alpha": replace(
        _CHECK["other_tail_alpha"],
        heading=("Real test", "Other tail"),
        definition="The type I error there.",
    ),
    "enrol_total": replace(
        _ENROLMENT["enrol_total"], label="To enrol", heading=("", ""), definition=""
    ),
}


def results(solution: Solution, *, alone: bool = False, mark: str = "in bold") -> Sheet:
    """The table of results, with a row for each scenario.

    If it stands ``alone``, a note gives the inputs that do not vary. ``mark`` is how the notes
    say that the adopted row is set apart.
    """
    analysis, rows = solution.analysis, solution.rows
    names = _result_names(solution)
    notes = [_constant_inputs(solution, names)] if alone else []
    notes += _result_notes(solution)
    goal = rows.get("solve_for")
    subject = solution.design.keys["solve_for"].show(goal).capitalize() if goal else "Estimates"
    if _formula_is_checked(rows):
        by_formula = np.where(rows.by_formula, rows["power"], np.nan)
        solution = replace(solution, rows=_with_real_rates(rows).set(power=by_formula))
    sheet = _by_scenario(solution, subject, names, notes=notes, mark=mark)

    own_keys = dict(_KEYS_IN_RESULTS)
    if _formula_is_checked(rows):
        own_keys["power"] = _POWER_BY_FORMULA
    columns = [(own_keys.get(key.name, key), values) for key, values in sheet.columns]
    if solution.place.bounds and "cases_control" in rows:
        verdicts = [decisions.verdict(solution, rows.row(index)) for index in range(rows.count)]
        columns.append((decisions.KEY, verdicts))

    notes = list(sheet.notes)
    if analysis.is_short and not alone:  # its section has no table of assumptions
        notes += [assumptions.settings(analysis), *assumptions.reasons(analysis)]
    return replace(sheet, columns=columns, notes=notes)


def _formula_is_checked(rows: Rows) -> bool:
    return rows.by_formula.any() and "check_power" in rows


def _with_real_rates(rows: Rows) -> Rows:
    """The rows with the real test's rates in the check's columns, whatever their method."""
    power, size = check.real_rates(rows)
    return rows.set(check_power=power, check_alpha=size)


def _result_names(solution: Solution) -> list[str]:
    """The results that the table of results has a column for, in order."""
    rows = solution.rows
    names = solution.design.shown(rows)
    if np.any(rows.get("dropout", 0)) and "power" in names and not solution.place.taken:
        names.insert(names.index("power"), "enrol_total")
    if _formula_is_checked(rows):
        names = [name for name in names if name != "actual_alpha"]
        after_power = names.index("power") + 1
        names[after_power:after_power] = ["check_power", "check_alpha"]
    if "other_tail_alpha" in rows and np.any(rows["sides"] == 2):
        names.append("other_tail_alpha")
    if len(solution.analysis.varying) + len(names) > _MOST_COLUMNS and "events_total" in names:
        names.remove("events_total")
    return names


def _result_notes(solution: Solution) -> Iterator[str]:
    """The notes on the units, and on any power that was not checked."""
    rows, unit = solution.rows, solution.rows.get("time_unit")
    kinds = {solution.design.keys[name].notation for name in solution.analysis.varying}
    if unit and kinds & {"rate", "duration"}:
        yield f"Rates are per person-{unit} and durations are in {unit}s."
    if _formula_is_checked(rows):
        if np.isnan(check.real_rates(rows)[0]).any():
            yield "A dash marks a scenario that was not checked against the real test."
    elif rows.by_formula.any():
        yield "Power is by the formula, and was not checked against the real test."
    if rows.by_formula.any() and not rows.by_formula.all():
        yield "Fisher’s test has no formula: its power is always exact."


def _constant_inputs(solution: Solution, shown: Sequence[str]) -> str:
    """The note that gives the inputs that neither vary nor have a column among ``shown``."""
    analysis, unit = solution.analysis, solution.rows.get("time_unit")
    constant = [
        f"{wording.key(key, solution.analysis).phrase}, {assumptions.with_unit(key, value, unit)}"
        for key, value, _ in assumptions.stated(analysis)
        if key.varies
        and key.name not in analysis.varying
        and (key.name not in shown or key != solution.design.keys[key.name])
    ]
    lead = "In every scenario" if analysis.varying else "Inputs"
    return f"{lead}: {'; '.join(constant)}." if constant else ""


def dropout(solution: Solution) -> Sheet | None:
    """The table of enrolment, if any scenario allows for dropout."""
    if not np.any(solution.rows.get("dropout", 0)):
        return None
    names = ["n_total", "enrol_vaccine", "enrol_control", "enrol_total", "dropouts_total"]
    return _by_scenario(solution, "Enrolment", [n for n in names if n in solution.rows], brief=True)


def checks(solution: Solution) -> Sheet | None:
    """The table of the real test beside the formula, where several scenarios were checked."""
    rows = solution.rows
    checked = check.verdicts(rows)["checked"]
    if len(checked) < 2 or not rows.by_formula.any():
        return None
    names = ["power", "check_power", "check_alpha"]
    if "simulation" in rows.column("check_method"):
        names.append("check_se")
    sheet = _by_scenario(solution, "The formula and the real test", names, brief=True, only=checked)
    stated_power = replace(settings.POWER, label="Stated power", definition="By the formula.")
    columns = [(stated_power if key == settings.POWER else key, v) for key, v in sheet.columns]
    return replace(sheet, columns=columns)


def tests(solution: Solution) -> Sheet | None:
    """The table of the tests side by side, where they vary together with something else."""
    analysis, rows, keys = solution.analysis, solution.rows, solution.design.keys
    if ("test",) not in analysis.axes or len(analysis.axes) == 1:
        return None
    listed = analysis.written["test"]
    if len(set(listed)) < len(listed):
        return None
    indices_by_test = {test: rows.where(rows["test"] == test) for test in listed}
    first = indices_by_test[listed[0]]
    others = [name for name in analysis.varying if name != "test"]
    inputs = {key.name: replace(key, definition="") for key in solution.design.inputs}
    numbered = [
        ", ".join(str(index + 1) for index in same)
        for same in zip(*indices_by_test.values(), strict=True)
    ]
    columns: list[tuple[Key, Sequence[Any]]] = [(text_column("Scenarios"), numbered)]
    if len(others) <= _MOST_INPUTS_BESIDE_TESTS:
        columns += [(inputs[name], analysis.inputs.column(name)[first].tolist()) for name in others]
    compared = [solution.design.answer(rows).name]
    if _formula_is_checked(rows) and not np.isnan(check.real_rates(rows)[0]).any():
        compared += ["check_power", "check_alpha"]
        rows = _with_real_rates(rows)
    elif "actual_alpha" in rows:
        compared.append("actual_alpha")
    for name in compared:
        key = keys[name]
        group = wording.short_label(key)
        columns += [
            (
                replace(key, heading=(group, keys["test"].brief(test)), definition=""),
                rows.column(key.name)[index].tolist(),
            )
            for test, index in indices_by_test.items()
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
    only: Sequence[int] | None = None,
    mark: str = "in bold",
) -> Sheet:
    """A table of the varying inputs and the results ``names``, in all scenarios or ``only`` some.

    A ``brief`` one relies on the table of results to describe the inputs.
    """
    analysis, design, rows = solution.analysis, solution.design, solution.rows
    several = rows.count > 1
    indices = list(range(rows.count) if only is None else only)
    inputs = {key.name: key for key in design.inputs}
    notes = list(notes)

    # An input that the results repeat, such as a given size, is shown once.
    varying = [
        name for name in analysis.varying if name not in names or inputs[name] != design.keys[name]
    ]
    if brief and len(varying) > _MOST_INPUTS_REPEATED:
        varying = []
        notes.append("The scenarios are numbered as in the table of results.")

    columns: list[tuple[Key, list[Any]]] = []
    if several:
        columns.append((settings.SCENARIO, [index + 1 for index in indices]))
    for name in varying:
        key = replace(inputs[name], definition="") if brief else inputs[name]
        columns.append((key, analysis.inputs.column(name)[indices].tolist()))
    for name in names:
        if isinstance(design, SizedDesign) and name == design.effect.goal == rows["solve_for"]:
            values = [design.effect.shown_value(rows.row(index)) for index in indices]
        else:
            values = rows.column(name)[indices].tolist()
        columns.append((design.keys[name], values))

    marked = None
    if several and analysis.base in indices:
        marked = indices.index(analysis.base)
        role = "the adopted design" if "solve_for" in rows else "the base scenario"
        notes.insert(0, f"The row {mark} is {role}.")
    return Sheet(
        caption=f"{subject}, by scenario." if several else f"{subject}.",
        columns=columns,
        marked=marked,
        notes=[" ".join(notes).strip()],
        targets=list(rows.column("target_power")[indices]) if "target_power" in rows else [],
    )
