"""The document as PDF/A, typeset by Typst. Text reaches Typst as JSON data, never as markup."""

import dataclasses
import datetime
import io
import json
import os
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import typst

from ..errors import RenderError
from ..runtime import resources
from . import blocks as doc
from . import direction, formulas, layout
from .blocks import Document

_NO_DATE = datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)
_PIXELS_PER_INCH = 220
_PROGRAM = {"main.typ": "document.typ", "main-formula.typ": "formula.typ"}


def timestamp(document: Document) -> datetime.datetime:
    """The date in the file's metadata: the study's, else SOURCE_DATE_EPOCH, else a constant."""
    if document.date:
        return datetime.datetime.fromisoformat(document.date).replace(tzinfo=datetime.UTC)
    if not (epoch := os.environ.get("SOURCE_DATE_EPOCH")):
        return _NO_DATE
    if not re.fullmatch("[0-9]{1,10}", epoch):
        raise RenderError(f"SOURCE_DATE_EPOCH is {epoch!r}. Set it to whole seconds, or unset it.")
    return datetime.datetime.fromtimestamp(int(epoch), datetime.UTC)


def write(document: Document, templates: Path | None, fonts: Path | None) -> bytes:
    """The PDF."""
    files: dict[str, bytes] = {
        name: Path(__file__).with_name(source).read_bytes() for name, source in _PROGRAM.items()
    }

    def as_data(value: Any) -> Any:
        data = {"type": type(value).__name__} | {
            f.name: getattr(value, f.name) for f in dataclasses.fields(value)
        }
        if isinstance(value, doc.Picture):
            data["data"] = f"picture-{len(files)}.{value.format}"
            files[data["data"]] = value.data
        elif isinstance(value, doc.Formula):
            data["tree"] = formulas.read(value.latex, display=True)
            data["spoken"] = formulas.spoken(value.latex, display=True)
        elif isinstance(value, doc.Span) and "math" in value.styles:
            data["tree"] = formulas.read(value.text)
            data["spoken"] = formulas.spoken(value.text)
        elif isinstance(value, doc.Span):
            data["text"] = direction.isolated(value.text)
        elif isinstance(value, Document):
            data["running"] = direction.isolated(layout.running_head(value))
            data["language"] = value.language
        return data

    files["document.json"] = json.dumps(document, default=as_data).encode()
    styles = [folder / "typst" for folder in (resources.folder("templates"), templates) if folder]
    typeset = _compile(files, styles, fonts, pdf_standards=["a-2b"], timestamp=timestamp(document))
    return _for_reviewers(typeset)


def _for_reviewers(typeset: bytes) -> bytes:
    """With fast web view, and opening on its bookmarks. The PDF/A metadata stays as it is."""
    import pikepdf

    saved = io.BytesIO()
    with pikepdf.open(io.BytesIO(typeset)) as pdf:
        if "/Outlines" in pdf.Root:
            pdf.Root.PageMode = pikepdf.Name.UseOutlines
        pdf.save(saved, linearize=True, deterministic_id=True, fix_metadata_version=False)
    return saved.getvalue()


def rasterise(picture: doc.Picture, fonts: Path | None) -> bytes:
    """An SVG picture as PNG, in the fonts that the PDF has."""
    page = "#set page(width: auto, height: auto, margin: 0pt)\n"
    page += f'#image("p.svg", width: {picture.width}pt)'
    files = {"main.typ": page.encode(), "p.svg": picture.data}
    return _compile(files, [], fonts, format="png", ppi=_PIXELS_PER_INCH)


def _compile(
    files: Mapping[str, bytes], folders: list[Path], fonts: Path | None, **options: Any
) -> bytes:
    """Compile in a root that holds nothing else, without the machine's fonts."""
    with tempfile.TemporaryDirectory(prefix="vereport-") as name:
        root = Path(name)
        for source in (path for folder in folders for path in folder.glob("*") if path.is_file()):
            shutil.copyfile(source, root / source.name)
        for file, data in files.items():
            (root / file).write_bytes(data)
        try:
            compiled, warnings = typst.compile_with_warnings(
                str(root / "main.typ"),
                root=name,
                font_paths=[str(fonts)] if fonts else [],
                ignore_system_fonts=True,
                **options,
            )
        except typst.TypstError as error:
            raise _explained(error) from None
    for warning in warnings:
        if absent := re.match("unknown font family: (.*)", warning.message):
            raise RenderError(
                f"style.typ names the font {absent[1]}, which is not bundled. Put its files in a "
                "folder, and pass that folder with --fonts."
            )
    return compiled


class MissingGlyph(RenderError):
    """No font can show some ``characters``."""

    characters = ""


def _explained(error: typst.TypstError) -> RenderError:
    missing = re.findall(r'the text `?"(.+?)"`? could not be displayed', error.message)
    if not missing:
        return RenderError(f"Typst could not typeset the PDF: {error.diagnostic.strip()}")
    text = re.sub(r"\\u\{(\w+)\}", lambda found: chr(int(found[1], 16)), "".join(missing))
    named = ", ".join(
        f"{character} (U+{ord(character):04X} {unicodedata.name(character, 'unnamed')})"
        for character in list(dict.fromkeys(text))[:5]
    )
    remedy = "Put a font that has it in a folder, and pass that folder with --fonts."
    if all(unicodedata.category(character) == "Co" for character in text):
        remedy = "It is a symbol that only Word's own fonts have: type the ordinary one instead."
    failure = MissingGlyph(f"No font has a glyph for {named}. {remedy}")
    failure.characters = text
    return failure
