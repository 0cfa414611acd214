"""The tables of a trial in calendar time, in words."""

from collections.abc import Callable, Mapping

from ..model.key import DAYS, Key
from ..text import numbers
from . import filters


def time(value: float, unit: str | None) -> str:
    """A typed time, in whichever unit makes it a round number."""
    if unit and round(value, 2) != round(value, 9):
        for other in ("month", "day", "week"):
            count = value * float(DAYS[unit] / DAYS[other])
            if abs(count - round(count)) < 1e-7:
                return numbers.counted(round(count), other)
    return filters.duration(value, unit)


def steps(table: Mapping[str, float], unit: str | None, show: Callable[[float], str]) -> str:
    """A step table, with the value that holds before its first time: "1 at first, 0.5 from …"."""
    by_time = {0.0: 1.0} | {float(when): value for when, value in table.items()}
    return numbers.listing(
        f"{show(value)} from {time(when, unit)}" if when else f"{show(value)} at first"
        for when, value in by_time.items()
    )


def table(key: Key, value: Mapping[str, float], unit: str | None) -> str:
    """The value of a key that is a table."""
    assert key.values
    if key.notation == "months":
        return ", ".join(f"{month}\u00a0{key.values.show(each)}" for month, each in value.items())
    return steps(value, unit, key.values.show)
