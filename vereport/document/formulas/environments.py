"""Matrices, cases and aligned lines: how each environment sets its cells."""

import re

from .source import Refusal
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
    """The environment, from its cells."""
    count = max(map(len, rows))
    if not any(cell for row in rows for cell in row):
        raise Refusal(f"has nothing in its {name}. Fill it, or delete it")
    aligns, gaps = ["center"] * count, [0.0] + [1.0] * (count - 1)
    if name in _GATHERED and count > 1:
        raise Refusal(r"has an & with nothing to align. Write \&, or use \begin{aligned}")
    if name in _GATHERED and len(rows) == 1:
        return Group(rows[0][0])
    if name in _CASES:
        aligns = ["left"] * count
    elif name in _ALIGNED:
        aligns = ["left" if x % 2 else "right" for x in range(count)]
        gaps = [0.0 if x % 2 or not x else 2.0 for x in range(count)]
        # The empty group gives a leading = or + its left-hand side, and so its space.
        rows = [[(Group(()),) * (x % 2) + cell for x, cell in enumerate(row)] for row in rows]
    elif name in _ARRAYS:
        letters = "".join(argument.split()) if name == "array" else "rcl"
        if not re.fullmatch("[lcr]+", letters):
            raise Refusal(f"has the columns {{{argument}}}. Use only l, c and r")
        if count > len(letters):
            raise Refusal(f"has {count} cells in a row of {len(letters)} columns. Correct it")
        aligns = [_ALIGNS[letter] for letter in letters[:count]]
    cells = tuple((*row, *[()] * (count - len(row))) for row in rows)
    grid = Grid(cells, tuple(aligns), tuple(gaps), is_display(name))
    opening, closing = (_MATRICES | _CASES).get(name, ("", ""))
    return Fenced(opening, (grid,), closing) if opening or closing else grid
