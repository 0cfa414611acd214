"""The inputs and results of an event-driven design."""

from dataclasses import replace

from ...model.key import EFFICACY, MAX_CASES, Key, Limits
from ...parts import efficacy_keys, follow_up, incidence, settings, sizes

TOTAL = Key(
    "cases_total",
    "count",
    "Total cases",
    "Cases, in both arms together, at which the final analysis is made.",
    limits=Limits(least=1, most=MAX_CASES),
    heading=("", "Cases"),
    symbol="X",
    synonyms=("events", "n_cases", "n_events", "target_cases", "target_events", "number_cases"),
    relatives={
        f"{sizes.TOTALS} n_control n_vaccine": "Participants are a result here, since the size "
        "of this design is a number of cases. Remove it, or use a design that is sized in people."
    },
)
SEQUENTIAL = Key(
    "sequential",
    "group",
    "Interim analyses",
    "The looks, and one way of setting the bounds for success.",
    synonyms=("interim", "interim_analyses", "interim_analysis", "group_sequential", "monitoring"),
    members=(
        Key(
            "looks",
            "level",
            "Looks",
            "Cases at each analysis, as counts or as fractions of the final count.",
            limits=Limits(above=0, most=MAX_CASES),
            many=True,
            required=True,
            synonyms=("timing", "information_fractions", "information_rates", "look_fractions"),
            relatives={
                "k k_max kmax n_looks number_looks": "List the looks, as in looks: [1/3, 2/3, 1]."
            },
        ),
        Key(
            "spending",
            "choice",
            "Alpha spending",
            "The function that shares the significance level among the looks.",
            choices={
                "obrien_fleming": "O’Brien–Fleming type",
                "pocock": "Pocock type",
                "hwang_shih_decani": "Hwang–Shih–DeCani",
            },
            synonyms=("alpha_spending", "spending_function", "sfu", "type_of_design"),
            slips={
                "obf|of|ldof|sfldof": "Did you mean obrien_fleming?",
                "hsd|sfhsd": "Did you mean hwang_shih_decani?",
            },
        ),
        Key(
            "gamma",
            "number",
            "Spending parameter",
            "Shape of the Hwang–Shih–DeCani function; the lower, the less is spent early.",
            limits=Limits(least=-40, most=40),
            symbol=r"\gamma",
            synonyms=("sfupar", "gamma_a"),
            axis=False,
        ),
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
    ),
)
INPUTS = efficacy_keys.inputs(
    replace(
        efficacy_keys.ALTERNATIVE, choices={"greater": efficacy_keys.ALTERNATIVE.choices["greater"]}
    ),
    Key(
        "min_ve_estimate",
        "share",
        "Least estimate for success",
        "A second criterion: the estimated efficacy must be at least this.",
        limits=EFFICACY,
        heading=("Efficacy", "Least estimate"),
    ),
    TOTAL,
    SEQUENTIAL,
    incidence.P_CONTROL,
    incidence.RATE_CONTROL,
    *incidence.EXPOSURES,
    *follow_up.KEYS,
    settings.method("exact", default="exact"),
    settings.SAWTOOTH,
    without=("n_vaccine", "n_control"),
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
    Key(
        "probability_of_cases",
        "probability",
        "Chance of reaching the cases",
        "Probability that these participants yield the total cases or more.",
    ),
    Key(
        "n_total_90",
        "count",
        "Participants for a 90% chance",
        "Evaluable participants that yield the total cases with a probability of 90%.",
    ),
    Key(
        "enrol_total_90",
        "count",
        "Enrolment for a 90% chance",
        "The enrolment that leaves those participants.",
    ),
    settings.needed("cases", "cases"),
    Key("look_fractions", "level", "Planned looks", "The looks as fractions of the final count."),
    Key(
        "efficacy_probability",
        "probability",
        "Chance of success",
        "Probability of stopping for success at each look.",
    ),
    Key(
        "futility_probability",
        "probability",
        "Chance of futility",
        "Probability of stopping for futility at each look.",
    ),
    Key(
        "alpha_spent",
        "tail",
        "Alpha spent",
        "Exact type I error up to and including the look, with futility bounds ignored.",
    ),
    Key(
        "ve_at_bounds",
        "share",
        "Efficacy at the bounds",
        "The estimate at each success bound.",
        decimals=1,
    ),
    Key(
        "look_times",
        "number",
        "Expected time",
        "Time from the first entry at which the expected number of cases reaches the look's.",
    ),
    Key(
        "expected_cases",
        "expected",
        "Cases at stopping",
        "Mean number of cases when the trial stops, early or not.",
    ),
)
