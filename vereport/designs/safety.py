"""The chance of seeing an adverse event among those vaccinated, and what seeing none rules out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..model.design import SizedDesign
from ..model.exhibits import nothing
from ..model.findings import Problem
from ..model.key import MAX_CASES, PROBABILITY, Key, Limits
from ..model.part import Hypothesis, Part
from ..model.rows import Rows
from ..model.rules import Given, forbids
from ..parts import references
from ..parts.effects.measure import Measure
from ..parts.effects.precision import PrecisionDesign, converted
from ..parts.keys import immune as immune_keys
from ..parts.keys import incidence, settings, sizes
from ..parts.sizes.groups import EqualGroups
from ..solving.closed_form import ClosedForm
from ..stats import one_rate
from ..stats.arrays import Array, Numbers
from ..text import numbers

P_EVENT = Key(
    "p_event",
    "share",
    "Risk of the event",
    "Probability that a vaccinated participant has the adverse event.",
    limits=PROBABILITY,
    often_rare=True,
    symbol="p",
    synonyms=("p", "risk", "incidence", "frequency", "event_rate", "ae_rate", "p_vaccine"),
    common_mistakes={
        r"[\d.]+": incidence.RISK_MISTAKES[r"[\d.]+"],
        r".*(day|week|month|year|py|annu).*": "Give the risk over the whole follow-up.",
    },
)
MIN_EVENTS = Key(
    "min_events",
    "count",
    "Events to be seen",
    "The fewest participants with the event that count as seeing it.",
    limits=Limits(least=1, most=MAX_CASES),
    symbol="k",
    default=1,
    synonyms=("events", "at_least", "n_events"),
)
_LIMIT = "upper_limit_if_none"
_SEEING = "Probability of seeing at least that many events."
TARGET = replace(
    settings.TARGET,
    label="Target chance",
    definition="The chance of seeing the event that the design must reach.",
    synonyms=(*settings.TARGET.synonyms, "probability", "chance"),
    relatives={
        "alpha sides confidence": "This design tests nothing, and its limits are at 95%. Remove it."
    },
)
N_VACCINATED = replace(
    immune_keys.N_ALONE,
    relatives={
        **immune_keys.SIZE_ALONE,
        "n_control allocation_ratio p_control": "This design has one arm. To rule out a ratio of "
        "risks against a control, use design: proportions, with ratio0.",
    },
)
LIMITS = tuple(
    Key(
        f"upper_limit_if_none{suffix}",
        "share",
        f"{sides} upper limit if none is seen",
        "Exact upper 95% confidence limit of the risk, if no participant has the event.",
        heading=("Limit if none is seen", sides),
    )
    for suffix, sides in (("", "Two-sided"), ("_one_sided", "One-sided"))
)


def power(rows: Rows) -> Array:
    return one_rate.at_least(rows["min_events"], rows["n_vaccine"], rows["p_event"])


def ends(rows: Rows) -> tuple[Numbers, Numbers]:
    """The lowest and the highest risk."""
    return 0.0, 1.0


def hypothesis(row: Rows) -> Hypothesis:
    events, risk = numbers.counted(row["min_events"], "event"), numbers.percent(row["p_event"])
    return Hypothesis(
        alternative=f"at least {events} seen",
        truth=f"risk {risk}",
        claim=f"see at least {numbers.counted(row['min_events'], 'participant')} with an adverse "
        "event",
        premise=f"its risk after vaccination is {risk}{numbers.one_in(row['p_event'])}",
    )


class NoneSeen(Part):
    """The upper limits of the risk, if nobody has the event."""

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if given.get("solve_for") == _LIMIT:
            why = f"while solving for {_LIMIT}, which every goal gives too. Remove one of them."
            yield from forbids(given, "p_event", why=why)

    def results(self, rows: Rows) -> dict[str, Any]:
        return {
            key.name: one_rate.upper_limit_if_none(rows["n_vaccine"], tail)
            for key, tail in zip(LIMITS, (0.025, 0.05), strict=True)
        }

    def shown(self, rows: Rows) -> list[str]:
        return [key.name for key in LIMITS]

    def references(self, rows: Rows) -> list[str]:
        return [references.CLOPPER_PEARSON]


def _has_no_risk(given: Given) -> bool:
    """Whether an analysis has a size and no risk, so that only its limits are wanted."""
    goal = given.get("solve_for", "power" if "n_vaccine" in given else None)
    return "p_event" not in given and goal in ("power", _LIMIT)


@dataclass(frozen=True, kw_only=True, eq=False)
class LimitsAlone(PrecisionDesign):
    """The design with no risk, whose only result is what seeing no event would rule out."""

    target_key = _LIMIT

    def achieved(self, row: Rows) -> str:
        return f"a risk under {numbers.percent(row[_LIMIT])} if none is seen"

    def shown(self, rows: Rows) -> list[str]:
        return [*self.counted.shown(rows), *(key.name for key in LIMITS)]


class NoRisk(Part):
    """The rules of an analysis that has no risk."""

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        why = "without p_event. Add that; or, for the least risk that is seen, solve_for: p_event."
        return forbids(given, "power", "min_events", why=why)

    def defaults(self, given: Given) -> dict[str, str | None]:
        return {"solve_for": _LIMIT, "min_events": None}


def _closeness(rows: Rows) -> Array:
    return 1 - one_rate.upper_limit_if_none(rows["n_vaccine"], 0.025)


def _ruled_out(row: Rows) -> Hypothesis:
    claim = f"rule out a risk of {numbers.percent(row[_LIMIT])}"
    return Hypothesis(alternative=claim, truth="none seen", claim=claim, premise="none is seen")


def _limits_alone(design: SizedDesign) -> SizedDesign:
    assert isinstance(design.effect, Measure)
    return converted(
        design,
        LimitsAlone,
        title="Risk of an adverse event that is not seen",
        effect=replace(design.effect, words=_ruled_out),
        formula=_closeness,
        parts=(*design.parts, NoRisk()),
        exhibits=dict.fromkeys(("power_grid", "power_curve"), nothing),
    )


_SOLVE_FOR = immune_keys.solve_for(
    "p_event", "least risk that would be seen", "chance of seeing it"
)
DESIGN = SizedDesign(
    name="safety",
    title="Chance of seeing an adverse event",
    question="Would a rare adverse event be seen?",
    is_common=True,
    summary="risk of the event",
    endpoint="adverse events",
    topic="Immune response and safety",
    inputs=(
        replace(_SOLVE_FOR, choices={**_SOLVE_FOR.choices, _LIMIT: "limits if none is seen"}),
        *(P_EVENT, MIN_EVENTS, TARGET, N_VACCINATED, sizes.DROPOUT),
        *(immune_keys.EXACT, settings.CHECK),
    ),
    outputs=(
        Key("power", "probability", "Chance of seeing it", _SEEING),
        replace(TARGET, name="target_power"),
        replace(settings.POWER_IN_TRIAL, label="Chance in this trial"),
        *immune_keys.ONE_ARM_RESULTS,
        *LIMITS,
    ),
    effect=Measure(key=P_EVENT, noun="risk", given=(), ends=ends, words=hypothesis, overshoot=1.5),
    counted=EqualGroups(),
    formula=power,
    real=ClosedForm(),
    parts=(NoneSeen(),),
    variants={_has_no_risk: _limits_alone},
    chance="chance",
)
