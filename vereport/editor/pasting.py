"""Cells from a spreadsheet, as edits of one of the form's tables."""

import csv
import io
import re
from collections.abc import Sequence

from ..errors import StudyError
from ..model.key import NUMERIC, Key
from ..study import hints, scalars
from ..text import numbers
from . import tables
from .edits import Edit
from .source import KeyPath, Spot

# In 1,500 the comma may separate thousands. That is left as it is, for the reader to judge.
_DECIMAL_COMMA = re.compile(r"(?![-−+]?[1-9]\d{0,2},\d{3}(?!\d))([-−+]?\d+),(\d+\s?%?)")
_FIGURE = re.compile(r"[-−+]?[\d.,/]+\s?%?")


def edits(
    root: Spot, path: KeyPath, columns: Sequence[Key], text: str, row: int, shown: Sequence[str]
) -> list[Edit]:
    """The edits that paste text at a row, into the ``shown`` columns from the cursor's on.

    With a row of headings, those say which column is which, and the whole table is replaced.
    """
    cells = [list(map(str.strip, each)) for each in csv.reader(io.StringIO(text), "excel-tab")]
    cells = [each for each in cells if any(each)]
    by_name = {column.name: column for column in columns}
    if not cells:
        return []
    if _are_headings(cells[0], columns):
        headed = [_column(heading, columns) for heading in cells[0]]
        if len({column.name for column in headed}) < len(headed) or len(cells) == 1:
            raise StudyError("Copy each column once, with its heading and at least one row.")
        rows = [{k: v for k, v in _row(each, headed).items() if v} for each in cells[1:]]
        return [{"do": "remove", "path": path}, {"do": "set", "path": path, "value": rows}]
    listed, found = root.find(*path), list[Edit]()
    items = listed.items if listed else []
    for at, each in enumerate(cells, start=row):
        values = _row(each, [by_name[name] for name in shown])
        if at >= len(items):
            filled = {name: value for name, value in values.items() if value}
            found.append({"do": "append", "path": path, "value": filled})
            continue
        found += tables.as_mapping((*path, at), items[at], columns[0].name)
        found += [
            {"do": "set", "path": (*path, at, name), "typed": value, "is_words": True}
            for name, value in values.items()
        ]
    return found


def _are_headings(cells: Sequence[str], columns: Sequence[Key]) -> bool:
    if any(_FIGURE.fullmatch(cell) for cell in cells):
        return False
    if any(_meant(cell, columns) for cell in cells if cell):
        return True
    wants_figures = all(column.notation in NUMERIC for column in columns[1:])
    return wants_figures and any(cell[:1].isalpha() for cell in cells[1:])


def _meant(heading: str, columns: Sequence[Key]) -> list[Key]:
    name = scalars.word(heading)
    exact = [c for c in columns if name in (c.name, scalars.word(c.label), scalars.word(c.phrase))]
    return exact or hints.keys_meant_by(name, columns)


def _column(heading: str, columns: Sequence[Key]) -> Key:
    meant = _meant(heading, columns)
    if len(meant) != 1:
        names = numbers.listing((column.name for column in meant or columns), "or", most=12)
        raise StudyError(f"Nothing was pasted: the heading “{heading}” is not clear. Use {names}.")
    return meant[0]


def _row(cells: Sequence[str], columns: Sequence[Key]) -> dict[str, str]:
    if any(cells[len(columns) :]):
        raise StudyError(
            f"Nothing was pasted: a row has {len(cells)} cells, with room for {len(columns)}. "
            "Copy the headings too, or first add the columns."
        )
    return {
        column.name: _with_point(cell) if column.notation in NUMERIC else cell
        for column, cell in zip(columns, cells, strict=False)
    }


def _with_point(cell: str) -> str:
    found = _DECIMAL_COMMA.fullmatch(cell)
    return f"{found[1]}.{found[2]}" if found else cell
