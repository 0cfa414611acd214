"""Makes the stored notebook say what the documents say.

Cells that do not apply go, and numbers, captions, references and the contents are written in. All
that is added is marked, and ``assembly`` takes it out again, so that exporting numbers afresh.

To learn where a number belongs, a marker is put at each likely place in the source and the source
is read as the exporters read it. A place inside code or a formula is thereby left alone.
"""

import copy
import re
import symtable
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple

import nbformat

from ..execute import scrubbing
from ..present import markup
from . import assembly, fragments, numbering
from . import blocks as doc
from .blocks import Block

_MARKER = re.compile("\ue000(\\d+)\ue001")
# Each match ends at a place where a number or a reference's text may belong.
_PLACES_IN_HTML = re.compile(
    r"<(?:h[2-6]|caption|figcaption)(?:\s[^>]*)?>|<a\s[^>]*>(?=</a>)", re.IGNORECASE
)
_PLACES_IN_MARKDOWN = re.compile(
    r"^[ >]*#{2,6}[ \t]+(?=\S)|^(?=[^\W\d].*\n {0,3}-+ *$)|\[(?=\][(\[])", re.MULTILINE
)
_IN_BARE_NUMBER_LINK = re.compile('class="number"[^<]*$')
_LONGEST_TAG = 200  # characters


class _Reference(NamedTuple):
    """An empty link. Numbering changes ``span``, so its link and its style are kept beside it."""

    offset: int
    span: doc.Span
    link: str
    is_bare_number: bool


class _Target(NamedTuple):
    """A heading, a table or a figure. ``offset`` is where its number goes, if it has a place."""

    offset: int | None
    block: numbering.Numbered
    own_anchor: str


@dataclass
class _Piece:
    """A Markdown cell or an output: ``holder[key]`` is its text, if it has any to write in.

    Marker number ``n`` stands at ``marker_offsets[n]`` in that text.
    """

    cell: Any
    output: Any = None
    holder: Any = None
    key: str = ""
    marker_offsets: list[int] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    targets: list[_Target] = field(default_factory=list)
    references: list[_Reference] = field(default_factory=list)


def make(executed: Any) -> Any:
    """The notebook to store, from one that has been exported without error."""
    notebook = copy.deepcopy(executed)
    cells = [
        (cell, assembly.applies(cell, facts)) for cell, facts in assembly.cells_with_facts(notebook)
    ]
    document = assembly.empty_document(notebook)
    pieces = [piece for cell, applies in cells if applies for piece in _pieces(cell)]
    document.blocks = [block for piece in pieces for block in piece.blocks]
    numbering.number(document)
    for piece in pieces:
        _write_in(piece)
    notebook.cells = _cells_to_keep(cells)
    return scrubbing.join([notebook])


def _pieces(cell: Any) -> Iterator[_Piece]:
    """A cell's Markdown and its outputs, each read into blocks."""
    if cell.cell_type == "markdown":
        piece = _Piece(cell, holder=cell, key="source")
        _read_marked(piece, _PLACES_IN_MARKDOWN, lambda text: assembly.markdown_blocks(cell, text))
        yield piece
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if "text/html" in data:
            piece = _Piece(cell, output, holder=data, key="text/html")
            _read_marked(piece, _PLACES_IN_HTML, fragments.read)
        elif "text/markdown" in data and not data.keys() & assembly.PICTURE_TYPES:
            piece = _Piece(cell, output, holder=data, key="text/markdown")
            _read_marked(
                piece, _PLACES_IN_MARKDOWN, lambda text: fragments.read(markup.to_html(text))
            )
        else:
            piece = _Piece(cell, output, blocks=assembly.output_blocks(output))
            _collect_markers(piece)
        yield piece


def _read_marked(
    piece: _Piece, places: re.Pattern[str], read: Callable[[str], list[Block]]
) -> None:
    """Read the piece's text into blocks, with a marker after each match of ``places``."""

    def marked(found: re.Match[str]) -> str:
        piece.marker_offsets.append(found.end())
        return f"{found[0]}\ue000{len(piece.marker_offsets) - 1}\ue001"

    piece.holder[piece.key] = assembly.without_additions(piece.holder[piece.key])
    piece.blocks = read(places.sub(marked, piece.holder[piece.key]))
    _collect_markers(piece)


def _collect_markers(piece: _Piece) -> None:
    """Record the piece's references and targets, and take their markers out of the blocks."""
    for block in doc.walk(piece.blocks):
        for span in doc.spans(block):
            _collect_reference(piece, span)
        if isinstance(block, numbering.Numbered):
            piece.targets.append(_Target(_take_leading_marker(piece, block), block, block.anchor))
            assembly.apply_caption(block, piece.cell.metadata.get("caption"))


def _collect_reference(piece: _Piece, span: doc.Span) -> None:
    """Record the span as a reference, if it is a link that holds nothing but a marker."""
    marker = _MARKER.fullmatch(span.text)
    if not (marker and piece.marker_offsets and span.link.startswith("#")):
        return
    span.text = ""
    offset = piece.marker_offsets[int(marker[1])]
    if _IN_BARE_NUMBER_LINK.search(piece.holder[piece.key], max(offset - _LONGEST_TAG, 0), offset):
        span.styles += ("number",)
    piece.references.append(_Reference(offset, span, span.link, "number" in span.styles))


