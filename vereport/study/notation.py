"""Numbers as journals print them, rewritten as they would be typed."""

import re

from .units import UNIT

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_REWRITES = {
    r"(?<=10)⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+": lambda found: f"^{found[0].translate(_RAISED)}",
    r"(?<=\d)\s?[×x*·⋅]\s?10\^(-?\d+)": lambda found: f"e{found[1]}",
    r"(?<=\d)[·⋅∙](?=\d)": lambda _: ".",
    r"(?<![\d.,])10\^(-?\d\d?)(?![\d.])": lambda found: (
        f"1e{found[1]}" if found[1].startswith("-") else str(10 ** int(found[1]))
    ),
    # India's lakhs. Without a group that starts with 0, as in 10,50,100, it may be a list.
    r"(?<![\d.,])[1-9]\d?(?:,\d\d){1,4},\d{3}(?![\d.]|,\d)": lambda found: (
        found[0].replace(",", "") if ",0" in found[0] else found[0]
    ),
    rf"(?<=[\d%])\s?\(((?:per\s|/)[^()]{{1,60}}|%|{UNIT})\)": lambda found: f" {found[1]}",
    r"(?<![a-z])p[-./]y(?:rs?|ears?)?\b\.?": lambda _: "py",
    r"\s?(per\s?cent|pct)\b": lambda _: "%",
}


def plain(text: str) -> str:
    """Tidy text with ``1·5``, ``10⁵``, ``1,00,000``, ``(per 100 p-y)`` and ``per cent`` undone."""
    for pattern, rewrite in _REWRITES.items():
        text = re.sub(pattern, rewrite, text)
    return text
