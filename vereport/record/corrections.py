"""The results that an earlier release got wrong, so that ``verify`` can say why they have moved.

``docs/verifying.md`` lists the same.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ..model.design import Solution


@dataclass(frozen=True)
class Change:
    """A stored value that recomputing does not give. A change of the trial has no ``solution``."""

    sentence: str
    solution: Solution | None = None
    key: str = ""


@dataclass(frozen=True)
class _Correction:
    # The releases that had the fault.
    versions: tuple[str, ...]
    explains: Callable[[Solution, str], bool]
    reason: str


def _is_simulated(solution: Solution, key: str) -> bool:
    return key.startswith(("check_", "other_tail")) or solution.base["method"] == "simulation"


def _burden_at_null(solution: Solution, key: str) -> bool:
    return solution.design.name == "burden_of_illness" and key.endswith("alpha")


def _cox_with_accrual(solution: Solution, key: str) -> bool:
    rows = solution.rows
    by_events = "cases_total" in rows or "look_events" in rows
    is_timed = solution.design.name == "cox" and by_events and "accrual_time" in rows
    return is_timed and _is_simulated(solution, key)


def _episodes_with_loss(solution: Solution, key: str) -> bool:
    has_loss = solution.design.name == "negative_binomial" and np.any(solution.rows["loss_rate"])
    return bool(has_loss) and _is_simulated(solution, key)


def _beside_fisher(solution: Solution, key: str) -> bool:
    return solution.rows.by_formula.size > 1


def _everyone_a_case(solution: Solution, key: str) -> bool:
    return key == "look_times"


_BOTH = ("0.1.0", "0.3.0")
_CORRECTIONS = (
    _Correction(
        ("0.1.0",),
        _burden_at_null,
        "the simulated type I error came from a null in which every vaccinee fell ill.",
    ),
    _Correction(
        _BOTH,
        _cox_with_accrual,
        "the simulated logrank test varied too little where the events came before enrolment was "
        "complete, which understated its type I error.",
    ),
    _Correction(
        _BOTH,
        _episodes_with_loss,
        "the simulated trials had too little time at risk where most participants are lost.",
    ),
    _Correction(
        _BOTH,
        _beside_fisher,
        "listing Fisher's test made every scenario exact, and now each test has its own default.",
    ),
    _Correction(
        _BOTH,
        _everyone_a_case,
        "a look at which every participant must be a case had a time that came of rounding error.",
    ),
)


def reasons(changes: Iterable[Change], version: str | None) -> list[str]:
    """The reason for each correction that explains any of the changes in a release's report."""
    in_analyses = [(change.solution, change.key) for change in changes if change.solution]
    return [
        correction.reason
        for correction in _CORRECTIONS
        if version in correction.versions
        and any(correction.explains(solution, key) for solution, key in in_analyses)
    ]
