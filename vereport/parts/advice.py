"""Advice to use another design, which is given only where that design loses no assumption."""

from ..model.rows import Rows
from ..text import numbers

# Above this risk a disease is not rare.
COMMON = 0.1
# The assumptions that only some designs allow for: a key that shows each, and its words.
_ASSUMPTIONS = {
    "cluster_size_control": "clusters",
    "cluster_size": "clusters",
    "sequential": "interim looks",
    "uncertainty": "assurance",
    "mean_control": "scores",
    "min_ve_estimate": "a criterion on the estimate",
    "cases_total": "a number of cases",
    "accrual_time": "accrual",
    "efficacy_retained": "waning",
    "loss_rate": "loss to follow-up",
    "thresholds": "posterior thresholds",
    "efficacy_bounds": "bounds that are counts",
    "futility_bounds": "bounds that are counts",
    "planned_cases": "a planned count",
}
_ALLOWED_FOR = {
    "seroresponse": (),
    "negative_binomial": ("uncertainty", "loss_rate"),
    "proportions": ("sequential", "uncertainty"),
    "cox": (
        "sequential",
        "uncertainty",
        "cases_total",
        "accrual_time",
        "efficacy_retained",
        "loss_rate",
    ),
    "cases": ("sequential", "cases_total", "accrual_time", "efficacy_retained", "loss_rate"),
}


def lost_by(design: str, rows: Rows) -> str:
    """In words, the analysis's assumptions that another design would lose; empty if none."""
    written = {*rows.given, *rows.get("sequential", ())}
    lost = {
        words: None
        for key, words in _ASSUMPTIONS.items()
        if key in written and key not in _ALLOWED_FOR[design]
    }
    return numbers.listing(lost) if lost else ""


def use_instead(design: str, rows: Rows, otherwise: str, reason: str = "") -> str:
    """The advice to use a design, with its reason; or ``otherwise``, if it loses anything."""
    return otherwise if lost_by(design, rows) else f"Use design: {design}{reason}."


def use_cases(row: Rows, otherwise: str) -> str:
    """The advice to use ``cases``, whose exact test is for benefit against a rare disease."""
    risks = (row.get(key, 0) for key in ("p_control", "p_event_control", "implied_risk_control"))
    if row.direction < 0 or max(risks) > COMMON:
        return otherwise
    return use_instead("cases", row, otherwise, ", whose test is exact")


def for_inflated_level(row: Rows) -> str:
    """The remedy for a type I error that no other test or allocation of the design mends."""
    return use_cases(row, "Plan a larger trial, as for a higher power.")


def for_formula_that_misses(row: Rows) -> str:
    """The remedy for a formula that is off, where the real test cannot be planned on."""
    return use_cases(row, "Move the target power until the real test has what is wanted.")
