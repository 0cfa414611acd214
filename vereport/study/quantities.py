"""Reading one number, with its separators and its unit, as an exact fraction."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..model.key import DAYS, OPTIMAL, Key, in_sentence
from . import notation, readings, units
from .scalars import MAX_LENGTH, Unreadable, short, tidy

# Digits in groups of three. The first capture is the separator; the second, any later group.
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' \u202f_])\d{3}(\1\d{3})*", re.ASCII)
_DECIMAL = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
_VALUE = re.compile(rf"(?P<sign>[-+]?)\s*(?P<digits>.*?)\s*(?P<unit>%|{units.UNIT})?")
_PEOPLE = re.compile(r"([\d,.]+)\s(?:participants|subjects|people)")
# A power of ten whose separator is out of place, as in 100,00.
_MISGROUPED = re.compile(r"10*(,0+|\.00+)")
# In place of a known separator of thousands: a point might be one, or a decimal point.
_POINT_IN_DOUBT = "?"
# A denominator that may be a power of ten whose exponent is no longer raised, as in "per 105".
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
class Context:
    """What a value's meaning depends on, besides its key."""

    time_unit: str | None = None
    reading: readings.Reading = readings.CURRENT


class Quantity(NamedTuple):
    """One number: its text, its exact value, and how its unit led from one to the other."""

    typed: str
    # The value on the key's own scale: 0.2 for 20%.
    size: Fraction
    # What follows the figure ("%", " months", " per 1000"), and what that multiplies it by.
    unit: str = ""
    scale: Fraction = Fraction(1)
    # The period that a rate names, and its length in the analysis's unit of time.
    period: str = ""
    period_length: Fraction = Fraction(1)
    # A warning, if the number was perhaps meant otherwise.
    doubt: str = ""

    @property
    def is_fraction(self) -> bool:
        """Whether it was typed with a slash."""
        return "/" in self.typed


def plain_text(value: str) -> str:
    """A value's text tidied, with single spaces, and in plain notation."""
    return notation.plain(" ".join(tidy(value).split()))


def quantity(value: str, key: Key, context: Context) -> Quantity:
    """The number that a text stands for. Raises ``Unreadable`` unless it stands for just one."""
    if len(value) > MAX_LENGTH:
        raise _not_a_number(value, key)
    value = value.strip()
    phrase = _phrase(value, key, context) if context.reading.reads_phrases else None
    found = phrase or _figure(value, key, context)
    if abs(found.size) > 10**100 or 0 < abs(found.size) < Fraction(1, 10**100):
        raise Unreadable(f"{value} is out of all range.", f"Give a value {key.limits}.")
    return found


def _figure(value: str, key: Key, context: Context) -> Quantity:
    """A figure, a fraction or a ratio, with an optional sign, and a % or a unit of time."""
    if key.kind in ("count", "size", "subset") and (people := _PEOPLE.fullmatch(tidy(value))):
        return _figure(people[1], key, context)._replace(typed=value, unit=" participants")
    if not (found := _VALUE.fullmatch(notation.plain(tidy(value)))):
        raise _not_a_number(value, key)
    digits, unit, scale = found["digits"], found["unit"] or "", Fraction(1)
    if key.notation == "allocation":
        digits = digits.replace(" to ", ":")
    separator = ":" if key.notation == "allocation" and ":" in digits else "/"
    numerator, divided, denominator = digits.partition(separator)
    size = _magnitude(numerator.strip(), value, key)
    if divided:
        size /= _not_zero(_magnitude(denominator.strip(), value, key), value)
    if found["sign"] == "-":
        size = -size
    if unit == "%":
        if key.notation not in ("share", "level", "rate"):
            raise Unreadable(
                f"{value} is a percentage, which this key is not.",
                _definition_as_remedy(key),
                value,
            )
        scale = Fraction(1, 100)
    elif unit:
        if key.notation != "duration":
            raise _not_a_number(value, key)
        scale, unit = _in_time_units(units.name(unit), value, context), f" {unit}"
    return Quantity(value, size * scale, unit, scale)


