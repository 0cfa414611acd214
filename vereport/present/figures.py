"""A chart as a Matplotlib figure and as SVG. Curves differ by line and marker, so grey will do."""

import base64
import html
import io
import pickle
import warnings
from dataclasses import replace
from functools import lru_cache
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter, MaxNLocator
from matplotlib.transforms import blended_transform_factory

from ..model.exhibits import Chart
from ..model.key import Key
from ..text import numbers
from . import wording
from .markup import Fragment, text

_INK, _GREY = "#1a1a1a", "#767676"
_BLUE, _ORANGE = "#1f4e79", "#b3541e"
# Each curve's colour, dashes and marker.
_CURVE_STYLES = (
    (_BLUE, "-", "o"),
    (_ORANGE, "--", "s"),
    ("#3f7d4e", ":", "^"),
    ("#6b4c9a", "-.", "D"),
    (_GREY, (0, (6, 2, 1, 2, 1, 2)), "v"),
)
_MOST_MARKERS = 30
_SIZE = (6.1, 1.95)  # inches; the documents show it unscaled, so its text keeps its size
_TICK_ROOM = 2.9  # ems, between the upright label and its axis
_WIDTH_IN_EMS = {",": 0.25, ".": 0.25, "%": 0.85}  # a digit is half an em
# Text is measured in a font that comes with Matplotlib, and stays text in the SVG.
_MEASURED_IN, _SET_IN = "STIXGeneral", "'Libertinus Serif', 'Times New Roman', Times, serif"
_STYLE: dict[Any, Any] = {
    "font.family": _MEASURED_IN,
    "font.size": 9.5,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "vereport",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titley": 1,  # there is no title to find a place for
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "legend.frameon": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
}


class Plot(Figure):
    """A figure that Jupyter displays without pyplot."""

    def _repr_svg_(self) -> str:
        buffer = io.StringIO()
        with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            self.savefig(
                buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
            )
        svg = buffer.getvalue()
        return svg[svg.index("<svg") :].replace(f"'{_MEASURED_IN}'", _SET_IN)


def draw(chart: Chart, time_unit: str | None = None) -> Plot:
    """The chart as a figure."""
    with matplotlib.rc_context(_STYLE):
        figure = Plot(figsize=_SIZE)
        # Fixed margins: no text is measured for them, which is quick and the same everywhere.
        first_ticks = [series.x[0] for series in chart.series if len(series.x) > 0]
        extra_lines = max(str(tick).count("\n") for tick in first_ticks)
        axes = figure.add_axes((0.12, 0.23 + 0.085 * extra_lines, 0.62, 0.74 - 0.085 * extra_lines))
        _plot(axes, chart)
        named = any(isinstance(tick, str) for tick in first_ticks)
        _label(axes.xaxis, chart.x, time_unit, numeric=not named)
        _label(axes.yaxis, chart.y, time_unit, numeric=True)
        if named or chart.x.name == "scenario":
            axes.margins(x=0.15 if named else 0.08)
        if chart.y.notation == "probability":
            low, high = axes.get_ylim()
            axes.set_ylim(max(low, -0.02), min(high, 1.02))
        _place_labels(axes)
        axes.grid(axis="y", color="#e4e4e4", linewidth=0.5)
        axes.set_axisbelow(True)
        title = chart.legend_title.replace(", ", ",\n") or None
        axes.legend(
            title=title,
            loc="center left",
            bbox_to_anchor=(1.015, 0.5),
            alignment="left",
            handlelength=1.8,
            handletextpad=0.5,
            borderpad=0,
        )
    return figure


