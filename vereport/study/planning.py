"""Plans each analysis once, and refuses a study whose exact or simulated work would be too slow."""

from dataclasses import dataclass, field

import numpy as np

from ..model.design import Analysis
from ..model.findings import Problem, Refusal
from ..model.rows import Rows
from ..solving import solve

_MOST_SECONDS = 300


@dataclass
class Planner:
    """Keeps each analysis's plan, which is quick to make, and adds up the time of the rest."""

    plans: dict[str, Rows] = field(default_factory=dict)
    seconds: float = 0

    def plan(self, analysis: Analysis) -> Rows:
        """The analysis's plan. Raises ``Refusal`` if it takes the study past the time limit."""
        if analysis.name not in self.plans:
            rows = solve.plan(analysis.design, analysis.inputs)
            self.seconds += solve.seconds(analysis.design, rows)
            if self.seconds > _MOST_SECONDS:
                problem = _too_slow(rows, self.seconds)
                self.seconds = 0  # so that the analyses after it are not all refused too
                raise Refusal(problem)
            self.plans[analysis.name] = rows
        return self.plans[analysis.name]


def _too_slow(rows: Rows, seconds: float) -> Problem:
    """The problem of an analysis that would take too long, with the remedies that apply to it."""
    only_check_is_slow = rows["method"] == "asymptotic"
    remedies = []
    if rows.count > 1:
        remedies.append("fewer scenarios")
    if "simulations" in rows:
        remedies.append("fewer simulations")
    if only_check_is_slow:
        remedies.append("check: base or none")
    else:
        if np.any(rows.optimal):
            remedies.append("a fixed allocation_ratio")
        remedies.append("fewer looks" if "sequential" in rows else "method: asymptotic")
    return Problem(
        "check" if only_check_is_slow else "method",
        f"the study's exact or simulated work would take roughly {np.ceil(seconds / 60):,.0f} "
        f"minutes, and the limit is {_MOST_SECONDS // 60}. Use {', or '.join(remedies)}.",
    )
