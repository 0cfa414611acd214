"""The warnings that an analysis earns only as a part of its trial."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from ..model.design import Solution
from ..model.rows import Rows
from ..parts.effects.precision import PrecisionDesign
from ..text import numbers
from . import calendar_warnings, events
from .layout import Layout
from .member import final_count, has_participants, is_event_driven
from .membership import is_member, pools_every_vaccine
from .testing import results as rule_results
from .testing import warnings as rule_warnings
from .testing.rule import Rule
from .testing.warnings import Earned, earned

# A trial ends well before its follow-up does, if it then has under this share of the cases.
_EARLY = 0.75
_COMPARATORS = {"placebo": "placebo", "active": "an active vaccine"}


def of(layout: Layout, solutions: Mapping[str, Solution], rules: Sequence[Rule]) -> list[Earned]:
    """Each warning about the members of a trial, which are placed in it."""
    members = [each for each in solutions.values() if is_member(each.analysis)]
    found = [*_missed_targets(layout, members), *_margins_against_placebo(members)]
    if layout.trial:
        found += [*_missed_joint_targets(solutions, rules), *_early_ends(members)]
        found += [*_two_comparators(layout, members), *_arms_left_out(layout, members)]
        found += calendar_warnings.of(layout, solutions)
    if layout.enrolment and not layout.is_declared:
        found += _undeclared(layout, members)
    return found + rule_warnings.of(rules, solutions)


def _warning(solution: Solution, code: str, finding: str, remedy: str) -> Earned:
    return earned(solution.analysis.name, code, finding, remedy)


def _missed_targets(layout: Layout, members: Sequence[Solution]) -> Iterator[Earned]:
    for solution in members:
        row, target = solution.in_trial, solution.in_trial["target_power"]
        power, adjustment, under = row["power_in_trial"], solution.place.adjustment, ""
        if adjustment and adjustment.procedure:
            power, under = adjustment.power_by_method, f" under {adjustment.procedure}"
        if power < target - 1e-12:
            basis = ", by the formula," if row.by_formula and row.get("check_method") else ""
            finding = (
                f"In this trial the {solution.design.chance}{under}{basis} is "  # type: ignore[attr-defined]
                f"{numbers.power(power, target)}, which is short of the target "
                f"of {numbers.percent(target)}."
            )
            remedy = "Enrol more, or lower the target."
            if isinstance(solution.design, PrecisionDesign):
                finding = solution.design.shortfall(row)
            if "analysis_time" in row and not solution.place.ends_trial:
                finding += " Its cases are counted when the primary analysis has its own."
                remedy = "Only more primary cases would meet it: ask for more, or lower the target."
            elif (solution.analysis.subset or 0) > 1:
                remedy = "Write subset: needed, or lower the target."
            elif (row.is_cut_short or under) and not layout.is_declared:
                remedy = "Declare the trial, which is then sized for this, or lower the target."
            yield _warning(solution, "target_missed", finding, remedy)
        elif layout.is_declared and solution.place.ends_trial and _lacks_cases(solution):
            finding = (
                f"Only {numbers.fixed(float(events.expected_cases(row)), 0)} of the "
                f"{numbers.counted(final_count(row) or 0, 'case')} are expected by the planned end."
            )
            yield _warning(solution, "target_missed", finding, "Enrol more, or follow for longer.")


def _lacks_cases(solution: Solution) -> bool:
    row = solution.in_trial
    if not has_participants(solution.analysis) or row["solve_for"] == "follow_up":
        return False
    return bool(events.expected_cases(row) < (final_count(row) or 0) - 0.5)


def _missed_joint_targets(
    solutions: Mapping[str, Solution], rules: Sequence[Rule]
) -> Iterator[Earned]:
    for rule in rules:
        if rule.power is None:
            continue
        together = [solutions[name] for name in rule.analyses]
        powers = np.array([each.in_trial["power_in_trial"] for each in together])
        if (power := float(rule_results.all_succeed(rule, powers))) < rule.power - 1e-12:
            finding = (
                f"The joint power of {numbers.listing(map(numbers.quoted, rule.analyses))} is "
                f"{numbers.power(power, rule.power)}, which is short of the target of "
                f"{numbers.percent(rule.power)}."
            )
            weakest = min(together, key=lambda each: each.in_trial["power_in_trial"])
            yield _warning(weakest, "target_missed", finding, "Enrol more, or lower the target.")


def _early_ends(members: Sequence[Solution]) -> Iterator[Earned]:
    """The analyses of disease whose follow-up the end of the trial is expected to cut short."""
    ending = [each for each in members if each.place.ends_trial]
    if not ending or not all(has_participants(each.analysis) for each in ending):
        return
    share = max(_share_of_cases_at_end(each.in_trial) for each in ending)
    for solution in members:
        assumes_follow_up = "ve1" in solution.design.keys and has_participants(solution.analysis)
        adjustment = solution.place.adjustment
        if adjustment and adjustment.follows:  # its power at the look allows for the early end
            continue
        is_timed = solution.place.ends_trial or "analysis_time" in solution.in_trial
        if share < _EARLY and assumes_follow_up and not is_timed:
            finding = (
                f"The trial is expected to end with {numbers.percent(share, 0)} of the primary "
                "cases that full follow-up would give. This power assumes that follow-up is "
                "completed all the same."
            )
            remedy = (
                "Say under rationale that it is; or give this analysis the incidence that it "
                "would have by then."
            )
            yield _warning(solution, "ends_early", finding, remedy)


def _share_of_cases_at_end(row: Rows) -> float:
    return (final_count(row) or math.inf) / float(events.expected_cases(row))


def _margins_against_placebo(members: Sequence[Solution]) -> Iterator[Earned]:
    for solution in members:
        row, place = solution.in_trial, solution.place
        is_named_so = any("placebo" in arm.casefold() for arm in place.control.arms)
        is_placebo = row.get("comparator", "placebo" if is_named_so else None) == "placebo"
        has_margin = row.get("ve0", 0) < 0 < row.direction
        is_primary_harm = row.get("is_harm") and solution.analysis.role
        if (
            is_placebo
            and has_margin
            and not (solution.analysis.role == "safety" or is_primary_harm)
        ):
            finding = (
                "The margin allows the vaccine to be worse than placebo, so a success would not "
                "show that it protects."
            )
            remedy = (
                "Give a null of 0 or more; or, to rule out a harm, give ratio0 and ratio1 with "
                "comparator: placebo, or add role: safety."
            )
            yield _warning(solution, "margin_against_placebo", finding, remedy)


def _two_comparators(layout: Layout, members: Sequence[Solution]) -> Iterator[Earned]:
    first: dict[object, Solution] = {}
    for solution in members:
        if (own := solution.in_trial.get("comparator")) not in _COMPARATORS:
            continue
        earlier = first.setdefault(layout.members[solution.analysis.name].control, solution)
        if (other := earlier.in_trial["comparator"]) != own:
            finding = (
                f"The control arm has {_COMPARATORS[own]} here, and {_COMPARATORS[other]} in "
                f"“{earlier.analysis.name}”."
            )
            remedy = (
                "Give comparator once; or declare a trial with both arms, and each control_arm."
            )
            yield _warning(solution, "two_comparators", finding, remedy)


def _arms_left_out(layout: Layout, members: Sequence[Solution]) -> Iterator[Earned]:
    """The safety analyses that by default leave out a vaccine, as it is some analysis's control."""
    assert layout.trial
    studied = {arm for each in members for arm in each.place.vaccine.arms}
    for solution in members:
        if not pools_every_vaccine(solution.analysis):
            continue
        pooled = solution.place.vaccine.arms
        left_out = [arm for arm in layout.trial.arms if arm in studied and arm not in pooled]
        if left_out:
            finding = (
                f"This leaves out the {numbers.listing(map(numbers.quoted, left_out))} "
                f"{'arms' if len(left_out) > 1 else 'arm'}, which another analysis studies."
            )
            every = json.dumps([*pooled, *left_out], ensure_ascii=False)
            remedy = f"Name the arms that count, as in vaccine_arm: {every}."
            yield _warning(solution, "arm_left_out", finding, remedy)


