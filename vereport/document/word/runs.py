"""Text, fields and bookmarks in a Word paragraph."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import Any
from unicodedata import bidirectional

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from .. import direction
from ..blocks import Span, Text
from .elements import element, xml_of
from .equations import equation

_ALTERNATE_CONTENT = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15"/><mc:Fallback/></mc:AlternateContent>'
)


def add_text(paragraph: Any, text: Text, *, bold: bool = False) -> None:
    """Append styled text, with its formulas and links."""
    for span in text:
        if "math" in span.styles:
            xml_of(paragraph).append(equation(span.text))
            continue
        run_elements = [
            _run(paragraph, words, span, bold, rtl) for words, rtl in _directed_runs(span.text)
        ]
        if span.link.startswith("#"):
            bookmark = _bookmark_name(span.link.removeprefix("#"))
            xml_of(paragraph).append(element("hyperlink", *run_elements, anchor=bookmark))
        elif span.link:
            link = element("hyperlink", *run_elements)
            relationship = paragraph.part.relate_to(
                span.link, RELATIONSHIP_TYPE.HYPERLINK, is_external=True
            )
            link.set(qn("r:id"), relationship)
            xml_of(paragraph).append(link)


def _directed_runs(text: str) -> Iterator[tuple[str, bool]]:
    """The runs of a text, each with whether it reads from right to left.

    Word goes by a run's direction, and LibreOffice by Unicode's marks.
    """
    for piece, is_rtl in direction.pieces(text):
        if not is_rtl:
            yield piece, False
            continue
        # Word predates Unicode's isolates: an embedding and a left-to-right mark do as much.
        yield "\N{RIGHT-TO-LEFT EMBEDDING}", True
        for is_latin, characters in groupby(piece, lambda each: bidirectional(each) == "L"):
            yield "".join(characters), not is_latin
        yield "\N{POP DIRECTIONAL FORMATTING}\N{LEFT-TO-RIGHT MARK}", False


def _run(paragraph: Any, words: str, span: Span, bold: bool, rtl: bool) -> Any:
    """Append a run in the span's styles, and return its element."""
    run = paragraph.add_run(words)
    for style, name in (("italic", "italic"), ("sub", "subscript"), ("super", "superscript")):
        if style in span.styles:
            setattr(run.font, name, True)
    if bold or "bold" in span.styles:
        run.bold = True
    if "code" in span.styles:
        run.font.name = "Courier New"
    if rtl:
        run.font.rtl, run.font.cs_bold, run.font.cs_italic = True, run.bold, run.italic
    return run.element


def begin_field(paragraph: Any, instruction: str) -> None:
    """Start a field. What follows, up to ``end_field``, is its result until Word updates it."""
    code = element("instrText")
    code.text = f" {instruction} "
    code.set(qn("xml:space"), "preserve")
    for part in (
        element("fldChar", fldCharType="begin"),
        code,
        element("fldChar", fldCharType="separate"),
    ):
        paragraph.add_run().element.append(part)


def end_field(paragraph: Any) -> None:
    paragraph.add_run().element.append(element("fldChar", fldCharType="end"))


def add_field(paragraph: Any, instruction: str, result: str) -> None:
    """Append a whole field, which shows ``result`` until Word updates it."""
    begin_field(paragraph, instruction)
    paragraph.add_run(result)
    end_field(paragraph)


@contextmanager
def for_word_alone(paragraph: Any) -> Iterator[None]:
    """Runs added meanwhile are skipped by a program that does not claim Word 2013's format."""
    before = len(xml_of(paragraph))
    yield
    for run in xml_of(paragraph)[before:]:
        alternatives = parse_xml(_ALTERNATE_CONTENT)
        choice, _fallback = alternatives
        choice.extend(list(run))
        run.append(alternatives)


def add_page_of(paragraph: Any, anchor: str) -> None:
    """Append the number of an anchor's page. It is empty until the document is laid out."""
    add_field(paragraph, rf"PAGEREF {_bookmark_name(anchor)} \h", "")


def add_bookmark(paragraph: Any, anchor: str) -> None:
    """Make the paragraph a target of links."""
    if anchor:
        number = zlib.crc32(anchor.encode()) >> 1  # to fit a signed 32-bit integer
        xml_of(paragraph).append(element("bookmarkStart", id=number, name=_bookmark_name(anchor)))
        xml_of(paragraph).append(element("bookmarkEnd", id=number))


def _bookmark_name(anchor: str) -> str:
    """The anchor's bookmark. Word's names are short and plain; a leading underscore hides them."""
    return f"_Ref{zlib.crc32(anchor.encode())}"
