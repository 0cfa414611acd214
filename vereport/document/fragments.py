"""An HTML fragment, from Markdown or from a cell's output, as blocks of the document."""

import base64
import io
import re
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import lxml.html

from ..runtime.caching import remembered_as_copy
from . import blocks as doc
from .blocks import Block, ExportError, Span, Text

Element: TypeAlias = Any

_STYLES = {"strong": "bold", "b": "bold", "em": "italic", "i": "italic", "code": "code"}
_STYLES |= {"sub": "sub", "sup": "super"}
_INLINE = {*_STYLES, "a", "span", "br", "small"}
_CONTAINERS = {"div", "section", "center"}
_BOX_ROLES = ("statement", "warning", "references")
_FORMATS = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpeg"}
_POINTS_PER_UNIT = {"pt": 1, "px": 0.75, "": 0.75, "in": 72, "cm": 28.35, "mm": 2.835}
_DEFAULT_SVG_WIDTH = 400  # points
_NUMERIC = re.compile(r"[-−–+<>\d.,%e ]*|NaN")
# Stands for a newline in the HTML source, with its indentation, until ``_trimmed`` settles it.
_SOURCE_NEWLINE = "\0"
# Marks a sign that the user typed, and that starts no formula, until ``_trimmed`` drops the mark.
_TYPED = "typed"


@remembered_as_copy
def read(html: str) -> list[Block]:
    """The fragment's blocks. What has no place in a printed document is an error."""
    root = lxml.html.fragment_fromstring(html, create_parent="div")
    for element in root.xpath("//style | //comment()"):
        element.drop_tree()
    return _child_blocks(root)


def picture(data: bytes, mime: str, alt: str = "") -> doc.Picture:
    """An image at its natural width."""
    if mime not in _FORMATS:
        raise ExportError(f"an image of type {mime} cannot be exported. Use SVG, PNG or JPEG.")
    if _FORMATS[mime] == "svg":
        found = re.search(rb'<svg[^>]*?\swidth="([\d.]+)(pt|px|in|cm|mm|)"', data)
        width = (
            float(found[1]) * _POINTS_PER_UNIT[found[2].decode()] if found else _DEFAULT_SVG_WIDTH
        )
    else:
        from PIL import Image

        try:
            image = Image.open(io.BytesIO(data))
        except OSError:
            raise ExportError("an image cannot be read. Embed a whole PNG or JPEG.") from None
        dots_per_inch = float(image.info["dpi"][0]) if "dpi" in image.info else 96
        width = 72 * image.width / max(dots_per_inch, 72)
    return doc.Picture(data, _FORMATS[mime], round(width, 2), alt)


def _child_blocks(parent: Element) -> list[Block]:
    """The blocks inside an element. Text between them becomes paragraphs."""
    blocks: list[Block] = []
    loose_text = _text_spans(parent.text, (), "")

    def close_paragraph() -> None:
        has_words = doc.plain_text(loose_text).strip(f"{_SOURCE_NEWLINE} ")
        if has_words or any(span.link for span in loose_text):
            role = parent.get("class", "") if parent.tag == "p" else ""
            if not role:
                _refuse_unread_formula(loose_text)
            blocks.append(doc.Paragraph(_trimmed(loose_text), role))
        loose_text.clear()

    for element in parent:
        if element.tag in _INLINE:
            loose_text += _element_spans(element, (), "")
        else:
            close_paragraph()
            for block in _element_blocks(element):
                previous = blocks[-1] if blocks else None
                match previous, block:
                    case doc.Table() as table, doc.Paragraph(text, role="note"):
                        table.notes.append(text)
                    case _:
                        blocks.append(block)
        loose_text += _text_spans(element.tail, (), "")
    close_paragraph()
    return blocks


def _refuse_unread_formula(text: Text) -> None:
    """Refuse a displayed formula that Markdown has left as text, though Jupyter typesets it.

    Markdown has also taken its backslashes.
    """
    prose = (span.text for span in text if not {"math", "code", _TYPED} & set(span.styles))
    words = "".join(prose).replace(_SOURCE_NEWLINE, " ")
    if found := re.search(r"\$\$.+?\$\$|\\begin\{(\w+\*?)\}.*\\end\{\1\}", words):
        raise ExportError(
            f"{found[0]} would print as it is typed. Put a displayed formula between $$ and $$, "
            "with an empty line before and after."
        )


def _element_blocks(element: Element) -> list[Block]:
    """The blocks that one block-level element gives."""
    tag, role = element.tag, element.get("class", "")
    if re.fullmatch("h[1-6]", tag):
        return [doc.Heading(min(int(tag[1]) - 1, 3), _text(element), element.get("id", ""))]
    if tag == "div" and role == "math":
        return [doc.Formula(_latex(element))]
    if tag == "blockquote" or (tag == "div" and role in _BOX_ROLES):
        return [doc.Box(role if role in _BOX_ROLES else "quotation", _child_blocks(element))]
    if tag == "p" or tag in _CONTAINERS:
        return _child_blocks(element)
    match tag:
        case "ul" | "ol":
            start = int(element.get("start", 1)) if tag == "ol" else None
            return [doc.ItemList([_child_blocks(item) for item in element], start)]
        case "dl":
            pairs = zip(element.findall("dt"), element.findall("dd"), strict=False)
            definitions = [(_text(name), _text(value)) for name, value in pairs]
            return [doc.DefinitionList(definitions)] if definitions else []
        case "pre":
            return [doc.Code(element.text_content().rstrip("\n"))]
        case "table":
            return list(_table(element))
        case "img":
            return [_image(element)]
        case "figure" if len(images := element.findall(".//img")) == 1:
            figure = _image(images[0])
            figure.anchor = element.get("id", "")
            figure.caption = _text(*element.findall("figcaption"))
            return [figure]
        case "nav":
            return [doc.Contents()]
        case "hr":
            return [doc.HorizontalRule()]
    raise _unsupported_tag(tag)


