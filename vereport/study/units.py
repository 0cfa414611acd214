"""Units of time, and phrases: an incidence in words, and a duration in several units."""

import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from ..model.key import DAYS

_NAMES = {"d": "day", "wk": "week", "mo": "month", "mth": "month", "y": "year", "yr": "year"}
_NAMES |= {unit: unit for unit in DAYS}
UNIT = "|".join(f"{unit}s?" for unit in sorted(_NAMES, key=len, reverse=True))
# Phrases are sought only in a text of up to this many characters.
LONGEST_PHRASES = 2000

# Stands for a space inside a phrase, so that a list can still be split at its spaces.
_PROTECTED_SPACE = "\ue000"
_FIGURE = r"(?:\d[\d.,']*|[.,]\d+)(?:e[-+]?\d{1,3})?(?<![.,])"
_NUMBER_WORDS = {"hundred": 100, "thousand": 1000, "mille": 1000, "k": 1000, "million": 10**6}
_NUMBER_WORDS["lakh"] = 10**5
_PEOPLE = (
    "(?:person|patient|participant|subject|infant|adult|individual|inhabitant|vaccinee)s?"
    "|people|population|child(?:ren)?|wom[ae]n"
)
_PER = r"(?:\s?/\s?|\s?per[\s-]?)"
_ADVERBS = {"daily": "day", "weekly": "week", "monthly": "month"}
_ADVERBS |= dict.fromkeys(("yearly", "annually", "per annum", "p.a."), "year")
# A count; then optionally a denominator ("per 100 person-years"); then optionally a period ("per
# 6 months", "annually"). The unit of time is in one of the groups py, bare, joined, period, named.
_INCIDENCE = re.compile(
    rf"""(?<![^\s;])(?P<count>{_FIGURE})\s?(?P<sign>%|‰)?
    (?:\s?(?:cases?|events?|episodes?|infections?))?
    (?:(?P<by>{_PER}|\s(?:in|out\sof)\s)
        (?P<among>\d{{1,3}}(?:\s\d{{3}})+(?![\d/%]|[.,]\d)|{_FIGURE})?
        (?:\s?(?P<word>{"|".join(_NUMBER_WORDS)})\b)?
        (?:\s?(?:(?P<py>py(?:rs?|ar|o|s)?)\b|(?P<people>{_PEOPLE})\b|(?P<bare>{UNIT})\b))?
        (?:(?(people)[\s-](?P<joined>{UNIT})\b|(?!)))?
        (?:\s(?:at\srisk|of\s(?:follow[\s-]?up|observation)))?
    )?
    (?:{_PER}(?P<length>{_FIGURE})?\s?(?P<period>{UNIT})
      |\s(?P<named>{"|".join(map(re.escape, _ADVERBS))}))?
    (?=$|[\s;]|,\s)""",
    re.VERBOSE,
)
# One part of a duration, and a duration of several parts.
_PART = re.compile(rf"({_FIGURE})\s?({UNIT})(?![a-z])")
_PARTS = re.compile(rf"(?<![^\s;]){_PART.pattern}(?:(?:\s?\+\s?|\sand\s|,?\s?){_PART.pattern})+")


def name(unit: str) -> str:
    """The standard name of a unit of time, from any of its spellings."""
    return _NAMES[unit.removesuffix("s")]


@dataclass(frozen=True, kw_only=True)
class IncidencePhrase:
    """The parts of an incidence: ``count`` cases among ``among`` × ``multiple`` people.

    A rate's period is ``length`` times its ``unit``; a risk has no unit. The figures are still
    text, because what a comma in one means can depend on the others.
    """

    count: str
    among: str
    multiple: int
    length: str
    unit: str | None
    # All the text that follows the count.
    suffix: str


def incidence(text: str) -> IncidencePhrase | None:
    """The parts of ``1.5 per 100 person-years``, ``150/100,000`` or ``2% per year``, or None."""
    found = _INCIDENCE.fullmatch(text)
    if not found:
        return None
    units = [name(found[part]) for part in ("bare", "joined", "period") if found[part]]
    if found["py"]:
        units.append("year")
    if found["named"]:
        units.append(_ADVERBS[found["named"]])
    divisor = found["among"] or found["word"] or found["people"]
    if len(units) > 1 or not (units or divisor or found["sign"] == "‰"):
        return None
    multiple = _NUMBER_WORDS.get(found["word"], 1) * {"%": 100, "‰": 1000}.get(found["sign"], 1)
    among, length = found["among"] or "1", found["length"] or "1"
    if found["sign"] and found["bare"]:  # 2% per 6 months
        among, length = length, among
    return IncidencePhrase(
        count=found["count"],
        among=among,
        multiple=multiple,
        length=length,
        unit=units[0] if units else None,
        suffix=text[found.end("count") :],
    )


def compound(text: str) -> list[tuple[str, str]]:
    """The figures and units of ``1 year 6 months``; none if the text is not one such duration.

    Each part must be less than one of the unit before it: ``1 year 18 months`` is two durations.
    """
    if not _PARTS.fullmatch(text):
        return []
    parts = [(figure, name(unit)) for figure, unit in _PART.findall(text)]
    for (whole, larger), (figure, smaller) in pairwise(parts):
        if not (whole.isdigit() and re.fullmatch(r"\d+([.,]\d+)?", figure)):
            return []
        rest = Fraction(figure.replace(",", ".")) * DAYS[smaller]
        if DAYS[smaller] >= DAYS[larger] or rest >= DAYS[larger]:
            return []
    return parts


def named_by_rates(text: str) -> list[str]:
    """The units of time that the rates in a text are per."""
    phrases = (incidence(found[0]) for found in _INCIDENCE.finditer(text))
    # In brackets, the comma of a denominator has cut off what follows it.
    rest = incidence(f"1/1{text}") if text.startswith("000") else None
    return [phrase.unit for phrase in (*phrases, rest) if phrase and phrase.unit]


def has_time_unit(text: str) -> bool:
    """Whether a text holds a unit of time."""
    return bool(re.search(rf"(?<![a-z])({UNIT})\b", text))


def protect_spaces(text: str, *, durations: bool) -> str:
    """The text with a stand-in for each space inside a duration, or else inside an incidence."""
    pattern = _PARTS if durations else _INCIDENCE

    def protected(found: re.Match[str]) -> str:
        is_phrase = compound(found[0]) if durations else incidence(found[0])
        return found[0].replace(" ", _PROTECTED_SPACE) if is_phrase else found[0]

    return pattern.sub(protected, text)


def restore_spaces(text: str) -> str:
    """The text with the spaces that ``protect_spaces`` replaced."""
    return text.replace(_PROTECTED_SPACE, " ")
