"""A sequence whose first member may succeed at an interim look (Glimm, Maurer and Bretz 2010).

The later members are tested once, at that look, against bounds of their own.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ...model.design import Solution
from ...model.rows import Rows
from ...parts.looks import rules as look_rules
from ...solving import check
from ...stats import brownian
from ...stats.arrays import Array
from .. import events
from ..member import final_count, has_participants, is_event_driven
from .marginal import Marginal, probit
from .rule import Rule


@dataclass(frozen=True)
class Outcome:
    """The later members' level at each look; and by member, the powers up to and including it."""

    nominal: Array
    so_far: Array
    least_so_far: Array
    # Each member's power, given that the first has succeeded.
    when_tested: Array


def outcome(rule: Rule, members: Sequence[Solution]) -> Outcome:
    """What a sequence with ``spending`` does with these members."""
    first, *later = members
    times, stops = _look_fractions(first.in_trial), _chances_of_success(first.in_trial)
    accruing = [each for each in later if not each.design.is_complete_at_looks]
    level = (accruing or members)[0].in_trial.level
    group = {"spending": rule.spending, "gamma": rule.rho if rule.gamma is None else rule.gamma}
    allowed = look_rules.alpha_allowed(group, times, level)
    bounds = np.array(brownian.success_bounds(tuple(times), tuple(allowed))[0])

    powers, least = [np.ones(len(times))], [np.ones(len(times))]
    for member in later:
        row = member.in_trial
        if member.design.is_complete_at_looks:
            powers.append(np.full(len(times), row.stated_power))
            least.append(np.full(len(times), check.least_power(row)))
        else:
            drift = probit(Marginal.stated(member).power) - ndtri(level)
            powers.append(ndtr(drift * np.sqrt(_share_at_the_end(first, row) * times) - bounds))
            least.append(powers[-1])
    failures = np.cumsum(1 - np.array(least), axis=0)
    return Outcome(
        nominal=ndtr(-bounds),
        so_far=np.cumprod(powers, axis=0) @ stops,
        least_so_far=np.maximum(stops - failures, 0).sum(axis=1),
        when_tested=np.array(powers) @ stops / max(stops.sum(), 1e-300),
    )


def _look_fractions(row: Rows) -> Array:
    """The looks as shares of the last: by their cases where those are fixed."""
    looks = row["look_fractions"] if "z_bounds" in row else row["looks"]
    return np.array(looks) / looks[-1]


def _chances_of_success(row: Rows) -> Array:
    """The chance of success at each look. Any that a want of cases costs is the last look's."""
    chances = np.array(row.get("check_efficacy_probability") or row["efficacy_probability"])
    return np.diff(np.minimum(np.append(np.cumsum(chances)[:-1], 1), row.stated_power), prepend=0)


def _share_at_the_end(first: Solution, row: Rows) -> float:
    """The share of the data that a later member's power assumes, which the last look has."""
    has_count = is_event_driven(first.analysis) and has_participants(first.analysis)
    if "analysis_time" in row or not has_count:
        return 1
    count = final_count(first.in_trial)
    assert count
    return min(count / float(events.expected_cases(first.in_trial)), 1)
