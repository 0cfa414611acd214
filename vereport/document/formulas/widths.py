"""About how wide a formula is, without typesetting it."""

from .tree import (
    Accent,
    Atom,
    Fenced,
    Fraction,
    Grid,
    Group,
    Node,
    Root,
    Row,
    Scripts,
    Space,
    Stroke,
)

_SCRIPT_SCALE = 0.7
_WIDTH_BY_KIND = {"relation": 1.33, "binary": 1.2, "sign": 0.78, "large": 1.5, "punctuation": 0.45}


def width(row: Row) -> float:
    """The row's width in em."""
    return sum(map(_width, row))


def _width(node: Node) -> float:
    match node:
        case Atom(text, kind):
            return _WIDTH_BY_KIND.get(kind) or sum(
                0.72 if each.isupper() else 0.48 for each in text
            )
        case Space(em):
            return em
        case Group(body) | Accent(body) | Stroke(body):
            return width(body)
        case Fraction(above, below):
            return max(width(above), width(below)) + 0.2
        case Root(body):
            return width(body) + 0.9
        case Scripts(base, below, above, stacked):
            scripts = _SCRIPT_SCALE * max(width(below), width(above))
            return max(_width(base), scripts) if stacked else _width(base) + scripts
        case Fenced(_, body, _, size):
            return width(body) + (0.8 if size == 1 else 1.2)
        case Grid(rows, _, gaps):
            return sum(gaps) + sum(max(map(width, column)) for column in zip(*rows, strict=True))
