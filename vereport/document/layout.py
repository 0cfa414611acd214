"""Column widths and page breaks for tables. One that is too wide is cut into panels that fit.

Widths are in points, and heights in lines.
"""

import math
import re
from dataclasses import replace
from functools import lru_cache

from . import blocks as doc
from .blocks import Block, Cell, Table
from .text_width import measurable, measure

_CELL_PADDING = 9
_WIDEST_WORD = 130  # a wider one may be broken anywhere
_MOST_UNBROKEN_LINES = 15  # up to this, a table or a row is not broken across pages
_MOST_UNBROKEN_LINES_IF_WHOLE = 34  # for a table that is read as one
_LONGEST_UNBROKEN_BOX = 1500  # characters
_BOLD_FACE, _BROWSER_FACE = 1.05, 1.25  # how much wider they may be; a browser chooses its own
_SIGNATURE_COLUMN_SHARES = (0.28, 0.25, 0.31, 0.16)
_SPACE = re.compile("[ \n]")
_SPACE_OR_HYPHEN = re.compile(r"[ \n]|(?<=\w-)(?=[a-z])")


def fit(blocks: list[Block], width: float) -> list[Block]:
    """The blocks, with every table and picture made to fit a page of this width."""
    fitted: list[Block] = []
    for block in blocks:
        if isinstance(block, doc.Box):
            block.blocks = fit(block.blocks, width)
            length = sum(len(span.text) for inner in block.blocks for span in doc.spans(inner))
            block.keep_together = block.role != "references" and length <= _LONGEST_UNBROKEN_BOX
        elif isinstance(block, doc.ItemList):
            block.items = [fit(item, width) for item in block.items]
        elif isinstance(block, doc.Picture):
            block.width = min(block.width, width)
        fitted += _panels(block, width) if isinstance(block, Table) else [block]
    return fitted


def caption_lines(table: Table, width: float) -> int:
    """The lines to leave for the caption on a further page, with room for a browser's face."""
    text = "".join(map(measurable, doc.caption_text(table, continued=True)))
    lines = f"{doc.label(table)}. {text}".split("\n")
    return sum(max(math.ceil(_BROWSER_FACE * measure(line) / width), 1) for line in lines)


def _panels(table: Table, width: float) -> list[Table]:
    """The table laid out: in one piece if it fits the page, or else as several narrower tables."""
    minimum, preferred = _column_needs(table)
    if sum(minimum) <= width or len(minimum) == 1:
        return [_laid_out(table, width, minimum, preferred)]
    columns_by_panel = _panel_columns(table, width, minimum)
    panels = []
    for index, columns in enumerate(columns_by_panel):
        is_first, is_last = index == 0, index == len(columns_by_panel) - 1
        panel = replace(
            table,
            cells=_cells_in_columns(table.cells, columns),
            continued=not is_first,
            anchor=table.anchor if is_first else "",
            notes=table.notes if is_last else [],
        )
        panels.append(_laid_out(panel, width, *_column_needs(panel)))
    return panels


def _panel_columns(table: Table, width: float, minimum: list[float]) -> list[list[int]]:
    """The columns of each panel, which repeats the first column.

    A cut falls between groups of columns where that leaves them whole.
    """
    group_starts = {cell.column for cell in table.cells if cell.row == 0}
    panels, start = [], 1
    while start < len(minimum):
        end = start + 1
        while end < len(minimum) and minimum[0] + sum(minimum[start : end + 1]) <= width:
            end += 1
        if end == len(minimum) - 1 and end - start > 2:
            end -= 1  # so that the last panel has more than one column
        if end < len(minimum):
            end = max((x for x in group_starts if start < x <= end), default=end)
        panels.append([0, *range(start, end)])
        start = end
    return panels


def _cells_in_columns(cells: list[Cell], columns: list[int]) -> list[Cell]:
    """The cells that reach into these columns, placed on a grid of those columns alone."""
    kept = []
    for cell in cells:
        spanned = range(cell.column, cell.column + cell.colspan)
        inside = [new for new, old in enumerate(columns) if old in spanned]
        if inside:
            kept.append(replace(cell, column=inside[0], colspan=len(inside)))
    return kept


