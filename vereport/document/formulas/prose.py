r"""The words in ``\text`` and its relatives."""

import unicodedata
from collections.abc import Callable, Iterator

from .source import Refusal, Source
from .tree import Atom, Node, Row, Space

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


def read(source: Source, command: str, formula: Callable[[str], Row]) -> Row:
    """The command's argument. ``formula`` reads one between dollar signs, up to its end."""
    row: list[Node] = []
    for node in _argument(source, command, (), formula):
        match row[-1:], node:
            case [Atom(text, "word", face)], Atom(_, "word") if face == node.face:
                row[-1] = Atom(text + node.text, "word", face)
            case _:
                row.append(node)
    return tuple(row)


def _argument(
    source: Source, command: str, outer: tuple[str, ...], formula: Callable[[str], Row]
) -> Iterator[Node]:
    if not source.accept("{"):
        raise Refusal(rf"has \{command} without braces. Put its words in {{…}}")
    added, removed = COMMANDS[command]
    face = tuple(sorted({*outer, *added} - removed))
    with source.deeper():
        while (token := source.take(spaces=True)) != "}":
            name = token[1:] if token.startswith("\\") else None
            if name and name.isalpha():
                source.match(r"\s*")
            if not token:
                raise Refusal("has a { that is never closed. Correct it")
            if token == "{":
                source.at -= 1
                yield from _argument(source, "text", face, formula)
            elif token in ("$", r"\("):
                yield from formula("$" if token == "$" else r"\)")
            elif name in COMMANDS:
                yield from _argument(source, name, face, formula)
            elif name in SPACES:
                yield Space(SPACES[name])
            else:
                yield Atom(_character(source, token), "word", face)


def _character(source: Source, token: str) -> str:
    if token in _ESCAPED:
        return _ESCAPED[token]
    if token.startswith("\\"):
        raise Refusal(f"has {token} among its words. Type the character, or close the text first")
    if token.isspace():
        source.match(r"\s*")
        return " "
    if unicodedata.category(token).startswith("C"):
        raise Refusal(f"has the invisible character U+{ord(token):04X}. Delete it")
    if unicodedata.bidirectional(token) in ("R", "AL"):
        raise Refusal("has words that run from right to left. Put them outside the formula")
    if token == "-":
        return {"": "-", "-": "–", "--": "—"}[source.match("-{1,2}")]
    if token == "`":
        return "“" if source.match("`") else "‘"
    if token == "'":
        return "”" if source.match("'") else "’"
    return token
