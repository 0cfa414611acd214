"""The form's tables: antigens, scenarios and the like, and the arms and cohorts."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from ..model.key import Key
from . import controls
from .controls import Control
from .edits import Edit
from .source import KeyPath, Spot, name_of


def of_rows(
    root: Spot, path: KeyPath, key: Key, columns: Sequence[Key], usual: Collection[str] = ()
) -> Control:
    """A list of mappings. The columns in use are shown, and the ``usual`` ones."""
    listed, first = root.find(*path), columns[0].name
    items = listed.items if listed else []
    known = {column.name for column in columns}
    if listed and not _is_rows(listed, known):
        return controls.field(root, path, key)
    rows = []
    for at in range(len(items) + 1):  # the last is empty, to be typed or pasted into
        row = (*path, at)
        cells = [_cell(root, row, column, first, items[at:]) for column in columns]
        buttons = controls.ordering(row, f"row {at + 1}", at, len(items)) if items[at:] else []
        rows.append({"name": name_of(row), "cells": cells, "buttons": buttons})
    used = {name for item in items for name in known if item.find(name)} | set(usual)
    return {
        "kind": "table",
        "name": name_of(path),
        "path": list(path),
        "title": key.label,
        "help": f"{key.definition} Paste from a spreadsheet: "
        "with its headings, or else into the columns shown.",
        "columns": [{"name": c.name, "label": c.label, "shown": c.name in used} for c in columns],
        "rows": rows,
    }


def _is_rows(listed: Spot, known: Collection[str]) -> bool:
    """Whether a value is a list of plain names, or of mappings that are not keyed by name."""

    def is_row(item: Spot) -> bool:
        has_only_known = len(item.entries) == sum(bool(item.entry(name)) for name in known)
        return item.kind in ("text", "mapping") and has_only_known

    return listed.kind == "list" and all(map(is_row, listed.items))


def as_mapping(row: KeyPath, item: Spot, first: str) -> list[Edit]:
    """The edit that makes a mapping of a row that is only the text of its first column."""
    return [{"do": "set", "path": row, "value": {first: item.text}}] if item.kind == "text" else []


def _cell(root: Spot, row: KeyPath, column: Key, first: str, items: Sequence[Spot]) -> Control:
    column = replace(column, axis=False, default=None)
    if items and items[0].kind == "text" and column.name == first:
        return controls.field(root, row, column, name=name_of((*row, first)))
    before = as_mapping(row, items[0], first) if items else []
    return controls.field(root, (*row, column.name), column, before=before)


def names_in(listed: Spot | None) -> dict[str, Any]:
    """The names in a list or a mapping, each with its value, or with None if it has none."""
    found: dict[str, Any] = {}
    for item in listed.items if listed else ():
        found |= item.data if item.kind == "mapping" else {item.text: None}
    return found


def of_names(root: Spot, path: KeyPath, key: Key, noun: str, value: Key) -> Control:
    """The arms or the cohorts: names, each with the ``value`` that is its default in a list."""
    listed = root.find(*path)
    names = names_in(listed)
    is_mapping = listed is not None and listed.kind == "mapping"
    if listed and not is_mapping and any(item.kind != "text" for item in listed.items):
        return controls.field(root, path, key)
    in_full = {"do": "set", "path": path, "value": dict.fromkeys(names, str(value.default))}
    rows = []
    for at, name in enumerate(names):
        own = (*path, name if is_mapping else at)
        naming = controls.words(root, own, "Name", name=name_of((*path, at)), value=name)
        naming["edits"][-1]["do"] = "rename" if is_mapping else "set"
        share = controls.field(root, (*path, name), value, before=[] if is_mapping else [in_full])
        buttons = controls.ordering(own, name, at, len(names))
        rows.append({"name": f"{name_of(path)} {at}", "cells": [naming, share], "buttons": buttons})
    new = controls.unused_name(noun.capitalize(), names)
    add = ("set", (*path, new), str(value.default)) if is_mapping else ("append", path, new)
    return {
        "kind": "table",
        "name": name_of(path),
        "title": key.label,
        "help": value.definition,
        "columns": [{"name": each, "label": each, "shown": True} for each in ("Name", value.label)],
        "rows": rows,
        "buttons": [controls.button(f"Add {noun}", *add)],
    }
