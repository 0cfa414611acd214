"""The document as one HTML file that loads nothing."""

import base64
from collections.abc import Callable
from dataclasses import replace
from html import escape
from pathlib import Path

import jinja2
from markupsafe import Markup

from ..present import statements
from ..runtime import resources
from . import blocks as doc
from . import direction, formulas, layout
from .blocks import Block, Document, Text

_TAGS = {"bold": "strong", "italic": "em", "code": "code", "sub": "sub", "super": "sup"}
_MIMES = {"svg": "image/svg+xml", "png": "image/png", "jpeg": "image/jpeg"}
_MOST_CAPTION_LINES = 4  # a browser stops repeating headings that fill a quarter of the page
# In print, a long table's headings begin with its caption. On the first page that row is drawn up
# out of sight. The rules are not in report.css, since a sponsor's copy of that would lack them.
_REPEATED_CAPTION_CSS = """<style>
@media print { @supports (overflow: clip) {
  figure.table figcaption { break-inside: avoid; }
  .scroll.long { display: flow-root; overflow-x: visible; overflow-y: clip; }
  .long > table { --room: calc(var(--lines) * 15pt + 4pt); margin-top: calc(-1 * var(--room)); }
  :where(.long thead, .continued + tr) { border-top: inherit; }
  .continued { display: table-row; border-top: hidden; }
  .long .continued td { padding: 0; border-inline: hidden; background: none; }
  .continued [data-words]::before { content: attr(data-words); white-space: pre-wrap; }
  .continued div {
    display: flex; align-items: flex-end; box-sizing: border-box; contain: size;
    height: var(--room); padding-bottom: 4pt; font-size: 1.07em; line-height: 14.5pt;
  }
} }
</style>
"""


def write(document: Document, templates: Path | None) -> str:
    """The HTML page. Each paragraph and table row has a line to itself, for the sake of diffs."""
    environment = jinja2.Environment(
        loader=statements.loader(templates),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
    )
    body = _blocks(document.blocks, document.text_width)
    font = (resources.folder("templates") / "html" / "math-font.woff2").read_bytes()
    variables = {
        "title": document.title,
        "kind": document.kind,
        "paper": document.paper,
        "language": document.language,
        "body": Markup(body),
        "math_font": base64.b64encode(font).decode() if _has_formulas(document) else "",
    }
    page = statements.rendered(environment, "html/report.html.j2", variables)
    return page.replace("</head>", f"{_REPEATED_CAPTION_CSS}</head>", 1)


def _has_formulas(document: Document) -> bool:
    return any(
        isinstance(block, doc.Formula) or any("math" in span.styles for span in doc.spans(block))
        for block in doc.walk(document.blocks)
    )


def _blocks(blocks: list[Block], width: float) -> str:
    return "".join(_block(block, width) + "\n" for block in blocks)


def _block(block: Block, width: float) -> str:
    match block:
        case doc.Heading(level=level):
            return (
                f"<h{level + 1}{_id_attribute(block.anchor)}>{_heading_text(block)}</h{level + 1}>"
            )
        case doc.Paragraph(text, role):
            return (
                f'<p class="{escape(role)}">{_text(text)}</p>' if role else f"<p>{_text(text)}</p>"
            )
        case doc.Formula(latex):
            return f'<div class="formula" tabindex="0">{formulas.mathml(latex, display=True)}</div>'
        case doc.Code(code):
            return f"<pre>{escape(code)}</pre>"
        case doc.ItemList(items, start):
            listed = "".join(f"<li>{_blocks(item, width)}</li>\n" for item in items)
            return (
                f"<ul>\n{listed}</ul>" if start is None else f'<ol start="{start}">\n{listed}</ol>'
            )
        case doc.Box(role, inner):
            return f'<div class="{role}">\n{_blocks(inner, width)}</div>'
        case doc.DefinitionList(pairs):
            entries = "".join(
                f"<dt>{_text(name)}</dt><dd>{_text(value)}</dd>\n" for name, value in pairs
            )
            return f"<dl>\n{entries}</dl>"
        case doc.Table():
            return _table(block, width)
        case doc.Picture():
            source = f"data:{_MIMES[block.format]};base64,{base64.b64encode(block.data).decode()}"
            return (
                f'<figure{_id_attribute(block.anchor)}>\n<img alt="{escape(block.alt)}" '
                f'style="--width: {block.width}pt"\nsrc="{source}">\n'
                f"<figcaption>{_caption(block)}</figcaption>\n</figure>"
            )
        case doc.Contents(headings=headings):
            entries = "".join(
                f'<li class="level-{h.level}"><a href="#{h.anchor}">{_heading_text(h)}</a></li>\n'
                for h in headings
            )
            return f'<nav aria-label="Contents">\n<h2>Contents</h2>\n<ul>\n{entries}</ul>\n</nav>'
        case doc.HorizontalRule():
            return "<hr>"


