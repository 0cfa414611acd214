"""The terms that suit an analysis, put into labels, captions and warnings.

These are written for efficacy or titres, in a vaccine and a control arm. Against an active vaccine
efficacy becomes relative efficacy. In a case-control study it becomes effectiveness, and there is
no trial and there are no arms. Titres may be concentrations, the arms may have names, and a value
keeps the unit that its author wrote.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import Analysis, Solution
from ..model.exhibits import Chart, Sheet
from ..model.key import Key, Unit
from ..parts.effects.efficacy import is_harm, is_relative
from . import sides

_EFFICACY = re.compile(r"(?<![Rr]elative )\b(?:([Aa])n )?([Ee])fficacy")
_OBSERVATIONAL_TERMS = (
    (r"\b([Ee])fficacy", r"\1ffectiveness"),
    (r"\btrial\b", "study"),
    ("in an arm", "among the vaccinated or the unvaccinated"),
)
_CONCENTRATION_TERMS = (("titre", "concentration"), ("Titre", "Concentration"), ("GMT", "GMC"))
_QUOTED = re.compile("(“[^”]*”)")
# For a harm: the label and heading of each efficacy or ratio, and whether the risk is one minus it.
_AS_RISKS = {
    "ve0": ("Relative risk under the null", "Null", True),
    "ve1": ("True relative risk", "True", True),
    "ratio0": ("Relative risk under the null", "Null", False),
    "ratio1": ("True relative risk", "True", False),
    "ve_at_bound": ("Relative risk at the bound", "Estimate", True),
}


def words(text: str, analysis: Analysis) -> str:
    """The package's own text in the terms of an analysis. What is quoted is a user's, and stays."""
    pieces = _QUOTED.split(text)
    pieces[::2] = [_reworded(piece, analysis) for piece in pieces[::2]]
    return "".join(pieces)


def _reworded(text: str, analysis: Analysis) -> str:
    def relative(found: re.Match[str]) -> str:
        article = f"{found[1]} " if found[1] else ""
        return f"{article}{'R' if found[2] == 'E' else 'r'}elative efficacy"

    if analysis.design.is_case_control:
        for pattern, replacement in _OBSERVATIONAL_TERMS:
            text = re.sub(pattern, replacement, text)
    for term, replacement in analysis.design.terms:
        text = text.replace(term, replacement)
    if analysis.inputs.get("measure") == "concentration":
        for term, replacement in _CONCENTRATION_TERMS:
            text = text.replace(term, replacement)
    return _EFFICACY.sub(relative, text) if is_relative(analysis.inputs) else text


def title(analysis: Analysis) -> str:
    """An analysis's heading: its name, or else its design's title."""
    return analysis.name if "name" in analysis.written else words(analysis.design.title, analysis)


def key(declared: Key, solution: Solution) -> Key:
    """A key with its label, definition, symbol and choices in the terms of an analysis."""
    analysis = solution.analysis
    if declared.verbatim:
        return declared
    worded = replace(
        declared,
        label=words(declared.label, analysis),
        definition=words(declared.definition, analysis),
        heading=(words(declared.heading[0], analysis), words(declared.heading[1], analysis)),
        symbol=declared.symbol.replace("{VE}", "{rVE}" if is_relative(analysis.inputs) else "{VE}"),
        choices={name: words(text, analysis) for name, text in declared.choices.items()},
    )
    return _with_names(worded, sides.of(solution))


def _with_names(declared: Key, names: sides.SideNames) -> Key:
    """A key of one arm, with that arm's own name."""
    if not names.are_named:
        return declared
    quantity, _, arm = declared.label.partition(", ")
    phrases = {"vaccine arm": names.vaccine, "control arm": names.control}
    headings = {"Vaccine": names.vaccine_name, "Control": names.control_name}
    headings["Vaccine cases"] = f"{names.vaccine_name} cases"
    group, heading = declared.heading
    if declared.name == "max_vaccine_cases":
        label = f"Most {names.vaccine_name} cases for success"
        return replace(declared, label=label, heading=(group, label), verbatim=True)
    if arm not in phrases and heading not in headings:
        return declared
    label = f"{quantity}, {phrases[arm]}" if arm in phrases else declared.label
    return replace(
        declared, label=label, heading=(group, headings.get(heading, heading)), verbatim=True
    )


def on_its_scale(declared: Key, values: Sequence[Any], analysis: Analysis) -> tuple[Key, list[Any]]:
    """A key and its values as the author speaks of them: as a relative risk, or in their unit."""
    if is_harm(analysis.inputs) and declared.name in _AS_RISKS:
        label, heading, is_complement = _AS_RISKS[declared.name]
        group = "Relative risk" if heading != "Estimate" else declared.heading[0]
        symbol = {"Null": "R_0", "True": "R_1"}.get(heading, "")
        risk = Key("risk", "number", label, "", heading=(group, heading), symbol=symbol)
        return risk, np.round(1 - np.array(values) if is_complement else values, 12).tolist()
    if unit := analysis.units.get(declared.name):
        return _in_unit(declared, unit), [float(f"{value / unit.scale:.12g}") for value in values]
    return declared, list(values)


def _in_unit(declared: Key, unit: Unit) -> Key:
    group, heading = declared.heading
    return replace(
        declared,
        kind="number",
        label=f"{declared.label} ({unit.words})",
        heading=(group, f"{heading} ({unit.words})" if heading else ""),
        definition="",
        verbatim=True,
    )


def sheet(shown: Sheet, solution: Solution) -> Sheet:
    """A table with its caption, headings and units in the terms of an analysis."""
    analysis = solution.analysis
    columns = [
        on_its_scale(key(each, solution), values, analysis) for each, values in shown.columns
    ]
    return replace(shown, caption=words(shown.caption, analysis), columns=columns)


def chart(shown: Chart, solution: Solution) -> Chart:
    """A chart with its caption, labels and units in the terms of an analysis."""
    analysis, names = solution.analysis, sides.of(solution)
    labels = {"Vaccine": names.vaccine_name, "Control": names.control_name}
    x, y = key(shown.x, solution), key(shown.y, solution)
    series = [
        replace(
            each,
            label=labels.get(each.label, each.label),
            x=on_its_scale(x, each.x, analysis)[1],
            y=on_its_scale(y, each.y, analysis)[1],
        )
        for each in shown.series
    ]
    return replace(
        shown,
        caption=words(shown.caption, analysis),
        alt=words(shown.alt, analysis),
        legend_title=words(shown.legend_title, analysis),
        x=on_its_scale(x, [], analysis)[0],
        y=on_its_scale(y, [], analysis)[0],
        series=series,
    )


def short_label(declared: Key) -> str:
    """A key's label, without the words that say that it is the total of both arms."""
    return declared.label.removesuffix(", both arms")


def capitalised(text: str) -> str:
    """Text with a capital first letter. Unlike ``str.capitalize``, this leaves the rest alone."""
    return text[:1].upper() + text[1:]
