"""What the report's notebooks call. Each method returns a piece of the report to display."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from .execute import handover, parameters
from .model.design import Solution
from .model.exhibits import Chart, Sheet
from .present import (
    answer,
    assumptions,
    charts,
    markup,
    matter,
    results,
    sheets,
    statements,
    tables,
    variables,
    wording,
)
from .present.markup import Fragment
from .present.result import Result

__all__ = ["Appendix", "Section"]

_SHEETS = {
    "assumptions": assumptions.table,
    "results": sheets.results,
    "tests": sheets.tests,
    "dropout": sheets.dropout,
    "check": sheets.checks,
}


class _ProseWriter:
    """Writes prose with the sponsor's templates, spelling and noun."""

    def __init__(self) -> None:
        self._templates, self._style = handover.templates(), handover.style()

    def _prose(self, template: str, context: dict[str, Any], box: str = "") -> Fragment:
        """A template's prose, inside a ``div`` of the class ``box`` if one is named."""
        text = statements.render(template, context, self._templates, restyled=bool(self._style))
        html = markup.to_html(text)
        if box and html:
            html = f'<div class="{box}">\n{html}</div>\n'
        return self._style.fragment(Fragment(html))


def _tag_conditions(solution: Solution) -> list[str]:
    """The conditions that hold for an analysis, as ``if:`` and ``unless:`` tags name them."""
    design, rows = solution.design, solution.rows
    conditions = ["short"] if solution.analysis.is_short else []
    for name in results.column_names(solution):
        if design.keys[name].notation == "choice":
            for choice in dict.fromkeys(rows.column(name).tolist()):
                if choice:
                    conditions += [name, f"{name}={choice}"]
        elif _has_value(solution.base[name]):
            conditions.append(name)
    for antigen in rows.get("antigens", ()):
        conditions += [name for name in antigen if name in design.keys and name not in conditions]
    return conditions


def _has_value(value: Any) -> bool:
    """Whether a value exists: it is not missing, a flag that is off, or a list of only gaps."""
    cleaned = results.clean(value)
    if isinstance(cleaned, list):
        return any(item is not None for item in cleaned)
    return cleaned is not None and value is not False


class Section(_ProseWriter):
    """The section of one analysis. ``position`` is its place in the study, from 1."""

    def __init__(self, analysis: Mapping[str, Any], position: int = 1) -> None:
        parameters.refuse_unused()
        super().__init__()
        self._result = Result(handover.solution(analysis, position), self._style)
        self._solution = self._result._protected_solution
        self._anchor = answer.anchor(position)
        self._variables = variables.of_analysis(self._solution)

    @property
    def result(self) -> Result:
        """The analysis's result, for tables and figures of one's own."""
        return self._result

    def heading(self) -> Fragment:
        """The section's heading. It also tells the exporters which ``if:`` tags hold."""
        title = markup.text(self._style.words(self._solution.analysis.title))
        metadata = {"design": self._solution.design.name, "facts": _tag_conditions(self._solution)}
        return Fragment(f'<h2 id="{self._anchor}">{title}</h2>\n', metadata)

    def statement(self) -> Fragment:
        """The summary statement."""
        return self._prose(f"statements/{self._solution.design.name}", self._variables, "statement")

    def text(self, template: str) -> Fragment:
        """The prose of any template, named by its path less ``.md.j2``."""
        return self._prose(template, self._variables)

    def warnings(self) -> Fragment:
        """The analysis's warnings, if it has any."""
        paragraphs = "".join(
            f"<p><strong>Warning.</strong> {markup.as_typed(self._style.words(warning))}</p>\n"
            for warning in variables.warnings_for_reviewer(self._solution)
        )
        if not paragraphs:
            return Fragment()
        return Fragment(f'<div class="warning">\n{paragraphs}</div>\n')

    def show(self, *names: str) -> Fragment:
        """The named tables and figures, less any that do not apply to this analysis."""
        return sum(self._shown(names), Fragment())

    def figures(self, *names: str) -> Fragment:
        """The named figures that apply to this analysis; in a short section, only the first."""
        most = 1 if self._solution.analysis.is_short else None
        return sum(islice(self._shown(names), most), Fragment())

    def _shown(self, names: Sequence[str]) -> Iterator[Fragment]:
        """Each named exhibit that applies, made only when it is asked for."""
        analysis = self._solution.analysis
        exhibits = _SHEETS | charts.exhibits(analysis.design)
        for name in names:
            if name not in exhibits:
                raise ValueError(
                    f"There is no exhibit {name!r}. Use one of: {', '.join(exhibits)}."
                )
            with np.errstate(all="ignore"):
                exhibit = exhibits[name](self._solution)
            anchor = f"{self._anchor}-{name}"
            if isinstance(exhibit, Sheet):
                yield self._style.fragment(tables.table(wording.sheet(exhibit, analysis), anchor))
            elif isinstance(exhibit, Chart):
                from .present import figures

                chart = self._style.chart(wording.chart(exhibit, analysis))
                yield figures.figure(chart, anchor, analysis.inputs.get("time_unit"))


class Appendix(_ProseWriter):
    """The front and back matter of a study, which is a mapping shaped like the study file."""

    def __init__(self, study: Mapping[str, Any]) -> None:
        parameters.refuse_unused()
        self._about, self._report, self._trial = handover.study(study)
        self._solutions = self._trial.solutions
        super().__init__()

    @property
    def results(self) -> tuple[Result, ...]:
        """Each analysis's result."""
        return tuple(Result(solution, self._style) for solution in self._solutions)

    def title(self) -> Fragment:
        """The title block. It also tells the exporters the paper size and the numbering."""
        return matter.study_title(self._about, self._report)

    def answer(self) -> Fragment:
        """The trial, each analysis in it, the testing rules and the warnings."""
        trial = self._style.protect_user_text(self._trial, *self._solutions)
        context = variables.of_first_page(trial)
        return (
            self._prose("report/answer", context, "statement")
            + self._style.fragment(answer.overview(trial.solutions))
            + self._prose("report/testing", context)
            + self._prose("report/warnings", context, "warning")
        )

    def contents(self) -> Fragment:
        """The place of the table of contents, which the exporters fill."""
        return Fragment("<nav></nav>\n")

    def references(self) -> Fragment:
        """The works that the methods cite."""
        return matter.references(self._solutions)

    def software(self, study_sha256: str = "") -> Fragment:
        """The versions of the software, and the study file's hash."""
        return self._prose(
            "report/software", {"versions": matter.versions(), "sha256": study_sha256}
        )

    def revisions(self) -> Fragment:
        """The revision history, if the study has one."""
        return matter.revisions(self._about)

    def signatures(self) -> Fragment:
        """The signature block, if the study has one."""
        return matter.signatures(self._about)
