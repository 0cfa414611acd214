"""The ``testing`` section: the rules by which analyses are tested together."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..model.findings import Problem
from ..model.rules import forbids, needs
from ..trial.testing import Rule
from .keys import LABELS, RULE
from .mappings import Entries
from .nodes import Log, Node


def read(items: list[tuple[Node, str]], log: Log) -> list[tuple[Rule, Entries]]:
    """Each rule that can be read, with where its keys stand."""
    found, sized_together = [], set[str]()
    for node, path in items:
        before, entries = len(log.entries), Entries.of(node, RULE, path, log)
        given = entries.values({key.name: key for key in RULE if not key.many})
        entries.require("analyses")
        names = tuple(_name(item, at, log) for item, at in entries.items("analyses"))
        if len(log.entries) == before:
            report(entries, _conflicts(given, names, sized_together))
        if "power" in given:
            sized_together.update(names)
        found.append((Rule(**{"rule": "", **given}, analyses=names), entries))
    return found


def _name(node: Node, path: str, log: Log) -> str:
    return Entries(path, node.line, log, nodes={"name": node}).value(LABELS[0]) or ""


def _conflicts(given: dict[str, Any], names: tuple[str, ...], taken: set[str]) -> Iterator[Problem]:
    if len(set(names)) < max(len(names), 2):
        yield Problem(
            "analyses", "{value} does not name two or more different analyses. List them."
        )
    if given["rule"] == "any":
        yield from needs(given, "alpha", why="Add the one-sided level that the analyses share.")
    else:
        yield from forbids(given, "alpha", why="with this rule, which splits no level. Remove it.")
    if given["rule"] != "all":
        yield from forbids(given, "power", why="with this rule. Give each analysis its own.")
    elif "power" in given and (twice := [name for name in names if name in taken]):
        yield Problem("power", f"“{twice[0]}” is sized by another rule too. Join the two rules.")


def report(entries: Entries, problems: Iterable[Problem]) -> None:
    """Log each problem at the line of its key."""
    for problem in problems:
        node = entries.nodes.get(problem.key)
        message = problem.message.replace("{value}", node.typed() if node else "this")
        entries.log.add(node.line if node else entries.line, entries.at(problem.key), message)
