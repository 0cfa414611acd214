"""One size for co-primary analyses: the least at which the product of their powers will do."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import Analysis, SizedDesign
from ..model.findings import Problem, Refusal
from ..model.key import MAX_SUBJECTS
from ..model.rows import Rows
from ..runtime.caching import remembered
from ..solving import solve
from ..solving.enumerated import Enumerated
from ..stats import rounding, sawtooth, simulation
from ..stats.arrays import Array, Numbers
from ..stats.search import UnreachableError, smallest_whole
from ..text import numbers
from . import sharing

_SLOWEST = 300  # estimated seconds


def sizes(member: Analysis, control: Numbers, ratio: float) -> dict[str, Any]:
    """A member's evaluable sizes, when the control arm has so many."""
    shared = sharing.shared_out(
        member.design, member.inputs, rounding.split(control, ratio, "groups")
    )
    return {f"n_{group}": size for group, size in shared.items()}


@remembered
def control_size(members: Sequence[Analysis], ratio: float, target: float) -> float:
    """The control arm's evaluable size; the stable one, if any member's power is saw-toothed."""
    adopted = [replace(m, inputs=replace(m.inputs.row(m.base), number=0, base=0)) for m in members]
    designs = [m.design for m in adopted if isinstance(m.design, SizedDesign)]
    methods = [m.inputs["method"] for m in adopted]

    def at(control: Numbers) -> list[Rows]:
        return [
            design.effect.prepared(m.inputs).set(**sizes(m, control, ratio), target_power=target)
            for design, m in zip(designs, adopted, strict=True)
        ]

    def by_formula(control: Array) -> Array:
        powers = [d.formula(rows) for d, rows in zip(designs, at(control), strict=True)]
        return np.prod(np.broadcast_arrays(*powers), axis=0)

    def by_method(control: Numbers) -> Any:
        return math.prod(
            design.real.rates(design, rows.row(0)).power
            if method == "simulation"
            else solve.power(design, rows)
            for design, rows, method in zip(designs, at(control), methods, strict=True)
        )

    def large_enough(control: Array) -> Array:
        least = (np.min([*sizes(m, control, ratio).values()], axis=0) for m in adopted)
        return np.all([size >= 2 for size in least], axis=0)

    most = MAX_SUBJECTS / (1 + ratio) // 1
    lowest = smallest_whole(large_enough, np.ones(1), most)
    guess = smallest_whole(lambda control: by_formula(control) >= target, lowest, most).item()
    try:
        if math.isnan(guess):
            raise UnreachableError
        _refuse_slow(adopted, ratio, guess, target)
        if "simulation" in methods:

            def simulated(control: float) -> float:
                return float(np.ravel(by_method(control))[0])

            limits = (lowest.item(), min(20 * guess + 100, most))
            return simulation.solve(
                simulated, simulated, target, guess=guess, limits=limits, whole=True
            )
        exact = (d.real for d, method in zip(designs, methods, strict=True) if method == "exact")
        reaches = [real.reach for real in exact if isinstance(real, Enumerated)]
        if not reaches:  # no power is saw-toothed
            return guess
        ends = {"lowest": int(lowest.item()), "highest": int(5 * guess + 5000)}
        return sawtooth.scan(by_method, target, guess=int(guess), reach=max(reaches), **ends).stable
    except UnreachableError:
        why = (
            f"no size gives these analyses a joint power of {numbers.percent(target)}. Check that "
            "each true effect lies on the right side of its null."
        )
        raise Refusal(Problem("power", why)) from None


def _refuse_slow(members: Sequence[Analysis], ratio: float, guess: float, target: float) -> None:
    """Raise ``Refusal`` if a search on the members' real tests would take too long."""
    seconds = 0.0
    for member in (m for m in members if m.inputs["method"] != "asymptotic"):
        rows = solve.plan(member.design, member.inputs.set(**sizes(member, guess, ratio)))
        searching = rows.set(solve_for="sample_size", rounding="groups", target_power=target)
        seconds += solve.seconds(member.design, searching)
    if seconds > _SLOWEST:
        why = "the search on the real tests would take too long. Use method: asymptotic."
        raise Refusal(Problem("power", why))
