"""A mapping's keys, matched to their declarations and read."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.design import Design
from ..model.findings import Problem
from ..model.key import TABLES, Key
from . import hints, names, scalars, tables, values
from .log import Log
from .nodes import Node
from .quantities import Context

# Past this many mistakes, no hint is sought for an unknown key.
_MOST_HINTED = 200
# A path shows no more than this many characters of a name that the user typed.
_LONGEST_NAME = 60
_EMPTY = "is empty. Give it an entry, or remove it."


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
    # The values that have been read so far.
    parsed: dict[str, values.Value] = field(default_factory=dict)
    # The keys that come from the study's defaults.
    inherited: set[str] = field(default_factory=set)
    # The items of its lists of named things, by paths such as ``antigens[0]``.
    list_items: dict[str, "Entries"] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        node: Node,
        keys: Iterable[Key],
        path: str,
        log: Log,
        design: Design | None = None,
        scope: str = "",
    ) -> "Entries":
        """Match a node's keys to ``keys``, and log those that are unknown or repeated.

        ``scope`` follows the words "unknown key" in a message, as " for cox" does.
        """
        entries, known = cls(path, node.line, log, design), {key.name: key for key in keys}
        if not isinstance(node.value, dict):
            entries.is_mapping = False
            entries.misspelt.update(known)
            cause = "is empty" if node.value is None else f"{node.typed()} is not a mapping"
            log.add(
                node.line, path, f"{cause}. Put its keys below it, as in {next(iter(known))}: …"
            )
            return entries
        written = set(map(scalars.word, node.value))
        for typed, child in node.value.items():
            name = scalars.word(typed)
            if name in entries.nodes:
                first_line = entries.nodes[name].line
                log.repeated(child.line, entries.path_of(typed), key=typed, first_line=first_line)
            elif name in known:
                entries.nodes[name] = child
            else:
                hint = hints.Hint("Remove it.")
                if len(log.mistakes) < _MOST_HINTED:
                    hint = hints.for_unknown(typed, child, [*known.values()], written, design)
                entries.misspelt.update(hint.keys)
                given = "" if child.value is None else f" (given {child.typed()})"
                message = f"unknown key{scope}{given}. {hint.remedy}"
                log.add(child.line, entries.path_of(typed[:_LONGEST_NAME]), message)
        return entries

    def path_of(self, name: str) -> str:
        """The path of one of the keys, as messages give it: ``analyses[0].ve1``."""
        return f"{self.path}.{name}" if self.path else name

    def require(self, name: str) -> None:
        """Log a mistake if the key is missing."""
        if name not in self.nodes and name not in self.misspelt:
            self.log.add(self.line, self.path_of(name), "is missing. Add it.")

    def doubt(self, key: Key, code: str, message: str, values: Sequence[float] = ()) -> None:
        """Log a doubt about one of the keys, or about some of its ``values``."""
        line = self.nodes[key.name].line if key.name in self.nodes else self.line
        self.log.doubt(line, self.path_of(key.name), key, code, message, values)

    def value(self, key: Key, time_unit: str | None = None) -> Any:
        """A key's value; None if it is absent, or is logged as unreadable."""
        if key.required:
            self.require(key.name)
        if (node := self.nodes.get(key.name)) is None:
            return None
        path = self.path_of(key.name)
        if key.notation == "group":
            if key.many:
                return self._named_things(node, key)
            if key.qualifies and node.value == {}:
                self.log.add(node.line, path, _EMPTY)
                return None
            return read_group(node, key.members, path, self.log, self.design, time_unit)
        context = Context(time_unit=time_unit, reading=self.log.reading)
        if key.notation in TABLES:
            return tables.read(node, key, path, self.log, context)
        if key.notation == "text" and key.many:
            return self._names(key)
        if key.may_map and isinstance(node.value, dict) and node.value:
            return self._texts_by_name(key, node.value)
        try:
            found = values.read(node, key, context)
        except scalars.Unreadable as error:
            written_at = f"defaults.{key.name}" if key.name in self.inherited else path
            self.log.add(node.line, written_at, str(error))
            return None
        self.parsed[key.name] = found
        for code, message in found.doubts.items():
            self.doubt(key, code, message, found.doubted)
        return found.value

    def values(self, keys: Mapping[str, Key], time_unit: str | None = None) -> dict[str, Any]:
        """The value of each of these keys that is written, in the order of the file."""
        for key in keys.values():
            if key.required:
                self.require(key.name)
        return {name: self.value(keys[name], time_unit) for name in self.nodes if name in keys}

    def items(self, name: str) -> list[tuple[Node, str]]:
        """The items of a key's list, with their paths. One item need not be written as a list."""
        if (node := self.nodes.get(name)) is None:
            return []
        path = self.path_of(name)
        if not node.value:
            self.log.add(node.line, path, _EMPTY)
            return []
        return [(item, f"{path}[{index}]") for index, item in enumerate(node.as_list())]

    def analyses(self, *, has_default_design: bool) -> list[tuple[Node, str]]:
        """The items of ``analyses``, with their paths. They may be listed, or keyed by name."""
        found = []
        for node, path in self.items("analyses"):
            if isinstance(node.value, dict) and _is_keyed_by_name(node.value, has_default_design):
                if node is self.nodes["analyses"]:  # no list is written, so the path has no index
                    path = self.path_of("analyses")
                found += [self._with_name(item, name, path) for name, item in node.value.items()]
            else:
                found.append((node, path))
        return found

    def _names(self, key: Key) -> list[str] | None:
        """The names in a key's list; None if any mistake was logged."""
        one, found = replace(key, many=False, required=False), []
        for node, _ in self.items(key.name):
            found.append(replace(self, nodes={key.name: node}).value(one))
            if found[-1] and found.count(found[-1]) == 2:
                why = f"{node.typed()} is listed twice. Give it once."
                self.log.add(node.line, self.path_of(key.name), why)
        return found if found and None not in found else None

    def _texts_by_name(self, key: Key, nodes: Mapping[str, Node]) -> dict[str, str] | None:
        """A mapping of texts, such as each intercurrent event's handling; None if unreadable."""
        own = Entries(self.path_of(key.name), self.nodes[key.name].line, self.log)
        found = {}
        for name, node in nodes.items():
            text = Key(name[:_LONGEST_NAME], "text", "", "")
            own.nodes = {text.name: Node(name, node.line)}
            checked_name = own.value(text)
            own.nodes = {text.name: node}
            found[checked_name] = own.value(text)
        return None if None in (*found, *found.values()) else found

    def report(self, problems: Iterable[Problem]) -> None:
        """Log each problem at the line of its key."""
        for problem in problems:
            node = self.nodes.get(problem.key)
            message = problem.message.replace("{value}", node.typed() if node else "this")
            self.log.add(node.line if node else self.line, self.path_of(problem.key), message)

    def _named_things(self, node: Node, key: Key) -> tuple[dict[str, Any], ...] | None:
        """The values of a list such as ``antigens``; None if any mistake was logged.

        It may be a list of names, a list of mappings, mappings keyed by their names, or a count.
        """
        members = {member.name: member for member in key.members}
        list_path, mistakes_before = self.path_of(key.name), len(self.log.mistakes)
        if isinstance(node.value, str):
            if count := names.count_in(node.value):
                noun = members["name"].label
                return tuple({"name": f"{noun} {number}"} for number in range(1, count + 1))
            listed = scalars.short(names.as_list(node.value), 200)
            why = f"{node.typed()} is not a list. Write {listed}, or how many there are."
            self.log.add(node.line, list_path, why)
            return None
        items: list[tuple[Node, str]] = []
        for item, path in self.items(key.name):
            if not isinstance(item.value, dict):
                items.append((replace(item, value={"name": item}), path))
                continue
            has_members = any(scalars.word(name) in members for name in item.value)
            has_values = any(isinstance(child.value, str | list) for child in item.value.values())
            if has_members or has_values:
                items.append((item, path))
                continue
            for name, child in item.value.items():
                mapping = replace(child, value=child.value or {})
                items.append(self._with_name(mapping, name, list_path))
        found = []
        for index, (item, path) in enumerate(items):
            entries = Entries.of(item, key.members, path, self.log, scope=f" in {key.name}")
            self.list_items[f"{key.name}[{index}]"] = entries
            found.append(entries.values(members))
            if found[-1].get("name"):
                entries.guard_name(members, is_alone=len(items) == 1)
        return tuple(found) if len(self.log.mistakes) == mistakes_before else None

    def guard_name(self, members: Mapping[str, Key], *, is_alone: bool) -> None:
        """Warn of a name that may be several, and refuse one that is a table's row."""
        node = self.nodes["name"]
        try:
            doubt = names.doubt(node, list(members), is_alone=is_alone, reading=self.log.reading)
        except scalars.Unreadable as error:
            self.log.add(node.line, self.path, str(error))
            return
        if doubt:
            self.doubt(members["name"], "suspect_name", doubt)

    def _with_name(self, item: Node, name: str, parent_path: str) -> tuple[Node, str]:
        """An item that is keyed by its name, with that name among its own keys; and its path."""
        path = f"{parent_path}.{name[:_LONGEST_NAME]}"
        if not isinstance(item.value, dict):
            return item, path
        own_name = item.member("name")
        if own_name is None:
            item = replace(item, value={"name": Node(name, item.line), **item.value})
        elif own_name.value != name:
            why = f"{own_name.typed()} is a second name, after {scalars.short(name)}. Keep one."
            self.log.add(own_name.line, f"{path}.name", why)
        return item, path


def _is_keyed_by_name(mapping: dict[str, Node], has_default_design: bool) -> bool:
    """Whether a mapping holds analyses under their names, and is not itself one analysis."""

    def is_analysis(node: Node) -> bool:
        if not isinstance(node.value, dict):
            return False
        return has_default_design or node.member("design") is not None

    # An analysis may be named "design". With any other value, that key is this mapping's design.
    if any(scalars.word(key) == "design" and not is_analysis(mapping[key]) for key in mapping):
        return False
    if has_default_design:
        return bool(mapping) and all(map(is_analysis, mapping.values()))
    return any(map(is_analysis, mapping.values()))


def read_group(
    node: Node,
    keys: Iterable[Key],
    path: str,
    log: Log,
    design: Design | None = None,
    time_unit: str | None = None,
) -> dict[str, Any] | None:
    """The values of a mapping of these keys; None if the node is not a mapping."""
    by_name = {key.name: key for key in keys}
    entries = Entries.of(node, by_name.values(), path, log, design)
    return entries.values(by_name, time_unit) if entries.is_mapping else None
