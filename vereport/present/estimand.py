"""The table of an analysis's estimand, with the attributes of ICH E9(R1)."""

from collections.abc import Mapping

from ..model.design import Analysis, Solution
from ..model.exhibits import Sheet
from ..parts.effects.efficacy import is_harm
from ..trial.member import groups
from . import sides, wording
from .tables import text_column


def is_given(analysis: Analysis) -> bool:
    """Whether the study file says enough for the table: a population, or intercurrent events."""
    return "population" in analysis.written or "intercurrent_events" in analysis.written


def intercurrent_events(analysis: Analysis) -> list[str]:
    """How each intercurrent event is handled, or the one text that says so for all."""
    written = analysis.written.get("intercurrent_events", [])
    if isinstance(written, Mapping):
        return [f"{event}: {handling}" for event, handling in written.items()]
    return [written] if written else []


def table(solution: Solution) -> Sheet | None:
    """The estimand, less any attribute that the study file does not give."""
    analysis = solution.analysis
    if not is_given(analysis):
        return None
    attributes = {
        "Treatments": _treatments(solution),
        "Population": analysis.written.get("population"),
        "Variable": analysis.endpoint,
        "Intercurrent events": "\n".join(intercurrent_events(analysis)),
        "Summary measure": _summary_measure(analysis),
    }
    given = {name: text for name, text in attributes.items() if text}
    return Sheet(
        caption="The estimand.",
        columns=[
            (text_column("Attribute"), list(given)),
            (text_column("Definition"), list(given.values())),
        ],
        whole=True,
    )


def _treatments(solution: Solution) -> str:
    design, names = solution.design, sides.of(solution)
    if design.is_case_control:
        return "Vaccinated against unvaccinated, as observed"
    vaccine, control = names.treatments
    if not names.are_named:
        vaccine = wording.capitalised(vaccine)
    where = f", in the {names.cohorts}" if names.cohorts else ""
    if "lots" in solution.rows and len(solution.place.vaccine.arms) > 1:
        return f"The {names.arms_apart}, each against every other{where}"
    if "lots" in solution.rows:
        return f"{vaccine}, each lot against every other{where}"
    if "control" in groups(design, solution.rows):
        return f"{vaccine} against {control}{where}"
    return f"{vaccine}{where}"


def _summary_measure(analysis: Analysis) -> str:
    design = analysis.design
    if is_harm(analysis.inputs):
        return f"Relative risk, as the {design.summary}"
    if "ve0" in design.keys:
        return wording.words(f"Efficacy: one minus the {design.summary}", analysis)
    return wording.words(wording.capitalised(design.summary), analysis)
