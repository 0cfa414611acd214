"""The document between the notebook and the three formats: blocks of styled text."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias


class ExportError(Exception):
    """Something in the notebook cannot go into the document."""


@dataclass
class Span:
    """A run of text, in which a newline is a line break.

    Its styles are among bold, italic, code, sub, super and math (the text is then LaTeX). A link to
    ``#anchor`` with no text is filled with the target's label, or its bare number if styled so.
    """

    text: str
    styles: tuple[str, ...] = ()
    link: str = ""


Text: TypeAlias = list[Span]


@dataclass
class Heading:
    """Level 0 is the title."""

    level: int
    text: Text
    anchor: str = ""
    number: str = ""


@dataclass
class Paragraph:
    text: Text
    role: str = ""


@dataclass
class Formula:
    latex: str


@dataclass
class Code:
    text: str


@dataclass
class Items:
    """A list: numbered from ``start``, or with bullets."""

    items: list[list["Block"]]
    start: int | None = None


@dataclass
class Box:
    """Blocks that are set apart: a statement, a warning, the references or a quotation."""

    role: str
    blocks: list["Block"]


@dataclass
class Facts:
    """The names and values under the title."""

    pairs: list[tuple[Text, Text]]


@dataclass
class Cell:
    """A table's cell, placed on its grid."""

    text: Text
    row: int
    column: int
    rows: int = 1
    columns: int = 1
    align: str = "left"
    is_heading: bool = False


@dataclass
class Table:
    """The first ``head`` rows are headings. ``widths`` are shares of the page.

    A row in ``joined`` stays with the next, and only one in ``tall`` may be split across pages.
    """

    cells: list[Cell]
    head: int
    marked: list[int] = field(default_factory=list)
    caption: Text = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    role: str = ""
    anchor: str = ""
    number: str = ""
    continued: bool = False
    widths: list[float] = field(default_factory=list)
    keep_together: bool = False
    joined: list[int] = field(default_factory=list)
    tall: list[int] = field(default_factory=list)

    @property
    def shape(self) -> tuple[int, int]:
        return (
            max(cell.row + cell.rows for cell in self.cells),
            max(cell.column + cell.columns for cell in self.cells),
        )

    @property
    def may_run_on(self) -> bool:
        """Whether it has a caption and may break across pages."""
        return bool(self.number) and not self.keep_together

    def by_row(self) -> list[list[Cell]]:
        """The cells that start in each row."""
        rows: list[list[Cell]] = [[] for _ in range(self.shape[0])]
        for cell in self.cells:
            rows[cell.row].append(cell)
        return rows


@dataclass
class Picture:
    """``format`` is svg, png or jpeg, and ``width`` is in points."""

    data: bytes
    format: str
    width: float
    alt: str = ""
    caption: Text = field(default_factory=list)
    anchor: str = ""
    number: str = ""


@dataclass
class Contents:
    """The headings down to ``depth``."""

    depth: int = 1
    headings: list[Heading] = field(default_factory=list)


@dataclass
class Rule:
    pass


Block: TypeAlias = (
    Heading | Paragraph | Formula | Code | Items | Box | Facts | Table | Picture | Contents | Rule
)

# Width and height in points. The margins are one inch.
PAPERS = {"letter": (612.0, 792.0), "a4": (595.28, 841.89)}
MARGIN = 72


@dataclass
class Document:
    blocks: list[Block]
    title: str = "Report"
    kind: str = ""
    running: str = ""
    authors: list[str] = field(default_factory=list)
    date: str | None = None
    paper: str = "letter"
    appendix: str = ""
    spelling: str = "uk"

    @property
    def language(self) -> str:
        return "en-US" if self.spelling == "us" else "en-GB"

    @property
    def text_width(self) -> float:
        return PAPERS[self.paper][0] - 2 * MARGIN


def plain(text: Text) -> str:
    """The characters alone."""
    return "".join(span.text for span in text)


def label(block: Heading | Table | Picture) -> str:
    """What a numbered block is called."""
    word = {Heading: "Section", Table: "Table", Picture: "Figure"}[type(block)]
    return f"{word}\u00a0{block.number}"


def caption(block: Table | Picture, *, continued: bool = False) -> Text:
    """What follows the label. A further panel says that it is continued, as does a further page."""
    if continued or (isinstance(block, Table) and block.continued):
        return [*block.caption, Span(" (continued)")]
    return block.caption


def walk(blocks: list[Block]) -> Iterator[Block]:
    """Every block, those inside others included."""
    for block in blocks:
        yield block
        if isinstance(block, Box):
            yield from walk(block.blocks)
        elif isinstance(block, Items):
            yield from (inner for item in block.items for inner in walk(item))


def spans(block: Block) -> Iterator[Span]:
    """The text that is a block's own."""
    texts: list[Text] = []
    if isinstance(block, Heading | Paragraph):
        texts = [block.text]
    elif isinstance(block, Facts):
        texts = [text for pair in block.pairs for text in pair]
    elif isinstance(block, Table):
        texts = [block.caption, *block.notes, *(cell.text for cell in block.cells)]
    elif isinstance(block, Picture):
        texts = [block.caption]
    return (span for text in texts for span in text)