def _phrase(value: str, key: Key, context: Context) -> Quantity | None:
    """A duration in several units, or an incidence in words; None if the text is neither."""
    text = plain_text(value)
    if key.notation == "duration" and (parts := units.compound(text)):
        if re.search(r"[a-z],", text):
            raise Unreadable(
                f"{value} is ambiguous: it may be one duration or several.",
                f"Write {re.sub(r'(?<=[a-z]), ?', ' ', text)} for one, or [{text}] for several.",
            )
        scales = [_in_time_units(unit, value, context) for _, unit in parts]
        sizes = (_magnitude(figure, value, key) for figure, _ in parts)
        total = sum((size * scale for size, scale in zip(sizes, scales, strict=True)), Fraction())
        _, smallest_unit = parts[-1]
        return Quantity(value, total, f" {smallest_unit}s", scales[-1])
    if key.notation in FREQUENCIES and (found := units.incidence(text)):
        return _incidence(found, value, key, context)
    return None


def _incidence(found: units.IncidencePhrase, value: str, key: Key, context: Context) -> Quantity:
    """The risk or rate that a phrase such as ``1.5 per 100 person-years`` stands for."""
    mark = _thousands_mark(found.among, value)
    among = _not_zero(_magnitude(found.among, value, key, thousands=mark), value) * found.multiple
    period, period_length = "", Fraction(1)
    if found.unit:
        if key.notation != "rate":
            raise Unreadable(
                f"{value} is a rate in time, which this key is not.",
                _definition_as_remedy(key),
                value,
            )
        length = _not_zero(_magnitude(found.length, value, key), value)
        period = found.unit if length == 1 else f"{found.length} {found.unit}s"
        period_length = length * _in_time_units(found.unit, value, context)
    scale = 1 / (among * period_length)
    size = _magnitude(found.count, value, key, thousands=mark) * scale
    doubt = _lost_superscript(found, value)
    # The /1000 of 3/1000 is a unit, which a list's other values may lack. The /28 of 3/28 is not.
    is_plain_fraction = re.fullmatch(r" ?/ ?(?!10[ ,.']?0[0 ,.']*$)[\d ,.']+", found.suffix)
    if is_plain_fraction:
        return Quantity(value, size, doubt=doubt)
    return Quantity(value, size, found.suffix, scale, period, period_length, doubt)


def _thousands_mark(denominator: str, value: str) -> str:
    """The separator of thousands that an incidence's denominator shows; empty if it has none.

    Nobody counts people to three decimals that are all 0, or with a decimal comma.
    """
    if grouped := _GROUPED.fullmatch(denominator):
        mark = grouped[1]
        return _POINT_IN_DOUBT if mark == "." and not denominator.endswith("000") else mark
    if _MISGROUPED.fullmatch(denominator):
        raise Unreadable(
            f"{value} is ambiguous: a separator of thousands has three digits after it.",
            "Check the denominator's zeros, and write it in full with no comma or point.",
        )
    return ""


def _lost_superscript(found: units.IncidencePhrase, value: str) -> str:
    """A warning if the denominator may be 10⁵, which becomes 105 when pasted; otherwise empty.

    No rate is quoted per 105, so that is refused. But 12/105 may have been counted.
    """
    if not (flat := _FLATTENED.search(found.suffix)):
        return ""
    exponent = int(flat["exponent"])
    typed = f"10{exponent}"
    cause = f"in {value}, {typed} may be 10^{exponent} without its superscript."
    before, _, after = plain_text(value).rpartition(typed)
    remedy = f"If so, write {before}{10**exponent}{after}"
    if flat["by"] == "per":
        raise Unreadable(cause, f"{remedy}; if not, write out of for per.")
    # Only these powers of ten are usual as denominators.
    return f"{cause} It is read as {typed}. {remedy}." if exponent in (3, 5, 6) else ""


def _in_time_units(unit: str, value: str, context: Context) -> Fraction:
    """The length of a day, week, month or year in the analysis's unit of time."""
    if context.time_unit is None:
        raise Unreadable(
            f"{value} has a unit, but time_unit is missing.",
            "Add time_unit as the unit that your rates are per, which need not be this one: "
            "time_unit: year if they are per person-year.",
        )
    return DAYS[unit] / DAYS[context.time_unit]


