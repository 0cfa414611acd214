"""Reading a choice, a text or a date. Any spelling with one clear meaning is accepted."""

import datetime
import re
from collections.abc import Iterable

from ..text import months, numbers, typos
from .decoding import SPACES, control_character

_TIDY = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys(SPACES, "\u202f")
    | dict.fromkeys("“”„‘\u200b\u00ad", "")
    | {"’": "'", "％": "%", "∶": ":"}
)
# No number, choice or date is longer than this many characters.
MAX_LENGTH = 100


class Unreadable(Exception):
    """A value has no meaning, or more than one.

    ``typed`` is its text, if that should be looked up in the key's ``common_mistakes``.
    """

    def __init__(self, cause: str, remedy: str, typed: str = "") -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause, self.typed = cause, typed


def tidy(text: str) -> str:
    """The text in lower case, with plain dashes and no stray quotes. Not for a text field."""
    return text.translate(_TIDY).strip().strip("'").lower()


def word(text: str) -> str:
    """A key or a choice in its standard spelling: ``Rate-Control`` as ``rate_control``."""
    return re.sub(r"[\s_-]+", "_", tidy(text).replace("'", ""))


def choice(text: str, choices: Iterable[str]) -> str:
    """The choice that the text names, spelt as it is declared."""
    by_word = {word(name): name for name in choices}
    if found := by_word.get(word(text)) or by_word.get(word(text).removesuffix("s")):
        return found
    guess = typos.nearest(word(text[:MAX_LENGTH]), by_word.values())
    suggestion = f"Did you mean {guess}? " if guess else ""
    raise Unreadable(
        f"{short(text)} is not available here.",
        f"{suggestion}Write {numbers.listing(by_word.values(), 'or')}.",
        text,
    )


def text(value: str) -> str:
    """A text field as typed, with plain line ends. Refuses a blank or a control character."""
    if found := control_character(value):
        raise Unreadable(f"the text holds the control character U+{ord(found):04X}.", "Remove it.")
    if not value.strip():
        raise Unreadable("is blank.", "Write some text, or remove the key.")
    return re.sub("\r\n?", "\n", value).strip("\n")


def date(value: str) -> str:
    """A date in ISO form, from any spelling that has only one meaning."""
    from dateutil import parser

    typed = tidy(value[:MAX_LENGTH]).replace("\u202f", " ")
    remedy = "Write it as YYYY-MM-DD."
    starts_with_year = re.match(r"\d{4}", typed)
    possible = set[datetime.date]()
    # A part that is left out shows as a difference between the two defaults.
    for default in (datetime.datetime(1904, 1, 1), datetime.datetime(1908, 3, 2)):
        for day_first in (False, not starts_with_year):
            try:
                parsed = parser.parse(typed, default=default, dayfirst=day_first, ignoretz=True)
            except (ValueError, ArithmeticError):
                raise Unreadable(f"{short(value)} is not a date.", remedy) from None
            possible.add(parsed.date())
    earliest, latest = min(possible), max(possible)
    has_full_year = f"{earliest.year:04}" in typed
    if has_full_year and len(possible) == 1:
        return earliest.isoformat()
    if has_full_year and len(possible) == 2 and earliest.month == latest.day:
        raise Unreadable(
            f"{value} is ambiguous: the day or the month may come first.",
            f"Write {earliest} or {latest}.",
        )
    raise Unreadable(f"{short(value)} needs a day, a month and a four-digit year.", remedy)


def month_named(value: str) -> str | None:
    """The month that a name or its first three or more letters stand for."""
    typed = tidy(value).removesuffix(".")
    return next((n for n in months.NAMES if len(typed) > 2 and n.lower().startswith(typed)), None)


def month(value: str) -> str:
    """A month as "October" or "October 2027", from its name, or from figures with a year."""
    parts = re.split(r"[\s,/-]+|(?<=\d)\.", tidy(value[:MAX_LENGTH]))
    years = [part for part in parts if re.fullmatch(r"[12]\d{3}", part)]
    others = [part for part in parts if part not in years]
    if len(others) == 2 and parts[0] in years and others[1] == "01":  # an ISO date's first day
        others.pop()
    if len(others) == 1 and len(years) <= 1:
        name = month_named(others[0])
        if years and re.fullmatch(r"0?[1-9]|1[0-2]", others[0]):
            name = months.NAMES[int(others[0]) - 1]
        if name:
            return " ".join([name, *years])
    remedy = "Write its name, with or without a four-digit year. Entry begins on its first day."
    raise Unreadable(f"{short(value)} is not a month.", remedy)


def short(value: str, width: int = 60) -> str:
    """A value on one line, shortened to fit a message."""
    return truncated(" ".join(value[:200].split()) or '""', width)


def truncated(line: str, width: int) -> str:
    """The line in at most ``width`` characters, the last an ellipsis if any were cut off."""
    return line if len(line) <= width else line[: width - 1] + "…"
