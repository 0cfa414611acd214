"""The keys of solving and checking, which say nothing of what a trial measures."""

from dataclasses import replace

from ...model.key import PROBABILITY, Key, Limits

SAMPLE_SIZE_MISTAKES = {"n|size|n.total|participants|subjects": "Did you mean sample_size?"}
SOLVE_FOR = Key(
    "solve_for",
    "choice",
    "Solved for",
    "The quantity that is calculated from the others.",
    choices={"sample_size": "sample size", "power": "power", "ve1": "detectable efficacy"},
    default="sample_size",
    synonyms=("solve", "find", "goal", "calculate"),
    common_mistakes={
        **SAMPLE_SIZE_MISTAKES,
        "ve|(detectable.)?efficacy|effect(.size)?": "Did you mean ve1?",
    },
)
ALPHA = Key(
    "alpha",
    "level",
    "Significance level",
    "Level of the whole test; a two-sided test has half of it in each tail.",
    limits=PROBABILITY,
    heading=("", "Level"),
    symbol=r"\alpha",
    synonyms=("significance", "significance_level", "sig_level", "level", "type_i_error", "α"),
    relatives={
        "confidence confidence_level conf_level ci": "Give alpha, which is one minus the "
        "confidence: for a two-sided 95% interval, alpha: 0.05 with sides: 2.",
        "one_sided_alpha": "Write it as alpha, with sides: 1.",
        "two_sided_alpha": "Write it as alpha, with sides: 2.",
    },
)
SIDES = Key(
    "sides",
    "count",
    "Sides",
    "Whether the test is one-sided or two-sided.",
    limits=Limits(least=1, most=2),
    default=1,
    synonyms=("sided", "tails", "tailed", "sidedness"),
    relatives={"one_sided two_sided one_tailed two_tailed": "Write sides: 1 or sides: 2."},
    common_mistakes={".*": "Write 1 for a one-sided test, or 2 for a two-sided one."},
)
TARGET = Key(
    "power",
    "share",
    "Target power",
    "Power that the design must reach.",
    limits=Limits(above=0, below=1, most=0.999999),
    usual=Limits(least=0.3),
    synonyms=("target_power", "desired_power"),
    relatives={"beta type_ii_error β": "Give power, which is one minus this value."},
    common_mistakes={"1|100%": "No trial is certain to succeed. A usual target is 80% or 90%."},
)
CONFIDENCE = Key(
    "confidence",
    "share",
    "Confidence level",
    "Two-sided level of the interval whose precision is given.",
    limits=Limits(least=0.5, below=1, most=0.999999),
    default=0.95,
    synonyms=("confidence_level", "conf_level"),
)
CHECK = Key(
    "check",
    "choice",
    "Scenarios checked",
    "Which scenarios get the independent check. With auto: all, if the check is exact and there "
    "are at most 200; else the base one, and as many more as a few seconds allow.",
    setting=True,
    choices={"auto": "automatic", "base": "the adopted one", "all": "all", "none": "none"},
    default="auto",
)
SEED = Key(
    "seed",
    "count",
    "Random seed",
    "Seed of the simulation.",
    limits=Limits(least=0, most=2**32 - 1),
    synonyms=("random_seed",),
    setting=True,
    default=1,
    axis=False,
)
SIMULATIONS = Key(
    "simulations",
    "count",
    "Simulated trials",
    "Number of trials in each simulation.",
    limits=Limits(least=100, most=10**7),
    default=20_000,
    setting=True,
    synonyms=("nsim", "n_sim", "iterations", "replicates"),
    axis=False,
)
SAWTOOTH = Key(
    "sawtooth",
    "choice",
    "Size adopted",
    "Exact power is saw-toothed: adopt the first size that reaches the target, or the size from "
    "which it stays reached.",
    choices={"stable": "the stable size", "first": "the first size"},
    default="stable",
    setting=True,
)
SCENARIO = Key("scenario", "count", "Scenario", "", heading=("", "No."))
POWER = Key("power", "probability", "Power", "Probability that the null hypothesis is rejected.")
POWER_IN_TRIAL = Key(
    "power_in_trial",
    "probability",
    "Power in this trial",
    "With the participants, or the cases, that the trial gives the analysis.",
)
POWER_ADJUSTED = Key(
    "power_adjusted",
    "probability",
    "Power under the procedure",
    "In the trial: the chance of success under the testing rule that adjusts the analysis's level.",
)
ACTUAL_ALPHA = Key(
    "actual_alpha",
    "tail",
    "Type I error",
    "Probability that the test rejects, in the tail that is of interest, when the null is true.",
)
TARGET_POWER = replace(TARGET, name="target_power")


def needed(unit: str, noun: str) -> Key:
    """The result that gives the size at which the real test reaches the target."""
    return Key(
        f"check_{unit}_total",
        "count",
        f"{noun.capitalize()} needed by the check",
        "The total at which the real test reaches the target. Found for the adopted scenario if "
        "the formula is off, and for a formula's optimal allocation.",
    )


CHECK_RESULTS = (
    Key(
        "check_method",
        "choice",
        "Method of the check",
        "How the real test's power was found.",
        choices={"exact": "exact enumeration", "simulation": "simulation"},
    ),
    Key(
        "check_power",
        "probability",
        "Exact or simulated power",
        "Power of the test as it will be run, at the stated size.",
        heading=("Real test", "Power"),
    ),
    Key(
        "check_alpha",
        "tail",
        "Exact or simulated type I error",
        "Probability that the test, as it will be run, rejects in one tail under the null.",
        heading=("Real test", "Type I error"),
    ),
    Key(
        "check_se",
        "share",
        "Standard error of the check",
        "Monte Carlo standard error of the real test's power; 0 for an exact check.",
        heading=("Real test", "SE of power"),
    ),
    Key(
        "other_tail_alpha",
        "tail",
        "Type I error in the other tail",
        "For a two-sided test, the real type I error in the tail away from the true effect.",
    ),
    needed("n", "evaluable participants"),
    Key(
        "check_n_total_equal",
        "count",
        "Total needed at 1:1 by the check",
        "With a formula's optimal allocation, the participants that the real test needs at 1:1.",
    ),
)


def method(real: str, default: str = "asymptotic") -> Key:
    """The choice between the formula and the real test, which is ``exact`` or ``simulation``."""
    words = {"exact": "exact enumeration", "simulation": "simulation"}
    return Key(
        "method",
        "choice",
        "Method",
        "How power is calculated.",
        choices={"asymptotic": "asymptotic formula", real: words[real]},
        default=default,
        setting=True,
    )


def test(choices: dict[str, str], default: str | None) -> Key:
    """The choice of statistic, which may vary between scenarios."""
    definition = "The statistic of the analysis."
    return Key(
        "test",
        "choice",
        "Test",
        definition,
        choices=choices,
        default=default,
        axis=True,
        synonyms=("statistic", "test_statistic"),
    )


def sawtooth_results(total: Key) -> tuple[Key, ...]:
    """The results of an exact search for ``total``."""
    return (
        Key(
            f"{total.name}_first",
            "count",
            "First size",
            "The smallest total at which exact power reaches the target.",
        ),
        Key(
            f"{total.name}_stable",
            "count",
            "Stable size",
            "The smallest total from which exact power stays at or above the target.",
        ),
        Key(
            "stable_checked_to",
            "count",
            "Checked up to",
            "The largest total at which the stable size was checked.",
        ),
        Key(
            "lowest_power_between",
            "probability",
            "Lowest power between",
            "The lowest exact power from the first size to the stable one.",
        ),
    )
