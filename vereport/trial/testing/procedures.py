"""The power of each member of a procedure that adjusts their levels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...stats import common_term, procedures
from ...stats.arrays import Array
from ...stats.procedures import Powers
from .marginal import Marginal
from .rule import Rule


@dataclass(frozen=True)
class Outcome:
    """A procedure's powers, and the one-sided levels that each member starts with and can reach."""

    powers: Powers
    first_levels: Array
    highest_levels: Array


def outcome(rule: Rule, members: Sequence[Marginal]) -> Outcome:
    """What a procedure does with these members."""
    if rule.rule == "dunnett":
        return _dunnett(members)
    level, trials = members[0].level, procedures.deviates(rule.matrix)
    if rule.rule == "hochberg":
        levels = level / np.arange(1, len(members) + 1)[:, None] * np.ones(len(members))
        powers = procedures.by_stepping_up(_powers_at(members, levels), trials)
        return Outcome(powers, levels[-1], levels[0])
    levels = level * procedures.shares_by_set(*rule.graph)
    powers = procedures.by_graph(_powers_at(members, levels), trials)
    return Outcome(powers, levels[0], levels.max(axis=0))


def _powers_at(members: Sequence[Marginal], levels: Array) -> Array:
    """The powers at a table of levels, which has a column for each member."""
    return np.column_stack([each.at(own) for each, own in zip(members, levels.T, strict=True)])


def loadings(members: Sequence[Marginal], *, at_null: bool) -> Array:
    """Each statistic's correlation with the control side's mean, which they share."""
    return np.sqrt([each.control_share(at_null=at_null) for each in members])


def _dunnett(members: Sequence[Marginal]) -> Outcome:
    nominal = common_term.dunnett_level(loadings(members, at_null=True), members[0].level)
    levels = np.full(len(members), nominal)
    (each,), shared = _powers_at(members, levels[None, :]), loadings(members, at_null=False)
    of_all = common_term.all_so_far(each, shared)[-1]
    of_any = common_term.any_succeeds(each, shared)
    return Outcome(Powers(tuple(each.tolist()), float(of_all), float(of_any)), levels, levels)
