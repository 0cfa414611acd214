"""A typed word, text or date to its meaning. Any clear spelling is taken; no other is."""

import datetime
import re
from collections.abc import Iterable

from ..text import numbers, typos
from .decoding import SPACES, control_character

_TIDY = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys(SPACES, "\u202f")
    | dict.fromkeys("“”„‘\u200b\u00ad", "")
    | {"’": "'", "％": "%", "∶": ":"}
)
LONGEST = 100


class Unreadable(Exception):
    """A value has no one meaning. ``item`` is the text, if it may be one of a key's ``slips``."""

    def __init__(self, cause: str, remedy: str, item: str = "") -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause, self.item = cause, item


def tidy(text: str) -> str:
    """Lower case, plain dashes and no stray quotes: for anything but a text field."""
    return text.translate(_TIDY).strip().strip("'").lower()


def word(text: str) -> str:
    """A key or a choice, in any letter case and with any separator."""
    return re.sub(r"[\s_-]+", "_", tidy(text).replace("'", ""))


def choice(text: str, choices: Iterable[str]) -> str:
    """One of the choices, as it is declared."""
    by_word = {word(name): name for name in choices}
    if found := by_word.get(word(text)) or by_word.get(word(text).removesuffix("s")):
        return found
    guess = typos.nearest(word(text[:LONGEST]), by_word.values())
    suggestion = f"Did you mean {guess}? " if guess else ""
    raise Unreadable(
        f"{short(text)} is not available here.",
        f"{suggestion}Write {numbers.listing(by_word.values(), 'or')}.",
        text,
    )


def text(value: str) -> str:
    """A text field, as typed."""
    if found := control_character(value):
        raise Unreadable(f"the text holds the control character U+{ord(found):04X}.", "Remove it.")
    if not value.strip():
        raise Unreadable("is blank.", "Write some text, or remove the key.")
    return re.sub("\r\n?", "\n", value).strip("\n")


def date(value: str) -> str:
    """A date in ISO form, from any spelling that has only one reading."""
    from dateutil import parser

    typed = tidy(value[:LONGEST]).replace("\u202f", " ")
    readings, form = set(), "Write it as YYYY-MM-DD."
    # A part that is left out shows as a difference between the two defaults.
    for default in (datetime.datetime(1904, 1, 1), datetime.datetime(1908, 3, 2)):
        for day_first in (False, not re.match(r"\d{4}", typed)):
            try:
                readings.add(
                    parser.parse(typed, default=default, dayfirst=day_first, ignoretz=True)
                )
            except (ValueError, ArithmeticError):
                raise Unreadable(f"{short(value)} is not a date.", form) from None
    days = sorted({reading.date().isoformat() for reading in readings})
    if len(days) == 1 and days[0][:4] in typed:
        return days[0]
    if len(days) == 2 and days[0][:4] in typed and days[0][5:7] == days[1][8:]:
        raise Unreadable(
            f"{value} is ambiguous: the day or the month may come first.",
            f"Write {days[0]} or {days[1]}.",
        )
    raise Unreadable(f"{short(value)} needs a day, a month and a four-digit year.", form)


def short(value: str) -> str:
    """A value, cut to fit a message."""
    line = " ".join(value[:200].split()) or '""'
    return line if len(line) <= 60 else line[:59] + "…"
