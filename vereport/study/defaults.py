"""The ``defaults`` section: keys for each analysis that can take them and does not give them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import designs
from ..model.design import Design
from ..model.key import Key
from ..solving import inputs
from ..text import numbers
from . import authors, scalars, sidedness
from .keys import DESCRIPTIONS, DESIGN, LABELS, MEMBERSHIP, RATIONALE
from .log import Log
from .mappings import Entries
from .nodes import Node


def keys() -> dict[str, Key]:
    """Every key that may have a default."""
    declared = (key for name in designs.NAMES for key in designs.find(name).inputs)
    return {key.name: key for key in (DESIGN, *DESCRIPTIONS, *MEMBERSHIP, *declared, RATIONALE)}


@dataclass
class Defaults:
    """The defaults as written, and a record of the analyses that have taken them."""

    nodes: dict[str, Node] = field(default_factory=dict)
    rationale: dict[str, Node] = field(default_factory=dict)
    # For each default, and each ``Key.sense`` in which it was taken: the key's phrase in that
    # sense, and the first analysis that took it so.
    taken: dict[str, dict[str, tuple[str, str]]] = field(default_factory=dict)

    @classmethod
    def read(cls, node: Node | None, log: Log) -> "Defaults":
        """The defaults in a ``defaults`` section; none if the study has no such section."""
        if node is None:
            return cls()
        entries = Entries.of(node, keys().values(), "defaults", log)
        sidedness.separate(entries)
        rationale = {}
        if given := entries.nodes.pop(RATIONALE.name, None):
            texts = [Key(name, "text", "", "") for name in entries.nodes] or [RATIONALE]
            rationale = Entries.of(given, texts, "defaults.rationale", log).nodes
        return cls(entries.nodes, rationale)

    def offered(self, design: Design, written: Collection[str]) -> dict[str, Node]:
        """The defaults for the design's keys, but for those that ``written`` keys override."""
        known = {key.name: key for key in (*LABELS, *MEMBERSHIP, *design.inputs)}
        overridden = {name for given in written for name in _linked(design, given)}
        overridden |= set(design.own_keys)
        return {
            name: node
            for name, node in self.nodes.items()
            if name in known and name not in overridden and not _is_others_choice(known[name], node)
        }

    def note_taken(self, key: Key, analysis: str) -> None:
        """Record that the named analysis has taken the default for this key."""
        self.taken.setdefault(key.name, {}).setdefault(key.sense, (key.phrase, analysis))

    def mistakes(self, misplaced: Mapping[str, str]) -> Iterator[tuple[int, str, str]]:
        """The line, path and message for each default that is never taken, or has two meanings.

        ``misplaced`` are the keys that the trial sets, each with its remedy.
        """
        for name, node in self.nodes.items():
            if not (meanings := self.taken.get(name, {})) and name in misplaced:
                why = f"{node.typed()} cannot be given in a trial, which sets it. {misplaced[name]}"
            elif not meanings:
                why = (
                    f"{node.typed()} is taken by no analysis: each gives its own or a linked key, "
                    "or cannot take this one. Remove it, or give it in an analysis to see why."
                )
            elif len(meanings) > 1:
                listed = numbers.listing(
                    f"{phrase} in “{analysis}”" for phrase, analysis in meanings.values()
                )
                why = f"would mean different things: {listed}. Give it in each analysis instead."
            else:
                continue
            yield node.line, f"defaults.{name}", why


def _linked(design: Design, name: str) -> set[str]:
    """A key's name, and those of the keys whose defaults it also overrides."""
    arms = [(key.name, *key.sets) for key in design.inputs if key.sets]
    links = (*arms, *(link for part in design.all_parts for link in part.linked_keys))
    return {name}.union(*(link for link in links if name in link))


def _is_others_choice(key: Key, node: Node) -> bool:
    """Whether a default is a choice that only other designs have.

    A choice that no design has is offered to the analysis, so that it is refused there.
    """

    def is_among(choices: Mapping[str, str]) -> bool:
        known = {scalars.word(choice) for choice in choices}
        return all(
            scalars.word(text) in known or authors.choice_named(text, choices)
            for text in (str(item.value) for item in node.as_list())
        )

    if not key.choices or is_among(key.choices):
        return False
    namesakes = (designs.find(name).keys.get(key.name) for name in designs.NAMES)
    return any(other and is_among(other.choices) for other in namesakes)


def inapplicable(design: Design, given: Mapping[str, Any], inherited: Collection[str]) -> set[str]:
    """The inherited keys that clash with an analysis's other keys, or would change nothing."""

    def given_without(names: Collection[str]) -> dict[str, Any]:
        return {name: value for name, value in given.items() if name not in names}

    def clashes_without(names: Collection[str]) -> set[str]:
        kept = given_without(names)
        problems = inputs.problems_on_reading(design.with_variants(kept), kept)
        return {problem.key for problem in problems if problem.clash}

    dropped: set[str] = set()
    while clashes := clashes_without(dropped):
        remaining = [name for name in inherited if name not in dropped]
        for candidate in _candidates_to_drop(design, remaining, clashes):
            if clashes - clashes_without(dropped | candidate):
                dropped |= candidate
                break
        else:
            break  # no default is the cause of these clashes
    kept = given_without(dropped)
    variant = design.with_variants(kept)
    idle = inputs.idle(variant, inputs.defaults(variant, kept) | kept)
    return dropped | {name for name in inherited if name in idle}


def _candidates_to_drop(
    design: Design, inherited: Collection[str], clashes: Collection[str]
) -> Iterator[set[str]]:
    """The sets of defaults whose removal may end a clash, in the order in which to try them.

    First comes a default that is at fault itself; then any one default; then one with those linked
    to it; and last every rate and duration.
    """
    yield from ({name} for name in inherited if name in clashes)
    yield from ({name} for name in inherited)
    yield from (_linked(design, name) & set(inherited) for name in inherited)
    timed = {name for name, key in design.keys.items() if key.notation in ("rate", "duration")}
    yield timed & set(inherited)
