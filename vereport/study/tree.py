"""YAML text to a tree of nodes. Nothing is constructed or run, and size is limited as it grows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from .nodes import MAX_DEPTH, Log, Node

_MAX_NODES = 250_000
_TOO_MANY = f"the file holds over {_MAX_NODES:,} values, with its aliases written out. Use ranges."
_HINTS = {
    "mapping values are not allowed": "Put text that holds a colon in quotes, and line keys up.",
    "'`'": "Remove the ``` lines of a pasted block, or put the text in quotes.",
    "cannot start any token": "Put a value that starts with a sign such as % or @ in quotes.",
    "unknown escape": "Use single quotes for text that holds a backslash.",
}
_AFTER_BRACKETS = re.compile(
    r"(?P<key>\w+): +\[(?P<items>[^][]*)\] *(?P<after>[^\s#,}\]][^#,}]*?) *(?:$|[#,}])"
)
_COMMENT = re.compile(r" +#.*")


def parse(text: str, log: Log) -> Node:
    """The file's one document."""
    # Commas are counted first, so that a huge list is refused without the wait of parsing it.
    if text.count(",") > _MAX_NODES:
        log.fail(1, _TOO_MANY)
    stream = _events(text, log)
    next(stream)
    if isinstance(next(stream), events.StreamEndEvent):
        log.fail(1, "the file is empty. Start one with: vereport init proportions")
    root, _ = _Builder(text, stream, log).node(next(stream), 0)
    next(stream)
    if not isinstance(following := next(stream), events.StreamEndEvent):
        log.fail(_line(following), "a second YAML document starts here. Keep one study in a file.")
    return root


def _events(text: str, log: Log) -> Iterator[Any]:
    try:
        yield from YAML(typ="safe", pure=True).parse(text)
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        problem = getattr(error, "problem", None) or "it cannot be read"
        mark, start = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
        line = mark.line + 1 if mark else 1
        if found := _AFTER_BRACKETS.search("".join(text.split("\n")[line - 1 : line])[:300]):
            log.fail(line, _after_brackets(found))
        hint = next((hint for sign, hint in _HINTS.items() if sign in problem), None)
        begun = f", from line {start.line + 1}" if start and start.line + 1 != line else ""
        remedy = hint or f"Check the indentation, quotes and brackets{begun}."
        log.fail(line, f"this is not valid YAML: {problem}. {remedy}")


def _after_brackets(found: re.Match[str]) -> str:
    """``[12, 24] months``, which YAML does not allow."""
    items, after = [item.strip() for item in found["items"].split(", ")], found["after"]
    remedy = "Write a unit after each value, inside the brackets; put text in quotes."
    if all(re.fullmatch(r"[-+−]?[\d./]+%?", item) for item in items) and after[0] not in "[:":
        unit = after if after[0] in "%/" else f" {after}"
        remedy = f"Write [{', '.join(item + unit for item in items)}], or quote it if it is text."
    return f"{found['key']}: {after} cannot follow the brackets of [{found['items']}]. {remedy}"


def _line(event: Any) -> int:
    return event.start_mark.line + 1


class _Builder:
    def __init__(self, text: str, stream: Iterator[Any], log: Log) -> None:
        self.text, self.stream, self.log = text, stream, log
        self.anchors: dict[str, tuple[Node, int, int]] = {}
        self.size = 0

    def node(self, event: Any, depth: int) -> tuple[Node, int]:
        """The node that starts with this event, and how deep it goes."""
        line, before = _line(event), self.size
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
            self.anchors[event.anchor] = (node, self.size - before, height)
        return node, height

    def _count(self, line: int, size: int, depth: int) -> None:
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
            item.glued = self.text[event.start_mark.index - 1] == ","
            items.append(item)
            height = max(height, below)
        return Node(items, _line(start), bool(start.flow_style)), height + 1

    def _mapping(self, start: Any, depth: int) -> tuple[Node, int]:
        entries: dict[str, Node] = {}
        merged, height = set[str](), 0
        last, end = Node(None), 0
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            key, _ = self.node(event, depth)
            value, below = self.node(following := next(self.stream), depth)
            height = max(height, below)
            if not isinstance(key.value, str):
                self.log.fail(key.line, "a key must be a word. Put text with braces in quotes.")
            start_of_key, end_of_key = event.start_mark.index, event.end_mark.index
            lone = value.value is None and not self.text.startswith(":", end_of_key)
            if start.flow_style and lone and ":" not in key.value and isinstance(last.value, str):
                last.cut_off += self.text[end:start_of_key].lstrip() + key.value
                end = end_of_key
                continue
            last, end = replace(value, line=key.line), following.end_mark.index
            if key.value == "<<":
                for source in value.value if isinstance(value.value, list) else [value]:
                    if not isinstance(source.value, dict):
                        self.log.fail(key.line, "<< can only merge a mapping. Give it its alias.")
                    new = {k: v for k, v in source.value.items() if k not in entries}
                    entries.update(new)
                    merged.update(new)
            elif key.value in entries and key.value not in merged:
                self.log.repeated(key.line, key.value, entries[key.value].line)
            else:
                merged.discard(key.value)
                entries[key.value] = last
        return Node(entries, _line(start)), height + 1
