"""Whether text that was decoded as Windows-1252 really is in it. That code page reads any bytes.

Detectors that count letters need paragraphs, and a study may have one foreign word. So each word
is checked against what Western European spelling allows, which other scripts break at once.
"""

import re
from itertools import pairwise

_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "áéíñóúüïàèòç",  # Spanish, Catalan
    "áâãàçéêíóôõúü",  # Portuguese
    "àèéìíîòóùú",  # Italian, Gaelic
    "äöüßéèëïóá",  # German, Dutch
    "åäöæøéüóòô",  # Scandinavian
    "äöõüšžå",  # Finnish, Estonian
    "áðéíóúýþæöø",  # Icelandic, Faroese
)
_LETTERS = "".join(sorted(set("".join(_ALPHABETS))))
_ACCENTED = f"[{_LETTERS}{_LETTERS.replace('ß', '').upper()}]"
_LETTER = f"(?:[A-Za-z]|{_ACCENTED})"
_SIGN = "[€£¥¢§¶©®™°±¹²³µ·•×÷¼½¾¡¿ªº‰†‡´‹›‚]"
# Signs that Western text never has, or has never beside these letters and signs.
_NOT_WESTERN = re.compile(
    rf"""[ƒˆ˜¤¦¨¬¯¸\ufffd]
    | (?![®™·´¡¿ºª•]){_SIGN}{_ACCENTED} | {_ACCENTED}(?![®™©·´¹²³†‡]){_SIGN}
    | {_LETTER}(?![®™·´×µ°•]){_SIGN}{_LETTER} | (?<!\d)[¹³£¥¾¼][a-z]{{2}} | {_LETTER}[¡¿]
    | (?![®™©°±×÷¡¿]){_SIGN}(?![¹²³†‡]){_SIGN} | {_SIGN}{{3}}
    | (?=[^\x00-\x7f]{{4}}).{{0,3}}(?![®™¡¿]){_SIGN} | \w[«»]{_LETTER} | œ(?![udisnltgœ])
    | Œ(?!(?i:[udisnltg])) | “(?!.*[“”]).{{0,2}}[‘’†‡](?!\w) | [A-Z]{{2}}´{_ACCENTED}
    | (?<![\w\s)])÷ | ÷[.,)] | ·[¹²³] | \d\ ?ì[gGlLmM]\b""",
    re.VERBOSE,
)
# A word with at least one accented letter.
_WORD = re.compile(rf"(?<!{_LETTER})[A-Za-z]*+{_ACCENTED}{_LETTER}*+")
# Accented letters that can stand side by side.
_PAIR = re.compile("[çñðþßšž]|^é|[äöõüå]{2}|[øí][åéó]|ü[éí]")
# The words that consist of accented letters alone.
_WHOLE_WORDS = {*"àáåéèíóôöø", "çà", "öö", "þá", "þó", "þú"}


def is_foreign(line: str) -> bool:
    """Whether a line, as Windows-1252 reads it, cannot be Western text."""
    return bool(_NOT_WESTERN.search(line)) or not all(map(_is_western, _WORD.finditer(line)))


def _is_western(found: re.Match[str]) -> bool:
    """Whether some Western European language could spell this word with accents."""
    word, before, after = found[0], found.string[: found.start()], found.string[found.end() :]
    lower = word.lower()
    if not re.search("[a-z]", lower):
        # A misread Greek letter stands alone too, but as in TNF-α or α = 0.025.
        ends_a_name = before.endswith("-") and not after.startswith("-")
        is_symbol = ends_a_name or re.match(" ?=", after)
        return lower in _WHOLE_WORDS and not is_symbol
    accented = {letter for letter in lower if not letter.isascii()}
    accented_pairs = re.findall(f"(?=({_ACCENTED}{{2}}))", lower)
    has_capital_inside = any(
        left.islower() and left != "ß" and right.isupper() and not (left + right).isascii()
        for left, right in pairwise(word)
    )
    return (
        any(accented <= set(alphabet) for alphabet in _ALPHABETS)
        and all(map(_PAIR.search, accented_pairs))
        and not re.search(rf"{_ACCENTED}{{4}}|(?<=[a-z])þ[ýa-z]?$|þý$|ý.*ý", lower)
        and not has_capital_inside
    )
