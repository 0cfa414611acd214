"""What the labels call things: relative efficacy, against an active vaccine; and in a case-control
study effectiveness, with no trial and no arms."""

import re
from dataclasses import replace

from ..model.exhibits import Chart, Sheet
from ..model.key import Key
from ..model.rows import Rows
from ..parts.effects.efficacy import is_relative

_EFFICACY = re.compile(r"(?<![Rr]elative )\b(?:([Aa])n )?([Ee])fficacy")
_OBSERVED = (
    (r"\b([Ee])fficacy", r"\1ffectiveness"),
    (r"\btrial\b", "study"),
    ("in an arm", "among the vaccinated or the unvaccinated"),
)


def _is_observed(rows: Rows) -> bool:
    return "coverage" in rows


def words(text: str, rows: Rows) -> str:
    """The package's own text, never a user's."""

    def relative(found: re.Match[str]) -> str:
        article = f"{found[1]} " if found[1] else ""
        return f"{article}{'R' if found[2] == 'E' else 'r'}elative efficacy"

    for pattern, replacement in _OBSERVED if _is_observed(rows) else ():
        text = re.sub(pattern, replacement, text)
    return _EFFICACY.sub(relative, text) if is_relative(rows) else text


def key(declared: Key, rows: Rows) -> Key:
    if not (is_relative(rows) or _is_observed(rows)):
        return declared
    return replace(
        declared,
        label=words(declared.label, rows),
        definition=words(declared.definition, rows),
        heading=(words(declared.heading[0], rows), words(declared.heading[1], rows)),
        symbol=declared.symbol.replace("{VE}", "{rVE}" if is_relative(rows) else "{VE}"),
        choices={name: words(text, rows) for name, text in declared.choices.items()},
    )


def sheet(shown: Sheet, rows: Rows) -> Sheet:
    columns = [(key(declared, rows), values) for declared, values in shown.columns]
    return replace(shown, caption=words(shown.caption, rows), columns=columns)


def chart(shown: Chart, rows: Rows) -> Chart:
    return replace(
        shown,
        caption=words(shown.caption, rows),
        alt=words(shown.alt, rows),
        legend_title=words(shown.legend_title, rows),
        x=key(shown.x, rows),
        y=key(shown.y, rows),
    )
