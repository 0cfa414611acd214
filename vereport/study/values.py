"""A key's node to its value: one scalar, or the several that a list or a range stands for."""

import re
from itertools import pairwise
from typing import Any

from ..designs.core.grid import MAX_SCENARIOS
from ..designs.core.key import NUMERIC, Key
from . import scalars
from .nodes import Node
from .scalars import Unreadable

_RANGE = re.compile(r"(?:from\s)?(.+?)\sto\s(.+?)(?:\sby\s(.+))?")
# White space that belongs inside one value: before a unit, around a ratio, after a sign.
_INSIDE = re.compile(rf"\s(?=%|[:/]|(?:{scalars.UNIT})\b)|(?<=[:/])\s|(?<=^[-+])\s")
# A list that may be one number with a comma between thousands, or several such numbers.
_THOUSANDS = re.compile(r"\D?\d+,\d{3}\s?%?|(\d\d?,\d{3},)+\d\d?,\d{3}")
_NULL = ("null", "~", "none")


def read(node: Node, key: Key, time_unit: str | None = None) -> Any:
    """The value of a key. A list means scenarios, unless the key itself holds a list."""
    if node.value is None or (key.kind != "text" and _is_null(node) and "none" not in key.choices):
        raise Unreadable("has no value. Give it one, or remove the key.")
    if isinstance(node.value, dict):
        remedy = "Put text that holds a colon in quotes." if key.kind == "text" else "Give a value."
        raise Unreadable(f"{node.typed()} is a mapping. {remedy}")
    several = key.varies or key.many
    if isinstance(node.value, str):
        found = _spelled(node.value, key, time_unit) if several else [_one(node, key, time_unit)]
        return found if key.many or len(found) > 1 else found[0]
    if not several:
        remedy = "Put text in quotes." if key.kind == "text" else "Give one, or add an analysis."
        raise Unreadable(f"{node.typed()} is a list, and this key takes one value. {remedy}")
    if not node.value:
        raise Unreadable("[] is an empty list. Give it a value, or remove the key.")
    _refuse_decimal_commas(node.value, key)
    values: list[Any] = []
    for item in node.value:
        if key.gaps and _is_null(item):
            values.append(None)
        elif isinstance(item.value, str):
            values += _spelled(item.value, key, time_unit)
        else:
            raise Unreadable(f"{node.typed()} holds {item.typed()}. Give a flat list of values.")
        if len(values) > MAX_SCENARIOS:
            raise Unreadable(f"has over {MAX_SCENARIOS:,} values, which is the limit. Keep fewer.")
    return values


def _is_null(node: Node) -> bool:
    return node.value is None or (isinstance(node.value, str) and node.value.lower() in _NULL)


def _one(node: Node, key: Key, time_unit: str | None) -> Any:
    assert isinstance(node.value, str)
    if key.kind == "text":
        if re.match(r"#\d", node.comment):
            raise Unreadable(
                f"{node.comment[:30]} would be lost, because YAML reads it as a comment. Put the "
                "whole text in quotes, or a space after the #."
            )
        return scalars.text(node.value)
    if key.kind == "date":
        return scalars.date(node.value)
    if key.kind == "choice":
        return scalars.choice(node.value, key.choices)
    return scalars.number(node.value, key, time_unit)


def _spelled(text: str, key: Key, time_unit: str | None) -> list[Any]:
    """The values in one piece of text: a range, values with spaces between them, or just one."""
    if key.kind not in NUMERIC:
        words = re.split(r"[\s,;]+", text.strip())
        known = {scalars.word(name) for name in key.choices}
        listed = words if all(scalars.word(word) in known for word in words) else [text]
        return [scalars.choice(word, key.choices) for word in listed]
    if not re.search(r"[\s;]", text):
        return [scalars.number(text, key, time_unit)]

    tidy = scalars.tidy(text)
    if key.kind == "count" and re.fullmatch(r"[1-9]\d{0,2}(\s\d{3})+", tidy):
        groups = tidy.split()
        if " " not in tidy or any(group.startswith("0") for group in groups):
            return [scalars.number(text, key, time_unit)]
        if len(groups) == 2 or len(groups[0]) < 3:
            raise Unreadable(
                f"{text} is ambiguous: the space may separate thousands or values. "
                f"Write {''.join(groups)} or [{', '.join(groups)}]."
            )
    tidy = _INSIDE.sub("", " ".join(tidy.split()))
    if len(tidy) < 400 and (found := _RANGE.fullmatch(tidy)):
        if found[3] is None:
            raise Unreadable(f"{text} has no step. Write a range as 0 to 0.5 by 0.1.")
        return _range(text, found.groups(), key, time_unit)
    parts = re.split(r"\s?;\s?|,?\s", tidy, maxsplit=MAX_SCENARIOS)
    if len(parts) == 1 or not all(re.search(r"\d|optimal", part) for part in parts):
        parts = [text]
    if len(parts) > MAX_SCENARIOS:
        raise Unreadable(f"has over {MAX_SCENARIOS:,} values, which is the limit. Keep fewer.")
    if len(parts) > 1:
        _refuse_mixed_units(
            text, [scalars.quantity(p, key, time_unit) for p in parts if p != "optimal"]
        )
    return [scalars.number(part, key, time_unit) for part in parts]


def _range(text: str, parts: tuple[str, ...], key: Key, time_unit: str | None) -> list[float]:
    quantities = [scalars.quantity(part, key, time_unit) for part in parts]
    _refuse_mixed_units(text, quantities)
    (start, unit), (stop, _), (step, _) = quantities
    if not step or (stop - start) * step < 0:
        raise Unreadable(f"{text} never gets from its start to its end. Change the step.")
    count = (stop - start) // step + 1
    if count > MAX_SCENARIOS:
        raise Unreadable(
            f"{text} has {count:.3g} steps, and the limit is {MAX_SCENARIOS:,}. Use a larger step."
        )
    for end in (start, start + step * (count > 1), start + (count - 1) * step):
        try:
            scalars.checked(end, key, f"{float(end):g}", percent=bool(unit))
        except Unreadable as error:
            raise Unreadable(f"in {text}, {error}") from None
    # Whole-number arithmetic, so that each value is the one that typing it would give.
    scale = start.denominator * step.denominator
    first, stride = int(start * scale), int(step * scale)
    tops = range(first, first + count * stride, stride)
    return [top / scale if top % scale else top // scale for top in tops]


def _refuse_mixed_units(text: str, quantities: list[Any]) -> None:
    if len({bool(unit) for size, unit in quantities if size}) > 1:
        raise Unreadable(
            f"{text[:60]} is ambiguous: some of its numbers have a % or a unit and some do not. "
            "Give it to all of them or to none."
        )


def _refuse_decimal_commas(items: list[Node], key: Key) -> None:
    """In brackets a comma parts values, so ``[0,025]`` would be read as 0 and 25."""
    some_spaced = not all(item.glued for item in items[1:])
    thousands = not key.many and _THOUSANDS.fullmatch(",".join(str(item.value) for item in items))
    for left, right in pairwise(items):
        pair = f"{left.value},{right.value}"
        found = re.fullmatch(r"[-+−–]?(\d+),(\d+)\s?%?", pair)
        if not (found and right.glued and left.plain and right.plain):
            continue
        padded = len(found[2]) > 1 and found[2].startswith("0")
        if some_spaced or padded or thousands or (found[1] == "0" and key.kind != "count"):
            raise Unreadable(
                f"{pair} is ambiguous inside brackets, where a comma separates values. Write a "
                "decimal point for a decimal comma, no comma between thousands, and a space "
                "after each comma that separates."
            )
