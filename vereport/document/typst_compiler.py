"""Runs Typst, and turns its errors into messages that say what to do."""

import re
import shutil
import tempfile
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import typst

from ..errors import RenderError
from . import blocks as doc

_PIXELS_PER_INCH = 220
_MOST_CHARACTERS_NAMED = 5
_PRIVATE_USE = "Co"  # a Unicode category


def rasterise(picture: doc.Picture, fonts: Path | None) -> bytes:
    """An SVG picture as PNG, in the fonts that the PDF has."""
    page = "#set page(width: auto, height: auto, margin: 0pt)\n"
    page += f'#image("p.svg", width: {picture.width}pt)'
    files = {"main.typ": page.encode(), "p.svg": picture.data}
    return compile_files(files, [], fonts, format="png", ppi=_PIXELS_PER_INCH)


def compile_files(
    files: Mapping[str, bytes], folders: list[Path], fonts: Path | None, **options: Any
) -> bytes:
    """Compile main.typ in a root that holds only these files and the folders' files.

    The machine's own fonts are not used.
    """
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
            raise _explained_error(error) from None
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


def _explained_error(error: typst.TypstError) -> RenderError:
    """Typst's error as ours, with a remedy where a font lacks a character."""
    missing = re.findall(r'the text `?"(.+?)"`? could not be displayed', error.message)
    if not missing:
        return RenderError(f"Typst could not typeset the PDF: {error.diagnostic.strip()}")
    text = re.sub(r"\\u\{(\w+)\}", lambda found: chr(int(found[1], 16)), "".join(missing))
    named = ", ".join(
        f"{character} (U+{ord(character):04X} {unicodedata.name(character, 'unnamed')})"
        for character in list(dict.fromkeys(text))[:_MOST_CHARACTERS_NAMED]
    )
    remedy = "Put a font that has it in a folder, and pass that folder with --fonts."
    if all(unicodedata.category(character) == _PRIVATE_USE for character in text):
        remedy = "It is a symbol that only Word's own fonts have: type the ordinary one instead."
    failure = MissingGlyph(f"No font has a glyph for {named}. {remedy}")
    failure.characters = text
    return failure
