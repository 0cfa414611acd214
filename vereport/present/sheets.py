"""The tables that every analysis has: results, dropout and the check."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import SizedDesign, Solution
from ..model.exhibits import Sheet
from ..model.key import Key
from ..model.rows import Rows
from ..parts.effects.efficacy import is_harm
from ..parts.keys import settings
from ..solving import check
from . import assumptions, decisions, wording
from .tables import text_column

# The most varying inputs that the comparison of tests, and a later table, have room to repeat.
_MOST_INPUTS_BESIDE_TESTS, _MOST_INPUTS_REPEATED = 2, 4
# With more columns, a page has no room for one that is not essential.
_MOST_COLUMNS, _MOST_COLUMNS_OF_ENROLMENT = 8, 11
_LEAST_NEEDED = (
    ("events_total",),
    ("other_tail_alpha",),
    ("ve_at_bound",),
    ("n_vaccine", "n_control"),
    ("power_in_trial",),
)
_BASES = {"exact": "Exact", "simulation": "Simulated"}
# The definitions of results that have a value for "none", for a table in which it does not occur.
_PLAIN_DEFINITIONS = {
    "max_vaccine_cases": "At the final analysis.",
    "min_responders": "",
}
# The definitions of the results whose headings say nearly all.
_BRIEF_DEFINITIONS = {
    **dict.fromkeys(("n_vaccine", "n_control", "n_per_lot", "n_total"), ""),
    "cases_total": "In both arms, at the final analysis.",
    "events_total": "",
    "actual_alpha": "One-sided.",
}


def results(solution: Solution, *, alone: bool = False, mark: str = "in bold") -> Sheet:
    """The table of results, with a row for each scenario.

    If it stands ``alone``, a note gives the inputs that do not vary. ``mark`` is how the notes
    say that the adopted row is set apart.
    """
    rows = solution.rows
    names = _result_names(solution)
    notes = [_constant_inputs(solution, names)] if alone else []
    notes += _result_notes(solution)
    if _formula_is_checked(rows):
        by_formula = np.where(rows.by_formula, rows["power"], np.nan)
        solution = replace(solution, rows=_with_real_rates(rows).set(power=by_formula))
    sheet = _by_scenario(solution, _subject(solution), names, notes=notes, mark=mark)
    columns = [(_in_results(key, values, solution), values) for key, values in sheet.columns]
    if solution.place.bounds and "cases_control" in rows:
        verdicts = [decisions.verdict(solution, rows.row(index)) for index in range(rows.count)]
        columns.append((decisions.KEY, verdicts))
    return replace(sheet, columns=columns)


def scenarios(solution: Solution) -> Sheet | None:
    """The table of results, if there is more than the one scenario that the statement gives."""
    return results(solution) if solution.rows.count > 1 else None


def _subject(solution: Solution) -> str:
    """What the table of results gives."""
    if not (goal := solution.rows.get("solve_for")):
        return "Estimates" if "ve" in solution.rows else solution.design.answer(solution.rows).label
    if goal == "sample_size" and solution.place.moved:
        return "The size that this analysis would need on its own"
    if goal == "ve1" and is_harm(solution.rows):
        return "Detectable relative risk"
    return wording.capitalised(solution.design.keys["solve_for"].show(goal))


def _in_results(key: Key, values: Sequence[Any], solution: Solution) -> Key:
    """A key as the table of results heads and defines it."""
    design, rows = solution.design, solution.rows
    if key.name in ("power", "enrol_total") and key != design.keys[key.name]:
        return key  # an input
    if key.name == "power":
        label = "Power by formula" if _formula_is_checked(rows) else key.label
        return replace(key, label=label, definition="")
    if key.name == "enrol_total":
        return replace(key, label="To enrol", heading=("", ""), definition="")
    if key.name == "power_in_trial":
        label = (
            key.label if solution.place.moved else f"{design.keys['power'].label} at adopted size"
        )
        definition = "By the formula." if rows.by_formula.any() else ""
        return replace(key, label=label, heading=("", label), definition=definition)
    if key.name in ("check_power", "check_alpha", "check_se", "other_tail_alpha"):
        assert isinstance(design, SizedDesign)
        heading = key.heading[1] or "Other tail"
        meanings = {"check_alpha": "One-sided.", "other_tail_alpha": "The type I error there."}
        return replace(
            key,
            heading=(_BASES[design.real.method], heading),
            definition=meanings.get(key.name, ""),
        )
    if key.name in _BRIEF_DEFINITIONS and design.randomised:
        return replace(key, definition=_BRIEF_DEFINITIONS[key.name])
    if key.name in _PLAIN_DEFINITIONS and np.all(np.array(values) >= 0):
        return replace(key, definition=_PLAIN_DEFINITIONS[key.name])
    return key if key.name not in solution.analysis.varying else replace(key, definition="")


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
    if np.any(rows.get("dropout", 0)) and "power" in names and not solution.analysis.borrowed:
        names.insert(names.index("power"), "enrol_total")
    if _formula_is_checked(rows):
        names = [name for name in names if name != "actual_alpha"]
        after_power = names.index("power") + 1
        names[after_power:after_power] = ["check_power", "check_alpha"]
    if "other_tail_alpha" in rows and np.any(rows["sides"] == 2):
        names.append("other_tail_alpha")
    if _has_other_power_in_trial(solution):
        names.append("power_in_trial")
    if solution.place.taken and rows.count > 1:  # the statement gives a size that does not vary
        names = [name for name in names if not _is_one_size(name, solution)]
    for spared in _LEAST_NEEDED:
        if len(solution.analysis.varying) + len(names) > _MOST_COLUMNS:
            names = [name for name in names if name not in spared]
    return names


def _has_other_power_in_trial(solution: Solution) -> bool:
    """Whether the scenarios' powers in the trial add anything to those that they have alone."""
    rows = solution.rows
    is_stated = "power_in_trial" in rows and "power_in_trial" in solution.design.keys
    return is_stated and not np.allclose(rows["power_in_trial"], rows["power"])


