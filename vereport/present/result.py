"""``Result``, the solved analysis that the Python functions return."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..model.design import Solution
from ..model.exhibits import Chart
from ..model.findings import Notice
from . import charts, markup, results, sheets, statements, tables, wording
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
    def statement(self) -> str:
        """The summary statement of the base scenario, as plain text."""
        return self._style.words(markup.to_text(statements.summary(self._protected_solution)))

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The warnings, each with a stable ``code``, the ``rows`` concerned and a ``message``."""
        return self._solution.warnings

    def plot(self) -> "Figure":
        """The report's first figure: the solved quantity against what varies, where that exists."""
        from . import figures

        solution = self._protected_solution
        exhibits = (exhibit(solution) for exhibit in charts.exhibits(solution.design).values())
        chart = next(found for found in exhibits if isinstance(found, Chart))
        chart = self._style.chart(wording.chart(chart, solution.analysis))
        return figures.draw(chart, solution.rows.get("time_unit"))

    def __repr__(self) -> str:
        solution = self._solution
        return f"<vereport.Result {self.design}: {solution.design.headline(solution.base)}>"

    def _repr_html_(self) -> str:
        solution = self._protected_solution
        parts = [markup.to_html(statements.summary(solution))]
        parts += [f"<p><strong>Warning.</strong> {markup.text(w)}</p>" for w in solution.warnings]
        if solution.rows.count <= _MOST_SCENARIOS_DISPLAYED:
            sheet = wording.sheet(sheets.results(solution, alone=True), solution.analysis)
            parts.append(tables.table(sheet, "results").html)
        return self._style.fragment(markup.Fragment("\n".join(parts))).html
