"""The keys that the designs of immune response and safety share."""

from dataclasses import replace

from ...model.key import Key, Limits, by_arm
from . import antigens, settings, sizes
from . import efficacy as efficacy_keys

# The ``sense`` of a key whose name the efficacy designs use too. No default may reach both.
SENSE = "immune response"
RATIO = Limits(above=0, least=1e-6, most=1e6)
P_VACCINE, P_CONTROL = by_arm(
    Key(
        "p",
        "share",
        "Response rate",
        "Probability that a participant responds.",
        limits=Limits(least=0, most=1),
        symbol="p",
        sense=SENSE,
        synonyms=(
            *("rate", "response_rate", "seroresponse", "seroresponse_rate", "seroconversion"),
            *("seroconversion_rate", "seroprotection", "seroprotection_rate", "scr", "spr"),
        ),
    )
)
EXACT = replace(settings.method("exact", "exact"), choices={"exact": "exact calculation"})
COMPARATOR = replace(efficacy_keys.COMPARATOR, definition="What the control arm receives.")
ALTERNATIVE = replace(
    efficacy_keys.ALTERNATIVE,
    label="Direction of the response",
    choices={"greater": "above the null", "less": "below the null"},
    default=None,
    sense=SENSE,
    common_mistakes={
        "(two|2|both).*|not.equal|!=|≠": "For a two-sided test, write sides: 2 instead.",
        "(one|1).*": "For a one-sided test, write sides: 1 instead.",
        "(non.?)?(infer|super)ior.*": "Remove this key: the margin states the hypothesis.",
    },
)
TWO_ARMS = (sizes.ALLOCATION, sizes.N_VACCINE, sizes.N_CONTROL, sizes.ROUNDING, COMPARATOR)
TWO_ARM_RESULTS = (
    sizes.N_VACCINE,
    sizes.N_CONTROL,
    sizes.N_TOTAL,
    *sizes.ENROLMENT,
    *sizes.OPTIMUM,
)
ARM_COLUMNS = ("n_vaccine", "n_control", "n_total")
SIZE_ALONE = {
    f"{sizes.TOTALS} n_per_arm": "A size is given as n_vaccine, the evaluable participants who "
    "receive the vaccine, after dropout."
}
N_ALONE = replace(
    sizes.N_VACCINE,
    label="Evaluable participants",
    heading=("", ""),
    symbol="n",
    relatives={
        **SIZE_ALONE,
        "n_control allocation_ratio p_control": "This design has one arm. To compare response "
        "rates with a control, use design: seroresponse.",
    },
)
TOTALS = tuple(
    replace(key, label=f"{key.heading[0]} in all")
    for key in (sizes.N_TOTAL, *sizes.ENROLMENT)
    if key.name.endswith("total")
)
ONE_ARM_RESULTS = (N_ALONE, *(k for k in sizes.ENROLMENT if k.name.endswith("vaccine")), *TOTALS)
POWERS = (settings.POWER, settings.TARGET_POWER, settings.POWER_IN_TRIAL, settings.POWER_ADJUSTED)
RESULTS = (*POWERS, *antigens.RESULTS)


def solve_for(goal: str, words: str, power: str = "power") -> Key:
    """The choice of size, power, or the effect at which the target is reached."""
    choices = {"sample_size": "sample size", "power": power, goal: words}
    return replace(
        settings.SOLVE_FOR, choices=choices, common_mistakes=settings.SAMPLE_SIZE_MISTAKES
    )


def inputs(*own: Key, method: Key = EXACT) -> tuple[Key, ...]:
    """The inputs of an immune-response design: its own, and then those of any test."""
    shared = (settings.ALPHA, settings.SIDES, settings.TARGET, sizes.DROPOUT)
    return (*own, *shared, method, settings.CHECK)
