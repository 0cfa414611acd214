"""The document model, between the notebook and the three formats: blocks of styled text."""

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
    """A section's heading, or at level 0 the document's title."""

    level: int
    text: Text
    anchor: str = ""
    number: str = ""


@dataclass
class Paragraph:
    """A paragraph. ``role`` is its HTML class, such as kicker or note."""

    text: Text
    role: str = ""


@dataclass
class Formula:
    """A displayed formula."""

    latex: str


@dataclass
class Code:
    """Preformatted text."""

    text: str


@dataclass
class ItemList:
    """A list: numbered from ``start``, or with bullets."""

    items: list[list["Block"]]
    start: int | None = None


@dataclass
class Box:
    """Blocks that are set apart: a statement, a warning, the references or a quotation."""

    role: str
    blocks: list["Block"]
    keep_together: bool = False  # set by ``layout``


@dataclass
class DefinitionList:
    """Pairs of a name and a value, such as those under the title."""

    pairs: list[tuple[Text, Text]]


@dataclass
class Cell:
    """A table's cell, placed on its grid."""

    text: Text
    row: int
    column: int
    rowspan: int = 1
    colspan: int = 1
    align: str = "left"
    is_heading: bool = False


@dataclass
class Table:
    """A table. ``role`` is signatures, whole (to be read as one), cards or empty.

    Cards are read as one too, and a narrow screen shows each row under the last.
    """

    cells: list[Cell]
    header_rows: int
    adopted_rows: list[int] = field(default_factory=list)  # shown in bold
    caption: Text = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    role: str = ""
    anchor: str = ""
    # Set by ``numbering``: the third table of appendix B has the number B-3.
    ordinal: int = 0
    number: str = ""
    # Set by ``layout``.
    continued: bool = False  # a further panel of a table that is too wide
    widths: list[float] = field(default_factory=list)  # as shares of the page
    keep_together: bool = False
    rows_kept_with_next: list[int] = field(default_factory=list)
    splittable_rows: list[int] = field(default_factory=list)  # no other is split across pages

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return (
            max(cell.row + cell.rowspan for cell in self.cells),
            max(cell.column + cell.colspan for cell in self.cells),
        )

    @property
    def repeats_caption(self) -> bool:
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
    """A figure. ``format`` is svg, png or jpeg, and ``width`` is in points."""

    data: bytes
    format: str
    width: float
    alt: str = ""
    caption: Text = field(default_factory=list)
    anchor: str = ""
    ordinal: int = 0
    number: str = ""


@dataclass
class Contents:
    """The table of contents: the headings down to ``depth``."""

    depth: int = 1
    headings: list[Heading] = field(default_factory=list)


@dataclass
class HorizontalRule:
    pass


Block: TypeAlias = (
    Heading
    | Paragraph
    | Formula
    | Code
    | ItemList
    | Box
    | DefinitionList
    | Table
    | Picture
    | Contents
    | HorizontalRule
)

# Width and height in points. The margins are one inch.
PAPERS = {"letter": (612.0, 792.0), "a4": (595.28, 841.89)}
MARGIN = 72


@dataclass
class Document:
    """A report's blocks and settings. The page header shows ``running`` and ``kind``."""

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
    def region(self) -> str:
        return "US" if self.spelling == "us" else "GB"

    @property
    def language(self) -> str:
        return f"en-{self.region}"

    @property
    def caption_prefix(self) -> str:
        """What starts the number of each table and figure: "B-" in appendix B."""
        return f"{self.appendix}-" if self.appendix else ""

    @property
    def text_width(self) -> float:
        """The width between the margins, in points."""
        page_width, _ = PAPERS[self.paper]
        return page_width - 2 * MARGIN


def plain_text(text: Text) -> str:
    """The text's characters, without their styles and links."""
    return "".join(span.text for span in text)


def label(block: Heading | Table | Picture) -> str:
    """What a numbered block is called, such as "Table B-1"."""
    word = {Heading: "Section", Table: "Table", Picture: "Figure"}[type(block)]
    return f"{word}\u00a0{block.number}"


def caption_text(block: Table | Picture, *, continued: bool = False) -> Text:
    """The caption after the label. On a further panel or page it ends in "(continued)"."""
    if continued or (isinstance(block, Table) and block.continued):
        return [*block.caption, Span(" (continued)")]
    return block.caption


def walk(blocks: list[Block]) -> Iterator[Block]:
    """Every block, those inside others included."""
    for block in blocks:
        yield block
        if isinstance(block, Box):
            yield from walk(block.blocks)
        elif isinstance(block, ItemList):
            yield from (inner for item in block.items for inner in walk(item))


def spans(block: Block) -> Iterator[Span]:
    """The spans of a block itself, without those of the blocks inside it."""
    texts: list[Text] = []
    if isinstance(block, Heading | Paragraph):
        texts = [block.text]
    elif isinstance(block, DefinitionList):
        texts = [text for pair in block.pairs for text in pair]
    elif isinstance(block, Table):
        texts = [block.caption, *block.notes, *(cell.text for cell in block.cells)]
    elif isinstance(block, Picture):
        texts = [block.caption]
    return (span for text in texts for span in text)
