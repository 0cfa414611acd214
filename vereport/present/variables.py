"""The variables that the prose templates are given. ``docs/customising.md`` publishes them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from .. import designs
from ..model.design import Analysis, Design, SizedDesign, Solution
from ..model.part import Hypothesis
from ..model.rows import Rows
from ..parts.effects import antigens, precision, spread
from ..parts.effects.efficacy import is_harm
from ..solving import check
from ..trial.member import groups
from ..trial.whole import SolvedStudy
from . import answer, assumptions, decisions, estimand, results, sides, wording
from .facts import AnalysisFacts
from .rule_facts import RuleFacts
from .trial_facts import TrialFacts

# The warnings that templates see as verdicts of the check.
_WARNING_VERDICTS = ("oversized", "optimum_not_real")
# The verdicts that mean that the formula's size is not the one that the real test needs.
_SIZE_IS_OFF = ("shortfall", "surplus", *_WARNING_VERDICTS)


class _TemplateRow(dict[str, Any]):
    """A scenario's values. Another design's key is None, so one template can serve every design."""

    def __missing__(self, name: str) -> None:
        if not any(name in designs.find(each).keys for each in designs.NAMES):
            raise KeyError(name)


def of_analysis(solution: Solution) -> dict[str, Any]:
    """The variables of an analysis's templates. ``row`` is at the size that the trial gives it."""
    analysis, placed = solution.analysis, solution.placed or solution
    design, in_trial = placed.design, placed.base
    row, verdicts = _published_row(placed), _verdicts(solution)
    own_verdicts = [name for name, indices in verdicts.items() if analysis.base in indices]
    antigen_rows = _antigen_rows(design, in_trial)
    common = {
        "row": row,
        "alone": _published_row(solution),
        "facts": AnalysisFacts(
            design=design.name,
            row=row,
            antigen_rows=antigen_rows,
            verdicts=own_verdicts,
            trial_allocation=solution.place.allocation,
            adjustment=solution.place.adjustment,
        ),
        "words": {name: key.show(row[name]) for name, key in design.keys.items() if key.choices},
        "sides": sides.of(solution),
        "as_written": partial(_as_written, analysis, in_trial),
        "is_written_with_unit": analysis.units.__contains__,
        "reasons": assumptions.reasons(solution),
        "terms": partial(wording.words, analysis=analysis),
        "role": analysis.role,
        "population": analysis.written.get("population"),
        "intercurrent_events": "; ".join(estimand.intercurrent_events(analysis)) or None,
        "endpoint": analysis.endpoint,
        "has_estimand": estimand.is_given(analysis),
        "is_short": analysis.is_short,
        "is_harm": is_harm(in_trial),
        "summary_measure": wording.words(design.summary, analysis),
        "noun": "trial" if design.randomised else "study",
        "is_case_control": design.is_case_control,
        "given": in_trial.given,
        "target_precision": _target_precision(solution),
        "side": "below" if in_trial.direction == -1 else "above",
        "scenario": analysis.base + 1,
        "scenarios": solution.rows.count,
        "verdicts": {name: [index + 1 for index in indices] for name, indices in verdicts.items()},
        "standing": _standing(solution),
        "part": "summary",
        "is_averaged": False,
        "detectable": None,
    }
    if not isinstance(design, SizedDesign):
        return common | {"decision": decisions.sentence(placed)}
    effect_is_solved = in_trial["solve_for"] == design.effect.goal
    return common | {
        "real_power": check.best_power(in_trial),
        "stated_power": in_trial.stated_power,
        "unadjusted_power": in_trial.unadjusted_power,
        "is_averaged": design.is_averaged,
        "is_off": any(name in own_verdicts for name in _SIZE_IS_OFF),
        "least_power": check.least_power(in_trial),
        "hypothesis": _hypothesis(design, in_trial, analysis),
        "antigens": antigen_rows,
        "needed": design.needed(in_trial),
        "detectable": design.effect.shown_value(in_trial) if effect_is_solved else None,
    }


