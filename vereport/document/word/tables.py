"""An editable Word table, with a caption and merged headings that repeat on each page."""

from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.text.paragraph import Paragraph

from ..blocks import Cell, Table
from .elements import border, element, shading, xml_of
from .runs import add_text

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
        for y in range(cell.row + 1, cell.row + cell.rowspan):
            rows[y].append(cell)
    style = word.styles["Table Text"].style_id
    for y, cells in enumerate(rows):
        settings = [] if y in table.splittable_rows else [element("cantSplit")]
        if y < table.header_rows:
            settings.append(element("tblHeader"))
        elif table.role == "signatures":
            settings.append(element("trHeight", val=_SIGNATURE_HEIGHT))
        row = element("tr", element("trPr", *settings))
        grid.append(row)
        if y == len(rows) - 1:
            with_next = bool(table.notes)
        else:
            with_next = table.keep_together or y in table.rows_kept_with_next
        for cell in sorted(cells, key=lambda cell: cell.column):
            text = element("p", element("pPr", element("pStyle", val=style)))
            row.append(element("tc", _cell_properties(table, cell, y, widths), text))
            paragraph = Paragraph(text, word)
            paragraph.alignment = getattr(WD_ALIGN_PARAGRAPH, cell.align.upper())
            if y < table.header_rows or with_next:
                paragraph.paragraph_format.keep_with_next = True
            if y == cell.row:
                add_text(paragraph, cell.text, bold=cell.is_heading or y in table.adopted_rows)


def _caption_row(caption: Paragraph, widths: list[int]) -> Any:
    """A repeating row that holds the caption, which is moved there from above the table."""
    # The spaces between two paragraphs overlap, but not across the edge of a cell.
    if (previous := xml_of(caption).getprevious()) is not None:
        given = _spacing(Paragraph(previous, caption), "space_after")
        caption.paragraph_format.space_before = max(_spacing(caption, "space_before") - given, 0)
    properties = element(
        "tcPr",
        element("tcW", w=sum(widths), type="dxa"),
        element("gridSpan", val=len(widths)),
        element("tcBorders", border("bottom", 8)),
        element("tcMar", *(element(side, w=0, type="dxa") for side in ("left", "right"))),
    )
    settings = element("trPr", element("cantSplit"), element("tblHeader"))
    return element("tr", settings, element("tc", properties, xml_of(caption)))


def _spacing(paragraph: Paragraph, side: str) -> int:
    """The space on one side of a paragraph: its own, or else its style's."""
    space = getattr(paragraph.paragraph_format, side)
    if space is None and paragraph.style is not None:
        space = getattr(paragraph.style.paragraph_format, side)
    return space or 0


def _cell_properties(table: Table, cell: Cell, y: int, widths: list[int]) -> Any:
    """The width, merging, border and shading of a cell's part in row ``y``."""
    width = sum(widths[cell.column : cell.column + cell.colspan])
    properties = element("tcPr", element("tcW", w=width, type="dxa"))
    if cell.colspan > 1:
        properties.append(element("gridSpan", val=cell.colspan))
    if cell.rowspan > 1:
        properties.append(element("vMerge", val="restart" if y == cell.row else "continue"))
    in_header, is_signatures = y < table.header_rows, table.role == "signatures"
    ends_header = cell.row + cell.rowspan == table.header_rows
    if is_signatures or ends_header or (in_header and cell.align == "center"):
        properties.append(element("tcBorders", border("bottom", 4)))
    if y in table.adopted_rows:
        properties.append(shading("E8EEF5"))
    if in_header or is_signatures:
        properties.append(element("vAlign", val="bottom"))
    return properties
