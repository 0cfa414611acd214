"""The document's blocks as Word paragraphs, saved with stable bytes."""

import io
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.shared import Pt

from .. import blocks as doc
from .. import page_header, pdf, typst_compiler
from ..blocks import Block, Document, Span, Text
from . import reference, runs, styles
from .elements import element, xml_of
from .equations import equation
from .tables import add_table

_BOX_STYLES = {"warning": "Warning", "references": "Bibliography"}
_LONGEST_PROPERTY = 255  # characters
# The settings that the schema puts after updateFields.
_AFTER_UPDATE = (
    *("w:hdrShapeDefaults", "w:footnotePr", "w:endnotePr", "w:compat", "w:docVars", "w:rsids"),
    *("m:mathPr", "w:themeFontLang", "w:clrSchemeMapping", "w:shapeDefaults", "w:decimalSymbol"),
    "w:listSeparator",
)


def write(document: Document, templates: Path | None, fonts: Path | None) -> bytes:
    """The Word file's bytes. A sponsor's ``word/reference.docx`` supplies its styles."""
    path = templates / "word" / "reference.docx" if templates else None
    has_reference = path is not None and path.is_file()
    word = reference.emptied(path if has_reference else None)
    styles.define(word, keep_existing=has_reference)
    _set_up_page(word, document)
    _set_properties(word, document)
    _BodyWriter(word, document, fonts).add(document.blocks, "Normal")
    return _reproducible_bytes(word)


def _reproducible_bytes(word: Any) -> bytes:
    """The saved file, without the time and the operating system that a ZIP archive records."""
    saved, stable = io.BytesIO(), io.BytesIO()
    word.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(stable, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name)  # dated 1980
            entry.create_system = 0
            target.writestr(entry, source.read(name), zipfile.ZIP_DEFLATED)
    return stable.getvalue()


def _set_up_page(word: Any, document: Document) -> None:
    """Set the page's size and margins, its header and its footer."""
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
        runs.add_text(
            header, [Span(page_header.running_head(document)), Span(f"\t{document.kind}")]
        )
    if section.footer.is_linked_to_previous:
        section.footer.paragraphs[0].style = word.styles["Footer"]
        for words, field in (("Page ", "PAGE"), (" of ", "NUMPAGES")):
            section.footer.paragraphs[0].add_run(words)
            runs.add_field(section.footer.paragraphs[0], field, "1")


def _set_properties(word: Any, document: Document) -> None:
    """Set the file's Word version, language, title, authors and dates."""

    for mode in word.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        mode.getparent().replace(
            mode,
            element(
                "compatSetting",
                name="compatibilityMode",
                uri="http://schemas.microsoft.com/office/word",
                val=15,
            ),
        )
    for language in word.styles.element.xpath("w:docDefaults//w:lang"):
        language.getparent().replace(language, element("lang", val=document.language))
    properties = word.core_properties
    properties.title = document.title[:_LONGEST_PROPERTY]
    properties.author = "; ".join(document.authors)[:_LONGEST_PROPERTY]
    properties.comments = properties.last_modified_by = ""
    properties.created = properties.modified = pdf.timestamp(document)


def _update_fields_on_opening(word: Any) -> None:
    settings = word.settings.element
    for old in settings.xpath("w:updateFields"):
        settings.remove(old)
    settings.insert_element_before(element("updateFields", val="true"), *_AFTER_UPDATE)


