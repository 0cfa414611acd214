"""The looks and bounds of one scenario, and their exact operating characteristics."""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from ...model.rows import Rows
from ...parts.look_rules import are_fractions
from ...stats import cases, sequential
from .split import estimate_cap, exposure_ratio, theta


@dataclass(frozen=True)
class Plan:
    """The looks of one scenario, with their bounds. A single analysis is a plan of one look."""

    looks: list[int]
    efficacy: list[int]
    futility: list[int | None]

    @classmethod
    def of(cls, row: Rows) -> "Plan":
        group, looks = row.get("sequential", {}), looks_of(row)
        theta0 = float(theta(row, row["ratio0"]))
        caps = [int(estimate_cap(row, look)) for look in looks]
        if "spending" in group:
            fractions = np.array(looks) / looks[-1]
            allowed = sequential.spending(
                group["spending"], fractions, row.level, group.get("gamma", 0)
            )
            bounds = sequential.spending_bounds(looks, theta0, allowed, caps)
        elif "thresholds" in group:
            bounds = sequential.posterior_bounds(looks, theta0, group["prior"], group["thresholds"])
        elif group:
            bounds = [-1 if bound is None else bound for bound in group["efficacy_bounds"]]
        else:
            bounds = [int(cases.exact_bound(looks[0], theta0, row.level))]
        efficacy = [min(pair) for pair in zip(bounds, caps, strict=True)]
        return cls(looks, efficacy, group.get("futility_bounds", [None] * len(looks)))

    def stopping(self, row: Rows, ratio: float) -> sequential.Stopping:
        """The chances of stopping, with the futility bounds obeyed."""
        return sequential.stopping(
            self.looks, self.efficacy, self.futility, float(theta(row, ratio))
        )

    def alpha_spent(self, row: Rows) -> tuple[float, ...]:
        """The cumulative type I error. Futility is non-binding, so it is ignored."""
        null = sequential.stopping(
            self.looks, self.efficacy, None, float(theta(row, row["ratio0"]))
        )
        return tuple(accumulate(null.efficacy))

    def efficacies(self, row: Rows, bounds: list[int] | list[int | None]) -> tuple[float, ...]:
        """The efficacy that each bound's split estimates."""
        counts = np.array(bounds, dtype=float)
        return tuple(cases.efficacy_at(counts, np.array(self.looks), exposure_ratio(row)).tolist())

    def results(self, row: Rows) -> dict[str, Any]:
        """The results by look."""
        true = self.stopping(row, row["ratio1"])
        group = {k: tuple(v) if isinstance(v, list) else v for k, v in row["sequential"].items()}
        if are_fractions(row["sequential"]["looks"]):
            group["look_fractions"] = group["looks"]
        return {
            **group,
            "looks": tuple(self.looks),
            "efficacy_bounds": tuple(self.efficacy),
            "futility_bounds": tuple(self.futility),
            "efficacy_probability": true.efficacy,
            "futility_probability": true.futility,
            "alpha_spent": self.alpha_spent(row),
            "ve_at_bounds": self.efficacies(row, self.efficacy),
            "look_times": (math.nan,) * len(self.looks),
            "expected_cases": true.expected_cases,
        }


def looks_of(row: Rows) -> list[int]:
    """The cases at each look."""
    looks = row.get("sequential", {}).get("looks", [1])
    if are_fractions(looks):
        return sequential.look_counts(looks, int(row["cases_total"]))
    return [int(look) for look in looks]
