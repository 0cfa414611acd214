"""A sheet as an HTML table, with grouped headings and a legend."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from ..model.exhibits import Sheet
from ..model.key import Key, in_sentence
from ..text import numbers
from .markup import Fragment, text

_ALIGNED = ("share", "number", "level", "rate", "duration")


@dataclass(frozen=True)
class Html:
    """A cell that is already HTML."""

    content: str


def words(label: str) -> Key:
    """The key of a column of text."""
    return Key(label, "text", label, "")


def filled(sheet: Sheet) -> Sheet:
    """The sheet without the columns that hold nothing."""
    columns = [(k, v) for k, v in sheet.columns if any(x not in (None, "") and x == x for x in v)]
    return replace(sheet, columns=columns or sheet.columns)


def headings(keys: Sequence[Key]) -> list[tuple[str, str]]:
    """The group that each column stands under, if others share it, and its own heading."""
    found = []
    for group, members in groupby(keys, lambda key: key.heading[0]):
        columns = list(members)
        for key in columns:
            if group and len(columns) == 1 and key.label:
                found.append(("", key.phrase[0].upper() + key.phrase[1:]))
            else:
                found.append((group, key.heading[1] or key.label))
    return found


def cells(key: Key, values: Sequence[Any], targets: Sequence[float | None] = ()) -> list[str]:
    """A column as text, its numbers to one number of decimals."""
    known = [value for value in values if isinstance(value, int | float) and value == value]
    if key.kind in _ALIGNED and known and key.decimals is None and not key.in_points:
        share = key.kind == "share"
        decimals = max(numbers.places(value * 100**share, int(share)) for value in set(known))
        write = numbers.percent if share else numbers.fixed
        return [write(v, decimals) if v == v and v is not None else "–" for v in values]
    if key.kind == "probability" and targets:
        return [key.show(value, target) for value, target in zip(values, targets, strict=True)]
    return [value if key.kind == "text" else key.brief(value) for value in values]


def table(sheet: Sheet, anchor: str) -> Fragment:
    """The table and its notes."""
    sheet = filled(sheet)
    keys = [key for key, _ in sheet.columns]
    columns = [cells(key, list(values), sheet.targets) for key, values in sheet.columns]
    body = ""
    for index, row in enumerate(zip(*columns, strict=True)):
        tds = (
            f"<td{_align(key)}>{cell.content if isinstance(cell, Html) else text(cell)}</td>"
            for key, cell in zip(keys, row, strict=True)
        )
        body += f"<tr{' class=adopted' * (index == sheet.marked)}>{''.join(tds)}</tr>\n"
    notes = [text(note) for note in sheet.notes] + [_legend(keys)]
    caption = f"<caption>{text(sheet.caption)}</caption>" if sheet.caption else ""
    role = " class=whole" * sheet.whole
    return Fragment(
        f'<table id="{anchor}"{role}>{caption}\n<thead>{_head(keys)}</thead>\n'
        f"<tbody>\n{body}</tbody></table>\n"
        + "".join(f'<p class="note">{note}</p>\n' for note in notes if note)
    )


def _align(key: Key) -> str:
    return ' align="left"' if key.kind == "text" else ' align="right"'


def _head(keys: Sequence[Key]) -> str:
    columns = list(zip(headings(keys), keys, strict=True))
    two_rows = any(group for (group, _), _ in columns)
    upper = lower = ""
    for group, members in groupby(columns, lambda column: column[0][0]):
        span = ' rowspan="2"' if two_rows and not group else ""
        own = [f"<th{span}{_align(key)}>{text(name)}</th>" for (_, name), key in members]
        if group:
            upper += f'<th colspan="{len(own)}" align="center">{text(group)}</th>'
            lower += "".join(own)
        else:
            upper += "".join(own)
    return f"<tr>{upper}</tr>" + f"<tr>{lower}</tr>" * two_rows


def _legend(keys: Sequence[Key]) -> str:
    """Each definition once: under the group's name if the columns of a group share it."""
    columns = zip(headings(keys), (key.definition for key in keys), strict=True)
    entries = []
    for (group, definition), members in groupby(columns, lambda column: (column[0][0], column[1])):
        own = [name for (_, name), _ in members]
        name = own[0] if not group else group if own[1:] else f"{group}, {in_sentence(own[0])}"
        if definition:
            entries.append(f"<em>{text(name)}:</em> {text(in_sentence(definition))}")
    return " ".join(entries)
