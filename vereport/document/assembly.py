"""An executed notebook as one document: its prose and outputs, numbered and cross-referenced."""

import base64
import re
from collections.abc import Iterator
from typing import Any

from ..errors import RenderError
from ..present import markup
from . import blocks as doc
from . import completeness, conditions, formulas, fragments, layout, numbering
from .blocks import Block, Document, ExportError

_DOCUMENT_SETTINGS = (
    "title",
    "kind",
    "running",
    "authors",
    "date",
    "paper",
    "appendix",
    "spelling",
)
_TERMINAL_CODES = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b-\x1f]")
PICTURE_TYPES = ("image/svg+xml", "image/png", "image/jpeg")
# The class of the numbers, captions and contents that ``reading_copy`` writes into a notebook.
ADDED_CLASS = "vereport-added"
_ADDITIONS = re.compile(
    rf'<span class="{ADDED_CLASS}"[^>]*>[^<]*</span> ?'
    rf'|(\n\n)?<div class="{ADDED_CLASS}"[^>]*>.*?</div>',
    re.DOTALL,
)


def assemble(notebook: Any) -> Document:
    """The notebook as a document. Code is left out; Markdown cells and outputs are kept."""
    document = empty_document(notebook)
    has_counts = not completeness.has_lost_execution_counts(notebook)
    for index, (cell, facts) in enumerate(cells_with_facts(notebook), start=1):
        try:
            if applies(cell, facts):
                completeness.check(cell, has_execution_counts=has_counts)
                document.blocks += _cell_blocks(cell)
        except ExportError as error:
            place = cell.metadata.get("vereport", {"notebook": "the notebook", "cell": index})
            raise RenderError(f"{place['notebook']}, cell {place['cell']}: {error}") from None
    numbering.number(document)
    document.blocks = layout.fit(document.blocks, document.text_width)
    return document


def empty_document(notebook: Any) -> Document:
    """A document with no blocks yet, and the settings that the notebook's outputs give."""
    document = Document([])
    for cell in notebook.cells:
        for metadata in _output_metadata(cell):
            for name in metadata.keys() & _DOCUMENT_SETTINGS:
                setattr(document, name, metadata[name])
    return document


def cells_with_facts(notebook: Any) -> Iterator[tuple[Any, conditions.SectionFacts]]:
    """Each cell, with the facts of the section that it is in."""
    facts = conditions.SectionFacts()
    for cell in notebook.cells:
        for metadata in _output_metadata(cell):
            if "facts" in metadata:
                design = metadata.get("design")
                facts = conditions.SectionFacts(
                    design, frozenset(metadata["facts"]), metadata.get("design_title", "")
                )
        yield cell, facts


def _output_metadata(cell: Any) -> list[Any]:
    """What vereport has recorded in the metadata of each of a cell's outputs."""
    return [output.get("metadata", {}).get("vereport", {}) for output in cell.get("outputs", [])]


def applies(cell: Any, facts: conditions.SectionFacts) -> bool:
    """Whether the cell belongs in the document."""
    return facts.allow(cell.metadata.get("tags", []))


def without_additions(text: str) -> str:
    """Markdown or HTML without what was added to it for a reader of the notebook."""
    return _ADDITIONS.sub("", text) if ADDED_CLASS in text else text


def markdown_blocks(cell: Any, source: str) -> list[Block]:
    """The blocks of Markdown that may show the cell's attachments."""
    for name, bundle in cell.get("attachments", {}).items():
        for mime, data in bundle.items():
            source = source.replace(f"attachment:{name}", f"data:{mime};base64,{data}")
    return fragments.read(markup.to_html(source))


def _cell_blocks(cell: Any) -> list[Block]:
    """A cell's blocks, with its caption applied and its formulas checked."""
    blocks: list[Block] = []
    if cell.cell_type == "markdown":
        blocks += markdown_blocks(cell, without_additions(cell.source))
    elif cell.cell_type == "raw" and cell.source.strip():
        raise ExportError("a raw cell cannot be exported. Make it Markdown, or delete it.")
    for output in cell.get("outputs", []):
        blocks += output_blocks(output)
    _empty_references(blocks, cell.metadata.get("vereport", {}).get("references", []))
    for block in doc.walk(blocks):
        apply_caption(block, cell.metadata.get("caption"))
        if isinstance(block, doc.Picture):
            block.alt = block.alt or doc.plain_text(block.caption) or "Figure"
        _check_formulas(block)
    return blocks


def output_blocks(output: Any) -> list[Block]:
    """The blocks of one output."""
    data = output.get("data", {})
    if output.output_type == "error":
        raise ExportError(f"it failed with {output.ename}. Run the notebook to its end first.")
    if "text/html" in data:
        return fragments.read(without_additions(data["text/html"]))
    if "image/svg+xml" in data:
        return [fragments.picture(data["image/svg+xml"].encode(), "image/svg+xml")]
    for mime in ("image/png", "image/jpeg"):
        if mime in data:
            return [fragments.picture(base64.b64decode(data[mime]), mime)]
    if "text/markdown" in data:
        return fragments.read(markup.to_html(without_additions(data["text/markdown"])))
    if "text/latex" in data:
        return [doc.Formula(data["text/latex"].strip().strip("$").replace(r"\displaystyle", ""))]
    if others := sorted(data.keys() - {"text/plain"}):
        raise ExportError(
            f"{others[0]} cannot be exported. Show text, a table or an image instead."
        )
    text = _TERMINAL_CODES.sub("", data.get("text/plain", output.get("text", ""))).rstrip()
    return [doc.Code(text)] if text else []


def apply_caption(block: Block, caption: object) -> None:
    """Give a cell's caption to a table or a figure that has none."""
    if caption and isinstance(block, doc.Table | doc.Picture) and not block.caption:
        block.caption = [doc.Span(str(caption))]


def _empty_references(blocks: list[Block], references: list[Any]) -> None:
    """Empty the references that a stored notebook spells out, to be numbered with the rest."""
    is_bare_number = {(each["link"], each["text"]): each["bare"] for each in references}
    for block in doc.walk(blocks):
        for span in doc.spans(block):
            if (span.link, span.text) in is_bare_number:
                if is_bare_number[span.link, span.text]:
                    span.styles += ("number",)
                span.text = ""


def _check_formulas(block: Block) -> None:
    """Convert the block's formulas now, so that a bad one is reported with its cell."""
    if isinstance(block, doc.Formula):
        formulas.mathml(block.latex, display=True)
    for span in doc.spans(block):
        if "math" in span.styles:
            formulas.mathml(span.text)