def _not_zero(divisor: Fraction, value: str) -> Fraction:
    if not divisor:
        raise Unreadable(f"{value} divides by 0.", "Give both parts a positive value.")
    return divisor


def _magnitude(digits: str, value: str, key: Key, thousands: str = "") -> Fraction:
    """The unsigned number in ``digits``, which are part of ``value``.

    ``thousands`` is the mark that is known to separate thousands there, or ``_POINT_IN_DOUBT``.
    """
    if grouped := _GROUPED.fullmatch(digits):
        mark, has_later_group = grouped[1], bool(grouped[2])
        known_mark = "," if key.notation == "count" else thousands
        if mark not in ",." or has_later_group or mark == known_mark:
            return Fraction(digits.replace(mark, ""))
        comma_in_doubt = mark == "," and thousands != "."
        if key.notation == "count" or comma_in_doubt or thousands == _POINT_IN_DOUBT:
            raise _thousands_or_decimals(digits, mark, value, key)
    if re.fullmatch(r"\d{1,3}(,\d{3})+\.\d+", digits, re.ASCII):
        digits = digits.replace(",", "")
    if not _DECIMAL.fullmatch(digits):
        raise _not_a_number(value, key)
    if "," in digits and key.notation == "count":
        raise Unreadable(
            f"{value} is ambiguous: a comma between thousands has three digits after it, and a "
            "decimal comma gives no whole number.",
            f"Write the digits alone, or a list as [{digits.replace(',', ', ')}].",
        )
    return Fraction(digits.replace(",", "."))


def _thousands_or_decimals(digits: str, mark: str, value: str, key: Key) -> Unreadable:
    """The error for digits such as ``5,120``, with an unambiguous spelling of each meaning."""
    if mark == "." and not digits.endswith("0"):
        decimal = f"{digits}0"  # a fourth decimal leaves no doubt
    else:
        decimal = f"{float(digits.replace(',', '.')):g}"
    as_thousands = plain_text(value).replace(digits, digits.replace(mark, ""), 1)
    as_decimal = plain_text(value).replace(digits, decimal, 1)
    choices = as_thousands if key.notation == "count" else f"{as_thousands} or {as_decimal}"
    mark_name = "comma" if mark == "," else "point"
    return Unreadable(
        f"{value} is ambiguous: the {mark_name} may separate thousands or decimals.",
        f"Write {choices}.",
    )


def checked(found: Quantity, key: Key) -> float:
    """The number as an int or a float. Raises ``Unreadable`` if it breaks the key's limits."""
    typed, size, percent = found.typed, found.size, found.unit == "%"
    if key.notation == "count" and size.denominator != 1:
        raise Unreadable(f"{typed} is not a whole number.", _definition_as_remedy(key), typed)
    if breach := key.limits.breach(float(size)):
        remedy = f"Give a value {key.limits}."
        if percent and key.limits.below == 1 and size >= 1:
            remedy = "Give a percentage below 100%."
        elif fits_as_percentage(found, key):
            remedy = f"For {typed} per cent write {float(size / 100):g} or {typed}%."
        if percent and size >= 1:
            breach += " (100%)"
        raise Unreadable(f"{typed} {breach}.", remedy, typed)
    return int(size) if size.denominator == 1 else float(size)


def fits_as_percentage(found: Quantity, key: Key) -> bool:
    """Whether a bare figure would be within the key's limits with a % sign."""
    bare = not found.unit and not found.is_fraction
    return (
        bare
        and key.notation in ("share", "level")
        and not key.limits.breach(float(found.size / 100))
    )


def _not_a_number(value: str, key: Key) -> Unreadable:
    form = _FORMS.get(key.notation, "Write it in digits")
    if key.varies and re.search(r"\d\D*[,-]\D*\d", tidy(value)):
        form += "; put several values in brackets, with a comma and a space between them"
    return Unreadable(f"{short(value)} is not a number.", f"{form}.", value)


def _definition_as_remedy(key: Key) -> str:
    return f"Give what the key means: {in_sentence(key.definition)}"
