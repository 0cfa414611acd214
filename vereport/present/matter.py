"""The front and back matter: title block, the answer, references, versions and signatures."""

import datetime
import math
import platform
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib import metadata
from typing import Any

from ..designs.core import common
from ..designs.core.design import Solution
from ..designs.core.exhibits import Sheet
from ..designs.core.key import Key
from ..study import front
from ..version import VERSION
from . import results
from .markup import Fragment, text, to_html
from .tables import Html, table

KIND = "Sample size and power"
# The packages that the numbers depend on, and those that the documents' bytes also do.
CALCULATING = ("numpy", "scipy")
TYPESETTING = (
    "ipykernel",
    "jinja2",
    "latex2mathml",
    "lxml",
    "markdown-it-py",
    "mathml2omml",
    "matplotlib",
    "nbconvert",
    "nbformat",
    "pandas",
    "papermill",
    "python-docx",
    "tylax",
    "typst",
)
_MONTHS = "January February March April May June July August September October November December"


def versions() -> dict[str, str]:
    """The software that a report depends on."""
    packages = {name: metadata.version(name) for name in (*CALCULATING, *TYPESETTING)}
    return {"vereport": VERSION, "python": platform.python_version(), **packages}


def date_in_words(iso: str) -> str:
    """A date that cannot be misread, in any locale."""
    date = datetime.date.fromisoformat(iso)
    return f"{date.day} {_MONTHS.split()[date.month - 1]} {date.year}"


def anchor(position: int) -> str:
    """Where an analysis's section is."""
    return f"analysis-{position}"


def title_block(kind: str, title: str, facts: Mapping[str, str], **settings: Any) -> Fragment:
    """The head of a document. ``settings`` tell the exporters how to number and lay it out."""
    rows = "".join(f"<dt>{text(name)}</dt><dd>{text(value)}</dd>" for name, value in facts.items())
    return Fragment(
        f'<p class="kicker">{text(kind)}</p>\n<h1>{text(title)}</h1>\n<dl>{rows}</dl>\n',
        {"title": title, "kind": kind, **settings},
    )


def study_title(about: Mapping[str, Any], report: Mapping[str, Any]) -> Fragment:
    """The title block of an appendix."""
    facts = {}
    for key in front.STUDY[1:]:
        if key.name in about and not key.many:
            value = about[key.name]
            facts[key.label] = date_in_words(value) if key.kind == "date" else value
    authors = [
        ", ".join(author[part] for part in ("name", "role", "affiliation") if part in author)
        for author in about.get("authors", [])
    ]
    if authors:
        facts["Authors" if len(authors) > 1 else "Author"] = "\n".join(authors)
    running = [about.get("protocol") or about["title"]]
    running += [f"SAP version {about['sap_version']}"] if "sap_version" in about else []
    label = (
        f"Appendix {report['appendix']}" if "appendix" in report else "Statistical analysis plan"
    )
    return title_block(
        f"{label}: {KIND.lower()}" if "appendix" not in report else f"{label}: {KIND}",
        about["title"],
        facts,
        running=" · ".join(running),
        date=about.get("date"),
        authors=authors,
        **report,
    )


def overview(solutions: Sequence[Solution]) -> dict[str, Any]:
    """What the template of the answer may use."""
    analyses = [
        {
            "name": solution.analysis.name,
            "anchor": anchor(position),
            "headline": solution.design.headline(solution.base),
            "row": results.record(solution, solution.analysis.base),
            "warnings": [warning.message for warning in solution.warnings],
        }
        for position, solution in enumerate(solutions, start=1)
    ]

    def needs(analysis: dict[str, Any], arm: str) -> float:
        return analysis["row"].get(f"enrol_{arm}") or analysis["row"].get(f"n_{arm}") or 0

    sized = [analysis for analysis in analyses if needs(analysis, "total")]
    governing = max(sized, key=lambda analysis: needs(analysis, "total"), default=None)
    larger = [
        {"arm": arm, "name": most["name"], "size": needs(most, arm)}
        for arm in ("vaccine", "control")
        if governing
        and needs(most := max(sized, key=lambda a: needs(a, arm)), arm) > needs(governing, arm)
    ]
    return {"analyses": analyses, "governing": governing, "larger_arms": larger}


