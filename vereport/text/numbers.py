"""Numbers as a reader sees them: rounded half up, with a true minus sign, in any locale."""

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

_WIDE = Context(prec=700)


def fixed(value: float, decimals: int, rounding: str = ROUND_HALF_UP) -> str:
    """A number to so many decimals, with thousands separated."""
    rounded = _decimal(value).quantize(Decimal(1).scaleb(-decimals), rounding, _WIDE)
    sign = "−" if rounded.is_signed() and not rounded.is_zero() else ""
    return f"{sign}{rounded.copy_abs():,f}"


def places(value: float, least: int = 0) -> int:
    """Decimals that show a typed value in full, or a computed one to three digits and ``least``."""
    exact = _decimal(value).normalize()
    _, digits, exponent = exact.as_tuple()
    needed = max(-int(exponent), 0)
    return needed if len(digits) <= 6 or needed <= 2 else max(2 - exact.adjusted(), least)


def number(value: float) -> str:
    """A count, rate, ratio or level."""
    return fixed(value, places(value))


def margin(ratio: float) -> str:
    """A null ratio; as 1/1.5 where that is exact, and its decimals would not be."""
    inverse = float(f"{1 / ratio:.3g}")
    is_rounded = float(f"{ratio:.6g}") != float(f"{ratio:.12g}")
    return (
        f"1/{number(inverse)}" if is_rounded and abs(inverse * ratio - 1) < 1e-11 else number(ratio)
    )


def _in_hundredths(share: float, decimals: int | None = None, unlike: float = 1) -> str:
    """The number that ``percent`` puts before its sign."""
    decimals = places(100 * share, 1) if decimals is None else decimals
    others = [other for other in (1, unlike) if _decimal(other) != _decimal(share)]
    while decimals < 10 and fixed(100 * share, decimals) in (
        fixed(100 * other, decimals) for other in others
    ):
        decimals += 1
    return fixed(100 * share, decimals)


def percent(share: float, decimals: int | None = None, unlike: float = 1) -> str:
    """A share, such as an efficacy, with decimals enough to tell it from 100% and ``unlike``."""
    return _in_hundredths(share, decimals, unlike) + "%"


def points(difference: float) -> str:
    """A difference of two shares, in percentage points."""
    return _in_hundredths(difference)


def one_in(risk: float) -> str:
    """A small risk as " (1 in N)"; empty for a risk above 2%."""
    if not 0 < risk <= 0.02:
        return ""
    people = float(f"{1 / risk:.3g}")
    about = "about " if abs(people * risk - 1) > 1e-9 else ""
    return f" ({about}1 in {number(people)})"


def beyond(value: float, null: float, scale: int = 100) -> float:
    """A detectable effect, rounded away from the null so that what is shown has the power."""
    decimals = places(scale * value, 1)
    while True:
        rounding = ROUND_CEILING if value > null else ROUND_FLOOR
        shown = _decimal(scale * value).quantize(Decimal(1).scaleb(-decimals), rounding, _WIDE)
        if shown != scale or decimals > 9:  # an efficacy is never shown as 100%
            return float(shown / scale)
        decimals += 1


def power(value: float, target: float | None = None) -> str:
    """A probability, never shown as certain, impossible or on the wrong side of its target."""
    target = None if target is None or math.isnan(target) else target
    decimals = 1 if target is None else max(1, places(100 * target))
    half = Decimal(5).scaleb(-decimals - 1)
    shown = _decimal(100 * value)
    if target is not None and _decimal(100 * target) - half <= shown < _decimal(100 * target):
        return fixed(100 * value, decimals, ROUND_FLOOR) + "%"
    if shown >= 100 - half:
        return f">{fixed(100 - 10**-decimals, decimals)}%"
    if 0 < shown < half:
        return f"<{fixed(10**-decimals, decimals)}%"
    return fixed(100 * value, decimals) + "%"


def at_least(value: float) -> str:
    """A lower bound on a probability, rounded down."""
    return fixed(min(100 * value, 99.9), 1, ROUND_FLOOR) + "%"


def tail(value: float) -> str:
    """A type I error or a p-value."""
    return "<0.0001" if value < 0.00005 else fixed(value, 4)


def level(value: float) -> str:
    """A nominal level, to four decimals or two digits, whichever is more."""
    if value < 1e-8:
        return "<0.00000001"
    return fixed(value, max(4, 1 - _decimal(float(f"{value:.2g}")).adjusted()))


def allocation(ratio: float) -> str:
    """Vaccine to control, in whole numbers where small ones will do."""
    simple = Fraction(ratio).limit_denominator(100)
    if abs(simple / ratio - 1) < 1e-10:
        return f"{simple.numerator}:{simple.denominator}"
    near = Fraction(ratio).limit_denominator(3)
    if abs(near / ratio - 1) < 0.005:
        return f"about {near.numerator}:{near.denominator}"
    return f"{number(ratio)}:1"


def listing(items: Iterable[object], word: str = "and", most: int | None = None) -> str:
    """Items as a sentence lists them; well past ``most``, the rest are only counted."""
    *others, last = map(str, items)
    if most and len(others) > most:
        others, last = others[:most], f"{len(others) + 1 - most:,} more"
    return f"{', '.join(others)} {word} {last}" if others else last


def quoted(text: object) -> str:
    return f"“{text}”"


def counted(value: float, noun: str, plural: str = "") -> str:
    """A number with its noun."""
    if value != 1:
        noun = plural or f"{noun}s"
    return f"{number(value)} {noun}"


def _decimal(value: float) -> Decimal:
    """The decimal that was meant: twelve digits leave the binary noise behind."""
    return Decimal(f"{value:.12g}")
