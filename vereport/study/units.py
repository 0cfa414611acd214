"""Units of time, and the phrases that hold several words: an incidence, a compound duration."""

import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

DAYS = {"day": Fraction(1), "week": Fraction(7), "month": Fraction(1461, 48)}
DAYS["year"] = 12 * DAYS["month"]
_NAMES = {"d": "day", "wk": "week", "mo": "month", "mth": "month", "y": "year", "yr": "year"}
_NAMES |= {unit: unit for unit in DAYS}
UNIT = "|".join(f"{unit}s?" for unit in sorted(_NAMES, key=len, reverse=True))

# Stands for a space inside a phrase, so that a list can still be split at its spaces.
_GLUE = "\ue000"
_FIGURE = r"(?:\d[\d.,']*|[.,]\d+)(?:e[-+]?\d{1,3})?(?<![.,])"
_WORDS = {"hundred": 100, "thousand": 1000, "mille": 1000, "k": 1000, "million": 10**6}
_WORDS["lakh"] = 10**5
_PEOPLE = (
    "(?:person|patient|participant|subject|infant|adult|individual|inhabitant|vaccinee)s?"
    "|people|population|child(?:ren)?|wom[ae]n"
)
_PER = r"(?:\s?/\s?|\s?per[\s-]?)"
_BY_NAME = {"daily": "day", "weekly": "week", "monthly": "month"}
_BY_NAME |= dict.fromkeys(("yearly", "annually", "per annum", "p.a."), "year")
_INCIDENCE = re.compile(
    rf"""(?<![^\s;])(?P<count>{_FIGURE})\s?(?P<sign>%|‰)?
    (?:\s?(?:cases?|events?|episodes?|infections?))?
    (?:(?P<by>{_PER}|\s(?:in|out\sof)\s)
        (?P<among>\d{{1,3}}(?:\s\d{{3}})+(?![\d/%]|[.,]\d)|{_FIGURE})?
        (?:\s?(?P<word>{"|".join(_WORDS)})\b)?
        (?:\s?(?:(?P<py>py(?:rs?|ar|o|s)?)\b|(?P<people>{_PEOPLE})\b|(?P<bare>{UNIT})\b))?
        (?:(?(people)[\s-](?P<joined>{UNIT})\b|(?!)))?
        (?:\s(?:at\srisk|of\s(?:follow[\s-]?up|observation)))?
    )?
    (?:{_PER}(?P<length>{_FIGURE})?\s?(?P<period>{UNIT})
      |\s(?P<named>{"|".join(map(re.escape, _BY_NAME))}))?
    (?=$|[\s;]|,\s)""",
    re.VERBOSE,
)
_PART = re.compile(rf"({_FIGURE})\s?({UNIT})(?![a-z])")
_PARTS = re.compile(rf"(?<![^\s;]){_PART.pattern}(?:(?:\s?\+\s?|\sand\s|,?\s?){_PART.pattern})+")


def name(unit: str) -> str:
    """A unit of time, from any of its spellings."""
    return _NAMES[unit.removesuffix("s")]


@dataclass(frozen=True, kw_only=True)
class Incidence:
    """``count`` cases among ``among`` times ``multiple`` people, in ``length`` of a ``unit``.

    The figures are still text, because what a comma in one means can depend on the others.
    """

    count: str
    among: str
    multiple: int
    length: str
    unit: str | None
    # All that follows the count.
    suffix: str


def incidence(text: str) -> Incidence | None:
    """The parts of ``1.5 per 100 person-years``, ``150/100,000`` or ``2% per year``."""
    found = _INCIDENCE.fullmatch(text)
    if not found:
        return None
    units = [name(found[part]) for part in ("bare", "joined", "period") if found[part]]
    units += ["year"] * bool(found["py"]) + [_BY_NAME[n] for n in [found["named"]] if n]
    divisor = found["among"] or found["word"] or found["people"]
    if len(units) > 1 or not (units or divisor or found["sign"] == "‰"):
        return None
    multiple = _WORDS.get(found["word"], 1) * {"%": 100, "‰": 1000}.get(found["sign"], 1)
    among, length = found["among"] or "1", found["length"] or "1"
    if found["sign"] and found["bare"]:  # 2% per 6 months
        among, length = length, among
    return Incidence(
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


def of_rates(text: str) -> list[str]:
    """The units of time that the rates in a text are per."""
    phrases = (incidence(found[0]) for found in _INCIDENCE.finditer(text))
    # In brackets, the comma of a denominator has cut off what follows it.
    rest = incidence(f"1/1{text}") if text.startswith("000") else None
    return [phrase.unit for phrase in (*phrases, rest) if phrase and phrase.unit]


def is_named(text: str) -> bool:
    """Whether a text holds a unit of time."""
    return bool(re.search(rf"(?<![a-z])({UNIT})\b", text))


def glued(text: str, *, durations: bool) -> str:
    """Text in which no duration, or no incidence, has a space; ``spaced`` undoes it."""
    pattern, is_phrase = (_PARTS, compound) if durations else (_INCIDENCE, incidence)
    return pattern.sub(lambda m: m[0].replace(" ", _GLUE) if is_phrase(m[0]) else m[0], text)


def spaced(text: str) -> str:
    return text.replace(_GLUE, " ")
