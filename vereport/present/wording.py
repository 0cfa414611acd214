"""The terms that suit an analysis, put into labels, captions and warnings.

These are written for efficacy in a trial. Against an active vaccine that becomes relative efficacy.
In a case-control study it becomes effectiveness, and there is no trial and there are no arms.
"""

import re
from dataclasses import replace

from ..model.exhibits import Chart, Sheet
from ..model.key import Key
from ..model.rows import Rows
from ..parts.effects.efficacy import is_relative

_EFFICACY = re.compile(r"(?<![Rr]elative )\b(?:([Aa])n )?([Ee])fficacy")
_OBSERVATIONAL_TERMS = (
    (r"\b([Ee])fficacy", r"\1ffectiveness"),
    (r"\btrial\b", "study"),
    ("in an arm", "among the vaccinated or the unvaccinated"),
)


def _is_observed(rows: Rows) -> bool:
    return "coverage" in rows


def words(text: str, rows: Rows) -> str:
    """Text in the terms of an analysis. Pass only the package's own text, never a user's."""

    def relative(found: re.Match[str]) -> str:
        article = f"{found[1]} " if found[1] else ""
        return f"{article}{'R' if found[2] == 'E' else 'r'}elative efficacy"

    if _is_observed(rows):
        for pattern, replacement in _OBSERVATIONAL_TERMS:
            text = re.sub(pattern, replacement, text)
    return _EFFICACY.sub(relative, text) if is_relative(rows) else text


def key(declared: Key, rows: Rows) -> Key:
    """A key with its label, definition, symbol and choices in the terms of an analysis."""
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
    """A table with its caption and headings in the terms of an analysis."""
    columns = [(key(declared, rows), values) for declared, values in shown.columns]
    return replace(shown, caption=words(shown.caption, rows), columns=columns)


def chart(shown: Chart, rows: Rows) -> Chart:
    """A chart with its caption and labels in the terms of an analysis."""
    return replace(
        shown,
        caption=words(shown.caption, rows),
        alt=words(shown.alt, rows),
        legend_title=words(shown.legend_title, rows),
        x=key(shown.x, rows),
        y=key(shown.y, rows),
    )


def short_label(declared: Key) -> str:
    """A key's label, without the words that say that it is the total of both arms."""
    return declared.label.removesuffix(", both arms")


def capitalised(text: str) -> str:
    """Text with a capital first letter. Unlike ``str.capitalize``, this leaves the rest alone."""
    return text[0].upper() + text[1:]
