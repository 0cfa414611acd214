"""What the Python functions return."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..model.design import Solution
from ..model.exhibits import Chart
from ..model.findings import Notice
from . import charts, markup, results, sheets, statements, tables, wording

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_MOST_DISPLAYED = 200


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """One solved analysis. Get one from a design's function or from ``load_study``."""

    _solution: Solution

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
        return markup.to_text(statements.summary(self._solution))

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Each has a stable ``code``, the ``rows`` that it concerns and a ``message``."""
        return self._solution.warnings

    def plot(self) -> "Figure":
        """The report's first figure: the solved quantity against what varies, where that exists."""
        from . import figures

        exhibits = (
            exhibit(self._solution) for exhibit in charts.exhibits(self._solution.design).values()
        )
        chart = next(found for found in exhibits if isinstance(found, Chart))
        return figures.draw(
            wording.chart(chart, self._solution.rows), self._solution.rows.get("time_unit")
        )

    def __repr__(self) -> str:
        solution = self._solution
        return f"<vereport.Result {self.design}: {solution.design.headline(solution.base)}>"

    def _repr_html_(self) -> str:
        parts = [markup.to_html(statements.summary(self._solution))]
        parts += [f"<p><strong>Warning.</strong> {markup.text(w)}</p>" for w in self.warnings]
        if self._solution.rows.count <= _MOST_DISPLAYED:
            sheet = wording.sheet(sheets.results(self._solution, alone=True), self._solution.rows)
            parts.append(tables.table(sheet, "results").html)
        return "\n".join(parts)
