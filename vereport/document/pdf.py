"""The document as PDF/A, typeset by Typst. Text reaches Typst as JSON data, never as markup."""

import dataclasses
import datetime
import io
import json
import os
import re
from pathlib import Path
from typing import Any

from ..errors import RenderError
from ..runtime import resources
from . import blocks as doc
from . import direction, formulas, page_header, typst_compiler
from .blocks import Document

_NO_DATE = datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)
_HINT_STREAM = re.compile(rb"/S \d+ [^>]*/Length (\d+) >>\nstream\n")
# Each file's name in Typst's root, and its name in this folder.
_TYPST_SOURCES = {"main.typ": "document.typ", "main-formula.typ": "formula.typ"}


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
    """The PDF file's bytes."""
    files: dict[str, bytes] = {
        name: Path(__file__).with_name(source).read_bytes()
        for name, source in _TYPST_SOURCES.items()
    }

    def as_data(value: Any) -> Any:
        """A dataclass as JSON data. A picture's bytes go to a file, which the data names."""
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
            data["running"] = direction.isolated(page_header.running_head(value))
            data["region"] = value.region
        return data

    files["document.json"] = json.dumps(document, default=as_data).encode()
    styles = [folder / "typst" for folder in (resources.folder("templates"), templates) if folder]
    typeset = typst_compiler.compile_files(
        files, styles, fonts, pdf_standards=["a-2b", "ua-1"], timestamp=timestamp(document)
    )
    return _linearised(typeset)


def _linearised(typeset: bytes) -> bytes:
    """The PDF with fast web view, and opening on its bookmarks. Its PDF/A metadata is unchanged."""
    import pikepdf

    with pikepdf.open(io.BytesIO(typeset)) as pdf:
        if "/Outlines" in pdf.Root:
            pdf.Root.PageMode = pikepdf.Name.UseOutlines
        # Each of these says only what is the default, and moves the offsets that the hints hold.
        for name, value in ((None, ""), ("/PageLayout", "/SinglePage"), ("/Version", "/1.7")):
            if name:
                pdf.Root[name] = pikepdf.Name(value)
            saved = io.BytesIO()
            pdf.save(saved, linearize=True, deterministic_id=True, fix_metadata_version=False)
            if has_sound_hints(saved.getvalue()):
                break
    return saved.getvalue()


def has_sound_hints(pdf: bytes) -> bool:
    """Whether a line break follows the stream of hints for fast web view, as PDF/A demands.

    qpdf leaves it out where the stream's own last byte happens to be one.
    """
    hints = _HINT_STREAM.search(pdf)
    return not hints or bool(re.match(rb"[^\r]\nendstream", pdf[hints.end() + int(hints[1]) - 1 :]))
