"""The inputs and results of an event-driven design."""

from dataclasses import replace

from ...model.key import EFFICACY, MAX_CASES, Key, Limits
from ...parts.effects import assurance
from ...parts.keys import calendar as calendar_keys
from ...parts.keys import efficacy as efficacy_keys
from ...parts.keys import incidence, settings
from ...parts.keys import looks as look_keys
from ...parts.sizes import case_count, follow_up, participants

TOTAL = case_count.TOTAL
SEQUENTIAL = look_keys.sequential(
    Key(
        "prior",
        "number",
        "Beta prior",
        "The two parameters of the prior on the vaccine arm's share of the cases.",
        limits=Limits(above=0, least=1e-9, most=1e6),
        many=True,
    ),
    Key(
        "thresholds",
        "level",
        "Posterior thresholds",
        "At each look, the posterior probability of an efficacy above the null that success "
        "must exceed.",
        limits=Limits(above=0, below=1),
        many=True,
    ),
    Key(
        "efficacy_bounds",
        "count",
        "Bounds for success",
        "At each look, the most vaccine cases that succeed; −1 where none can.",
        limits=Limits(least=-1, most=MAX_CASES),
        many=True,
        gaps=True,
    ),
    Key(
        "futility_bounds",
        "count",
        "Bounds for futility",
        "At each look, the fewest vaccine cases that stop the trial; null where none do.",
        limits=Limits(least=1, most=MAX_CASES),
        many=True,
        gaps=True,
    ),
    Key(
        "planned_cases",
        "count",
        "Cases as planned",
        "The final count that was planned, if the looks are the counts really reached.",
        limits=Limits(least=1, most=MAX_CASES),
        axis=False,
        synonyms=("planned_total", "max_information", "planned_events"),
    ),
)
INPUTS = efficacy_keys.inputs(
    participants.SOLVE_FOR,
    replace(
        efficacy_keys.ALTERNATIVE, choices={"greater": efficacy_keys.ALTERNATIVE.choices["greater"]}
    ),
    Key(
        "min_ve_estimate",
        "efficacy",
        "Least estimate for success",
        "A second criterion: the estimated efficacy must be at least this.",
        limits=EFFICACY,
        heading=("Efficacy", "Least estimate"),
        synonyms=("point_estimate", "min_point_estimate", "min_estimate"),
    ),
    TOTAL,
    SEQUENTIAL,
    incidence.P_CONTROL,
    incidence.RATE_CONTROL,
    *incidence.EXPOSURES,
    *follow_up.KEYS,
    *calendar_keys.KEYS,
    assurance.key(incidence.P_CONTROL, incidence.RATE_CONTROL),
    settings.method("exact", default="exact"),
    settings.SAWTOOTH,
)
OUTPUTS = (
    *settings.sawtooth_results(TOTAL),
    Key(
        "max_vaccine_cases",
        "count",
        "Most vaccine cases for success",
        "Largest number of cases in the vaccine arm that succeeds at the final analysis; −1 if "
        "none does.",
        heading=("Success", "Vaccine cases"),
    ),
    Key(
        "ve_at_bound",
        "share",
        "Efficacy at the bound",
        "Efficacy that would be estimated at that split.",
        heading=("Success", "Estimate"),
        decimals=1,
    ),
    *efficacy_keys.OUTPUTS,
    incidence.RISK_CONTROL,
    *participants.RESULTS,
    Key(
        "power_at_end",
        "probability",
        "Power at the planned end",
        "Power if the trial stops then, with the cases that it has, should it not have them all.",
    ),
    settings.needed("cases", "cases"),
    *look_keys.RESULTS,
    look_keys.TIMES,
    *calendar_keys.RESULTS,
    *assurance.RESULTS,
    Key(
        "confidence_at_bounds",
        "probability",
        "Confidence at the bounds",
        "The two-sided level of the exact interval that, at each success bound, ends at the null.",
    ),
    Key(
        "conditional_power_at_futility",
        "probability",
        "Conditional power at futility",
        "At each futility bound, the chance of final success if the estimate is the truth.",
    ),
)
