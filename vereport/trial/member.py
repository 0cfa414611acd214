"""An analysis as a member of its trial: which participants it has, and its inputs with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .. import designs
from ..model.design import Analysis, Design, SizedDesign, Solution
from ..model.key import ARMS
from ..model.place_in_trial import Side
from ..model.rows import Rows
from ..parts.sizes import participants
from ..stats import rounding
from ..stats.arrays import Numbers
from .declaration import Enrolment, Sides


@dataclass(frozen=True, kw_only=True)
class Member:
    """An analysis, and what it asks of the trial's enrolment."""

    analysis: Analysis
    vaccine: Side = field(default=Side())
    control: Side = field(default=Side())
    # The ratio in which its two sides are enrolled.
    ratio: float | None = None
    # It has at most so many on each side, or else exactly so many, whatever the trial enrols.
    at_most: Sides | None = None
    exactly: Sides | None = None
    # Its final count, if it is event-driven and the trial fixes that.
    cases: float | None = None
    # Whether the trial runs until it has that count.
    ends_trial: bool = False
    # Its scenarios as they are solved with no other analysis, if they can be.
    alone: Solution | None = None

    @property
    def name(self) -> str:
        return self.analysis.name

    def sides(self, enrolment: Enrolment | None) -> Sides:
        """Those on each side, before any ``subset`` and the dropout; for clusters, the clusters."""
        if self.exactly:
            return self.exactly
        assert enrolment
        if unit(self.analysis.design) == "clusters":
            return enrolment.clusters_on(self.vaccine), enrolment.clusters_on(self.control)
        vaccine, control = enrolment.on(self.vaccine), enrolment.on(self.control)
        if "lots" in self.analysis.inputs:  # each is taken to be as small as the smallest
            each = [enrolment.on(replace(self.vaccine, arms=(arm,))) for arm in self.vaccine.arms]
            vaccine = len(each) * np.min(np.array(each), axis=0)
        if self.at_most:
            return np.minimum(vaccine, self.at_most[0]), np.minimum(control, self.at_most[1])
        return vaccine, control

    def adopted(self) -> "Member":
        """The member with its adopted scenario alone."""
        return replace(self, analysis=self.analysis.adopted())


def groups(design: Design, rows: Rows) -> Mapping[str, Numbers]:
    """A design's groups of participants, and how many there are of each."""
    if isinstance(design, SizedDesign):
        return design.counted.groups(rows)
    return dict.fromkeys(ARMS, 1)


def unit(design: Design) -> str:
    """What a design's size counts: "n" for participants, "clusters" or "cases"."""
    return design.counted.unit if isinstance(design, SizedDesign) else "n"


def has_two_arms(analysis: Analysis) -> bool:
    design = analysis.design
    return (
        bool(design.total or design.takes_allocation)
        and tuple(groups(design, analysis.inputs)) == ARMS
    )


def has_participants(analysis: Analysis) -> bool:
    """Whether an analysis counts participants. One in cases needs an incidence to."""
    return unit(analysis.design) != "cases" or participants.has_incidence(analysis.inputs)


def is_event_driven(analysis: Analysis) -> bool:
    """Whether an analysis is made at a number of cases."""
    design = analysis.design
    can_be = isinstance(design, SizedDesign) and design.cut_short is not None
    return can_be and (unit(design) == "cases" or "sequential" in analysis.inputs)


def final_count(row: Rows) -> float | None:
    """The cases at which an event-driven scenario makes its final analysis."""
    if "look_events" in row:
        return float(row["look_events"][-1])
    return row.get("cases_total")


def enrolled_in(design: Design, row: Rows) -> Sides:
    """The participants whom a solved scenario enrols on each side."""
    sizes = {
        group: many * row.get(f"enrol_{group}", row[f"n_{group}"])
        for group, many in groups(design, row).items()
    }
    control = sizes.pop("control", 0)
    return sum(sizes.values()), control


def by_group(analysis: Analysis, sides: Sides) -> dict[str, Numbers]:
    """Each group's participants, after any ``subset``. All but a control share the vaccine side."""
    counts, subset = groups(analysis.design, analysis.inputs), analysis.subset
    vaccine, control = sides
    taken: dict[str, Numbers] = {
        group: rounding.floor(control if group == "control" else vaccine / many)
        for group, many in counts.items()
    }
    if subset is None:
        return taken
    if subset <= 1:
        return {group: rounding.floor(size * subset) for group, size in taken.items()}
    total = sum(many * taken[group] for group, many in counts.items())
    count = np.minimum(subset, total)
    if "control" not in counts:
        return {group: rounding.floor(count / many) for group, many in counts.items()}
    in_vaccine = rounding.floor(count * taken["vaccine"] / total + 0.5)
    return {"vaccine": in_vaccine, "control": count - in_vaccine}


def size_keys(analysis: Analysis, sides: Sides) -> dict[str, Any]:
    """The size keys that so many give an analysis: its clusters, or those who are evaluable."""
    if unit(analysis.design) == "clusters":
        return {f"clusters_{arm}": count for arm, count in zip(ARMS, sides, strict=True)}
    if not has_participants(analysis):
        return {}
    kept = np.round(1 - analysis.inputs.get("dropout", 0), 15)
    enrolled = by_group(analysis, sides)
    return {f"n_{group}": rounding.floor(size * kept) for group, size in enrolled.items()}


def with_participants(member: Member, sides: Sides, date: Numbers | None = None) -> Analysis:
    """A member's analysis, with the size that it has in the trial in place of any that it solves.

    ``date`` is the time of its analysis from the first entry, if that is not its planned end.
    """
    analysis, rows = member.analysis, member.analysis.inputs
    changes = size_keys(analysis, sides)
    dropped = ["rounding", "sawtooth", "allocation_ratio"]
    if rows.get("solve_for") == "sample_size":
        assert isinstance(analysis.design, SizedDesign)
        changes["solve_for"] = analysis.design.target_key
    if member.cases:
        changes["cases_total"] = member.cases
    if member.ratio and (member.cases or unit(analysis.design) == "cases"):
        changes["allocation_ratio"] = member.ratio  # at which its bounds were found
    if date is not None:
        changes["analysis_time"] = date
    changes = {name: _plain(value) for name, value in changes.items()}
    columns = {name: value for name, value in rows.items() if name not in dropped} | changes
    given = dict.fromkeys([*(name for name in rows.given if name not in dropped), *changes])
    rows = replace(rows, columns=columns, given=tuple(given), sized_by_trial=True)

    design = analysis.design
    if is_event_driven(analysis):  # with a count or without one, it may now be another variant
        design = designs.find(design.name).with_variants({name: rows.get(name) for name in given})
    if takes_any_cases(design):
        enrolled = by_group(analysis, sides)
        ratio = _plain(np.divide(enrolled["vaccine"], enrolled["control"]))
        rows = replace(rows.set(allocation_ratio=ratio), given=(*rows.given, "allocation_ratio"))
    return replace(analysis, design=design, inputs=rows)


def takes_any_cases(design: Design) -> bool:
    """Whether an analysis is made on whatever cases there are, as it has no count."""
    return isinstance(design, SizedDesign) and design.is_averaged


def _plain(value: Any) -> Any:
    """A single value as Python has it; a column as it is."""
    return value if np.size(value) > 1 else np.asarray(value).item()
