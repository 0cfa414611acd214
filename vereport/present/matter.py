"""The front and back matter: title block, references, versions and signatures."""

import datetime
import platform
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib import metadata
from typing import Any

from ..model.design import Solution
from ..model.exhibits import Sheet
from ..parts import references as works
from ..parts.looks import rules as look_rules
from ..study.keys import STUDY
from ..text import months
from ..version import VERSION
from .markup import Fragment, text, to_html
from .tables import table

KIND = "Sample size and power"
# The packages that the numbers depend on, and those that the documents' bytes also do.
CALCULATING = ("numpy", "scipy")
TYPESETTING = (
    "ipykernel",
    "jinja2",
    "latex2mathml",
    "lxml",
    "markdown-it-py",
    "matplotlib",
    "nbconvert",
    "nbformat",
    "pandas",
    "papermill",
    "pikepdf",
    "python-docx",
    "typst",
)


@cache
def versions() -> dict[str, str]:
    """The version of each piece of software that a report depends on."""
    packages = {name: metadata.version(name) for name in (*CALCULATING, *TYPESETTING)}
    return {"vereport": VERSION, "python": platform.python_version(), **packages}


def date_in_words(iso: str) -> str:
    """A date that cannot be misread, in any locale."""
    date = datetime.date.fromisoformat(iso)
    return f"{date.day} {months.NAMES[date.month - 1]} {date.year}"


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
    for key in STUDY:
        if key.name in about and key.name != "title" and not key.many:
            value = about[key.name]
            facts[key.label] = date_in_words(value) if key.notation == "date" else value
    authors = [
        ", ".join(author[part] for part in ("name", "role", "affiliation") if part in author)
        for author in about.get("authors", [])
    ]
    if authors:
        facts["Authors" if len(authors) > 1 else "Author"] = "\n".join(authors)
    running_head = about.get("protocol") or about["title"]
    if "sap_version" in about:
        running_head += f" · SAP version {about['sap_version']}"
    if "appendix" in report:
        kind = f"Appendix {report['appendix']}: {KIND}"
    else:
        kind = f"Statistical analysis plan: {KIND.lower()}"
    return title_block(
        kind,
        about["title"],
        facts,
        running=running_head,
        date=about.get("date"),
        authors=authors,
        **report,
    )


def references(solutions: Sequence[Solution], rules: Sequence[Mapping[str, Any]] = ()) -> Fragment:
    """Every work that the methods cite, once."""
    cited = {
        work
        for solution in solutions
        for part in solution.design.all_parts
        for work in part.references(solution.rows)
    }
    for rule in rules:
        if rule["rule"] in works.OF_PROCEDURES:
            cited.add(works.OF_PROCEDURES[rule["rule"]])
        if "spending" in rule:
            cited |= {works.GLIMM, works.HUNG, works.TAMHANE, *look_rules.cited(rule)}
    listed = "".join(to_html(work) for work in sorted(cited))
    return Fragment(f'<div class="references">{listed}</div>\n')


def revisions(about: Mapping[str, Any]) -> Fragment:
    """The revision history, if there is one."""
    if not (entries := about.get("revisions")):
        return Fragment()
    members = {
        key.name: key for section in STUDY if section.name == "revisions" for key in section.members
    }
    columns = []
    for name in ("version", "date", "author", "description"):
        if not any(name in entry for entry in entries):
            continue
        cells = [entry.get(name, "") for entry in entries]
        if name == "date":
            cells = [date_in_words(cell) if cell else "" for cell in cells]
        columns.append((replace(members[name], kind="text", definition=""), cells))
    sheet = Sheet(caption="Versions of this appendix.", columns=columns)
    return Fragment("<h2>Revision history</h2>\n") + table(sheet, "revisions")


def signatures(about: Mapping[str, Any]) -> Fragment:
    """The signature block, if the study names any signatories."""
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
