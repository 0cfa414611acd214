"""The ``study`` and ``report`` sections: what the document says about itself."""

import re
from typing import Any

from ..model.key import Key
from ..text import nouns
from .keys import REPORT, STUDY
from .mappings import Entries, group
from .nodes import Log, Node


def read_study(node: Node, log: Log) -> dict[str, Any]:
    """The ``study`` section."""
    entries = Entries.of(node, STUDY, "study", log)
    found = entries.values({key.name: key for key in STUDY if not key.many})
    for key in STUDY:
        if key.many and key.name in entries.nodes:
            found[key.name] = [
                _item(item, key, path, log) for item, path in entries.items(key.name)
            ]
    return found


def _item(node: Node, key: Key, path: str, log: Log) -> dict[str, Any] | None:
    if isinstance(node.value, dict) and node.value:
        return group(node, key.members, path, log)
    first = key.members[0]
    entries = Entries(path, node.line, log, nodes={first.name: node})
    return {first.name: entries.value(first)}


def read_report(node: Node | None, log: Log) -> dict[str, Any]:
    """The ``report`` section."""
    found = (group(node, REPORT, "report", log) if node else None) or {}

    def refuse(name: str, why: str) -> None:
        assert node and isinstance(node.value, dict)
        lines = (v.line for k, v in node.value.items() if k.strip().lower() == name)
        log.add(next(lines, node.line), f"report.{name}", f"{found[name][:40]!r} {why}")

    if not re.fullmatch(r"\w[\w.]{0,7}", found.get("appendix") or "A"):
        refuse("appendix", "cannot lead a section number. Write a letter or number, as in B.")
    if why := nouns.objection(found.get("participant") or "participant"):
        refuse("participant", why)
    return found
