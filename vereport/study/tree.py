"""Parses YAML text into nodes. No tag is run, and the tree's size is limited as it grows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from .log import Log
from .nodes import MAX_DEPTH, Node

_MAX_NODES = 250_000
_TOO_MANY = f"the file holds over {_MAX_NODES:,} values, with its aliases written out. Use ranges."
# Remedies, by words in the YAML parser's own message.
_HINTS = {
    "mapping values are not allowed": "Put text that holds a colon in quotes, and line keys up.",
    "'`'": "Remove the ``` lines of a pasted block, or put the text in quotes.",
    "cannot start any token": "Put a value that starts with a sign such as % or @ in quotes.",
    "unknown escape": "Use single quotes for text that holds a backslash.",
}
_PASTED_TABLE = (
    "this line holds a tab, as a row of a pasted table does. Put each value after its key, as in "
    "- {name: …, ratio1: …, sd_log10: …}, or replace the tab with a space."
)
_AFTER_BRACKETS = re.compile(
    r"(?P<key>\w+): +\[(?P<items>[^][]*)\] *(?P<after>[^\s#,}\]][^#,}]*?) *(?:$|[#,}])"
)
_COMMENT = re.compile(r" +#.*")


def parse(text: str, log: Log) -> Node:
    """The root node of the file's one YAML document."""
    # Commas are counted first, so that a huge list is refused without the wait of parsing it.
    if text.count(",") > _MAX_NODES:
        log.fail(1, _TOO_MANY)
    stream = events_of(text, log)
    next(stream)  # the start of the stream
    if isinstance(next(stream), events.StreamEndEvent):
        log.fail(1, "the file is empty. Start one with: vereport init proportions")
    root, _ = _Builder(text, stream, log).node(next(stream), 0)
    next(stream)  # the end of the document
    if not isinstance(following := next(stream), events.StreamEndEvent):
        log.fail(_line(following), "a second YAML document starts here. Keep one study in a file.")
    return root


def events_of(text: str, log: Log) -> Iterator[Any]:
    """The YAML parser's events. A syntax error is refused with its line and a remedy."""
    try:
        yield from YAML(typ="safe", pure=True).parse(text)
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        problem = getattr(error, "problem", None) or "it cannot be read"
        mark, start = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
        line = mark.line + 1 if mark else 1
        lines = text.split("\n")
        if line <= len(lines) and (found := _AFTER_BRACKETS.search(lines[line - 1][:300])):
            log.fail(line, _after_brackets(found))
        if line <= len(lines) and "\t" in lines[line - 1].strip():
            log.fail(line, _PASTED_TABLE)
        hint = next((hint for words, hint in _HINTS.items() if words in problem), None)
        from_line = f", from line {start.line + 1}" if start and start.line + 1 != line else ""
        remedy = hint or f"Check the indentation, quotes and brackets{from_line}."
        log.fail(line, f"this is not valid YAML: {problem}. {remedy}")


def _after_brackets(found: re.Match[str]) -> str:
    """The message for a unit after a list, as in ``[12, 24] months``, which YAML does not allow."""
    items, after = [item.strip() for item in found["items"].split(", ")], found["after"]
    remedy = "Write a unit after each value, inside the brackets; put text in quotes."
    if all(re.fullmatch(r"[-+−]?[\d./]+%?", item) for item in items) and after[0] not in "[:":
        unit = after if after[0] in "%/" else f" {after}"
        remedy = f"Write [{', '.join(item + unit for item in items)}], or quote it if it is text."
    return f"{found['key']}: {after} cannot follow the brackets of [{found['items']}]. {remedy}"


def _line(event: Any) -> int:
    return event.start_mark.line + 1


