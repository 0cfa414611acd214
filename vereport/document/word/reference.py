"""The empty Word file that a report starts from: ours, or a sponsor's from any program."""

import zipfile
from pathlib import Path
from typing import Any

import docx
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.exceptions import OpcError
from docx.oxml.ns import qn
from docx.shared import Pt
from lxml import etree

from ...errors import RenderError
from .. import blocks as doc

# What only the old body needed, and a second copy of the styles that would go out of date.
_UNWANTED_PARTS = ("/image", "/hyperlink", "/chart", "/oleObject", "/package", "/stylesWithEffects")


def emptied(path: Path | None) -> Any:
    """The Word file at the path, or python-docx's default one, without its body."""
    try:
        word = docx.Document(str(path) if path else None)
    except (OpcError, KeyError, ValueError, zipfile.BadZipFile, etree.XMLSyntaxError):
        raise RenderError(f"{path} is not a Word document. Save it again as .docx.") from None
    word.element.body.clear_content()
    word.element.body.get_or_add_sectPr()
    _repair_package(word.part.package)
    _repair_parts(word.part)
    _rename_duplicate_styles(word)
    section = word.sections[0]
    # LibreOffice puts a header that is not there at the paper's very edge.
    if section.header.is_linked_to_previous and not section.header_distance:
        section.header_distance = Pt(doc.MARGIN / 2)
    if section.footer.is_linked_to_previous and not section.footer_distance:
        section.footer_distance = Pt(doc.MARGIN / 2)
    return word


def _rename_duplicate_styles(word: Any) -> None:
    """Give each style a name of its own. LibreOffice saves some twice under one name."""
    names = set()
    for style in word.styles.element.style_lst:
        if (name := (style.name_val or "").lower()) and name in names:
            style.name_val = f"{style.name_val} ({style.styleId})"
        names.add(name)


def _repair_package(package: Any) -> None:
    """Drop the thumbnail, and relate the core properties by their standard name.

    Some versions of LibreOffice have their own name for them, so they would be added again.
    """
    for key, relation in list(package.rels.items()):
        if relation.reltype.endswith("/thumbnail"):
            del package.rels[key]
        elif relation.reltype.endswith("/core-properties"):
            del package.rels[key]
            package.relate_to(relation.target_part, RELATIONSHIP_TYPE.CORE_PROPERTIES)


def _repair_parts(main: Any) -> None:
    """Drop unwanted parts, standardise table flags in headers and footers, and ensure a theme."""
    for key, relation in list(main.rels.items()):
        if relation.reltype.endswith(_UNWANTED_PARTS) and key not in main.element.xpath("//@r:id"):
            del main.rels[key]
        elif relation.reltype in (RELATIONSHIP_TYPE.HEADER, RELATIONSHIP_TYPE.FOOTER):
            for flag in relation.target_part.element.xpath("//w:cantSplit | //w:tblHeader"):
                is_on = flag.get(qn("w:val"), "on") in ("on", "true", "1")
                flag.set(qn("w:val"), "on" if is_on else "off")
    if not any(relation.reltype == RELATIONSHIP_TYPE.THEME for relation in main.rels.values()):
        theme = docx.Document().part.part_related_by(RELATIONSHIP_TYPE.THEME)
        main.relate_to(theme, RELATIONSHIP_TYPE.THEME)
