"""A formula as a Word equation that LibreOffice, too, prints rightly.

LibreOffice joins an equation's runs into its own formula language and parses that again. So a
character that means something there is marked as literal, and no operator is left without operands.
"""

import re
from collections.abc import Iterator
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn

from .. import formulas
from ..formulas import symbols, tree
from ..formulas.tree import Atom, Fenced, Fraction, Grid, Group, Node, Row, Scripts, Space
from .elements import element

_ZERO_WIDTH_SPACE = "\u200b"
_OPERATORS = ("binary", "sign", "relation")
_KNOWN_OPERATORS = "+−±∓×÷⋅∗=<>:≠≤≥≈∼≡∈∉→"  # LibreOffice slants the operators that it does not know
_N_ARY = ("∑", "∏", "∐", *symbols.INTEGRALS)  # LibreOffice drops any other
_OPENING, _CLOSING = ("", *"([{|‖⟨"), ("", *")]}|‖⟩")
_FACE_TAGS = {"bold": "b", "italic": "i"}
# Unicode's spaces, each with its width in em.
_SPACES = ((1, "\u2003"), (1 / 2, "\u2002"), (1 / 4, "\u2005"), (1 / 6, "\u2009"))


def equation(latex: str, display: bool = False) -> Any:
    """The formula as an Office Math (OMML) element, to append to a paragraph."""
    made = _argument("oMath", formulas.read(latex, display))
    return _math_element("oMathPara", made) if display else made


def _math_element(tag: str, *children: Any) -> Any:
    made = OxmlElement(f"m:{tag}")
    made.extend(children)
    return made


def _properties(tag: str, **values: object) -> Any:
    """A properties element, with one child for each value."""
    return _math_element(
        tag, *(OxmlElement(f"m:{k}", {qn("m:val"): str(v)}) for k, v in values.items())
    )


def _run(text: str, mode: str = "", face: tuple[str, ...] = ()) -> Any:
    """A run of mathematics or, by ``mode``, of "literal" characters or of ordinary "text"."""
    if text == "{":  # to LibreOffice, {} is a blank to fill in
        text += _ZERO_WIDTH_SPACE
    content = _math_element("t")
    content.text = text
    content.set(qn("xml:space"), "preserve")
    font = element("rFonts", ascii="Cambria Math", hAnsi="Cambria Math")
    look = element("rPr", font, *(element(_FACE_TAGS[name]) for name in face))
    if mode == "literal":
        return _math_element("r", _properties("rPr", lit=1, sty="p"), look, content)
    if mode == "text":
        return _math_element("r", _properties("rPr", nor=1), look, content)
    return _math_element("r", look, content)


def _argument(tag: str, row: Row) -> Any:
    """A row as an argument, such as a numerator.

    LibreOffice boxes an empty one, and sets left one that starts as text.
    """
    parts = list(_row(_flattened(row)))
    if not parts or (tag in ("num", "den") and _starts_as_text(parts[0])):
        parts.insert(0, _run(_ZERO_WIDTH_SPACE))
    return _math_element(tag, *parts)


def _starts_as_text(part: Any) -> bool:
    first = next(part.iter(qn("m:r")))
    return first.find(qn("m:rPr")) is not None


def _flattened(row: Row) -> list[Node]:
    """The row without groups and tiny spaces. Word has no groups, and chooses the sizes itself."""
    nodes: list[Node] = []
    for node in row:
        if isinstance(node, Group):
            nodes += _flattened(node.body)
        elif not (isinstance(node, Space) and node.em < 0.1):
            nodes.append(node)
    return nodes


def _is_operator(node: Node | None) -> bool:
    return isinstance(node, Atom) and node.kind in _OPERATORS


