"""Reading a key's value from its node: one scalar, or the several of a list or a range."""

import re
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ..model.grid import MAX_SCENARIOS
from ..model.key import NUMERIC, OPTIMAL, Key
from . import (
    allocations,
    authors,
    guards,
    lists,
    not_offered,
    phrases,
    quantities,
    scalars,
    separators,
    symbols,
    units,
)
from .nodes import Node
from .quantities import Context, Quantity
from .scalars import Unreadable

_RANGE = re.compile(r"(?:from\s)?(.+?)\sto\s(.+?)(?:\sby\s(.+))?")
# White space that belongs inside one value: before a unit, around a ratio, after a sign.
_INSIDE = re.compile(rf"\s(?=%|[:/]|(?:{units.UNIT})\b)|(?<=[:/])\s|(?<=^[-+])\s")
_NULL = ("null", "~", "none")
_LONGEST_RANGE = 400


@dataclass
class Value:
    """A key's value, with its numbers as they were typed, and any warnings by their codes."""

    value: Any = None
    typed: list[Quantity] = field(default_factory=list)
    doubts: dict[str, str] = field(default_factory=dict)
    # The numbers that the key's guard doubts.
    doubted: list[float] = field(default_factory=list)


@dataclass(frozen=True)
class _Range:
    """A range such as ``0 to 20% by 10%``, before it is written out."""

    text: str
    start: Quantity
    stop: Quantity
    step: Quantity


# One part of a list: a number, a range, a word, or None for a gap.
_Piece: TypeAlias = Quantity | _Range | str | None


def read(node: Node, key: Key, context: Context) -> Value:
    """The value of a key. A list means scenarios, unless the key itself holds a list."""
    try:
        node = separators.rejoined_in_braces(node, key)
        if key.notation == "allocation":
            node = allocations.in_figures(node)
        elif key.notation in NUMERIC:
            node = phrases.in_figures(node, key, context)
        found = _read(node, key, context)
    except Unreadable as error:
        if error.typed:
            typed = quantities.plain_text(error.typed[: scalars.MAX_LENGTH])
            if key.choices and (answer := not_offered.for_word(typed)):
                raise Unreadable(error.cause, answer) from None
            for pattern, remedy in key.common_mistakes.items():
                if mistake := re.fullmatch(pattern, typed):
                    advice = remedy(mistake) if callable(remedy) else mistake.expand(remedy)
                    raise Unreadable(error.cause, advice) from None
        raise
    if doubt := next((each.doubt for each in found.typed if each.doubt), ""):
        found.doubts.setdefault("suspect_list", doubt)
    if "suspect_list" not in found.doubts:  # which has said more of the same values
        for each in found.typed:
            if doubt := guards.doubt(each, key, context):
                found.doubts.setdefault(guards.code_of(each, key), doubt)
                found.doubted.append(float(each.size))
    return found


def _read(node: Node, key: Key, context: Context) -> Value:
    if node.value is None or (
        key.notation != "text" and _is_null(node) and "none" not in key.choices
    ):
        remedy = "Give it one, or remove the key."
        if key.notation == "text":
            remedy += " Put text that starts with # in quotes."
        raise Unreadable("has no value.", remedy)
    if isinstance(node.value, dict):
        remedy = (
            "Put text that holds a colon in quotes." if key.notation == "text" else "Give a value."
        )
        raise Unreadable(f"{node.typed()} is a mapping.", remedy)
    if key.varies or key.many:
        return _several(node, key, context)
    if isinstance(node.value, list):
        remedy = (
            "Put text in quotes." if key.notation == "text" else "Give one, or add an analysis."
        )
        raise Unreadable(f"{node.typed()} is a list, and this key takes one value.", remedy)
    if key.notation == "text":
        return _text(node, context)
    if key.notation == "flag":
        return Value(scalars.choice(node.value, ("true", "false", "yes", "no")) in ("true", "yes"))
    if key.notation == "date":
        return Value(scalars.date(node.value))
    if key.notation == "month":
        return Value(scalars.month(node.value))
    piece = _number_or_word(node.value, key, context)
    if isinstance(piece, str):
        return Value(piece)
    return Value(quantities.checked(piece, key), [piece])


def _is_null(node: Node) -> bool:
    return node.value is None or (isinstance(node.value, str) and node.value.lower() in _NULL)


