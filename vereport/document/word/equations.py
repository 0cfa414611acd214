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
from .styles import element

_NOTHING = "\u200b"
_OPERATORS = ("binary", "sign", "relation")
_PLAIN = "+−±∓×÷⋅∗=<>:≠≤≥≈∼≡∈∉→"  # LibreOffice slants the operators that it does not know
_N_ARY = ("∑", "∏", "∐", *symbols.INTEGRALS)  # LibreOffice drops any other
_OPENING, _CLOSING = ("", *"([{|‖⟨"), ("", *")]}|‖⟩")
_SPACES = ((1, "\u2003"), (1 / 2, "\u2002"), (1 / 4, "\u2005"), (1 / 6, "\u2009"))


def equation(latex: str, display: bool = False) -> Any:
    """The element to append to a paragraph."""
    made = _holding("oMath", formulas.read(latex, display))
    return _m("oMathPara", made) if display else made


def _m(tag: str, *children: Any) -> Any:
    made = OxmlElement(f"m:{tag}")
    made.extend(children)
    return made


def _settings(tag: str, **values: object) -> Any:
    return _m(tag, *(OxmlElement(f"m:{k}", {qn("m:val"): str(v)}) for k, v in values.items()))


def _run(text: str, flag: str = "", face: tuple[str, ...] = ()) -> Any:
    content = _m("t")
    content.text = text + _NOTHING * (text == "{")  # to LibreOffice, {} is a blank to fill in
    content.set(qn("xml:space"), "preserve")
    font = element("rFonts", ascii="Cambria Math", hAnsi="Cambria Math")
    look = element("rPr", font, *(element(name[0]) for name in face))
    flags: dict[str, dict[str, object]] = {"lit": {"lit": 1, "sty": "p"}, "nor": {"nor": 1}}
    return _m("r", *([_settings("rPr", **flags[flag])] if flag else []), look, content)


def _holding(tag: str, row: Row) -> Any:
    """An argument. LibreOffice boxes an empty one, and sets left one that starts as text."""
    parts = list(_row(_flat(row)))
    if not parts or (tag in ("num", "den") and _starts_as_text(parts[0])):
        parts.insert(0, _run(_NOTHING))
    return _m(tag, *parts)


def _starts_as_text(part: Any) -> bool:
    first = next(part.iter(qn("m:r")))
    return first.find(qn("m:rPr")) is not None


def _flat(row: Row) -> list[Node]:
    """Word has no groups, and chooses the sizes itself."""
    nodes: list[Node] = []
    for node in row:
        if isinstance(node, Group):
            nodes += _flat(node.body)
        elif not (isinstance(node, Space) and node.em < 0.1):
            nodes.append(node)
    return nodes


def _is_operator(node: Node | None) -> bool:
    return isinstance(node, Atom) and node.kind in _OPERATORS


def _row(nodes: list[Node]) -> Iterator[Any]:
    index = 0
    while index < len(nodes):
        node, before = nodes[index], nodes[index - 1] if index else None
        index += 1
        after = nodes[index] if index < len(nodes) else None
        scripts = node if isinstance(node, Scripts) else Scripts(node)
        if isinstance(scripts.base, Atom) and scripts.base.text in _N_ARY:
            end = index
            while end < len(nodes) and tree.kind(nodes[end]) not in (*_OPERATORS, "punctuation"):
                end += 1
            yield _n_ary(scripts.base.text, scripts, tuple(nodes[index:end]))
            index = end
        elif isinstance(node, Atom) and _is_operator(node):
            leads = node.kind == "sign" and node.text in "+−"
            if not leads and (before is None or _is_operator(before)):
                yield _run(_NOTHING)
            yield from _atom(node)
            # A fraction would draw a sign or a product before it into its numerator.
            binds = node.kind == "sign" or (node.kind == "binary" and node.text not in "+−")
            if after is None or (binds and isinstance(after, Fraction)):
                yield _run(_NOTHING)
        else:
            yield from _node(node)


