"""A mapping's keys, matched to their declarations and read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.design import Design
from ..model.key import Key
from . import hints, scalars, values
from .nodes import Log, Node
from .quantities import Reading

_MOST_HINTED = 200


@dataclass
class Entries:
    """The known keys of one mapping, by their declared names. Unknown ones have been logged."""

    path: str
    line: int
    log: Log
    # The design of the analysis that the mapping is in.
    design: Design | None = None
    nodes: dict[str, Node] = field(default_factory=dict)
    # Keys that a misspelt one probably stands for, which need not also be reported as missing.
    misspelt: set[str] = field(default_factory=set)
    is_mapping: bool = True
    read: dict[str, values.Value] = field(default_factory=dict)
    # The keys that come from the study's defaults.
    inherited: set[str] = field(default_factory=set)
    # The entries of its lists of named things, as ``key[0]``.
    listed: dict[str, "Entries"] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        node: Node,
        keys: Iterable[Key],
        path: str,
        log: Log,
        design: Design | None = None,
        owner: str = "",
    ) -> "Entries":
        """``owner`` says, after "unknown key", whose keys these are."""
        entries, known = cls(path, node.line, log, design), {key.name: key for key in keys}
        if not isinstance(node.value, dict):
            entries.is_mapping = False
            entries.misspelt.update(known)
            found = "is empty" if node.value is None else f"{node.typed()} is not a mapping"
            log.add(
                node.line, path, f"{found}. Put its keys below it, as in {next(iter(known))}: …"
            )
            return entries
        written = set(map(scalars.word, node.value))
        for typed, child in node.value.items():
            name = scalars.word(typed)
            if name in entries.nodes:
                log.repeated(child.line, entries.at(typed), entries.nodes[name].line)
            elif name in known:
                entries.nodes[name] = child
            else:
                hint = hints.Hint("Remove it.")
                if len(log.entries) < _MOST_HINTED:
                    hint = hints.for_unknown(typed, child, [*known.values()], written, design)
                entries.misspelt.update(hint.keys)
                given = "" if child.value is None else f" (given {child.typed()})"
                message = f"unknown key{owner}{given}. {hint.remedy}"
                log.add(child.line, entries.at(typed[:60]), message)
        return entries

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
        if key.kind == "group" and key.many:
            return self._entries(node, key)
        if key.kind == "group" and node.value == {} and key.qualifies:
            self.log.add(node.line, self.at(key.name), "is empty. Give it an entry, or remove it.")
            return None
        if key.kind == "group":
            return group(node, key.members, self.at(key.name), self.log, self.design, time_unit)
        reading = Reading(time_unit=time_unit, as_first_release=self.log.as_first_release)
        try:
            self.read[key.name] = found = values.read(node, key, reading)
        except scalars.Unreadable as error:
            place = f"defaults.{key.name}" if key.name in self.inherited else self.at(key.name)
            self.log.add(node.line, place, str(error))
            return None
        for code, doubt in found.doubts.items():
            self.log.doubt(node.line, self.at(key.name), code, doubt)
        return found.value

    def _entries(self, node: Node, key: Key) -> tuple[dict[str, Any], ...] | None:
        """Named things: a list of names or of mappings, or mappings keyed by their names."""
        members, before = {member.name: member for member in key.members}, len(self.log.entries)
        if isinstance(node.value, str):
            why = f"{node.typed()} is not a list. Give each one's name, in brackets."
            self.log.add(node.line, self.at(key.name), why)
            return None
        items: list[tuple[Node, str]] = []
        for item, path in self.items(key.name):
            if not isinstance(item.value, dict):
                items.append((replace(item, value={"name": item}), path))
            elif set(map(scalars.word, item.value)) & set(members) or any(
                isinstance(own.value, str | list) for own in item.value.values()
            ):
                items.append((item, path))
            else:
                for name, own in item.value.items():
                    place = f"{self.at(key.name)}.{name[:60]}"
                    items.append(self._named(replace(own, value=own.value or {}), name, place))
        found = []
        for index, (item, path) in enumerate(items):
            entry = Entries.of(item, key.members, path, self.log, None, f" in {key.name}")
            self.listed[f"{key.name}[{index}]"] = entry
            found.append(entry.values(members))
        return tuple(found) if len(self.log.entries) == before else None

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

    def named_items(
        self, name: str, telling: str, *, optional: bool = False
    ) -> list[tuple[Node, str]]:
        """The same, where items may be keyed by their names. ``telling`` is a key of each."""

        def is_item(node: Node) -> bool:
            return isinstance(node.value, dict) and (
                optional or telling in map(scalars.word, node.value)
            )

        found = []
        for node, path in self.items(name):
            keyed = node.value if isinstance(node.value, dict) else {}
            if not (keyed and (all if optional else any)(map(is_item, keyed.values()))) or any(
                scalars.word(key) == telling and not is_item(keyed[key]) for key in keyed
            ):
                found.append((node, path))
                continue
            path = self.at(name) if node is self.nodes[name] else path
            found += [self._named(item, key, f"{path}.{key[:60]}") for key, item in keyed.items()]
        return found

    def _named(self, item: Node, name: str, path: str) -> tuple[Node, str]:
        if not isinstance(item.value, dict):
            return item, path
        own = next((v for k, v in item.value.items() if scalars.word(k) == "name"), None)
        if own is None:
            item = replace(item, value={"name": Node(name, item.line), **item.value})
        elif own.value != name:
            why = f"{own.typed()} is a second name, after {scalars.short(name)}. Keep one."
            self.log.add(own.line, f"{path}.name", why)
        return item, path


def group(
    node: Node,
    keys: Iterable[Key],
    path: str,
    log: Log,
    design: Design | None = None,
    time_unit: str | None = None,
) -> dict[str, Any] | None:
    """The values of a mapping of these keys; None if it is no mapping."""
    by_name = {key.name: key for key in keys}
    entries = Entries.of(node, by_name.values(), path, log, design)
    return entries.values(by_name, time_unit) if entries.is_mapping else None
