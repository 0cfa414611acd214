"""The keys that say how often disease occurs."""

from dataclasses import replace

from ...model.key import POSITIVE, PROBABILITY, Key, by_arm

TIME_UNIT = Key(
    "time_unit",
    "choice",
    "Unit of time",
    "The unit of every rate and duration.",
    choices={unit: unit for unit in ("day", "week", "month", "year")},
    synonyms=("unit", "unit_time"),
    relatives={
        "rate_unit per denominator": "Write it with the rate, as in rate_control: CASES per 1000 "
        "person-years."
    },
    setting=True,
    common_mistakes={
        r".*\d.*": "Give the unit alone here, and keep the number with the rate, as in "
        r"rate_control: CASES per \g<0>.",
        r"(?:per.)?(?:person.)?(day|week|month|year)s?": r"Did you mean \1?",
    },
)
RISKS = ("p", "p_event", "attack_rate", "risk", "cumulative_incidence", "probability")
RISK_MISTAKES = {
    r"[\d.]+": r"For \g<0> per cent write \g<0>%. If it is per 1,000 or per 100,000, write that "
    "after it.",
    r".*(day|week|month|year|py|annu).*": "Give the risk over the whole follow-up, or use "
    "rate_control in a design that takes it.",
}
P_VACCINE, P_CONTROL = by_arm(
    Key(
        "p",
        "share",
        "Attack rate",
        "Probability that a participant becomes a case during follow-up.",
        limits=PROBABILITY,
        symbol="p",
        often_rare=True,
        synonyms=RISKS,
        common_mistakes=RISK_MISTAKES,
    )
)
# For a design that takes a risk and no rate.
P_CONTROL_ONLY = replace(
    P_CONTROL,
    relatives={
        "rate_control rate incidence incidence_control incidence_rate incidence_rate_control": (
            "This design takes p_control, the risk over the whole follow-up. A rate per unit of "
            "time is rate_control, in design: poisson_rates, cox or cases."
        ),
        "exposure follow_up followup duration": "This design takes no time, because p_control is "
        "the risk over the whole follow-up. For a rate and a time, use design: poisson_rates.",
    },
)
RATE_VACCINE, RATE_CONTROL = by_arm(
    Key(
        "rate",
        "rate",
        "Incidence rate",
        "Cases per participant per unit of time.",
        limits=POSITIVE,
        symbol=r"\lambda",
        synonyms=("incidence", "incidence_rate", "hazard", "hazard_rate", "lambda", "event_rate"),
    )
)
EXPOSURES = by_arm(
    Key(
        "exposure",
        "duration",
        "Follow-up",
        "Time for which each participant is at risk.",
        limits=POSITIVE,
        symbol="t",
        synonyms=("follow_up", "followup", "follow_up_time", "exposure_time", "duration"),
        relatives={
            "exposure_days exposure_months exposure_years follow_up_days follow_up_months "
            "follow_up_years": "Give exposure, with the unit after its number.",
            "person_years person_time": "Give exposure, the time at risk of one participant. "
            "Person-time is that times the number of participants.",
        },
    ),
    both=True,
)
EVENTS = by_arm(
    Key("events", "expected", "Expected cases", "Cases expected at the true efficacy."), total=True
)
RISK_CONTROL = Key(
    "implied_risk_control",
    "share",
    "Implied risk, control arm",
    "Probability of at least one case in a control participant, as the rate implies.",
)