def _node(node: Node) -> Iterator[Any]:
    match node:
        case Atom():
            yield from _atom(node)
        case Space(em):
            text = ""
            for size, character in _SPACES:
                count = int((em + 0.07) / size)
                text, em = text + character * count, em - size * count
            yield _run(text, "nor")
        case Fraction(above, below, ruled):
            settings = _settings("fPr", type="bar" if ruled else "noBar")
            yield _m("f", settings, _holding("num", above), _holding("den", below))
        case tree.Root(body, index):
            degree = _holding("deg", index) if index else _m("deg")
            yield _m("rad", _settings("radPr", degHide=int(not index)), degree, _holding("e", body))
        case Scripts():
            primed = tree.with_primes_in_line(node)
            yield from [_scripts(primed)] if isinstance(primed, Scripts) else _row(_flat((primed,)))
        case tree.Accent(body, "\u0304") if len(_flat(body)) == 1:
            yield _m("acc", _settings("accPr", chr="\u0305"), _holding("e", body))
        case tree.Accent(body, "\u0304"):
            yield from _node(tree.Stroke(body, over=True, brace=False))
        case tree.Accent(body, mark):
            yield _m("acc", _settings("accPr", chr=mark), _holding("e", body))
        case tree.Stroke(body, over, False):
            yield _m("bar", _settings("barPr", pos="top" if over else "bot"), _holding("e", body))
        case tree.Stroke(body, over):
            brace, side, other = ("⏞", "top", "bot") if over else ("⏟", "bot", "top")
            settings = _settings("groupChrPr", chr=brace, pos=side, vertJc=other)
            yield _m("groupChr", settings, _holding("e", body))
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
    elif atom.kind == "letter" or text in "{}" or (atom.kind in _OPERATORS and text in _PLAIN):
        yield _run(text)
    else:
        yield _run(text, "" if re.fullmatch(r"[\d.]*\d", text) else "lit")


def _words(text: str, face: tuple[str, ...]) -> Iterator[Any]:
    # LibreOffice ends a text at a straight quotation mark, and shows a backslash before a brace.
    text = re.sub(r'(?<![^\s(\[])"(?=\S)', "“", text).replace('"', "”")
    if face:  # which it would ignore, were it not in the characters themselves
        alphabet = " ".join(face).upper()
        styled = [symbols.styled(each, alphabet) or each for each in text]
        if all(new != old or not old.isalpha() for new, old in zip(styled, text, strict=True)):
            text = "".join(styled)
    for piece in filter(None, re.split("([{}])", text)):
        yield _run(piece) if piece in "{}" else _run(piece, "nor", face)


def _scripts(node: Scripts) -> Any:
    base, below, above = node.base, node.below, node.above
    if not node.stacked:
        tag = "s" + "Sub" * bool(below) + "Sup" * bool(above)
        scripts = (_holding(name, row) for name, row in (("sub", below), ("sup", above)) if row)
        return _m(tag, _holding("e", (base,)), *scripts)
    made = _holding("e", (base,))
    if isinstance(base, Atom) and _is_operator(base):
        made = _m("e", _run(base.text, "" if base.text in "{}" else "lit"))
    elif len(made) > 1 or any(isinstance(each, Fraction | Scripts) for each in _flat((base,))):
        made = _m("e", _m("m", _m("mr", made)))  # or LibreOffice takes only its end for the base
    for tag, row in (("limLow", below), ("limUpp", above)):
        if row:
            made = _m("e", _m(tag, made, _holding("lim", row)))
    return made[0]


def _n_ary(sign: str, scripts: Scripts, operand: Row) -> Any:
    settings = _settings(
        "naryPr",
        chr=sign,
        limLoc="undOvr" if scripts.stacked else "subSup",
        subHide=int(not scripts.below),
        supHide=int(not scripts.above),
    )
    limits = (("sub", scripts.below), ("sup", scripts.above))
    held = (_holding(tag, row) if row else _m(tag) for tag, row in limits)
    return _m("nary", settings, *held, _holding("e", operand))


def _fenced(node: Fenced) -> Iterator[Any]:
    opening, closing = node.opening, node.closing
    rounding = node.size != 1 and opening in ("⌊", "⌈") and closing in ("⌋", "⌉")
    if not rounding and (opening not in _OPENING or closing not in _CLOSING):
        # LibreOffice cannot pair these, as in ]0, 1[, so they stand inside an unseen pair.
        left, right = ((Atom(side, "symbol"),) * bool(side) for side in (opening, closing))
        yield from _fenced(Fenced("", (*left, *node.body, *right), ""))
        return
    parts: list[list[Node]] = [[]]
    for each in node.body:
        if each == Atom("|", "middle") and not rounding:
            parts.append([])
        else:
            parts[-1].append(each)
    settings = _settings("dPr", begChr=opening, sepChr="|", endChr=closing)
    yield _m("d", settings, *(_holding("e", tuple(part)) for part in parts))


def _grid(grid: Grid) -> Any:
    columns = (_m("mc", _settings("mcPr", count=1, mcJc=align)) for align in grid.aligns)
    settings = _settings("mPr", plcHide=1, cGpRule=3, cGp=0)
    settings.append(_m("mcs", *columns))
    made = _m("m", settings)
    for row in grid.rows:
        made.append(_m("mr"))
        for cell, align, gap in zip(row, grid.aligns, grid.gaps, strict=True):
            held = _holding("e", (Space(gap), *cell))
            if align == "left" or _starts_as_text(held):  # all that LibreOffice aligns by
                held.insert(0, _run(_NOTHING, "nor" if align == "left" else ""))
            made[-1].append(held)
    return made
