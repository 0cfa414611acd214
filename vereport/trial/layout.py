"""A trial as it is laid out: who is enrolled, and the members that are handed them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

from ..model.design import Analysis, Solution
from ..model.rows import Rows
from ..runtime import progress
from ..solving import solve, warnings
from .declaration import Enrolment, Trial
from .member import Member
from .testing.rule import Rule


@dataclass(frozen=True, kw_only=True)
class Work:
    """A study that is being solved.

    A refusal within ``blame(part)`` is logged against that analysis, rule or trial, and ``check``
    stops if any has been.
    """

    analyses: Mapping[str, Analysis]
    rules: Sequence[Rule]
    # The quick work, which is costed, and may be done already.
    plan: Callable[[Analysis], Rows]
    blame: Callable[[Analysis | Rule | Trial], AbstractContextManager[None]]
    check: Callable[[], None]

    def solved(self, analysis: Analysis) -> Solution:
        """An analysis's scenarios, solved with no regard to the others."""
        with progress.task(analysis.name):
            rows = solve.finish(analysis.design, self.plan(analysis))
            return Solution(analysis=analysis, rows=rows, warnings=warnings.of(analysis, rows))


@dataclass(frozen=True, kw_only=True)
class Layout:
    """The outcome of sizing a declared trial, or of working out one that is not declared."""

    # None if the analyses are separate calculations.
    trial: Trial | None
    is_declared: bool = False
    # None while the number of participants is not settled.
    enrolment: Enrolment | None = None
    members: Mapping[str, Member]
    # For each solved cohort, the analyses whose target sets its size, the latest last.
    set_by: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The analysis that governs, if that is known before the powers are.
    governing: str | None = None
    # The vaccine arm's size over the control arm's, in a trial of those two that is not declared.
    allocation: float | None = None
