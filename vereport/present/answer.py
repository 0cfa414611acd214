"""The table on the report's first page: each analysis, as it stands in the trial."""

import math
from collections.abc import Iterator, Sequence

from ..model.design import SizedDesign, Solution
from ..model.exhibits import Sheet
from ..model.key import Key
from ..model.rows import Rows
from ..solving import check
from ..text import numbers
from .markup import Fragment
from .tables import Html, table

_NUMBER_COLUMNS = ("Evaluable", "Power")


def anchor(position: int) -> str:
    """The HTML id of an analysis's section."""
    return f"analysis-{position}"


def overview(solutions: Sequence[Solution]) -> Fragment:
    """The table of each sized analysis's hypothesis, participants and power in the trial."""
    rows: list[dict[str, str | Html]] = []
    footnotes: set[str] = set()
    governing = None
    for position, solution in enumerate(solutions, start=1):
        if not isinstance(solution.design, SizedDesign):
            continue
        if solution.place.governs and not solution.place.joint:
            governing = len(rows)
        rows.append(_cells(solution.design, solution, position))
        footnotes.update(_footnotes(solution.design, solution))
    if not rows:
        return Fragment()

    if len(rows) == 1:
        caption, governing = "The adopted design.", None
    elif any(solution.design.randomised for solution in solutions):
        caption = "Each analysis as it stands in this trial."
    else:
        caption = "Each analysis."
    notes = sorted(footnotes)
    if governing is not None:
        notes.insert(0, "The analysis in bold governs the size.")
    columns = []
    for heading in rows[0]:
        key = Key(heading, "count" if heading in _NUMBER_COLUMNS else "text", heading, "")
        columns.append((key, [row[heading] for row in rows]))
    sheet = Sheet(caption=caption, columns=columns, marked=governing, notes=[" ".join(notes)])
    return table(sheet, "adopted-sizes")


def _cells(design: SizedDesign, solution: Solution, position: int) -> dict[str, str | Html]:
    """One analysis's row of the table, by heading."""
    row = solution.in_trial
    hypothesis = design.effect.hypothesis(row)
    return {
        "Section": Html(f'<a class="number" href="#{anchor(position)}"></a>'),
        "Analysis": solution.analysis.title,
        "Role": solution.analysis.role or "",
        "To show": "\n".join(filter(None, (hypothesis.alternative, design.level(row, brief=True)))),
        "If truly": hypothesis.truth,
        "Evaluable": "\n".join(_size_lines(design, row, is_part=solution.place.is_part)),
        "Power": _power_cell(row, solution.base["target_power"]),
    }


def _size_lines(design: SizedDesign, row: Rows, *, is_part: bool) -> Iterator[str]:
    """The participants, if they are known, and then any clusters or cases."""
    if not math.isnan(row["n_total"]):
        yield numbers.number(row["n_total"]) + ("‡" if is_part else "")
    if design.counted.unit != "n":
        yield f"{numbers.number(row[design.total])} {design.counted.unit}"
    elif row.get("look_events"):
        yield f"{numbers.number(row['look_events'][-1])} cases"
    if not design.randomised:
        yield f"{numbers.number(row['cases_total'])} cases"


def _power_cell(row: Rows, target: float) -> str:
    """The real test's power with any formula's in brackets, or the formula's with a dagger."""
    power = numbers.power(check.best_power(row), target)
    if row["method"] != "asymptotic":
        return power
    if row.get("check_method"):
        return f"{power} ({numbers.power(row['power'], target)})"
    return f"{power}†"


def _footnotes(design: SizedDesign, solution: Solution) -> Iterator[str]:
    """The notes that explain one analysis's row."""
    row = solution.in_trial
    if row["method"] == "asymptotic" and row.get("check_method"):
        yield "Power is that of the test itself, with the formula’s in brackets."
    elif row["method"] == "asymptotic":
        yield "† By a large-sample formula alone."
    if design.chance != "power":
        yield "Where nothing is tested, power is the chance of seeing the event."
    if len(row.get("antigens", ())) > 1:
        yield "With several antigens, power is that of all succeeding, if independent."
    if solution.place.is_part:
        yield "‡ A given number, which is only some of the trial’s participants."
