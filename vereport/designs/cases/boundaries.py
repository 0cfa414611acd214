"""The looks and bounds of one scenario, and their exact operating characteristics."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from ...model.rows import Rows
from ...parts.effects import efficacy, waning
from ...parts.exhibits.looks import Bounds, LookSchedule
from ...parts.keys.looks import are_fractions
from ...parts.looks import rules as look_rules
from ...parts.sizes import case_dates
from ...stats import cases, rounding, sequential
from ...stats.counts import binomial_cdf
from .split import estimate_cap, exposure_ratio, theta


@dataclass(frozen=True)
class ExactBoundaries:
    """One scenario's cases at each look, with the bounds on its vaccine cases.

    A single analysis is a trial of one look.
    """

    looks: list[int]
    efficacy: list[int]
    futility: list[int | None]

    @classmethod
    def of(cls, row: Rows) -> "ExactBoundaries":
        """A scenario's boundaries. A finished row keeps its own, at any true efficacy."""
        if "efficacy_probability" in row:
            return cls(
                *(list(row[name]) for name in ("looks", "efficacy_bounds", "futility_bounds"))
            )
        looks = looks_of(row)
        success = _success_bounds(row, looks)
        return cls(looks, success, _futility_bounds(row, looks, success))

    def stopping(self, row: Rows, ratio: float) -> sequential.Stopping:
        """The chances of stopping, with the futility bounds obeyed."""
        shares = theta(row, waning.ratios_by_look(row.set(ratio1=ratio), self.looks))
        return sequential.stopping(self.looks, self.efficacy, self.futility, shares)

    def alpha_spent(self, row: Rows) -> tuple[float, ...]:
        """The cumulative type I error. Futility is non-binding, so it is ignored."""
        share = float(theta(row, row["ratio0"]))
        return tuple(
            accumulate(sequential.stopping(self.looks, self.efficacy, None, share).efficacy)
        )

    def nominal(self, row: Rows) -> tuple[float, ...]:
        """The one-sided p-value at each success bound."""
        share = theta(row, row["ratio0"])
        return tuple(binomial_cdf(np.array(self.efficacy), np.array(self.looks), share).tolist())

    def efficacies(self, row: Rows, bounds: list[int] | list[int | None]) -> tuple[float, ...]:
        """The efficacy that each bound's split estimates."""
        counts = np.array(bounds, dtype=float)
        return tuple(cases.efficacy_at(counts, np.array(self.looks), exposure_ratio(row)).tolist())

    def times(self, row: Rows) -> tuple[float, ...]:
        """The expected date of each look; NaN without accrual."""
        timed = "accrual_time" in row
        return case_dates.of_looks(row, self.looks) if timed else (math.nan,) * len(self.looks)

    def results(self, row: Rows) -> dict[str, Any]:
        """The results by look."""
        true, nominal = self.stopping(row, row["ratio1"]), self.nominal(row)
        group = look_rules.published(row)
        if are_fractions(row["sequential"]["looks"]):
            group["look_fractions"] = group["looks"]
        conditional = [
            math.nan
            if bound is None or look == self.looks[-1]
            else float(sequential.conditional_power(bound, look, self.looks[-1], self.efficacy[-1]))
            for bound, look in zip(self.futility, self.looks, strict=True)
        ]
        return {
            **group,
            "looks": tuple(self.looks),
            "efficacy_bounds": tuple(self.efficacy),
            "futility_bounds": tuple(self.futility),
            "efficacy_probability": true.efficacy,
            "futility_probability": true.futility,
            "alpha_spent": self.alpha_spent(row),
            "nominal_alpha": nominal,
            "confidence_at_bounds": tuple(
                1 - 2 * level if bound >= 0 and level < 0.5 else math.nan
                for level, bound in zip(nominal, self.efficacy, strict=True)
            ),
            "ve_at_bounds": self.efficacies(row, self.efficacy),
            "ve_at_futility_bounds": self.efficacies(row, self.futility),
            "conditional_power_at_futility": tuple(conditional),
            "look_times": self.times(row),
            "expected_cases": true.expected_cases,
        }