def _take_leading_marker(piece: _Piece, block: numbering.Numbered) -> int | None:
    """Remove the marker that starts a heading or a caption, and return its offset in the source."""
    text = block.text if isinstance(block, doc.Heading) else block.caption
    marker = _MARKER.match(text[0].text) if text else None
    if not (marker and piece.marker_offsets):
        return None
    text[0].text = text[0].text[marker.end() :]
    if not isinstance(block, doc.Heading) and len(text) == 1 and not text[0].text.strip():
        text.clear()  # the caption held nothing but the marker
        return None
    return piece.marker_offsets[int(marker[1])]


def _write_in(piece: _Piece) -> None:
    """Write the numbers, captions, references and contents into a piece of the notebook."""
    references = _spell_out_references(piece)
    numbers, captions = _labels(piece)
    if not piece.key:
        if captions:
            _add_output_after(piece, captions)
        return
    text = piece.holder[piece.key]
    # From the end, so that the offsets stay true. At one offset, a number precedes a reference.
    insertions = sorted(numbers + references, key=lambda insertion: insertion[0])
    for offset, added in reversed(insertions):
        text = text[:offset] + added + text[offset:]
    for block in doc.walk(piece.blocks):
        if isinstance(block, doc.Contents):
            text = text.replace("<nav></nav>", f"<nav>{_table_of_contents(block)}</nav>", 1)
    piece.holder[piece.key] = text + captions


def _spell_out_references(piece: _Piece) -> list[tuple[int, str]]:
    """Each reference's offset and text. The cell's metadata records them, for ``assembly``."""
    insertions = []
    for offset, span, link, is_bare_number in piece.references:
        text = escape(span.text, quote=False)
        if piece.key != "text/html":
            text = re.sub(r"[][\\`*_$|]", r"\\\g<0>", text)
        insertions.append((offset, text))
        record = {"link": link, "text": span.text, "bare": is_bare_number}
        piece.cell.metadata["vereport"].setdefault("references", []).append(record)
    return insertions


def _labels(piece: _Piece) -> tuple[list[tuple[int, str]], str]:
    """Each number's offset and HTML; and whole captions, for what has no place for a number."""
    insertions, captions = [], ""
    for offset, block, own_anchor in piece.targets:
        if not block.number:
            continue
        attributes = f'class="{assembly.ADDED_CLASS}"'
        if block.anchor != own_anchor:
            attributes += f' id="{escape(block.anchor)}"'
        label = escape(block.number if isinstance(block, doc.Heading) else f"{doc.label(block)}.")
        if offset is not None:
            insertions.append((offset, f"<span {attributes}>{label}</span> "))
        elif not isinstance(block, doc.Heading):
            caption = markup.text(doc.plain_text(block.caption))
            captions += f"\n\n<div {attributes}>{label} {caption}</div>"
    return insertions, captions


def _add_output_after(piece: _Piece, html: str) -> None:
    outputs = piece.cell.outputs
    index = next(index for index, output in enumerate(outputs) if output is piece.output)
    added = {"output_type": "display_data", "data": {"text/html": html}, "metadata": {}}
    outputs.insert(index + 1, nbformat.from_dict(added))


def _table_of_contents(contents: doc.Contents) -> str:
    def words(heading: doc.Heading) -> str:
        pieces = (
            markup.formula(span.text) if "math" in span.styles else escape(span.text)
            for span in heading.text
        )
        return _MARKER.sub("", "".join(pieces))

    entries = "".join(
        "&emsp;" * (heading.level - 1)
        + f'<a href="#{heading.anchor}">{escape(heading.number)} {words(heading)}</a><br>\n'
        for heading in contents.headings
    )
    return f'<div class="{assembly.ADDED_CLASS}"><strong>Contents</strong><br>\n{entries}</div>'


def _cells_to_keep(cells: list[tuple[Any, bool]]) -> list[Any]:
    """The cells that apply. Another stays, showing nothing, only if the rest depend on it."""
    kept, names_used = [], set[str]()
    for cell, applies in reversed(cells):
        if not applies:
            if cell.cell_type != "code":
                continue
            # An output's metadata may give the document's settings or a section's facts.
            cell.outputs = [each for each in cell.outputs if "vereport" in each.get("metadata", {})]
            for output in cell.outputs:
                output.data = {"text/html": ""}
            if not (cell.outputs or _names_defined(cell.source) & names_used):
                continue
        if cell.cell_type == "code":
            names_used.update(re.findall(r"\w+", cell.source))
        kept.append(cell)
    return kept[::-1]


def _names_defined(source: str) -> set[str]:
    """The names that a cell's code binds."""
    try:
        table = symtable.symtable(re.sub(r"(?m)^[%!].*", "", source), "cell", "exec")
    except (SyntaxError, ValueError):
        return set(re.findall(r"\w+", source))
    return {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
