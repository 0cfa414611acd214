"""Whether a comma or a space separates two values, or belongs inside one number."""

import re
from dataclasses import replace
from itertools import pairwise

from ..model.key import NUMERIC, Key
from . import scalars, units
from .nodes import Node
from .quantities import FREQUENCIES
from .readings import Reading
from .scalars import Unreadable

# A list that may be one number with a comma between thousands, or several such numbers.
_THOUSANDS = re.compile(r"\D?\d+,\d{3}\s?%?|(\d\d?,\d{3},)+\d\d?,\d{3}")
# A comma in the count of an incidence (1,5 per 100), or in its denominator (41/28,010).
_COMMA_IN_INCIDENCE = re.compile(
    r"\d+,\d+\s?(\(?per\s|/\s?10+\b|%\s?[/a-z(]|‰|cases|in\s).*"
    r"|.*(/|per )\d{1,3},(\d{3}|0\d*)(\s.*)?"
)


def rejoined_in_braces(node: Node, key: Key) -> Node:
    """The node with the rest of its value, if a comma in braces cut that off.

    Only a denominator's comma can be put back without a doubt, so any other is refused.
    """
    if not node.cut_off:
        return node
    whole = f"{node.value}{node.cut_off}"
    if key.notation in FREQUENCIES and _is_in_denominator(str(node.value), node.cut_off[1:]):
        return replace(node, value=whole)
    remedy = "Put the whole text in quotes."
    if key.notation in NUMERIC:
        remedy = (
            "Write a decimal point for a decimal comma, no comma between thousands, and several "
            "values in brackets."
        )
    raise Unreadable(f"in braces, the comma in {scalars.short(whole)} ends the {key.name}.", remedy)


def rejoined_in_brackets(items: list[Node]) -> list[Node]:
    """A list's items, with those joined that a denominator's comma split: ``[15/100,000]``."""
    joined: list[Node] = []
    for item in items:
        if joined and item.unspaced and _is_in_denominator(str(joined[-1].value), str(item.value)):
            joined[-1] = replace(joined[-1], value=f"{joined[-1].value},{item.value}")
        else:
            joined.append(item)
    return joined


def _is_in_denominator(before: str, after: str) -> bool:
    """Whether a comma between these two pieces of text separates a denominator's thousands."""
    return bool(
        re.search(r"(/|per|in|of) ?[1-9]\d{0,2}(,\d{3}|,00)*$", before.lower())
        and re.match(r"000(?![\d.])|00$", after)
    )


def refuse_commas_in_numbers(items: list[Node], key: Key, reading: Reading) -> None:
    """Refuse a comma in brackets that may be part of a number: ``[0,025]`` would be 0 and 25."""
    # Where other commas have a space after them, one without is probably no separator.
    some_spaced = not all(item.unspaced for item in items[1:])
    whole_list = ",".join(str(item.value) for item in items)
    may_be_thousands = not key.many and _THOUSANDS.fullmatch(whole_list)
    for left, right in pairwise(items):
        if not (right.unspaced and left.plain and right.plain):
            continue
        pair = f"{left.value},{right.value}"
        number = re.fullmatch(r"[-+−–]?(?P<whole>\d+),(?P<decimals>\d+)\s?%?", pair)
        in_number = number and (
            some_spaced
            or may_be_thousands
            or (len(number["decimals"]) > 1 and number["decimals"].startswith("0"))
            or (number["whole"] == "0" and key.notation != "count")
        )
        if in_number or (reading.reads_phrases and _may_be_one_phrase(pair, some_spaced)):
            raise Unreadable(
                f"{pair} is ambiguous inside brackets, where a comma separates values.",
                "Write a decimal point for a decimal comma, no comma between thousands, and a "
                "space after each comma that separates.",
            )


def _may_be_one_phrase(pair: str, some_spaced: bool) -> bool:
    """Whether two items and their comma may be one incidence, or one number with a unit."""
    # No value of a list starts with 0, and few lists leap from one digit to three.
    figures = r"\d+,\d+" if some_spaced else r"(\d+,0\d+|[1-9],\d{3})"
    text = pair.lower()
    return bool(_COMMA_IN_INCIDENCE.fullmatch(text) or re.fullmatch(rf"{figures}\s?[a-z].*", text))


def decimal_comma_doubt(items: list[Node]) -> str:
    """A warning for ``[1,5 years]``, which is read as two durations; empty for any other list."""
    if len(items) != 2:
        return ""
    first, second = items
    pair = f"{first.value},{second.value}"
    if not (second.unspaced and re.fullmatch(rf"\d+,[27]?5\s?({units.UNIT})", pair.lower())):
        return ""
    return (
        f"[{pair}] is read as two values. For one, write {pair.replace(',', '.')}; for "
        "two, put a space after the comma."
    )


def is_one_number(text: str, key: Key, reading: Reading, doubts: dict[str, str]) -> bool:
    """Whether the spaces in some digits separate thousands, rather than values.

    If they could do either, the text is refused, or a warning is added to ``doubts``.
    """
    if key.notation != "count" and not reading.reads_spaces_in_any_number:
        return False
    tidy = scalars.tidy(text)
    _refuse_mixed_fraction(text, tidy)
    if not re.fullmatch(r"[1-9]\d{0,2}(\s\d{3})+", tidy):
        return False
    groups = tidy.split()
    has_only_typeset_spaces = " " not in tidy
    if any(group.startswith("0") for group in groups):
        return True
    if key.notation == "count" and has_only_typeset_spaces:
        return True
    if len(groups) == 2 or len(groups[0]) < 3:
        cause = f"{text} is ambiguous: the space may separate thousands or values."
        remedy = f"Write {''.join(groups)} or [{', '.join(groups)}]."
        if key.notation == "count":
            raise Unreadable(cause, remedy)
        doubts["suspect_list"] = f"{cause} It is read as {len(groups)} values. {remedy}"
    return False


def _refuse_mixed_fraction(text: str, tidy: str) -> None:
    """Refuse ``1 1/2``, which may be one and a half, or 1 and 1/2."""
    if not (found := re.fullmatch(r"(\d+) (\d)/(\d)", tidy)):
        return
    whole, numerator, denominator = found.groups()
    if numerator < denominator:
        total = int(whole) * int(denominator) + int(numerator)
        raise Unreadable(
            f"{text} is ambiguous: it may be one number or two.",
            f"Write {total}/{denominator} or [{whole}, {numerator}/{denominator}].",
        )


def refuse_spaced_thousands(text: str, protected: str) -> None:
    """Refuse ``1 250/100 000`` and ``150/100 00``, which a space would cut into two values.

    ``protected`` is the text as ``units.protect_spaces`` gives it.
    """
    cause = f"{text[:60]} is ambiguous: a space may separate thousands or values."
    if found := re.search(r"(?<!\S)[1-9]\d{0,2}( \d{3})+(?= ?/|[^\w\s]per)", protected):
        whole = units.restore_spaces(protected.replace(found[0], found[0].replace(" ", ""), 1))
        raise Unreadable(cause, f"Write {whole[:80]}, with no space between thousands.")
    if re.search(r"(/|per)\S*\d 0\d", protected):
        raise Unreadable(cause, "Write the denominator in full, with no space between thousands.")
