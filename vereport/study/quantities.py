"""A number as it is typed, with its separators and its unit, to its exact size."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..model.key import OPTIMAL, Key, in_sentence
from . import notation, units
from .scalars import LONGEST, Unreadable, short, tidy

_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' \u202f_])\d{3}(\1\d{3})*", re.ASCII)
_DECIMAL = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
_VALUE = re.compile(rf"(?P<sign>[-+]?)\s*(?P<digits>.*?)\s*(?P<unit>%|{units.UNIT})?")
# A power of ten whose separator is out of place, and one whose exponent is no longer raised.
_MISGROUPED = re.compile(r"10*(,0+|\.00+)")
_FLATTENED = re.compile(r" ?(?P<by>/|per)[ -]?10(?P<exponent>[2-9])(?![\d.,]| \d{3}).*")
# The kinds that may be typed as so many cases among so many people.
FREQUENCIES = ("share", "rate")
# No remedy shows a figure, which a hurried reader would copy in place of their own.
_FORMS = {
    "share": "Write it as a decimal, with a % sign, or as a fraction",
    "level": "Write it as a decimal or with a % sign",
    "count": "Write the whole number out in digits",
    "allocation": f"Write VACCINE:CONTROL in digits, or {OPTIMAL}",
    "duration": "Write the time in days, weeks, months or years, with that word after the digits",
    "rate": "Keep its denominator, and write it as CASES per NUMBER person-years, or per "
    "person-days, -weeks or -months",
}


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What a value's meaning depends on, besides its key."""

    time_unit: str | None = None
    # Read as version 0.1 did, which knew no phrases and doubted no list.
    as_first_release: bool = False


class Quantity(NamedTuple):
    """``size`` is on the key's own scale. ``unit``, as typed, multiplied a figure by ``scale``.

    A rate may name a ``period``, which is ``periods`` of the analysis's unit of time long.
    """

    typed: str
    size: Fraction
    unit: str = ""
    scale: Fraction = Fraction(1)
    period: str = ""
    periods: Fraction = Fraction(1)
    doubt: str = ""


def words(value: str) -> str:
    """Tidy text with single spaces, in plain notation."""
    return notation.plain(" ".join(tidy(value).split()))


def quantity(value: str, key: Key, reading: Reading) -> Quantity:
    """A number, exactly."""
    if len(value) > LONGEST:
        raise not_a_number(value, key)
    value = value.strip()
    phrase = None if reading.as_first_release else _phrase(value, key, reading)
    found = phrase or _plain(value, key, reading)
    if abs(found.size) > 10**100 or 0 < abs(found.size) < Fraction(1, 10**100):
        raise Unreadable(f"{value} is out of all range.", f"Give a value {key.limits}.")
    return found


def _plain(value: str, key: Key, reading: Reading) -> Quantity:
    if not (found := _VALUE.fullmatch(notation.plain(tidy(value)))):
        raise not_a_number(value, key)
    digits, unit, scale = found["digits"], found["unit"] or "", Fraction(1)
    if key.kind == "allocation":
        digits = digits.replace(" to ", ":")
    separator = ":" if key.kind == "allocation" and ":" in digits else "/"
    top, divided, bottom = digits.partition(separator)
    size = _magnitude(top.strip(), value, key)
    if divided:
        size /= _not_zero(_magnitude(bottom.strip(), value, key), value)
    if unit == "%":
        if key.kind not in ("share", "level", "rate"):
            raise Unreadable(
                f"{value} is a percentage, which this key is not.", _meaning(key), value
            )
        scale = Fraction(1, 100)
    elif unit:
        if key.kind != "duration":
            raise not_a_number(value, key)
        scale, unit = _in_time_units(units.name(unit), value, reading), f" {unit}"
    return Quantity(value, (-size if found["sign"] == "-" else size) * scale, unit, scale)


def _phrase(value: str, key: Key, reading: Reading) -> Quantity | None:
    text = words(value)
    if key.kind == "duration" and (parts := units.compound(text)):
        if re.search(r"[a-z],", text):
            raise Unreadable(
                f"{value} is ambiguous: it may be one duration or several.",
                f"Write {re.sub(r'(?<=[a-z]), ?', ' ', text)} for one, or [{text}] for several.",
            )
        scales = [_in_time_units(unit, value, reading) for _, unit in parts]
        sizes = (_magnitude(figure, value, key) for figure, _ in parts)
        total = sum((size * scale for size, scale in zip(sizes, scales, strict=True)), Fraction())
        return Quantity(value, total, f" {parts[-1][1]}s", scales[-1])
    if key.kind in FREQUENCIES and (found := units.incidence(text)):
        return _incidence(found, value, key, reading)
    return None


