"""Column widths for tables. One that cannot fit the page is cut into panels that do."""

import math
import re
import unicodedata
from dataclasses import replace
from functools import lru_cache

from . import blocks as doc
from . import formulas
from .blocks import Block, Cell, Document, Span, Table

_FONT_SIZE, _PADDING = 9.5, 9
_FORMULA_SIZE = 14  # LibreOffice sets a formula in 12 pt, loosely, and cuts it at the cell's edge
_LONGEST_WORD = 130  # points; a longer one may be broken anywhere
_SHORT = 15  # lines; up to this, a table or a row is not broken across pages
_WHOLE = 34  # the same, for a table that is read as one
_WIDER_FACE = 1.25  # a browser chooses its own
_HEAD_GAP, _LONGEST_HEAD = 12, 56  # points; characters, which is fewer than style.typ would cut


def fit(blocks: list[Block], width: float) -> list[Block]:
    """The blocks, with every table and picture made to fit a page of this width."""
    fitted: list[Block] = []
    for block in blocks:
        if isinstance(block, doc.Box):
            block.blocks = fit(block.blocks, width)
        elif isinstance(block, doc.Items):
            block.items = [fit(item, width) for item in block.items]
        elif isinstance(block, doc.Picture):
            block.width = min(block.width, width)
        fitted += _panels(block, width) if isinstance(block, Table) else [block]
    return fitted


def running_head(document: Document) -> str:
    """The header's left side, shortened to share one line with its right. The version stays."""
    room = document.text_width - _HEAD_GAP - _measure(document.kind)

    def fits(text: str) -> bool:
        return _measure(text) <= room and len(text) <= _LONGEST_HEAD

    whole = " ".join(document.running.split())
    if fits(whole):
        return whole
    name, dot, version = whole.rpartition(" · ")
    if not dot or not fits(f"{name[:6]}…{dot}{version}"):
        name, dot, version = whole, "", ""
    name = name[:_LONGEST_HEAD]
    while name and not fits(f"{name}…{dot}{version}"):
        name = name[:-1]
    return f"{name.rstrip()}…{dot}{version}"


def caption_lines(table: Table, width: float) -> int:
    """The lines to leave for the caption on a further page, with room for a wider face."""
    text = "".join(map(_stand_in, doc.caption(table, continued=True)))
    lines = f"{doc.label(table)}. {text}".split("\n")
    return sum(max(math.ceil(_WIDER_FACE * _measure(line) / width), 1) for line in lines)


@lru_cache(maxsize=4096)
def _measure(text: str) -> float:
    """A slightly generous width in a Times-like face."""

    def em(character: str) -> float:
        if character in " .,:;iljtfr()'’-/":
            return 0.32
        if (
            character in "%mwMW@—…ÆŒæœЖМФШЩЫЮжфшщю"
            or unicodedata.east_asian_width(character) in "WF"
        ):
            return 0.95
        return 0.7 if character.isupper() else 0.53

    return _FONT_SIZE * sum(map(em, text))


def _stand_in(span: Span) -> str:
    """The text, or for a formula a word as wide."""
    if "math" not in span.styles:
        return span.text
    return "x" * max(2, round(formulas.width(span.text) * _FORMULA_SIZE / _measure("x")))


def _needs(cell: Cell, in_head: bool) -> tuple[float, float]:
    """The least width that a cell can do with, and the width at which it need not wrap."""
    pieces = tuple((_stand_in(span), "math" in span.styles) for span in cell.text)
    return _widths(pieces, cell.is_heading, cell.align == "right" and not in_head, in_head)


