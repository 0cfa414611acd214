"""Usual values whose spelling has a second meaning. The author is told which one was taken.

The value itself is plausible, so the remark is for the terminal, and stays out of the report.
"""

from collections.abc import Mapping
from fractions import Fraction

from ..model.key import Key
from ..text import numbers
from .mappings import Entries
from .quantities import Quantity

CODE = "second_meaning"
_LEAST_COMMON_RISK = 0.1
_USUAL_LEVELS = (Fraction("0.05"), Fraction("0.025"))


def remark(entries: Entries, keys: Mapping[str, Key], time_unit: str | None) -> None:
    """Log a remark for each of an analysis's keys whose first value may be meant otherwise."""
    first = {name: value.typed[0] for name, value in entries.parsed.items() if value.typed}
    has_percentages = any(found.unit == "%" for found in first.values())
    for name, found in first.items():
        if name not in keys:
            continue
        key = keys[name]
        message = (
            _bare_risk(found, key, has_percentages)
            or _rate_without_period(found, key, time_unit)
            or _fraction_as_allocation(found, key)
            or _level_with_percent_sign(found, key)
        )
        if message:
            entries.doubt(key, CODE, message)


def _bare_risk(found: Quantity, key: Key, has_percentages: bool) -> str:
    is_bare = not found.unit and not found.is_fraction
    if not (key.often_rare and has_percentages and is_bare and found.size >= _LEAST_COMMON_RISK):
        return ""
    read = numbers.percent(float(found.size))
    return f"{found.typed} is read as {read}. Write {read} to confirm it, or else {found.typed}%."


def _rate_without_period(found: Quantity, key: Key, time_unit: str | None) -> str:
    """Surveillance gives percentages and rates per 1,000 by the year, whatever the trial's unit."""
    is_as_published = bool(found.unit) or found.is_fraction
    if key.kind != "rate" or time_unit in (None, "year") or found.period or not is_as_published:
        return ""
    typed = found.typed
    return (
        f"{typed} is read as a rate per {time_unit}. Write {typed} per {time_unit} to confirm it, "
        f"or else {typed} per year."
    )


def _fraction_as_allocation(found: Quantity, key: Key) -> str:
    if key.kind != "allocation" or not found.is_fraction or found.size >= 1:
        return ""
    part, whole = found.size.numerator, found.size.denominator
    return (
        f"{found.typed} is read as {part}:{whole}. Write that to confirm it; or, if it is the "
        f"vaccine arm's share of everyone, write {part}:{whole - part}."
    )


def _level_with_percent_sign(found: Quantity, key: Key) -> str:
    if key.kind != "level" or found.unit != "%" or 100 * found.size not in _USUAL_LEVELS:
        return ""
    read, other = (numbers.number(float(size)) for size in (found.size, 100 * found.size))
    return f"{found.typed} is read as {read}. Write that to confirm it, or else {other}."
