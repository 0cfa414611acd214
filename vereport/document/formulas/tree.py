"""What a formula is made of."""

from dataclasses import dataclass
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
    """A letter is italic unless its character says otherwise. Only a word has a ``face``.

    ``size`` is a bracket's height, as a multiple of the usual one.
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
    """``style`` is display or inline where the formula asks for that size."""

    body: "Row"
    style: str = ""


@dataclass(frozen=True)
class Fraction:
    above: "Row"
    below: "Row"
    ruled: bool = True


@dataclass(frozen=True)
class Root:
    body: "Row"
    index: "Row" = ()


@dataclass(frozen=True)
class Scripts:
    """``stacked`` scripts go under and over the base, as a sum's limits do."""

    base: "Node"
    below: "Row" = ()
    above: "Row" = ()
    stacked: bool = False


@dataclass(frozen=True)
class Accent:
    """``mark`` is a combining character."""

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
    """Each column is aligned left, center or right, and has a gap in em before it."""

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
    """For the formats whose prime is raised already, and as a superscript would be raised twice."""
    prime, base = Atom("′", "symbol"), node.base
    count = next((x for x, each in enumerate(node.above) if each != prime), len(node.above))
    is_low = isinstance(base, Accent) or (isinstance(base, Fenced) and base.size == 1)
    is_low = is_low or (isinstance(base, Atom) and base.kind in ("letter", "word"))
    if not count or node.stacked or not is_low:
        return node
    primed, rest = Group((base, *node.above[:count])), node.above[count:]
    return Scripts(primed, node.below, rest) if node.below or rest else primed
