"""A study as a tree of text with line numbers, before any value is given a meaning."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..errors import StudyError
from . import scalars

MAX_DEPTH = 20


@dataclass(slots=True)
class Node:
    """A scalar's text as typed (None for no value), a list or a mapping. Line 0 is no line."""

    value: "str | list[Node] | dict[str, Node] | None"
    line: int = 0
    # Whether a scalar is unquoted, and whether a list is in brackets.
    plain: bool = True
    # In brackets, whether the item follows its comma with no space, as the 5 of [1,5] does.
    unspaced: bool = False
    # A comment that follows the value on its line, with the spaces before it.
    comment: str = ""
    # In braces a comma ends a value. This is the rest of it: the ",5" of {exposure: 1,5}.
    cut_off: str = ""

    def typed(self) -> str:
        """The value as it was typed, shortened to fit a message."""
        if isinstance(self.value, list):
            text = "[" + ", ".join(item.typed() for item in self.value[:21]) + "]"
        elif isinstance(self.value, dict):
            text = "{" + ", ".join(f"{name}: …" for name in list(self.value)[:4]) + "}"
        elif self.value is None:
            text = "null"
        else:
            return scalars.short(self.value, width=80)
        return scalars.truncated(text, 80)

    def as_list(self) -> list["Node"]:
        """The items of a list. Any other node counts as a list of itself alone."""
        return self.value if isinstance(self.value, list) else [self]

    def with_items(self, items: list["Node"]) -> "Node":
        """The node with these items in place of those that ``as_list`` gives."""
        return replace(self, value=items) if isinstance(self.value, list) else items[0]

    def member(self, name: str) -> "Node | None":
        """A mapping's value for a key, however the key is spelt; None if there is none."""
        if not isinstance(self.value, dict):
            return None
        return next((node for key, node in self.value.items() if scalars.word(key) == name), None)


def from_python(value: Any, depth: int = 0) -> Node:
    """The tree of a Python value, so that arguments pass through the same checks as a file."""
    if depth > MAX_DEPTH:
        raise StudyError(f"The value is nested more than {MAX_DEPTH} deep. Flatten it.")
    if hasattr(value, "iterrows"):
        value = _rows_of(value)
    elif hasattr(value, "tolist"):  # NumPy, and a pandas Series
        value = value.tolist()
    if value is None:
        return Node(None)
    if isinstance(value, Mapping):
        return Node({str(name): from_python(item, depth + 1) for name, item in value.items()})
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return Node([from_python(item, depth + 1) for item in value])
    text = value.isoformat() if isinstance(value, datetime.date) else str(value)
    return Node(text, plain=False)


def _rows_of(frame: Any) -> list[dict[str, Any]]:
    """A DataFrame's rows, without their empty cells. An index of text gives them their names."""
    is_named = frame.index.name is not None or any(isinstance(label, str) for label in frame.index)
    if is_named and "name" not in frame.columns:
        frame = frame.reset_index(names=frame.index.names[0] or "name")
    rows = zip(frame.to_dict("records"), frame.notna().to_dict("records"), strict=True)
    return [{name: cell for name, cell in row.items() if filled[name]} for row, filled in rows]
