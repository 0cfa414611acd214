"""The ``testing`` section: the rules by which analyses are tested together."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..model.findings import Problem
from ..model.rules import forbids, needs
from ..parts.looks.rules import shape_problems
from ..stats.procedures import MOST_HYPOTHESES
from ..trial.testing.rule import PROCEDURES, Rule
from . import rule_tables
from .keys import NAME, RULE
from .log import Log
from .mappings import Entries
from .nodes import Node

_TABLES = ("correlation", "weights", "transitions")
_SINGLE_VALUES = {key.name: key for key in RULE if not key.many and key.name not in _TABLES}


def read(items: list[tuple[Node, str]], log: Log) -> list[tuple[Rule, Entries]]:
    """Each testing rule, with the entries that give its keys' lines. Mistakes are logged."""
    found: list[tuple[Rule, Entries]] = []
    for node, path in items:
        mistakes_before = len(log.mistakes)
        entries = Entries.of(node, RULE, path, log)
        given = entries.values(_SINGLE_VALUES)
        entries.require("analyses")
        names = tuple(_name(item, item_path, log) for item, item_path in entries.items("analyses"))
        if len(log.mistakes) == mistakes_before:
            written = dict.fromkeys(entries.nodes) | given
            entries.report(_problems_on_reading(written, names))
            entries.report(_problems_with_earlier(written, names, [rule for rule, _ in found]))
        if len(log.mistakes) == mistakes_before:
            given |= rule_tables.read(entries, names)
        found.append((Rule(**{"rule": "", **given}, analyses=names), entries))
    return found


def as_written(rule: Rule) -> dict[str, Any]:
    """A rule as JSON values, which read back as the same rule."""
    given = {name: value for name, value in vars(rule).items() if value is not None}
    if isinstance(rule.correlation, tuple):
        given["correlation"] = list(map(list, rule.correlation))
    return given | {"analyses": list(rule.analyses)}


def _name(node: Node, path: str, log: Log) -> str:
    """The name of one of a rule's analyses; empty if it is logged as unreadable."""
    return Entries(path, node.line, log, nodes={"name": node}).value(NAME) or ""


def _problems_on_reading(given: dict[str, Any], names: tuple[str, ...]) -> Iterator[Problem]:
    """A rule's keys that are missing, or that cannot go together."""
    rule = given["rule"]
    if len(names) < 2 or len(set(names)) < len(names):
        why = "{value} does not name two or more different analyses. List them."
        yield Problem("analyses", why)
    if len(names) > MOST_HYPOTHESES and (rule in PROCEDURES or "correlation" in given):
        why = (
            f"has {len(names)} members. Keep at most {MOST_HYPOTHESES}: strains or serotypes can "
            "be the antigens of one analysis."
        )
        yield Problem("analyses", why)
    if rule == "any":
        yield from needs(given, "alpha", why="Add the one-sided level that the analyses share.")
    elif rule not in PROCEDURES:
        yield from forbids(given, "alpha", why="with this rule, which splits no level. Remove it.")
    if rule != "all":
        yield from forbids(given, "power", why="with this rule. Give each analysis its own.")
    if rule == "graph":
        why = "Add each analysis's first share of the level, by its name; they sum to 1."
        yield from needs(given, "weights", why=why)
    else:
        why = "with this rule. Remove it, or use rule: graph."
        yield from forbids(given, "weights", "transitions", why=why)
    if rule == "dunnett":
        why = "with dunnett, where it follows from the control that the arms share. Remove it."
        yield from forbids(given, "correlation", why=why)
    if rule != "sequence":
        yield from forbids(given, "spending", why="with any rule but sequence. Remove it.")
    elif "spending" in given:
        why = "with spending, which takes the endpoints to be independent. Remove it."
        yield from forbids(given, "correlation", why=why)
    if "rho" in given and "spending" not in given:
        why = "is the parameter of spending: kim_demets. For a correlation, write correlation."
        yield Problem("rho", why)
    else:
        yield from shape_problems(given, "")


def _problems_with_earlier(
    given: dict[str, Any], names: tuple[str, ...], earlier: Sequence[Rule]
) -> Iterator[Problem]:
    """The members that two rules would both size, or both give a level."""
    adjusted = set(names[1:] if "spending" in given else ())
    if given["rule"] in PROCEDURES:
        adjusted = set(names)
    for rule in earlier:
        if not (shared := [name for name in names if name in rule.analyses]):
            continue
        by_other = set(rule.analyses if rule.is_procedure else ())
        if rule.spending:
            by_other = set(rule.analyses[1:])
        if "power" in given and rule.power is not None:
            why = f"“{shared[0]}” is sized by another rule too. Join the two rules."
            yield Problem("power", why)
        elif twice := [name for name in shared if name in adjusted & by_other]:
            why = f"“{twice[0]}” gets its level from another rule too. Join them in one rule."
            yield Problem("analyses", why)
        elif ("power" in given and rule.is_procedure) or (
            rule.power and given["rule"] in PROCEDURES
        ):
            why = (
                f"“{shared[0]}” is both in a procedure and in a rule with a joint power, which "
                "would ignore that procedure. Give each analysis its own power instead."
            )
            yield Problem("analyses", why)