def _row(nodes: list[Node]) -> Iterator[Any]:
    """The elements of a flattened row. A sum or an integral takes in the term after it."""
    index = 0
    while index < len(nodes):
        node = nodes[index]
        end = index + 1
        scripts = node if isinstance(node, Scripts) else Scripts(node)
        if isinstance(scripts.base, Atom) and scripts.base.text in _N_ARY:
            while end < len(nodes) and tree.kind(nodes[end]) not in (*_OPERATORS, "punctuation"):
                end += 1
            yield _n_ary(scripts.base.text, scripts, tuple(nodes[index + 1 : end]))
        elif isinstance(node, Atom) and _is_operator(node):
            before = nodes[index - 1] if index > 0 else None
            after = nodes[end] if end < len(nodes) else None
            yield from _operator(node, before, after)
        else:
            yield from _node(node)
        index = end


def _operator(atom: Atom, before: Node | None, after: Node | None) -> Iterator[Any]:
    """An operator, with an unseen operand on each side that lacks one."""
    is_unary = atom.kind == "sign" and atom.text in "+−"
    if not is_unary and (before is None or _is_operator(before)):
        yield _run(_ZERO_WIDTH_SPACE)
    yield from _atom(atom)
    # A fraction would draw a sign or a product before it into its numerator.
    binds_tightly = atom.kind == "sign" or (atom.kind == "binary" and atom.text not in "+−")
    if after is None or (binds_tightly and isinstance(after, Fraction)):
        yield _run(_ZERO_WIDTH_SPACE)


def _node(node: Node) -> Iterator[Any]:
    match node:
        case Atom():
            yield from _atom(node)
        case Space(em):
            text = ""
            for size, character in _SPACES:
                count = int((em + 0.07) / size)
                text, em = text + character * count, em - size * count
            yield _run(text, "text")
        case Fraction(above, below, ruled):
            properties = _properties("fPr", type="bar" if ruled else "noBar")
            yield _math_element("f", properties, _argument("num", above), _argument("den", below))
        case tree.Root(body, index):
            degree = _argument("deg", index) if index else _math_element("deg")
            yield _math_element(
                "rad", _properties("radPr", degHide=int(not index)), degree, _argument("e", body)
            )
        case Scripts():
            primed = tree.with_primes_in_line(node)
            if isinstance(primed, Scripts):
                yield _scripts(primed)
            else:
                yield from _row(_flattened((primed,)))
        case tree.Accent(body, "\N{COMBINING MACRON}") if len(_flattened(body)) == 1:
            yield from _node(tree.Accent(body, "\N{COMBINING OVERLINE}"))
        case tree.Accent(body, "\N{COMBINING MACRON}"):
            yield from _node(tree.Stroke(body, over=True, brace=False))
        case tree.Accent(body, mark):
            yield _math_element("acc", _properties("accPr", chr=mark), _argument("e", body))
        case tree.Stroke(body, over, brace=False):
            yield _math_element(
                "bar", _properties("barPr", pos="top" if over else "bot"), _argument("e", body)
            )
        case tree.Stroke(body, over):
            brace, side, other = ("⏞", "top", "bot") if over else ("⏟", "bot", "top")
            properties = _properties("groupChrPr", chr=brace, pos=side, vertJc=other)
            yield _math_element("groupChr", properties, _argument("e", body))
        case Fenced():
            yield from _fenced(node)
        case Grid():
            yield _grid(node)
        case _:
            raise AssertionError(node)


def _atom(atom: Atom) -> Iterator[Any]:
    text = atom.text
    if atom.kind in ("word", "function"):
        yield from _words(text, atom.face)
    elif (
        atom.kind == "letter"
        or text in "{}"
        or (atom.kind in _OPERATORS and text in _KNOWN_OPERATORS)
    ):
        yield _run(text)
    else:
        yield _run(text, "" if re.fullmatch(r"[\d.]*\d", text) else "literal")


def _words(text: str, face: tuple[str, ...]) -> Iterator[Any]:
    # LibreOffice ends a text at a straight quotation mark, and shows a backslash before a brace.
    text = re.sub(r'(?<![^\s(\[])"(?=\S)', "“", text).replace('"', "”")
    if face:  # LibreOffice ignores bold and italic, unless they are in the characters themselves
        alphabet = " ".join(face).upper()
        styled = [symbols.styled(each, alphabet) or each for each in text]
        if all(new != old or not old.isalpha() for new, old in zip(styled, text, strict=True)):
            text = "".join(styled)
    for piece in filter(None, re.split("([{}])", text)):
        yield _run(piece) if piece in "{}" else _run(piece, "text", face)


