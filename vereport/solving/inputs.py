"""Which keys and values go together: the rules of ``solve_for``, and those of a design's parts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model.design import Design, SizedDesign
from ..model.findings import Problem
from ..model.key import OPTIMAL, UNTARGETED
from ..model.rows import Rows
from ..model.rules import Given, forbids, needs, one_of, values_of


def problems_on_reading(design: Design, given: Given) -> Iterator[Problem]:
    """Keys that are missing, or that cannot go together."""
    given = {**{k: v for p in design.parts for k, v in p.supplied(given).items()}, **given}
    yield from (problem for part in design.roles for problem in part.problems_on_reading(given))
    has_power = isinstance(design, SizedDesign) and design.has_power
    if has_power and (goal := given.get("solve_for", "sample_size")):
        assert isinstance(design, SizedDesign)
        yield from _goal_problems(design, given, goal)
    yield from (problem for part in design.parts for problem in part.problems_on_reading(given))


def _goal_problems(design: SizedDesign, given: Given, goal: str) -> Iterator[Problem]:
    """Keys that the choice of ``solve_for`` needs and lacks, or forbids and has."""
    solving = f"while solving for {goal}. Remove it, or change solve_for."
    if goal in UNTARGETED:
        yield from forbids(given, "power", why=solving)
    else:
        yield from needs(given, "power", why="Add the target, such as power: 90%.")
    if goal == design.effect.goal:
        yield from forbids(given, *design.effect.keys, why=solving)
    elif design.keys[design.effect.keys[0]].default is None:
        if len(design.effect.keys) > 1:
            yield from one_of(given, *design.effect.keys)
        else:
            yield from needs(given, *design.effect.keys)
    if goal == "sample_size":
        yield from forbids(given, *design.counted.size_keys, why=solving)
    if goal != "sample_size":
        yield from no_optimum(given, "unless solving for the sample size.", always=True)
    elif given.get("method") == "simulation":
        why = "with method: simulation. Find the ratio with method: asymptotic first."
        yield from no_optimum(given, why, always=True)


def no_optimum(given: Given, why: str, *, always: bool = False) -> Iterator[Problem]:
    """Refuse an optimal allocation. A design's own reason gives way to those that hold for all."""
    barred = given.get("solve_for", "sample_size") != "sample_size"
    barred |= given.get("method") == "simulation"
    if OPTIMAL in values_of(given, "allocation_ratio") and (always or not barred):
        yield Problem(
            "allocation_ratio", f"optimal is not available {why} Give a ratio.", clash=True
        )


def defaults(design: Design, given: Given) -> dict[str, Any]:
    """The defaults that apply to an analysis written with these keys."""
    found = {key.name: key.default for key in design.inputs}
    found |= {name: v for part in design.all_parts for name, v in part.defaults(given).items()}
    found = {name: value for name, value in found.items() if value is not None}
    unused = idle(design, {**found, **given})
    return {name: value for name, value in found.items() if name not in unused}


def idle(design: Design, settings: Given) -> dict[str, str]:
    """The keys that would change nothing, each with the reason."""
    found = {name: why for part in design.all_parts for name, why in part.idle(settings).items()}
    timed = any(
        design.keys[k].notation in ("rate", "duration") for k in settings if k in design.keys
    )
    return found if timed else found | {"time_unit": "no rate or duration is given"}


def problems_before_solving(design: Design, rows: Rows) -> Iterator[Problem]:
    """Values that cannot go together. Columns that could not be read are absent."""
    rows = rows.set(target_power=rows.get("power", np.nan))
    return (problem for part in design.all_parts for problem in part.problems_before_solving(rows))