def _incidence(found: units.Incidence, value: str, key: Key, reading: Reading) -> Quantity:
    # Nobody counts people to three decimals that are all 0, or with a decimal comma.
    grouped = _GROUPED.fullmatch(found.among)
    mark = grouped[1] if grouped else ""
    if not grouped and _MISGROUPED.fullmatch(found.among):
        raise Unreadable(
            f"{value} is ambiguous: a separator of thousands has three digits after it.",
            "Check the denominator's zeros, and write it in full with no comma or point.",
        )
    if mark == "." and not found.among.endswith("000"):
        mark = "?"
    among = _not_zero(_magnitude(found.among, value, key, thousands=mark), value) * found.multiple
    period, periods = "", Fraction(1)
    if found.unit:
        if key.kind != "rate":
            raise Unreadable(
                f"{value} is a rate in time, which this key is not.", _meaning(key), value
            )
        length = _not_zero(_magnitude(found.length, value, key), value)
        period = found.unit if length == 1 else f"{found.length} {found.unit}s"
        periods = length * _in_time_units(found.unit, value, reading)
    scale = 1 / (among * periods)
    size = _magnitude(found.count, value, key, thousands=mark) * scale
    fraction = re.fullmatch(r" ?/ ?(?!10[ ,.']?0[0 ,.']*$)[\d ,.']+", found.suffix)
    doubt = _lost_superscript(found, value)
    if fraction:
        return Quantity(value, size, doubt=doubt)
    return Quantity(value, size, found.suffix, scale, period, periods, doubt)


def _lost_superscript(found: units.Incidence, value: str) -> str:
    """Pasted, 10⁵ becomes 105. No rate is quoted per 105, but 12/105 may have been counted."""
    if not (flat := _FLATTENED.search(found.suffix)):
        return ""
    typed, power = f"10{flat['exponent']}", f"10^{flat['exponent']}"
    cause = f"in {value}, {typed} may be {power} without its superscript."
    before, _, after = words(value).rpartition(typed)
    remedy = f"If so, write {before}{10 ** int(flat['exponent'])}{after}"
    if flat["by"] == "per":
        raise Unreadable(cause, f"{remedy}; if not, write out of for per.")
    return f"{cause} It is read as {typed}. {remedy}." if flat["exponent"] in "356" else ""


def _in_time_units(unit: str, value: str, reading: Reading) -> Fraction:
    if reading.time_unit is None:
        raise Unreadable(
            f"{value} has a unit, but time_unit is missing.",
            "Add time_unit as the unit that your rates are per, which need not be this one: "
            "time_unit: year if they are per person-year.",
        )
    return units.DAYS[unit] / units.DAYS[reading.time_unit]


def _not_zero(divisor: Fraction, value: str) -> Fraction:
    if not divisor:
        raise Unreadable(f"{value} divides by 0.", "Give both parts a positive value.")
    return divisor


def _magnitude(digits: str, value: str, key: Key, thousands: str = "") -> Fraction:
    """``thousands`` is the mark that is known to separate them, or ? if a point is in doubt."""
    if grouped := _GROUPED.fullmatch(digits):
        whole, mark = digits.replace(grouped[1], ""), grouped[1]
        if mark not in ",." or grouped[2] or mark == ("," if key.kind == "count" else thousands):
            return Fraction(whole)
        if key.kind == "count" or thousands == "?" or (mark == "," and thousands != "."):
            readings = (whole, f"{float(digits.replace(',', '.')):g}")
            if len(readings[1]) == len(digits) and mark == ".":
                readings = (whole, f"{digits}0")  # a fourth decimal leaves no doubt
            one, other = (words(value).replace(digits, each, 1) for each in readings)
            raise Unreadable(
                f"{value} is ambiguous: the {'comma' if mark == ',' else 'point'} may separate "
                "thousands or decimals.",
                f"Write {one}." if key.kind == "count" else f"Write {one} or {other}.",
            )
    if re.fullmatch(r"\d{1,3}(,\d{3})+\.\d+", digits, re.ASCII):
        digits = digits.replace(",", "")
    if not _DECIMAL.fullmatch(digits):
        raise not_a_number(value, key)
    if "," in digits and key.kind == "count":
        raise Unreadable(
            f"{value} is ambiguous: a comma between thousands has three digits after it, and a "
            "decimal comma gives no whole number.",
            f"Write the digits alone, or a list as [{digits.replace(',', ', ')}].",
        )
    return Fraction(digits.replace(",", "."))


def checked(found: Quantity, key: Key) -> float:
    """The number as the key holds it, if it is within the limits."""
    typed, size, percent = found.typed, found.size, found.unit == "%"
    if key.kind == "count" and size.denominator != 1:
        raise Unreadable(f"{typed} is not a whole number.", _meaning(key), typed)
    if breach := key.limits.breach(float(size)):
        remedy = f"Give a value {key.limits}."
        if percent and key.limits.below == 1 <= size:
            remedy = "Give a percentage below 100%."
        elif fits_as_percentage(found, key):
            remedy = f"For {typed} per cent write {float(size / 100):g} or {typed}%."
        raise Unreadable(f"{typed} {breach}{' (100%)' * (percent and size >= 1)}.", remedy, typed)
    return int(size) if size.denominator == 1 else float(size)


def fits_as_percentage(found: Quantity, key: Key) -> bool:
    """Whether a bare figure would be within the key's limits with a % sign."""
    bare = not found.unit and "/" not in found.typed
    return (
        bare and key.kind in ("share", "level") and not key.limits.breach(float(found.size / 100))
    )


def not_a_number(value: str, key: Key) -> Unreadable:
    form = _FORMS.get(key.kind, "Write it in digits")
    if key.varies and re.search(r"\d\D*[,-]\D*\d", tidy(value)):
        form += "; put several values in brackets, with a comma and a space between them"
    return Unreadable(f"{short(value)} is not a number.", f"{form}.", value)


def _meaning(key: Key) -> str:
    return f"Give what the key means: {in_sentence(key.definition)}"
