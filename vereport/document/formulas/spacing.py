"""What TeX works out from a symbol's neighbours: signs, pairs of brackets and thin spaces."""

from dataclasses import fields, replace
from typing import Any, NamedTuple

from .tokens import FormulaError
from .tree import Atom, Fenced, Grid, Group, Node, Row, Scripts, Space, kind

_THIN = Space(1 / 6)
# The kinds of atom that cannot end an operand.
_NO_OPERAND = ("binary", "sign", "relation", "punctuation", "opening", "middle", "large")
_MOST_OPEN_BRACKETS = 20


class _OpenBracket(NamedTuple):
    position: int
    atom: Atom


def arranged(row: Row) -> Row:
    """The row and all that it holds, ready to be written."""
    nodes = [_with_children_arranged(node) for node in _merge_overlaps(row)]
    return _space_out(_pair_brackets(nodes))


def _with_children_arranged(node: Node) -> Node:
    """The node with each row in it arranged. A group of one atom becomes that atom."""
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
        rows["base"] = _with_children_arranged(node.base)
    node = replace(node, **rows)
    match node:
        case Group((Atom(_, "letter" | "word" | "number" | "symbol") as only,), ""):
            return only
        case Group((Atom(text, "binary" | "sign" | "relation" | "punctuation") as only,), ""):
            return replace(only, kind="symbol" if text in ",;:" else "sign")
        case Scripts(base, (), ()):
            return base
    return node


def _merge_overlaps(row: Row) -> Row:
    r"""The row with its negative spaces added up, and symbols drawn over each other refused.

    The exception is ``\perp\!\!\!\perp``, LaTeX's way to draw the sign of independence.
    """
    nodes: list[Node] = []
    for node in row:
        match nodes[-2:], node:
            case [*_, Space(before)], Space(em) if before < 0 and em < 0:
                nodes[-1] = Space(before + em)
            case [Atom("⟂" | "⊥"), Space(em)], Atom("⟂" | "⊥") if em < 0:
                nodes[-2:] = [Atom("⫫", "relation")]
            case [Atom(), Space(em)], Atom() if em < -0.4 and kind(node) != "large":
                raise FormulaError(
                    r"draws one symbol over another with \!. Use a symbol of its own"
                )
            case _:
                nodes.append(node)
    return tuple(nodes)


def _pair_brackets(row: list[Node]) -> list[Node]:
    """The row with each pair of brackets as one node, so that a power is the whole bracket's."""
    nodes: list[Node] = []
    open_brackets: list[_OpenBracket] = []
    for node in row:
        atom = node.base if isinstance(node, Scripts) and not node.stacked else node
        if kind(node) == "middle":
            open_brackets.clear()
        if not isinstance(atom, Atom) or atom.kind not in ("opening", "closing", "bar"):
            nodes.append(node)
            continue
        if atom.kind == "closing" and atom.text not in "|‖":
            while open_brackets and open_brackets[-1].atom.kind == "bar":  # as in P(A|B)
                open_brackets.pop()
        if open_brackets:
            start, opening = open_brackets[-1]
            between = nodes[start + 1 :]
            if _closes(opening, atom, between):
                open_brackets.pop()
                fenced = Fenced(opening.text, _space_out(between), atom.text, atom.size)
                whole = replace(node, base=fenced) if isinstance(node, Scripts) else fenced
                nodes[start:] = [whole]
                continue
        if atom is node and atom.kind != "closing":
            open_brackets.append(_OpenBracket(len(nodes), atom))
            if len(open_brackets) > _MOST_OPEN_BRACKETS:
                raise FormulaError("is nested too deeply. Give a part of it a name")
        nodes.append(node)
    return nodes


def _closes(opening: Atom, atom: Atom, between: list[Node]) -> bool:
    """Whether the atom closes the opening bracket or bar, given the nodes between them."""
    if atom.kind == "opening" or opening.size != atom.size:
        return False
    if atom.kind == "bar":
        ends_a_term = bool(between) and kind(between[-1]) not in _NO_OPERAND
        return opening.text == atom.text and ends_a_term
    return opening.kind == "opening" or opening.text == atom.text


def _space_out(row: list[Node]) -> Row:
    """The row with its signs told from operators, its words joined and its thin spaces added."""
    nodes: list[Node] = []
    for index, node in enumerate(row):
        before = next((each for each in reversed(nodes) if not isinstance(each, Space)), None)
        if isinstance(node, Atom) and node.kind == "binary":
            last = index == len(row) - 1
            if last or before is None or kind(before) in (*_NO_OPERAND, "function"):
                node = replace(node, kind="sign")
        previous = nodes[-1] if nodes else None
        match previous, node:
            case Atom(text, "word", face), Atom(_, "word") if face == node.face:
                nodes[-1] = Atom(text + node.text, "word", face)
            case _ if previous is not None and _needs_thin_space(previous, node):
                nodes += [_THIN, node]
            case _:
                nodes.append(node)
    return tuple(nodes)


def _needs_thin_space(before: Node, after: Node) -> bool:
    """Whether a function's name needs a space on this side: 2 ln x, but ln(x)."""
    spaced = ("binary", "relation", "punctuation", "middle", "large")
    if any(isinstance(node, Space) or kind(node) in spaced for node in (before, after)):
        return False
    if kind(after) == "function":
        return kind(before) not in ("opening", "sign") and before != Atom("/", "symbol")
    base = after.base if isinstance(after, Scripts) else after
    bracket = isinstance(base, Fenced) or kind(base) in ("opening", "closing")
    return kind(before) == "function" and not bracket
