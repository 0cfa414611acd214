"""The data and captions of the figures that every sample-size design has."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..model.design import Design, Exhibit, SizedDesign, Solution
from ..model.exhibits import FEWEST_POINTS, Chart, Series, Sheet, adopted
from ..model.key import NUMERIC, Key, in_sentence
from ..model.rows import Rows
from ..parts.effects.efficacy import is_harm
from ..parts.keys import settings, sizes
from ..solving import allocation, formula, solve
from ..stats.arrays import Array
from ..text import numbers
from . import wording

_MOST_CURVES = 5
# Inputs that vary together are named on the axis up to these numbers of inputs and of ticks.
# Beyond either, the scenarios are numbered.
_MOST_INPUTS_ON_AXIS, _MOST_NAMED_TICKS = 3, 7
# The smallest fall in power that makes a saw-tooth worth drawing.
_LEAST_POWER_DROP = 5e-4
# The curve of the allocations is drawn up to this multiple of the least total.
_MOST_OVER_OPTIMUM = 1.6
_CURVE_POINTS = {"asymptotic": 61, "exact": 31, "simulation": 11}
_CURVE_LABELS = {"asymptotic": "Formula", "exact": "Exact", "simulation": "Simulated"}
# The inputs that the trial chooses, in their order of preference for the horizontal axis.
_CHOSEN_INPUTS = (
    "n_control",
    "n_vaccine",
    "n_per_lot",
    "clusters_control",
    "cases_total",
    "power",
    "allocation_ratio",
    "alpha",
    "sides",
    "test",
    "dropout",
)


def exhibits(design: Design) -> dict[str, Exhibit]:
    """The figures, and the design's own tables, by name; the main figure first."""
    if not isinstance(design, SizedDesign):
        return dict(design.exhibits)
    usual: dict[str, Callable[[SizedDesign, Solution], Chart | Sheet | None]] = {
        "sensitivity": sensitivity,
        "power_curve": power_curve,
        "allocation": allocation_curve,
    }
    if "sawtooth" in design.keys:
        usual["sawtooth"] = sawtooth
    return {**{name: partial(chart, design) for name, chart in usual.items()}, **design.exhibits}


def sensitivity(
    design: SizedDesign, solution: Solution, fewest_points: int = FEWEST_POINTS
) -> Chart | Sheet | None:
    """The solved quantity against what varies; if nothing does, power against the nuisance."""
    if not solution.analysis.axes:
        placed = solution.placed or solution
        assert isinstance(placed.design, SizedDesign)
        unvaried = placed.design.unvaried
        return unvaried(placed) if unvaried else nuisance_curve(placed.design, placed)
    if _on_power_curve(design, solution):
        return None
    chart = across_scenarios(solution, design.answer(solution.rows))
    points = sum(len(series.x) for series in chart.series if series.style != "adopted")
    return chart if points >= fewest_points else None


def _on_power_curve(design: SizedDesign, solution: Solution) -> bool:
    """Whether the scenarios are all points of the power curve, which then shows them."""
    alone = solution.analysis.varying == [design.effect.goal]
    # With any of these, a scenario's power is not the curve's at its effect.
    differs = {"antigens", "look_events", "futility_spending"} & set(solution.rows)
    return alone and solution.rows["solve_for"] == "power" and not differs


def across_scenarios(solution: Solution, y: Key) -> Chart:
    """A result along one axis of the scenarios, with a curve for each value of a second.

    The inputs of any other axes are held at their base values.
    """
    analysis, rows = solution.analysis, solution.rows
    first, *others = sorted(analysis.axes, key=partial(_axis_rank, solution))
    x, x_values = _horizontal_axis(solution, first)
    single_inputs = (axis[0] for axis in others if len(axis) == 1)
    curve_input = next(
        (name for name in single_inputs if len(_levels(solution, name)) <= _MOST_CURVES), None
    )
    held = [name for axis in others for name in axis if name != curve_input]
    drawn = np.ones(rows.count, bool)
    for name in held:
        labels = _labels(solution, name)
        drawn &= labels == labels[analysis.base]
    y_values = rows.column(y.name)

    def series(label: str, where: Array) -> Series:
        index = np.flatnonzero(where)
        ordered = x.name != "scenario" and x_values.dtype.kind == "f"
        if ordered:
            index = index[np.argsort(x_values[index], kind="stable")]
        points = x_values[index].tolist(), y_values[index].tolist()
        return Series(label, *points, "joined" if ordered else "points")

    if curve_input:
        labels = _labels(solution, curve_input)
        curves = [series(each, drawn & (labels == each)) for each in _levels(solution, curve_input)]
    else:
        curves = [series("", drawn)]

    if x.name == "scenario":
        against = "by scenario"
    else:
        against = f"against the {in_sentence(x.label) if x.name == 'paired' else x.phrase}"
    by_formula = ", by the formula," if rows.by_formula.all() else ""
    rest = " The other inputs are those of the adopted scenario." if held else ""
    if solution.place.moved and rows["solve_for"] == "sample_size":
        rest = f" It is what this analysis would need on its own.{rest}"
    point = adopted(x_values[analysis.base].item(), y_values[analysis.base])
    lowest, highest = y_values[drawn].min(), y_values[drawn].max()
    return Chart(
        caption=f"{wording.short_label(y)}{by_formula} {against}.{rest}",
        alt=f"{y.label}, {against}, from {y.show(lowest)} to {y.show(highest)}.",
        x=x,
        y=y,
        series=[*curves, replace(point, label="Adopted scenario")],
        legend_title=_input_key(solution, curve_input).label if curve_input else "",
    )


