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
from typing import Any

import nbformat

from ..execute import scrubbing
from ..present import markup
from . import assembly, fragments
from . import blocks as doc
from .blocks import Block, Document

_MARKER = re.compile("\ue000(\\d+)\ue001")
# Each match ends at a place where a number or a reference's text may belong.
_IN_HTML = re.compile(
    r"<(?:h[2-6]|caption|figcaption)(?:\s[^>]*)?>|<a\s[^>]*>(?=</a>)", re.IGNORECASE
)
_IN_MARKDOWN = re.compile(
    r"^[ >]*#{2,6}[ \t]+(?=\S)|^(?=[^\W\d].*\n {0,3}-+ *$)|\[(?=\][(\[])", re.MULTILINE
)
_ADOPTED = re.compile(r'<tr class="?adopted"?(?=>)')


@dataclass
class _Part:
    """A Markdown cell or an output: ``holder[key]`` is its text, if it has any to write in."""

    cell: Any
    output: Any = None
    holder: Any = None
    key: str = ""
    places: list[int] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    numbered: list[tuple[int | None, Any, str]] = field(default_factory=list)
    references: list[tuple[int, doc.Span, doc.Span]] = field(default_factory=list)


def make(executed: Any) -> Any:
    """The notebook to store, from one that has been exported without error."""
    notebook, document = copy.deepcopy(executed), Document([])
    applying = [assembly.applies(cell, facts) for cell, facts in assembly.cells(notebook, document)]
    cells = list(zip(notebook.cells, applying, strict=True))
    parts = [part for cell, applies in cells if applies for part in _parts(cell)]
    document.blocks = [block for part in parts for block in part.blocks]
    assembly.number(document)
    for part in parts:
        _write_in(part)
    notebook.cells = _without_the_rest(cells)
    return scrubbing.join([notebook])


def _parts(cell: Any) -> Iterator[_Part]:
    if cell.cell_type == "markdown":
        part = _Part(cell, None, cell, "source")
        yield _read(part, _IN_MARKDOWN, lambda text: assembly.prose(cell, text))
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if "text/html" in data:
            yield _read(_Part(cell, output, data, "text/html"), _IN_HTML, fragments.read)
        elif "text/markdown" in data and not data.keys() & assembly.PICTURES:
            part = _Part(cell, output, data, "text/markdown")
            yield _read(part, _IN_MARKDOWN, lambda text: fragments.read(markup.to_html(text)))
        else:
            yield _noted(_Part(cell, output, blocks=assembly.shown(output)))


def _read(part: _Part, places: re.Pattern[str], read: Callable[[str], list[Block]]) -> _Part:
    def marked(found: re.Match[str]) -> str:
        part.places.append(found.end())
        return f"{found[0]}\ue000{len(part.places) - 1}\ue001"

    part.holder[part.key] = assembly.as_written(part.holder[part.key])
    part.blocks = read(places.sub(marked, part.holder[part.key]))
    return _noted(part)


def _noted(part: _Part) -> _Part:
    """Note which block or link each marker fell in, and take the markers out."""
    for block in doc.walk(part.blocks):
        for span in doc.spans(block) if part.places else ():
            if span.link.startswith("#") and (found := _MARKER.fullmatch(span.text)):
                span.text, place = "", part.places[int(found[1])]
                if re.search('class="number"[^<]*$', part.holder[part.key][:place][-200:]):
                    span.styles += ("number",)
                part.references.append((place, span, copy.copy(span)))
        if isinstance(block, doc.Heading | doc.Table | doc.Picture):
            text = block.text if isinstance(block, doc.Heading) else block.caption
            found = _MARKER.match(text[0].text) if text and part.places else None
            if found:
                text[0].text = text[0].text[found.end() :]
                if not isinstance(block, doc.Heading) and not (doc.plain(text).strip() or text[1:]):
                    text.clear()
                    found = None
            part.numbered.append((found and part.places[int(found[1])], block, block.anchor))
            assembly.apply_caption(block, part.cell.metadata.get("caption"))
    return part


def _write_in(part: _Part) -> None:
    insertions, labels = [], ""
    for place, span, before in part.references:
        text = escape(span.text, quote=False)
        if part.key != "text/html":
            text = re.sub(r"[][\\`*_$|]", r"\\\g<0>", text)
        insertions.append((place, 1, text))
        filled = {"link": before.link, "text": span.text, "bare": "number" in before.styles}
        part.cell.metadata["vereport"].setdefault("references", []).append(filled)
    for at, block, own_anchor in part.numbered:
        if not block.number:
            continue
        anchor = f' id="{escape(block.anchor)}"' * (block.anchor != own_anchor)
        is_heading = isinstance(block, doc.Heading)
        name = escape(block.number if is_heading else f"{doc.label(block)}.")
        if at is not None:
            insertions.append((at, 0, f'<span class="{assembly.ADDED}"{anchor}>{name}</span> '))
        elif not is_heading:
            caption = markup.text(doc.plain(block.caption))
            labels += f'\n\n<div class="{assembly.ADDED}"{anchor}>{name} {caption}</div>'
    if part.key:
        text = part.holder[part.key]
        for place, _, added in sorted(insertions, reverse=True):
            text = text[:place] + added + text[place:]
        for block in doc.walk(part.blocks):
            if isinstance(block, doc.Contents):
                text = text.replace("<nav></nav>", f"<nav>{_contents(block)}</nav>", 1)
        if (
            part.key == "text/html"
        ):  # the notes speak of a row in bold, and Jupyter has no rule for it
            text = _ADOPTED.sub(r'\g<0> style="font-weight: bold"', text)
        part.holder[part.key] = text + labels
    elif labels:
        outputs = part.cell.outputs
        after = next(at for at, output in enumerate(outputs, start=1) if output is part.output)
        label = {"output_type": "display_data", "data": {"text/html": labels}, "metadata": {}}
        outputs.insert(after, nbformat.from_dict(label))


def _contents(contents: doc.Contents) -> str:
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
    return f'<div class="{assembly.ADDED}"><strong>Contents</strong><br>\n{entries}</div>'


def _without_the_rest(cells: list[tuple[Any, bool]]) -> list[Any]:
    """The cells that apply. Another stays, showing nothing, only if the rest depend on it."""
    kept, used = [], set[str]()
    for cell, applies in reversed(cells):
        if not applies:
            if cell.cell_type != "code":
                continue
            cell.outputs = [o for o in cell.outputs if "vereport" in o.get("metadata", {})]
            for output in cell.outputs:
                output.data = {"text/html": ""}
            if not (cell.outputs or _defined(cell.source) & used):
                continue
        if cell.cell_type == "code":
            used.update(re.findall(r"\w+", cell.source))
        kept.append(cell)
    return kept[::-1]


def _defined(source: str) -> set[str]:
    """The names that a cell's code binds."""
    try:
        table = symtable.symtable(re.sub(r"(?m)^[%!].*", "", source), "cell", "exec")
    except (SyntaxError, ValueError):
        return set(re.findall(r"\w+", source))
    return {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
