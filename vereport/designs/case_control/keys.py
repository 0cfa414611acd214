"""The inputs and results of a case-control study."""

from dataclasses import replace

from ...model.key import MAX_SUBJECTS, POSITIVE, PROBABILITY, Key, Limits
from ...parts.counts import small_tables
from ...parts.effects import assurance
from ...parts.keys import efficacy as efficacy_keys
from ...parts.keys import settings, sizes

_SENSE = "a case-control study"
_GROUP = "Evaluable"
COVERAGE = Key(
    "coverage",
    "share",
    "Vaccine coverage",
    "Share of the controls who are vaccinated.",
    limits=PROBABILITY,
    heading=("", "Coverage"),
    symbol="p_0",
    synonyms=("vaccine_coverage", "uptake", "exposure_prevalence", "p0", "vaccinated_controls"),
    relatives={
        "p_control rate_control attack_rate incidence": "A case-control study needs no incidence. "
        "Give coverage, the share of the controls who are vaccinated."
    },
)
CASES, CONTROLS = (
    Key(
        f"{noun}_total",
        "count",
        noun.title(),
        "Those who contribute to the analysis.",
        limits=Limits(least=1, most=MAX_SUBJECTS),
        heading=(_GROUP, noun.title()),
        symbol=symbol,
        sense=_SENSE,
        synonyms=(noun, f"n_{noun}"),
        relatives={
            f"{sizes.TOTALS} n_control n_vaccine": "A size is given as cases_total, with "
            "controls_per_case or controls_total."
        },
    )
    for noun, symbol in (("cases", "n_1"), ("controls", "n_0"))
)
PRECISION = Key(
    "precision",
    "share",
    "Precision",
    "Half the width of the confidence interval for the efficacy, in place of a test and its power.",
    limits=POSITIVE,
    in_points=True,
    half_width=True,
    synonyms=("half_width", "margin_error"),
    relatives={"width ci_width": "Give precision, which is half of the interval's width."},
)
INPUTS = efficacy_keys.inputs(
    replace(settings.SOLVE_FOR, choices={**settings.SOLVE_FOR.choices, "precision": "precision"}),
    *(
        replace(
            key,
            label=label,
            definition=f"Odds ratio of vaccination, cases over controls, {when}.",
            synonyms=(*key.synonyms, *synonyms),
        )
        for key, label, when, synonyms in (
            (efficacy_keys.RATIO0, "Odds ratio under the null", "that the null states", ("or0",)),
            (efficacy_keys.RATIO1, "True odds ratio", "in truth", ("or", "or1", "odds_ratio")),
        )
    ),
    COVERAGE,
    Key(
        "controls_per_case",
        "number",
        "Controls per case",
        "Ratio of the number of controls to the number of cases.",
        limits=Limits(least=0.001, most=1000),
        usual=Limits(least=0.5, most=20),
        default=1,
        synonyms=("control_case_ratio",),
        common_mistakes={
            r"1 ?(?::|to) ?([\d.]+)": r"For \1 controls to each case, write \1.",
            r"([\d.]+) ?(?::|to) ?1": r"For \1 controls to each case, write \1.",
            r".*(:| to ).*": "Write the number of controls for one case.",
        },
        relatives={
            "allocation_ratio allocation ratio": "Nobody is allocated. Give controls_per_case.",
            "matched matching paired matched_sets": "Matching is not supported: vereport sizes "
            "only an unmatched case-control study, and a matched one may need more cases.",
        },
    ),
    CASES,
    CONTROLS,
    PRECISION,
    settings.CONFIDENCE,
    settings.test(
        {"score": "score test", "chi_square_cc": small_tables.TESTS["chi_square_cc"]}, "score"
    ),
    assurance.key(COVERAGE),
    settings.method("exact"),
    settings.SAWTOOTH,
    without=(
        "allocation_ratio",
        "n_vaccine",
        "n_control",
        "rounding",
        "comparator",
        "time_unit",
        "seed",
        "simulations",
    ),
)
_TOTAL = replace(
    sizes.N_TOTAL,
    label="Cases and controls",
    definition=CASES.definition,
    heading=(_GROUP, "Total"),
)
OUTPUTS = (
    CASES,
    CONTROLS,
    _TOTAL,
    settings.POWER,
    settings.TARGET_POWER,
    *(
        Key(f"events_{name}", "expected", f"Expected {words}cases", "At the true efficacy.")
        for name, words in (("vaccine", "vaccinated "), ("control", "unvaccinated "), ("total", ""))
    ),
    *(
        Key(f"enrol_{name}", "count", f"{label} to enrol", "Allowing for dropout.")
        for name, label in (("cases", "Cases"), ("controls", "Controls"), ("total", "Participants"))
    ),
    replace(PRECISION, definition="Half the width of the expected confidence interval."),
    replace(PRECISION, name="target_precision", label="Target precision"),
    *(
        Key(
            f"ve_{end}",
            "share",
            f"Expected {end} limit",
            "The confidence interval at the expected counts.",
            heading=("Expected interval", end.title()),
            decimals=1,
        )
        for end in ("lower", "upper")
    ),
    settings.ACTUAL_ALPHA,
    # Nobody is allocated, so there is no optimal allocation to compare with 1:1.
    *(key for key in settings.CHECK_RESULTS if key.name != "check_n_total_equal"),
    *settings.sawtooth_results(_TOTAL),
    *assurance.RESULTS,
)
