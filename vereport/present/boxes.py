"""A diagram of boxes as a Matplotlib figure."""

import textwrap

import matplotlib
from matplotlib.patches import FancyBboxPatch

from ..model.exhibits import Diagram
from .figures import BLUE, GREY, STYLE, TINT, WIDTH, Plot

# In inches: the height of a line, the room around a box's text, and the gaps between boxes.
_LINE, _PADDING, _ROW_GAP, _COLUMN_GAP = 0.145, 0.07, 0.07, 0.34
_CHARACTERS_PER_INCH = 14.5


def draw(diagram: Diagram) -> Plot:
    """The diagram, with each column as wide as its longest line deserves."""
    longest = [
        max(len(line) for box in column for line in box.text.split("\n")) + 6
        for column in diagram.columns
    ]
    room = WIDTH - _COLUMN_GAP * (len(longest) - 1) - 0.04
    widths = [room * min(each, 50) / sum(min(each, 50) for each in longest) for each in longest]
    texts = [
        [_wrapped(box.text, width) for box in column]
        for column, width in zip(diagram.columns, widths, strict=True)
    ]
    heights = [max(text.count("\n") + 1 for text in column) * _LINE + _PADDING for column in texts]
    height = max(
        len(column) * (each + _ROW_GAP) for column, each in zip(texts, heights, strict=True)
    )

    with matplotlib.rc_context(STYLE):
        figure = Plot(figsize=(WIDTH, height))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(height, 0))
        axes.set_axis_off()
        left, middles_before = 0.02, list[float]()
        for column, lines, width, box_height in zip(
            diagram.columns, texts, widths, heights, strict=True
        ):
            middles = [height * (row + 0.5) / len(column) for row in range(len(column))]
            for box, text, middle in zip(column, lines, middles, strict=True):
                dashes = (0, (3, 2)) if box.dashed else "-"
                axes.add_patch(
                    FancyBboxPatch(
                        (left, middle - box_height / 2),
                        width,
                        box_height,
                        boxstyle="round,pad=0,rounding_size=0.04",
                        facecolor="white" if box.dashed else TINT,
                        edgecolor=BLUE,
                        linewidth=0.7,
                        linestyle=dashes,
                    )
                )
                axes.text(left + width / 2, middle, text, ha="center", va="center", fontsize=9)
                for source in box.sources:
                    ends = [left - _COLUMN_GAP, left], [middles_before[source], middle]
                    axes.plot(*ends, color=GREY, linewidth=0.7, linestyle=dashes)
            left, middles_before = left + width + _COLUMN_GAP, middles
    return figure


def _wrapped(text: str, width: float) -> str:
    most = max(int(_CHARACTERS_PER_INCH * width), 4)
    return "\n".join(textwrap.fill(line, most) for line in text.split("\n"))
