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
_POWERS = {"2": "squared", "prime": "prime"}
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0307": "dot"}


def write(row: Row) -> str:
    """The formula in words, in the order in which one reads it aloud."""
    return " ".join(" ".join(map(_words, row)).split()).replace(" ,", ",")


def _words(node: Node) -> str:
    match node:
        case tree.Atom(text):
            return _SIGNS.get(text) or _letter(unicodedata.normalize("NFKC", text))
        case tree.Space():
            return ""
        case tree.Group(body):
            return write(body)
        case tree.Fraction(above, below, ruled):
            return f"{_bracketed(above)} {'over' if ruled else 'above'} {_bracketed(below)}"
        case tree.Root(body, index):
            root = f"root {write(index)}" if index else "square root"
            return f"{root} of {_bracketed(body)}"
        case tree.Scripts():
            return _scripted(node)
        case tree.Accent(body, mark):
            return f"{_bracketed(body)} {_ACCENTS.get(mark, 'accented')}"
        case tree.Stroke(body, brace=True):
            return f"{_bracketed(body)} braced"
        case tree.Stroke(body, over):
            return f"{_bracketed(body)} {'bar' if over else 'underlined'}"
        case tree.Fenced(opening, body, closing):
            return f"{opening} {write(body)} {closing}"
        case tree.Grid(rows):
            return "; ".join(" ".join(map(write, cells)) for cells in rows)


def _scripted(node: tree.Scripts) -> str:
    """A base and its scripts in words. A large operator's scripts are its limits."""
    is_large = tree.kind(node) == "large"
    words = [_words(node.base)]
    if node.below:
        words += ["from" if is_large else "sub", _bracketed(node.below)]
    if node.above and is_large:
        words += ["to", _bracketed(node.above)]
    elif node.above:
        words.append(_POWERS.get(write(node.above)) or f"to the power {_bracketed(node.above)}")
    return " ".join(words)


def _bracketed(row: Row) -> str:
    """A row in words, in brackets if a listener could not otherwise tell where it ends."""
    words = write(row)
    return f"( {words} )" if " " in words else words


def _letter(text: str) -> str:
    """A Greek letter's name. Any other text is said as it stands."""
    unicode_name = unicodedata.name(text, "") if len(text) == 1 else ""
    if not unicode_name.startswith("GREEK"):
        return text
    name = unicode_name.split()[-1].lower()
    if name == "lamda":  # as Unicode spells it
        name = "lambda"
    return f"capital {name}" if "CAPITAL" in unicode_name else name
