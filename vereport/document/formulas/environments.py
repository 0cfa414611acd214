"""Matrices, cases and aligned lines: how each environment sets its cells."""

import re

from .tokens import FormulaError
from .tree import Fenced, Grid, Group, Node, Row

_MATRICES = {
    "matrix": ("", ""),
    "smallmatrix": ("", ""),
    "pmatrix": ("(", ")"),
    "bmatrix": ("[", "]"),
    "Bmatrix": ("{", "}"),
    "vmatrix": ("|", "|"),
    "Vmatrix": ("‖", "‖"),
}
_CASES = {"cases": ("{", ""), "dcases": ("{", ""), "rcases": ("", "}")}
_ALIGNED = {"aligned", "align", "align*", "split", "alignat", "alignat*", "alignedat"}
_GATHERED = {"gathered", "gather", "gather*", "equation", "equation*", "multline", "multline*"}
_ARRAYS = {"array", "eqnarray", "eqnarray*"}
_ALIGNS = {"l": "left", "c": "center", "r": "right"}
NAMES = {*_MATRICES, *_CASES, *_ALIGNED, *_GATHERED, *_ARRAYS}
WITH_ARGUMENT = {"array", "alignat", "alignat*", "alignedat"}


def is_display(name: str) -> bool:
    """Whether the cells are set as displayed formulas are."""
    return name in _ALIGNED or name in _GATHERED or name.startswith(("dcases", "eqnarray"))


def build(name: str, argument: str, rows: list[list[Row]]) -> Node:
    """The node for the named environment, from its argument and its rows of cells."""
    count = max(map(len, rows))
    if not any(cell for row in rows for cell in row):
        raise FormulaError(f"has nothing in its {name}. Fill it, or delete it")
    aligns, gaps = ["center"] * count, [0.0] + [1.0] * (count - 1)
    if name in _GATHERED and count > 1:
        raise FormulaError(r"has an & with nothing to align. Write \&, or use \begin{aligned}")
    if name in _GATHERED and len(rows) == 1:
        return Group(rows[0][0])
    if name in _CASES:
        aligns = ["left"] * count
    elif name in _ALIGNED:
        # Columns come in pairs, an equation's two sides, with a gap only between pairs.
        aligns = ["right" if x % 2 == 0 else "left" for x in range(count)]
        gaps = [2.0 if x > 0 and x % 2 == 0 else 0.0 for x in range(count)]
        # The empty group gives a leading = or + its left-hand side, and so its space.
        rows = [
            [cell if x % 2 == 0 else (Group(()), *cell) for x, cell in enumerate(row)]
            for row in rows
        ]
    elif name in _ARRAYS:
        letters = "".join(argument.split()) if name == "array" else "rcl"
        if not re.fullmatch("[lcr]+", letters):
            raise FormulaError(f"has the columns {{{argument}}}. Use only l, c and r")
        if count > len(letters):
            raise FormulaError(f"has {count} cells in a row of {len(letters)} columns. Correct it")
        aligns = [_ALIGNS[letter] for letter in letters[:count]]
    empty_cell: Row = ()
    cells = tuple(tuple(row + [empty_cell] * (count - len(row))) for row in rows)
    grid = Grid(cells, tuple(aligns), tuple(gaps), is_display(name))
    opening, closing = (_MATRICES | _CASES).get(name, ("", ""))
    return Fenced(opening, (grid,), closing) if opening or closing else grid
