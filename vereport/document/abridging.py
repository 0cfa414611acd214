"""Prints each method and definition once: in the annex, or else in the first section that has it.

It works on the executed cells, so a sponsor's own notebooks are abridged too.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import nbformat

from ..execute import scrubbing
from ..text import numbers
from . import assembly, conditions
from .blocks import ExportError

_HEADING = re.compile(r"#{1,3}\s")
# A code cell that shows one of these templates is abridged paragraph by paragraph.
_SHARED_TEMPLATES = re.compile("report/(solving|looks)")
_LEGEND = re.compile(r'<p class="note">(<em>[^<]*:</em> .*)</p>\n')
_LEGEND_ENTRY = re.compile(r"<em>[^<]*</em>[^<]*")
_PARAGRAPH = re.compile(r"<p>.*?</p>\n?", re.DOTALL)
_ANY_DESIGN = ""
# The tag of the cell after which the designs' methods are gathered.
_ANNEX = "methods"

# For each (design, text), the position of the analysis that printed it first.
_FirstPrinted: TypeAlias = dict[tuple[str, str], int]


@dataclass
class _MethodsSection:
    """An analysis's Methods heading, and the cells under it that apply."""

    position: int
    design: str
    heading: Any
    design_title: str = ""
    cells: list[Any] = field(default_factory=list)
    # The cells under it that do not apply.
    left_out: list[Any] = field(default_factory=list)


def abridged(notebook: Any) -> Any:
    """The joined notebook, with each design's notation and methods printed only once."""
    try:
        sections = _methods_sections(notebook)
    except ExportError:  # a mistaken tag, which exporting reports with its place
        return notebook
    _abridge_legends(notebook)
    first_printed: _FirstPrinted = {}
    replacements: dict[int, list[Any]] = {}
    annex = next((c for c in notebook.cells if _ANNEX in c.metadata.get("tags", [])), None)
    if annex and (movable := [section for section in sections if _is_movable(section)]):
        sections = [section for section in sections if not _is_movable(section)]
        replacements[id(annex)] = [annex, *_annex_cells(movable)]
        for section in movable:
            replacements |= {
                id(cell): [] for cell in (section.heading, *section.cells, *section.left_out)
            }
    for section in sections:
        if cells := _abridged_section(section, first_printed):
            replacements |= {id(cell): [] for cell in section.cells}
            replacements[id(section.heading)] = cells
    notebook.cells = [new for cell in notebook.cells for new in replacements.get(id(cell), [cell])]
    return scrubbing.join([notebook])


def _methods_sections(notebook: Any) -> list[_MethodsSection]:
    """The Methods section of each analysis that has one."""
    sections: list[_MethodsSection] = []
    notebooks_seen, in_methods = 0, False
    for cell, facts in assembly.cells_with_facts(notebook):
        tags = cell.metadata.get("tags", [])
        if "injected-parameters" in tags:
            notebooks_seen += 1
            in_methods = False
        elif "parameters" in tags:
            in_methods = False
        elif not assembly.applies(cell, facts):
            if in_methods:
                sections[-1].left_out.append(cell)
        elif cell.cell_type == "markdown" and _HEADING.match(cell.source):
            in_methods = cell.source.strip() == "### Methods" and bool(facts.design)
            if in_methods:
                position = notebooks_seen - 1  # the first notebook is the front matter
                sections.append(
                    _MethodsSection(position, str(facts.design), cell, facts.design_title)
                )
        elif in_methods:
            sections[-1].cells.append(cell)
    return sections


def _is_movable(section: _MethodsSection) -> bool:
    """Whether a section has no code but the shared templates, which the annex shows for itself."""
    code = [cell for cell in section.cells if cell.cell_type != "markdown"]
    return all(_SHARED_TEMPLATES.search(cell.source) for cell in code)


