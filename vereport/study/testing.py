"""The ``testing`` section: the rules by which analyses are tested together."""

from collections.abc import Iterator
from typing import Any

from ..model.findings import Problem
from ..model.rules import forbids, needs
from ..trial.testing import Rule
from .keys import NAME, RULE
from .log import Log
from .mappings import Entries
from .nodes import Node


def read(items: list[tuple[Node, str]], log: Log) -> list[tuple[Rule, Entries]]:
    """Each testing rule, with the entries that give its keys' lines. Mistakes are logged."""
    found, sized_together = [], set[str]()
    for node, path in items:
        mistakes_before = len(log.mistakes)
        entries = Entries.of(node, RULE, path, log)
        given = entries.values({key.name: key for key in RULE if not key.many})
        entries.require("analyses")
        names = tuple(_name(item, item_path, log) for item, item_path in entries.items("analyses"))
        if len(log.mistakes) == mistakes_before:
            entries.report(_problems_on_reading(given, names, sized_together))
        if "power" in given:
            sized_together.update(names)
        found.append((Rule(**{"rule": "", **given}, analyses=names), entries))
    return found


def as_written(rule: Rule) -> dict[str, Any]:
    """A rule as JSON values, which read back as the same rule."""
    given = {name: value for name, value in vars(rule).items() if value is not None}
    return given | {"analyses": list(rule.analyses)}


def _name(node: Node, path: str, log: Log) -> str:
    """The name of one of a rule's analyses; empty if it is logged as unreadable."""
    return Entries(path, node.line, log, nodes={"name": node}).value(NAME) or ""


def _problems_on_reading(
    given: dict[str, Any], names: tuple[str, ...], already_sized: set[str]
) -> Iterator[Problem]:
    """A rule's keys that are missing, or that cannot go together or with the rules before it."""
    if len(names) < 2 or len(set(names)) < len(names):
        yield Problem(
            "analyses", "{value} does not name two or more different analyses. List them."
        )
    if given["rule"] == "any":
        yield from needs(given, "alpha", why="Add the one-sided level that the analyses share.")
    else:
        yield from forbids(given, "alpha", why="with this rule, which splits no level. Remove it.")
    if given["rule"] != "all":
        yield from forbids(given, "power", why="with this rule. Give each analysis its own.")
    elif "power" in given and (twice := [name for name in names if name in already_sized]):
        yield Problem("power", f"“{twice[0]}” is sized by another rule too. Join the two rules.")
