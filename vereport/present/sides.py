"""The names of an analysis's two sides: the arms' own, where the study declares its trial."""

from dataclasses import dataclass

from ..model.design import Solution
from ..model.key import ARMS
from ..model.place_in_trial import Side
from ..text import numbers

_COMPARATORS = {"placebo": "placebo", "active": "the comparator vaccine"}


@dataclass(frozen=True, kw_only=True)
class SideNames:
    """The variable ``sides`` of an analysis's templates."""

    # Each side, to follow "the": "High dose arm".
    vaccine: str = "vaccine arm"
    control: str = "control arm"
    # Each side as a heading: "High dose".
    vaccine_name: str = "Vaccine"
    control_name: str = "Control"
    # What each side is given, in a sentence.
    treatments: tuple[str, str] = ("vaccine", "control")
    # The vaccine side's arms where they are not pooled, to follow "the".
    arms_apart: str = ""
    # The cohorts that both sides are in, to follow "the"; empty unless they share only some.
    cohorts: str = ""
    # Whether these are an author's names, and whether either side is more than one arm.
    are_named: bool = False
    are_pooled: bool = False


def of(solution: Solution) -> SideNames:
    """The names of a solved analysis's sides."""
    place = solution.place
    vaccine, control = place.vaccine, place.control
    cohorts = _in_words(vaccine.cohorts, "cohort") if place.is_randomised else ""
    if place.is_randomised and set(vaccine.arms + control.arms) <= set(ARMS):
        comparator = solution.rows.get("comparator", place.comparator)
        given = "the study vaccine" if comparator == "active" else "vaccine"
        return SideNames(
            treatments=(given, _COMPARATORS.get(comparator, "control")), cohorts=cohorts
        )
    by_cohort, by_arm = not place.is_randomised, vaccine.arms != control.arms
    by_arm |= not place.has_every_arm
    names = [_name(side, by_arm=by_arm, by_cohort=by_cohort) for side in (vaccine, control)]
    phrases = [_phrase(side, by_arm=by_arm, by_cohort=by_cohort) for side in (vaccine, control)]
    return SideNames(
        vaccine=phrases[0],
        control=phrases[1],
        vaccine_name=names[0],
        control_name=names[1],
        treatments=(names[0], names[1]),
        arms_apart=_in_words(vaccine.arms, "arm"),
        cohorts=cohorts,
        are_named=True,
        are_pooled=by_cohort or len(vaccine.arms) > 1 or len(control.arms) > 1,
    )


def _name(side: Side, *, by_arm: bool, by_cohort: bool) -> str:
    arms, cohorts = " + ".join(side.arms), " + ".join(side.cohorts)
    if by_arm and by_cohort:
        return f"{arms} ({cohorts})"
    return arms if by_arm else cohorts


def _phrase(side: Side, *, by_arm: bool, by_cohort: bool) -> str:
    arms, cohorts = _in_words(side.arms, "arm"), _in_words(side.cohorts, "cohort")
    if len(side.arms) > 1:
        arms = f"pooled {arms}"
    if by_arm and by_cohort:
        return f"{arms} of the {cohorts}"
    return arms if by_arm else cohorts


def _in_words(names: tuple[str, ...], noun: str) -> str:
    """Some names with their noun, unless an author's own name already ends in it."""
    if not names:
        return ""
    if len(names) == 1:
        has_noun = names[0].casefold().split()[-1] in (noun, "group")
        return names[0] if has_noun else f"{names[0]} {noun}"
    return f"{numbers.listing(names)} {noun}s"
