"""What the report's notebooks call. Each method returns a piece of the report to display."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from .execute import handover, parameters
from .model.design import Solution
from .model.exhibits import Chart, Sheet
from .present import (
    annex,
    answer,
    exhibits,
    first_page,
    markup,
    matter,
    outdated,
    results,
    tables,
    variables,
    wording,
)
from .present.markup import Fragment
from .present.prose import Writer
from .present.result import Result

__all__ = ["Appendix", "Section"]
# The tables that stand in for others, whose anchors a sponsor's text may link to.
_ANCHORS = {"scenarios": "results", "enrolment": "dropout"}


def _tag_conditions(solution: Solution) -> list[str]:
    """The conditions that hold for an analysis, as ``if:`` and ``unless:`` tags name them."""
    conditions = ["short"] if solution.analysis.is_short else []
    if solution.rows.count > 1:
        conditions.append("scenarios")
    for each in (solution, solution.placed or solution):
        conditions += _values_held(each)
    return list(dict.fromkeys(conditions))


def _values_held(solution: Solution) -> list[str]:
    """The keys that have a value, and each choice as ``key=choice``."""
    design, rows, conditions = solution.design, solution.rows, []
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


class Section:
    """The section of one analysis. ``position`` is its place in the study, from 1."""

    def __init__(self, analysis: Mapping[str, Any], position: int = 1) -> None:
        parameters.refuse_unused()
        self._writer = Writer(handover.templates(), handover.style())
        self._style = self._writer.style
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
        analysis = self._solution.analysis
        title = markup.text(self._style.words(wording.title(analysis)))
        metadata = {
            "design": analysis.design.name,
            "design_title": self._style.words(wording.words(analysis.design.title, analysis)),
            "facts": _tag_conditions(self._solution),
        }
        return Fragment(f'<h2 id="{self._anchor}">{title}</h2>\n', metadata)

    def statement(self) -> Fragment:
        """The summary statement."""
        outdated.refuse_for_analysis(self._solution, self._writer.templates)
        return self._writer.prose(
            f"statements/{self._solution.design.name}", self._variables, "statement"
        )

    def decision_rule(self) -> Fragment:
        """What counts as success, and when the analysis is made."""
        design = self._solution.design.name
        return self._writer.fragment(self._writer.part("rule", design, self._variables))

    def text(self, template: str) -> Fragment:
        """The prose of any template, named by its path less ``.md.j2``."""
        return self._writer.prose(template, self._variables)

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

    def figure(self, *names: str) -> Fragment:
        """The first of the named figures that applies to this analysis."""
        return sum(islice(self._shown(names), 1), Fragment())

    def _shown(self, names: Sequence[str]) -> Iterator[Fragment]:
        """Each named exhibit that applies, made only when it is asked for."""
        for name in names:
            exhibit = exhibits.made(name, self._solution)
            anchor = f"{self._anchor}-{_ANCHORS.get(name, name)}"
            if isinstance(exhibit, Sheet):
                yield self._style.fragment(tables.table(exhibit, anchor))
            elif isinstance(exhibit, Chart):
                from .present import figures

                unit = self._solution.rows.get("time_unit")
                yield figures.figure(self._style.chart(exhibit), anchor, unit)


class Appendix:
    """The front and back matter of a study, which is a mapping shaped like the study file."""

    def __init__(self, study: Mapping[str, Any]) -> None:
        parameters.refuse_unused()
        self._about, self._report, self._trial = handover.study(study)
        self._solutions = self._trial.solutions
        self._writer = Writer(handover.templates(), handover.style())
        self._style = self._writer.style

    @property
    def results(self) -> tuple[Result, ...]:
        """Each analysis's result."""
        return tuple(Result(solution, self._style) for solution in self._solutions)

    def title(self) -> Fragment:
        """The title block. It also tells the exporters the paper size and the numbering."""
        return matter.study_title(self._about, self._report)

    def answer(self) -> Fragment:
        """The trial, each analysis in it, the testing rules and the warnings."""
        return first_page.of(self._trial, self._writer)

    def contents(self) -> Fragment:
        """The place of the table of contents, which the exporters fill."""
        return Fragment("<nav></nav>\n")

    def methods(self) -> Fragment:
        """The methods that all designs share, and the detail of each check."""
        return annex.common_methods(self._trial, self._writer)

    def references(self) -> Fragment:
        """The works that the methods cite."""
        return matter.references(self._solutions, self._trial.testing)

    def software(self, study_sha256: str = "") -> Fragment:
        """The versions of the software, and the study file's hash."""
        return self._writer.prose(
            "report/software", {"versions": matter.versions(), "sha256": study_sha256}
        )

    def revisions(self) -> Fragment:
        """The revision history, if the study has one."""
        return matter.revisions(self._about)

    def signatures(self) -> Fragment:
        """The signature block, if the study has one."""
        return matter.signatures(self._about)
