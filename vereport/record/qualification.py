"""``vereport qualify``: runs every reference case on this installation, and writes the record."""

import platform
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from ..errors import RenderError
from ..model.exhibits import Sheet
from ..model.key import Key
from ..present import markup, matter, statements, tables
from ..present.markup import Fragment
from ..runtime import full_disk, progress, resources
from ..version import VERSION
from . import folder, reference_cases
from .reference_cases import GROUPS, Comparison
from .verdict import Verdict

NAME = "qualification"
_FORMATS = ("html", "pdf")
# A reference case, and the comparison of each of its figures.
Outcome: TypeAlias = tuple[Mapping[str, Any], Sequence[Comparison]]


def qualify(output: Path, *, force: bool) -> Verdict:
    """Run the cases, and write the record under ``output`` whether or not all of them pass."""
    import nbformat

    from ..document import exporters

    target = output / NAME
    folder.check(target, [f"{NAME}.{suffix}" for suffix in _FORMATS], force=force)
    groups: dict[str, list[Outcome]] = {}
    for group in GROUPS:
        for case in reference_cases.cases(group):
            with progress.task(case["id"]):
                groups.setdefault(group, []).append((case, reference_cases.compare(case)))
    outcomes = [outcome for group in groups.values() for outcome in group]
    missed = [
        case["id"]
        for case, comparisons in outcomes
        if not all(comparison.passed for comparison in comparisons)
    ]

    outputs = [
        nbformat.v4.new_output(
            "display_data", {"text/html": part.html}, metadata={"vereport": part.metadata}
        )
        for part in _record_parts(groups, outcomes, missed)
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(outputs=outputs)])
    try:
        with progress.task("typesetting"):
            files = {f"{NAME}.{suffix}": exporters.export(notebook, suffix) for suffix in _FORMATS}
    except OSError as error:
        if trouble := full_disk.temporary_trouble(error):
            raise RenderError(f"{target} was not written: {trouble}") from None
        raise
    folder.write(target, files, {}, force=force)

    lines = [
        f"Missed: {case['id']}, row {comparison.row}, {comparison.key}: "
        f"expected {comparison.expected}, observed {comparison.observed}"
        for case, comparisons in outcomes
        for comparison in comparisons
        if not comparison.passed
    ]
    verdict = "FAILED" if missed else "OK"
    lines.append(
        f"{verdict}: {len(outcomes) - len(missed)} of {len(outcomes)} reference cases "
        f"reproduced. Record in {target}"
    )
    return Verdict(not missed, lines)


def _record_parts(
    groups: dict[str, list[Outcome]], outcomes: list[Outcome], missed: list[str]
) -> list[Fragment]:
    """The record's title, summary, scope, versions, known departures and evidence, in order."""
    versions = matter.versions()
    facts = {
        "Verdict": "FAILED" if missed else "Passed",
        "Software": f"vereport {VERSION}",
        "System": f"Python {versions['python']} on {platform.system()} ({platform.machine()})",
    }
    variables = {
        "cases": len(outcomes),
        "figures": sum(len(comparisons) for _, comparisons in outcomes),
        "missed": missed,
        "origins": Counter(reference_cases.origin(case) for case, _ in outcomes),
    }
    summary = markup.to_html(statements.render("qualification/summary", variables))
    departures = (resources.folder("templates") / "qualification" / "departures.md").read_text(
        "utf-8"
    )
    parts = [
        matter.title_block(
            "Qualification record",
            "Reference cases, run on this installation",
            facts,
            running=f"vereport {VERSION}",
        ),
        Fragment(f'<div class="{"warning" if missed else "statement"}">{summary}</div><nav></nav>'),
        Fragment(markup.to_html(statements.render("qualification/scope", {}))),
        _table(
            "Versions of the software.", "versions", ["Package", "Version"], list(versions.items())
        ),
        Fragment(markup.to_html(f"## Known departures from the sources\n\n{departures}")),
    ]
    for group, its_outcomes in groups.items():
        parts += [Fragment(f"<h2>{GROUPS[group]}</h2>"), *_evidence(group, its_outcomes)]
    return parts


def _evidence(group: str, outcomes: list[Outcome]) -> list[Fragment]:
    """A group's two tables: the sources of its cases, and every figure that was compared."""
    sources = [
        (
            case["id"],
            "\n".join(filter(None, (case["source"], case.get("note")))),
            _pass_or_miss(comparisons),
        )
        for case, comparisons in outcomes
    ]
    figures = [
        (
            case["id"],
            comparison.row,
            comparison.key,
            *(
                _figure(value)
                for value in (comparison.expected, comparison.observed, comparison.tolerance)
            ),
            _pass_or_miss([comparison]),
        )
        for case, comparisons in outcomes
        for comparison in comparisons
    ]
    headings = ["Case", "Row", "Result", "Expected", "Observed", "Tolerance", "Verdict"]
    return [
        _table(
            "Cases and their sources.", f"{group}-sources", ["Case", "Source", "Verdict"], sources
        ),
        _table("Expected and observed figures.", f"{group}-figures", headings, figures),
    ]


def _pass_or_miss(comparisons: Sequence[Comparison]) -> str:
    return "pass" if all(comparison.passed for comparison in comparisons) else "MISS"


def _figure(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_figure, value))
    if isinstance(value, dict):
        return ", ".join(f"{name} {_figure(each)}" for name, each in value.items())
    return f"{value:.9g}".replace("-", "−") if isinstance(value, int | float) else str(value)


def _table(
    caption: str, anchor: str, headings: list[str], rows: Sequence[Sequence[Any]]
) -> Fragment:
    keys = [Key(heading, "text", heading, "") for heading in headings]
    columns = list(zip(keys, zip(*rows, strict=True), strict=True))
    return tables.table(Sheet(caption=caption, columns=columns), anchor)