def _is_one_size(name: str, solution: Solution) -> bool:
    is_size = name.startswith("n_") and name not in solution.analysis.varying
    is_handed = bool(solution.analysis.borrowed)
    return is_size and is_handed and np.ptp(solution.rows.column(name)) == 0


def _result_notes(solution: Solution) -> Iterator[str]:
    """The notes on the units, and on any power that was not checked."""
    rows, unit = solution.rows, solution.rows.get("time_unit")
    unlabelled = [name for name in solution.analysis.varying if name not in solution.analysis.units]
    shown = [*unlabelled, *solution.design.shown(rows)]
    kinds = {solution.design.keys[name].notation for name in shown}
    if unit and "rate" in kinds:
        yield f"Rates are per person-{unit}."
    if unit and "duration" in kinds:
        yield f"Durations are in {unit}s."
    if _formula_is_checked(rows):
        if np.isnan(check.real_rates(rows)[0]).any():
            yield "A dash marks a scenario that was not checked."
    elif rows.by_formula.any():
        yield "Power is by the formula alone."
    if rows.by_formula.any() and not rows.by_formula.all():
        yield "Fisher’s test has no formula, nor has a risk of 0% or 100%: that power is exact."


def _constant_inputs(solution: Solution, shown: Sequence[str]) -> str:
    """The note that gives the inputs that neither vary nor have a column among ``shown``."""
    analysis = solution.analysis
    constant = [
        f"{wording.key(key, solution).phrase}, {assumptions.as_written(key, value, analysis)}"
        for key, value, _ in assumptions.stated(analysis)
        if (key.varies or key.values or key.name in analysis.inputs.get("sequential", ()))
        and not (key.name == "allocation_ratio" and analysis.borrowed)
        and key.name not in analysis.varying
        and (key.name not in shown or key != solution.design.keys[key.name])
    ]
    lead = "In every scenario" if analysis.varying else "Inputs"
    return f"{lead}: {'; '.join(constant)}." if constant else ""


def dropout(solution: Solution) -> Sheet | None:
    """The evaluable, those to enrol and the dropouts, by arm and in all, if any are allowed for."""
    rows = solution.rows
    if not np.any(rows.get("dropout", 0)):
        return None
    groups: tuple[str, ...] = ("vaccine", "control", "per_lot", "cases", "controls", "total")
    if "n_control" not in rows and "n_per_lot" not in rows and "enrol_cases" not in rows:
        groups = ("total",)
    names = [f"{stem}_{group}" for stem in ("n", "enrol", "dropouts") for group in groups]
    names = [name for name in names if name in rows and name in solution.design.keys]
    own = " that this analysis would need on its own" if is_own_need(solution) else ""
    sheet = _by_scenario(solution, f"Enrolment{own}, allowing for dropout", names, brief=True)
    columns = [(replace(key, definition=""), values) for key, values in sheet.columns]
    if len(columns) > _MOST_COLUMNS_OF_ENROLMENT:
        kept = ("scenario", "dropout", *names)
        columns = [(key, values) for key, values in columns if key.name in kept]
    return replace(sheet, columns=columns)


def enrolment(solution: Solution) -> Sheet | None:
    """The table of dropout, if the scenarios differ in what it shows."""
    rows = solution.rows
    differs = any(
        np.ptp(rows.column(name)) > 0 for name in ("n_total", "enrol_total") if name in rows
    )
    return dropout(solution) if differs else None


def is_own_need(solution: Solution) -> bool:
    """Whether the scenarios' sizes are what they need alone, which is not what the trial gives."""
    return solution.place.moved and solution.rows["solve_for"] == "sample_size"


def checks(solution: Solution) -> Sheet | None:
    """The table of the real test beside the formula, where several scenarios were checked."""
    rows = solution.rows
    checked = check.verdicts(rows)["checked"]
    if len(checked) < 2 or not rows.by_formula.any():
        return None
    names = ["power", "check_power", "check_alpha"]
    if "simulation" in rows.column("check_method"):
        names.append("check_se")
    sheet = _by_scenario(solution, "The formula and its check", names, brief=True, only=checked)
    columns = [(_in_results(key, values, solution), values) for key, values in sheet.columns]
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
        name
        for name in analysis.varying
        if name not in names or inputs[name].label != design.keys[name].label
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
        role = "the adopted scenario" if "solve_for" in rows else "the base scenario"
        notes.insert(0, f"The row {mark} is {role}.")
    return Sheet(
        caption=f"{subject}, by scenario." if several else f"{subject}.",
        columns=columns,
        marked=marked,
        notes=[" ".join(notes).strip()],
        targets=list(rows.column("target_power")[indices]) if "target_power" in rows else [],
    )
