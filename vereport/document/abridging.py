"""Leaves out of each section the methods and definitions that an earlier one has printed.

It works on the executed cells, so a sponsor's own notebooks are abridged too.
"""

import re
from typing import Any

import nbformat

from ..execute import scrubbing
from ..text import numbers
from . import assembly
from .blocks import Document, ExportError

_HEADING = re.compile(r"#{1,3}\s")
_BY_PARAGRAPH = re.compile("report/(solving|looks)")
_LEGEND = re.compile(r'<p class="note">(<em>[^<]*:</em> .*)</p>\n')
_ENTRY = re.compile(r"<em>[^<]*</em>[^<]*")
_PARAGRAPH = re.compile(r"<p>.*?</p>\n?", re.DOTALL)


def abridged(notebook: Any) -> Any:
    """The joined notebook, with each design's notation and methods standing once."""
    try:
        sections = _methods(notebook)
    except ExportError:  # a mistaken tag, which exporting reports with its place
        return notebook
    _define_once(notebook)
    printed: dict[tuple[str, str], int] = {}
    replaced: dict[int, list[Any]] = {}
    for position, design, (heading, *cells) in sections:
        earlier, kept = set[int](), list[Any]()
        shared = {at for (of, _), at in printed.items() if of == design}

        def is_new(key: tuple[str, str], at: int = position, seen: set[int] = earlier) -> bool:
            if (first := printed.setdefault(key, at)) != at:
                seen.add(first)
            return first == at

        for before, cell in zip([None, *cells], cells, strict=False):
            if cell.cell_type != "markdown":
                if not _BY_PARAGRAPH.search(cell.source) or _thinned(cell, is_new):
                    kept.append(cell)
            elif is_new((design, cell.source)):
                # A formula in a cell of its own finishes the sentence of the cell before.
                needs_lead = cell.source.startswith("$$") and before and before not in kept[-1:]
                kept += [before, cell] if needs_lead else [cell]
        if earlier:
            places = numbers.listing(f"[](#analysis-{at})" for at in sorted(earlier))
            lead = "The rest of the methods are as in" if kept else "The methods are those of"
            lead = lead if earlier & shared else "Sizes are found and rounded as in"
            pointer = nbformat.v4.new_markdown_cell(f"{lead} {places}.")
            pointer.metadata["vereport"] = dict(heading.metadata["vereport"])
            replaced |= {id(cell): [] for cell in cells}
            replaced[id(heading)] = [heading] * bool(kept) + [*kept, pointer]
    notebook.cells = [new for cell in notebook.cells for new in replaced.get(id(cell), [cell])]
    return scrubbing.join([notebook])


def _define_once(notebook: Any) -> None:
    """A table's legend leaves out the terms that an earlier table's has defined."""
    defined = set[str]()

    def legend(found: re.Match[str]) -> str:
        entries = [entry.strip() for entry in _ENTRY.findall(found[1])]
        new = [entry for entry in entries if entry not in defined]
        defined.update(new)
        return f'<p class="note">{" ".join(new)}</p>\n' * bool(new)

    for cell, facts in assembly.cells(notebook, Document([])):
        for output in cell.get("outputs", []) if assembly.applies(cell, facts) else ():
            if html := output.get("data", {}).get("text/html"):
                output.data["text/html"] = _LEGEND.sub(legend, html)


def _methods(notebook: Any) -> list[tuple[int, str, list[Any]]]:
    """Each section's place, its design, and the cells that apply from its Methods heading on."""
    found: list[tuple[int, str, list[Any]]] = []
    position, inside = 0, False
    for cell, facts in assembly.cells(notebook, Document([])):
        if "injected-parameters" in cell.metadata.get("tags", []):
            position, inside = position + 1, False
        elif "parameters" in cell.metadata.get("tags", []):
            inside = False
        elif not assembly.applies(cell, facts):
            continue
        elif cell.cell_type == "markdown" and _HEADING.match(cell.source):
            if inside := cell.source.strip() == "### Methods" and bool(facts.design):
                found.append((position - 1, str(facts.design), [cell]))  # the front matter is first
        elif inside:
            found[-1][2].append(cell)
    return found


def _thinned(cell: Any, is_new: Any) -> bool:
    """Take the paragraphs that are not new out of a cell's output, and say if any is left."""
    for output in cell.outputs:
        if html := output.get("data", {}).get("text/html"):
            output.data["text/html"] = _PARAGRAPH.sub(lambda p: p[0] * is_new(("", p[0])), html)
    return any(output.get("data", {}).get("text/html", "other").strip() for output in cell.outputs)
