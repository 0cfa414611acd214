"""The report's first page: each analysis's adopted size, and which one governs."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..model.design import Solution
from ..model.exhibits import Sheet
from ..model.key import ARMS, Key
from ..parts import efficacy_keys, settings
from . import results
from .markup import Fragment
from .tables import Html, table


def anchor(position: int) -> str:
    """Where an analysis's section is."""
    return f"analysis-{position}"


def _needs(solution: Solution, arm: str = "total") -> float:
    """The participants to enrol; NaN if the analysis gives no number of them."""
    return solution.base.get(f"enrol_{arm}", solution.base[f"n_{arm}"])


def governing(solutions: Sequence[Solution]) -> Solution | None:
    """The analysis that enrols most. None can be named while another's number is unknown."""
    sized = [solution for solution in solutions if solution.design.total]
    if any(math.isnan(_needs(solution)) for solution in sized):
        return None
    return max(sized, key=_needs, default=None)


def variables(solutions: Sequence[Solution]) -> dict[str, Any]:
    """What the templates of the answer and of the warnings may use."""
    chosen = governing(solutions)

    def described(position: int, solution: Solution) -> dict[str, Any]:
        sized = bool(solution.design.total)
        larger = [
            arm for arm in ARMS if chosen and sized and _needs(solution, arm) > _needs(chosen, arm)
        ]
        return {
            "name": solution.analysis.title,
            "anchor": anchor(position),
            "sized": sized,
            "governs": solution is chosen,
            "larger_arms": {arm: _needs(solution, arm) for arm in larger},
            "headline": solution.design.headline(solution.base),
            "row": results.record(solution, solution.analysis.base),
            "warnings": [warning.message for warning in solution.warnings],
        }

    return {"analyses": [described(*entry) for entry in enumerate(solutions, start=1)]}


def sizes(solutions: Sequence[Solution]) -> Fragment:
    """Each analysis's adopted size and enrolment."""
    sized = {at: s for at, s in enumerate(solutions, start=1) if s.design.total}
    if not sized:
        return Fragment()
    rows = [solution.base for solution in sized.values()]
    keys = {s.design.total: s.design.keys[s.design.total] for s in sized.values()}
    keys = {
        name: replace(key, heading=("", key.heading[0] or key.heading[1]))
        for name, key in keys.items()
        if name != "n_total"
    }
    shared = {key.name: key for key in efficacy_keys.OUTPUTS}
    keys |= {name: shared[name] for name in ("n_vaccine", "n_control", "n_total")}
    keys |= {"enrol_total": replace(shared["enrol_total"], heading=("", "To enrol"))}
    keys |= {"ve1": replace(efficacy_keys.VE1, heading=("", "")), "power": settings.POWER}
    columns: list[tuple[Key, Sequence[Any]]] = [
        (
            Key("section", "text", "Section", ""),
            [Html(f'<a class="number" href="#{anchor(at)}"></a>') for at in sized],
        ),
        (Key("name", "text", "Analysis", ""), [s.analysis.title for s in sized.values()]),
    ]
    for name, key in keys.items():
        values = [row.get(name, math.nan) for row in rows]
        if not all(map(math.isnan, values)):
            columns.append((replace(key, definition=""), values))
    chosen = governing(solutions) if len(rows) > 1 else None
    marked = next((index for index, s in enumerate(sized.values()) if s is chosen), None)
    sheet = Sheet(
        caption="The adopted design of each analysis." if len(rows) > 1 else "The adopted design.",
        columns=columns,
        marked=marked,
        notes=["The analysis in bold governs the size of the trial."] * (marked is not None),
        targets=[row["target_power"] for row in rows],
    )
    return table(sheet, "adopted-sizes")
