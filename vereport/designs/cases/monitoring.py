"""An event-driven design with interim looks."""

import contextlib
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...model.design import SizedDesign
from ...model.findings import Notice, Problem, notices, refuse
from ...model.key import MAX_CASES
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given
from ...parts.effects import assurance
from ...parts.exhibits import looks as look_exhibits
from ...parts.looks import rules as look_rules
from ...parts.sizes import calendar
from ...parts.sizes.case_count import CaseCount
from ...runtime import progress
from ...solving.enumerated import Enumerated
from ...stats import sequential
from ...stats.arrays import Array
from ...stats.search import UnreachableError
from ...text import numbers
from .boundaries import ExactBoundaries, looks_of, schedule
from .split import OneLook, theta, with_final_bound

_SLOWEST_DIP, _SECONDS_PER_POWER = 2, 6e-4  # estimated seconds


def with_looks(design: SizedDesign) -> SizedDesign:
    """The design with the sequential test in place of the single one."""
    design = assurance.over(design, _power, _SECONDS_PER_POWER)
    return replace(
        design,
        real=_REAL,
        parts=tuple(ExactLooks() if isinstance(part, OneLook) else part for part in design.parts),
        exhibits={**design.exhibits, **look_exhibits.exhibits(schedule)},
    )


def _power(rows: Rows) -> Array:
    """Each scenario's exact power, with bounds found for its total; 0 if its looks coincide."""

    def one(row: Rows) -> float:
        if not _distinct(looks_of(row)):
            return 0
        return ExactBoundaries.of(row).stopping(row, row["ratio1"]).power

    return np.array([one(rows.row(at)) for at in range(rows.count)], dtype=float)


def _type_i_error(row: Rows) -> float:
    return ExactBoundaries.of(row).alpha_spent(row)[-1]


def _seconds(rows: Rows, solving: bool) -> Array:
    """The rough cost of each scenario, from the number of designs that solving it tries."""
    total, goal = rows["cases_total"], rows["solve_for"] if solving else "power"
    scanned = total * (0.2 if "spending" in rows["sequential"] else 1) + 10
    scanned = 2.4 * total + 50 if rows.get("sawtooth") == "stable" else scanned
    tries = {"sample_size": scanned, "ve1": 120}.get(goal, 0) + 5
    return tries * sequential.seconds(total, len(rows["sequential"]["looks"]))


def smallest_total(row: Rows) -> int:
    """The smallest total whose exact overall power reaches the target."""
    start = 1.0
    if "spending" in row["sequential"]:  # posterior bounds need not keep to the level
        best = min(row["ratio1"], 1) if calendar.wanes(row) else row["ratio1"]
        null, true = (float(theta(row, ratio)) for ratio in (row["ratio0"], best))
        start = sequential.fewest_cases(null, true, row.level, row["target_power"], MAX_CASES)
    if math.isnan(start):
        raise UnreachableError
    for total in range(int(start), min(MAX_CASES, int(5 * row["cases_total"]) + 200) + 1):
        with progress.task(f"exact power at {total:,} cases"):
            if _power(row.set(cases_total=total)) >= row["target_power"]:
                return total
    raise UnreachableError


_REAL = Enumerated(
    power=_power,
    size=_type_i_error,
    first=smallest_total,
    seconds=_seconds,
    reach=2,
    by_default=True,
)
_SAWTOOTH_RESULTS = ("cases_total_stable", "stable_checked_to", "lowest_power_between")


def _dip(row: Rows) -> dict[str, float]:
    """How far power falls beyond the first total, if that is quickly found."""
    if _seconds(row.set(sawtooth="stable"), solving=True) > _SLOWEST_DIP:
        return {}
    with contextlib.suppress(UnreachableError):
        scanned = _REAL.scanned(CaseCount(), row)
        return {name: scanned[name] for name in _SAWTOOTH_RESULTS}
    return {}


def _closing_look(row: Rows) -> int | None:
    """The first interim look, counted from 1, at which every trial stops; None if none does."""
    pairs = zip(row["efficacy_bounds"][:-1], row["futility_bounds"], strict=False)
    return next((at for at, (low, high) in enumerate(pairs, start=1) if high == low + 1), None)