def sizes(solutions: Sequence[Solution]) -> Fragment:
    """Each analysis's adopted size and enrolment."""
    sized = {at: s for at, s in enumerate(solutions, start=1) if s.design.total}
    if not sized:
        return Fragment()
    rows = [solution.base for solution in sized.values()]
    keys = {s.design.total: s.design.keys[s.design.total] for s in sized.values()}
    keys = {
        name: replace(key, heading=("", key.heading[0] or key.heading[1]))
        for name, key in keys.items()
        if name != "n_total"
    }
    shared = {key.name: key for key in common.OUTPUTS}
    keys |= {name: shared[name] for name in ("n_vaccine", "n_control", "n_total")}
    keys |= {"enrol_total": replace(shared["enrol_total"], heading=("", "To enrol"))}
    keys |= {"ve1": replace(common.VE1, heading=("", "")), "power": common.POWER}
    columns: list[tuple[Key, Sequence[Any]]] = [
        (
            Key("section", "text", "Section", ""),
            [Html(f'<a class="number" href="#{anchor(at)}"></a>') for at in sized],
        ),
        (Key("name", "text", "Analysis", ""), [s.analysis.name for s in sized.values()]),
    ]
    for name, key in keys.items():
        values = [row.get(name, math.nan) for row in rows]
        if not all(map(math.isnan, values)):
            columns.append((replace(key, definition=""), values))
    totals = [row.get("enrol_total", row["n_total"]) for row in rows]
    largest = max((total for total in totals if not math.isnan(total)), default=None)
    marked = totals.index(largest) if largest and len(rows) > 1 else None
    sheet = Sheet(
        caption="The adopted design of each analysis." if len(rows) > 1 else "The adopted design.",
        columns=columns,
        marked=marked,
        notes=["The analysis in bold governs the size of the trial."] * (marked is not None),
        targets=[row["target_power"] for row in rows],
    )
    return table(sheet, "adopted-sizes")


def references(solutions: Sequence[Solution]) -> Fragment:
    """Every work that the methods cite, once."""
    cited = {work for solution in solutions for work in solution.design.references(solution.rows)}
    listed = "".join(to_html(work) for work in sorted(cited))
    return Fragment(f'<div class="references">{listed}</div>\n')


def revisions(about: Mapping[str, Any]) -> Fragment:
    """The revision history, if there is one."""
    if not (entries := about.get("revisions")):
        return Fragment()
    members = {
        key.name: key
        for section in front.STUDY
        if section.name == "revisions"
        for key in section.members
    }
    columns = [
        (
            replace(members[name], kind="text", definition=""),
            [
                date_in_words(entry[name])
                if name == "date" and name in entry
                else entry.get(name, "")
                for entry in entries
            ],
        )
        for name in ("version", "date", "author", "description")
        if any(name in entry for entry in entries)
    ]
    sheet = Sheet(caption="Versions of this appendix.", columns=columns)
    return Fragment("<h2>Revision history</h2>\n") + table(sheet, "revisions")


def signatures(about: Mapping[str, Any]) -> Fragment:
    """A block to sign, if anyone is to."""
    if not (signatories := about.get("signatures")):
        return Fragment()
    head = "".join(f'<th align="left">{n}</th>' for n in ("Role", "Name", "Signature", "Date"))
    body = "".join(
        f"<tr><td>{text(one.get('role', ''))}</td><td>{text(one.get('name', ''))}</td>"
        "<td></td><td></td></tr>\n"
        for one in signatories
    )
    return Fragment(
        f'<h2>Signatures</h2>\n<table class="signatures"><thead><tr>{head}</tr></thead>\n'
        f"<tbody>\n{body}</tbody></table>\n"
    )
