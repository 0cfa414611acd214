"""The keys under ``sequential``, and the results that any design with interim looks has."""

from dataclasses import replace

from ...model.key import EFFICACY, MAX_CASES, PROBABILITY, Key, Limits

FUNCTIONS = {
    "obrien_fleming": "O’Brien–Fleming type",
    "pocock": "Pocock type",
    "hwang_shih_decani": "Hwang–Shih–DeCani",
    "kim_demets": "Kim–DeMets",
}
_COMMON_MISTAKES = {
    "obf|of|ldof|sfldof|asof|bsof": "Did you mean obrien_fleming?",
    "hsd|sfhsd|ashsd|bshsd": "Did you mean hwang_shih_decani?",
    "power|sfpower|kd|askd|bskd": "Did you mean kim_demets?",
}
LOOKS = Key(
    "looks",
    "level",
    "Looks",
    "Each analysis, as a fraction of the final one or, where cases fix the size, as their count.",
    limits=Limits(above=0, most=MAX_CASES),
    many=True,
    required=True,
    synonyms=("timing", "information_fractions", "information_rates", "look_fractions"),
    relatives={
        "k k_max kmax n_looks number_looks interim_analyses interims": "List the looks, the final "
        "one included, as in looks: [1/3, 2/3, 1]."
    },
)
GAMMA = Key(
    "gamma",
    "number",
    "Spending parameter",
    "Shape of the Hwang–Shih–DeCani function; the lower, the less is spent early.",
    limits=Limits(least=-40, most=40),
    symbol=r"\gamma",
    synonyms=("sfupar", "gamma_a"),
    axis=False,
)
RHO = Key(
    "rho",
    "number",
    "Spending exponent",
    "Power of the Kim–DeMets function; the higher, the less is spent early.",
    limits=Limits(above=0, least=1e-6, most=50),
    symbol=r"\rho",
    axis=False,
)
SPENDING = Key(
    "spending",
    "choice",
    "Alpha spending",
    "How the significance level is shared among the looks.",
    choices=FUNCTIONS | {"haybittle_peto": "Haybittle–Peto", "none": "none before the end"},
    synonyms=("alpha_spending", "spending_function", "sfu", "type_of_design"),
    common_mistakes=_COMMON_MISTAKES,
)
SUCCESS = (
    SPENDING,
    GAMMA,
    RHO,
    Key(
        "interim_alpha",
        "level",
        "Level at each interim",
        "One-sided level of each interim test under Haybittle and Peto's rule; by default, that "
        "of three standard errors.",
        limits=Limits(above=0, least=1e-12, below=0.5),
        axis=False,
        relatives={
            "alpha level": "The level of each interim look is interim_alpha, with spending: "
            "haybittle_peto. The overall level is alpha, which goes level with its design."
        },
    ),
)
FUTILITY = (
    Key(
        "futility_spending",
        "choice",
        "Beta spending",
        "The function that shares among the looks the chance of stopping an effective vaccine.",
        choices=FUNCTIONS,
        synonyms=("beta_spending", "sfl", "type_beta_spending"),
        relatives={
            "futility binding binding_futility": "Give one rule: futility_spending, futility_ve or "
            "futility_conditional_power. Each is non-binding."
        },
        common_mistakes=_COMMON_MISTAKES,
    ),
    replace(GAMMA, name="futility_gamma", label="Beta-spending parameter", synonyms=("sflpar",)),
    replace(RHO, name="futility_rho", label="Beta-spending exponent"),
    Key(
        "futility_beta",
        "level",
        "Beta to be spent",
        "The chance of failure that futility_spending shares; by default, one minus the power.",
        limits=PROBABILITY,
        symbol=r"\beta",
        axis=False,
    ),
    Key(
        "futility_ve",
        "efficacy",
        "Futility bound on the estimated efficacy",
        "An estimated efficacy at or below this stops the trial: one for all interim looks, or "
        "one for each, with null where there is none.",
        limits=EFFICACY,
        many=True,
        gaps=True,
        synonyms=("futility_efficacy", "futility_estimate"),
    ),
    Key(
        "futility_conditional_power",
        "share",
        "Futility bound on the conditional power",
        "The trial stops if its chance of final success, at the efficacy estimated so far, is "
        "below this: one for all interim looks, or one for each.",
        limits=PROBABILITY,
        many=True,
        gaps=True,
        synonyms=("conditional_power", "futility_cp"),
    ),
)
STOPPING_CHANCES = (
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
)
RESULTS = (
    Key("look_fractions", "level", "Planned looks", "The looks as fractions of the final one."),
    *STOPPING_CHANCES,
    Key(
        "alpha_spent",
        "tail",
        "Alpha spent",
        "Type I error up to and including the look, with futility bounds ignored.",
    ),
    Key("nominal_alpha", "tail", "Nominal level", "The one-sided p-value at each success bound."),
    *(
        Key(
            name,
            "share",
            f"Efficacy at the {noun}",
            f"The estimate at each {of} bound.",
            decimals=1,
        )
        for name, noun, of in (
            ("ve_at_bounds", "bounds", "success"),
            ("ve_at_futility_bounds", "futility bounds", "futility"),
        )
    ),
    Key(
        "expected_cases",
        "expected",
        "Cases at stopping",
        "Mean number of cases when the trial stops, early or not.",
    ),
)
TIMES = Key(
    "look_times",
    "number",
    "Expected time",
    "Time from the first entry at which the expected number of cases reaches the look's.",
)


def sequential(*own: Key) -> Key:
    """The ``sequential`` key, with a design's further ways of setting bounds as members."""
    return Key(
        "sequential",
        "group",
        "Interim analyses",
        "The looks, one way of setting the bounds for success, and at most one for futility.",
        synonyms=(
            "interim",
            "interim_analyses",
            "interim_analysis",
            "group_sequential",
            "monitoring",
        ),
        members=(LOOKS, *SUCCESS, *own, *FUTILITY),
    )


def are_fractions(looks: list[float]) -> bool:
    """Whether the looks are fractions of the trial, and not counts of cases."""
    return max(looks) <= 1
