"""An analysis's warnings: those of the check, and those of its parts."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import Analysis, Design, SizedDesign, Solution
from ..model.findings import Notice, Refusal, notices, worded
from ..model.rows import Rows
from ..runtime.caching import remembered
from ..text import numbers
from . import allocation, check, inputs, needs, solve

_OWN_CODES = ("check_skipped", "power_shortfall", "size_inflated", "oversized", "optimum_not_real")
# The warnings that an analysis earns only as a part of its trial.
_TRIAL_CODES = (
    *("clustering_ignored", "target_missed", "undeclared_trial", "ends_early"),
    *("margin_against_placebo", "two_comparators", "arm_left_out"),
    *("family_error", "weak_member", "level_unused", "same_statistic"),
    *("enrolment_differs", "allocation_differs", "outlasts_trial"),
)
# The warnings that the reader gives, of values that were perhaps not meant as they were read.
DOUBT_CODES = (
    *("suspect_list", "suspect_value", "suspect_name", "suspect_pairing"),
    *("suspect_ve0", "suspect_ve1", "suspect_precision", "suspect_risk"),
)
_SLOWEST_TRIAL = 3  # estimated seconds to try one remedy


def codes(design: Design) -> list[str]:
    """The warnings that an analysis can earn, and that its author can justify."""
    own = _OWN_CODES if isinstance(design, SizedDesign) else ()
    parts = (code for part in design.all_parts for code in part.codes)
    return list(dict.fromkeys([*own, *parts, *DOUBT_CODES, "suspect_allocation", *_TRIAL_CODES]))


@remembered
def of(analysis: Analysis, rows: Rows) -> tuple[Notice, ...]:
    """Every warning of a solved analysis."""
    found = _earned(analysis, rows)
    earned = {*_TRIAL_CODES, *(notice.code for notice in found)}
    return (*found, *_unused(analysis, rows, earned))


@remembered
def in_trial(solution: Solution, of_trial: tuple[Notice, ...]) -> tuple[Notice, ...]:
    """The warnings of the adopted scenario at its size in the trial, with those ``of_trial``."""
    assert solution.placed
    placed, is_as_solved = solution.placed.adopted(), _is_as_solved(solution)
    own = [
        notice for notice in solution.warnings if notice.code not in ("unused_key", *_TRIAL_CODES)
    ]
    if not is_as_solved or (solution.rows.count > 1 and own):
        own = _earned(placed.analysis, placed.rows)
    found = [*own, *of_trial]
    unused = _unused(solution.analysis, solution.rows, {notice.code for notice in found})
    return tuple(replace(notice, rows=(0,)) for notice in (*found, *unused))


def _is_as_solved(solution: Solution) -> bool:
    """Whether the trial leaves the adopted scenario with nothing new to be warned of."""
    return not solution.place.moved and not {"duration", "analysis_time"} & set(solution.in_trial)


def _earned(analysis: Analysis, rows: Rows) -> list[Notice]:
    """The warnings of the reader, of the check and of the design's parts."""
    design, found = analysis.design, list(allocation.warnings(rows))
    if isinstance(design, SizedDesign):
        found += _check_warnings(design, rows, analysis.inputs)
    found += (notice for part in design.all_parts for notice in part.warnings(rows))
    # Where a part gives the same warning as the reader, it has more to say.
    said = {notice.code for notice in found}
    return [doubt for doubt in analysis.doubts if doubt.code not in said] + found


def _unused(analysis: Analysis, rows: Rows, earned: set[str]) -> list[Notice]:
    """The warnings of keys that change nothing, and of reasons for warnings that do not apply."""
    idle = inputs.idle(analysis.design, rows)
    unused = [f"The key {k} has no effect, because {idle[k]}." for k in rows.given if k in idle]
    unused += [
        f"The rationale for {code} is not printed, because that warning does not apply."
        for code in codes(analysis.design)
        if code in analysis.rationale and code not in earned
    ]
    everywhere = tuple(range(rows.count))
    return [Notice(code="unused_key", rows=everywhere, message=f"{u} Remove it.") for u in unused]


def clustering_ignored(scenarios: int) -> Notice:
    """The warning for an analysis of independent participants, in a trial of clusters."""
    finding = (
        "The trial randomises clusters, but this analysis takes participants to be independent, "
        "which overstates its power."
    )
    remedy = "Use a cluster design; or give this one its size, divided by the design effect."
    everywhere, message = tuple(range(scenarios)), f"{finding} {remedy}"
    return Notice(code="clustering_ignored", rows=everywhere, message=message, finding=finding)


