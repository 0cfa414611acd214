"""Whether an estimate's split of the cases succeeds, by the event-driven design that sizes it."""

from ..model.design import Solution
from ..model.key import Key
from ..model.rows import Rows
from . import sides

KEY = Key(
    "decision",
    "text",
    "By the design",
    "What the bounds for success of the event-driven design make of the split.",
)


def verdict(solution: Solution, row: Rows) -> str:
    """What the bounds make of one scenario's split, as a cell of the table of results."""
    bound = solution.place.bounds.get(_total_cases(row))
    if bound is None:
        return "no analysis"
    return "success" if row["cases_vaccine"] <= bound else "no success"


def sentence(solution: Solution) -> str:
    """What the bounds make of the base scenario's split; empty if there are no bounds."""
    bounds, row, source = solution.place.bounds, solution.base, solution.place.source
    if not bounds or "cases_control" not in row:
        return ""
    total = _total_cases(row)
    if total not in bounds:
        return (
            f"“{source}” has no analysis at {total:,} cases, so its bounds do not judge this split."
        )
    bound = bounds[total]
    rule = (
        f"allows at most {bound:,} in the {sides.of(solution).vaccine}"
        if bound >= 0
        else "cannot succeed"
    )
    verb = "would call" if row["cases_vaccine"] <= bound else "would not call"
    return f"At {total:,} cases “{source}” {rule}, so it {verb} this split a success."


def _total_cases(row: Rows) -> int:
    return int(row["cases_vaccine"] + row["cases_control"])
