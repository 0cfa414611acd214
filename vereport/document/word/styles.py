"""The styles of the Word document, and the few pieces of XML that python-docx has no call for."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor
from docx.styles import BabelFish

ACCENT, _MUTED = "1F4E79", "505050"
_FACE = "Times New Roman"
_AFTER_SHADING = ("tabs", "spacing", "ind", "contextualSpacing", "jc", "outlineLvl")

# Size, and space before and after, in points; then anything else.
_STYLES: dict[str, tuple[float, float, float, dict[str, Any]]] = {
    "Normal": (11, 0, 7, {}),
    "Title": (14, 0, 12, {"bold": True}),
    "Subtitle": (11, 6, 6, {"colour": ACCENT}),
    "Heading 1": (12, 22, 8, {"bold": True, "colour": ACCENT, "keep": True, "rule": True}),
    "Heading 2": (11, 14, 5, {"bold": True, "colour": ACCENT, "keep": True}),
    "Heading 3": (11, 10, 4, {"bold": True, "colour": ACCENT, "keep": True}),
    "Caption": (10, 8, 6, {}),
    "Header": (9, 0, 0, {"colour": _MUTED}),
    "Footer": (9, 0, 0, {"colour": _MUTED, "centre": True}),
    "List Paragraph": (11, 0, 4, {"hang": 18}),
    "TOC Heading": (11, 14, 5, {"bold": True, "colour": ACCENT, "keep": True}),
    "toc 1": (10, 2, 1, {}),
    "toc 2": (10, 0, 0, {"indent": 18}),
    "Fact": (10, 0, 2, {"hang": 100}),
    "Statement": (11, 6, 7, {"box": ("F3F6FA", ACCENT), "indent": 8}),
    "Warning": (10, 8, 7, {"box": ("FDF4E8", "B3541E"), "indent": 8}),
    "Bibliography": (10, 0, 4, {"hang": 18}),
    "Table Text": (9.5, 1.5, 1.5, {}),
    "Table Note": (9, 3, 3, {"colour": _MUTED}),
    "Figure": (11, 10, 0, {"centre": True, "keep": True}),
    "Formula": (11, 0, 7, {"centre": True}),
    "Code": (9, 0, 7, {"face": "Courier New"}),
}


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


def define(word: Any, *, keep_existing: bool) -> None:
    """Give the document every style that the body uses. A sponsor's own are left as they are."""
    for name, (size, before, after, more) in _STYLES.items():
        if not _adopt(word, name):
            _add(word, name)
        elif keep_existing:
            continue
        style = word.styles[name]
        for properties in style.element.xpath("w:pPr | w:rPr"):
            style.element.remove(properties)
        style.font.name, style.font.size = more.get("face", _FACE), Pt(size)
        style.font.bold = style.font.cs_bold = more.get("bold", False)
        style.element.rPr.sz.addnext(element("szCs", val=round(2 * size)))  # for Hebrew and Arabic
        style.font.color.rgb = RGBColor.from_string(more.get("colour", "000000"))
        _lay_out(style, before, after, more)


def _adopt(word: Any, name: str) -> bool:
    """Whether there is such a paragraph style. Word ignores the case of a name; python-docx not."""
    found = False
    for style in word.styles.element.style_lst:
        if (style.name_val or "").lower() != name.lower():
            continue
        if style.type not in (None, WD_STYLE_TYPE.PARAGRAPH):
            style.name_val = f"{name} ({style.styleId})"
        else:
            style.name_val, found = BabelFish.ui2internal(name), True
    return found


def _add(word: Any, name: str) -> None:
    taken = {style.styleId.lower() for style in word.styles.element.style_lst if style.styleId}
    builtin = name.lower().startswith(("toc", "head", "footer", "caption", "bibliography"))
    style = word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin)
    style.style_id = name.replace(" ", "")
    while style.style_id.lower() in taken:
        style.style_id += "0"
    if name != "Normal":
        style.base_style = word.styles["Normal"]


def _lay_out(style: Any, before: float, after: float, more: dict[str, Any]) -> None:
    layout = style.paragraph_format
    layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1
    layout.keep_with_next, layout.widow_control = more.get("keep", False), True
    layout.left_indent = Pt(more.get("indent", 0) + more.get("hang", 0))
    layout.first_line_indent = Pt(-more.get("hang", 0))
    if more.get("centre"):
        layout.alignment = WD_ALIGN_PARAGRAPH.CENTER
    properties, following = style.element.pPr, [f"w:{tag}" for tag in _AFTER_SHADING]
    if more.get("rule"):
        properties.insert_element_before(
            element("pBdr", border("bottom", 4, ACCENT, 2)), *following
        )
    if "box" in more:
        tint, edge = more["box"]
        properties.insert_element_before(element("pBdr", border("left", 18, edge, 6)), *following)
        properties.insert_element_before(shading(tint), *following)
    if style.name.startswith("Heading "):
        properties.append(element("outlineLvl", val=int(style.name[-1]) - 1))
