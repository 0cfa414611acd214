"""A study as a tree of text with line numbers, and the log of what is wrong with it."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn

from ..errors import StudyError

MAX_DEPTH = 20
_MOST_LISTED = 100


@dataclass(slots=True)
class Node:
    """A scalar's text as typed (None for no value), a list or a mapping. Line 0 is no line."""

    value: "str | list[Node] | dict[str, Node] | None"
    line: int = 0
    # Whether a scalar is unquoted, and whether a list is in brackets.
    plain: bool = True
    # Whether only a comma parts this item of a bracketed list from the one before.
    glued: bool = False
    # A comment that follows the value on its line, with the spaces before it.
    comment: str = ""
    # In braces, what follows the comma that ended the value, and is no key.
    cut_off: str = ""

    def typed(self) -> str:
        """The value, short enough for a message."""
        if isinstance(self.value, list):
            items = (item.typed() for item in self.value[:21])
            text = f"[{', '.join(items)}]"
        elif isinstance(self.value, dict):
            text = f"{{{', '.join(f'{name}: …' for name in list(self.value)[:4])}}}"
        else:
            text = "null" if self.value is None else " ".join(self.value[:200].split()) or '""'
        return text if len(text) <= 80 else text[:79] + "…"


def from_python(value: Any, depth: int = 0) -> Node:
    """The tree of a Python value, so that arguments pass through the same checks as a file."""
    if depth > MAX_DEPTH:
        raise StudyError(f"The value is nested more than {MAX_DEPTH} deep. Flatten it.")
    if hasattr(value, "tolist"):  # NumPy and pandas
        value = value.tolist()
    if value is None:
        return Node(None)
    if isinstance(value, Mapping):
        return Node({str(name): from_python(item, depth + 1) for name, item in value.items()})
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return Node([from_python(item, depth + 1) for item in value])
    text = value.isoformat() if isinstance(value, datetime.date) else str(value)
    return Node(text, plain=False)


@dataclass(frozen=True)
class Doubt:
    """A value that was read in one way, and was perhaps meant in another."""

    place: str
    path: str
    code: str
    message: str

    def __str__(self) -> str:
        parts = (self.place, "warning", self.path, f"{self.message} [{self.code}]")
        return ": ".join(filter(None, parts))


@dataclass
class Log:
    """Every mistake in one file, so that they are reported together."""

    file: str = ""
    # Whether the file is being read as version 0.1 read it, for a report that it stored.
    as_first_release: bool = False
    entries: list[tuple[int, str]] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def add(self, line: int, path: str, message: str) -> None:
        self.entries.append((line, ": ".join(filter(None, (self._place(line), path, message)))))

    def repeated(self, line: int, path: str, first: int) -> None:
        """A key that is given twice. Without its dash, an analysis joins the one before."""
        remedy = "Keep one."
        if path.lower().endswith(("design", "name")):
            remedy = "If another entry starts here, put a dash before its first key."
        self.add(line, path, f"is already given on line {first}. {remedy}")

    def doubt(self, line: int, path: str, code: str, message: str) -> None:
        if (found := Doubt(self._place(line), path, code, message)) not in self.doubts[-5:]:
            self.doubts.append(found)

    def _place(self, line: int) -> str:
        return f"{self.file}:{line}" if self.file and line else self.file

    def fail(self, line: int, message: str) -> NoReturn:
        """Stop at a mistake that nothing after can be read past."""
        self.add(line, "", message)
        raise self._error()

    def check(self) -> None:
        """Stop if there is any mistake."""
        if self.entries:
            raise self._error()

    def _error(self) -> StudyError:
        texts = [text for _, text in sorted(dict.fromkeys(self.entries), key=lambda e: e[0])]
        more = len(texts) - _MOST_LISTED
        return StudyError(texts[:_MOST_LISTED] + [f"… and {more:,} more mistakes."] * (more > 0))
