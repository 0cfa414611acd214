"""Months by name, and the dates of a trial that starts in one."""

import math

NAMES = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)


def number(start: str) -> int:
    """The month of "October" or "October 2027", from 0 for January."""
    return NAMES.index(start.split()[0])


def has_year(start: str) -> bool:
    return " " in start


def after(start: str, months: float, *, brief: bool = False) -> str:
    """The month in which so many months from the start fall, with its year if the start has one.

    >>> after("October 2027", 3.5), after("October", 3.5, brief=True)
    ('January 2028', 'Jan')
    """
    years, month = divmod(number(start) + math.floor(months), 12)
    name = NAMES[month][:3] if brief else NAMES[month]
    return f"{name} {int(start.split()[1]) + years}" if has_year(start) else name
