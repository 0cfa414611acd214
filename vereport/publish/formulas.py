"""LaTeX formulas in the three formats' own notations."""

import html
import re
from functools import cache
from typing import Any

from .document import ExportError

_OMML = "http://schemas.openxmlformats.org/officeDocument/2006/math"
_ACCENTS = {"^": "\u0302", "~": "\u0303", "˙": "\u0307"}


@cache
def mathml(latex: str, display: bool = False) -> str:
    """The formula as MathML. A command that the converter does not know is an error."""
    from latex2mathml.converter import convert

    try:
        markup = convert(latex, display="block" if display else "inline")
    except Exception as error:  # the converter's errors share no base class
        reason = type(error).__name__
        raise ExportError(f"the formula {latex} cannot be read ({reason}). Correct it.") from None
    if unknown := re.search(r">(\\[A-Za-z]+)<", markup):
        raise ExportError(f"the formula {latex} has the unknown command {unknown[1]}. Correct it.")
    # Browsers follow MathML Core: a capital Greek letter is upright only if told, and a slash
    # or a plain bracket gets space or height that TeX would not give it.
    markup = re.sub("<mi>(&#x003[9A][0-9A-F];)</mi>", r'<mi mathvariant="normal">\1</mi>', markup)
    return markup.replace("<mo>&#x0002F;</mo>", '<mo lspace="0" rspace="0">/</mo>').replace(
        ' xmlns="http://www.w3.org/1998/Math/MathML"', ""
    )


def typst(latex: str) -> str:
    """The formula as Typst's math notation."""
    import tylax

    return tylax.latex_to_typst(latex)


def omml(latex: str, display: bool = False) -> Any:
    """The formula as a Word equation, with the converter's slips mended."""
    import mathml2omml
    from lxml import etree

    upright = latex.replace(r"\mathrm{", r"\text{")  # which LibreOffice, too, sets upright
    spaced = re.sub(
        r'<mspace width="[12](\.0)?em" ?/>', "<mtext>\u2003\u2003</mtext>", mathml(upright, display)
    )
    markup = re.sub(
        r"(<m:pos [^>]*/>)</m:groupChr>", r"\1</m:groupChrPr>", mathml2omml.convert(spaced)
    )
    root = etree.fromstring(markup.replace("<m:oMath>", f'<m:oMath xmlns:m="{_OMML}">', 1))

    def element(text: str) -> Any:
        return etree.fromstring(f'<x xmlns:m="{_OMML}">{text}</x>')[0]

    for box in root.findall(f".//{{{_OMML}}}box"):  # they only stop Word from spacing operators
        for child in list(box[0]):
            box.addprevious(child)
        box.getparent().remove(box)
    for radical in root.iter(f"{{{_OMML}}}rad"):
        if len(radical) == 1:
            radical[:0] = [
                element('<m:radPr><m:degHide m:val="1"/></m:radPr>'),
                element("<m:deg/>"),
            ]
    for over in root.findall(f".//{{{_OMML}}}limUpp"):
        if accent := _ACCENTS.get("".join(over[-1].itertext())):
            over.tag = f"{{{_OMML}}}acc"
            over[:] = [
                element(f'<m:accPr><m:chr m:val="{html.escape(accent)}"/></m:accPr>'),
                over[0],
            ]
    return root
