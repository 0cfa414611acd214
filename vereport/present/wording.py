"""The terms that suit an analysis, put into labels, captions and warnings.

These are written for efficacy in a trial. Against an active vaccine that becomes relative efficacy.
In a case-control study it becomes effectiveness, and there is no trial and there are no arms.
"""

import re
from dataclasses import replace

from ..model.design import Analysis
from ..model.exhibits import Chart, Sheet
from ..model.key import Key
from ..parts.effects.efficacy import is_relative

_EFFICACY = re.compile(r"(?<![Rr]elative )\b(?:([Aa])n )?([Ee])fficacy")
_OBSERVATIONAL_TERMS = (
    (r"\b([Ee])fficacy", r"\1ffectiveness"),
    (r"\btrial\b", "study"),
    ("in an arm", "among the vaccinated or the unvaccinated"),
)


def words(text: str, analysis: Analysis) -> str:
    """Text in the terms of an analysis. Pass only the package's own text, never a user's."""

    def relative(found: re.Match[str]) -> str:
        article = f"{found[1]} " if found[1] else ""
        return f"{article}{'R' if found[2] == 'E' else 'r'}elative efficacy"

    if analysis.design.is_case_control:
        for pattern, replacement in _OBSERVATIONAL_TERMS:
            text = re.sub(pattern, replacement, text)
    return _EFFICACY.sub(relative, text) if is_relative(analysis.inputs) else text


def key(declared: Key, analysis: Analysis) -> Key:
    """A key with its label, definition, symbol and choices in the terms of an analysis."""
    if not (is_relative(analysis.inputs) or analysis.design.is_case_control):
        return declared
    return replace(
        declared,
        label=words(declared.label, analysis),
        definition=words(declared.definition, analysis),
        heading=(words(declared.heading[0], analysis), words(declared.heading[1], analysis)),
        symbol=declared.symbol.replace("{VE}", "{rVE}" if is_relative(analysis.inputs) else "{VE}"),
        choices={name: words(text, analysis) for name, text in declared.choices.items()},
    )


def sheet(shown: Sheet, analysis: Analysis) -> Sheet:
    """A table with its caption and headings in the terms of an analysis."""
    columns = [(key(declared, analysis), values) for declared, values in shown.columns]
    return replace(shown, caption=words(shown.caption, analysis), columns=columns)


def chart(shown: Chart, analysis: Analysis) -> Chart:
    """A chart with its caption and labels in the terms of an analysis."""
    return replace(
        shown,
        caption=words(shown.caption, analysis),
        alt=words(shown.alt, analysis),
        legend_title=words(shown.legend_title, analysis),
        x=key(shown.x, analysis),
        y=key(shown.y, analysis),
    )


def short_label(declared: Key) -> str:
    """A key's label, without the words that say that it is the total of both arms."""
    return declared.label.removesuffix(", both arms")


def capitalised(text: str) -> str:
    """Text with a capital first letter. Unlike ``str.capitalize``, this leaves the rest alone."""
    return text[0].upper() + text[1:]
