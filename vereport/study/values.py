"""A key's node to its value: one scalar, or the several that a list or a range stands for."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from ..model.grid import MAX_SCENARIOS
from ..model.key import NUMERIC, OPTIMAL, Key
from . import allocations, lists, quantities, scalars, symbols, units
from .nodes import Node
from .quantities import Quantity, Reading
from .scalars import Unreadable

_RANGE = re.compile(r"(?:from\s)?(.+?)\sto\s(.+?)(?:\sby\s(.+))?")
# White space that belongs inside one value: before a unit, around a ratio, after a sign.
_INSIDE = re.compile(rf"\s(?=%|[:/]|(?:{units.UNIT})\b)|(?<=[:/])\s|(?<=^[-+])\s")
# A list that may be one number with a comma between thousands, or several such numbers.
_THOUSANDS = re.compile(r"\D?\d+,\d{3}\s?%?|(\d\d?,\d{3},)+\d\d?,\d{3}")
_NULL = ("null", "~", "none")
_LONGEST_PHRASES = 2000


@dataclass
class Value:
    """What was read, the numbers as they were typed, and the doubts about them by their codes."""

    value: Any = None
    typed: list[Quantity] = field(default_factory=list)
    doubts: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Range:
    text: str
    start: Quantity
    stop: Quantity
    step: Quantity


def read(node: Node, key: Key, reading: Reading) -> Value:
    """The value of a key. A list means scenarios, unless the key itself holds a list."""
    try:
        node = _whole(node, key)
        found = _read(
            allocations.in_figures(node) if key.kind == "allocation" else node, key, reading
        )
    except Unreadable as error:
        for pattern, remedy in key.common_mistakes.items() if error.item else ():
            if slip := re.fullmatch(pattern, quantities.words(error.item[: scalars.LONGEST])):
                raise Unreadable(error.cause, slip.expand(remedy)) from None
        raise
    if doubt := next((each.doubt for each in found.typed if each.doubt), ""):
        found.doubts.setdefault("suspect_list", doubt)
    return found


def _whole(node: Node, key: Key) -> Node:
    """In braces, a comma ends a value. Only a denominator's can be put back without a doubt."""
    if not node.cut_off:
        return node
    whole = f"{node.value}{node.cut_off}"
    if key.kind in quantities.FREQUENCIES and _is_denominator(str(node.value), node.cut_off[1:]):
        return replace(node, value=whole)
    remedy = "Put the whole text in quotes."
    if key.kind in NUMERIC:
        remedy = (
            "Write a decimal point for a decimal comma, no comma between thousands, and several "
            "values in brackets."
        )
    raise Unreadable(f"in braces, the comma in {scalars.short(whole)} ends the {key.name}.", remedy)


def _is_denominator(before: str, after: str) -> bool:
    """Whether a comma between these two pieces of text separates a denominator's thousands."""
    return bool(
        re.search(r"(/|per|in|of) ?[1-9]\d{0,2}(,\d{3}|,00)*$", before.lower())
        and re.match(r"000(?![\d.])|00$", after)
    )


def _read(node: Node, key: Key, reading: Reading) -> Value:
    if node.value is None or (key.kind != "text" and _is_null(node) and "none" not in key.choices):
        hashed = " Put text that starts with # in quotes." * (key.kind == "text")
        raise Unreadable("has no value.", f"Give it one, or remove the key.{hashed}")
    if isinstance(node.value, dict):
        remedy = "Put text that holds a colon in quotes." if key.kind == "text" else "Give a value."
        raise Unreadable(f"{node.typed()} is a mapping.", remedy)
    if key.varies or key.many:
        return _several(node, key, reading)
    if isinstance(node.value, list):
        remedy = "Put text in quotes." if key.kind == "text" else "Give one, or add an analysis."
        raise Unreadable(f"{node.typed()} is a list, and this key takes one value.", remedy)
    if key.kind == "text":
        return _text(node, reading)
    if key.kind == "flag":
        return Value(scalars.choice(node.value, ("true", "false", "yes", "no")) in ("true", "yes"))
    if key.kind == "date":
        return Value(scalars.date(node.value))
    piece = _piece(node.value, key, reading)
    if isinstance(piece, str):
        return Value(piece)
    return Value(quantities.checked(piece, key), [piece])


