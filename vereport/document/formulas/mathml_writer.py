"""A formula as MathML Core. It carries its own spacing, so that it needs no style sheet."""

from html import escape

from . import tree, widths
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

# The space to the left and to the right of each kind of atom, in em.
_SPACES = {
    "binary": (0.222, 0.222),
    "relation": (0.278, 0.278),
    "middle": (0.167, 0.167),
    "punctuation": (0, 0.167),
    "large": (0.167, 0.167),
}
_WIDEST_SYMBOL = 0.9  # em; an accent over anything wider is stretched
_FACES = {"bold": "font-weight: bold", "italic": "font-style: italic"}
# Browsers centre a spacing accent, and stretch only a combining one.
_SPACING_ACCENTS = dict(
    zip("\u0302\u0303\u0304\u0307\u0308\u030c\u0306\u0301\u0300", "ˆ˜¯˙¨ˇ˘´`", strict=True)
)


def write(row: Row, display: bool) -> str:
    """The formula's ``math`` element."""
    return f'<math display="{"block" if display else "inline"}">{_row(row, in_script=False)}</math>'


def _row(row: Row, in_script: bool) -> str:
    nodes = "".join(_node(node, in_script) for node in row)
    return nodes if len(row) == 1 else f"<mrow>{nodes}</mrow>"


def _node(node: Node, in_script: bool) -> str:
    """A node as MathML. In a subscript or a superscript, operators get no space."""
    if isinstance(node, Scripts):
        node = tree.with_primes_in_line(node)
    match node:
        case Atom() as atom:
            return _atom(atom, in_script)
        case Space(em) if em < 0:
            return f'<mspace style="margin-left: {em:.3f}em"></mspace>'
        case Space(em):
            return f'<mspace width="{em:.3f}em"></mspace>'
        case Group(body, ""):
            return _row(body, in_script)
        case Group(body, style):
            display = str(style == "display").lower()
            inside = _row(body, in_script=False)
            return f'<mstyle displaystyle="{display}" scriptlevel="0">{inside}</mstyle>'
        case Fraction(above, below, ruled):
            rule = "" if ruled else ' linethickness="0"'
            return f"<mfrac{rule}>{_row(above, in_script)}{_row(below, in_script)}</mfrac>"
        case Root(body, ()):
            return f"<msqrt>{_row(body, in_script)}</msqrt>"
        case Root(body, index):
            return f"<mroot>{_row(body, in_script)}{_row(index, in_script=True)}</mroot>"
        case Scripts(base, below, above, stacked):
            if below and above:
                tag = "munderover" if stacked else "msubsup"
            elif below:
                tag = "munder" if stacked else "msub"
            else:
                tag = "mover" if stacked else "msup"
            scripts = "".join(_row(script, in_script=True) for script in (below, above) if script)
            return f"<{tag}>{_node(base, in_script)}{scripts}</{tag}>"
        case Accent(body, mark):
            return f'<mover accent="true">{_row(body, in_script)}{_accent(mark, body)}</mover>'
        case Stroke(body, over, brace=False):
            side = "top" if over else "bottom"
            line = f"border-{side}: 0.06em solid; padding-{side}: 0.12em"
            return f'<mrow style="{line}">{_row(body, in_script)}</mrow>'
        case Stroke(body, over):  # Chromium's own brace stops short of the body's end
            side = "top" if over else "bottom"
            line = f"border-{side}: 0.08em solid; padding-{side}: 0.3em"
            line += "".join(f"; border-{side}-{end}-radius: 0.4em" for end in ("left", "right"))
            return f'<mrow style="{line}">{_row(body, in_script)}</mrow>'
        case Fenced(opening, body, closing, size):
            inside = "".join(_node(each, in_script) for each in body)
            return f"<mrow>{_bracket(opening, size)}{inside}{_bracket(closing, size)}</mrow>"
        case Grid() as grid:
            return _grid(grid, in_script)
    raise AssertionError(node)


def _atom(atom: Atom, in_script: bool) -> str:
    text = escape(atom.text, quote=False)
    if atom.kind == "letter":
        return f"<mi>{text}</mi>"
    if atom.kind == "number":
        return f"<mn>{text}</mn>"
    if atom.kind in ("word", "function"):
        style = f' style="{"; ".join(_FACES[face] for face in atom.face)}"' if atom.face else ""
        spaced = text.replace(" ", "\u00a0")
        return f"<mtext{style}>{spaced}</mtext>"
    left, right = (0, 0) if in_script else _SPACES.get(atom.kind, (0, 0))
    stretch = _stretch(None if atom.kind == "middle" else atom.size)
    limits = ' movablelimits="false"' if atom.kind == "large" else ""
    sign = f'<mo lspace="{left}em" rspace="{right}em" {stretch}{limits}>{text}</mo>'
    # As the base of a script, an operator stretches only in a row with something else.
    return sign if atom.size == 1 else f"<mrow>{sign}<mtext></mtext></mrow>"


def _accent(mark: str, body: Row) -> str:
    """An accent as wide as what it is over. Chromium will stretch a hat, but no other."""
    width, style = widths.width(body), "padding-bottom: 0.1em"
    if width > _WIDEST_SYMBOL and mark == "\N{COMBINING CIRCUMFLEX ACCENT}":
        return f'<mo stretchy="true" style="{style}">{mark}</mo>'
    if mark == "\N{COMBINING RIGHT ARROW ABOVE}":
        return '<mtext style="font-size: 0.6em; padding-bottom: 0.15em">→</mtext>'
    if width > _WIDEST_SYMBOL:
        style += f"; transform: scaleX({width / 0.4:.1f})"
    return f'<mo stretchy="false" style="{style}">{_SPACING_ACCENTS[mark]}</mo>'


def _bracket(text: str, size: float | None) -> str:
    return f'<mo lspace="0em" rspace="0em" {_stretch(size)}>{text}</mo>' if text else ""


def _stretch(size: float | None) -> str:
    """The attributes that give an operator this size or, for None, let it grow."""
    if size == 1:
        return 'stretchy="false"'
    fixed = f' minsize="{size}em" maxsize="{size}em"' if size else ""
    return f'stretchy="true" symmetric="true"{fixed}'


def _grid(grid: Grid, in_script: bool) -> str:
    padding = 0 if in_script else 0.2
    rows = ""
    for row in grid.rows:
        cells = "".join(
            # Chromium aligns the mathematics in a cell only by the prefixed value.
            f'<mtd style="text-align: {align}; text-align: -webkit-{align}; '
            f'padding: {padding}em 0 {padding}em {gap}em">'
            f"{_row(cell, in_script)}</mtd>"
            for cell, align, gap in zip(row, grid.aligns, grid.gaps, strict=True)
        )
        rows += f"<mtr>{cells}</mtr>"
    return f'<mtable displaystyle="{str(grid.display).lower()}">{rows}</mtable>'