def _scripts(node: Scripts) -> Any:
    """A base with its scripts, beside it or stacked."""
    if node.stacked:
        return _stacked_scripts(node)
    base = _argument("e", (node.base,))
    if node.below and node.above:
        below, above = _argument("sub", node.below), _argument("sup", node.above)
        return _math_element("sSubSup", base, below, above)
    if node.below:
        return _math_element("sSub", base, _argument("sub", node.below))
    return _math_element("sSup", base, _argument("sup", node.above))


def _stacked_scripts(node: Scripts) -> Any:
    base = node.base
    argument = _argument("e", (base,))
    has_levels = any(isinstance(each, Fraction | Scripts) for each in _flattened((base,)))
    if isinstance(base, Atom) and _is_operator(base):
        argument = _math_element("e", _run(base.text, "" if base.text in "{}" else "literal"))
    elif len(argument) > 1 or has_levels:
        # In a matrix of one cell, or LibreOffice takes only its end for the base.
        argument = _math_element("e", _math_element("m", _math_element("mr", argument)))
    for tag, row in (("limLow", node.below), ("limUpp", node.above)):
        if row:
            argument = _math_element("e", _math_element(tag, argument, _argument("lim", row)))
    return argument[0]


def _n_ary(sign: str, scripts: Scripts, operand: Row) -> Any:
    """A sum, a product or an integral, with its limits and its operand."""
    properties = _properties(
        "naryPr",
        chr=sign,
        limLoc="undOvr" if scripts.stacked else "subSup",
        subHide=int(not scripts.below),
        supHide=int(not scripts.above),
    )
    limits = (("sub", scripts.below), ("sup", scripts.above))
    arguments = (_argument(tag, row) if row else _math_element(tag) for tag, row in limits)
    return _math_element("nary", properties, *arguments, _argument("e", operand))


def _fenced(node: Fenced) -> Iterator[Any]:
    opening, closing = node.opening, node.closing
    is_floor_or_ceiling = node.size != 1 and opening in ("⌊", "⌈") and closing in ("⌋", "⌉")
    if not is_floor_or_ceiling and (opening not in _OPENING or closing not in _CLOSING):
        # LibreOffice cannot pair these, as in ]0, 1[, so they stand inside an unseen pair.
        left = [Atom(opening, "symbol")] if opening else []
        right = [Atom(closing, "symbol")] if closing else []
        yield from _fenced(Fenced("", (*left, *node.body, *right), ""))
        return
    parts: list[list[Node]] = [[]]
    for each in node.body:
        if each == Atom("|", "middle") and not is_floor_or_ceiling:
            parts.append([])
        else:
            parts[-1].append(each)
    properties = _properties("dPr", begChr=opening, sepChr="|", endChr=closing)
    yield _math_element("d", properties, *(_argument("e", tuple(part)) for part in parts))


def _grid(grid: Grid) -> Any:
    properties = _properties("mPr", plcHide=1, cGpRule=3, cGp=0)
    columns = (
        _math_element("mc", _properties("mcPr", count=1, mcJc=align)) for align in grid.aligns
    )
    properties.append(_math_element("mcs", *columns))
    rows = (_math_element("mr", *map(_grid_cell, row, grid.aligns, grid.gaps)) for row in grid.rows)
    return _math_element("m", properties, *rows)


def _grid_cell(content: Row, align: str, gap: float) -> Any:
    """A grid's cell. LibreOffice aligns it only by whether it starts as text, which goes left."""
    cell = _argument("e", (Space(gap), *content))
    if align == "left":
        cell.insert(0, _run(_ZERO_WIDTH_SPACE, "text"))
    elif _starts_as_text(cell):
        cell.insert(0, _run(_ZERO_WIDTH_SPACE))
    return cell