class _BodyWriter:
    """Appends blocks to the body of a Word document."""

    def __init__(self, word: Any, document: Document, fonts: Path | None) -> None:
        self.word, self.document, self.fonts = word, document, fonts
        self.style_ids = {style.name: style.style_id for style in word.styles}

    def paragraph(self, style: str, text: Text | None = None) -> Any:
        """Append a paragraph in the named style, and return it."""
        paragraph = self.word.add_paragraph()
        # python-docx's own setter searches all the styles each time, and leaves Normal unnamed.
        xml_of(paragraph).style = self.style_ids[style]
        runs.add_text(paragraph, text or [])
        return paragraph

    def add(self, blocks: list[Block], style: str) -> None:
        """Append the blocks. ``style`` is for their ordinary paragraphs."""
        for block in blocks:
            self._block(block, style)

    def _block(self, block: Block, style: str) -> None:
        match block:
            case doc.Heading(0, text):
                self.paragraph("Title", text)
            case doc.Heading(level):
                runs.add_bookmark(
                    self.paragraph(f"Heading {level}", _heading_text(block)), block.anchor
                )
            case doc.Paragraph(text, role):
                self.paragraph("Subtitle" if role == "kicker" else style, text)
            case doc.Formula(latex):
                xml_of(self.paragraph("Formula")).append(equation(latex, display=True))
            case doc.Code(code):
                self.paragraph("Code", [Span(code)])
            case doc.ItemList():
                self._items(block)
            case doc.Box(role, inner):
                self.add(inner, _BOX_STYLES.get(role, "Statement"))
            case doc.DefinitionList(pairs):
                for name, value in pairs:
                    last = self.paragraph("Fact", [*name, Span("\t"), *value])
                last.paragraph_format.space_after = Pt(12)
            case doc.Table():
                self._table(block)
            case doc.Picture():
                self._picture(block)
            case doc.Contents():
                self._contents(block)
            case doc.HorizontalRule():
                self.paragraph("Formula", [Span("* * *")])

    def _picture(self, picture: doc.Picture) -> None:
        data = picture.data
        if picture.format == "svg":
            data = typst_compiler.rasterise(picture, self.fonts)
        run = self.paragraph("Figure").add_run()
        run.add_picture(io.BytesIO(data), Pt(picture.width))
        (properties,) = run.element.xpath(".//wp:docPr")
        properties.set("descr", picture.alt)
        self._caption("Figure", picture)

    def _items(self, block: doc.ItemList) -> None:
        for index, item in enumerate(block.items):
            marker = Span("•\t" if block.start is None else f"{block.start + index}.\t")
            first_text, rest = [], item
            if item and isinstance(item[0], doc.Paragraph) and item[0].text:
                first_text, rest = item[0].text, item[1:]
            self.paragraph("List Paragraph", [marker, *first_text])
            self.add(rest, "List Paragraph")

    def _table(self, table: doc.Table) -> None:
        caption = self._caption("Table", table) if table.number else None
        if caption is not None:
            caption.paragraph_format.keep_with_next = True
        repeated_caption = caption if table.repeats_caption else None
        add_table(self.word, table, self.document.text_width, repeated_caption)
        if table.notes:
            notes = [self.paragraph("Table Note", note) for note in table.notes]
            notes[-1].paragraph_format.space_after = Pt(9)
        else:  # an empty paragraph keeps two tables from joining
            self.paragraph("Table Note").paragraph_format.space_after = Pt(0)

    def _caption(self, kind: str, block: doc.Table | doc.Picture) -> Any:
        """A caption that Word's cross-references and tables of figures recognise."""
        if isinstance(block, doc.Table) and block.continued:
            label = Span(f"{doc.label(block)}.", ("bold",))
            return self.paragraph("Caption", [label, Span(" "), *doc.caption_text(block)])
        paragraph = self.paragraph("Caption", [Span(f"{kind} {self.document.caption_prefix}")])
        runs.add_field(paragraph, rf"SEQ {kind} \* ARABIC", str(block.ordinal))
        paragraph.add_run(".")
        for run in paragraph.runs:
            run.bold = True
        runs.add_text(paragraph, [Span(" "), *block.caption])
        runs.add_bookmark(paragraph, block.anchor)
        return paragraph

    def _contents(self, contents: doc.Contents) -> None:
        """Append the contents, as a field whose page numbers the word processor fills in.

        The page numbers are its own. LibreOffice works out a page reference anywhere but inside
        such a field, so it is shown the entries alone.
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
            entry = [replace(span, link=f"#{heading.anchor}") for span in _heading_text(heading)]
            runs.add_text(paragraph, [*entry, Span("\t")])
            runs.add_page_of(paragraph, heading.anchor)
            if heading is contents.headings[-1]:
                with runs.for_word_alone(paragraph):
                    runs.end_field(paragraph)


def _heading_text(heading: doc.Heading) -> Text:
    return [Span(f"{heading.number}\u2002"), *heading.text]
