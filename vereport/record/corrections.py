"""The results that an earlier release got wrong, so that ``verify`` can say why they have moved.

``docs/verifying.md`` lists the same.
"""

from collections.abc import Callable, Sequence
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
    # Whether it explains a change in a result of an analysis that has the fault.
    explains: Callable[[Solution, str], bool]
    reason: str
    # Whether the fault also reaches the results of the trial, and of its testing rules.
    reaches_trial: bool = False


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


def _subset_count(solution: Solution, key: str) -> bool:
    return (solution.analysis.subset or 0) > 1


def _borrowed_clusters(solution: Solution, key: str) -> bool:
    is_borrowed = bool(solution.analysis.size_from) and "clusters_total" in solution.rows
    return is_borrowed and key.startswith("enrol")


def _events_in_larger_trial(solution: Solution, key: str) -> bool:
    return "look_events" in solution.rows and solution.place.moved and key.startswith("power")


def _cases_that_cannot_wait(solution: Solution, key: str) -> bool:
    return "cases_in_trial" in solution.in_trial and key.startswith("power")


def _secondary_without_incidence(solution: Solution, key: str) -> bool:
    lacks_people = bool(np.isnan(solution.base.get("n_total", 0)))
    return lacks_people and not solution.place.ends_trial and key.startswith("power")


def _lower_response(solution: Solution, key: str) -> bool:
    is_immune = solution.design.name in ("gmt_ratio", "seroresponse")
    return is_immune and bool(np.any(solution.rows.direction < 0))


_SECOND = ("0.3.0",)
_BOTH = ("0.1.0", *_SECOND)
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
    _Correction(
        _SECOND,
        _lower_response,
        "a two-sided test of no difference was counted in its upper tail alone, though the true "
        "response was lower.",
        reaches_trial=True,
    ),
    _Correction(
        _SECOND,
        _subset_count,
        "a subset that is a count was rounded down in each arm, and so lost a participant.",
        reaches_trial=True,
    ),
    _Correction(
        _SECOND,
        _borrowed_clusters,
        "the enrolment left out the larger clusters of an analysis that takes another's.",
        reaches_trial=True,
    ),
    _Correction(
        _SECOND,
        _events_in_larger_trial,
        "an event-driven Cox analysis was given more power in a larger trial, which only brings "
        "its events sooner.",
        reaches_trial=True,
    ),
    _Correction(
        _SECOND,
        _cases_that_cannot_wait,
        "an analysis was given the power of a count of cases for which the trial does not wait.",
        reaches_trial=True,
    ),
    _Correction(
        _SECOND,
        _secondary_without_incidence,
        "a secondary analysis with no incidence kept the others from the trial's size.",
        reaches_trial=True,
    ),
)


def reasons(
    changes: Sequence[Change], solutions: Sequence[Solution], version: str | None
) -> list[str]:
    """The reason for each correction that explains any of the changes in a release's report."""

    def explains(correction: _Correction, change: Change) -> bool:
        if change.solution:
            return correction.explains(change.solution, change.key)
        return correction.reaches_trial and any(
            correction.explains(solution, change.key) for solution in solutions
        )

    return [
        correction.reason
        for correction in _CORRECTIONS
        if version in correction.versions and any(explains(correction, each) for each in changes)
    ]
