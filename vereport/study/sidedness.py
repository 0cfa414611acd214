"""Sides in words: ``alpha: 0.025 one-sided`` and ``sides: two-sided``."""

import re
from dataclasses import replace

from .mappings import Entries
from .nodes import Node
from .scalars import tidy

_NUMBERS = {"one": "1", "single": "1", "1": "1", "two": "2", "2": "2"}
_SIDED = re.compile(
    r"[(,]?\s*\(?(?<![\w.])(one|single|two|1|2)[\s_.-]?(?:sided|tailed|sides?|tails?)\b\)?,?"
)


def separate(entries: Entries) -> None:
    """Put the sides in figures, and move them from ``alpha`` to a key of their own."""
    nodes = entries.nodes
    if "sides" in nodes:
        nodes["sides"] = _with_items(nodes["sides"], list(map(in_figures, _items(nodes["sides"]))))
    if "alpha" not in nodes:
        return
    alpha, levels, stated = nodes["alpha"], [], []
    for item in _items(alpha):
        text = tidy(item.value + item.cut_off) if isinstance(item.value, str) else ""
        words = _SIDED.findall(text[:200])
        stated += [_NUMBERS[word] for word in words] or [""]
        level = _SIDED.sub(" ", text).strip() if words else ""
        levels.append(replace(item, value=level, cut_off="") if level else item)
    if not any(stated):
        return
    nodes["alpha"] = _with_items(alpha, levels)
    distinct = set(stated) - {""} if "sides" in nodes else set(stated)
    sides = nodes.setdefault("sides", Node(max(stated), alpha.line))
    if len(distinct) > 1:
        why = (
            f"{alpha.typed()} does not give every level the same sides. If they are the same, give "
            "them once, as sides; if not, pair each alpha with its sides in scenarios."
        )
        entries.log.add(alpha.line, entries.at("alpha"), why)
    elif {tidy(str(item.value)) for item in _items(sides)} != distinct:
        why = f"{sides.typed()} contradicts alpha: {alpha.typed()}. Keep the one that is meant."
        entries.log.add(sides.line, entries.at("sides"), why)


def _items(node: Node) -> list[Node]:
    return node.value if isinstance(node.value, list) else [node]


def _with_items(node: Node, items: list[Node]) -> Node:
    return replace(node, value=items) if isinstance(node.value, list) else items[0]


def in_figures(item: Node) -> Node:
    text = tidy(item.value[:200]) if isinstance(item.value, str) else ""
    word = found[1] if (found := _SIDED.fullmatch(text)) else text
    return replace(item, value=_NUMBERS[word]) if word in _NUMBERS else item
