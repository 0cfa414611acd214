"""The guards that a key has by its kind, against a value that is legal and was not meant.

There is one rule. Each kind has its usual values, and the slips by which people leave them: a
percentage without its sign, a rate without its denominator. A figure outside the usual values earns
a warning, which says how it was read and names each slip that would explain it. A figure with its
unit says what it means, and passes, unless its key has usual values of its own.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from ..model.key import DAYS, Key, Kind, Limits
from ..text import folds, numbers
from .quantities import Context, Quantity
from .scalars import Unreadable

CODE = "suspect_value"
# These keys' warnings have codes of their own.
_OWN_CODES = ("ve0", "ve1", "precision")
_LONGEST_USUAL_YEARS = 10
_THOUSANDS_POINT = re.compile(r"[1-9]\d{0,2}\.\d{3}")

# What to write if a slip explains the figure; empty if it does not.
_Slip = Callable[[Quantity, Limits], str]


def _percentage(found: Quantity, usual: Limits) -> str:
    if usual.breach(float(found.size / 100)):
        return ""
    return f"For {found.typed} per cent write {found.typed}%."


def _ratio_as_percentage(found: Quantity, usual: Limits) -> str:
    if usual.breach(float(found.size / 100)):
        return ""
    return f"For {found.typed} per cent write {float(found.size / 100):g}."


def _without_denominator(found: Quantity, usual: Limits) -> str:
    return f"If it is per 100 or per 1,000, write that after it, as in {found.typed} per 1000."


def _logarithm(found: Quantity, usual: Limits) -> str:
    return "If it is a logarithm, give the ratio itself." if found.size < 1 else ""


@dataclass(frozen=True)
class _Guard:
    usual: Limits
    slips: tuple[_Slip, ...]


_GUARDS: dict[Kind, _Guard] = {
    "share": _Guard(Limits(above=-1, below=1), (_percentage,)),
    "efficacy": _Guard(Limits(above=-5), (_percentage,)),
    "variation": _Guard(Limits(below=2), (_percentage,)),
    "rate": _Guard(Limits(below=1), (_without_denominator,)),
    "ratio": _Guard(Limits(below=50), (_ratio_as_percentage, _logarithm)),
    "fold": _Guard(Limits(least=1 / 3, most=3), (_ratio_as_percentage, _logarithm)),
}


def code_of(found: Quantity, key: Key) -> str:
    """The code of the warning that a key's guard gives."""
    if found.size == 1 and (key.often_rare or key.kind == "efficacy"):
        return "suspect_risk"
    return f"suspect_{key.name}" if key.name in _OWN_CODES and not key.many else CODE


def doubt(found: Quantity, key: Key, context: Context) -> str:
    """The warning that a number earns under this key; empty if it earns none."""
    return (
        _thousands_point(found, key, context)
        or _logarithm_of_a_margin(found, key)
        or _few_or_a_percentage(found, key)
        or _long_duration(found, key, context)
        or _unusual(found, key)
    )


def _is_bare(found: Quantity) -> bool:
    """Whether a figure has no unit. ``1.0`` is not bare: only a share would be written so."""
    return not found.unit and not found.is_fraction and not re.fullmatch(r"1\.0+", found.typed)


def _unusual(found: Quantity, key: Key) -> str:
    guard = _GUARDS.get(key.kind, _Guard(Limits(), ()))
    usual = key.usual or guard.usual
    is_spelt_out = not _is_bare(found) and key.kind in ("efficacy", "variation", "rate")
    is_spelt_out |= key.kind == "share" and not (key.usual or _is_bare(found))
    if is_spelt_out or not usual.breach(float(found.size)):
        return ""
    remedies = [slip(found, usual) for slip in guard.slips] if _is_bare(found) else []
    remedy = " ".join(filter(None, remedies)) or f"Check it against its meaning: {key.definition}"
    return f"{found.typed} is read as {_as_read(found, key)}, which is unusual. {remedy}"


def _as_read(found: Quantity, key: Key) -> str:
    size = float(found.size)
    if key.notation in ("share", "level"):
        return numbers.percent(size)
    if key.kind == "rate":
        return f"{numbers.number(size)} for each participant in a unit of time"
    return f"{numbers.number(size)}-fold" if key.kind == "fold" else numbers.number(size)


def _thousands_point(found: Quantity, key: Key, context: Context) -> str:
    """``2.000`` people are two thousand in much of the world. A count is refused for it already."""
    in_days = key.kind == "duration" and context.time_unit == "day" and not found.unit
    if not (
        (key.kind in ("size", "amount") or in_days) and _THOUSANDS_POINT.fullmatch(found.typed)
    ):
        return ""
    cause = f"{found.typed} is ambiguous: the point may separate thousands or decimals."
    decimal = f"{float(found.size):g}" if found.typed.endswith("0") else f"{found.typed}0"
    remedy = f"Write {found.typed.replace('.', '')} or {decimal}."
    if key.kind == "size" and found.typed.endswith("00") and context.reading.guards_kinds:
        raise Unreadable(cause, remedy)
    return f"{cause} It is read as {float(found.size):g}. {remedy}"


def _logarithm_of_a_margin(found: Quantity, key: Key) -> str:
    logarithm = folds.as_logarithm(float(found.size))
    if key.kind not in ("ratio", "fold") or not logarithm or found.is_fraction:
        return ""
    return (
        f"{found.typed} is read as a ratio, but it is also {logarithm.words}. If that was meant, "
        f"give the ratio itself: {logarithm.fold:g} or 1/{logarithm.fold:g}."
    )


def _few_or_a_percentage(found: Quantity, key: Key) -> str:
    if key.kind != "subset" or not _is_bare(found) or not 1 <= found.size < 100:
        return ""
    meaning = "everyone" if found.size == 1 else f"{found.typed} participants"
    confirmed = "100%" if found.size == 1 else meaning
    return (
        f"{found.typed} is read as {meaning}. For {found.typed} per cent write {found.typed}%; "
        f"otherwise write {confirmed}."
    )


def _long_duration(found: Quantity, key: Key, context: Context) -> str:
    if key.kind != "duration" or found.unit or not context.time_unit:
        return ""
    years = Fraction(found.size) * DAYS[context.time_unit] / DAYS["year"]
    if years <= _LONGEST_USUAL_YEARS:
        return ""
    return (
        f"{found.typed} is read as {found.typed} {context.time_unit}s, which is unusually long. "
        "Write its unit after it."
    )
