"""The report's first page, below its title: the trial, its analyses, testing and warnings."""

import re

from ..model.design import Solution
from ..trial.whole import SolvedStudy
from . import answer, diagram, outdated, rule_exhibits, tables, variables
from .house_style import HouseStyle
from .markup import Fragment, text
from .prose import Writer

_SECTION_LINK = re.compile(r'<a href="#analysis-(\d+)"></a>')
_SECTION_NUMBER = re.compile(r'<a class="number" href="#analysis-(\d+)"></a>')


def of(study: SolvedStudy, writer: Writer) -> Fragment:
    """The first page of a solved study."""
    style = writer.style
    names = [*study.size.get("arms", ()), *study.size.get("cohorts", ())]
    study = style.protect_user_text(study, *study.solutions, others=names)

    def protocol(solution: Solution) -> str:
        return writer.part("protocol", solution.design.name, variables.of_analysis(solution))

    context = variables.of_first_page(study, protocol)
    page = writer.prose("report/answer", context, "statement")
    if enrolled := answer.enrolled(study):
        page += style.fragment(tables.table(enrolled, "enrolment"))
    if drawn := diagram.of(study):
        from . import boxes, figures

        drawn = style.chart(drawn)
        image = figures.encoded(boxes.draw(drawn))
        page += figures.embedded(image, "diagram", caption=drawn.caption, alt=drawn.alt)
    page += style.fragment(answer.overview(study))
    outdated.refuse_for_rules(study, writer.templates)
    page += writer.prose("report/testing", context)
    page += _rule_exhibits(study, style)
    return page + writer.prose("report/warnings", context, "warning")


def _rule_exhibits(study: SolvedStudy, style: HouseStyle) -> Fragment:
    """Each testing rule's figure and table, if it has them."""
    by_name, found = {each.analysis.name: each for each in study.solutions}, Fragment()
    for number, rule in enumerate(study.testing, start=1):
        members = [by_name[name] for name in rule["analyses"]]
        if sheet := rule_exhibits.table(rule, members):
            found += style.fragment(tables.table(sheet, f"testing-{number}"))
        if graph := rule_exhibits.figure(rule, members):
            from . import figures, graph_figure

            graph = style.chart(graph)
            image = figures.encoded(graph_figure.draw(graph))
            found += figures.embedded(
                image, f"graph-{number}", caption=graph.caption, alt=graph.alt
            )
    return found


def in_jupyter(title: str, study: SolvedStudy, style: HouseStyle) -> str:
    """The first page as HTML that stands alone, with no sections for it to link to."""
    html = of(study, Writer(style=style)).html
    html = _SECTION_NUMBER.sub(r"\1", _SECTION_LINK.sub(r"analysis \1", html))
    return f"<h3>{text(title)}</h3>\n{html}" if title else html
