"""An event-driven design with interim looks."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ... import numbers, progress
from ...model.design import SizedDesign
from ...model.findings import Notice, Problem, notices
from ...model.key import MAX_CASES
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, forbids
from ...parts import (
    look_rules,
    references,
)
from ...parts.look_rules import are_fractions
from ...solving.enumerated import Enumerated
from ...stats import sequential
from ...stats.arrays import Array
from ...stats.search import UnreachableError
from . import exhibits, subjects
from .plan import Plan, looks_of
from .split import OneLook, theta, with_final_bound


def monitored(design: SizedDesign) -> SizedDesign:
    """The design with the sequential test in place of the single one."""
    real = Enumerated(
        power=_power, size=_size, first=smallest_total, seconds=_seconds, by_default=True
    )
    own = ("success", "futility", "boundaries")
    return replace(
        design,
        real=real,
        parts=tuple(Looks() if isinstance(part, OneLook) else part for part in design.parts),
        exhibits={**design.exhibits, **{name: getattr(exhibits, name) for name in own}},
    )


def _power(rows: Rows) -> Array:
    plan = Plan.of(row := rows.row(0))
    return np.array([plan.stopping(row, ratio).power for ratio in rows.column("ratio1")])


def _size(row: Rows) -> float:
    return Plan.of(row).alpha_spent(row)[-1]


def _seconds(rows: Rows, solving: bool) -> Array:
    total, goal = rows["cases_total"], rows["solve_for"] if solving else "power"
    scanned = total * (0.2 if "spending" in rows["sequential"] else 1) + 10
    tries = {"sample_size": scanned, "ve1": 120}.get(goal, 0) + 5
    return tries * sequential.seconds(total, len(rows["sequential"]["looks"]))


def smallest_total(row: Rows) -> int:
    """The smallest total whose exact overall power reaches the target."""
    start = 1.0
    if "spending" in row["sequential"]:  # posterior bounds need not keep to the level
        null, true = (float(theta(row, row[ratio])) for ratio in ("ratio0", "ratio1"))
        start = sequential.fewest_cases(null, true, row.level, row["target_power"], MAX_CASES)
    if math.isnan(start):
        raise UnreachableError
    for total in range(int(start), min(MAX_CASES, int(5 * row["cases_total"]) + 200) + 1):
        tried = row.set(cases_total=total)
        with progress.task(f"exact power at {total:,} cases"):
            if _distinct(looks_of(tried)) and (
                Plan.of(tried).stopping(row, row["ratio1"]).power >= row["target_power"]
            ):
                return total
    raise UnreachableError


class Looks(Part):
    codes = ("success_impossible", "looks_coincide", "bounds_lowered")

    def conflicts(self, given: Given) -> Iterator[Problem]:
        if (group := given["sequential"]) is None:
            return
        if group.get("looks") and are_fractions(group["looks"]):
            yield from OneLook().conflicts(given)
        solving = given.get("solve_for", "sample_size") == "sample_size"
        for problem in look_rules.conflicts(group, solving):
            yield Problem(f"sequential.{problem.key}", problem.message)
        why = "with sequential, which adopts the smallest total that reaches the target."
        yield from forbids(given, "sawtooth", why=f"{why} Remove it.")
        if given.get("method") == "asymptotic":
            yield Problem(
                "method", "interim analyses are always exact. Remove this key.", clash=True
            )

    def defaults(self, given: Given) -> dict[str, None]:
        return {"sawtooth": None}

    def refusals(self, rows: Rows) -> Iterator[Problem]:
        for index in range(rows.count) if rows["solve_for"] != "sample_size" else ():
            if found := _mistake(rows.row(index)):
                yield Problem(found.key, found.message, (index,))
                return

    def finished(self, rows: Rows) -> Rows:
        rows = rows.each(lambda row: Plan.of(row).results(row))
        if "accrual_time" in rows:
            rows = rows.each(lambda row: {"look_times": subjects.dates_of(row, list(row["looks"]))})
        last = [bounds[-1] for bounds in rows.column("efficacy_bounds")]
        return with_final_bound(rows, np.array(last, dtype=float))

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        each = [rows.row(index) for index in range(rows.count)]
        yield from notices(
            rows,
            np.array([bool(_impossible(row)) for row in each]),
            "success_impossible",
            lambda row: (
                f"Success is impossible at {_listed(_impossible(row))} cases, whatever the split."
            ),
            "Make the look later, or keep it for futility and safety alone.",
        )
        yield from notices(
            rows,
            np.array([_held_up(row) for row in each]),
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

    def shown(self, rows: Rows) -> list[str]:
        return ["expected_cases"]

    def references(self, rows: Rows) -> list[str]:
        function = rows["sequential"].get("spending")
        cited = [references.LAN_DEMETS] if function else []
        return cited + [references.HWANG_SHIH_DECANI] * (function == "hwang_shih_decani")


def _distinct(looks: list[int]) -> bool:
    return all(later > earlier for earlier, later in pairwise([0, *looks]))


def _mistake(row: Rows) -> Problem | None:
    """What is wrong with the looks and bounds of a scenario whose total is given."""
    looks, group = looks_of(row), row["sequential"]
    if looks[-1] != row["cases_total"]:
        message = (
            f"{{value}} is not the last look's {looks[-1]:,}. {look_rules.meant(group['looks'])}"
        )
        return Problem("cases_total", message)
    if not _distinct(looks):
        return Problem(
            "sequential.looks",
            f"{{value}} gives {looks} cases, which do not increase from 1. Space the looks "
            "further apart, or raise cases_total.",
        )
    for name in ("efficacy_bounds", "futility_bounds"):
        for look, bound in zip(looks, group.get(name, []), strict=False):
            if bound is not None and bound > look - (name == "efficacy_bounds"):
                message = f"{bound} vaccine cases is too many for a look at {look} cases. Lower it."
                return Problem(f"sequential.{name}", message)
    if "futility_bounds" in group:
        plan = Plan.of(row)
        for look, low, high in zip(looks, plan.efficacy, plan.futility, strict=True):
            if high is not None and high <= low:
                return Problem(
                    "sequential.futility_bounds",
                    f"the bounds cross at {look} cases: {low} vaccine cases or fewer succeed, and "
                    f"{high} or more are futile. Raise the futility bound above {low}.",
                )
    return None


def _impossible(row: Rows) -> list[int]:
    """The looks that cannot succeed, other than those that were given no bound on purpose."""
    bounds = row["efficacy_bounds"]
    given = row["sequential"].get("efficacy_bounds", bounds)
    looks = zip(row["looks"], sequential.can_succeed(bounds), given, strict=True)
    return [look for look, possible, bound in looks if not possible and bound is not None]


def _given_bounds(row: Rows) -> list[int]:
    given = row["sequential"].get("efficacy_bounds", row["efficacy_bounds"])
    return [-1 if bound is None else bound for bound in given]


def _held_up(row: Rows) -> bool:
    """Whether the search could not try one case fewer."""
    fewer = row.set(cases_total=row["cases_total"] - 1)
    return row["solve_for"] == "sample_size" and not _distinct(looks_of(fewer))


def _listed(counts: Iterable[int]) -> str:
    return numbers.listing(map(numbers.number, counts))
