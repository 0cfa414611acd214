"""The things that a form is made of, as the JSON from which the page draws them.

Each carries the edits that it makes, so the page knows nothing of studies.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from ..model.key import TABLES, Key
from . import spelling
from .edits import Edit
from .source import KeyPath, Spot, name_of

Control = dict[str, Any]
_HOW_TO_TYPE = {
    "rate": "Write its unit, as in 4 per 1000 person-years.",
    "duration": "Write its unit, as in 6 months.",
    "steps": "Write each time with its value, as in {0: 1, 3 months: 0.5}.",
    "months": "Write each month with its weight, as in {Dec: 1, Jan: 2}.",
    "month": "Write it as in October 2027.",
    "date": "Write it as in 2027-03-16.",
}


def field(
    root: Spot, path: KeyPath, key: Key, *, before: Sequence[Edit] = (), **more: Any
) -> Control:
    """The field of one key. ``before`` are edits that must be made ahead of its own."""
    spot = root.find(*path)
    is_list = spot is not None and spot.kind in ("list", "mapping")
    is_words = key.notation == "text" and not (key.many or is_list)
    choices = {"yes": "yes", "no": "no"} if key.notation == "flag" else key.choices
    how = _HOW_TO_TYPE.get(key.notation, "")
    if key.varies and not choices and key.notation not in TABLES:
        how += " A list in [ ] gives scenarios."
    return {
        "kind": "field",
        "name": name_of(path),
        "label": key.label,
        "help": f"{key.definition} {how}".strip(),
        "value": spelling.shown(spot),
        "hint": "" if key.default is None else f"{key.brief(key.default)} (default)",
        "choices": list(choices.items()),
        "is_words": is_words,
        "edits": [*before, {"do": "set", "path": list(path), "is_words": is_words}],
        **more,
    }


def words(root: Spot, path: KeyPath, label: str, **more: Any) -> Control:
    """A field for text that has no key of its own, such as a reason."""
    return field(root, path, Key("", "text", label, ""), **more)


def button(label: str, do: str, path: KeyPath, value: Any = None, sign: str = "") -> Control:
    """A button that makes one edit. If it has a ``sign``, it shows that in place of its label."""
    return {"label": label, "sign": sign, "edits": [{"do": do, "path": list(path), "value": value}]}


def ordering(path: KeyPath, what: str, at: int, count: int) -> list[Control]:
    """The buttons that move and remove one of several entries."""
    return [
        button(f"Move {what} up", "move", path, -1, "↑") | {"is_off": at == 0},
        button(f"Move {what} down", "move", path, 1, "↓") | {"is_off": at == count - 1},
        button(f"Remove {what}", "remove", path, sign="×"),
    ]


def group(path: KeyPath, title: str, items: Iterable[Control], /, **more: Any) -> Control:
    """Some controls under a title, which folds them away unless it ``is_open``."""
    return {"kind": "group", "name": name_of(path), "title": title, "items": list(items), **more}


def folded(path: KeyPath, rare: Sequence[Control]) -> list[Control]:
    """The controls that are seldom needed, folded away."""
    return [group((*path, "…"), "More", rare)] if rare else []


def unknown_fields(root: Spot, path: KeyPath, known: Iterable[str]) -> list[Control]:
    """A field for each key that is written and not known, so that it can be cleared."""
    mapping = root.find(*path)
    if mapping is None or mapping.kind != "mapping":
        return []
    taken = [mapping.entry(name) for name in known]
    return [
        field(root, (*path, each.key), Key("", "group", each.key, "Clear it to remove it."))
        for each in mapping.entries
        if not any(each is other for other in taken)
    ]


def unused_name(stem: str, used: Iterable[str]) -> str:
    """The first of "Arm 1", "Arm 2" and so on that follows the names in use."""
    used = list(used)
    names = (f"{stem} {number}" for number in range(len(used) + 1, 2 * len(used) + 2))
    return next(name for name in names if name not in used)
