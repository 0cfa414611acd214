"""Solving on the power formula, for every scenario at once."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Problem, problems
from ..model.part import Effect, Power
from ..model.rows import Rows
from ..runtime import progress
from ..stats.arrays import Array
from ..stats.search import first_crossing, smallest_whole
from ..text import numbers
from . import enrolment
from .closed_form import ClosedForm


def solve(design: SizedDesign, rows: Rows) -> Rows:
    """The rows with all their results; NaN where the target cannot be reached."""
    goal, extra_unknown = rows["solve_for"], design.extra_unknown
    still_working = progress.heartbeat()

    def power(tried: Rows) -> Array:
        still_working()
        return design.formula(tried)

    if goal == "sample_size":
        step = design.sizing(rows) if design.sizing else design.counted.first_step(rows, power)
        rows = design.counted.at_step(rows, step)
    elif goal == design.effect.goal:
        rows = detectable(design.effect, rows, power)
    elif extra_unknown and goal == extra_unknown.name:

        def reaches(value: Array) -> Array:
            return power(extra_unknown.at(rows, value)) >= rows["target_power"]

        smallest = smallest_whole(reaches, np.ones(rows.count), extra_unknown.most(rows))
        rows = extra_unknown.at(rows, smallest)
    return described(design, rows.set(power=power(rows)))


def detectable(effect: Effect, rows: Rows, power: Power) -> Rows:
    """The effect nearest the null that reaches the target power; NaN where none does."""

    def at(distance: Array) -> Rows:
        return effect.at(rows, effect.along(rows, distance))

    return at(first_crossing(lambda d: power(at(d)) >= rows["target_power"], rows.count))


def described(design: SizedDesign, rows: Rows) -> Rows:
    """The rows with every result that follows from the sizes and the effect."""
    for part in (*design.parts, *design.roles):
        rows = rows.set(**part.results(rows))
    rows = rows.set(**enrolment.results(rows, design.counted.groups(rows)))
    if "n_total_equal" in rows:
        return rows.set(allocation_saving=1 - rows["n_total"] / rows["n_total_equal"])
    return rows


def unreachable(design: SizedDesign, rows: Rows) -> Iterator[Problem]:
    """Problems for the targets that the formula cannot reach within the limits."""
    (limited, most, noun), goal = design.counted.limit, design.effect.goal
    if rows["solve_for"] == "sample_size" and design.has_power:
        yield from problems(
            rows,
            np.isnan(rows["power"]) | (rows[limited] > most),
            design.effect_key(rows),
            lambda row: (
                f"no trial of up to {most:,} {noun} has {numbers.percent(row['target_power'])} "
                f"{design.chance} for {design.effect.in_words(row)}"
            ),
        )
        return
    if rows["solve_for"] == goal:
        is_final = np.asarray(rows["method"] != "exact") | isinstance(design.real, ClosedForm)
        unreached = np.isnan(rows[goal]) & is_final
        yield from problems(rows, unreached, "power", lambda row: undetectable(design, row))
    too_many = f"the trial would have over {most:,} {noun}. Make it smaller."
    yield from problems(rows, rows[limited] > most, design.counted.size_keys[-1], too_many)


def undetectable(design: SizedDesign, row: Rows) -> str:
    """The message for a scenario in which no effect reaches the target power."""
    effect = design.effect
    other = detectable(effect, replace(row, direction=-row.direction), design.formula).row(0)
    aside = "" if np.isnan(other[effect.goal]) else effect.other_side(other)
    larger = row.enlarging(design.counted.size_keys[-1])
    return (
        f"no {effect.noun} gives {numbers.percent(row['target_power'])} "
        f"{design.chance} at this size. {larger}, or lower the target.{aside}"
    )