def _text(node: Node, context: Context) -> Value:
    """A text field. Refuses, or warns of, a comment that seems to be the rest of the text."""
    typed, comment = scalars.text(str(node.value)), node.comment.lstrip()
    found = Value(symbols.restored(typed) if context.reading.restores_symbols else typed)
    cause = f"YAML reads {scalars.short(comment)} as a comment, so it is not part of the text."
    if re.match(r"#\d", comment):
        raise Unreadable(cause, "Put the whole text in quotes.")
    if re.match(r" +#\s+\d| #\w", node.comment):
        found.doubts["text_in_comment"] = (
            f"{cause} If it should be, put the whole text in quotes; if not, move the comment to "
            "a line of its own."
        )
    return found


def _number_or_word(text: str, key: Key, context: Context) -> Quantity | str:
    """One value, not yet checked against the key's limits: a number, a choice or ``optimal``."""
    if key.notation == "choice":
        return choice(text, key)
    if key.notation == "allocation" and scalars.word(text) == OPTIMAL:
        return OPTIMAL
    if key.word and scalars.word(text) == key.word:
        return key.word
    return quantities.quantity(units.restore_spaces(text), key, context)


def choice(text: str, key: Key) -> str:
    """The choice that a text names: as it is declared, as the report prints it, or by author."""
    try:
        return scalars.choice(text, key.choices)
    except Unreadable:
        if named := authors.choice_named(text, key.choices):
            return named
        raise


def _several(node: Node, key: Key, context: Context) -> Value:
    """The value of a key that may have several: a list, unless just one is typed."""
    found = Value()
    pieces: list[_Piece] = []
    for item in _items(node, key, context, found.doubts):
        if key.gaps and _is_null(item):
            pieces.append(None)
        elif isinstance(item.value, str):
            pieces += _pieces(item.value, key, context, found.doubts)
        else:
            raise Unreadable(f"{node.typed()} holds {item.typed()}.", "Give a flat list of values.")
        _refuse_too_many(pieces)
    for piece in pieces:
        if isinstance(piece, _Range):
            found.typed += [piece.start, piece.stop]
        elif isinstance(piece, Quantity):
            found.typed.append(piece)
    if context.reading.checks_lists and (doubt := _list_doubt(pieces, found.typed, key, context)):
        found.doubts["suspect_list"] = doubt

    values: list[Any] = []
    for piece in pieces:
        if isinstance(piece, _Range):
            values += _range_values(piece, key)
        elif isinstance(piece, Quantity):
            values.append(quantities.checked(piece, key))
        else:
            values.append(piece)
        _refuse_too_many(values)
    is_single = isinstance(node.value, str) and len(values) == 1 and not key.many
    found.value = values[0] if is_single else values
    return found


def _list_doubt(pieces: list[_Piece], typed: list[Quantity], key: Key, context: Context) -> str:
    """A warning if a unit seems to be missing from a range's step, or from some values."""
    for span in (piece for piece in pieces if isinstance(piece, _Range)):
        if 0 < abs(span.stop.size - span.start.size) < abs(span.step.size):
            return (
                f"the step of {span.text} is longer than the range, so only {span.start.typed} is "
                "used. Give the step in the unit of the ends."
            )
    return lists.doubt(typed, key, context.time_unit) if len(pieces) > 1 else ""


def _refuse_too_many(values: list[Any]) -> None:
    if len(values) > MAX_SCENARIOS:
        raise Unreadable(f"has over {MAX_SCENARIOS:,} values, which is the limit.", "Keep fewer.")


def _items(node: Node, key: Key, context: Context, doubts: dict[str, str]) -> list[Node]:
    """A list's items, once its commas are known to separate values. May add to ``doubts``."""
    if not isinstance(node.value, list):
        return [node]
    if not node.value:
        raise Unreadable("[] is an empty list.", "Give it a value, or remove the key.")
    items, reading = node.value, context.reading
    if key.notation in quantities.FREQUENCIES and reading.reads_phrases:
        items = separators.rejoined_in_brackets(items)
    separators.refuse_commas_in_numbers(items, key, reading)
    if reading.checks_lists and (doubt := separators.decimal_comma_doubt(items)):
        doubts["suspect_list"] = doubt
    return items


