"""An analysis's ``rationale``: text for its keys and warnings, and never a key's value."""

from collections.abc import Collection, Mapping
from typing import Any

from ..model.key import NUMERIC, Key
from . import sidedness, values
from .mappings import Entries
from .nodes import Node
from .quantities import Reading
from .scalars import Unreadable


def read(
    analysis: Entries,
    keys: Collection[Key],
    codes: Collection[str],
    *,
    inherited: Mapping[str, Node],
    used: Collection[str],
    given: Mapping[str, Any],
    time_unit: str | None,
) -> dict[str, str]:
    """The texts. ``given`` has the values of the keys, and of groups' members, that are written."""
    declared = {each.name: each for key in keys for each in (key, *key.inner)}
    texts = {name: Key(name, "text", "", "", synonyms=k.synonyms) for name, k in declared.items()}
    texts |= {code: Key(code, "text", "", "") for code in codes}
    own, log = analysis.nodes.get("rationale", Node({})), analysis.log
    entries = Entries.of(own, texts.values(), analysis.at("rationale"), log)
    for name, node in list(entries.nodes.items()):
        if name not in declared or log.as_first_release:
            continue
        value = _as_value(node, declared[name], time_unit or "year")
        if value is None or (name in used and value == given.get(name, declared[name].default)):
            continue
        place = "level with design" if declared[name] in keys else "to its group"
        cause = f"{node.typed()} is a value, and under rationale it is only printed, not used."
        remedy = f"To use it, move the line out of rationale, {place}; else give a reason in words."
        if name in given and name not in analysis.inherited:
            log.doubt(node.line, entries.at(name), "value_in_rationale", f"{cause} {remedy}")
        else:
            log.add(node.line, entries.at(name), f"{cause} {remedy}")
            del entries.nodes[name]
    entries.nodes = {**inherited, **entries.nodes}
    # Which keys are used cannot be judged while one is misspelt.
    for name, node in () if analysis.misspelt else entries.nodes.items():
        if name not in (*used, *codes):
            why = "explains a key that this analysis does not use. Give the key, or remove this."
            log.add(node.line, entries.at(name), why)
    return entries.values(texts)


def _as_value(node: Node, key: Key, time_unit: str) -> Any:
    """What the key would make of the text; None if it is no value of the key's."""
    if key.kind not in (*NUMERIC, "choice"):
        return None
    node = sidedness.in_figures(node) if key.name == "sides" else node
    try:
        return values.read(node, key, Reading(time_unit=time_unit)).value
    except Unreadable:
        return None
