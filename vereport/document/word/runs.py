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
from .equations import equation
from .styles import element

_EITHER = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15"/><mc:Fallback/></mc:AlternateContent>'
)


def add_text(paragraph: Any, text: Text, *, bold: bool = False) -> None:
    """Append styled text, with its formulas and links."""
    for span in text:
        if "math" in span.styles:
            paragraph._p.append(equation(span.text))
            continue
        made = [_run(paragraph, words, span, bold, rtl) for words, rtl in _directed(span.text)]
        if span.link.startswith("#"):
            paragraph._p.append(element("hyperlink", *made, anchor=_bookmark_name(span.link[1:])))
        elif span.link:
            link = element("hyperlink", *made)
            link.set(
                qn("r:id"), paragraph.part.relate_to(span.link, RELATIONSHIP_TYPE.HYPERLINK, True)
            )
            paragraph._p.append(link)


def _directed(text: str) -> Iterator[tuple[str, bool]]:
    """The runs of a text. Word goes by a run's direction, and LibreOffice by Unicode's marks."""
    for piece, leftward in direction.pieces(text):
        if not leftward:
            yield piece, False
            continue
        # Word predates Unicode's isolates: an embedding and a left-to-right mark do as much.
        yield "\u202b", True
        for is_latin, characters in groupby(piece, lambda each: bidirectional(each) == "L"):
            yield "".join(characters), not is_latin
        yield "\u202c\u200e", False


def _run(paragraph: Any, words: str, span: Span, bold: bool, rtl: bool) -> Any:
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
    return run._r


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
        paragraph.add_run()._r.append(part)


def end_field(paragraph: Any) -> None:
    paragraph.add_run()._r.append(element("fldChar", fldCharType="end"))


def add_field(paragraph: Any, instruction: str, result: str) -> None:
    """A whole field."""
    begin_field(paragraph, instruction)
    paragraph.add_run(result)
    end_field(paragraph)


@contextmanager
def for_word_alone(paragraph: Any) -> Iterator[None]:
    """Runs added meanwhile are skipped by a program that does not claim Word 2013's format."""
    before = len(paragraph._p)
    yield
    for run in paragraph._p[before:]:
        either = parse_xml(_EITHER)
        either[0].extend(list(run))
        run.append(either)


def add_page_of(paragraph: Any, anchor: str) -> None:
    """The page that an anchor is on. It is empty until the document is laid out."""
    add_field(paragraph, rf"PAGEREF {_bookmark_name(anchor)} \h", "")


def add_bookmark(paragraph: Any, anchor: str) -> None:
    """Make the paragraph a target of links."""
    if anchor:
        number = zlib.crc32(anchor.encode()) >> 1
        paragraph._p.append(element("bookmarkStart", id=number, name=_bookmark_name(anchor)))
        paragraph._p.append(element("bookmarkEnd", id=number))


def _bookmark_name(anchor: str) -> str:
    """Word's names are short and plain; the leading underscore hides them."""
    return f"_Ref{zlib.crc32(anchor.encode())}"