def _pieces(text: str, key: Key, context: Context, doubts: dict[str, str]) -> list[_Piece]:
    """What one text holds: a range, values with spaces between them, or just one value."""
    if key.notation not in NUMERIC:
        words = re.split(r"[\s,;]+", text.strip())
        known = {scalars.word(name) for name in key.choices}
        listed = words if all(scalars.word(word) in known for word in words) else [text]
        return [choice(word, key) for word in listed]
    has_separator = re.search(r"[\s;]", text)
    if not has_separator or separators.is_one_number(text, key, context.reading, doubts):
        return [_number_or_word(text, key, context)]

    compact = _without_inner_spaces(text, key, context)
    if len(compact) < _LONGEST_RANGE and (found := _RANGE.fullmatch(compact)):
        start, stop, step = found.groups()
        if step is None:
            if key.notation == "allocation" and ":" not in compact and _is_ratio(start, stop):
                return [_number_or_word(text, key, context)]
            raise Unreadable(
                f"{text} has no step.", "Add by and the step, or list the values.", text
            )
        figures = [
            quantities.quantity(units.restore_spaces(part), key, context)
            for part in (start, stop, step)
        ]
        _refuse_mixed_units(text, figures)
        return [_Range(text, *figures)]
    parts = re.split(r"\s?;\s?|,?\s", compact, maxsplit=MAX_SCENARIOS)
    if len(parts) == 1 or not all(re.search(r"\d|optimal", part) for part in parts):
        return [_number_or_word(text, key, context)]
    _refuse_too_many(parts)
    pieces: list[_Piece] = [_number_or_word(part, key, context) for part in parts]
    _refuse_mixed_units(text, [piece for piece in pieces if isinstance(piece, Quantity)])
    return pieces


def _without_inner_spaces(text: str, key: Key, context: Context) -> str:
    """The plain text with no space inside any one value, so that it can be split at the rest."""
    plain = quantities.plain_text(text)
    has_phrases = key.notation in (*quantities.FREQUENCIES, "duration")
    if has_phrases and context.reading.reads_phrases and len(plain) < units.LONGEST_PHRASES:
        plain = units.protect_spaces(plain, durations=key.notation == "duration")
        separators.refuse_spaced_thousands(text, plain)
    return _INSIDE.sub("", plain)


def _is_ratio(vaccine: str, control: str) -> bool:
    """Whether ``A to B`` is a ratio. ``2 to 1`` is; ``1 to 3`` may be a range without its step."""
    return vaccine.isdigit() and control.isdigit() and int(vaccine) >= int(control)


def _range_values(span: _Range, key: Key) -> list[float]:
    """Every value of a range. Refuses one that never ends, or that leaves the key's limits."""
    text, start, stop, step = span.text, span.start.size, span.stop.size, span.step.size
    if not step or (stop - start) * step < 0:
        raise Unreadable(f"{text} never gets from its start to its end.", "Change the step.")
    count = (stop - start) // step + 1
    if count > MAX_SCENARIOS:
        raise Unreadable(
            f"{text} has {count:.3g} steps, and the limit is {MAX_SCENARIOS:,}.",
            "Use a larger step.",
        )
    # The ends show whether all values are within the limits; the second, whether all are whole.
    last = start + (count - 1) * step
    second = start + step if count > 1 else start
    for value in (start, second, last):
        try:
            quantities.checked(Quantity(f"{float(value):g}", value), key)
        except Unreadable as error:
            raise Unreadable(f"in {text}, {error.cause}", _range_remedy(span, key)) from None
    # Whole-number arithmetic, so that each value is the one that typing it would give.
    scale = start.denominator * step.denominator
    first, stride = int(start * scale), int(step * scale)
    numerators = range(first, first + count * stride, stride)
    return [each / scale if each % scale else each // scale for each in numerators]


def _range_remedy(span: _Range, key: Key) -> str:
    """The remedy for a range with a value that the key cannot take."""
    if all(quantities.fits_as_percentage(end, key) for end in (span.start, span.stop) if end.size):
        return (
            "If they are percentages, write "
            f"{span.start.typed}% to {span.stop.typed}% by {span.step.typed}%."
        )
    if key.notation == "count":
        return f"Keep every value {key.limits}, and whole."
    return f"Keep every value {key.limits}."


def _refuse_mixed_units(text: str, typed: list[Quantity]) -> None:
    """Refuse a text in which only some numbers have a unit, or only some have a period.

    A plain denominator, as in ``0.01 2/100``, is left to ``lists.doubt``.
    """
    if len({bool(re.search("[%‰a-z]", each.unit)) for each in typed if each.size}) > 1:
        raise Unreadable(
            f"{text[:60]} is ambiguous: some of its numbers have a % or a unit and some do not.",
            "Write it after each of them, and no space between thousands.",
        )
    with_period = next((each for each in typed if each.period_length != 1), None)
    if with_period and any(each.size and not each.period for each in typed):
        raise Unreadable(
            f"{text[:60]} is ambiguous: only some of its numbers are per {with_period.period}.",
            f"Write per {with_period.period} after each of them, or the unit that each is per.",
        )
