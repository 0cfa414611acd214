"""A test's sides written in words: ``alpha: 0.025 one-sided`` and ``sides: two-sided``."""

import re
from dataclasses import replace

from .mappings import Entries
from .nodes import Node
from .scalars import tidy

# Sides are sought only in this many characters of a value.
_LONGEST = 200
_NUMBERS = {"one": "1", "single": "1", "1": "1", "two": "2", "2": "2"}
_SIDED = re.compile(
    r"[(,]?\s*\(?(?<![\w.])(one|single|two|1|2)[\s_.-]?(?:sided|tailed|sides?|tails?)\b\)?,?"
)


def separate(entries: Entries) -> None:
    """Rewrite the sides in figures, and move any that ``alpha`` states to the key ``sides``."""
    nodes = entries.nodes
    if "sides" in nodes:
        nodes["sides"] = nodes["sides"].with_items(list(map(in_figures, nodes["sides"].as_list())))
    if "alpha" not in nodes:
        return
    alpha = nodes["alpha"]
    levels, stated = [], set[str]()
    for item in alpha.as_list():
        level, its_sides = _level_and_sides(item)
        levels.append(level)
        # An empty string stands for a level that states no sides, if no key gives them either.
        if not its_sides and "sides" not in nodes:
            stated.add("")
        stated.update(its_sides)
    if not any(stated):
        return
    nodes["alpha"] = alpha.with_items(levels)
    sides = nodes.setdefault("sides", Node(max(stated), alpha.line))
    if len(stated) > 1:
        why = (
            f"{alpha.typed()} does not give every level the same sides. If they are the same, give "
            "them once, as sides; if not, pair each alpha with its sides in scenarios."
        )
        entries.log.add(alpha.line, entries.path_of("alpha"), why)
    elif {tidy(str(item.value)) for item in sides.as_list()} != stated:
        why = f"{sides.typed()} contradicts alpha: {alpha.typed()}. Keep the one that is meant."
        entries.log.add(sides.line, entries.path_of("sides"), why)


def _level_and_sides(item: Node) -> tuple[Node, list[str]]:
    """One value of ``alpha`` without its words for the sides; and those sides, in figures."""
    if not isinstance(item.value, str):
        return item, []
    text = tidy(item.value + item.cut_off)
    sides = [_NUMBERS[word] for word in _SIDED.findall(text[:_LONGEST])]
    if sides and (level := _SIDED.sub(" ", text).strip()):
        return replace(item, value=level, cut_off=""), sides
    return item, sides


def in_figures(item: Node) -> Node:
    """One value of ``sides``, with words such as ``two-sided`` rewritten as a figure."""
    if not isinstance(item.value, str):
        return item
    word = tidy(item.value[:_LONGEST])
    if found := _SIDED.fullmatch(word):
        word = found[1]
    return replace(item, value=_NUMBERS[word]) if word in _NUMBERS else item
