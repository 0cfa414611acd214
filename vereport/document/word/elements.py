"""The few pieces of Word's XML that python-docx has no call for."""

from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn


def element(tag: str, *children: Any, **attributes: object) -> Any:
    """A WordprocessingML element."""
    made = OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    made.extend(children)
    return made


def border(side: str, eighths: int, colour: str = "000000", space: int = 0) -> Any:
    """One side of a border, its width in eighths of a point."""
    return element(side, val="single", sz=eighths, space=space, color=colour)


def shading(colour: str) -> Any:
    return element("shd", val="clear", color="auto", fill=colour)


def xml_of(paragraph: Any) -> Any:
    """A paragraph's ``w:p`` element, which python-docx publishes only through its format."""
    return paragraph.paragraph_format.element
