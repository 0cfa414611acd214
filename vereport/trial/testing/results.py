"""The ``testing`` results: the chance that a rule's analyses succeed as it requires."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.design import Solution
from ...model.place_in_trial import Adjustment
from ...runtime.caching import remembered
from ...solving import check
from ...stats import common_term
from ...stats import procedures as simulated
from ...stats.arrays import Array
from . import after_looks, procedures
from .marginal import Marginal
from .rule import PROCEDURES, Rule


def all_so_far(rule: Rule, powers: Array) -> Array:
    """By member (the first axis), the chance that it and all before it succeed."""
    if (common := rule.common_correlation) is not None:
        return common_term.all_so_far(powers, np.sqrt(common))
    trials = simulated.deviates(rule.matrix)
    return np.apply_along_axis(simulated.all_so_far, 0, powers, trials)


def all_succeed(rule: Rule, powers: Array) -> Array:
    """The chance that all of a rule's members succeed."""
    return all_so_far(rule, powers)[-1]


def of(
    rules: Sequence[Rule], solutions: Mapping[str, Solution]
) -> tuple[list[dict[str, Any]], dict[str, Solution]]:
    """Each rule's result, and the solutions with the levels and powers that the rules give them."""
    placed, found = dict(solutions), {}
    # Another rule takes a procedure's member with the power that it has under that procedure.
    for number, rule in sorted(enumerate(rules), key=lambda each: not each[1].is_procedure):
        members = [placed[name] for name in rule.analyses]
        if rule.is_procedure:
            result, members = _of_procedure(rule, members)
        elif rule.spending:
            result, members = _after_looks(rule, members)
        else:
            result = _at_own_levels(rule, members)
        placed |= {each.analysis.name: each for each in members}
        found[number] = _as_given(rule) | result
    return [found[number] for number in range(len(rules))], placed


def _as_given(rule: Rule) -> dict[str, Any]:
    given = {"target_power" if name == "power" else name: v for name, v in vars(rule).items()}
    given["analyses"] = list(rule.analyses)
    return {name: value for name, value in given.items() if value is not None}


def _at_own_levels(rule: Rule, members: Sequence[Solution]) -> dict[str, Any]:
    """The power at the rule's correlation, and the least under any dependence."""
    powers = np.array([each.in_trial.stated_power for each in members])
    least = np.array([check.least_power(each.in_trial) for each in members])
    if rule.rule == "any":
        return {"power": 1 - all_so_far(rule, 1 - powers)[-1], "power_least": least.max()}
    so_far = all_so_far(rule, powers).tolist()
    bounds = np.maximum(1 - np.cumsum(1 - least), 0).tolist()  # Bonferroni's
    if rule.rule == "sequence":
        return {"power": so_far, "power_least": bounds}
    return {"power": so_far[-1], "power_least": bounds[-1]}


@remembered
def _outcome(rule: Rule, members: Sequence[Marginal]) -> procedures.Outcome:
    return procedures.outcome(rule, members)


def _of_procedure(rule: Rule, members: Sequence[Solution]) -> tuple[dict[str, Any], list[Solution]]:
    real, planned = list(map(Marginal.stated, members)), list(map(Marginal.by_method, members))
    stated = by_method = _outcome(rule, real)
    if [each.power for each in real] != [each.power for each in planned]:
        by_method = _outcome(rule, planned)
    result = {
        "power": list(stated.powers.each),
        "power_all": stated.powers.of_all,
        "power_any": stated.powers.of_any,
        "power_least": None,
    }
    if rule.rule == "dunnett":
        result["nominal_alpha"] = float(stated.first_levels[0])
    adjusted = []
    for at, member in enumerate(members):
        adjustment = Adjustment(
            rule=rule.rule,
            procedure=PROCEDURES[rule.rule],
            levels=(float(stated.first_levels[at]), float(stated.highest_levels[at])),
            power_by_method=by_method.powers.each[at],
        )
        adjusted.append(_adjusted(member, adjustment, stated.powers.each[at]))
    return result, adjusted


def _after_looks(rule: Rule, members: Sequence[Solution]) -> tuple[dict[str, Any], list[Solution]]:
    found, (first, *later) = after_looks.outcome(rule, members), members
    result = {
        "nominal_alpha": found.nominal.tolist(),
        "power": found.so_far.tolist(),
        "power_least": found.least_so_far.tolist(),
    }
    adjusted = [first]
    for member, power in zip(later, found.when_tested[1:].tolist(), strict=True):
        if not member.design.is_complete_at_looks:
            adjustment = Adjustment(
                rule=rule.rule,
                levels=tuple(result["nominal_alpha"]),
                follows=first.analysis.title,
                power_when_tested=power,
            )
            member = _adjusted(member, adjustment)
        adjusted.append(member)
    return result, adjusted


def _adjusted(solution: Solution, adjustment: Adjustment, power: float | None = None) -> Solution:
    """A solution with its adjustment, and with any power that this gives its adopted scenario."""
    place, placed = replace(solution.place, adjustment=adjustment), solution.placed
    assert placed
    rows = placed.rows
    if power is not None:
        rows = rows.set(power_adjusted=np.where(np.arange(rows.count) == rows.base, power, np.nan))
    return replace(solution, place=place, placed=replace(placed, rows=rows, place=place))
