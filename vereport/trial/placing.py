"""An analysis at the size that it has in its trial: its rows, its powers and its warnings there."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import Analysis, SizedDesign, Solution
from ..model.findings import Problem, Refusal, problems, refuse
from ..model.rows import Rows
from ..parts.sizes import participants, seasons
from ..runtime.caching import remembered
from ..solving import check, inputs, needs, solve
from ..stats.arrays import Array, Numbers
from . import events, standalone
from .declaration import Sides
from .member import (
    Member,
    by_group,
    final_count,
    groups,
    has_participants,
    is_event_driven,
    unit,
    with_participants,
)

_SLOWEST_POWER = 20  # estimated seconds of one scenario's power by its real test
# The inputs that choose the test, and the results that fix its bounds once it is designed.
_CHOICES = ("alpha", "sides", "ve0", "ratio0", "min_ve_estimate", "formula", "test")
_BOUNDS = (
    "looks",
    "efficacy_bounds",
    "futility_bounds",
    "efficacy_probability",
    "futility_z_bounds",
)


def handed(member: Member, sides: Sides, date: Numbers | None = None) -> Analysis:
    """A member's analysis with its participants. Raises ``Refusal`` if they are too few."""
    analysis = member.analysis
    if not (analysis.design.total or analysis.borrowed):  # data that take only their bounds
        return standalone.with_sizes(analysis)
    if (analysis.subset or 0) > 1:
        everyone = by_group(replace(analysis, written={}), sides)
        counts = groups(analysis.design, analysis.inputs)
        total = np.min(sum(many * everyone[group] for group, many in counts.items()))
        if analysis.written["subset"] > total:
            why = f"{{value}} is more than the {total:,.0f} participants that there are. Lower it."
            raise Refusal(Problem("subset", why))
    analysis = with_participants(member, sides, date)
    design, rows = analysis.design, analysis.inputs
    least = design.counted.least if isinstance(design, SizedDesign) else 1
    key = next((name for name in ("subset", "size_from", "cohort") if name in analysis.written), "")
    for name in (f"{stem}_{group}" for stem in ("n", "clusters") for group in groups(design, rows)):
        why = f"this leaves {name} below {least}. Take more participants."
        refuse(problems(rows, rows.get(name, least) < least, key or "design", why))
    refuse(inputs.problems_before_solving(design, rows))
    return standalone.with_sizes(analysis)


def in_trial(member: Member, sides: Sides, date: Numbers | None, *, governs: bool) -> Solution:
    """A member, solved with its participants.

    One that borrows its size has all its scenarios there. Any other has the adopted one.
    """
    alone = member.alone
    assert alone
    if not member.analysis.borrowed:
        member = member.adopted()
    analysis = handed(member, sides, date)
    if _is_as_solved(analysis, alone):
        return alone if analysis.borrowed else alone.adopted()
    rows = solve.at_size(analysis.design, analysis.inputs)
    if governs and alone.rows["solve_for"] == "sample_size" and not is_event_driven(analysis):
        rows = _with_need_of_real_test(analysis, rows)
    return Solution(analysis=analysis, rows=rows, warnings=())


def _is_as_solved(analysis: Analysis, alone: Solution) -> bool:
    """Whether the scenarios that were solved alone already have these sizes."""
    rows = analysis.inputs
    solved = alone.rows if analysis.borrowed else alone.base
    is_other_variant = bool(rows.get("analysis_time")) or (
        isinstance(analysis.design, SizedDesign)
        and isinstance(alone.design, SizedDesign)
        and analysis.design.is_averaged != alone.design.is_averaged
    )
    if is_other_variant:
        return False
    stem = "clusters" if unit(analysis.design) == "clusters" else "n"
    names = [f"{stem}_{group}" for group in groups(analysis.design, rows)]
    names += ["allocation_ratio"]
    if (
        "cases_total" in rows
        and not analysis.borrowed
        and rows["cases_total"] != final_count(solved)
    ):
        return False
    return all(np.all(np.isclose(rows[n], solved[n], 1e-12, 0)) for n in names if n in rows)


@remembered
def _with_need_of_real_test(analysis: Analysis, rows: Rows) -> Rows:
    """The row with the size that the real test needs, where the formula that sized it is off."""
    assert isinstance(analysis.design, SizedDesign)
    return needs.add(analysis.design, rows.set(solve_for="sample_size")).row(0)


