"""The warnings about testing rules. Each is given to the member that it concerns."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from ...model.design import Solution
from ...model.findings import Notice
from ...text import numbers
from .rule import PROCEDURES, Rule

_WEAK = 0.5
_ROUNDING = 1 + 1e-9
# The keys in which two tests of one statistic may differ.
_NULLS = {"ve0", "ratio0", "difference0", "p0", "gmt0"}
_LABELS = {"name", "role", "power", "rationale", "solve_for", "size_from"}

# A warning, and the name of the analysis that earns it.
Earned = tuple[str, Notice]


def of(rules: Sequence[Rule], solutions: Mapping[str, Solution]) -> list[Earned]:
    """Each warning about the rules, whose members are placed in the trial."""
    found = [*_family_errors(rules, solutions), *_weak_members(rules, solutions)]
    for rule in rules:
        found += _unused_level(rule)
        found += _same_statistic(rule, solutions)
    return list(dict.fromkeys(found))


def earned(name: str, code: str, finding: str, remedy: str) -> Earned:
    """A warning for the named analysis. With no ``finding``, only the author is told."""
    message = f"{finding} {remedy}".strip()
    return name, Notice(code=code, rows=(0,), message=message, finding=finding)


def _family_errors(rules: Sequence[Rule], solutions: Mapping[str, Solution]) -> Iterator[Earned]:
    sequences = [rule for rule in rules if rule.rule == "sequence"]
    for sequence in sequences:
        first = sequence.analyses[0]
        for split in rules:
            if first in split.analyses and (split.is_procedure or split.rule == "any"):
                yield from _after_a_split(sequence, split, solutions)
    yield from _branches(sequences, rules, solutions)


def _after_a_split(
    sequence: Rule, split: Rule, solutions: Mapping[str, Solution]
) -> Iterator[Earned]:
    """The later members of a sequence that take more than its first member has to pass on."""
    first = solutions[sequence.analyses[0]]
    share, name = first.in_trial.level, first.analysis.name
    if split.is_procedure:
        assert first.place.adjustment
        share = first.place.adjustment.levels[0]
    kept = 1.0
    if split.is_procedure and split.rule != "dunnett":
        kept = max(1 - split.graph[1][split.analyses.index(name)].sum(), 0)
    later = [each for each in sequence.analyses[1:] if each not in split.analyses]
    for other in later:
        level = solutions[other].in_trial.level
        if level <= share * kept * _ROUNDING:
            continue
        lead = f"“{other}” is tested at {numbers.number(level)} once “{name}” succeeds, but"
        remedy = f"Put “{other}” and the analyses before it in one rule: graph."
        if kept < 1:
            why = f"{PROCEDURES[split.rule]} has by then passed that analysis’s level to others"
        else:
            why = f"that analysis holds only {numbers.number(share)} of the family’s level"
            remedy = f"Give “{other}” a one-sided level of at most {_rounded_down(share)}."
        finding = f"{lead} {why}. So the rules together do not keep the family’s type I error."
        yield earned(other, "family_error", finding, remedy)


def _rounded_down(level: float) -> str:
    return f"{math.floor(level * 1e6 + 1e-6) / 1e6:g}"


def _branches(
    sequences: Sequence[Rule], rules: Sequence[Rule], solutions: Mapping[str, Solution]
) -> Iterator[Earned]:
    """The analyses whose success opens several others, which together take more than its level."""
    following: dict[str, list[str]] = {}
    for earlier, later in dict.fromkeys(p for rule in sequences for p in pairwise(rule.analyses)):
        following.setdefault(earlier, []).append(later)
    for name, opened in following.items():
        levels = [solutions[each].in_trial.level for each in opened]
        are_one_family = any(set(opened) <= set(r.analyses) and r.rule != "any" for r in rules)
        most = max(solutions[name].in_trial.level, *levels)
        if not are_one_family and sum(levels) > most * _ROUNDING:
            finding = (
                f"Once “{name}” succeeds, {numbers.listing(map(numbers.quoted, opened))} are "
                f"tested at levels that sum to {numbers.number(sum(levels))}. So the rules "
                "together do not keep the family’s type I error."
            )
            remedy = "Put them in one sequence, or divide the level among them."
            yield earned(opened[-1], "family_error", finding, remedy)


def _weak_members(rules: Sequence[Rule], solutions: Mapping[str, Solution]) -> Iterator[Earned]:
    for name in dict.fromkeys(name for rule in rules for name in rule.analyses):
        adjustment, power = solutions[name].place.adjustment, solutions[name].in_trial.stated_power
        under = ""
        if adjustment and adjustment.procedure:
            under = f" under {adjustment.procedure}"
        elif adjustment:
            power, under = adjustment.power_when_tested, " at the look at which it is tested"
        if adjustment and max(adjustment.levels) == 0:
            finding = "The graph never gives this analysis any level, so it cannot succeed."
            yield earned(name, "weak_member", finding, "Give it a weight, or a transition to it.")
        elif power < _WEAK:
            finding = (
                f"This analysis is in a testing rule, and has only {numbers.power(power, _WEAK)} "
                f"power{under}."
            )
            remedy = "Give it more participants or cases, or justify this under rationale."
            if any(name in rule.analyses[:-1] for rule in rules if rule.rule == "sequence"):
                remedy = "Give it more participants or cases, or put it later in its sequence."
            yield earned(name, "weak_member", finding, remedy)


def _unused_level(rule: Rule) -> Iterator[Earned]:
    """The warning that a graph's weights leave some of the level unused."""
    total = sum((rule.weights or {}).values())
    if rule.rule == "graph" and total < 0.99:
        finding = f"The graph’s weights use only {numbers.percent(total)} of the family’s level."
        remedy = "Weights are shares of the level, and not levels: make them sum to 1."
        yield earned(rule.analyses[0], "level_unused", finding, remedy)


def _same_statistic(rule: Rule, solutions: Mapping[str, Solution]) -> Iterator[Earned]:
    """The advice for two members of a sequence that differ only in their null."""
    if rule.rule != "sequence" or rule.correlation is not None or rule.spending:
        return
    for earlier, later in pairwise(solutions[name] for name in rule.analyses):
        one, other = earlier.analysis.written, later.analysis.written
        differing = {key for key in {*one, *other} - _LABELS if one.get(key) != other.get(key)}
        if later.analysis.size_from == earlier.analysis.name:
            differing -= {"n_vaccine", "n_control", "allocation_ratio"}
        if differing and differing <= _NULLS:
            how = "correlation: 1 to the rule"
            if len(rule.analyses) > 2:
                how = "a correlation matrix to the rule, with 1 for these two"
            remedy = (
                f"This analysis differs from “{earlier.analysis.name}” only in its null, and is "
                f"taken to be independent of it. If both test one statistic, add {how}."
            )
            yield earned(later.analysis.name, "same_statistic", "", remedy)
