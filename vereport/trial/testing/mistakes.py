"""What can be wrong with a rule's members."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...model.design import Analysis, SizedDesign
from ...model.findings import Problem
from ...text import numbers
from .. import membership
from ..declaration import Trial
from ..member import has_two_arms
from .rule import Rule


def of(rule: Rule, analyses: Mapping[str, Analysis], trial: Trial | None) -> Iterator[Problem]:
    """What is wrong with a rule's members. ``trial`` is the one that the study declares."""
    if unfit := list(_unfit_members(rule, analyses, trial)):
        yield from unfit
        return
    members = [analyses[name] for name in rule.analyses]
    if rule.rule == "any":
        yield from _split_problems(rule, members)
    if rule.is_procedure:
        yield from _procedure_problems(rule, members)
    if rule.rule == "dunnett":
        yield from _dunnett_problems(members, trial, list(analyses.values()))
    if rule.spending:
        yield from _spending_problems(members)
    ratios = {float(ratio) for member in members for ratio in _stated_allocation(member)}
    if rule.power is not None and len(ratios) > 1:
        listed = numbers.listing(map(numbers.allocation, sorted(ratios)))
        why = f"analyses that are sized together share one allocation, but these have {listed}."
        yield Problem("analyses", f"{why} Give allocation_ratio once, under defaults.")


def allocation(members: Sequence[Analysis]) -> float:
    """The allocation of analyses that are sized together: the first stated, or else 1:1."""
    return next((ratio for member in members for ratio in _stated_allocation(member)), 1.0)


def _stated_allocation(analysis: Analysis) -> list[float]:
    """The analysis's allocation as a list of one; empty if it gives none."""
    base = analysis.inputs.row(analysis.base)
    return [base["allocation_ratio"]] if "allocation_ratio" in base.given else []


def _unfit_members(
    rule: Rule, analyses: Mapping[str, Analysis], trial: Trial | None
) -> Iterator[Problem]:
    for name in rule.analyses:
        if name not in analyses:
            yield Problem("analyses", membership.unknown_name(name, list(analyses)))
        elif analyses[name].design.takes_allocation:
            why = f"“{name}” watches for harm, and claims no success. Leave it out of the rule."
            yield Problem("analyses", why)
        elif "alpha" not in analyses[name].inputs:
            yield Problem("analyses", f"“{name}” tests no hypothesis. Leave it out of the rule.")
        elif trial and not analyses[name].design.randomised:
            why = f"“{name}” is no part of the trial. Leave it out of the rule."
            yield Problem("analyses", why)


def _level(analysis: Analysis) -> float:
    return float(analysis.inputs.row(analysis.base).level)


def _direction(analysis: Analysis) -> float:
    assert isinstance(analysis.design, SizedDesign)
    return np.ravel(analysis.design.effect.prepared(analysis.adopted().inputs).direction)[0]


def _with_levels(members: Sequence[Analysis]) -> str:
    return numbers.listing(f"{numbers.number(_level(each))} in “{each.name}”" for each in members)


def _have_one_level(members: Sequence[Analysis]) -> bool:
    return all(math.isclose(_level(each), _level(members[0])) for each in members)


def _split_problems(rule: Rule, members: Sequence[Analysis]) -> Iterator[Problem]:
    levels = list(map(_level, members))
    if rule.alpha is not None and sum(levels) > rule.alpha * (1 + 1e-9):
        yield Problem(
            "alpha",
            f"{{value}} is less than the sum of the members' one-sided levels, "
            f"{numbers.listing(map(numbers.number, levels))}. Lower their alpha: an even split is "
            f"{rule.alpha / len(levels):.6g} for one tail of each.",
        )


def _has_own_bounds(analysis: Analysis) -> bool:
    """Whether an analysis's bounds for success are not those of one test at its level."""
    group = analysis.inputs.get("sequential")
    if not group:
        return False
    return "spending" not in group or (group["spending"] != "none" and len(group["looks"]) > 1)


def _procedure_problems(rule: Rule, members: Sequence[Analysis]) -> Iterator[Problem]:
    remedy = "Give each member the family's whole level: the rule divides it."
    if not _have_one_level(members):
        why = f"the members' one-sided levels differ: {_with_levels(members)}. {remedy}"
        yield Problem("analyses", why)
    elif rule.alpha is not None and not math.isclose(rule.alpha, _level(members[0])):
        why = (
            f"{{value}} is not the members' one-sided level, {numbers.number(_level(members[0]))}. "
            f"{remedy} This key may then be left out."
        )
        yield Problem("alpha", why)
    for member in filter(_has_own_bounds, members):
        yield Problem(
            "analyses",
            f"“{member.name}” has its own bounds for success, under sequential, and this rule "
            "cannot yet pass a level to those. Use rule: any, with a fixed share of the level for "
            "each; or rule: sequence, with spending.",
        )


def _dunnett_problems(
    members: Sequence[Analysis], trial: Trial | None, every: Sequence[Analysis]
) -> Iterator[Problem]:
    if trial is None:
        why = (
            "dunnett compares the arms of a declared trial with one control. Add trial, with its "
            "arms, and give each analysis its vaccine_arm."
        )
        yield Problem("rule", why)
        return
    instead = "For any other family, use rule: holm."
    if one_armed := [each for each in members if not has_two_arms(each)]:
        yield Problem("analyses", f"“{one_armed[0].name}” has no control side. {instead}")
        return
    first, *others = placed = [membership.of(each, trial, every) for each in members]
    for other in others:
        differences = {
            "design": other.analysis.design.name != first.analysis.design.name,
            "direction": _direction(other.analysis) != _direction(first.analysis),
            "control": other.control != first.control,
            "cohort": other.vaccine.cohorts != first.vaccine.cohorts,
            "subset": other.analysis.written.get("subset") != first.analysis.written.get("subset"),
        }
        if differing := [name for name, differs in differences.items() if differs]:
            why = (
                f"“{first.name}” and “{other.name}” differ in their {numbers.listing(differing)}, "
                f"which dunnett's members share. {instead}"
            )
            yield Problem("analyses", why)
            return
    arms = [arm for each in placed for arm in each.vaccine.arms]
    if twice := [arm for arm in arms if arms.count(arm) > 1]:
        why = f"the arm “{twice[0]}” is in two members, and dunnett compares each once. {instead}"
        yield Problem("analyses", why)


def _spending_problems(members: Sequence[Analysis]) -> Iterator[Problem]:
    first, *later = members
    if len((first.inputs.get("sequential") or {}).get("looks", ())) < 2:
        why = f"“{first.name}”, which is first, has no interim look to spend at. Remove this key."
        yield Problem("spending", why)
    for member in filter(_has_own_bounds, later):
        why = (
            f"“{member.name}” has bounds of its own, under sequential, and with this key it is "
            "tested once, when the first analysis succeeds. Remove one of them."
        )
        yield Problem("spending", why)
    accruing = [each for each in later if not each.design.is_complete_at_looks]
    if not _have_one_level(accruing):
        why = f"the later members' levels differ: {_with_levels(accruing)}. Give them the same."
        yield Problem("analyses", why)
