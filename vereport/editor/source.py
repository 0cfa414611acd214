"""A study file's own text, and where each of its values stands in it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cached_property
from typing import Any, Literal

from ruamel.yaml import events

from ..study import decoding, scalars, tree
from ..study.log import Log
from ..study.nodes import Node

# Keys and positions from the top of the file, as in ("analyses", 0, "ve1").
KeyPath = Sequence[str | int]
LINE_END = re.compile("\r\n?|[\n\u2028\u2029]")
_ANCHOR = re.compile(r"&\S+\s+")


def name_of(path: KeyPath) -> str:
    """A path as messages give it: ``analyses[0].ve1``."""
    steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
    return "".join(steps).removeprefix(".")


@dataclass
class Spot:
    """A value, from ``start`` to ``end`` in the file's text."""

    kind: Literal["text", "list", "mapping", "alias"]
    start: int
    end: int
    text: str = ""
    # Whether a list or a mapping is written in brackets.
    is_bracketed: bool = False
    entries: list["Entry"] = field(default_factory=list)

    def entry(self, step: str | int) -> "Entry | None":
        """The item at a position, or the entry of a key however that is spelt."""
        if isinstance(step, int):
            return self.entries[step] if 0 <= step < len(self.entries) else None
        keyed = self.entries if self.kind == "mapping" else []
        exact = next((each for each in keyed if each.key == step), None)
        return exact or next((each for each in keyed if scalars.word(each.key) == step), None)

    def find(self, *path: str | int) -> "Spot | None":
        """The value at a path below this one. One item need not be written as a list."""
        if not path:
            return self
        if path[0] == 0 and self.kind != "list":
            return self.find(*path[1:])
        is_item_of_other = isinstance(path[0], int) and self.kind != "list"
        entry = None if is_item_of_other else self.entry(path[0])
        return entry.value.find(*path[1:]) if entry else None

    @property
    def items(self) -> list["Spot"]:
        """The items of a list. Any other value counts as a list of itself alone."""
        return [each.value for each in self.entries] if self.kind == "list" else [self]

    @property
    def data(self) -> Any:
        """The value as nested lists, mappings and text."""
        if self.kind == "mapping":
            return {each.key: each.value.data for each in self.entries}
        return [each.data for each in self.items] if self.kind == "list" else self.text


@dataclass
class Entry:
    """A list's item, from its dash if it has one; or a mapping's key with its value."""

    start: int
    value: Spot
    key: str = ""
    key_end: int = 0


class Source:
    """A file's bytes. The reader sees them cleaned, but a place here is in the text as it is."""

    def __init__(self, data: bytes) -> None:
        self.data, self.codec = data, decoding.codec_of(data)
        self._cleaned = decoding.decode(data, Log())
        self.text = data.decode(self.codec, "surrogateescape")
        self.newline = found[0] if (found := re.search("\r\n?|\n", self.text)) else "\n"

    def replaced(self, start: int, end: int, text: str) -> "Source":
        """The file with one stretch of its text replaced."""
        changed = self.text[:start] + text + self.text[end:]
        return Source(changed.encode(self.codec, "surrogateescape"))

    @cached_property
    def nodes(self) -> Node:
        """The tree that the reader takes. Raises ``StudyError`` if the text is not YAML."""
        return tree.parse(self._cleaned, Log())

    @cached_property
    def root(self) -> Spot:
        """The whole file as a value. Raises ``StudyError`` if the text is not YAML."""
        stream = tree.events_of(self._cleaned, Log())
        first = next((each for each in stream if isinstance(each, events.NodeEvent)), None)
        return self._spot(first, stream) if first else Spot("text", 0, 0)

    def line_start(self, place: int) -> int:
        """Where the line that holds a place starts."""
        return max(start for start in self._line_starts if start <= place)

    def line_end(self, place: int) -> int:
        """Where the line that holds a place ends, before its line break."""
        found = LINE_END.search(self.text, place)
        return found.start() if found else len(self.text)

    def column(self, place: int) -> int:
        return place - self.line_start(place)

    @cached_property
    def _line_starts(self) -> list[int]:
        first = len(self.text) - len(self.text.removeprefix("\ufeff"))
        return [first, *(found.end() for found in LINE_END.finditer(self.text))]

    @cached_property
    def _cleaned_lines(self) -> list[str]:
        return self._cleaned.split("\n")

    def _place(self, line: int, column: int) -> int:
        """The place in the text of a column of a cleaned line."""
        if line >= len(self._line_starts):
            return len(self.text)
        start, cleaned = self._line_starts[line], self._cleaned_lines[line]
        own = self.text[start : self.line_end(start)]
        if own.startswith(cleaned):
            return start + column
        for _, low, high, own_low, own_high in SequenceMatcher(
            None, cleaned, own, autojunk=False
        ).get_opcodes():
            if column == high:
                return start + own_high
            if low <= column < high:
                return start + min(own_low + column - low, own_high)
        return start + len(own)

    def _at(self, mark: Any) -> int:
        return self._place(mark.line, mark.column)

    def _spot(self, event: Any, stream: Iterator[Any]) -> Spot:
        start, end = self._at(event.start_mark), self._at(event.end_mark)
        if isinstance(event, events.AliasEvent):
            return Spot("alias", start, end, f"*{event.anchor}")
        if event.anchor and (anchor := _ANCHOR.match(self.text, start)):
            start = anchor.end()
        if isinstance(event, events.ScalarEvent):
            return Spot("text", start, start + len(self.text[start:end].rstrip()), event.value)
        is_list = isinstance(event, events.SequenceStartEvent)
        spot = Spot(
            "list" if is_list else "mapping", start, end, is_bracketed=bool(event.flow_style)
        )
        while not isinstance(inner := next(stream), events.CollectionEndEvent):
            value = self._spot(inner, stream)
            if is_list:
                dash = value.start if spot.is_bracketed else self._dash(spot, value)
                spot.entries.append(Entry(dash, value))
            else:
                self._add_key(spot, value, self._spot(next(stream), stream))
        spot.end = self._at(inner.end_mark) if spot.is_bracketed else spot.entries[-1].value.end
        return spot

    def _add_key(self, mapping: Spot, key: Spot, value: Spot) -> None:
        has_colon = self.text[key.end :].lstrip(" ").startswith(":")
        if mapping.entries and not has_colon:  # the 5 of {exposure: 1,5} is the rest of a value
            last = mapping.entries[-1].value
            last.text, last.end = last.text + self.text[last.end : key.end], key.end
            return
        if value.kind == "text" and value.start == value.end and has_colon:
            value.start = value.end = self.text.index(":", key.end) + 1
        mapping.entries.append(Entry(key.start, value, key.text, key.end))

    def _dash(self, listed: Spot, item: Spot) -> int:
        """The place of the dash before an item."""
        start, column = self.line_start(item.start), self.column(listed.start)
        while start > listed.start and self.text[start : start + column + 1].strip()[
            :1
        ] not in tuple("-–—−•"):
            start = self.line_start(start - 1)
        return start + column
