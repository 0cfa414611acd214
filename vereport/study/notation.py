"""Numbers as journals print them, rewritten as they would be typed."""

import re
from collections.abc import Callable

from .units import UNIT

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")


def _caret_exponent(found: re.Match[str]) -> str:
    return f"^{found[0].translate(_SUPERSCRIPTS)}"


def _power_of_ten(found: re.Match[str]) -> str:
    exponent = found[1]
    return f"1e{exponent}" if exponent.startswith("-") else str(10 ** int(exponent))


def _ungrouped_lakhs(found: re.Match[str]) -> str:
    """India's grouping, removed. With no group that starts with 0, 10,50,100 may be a list."""
    return found[0].replace(",", "") if ",0" in found[0] else found[0]


# Patterns and their replacements, which are applied in this order.
_REWRITES: dict[str, str | Callable[[re.Match[str]], str]] = {
    # 10⁵ to 10^5
    r"(?<=10)⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+": _caret_exponent,
    # 2 × 10^5 to 2e5
    r"(?<=\d)\s?[×x*·⋅]\s?10\^(-?\d+)": r"e\1",
    # 1·5 to 1.5
    r"(?<=\d)[·⋅∙](?=\d)": ".",
    # 10^5 to 100000
    r"(?<![\d.,])10\^(-?\d\d?)(?![\d.])": _power_of_ten,
    # 1,00,000 to 100000
    r"(?<![\d.,])[1-9]\d?(?:,\d\d){1,4},\d{3}(?![\d.]|,\d)": _ungrouped_lakhs,
    # 1.5 (per 100) to 1.5 per 100
    rf"(?<=[\d%])\s?\(((?:per\s|/)[^()]{{1,60}}|%|{UNIT})\)": r" \1",
    # p-y and p.yrs to py
    r"(?<![a-z])p[-./]y(?:rs?|ears?)?\b\.?": "py",
    r"\s?(per\s?cent|pct)\b": "%",
}


def plain(text: str) -> str:
    """Tidied text with ``1·5``, ``10⁵``, ``1,00,000``, ``(per 100 p-y)`` and so on rewritten."""
    for pattern, replacement in _REWRITES.items():
        text = re.sub(pattern, replacement, text)
    return text
