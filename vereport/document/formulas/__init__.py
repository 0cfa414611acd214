"""LaTeX formulas. Each is read once, into a tree from which all three formats are written.

The reader is strict: what it accepts, every format can print, and the rest is an ``ExportError``.
"""

from functools import cache

from ..blocks import ExportError
from . import mathml_writer, reader, spacing, speech, widths
from .tokens import FormulaError
from .tree import Row

__all__ = ["mathml", "read", "spoken", "width"]

_WIDEST = 42  # em: a line of 11 pt text between the margins


@cache
def read(latex: str, display: bool = False) -> Row:
    """The formula's tree."""
    try:
        row = spacing.arranged(reader.read(latex, display))
        if widths.width(row) > _WIDEST:
            raise FormulaError(
                r"is wider than the page. Break it into lines with \\ in \begin{aligned}"
            )
    except FormulaError as error:
        raise ExportError(f"the formula {' '.join(latex.split())} {error}.") from None
    return row


def mathml(latex: str, display: bool = False) -> str:
    """The formula as MathML."""
    return mathml_writer.write(read(latex, display), display)


def spoken(latex: str, display: bool = False) -> str:
    """The formula in words."""
    return speech.write(read(latex, display))


def width(latex: str) -> float:
    """About how wide the formula is in a line of text, in em."""
    return widths.width(read(latex))
