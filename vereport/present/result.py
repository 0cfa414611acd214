"""``Result``, the solved analysis that the Python functions return."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..model.design import SizedDesign, Solution
from ..model.exhibits import Chart
from ..model.findings import Notice
from . import charts, exhibits, markup, results, sheets, statements, tables, wording
from .house_style import HouseStyle

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_MOST_SCENARIOS_DISPLAYED = 200


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """One solved analysis. Get one from a design's function or from ``load_study``."""

    _solution: Solution
    _style: HouseStyle = field(default=HouseStyle())

    @property
    def _protected_solution(self) -> Solution:
        """The solution, with the user's own text protected from the house style."""
        return self._style.protect_user_text(self._solution, self._solution)

    @property
    def name(self) -> str:
        """The analysis's name."""
        return self._solution.analysis.name

    @property
    def design(self) -> str:
        """The design's name."""
        return self._solution.design.name

    @property
    def base(self) -> int:
        """The row of ``table`` that the study adopts."""
        return self._solution.analysis.base

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each scenario, with the columns of ``results.json``. A new copy each time."""
        return results.frame(self._solution)

    @property
    def in_trial(self) -> dict[str, Any]:
        """The adopted scenario at the size that it has in its trial, with its ``warnings``."""
        return results.in_trial(self._solution)

    @property
    def statement(self) -> str:
        """The summary statement of the adopted scenario in its trial, as plain text."""
        return self._style.words(markup.to_text(statements.summary(self._protected_solution)))

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The warnings, each with a stable ``code``, the ``rows`` concerned and a ``message``."""
        return self._solution.warnings

    def plot(self) -> "Figure":
        """The solved quantity against what varies; if nothing does, the report's first figure."""
        from . import figures

        solution = self._protected_solution
        found = (exhibits.made(name, solution) for name in charts.exhibits(solution.design))
        chart = next((each for each in found if isinstance(each, Chart)), None)
        if solution.analysis.axes and isinstance(solution.design, SizedDesign):
            # The report leaves out a figure of very few points, but here it is asked for.
            across = charts.sensitivity(solution.design, solution, fewest_points=1)
            chart = wording.chart(across, solution) if isinstance(across, Chart) else chart
        if chart is None:
            raise ValueError("This analysis has no figure. Give a list of values for some key.")
        return figures.draw(self._style.chart(chart), solution.rows.get("time_unit"))

    def __repr__(self) -> str:
        solution = self._solution.placed or self._solution
        return f"<vereport.Result {self.design}: {solution.design.headline(solution.base)}>"

    def _repr_html_(self) -> str:
        solution = self._protected_solution
        warnings = (solution.placed or solution).warnings
        parts = [markup.to_html(statements.summary(solution))]
        parts += [f"<p><strong>Warning.</strong> {markup.text(w)}</p>" for w in warnings]
        if solution.rows.count <= _MOST_SCENARIOS_DISPLAYED:
            shown = solution.placed if exhibits.has_scenarios_in_trial(solution) else solution
            sheet = wording.sheet(sheets.results(shown or solution, alone=True), solution)
            parts.append(tables.table(sheet, "results").html)
        return self._style.fragment(markup.Fragment("\n".join(parts))).html