def _axis_rank(solution: Solution, axis: tuple[str, ...]) -> tuple[int, bool, int, bool]:
    """The sort key that puts first the best axis of the scenarios to draw along.

    What is unsure in nature comes before what the trial chooses. Then numbers come before words,
    more values before fewer, and the true efficacy before the rest.
    """
    chosen = min(_CHOSEN_INPUTS.index(name) + 1 if name in _CHOSEN_INPUTS else 0 for name in axis)
    has_words = not all(_is_numeric(solution, name) for name in axis)
    return chosen, has_words, -len(set(_tick_labels(solution, axis))), "ve1" not in axis


def _horizontal_axis(solution: Solution, axis: tuple[str, ...]) -> tuple[Key, Array]:
    """The key of the horizontal axis and each scenario's place on it: a number, or a label."""
    names = tuple(name for name in axis if len(_levels(solution, name)) > 1) or axis[:1]
    ticks = _tick_labels(solution, names)
    if len(names) == 1:
        key = _input_key(solution, names[0])
        if _is_numeric(solution, key.name):
            return key, solution.analysis.inputs.column(key.name)
        return key, ticks
    if len(names) > _MOST_INPUTS_ON_AXIS or len(set(ticks)) > _MOST_NAMED_TICKS:
        return settings.SCENARIO, np.arange(1, solution.rows.count + 1)
    phrases = numbers.listing(_input_key(solution, name).phrase for name in names)
    return Key("paired", "text", wording.capitalised(phrases), ""), ticks


def _input_key(solution: Solution, name: str) -> Key:
    """An input's key. ``design.keys`` would give the result's, where both have the name."""
    return {key.name: key for key in solution.design.inputs}[name]


def _is_numeric(solution: Solution, name: str) -> bool:
    """Whether an input is a number in every scenario."""
    if _input_key(solution, name).notation not in NUMERIC:
        return False
    return not np.isnan(solution.analysis.inputs.column(name)).any()


def _labels(solution: Solution, name: str) -> Array:
    """An input's value in each scenario, as text."""
    key, analysis = _input_key(solution, name), solution.analysis
    values = analysis.inputs.column(name).tolist()
    if unit := analysis.units.get(name):
        return np.array([unit.show(value) for value in values])
    key, values = wording.on_its_scale(key, values, analysis)
    return np.array([key.brief(value) for value in values])


def _levels(solution: Solution, name: str) -> list[str]:
    """An input's distinct values, as text."""
    return list(dict.fromkeys(_labels(solution, name)))


def _tick_labels(solution: Solution, names: tuple[str, ...]) -> Array:
    """Each scenario's values for some inputs, as text with a line for each input."""
    columns = (_labels(solution, name) for name in names)
    return np.array(["\n".join(lines) for lines in zip(*columns, strict=True)])


def nuisance_curve(design: SizedDesign, solution: Solution) -> Chart | None:
    """Power at the adopted size, were the main nuisance assumption wrong."""
    row, antigen = design.effect.focus(solution.base)
    name = next((name for name in design.nuisances if name in row.given), None)
    if name is None:
        return None
    key, assumed = design.keys[name], row[name]
    if assumed:  # half of its distance from its lower limit, either way
        floor = max(key.limits.above, 0)
        low, high = floor + np.array([0.5, 1.5]) * (assumed - floor)
    else:
        low, high = 0, 0.05
    if 1 in (key.limits.below, key.limits.most):
        high = max(assumed, min(high, 0.99 * design.effect.ceiling(row, name)))
    values = np.linspace(low, high, _CURVE_POINTS[row["method"]])
    powers = solve.power(design, row.set(**{name: values}))
    caption = _caption(design, row, key.phrase, antigen)
    rest = "." if antigen else f", with the {design.effect.noun} unchanged."
    return _power_chart(design, row, key, values, powers, caption + rest)