def _is_null(node: Node) -> bool:
    return node.value is None or (isinstance(node.value, str) and node.value.lower() in _NULL)


def _text(node: Node, reading: Reading) -> Value:
    typed, comment = scalars.text(str(node.value)), node.comment.lstrip()
    found = Value(typed if reading.as_first_release else symbols.restored(typed))
    cause = f"YAML reads {scalars.short(comment)} as a comment, so it is not part of the text."
    if re.match(r"#\d", comment):
        raise Unreadable(cause, "Put the whole text in quotes.")
    if re.match(r" +#\s+\d| #\w", node.comment):
        found.doubts["text_in_comment"] = (
            f"{cause} If it should be, put the whole text in quotes; if not, move the comment to "
            "a line of its own."
        )
    return found


def _piece(text: str, key: Key, reading: Reading) -> Quantity | str:
    if key.kind == "choice":
        return scalars.choice(text, key.choices)
    if key.kind == "allocation" and scalars.word(text) == OPTIMAL:
        return OPTIMAL
    return quantities.quantity(units.spaced(text), key, reading)


def _several(node: Node, key: Key, reading: Reading) -> Value:
    found, pieces = Value(), list[Quantity | _Range | str | None]()
    for item in _items(node, key, reading, found.doubts):
        if key.gaps and _is_null(item):
            pieces.append(None)
        elif isinstance(item.value, str):
            pieces += _spelled(item.value, key, reading, found.doubts)
        else:
            raise Unreadable(f"{node.typed()} holds {item.typed()}.", "Give a flat list of values.")
        _refuse_too_many(pieces)
    for piece in pieces:
        ends = (piece.start, piece.stop) if isinstance(piece, _Range) else (piece,)
        found.typed += [end for end in ends if isinstance(end, Quantity)]
    if not reading.as_first_release and (doubt := _doubt(pieces, found.typed, key, reading)):
        found.doubts["suspect_list"] = doubt

    values: list[Any] = []
    for piece in pieces:
        if isinstance(piece, _Range):
            values += _steps(piece, key)
        else:
            values.append(quantities.checked(piece, key) if isinstance(piece, Quantity) else piece)
        _refuse_too_many(values)
    single = isinstance(node.value, str) and len(values) == 1 and not key.many
    found.value = values[0] if single else values
    return found


def _doubt(
    pieces: list[Quantity | _Range | str | None], typed: list[Quantity], key: Key, reading: Reading
) -> str:
    for span in (piece for piece in pieces if isinstance(piece, _Range)):
        if 0 < abs(span.stop.size - span.start.size) < abs(span.step.size):
            return (
                f"the step of {span.text} is longer than the range, so only {span.start.typed} is "
                "used. Give the step in the unit of the ends."
            )
    return lists.doubt(typed, key, reading.time_unit) if pieces[1:] else ""


def _refuse_too_many(values: list[Any]) -> None:
    if len(values) > MAX_SCENARIOS:
        raise Unreadable(f"has over {MAX_SCENARIOS:,} values, which is the limit.", "Keep fewer.")


def _items(node: Node, key: Key, reading: Reading, doubts: dict[str, str]) -> list[Node]:
    if not isinstance(node.value, list):
        return [node]
    if not node.value:
        raise Unreadable("[] is an empty list.", "Give it a value, or remove the key.")
    joins = key.kind in quantities.FREQUENCIES and not reading.as_first_release
    items = node.value[:1]
    for item in node.value[1:]:
        before, after = str(items[-1].value), str(item.value)
        if joins and item.glued and _is_denominator(before, after):
            items[-1] = replace(items[-1], value=f"{before},{after}")
        else:
            items.append(item)
    _refuse_decimal_commas(items, key, reading)
    if not reading.as_first_release and len(items) == 2 and items[1].glued:
        pair = f"{items[0].value},{items[1].value}"
        if re.fullmatch(rf"\d+,[27]?5\s?({units.UNIT})", pair.lower()):
            doubts["suspect_list"] = (
                f"[{pair}] is read as two values. For one, write {pair.replace(',', '.')}; for "
                "two, put a space after the comma."
            )
    return items