def _latex(element: Element) -> str:
    r"""A formula's LaTeX, without the ``\(`` and ``\)`` or ``\[`` and ``\]`` round it."""
    return element.text_content()[2:-2]


def _unsupported_tag(tag: str) -> ExportError:
    return ExportError(f"<{tag}> cannot be exported here. Show text, a table or an image instead.")


def _image(element: Element) -> doc.Picture:
    found = re.fullmatch(r"data:([\w/+]+);base64,([\w+/=\s]+)", element.get("src", ""))
    if not found:
        raise ExportError(
            "a linked image would not be part of the report. Display it from a code cell, "
            "or attach it to the Markdown cell."
        )
    return picture(base64.b64decode(found[2]), found[1], element.get("alt", ""))


def _table(element: Element) -> Iterator[doc.Table]:
    """The table, unless it has no cells. Gaps in its grid are filled with empty cells."""
    rows = element.xpath("./tr | ./thead/tr | ./tbody/tr | ./tfoot/tr")
    cells, taken = [], set[tuple[int, int]]()
    for y, row in enumerate(rows):
        x = 0
        for source in row.xpath("./th | ./td"):
            while (y, x) in taken:
                x += 1
            height = min(int(source.get("rowspan", 1)), len(rows) - y)
            width = int(source.get("colspan", 1))
            taken.update((y + i, x + j) for i in range(height) for j in range(width))
            cells.append(
                doc.Cell(
                    _text(source),
                    y,
                    x,
                    height,
                    width,
                    _stated_alignment(source),
                    source.tag == "th",
                )
            )
    if not cells:
        return
    role = element.get("class", "")
    table = doc.Table(
        cells,
        header_rows=len(element.xpath("./thead/tr")),
        adopted_rows=[y for y, row in enumerate(rows) if row.get("class") == "adopted"],
        caption=_text(*element.findall("caption")),
        role=role if role in ("signatures", "whole", "cards") else "",
        anchor=element.get("id", ""),
    )
    height, width = table.shape
    cells += [
        doc.Cell([], y, x, align="")
        for y in range(height)
        for x in range(width)
        if (y, x) not in taken
    ]
    cells.sort(key=lambda cell: (cell.row, cell.column))
    _align_by_content(table)
    yield table


def _stated_alignment(cell: Element) -> str:
    found = re.search("left|right|center", cell.get("align", "") + cell.get("style", ""))
    return found[0] if found else ""


def _align_by_content(table: doc.Table) -> None:
    """Align the cells that state no alignment: a column of numbers right, and one of words left."""
    word_columns = {
        cell.column
        for cell in table.cells
        if cell.row >= table.header_rows and not _NUMERIC.fullmatch(doc.plain_text(cell.text))
    }
    for cell in table.cells:
        if cell.align:
            continue
        if cell.colspan > 1:
            cell.align = "center"
        elif cell.column in word_columns or table.role == "signatures":
            cell.align = "left"
        else:
            cell.align = "right"


def _text(*elements: Element) -> Text:
    """The styled text inside the elements."""
    return _trimmed(span for element in elements for span in _content_spans(element, (), ""))


def _trimmed(spans: Iterable[Span]) -> Text:
    """The spans without the white space that only lays out the HTML source."""
    text = list(spans)
    if text:
        text[0].text = text[0].text.lstrip(_SOURCE_NEWLINE)
        text[-1].text = text[-1].text.rstrip(_SOURCE_NEWLINE)
    for span in text:
        span.text = span.text.replace(_SOURCE_NEWLINE, " ")
        span.styles = tuple(style for style in span.styles if style != _TYPED)
    for before, span, after in zip(text, text[1:], text[2:], strict=False):
        # Markdown reads $$x$$ inside a line as a formula between two dollar signs.
        if "math" in span.styles and before.text.endswith("$") and after.text.startswith("$"):
            before.text, after.text = before.text.removesuffix("$"), after.text.removeprefix("$")
            span.text = rf"\displaystyle {span.text}"
    return [span for span in text if span.text or span.link]


def _content_spans(element: Element, styles: tuple[str, ...], link: str) -> Text:
    """The spans of an element's text and children, which inherit these styles and this link."""
    text = _text_spans(element.text, styles, link)
    for child in element:
        text += _element_spans(child, styles, link) + _text_spans(child.tail, styles, link)
    return text


def _element_spans(element: Element, styles: tuple[str, ...], link: str) -> Text:
    """The spans of an inline element, with the style or the link that it adds."""
    tag, role = element.tag, element.get("class", "")
    if tag == "br":
        return [Span("\n", styles, link)]
    if tag == "span" and role == "math":
        return [Span(_latex(element), ("math",))]
    if tag == "span" and role == _TYPED:
        return _content_spans(element, (*styles, _TYPED), link)
    if tag == "a" and re.match("#|https?://|mailto:", href := element.get("href", "")):
        bare = ("number",) if role == "number" else ()
        return _content_spans(element, styles, href) or [Span("", styles + bare, href)]
    if tag not in _INLINE and tag not in ("p", "div"):
        raise _unsupported_tag(tag)
    return _content_spans(element, (*styles, _STYLES[tag]) if tag in _STYLES else styles, link)


def _text_spans(text: str | None, styles: tuple[str, ...], link: str) -> Text:
    """The span of a text node, if there is one, with its source's newlines marked."""
    return [Span(re.sub(r" *\n[ \t\n]*", _SOURCE_NEWLINE, text), styles, link)] if text else []
