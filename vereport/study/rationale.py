"""An analysis's ``rationale``: reasons in words, for its keys and for its warnings."""

from collections.abc import Collection, Mapping
from typing import Any

from ..model.key import NUMERIC, Key
from . import sidedness, values
from .mappings import Entries
from .nodes import Node
from .quantities import Context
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
    """The analysis's reasons, by the name of a key or the code of a warning.

    ``inherited`` are the reasons from the study's defaults, and ``used`` the keys that the analysis
    uses. ``given`` has the values of the keys, and of groups' members, that are written.
    """
    declared = {each.name: each for key in keys for each in (key, *key.member_inputs)}
    text_keys = {
        name: Key(name, "text", "", "", synonyms=key.synonyms) for name, key in declared.items()
    }
    text_keys |= {code: Key(code, "text", "", "") for code in codes}
    own, log = analysis.nodes.get("rationale", Node({})), analysis.log
    entries = Entries.of(own, text_keys.values(), analysis.path_of("rationale"), log)

    # A key that is indented too far lands under rationale, where its value would be lost.
    context = Context(time_unit=time_unit or "year", reading=log.reading)
    for name, node in list(entries.nodes.items()):
        if name not in declared or not log.reading.checks_values_in_rationale:
            continue
        value = _as_value(node, declared[name], context)
        if value is None or (name in used and value == given.get(name, declared[name].default)):
            continue
        place = "level with design" if declared[name] in keys else "to its group"
        message = (
            f"{node.typed()} is a value, and under rationale it is only printed, not used. "
            f"To use it, move the line out of rationale, {place}; else give a reason in words."
        )
        if name in given and name not in analysis.inherited:
            entries.doubt(declared[name], "value_in_rationale", message)
        else:
            log.add(node.line, entries.path_of(name), message)
            del entries.nodes[name]

    entries.nodes = {**inherited, **entries.nodes}
    # Which keys are used cannot be judged while one is misspelt.
    if not analysis.misspelt:
        why = "explains a key that this analysis does not use. Give the key, or remove this."
        for name, node in entries.nodes.items():
            if name not in used and name not in codes:
                log.add(node.line, entries.path_of(name), why)
    return entries.values(text_keys)


def _as_value(node: Node, key: Key, context: Context) -> Any:
    """The reason read as a value of its key; None if it is not one."""
    if key.notation not in (*NUMERIC, "choice"):
        return None
    node = sidedness.in_figures(node) if key.name == "sides" else node
    try:
        return values.read(node, key, context).value
    except Unreadable:
        return None
