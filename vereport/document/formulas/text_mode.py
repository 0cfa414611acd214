r"""The words in ``\text`` and its relatives."""

import unicodedata
from collections.abc import Callable, Iterator

from .tokens import FormulaError, Tokenizer
from .tree import Atom, Node, Row, Space

# The width of each spacing command, in em.
SPACES = {
    **{",": 1 / 6, ":": 2 / 9, ">": 2 / 9, ";": 5 / 18, "!": -1 / 6, " ": 1 / 3, "\n": 1 / 3},
    **{"thinspace": 1 / 6, "medspace": 2 / 9, "thickspace": 5 / 18, "enspace": 1 / 2},
    **{"quad": 1.0, "qquad": 2.0},
}
# What each command adds to the face, and what it takes away.
COMMANDS: dict[str, tuple[set[str], set[str]]] = {
    "text": (set(), set()),
    "mbox": (set(), set()),
    "textrm": (set(), set()),
    "textup": (set(), {"italic"}),
    "textnormal": (set(), {"bold", "italic"}),
    "textbf": ({"bold"}, set()),
    "textit": ({"italic"}, set()),
    "emph": ({"italic"}, set()),
}
_ESCAPED = {f"\\{character}": character for character in "%&#$_{}"}
_ESCAPED |= {r"\ldots": "…", r"\dots": "…", r"\textless": "<", r"\textgreater": ">", "~": " "}


def read(tokens: Tokenizer, command: str, formula: Callable[[str], Row]) -> Row:
    """A text command's argument. ``formula`` reads a formula inside it, up to the given token."""
    row: list[Node] = []
    for node in _argument(tokens, command, (), formula):
        previous = row[-1] if row else None
        match previous, node:
            case Atom(text, "word", face), Atom(_, "word") if face == node.face:
                row[-1] = Atom(text + node.text, "word", face)
            case _:
                row.append(node)
    return tuple(row)


def _argument(
    tokens: Tokenizer, command: str, outer: tuple[str, ...], formula: Callable[[str], Row]
) -> Iterator[Node]:
    """The nodes in a text command's braces, one a character. ``outer`` is the face so far."""
    if not tokens.accept("{"):
        raise FormulaError(rf"has \{command} without braces. Put its words in {{…}}")
    added, removed = COMMANDS[command]
    face = tuple(sorted({*outer, *added} - removed))
    with tokens.nested():
        while (token := tokens.take(spaces=True)) != "}":
            name = token[1:] if token.startswith("\\") else None
            if name and name.isalpha():
                tokens.match(r"\s*")
            if not token:
                raise FormulaError("has a { that is never closed. Correct it")
            if token == "{":
                tokens.position -= 1  # put the brace back, to read the group as an argument
                yield from _argument(tokens, "text", face, formula)
            elif token in ("$", r"\("):
                yield from formula("$" if token == "$" else r"\)")
            elif name in COMMANDS:
                yield from _argument(tokens, name, face, formula)
            elif name in SPACES:
                yield Space(SPACES[name])
            else:
                yield Atom(_character(tokens, token), "word", face)


def _character(tokens: Tokenizer, token: str) -> str:
    """The character that a token prints, with TeX's ligatures for dashes and quotation marks."""
    if token in _ESCAPED:
        return _ESCAPED[token]
    if token.startswith("\\"):
        raise FormulaError(
            f"has {token} among its words. Type the character, or close the text first"
        )
    if token.isspace():
        tokens.match(r"\s*")
        return " "
    if unicodedata.category(token).startswith("C"):
        raise FormulaError(f"has the invisible character U+{ord(token):04X}. Delete it")
    if unicodedata.bidirectional(token) in ("R", "AL"):
        raise FormulaError("has words that run from right to left. Put them outside the formula")
    if token == "-":
        return {"": "-", "-": "–", "--": "—"}[tokens.match("-{1,2}")]
    if token == "`":
        return "“" if tokens.match("`") else "‘"
    if token == "'":
        return "”" if tokens.match("'") else "’"
    return token