def _check_warnings(design: SizedDesign, rows: Rows, given: Rows) -> Iterator[Notice]:
    """The warnings that come from comparing the real test with the formula and the level."""
    verdicts = check.verdicts(rows)

    def among(found: Any) -> Any:
        return np.isin(np.arange(rows.count), list(found))

    def real(row: Rows) -> str:
        powers = (numbers.power(row[n], row["target_power"]) for n in ("check_power", "power"))
        source = "the formula gives" if row.by_formula else "holds if each look comes when expected"
        return "The {} power is {}, not the {} that {}.".format(_basis(row), *powers, source)

    if rows.by_formula.any():
        yield from notices(
            rows,
            among(set(check.asked(design, rows)) - set(verdicts["checked"])),
            "check_skipped",
            "The trial is too large for the independent check, so the power rests on the formula "
            "alone, which is at its best at this size.",
            "Set check: none to accept that.",
        )
    yield from notices(
        rows,
        among(verdicts["shortfall"]),
        "power_shortfall",
        lambda row: real(row) + _needed(design, row),
        lambda row: _plan_on_the_test(design, row),
    )
    if design.size_remedy:
        yield from notices(
            rows,
            among(verdicts["inflated"] + verdicts["other_tail_inflated"]),
            "size_inflated",
            _inflation,
            lambda row: (
                _level_remedy(design, given.row(int(row.number))) or worded(design.size_remedy, row)
            ),
        )
    yield from notices(
        rows,
        among(at for at in verdicts["checked"] if needs.is_oversized(design, rows.row(at))),
        "oversized",
        lambda row: (
            f"{real(row)} The target would still be reached with a tenth fewer participants."
            f"{_needed(design, row)}"
        ),
        lambda row: _plan_on_the_test(design, row),
    )
    if "check_n_total_equal" in rows:
        yield from notices(
            rows,
            (rows["check_n_total_equal"] <= rows["check_n_total"]) & (rows["vaccine_share"] != 0.5),
            "optimum_not_real",
            lambda row: (
                f"The formula’s best allocation saves nothing: by {_basis(row)} power, it takes "
                f"{numbers.number(row['check_n_total'])} evaluable participants at "
                f"{numbers.allocation(row['allocation_ratio'])} and "
                f"{numbers.number(row['check_n_total_equal'])} at 1:1."
            ),
            "Set allocation_ratio: 1.",
        )


def _basis(row: Rows) -> str:
    """The word for how the real test's rates were found."""
    return "simulated" if row.get("check_method") == "simulation" else "exact"


def _plan_on_the_test(design: SizedDesign, row: Rows) -> str:
    """The remedy for a formula whose power is not the real test's."""
    if design.power_remedy:
        return worded(design.power_remedy, row)
    method = design.real.method
    if row.optimal and method == "simulation":
        return f"Set method: {method}, with a fixed allocation_ratio, to plan on the real test."
    return f"Set method: {method} to plan on the real test."


def _needed(design: SizedDesign, row: Rows) -> str:
    """A sentence on the size that the real test needs; empty if that is not known."""
    words = design.needed(row)
    return f" The target needs {words}." if words else ""


def _inflation(row: Rows) -> str:
    """The message for a type I error that is inflated, in one tail or in both."""
    _, size = check.real_rates(row)
    other, verdicts = row["other_tail_alpha"], check.verdicts(row)
    tails = []
    if verdicts["inflated"]:
        which = "" if np.isnan(other) else " in the tail of the true effect"
        tails.append(f"{numbers.tail(size)}{which}")
    if verdicts["other_tail_inflated"]:
        tails.append(f"{numbers.tail(other)} in the tail away from the true effect")
    return (
        f"The {_basis(row)} one-sided type I error is {numbers.listing(tails)}, against a "
        f"nominal {numbers.number(row.level)}."
    )


def _level_remedy(design: SizedDesign, given: Rows) -> str:
    """The first change that is tried and keeps the level; empty if none does."""
    tests = design.keys["test"].choices if "test" in design.keys else ()
    changes: list[tuple[str, Any]] = [("test", test) for test in tests if test != given["test"]]
    can_reallocate = given["solve_for"] == "sample_size" and not given.sized_by_trial
    if can_reallocate and given.get("allocation_ratio", 1) != 1:
        changes.append(("allocation_ratio", 1))
    for name, value in changes:
        written = {key: given[key] for key in given.given if key in design.keys} | {name: value}
        row = replace(given.set(**{name: value}), number=0, base=0)
        method = inputs.defaults(design, written).get("method")
        # A test that would change the method, or cannot take the null, is no remedy.
        changes_method = "method" not in written and method != row["method"]
        if changes_method or any(inputs.problems_before_solving(design, row)):
            continue
        if any(p.key in ("method", name) for p in inputs.problems_on_reading(design, written)):
            continue
        try:
            row = solve.plan(design, row)
            if solve.seconds(design, row) > _SLOWEST_TRIAL:
                continue
            row = solve.finish(design, row, searching=False).row(0)
        except Refusal:
            continue
        found = check.verdicts(row)
        _, size = check.real_rates(row)
        if not (np.isnan(size) or found["inflated"] or found["other_tail_inflated"]):
            worse_tail = np.nanmax([size, row["other_tail_alpha"]])
            return f"Set {name}: {value}, with which it is {numbers.tail(worse_tail)}."
    return ""
