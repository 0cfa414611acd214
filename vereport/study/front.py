"""The ``study`` and ``report`` sections: what the document says about itself."""

import re
from typing import Any

from ..model.key import Key
from ..text import nouns
from .keys import REPORT, STUDY
from .log import Log
from .mappings import Entries, read_group
from .nodes import Node


def read_study(node: Node, log: Log) -> dict[str, Any]:
    """The values of the ``study`` section: the title, the authors and so on."""
    entries = Entries.of(node, STUDY, "study", log)
    found = entries.values({key.name: key for key in STUDY if not key.many})
    for key in STUDY:
        if key.many and key.name in entries.nodes:
            found[key.name] = [
                _item(item, key, path, log) for item, path in entries.items(key.name)
            ]
    return found


def _item(node: Node, key: Key, path: str, log: Log) -> dict[str, Any] | None:
    """One author, revision or signature. Plain text stands for the item's first member."""
    if isinstance(node.value, dict) and node.value:
        return read_group(node, key.members, path, log)
    first = key.members[0]
    entries = Entries(path, node.line, log, nodes={first.name: node})
    return {first.name: entries.value(first)}


def read_report(node: Node | None, log: Log) -> dict[str, Any]:
    """The values of the ``report`` section; none if the study has no such section."""
    if node is None:
        return {}
    found = read_group(node, REPORT, "report", log) or {}

    def refuse(name: str, why: str) -> None:
        assert isinstance(node.value, dict)
        lines = (child.line for key, child in node.value.items() if key.strip().lower() == name)
        log.add(next(lines, node.line), f"report.{name}", f"{found[name][:40]!r} {why}")

    appendix, participant = found.get("appendix"), found.get("participant")
    if appendix and not re.fullmatch(r"\w[\w.]{0,7}", appendix):
        refuse("appendix", "cannot lead a section number. Write a letter or number, as in B.")
    if participant and (why := nouns.objection(participant)):
        refuse("participant", why)
    return found
