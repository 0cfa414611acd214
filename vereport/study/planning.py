"""Plans each analysis once, and refuses a study whose work would be too slow."""

from dataclasses import dataclass, field

import numpy as np

from ..model.design import Analysis, SizedDesign
from ..model.findings import Problem, Refusal
from ..model.rows import Rows
from ..runtime import progress
from ..solving import check, solve
from .readings import Reading

_MOST_SECONDS = 300


@dataclass
class Planner:
    """Keeps each analysis's plan, and adds up the time of all the study's work."""

    reading: Reading
    plans: dict[str, Rows] = field(default_factory=dict)
    seconds: float = 0

    def plan(self, analysis: Analysis) -> Rows:
        """The analysis's plan. Raises ``Refusal`` if it takes the study past the time limit."""
        if analysis.name in self.plans:
            return self.plans[analysis.name]
        design, is_strict = analysis.design, self.reading.refuses_unsound_answers
        if is_strict and self._is_too_much(solve.seconds_of_parts(design, analysis.inputs)):
            raise self._refusal(next(iter(analysis.varying), "design"), _less_work(analysis.inputs))
        with progress.task(analysis.name):
            rows = solve.plan(design, analysis.inputs)
        if is_strict:
            solve.unsound_answers(design, rows)
        if isinstance(design, SizedDesign) and self._is_too_much(solve.seconds(design, rows)):
            key = "check" if rows.by_formula.all() else "method"
            raise self._refusal(key, _less_exact_work(design, rows))
        self.plans[analysis.name] = rows
        return rows

    def _is_too_much(self, seconds: float) -> bool:
        """Add some work to the total, and say whether that is now past the limit."""
        self.seconds += seconds
        return self.seconds > _MOST_SECONDS

    def _refusal(self, key: str, remedies: list[str]) -> Refusal:
        message = (
            f"the study's work would take roughly {np.ceil(self.seconds / 60):,.0f} minutes, and "
            f"the limit is {_MOST_SECONDS // 60}. Use {', or '.join(remedies)}."
        )
        self.seconds = 0  # so that the analyses after it are not all refused too
        return Refusal(Problem(key, message))


def _less_work(inputs: Rows) -> list[str]:
    """The remedies for a formula that is too slow."""
    remedies = ["fewer scenarios" if inputs.count > 1 else "fewer analyses"]
    if np.any(np.isnan(inputs.get("allocation_ratio", 1))):
        remedies.append("a fixed allocation_ratio")
    if "sequential" in inputs:
        remedies.append("fewer looks")
    return remedies


def _less_exact_work(design: SizedDesign, rows: Rows) -> list[str]:
    """The remedies for exact or simulated work that is too slow."""
    remedies = []
    if rows.count > 1:
        remedies.append("fewer scenarios")
    if "simulations" in rows:
        remedies.append("fewer simulations")
    if rows.by_formula.all():
        return [*remedies, "check: base or none" if rows.count > 1 else "check: none"]
    if np.any(rows.optimal):
        remedies.append("a fixed allocation_ratio")
    if "sequential" in rows:
        remedies.append("fewer looks")
    if change := check.quicker(design, rows):
        remedies.append(change)
    return remedies or ["fewer analyses"]
