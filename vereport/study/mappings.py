"""A mapping's keys, matched to their declarations and read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import numbers
from ..designs.core.key import Key
from . import scalars, values
from .nodes import Log, Node


@dataclass
class Entries:
    """The known keys of one mapping, by their declared names. Unknown ones have been logged."""

    path: str
    line: int
    log: Log
    nodes: dict[str, Node] = field(default_factory=dict)
    # Keys that a misspelt one probably stands for, which need not also be reported as missing.
    misspelt: set[str] = field(default_factory=set)
    is_mapping: bool = True

    @classmethod
    def of(
        cls,
        node: Node,
        names: Iterable[str],
        path: str,
        log: Log,
        owner: str = "",
        remedies: Mapping[str, str] | None = None,
    ) -> "Entries":
        """``remedies`` are for keys that are no misspelling, and yet do not belong here."""
        entries, known = cls(path, node.line, log), list(names)
        if not isinstance(node.value, dict):
            entries.is_mapping = False
            entries.misspelt.update(known)
            found = "is empty" if node.value is None else f"{node.typed()} is not a mapping"
            log.add(node.line, path, f"{found}. Put its keys below it, as in {known[0]}: …")
            return entries
        for typed, child in node.value.items():
            name = scalars.word(typed)
            if name in entries.nodes:
                first = entries.nodes[name].line
                log.add(
                    child.line, entries.at(typed), f"is already given on line {first}. Keep one."
                )
            elif name in known:
                entries.nodes[name] = child
            else:
                entries._unknown(typed, child, known, owner, (remedies or {}).get(name))
        return entries

    def _unknown(
        self, typed: str, node: Node, known: list[str], owner: str, own: str | None
    ) -> None:
        if own:
            remedy = own
        elif typed.rstrip("% ").isdigit():
            remedy = "In braces a comma separates keys: write a decimal point for a decimal comma."
        elif ":" in typed:
            remedy = "Put a space after the colon."
        elif len(self.log.entries) < 200 and (guess := scalars.nearest(typed, known)):
            self.misspelt.add(guess)
            remedy = f"Did you mean {guess}? If not, remove it."
        else:
            remedy = f"Remove it, or use {numbers.listing(known, 'or')}."
        given = "" if node.value is None else f" (given {node.typed()})"
        self.log.add(node.line, self.at(typed[:60]), f"unknown key{owner}{given}. {remedy}")

    def at(self, name: str) -> str:
        """The path of one of the keys."""
        return f"{self.path}.{name}" if self.path else name

    def require(self, name: str) -> None:
        """Log the key if it is missing."""
        if name not in self.nodes and name not in self.misspelt:
            self.log.add(self.line, self.at(name), "is missing. Add it.")

    def value(self, key: Key, time_unit: str | None = None) -> Any:
        """A key's value; None if it is absent, or is logged as unreadable."""
        if key.required:
            self.require(key.name)
        if (node := self.nodes.get(key.name)) is None:
            return None
        if key.kind == "group":
            return group(node, key.members, self.at(key.name), self.log)
        try:
            return values.read(node, key, time_unit)
        except scalars.Unreadable as error:
            self.log.add(node.line, self.at(key.name), str(error))
            return None

    def values(self, keys: Mapping[str, Key], time_unit: str | None = None) -> dict[str, Any]:
        """The values of those of these keys that are written, in their order."""
        for key in keys.values():
            if key.required:
                self.require(key.name)
        return {name: self.value(keys[name], time_unit) for name in self.nodes if name in keys}

    def items(self, name: str) -> list[tuple[Node, str]]:
        """The items of a list, with their paths. One item need not be written as a list."""
        if (node := self.nodes.get(name)) is None:
            return []
        if not node.value:
            self.log.add(node.line, self.at(name), "is empty. Give it an entry, or remove it.")
            return []
        listed = node.value if isinstance(node.value, list) else [node]
        return [(item, f"{self.at(name)}[{index}]") for index, item in enumerate(listed)]


def group(node: Node, keys: Iterable[Key], path: str, log: Log) -> dict[str, Any] | None:
    """The values of a mapping of these keys; None if it is no mapping."""
    by_name = {key.name: key for key in keys}
    entries = Entries.of(node, by_name, path, log)
    return entries.values(by_name) if entries.is_mapping else None