def power_curve(design: SizedDesign, solution: Solution) -> Chart:
    """Power at the adopted size, from the null to beyond the assumed effect."""
    effect, shows_scenarios = design.effect, _on_power_curve(design, solution)
    row, antigen = effect.focus(solution.base)
    ends = effect.span(row)
    if shows_scenarios:
        ends = (min(*ends, *solution.rows[effect.true]), max(*ends, *solution.rows[effect.true]))
    rows = effect.at(row, np.linspace(*ends, _CURVE_POINTS[row["method"]]))
    noun = "relative risk" if is_harm(row) else effect.noun
    caption = _caption(design, row, f"true {noun}", antigen) + "."
    powers = solve.power(design, rows)
    chart = _power_chart(design, row, design.keys[effect.goal], rows[effect.goal], powers, caption)
    if not shows_scenarios:
        return chart
    effects, powers = solution.rows.column(effect.goal), solution.rows.column("power")
    curve, adopted_point, *_ = chart.series
    scenarios = Series("Scenarios", effects.tolist(), powers.tolist(), "points")
    return replace(chart, series=[curve, adopted_point, scenarios])


def _caption(design: SizedDesign, row: Rows, against: str, antigen: str) -> str:
    """A power curve's caption. ``antigen`` is the one whose value varies, if there are any."""
    size = numbers.counted(row["cases_total"], "case") if design.counted.unit == "cases" else ""
    if len(row.get("antigens", ())) > 1:
        return f"Joint power at the adopted size, against the {against} for “{antigen}” alone"
    return f"{design.keys['power'].label} at {size or 'the adopted size'}, against the {against}"


def _power_chart(
    design: SizedDesign, row: Rows, x: Key, values: Array, powers: Array, caption: str
) -> Chart:
    """A curve of power, with the adopted design, its real power and its target."""
    label = _CURVE_LABELS[row["method"]]
    powers = np.broadcast_to(powers, values.shape)
    series = [Series(label, values.tolist(), powers.tolist()), adopted(row[x.name], row["power"])]
    if row["method"] == "asymptotic" and row.get("check_method"):
        series.append(
            Series(
                _CURVE_LABELS[row["check_method"]], [row[x.name]], [row["check_power"]], "points"
            )
        )
    return Chart(
        caption=caption,
        alt=f"{label} {design.chance} runs from {numbers.power(powers[0])} at "
        f"{x.show(values[0])} to {numbers.power(powers[-1])} at {x.show(values[-1])}, and is "
        f"{numbers.power(row['power'], row['target_power'])} at the assumed {x.show(row[x.name])}.",
        x=x,
        y=design.keys["power"],
        series=series,
        levels=_target_line(row),
    )


def allocation_curve(design: SizedDesign, solution: Solution) -> Chart | None:
    """Total size against the vaccine arm's share."""
    row = solution.base
    if not row.optimal:
        return None
    totals = np.array(
        row.trace.share_totals
        or formula.solve(design, row.set(allocation_ratio=allocation.RATIOS))["n_total"]
    )
    near = (totals <= _MOST_OVER_OPTIMUM * row["n_total"]) | (allocation.PERCENTS == 50)
    share = design.keys["vaccine_share"]
    by_formula = " by the formula" if row["method"] == "asymptotic" else ""
    subject = f"Evaluable participants needed{by_formula}"
    return Chart(
        caption=f"{subject}, against the share allocated to vaccine.",
        alt=f"The total is least, {numbers.number(row['n_total'])}, at a vaccine share of "
        f"{share.show(row['vaccine_share'])}.",
        x=share,
        y=sizes.N_TOTAL,
        series=[
            Series("", (allocation.PERCENTS[near] / 100).tolist(), totals[near].tolist()),
            Series("Equal allocation", [0.5], [row["n_total_equal"]], "points"),
            adopted(row["vaccine_share"], row["n_total"]),
        ],
    )


def sawtooth(design: SizedDesign, solution: Solution) -> Chart | None:
    """Exact power at each size near the answer."""
    row, total = solution.base, design.keys[design.total]
    if row.trace.power_by_size is None:
        return None
    totals, powers = row.trace.power_by_size
    if np.all(np.diff(powers) > -_LEAST_POWER_DROP):
        return None
    first, stable = (row[f"{total.name}_{which}"] for which in ("first", "stable"))
    summary = (
        f"Power first reaches the target at {numbers.number(first)} and stays there from "
        f"{numbers.number(stable)}."
        if first < stable
        else f"Power reaches the target at {numbers.number(first)} and stays there."
    )
    return Chart(
        caption=f"Exact power against the size of the trial. {summary}",
        alt=f"Exact power at each size. {summary}",
        x=total,
        y=replace(settings.POWER, label="Exact power"),
        series=[
            Series("", totals.tolist(), powers.tolist()),
            adopted(row[total.name], row["power"]),
        ],
        levels=_target_line(row),
    )


def _target_line(row: Rows) -> dict[str, float]:
    """The horizontal line at the target power, by its label; none if there is no target."""
    target = row["target_power"]
    return {} if np.isnan(target) else {f"Target, {numbers.percent(target)}": target}
