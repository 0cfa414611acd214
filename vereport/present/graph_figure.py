"""A graph of hypotheses as a Matplotlib figure. Places are complex numbers, in inches."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Polygon

from ..model.exhibits import Arrow, Graph
from ..stats.arrays import Array
from .figures import BLUE, STYLE, TINT, WIDTH, Plot

_LINE, _PADDING, _CHARACTERS_PER_INCH, _MOST_LINES = 0.16, 0.07, 15.5, 3
_ROW_GAP, _COLUMN_GAP, _WIDEST = 0.55, 0.5, 1.7
_CLEARANCE, _HEAD = 0.03, 0.08
# How far an arrow's middle may bow out to its left, and how far along it its label may be.
_BOWS = (0, 0.1, -0.1, 0.25, -0.25, 0.45, -0.45, 0.65, -0.65)
_LABEL_PLACES = (0.5, 0.35, 0.65, 0.22, 0.78, 0.12)
_LABEL_SIZE = 0.3 + 0.16j


@dataclass(frozen=True)
class _Nodes:
    """The middle of each node, and the width and height that all have."""

    middles: Array
    size: complex

    def cover(self, points: Array, margin: float = _CLEARANCE) -> Array:
        """Whether each node (rows) covers each point (columns)."""
        apart = points - self.middles[:, None]
        across = np.abs(apart.real) < self.size.real / 2 + margin
        return across & (np.abs(apart.imag) < self.size.imag / 2 + margin)


def draw(graph: Graph) -> Plot:
    """The graph, with arrows that keep clear of its nodes and labels that keep apart."""
    columns = max(map(len, graph.rows), default=4)
    width = min((WIDTH - 0.1 - _COLUMN_GAP * (columns - 1)) / columns, _WIDEST)
    if not graph.rows and len(graph.nodes) > 8:
        width = 0.95
    texts = [_text(name, below, width) for name, below in graph.nodes]
    height = max(text.count("\n") + 1 for text in texts) * _LINE + _PADDING
    size = complex(width, height)
    nodes = _Nodes(_in_rows(graph, size) if graph.rows else _in_a_ring(len(texts), size), size)
    curves: list[Array] = []
    for arrow in graph.arrows:
        curves.append(_curve(arrow, graph.arrows, nodes, curves))

    heights = np.concatenate(
        [nodes.middles + height / 2 * 1j, nodes.middles - height / 2 * 1j, *curves]
    ).imag
    top, bottom = heights.min() - 0.09, heights.max() + 0.09
    with matplotlib.rc_context(STYLE):
        figure = Plot(figsize=(WIDTH, bottom - top))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(-WIDTH / 2, WIDTH / 2), ylim=(bottom, top))
        axes.set_axis_off()
        for middle, text in zip(nodes.middles, texts, strict=True):
            _draw_node(axes, middle, size, text)
        labels: list[complex] = []
        for arrow, curve in zip(graph.arrows, curves, strict=True):
            _draw_arrow(axes, curve)
            if arrow.label:
                labels.append(_label_place(curve, curves, labels, nodes))
                box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
                place = labels[-1].real, labels[-1].imag
                axes.text(*place, arrow.label, ha="center", va="center", fontsize=9, bbox=box)
    return figure


def _text(name: str, below: str, width: float) -> str:
    most = int(_CHARACTERS_PER_INCH * width)
    return textwrap.fill(name, most, max_lines=_MOST_LINES, placeholder="…") + f"\n{below}"


def _in_rows(graph: Graph, size: complex) -> Array:
    columns = max(map(len, graph.rows))
    across = min((WIDTH - 0.1 - size.real) / max(columns - 1, 1), size.real + 1.6)
    is_labelled = any(arrow.label for arrow in graph.arrows)
    # The more arrows cross a gap between two rows, the more room their labels need.
    gap = max(_ROW_GAP, 0.11 * len(graph.arrows) / max(len(graph.rows) - 1, 1))
    down = size.imag + (gap if is_labelled else _ROW_GAP / 2)
    middles = np.zeros(len(graph.nodes), complex)
    for depth, row in enumerate(graph.rows):
        for place, node in enumerate(row):
            if node is not None:
                middles[node] = complex((place - (len(row) - 1) / 2) * across, depth * down)
    return middles


def _in_a_ring(count: int, size: complex) -> Array:
    angles = 2 * np.pi * (np.arange(count) - 0.5) / count
    across, down = (WIDTH - 0.1 - size.real) / 2, max(1.0, (size.imag + 0.3) * count / 4.2)
    return across * np.sin(angles) - 1j * down * np.cos(angles)


def _curve(arrow: Arrow, every: Sequence[Arrow], nodes: _Nodes, drawn: Sequence[Array]) -> Array:
    """The points of the straightest arrow that passes no other node and follows no other arrow."""
    start, end = nodes.middles[[arrow.source, arrow.target]]
    along, left = np.linspace(0, 1, 201), -1j * (end - start) / abs(end - start)
    has_return = any((each.target, each.source) == (arrow.source, arrow.target) for each in every)
    others = np.concatenate([[np.inf], *(each[::3] for each in drawn)])
    candidates = []
    for bow in _BOWS[1:] if has_return else _BOWS:
        points = start + (end - start) * along + left * bow * 4 * along * (1 - along)
        covered = nodes.cover(points)
        points = points[~(covered[arrow.source] | covered[arrow.target])]
        if len(points) > 2:
            blocked = nodes.cover(points, 0.06).sum() + (np.abs(points.real) > WIDTH / 2).sum()
            crowded = np.mean(np.abs(points[::4, None] - others).min(axis=1) < 0.06)
            candidates.append((3 * blocked + 10 * crowded + 3 * abs(bow), points))
    return min(candidates, key=lambda candidate: candidate[0])[1]


def _label_place(
    curve: Array, curves: Sequence[Array], labels: Sequence[complex], nodes: _Nodes
) -> complex:
    """The point of an arrow at which its label hides least."""
    others = np.concatenate([[np.inf], *(each for each in curves if each is not curve)])

    def hidden(place: complex) -> float:
        label = _Nodes(np.array([place]), _LABEL_SIZE)
        overlaps = label.cover(np.array(labels), _LABEL_SIZE.imag / 2).sum()
        return float(
            100 * (overlaps + nodes.cover(np.array([place]), 0.08).sum())
            + label.cover(others, 0).sum()
        )

    return min((curve[math.floor(share * len(curve))] for share in _LABEL_PLACES), key=hidden)


def _draw_node(axes: Axes, middle: complex, size: complex, text: str) -> None:
    corner = middle - size / 2
    style = "round,pad=0,rounding_size=0.08"
    axes.add_patch(
        FancyBboxPatch(
            (corner.real, corner.imag),
            size.real,
            size.imag,
            style,
            linewidth=0.7,
            facecolor=TINT,
            edgecolor=BLUE,
        )
    )
    axes.text(middle.real, middle.imag, text, ha="center", va="center", fontsize=9)


def _draw_arrow(axes: Axes, curve: Array) -> None:
    shaft = np.append(curve[:-2:4], curve[-2])
    axes.plot(shaft.real, shaft.imag, color=BLUE, linewidth=0.7)
    back = (curve[-3] - curve[-1]) / abs(curve[-3] - curve[-1]) * _HEAD
    head = curve[-1] + back * np.array([0, 1 + 0.35j, 1 - 0.35j])
    axes.add_patch(Polygon(np.column_stack([head.real, head.imag]), color=BLUE, linewidth=0.3))