def of_first_page(solved: SolvedStudy, protocol: Callable[[Solution], str]) -> dict[str, Any]:
    """The variables of the first page's templates.

    ``protocol`` gives the sentences from which an analysis's size can be reproduced.
    """
    by_name = {
        solution.analysis.name: _on_first_page(solution, position, solved)
        | {"protocol": partial(protocol, solution)}
        for position, solution in enumerate(solved.solutions, start=1)
    }
    analyses, whole = list(by_name.values()), results.whole(solved)
    trial = whole["trial"] | {"allocation": solved.allocation}
    solutions, testing = {each.analysis.name: each for each in solved.solutions}, []
    for result in whole["testing"]:
        rule = result | {"analyses": [by_name[name] for name in result["analyses"]]}
        members = [solutions[name] for name in result["analyses"]]
        testing.append(rule | {"facts": RuleFacts(rule, members)})
    return {
        "analyses": analyses,
        "trial": trial,
        "testing": testing,
        "facts": TrialFacts(study=solved, by_name=by_name, testing=testing),
    }


def warnings_for_reviewer(solution: Solution) -> list[str]:
    """The warnings as the report prints them, each with any justification that the author gave."""
    justifications, printed = solution.analysis.rationale, []
    for notice in (solution.placed or solution).warnings:
        if notice.finding:
            text = wording.words(notice.finding, solution.analysis)
            if notice.code in justifications:
                text += f" Justification: {justifications[notice.code]}"
            printed.append(text)
    return printed


def _as_written(analysis: Analysis, row: Rows, name: str, like: str = "") -> str:
    """A value with its unit: the one that its author wrote, or wrote for the key ``like``."""
    return assumptions.as_written(analysis.design.keys[like or name], row[name], analysis)


def _hypothesis(design: SizedDesign, row: Rows, analysis: Analysis) -> Hypothesis:
    found = design.effect.hypothesis(row)
    found = replace(found, aim=found.aim or found.claim, condition=found.condition or found.premise)
    return Hypothesis(**{name: wording.words(text, analysis) for name, text in vars(found).items()})


def _template_row(design: Design, row: Rows) -> _TemplateRow:
    """A scenario's inputs and results; None for each key of the design that has no value."""
    return _TemplateRow({name: results.clean(row.get(name)) for name in design.keys})


def _target_precision(solution: Solution) -> str:
    """The precision that an analysis of one arm asks for, in words; empty if it asks for none."""
    target, design = solution.base.get("target_precision", math.nan), solution.design
    if math.isnan(target) or not isinstance(design, precision.PrecisionDesign):
        return ""
    return precision.in_words(design.keys["precision"], target)


def _published_row(solution: Solution) -> _TemplateRow:
    """The published results of the adopted scenario."""
    published = results.record(solution, solution.analysis.base)
    row = _TemplateRow(dict.fromkeys(solution.design.keys) | published)
    # Templates ask ``"cases_total" in row`` to learn whether the size is in cases.
    if row["cases_total"] is None:
        row.pop("cases_total", None)
    # A sponsor's statement on dropout also serves a case-control study, which has no such result.
    if row["enrol_total"] and row["dropouts_total"] is None:
        row["dropouts_total"] = round(row["enrol_total"] - row["n_total"], 9)
    # They ask ``row.sawtooth`` to learn whether the sizes were scanned for a saw-tooth.
    if row["stable_checked_to"] is None and "sawtooth" in row:
        row["sawtooth"] = None
    return row


def _verdicts(solution: Solution) -> dict[str, list[int]]:
    """For each verdict, the scenarios that earn it; the adopted one as it stands in the trial."""
    base, placed = solution.analysis.base, solution.placed or solution
    verdicts, in_trial = check.verdicts(solution.rows), check.verdicts(placed.base)
    for code in _WARNING_VERDICTS:
        verdicts[code] = [at for each in solution.warnings if each.code == code for at in each.rows]
        in_trial[code] = [base for each in placed.warnings if each.code == code]
    return {
        name: sorted({*indices, base} if in_trial[name] else set(indices) - {base})
        for name, indices in verdicts.items()
    }


