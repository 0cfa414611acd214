"""What the design that an estimate takes its size from would make of each split of the cases."""

from ..model.design import Solution
from ..model.key import Key
from ..model.rows import Rows

KEY = Key(
    "decision",
    "text",
    "By the design",
    "What the bounds for success of the event-driven design make of the split.",
)


def of(solution: Solution, row: Rows) -> str:
    bound = solution.place.bounds.get(int(row["cases_vaccine"] + row["cases_control"]))
    return (
        "no analysis"
        if bound is None
        else "success"
        if row["cases_vaccine"] <= bound
        else "no success"
    )


def sentence(solution: Solution) -> str:
    """For the base scenario; empty if there are no bounds."""
    bounds, row, source = solution.place.bounds, solution.base, solution.place.source
    if not bounds or "cases_control" not in row:
        return ""
    total = int(row["cases_vaccine"] + row["cases_control"])
    if total not in bounds:
        return (
            f"“{source}” has no analysis at {total:,} cases, so its bounds do not judge this split."
        )
    rule = (
        f"allows at most {bounds[total]:,} in the vaccine arm"
        if bounds[total] >= 0
        else "cannot succeed"
    )
    verb = "would call" if of(solution, row) == "success" else "would not call"
    return f"At {total:,} cases “{source}” {rule}, so it {verb} this split a success."
