"""A formula in words, as the alternative text that a screen reader says."""

import unicodedata

from . import tree
from .tree import Node, Row

_SIGNS = {
    "=": "equals",
    "≠": "is not equal to",
    "<": "is less than",
    ">": "is greater than",
    "≤": "is at most",
    "≥": "is at least",
    "≈": "is about",
    "+": "plus",
    "−": "minus",
    "±": "plus or minus",
    "/": "over",
    "×": "times",
    "⋅": "times",
    "∑": "sum",
    "∏": "product",
    "∫": "integral",
    "∞": "infinity",
    "′": "prime",
    "|": "bar",
    "∣": "given",
}
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0307": "dot"}


def write(row: Row) -> str:
    """The words, in the order in which one reads the formula aloud."""
    return " ".join(" ".join(map(_said, row)).split()).replace(" ,", ",")


def _said(node: Node) -> str:
    match node:
        case tree.Atom(text):
            return _SIGNS.get(text) or _letter(unicodedata.normalize("NFKC", text))
        case tree.Space():
            return ""
        case tree.Group(body):
            return write(body)
        case tree.Fraction(above, below, ruled):
            return f"{_whole(above)} {'over' if ruled else 'above'} {_whole(below)}"
        case tree.Root(body, index):
            return f"{f'root {write(index)}' if index else 'square root'} of {_whole(body)}"
        case tree.Scripts():
            return _scripted(node)
        case tree.Accent(body, mark):
            return f"{_whole(body)} {_ACCENTS.get(mark, 'accented')}"
        case tree.Stroke(body, over, brace):
            return f"{_whole(body)} {'braced' if brace else 'bar' if over else 'underlined'}"
        case tree.Fenced(opening, body, closing):
            return f"{opening} {write(body)} {closing}"
        case tree.Grid(rows):
            return "; ".join(" ".join(map(write, cells)) for cells in rows)


def _scripted(node: tree.Scripts) -> str:
    is_large = tree.kind(node) == "large"
    below, above = ("from", "to") if is_large else ("sub", "to the power")
    upper = {"2": "squared", "prime": "prime"}.get("" if is_large else write(node.above))
    words = [_said(node.base)]
    words += [below, _whole(node.below)] * bool(node.below)
    words += [upper or f"{above} {_whole(node.above)}"] * bool(node.above)
    return " ".join(words)


def _whole(row: Row) -> str:
    """In brackets, where a listener could not otherwise tell where it ends."""
    words = write(row)
    return f"( {words} )" if " " in words else words


def _letter(text: str) -> str:
    name = unicodedata.name(text, "") if len(text) == 1 else ""
    if not name.startswith("GREEK"):
        return text
    return "capital " * ("CAPITAL" in name) + name.split()[-1].lower().replace("lamda", "lambda")