class _Builder:
    """Builds nodes from the parser's events, and counts them with every alias written out.

    A node's ``depth`` is the number of levels above it, and its ``height`` the number below.
    """

    def __init__(self, text: str, stream: Iterator[Any], log: Log) -> None:
        self.text, self.stream, self.log = text, stream, log
        # Each anchor's node, with the number of nodes in it and its height.
        self.anchors: dict[str, tuple[Node, int, int]] = {}
        self.size = 0

    def node(self, event: Any, depth: int) -> tuple[Node, int]:
        """The node that starts with this event, and its height."""
        line, size_before = _line(event), self.size
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                self.log.fail(line, f"*{event.anchor} names no anchor above. Put text in quotes.")
            node, size, height = self.anchors[event.anchor]
            self._count(line, size, depth + height)
            return replace(node), height
        self._count(line, 1, depth)
        if event.tag is not None:
            self.log.fail(line, f"the tag {event.tag} is not allowed: a study is plain data.")
        if isinstance(event, events.ScalarEvent):
            node, height = self._scalar(event), 0
        elif isinstance(event, events.SequenceStartEvent):
            node, height = self._list(event, depth + 1)
        else:
            node, height = self._mapping(event, depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = (node, self.size - size_before, height)
        return node, height

    def _count(self, line: int, size: int, depth: int) -> None:
        """Add nodes to the total, and refuse a tree that has grown too large or too deep."""
        self.size += size
        if self.size > _MAX_NODES:
            self.log.fail(line, _TOO_MANY)
        if depth > MAX_DEPTH:
            self.log.fail(line, f"the file is nested more than {MAX_DEPTH} deep. Flatten it.")

    def _scalar(self, event: Any) -> Node:
        plain = not event.style
        comment = _COMMENT.match(self.text, event.end_mark.index) if plain else None
        value = None if plain and not event.value else event.value
        return Node(value, _line(event), plain, comment=comment[0] if comment else "")

    def _list(self, start: Any, depth: int) -> tuple[Node, int]:
        items, height = [], 0
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            item, below = self.node(event, depth)
            item.unspaced = self.text[event.start_mark.index - 1] == ","
            items.append(item)
            height = max(height, below)
        return Node(items, _line(start), bool(start.flow_style)), height + 1

    def _mapping(self, start: Any, depth: int) -> tuple[Node, int]:
        entries: dict[str, Node] = {}
        # The keys that came from a merge (<<), which the mapping's own keys may override.
        merged: set[str] = set()
        height = 0
        latest, end_of_latest = Node(None), 0
        while not isinstance(key_event := next(self.stream), events.MappingEndEvent):
            key, _ = self.node(key_event, depth)
            value_event = next(self.stream)
            value, below = self.node(value_event, depth)
            height = max(height, below)
            if not isinstance(key.value, str):
                self.log.fail(key.line, "a key must be a word. Put text with braces in quotes.")
            start_of_key, end_of_key = key_event.start_mark.index, key_event.end_mark.index
            has_colon = ":" in key.value or self.text.startswith(":", end_of_key)
            is_lone_key = value.value is None and not has_colon
            if start.flow_style and is_lone_key and isinstance(latest.value, str):
                # YAML takes the 5 of {exposure: 1,5} for a key. It is the rest of the value.
                latest.cut_off += self.text[end_of_latest:start_of_key].lstrip() + key.value
                end_of_latest = end_of_key
                continue
            latest, end_of_latest = replace(value, line=key.line), value_event.end_mark.index
            if key.value == "<<":
                for source in value.as_list():
                    if not isinstance(source.value, dict):
                        self.log.fail(key.line, "<< can only merge a mapping. Give it its alias.")
                    new = {name: node for name, node in source.value.items() if name not in entries}
                    entries.update(new)
                    merged.update(new)
            elif key.value in entries and key.value not in merged:
                first_line = entries[key.value].line
                self.log.repeated(key.line, key.value, key=key.value, first_line=first_line)
            else:
                merged.discard(key.value)
                entries[key.value] = latest
        return Node(entries, _line(start)), height + 1