def _spelled(
    text: str, key: Key, reading: Reading, doubts: dict[str, str]
) -> list[Quantity | _Range | str]:
    """The values in one piece of text: a range, values with spaces between them, or just one."""
    if key.kind not in NUMERIC:
        words = re.split(r"[\s,;]+", text.strip())
        known = {scalars.word(name) for name in key.choices}
        listed = words if all(scalars.word(word) in known for word in words) else [text]
        return [scalars.choice(word, key.choices) for word in listed]
    if not re.search(r"[\s;]", text) or _is_one_number(text, key, reading, doubts):
        return [_piece(text, key, reading)]

    tidy = quantities.words(text)
    phrased = key.kind in (*quantities.FREQUENCIES, "duration") and not reading.as_first_release
    if phrased and len(tidy) < _LONGEST_PHRASES:
        tidy = units.glued(tidy, durations=key.kind == "duration")
        _refuse_spaced_thousands(text, tidy)
    tidy = _INSIDE.sub("", tidy)
    if len(tidy) < 400 and (found := _RANGE.fullmatch(tidy)):
        if found[3] is None:
            if key.kind == "allocation" and ":" not in tidy and _is_ratio(found[1], found[2]):
                return [_piece(text, key, reading)]
            raise Unreadable(f"{text} has no step.", "Add by and the step, or list the values.")
        ends = [quantities.quantity(units.spaced(part), key, reading) for part in found.groups()]
        _refuse_mixed_units(text, ends)
        return [_Range(text, *ends)]
    parts = re.split(r"\s?;\s?|,?\s", tidy, maxsplit=MAX_SCENARIOS)
    if len(parts) == 1 or not all(re.search(r"\d|optimal", part) for part in parts):
        return [_piece(text, key, reading)]
    _refuse_too_many(parts)
    pieces = [_piece(part, key, reading) for part in parts]
    _refuse_mixed_units(text, [p for p in pieces if isinstance(p, Quantity)])
    return [*pieces]


def _refuse_spaced_thousands(text: str, glued: str) -> None:
    """A space would cut ``1 250/100 000`` or ``150/100 00`` into two values."""
    cause = f"{text[:60]} is ambiguous: a space may separate thousands or values."
    if found := re.search(r"(?<!\S)[1-9]\d{0,2}( \d{3})+(?= ?/|[^\w\s]per)", glued):
        whole = units.spaced(glued.replace(found[0], found[0].replace(" ", ""), 1))
        raise Unreadable(cause, f"Write {whole[:80]}, with no space between thousands.")
    if re.search(r"(/|per)\S*\d 0\d", glued):
        raise Unreadable(cause, "Write the denominator in full, with no space between thousands.")


def _is_ratio(vaccine: str, control: str) -> bool:
    """ "2 to 1" is a ratio; "1 to 3" may be a range without its step."""
    return vaccine.isdigit() and control.isdigit() and int(vaccine) >= int(control)


def _is_one_number(text: str, key: Key, reading: Reading, doubts: dict[str, str]) -> bool:
    """Whether the spaces in digits separate thousands, rather than values."""
    tidy = scalars.tidy(text)
    if reading.as_first_release and key.kind != "count":
        return False
    if (found := re.fullmatch(r"(\d+) (\d)/(\d)", tidy)) and found[2] < found[3]:
        whole = int(found[1]) * int(found[3]) + int(found[2])
        raise Unreadable(
            f"{text} is ambiguous: it may be one number or two.",
            f"Write {whole}/{found[3]} or [{found[1]}, {found[2]}/{found[3]}].",
        )
    if not re.fullmatch(r"[1-9]\d{0,2}(\s\d{3})+", tidy):
        return False
    groups = tidy.split()
    if any(group.startswith("0") for group in groups) or (key.kind == "count" and " " not in tidy):
        return True
    if len(groups) == 2 or len(groups[0]) < 3:
        cause = f"{text} is ambiguous: the space may separate thousands or values."
        remedy = f"Write {''.join(groups)} or [{', '.join(groups)}]."
        if key.kind == "count":
            raise Unreadable(cause, remedy)
        doubts["suspect_list"] = f"{cause} It is read as {len(groups)} values. {remedy}"
    return False


