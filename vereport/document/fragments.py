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
_BOXES = ("statement", "warning", "references")
_FORMATS = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpeg"}
_POINTS = {"pt": 1, "px": 0.75, "": 0.75, "in": 72, "cm": 28.35, "mm": 2.835}


@remembered_as_copy
def read(html: str) -> list[Block]:
    """The fragment's blocks. What has no place in a printed document is an error."""
    root = lxml.html.fragment_fromstring(html, create_parent="div")
    for element in root.xpath("//style | //comment()"):
        element.drop_tree()
    return _blocks(root)


def picture(data: bytes, mime: str, alt: str = "") -> doc.Picture:
    """An image at its natural width."""
    if mime not in _FORMATS:
        raise ExportError(f"an image of type {mime} cannot be exported. Use SVG, PNG or JPEG.")
    if _FORMATS[mime] == "svg":
        found = re.search(rb'<svg[^>]*?\swidth="([\d.]+)(pt|px|in|cm|mm|)"', data)
        width = float(found[1]) * _POINTS[found[2].decode()] if found else 400
    else:
        from PIL import Image

        try:
            image = Image.open(io.BytesIO(data))
        except OSError:
            raise ExportError("an image cannot be read. Embed a whole PNG or JPEG.") from None
        width = 72 * image.width / max(float(image.info.get("dpi", (96,))[0]), 72)
    return doc.Picture(data, _FORMATS[mime], round(width, 2), alt)


def _blocks(parent: Element) -> list[Block]:
    blocks: list[Block] = []
    loose = _words(parent.text, (), "")

    def close_paragraph() -> None:
        if doc.plain(loose).strip("\0 ") or any(span.link for span in loose):
            role = parent.get("class", "") if parent.tag == "p" else ""
            blocks.append(doc.Paragraph(_trimmed(loose), role))
            if not role:
                _refuse_unread_formula(loose)
        loose.clear()

    for element in parent:
        if element.tag in _INLINE:
            loose += _spans(element, (), "")
        else:
            close_paragraph()
            for block in _block(element):
                match blocks[-1:], block:
                    case [doc.Table() as table], doc.Paragraph(text, "note"):
                        table.notes.append(text)
                    case _:
                        blocks.append(block)
        loose += _words(element.tail, (), "")
    close_paragraph()
    return blocks


def _refuse_unread_formula(text: Text) -> None:
    """Jupyter typesets these, but Markdown has left them as text and taken their backslashes."""
    words = "".join(span.text for span in text if not {"math", "code"} & set(span.styles))
    unquoted = re.sub("“.*”", "", words, flags=re.DOTALL)  # a study's own words stay text
    if found := re.search(r"\$\$.+?\$\$|\\begin\{(\w+\*?)\}.*\\end\{\1\}", unquoted):
        raise ExportError(
            f"{found[0]} would print as it is typed. Put a displayed formula between $$ and $$, "
            "with an empty line before and after."
        )


def _block(element: Element) -> list[Block]:
    tag, role = element.tag, element.get("class", "")
    if re.fullmatch("h[1-6]", tag):
        return [doc.Heading(min(int(tag[1]) - 1, 3), _text(element), element.get("id", ""))]
    if tag == "div" and role == "math":
        return [doc.Formula(element.text_content()[2:-2])]
    if tag == "blockquote" or (tag == "div" and role in _BOXES):
        return [doc.Box(role if role in _BOXES else "quotation", _blocks(element))]
    if tag == "p" or tag in _CONTAINERS:
        return _blocks(element)
    match tag:
        case "ul" | "ol":
            start = int(element.get("start", 1)) if tag == "ol" else None
            return [doc.Items([_blocks(item) for item in element], start)]
        case "dl":
            pairs = zip(element.findall("dt"), element.findall("dd"), strict=False)
            facts = [(_text(name), _text(value)) for name, value in pairs]
            return [doc.Facts(facts)] if facts else []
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
            return [doc.Rule()]
    raise _unsupported(tag)


def _unsupported(tag: str) -> ExportError:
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
                doc.Cell(_text(source), y, x, height, width, _align(source), source.tag == "th")
            )
    if not cells:
        return
    table = doc.Table(
        cells,
        head=len(element.xpath("./thead/tr")),
        marked=[y for y, row in enumerate(rows) if row.get("class") == "adopted"],
        caption=_text(*element.findall("caption")),
        role=role if (role := element.get("class", "")) in ("signatures", "whole") else "",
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


def _align(cell: Element) -> str:
    found = re.search("left|right|center", cell.get("align", "") + cell.get("style", ""))
    return found[0] if found else ""


def _align_by_content(table: doc.Table) -> None:
    """Where the table does not say, a column of numbers goes right and one of words left."""
    wordy = {
        cell.column
        for cell in table.cells
        if cell.row >= table.head
        and not re.fullmatch(r"[-−–+<>\d.,%e ]*|NaN", doc.plain(cell.text))
    }
    for cell in table.cells:
        by_column = "left" if cell.column in wordy or table.role == "signatures" else "right"
        cell.align = cell.align or ("center" if cell.columns > 1 else by_column)


def _text(*elements: Element) -> Text:
    return _trimmed(span for element in elements for span in _inside(element, (), ""))


def _trimmed(spans: Iterable[Span]) -> Text:
    """Without the white space that only lays out the HTML source."""
    text = list(spans)
    if text:
        text[0].text = text[0].text.lstrip("\0")
        text[-1].text = text[-1].text.rstrip("\0")
    for span in text:
        span.text = span.text.replace("\0", " ")
    for before, span, after in zip(text, text[1:], text[2:], strict=False):
        # Markdown reads $$x$$ inside a line as a formula between two dollar signs.
        if "math" in span.styles and before.text.endswith("$") and after.text.startswith("$"):
            before.text, after.text = before.text[:-1], after.text[1:]
            span.text = rf"\displaystyle {span.text}"
    return [span for span in text if span.text or span.link]


def _inside(element: Element, styles: tuple[str, ...], link: str) -> Text:
    text = _words(element.text, styles, link)
    for child in element:
        text += _spans(child, styles, link) + _words(child.tail, styles, link)
    return text


def _spans(element: Element, styles: tuple[str, ...], link: str) -> Text:
    tag, role = element.tag, element.get("class", "")
    if tag == "br":
        return [Span("\n", styles, link)]
    if tag == "span" and role == "math":
        return [Span(element.text_content()[2:-2], ("math",))]
    if tag == "a" and re.match("#|https?://|mailto:", href := element.get("href", "")):
        bare = ("number",) if role == "number" else ()
        return _inside(element, styles, href) or [Span("", styles + bare, href)]
    if tag not in _INLINE and tag not in ("p", "div"):
        raise _unsupported(tag)
    return _inside(element, (*styles, _STYLES[tag]) if tag in _STYLES else styles, link)


def _words(text: str | None, styles: tuple[str, ...], link: str) -> Text:
    """A newline in the source, with its indentation, is one space; NUL marks it until trimming."""
    return [Span(re.sub(r" *\n[ \t\n]*", "\0", text), styles, link)] if text else []
