"""An executed notebook as one document: its prose and outputs, numbered and cross-referenced."""

import base64
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..errors import RenderError
from ..present import markup
from . import blocks as doc
from . import completeness, conditions, formulas, fragments, layout
from .blocks import Block, Document, ExportError

_MOST_CONTENTS = 10
_SETTINGS = ("title", "kind", "running", "authors", "date", "paper", "appendix", "spelling")
_ESCAPES = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b-\x1f]")
PICTURES = ("image/svg+xml", "image/png", "image/jpeg")
# The class of the numbers, captions and contents that ``reading_copy`` writes into a notebook.
ADDED = "vereport-added"
_ADDITIONS = re.compile(
    rf'<span class="{ADDED}"[^>]*>[^<]*</span> ?|(\n\n)?<div class="{ADDED}"[^>]*>.*?</div>', re.S
)


def assemble(notebook: Any) -> Document:
    """The document. Code is left out; Markdown cells and outputs are kept."""
    document, counted = Document([]), not completeness.has_lost_its_counts(notebook)
    for index, (cell, facts) in enumerate(cells(notebook, document), start=1):
        try:
            if applies(cell, facts):
                completeness.check(cell, counted=counted)
                document.blocks += _checked(_cell(cell), cell.metadata)
        except ExportError as error:
            place = cell.metadata.get("vereport", {"notebook": "the notebook", "cell": index})
            raise RenderError(f"{place['notebook']}, cell {place['cell']}: {error}") from None
    number(document)
    document.blocks = layout.fit(document.blocks, document.text_width)
    return document


def cells(notebook: Any, document: Document) -> Iterator[tuple[Any, conditions.Facts]]:
    """Each cell, with the facts that hold there. The settings that it gives go to the document."""
    section = conditions.Facts()
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            told = output.get("metadata", {}).get("vereport", {})
            if "facts" in told:
                section = conditions.Facts(told.get("design"), frozenset(told["facts"]))
            for name in told.keys() & _SETTINGS:
                setattr(document, name, told[name])
        yield cell, section


def applies(cell: Any, facts: conditions.Facts) -> bool:
    """Whether the cell belongs in the document."""
    return facts.allow(cell.metadata.get("tags", []))


def as_written(text: str) -> str:
    """Markdown or HTML without what was added to it for a reader of the notebook."""
    return _ADDITIONS.sub("", text) if ADDED in text else text


def prose(cell: Any, source: str) -> list[Block]:
    """The blocks of Markdown that may show the cell's attachments."""
    for name, bundle in cell.get("attachments", {}).items():
        for mime, data in bundle.items():
            source = source.replace(f"attachment:{name}", f"data:{mime};base64,{data}")
    return fragments.read(markup.to_html(source))


def _cell(cell: Any) -> Iterator[Block]:
    if cell.cell_type == "markdown":
        yield from prose(cell, as_written(cell.source))
    elif cell.cell_type == "raw" and cell.source.strip():
        raise ExportError("a raw cell cannot be exported. Make it Markdown, or delete it.")
    for output in cell.get("outputs", []):
        yield from shown(output)


def shown(output: Any) -> list[Block]:
    """The blocks of one output."""
    data = output.get("data", {})
    if output.output_type == "error":
        raise ExportError(f"it failed with {output.ename}. Run the notebook to its end first.")
    if "text/html" in data:
        return fragments.read(as_written(data["text/html"]))
    if "image/svg+xml" in data:
        return [fragments.picture(data["image/svg+xml"].encode(), "image/svg+xml")]
    for mime in ("image/png", "image/jpeg"):
        if mime in data:
            return [fragments.picture(base64.b64decode(data[mime]), mime)]
    if "text/markdown" in data:
        return fragments.read(markup.to_html(as_written(data["text/markdown"])))
    if "text/latex" in data:
        return [doc.Formula(data["text/latex"].strip().strip("$").replace(r"\displaystyle", ""))]
    if others := sorted(data.keys() - {"text/plain"}):
        raise ExportError(
            f"{others[0]} cannot be exported. Show text, a table or an image instead."
        )
    text = _ESCAPES.sub("", data.get("text/plain", output.get("text", ""))).rstrip()
    return [doc.Code(text)] if text else []


def apply_caption(block: Block, caption: object) -> None:
    """Give a cell's caption to a table or a figure that has none."""
    if caption and isinstance(block, doc.Table | doc.Picture) and not block.caption:
        block.caption = [doc.Span(str(caption))]


def _checked(found: Iterator[Block], metadata: Any) -> list[Block]:
    """A cell's blocks, with its caption applied and its formulas known to convert."""
    blocks = list(found)
    # References that a stored notebook spells out are emptied, to be numbered with the rest.
    filled = {
        (reference["link"], reference["text"]): ("number",) * reference["bare"]
        for reference in metadata.get("vereport", {}).get("references", [])
    }
    for block in doc.walk(blocks):
        for span in doc.spans(block) if filled else ():
            if (style := filled.get((span.link, span.text))) is not None:
                span.text, span.styles = "", span.styles + style
        apply_caption(block, metadata.get("caption"))
        if isinstance(block, doc.Picture):
            block.alt = block.alt or doc.plain(block.caption) or "Figure"
        if isinstance(block, doc.Formula):
            formulas.mathml(block.latex, display=True)
        for span in doc.spans(block):
            if "math" in span.styles:
                formulas.mathml(span.text)
    return blocks


def number(document: Document) -> None:
    """Number sections, tables and figures, give each an anchor, and fill in the references."""
    blocks, prefix = list(doc.walk(document.blocks)), document.appendix
    counts: Counter[type] = Counter()
    levels, targets = [0, 0, 0], {}
    for index, block in enumerate(blocks):
        if isinstance(block, doc.Heading) and block.level:
            levels[block.level - 1 :] = [levels[block.level - 1] + 1] + [0] * (3 - block.level)
            block.number = ".".join(map(str, [prefix] * bool(prefix) + levels[: block.level]))
            name = f"section-{block.number}"
        elif isinstance(block, doc.Table | doc.Picture) and (
            block.caption or isinstance(block, doc.Picture)
        ):
            counts[type(block)] += 1
            block.number = f"{prefix}-" * bool(prefix) + str(counts[type(block)])
            name = f"{type(block).__name__.lower()}-{block.number}"
        else:
            if isinstance(block, doc.Table | doc.Heading):
                block.anchor = ""
            continue
        usable = (
            re.fullmatch(r"[a-z][\w-]*", block.anchor, re.ASCII) and block.anchor not in targets
        )
        block.anchor = block.anchor if usable else name if name not in targets else f"block-{index}"
        targets[block.anchor] = block

    headings = [block for block in blocks if isinstance(block, doc.Heading) and block.level]
    for block in blocks:
        if isinstance(block, doc.Contents):
            block.depth = 2 if sum(h.level <= 2 for h in headings) <= _MOST_CONTENTS else 1
            block.headings = [heading for heading in headings if heading.level <= block.depth]
        for span in doc.spans(block):
            if span.link.startswith("#"):
                _refer(span, targets.get(span.link[1:]))


def _refer(span: doc.Span, target: doc.Heading | doc.Table | doc.Picture | None) -> None:
    if target is None:  # such as the front matter, exported on its own
        span.text, span.link = span.text or span.link[1:].replace("-", " "), ""
    elif not span.text:
        span.text = target.number if "number" in span.styles else doc.label(target)
    span.styles = tuple(style for style in span.styles if style != "number")
