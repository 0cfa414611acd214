"""The independent check: what the real test does at the size that a formula gave."""

from collections.abc import Iterator

import numpy as np

from .. import numbers, progress
from ..model.design import SizedDesign
from ..model.findings import Notice, Problem, notices, problems
from ..model.key import MAX_CASES
from ..model.rows import Rows
from ..stats.arrays import Array
from ..stats.simulation import standard_error

_MOST_CHECKED_EXACTLY = 200
_SLOWEST_AUTOMATIC = 60  # seconds
_SHORTFALL, _SURPLUS, INFLATION = 0.01, 0.03, 1.2


def costs(design: SizedDesign, rows: Rows) -> Array:
    """Each scenario's rough cost in seconds; infinite if it is past the limits."""
    return rows.spread(design.real.cost(rows, solving=False))


def chosen(design: SizedDesign, rows: Rows) -> list[int]:
    """The scenarios that get the check. ``auto`` leaves out those that are too large for it."""
    asked = _asked(design, rows)
    if rows["check"] != "auto":
        return asked
    cost = costs(design, rows)
    return [index for index in asked if cost[index] <= _SLOWEST_AUTOMATIC]


def _asked(design: SizedDesign, rows: Rows) -> list[int]:
    if rows["check"] == "none":
        return []
    cheap = design.real.method == "exact" and rows.count <= _MOST_CHECKED_EXACTLY
    every = rows["check"] == "all" or (rows["check"] == "auto" and cheap)
    return list(range(rows.count)) if every else [rows.base]


def beyond_limits(design: SizedDesign, rows: Rows) -> Iterator[Problem]:
    """Exact work that was asked for, on more cases than it can take."""
    past = np.isinf(costs(design, rows))
    limit = f"more than {MAX_CASES:,} cases are expected, which is the limit for exact work."
    if rows["method"] != "asymptotic":
        remedy = "Use method: asymptotic, which is accurate at that size."
        yield from problems(rows, past, "method", f"{limit} {remedy}")
    elif rows["check"] != "auto":
        asked = np.isin(np.arange(rows.count), _asked(design, rows))
        yield from problems(rows, past & asked, "check", f"{limit} Set check: none.")


def run(design: SizedDesign, rows: Rows) -> Rows:
    """Add the check's columns."""
    if not (index := chosen(design, rows)):
        return rows
    with progress.task("checking"):
        return rows.each(lambda row: columns(design, row, *design.real.rates(design, row)), index)


def columns(design: SizedDesign, row: Rows, power: float, size: float) -> dict[str, object]:
    """The results of a check."""
    return {
        "check_method": design.real.method,
        "check_power": power,
        "check_alpha": size,
        "check_se": _error(row.set(check_method=design.real.method), power),
    }


def _error(rows: Rows, rate: Array | float) -> Array | float:
    simulated = rows.get("check_method") == "simulation"
    return simulated * standard_error(np.asarray(rate), rows.get("simulations", 1))


def verdicts(rows: Rows) -> dict[str, list[int]]:
    """The scenarios that were checked, and those whose real test is clearly not as stated."""
    if "check_power" not in rows:
        return {"checked": [], "shortfall": [], "surplus": [], "inflated": []}
    return {
        "checked": rows.where(~np.isnan(rows["check_power"])),
        "shortfall": rows.where(_has_shortfall(rows)),
        "surplus": rows.where(
            rows["check_power"] - rows["power"] > _SURPLUS + 2 * rows["check_se"]
        ),
        "inflated": rows.where(_is_inflated(rows, rows["check_alpha"])),
    }


def _has_shortfall(rows: Rows) -> Array:
    return rows["power"] - rows["check_power"] > _SHORTFALL + 2 * rows["check_se"]


def _is_inflated(rows: Rows, size: Array) -> Array:
    return size > INFLATION * rows.level + 2 * _error(rows, size)


def warnings(design: SizedDesign, rows: Rows) -> Iterator[Notice]:
    """Where the real test falls short of what the design claims."""
    if rows["method"] == "asymptotic":
        skipped = set(_asked(design, rows)) - set(chosen(design, rows))
        yield from notices(
            rows,
            np.isin(np.arange(rows.count), list(skipped)),
            "check_skipped",
            "The trial is too large for the independent check, so the power rests on the formula "
            "alone, which is at its best at this size. Set check: none to accept that.",
        )
    if "check_power" in rows:
        yield from notices(
            rows,
            _has_shortfall(rows),
            "power_shortfall",
            lambda row: (
                "The real test has "
                f"{numbers.power(row['check_power'], row['target_power'])} power, "
                f"not the {numbers.power(row['power'], row['target_power'])} that the formula "
                f"gives. Set method: {design.real.method} to plan on the real test."
            ),
        )
    if (
        name := "check_alpha" if "check_alpha" in rows else "actual_alpha"
    ) in rows and design.size_remedy:
        yield from notices(
            rows,
            _is_inflated(rows, rows[name]),
            "size_inflated",
            lambda row: (
                f"The real test has a one-sided type I error of "
                f"{numbers.tail(row[name])}, against a nominal {numbers.number(row.level)}. "
                f"{design.size_remedy}"
            ),
        )
