"""Testing rules: the chance that several analyses succeed as a rule requires."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np

from ..model.design import Analysis
from ..model.findings import Problem
from ..model.rows import Rows
from ..solving import check
from ..text import numbers
from .membership import unknown_name


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A testing rule: ``all``, ``any`` or a ``sequence`` of some analyses must succeed.

    ``alpha`` is the family's one-sided level, and ``power`` a joint target to solve for.
    """

    rule: str
    analyses: tuple[str, ...]
    alpha: float | None = None
    power: float | None = None


def mistakes(rule: Rule, analyses: Mapping[str, Analysis], *, has_trial: bool) -> Iterator[Problem]:
    """What is wrong with a rule's members."""
    members = [analyses[name] for name in rule.analyses if name in analyses]
    for name in rule.analyses:
        if name not in analyses:
            yield Problem("analyses", unknown_name(name, list(analyses)))
        elif "alpha" not in analyses[name].inputs:
            yield Problem("analyses", f"“{name}” tests no hypothesis. Leave it out of the rule.")
        elif has_trial and not analyses[name].design.randomised:
            yield Problem(
                "analyses", f"“{name}” is no part of the trial. Leave it out of the rule."
            )
    levels = [m.inputs.row(m.base).level for m in members if "alpha" in m.inputs]
    if rule.alpha is not None and sum(levels) > rule.alpha * (1 + 1e-9):
        yield Problem(
            "alpha",
            f"{{value}} is less than the sum of the members' one-sided levels, "
            f"{numbers.listing(map(numbers.number, levels))}. Lower their alpha: an even split is "
            f"{rule.alpha / len(levels):.6g} for one tail of each.",
        )
    ratios = {float(a) for m in members for a in _stated_allocation(m)}
    if rule.power is not None and len(ratios) > 1:
        listed = numbers.listing(map(numbers.allocation, sorted(ratios)))
        why = f"analyses that are sized together share one allocation, but these have {listed}."
        yield Problem("analyses", f"{why} Give allocation_ratio once, under defaults.")


def _stated_allocation(analysis: Analysis) -> list[float]:
    """The analysis's allocation as a list of one; empty if it gives none."""
    base = analysis.inputs.row(analysis.base)
    return [base["allocation_ratio"]] if "allocation_ratio" in base.given else []


def allocation(members: Sequence[Analysis]) -> float:
    """The allocation of analyses that are sized together: the first stated, or else 1:1."""
    return next((ratio for member in members for ratio in _stated_allocation(member)), 1.0)


def combined(rule: Rule, rows: Sequence[Rows]) -> dict[str, Any]:
    """A rule's result: for independent tests, and the least under any dependence."""
    powers = [row.stated_power for row in rows]
    least = [check.least_power(row) for row in rows]
    independent: Any
    if rule.rule == "any":
        independent, bound = 1 - math.prod(1 - power for power in powers), max(least)
    else:
        # By analysis, the chance that it and all before it succeed; and Bonferroni's bound on that.
        independent = list(accumulate(powers, mul))
        bounds = np.maximum(1 - np.cumsum(1 - np.array(least)), 0).tolist()
        if rule.rule == "sequence":
            bound = bounds
        else:
            independent, bound = independent[-1], bounds[-1]
    given = {"alpha": rule.alpha, "target_power": rule.power}
    return {
        "rule": rule.rule,
        "analyses": list(rule.analyses),
        **{name: value for name, value in given.items() if value is not None},
        "power": independent,
        "power_least": bound,
    }
