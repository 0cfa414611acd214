"""What TeX works out from a symbol's neighbours: signs, pairs of brackets and thin spaces."""

from dataclasses import fields, replace
from typing import Any

from .source import Refusal
from .tree import Atom, Fenced, Grid, Group, Node, Row, Scripts, Space, kind

_THIN = Space(1 / 6)
_NO_OPERAND = ("binary", "sign", "relation", "punctuation", "opening", "middle", "large")
_DEEPEST = 20


def arranged(row: Row) -> Row:
    """The row and all that it holds, ready to be written."""
    return _finished(_paired([_inside(node) for node in _overlaid(row)]))


def _inside(node: Node) -> Node:
    if isinstance(node, Grid):
        return replace(node, rows=tuple(tuple(map(arranged, row)) for row in node.rows))
    if isinstance(node, Atom):
        return node
    rows: dict[str, Any] = {
        field.name: arranged(value)
        for field in fields(node)
        if isinstance(value := getattr(node, field.name), tuple)
    }
    if isinstance(node, Scripts):
        rows["base"] = _inside(node.base)
    node = replace(node, **rows)
    match node:
        case Group((Atom(_, "letter" | "word" | "number" | "symbol") as only,), ""):
            return only
        case Group((Atom(text, "binary" | "sign" | "relation" | "punctuation") as only,), ""):
            return replace(only, kind="symbol" if text in ",;:" else "sign")
        case Scripts(base, (), ()):
            return base
    return node


def _overlaid(row: Row) -> Row:
    r"""``\perp\!\!\!\perp`` is LaTeX's way to draw the sign of independence."""
    nodes: list[Node] = []
    for node in row:
        match nodes[-2:], node:
            case [*_, Space(before)], Space(em) if before < 0 and em < 0:
                nodes[-1] = Space(before + em)
            case [Atom("⟂" | "⊥"), Space(em)], Atom("⟂" | "⊥") if em < 0:
                nodes[-2:] = [Atom("⫫", "relation")]
            case [Atom(), Space(em)], Atom() if em < -0.4 and kind(node) != "large":
                raise Refusal(r"draws one symbol over another with \!. Use a symbol of its own")
            case _:
                nodes.append(node)
    return tuple(nodes)


def _paired(row: list[Node]) -> list[Node]:
    """Brackets with what they enclose, so that a power is the whole bracket's."""
    nodes: list[Node] = []
    pending: list[tuple[int, Atom]] = []
    for node in row:
        atom = node.base if isinstance(node, Scripts) and not node.stacked else node
        if kind(node) == "middle":
            pending.clear()
        if not isinstance(atom, Atom) or atom.kind not in ("opening", "closing", "bar"):
            nodes.append(node)
            continue
        if atom.kind == "closing" and atom.text not in "|‖":
            while pending and pending[-1][1].kind == "bar":  # such as the one in P(A|B)
                pending.pop()
        if pending and _closes(pending[-1][1], atom, nodes[pending[-1][0] + 1 :]):
            start, opening = pending.pop()
            fenced = Fenced(opening.text, _finished(nodes[start + 1 :]), atom.text, atom.size)
            nodes[start:] = [replace(node, base=fenced) if isinstance(node, Scripts) else fenced]
            continue
        if atom is node and atom.kind != "closing":
            pending.append((len(nodes), atom))
            if len(pending) > _DEEPEST:
                raise Refusal("is nested too deeply. Give a part of it a name")
        nodes.append(node)
    return nodes


def _closes(opening: Atom, atom: Atom, between: list[Node]) -> bool:
    if atom.kind == "opening" or opening.size != atom.size:
        return False
    if atom.kind == "bar":
        ends_a_term = bool(between) and kind(between[-1]) not in _NO_OPERAND
        return opening.text == atom.text and ends_a_term
    return opening.kind == "opening" or opening.text == atom.text


def _finished(row: list[Node]) -> Row:
    nodes: list[Node] = []
    for index, node in enumerate(row):
        before = next((each for each in reversed(nodes) if not isinstance(each, Space)), None)
        if isinstance(node, Atom) and node.kind == "binary":
            last = index == len(row) - 1
            if last or before is None or kind(before) in (*_NO_OPERAND, "function"):
                node = replace(node, kind="sign")
        match nodes[-1:], node:
            case [Atom(text, "word", face)], Atom(_, "word") if face == node.face:
                nodes[-1] = Atom(text + node.text, "word", face)
            case [previous], _ if _parted(previous, node):
                nodes += [_THIN, node]
            case _:
                nodes.append(node)
    return tuple(nodes)


def _parted(before: Node, after: Node) -> bool:
    """Whether a function's name needs a space on this side: 2 ln x, but ln(x)."""
    spaced = ("binary", "relation", "punctuation", "middle", "large")
    if any(isinstance(node, Space) or kind(node) in spaced for node in (before, after)):
        return False
    if kind(after) == "function":
        return kind(before) not in ("opening", "sign") and before != Atom("/", "symbol")
    base = after.base if isinstance(after, Scripts) else after
    bracket = isinstance(base, Fenced) or kind(base) in ("opening", "closing")
    return kind(before) == "function" and not bracket