def _annex_cells(sections: list[_MethodsSection]) -> list[Any]:
    """A subsection for each design, with every paragraph that any of its analyses needs."""
    cells, printed = [], set[str]()
    for design in dict.fromkeys(section.design for section in sections):
        own = [section for section in sections if section.design == design]
        heading = f"### {own[0].design_title}"
        if len(sections) > 1:
            links = (f"[](#analysis-{section.position})" for section in own)
            heading += f"\n\nThis is the method of {numbers.listing(links)}."
        cells.append(nbformat.v4.new_markdown_cell(heading))
        cells[-1].metadata["vereport"] = dict(own[0].heading.metadata["vereport"])
        prose = (cell for section in own for cell in section.cells if cell.cell_type == "markdown")
        for cell in sorted(prose, key=lambda cell: cell.metadata["vereport"]["cell"]):
            if cell.source not in printed:
                printed.add(cell.source)
                tags = cell.metadata.get("tags", [])
                cell.metadata["tags"] = [tag for tag in tags if not conditions.is_condition(tag)]
                cells.append(cell)
    return cells


def _abridged_section(section: _MethodsSection, first_printed: _FirstPrinted) -> list[Any] | None:
    """The cells that replace a section and its heading, or None if it repeats nothing.

    What the section is the first to print is added to ``first_printed``.
    """
    same_design = {at for (design, _), at in first_printed.items() if design == section.design}
    repeated_from: set[int] = set()

    def is_new(design: str, text: str) -> bool:
        first = first_printed.setdefault((design, text), section.position)
        if first != section.position:
            repeated_from.add(first)
        return first == section.position

    kept: list[Any] = []
    previous = None
    for cell in section.cells:
        if cell.cell_type == "markdown":
            if is_new(section.design, cell.source):
                # A formula in a cell of its own finishes the sentence of the cell before.
                previous_is_kept = bool(kept) and kept[-1] == previous
                if cell.source.startswith("$$") and previous and not previous_is_kept:
                    kept.append(previous)
                kept.append(cell)
        elif _SHARED_TEMPLATES.search(cell.source):
            _filter_paragraphs(cell, keep=lambda paragraph: is_new(_ANY_DESIGN, paragraph))
            if _shows_anything(cell):
                kept.append(cell)
        else:
            kept.append(cell)
        previous = cell
    if not repeated_from:
        return None

    if not repeated_from & same_design:
        lead = "Sizes are found and rounded as in"
    elif kept:
        lead = "The rest of the methods are as in"
    else:
        lead = "The methods are those of"
    links = numbers.listing(f"[](#analysis-{at})" for at in sorted(repeated_from))
    pointer = nbformat.v4.new_markdown_cell(f"{lead} {links}.")
    pointer.metadata["vereport"] = dict(section.heading.metadata["vereport"])
    return [section.heading, *kept, pointer] if kept else [pointer]


def _filter_paragraphs(cell: Any, keep: Callable[[str], bool]) -> None:
    """Remove from a cell's HTML outputs each paragraph for which ``keep`` is false."""
    for output in cell.outputs:
        if html := output.get("data", {}).get("text/html"):
            output.data["text/html"] = _PARAGRAPH.sub(lambda p: p[0] if keep(p[0]) else "", html)


def _shows_anything(cell: Any) -> bool:
    """Whether a cell has any output but blank HTML."""
    bundles = (output.get("data", {}) for output in cell.outputs)
    return any("text/html" not in data or data["text/html"].strip() for data in bundles)


def _abridge_legends(notebook: Any) -> None:
    """Remove from each table's legend the terms that an earlier legend has defined."""
    defined: set[str] = set()

    def abridged_legend(legend: re.Match[str]) -> str:
        entries = [entry.strip() for entry in _LEGEND_ENTRY.findall(legend[1])]
        new = [entry for entry in entries if entry not in defined]
        defined.update(new)
        return f'<p class="note">{" ".join(new)}</p>\n' if new else ""

    for cell, facts in assembly.cells_with_facts(notebook):
        if not assembly.applies(cell, facts):
            continue
        for output in cell.get("outputs", []):
            if html := output.get("data", {}).get("text/html"):
                output.data["text/html"] = _LEGEND.sub(abridged_legend, html)