class ExactLooks(Part):
    """The rules, results and warnings of exact interim looks."""

    codes = ("success_impossible", "looks_coincide", "bounds_lowered", "futility_closes")

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if given["sequential"] is not None:
            yield from look_rules.problems_on_reading(
                given, ("spending", "thresholds", "efficacy_bounds")
            )
        if given.get("method") == "asymptotic":
            why = "interim analyses are always exact. Remove this key."
            yield Problem("method", why, clash=True)

    def defaults(self, given: Given) -> dict[str, str | None]:
        return {"sawtooth": "first" if given.get("solve_for") in ("sample_size", None) else None}

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        return look_rules.problems_before_solving(rows)

    def problems_after_solving(self, rows: Rows) -> Iterator[Problem]:
        if rows["solve_for"] == "sample_size":
            return
        for index in range(rows.count):
            if found := _mistake(rows.row(index)):
                yield Problem(found.key, found.message, (index,))
                return

    def finished(self, rows: Rows) -> Rows:
        solving = rows["solve_for"] == "sample_size"
        if solving and rows["sawtooth"] == "first" and "efficacy_probability" not in rows:
            rows = rows.each(_dip, [rows.base])
        rows = rows.each(lambda row: ExactBoundaries.of(row).results(row))
        if "interim_alpha" in rows:
            for row in map(rows.row, range(rows.count)):
                *by_interims, _ = row["alpha_spent"]
                if by_interims and by_interims[-1] >= row.level:
                    refuse([look_rules.overspent(by_interims[-1], row)])
        if solving:
            refuse(look_rules.closing_problems(rows, _closing_look))
        last = [bounds[-1] for bounds in rows.column("efficacy_bounds")]
        return with_final_bound(rows, np.array(last, dtype=float))

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        each = [rows.row(index) for index in range(rows.count)]
        yield from notices(
            rows,
            np.array([bool(_impossible_looks(row)) for row in each]),
            "success_impossible",
            lambda row: (
                f"Success is impossible at {_listed(_impossible_looks(row))} cases, whatever "
                "the split."
            ),
            "Make the look later, or keep it for futility and safety alone.",
        )
        yield from notices(
            rows,
            np.array([_is_set_by_spacing(row) for row in each]),
            "looks_coincide",
            lambda row: (
                f"The total of {numbers.number(row['cases_total'])} cases is set by the spacing of "
                "the looks, not by the target power: with one case fewer, two of them would "
                "coincide, or the first would have no case."
            ),
            "Space the looks further apart, or drop one.",
        )
        yield from notices(
            rows,
            np.array([_given_bounds(row) != list(row["efficacy_bounds"]) for row in each]),
            "bounds_lowered",
            lambda row: (
                "The criterion on the estimate is stricter than the bounds for success that were "
                f"given, and lowers them to {_listed(row['efficacy_bounds'])} vaccine cases."
            ),
            lambda row: (
                f"Write efficacy_bounds: {list(row['efficacy_bounds'])}, or lower min_ve_estimate."
            ),
        )

        yield from look_rules.closing_notices(rows, _closing_look)

    def shown(self, rows: Rows) -> list[str]:
        return ["expected_cases"]

    def references(self, rows: Rows) -> list[str]:
        return look_rules.cited(rows["sequential"])


def _distinct(looks: list[int]) -> bool:
    """Whether every look has more cases than the one before, and the first has any."""
    return all(later > earlier for earlier, later in pairwise([0, *looks]))


def _mistake(row: Rows) -> Problem | None:
    """What is wrong with the looks and bounds of a scenario whose total is given."""
    looks, group = looks_of(row), row["sequential"]
    if looks[-1] != row["cases_total"]:
        advice = look_rules.counts_advice(group["looks"])
        message = f"{{value}} is not the last look's {looks[-1]:,}. {advice}"
        return Problem("cases_total", message)
    if not _distinct(looks):
        return Problem(
            "sequential.looks",
            f"{{value}} gives {looks} cases, which do not increase from 1. Space the looks "
            "further apart, or raise cases_total.",
        )
    for name in ("efficacy_bounds", "futility_bounds"):
        for look, bound in zip(looks, group.get(name, []), strict=False):
            most = look - 1 if name == "efficacy_bounds" else look
            if bound is not None and bound > most:
                message = f"{bound} vaccine cases is too many for a look at {look} cases. Lower it."
                return Problem(f"sequential.{name}", message)
    if "futility_bounds" in group:
        boundaries = ExactBoundaries.of(row)
        for look, low, high in zip(looks, boundaries.efficacy, boundaries.futility, strict=True):
            if high is not None and high <= low:
                return Problem(
                    "sequential.futility_bounds",
                    f"the bounds cross at {look} cases: {low} vaccine cases or fewer succeed, and "
                    f"{high} or more are futile. Raise the futility bound above {low}.",
                )
    return None


def _impossible_looks(row: Rows) -> list[int]:
    """The looks that cannot succeed, other than those that were given no bound on purpose."""
    bounds = row["efficacy_bounds"]
    given = row["sequential"].get("efficacy_bounds", bounds)
    if row.get("spending") == "none":
        given = [None] * (len(bounds) - 1) + [bounds[-1]]
    looks = zip(row["looks"], sequential.can_succeed(bounds), given, strict=True)
    return [look for look, possible, bound in looks if not possible and bound is not None]


def _given_bounds(row: Rows) -> list[int]:
    """The success bounds as written, with -1 for null; or else those that were found."""
    given = row["sequential"].get("efficacy_bounds", row["efficacy_bounds"])
    return [-1 if bound is None else bound for bound in given]


def _is_set_by_spacing(row: Rows) -> bool:
    """Whether the search could not try one case fewer, because two looks would coincide."""
    fewer = row.set(cases_total=row["cases_total"] - 1)
    return row["solve_for"] == "sample_size" and not _distinct(looks_of(fewer))


def _listed(counts: Iterable[int]) -> str:
    return numbers.listing(map(numbers.number, counts))