def _steps(span: _Range, key: Key) -> list[float]:
    text, start, stop, step = span.text, span.start.size, span.stop.size, span.step.size
    if not step or (stop - start) * step < 0:
        raise Unreadable(f"{text} never gets from its start to its end.", "Change the step.")
    count = (stop - start) // step + 1
    if count > MAX_SCENARIOS:
        raise Unreadable(
            f"{text} has {count:.3g} steps, and the limit is {MAX_SCENARIOS:,}.",
            "Use a larger step.",
        )
    for end in (start, start + step * (count > 1), start + (count - 1) * step):
        try:
            quantities.checked(Quantity(f"{float(end):g}", end), key)
        except Unreadable as error:
            remedy = f"Keep every value {key.limits}{', and whole' * (key.kind == 'count')}."
            ends = (span.start, span.stop, span.step)
            if all(quantities.fits_as_percentage(end, key) for end in ends[:2] if end.size):
                remedy = "If they are percentages, write {}% to {}% by {}%."
                remedy = remedy.format(*(end.typed for end in ends))
            raise Unreadable(f"in {text}, {error.cause}", remedy) from None
    # Whole-number arithmetic, so that each value is the one that typing it would give.
    scale = start.denominator * step.denominator
    first, stride = int(start * scale), int(step * scale)
    tops = range(first, first + count * stride, stride)
    return [top / scale if top % scale else top // scale for top in tops]


def _refuse_mixed_units(text: str, typed: list[Quantity]) -> None:
    """A plain denominator, as in 0.01 2/100, is left to the test of suspect lists."""
    if len({bool(re.search("[%‰a-z]", each.unit)) for each in typed if each.size}) > 1:
        raise Unreadable(
            f"{text[:60]} is ambiguous: some of its numbers have a % or a unit and some do not.",
            "Write it after each of them, and no space between thousands.",
        )
    timed = next((each for each in typed if each.periods != 1), None)
    if timed and any(each.size and not each.period for each in typed):
        raise Unreadable(
            f"{text[:60]} is ambiguous: only some of its numbers are per {timed.period}.",
            f"Write per {timed.period} after each of them, or the unit that each is per.",
        )


def _refuse_decimal_commas(items: list[Node], key: Key, reading: Reading) -> None:
    """In brackets a comma parts values, so ``[0,025]`` would be read as 0 and 25."""
    some_spaced = not all(item.glued for item in items[1:])
    thousands = not key.many and _THOUSANDS.fullmatch(",".join(str(item.value) for item in items))
    for left, right in pairwise(items):
        if not (right.glued and left.plain and right.plain):
            continue
        pair = f"{left.value},{right.value}"
        found = re.fullmatch(r"[-+−–]?(\d+),(\d+)\s?%?", pair)
        ambiguous = found and (
            some_spaced
            or thousands
            or (len(found[2]) > 1 and found[2].startswith("0"))
            or (found[1] == "0" and key.kind != "count")
        )
        # The same in an incidence, and before a unit where other commas have their space.
        in_phrase = re.fullmatch(
            r"\d+,\d+\s?(\(?per\s|/\s?10+\b|%\s?[/a-z(]|‰|cases|in\s).*"
            r"|.*(/|per )\d{1,3},(\d{3}|0\d*)(\s.*)?",
            pair.lower(),
        )
        # No value of a list starts with 0, and few lists leap from one digit to three.
        figures = r"\d+,\d+" if some_spaced else r"(\d+,0\d+|[1-9],\d{3})"
        with_unit = re.fullmatch(rf"{figures}\s?[a-z].*", pair.lower())
        if ambiguous or ((in_phrase or with_unit) and not reading.as_first_release):
            raise Unreadable(
                f"{pair} is ambiguous inside brackets, where a comma separates values.",
                "Write a decimal point for a decimal comma, no comma between thousands, and a "
                "space after each comma that separates.",
            )
