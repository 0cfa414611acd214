"""The variables that the prose templates are given. ``docs/customising.md`` publishes them."""

from typing import Any

from .. import designs
from ..model.design import Design, SizedDesign, Solution
from ..model.key import in_sentence
from ..model.rows import Rows
from ..parts.effects import antigens, spread
from ..solving import check
from ..solving.warnings import SIZE_DEPENDENT_CODES
from ..trial import sharing
from ..trial.whole import Trial
from . import answer, decisions, results, wording
from .facts import AnalysisFacts, RuleFacts, TrialFacts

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
    """The variables of an analysis's templates."""
    analysis, design, base = solution.analysis, solution.design, solution.base
    row, verdicts = _base_row(solution), _verdicts(solution)
    base_verdicts = [name for name, indices in verdicts.items() if analysis.base in indices]
    antigen_rows = _antigen_rows(design, base)
    common = {
        "row": row,
        "facts": AnalysisFacts(
            design=design.name,
            row=row,
            antigen_rows=antigen_rows,
            verdicts=base_verdicts,
            trial_allocation=solution.place.allocation,
        ),
        "words": {name: key.show(row[name]) for name, key in design.keys.items() if key.choices},
        "role": analysis.role,
        "population": analysis.written.get("population"),
        "intercurrent_events": analysis.written.get("intercurrent_events"),
        "endpoint": analysis.endpoint,
        "noun": "trial" if design.randomised else "study",
        "is_case_control": design.is_case_control,
        "given": solution.rows.given,
        "side": "below" if base.direction == -1 else "above",
        "scenario": analysis.base + 1,
        "scenarios": solution.rows.count,
        "verdicts": {name: [index + 1 for index in indices] for name, indices in verdicts.items()},
        "standing": _place_in_trial(solution),
    }
    if not isinstance(design, SizedDesign):
        return common | {"decision": decisions.sentence(solution)}
    effect_is_solved = base["solve_for"] == design.effect.goal
    return common | {
        "real_power": check.best_power(base),
        "is_off": any(name in base_verdicts for name in _SIZE_IS_OFF),
        "least_power": check.least_power(base),
        "hypothesis": design.effect.hypothesis(base),
        "antigens": antigen_rows,
        "needed": design.needed(base),
        "detectable": design.effect.shown_value(base) if effect_is_solved else None,
    }


def of_first_page(solved: Trial) -> dict[str, Any]:
    """The variables of the first page's templates."""
    by_name = {
        solution.analysis.name: _on_first_page(solution, position, solved)
        for position, solution in enumerate(solved.solutions, start=1)
    }
    analyses, whole = list(by_name.values()), results.whole(solved)
    trial = whole["trial"] | {"allocation": solved.allocation}
    testing = []
    for result in whole["testing"]:
        rule = result | {"analyses": [by_name[name] for name in result["analyses"]]}
        testing.append(rule | {"facts": RuleFacts(rule)})
    return {
        "analyses": analyses,
        "trial": trial,
        "testing": testing,
        "facts": TrialFacts(analyses=analyses, trial=trial, testing=testing),
    }


def warnings_for_reviewer(solution: Solution) -> list[str]:
    """The warnings as the report prints them, each with any justification that the author gave."""
    place, justifications = solution.place, solution.analysis.rationale
    printed = []
    for size, notices in (
        (place.size, solution.warnings),
        ("its size in this trial", place.warnings),
    ):
        for notice in notices:
            if not notice.finding:
                continue
            text = notice.finding
            if place.moved and notice.code in SIZE_DEPENDENT_CODES:
                text = f"At {size}: {in_sentence(text)}"
            text = wording.words(text, solution.analysis)
            if notice.code in justifications:
                text += f" Justification: {justifications[notice.code]}"
            printed.append(text)
    return printed


def _template_row(design: Design, row: Rows) -> _TemplateRow:
    """A scenario's inputs and results; None for each key of the design that has no value."""
    return _TemplateRow({name: results.clean(row.get(name)) for name in design.keys})


def _base_row(solution: Solution) -> _TemplateRow:
    """The variable ``row``: the published results of the adopted scenario."""
    published = results.record(solution, solution.analysis.base)
    row = _TemplateRow(dict.fromkeys(solution.design.keys) | published)
    # Templates ask ``"cases_total" in row`` to learn whether the size is in cases.
    if row["cases_total"] is None:
        row.pop("cases_total", None)
    # They ask ``row.sawtooth`` to learn whether the sizes were scanned for a saw-tooth.
    if row["stable_checked_to"] is None and "sawtooth" in row:
        row["sawtooth"] = None
    return row


def _verdicts(solution: Solution) -> dict[str, list[int]]:
    """For each verdict, the indices of the scenarios that earn it."""
    verdicts = check.verdicts(solution.rows)
    for code in _WARNING_VERDICTS:
        notices = [notice for notice in solution.warnings if notice.code == code]
        verdicts[code] = [index for notice in notices for index in notice.rows]
    return verdicts


def _antigen_rows(design: Design, row: Rows) -> list[_TemplateRow]:
    """Each antigen's values, with the fold spread that follows from its own spread."""
    antigen_rows = []
    for antigen in antigens.each(row):
        fold = spread.shown_fold(antigen) if spread.stated(antigen) else None
        antigen_rows.append(_template_row(design, antigen.set(fold_spread=fold)))
    return antigen_rows


def _place_in_trial(solution: Solution) -> dict[str, Any]:
    """The variable ``standing``: how an analysis stands to the rest of its trial."""
    place, design = solution.place, solution.design
    in_trial = place.in_trial if design.total else None
    groups = sharing.groups(design, solution.base)
    standing: dict[str, Any] = {
        "is_the_trial": place.is_the_trial,
        "governs": place.governs,
        "decides": place.decides,
        "moved": place.moved,
        "is_part": place.is_part,
        "ignores_clusters": place.ignores_clusters,
        "size": place.size,
        "allocation": place.allocation,
        "source": place.source,
        "joint": place.joint,
        "joint_target": place.joint_target,
        "subset": solution.analysis.subset,
        "taken": sum(int(groups[group]) * size for group, size in place.taken.items()),
        "in_trial": _template_row(design, in_trial) if in_trial else None,
        "power": check.best_power(in_trial) if in_trial else None,
        "chance": False,
        "premise": False,
    }
    if isinstance(design, SizedDesign):
        standing["chance"] = design.chance
        standing["premise"] = design.effect.hypothesis(solution.in_trial).premise
    return standing


def _on_first_page(solution: Solution, position: int, trial: Trial) -> dict[str, Any]:
    """One entry of the first page's ``analyses``."""
    design, row = solution.design, solution.in_trial
    common = {
        "name": solution.analysis.title,
        "anchor": answer.anchor(position),
        "role": solution.analysis.role,
        "sized": isinstance(design, SizedDesign),
        "governs": solution.place.governs and trial.size["enrol_total"] is not None,
        "larger_arms": {},  # what governs is judged at one allocation, so there are none
        "headline": design.headline(solution.base),
        "row": results.record(solution, solution.analysis.base),
        "warnings": warnings_for_reviewer(solution),
        "randomised": design.randomised,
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
        ),
        "hypothesis": design.effect.hypothesis(row),
        "level": design.level(row),
        "power": check.best_power(row),
        "least_power": check.least_power(row),
        "chance": design.chance,
        "below_target": "below_target" in verdicts,
        "needed": design.needed(row),
    }
