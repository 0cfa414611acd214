"""An analysis's unit of time: the one that is given, or else the one that a rate names."""

from collections.abc import Iterator, Mapping

from ..model.key import Key
from ..text import numbers
from . import quantities, scalars, units
from .mappings import Entries
from .nodes import Node


def read(entries: Entries, keys: Mapping[str, Key]) -> str | None:
    """The analysis's unit of time, if any. One that a rate names is added as ``time_unit``."""
    if "time_unit" not in keys:
        return None
    if "time_unit" in entries.nodes:
        # If it is unreadable, that is logged, and durations can still be read.
        return entries.value(keys["time_unit"]) or "year"
    # The units that rates name, each with a rate that does. The control rate's come first.
    named: dict[str, Node] = {}
    some_lack_a_unit = False
    for name, node in _leaves(Node(entries.nodes)):
        kind = keys[name].notation if name in keys else ""
        text = quantities.plain_text(f"{node.value}{node.cut_off}"[: units.LONGEST_PHRASES])
        if kind == "rate" and (found := units.named_by_rates(text)):
            new = dict.fromkeys(found, node)
            named = new | named if name == "rate_control" else named | new
        elif kind in ("rate", "duration") and not units.has_time_unit(text):
            some_lack_a_unit = True
    if not named:
        return None
    unit, node = next(iter(named.items()))
    if len(named) > 1 and some_lack_a_unit:
        why = (
            f"is missing, and the rates are per {numbers.listing(named)}. Add it, as the unit of "
            "the rates and durations that name none."
        )
        entries.log.add(node.line, entries.path_of("time_unit"), why)
    entries.nodes["time_unit"] = Node(unit, node.line)
    return unit


def _leaves(node: Node, name: str = "") -> Iterator[tuple[str, Node]]:
    """Every scalar of an analysis, but for its rationale, with the key that it stands under."""
    if isinstance(node.value, str):
        yield name, node
    elif isinstance(node.value, list):
        for item in node.value:
            yield from _leaves(item, name)
    elif node.value and name != "rationale":
        for key, child in node.value.items():
            yield from _leaves(child, scalars.word(key))
