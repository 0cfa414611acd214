"""An analysis's tables and figures by name, each from the rows that it is about."""

from dataclasses import replace

import numpy as np

from ..model.design import Solution
from ..model.exhibits import Chart, Sheet
from . import assumptions, charts, estimand, power_grid, sheets, wording

_SHEETS = {
    "estimand": estimand.table,
    "assumptions": assumptions.table,
    "power_grid": power_grid.table,
    "results": sheets.results,
    "scenarios": sheets.scenarios,
    "tests": sheets.tests,
    "dropout": sheets.dropout,
    "enrolment": sheets.enrolment,
    "check": sheets.checks,
}
# These are about the author's scenarios, or the search for what the analysis needs alone. Every
# other is about the adopted scenario, at the size that it has in the trial.
_OF_SCENARIOS = (
    *("results", "scenarios", "tests", "dropout", "enrolment", "check"),
    *("sensitivity", "allocation", "sawtooth", "intervals"),
)
# These two say what the author wrote.
_AS_WRITTEN = ("estimand", "assumptions")
# Every other exhibit is of the analysis as it is tested alone, and says so if a rule adjusts it.
_AT_ANY_LEVEL = (*_AS_WRITTEN, "accrual", "seasons")
_UNADJUSTED = "This is for one test at the full level, with no adjustment for multiplicity."


def names(solution: Solution) -> list[str]:
    """The names of an analysis's exhibits, with its figures in their order of preference."""
    return [*_SHEETS, *charts.exhibits(solution.design)]


def made(name: str, solution: Solution) -> Sheet | Chart | None:
    """An exhibit in the analysis's own terms; None if it does not apply."""
    if name not in names(solution):
        raise ValueError(f"There is no exhibit {name!r}. Use one of: {', '.join(names(solution))}.")
    if name in ("allocation", "sawtooth") and solution.place.moved:
        return None  # it would mark a size that the trial does not have
    about = solution.placed or solution
    if name in _AS_WRITTEN or (name in _OF_SCENARIOS and not has_scenarios_in_trial(solution)):
        about = solution
    with np.errstate(all="ignore"):
        exhibit = (_SHEETS | charts.exhibits(about.design))[name](about)
    if exhibit and solution.place.adjustment and name not in _AT_ANY_LEVEL:
        exhibit = replace(exhibit, caption=f"{exhibit.caption} {_UNADJUSTED}")
    if isinstance(exhibit, Sheet):
        return wording.sheet(exhibit, solution)
    return wording.chart(exhibit, solution) if exhibit else None


def has_scenarios_in_trial(solution: Solution) -> bool:
    """Whether every scenario is solved at the trial's size, as where none has a size of its own."""
    return bool(solution.analysis.borrowed)
