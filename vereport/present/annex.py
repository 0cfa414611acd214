"""The part of the methods annex that is common to all designs: sizes, looks and the check."""

import re
from collections.abc import Sequence
from typing import Any

from ..model.design import Solution
from ..model.exhibits import Sheet
from ..model.key import Key, Kind
from ..solving import check
from ..text import numbers
from ..trial.whole import SolvedStudy
from . import answer, markup, tables, variables, wording
from .markup import Fragment
from .prose import Writer

_PARAGRAPH = re.compile(r"<p>.*?</p>\n?", re.DOTALL)


def common_methods(study: SolvedStudy, writer: Writer) -> Fragment:
    """How the sizes are found and the looks are made, with each paragraph once."""
    solutions = writer.style.protect_user_text(list(study.solutions), *study.solutions)
    contexts = [variables.of_analysis(each) for each in solutions]
    of_trial = {"trial": study.trial, "has_clusters": "clusters_total" in study.size}
    sizes = [writer.prose("report/trial", of_trial)] if study.is_declared else []
    sizes += [
        writer.prose("report/solving", context)
        for context, solution in zip(contexts, solutions, strict=True)
        if "solve_for" in solution.rows
    ]
    looks = [
        writer.prose("report/looks", context)
        for context, solution in zip(contexts, solutions, strict=True)
        if "sequential" in solution.design.keys
    ]
    return (
        _subsection("Interim analyses and the cases", looks, writer)
        + _subsection("Sizes and rounding", sizes, writer)
        + _subsection("Multiplicity", _multiplicity(study, writer), writer)
        + _checks(solutions, contexts, writer)
    )


def _multiplicity(study: SolvedStudy, writer: Writer) -> list[Fragment]:
    """How each testing rule's power is found, and the correlations that it assumes."""
    study = writer.style.protect_user_text(study, *study.solutions)
    rules = variables.of_first_page(study, lambda _: "")["testing"] if study.testing else []
    return [writer.prose("report/multiplicity", {"rule": rule}) for rule in rules]


def _subsection(heading: str, fragments: Sequence[Fragment], writer: Writer) -> Fragment:
    """A heading and the fragments' paragraphs, less any that has been said; nothing if empty."""
    said: set[str] = set()

    def if_new(paragraph: re.Match[str]) -> str:
        is_new = paragraph[0] not in said
        said.add(paragraph[0])
        return paragraph[0] if is_new else ""

    distinct = dict.fromkeys(each.html for each in fragments)
    html = "".join(_PARAGRAPH.sub(if_new, each) for each in distinct)
    return writer.fragment(f"### {heading}") + Fragment(html) if html.strip() else Fragment()


def _checks(
    solutions: Sequence[Solution], contexts: Sequence[dict[str, Any]], writer: Writer
) -> Fragment:
    """The detail of each check of a formula, and of each simulation."""
    checked = {
        position: solution
        for position, solution in enumerate(solutions, start=1)
        if solution.in_trial.get("check_method")
    }
    if not checked:
        return Fragment()
    heading = writer.fragment(f"### The check of {'each' if len(checked) > 1 else 'the'} power")
    if len(checked) == 1:
        (position,) = checked
        if len(solutions) > 1:
            name = markup.text(wording.title(checked[position].analysis))
            heading = Fragment(f"<h3>The check of “{name}”</h3>\n")
            heading = writer.style.fragment(heading)
        return heading + writer.prose("report/check", contexts[position - 1])
    return heading + writer.style.fragment(tables.table(_table(checked), "checks"))


def _table(checked: dict[int, Solution]) -> Sheet:
    rows = [solution.in_trial for solution in checked.values()]
    simulations = {
        f"{numbers.number(row['simulations'])} trials, from the seed {row['seed']:.0f}"
        for row in rows
        if row["check_method"] == "simulation"
    }
    notes = []
    if any(row["check_method"] == "exact" for row in rows):
        notes.append("An exact check applies the test to every possible outcome.")
    if simulations:
        notes.append(f"A simulated check has {numbers.listing(sorted(simulations), 'or')}.")
    bases = {"exact": "exact", "simulation": "simulated"}
    power, error = "Power", "One-sided type I error"

    def column(group: str, heading: str, kind: Kind, values: list[Any]) -> tuple[Key, list[Any]]:
        return Key(heading, kind, "", "", heading=(group, heading)), values

    return Sheet(
        caption="Each formula, beside the test as it will be run.",
        columns=[
            (tables.text_column("Section"), list(map(answer.link, checked))),
            (tables.text_column("Analysis"), [wording.title(s.analysis) for s in checked.values()]),
            (tables.text_column("Check"), [bases[row["check_method"]] for row in rows]),
            column(
                power,
                "Formula",
                "probability",
                [None if r["method"] == "simulation" else r["power"] for r in rows],
            ),
            column(power, "Check", "probability", [check.best_power(row) for row in rows]),
            column(
                power, "SE (points)", "count", [_standard_error(row["check_se"]) for row in rows]
            ),
            column(error, "Nominal", "number", [row.level for row in rows]),
            column(error, "Check", "tail", [row["check_alpha"] for row in rows]),
            column(error, "Other tail", "tail", [row["other_tail_alpha"] for row in rows]),
        ],
        notes=[" ".join(notes)],
        targets=[row["target_power"] for row in rows],
        whole=True,
    )


def _standard_error(error: float) -> str:
    return numbers.fixed(100 * error, 2) if error else ""
