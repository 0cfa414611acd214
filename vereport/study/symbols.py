"""Restores the characters that Word pastes, as private codes, for Symbol and Wingdings."""

import re

# Symbol's own encoding, moved up to U+F000. Its digits and most punctuation are ASCII's.
_SYMBOL = {
    0x20: " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_",
    0x61: "αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
    0xA2: "′≤⁄∞",
    0xAB: "↔←↑→↓°±″≥×∝∂•÷≠≡≈…",
    0xD2: "®©™∏√⋅",
}
_TABLE = {
    0xF000 + start + offset: character
    for start, characters in _SYMBOL.items()
    for offset, character in enumerate(characters)
}
# Word's other bullets are Wingdings, whose codes are Symbol's too: so only their place in
# the line tells them apart.
_BULLET = re.compile("^([ \t]*)[\uf076\uf0a7\uf0a8\uf0d8\uf0fc]|\uf0a7", re.MULTILINE)


def restored(text: str) -> str:
    """The text with the characters that its author saw."""
    return _BULLET.sub(lambda found: f"{found[1] or ''}•", text).translate(_TABLE)