def looks_of(row: Rows) -> list[int]:
    """The cases at each look."""
    looks = row.get("sequential", {}).get("looks", [1])
    if are_fractions(looks):
        return sequential.look_counts(looks, int(row["cases_total"]))
    return [int(look) for look in looks]


def _spending_times(row: Rows, looks: list[int]) -> Any:
    """The fractions of the planned cases at which the spending functions are read."""
    return np.minimum(np.array(looks) / row["sequential"].get("planned_cases", looks[-1]), 1)


def _success_bounds(row: Rows, looks: list[int]) -> list[int]:
    """At each look, the most vaccine cases that succeed; -1 where none do."""
    group, theta0 = row.get("sequential", {}), float(theta(row, row["ratio0"]))
    caps = [int(estimate_cap(row, look)) for look in looks]
    if level := look_rules.interim_level(group):  # the last look then spends what is left
        fixed = cases.exact_bound(np.array(looks), theta0, level)
        caps[:-1] = np.minimum(caps, fixed).astype(int).tolist()[:-1]
        # An allowance above 1 never binds, so the caps alone set the interim bounds.
        allowed = np.append(np.full(len(looks) - 1, 2.0), row.level)
        bounds = sequential.spending_bounds(looks, theta0, allowed, caps)
    elif "spending" in group:
        allowed = look_rules.alpha_allowed(group, _spending_times(row, looks), row.level)
        if group["spending"] == "none":
            allowed[:-1] = 0
        bounds = sequential.spending_bounds(looks, theta0, allowed, caps)
    elif "thresholds" in group:
        bounds = sequential.posterior_bounds(looks, theta0, group["prior"], group["thresholds"])
    elif group:
        bounds = [-1 if bound is None else bound for bound in group["efficacy_bounds"]]
    else:
        bounds = [int(cases.exact_bound(looks[0], theta0, row.level))]
    return [min(pair) for pair in zip(bounds, caps, strict=True)]


def _futility_bounds(row: Rows, looks: list[int], success: list[int]) -> list[int | None]:
    """At each look, the fewest vaccine cases that stop the trial; None where none do."""
    group = row.get("sequential", {})
    if "futility_bounds" in group:
        return group["futility_bounds"]
    if "futility_spending" in group:
        allowed = look_rules.beta_allowed(row, _spending_times(row, looks))
        shares = theta(row, waning.ratios_by_look(row, looks))
        return sequential.futility_bounds(looks, success, shares, allowed)
    rules = (look_rules.by_look(row, f"futility_{n}") for n in ("ve", "conditional_power"))
    bounds: list[int | None] = []
    for look, low, estimate, chance in zip(looks, success, *rules, strict=True):
        least = look + 1
        if estimate is not None:
            least = int(rounding.ceil(look * theta(row, efficacy.complement(estimate))))
        elif chance is not None:
            counts = np.arange(look + 1)
            least = int(
                (sequential.conditional_power(counts, look, looks[-1], success[-1]) >= chance).sum()
            )
        least = max(least, low + 1)
        bounds.append(least if least <= look else None)
    return bounds


def schedule(row: Rows) -> LookSchedule:
    """The adopted scenario's looks, as the tables and the chart need them."""
    boundaries = ExactBoundaries.of(row)
    return LookSchedule(
        cases=boundaries.looks,
        success=Bounds(
            apply=sequential.can_succeed(boundaries.efficacy),
            vaccine_cases=boundaries.efficacy,
            estimates=boundaries.efficacies(row, boundaries.efficacy),
        ),
        futility=Bounds(
            apply=[bound is not None for bound in boundaries.futility],
            vaccine_cases=boundaries.futility,
            estimates=boundaries.efficacies(row, boundaries.futility),
        ),
        nominal=boundaries.nominal(row),
        spent=boundaries.alpha_spent(row),
        times=boundaries.times(row),
        stopping=partial(boundaries.stopping, row),
        note="The count of vaccine cases decides; the figures beside it are those at the bound.",
    )
