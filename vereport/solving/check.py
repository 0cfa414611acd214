"""The independent check: what the real test does at the size that a formula gave."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model.design import Rates, SizedDesign
from ..model.findings import Problem, problems
from ..model.key import MAX_CASES
from ..model.rows import Rows
from ..runtime import progress
from ..stats.arrays import Array
from ..stats.simulation import standard_error

# ``auto`` checks every scenario if the check is exact and there are at most this many, and else
# the adopted one.
_MOST_CHECKED_EXACTLY = 200
# In a grid that a report could hold, it then checks as many more as the spare seconds allow.
_LARGEST_GRID = 2000
_SPARE_SECONDS = 3
_SLOWEST_AUTOMATIC = 60  # seconds
# How far the real power must lie below or above the formula's to be worth a remark.
_SHORTFALL, _SURPLUS = 0.01, 0.03
# A type I error above this multiple of the level is inflated.
INFLATION = 1.2
_NOISE = 1e-9


def costs(design: SizedDesign, rows: Rows) -> Array:
    """Each scenario's rough cost in seconds; infinite if it is past the limits."""
    return rows.spread(design.real.cost(rows, solving=False))


def chosen(design: SizedDesign, rows: Rows) -> list[int]:
    """The scenarios that get the check. ``auto`` leaves out those that are too large for it."""
    wanted = asked(design, rows)
    if not rows.by_formula.any() or rows["check"] != "auto":
        return wanted
    cost = costs(design, rows)
    others = np.setdiff1d(np.arange(rows.count if rows.count <= _LARGEST_GRID else 0), wanted)
    others = others[(cost[others] <= _SPARE_SECONDS) & rows.spread(rows.by_formula)[others]]
    more = others[np.cumsum(cost[others]) <= _SPARE_SECONDS].tolist()
    return sorted([index for index in wanted if cost[index] <= _SLOWEST_AUTOMATIC] + more)


def asked(design: SizedDesign, rows: Rows) -> list[int]:
    """The scenarios that are to be checked whatever it costs, within the limits."""
    if not rows.by_formula.any() or rows["check"] == "none":
        return []
    cheap = design.real.method == "exact" and rows.count <= _MOST_CHECKED_EXACTLY
    every = rows["check"] == "all" or (rows["check"] == "auto" and cheap)
    return [index for index in rows.where(rows.by_formula) if every or index == rows.base]


def beyond_limits(design: SizedDesign, rows: Rows) -> Iterator[Problem]:
    """Problems where exact work was asked for on a trial that is too large for it."""
    past = np.isinf(costs(design, rows))
    if "events_total" in rows:
        limit = f"more than {MAX_CASES:,} cases are expected, which is the limit for exact work."
    else:
        limit = "the trial is too large for exact work."
    yield from problems(
        rows,
        past & ~rows.by_formula,
        "test" if rows.where(rows.get("test") == "fisher") else "method",
        lambda row: f"{limit} {_for_too_large(design, row)}",
    )
    if rows.by_formula.any() and rows["check"] != "auto":
        wanted = np.isin(np.arange(rows.count), asked(design, rows))
        yield from problems(rows, past & wanted, "check", f"{limit} Set check: none.")


def quicker(design: SizedDesign, rows: Rows) -> str:
    """The change by which a formula would replace the real test; empty if none can."""
    if rows.where(rows.get("test") == "fisher"):
        return "test: score" + (" and method: asymptotic" if "method" in rows.given else "")
    has_formula = "asymptotic" in design.keys["method"].choices and "sequential" not in rows
    return "method: asymptotic" if has_formula else ""


def _for_too_large(design: SizedDesign, row: Rows) -> str:
    change = quicker(design, row)
    return f"Use {change}, which is accurate at that size." if change else "Check its assumptions."


def run(design: SizedDesign, rows: Rows) -> Rows:
    """Add the check's columns."""
    if not (index := chosen(design, rows)):
        return rows
    with progress.task("checking"):
        return rows.each(lambda row: columns(design, row, design.real.rates(design, row)), index)


def columns(design: SizedDesign, row: Rows, rates: Rates) -> dict[str, object]:
    """The result columns of one scenario's check."""
    return {
        "check_method": design.real.method,
        "check_power": rates.power,
        "check_alpha": rates.size,
        "check_se": error(row.set(check_method=design.real.method), rates.power),
        "other_tail_alpha": rates.other_tail,
        **rates.more,
    }


def error(rows: Rows, rate: Any) -> Any:
    """The Monte Carlo standard error of one of the real test's rates; 0 where it is exact."""
    simulated = rows.get("check_method") == "simulation"
    return simulated * standard_error(np.asarray(rate), rows.get("simulations", 1))


def real_rates(rows: Rows) -> tuple[Any, Any]:
    """The real test's power and type I error; NaN where they are not known."""
    checked = rows.get("check_power", np.nan), rows.get("check_alpha", np.nan)
    if "method" not in rows or rows.by_formula.all():
        return checked
    own = rows["power"], rows.get("actual_alpha", np.nan)
    is_checked = rows.by_formula | ~np.isnan(checked[0])
    if not is_checked.any():
        return own
    power, size = (np.where(is_checked, *pair) for pair in zip(checked, own, strict=True))
    return power, size


def best_power(row: Rows) -> float:
    """The power to state: the real test's where that is known, else the formula's."""
    real_power, _ = real_rates(row)
    return float(row["power"] if np.isnan(real_power) else real_power)


def least_power(row: Rows) -> float:
    """A lower bound on the stated power, under any dependence between the analysis's antigens."""
    for name in ("check_power_least", "power_least"):
        if not np.isnan(row.get(name, np.nan)):
            return max(float(row[name]) - (row.unadjusted_power - row.stated_power), 0)
    return row.stated_power


def verdicts(rows: Rows) -> dict[str, list[int]]:
    """The scenarios that were checked, and those that earn each verdict beyond simulation error."""
    power, size = real_rates(rows)
    stated, other = rows.get("power", np.nan), rows.get("other_tail_alpha", np.nan)
    level, doubt = rows.level if "alpha" in rows else np.nan, 2 * error(rows, power)

    # The formula's power is at the count, and a simulated trial may run out of cases before that.
    lacks_cases = np.equal(rows.get("runs_out_of_cases", 0), 1)

    def exceeds(rate: Any, factor: float) -> Any:
        return rate > factor * level * (1 + _NOISE) + 2 * error(rows, rate)

    conditions = {
        "checked": ~np.isnan(rows.get("check_power", np.nan)),
        "shortfall": (stated - power > _SHORTFALL + doubt) & ~lacks_cases,
        "surplus": power - stated > _SURPLUS + doubt,
        "below_target": power < rows.get("target_power", np.nan) - doubt - 1e-12,
        "inflated": exceeds(size, INFLATION),
        "above_level": exceeds(size, 1),
        "other_tail_inflated": exceeds(other, INFLATION),
        "other_tail_above_level": exceeds(other, 1),
    }
    return {name: rows.where(condition) for name, condition in conditions.items()}
