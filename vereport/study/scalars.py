"""One typed value to its meaning. Any clear spelling is taken; an ambiguous one is refused."""

import datetime
import difflib
import re
from collections.abc import Iterable
from fractions import Fraction

from .. import numbers
from ..designs.core.key import OPTIMAL, Key
from .decoding import SPACES, control_character

_DAYS = {"day": Fraction(1), "week": Fraction(7), "month": Fraction(1461, 48)}
_DAYS["year"] = 12 * _DAYS["month"]
_UNITS = {"d": "day", "wk": "week", "mo": "month", "y": "year", "yr": "year"} | {
    u: u for u in _DAYS
}
UNIT = "|".join(f"{unit}s?" for unit in sorted(_UNITS, key=len, reverse=True))

_TIDY = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys(SPACES, "\u202f")
    | dict.fromkeys("“”„‘\u200b\u00ad", "")
    | {"’": "'", "％": "%", "∶": ":"}
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' \u202f_])\d{3}(\1\d{3})*", re.ASCII)
_DECIMAL = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
_VALUE = re.compile(rf"(?P<sign>[-+]?)\s*(?P<digits>.*?)\s*(?P<unit>%|{UNIT})?")
_LONGEST = 100


class Unreadable(Exception):
    """A value has no one meaning. The message gives the value, the cause and the remedy."""


def tidy(text: str) -> str:
    """Lower case, plain dashes and no stray quotes: for anything but a text field."""
    return text.translate(_TIDY).strip().strip("'").lower()


def word(text: str) -> str:
    """A key or a choice, in any letter case and with any separator."""
    return re.sub(r"[\s_-]+", "_", tidy(text).replace("'", ""))


def nearest(text: str, names: Iterable[str]) -> str | None:
    """The name that was probably meant."""
    by_word = {word(name): name for name in names}
    close = difflib.get_close_matches(word(text[:_LONGEST]), by_word, n=1)
    return by_word[close[0]] if close else None


def choice(text: str, choices: Iterable[str]) -> str:
    """One of the choices, as it is declared."""
    by_word = {word(name): name for name in choices}
    if found := by_word.get(word(text)) or by_word.get(word(text).removesuffix("s")):
        return found
    guess = nearest(text, by_word.values())
    suggestion = f" Did you mean {guess}?" if guess else ""
    raise Unreadable(
        f"{_short(text)} is not available here.{suggestion} "
        f"Write {numbers.listing(by_word.values(), 'or')}."
    )


def text(value: str) -> str:
    """A text field, as typed."""
    if found := control_character(value):
        raise Unreadable(f"the text holds the control character U+{ord(found):04X}. Remove it.")
    if not value.strip():
        raise Unreadable("is blank. Write some text, or remove the key.")
    return re.sub("\r\n?", "\n", value).strip("\n")


def date(value: str) -> str:
    """A date in ISO form, from any spelling that has only one reading."""
    from dateutil import parser

    typed = tidy(value[:_LONGEST]).replace("\u202f", " ")
    readings = set()
    # A part that is left out shows as a difference between the two defaults.
    for default in (datetime.datetime(1904, 1, 1), datetime.datetime(1908, 3, 2)):
        for day_first in (False, not re.match(r"\d{4}", typed)):
            try:
                readings.add(
                    parser.parse(typed, default=default, dayfirst=day_first, ignoretz=True)
                )
            except (ValueError, ArithmeticError):
                raise Unreadable(
                    f"{_short(value)} is not a date. Write it as 2026-03-25."
                ) from None
    days = sorted({reading.date().isoformat() for reading in readings})
    if len(days) == 1 and days[0][:4] in typed:
        return days[0]
    if len(days) == 2 and days[0][:4] in typed and days[0][5:7] == days[1][8:]:
        raise Unreadable(
            f"{value} is ambiguous: the day or the month may come first. "
            f"Write {days[0]} or {days[1]}."
        )
    raise Unreadable(f"{_short(value)} needs a day, a month and a four-digit year: 2026-03-25.")