def _place_labels(axes: Axes) -> None:
    """Put the axes' labels at the figure's edges, and widen the left margin for long ticks.

    Left to Matplotlib, finding their places is a third of the time of drawing.
    """
    ticks = axes.yaxis.get_major_formatter().format_ticks(list(axes.get_yticks()))
    widest = max(sum(_WIDTH_IN_EMS.get(each, 0.5) for each in tick) for tick in ticks)
    # As a share of the figure's width, at 72 points to the inch.
    lacking = (widest - _TICK_ROOM) * _STYLE["font.size"] / 72 / _SIZE[0]
    if lacking > 0:
        left, bottom, width, height = axes.get_position().bounds
        axes.set_position((left + lacking, bottom, width - lacking, height))
    inches = axes.figure.dpi_scale_trans
    across = blended_transform_factory(axes.transAxes, inches)
    axes.xaxis.set_label_coords(0.5, 0.175, across)
    axes.yaxis.set_label_coords(0.2, 0.5, blended_transform_factory(inches, axes.transAxes))


def _plot(axes: Axes, chart: Chart) -> None:
    """Draw a chart's series and its horizontal lines."""
    styles = cycle(_CURVE_STYLES)
    has_curve_for_each_value = bool(chart.legend_title)
    for series in chart.series:
        look: dict[str, Any] = {"label": series.label, "linestyle": "none", "zorder": 3}
        if series.style == "adopted":
            look |= {"marker": "o", "markersize": 9, "markerfacecolor": "none", "color": _INK}
            look["clip_on"] = False
        elif series.style == "outline":
            look |= {"linestyle": "-", "linewidth": 0.7, "color": _INK, "zorder": 1}
        elif series.style == "arrows":
            look |= {"marker": "v", "markersize": 6, "color": _BLUE}
        elif series.style == "points" and not has_curve_for_each_value:
            look |= {"marker": "D", "color": _ORANGE}
        else:
            look["color"], dashes, marker = next(styles)
            if series.style == "points":
                look["marker"] = marker
            elif series.style == "joined" and len(series.x) <= _MOST_MARKERS:
                look |= {"linestyle": dashes, "marker": marker}
            else:
                look |= {"linestyle": dashes, "marker": None}
            look["zorder"] = 2
        axes.plot(series.x, series.y, **look)
    for label, level in (chart.levels or {}).items():
        axes.axhline(
            level, color=_GREY, linewidth=0.8, linestyle=(0, (2, 2)), label=label, zorder=1
        )


def _label(axis: Axis, key: Key, time_unit: str | None, *, numeric: bool) -> None:
    """Give an axis its label with any unit and, if it is ``numeric``, its ticks."""
    units = {"rate": f" (per person-{time_unit})", "duration": f" ({time_unit}s)"}
    across = isinstance(axis, XAxis)
    label = key.label if across else wording.short_label(key)
    axis.set_label_text(label + (units.get(key.notation, "") if time_unit else ""))
    if numeric:
        axis.set_major_locator(
            MaxNLocator(
                6 if across else 5,
                steps=[1, 2, 5, 10],
                integer=key.notation == "count",
                min_n_ticks=1,
            )
        )
        axis.set_major_formatter(_TickFormatter(key.notation in ("share", "probability")))


class _TickFormatter(Formatter):
    """Tick labels as the tables write numbers."""

    def __init__(self, as_percent: bool) -> None:
        self.scale, self.suffix = (100, "%") if as_percent else (1, "")

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        step = abs(values[-1] - values[0]) / max(len(values) - 1, 1) or values[0]
        decimals = numbers.places(float(f"{step * self.scale:.3g}"))
        return [numbers.fixed(value * self.scale, decimals) + self.suffix for value in values]


@lru_cache(maxsize=64)
def _base64_svg(pickled_chart: bytes, time_unit: str | None) -> str:
    """A chart's image. It is cached, since most edits during a preview change few figures."""
    svg = draw(pickle.loads(pickled_chart), time_unit)._repr_svg_()
    return base64.b64encode(svg.encode()).decode()


def figure(chart: Chart, anchor: str, time_unit: str | None = None) -> Fragment:
    """A chart as an HTML figure, with its caption and alternative text."""
    data = _base64_svg(pickle.dumps(replace(chart, caption="", alt="")), time_unit)
    return Fragment(
        f'<figure id="{anchor}"><img alt="{html.escape(chart.alt)}"\n'
        f'src="data:image/svg+xml;base64,{data}">\n'
        f"<figcaption>{text(chart.caption)}</figcaption></figure>\n"
    )