@remembered
def with_power_in_trial(placed: Solution, *, ends_trial: bool) -> Solution:
    """A placed member with each scenario's ``power_in_trial``, and the times of its cases."""
    design, rows = placed.design, placed.rows
    if not isinstance(design, SizedDesign):
        return placed
    rows = rows.set(power_in_trial=rows["power"])
    if is_event_driven(placed.analysis) and has_participants(placed.analysis):
        rows = rows.each(lambda row: _with_its_cases(design, row, ends_trial=ends_trial))
    return replace(placed, rows=rows)


def _with_its_cases(design: SizedDesign, row: Rows, *, ends_trial: bool) -> dict[str, Any]:
    """What follows from the cases that an event-driven scenario has in the trial."""
    count = final_count(row)
    assert count
    if not ends_trial:
        power = events.power_by_then(design, row, count, check.best_power(row))
        return {"power_in_trial": power, "cases_in_trial": events.expected_cases(row)}
    if "accrual_time" not in row:
        return {}
    found: dict[str, Any] = dict(participants.times_to(row.set(cases_total=count)))
    found |= seasons.dates(row.set(**found))
    if not (math.isnan(found["duration"].item()) and "max_follow_up" in row):
        return found
    # Capped follow-up is not expected to yield the count, so the analysis is made when it ends.
    at_end = row.set(analysis_time=row["accrual_time"] + row["max_follow_up"])
    found |= {"analysis_time": at_end["analysis_time"]}
    found |= {"cases_in_trial": events.expected_cases(at_end)}
    if row.get("check_method") != "simulation":
        found["power_in_trial"] = events.power_by_then(design, at_end, count, check.best_power(row))
        return found
    # The simulated trials stopped then too. Those without the cap give the power at the count.
    uncapped = row.set(max_follow_up=math.inf)
    at_count = check.columns(design, row, design.real.rates(design, uncapped))
    return found | {"power_in_trial": row["check_power"], "runs_out_of_cases": False, **at_count}


@remembered
def scenario_powers(member: Member, sides: Sides, placed: Solution) -> Array:
    """The power of each of a member's scenarios, with what the adopted one has in the trial."""
    assert member.alone
    alone, row = member.alone.rows, placed.base
    if placed.rows.count == alone.count:
        return placed.rows.column("power_in_trial")
    analysis = with_participants(member, sides, row.get("analysis_time"))
    design = analysis.design
    assert isinstance(design, SizedDesign)
    is_averaged = row.is_cut_short
    size_keys = {*design.counted.size_keys, "n_control", "allocation_ratio", "dropout", "lots"}
    has_one_size = member.exactly and not size_keys & set(analysis.varying)
    if has_one_size and alone["solve_for"] == "power" and not is_averaged:
        return alone.column("power")

    rows = _with_answers(design, analysis.inputs, alone, row)
    rows = solve.prepared(design, rows.set(solve_for="power"))
    if alone["solve_for"] == design.effect.goal:
        rows = design.effect.at(rows, alone[design.effect.true])
    if "sequential" in rows and not set(_CHOICES) & set(analysis.varying):
        rows = rows.set(**{name: row[name] for name in _BOUNDS if name in row})
    powers = np.array(solve.powers(design, rows, slowest=_SLOWEST_POWER))
    if is_averaged:
        for index, at_count in enumerate(powers):
            own = rows.row(index)
            powers[index] = events.power_by_then(design, own, own["cases_total"], at_count)
    powers[analysis.base] = row["power_in_trial"]
    return powers


def _with_answers(design: SizedDesign, rows: Rows, alone: Rows, adopted_row: Rows) -> Rows:
    """The inputs with whatever else than the effect the trial has adopted an answer for."""
    if alone["solve_for"] == "follow_up":
        return rows.set(min_follow_up=adopted_row["min_follow_up"])
    if design.extra_unknown and alone["solve_for"] == design.extra_unknown.name:
        return design.extra_unknown.at(rows, adopted_row[design.extra_unknown.name])
    return rows


def with_enrolment(placed: Solution, sides: Sides) -> Solution:
    """A placed member with those who are enrolled, to whom its rounded sizes do not lead back."""
    analysis, rows = placed.analysis, placed.rows
    if "enrol_total" not in rows or unit(placed.design) == "clusters":
        return placed
    if not has_participants(analysis):
        return placed
    enrolled, counts = by_group(analysis, sides), groups(placed.design, rows)
    columns = {f"enrol_{group}": size for group, size in enrolled.items()}
    columns |= {f"dropouts_{group}": size - rows[f"n_{group}"] for group, size in enrolled.items()}
    for stem in ("enrol", "dropouts"):
        columns[f"{stem}_total"] = sum(many * columns[f"{stem}_{g}"] for g, many in counts.items())
    return replace(placed, rows=rows.set(**columns))
