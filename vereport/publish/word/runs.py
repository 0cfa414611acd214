"""Text, fields and bookmarks in a Word paragraph."""

import zlib
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn

from .. import formulas
from ..document import Text
from .styles import element


def add_text(paragraph: Any, text: Text, *, bold: bool = False) -> None:
    """Append styled text, with its formulas and links."""
    for span in text:
        if "math" in span.styles:
            paragraph._p.append(formulas.omml(span.text))
            continue
        run = paragraph.add_run(span.text)
        for style, name in (("italic", "italic"), ("sub", "subscript"), ("super", "superscript")):
            if style in span.styles:
                setattr(run.font, name, True)
        if bold or "bold" in span.styles:
            run.bold = True
        if "code" in span.styles:
            run.font.name = "Courier New"
        if span.link.startswith("#"):
            paragraph._p.append(element("hyperlink", run._r, anchor=_bookmark_name(span.link[1:])))
        elif span.link:
            link = element("hyperlink", run._r)
            link.set(
                qn("r:id"), paragraph.part.relate_to(span.link, RELATIONSHIP_TYPE.HYPERLINK, True)
            )
            paragraph._p.append(link)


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


def add_bookmark(paragraph: Any, anchor: str) -> None:
    """Make the paragraph a target of links."""
    if anchor:
        number = zlib.crc32(anchor.encode()) >> 1
        paragraph._p.append(element("bookmarkStart", id=number, name=_bookmark_name(anchor)))
        paragraph._p.append(element("bookmarkEnd", id=number))


def _bookmark_name(anchor: str) -> str:
    """Word's names are short and plain; the leading underscore hides them."""
    return f"_Ref{zlib.crc32(anchor.encode())}"