def _table(table: doc.Table, width: float) -> str:
    rows, labels = [], dict[int, str]()
    if table.role == "cards":  # each cell of a card is labelled with its column's heading
        labels = {cell.column: doc.plain_text(cell.text) for cell in table.by_row()[0]}
    for y, cells in enumerate(table.by_row()):
        start_tag = '<tr class="adopted">' if y in table.adopted_rows else "<tr>"
        own = "".join(_cell(cell, labels.get(cell.column, "")) for cell in cells)
        rows.append(f"{start_tag}{own}</tr>\n")
    caption = f"<figcaption>{_caption(table)}</figcaption>\n" if table.number else ""
    role = f' class="{table.role}"' if table.role else ""
    frame, caption_row = 'class="scroll"', ""
    if table.repeats_caption:
        frame, caption_row = _repeated_caption(table, width)
    return (
        f'<figure class="table"{_id_attribute(table.anchor)}>\n{caption}'
        f'<div {frame} tabindex="0"><table{role}>\n'  # so that the keyboard can scroll it
        f"<thead>\n{caption_row}{''.join(rows[: table.header_rows])}</thead>\n"
        f"<tbody>\n{''.join(rows[table.header_rows :])}</tbody>\n</table></div>\n"
        + "".join(f'<p class="note">{_text(note)}</p>\n' for note in table.notes)
        + "</figure>"
    )


def _cell(cell: doc.Cell, label: str) -> str:
    tag = "th" if cell.is_heading else "td"
    attributes = f' data-label="{escape(label)}"' if label and not cell.is_heading else ""
    if cell.rowspan > 1:
        attributes += f' rowspan="{cell.rowspan}"'
    if cell.colspan > 1:
        attributes += f' colspan="{cell.colspan}"'
    if cell.align != "left":
        attributes += f' class="{cell.align}"'
    return f"<{tag}{attributes}>{_text(cell.text)}</{tag}>"


def _repeated_caption(table: doc.Table, width: float) -> tuple[str, str]:
    """The attributes of a long table's frame, and the row that captions its further pages."""
    if layout.caption_lines(table, width) > _MOST_CAPTION_LINES:
        table = replace(table, caption=[])
    text = [doc.Span(f"{doc.label(table)}.", ("bold",)), doc.Span(" " if table.caption else "")]
    text += doc.caption_text(table, continued=True)
    return (
        f'class="scroll long" style="--lines: {layout.caption_lines(table, width)}"',
        f'<tr class="continued" hidden><td colspan="{table.shape[1]}">'
        f"<div><span>{_text(text, _as_generated_content)}</span></div></td></tr>\n",
    )


def _caption(block: doc.Table | doc.Picture) -> str:
    return f"<strong>{doc.label(block)}.</strong> {_text(doc.caption_text(block))}"


def _heading_text(heading: doc.Heading) -> str:
    number = f'<span class="number">{escape(heading.number)}</span> ' if heading.number else ""
    return number + _text(heading.text)


def _id_attribute(anchor: str) -> str:
    return f' id="{escape(anchor)}"' if anchor else ""


def _as_page_text(words: str) -> str:
    return escape(words, quote=False).replace("\n", "<br>")


def _as_generated_content(words: str) -> str:
    """Words that only a style sheet shows, so that the page's own text has them once."""
    return f'<span data-words="{escape(words)}"></span>'


def _text(text: Text, as_html: Callable[[str], str] = _as_page_text) -> str:
    """Styled text as HTML. ``as_html`` writes the characters themselves."""
    html = ""
    for span in text:
        if "math" in span.styles:
            html += formulas.mathml(span.text)
            continue
        piece = ""
        for words, is_rtl in direction.pieces(span.text):
            escaped = as_html(words)
            piece += f'<bdi dir="rtl">{escaped}</bdi>' if is_rtl else escaped
        for style in span.styles:
            piece = f"<{_TAGS[style]}>{piece}</{_TAGS[style]}>"
        html += f'<a href="{escape(span.link)}">{piece}</a>' if span.link else piece
    return html