def quantity(value: str, key: Key, time_unit: str | None) -> tuple[Fraction, str]:
    """A number, exactly, on the key's own scale; and the % or unit that it was typed with."""
    found = _VALUE.fullmatch(tidy(value)) if len(value) <= _LONGEST else None
    if not found:
        raise _not_a_number(value, key)
    digits, unit = found["digits"], found["unit"] or ""
    separator = ":" if key.kind == "allocation" and ":" in digits else "/"
    top, divided, bottom = digits.partition(separator)
    size = _magnitude(top.strip(), value, key)
    if divided:
        if not (divisor := _magnitude(bottom.strip(), value, key)):
            raise Unreadable(f"{value} divides by 0. Give both parts a positive value.")
        size /= divisor
    if unit == "%":
        if key.kind not in ("share", "level", "rate"):
            raise Unreadable(f"{value} is a percentage, which this key is not. Write a number.")
        size /= 100
    elif unit:
        if key.kind != "duration":
            raise _not_a_number(value, key)
        if time_unit is None:
            raise Unreadable(f"{value} has a unit, but time_unit is missing. Add time_unit.")
        size *= _DAYS[_UNITS[unit.removesuffix("s")]] / _DAYS[time_unit]
    if size > 10**100 or 0 < size < Fraction(1, 10**100):
        raise Unreadable(f"{value} is out of all range. Give a value {key.limits}.")
    return -size if found["sign"] == "-" else size, unit


def _magnitude(digits: str, value: str, key: Key) -> Fraction:
    if grouped := _GROUPED.fullmatch(digits):
        whole, mark = digits.replace(grouped[1], ""), grouped[1]
        if mark not in ",." or grouped[2] or (mark == "," and key.kind == "count"):
            return Fraction(whole)
        if mark == "," or key.kind == "count":
            raise Unreadable(
                f"{value} is ambiguous: the {'comma' if mark == ',' else 'point'} may separate "
                f"thousands or decimals. Write {whole} or {float(digits.replace(',', '.')):g}."
            )
    if re.fullmatch(r"\d{1,3}(,\d{3})+\.\d+", digits, re.ASCII):
        digits = digits.replace(",", "")
    if not _DECIMAL.fullmatch(digits):
        raise _not_a_number(value, key)
    if "," in digits and key.kind == "count":
        raise Unreadable(
            f"{value} is ambiguous: a comma between thousands has three digits after it, and a "
            "decimal comma gives no whole number. Write the digits alone, or a list as [5, 12]."
        )
    return Fraction(digits.replace(",", "."))


def number(value: str, key: Key, time_unit: str | None) -> float | str:
    """A number within the key's limits, or the optimal allocation."""
    if key.kind == "allocation" and word(value) == OPTIMAL:
        return OPTIMAL
    size, unit = quantity(value, key, time_unit)
    return checked(size, key, value.strip(), percent=unit == "%")


def checked(size: Fraction, key: Key, typed: str, *, percent: bool = False) -> float:
    """The number as the key holds it, if it is within the limits."""
    if key.kind == "count" and size.denominator != 1:
        raise Unreadable(f"{typed} is not a whole number. Round it.")
    if breach := key.limits.breach(float(size)):
        remedy = f"Give a value {key.limits}."
        if percent and key.limits.below == 1 <= size:
            remedy = "Give a percentage below 100%."
        elif (
            key.kind in ("share", "level")
            and not percent
            and not key.limits.breach(float(size / 100))
        ):
            remedy = f"For {typed} per cent write {float(size / 100):g} or {typed}%."
        raise Unreadable(f"{typed} {breach}{' (100%)' * (percent and size >= 1)}. {remedy}")
    return int(size) if size.denominator == 1 else float(size)


def _not_a_number(value: str, key: Key) -> Unreadable:
    examples = {
        "share": "0.2 or 20%",
        "count": "5120",
        "allocation": f"2, 2:1 or {OPTIMAL}",
        "duration": "2 or 6 months",
    }
    example = examples.get(key.kind, "0.025" if key.kind == "level" else "1.5")
    if key.kind == "count" and key.limits.most < 5120:
        example = f"{key.limits.least:g} or {key.limits.most:g}"
    if key.varies and "," in value:
        example += ", or a list in brackets with a space after each comma"
    return Unreadable(f"{_short(value)} is not a number. Write one such as {example}.")


def _short(value: str) -> str:
    line = " ".join(value[:200].split()) or '""'
    return line if len(line) <= 60 else line[:59] + "…"
