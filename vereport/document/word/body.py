"""The document's blocks as Word paragraphs, saved with stable bytes."""

import io
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.shared import Pt

from .. import blocks as doc
from .. import layout, pdf
from ..blocks import Block, Document, Span, Text
from . import reference, runs, styles
from .equations import equation
from .tables import add_table

_BOXES = {"warning": "Warning", "references": "Bibliography"}
# The settings that the schema puts after updateFields.
_AFTER_UPDATE = (
    *("w:hdrShapeDefaults", "w:footnotePr", "w:endnotePr", "w:compat", "w:docVars", "w:rsids"),
    *("m:mathPr", "w:themeFontLang", "w:clrSchemeMapping", "w:shapeDefaults", "w:decimalSymbol"),
    "w:listSeparator",
)


def write(document: Document, templates: Path | None, fonts: Path | None) -> bytes:
    """The Word file. A sponsor's ``word/reference.docx`` supplies its styles."""
    path = templates / "word" / "reference.docx" if templates else None
    sponsored = path is not None and path.is_file()
    word = reference.emptied(path if sponsored else None)
    styles.define(word, keep_existing=sponsored)
    _set_up(word, document)
    _Body(word, document, fonts).add(document.blocks, "Normal")

    saved, stable = io.BytesIO(), io.BytesIO()
    word.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(stable, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name)  # dated 1980
            entry.create_system = 0
            target.writestr(entry, source.read(name), zipfile.ZIP_DEFLATED)
    return stable.getvalue()


def _set_up(word: Any, document: Document) -> None:
    """The page, its header and footer, and the file's properties."""
    section = word.sections[0]
    section.page_width, section.page_height = (Pt(side) for side in doc.PAPERS[document.paper])
    for side in ("left", "right", "top", "bottom"):
        setattr(section, f"{side}_margin", Pt(doc.MARGIN))
    if section.header.is_linked_to_previous:  # a sponsor's own header and footer are kept
        header = section.header.paragraphs[0]
        header.style = word.styles["Header"]
        stops, edge = header.paragraph_format.tab_stops, Pt(document.text_width)
        for stop in header.style.paragraph_format.tab_stops:  # a sponsor's style has its own
            if stop.position.twips != edge.twips:
                stops.add_tab_stop(stop.position, WD_TAB_ALIGNMENT.CLEAR)
        stops.add_tab_stop(edge, WD_TAB_ALIGNMENT.RIGHT)
        runs.add_text(header, [Span(layout.running_head(document)), Span(f"\t{document.kind}")])
    if section.footer.is_linked_to_previous:
        section.footer.paragraphs[0].style = word.styles["Footer"]
        for words, field in (("Page ", "PAGE"), (" of ", "NUMPAGES")):
            section.footer.paragraphs[0].add_run(words)
            runs.add_field(section.footer.paragraphs[0], field, "1")

    for mode in word.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.getparent().replace(
            mode,
            styles.element(
                "compatSetting",
                name="compatibilityMode",
                uri="http://schemas.microsoft.com/office/word",
                val=15,
            ),
        )
    for language in word.styles.element.xpath("w:docDefaults//w:lang"):
        language.getparent().replace(language, styles.element("lang", val=document.language))
    properties = word.core_properties
    properties.title, properties.author = document.title[:255], "; ".join(document.authors)[:255]
    properties.comments = properties.last_modified_by = ""
    properties.created = properties.modified = pdf.timestamp(document)


def _update_fields_on_opening(word: Any) -> None:
    settings = word.settings.element
    for old in settings.xpath("w:updateFields"):
        settings.remove(old)
    settings.insert_element_before(styles.element("updateFields", val="true"), *_AFTER_UPDATE)


