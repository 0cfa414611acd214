"""Which arms and cohorts of a declared trial each analysis uses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..model.design import Analysis
from ..model.findings import Problem, Refusal, refuse
from ..model.place_in_trial import Side
from ..text import numbers, typos
from .declaration import EVERYONE, Trial
from .member import Member, has_two_arms, is_event_driven


def is_member(analysis: Analysis) -> bool:
    """Whether an analysis has participants of the trial, as data and other studies do not."""
    return bool(analysis.design.total) and analysis.design.randomised


def has_sides(analysis: Analysis) -> bool:
    """Whether an analysis names some of the trial's arms, though it may not count them."""
    return is_member(analysis) or analysis.design.takes_allocation


def unknown_name(name: str, names: Sequence[str], noun: str = "analysis") -> str:
    """The message for a name that is none of ``names``, with the likely one."""
    guess = next((each for each in names if each.casefold() == name.casefold()), None)
    guess = guess or typos.nearest(name, names)
    listed = numbers.listing(map(numbers.quoted, names), "or", most=8)
    remedy = f"Did you mean “{guess}”?" if guess else f"Use {listed}."
    return f"“{name}” names no {noun}. {remedy}"


def of(analysis: Analysis, trial: Trial, every: Sequence[Analysis]) -> Member:
    """An analysis with its two sides. Raises ``Refusal`` unless the file makes them plain."""
    refuse(_unknown_names(analysis, trial))
    written = analysis.written
    cohorts = _cohorts(written.get("cohort", ()), trial)
    vaccine = Side(arms=_vaccine_arms(analysis, trial, every), cohorts=cohorts)
    if not has_two_arms(analysis):
        refuse(_lot_problems(analysis, vaccine, trial))
        return Member(analysis=analysis, vaccine=vaccine)

    control = replace(vaccine, arms=_control_arms(analysis, trial, vaccine))
    if "control_cohort" in written:
        control = replace(control, cohorts=_cohorts(written["control_cohort"], trial))
    refuse(_comparison_problems(analysis, vaccine, control, trial))
    ratio = trial.share_of(vaccine) / trial.share_of(control)
    return Member(
        analysis=analysis,
        vaccine=vaccine,
        control=control,
        ratio=ratio * _ratio_of_cohorts(vaccine, control, trial),
    )


def _unknown_names(analysis: Analysis, trial: Trial) -> Iterator[Problem]:
    cohorts = [cohort for cohort in trial.cohorts if cohort != EVERYONE]
    known = {"vaccine_arm": list(trial.arms), "control_arm": list(trial.arms)}
    known |= {"cohort": cohorts, "control_cohort": cohorts}
    for key, names in known.items():
        for name in analysis.written.get(key, ()):
            if not names:
                yield Problem(key, "the trial has no cohorts. Declare them under trial.cohorts.")
            elif name not in names:
                yield Problem(key, unknown_name(name, names, key.rpartition("_")[2]))


def _cohorts(named: Sequence[str], trial: Trial) -> tuple[str, ...]:
    """The named cohorts in the trial's order; none if they are all of them."""
    if set(named) == set(trial.cohorts):
        return ()
    return tuple(cohort for cohort in trial.cohorts if cohort in named)


def pools_every_vaccine(analysis: Analysis) -> bool:
    """Whether an analysis is of every arm that is no control, as one of safety is by default."""
    is_of_safety = analysis.design.endpoint == "adverse events" and not has_two_arms(analysis)
    return is_of_safety and "vaccine_arm" not in analysis.written


def _vaccine_arms(analysis: Analysis, trial: Trial, every: Sequence[Analysis]) -> tuple[str, ...]:
    if "vaccine_arm" in analysis.written:
        return tuple(analysis.written["vaccine_arm"])
    pools_all = pools_every_vaccine(analysis)
    controls = {trial.control}
    if pools_all:
        for other in every:
            if "control_cohort" not in other.written:
                controls.update(other.written.get("control_arm", ()))
    elif trial.control is None:
        controls.update(analysis.written.get("control_arm", ()))
    arms = tuple(arm for arm in trial.arms if arm not in controls)
    if len(arms) == 1 or (arms and pools_all):
        return arms
    listed = numbers.listing(map(numbers.quoted, arms or trial.arms), "or")
    remedy = f"Name {listed}, or a list of arms that are pooled."
    if "lots" in analysis.inputs:
        remedy = "List the arms that are the lots, or name the one arm that they share."
    if trial.control is None and has_two_arms(analysis) and "control_arm" not in analysis.written:
        remedy += " If one arm is the control, name it as trial.control."
    raise Refusal(Problem("vaccine_arm", f"is missing, and the trial has several arms. {remedy}"))


def _control_arms(analysis: Analysis, trial: Trial, vaccine: Side) -> tuple[str, ...]:
    if "control_arm" in analysis.written:
        return tuple(analysis.written["control_arm"])
    if "control_cohort" in analysis.written:
        return vaccine.arms
    if trial.control is not None:
        return (trial.control,)
    remedy = "Add it, or name the control arm once, as trial.control."
    if len(trial.arms) == 1:
        remedy = "Add a control arm under trial.arms, or compare two cohorts, with control_cohort."
    raise Refusal(Problem("control_arm", f"is missing, and the trial has no control. {remedy}"))


def _comparison_problems(
    analysis: Analysis, vaccine: Side, control: Side, trial: Trial
) -> Iterator[Problem]:
    shared_arms = [arm for arm in vaccine.arms if arm in control.arms]
    shared_cohorts = set(vaccine.cohorts or trial.cohorts) & set(control.cohorts or trial.cohorts)
    if "control_cohort" in analysis.written and shared_cohorts:
        why = "{value} is on the vaccine side too. Name that side's other cohorts, as cohort."
        yield Problem("control_cohort", why)
    elif shared_arms and shared_cohorts:
        key = "control_arm" if "control_arm" in analysis.written else "vaccine_arm"
        why = f"“{shared_arms[0]}” would be on both sides. Name other arms for one of them."
        yield Problem(key, why)
    elif not shared_cohorts and is_event_driven(analysis):
        why = "an event-driven analysis compares randomised arms. Remove this key."
        yield Problem("control_cohort", why)


def _lot_problems(analysis: Analysis, vaccine: Side, trial: Trial) -> Iterator[Problem]:
    if "lots" in analysis.inputs and len({trial.arms[arm] for arm in vaccine.arms}) > 1:
        why = "the lots must be of one size. Give these arms equal shares under trial.arms."
        yield Problem("vaccine_arm", why)


def _ratio_of_cohorts(vaccine: Side, control: Side, trial: Trial) -> float:
    """The size of the vaccine side's cohorts over the control side's, as far as it is declared."""
    if vaccine.cohorts == control.cohorts:
        return 1
    sizes = trial.shares or trial.given
    if not all(cohort in sizes for cohort in vaccine.cohorts + control.cohorts):
        sizes = dict.fromkeys(trial.cohorts, 1)
    in_vaccine, in_control = (sum(sizes[c] for c in side.cohorts) for side in (vaccine, control))
    return in_vaccine / in_control
