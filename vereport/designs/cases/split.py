"""The test of how a number of cases splits between the arms, in a single analysis."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...model.findings import Notice, Problem, notices, problems
from ...model.part import Part
from ...model.rows import Rows
from ...parts import references
from ...parts.effects import efficacy, waning
from ...stats import cases
from ...stats.arrays import Array, Numbers
from ...stats.counts import binomial_cdf
from ...text import numbers


def exposure_ratio(rows: Rows) -> Numbers:
    """The vaccine arm's person-time over the control arm's."""
    longer = rows.get("exposure_vaccine", 1) / rows.get("exposure_control", 1)
    return rows["allocation_ratio"] * longer


def theta(rows: Rows, ratio: Numbers) -> Numbers:
    """The chance that a case falls in the vaccine arm."""
    return np.minimum(cases.vaccine_share(ratio, exposure_ratio(rows)), 1 - 1e-15)


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the log ratio, times the cases."""
    share = theta(rows, waning.mean_ratio(rows))
    return 1 / share, 1 / (1 - share)


def estimate_cap(rows: Rows, total: Numbers) -> Numbers:
    """The most vaccine cases that meet the criterion on the estimate, if there is one."""
    if "min_ve_estimate" not in rows:
        return total
    return cases.estimate_bound(total, theta(rows, efficacy.complement(rows["min_ve_estimate"])))


def formula_power(rows: Rows) -> Array:
    """The normal approximation to the power; with a criterion on the estimate, the lesser power."""
    total, true = rows["cases_total"], theta(rows, waning.mean_ratio(rows))
    power = cases.asymptotic_power(total, theta(rows, rows["ratio0"]), true, rows.z, 1)
    if "min_ve_estimate" not in rows:
        return power
    least = theta(rows, efficacy.complement(rows["min_ve_estimate"]))
    return np.minimum(power, cases.asymptotic_power(total, least, true, 0, 1))


def success_bound(rows: Rows) -> Array:
    """The most vaccine cases with which a single analysis succeeds."""
    total = rows["cases_total"]
    bound = cases.exact_bound(total, theta(rows, rows["ratio0"]), rows.level)
    return np.minimum(bound, estimate_cap(rows, total))


def exact_power(rows: Rows) -> Array:
    total, share = rows["cases_total"], theta(rows, waning.mean_ratio(rows))
    if np.all(rows.direction < 0):  # the other tail, in which the arms change places
        bound = cases.exact_bound(total, 1 - theta(rows, rows["ratio0"]), rows.level)
        return binomial_cdf(bound, total, 1 - share)
    return binomial_cdf(success_bound(rows), total, share)


def seconds(rows: Rows, solving: bool) -> Array:
    costs = {"sample_size": 4e-3 + 2e-5 * rows["cases_total"], "ve1": 0.02}
    return np.asarray(costs.get(rows["solve_for"] if solving else "power", 6e-4))


def with_final_bound(rows: Rows, bound: Array) -> Rows:
    """The rows with the final analysis's bound, and the efficacy estimated at it."""
    estimate = cases.efficacy_at(bound, rows["cases_total"], exposure_ratio(rows))
    return rows.set(max_vaccine_cases=bound, ve_at_bound=estimate)


class Split(Part):
    """The rule, results and warning that the design has with any number of looks."""

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        ratio1 = efficacy.stated_ratio(rows)
        if (
            rows.get("solve_for") == "sample_size"
            and "min_ve_estimate" in rows
            and ratio1 is not None
        ):
            yield from problems(
                rows,
                rows["min_ve_estimate"] >= efficacy.complement(ratio1),
                "min_ve_estimate",
                lambda row: (
                    f"{row['min_ve_estimate']:g} is not below the true efficacy, so the "
                    "estimate misses it about half the time or more, at any size. Lower it."
                ),
            )

    def results(self, rows: Rows) -> dict[str, Any]:
        total, share = rows["cases_total"], theta(rows, waning.mean_ratio(rows))
        return {"events_vaccine": total * share, "events_control": total * (1 - share)}

    def finished(self, rows: Rows) -> Rows:
        ends = ("cases_total_first", "cases_total_stable")
        return rows.set(**{name: rows.get(name, np.nan) for name in ends})

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from notices(
            rows,
            rows["actual_alpha"] > rows.level * (1 + 1e-9),
            "size_inflated",
            lambda row: (
                f"These bounds have a one-sided type I error of "
                f"{numbers.tail(row['actual_alpha'])}, above the level of "
                f"{numbers.number(row.level)}."
            ),
            "Make the bounds for success stricter, or set them by a spending function.",
        )

    def shown(self, rows: Rows) -> list[str]:
        return ["actual_alpha"]

    def references(self, rows: Rows) -> list[str]:
        return [references.BLACKWELDER]


class OneLook(Part):
    """The bound and the type I error of a single analysis."""

    codes = ("success_impossible",)

    def finished(self, rows: Rows) -> Rows:
        bound = success_bound(rows)
        size = binomial_cdf(bound, rows["cases_total"], theta(rows, rows["ratio0"]))
        return with_final_bound(rows.set(actual_alpha=size), bound)

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        message = "No split of so few cases can succeed, so the power is 0."
        none = rows["max_vaccine_cases"] < 0
        yield from notices(rows, none, "success_impossible", message, "Raise cases_total.")