def _undeclared(layout: Layout, members: Sequence[Solution]) -> Iterator[Earned]:
    """The warning that analyses which look like different people are taken to be the same."""
    assert layout.enrolment
    solving = [each for each in members if _solves_for_people(each)]
    shares = Fraction(layout.allocation or 1).limit_denominator(10)
    arms = f"arms: {{Vaccine: {shares.numerator}, Control: {shares.denominator}}}"
    if not layout.allocation:
        arms = "arms: [Vaccine]"
    populations = {each.analysis.written.get("population"): each for each in reversed(solving)}
    named = [each for population, each in populations.items() if population]
    if len(named) > 1:
        names = [each.analysis.name for each in members if each in named]
        cohorts = json.dumps(names, ensure_ascii=False)
        finding = (
            f"{numbers.listing(map(numbers.quoted, names))} have different populations, and are "
            "taken to be made in the same participants."
        )
        remedy = (
            f"If they are separate groups, add trial: {{{arms}, cohorts: {cohorts}}}, "
            f"and give each analysis its cohort. If not, add trial: {{{arms}}}."
        )
        yield _warning(named[0], "undeclared_trial", finding, remedy)
        return
    for solution in solving if len(solving) > 1 else ():
        if solution.in_trial["n_total"] > 2 * solution.base["n_total"]:
            finding = (
                "This analysis is taken to be made in all the participants, which is over twice "
                f"the {numbers.number(solution.base['n_total'])} that it needs."
            )
            remedy = f"To say so, add trial: {{{arms}}}."
            if not is_event_driven(solution.analysis):
                remedy += " If it is made in only as many as it needs, also give it subset: needed."
            yield _warning(solution, "undeclared_trial", finding, remedy)
    primary = events.primary([each.analysis for each in members])
    governing = next(each for each in members if each.place.governs)
    for solution in members:
        if solution.analysis.name in primary and solution.place.is_part and governing in solving:
            given = solution.base.get("enrol_total", solution.base["n_total"])
            finding = (
                f"This analysis needs more than the {numbers.number(given)} participants that are "
                f"given for “{solution.analysis.name}”, and the trial is enlarged for it."
            )
            remedy = f"If that size is the trial's, add trial: {{{arms}, enrol: {given:.0f}}}."
            yield _warning(governing, "undeclared_trial", finding, remedy)


def _solves_for_people(solution: Solution) -> bool:
    is_solved = solution.rows["solve_for"] == "sample_size" or bool(solution.place.joint)
    has_own = "n_control" in solution.rows.given and is_event_driven(solution.analysis)
    return is_solved and has_participants(solution.analysis) and not has_own
