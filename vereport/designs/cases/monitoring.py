"""The looks and bounds of one scenario, and their exact operating characteristics."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ... import numbers, progress
from ...stats import cases, sequential
from ...stats.arrays import Numbers
from ...stats.search import UnreachableError
from ..core import effect
from ..core.findings import Problem
from ..core.key import MAX_CASES
from ..core.rows import Rows
from ..core.rules import Given, forbids, needs
from .keys import MAX_LOOKS

_WAYS = ("spending", "thresholds", "efficacy_bounds")


def exposure_ratio(rows: Rows) -> Numbers:
    """The vaccine arm's person-time over the control arm's."""
    longer = rows.get("exposure_vaccine", 1) / rows.get("exposure_control", 1)
    return rows["allocation_ratio"] * longer


def theta(rows: Rows, ratio: Numbers) -> Numbers:
    """The chance that a case falls in the vaccine arm."""
    return np.minimum(cases.vaccine_share(ratio, exposure_ratio(rows)), 1 - 1e-15)


def estimate_cap(rows: Rows, total: Numbers) -> Numbers:
    """The most vaccine cases that meet the criterion on the estimate, if there is one."""
    if "min_ve_estimate" not in rows:
        return total
    return cases.estimate_bound(total, theta(rows, effect.complement(rows["min_ve_estimate"])))


def are_fractions(looks: list[float]) -> bool:
    return max(looks) <= 1


def conflicts(group: Given, solving: bool) -> Iterator[Problem]:
    """The rules within ``sequential``. A value that could not be read is None."""
    ways = [name for name in group if name in _WAYS]
    if not ways and "prior" not in group:
        yield Problem(
            "spending", "is missing. Add it, or prior with thresholds, or efficacy_bounds."
        )
    for extra in ways[1:]:
        why = f"together with {ways[0]}: they are two ways of setting the bounds. Keep one."
        yield from forbids(group, extra, why=why)
    if "thresholds" in group:
        yield from needs(group, "prior", why="Add the two parameters of the protocol's beta prior.")
    elif "prior" in group:
        yield Problem("prior", "{value} is used only with thresholds. Add them, or remove it.")
    if group.get("prior") is not None and len(group["prior"]) != 2:
        yield Problem("prior", "{value} is not two numbers. Give both parameters, in brackets.")
    if group.get("spending") == "hwang_shih_decani":
        yield from needs(group, "gamma", why="Add it: -4 resembles obrien_fleming, and 1 pocock.")
    elif group.get("spending", "") is not None:
        yield from forbids(group, "gamma", why="without spending: hwang_shih_decani. Remove it.")
    if solving:
        why = "while the total is solved for. Set solve_for: power, or remove it."
        yield from forbids(group, "efficacy_bounds", "futility_bounds", why=why)
    if looks := group.get("looks"):
        yield from _look_conflicts(group, looks, solving)


def _look_conflicts(group: Given, looks: list[float], solving: bool) -> Iterator[Problem]:
    if len(looks) > MAX_LOOKS:
        yield Problem("looks", f"has {len(looks):,} looks. Keep at most {MAX_LOOKS}.")
    elif any(later <= earlier for earlier, later in pairwise(looks)):
        yield Problem("looks", "{value} does not increase. Give each look once, in order.")
    elif are_fractions(looks) and looks[-1] != 1:
        yield Problem("looks", "{value} does not end with the final analysis. Add 1 at the end.")
    elif not are_fractions(looks) and any(look % 1 for look in looks):
        yield Problem("looks", "{value} mixes fractions and counts. Use one or the other.")
    elif not are_fractions(looks) and solving:
        yield Problem(
            "looks", f"{{value}} fixes the total, which is being solved for. {_meant(looks)}"
        )
    for name in ("thresholds", "efficacy_bounds", "futility_bounds"):
        if group.get(name) is not None and len(group[name]) != len(looks):
            yield Problem(
                name,
                f"{{value}} has {numbers.counted(len(group[name]), 'entry', 'entries')} for "
                f"{numbers.counted(len(looks), 'look')}. Give one for each look, in order"
                f"{', with null where there is none' * (name != 'thresholds')}.",
            )


def _meant(looks: list[float]) -> str:
    """What looks that were read as counts may have been meant as."""
    if len(looks) == 1 and (count := int(looks[0])) <= MAX_LOOKS:
        even = ", ".join([*(f"{look}/{count}" for look in range(1, count)), "1"])
        return (
            f"It is not a number of looks: for {count} at even steps, the final analysis among "
            f"them, write [{even}]."
        )
    if looks[-1] == 100:
        percentages = ", ".join(f"{look:g}%" for look in looks)
        return f"If they are percentages of the final count, write [{percentages}]."
    return (
        "List every analysis, the final one too: as fractions, or as cases with solve_for: power."
    )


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
                group["spending"], fractions, row["_level"], group.get("gamma", 0)
            )
            bounds = sequential.spending_bounds(looks, theta0, allowed, caps)
        elif "thresholds" in group:
            bounds = sequential.posterior_bounds(looks, theta0, group["prior"], group["thresholds"])
        elif group:
            bounds = [-1 if bound is None else bound for bound in group["efficacy_bounds"]]
        else:
            bounds = [int(cases.exact_bound(looks[0], theta0, row["_level"]))]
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


def _distinct(looks: list[int]) -> bool:
    return all(later > earlier for earlier, later in pairwise([0, *looks]))


def mistake(row: Rows) -> Problem | None:
    """What is wrong with the looks and bounds of a scenario whose total is given."""
    looks, group = looks_of(row), row["sequential"]
    if looks[-1] != row["cases_total"]:
        message = f"{{value}} is not the last look's {looks[-1]:,}. {_meant(group['looks'])}"
        return Problem("cases_total", message)
    if not _distinct(looks):
        return Problem(
            "sequential.looks",
            f"{{value}} gives {looks} cases, which do not increase from 1. Space the looks "
            "further apart, or raise cases_total.",
        )
    for name in ("efficacy_bounds", "futility_bounds"):
        for look, bound in zip(looks, group.get(name, []), strict=False):
            if bound is not None and bound > look - (name == "efficacy_bounds"):
                message = f"{bound} vaccine cases is too many for a look at {look} cases. Lower it."
                return Problem(f"sequential.{name}", message)
    if "futility_bounds" in group:
        plan = Plan.of(row)
        for look, low, high in zip(looks, plan.efficacy, plan.futility, strict=True):
            if high is not None and high <= low:
                return Problem(
                    "sequential.futility_bounds",
                    f"the bounds cross at {look} cases: {low} vaccine cases or fewer succeed, and "
                    f"{high} or more are futile. Raise the futility bound above {low}.",
                )
    return None


def smallest_total(row: Rows) -> int:
    """The smallest total whose exact overall power reaches the target."""
    start = 1.0
    if "spending" in row["sequential"]:  # posterior bounds need not keep to the level
        null, true = (float(theta(row, row[ratio])) for ratio in ("ratio0", "ratio1"))
        start = sequential.fewest_cases(null, true, row["_level"], row["target_power"], MAX_CASES)
    if math.isnan(start):
        raise UnreachableError
    for total in range(int(start), min(MAX_CASES, int(5 * row["_step"]) + 200) + 1):
        tried = row.set(cases_total=total)
        with progress.task(f"exact power at {total:,} cases"):
            if _distinct(looks_of(tried)) and (
                Plan.of(tried).stopping(row, row["ratio1"]).power >= row["target_power"]
            ):
                return total
    raise UnreachableError
