"""Tables and charts as data. A design says what they hold; ``present`` draws them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from .key import Key

# A chart of fewer says nothing that a table does not.
FEWEST_POINTS = 3


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """A table: values by column, and the row to mark as the adopted design."""

    caption: str
    columns: Sequence[tuple[Key, Sequence[Any]]]
    marked: int | None = None
    notes: Sequence[str] = ()
    # For each row, the power that it must not be shown to reach unless it does.
    targets: Sequence[float | None] = ()
    # Whether the table is read as a whole, and so stays on one page if it can.
    whole: bool = False
    # Whether a narrow screen shows each row as a card of its own.
    cards: bool = False


@dataclass(frozen=True)
class Series:
    """A curve, or points. ``adopted`` is the ringed point of the design that the study adopts."""

    label: str
    x: Sequence[Any]
    y: Sequence[Any]
    style: Literal["line", "joined", "points", "arrows", "outline", "adopted"] = "line"


@dataclass(frozen=True, kw_only=True)
class Chart:
    """A figure. ``levels`` are labelled horizontal lines, and ``alt`` says what it shows."""

    caption: str
    alt: str
    x: Key
    y: Key
    series: Sequence[Series]
    levels: Mapping[str, float] | None = None
    legend_title: str = ""
    # A shaded band: its lower and its upper edge.
    band: tuple[Series, Series] | None = None
    # Small shaded charts above it, on the same horizontal axis.
    strips: Sequence[Series] = ()
    # The ticks of the horizontal axis, where they are words.
    ticks: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True)
class Box:
    """A box of a diagram, with the places of the boxes in the column before that lead to it."""

    text: str
    sources: tuple[int, ...] = ()
    dashed: bool = False


@dataclass(frozen=True, kw_only=True)
class Diagram:
    """A figure of boxes in columns, which is read from left to right."""

    caption: str
    alt: str
    columns: Sequence[Sequence[Box]]


@dataclass(frozen=True)
class Arrow:
    """An arrow of a graph, between the places of two of its nodes."""

    source: int
    target: int
    label: str = ""


@dataclass(frozen=True, kw_only=True)
class Graph:
    """A figure of nodes and arrows. Each node has a name, and a line below it."""

    caption: str
    alt: str
    nodes: Sequence[tuple[str, str]]
    arrows: Sequence[Arrow]
    # The nodes' places, row by row; none to put them round a ring.
    rows: Sequence[Sequence[int | None]] = ()


def adopted(x: Any, y: Any) -> Series:
    """The ringed point of the adopted design."""
    return Series("Adopted design", [x], [float(y)], "adopted")


def nothing(solution: object) -> None:
    """A stand-in for an exhibit that only another variant of the design has."""
