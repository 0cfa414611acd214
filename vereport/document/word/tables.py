"""An editable Word table, with a caption and merged headings that repeat on each page."""

from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.text.paragraph import Paragraph

from ..blocks import Cell, Table
from .runs import add_text
from .styles import border, element, shading

_SIGNATURE_HEIGHT = 720  # twentieths of a point, as are all lengths here


def add_table(word: Any, table: Table, text_width: float, caption: Paragraph | None) -> None:
    """Append the table. It is built as XML, since python-docx's cell access is quadratic.

    A ``caption`` is moved into a first heading row, above the top rule. Word repeats such a row
    exactly as it is on the first page, so it cannot add "(continued)".
    """
    widths = [round(20 * text_width * share) for share in table.widths]
    margins = (element(side, w=80, type="dxa") for side in ("left", "right"))
    top = [] if caption else [border("top", 8)]
    properties = element(
        "tblPr",
        element("tblW", w=sum(widths), type="dxa"),
        element("tblBorders", *top, border("bottom", 8)),
        element("tblLayout", type="fixed"),
        element("tblCellMar", *margins),
    )
    grid = element(
        "tbl", properties, element("tblGrid", *(element("gridCol", w=w) for w in widths))
    )
    word.element.body.insert_element_before(grid, "w:sectPr")
    if caption:
        grid.append(_caption_row(caption, widths))

    rows = table.by_row()
    for cell in table.cells:  # a merged cell is repeated in the rows that it reaches into
        for y in range(cell.row + 1, cell.row + cell.rows):
            rows[y].append(cell)
    style = word.styles["Table Text"].style_id
    for y, cells in enumerate(rows):
        settings = [] if y in table.tall else [element("cantSplit")]
        if y < table.head:
            settings.append(element("tblHeader"))
        elif table.role == "signatures":
            settings.append(element("trHeight", val=_SIGNATURE_HEIGHT))
        row = element("tr", element("trPr", *settings))
        grid.append(row)
        last = y == len(rows) - 1
        with_next = bool(table.notes) if last else table.keep_together or y in table.joined
        for cell in sorted(cells, key=lambda cell: cell.column):
            text = element("p", element("pPr", element("pStyle", val=style)))
            row.append(element("tc", _cell_properties(table, cell, y, widths), text))
            paragraph = Paragraph(text, word._body)
            paragraph.alignment = getattr(WD_ALIGN_PARAGRAPH, cell.align.upper())
            if y < table.head or with_next:
                paragraph.paragraph_format.keep_with_next = True
            if y == cell.row:
                add_text(paragraph, cell.text, bold=cell.is_heading or y in table.marked)


def _caption_row(caption: Paragraph, widths: list[int]) -> Any:
    # The spaces between two paragraphs overlap, but not across the edge of a cell.
    if (previous := caption._p.getprevious()) is not None:
        given = _space(Paragraph(previous, caption), "space_after")
        caption.paragraph_format.space_before = max(_space(caption, "space_before") - given, 0)
    properties = element(
        "tcPr",
        element("tcW", w=sum(widths), type="dxa"),
        element("gridSpan", val=len(widths)),
        element("tcBorders", border("bottom", 8)),
        element("tcMar", *(element(side, w=0, type="dxa") for side in ("left", "right"))),
    )
    settings = element("trPr", element("cantSplit"), element("tblHeader"))
    return element("tr", settings, element("tc", properties, caption._p))


def _space(paragraph: Paragraph, side: str) -> int:
    """The space on one side of a paragraph: its own, or else its style's."""
    formats = (paragraph.paragraph_format, getattr(paragraph.style, "paragraph_format", None))
    return next((space for each in formats if (space := getattr(each, side, None)) is not None), 0)


def _cell_properties(table: Table, cell: Cell, y: int, widths: list[int]) -> Any:
    width = sum(widths[cell.column : cell.column + cell.columns])
    properties = element("tcPr", element("tcW", w=width, type="dxa"))
    if cell.columns > 1:
        properties.append(element("gridSpan", val=cell.columns))
    if cell.rows > 1:
        properties.append(element("vMerge", val="restart" if y == cell.row else "continue"))
    in_head, signing = y < table.head, table.role == "signatures"
    if signing or cell.row + cell.rows == table.head or (in_head and cell.align == "center"):
        properties.append(element("tcBorders", border("bottom", 4)))
    if y in table.marked:
        properties.append(shading("E8EEF5"))
    if in_head or signing:
        properties.append(element("vAlign", val="bottom"))
    return properties
