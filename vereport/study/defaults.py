"""``defaults``: keys for every analysis that can take them and gives none of its own."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import designs
from ..model.design import Design
from ..model.key import Key
from ..solving import inputs
from ..text import numbers
from . import scalars, sidedness
from .keys import DESIGN, LABELS, RATIONALE
from .mappings import Entries
from .nodes import Log, Node


def keys() -> dict[str, Key]:
    """Every key that may have a default."""
    declared = (key for name in designs.NAMES for key in designs.find(name).inputs)
    return {key.name: key for key in (DESIGN, *LABELS[1:], *declared, RATIONALE)}


@dataclass
class Defaults:
    """The defaults as written, and which analyses have taken each, with its meaning there."""

    nodes: dict[str, Node] = field(default_factory=dict)
    reasons: dict[str, Node] = field(default_factory=dict)
    taken: dict[str, dict[str, tuple[str, str]]] = field(default_factory=dict)

    @classmethod
    def read(cls, node: Node | None, log: Log) -> "Defaults":
        if node is None:
            return cls()
        entries = Entries.of(node, keys().values(), "defaults", log)
        sidedness.separate(entries)
        reasons = {}
        if given := entries.nodes.pop(RATIONALE.name, None):
            texts = [Key(name, "text", "", "") for name in entries.nodes] or [RATIONALE]
            reasons = Entries.of(given, texts, "defaults.rationale", log).nodes
        return cls(entries.nodes, reasons)

    def offered(self, design: Design, written: Collection[str]) -> dict[str, Node]:
        """Those that the design has, unless the analysis gives the key or one linked with it."""
        known = {key.name: key for key in (*LABELS, *design.inputs)}
        own = {name for given in written for name in linked(design, given)}
        return {
            name: node
            for name, node in self.nodes.items()
            if name in known and name not in own and _has_choice(known[name], node)
        }

    def note(self, name: str, key: Key, analysis: str) -> None:
        self.taken.setdefault(name, {}).setdefault(key.sense, (key.phrase, analysis))

    def mistakes(self) -> Iterator[tuple[int, str, str]]:
        """A default that no analysis takes, or that means different things to two."""
        for name, node in self.nodes.items():
            if not (meanings := self.taken.get(name)):
                why = (
                    f"{node.typed()} is taken by no analysis: each gives its own or a linked key, "
                    "or cannot take this one. Remove it, or give it in an analysis to see why."
                )
            elif len(meanings) > 1:
                listed = numbers.listing(f"{phrase} in “{a}”" for phrase, a in meanings.values())
                why = f"would mean different things: {listed}. Give it in each analysis instead."
            else:
                continue
            yield node.line, f"defaults.{name}", why


def linked(design: Design, name: str) -> set[str]:
    """The keys that are overridden together with one."""
    arms = [(key.name, *key.sets) for key in design.inputs if key.sets]
    links = (*arms, *(link for part in design.all_parts for link in part.links))
    return {name}.union(*(link for link in links if name in link))


def _has_choice(key: Key, node: Node) -> bool:
    """Whether a choice is one of this design's; one that is nobody's is left to be refused."""

    def fits(choices: Collection[str]) -> bool:
        items = node.value if isinstance(node.value, list) else [node]
        known = {scalars.word(choice) for choice in choices}
        return all(scalars.word(str(item.value)) in known for item in items)

    if not key.choices or fits(key.choices):
        return True
    others = (designs.find(name).keys.get(key.name) for name in designs.NAMES)
    return not any(other and fits(other.choices) for other in others)


def passing_by(design: Design, given: Mapping[str, Any], inherited: Collection[str]) -> set[str]:
    """The defaults that clash with an analysis's other keys, or would change nothing in it."""
    gone: set[str] = set()

    def less(names: Collection[str]) -> dict[str, Any]:
        return {name: value for name, value in given.items() if name not in names}

    def clashes(names: Collection[str]) -> set[str]:
        found = inputs.problems_on_reading(design.as_written(left := less(names)), left)
        return {problem.key for problem in found if problem.clash}

    while found := clashes(gone):
        waiting = [name for name in inherited if name not in gone]
        # The default that is at fault itself; else one, or a linked few, that the others bar.
        tries = [{name} for name in waiting if name in found]
        tries += [{name} for name in waiting] + [
            linked(design, name) & {*waiting} for name in waiting
        ]
        tries.append(
            {name for name in waiting if design.keys.get(name, DESIGN).kind in ("rate", "duration")}
        )
        if not (going := next((some for some in tries if found - clashes(gone | some)), None)):
            break
        gone |= going
    variant, left = design.as_written(less(gone)), less(gone)
    return gone | set(inherited) & set(inputs.idle(variant, inputs.defaults(variant, left) | left))