def _antigen_rows(design: Design, row: Rows) -> list[_TemplateRow]:
    """Each antigen's values, with the fold spread that follows from its own spread."""
    antigen_rows = []
    for antigen in antigens.each(row):
        fold = spread.shown_fold(antigen) if spread.stated(antigen) else None
        antigen_rows.append(_template_row(design, antigen.set(fold_spread=fold)))
    return antigen_rows


def _standing(solution: Solution) -> dict[str, Any]:
    """The variable ``standing``: how an analysis stands to the rest of its trial."""
    place, design, row = solution.place, (solution.placed or solution).design, solution.in_trial
    counts = groups(design, row)
    enrolled = sum(int(counts[group]) * size for group, size in place.taken.items())
    standing: dict[str, Any] = {
        "is_the_trial": place.is_the_trial,
        "governs": place.governs,
        "decides": place.decides,
        "ends_trial": place.ends_trial,
        "is_declared": bool(place.vaccine.arms),
        "has_every_arm": place.has_every_arm,
        "is_randomised": place.is_randomised,
        "has_other_size_alone": place.moved,
        "has_other_allocation_alone": _has_other_allocation(solution),
        "sets_size": place.sets_size,
        "is_part": place.is_part,
        "ignores_clusters": place.ignores_clusters,
        "allocation": place.allocation,
        "source": place.source,
        "joint": place.joint,
        "joint_target": place.joint_target,
        "adjustment": place.adjustment,
        "procedure": place.adjustment.procedure if place.adjustment else "",
        "subset": solution.analysis.written.get("subset"),
        "enrolled": enrolled,
        "taken": enrolled if place.source else 0,
        "in_trial": _template_row(design, row) if design.total else None,
        "power": row.stated_power if design.total else None,
        # These told a released template that ``row`` was at another size than the trial's.
        "moved": False,
        "size": "the adopted size",
        "chance": False,
        "premise": False,
    }
    if isinstance(design, SizedDesign):
        standing["chance"] = design.chance
        standing["premise"] = design.effect.hypothesis(row).premise
    return standing


def _has_other_allocation(solution: Solution) -> bool:
    own, in_trial = solution.base.get("allocation_ratio"), solution.place.allocation
    if own is None or in_trial is None:
        return False
    return not math.isclose(own, in_trial, rel_tol=0.005)


def _on_first_page(solution: Solution, position: int, trial: SolvedStudy) -> dict[str, Any]:
    """One entry of the first page's ``analyses``."""
    design, row = (solution.placed or solution).design, solution.in_trial
    common = {
        "name": wording.title(solution.analysis),
        "anchor": answer.anchor(position),
        "role": solution.analysis.role,
        "endpoint": solution.analysis.endpoint,
        "sized": isinstance(design, SizedDesign),
        "governs": solution.place.governs and trial.size["enrol_total"] is not None,
        "larger_arms": {},  # what governs is judged at one allocation, so there are none
        "headline": design.headline(row),
        "row": results.record(solution, solution.analysis.base),
        "warnings": warnings_for_reviewer(solution),
        "randomised": design.randomised,
        "monitors": design.takes_allocation,
        "sides": sides.of(solution),
    }
    if not isinstance(design, SizedDesign):
        return common
    in_trial = _template_row(design, row)
    verdicts = [name for name, indices in check.verdicts(row).items() if indices]
    return common | {
        "borrows": bool(solution.analysis.size_from),
        "joint_target": solution.place.joint_target,
        "in_trial": in_trial,
        "facts": AnalysisFacts(
            design=design.name,
            row=in_trial,
            antigen_rows=_antigen_rows(design, row),
            verdicts=verdicts,
            trial_allocation=trial.allocation,
            adjustment=solution.place.adjustment,
        ),
        "hypothesis": _hypothesis(design, row, solution.analysis),
        "level": design.level(row),
        "power": row.stated_power,
        "least_power": check.least_power(row),
        "chance": design.chance,
        "below_target": "below_target" in verdicts,
        "needed": design.needed(row),
    }