class _Body:
    def __init__(self, word: Any, document: Document, fonts: Path | None) -> None:
        self.word, self.document, self.fonts = word, document, fonts
        self.styles = {style.name: style.style_id for style in word.styles}

    def paragraph(self, style: str, text: Text | None = None) -> Any:
        paragraph = self.word.add_paragraph()
        paragraph._p.style = self.styles[style]
        runs.add_text(paragraph, text or [])
        return paragraph

    def add(self, blocks: list[Block], style: str) -> None:
        for block in blocks:
            self._block(block, style)

    def _block(self, block: Block, style: str) -> None:
        match block:
            case doc.Heading(0, text):
                self.paragraph("Title", text)
            case doc.Heading(level):
                runs.add_bookmark(
                    self.paragraph(f"Heading {level}", _numbered(block)), block.anchor
                )
            case doc.Paragraph(text, role):
                self.paragraph("Subtitle" if role == "kicker" else style, text)
            case doc.Formula(latex):
                self.paragraph("Formula")._p.append(equation(latex, display=True))
            case doc.Code(code):
                self.paragraph("Code", [Span(code)])
            case doc.Items():
                self._items(block)
            case doc.Box(role, inner):
                self.add(inner, _BOXES.get(role, "Statement"))
            case doc.Facts(pairs):
                for name, value in pairs:
                    last = self.paragraph("Fact", [*name, Span("\t"), *value])
                last.paragraph_format.space_after = Pt(12)
            case doc.Table():
                self._table(block)
            case doc.Picture():
                data = pdf.rasterise(block, self.fonts) if block.format == "svg" else block.data
                shape = (
                    self.paragraph("Figure")
                    .add_run()
                    .add_picture(io.BytesIO(data), Pt(block.width))
                )
                shape._inline.docPr.set("descr", block.alt)
                self._caption("Figure", block)
            case doc.Contents():
                self._contents(block)
            case doc.Rule():
                self.paragraph("Formula", [Span("* * *")])

    def _items(self, block: doc.Items) -> None:
        for index, item in enumerate(block.items):
            marker = Span("•\t" if block.start is None else f"{block.start + index}.\t")
            lead = item[0].text if item and isinstance(item[0], doc.Paragraph) else []
            self.paragraph("List Paragraph", [marker, *lead])
            self.add(item[bool(lead) :], "List Paragraph")

    def _table(self, table: doc.Table) -> None:
        caption = self._caption("Table", table) if table.number else None
        if caption is not None:
            caption.paragraph_format.keep_with_next = True
        add_table(self.word, table, self.document.text_width, caption if table.may_run_on else None)
        for note in table.notes or [[]]:  # even an empty one keeps two tables from joining
            last = self.paragraph("Table Note", note)
        last.paragraph_format.space_after = Pt(9 if table.notes else 0)

    def _caption(self, word: str, block: doc.Table | doc.Picture) -> Any:
        """A caption that Word's cross-references and tables of figures recognise."""
        if isinstance(block, doc.Table) and block.continued:
            label = Span(f"{doc.label(block)}.", ("bold",))
            return self.paragraph("Caption", [label, Span(" "), *doc.caption(block)])
        prefix, dash, number = block.number.rpartition("-")
        paragraph = self.paragraph("Caption", [Span(f"{word} {prefix}{dash}")])
        runs.add_field(paragraph, rf"SEQ {word} \* ARABIC", number)
        paragraph.add_run(".")
        for run in paragraph.runs:
            run.bold = True
        runs.add_text(paragraph, [Span(" "), *block.caption])
        runs.add_bookmark(paragraph, block.anchor)
        return paragraph

    def _contents(self, contents: doc.Contents) -> None:
        """A field whose page numbers the word processor fills in, since they are its own.

        LibreOffice works out a page reference anywhere but inside such a field, so it is shown the
        entries alone.
        """
        self.paragraph("TOC Heading", [Span("Contents")])
        _update_fields_on_opening(self.word)
        for name in ("toc 1", "toc 2"):  # in the style, so that it outlasts an update
            if not (stops := self.word.styles[name].paragraph_format.tab_stops):
                edge = Pt(self.document.text_width)
                stops.add_tab_stop(edge, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
        for heading in contents.headings:
            paragraph = self.paragraph(f"toc {heading.level}")
            if heading is contents.headings[0]:
                with runs.for_word_alone(paragraph):
                    runs.begin_field(paragraph, rf'TOC \o "1-{contents.depth}" \h')
            entry = [replace(span, link=f"#{heading.anchor}") for span in _numbered(heading)]
            runs.add_text(paragraph, [*entry, Span("\t")])
            runs.add_page_of(paragraph, heading.anchor)
            if heading is contents.headings[-1]:
                with runs.for_word_alone(paragraph):
                    runs.end_field(paragraph)


def _numbered(heading: doc.Heading) -> Text:
    return [Span(f"{heading.number}\u2002"), *heading.text]
