"""What the figures of a sample-size design show."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..model.design import Design, Exhibit, SizedDesign, Solution
from ..model.exhibits import Chart, Series, Sheet, adopted
from ..model.key import NUMERIC, Key, in_sentence
from ..model.rows import Rows
from ..parts.keys import settings, sizes
from ..solving import allocation, formula, solve
from ..stats.arrays import Array
from ..text import numbers

_MOST_CURVES, _MOST_PAIRED, _MOST_NAMED = 5, 3, 7
_LEAST_TOOTH = 5e-4
_CHOICES = (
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
    usual = {"sensitivity": sensitivity, "power_curve": power_curve, "allocation": allocation_curve}
    usual |= {"sawtooth": sawtooth} if "sawtooth" in design.keys else {}
    return {**{name: partial(chart, design) for name, chart in usual.items()}, **design.exhibits}


def sensitivity(design: SizedDesign, solution: Solution) -> Chart | Sheet | None:
    """The solved quantity against what varies; if nothing does, power against the nuisance."""
    if not solution.analysis.axes:
        return design.unvaried(solution) if design.unvaried else nuisance_curve(design, solution)
    if _on_power_curve(design, solution):
        return None
    return across_scenarios(solution, design.answer(solution.rows))


def _on_power_curve(design: SizedDesign, solution: Solution) -> bool:
    """Whether the scenarios are all points of the power curve, which then shows them."""
    alone = solution.analysis.varying == [design.effect.goal]
    differs = {"antigens", "look_events", "futility_spending"} & set(solution.rows)
    return alone and solution.rows["solve_for"] == "power" and not differs


def across_scenarios(solution: Solution, y: Key) -> Chart:
    """A result along the longest axis, a curve for each value of the next, the rest at the base."""
    analysis, rows = solution.analysis, solution.rows
    keys = {key.name: key for key in solution.design.inputs}
    inputs, base = analysis.inputs, analysis.base

    def words(name: str) -> Array:
        column = inputs.column(name).tolist()
        return np.array([keys[name].brief(value) for value in column])

    def levels(name: str) -> list[Any]:
        return list(dict.fromkeys(words(name)))

    def numeric(name: str) -> bool:
        return keys[name].kind in NUMERIC and not np.isnan(inputs.column(name)).any()

    def rank(axis: tuple[str, ...]) -> tuple[Any, ...]:
        """What is unsure in nature comes before what the trial chooses."""
        chosen = min(_CHOICES.index(name) + 1 if name in _CHOICES else 0 for name in axis)
        return chosen, not all(map(numeric, axis)), -len(set(labelled(axis))), "ve1" not in axis

    def labelled(axis: tuple[str, ...]) -> Array:
        return np.array(["\n".join(each) for each in zip(*map(words, axis), strict=True)])

    first, *others = sorted(analysis.axes, key=rank)
    first = tuple(name for name in first if len(levels(name)) > 1) or first[:1]
    x, values = keys[first[0]], labelled(first)
    if len(first) == 1 and numeric(x.name):
        values = inputs.column(x.name)
    elif len(first) > 1:
        phrases = numbers.listing(keys[name].phrase for name in first)
        x = Key("paired", "text", phrases[0].upper() + phrases[1:], "")
    single = (axis[0] for axis in others if len(axis) == 1)
    family = next((name for name in single if len(levels(name)) <= _MOST_CURVES), None)
    held = [name for axis in others for name in axis if name != family]
    kept = np.ones(rows.count, bool)
    for name in held:
        kept &= words(name) == words(name)[base]
    if len(first) > _MOST_PAIRED or (first[1:] and len(set(values)) > _MOST_NAMED):
        x, values = settings.SCENARIO, np.arange(1, rows.count + 1)

    def series(label: str, where: Array) -> Series:
        ordered = x.name != "scenario" and values.dtype.kind == "f"
        index = np.flatnonzero(where)
        index = index[np.argsort(values[index], kind="stable")] if ordered else index
        results = rows.column(y.name)[index].tolist()
        return Series(label, values[index].tolist(), results, "joined" if ordered else "points")

    curves = [series("", kept)]
    if family:
        curves = [series(level, kept & (words(family) == level)) for level in levels(family)]
    shown = rows.column(y.name)[kept]
    by_formula = ", by the formula," * (rows["method"] == "asymptotic")
    against = (
        "by scenario"
        if x.name == "scenario"
        else f"against the {in_sentence(x.label) if x.name == 'paired' else x.phrase}"
    )
    rest = " The other inputs are those of the adopted design." if held else ""
    return Chart(
        caption=f"{y.label.removesuffix(', both arms')}{by_formula} {against}.{rest}",
        alt=f"{y.label}, {against}, from {y.show(shown.min())} to {y.show(shown.max())}.",
        x=x,
        y=y,
        series=[*curves, adopted(values[base].item(), rows.column(y.name)[base])],
        legend_title=keys[family].label if family else "",
    )


def nuisance_curve(design: SizedDesign, solution: Solution) -> Chart | None:
    """Power at the adopted size, were the main nuisance assumption wrong."""
    row, part = design.effect.focus(solution.base)
    name = next((name for name in design.nuisances if name in row.given), None)
    if name is None:
        return None
    key, assumed = design.keys[name], row[name]
    floor = max(key.limits.above, 0)
    low, high = floor + np.array([0.5, 1.5]) * (assumed - floor) if assumed else (0, 0.05)
    if key.limits.below == 1:
        high = max(assumed, min(high, 0.99 * design.effect.ceiling(row, name)))
    values = np.linspace(low, high, _points(row))
    powers = solve.power(design, row.set(**{name: values}))
    caption = _caption(design, solution, key.phrase, part)
    rest = "." if part else f", with the {design.effect.noun} unchanged."
    return _power_chart(design, row, key, values, powers, caption + rest)


def power_curve(design: SizedDesign, solution: Solution) -> Chart:
    """Power at the adopted size, from the null to beyond the assumed effect."""
    effect, marked = design.effect, _on_power_curve(design, solution)
    row, part = effect.focus(solution.base)
    ends = effect.span(row)
    if marked:
        ends = (min(*ends, *solution.rows[effect.true]), max(*ends, *solution.rows[effect.true]))
    rows = effect.at(row, np.linspace(*ends, _points(row)))
    caption = _caption(design, solution, f"true {effect.noun}", part) + "."
    powers = solve.power(design, rows)
    chart = _power_chart(design, row, design.keys[effect.goal], rows[effect.goal], powers, caption)
    if not marked:
        return chart
    points = (solution.rows.column(name).tolist() for name in (effect.goal, "power"))
    scenarios = Series("Scenarios", next(points), next(points), "points")
    return replace(chart, series=[*chart.series[:2], scenarios])


def _caption(design: SizedDesign, solution: Solution, against: str, part: str) -> str:
    subject = "Joint power" if part else design.keys["power"].label
    alone = f" for “{part}” alone" if part else ""
    return f"{subject} at {solution.place.size}, against the {against}{alone}"


def _points(row: Rows) -> int:
    return {"asymptotic": 61, "exact": 31, "simulation": 11}[row["method"]]


def _power_chart(
    design: SizedDesign, row: Rows, x: Key, values: Array, powers: Array, caption: str
) -> Chart:
    label = {"asymptotic": "Formula", "exact": "Exact", "simulation": "Simulated"}[row["method"]]
    powers = np.broadcast_to(powers, values.shape)
    series = [Series(label, values.tolist(), powers.tolist()), adopted(row[x.name], row["power"])]
    if row["method"] == "asymptotic" and row.get("check_method"):
        series.append(Series("Real test", [row[x.name]], [row["check_power"]], "points"))
    return Chart(
        caption=caption,
        alt=f"{label} {design.chance} runs from {numbers.power(powers[0])} at "
        f"{x.show(values[0])} to {numbers.power(powers[-1])} at {x.show(values[-1])}, and is "
        f"{numbers.power(row['power'], row['target_power'])} at the assumed {x.show(row[x.name])}.",
        x=x,
        y=design.keys["power"],
        series=series,
        levels=_target(row),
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
    near = (totals <= 1.6 * row["n_total"]) | (allocation.PERCENTS == 50)
    share = design.keys["vaccine_share"]
    return Chart(
        caption="Evaluable participants needed"
        + " by the formula" * (row["method"] == "asymptotic")
        + ", against the share allocated to vaccine.",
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
    if np.all(np.diff(powers) > -_LEAST_TOOTH):
        return None
    first, stable = (row[f"{total.name}_{which}"] for which in ("first", "stable"))
    course = (
        f"Power first reaches the target at {numbers.number(first)} and stays there from "
        f"{numbers.number(stable)}."
        if first < stable
        else f"Power reaches the target at {numbers.number(first)} and stays there."
    )
    return Chart(
        caption=f"Exact power against the size of the trial. {course}",
        alt=f"Exact power at each size. {course}",
        x=total,
        y=replace(settings.POWER, label="Exact power"),
        series=[
            Series("", totals.tolist(), powers.tolist()),
            adopted(row[total.name], row["power"]),
        ],
        levels=_target(row),
    )


def _target(row: Rows) -> dict[str, float]:
    target = row["target_power"]
    return {} if np.isnan(target) else {f"Target, {numbers.percent(target)}": target}
