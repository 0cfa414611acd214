"""A sheet as an HTML table, with grouped headings and a legend."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

from ..model.exhibits import Sheet
from ..model.key import Key, in_sentence
from ..text import numbers
from . import wording
from .markup import Fragment, text

# The notes speak of a row in bold, and Jupyter has no rule for its class.
_ADOPTED = ' class="adopted" style="font-weight: bold"'
# The kinds of number that have one number of decimals down a column.
_ALIGNED_KINDS = ("share", "number", "level", "rate", "duration")


@dataclass(frozen=True)
class Html:
    """A cell that is already HTML."""

    content: str


class Heading(NamedTuple):
    """A column's heading, and the group that it stands under, if any."""

    group: str
    name: str


def text_column(label: str) -> Key:
    """The key of a column of text."""
    return Key(label, "text", label, "")


def without_empty_columns(sheet: Sheet) -> Sheet:
    """The sheet without the columns that hold nothing, unless that is all of them."""
    columns = [(key, values) for key, values in sheet.columns if not all(map(_is_blank, values))]
    return replace(sheet, columns=columns or sheet.columns)


def _is_blank(value: Any) -> bool:
    return value in (None, "") or (isinstance(value, float) and math.isnan(value))


def headings(keys: Sequence[Key]) -> list[Heading]:
    """Each column's heading. A column stands under a group only if others share it."""
    found = []
    for group, members in groupby(keys, lambda key: key.heading[0]):
        columns = list(members)
        for key in columns:
            if group and len(columns) == 1 and key.label:
                found.append(Heading("", wording.capitalised(key.phrase)))
            else:
                found.append(Heading(group, key.heading[1] or key.label))
    return found


def cells(key: Key, values: Sequence[Any], targets: Sequence[float | None] = ()) -> list[str]:
    """A column as text, its numbers to one number of decimals."""
    known = {value for value in values if isinstance(value, int | float) and not math.isnan(value)}
    if key.notation in _ALIGNED_KINDS and known and key.decimals is None and not key.in_points:
        write: Callable[[float, int], str]
        if key.notation == "share":
            write = numbers.percent
            decimals = max(numbers.places(100 * value, least=1) for value in known)
        else:
            write = numbers.fixed
            decimals = max(numbers.places(value) for value in known)
        return ["–" if _is_blank(value) else write(value, decimals) for value in values]
    if key.notation == "probability" and targets:
        return [key.show(value, target) for value, target in zip(values, targets, strict=True)]
    return [value if key.notation == "text" else key.brief(value) for value in values]


def table(sheet: Sheet, anchor: str) -> Fragment:
    """A sheet as an HTML table with the id ``anchor``, followed by its notes and its legend."""
    sheet = without_empty_columns(sheet)
    keys = [key for key, _ in sheet.columns]
    columns = [cells(key, list(values), sheet.targets) for key, values in sheet.columns]
    body = ""
    for index, row in enumerate(zip(*columns, strict=True)):
        row_class = _ADOPTED if index == sheet.marked else ""
        body += f"<tr{row_class}>{''.join(map(_body_cell, keys, row))}</tr>\n"
    notes = [text(note) for note in sheet.notes] + [_legend(keys)]
    caption = f"<caption>{text(sheet.caption)}</caption>" if sheet.caption else ""
    table_class = " class=whole" if sheet.whole else ""
    if sheet.cards:
        table_class = " class=cards"
    return Fragment(
        f'<table id="{anchor}"{table_class}>{caption}\n<thead>{_head(keys)}</thead>\n'
        f"<tbody>\n{body}</tbody></table>\n"
        + "".join(f'<p class="note">{note}</p>\n' for note in notes if note)
    )


def _body_cell(key: Key, cell: str | Html) -> str:
    return f"<td{_align(key)}>{cell.content if isinstance(cell, Html) else text(cell)}</td>"


def _align(key: Key) -> str:
    return ' align="left"' if key.notation == "text" else ' align="right"'


def _head(keys: Sequence[Key]) -> str:
    """The row of headings; or two rows, if any columns stand under a group."""
    columns = list(zip(headings(keys), keys, strict=True))
    two_rows = any(heading.group for heading, _ in columns)
    upper = lower = ""
    for group, members in groupby(columns, lambda column: column[0].group):
        span = ' rowspan="2"' if two_rows and not group else ""
        own = [f"<th{span}{_align(key)}>{text(heading.name)}</th>" for heading, key in members]
        if group:
            upper += f'<th colspan="{len(own)}" align="center">{text(group)}</th>'
            lower += "".join(own)
        else:
            upper += "".join(own)
    return f"<tr>{upper}</tr><tr>{lower}</tr>" if two_rows else f"<tr>{upper}</tr>"


def _legend(keys: Sequence[Key]) -> str:
    """The columns' definitions. One that a group's columns share is given once."""
    columns = zip(headings(keys), (key.definition for key in keys), strict=True)
    entries = []
    for (group, definition), members in groupby(
        columns, lambda column: (column[0].group, column[1])
    ):
        if not definition:
            continue
        names = [heading.name for heading, _ in members]
        if not group:
            term = names[0]
        elif len(names) > 1:
            term = group
        else:
            term = f"{group}, {in_sentence(names[0])}"
        entries.append(f"<em>{text(term)}:</em> {text(in_sentence(definition))}")
    return " ".join(entries)
