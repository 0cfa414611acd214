"""Any study that is accepted can be put into words, tables and figures."""

import json
import random
import re

import generated
import lxml.html
import pytest

from vereport import designs
from vereport.errors import StudyError
from vereport.present import annex, exhibits, first_page, tables, variables
from vereport.present.prose import Writer
from vereport.study.load import read_values

SIZES = ("n_control", "n_vaccine", "n_per_lot", "allocation_ratio", "rounding")
BROKEN = re.compile(r"None|\bnan\b|[{}]|\*\*| [,;)]| \.(?!\d)|\.\.|\( |, ,")


def study(design, generator):
    """An analysis of a design with one of any other, perhaps in a declared trial."""
    pick = generator.choice
    analyses = [generated.analysis(name, generator) for name in (design, pick(designs.NAMES))]
    analyses = analyses[: pick([1, 2, 2])]
    for keys in analyses:
        keys |= pick([{}, {}, {"role": pick(["primary", "secondary", "safety"])}])
    if pick([True, False]):
        return {"analyses": analyses}
    trial = {"arms": pick([["VX", "Placebo"], {"VX": 2, "Placebo": 1}])}
    trial |= pick([{}, {}, {"enrol": 3000}, {"cohorts": {"Young": "60%", "Old": "40%"}}])
    kept = [{name: v for name, v in keys.items() if name not in SIZES} for keys in analyses]
    return {"trial": trial, "analyses": kept}


def words(solved):
    """Everything that a study's report says, but for the notebooks' own text."""
    writer = Writer()
    html = first_page.of(solved, writer).html + annex.common_methods(solved, writer).html
    for solution in solved.solutions:
        context, design = variables.of_analysis(solution), solution.design.name
        names = [f"statements/{design}"]
        if solution.design.total:
            names += ["statements/dropout", "report/verdict", "report/sensitivity"]
            html += writer.fragment(writer.part("rule", design, context)).html
        html += "".join(writer.prose(name, context).html for name in names)
        for name in exhibits.names(solution):
            if hasattr(exhibit := exhibits.made(name, solution), "columns"):
                html += tables.table(exhibit, name).html
            elif exhibit:
                html += f"<p>{exhibit.caption} {exhibit.alt}</p>"
    html = re.sub(r'<(span|div) class="math">.*?</\1>', "x", html).replace("</t", " </t")
    return lxml.html.fromstring(f"<div>{html}</div>").text_content()


@pytest.mark.parametrize("design", designs.NAMES)
def test_no_sentence_is_broken(design, seed=0, count=3):
    generator, accepted = random.Random(f"{design} {seed}"), 0
    while accepted < count:
        written = study(design, generator)
        try:
            solved = read_values(written).solve()
        except StudyError:
            continue
        accepted += 1
        said = words(solved)
        found = [
            said[max(each.start() - 60, 0) : each.end() + 20] for each in BROKEN.finditer(said)
        ]
        assert not found, json.dumps(written)
