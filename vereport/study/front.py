"""The ``study`` and ``report`` sections: what the document says about itself."""

import re
from typing import Any

from ..designs.core.key import Key
from . import values
from .mappings import Entries, group
from .nodes import Log, Node
from .scalars import Unreadable


def _text(name: str, label: str, definition: str, required: bool = False) -> Key:
    return Key(name, "text", label, definition, required=required)


def _list(name: str, label: str, definition: str, *members: Key) -> Key:
    """A list of mappings. An item may also be plain text, which is its first member."""
    return Key(name, "group", label, definition, members=members, many=True)


STUDY = (
    _text("title", "Title", "The trial's title.", required=True),
    _text("protocol", "Protocol", "The protocol's number."),
    _text("protocol_version", "Protocol version", "The protocol's version."),
    _text("sap_version", "SAP version", "The version of the statistical analysis plan."),
    Key("date", "date", "Date", "The date of this version."),
    _text("sponsor", "Sponsor", "The trial's sponsor."),
    _text("registration", "Registration", "The trial's number in a public register."),
    _list(
        "authors",
        "Authors",
        "Who wrote the appendix.",
        _text("name", "Name", "The author's name."),
        _text("role", "Role", "The author's role."),
        _text("affiliation", "Affiliation", "The author's organisation."),
    ),
    _list(
        "revisions",
        "Revision history",
        "The versions so far.",
        _text("description", "Change", "What changed.", required=True),
        _text("version", "Version", "The version's number."),
        Key("date", "date", "Date", "The version's date."),
        _text("author", "Author", "Who made the change."),
    ),
    _list(
        "signatures",
        "Signatures",
        "Who signs the appendix.",
        _text("role", "Role", "The capacity in which they sign."),
        _text("name", "Name", "The signatory's name; if left out, there is room to write it."),
    ),
)
REPORT = (
    Key(
        "paper",
        "choice",
        "Paper",
        "The page size of the PDF and Word documents.",
        choices={"letter": "US letter", "a4": "A4"},
        default="letter",
    ),
    _text("appendix", "Appendix", "Numbers the sections B.1 and the tables B-1, if it is B."),
)


def read_study(node: Node, log: Log) -> dict[str, Any]:
    """The ``study`` section."""
    entries = Entries.of(node, [key.name for key in STUDY], "study", log)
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
    try:
        return {key.members[0].name: values.read(node, key.members[0])}
    except Unreadable as error:
        log.add(node.line, path, str(error))
        return None


def read_report(node: Node | None, log: Log) -> dict[str, Any]:
    """The ``report`` section."""
    found = (group(node, REPORT, "report", log) if node else None) or {}
    if node and not re.fullmatch(r"\w[\w.]{0,7}", label := found.get("appendix") or "A"):
        assert isinstance(node.value, dict)
        line = next(v.line for k, v in node.value.items() if k.strip().lower() == "appendix")
        message = f"{label[:40]!r} cannot lead a section number. Write a letter or number, as in B."
        log.add(line, "report.appendix", message)
    return found