def _column_needs(table: Table) -> tuple[list[float], list[float]]:
    """Each column's minimum width, and its preferred width, at which nothing in it wraps."""
    _, count = table.shape
    minimum, preferred = [0.0] * count, [0.0] * count
    for cell in sorted(table.cells, key=lambda cell: cell.colspan):
        in_header = cell.row < table.header_rows
        cell_minimum, cell_preferred = _cell_needs(
            tuple((measurable(span), "math" in span.styles) for span in cell.text),
            is_bold=cell.is_heading,
            is_number=cell.align == "right" and not in_header,
            in_header=in_header,
        )
        _widen(minimum, cell, cell_minimum)
        _widen(preferred, cell, cell_preferred)
    return minimum, [max(pair) for pair in zip(minimum, preferred, strict=True)]


@lru_cache(maxsize=4096)
def _cell_needs(
    pieces: tuple[tuple[str, bool], ...], *, is_bold: bool, is_number: bool, in_header: bool
) -> tuple[float, float]:
    """A cell's minimum and preferred widths. A piece is its text and whether it is a formula."""
    text = "".join(piece for piece, _ in pieces)
    scale = _BOLD_FACE if is_bold else 1
    widest_line = scale * max(map(measure, text.split("\n")))
    breaks = _SPACE if in_header else _SPACE_OR_HYPHEN
    widest_word = scale * max(map(measure, breaks.split(text)))
    unbroken_text = min(widest_line if is_number else widest_word, _WIDEST_WORD)
    formulas = [measure(piece) for piece, is_formula in pieces if is_formula]
    return max([unbroken_text, *formulas]) + _CELL_PADDING, widest_line + _CELL_PADDING


def _widen(widths: list[float], cell: Cell, needed: float) -> None:
    """Widen the cell's columns equally, until together they are as wide as needed."""
    spanned = range(cell.column, cell.column + cell.colspan)
    lacking = max(needed - sum(widths[x] for x in spanned), 0)
    for x in spanned:
        widths[x] += lacking / cell.colspan


def _laid_out(table: Table, width: float, minimum: list[float], preferred: list[float]) -> Table:
    """The table with its column widths, and with where it may break across pages."""
    if table.role == "signatures" and len(minimum) == len(_SIGNATURE_COLUMN_SHARES):
        widths = [width * share for share in _SIGNATURE_COLUMN_SHARES]
    else:
        widths = _column_widths(width, minimum, preferred)

    def lines(cell: Cell) -> float:
        spanned = sum(widths[cell.column : cell.column + cell.colspan])
        room = max(spanned - _CELL_PADDING, 1)  # a blank column has only its padding
        text = doc.plain_text(cell.text)
        return sum(1 + measure(line) // (1.1 * room) for line in text.split("\n"))

    heights = [max(map(lines, row), default=1) for row in table.by_row()]
    limit = (
        _MOST_UNBROKEN_LINES_IF_WHOLE if table.role in ("whole", "cards") else _MOST_UNBROKEN_LINES
    )
    is_short = sum(heights) <= limit
    return replace(
        table,
        widths=[round(each / sum(widths), 4) for each in widths],
        keep_together=is_short,
        rows_kept_with_next=[] if is_short else _rows_kept_with_next(table, heights),
        splittable_rows=[y for y, height in enumerate(heights) if height > _MOST_UNBROKEN_LINES],
    )


def _column_widths(width: float, minimum: list[float], preferred: list[float]) -> list[float]:
    """Share out the page: narrow columns get all they want first, and wide ones what is left."""
    widths, spare = minimum.copy(), max(width - sum(minimum), 0)
    order = sorted(range(len(minimum)), key=lambda x: preferred[x] - minimum[x])
    for done, x in enumerate(order):
        extra = min(preferred[x] - minimum[x], spare / (len(order) - done))
        widths[x] += extra
        spare -= extra
    return [each + spare / len(widths) for each in widths]


def _rows_kept_with_next(table: Table, heights: list[float]) -> list[int]:
    """The rows to keep with the next, so that neither the first nor the last is alone on a page."""
    if len(heights) - table.header_rows < 4:
        return []
    first, last_but_one = table.header_rows, len(heights) - 2
    return [y for y in (first, last_but_one) if heights[y] + heights[y + 1] <= _MOST_UNBROKEN_LINES]
