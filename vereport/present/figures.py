"""A chart as a Matplotlib figure and as SVG. Curves differ by line and marker, so grey will do."""

import base64
import html
import io
import math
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

from ..model.exhibits import Chart, Series
from ..model.key import Key
from ..text import numbers
from . import wording
from .markup import Fragment, text

_INK, _MUTED, GREY = "#1a1a1a", "#505050", "#767676"
BLUE, _ORANGE, TINT = "#1f4e79", "#b3541e", "#f3f6fa"
# Each curve's colour, dashes and marker.
_CURVE_STYLES = (
    (BLUE, "-", "o"),
    (_ORANGE, "--", "s"),
    ("#3f7d4e", ":", "^"),
    ("#6b4c9a", "-.", "D"),
    (GREY, (0, (6, 2, 1, 2, 1, 2)), "v"),
)
_SHADE = "#dbe5f0"
_MOST_MARKERS = 30
_STRIP = 0.28  # inches
# In inches. The documents show a figure unscaled, so its text keeps its size.
WIDTH = 6.25
_SIZE = (WIDTH, 2.0)
_LEAST_SPAN_OF_POWER = 0.2
_LABEL_HEIGHT = 0.1  # as a share of the axes
_LONGEST_LABEL = 24  # characters
_TICK_ROOM = 2.75  # ems, between the upright label and its axis
_WIDTH_IN_EMS = {",": 0.25, ".": 0.25, "%": 0.85}  # a digit is half an em
# Text is measured in a font that comes with Matplotlib, and stays text in the SVG.
_MEASURED_IN, _SET_IN = "STIXGeneral", "'Libertinus Serif', 'Times New Roman', Times, serif"
STYLE: dict[Any, Any] = {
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
        with matplotlib.rc_context(STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            self.savefig(
                buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
            )
        svg = buffer.getvalue()
        return svg[svg.index("<svg") :].replace(f"'{_MEASURED_IN}'", _SET_IN)


def draw(chart: Chart, time_unit: str | None = None) -> Plot:
    """The chart as a figure."""
    with matplotlib.rc_context(STYLE):
        strips = _STRIP * len(chart.strips)
        figure = Plot(figsize=(WIDTH, _SIZE[1] + strips))
        # Fixed margins: no text is measured for them, which is quick and the same everywhere.
        first_ticks = [series.x[0] for series in chart.series if len(series.x) > 0]
        extra_lines = max(str(tick).count("\n") for tick in first_ticks)
        bottom = 0.215 + 0.08 * extra_lines
        share = _SIZE[1] / (_SIZE[1] + strips)
        top = 0.97 if strips else 0.89
        axes = figure.add_axes(
            (0.115, bottom * share, _width_of_axes(chart), (top - bottom) * share)
        )
        line_ends = _plot(axes, chart)
        named = any(isinstance(tick, str) for tick in first_ticks)
        _label(axes.xaxis, chart.x, time_unit, numeric=not named)
        _label(axes.yaxis, chart.y, time_unit, numeric=True)
        if named or chart.x.name == "scenario":
            axes.margins(x=0.15 if named else 0.08)
        else:
            axes.margins(x=0.02)
        _limit_axes(axes, chart)
        _place_labels(axes)
        axes.grid(axis="y", color="#e4e4e4", linewidth=0.5)
        axes.set_axisbelow(True)
        _label_lines(axes, line_ends)
        _add_legend(axes, chart)
        if chart.ticks:
            axes.set_xticks(*zip(*chart.ticks, strict=True))
        _add_strips(axes, chart)
    return figure


def _add_strips(axes: Axes, chart: Chart) -> None:
    """Above the axes, each strip as a shaded area from 0 to its highest value."""
    left, bottom, width, height = axes.get_position().bounds
    step = _STRIP / (_SIZE[1] + _STRIP * len(chart.strips))
    for place, series in enumerate(reversed(chart.strips)):
        strip = axes.figure.add_axes(
            (left, bottom + height + step * (place + 0.2), width, 0.75 * step)
        )
        strip.fill_between(series.x, series.y, facecolor=_SHADE, edgecolor=BLUE, linewidth=0.6)
        strip.set(xlim=axes.get_xlim(), ylim=(0, 1.05 * max(series.y) or 1))
        strip.set_axis_off()
        strip.text(1.012, 0.4, series.label, color=BLUE, va="center", transform=strip.transAxes)


def _is_line(series: Series, chart: Chart) -> bool:
    """Whether a series is labelled at its end. A legend names the other marks."""
    return series.style in ("line", "joined") or (
        series.style == "points" and bool(chart.legend_title)
    )


def _width_of_axes(chart: Chart) -> float:
    """The share of the figure's width that the labels at the ends of its lines leave."""
    labels = [
        *(each.label for each in chart.series if _is_line(each, chart)),
        *(chart.levels or ()),
    ]
    longest = min(max(map(len, labels), default=0), _LONGEST_LABEL)
    return 0.86 - longest * 0.0103


def _limit_axes(axes: Axes, chart: Chart) -> None:
    """Keep a share within 100%, and a power over a span that does not magnify nothing."""
    low, high = axes.get_ylim()
    if chart.y.notation == "probability":
        high = min(max(high, low + _LEAST_SPAN_OF_POWER), 1)
        axes.set_ylim(max(min(low, high - _LEAST_SPAN_OF_POWER), 0), high)
    elif chart.y.notation == "share":
        axes.set_ylim(low, min(high, 1))
    elif chart.y.notation == "count":
        axes.set_ylim(0, high + 0.04 * max(low, 0))
    if chart.x.notation == "share":
        axes.set_xlim(right=min(axes.get_xlim()[1], 1))


def _label_lines(axes: Axes, line_ends: list[tuple[float, str, str]]) -> None:
    """Write each line's label beside its end, moving apart those that would overlap."""
    low, high = axes.get_ylim()
    ends = sorted(((y - low) / (high - low), label, colour) for y, label, colour in line_ends)
    places: list[float] = []
    for height, _, _ in ends:
        places.append(max(height, places[-1] + _LABEL_HEIGHT if places else 0))
    for index in reversed(range(len(places))):
        above = places[index + 1] - _LABEL_HEIGHT if index + 1 < len(places) else 1
        places[index] = min(places[index], above)
    for place, (_, label, colour) in zip(places, ends, strict=True):
        shown = label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"
        axes.text(1.012, place, shown, color=colour, va="center", transform=axes.transAxes)


def _add_legend(axes: Axes, chart: Chart) -> None:
    """Above the axes: the marks that are no lines, and what the lines' labels are values of."""
    if axes.get_legend_handles_labels()[0]:
        axes.legend(
            loc="upper left" if chart.strips else "lower left",
            bbox_to_anchor=(0, 1),
            ncols=4,
            handletextpad=0.3,
            borderpad=0,
            borderaxespad=0.3,
        )
    if chart.legend_title:
        axes.figure.text(0.995, 0.985, chart.legend_title, ha="right", va="top", color=_INK)


def _place_labels(axes: Axes) -> None:
    """Put the axes' labels at the figure's edges, and widen the left margin for long ticks.

    Left to Matplotlib, finding their places is a third of the time of drawing.
    """
    ticks = axes.yaxis.get_major_formatter().format_ticks(list(axes.get_yticks()))
    widest = max(sum(_WIDTH_IN_EMS.get(each, 0.5) for each in tick) for tick in ticks)
    # As a share of the figure's width, at 72 points to the inch.
    lacking = (widest - _TICK_ROOM) * STYLE["font.size"] / 72 / _SIZE[0]
    if lacking > 0:
        left, bottom, width, height = axes.get_position().bounds
        axes.set_position((left + lacking, bottom, width - lacking, height))
    inches = axes.figure.dpi_scale_trans
    across = blended_transform_factory(axes.transAxes, inches)
    axes.xaxis.set_label_coords(0.5, 0.175, across)
    axes.yaxis.set_label_coords(0.2, 0.5, blended_transform_factory(inches, axes.transAxes))


def _plot(axes: Axes, chart: Chart) -> list[tuple[float, str, str]]:
    """Draw a chart's series and levels. Returns each line's last value, label and colour."""
    styles, line_ends = cycle(_CURVE_STYLES), []
    if chart.band:
        lower, upper = chart.band
        axes.fill_between(lower.x, lower.y, upper.y, facecolor=_SHADE, linewidth=0)
    for series in chart.series:
        look: dict[str, Any] = {"label": series.label, "linestyle": "none", "zorder": 3}
        if series.style == "adopted":
            look |= {"marker": "o", "markersize": 9, "markerfacecolor": "none", "color": _INK}
        elif series.style == "outline":
            look |= {"linestyle": "-", "linewidth": 0.7, "color": _INK, "zorder": 1}
        elif series.style == "arrows":
            look |= {"marker": "v", "markersize": 6, "color": BLUE}
        elif not _is_line(series, chart):
            look |= {"marker": "D", "color": _ORANGE}
        else:
            colour, dashes, marker = next(styles)
            look |= {"color": colour, "label": "", "zorder": 2}
            if series.style != "points":
                look["linestyle"] = dashes
            if series.style != "line" and len(series.x) <= _MOST_MARKERS:
                look["marker"] = marker
            known = [(x, y) for x, y in zip(series.x, series.y, strict=True) if not math.isnan(y)]
            if series.label and known:
                _, last = known[-1] if series.style == "points" else max(known)
                line_ends.append((last, series.label, colour))
        axes.plot(series.x, series.y, clip_on=chart.y.notation == "share", **look)
    for label, level in (chart.levels or {}).items():
        axes.axhline(level, color=GREY, linewidth=0.8, linestyle=(0, (2, 2)), zorder=1)
        line_ends.append((level, label, _MUTED))
    return line_ends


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
    return encoded(draw(pickle.loads(pickled_chart), time_unit))


def encoded(plot: Plot) -> str:
    """A figure's SVG, for a data URL."""
    return base64.b64encode(plot._repr_svg_().encode()).decode()


def figure(chart: Chart, anchor: str, time_unit: str | None = None) -> Fragment:
    """A chart as an HTML figure, with its caption and alternative text."""
    data = _base64_svg(pickle.dumps(replace(chart, caption="", alt="")), time_unit)
    return embedded(data, anchor, caption=chart.caption, alt=chart.alt)


def embedded(data: str, anchor: str, *, caption: str, alt: str) -> Fragment:
    """An encoded image as an HTML figure."""
    return Fragment(
        f'<figure id="{anchor}"><img alt="{html.escape(alt)}"\n'
        f'src="data:image/svg+xml;base64,{data}">\n'
        f"<figcaption>{text(caption)}</figcaption></figure>\n"
    )
