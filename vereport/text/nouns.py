"""The plural and the article of a noun that a sponsor uses for a participant."""

import re

_IRREGULAR = {"child": "children", "woman": "women", "man": "men"}
_WORDS = r"[^\W_]+(?:[ -][^\W_]+)*"


def forms(noun: str) -> tuple[str, str]:
    """The singular and the plural, of ``subject`` or of ``person/people``."""
    one, _, many = (part.strip() for part in noun.partition("/"))
    lead, last = re.findall(r"(.*?)(\w*)$", one)[0]
    if last.lower() in _IRREGULAR:
        regular = lead + last[0] + _IRREGULAR[last.lower()][1:]
    elif re.search("[^aeiou]y$", one):
        regular = one[:-1] + "ies"
    else:
        regular = one + ("es" if re.search("(s|x|z|ch|sh)$", one) else "s")
    return one, many or regular


def article(noun: str) -> str:
    """Whichever of a and an the noun's first sound calls for."""
    if re.match("[A-Z]{2}", noun):  # said letter by letter, as in HIV-exposed infant
        return "an" if noun[0] in "AEFHILMNORSX" else "a"
    return "an" if re.match("(?!eu|us[eu]|uni[tqv]|one)[aeiou]", noun.lower()) else "a"


def objection(noun: str) -> str | None:
    """Why a noun cannot stand for "participant", with the remedy; None if it can."""
    if len(noun) > 60 or not re.fullmatch(rf"{_WORDS}(?: ?/ ?{_WORDS})?", noun):
        return "is not a short noun. Write one such as subject, or both forms, as in person/people."
    one, many = (form.lower() for form in forms(noun))
    if "/" in noun and many[:2] != one[:2]:
        return "is not one noun with its plural. Choose one noun, as in subject or person/people."
    if re.search(r"([^siu]s|\b(children|women|men|people))$", one):
        return "is a plural. Write the singular, as in subject, or both, as in person/people."
    if "/" not in noun and re.search(r"\s(of|at|in|with|under|aged)\s", one):
        return "has no plain plural. Write both forms, as in adult at risk/adults at risk."
    return None
