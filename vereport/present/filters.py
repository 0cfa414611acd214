"""The templates' filters, each of which turns a value into the text that a reader sees."""

from collections.abc import Callable, Sequence

from ..text import numbers


def duration(value: float, unit: str | None) -> str:
    """A time with its unit. Whole months that are not quarters of a year are given as months."""
    if not unit:
        return numbers.counted(value, "unit of time", "units of time")
    months = round(12 * value, 8)
    if unit == "year" and months % 3 in (1, 2):
        return numbers.counted(months, "month")
    return numbers.counted(value, unit)


def three_digits(value: float) -> float:
    """A calculated number, rounded to three significant digits."""
    return float(f"{value:.3g}")


def error_in_points(standard_error: float) -> str:
    """A simulated power's standard error, in percentage points."""
    return numbers.fixed(100 * standard_error, 2)


def gap_in_points(difference: float) -> str:
    """The distance between two powers in percentage points, never shown as zero."""
    points = 100 * abs(difference)
    if points < 0.005:
        return "less than 0.01"
    return numbers.fixed(points, 2 if points < 0.095 else 1)


def tail_in_words(value: float, less_than: str) -> str:
    """A type I error or a p-value, with words in place of "<" if it rounds to zero."""
    return f"{less_than} 0.0001" if value < 0.00005 else numbers.tail(value)


def each_counted(counts: Sequence[int], noun: str) -> str:
    """Counts that share a noun: "32, 62 and 92 cases"."""
    if len(counts) == 1:
        return numbers.counted(counts[0], noun)
    return f"{numbers.listing(map(numbers.number, counts))} {noun}s"


def ordinal(count: int) -> str:
    """A place in order: "1st", "12th", "22nd"."""
    endings = {} if count % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return numbers.number(count) + endings.get(count % 10, "th")


def out_of(split: tuple[int, int]) -> str:
    """A part and its whole: "6 of 32"."""
    part, whole = split
    return f"{numbers.number(part)} of {numbers.number(whole)}"


def as_ratio(efficacy: float, decimals: int | None = None) -> str:
    """An efficacy as the relative risk that it stands for. An estimate gets a decimal more."""
    ratio = round(1 - efficacy, 12)
    return numbers.number(ratio) if decimals is None else numbers.fixed(ratio, decimals + 1)


def as_basis(method: str) -> str:
    """The word for a power that was found by a method: "exact" or "simulated"."""
    return "simulated" if method == "simulation" else "exact"


def full_stop(text: str) -> str:
    """A user's text, ended with a full stop unless it already ends a sentence."""
    return text if text.endswith((".", "!", "?")) else f"{text}."


_ALL: tuple[Callable[..., object], ...] = (
    numbers.allocation,
    numbers.at_least,
    numbers.counted,
    numbers.fixed,
    numbers.level,
    numbers.listing,
    numbers.number,
    numbers.one_in,
    numbers.percent,
    numbers.points,
    numbers.power,
    numbers.quoted,
    numbers.tail,
    as_basis,
    as_ratio,
    duration,
    each_counted,
    error_in_points,
    full_stop,
    gap_in_points,
    ordinal,
    out_of,
    tail_in_words,
    three_digits,
)
BY_NAME = {function.__name__: function for function in _ALL}
