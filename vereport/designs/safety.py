"""The chance of seeing an adverse event among those vaccinated, and what seeing none rules out."""

from dataclasses import replace
from typing import Any

from ..model.design import SizedDesign
from ..model.key import MAX_CASES, PROBABILITY, Key, Limits
from ..model.part import Hypothesis, Part
from ..model.rows import Rows
from ..parts import references
from ..parts.effects.measure import Measure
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

    def results(self, rows: Rows) -> dict[str, Any]:
        return {
            key.name: one_rate.upper_limit_if_none(rows["n_vaccine"], tail)
            for key, tail in zip(LIMITS, (0.025, 0.05), strict=True)
        }

    def shown(self, rows: Rows) -> list[str]:
        return [key.name for key in LIMITS]

    def references(self, rows: Rows) -> list[str]:
        return [references.CLOPPER_PEARSON]


DESIGN = SizedDesign(
    name="safety",
    title="Chance of seeing an adverse event",
    question="Would a rare adverse event be seen?",
    summary="risk of the event",
    endpoint="adverse events",
    topic="Immune response and safety",
    inputs=(
        immune_keys.solve_for("p_event", "least risk that would be seen", "chance of seeing it"),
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
    chance="chance",
)