@lru_cache(maxsize=4096)
def _widths(
    pieces: tuple[tuple[str, bool], ...], is_heading: bool, is_figure: bool, in_head: bool
) -> tuple[float, float]:
    text = "".join(piece for piece, _ in pieces)
    scale = 1.05 if is_heading else 1
    whole = scale * max(map(_measure, text.split("\n")))
    breaks = "[ \n]" if in_head else r"[ \n]|(?<=\w-)(?=[a-z])"
    word = scale * max(map(_measure, re.split(breaks, text)))
    least = whole if is_figure else word
    unbroken = (_measure(piece) for piece, is_formula in pieces if is_formula)
    return max([min(least, _LONGEST_WORD), *unbroken]) + _PADDING, whole + _PADDING


def _column_needs(table: Table) -> tuple[list[float], list[float]]:
    count = table.shape[1]
    least, most = [0.0] * count, [0.0] * count
    for cell in sorted(table.cells, key=lambda cell: cell.columns):
        spanned = range(cell.column, cell.column + cell.columns)
        for widths, need in zip((least, most), _needs(cell, cell.row < table.head), strict=True):
            lacking = max(need - sum(widths[x] for x in spanned), 0)
            for x in spanned:
                widths[x] += lacking / cell.columns
    return least, [max(pair) for pair in zip(least, most, strict=True)]


def _panels(table: Table, width: float) -> list[Table]:
    least, most = _column_needs(table)
    if sum(least) <= width:
        return [_sized(table, width, (least, most))]
    # Each panel repeats the first column. Cut between groups where that leaves them whole.
    starts = {cell.column for cell in table.cells if cell.row == 0}
    parts, start = [], 1
    while start < len(least):
        end = start + 1
        while end < len(least) and least[0] + sum(least[start : end + 1]) <= width:
            end += 1
        if end < len(least):
            end = max((x for x in starts if start < x <= end), default=end)
        parts.append([0, *range(start, end)])
        start = end
    return [
        _sized(
            replace(
                table,
                cells=_only(table.cells, columns),
                continued=index > 0,
                anchor="" if index else table.anchor,
                notes=table.notes if index == len(parts) - 1 else [],
            ),
            width,
        )
        for index, columns in enumerate(parts)
    ]


def _only(cells: list[Cell], columns: list[int]) -> list[Cell]:
    kept = []
    for cell in cells:
        inside = [new for new, old in enumerate(columns) if 0 <= old - cell.column < cell.columns]
        if inside:
            kept.append(replace(cell, column=inside[0], columns=len(inside)))
    return kept


def _sized(
    table: Table, width: float, needs: tuple[list[float], list[float]] | None = None
) -> Table:
    least, most = needs or _column_needs(table)
    # Narrow columns get all they want first, and the wide ones share what is left.
    widths, spare = least.copy(), max(width - sum(least), 0)
    order = sorted(range(len(least)), key=lambda x: most[x] - least[x])
    for done, x in enumerate(order):
        extra = min(most[x] - least[x], spare / (len(order) - done))
        widths[x], spare = widths[x] + extra, spare - extra
    widths = [each + spare / len(widths) for each in widths]
    if table.role == "signatures" and len(widths) == 4:
        widths = [width * share for share in (0.28, 0.25, 0.31, 0.16)]

    def lines(cell: Cell) -> float:
        room = sum(widths[cell.column : cell.column + cell.columns]) - _PADDING
        return sum(1 + _measure(line) // (1.1 * room) for line in doc.plain(cell.text).split("\n"))

    heights = [max(map(lines, row), default=1) for row in table.by_row()]
    short = sum(heights) <= (_WHOLE if table.role == "whole" else _SHORT)
    return replace(
        table,
        widths=[round(each / sum(widths), 4) for each in widths],
        keep_together=short,
        joined=[] if short else _joined(table, heights),
        tall=[y for y, height in enumerate(heights) if height > _SHORT],
    )


def _joined(table: Table, heights: list[float]) -> list[int]:
    """A long table leaves neither its first row nor its last alone on a page."""
    if len(heights) - table.head < 4:
        return []
    return [y for y in (table.head, len(heights) - 2) if sum(heights[y : y + 2]) <= _SHORT]
