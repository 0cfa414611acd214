"""Estimates how wide text will be, without typesetting it. Widths are in points."""

import unicodedata
from functools import lru_cache

from . import formulas
from .blocks import Span

_FONT_SIZE = 9.5
_FORMULA_SIZE = 14  # LibreOffice sets a formula in 12 pt, loosely, and cuts it at the cell's edge
_NARROW_CHARACTERS = " .,:;iljtfr()'’-/"
_WIDE_CHARACTERS = "%mwMW@—…ÆŒæœЖМФШЩЫЮжфшщю"


@lru_cache(maxsize=4096)
def measure(text: str) -> float:
    """A slightly generous width of the text in a Times-like face."""
    return _FONT_SIZE * sum(map(_width_in_em, text))


def _width_in_em(character: str) -> float:
    if character in _NARROW_CHARACTERS:
        return 0.32
    if character in _WIDE_CHARACTERS or unicodedata.east_asian_width(character) in ("W", "F"):
        return 0.95
    return 0.7 if character.isupper() else 0.53


def measurable(span: Span) -> str:
    """The span's text or, for a formula, a word that is as wide."""
    if "math" not in span.styles:
        return span.text
    return "x" * max(2, round(formulas.width(span.text) * _FORMULA_SIZE / measure("x")))
