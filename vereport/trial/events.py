"""Event-driven analyses in a trial. The primary ones end it, and no other can make it wait."""

from collections.abc import Sequence

import numpy as np

from ..model.design import Analysis, SizedDesign
from ..model.key import DAYS
from ..model.rows import Rows
from ..parts.sizes import case_dates, participants
from ..solving import solve
from ..stats.arrays import Array, Numbers
from .declaration import Enrolment
from .member import Member, is_event_driven, takes_any_cases, with_participants


def primary(analyses: Sequence[Analysis]) -> list[str]:
    """The primary analyses: those with that role, or else the first, if it has none."""
    named = [analysis.name for analysis in analyses if analysis.role == "primary"]
    return named or [analysis.name for analysis in analyses[:1] if analysis.role is None]


def ending(analyses: Sequence[Analysis]) -> list[str]:
    """The analyses whose counts end the trial."""
    names = primary(analyses)
    return [each.name for each in analyses if each.name in names and is_event_driven(each)]


def at_enrolment(member: Member, enrolment: Enrolment | None) -> Rows:
    """A member's inputs with its participants, ready for the formulas."""
    analysis = with_participants(member, member.sides(enrolment))
    assert isinstance(analysis.design, SizedDesign)
    return solve.prepared(analysis.design, analysis.inputs)


def expected_cases(rows: Rows) -> Numbers:
    """The cases that the participants are expected to yield by the time of the analysis."""
    per_vaccine, per_control = participants.cases_per_participant(rows)
    return rows["n_vaccine"] * per_vaccine + rows["n_control"] * per_control


def follows_the_end(ending_rows: Sequence[Rows], analysis: Analysis) -> bool:
    """Whether an analysis has the cases up to the date on which the trial ends.

    That is known only if it and every analysis that ends the trial have accrual keys.
    """
    counts_cases = is_event_driven(analysis) or takes_any_cases(analysis.design)
    is_timed = all("accrual_time" in rows for rows in (analysis.inputs, *ending_rows))
    return bool(ending_rows) and counts_cases and is_timed


def end_date(ending_rows: Sequence[Rows], analysis: Analysis) -> Numbers | None:
    """When the last primary count is expected, in the unit of an analysis that follows that."""
    if not follows_the_end(ending_rows, analysis) or analysis.inputs["solve_for"] == "follow_up":
        return None
    dates = [_date_of_count(rows) * _length_of_unit(rows, analysis.inputs) for rows in ending_rows]
    return np.max(np.broadcast_arrays(*dates), axis=0)


def _date_of_count(rows: Rows) -> Array:
    """When the count is expected; if it never is, when follow-up ends."""
    count = rows["look_events"][-1] if "look_events" in rows else rows["cases_total"]
    date = case_dates.of_total(rows.set(cases_total=count))
    longest = rows.get("max_follow_up", rows["min_follow_up"])
    return np.where(np.isnan(date), rows["accrual_time"] + longest, date)


def _length_of_unit(rows: Rows, other: Rows) -> float:
    """One analysis's unit of time, in another's. Where either names none, they share it."""
    if "time_unit" not in rows or "time_unit" not in other:
        return 1
    return float(DAYS[rows["time_unit"]] / DAYS[other["time_unit"]])


def power_by_then(design: SizedDesign, row: Rows, count: float, at_count: float) -> float:
    """One scenario's power with the cases that it has at its analysis, up to ``count``.

    ``at_count`` is its power if it has them all.
    """
    assert design.cut_short
    return participants.averaged_power(row.set(cases_total=count), at_count, design.cut_short)
