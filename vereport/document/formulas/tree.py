"""The nodes of a formula's tree."""

from dataclasses import dataclass
from itertools import takewhile
from typing import Literal, TypeAlias

# A "sign" is a binary operator with nothing to work on, as in −1. A "word" is set as it stands.
Kind: TypeAlias = Literal[
    "letter",
    "number",
    "word",
    "function",
    "symbol",
    "sign",
    "binary",
    "relation",
    "punctuation",
    "opening",
    "closing",
    "bar",
    "middle",
    "large",
]


@dataclass(frozen=True)
class Atom:
    """A letter, a number, a word or a symbol.

    A letter is italic unless its character says otherwise. Only a word has a ``face``: bold, italic
    or both. ``size`` is a bracket's height, as a multiple of the usual one.
    """

    text: str
    kind: Kind
    face: tuple[str, ...] = ()
    size: float = 1


@dataclass(frozen=True)
class Space:
    em: float


@dataclass(frozen=True)
class Group:
    """Nodes in braces. ``style`` is display or inline where the formula asks for that size."""

    body: "Row"
    style: str = ""


@dataclass(frozen=True)
class Fraction:
    """A fraction or, if it is not ``ruled``, the inside of a binomial coefficient."""

    above: "Row"
    below: "Row"
    ruled: bool = True


@dataclass(frozen=True)
class Root:
    body: "Row"
    index: "Row" = ()


@dataclass(frozen=True)
class Scripts:
    """A base with a subscript, a superscript or both.

    ``stacked`` scripts go under and over the base, as a sum's limits do.
    """

    base: "Node"
    below: "Row" = ()
    above: "Row" = ()
    stacked: bool = False


@dataclass(frozen=True)
class Accent:
    """An accent over the body. ``mark`` is a combining character."""

    body: "Row"
    mark: str


@dataclass(frozen=True)
class Stroke:
    """A line or a brace along the whole body."""

    body: "Row"
    over: bool
    brace: bool


@dataclass(frozen=True)
class Fenced:
    """Brackets, either of which may be empty. With no ``size`` they grow with the body."""

    opening: str
    body: "Row"
    closing: str
    size: float | None = None


@dataclass(frozen=True)
class Grid:
    """A matrix or aligned lines. A column is left, center or right, with a gap in em before it."""

    rows: tuple[tuple["Row", ...], ...]
    aligns: tuple[str, ...]
    gaps: tuple[float, ...]
    display: bool = False


Node: TypeAlias = Atom | Space | Group | Fraction | Root | Scripts | Accent | Stroke | Fenced | Grid
Row: TypeAlias = tuple[Node, ...]


def kind(node: Node | None) -> str:
    """The kind of the atom that a node is, or that it puts scripts on; otherwise empty."""
    while isinstance(node, Scripts):
        node = node.base
    return node.kind if isinstance(node, Atom) else ""


def with_primes_in_line(node: Scripts) -> Node:
    """The node with its leading primes moved out of the superscript, to follow the base.

    This is for the formats whose prime is raised already, and would be raised twice.
    """
    primes = tuple(takewhile(lambda each: each == Atom("′", "symbol"), node.above))
    if not primes or node.stacked or not _is_letter_height(node.base):
        return node
    primed, rest = Group((node.base, *primes)), node.above[len(primes) :]
    return Scripts(primed, node.below, rest) if node.below or rest else primed


def _is_letter_height(node: Node) -> bool:
    if isinstance(node, Atom):
        return node.kind in ("letter", "word")
    if isinstance(node, Fenced):
        return node.size == 1
    return isinstance(node, Accent)
