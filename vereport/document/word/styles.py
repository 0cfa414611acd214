"""The paragraph styles of the Word document."""

from dataclasses import dataclass
from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Pt, RGBColor
from docx.styles import BabelFish

from .elements import border, element, shading

_ACCENT, _MUTED = "1F4E79", "505050"
# The paragraph properties that the schema puts after borders and shading.
_AFTER_SHADING = ("w:tabs", "w:spacing", "w:ind", "w:contextualSpacing", "w:jc", "w:outlineLvl")


@dataclass(frozen=True)
class _ParagraphStyle:
    """How a style looks. Lengths are in points."""

    size: float
    space_before: float
    space_after: float
    font: str = "Times New Roman"
    bold: bool = False
    colour: str = "000000"
    centred: bool = False
    indent: float = 0
    hanging_indent: float = 0
    keep_with_next: bool = False
    keep_together: bool = False
    rule_below: bool = False
    box_colours: tuple[str, str] | None = None  # the fill, and the left edge
    outline_level: int | None = None
    builtin: bool = False  # if it has to be added, it is marked as one of Word's own


def _heading(
    size: float, before: float, after: float, outline_level: int | None, rule_below: bool = False
) -> _ParagraphStyle:
    return _ParagraphStyle(
        size,
        before,
        after,
        bold=True,
        colour=_ACCENT,
        keep_with_next=True,
        rule_below=rule_below,
        outline_level=outline_level,
        builtin=True,
    )


_STYLES = {
    "Normal": _ParagraphStyle(11, 0, 7),
    "Title": _ParagraphStyle(14, 0, 12, bold=True),
    "Subtitle": _ParagraphStyle(11, 6, 6, colour=_ACCENT),
    "Heading 1": _heading(12, 22, 8, outline_level=0, rule_below=True),
    "Heading 2": _heading(11, 14, 5, outline_level=1),
    "Heading 3": _heading(11, 10, 4, outline_level=2),
    "Caption": _ParagraphStyle(10, 8, 6, builtin=True),
    "Header": _ParagraphStyle(9, 0, 0, colour=_MUTED, builtin=True),
    "Footer": _ParagraphStyle(9, 0, 0, colour=_MUTED, centred=True, builtin=True),
    "List Paragraph": _ParagraphStyle(11, 0, 4, hanging_indent=18),
    "TOC Heading": _heading(11, 14, 5, outline_level=None),
    "toc 1": _ParagraphStyle(10, 2, 1, builtin=True),
    "toc 2": _ParagraphStyle(10, 0, 0, indent=18, builtin=True),
    "Fact": _ParagraphStyle(10, 0, 2, hanging_indent=100),
    "Statement": _ParagraphStyle(
        11, 6, 7, box_colours=("F3F6FA", _ACCENT), indent=8, keep_together=True
    ),
    "Warning": _ParagraphStyle(10, 8, 7, box_colours=("FDF4E8", "B3541E"), indent=8),
    "Bibliography": _ParagraphStyle(10, 0, 4, hanging_indent=18, builtin=True),
    "Table Text": _ParagraphStyle(9.5, 1.5, 1.5),
    "Table Note": _ParagraphStyle(9, 3, 3, colour=_MUTED),
    "Figure": _ParagraphStyle(11, 10, 0, centred=True, keep_with_next=True),
    "Formula": _ParagraphStyle(11, 0, 7, centred=True),
    "Code": _ParagraphStyle(9, 0, 7, font="Courier New"),
}


def define(word: Any, *, keep_existing: bool) -> None:
    """Give the document every style that the body uses. A sponsor's own are left as they are."""
    for name, look in _STYLES.items():
        exists = _claim_name(word, name)
        if exists and keep_existing:
            continue
        if not exists:
            _add(word, name, builtin=look.builtin)
        style = word.styles[name]
        for properties in style.element.xpath("w:pPr | w:rPr"):
            style.element.remove(properties)
        _set_font(style, look)
        _set_paragraph_format(style, look)


def _claim_name(word: Any, name: str) -> bool:
    """Make the name lead to a paragraph style or to nothing, and return whether there is one.

    Word ignores the case of a name and python-docx does not, so the style is given this spelling.
    A style of another type with that name is renamed.
    """
    found = False
    for style in word.styles.element.style_lst:
        if (style.name_val or "").lower() != name.lower():
            continue
        if style.type in (None, WD_STYLE_TYPE.PARAGRAPH):
            style.name_val = BabelFish.ui2internal(name)
            found = True
        else:
            style.name_val = f"{name} ({style.styleId})"
    return found


def _add(word: Any, name: str, *, builtin: bool) -> None:
    """Add an empty paragraph style, with an id that no other has."""
    taken = {style.styleId.lower() for style in word.styles.element.style_lst if style.styleId}
    style = word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin)
    style.style_id = name.replace(" ", "")
    while style.style_id.lower() in taken:
        style.style_id += "0"
    if name != "Normal":
        style.base_style = word.styles["Normal"]


def _set_font(style: Any, look: _ParagraphStyle) -> None:
    style.font.name, style.font.size = look.font, Pt(look.size)
    style.font.bold = style.font.cs_bold = look.bold
    style.element.rPr.sz.addnext(element("szCs", val=round(2 * look.size)))  # Hebrew and Arabic
    style.font.color.rgb = RGBColor.from_string(look.colour)


def _set_paragraph_format(style: Any, look: _ParagraphStyle) -> None:
    layout = style.paragraph_format
    layout.space_before = Pt(look.space_before)
    layout.space_after = Pt(look.space_after)
    layout.line_spacing = 1
    layout.keep_with_next = look.keep_with_next
    layout.keep_together = look.keep_together
    layout.widow_control = True
    layout.left_indent = Pt(look.indent + look.hanging_indent)
    layout.first_line_indent = Pt(-look.hanging_indent)
    if look.centred:
        layout.alignment = WD_ALIGN_PARAGRAPH.CENTER
    properties = style.element.pPr
    if look.rule_below:
        rule = element("pBdr", border("bottom", 4, _ACCENT, 2))
        properties.insert_element_before(rule, *_AFTER_SHADING)
    if look.box_colours:
        fill, edge = look.box_colours
        rule = element("pBdr", border("left", 18, edge, 6))
        properties.insert_element_before(rule, *_AFTER_SHADING)
        properties.insert_element_before(shading(fill), *_AFTER_SHADING)
    if look.outline_level is not None:
        properties.append(element("outlineLvl", val=look.outline_level))
