"""The keys that several designs share."""

from dataclasses import replace
from typing import Any

from .key import EFFICACY, POSITIVE, PROBABILITY, SUBJECTS, Key, Limits, by_arm
from .rows import Rows

# What people call the size of the whole trial.
TOTALS = (
    "n n_total sample_size total_sample_size size total participants subjects enrol enrol_total "
    "enrolment enrollment enrolled"
)
_LIKE_A_RATIO = r"\[?([0-4](\.\d+)?, )*[1-4](\.\d+)?\]?"
_RATIO = Limits(above=0, least=1e-12, most=1e6)

SOLVE_FOR = Key(
    "solve_for",
    "choice",
    "Solved for",
    "The quantity that is calculated from the others.",
    choices={"sample_size": "sample size", "power": "power", "ve1": "detectable efficacy"},
    default="sample_size",
    synonyms=("solve", "find", "goal", "calculate"),
    slips={
        "n|size|n.total|participants|subjects": "Did you mean sample_size?",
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
    slips={".*": "Write 1 for a one-sided test, or 2 for a two-sided one."},
)
TARGET = Key(
    "power",
    "share",
    "Target power",
    "Power that the design must reach.",
    limits=Limits(above=0, below=1, most=0.999999),
    synonyms=("target_power", "desired_power"),
    relatives={"beta type_ii_error β": "Give power, which is one minus this value."},
    slips={"1|100%": "No trial is certain to succeed. A usual target is 80% or 90%."},
)
VE0 = Key(
    "ve0",
    "share",
    "Efficacy under the null",
    "Efficacy that the null hypothesis states.",
    limits=EFFICACY,
    heading=("Efficacy", "Null"),
    symbol=r"\mathrm{VE}_0",
    synonyms=("null_efficacy", "null_ve", "ve_h0", "veo", "lower_bound", "efficacy_lower_bound"),
    relatives={
        "margin ni_margin non_inferiority_margin noninferiority_margin superiority_margin delta": (
            "Give the margin as ve0, the efficacy that is to be exceeded: negative for "
            "non-inferiority, and positive for superiority by a margin. A margin on the ratio of "
            "disease is ratio0, and one on a difference in risks is neither."
        )
    },
    slips={
        _LIKE_A_RATIO: r"If it is the ratio of vaccine to control, write ratio0: \g<0> in place "
        "of this key. A percentage needs its % sign."
    },
)
VE1 = Key(
    "ve1",
    "share",
    "True efficacy",
    "Efficacy at which power is calculated.",
    limits=EFFICACY,
    heading=("Efficacy", "True"),
    symbol=r"\mathrm{VE}_1",
    synonyms=("ve", "efficacy", "vaccine_efficacy", "true_efficacy", "true_ve", "ve_h1", "vel"),
    slips={
        _LIKE_A_RATIO: r"If it is the ratio of vaccine to control, write ratio1: \g<0> in place "
        "of this key. An efficacy is below 100%, and as a percentage needs its % sign."
    },
)
RATIO0 = Key(
    "ratio0",
    "number",
    "Ratio under the null",
    "Vaccine-to-control ratio that the null hypothesis states: 1 minus the efficacy.",
    limits=_RATIO,
    heading=("Ratio", "Null"),
    symbol="R_0",
    synonyms=("r0", "rr0", "hr0", "null_ratio", "null_hazard_ratio", "null_relative_risk"),
    slips={".*%": "Write a ratio as a decimal, or give an efficacy as ve0 in place of this key."},
)
RATIO1 = Key(
    "ratio1",
    "number",
    "True ratio",
    "Vaccine-to-control ratio at which power is calculated: 1 minus the efficacy.",
    limits=_RATIO,
    heading=("Ratio", "True"),
    symbol="R_1",
    synonyms=(
        *("r1", "rr", "rr1", "hr", "hr1", "irr", "true_ratio"),
        *("hazard_ratio", "rate_ratio", "relative_risk", "risk_ratio"),
    ),
    slips={".*%": "Write a ratio as a decimal, or give an efficacy as ve1 in place of this key."},
)
ALTERNATIVE = Key(
    "alternative",
    "choice",
    "Alternative hypothesis",
    "The side of the null on which a one-sided test looks for the efficacy.",
    choices={"greater": "efficacy above the null", "less": "efficacy below the null"},
    default="greater",
    slips={
        "(two|2|both).*|not.equal|!=|≠": "For a two-sided test, write sides: 2 instead.",
        "(one|1).*": "For a one-sided test, write sides: 1 instead.",
        "(non.?)?(infer|super)ior.*": "Remove this key: ve0 states the hypothesis. It is negative "
        "for non-inferiority, and 0 or more for superiority.",
        ".*": "Remove this key if the trial is to show that the vaccine protects.",
    },
)
ALLOCATION = Key(
    "allocation_ratio",
    "allocation",
    "Allocation",
    "Ratio of the vaccine arm's size to the control arm's.",
    limits=Limits(least=0.001, most=1000),
    default=1,
    synonyms=(
        "ratio",
        "allocation",
        "randomisation",
        "randomization",
        "randomisation_ratio",
        "randomization_ratio",
    ),
    relatives={
        "vaccine_share share_vaccine": "Give allocation_ratio, as the vaccine arm's share, a colon "
        "and the control arm's share."
    },
    slips={
        ".*%": "Write the vaccine arm's share, a colon and the control arm's share.",
        ".*:.*:.*": "An analysis compares two arms: give the ratio of those two.",
    },
)
N_VACCINE, N_CONTROL, N_TOTAL = by_arm(
    Key(
        "n",
        "count",
        "Evaluable participants",
        "Participants who contribute to the analysis.",
        limits=SUBJECTS,
        symbol="n",
        synonyms=("participants", "subjects", "sample_size", "size"),
        relatives={
            f"{TOTALS} n_per_arm n_per_group": "A size is given as n_control, the evaluable "
            "participants of the control arm alone: at 1:1, half of the total, after dropout."
        },
    ),
    total=True,
)
ROUNDING = Key(
    "rounding",
    "choice",
    "Rounding",
    "Whether the control arm or the total is the smallest whole number that will do.",
    choices={"groups": "by arm", "total": "of the total"},
    default="groups",
)
DROPOUT = Key(
    "dropout",
    "share",
    "Dropout",
    "Share of enrolled participants who will not be evaluable.",
    limits=Limits(least=0, below=1),
    synonyms=(
        *("attrition", "attrition_rate", "dropout_rate", "drop_out_rate", "withdrawal"),
        *("loss", "lost_to_follow_up", "loss_to_follow_up", "ltfu", "non_evaluable"),
    ),
    relatives={"retention evaluable evaluability": "Give dropout, which is one minus this value."},
)
COMPARATOR = Key(
    "comparator",
    "choice",
    "Comparator",
    "What the control arm receives. Against an active vaccine, efficacy is relative.",
    choices={"placebo": "placebo", "active": "active vaccine"},
    synonyms=("control",),
)
TIME_UNIT = Key(
    "time_unit",
    "choice",
    "Unit of time",
    "The unit of every rate and duration.",
    choices={unit: unit for unit in ("day", "week", "month", "year")},
    synonyms=("unit", "unit_time"),
    slips={
        r".*\d.*": "Give the unit alone here, and keep the number with the rate, as in "
        r"rate_control: CASES per \g<0>.",
        r"(?:per.)?(?:person.)?(day|week|month|year)s?": r"Did you mean \1?",
    },
)
CHECK = Key(
    "check",
    "choice",
    "Scenarios checked",
    "Which scenarios get the independent check: with auto, all if the check is exact and there "
    "are at most 200, else the base one.",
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
)

RISKS = ("p", "p_event", "attack_rate", "risk", "cumulative_incidence", "probability")
RISK_SLIPS = {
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
        synonyms=RISKS,
        slips=RISK_SLIPS,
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
    ),
    both=True,
)

SCENARIO = Key("scenario", "count", "Scenario", "", heading=("", "No."))
POWER = Key("power", "probability", "Power", "Probability that the null hypothesis is rejected.")
ACTUAL_ALPHA = Key(
    "actual_alpha",
    "tail",
    "Type I error",
    "Probability that the test rejects, in the tail that is of interest, when the null is true.",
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
OUTPUTS = (
    POWER,
    replace(TARGET, name="target_power"),
    N_VACCINE,
    N_CONTROL,
    N_TOTAL,
    *EVENTS,
    *by_arm(
        Key("enrol", "count", "To enrol", "Participants to enrol, allowing for dropout."),
        total=True,
    ),
    *by_arm(
        Key("dropouts", "count", "Expected dropouts", "Enrolled less evaluable participants."),
        total=True,
    ),
    ACTUAL_ALPHA,
    Key(
        "vaccine_share",
        "share",
        "Share in the vaccine arm",
        "With optimal allocation, the vaccine arm's share that needs the fewest participants.",
    ),
    Key(
        "n_total_equal",
        "count",
        "Total at 1:1",
        "With optimal allocation, the participants that equal allocation would need.",
    ),
    Key(
        "allocation_saving",
        "share",
        "Saving over 1:1",
        "With optimal allocation, the share of the total at 1:1 that is saved.",
    ),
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
        "Power of the real test",
        "Power of the test itself at the stated size.",
        heading=("Real test", "Power"),
    ),
    Key(
        "check_alpha",
        "tail",
        "Type I error of the real test",
        "Probability that the test itself rejects, in one tail, when the null is true.",
        heading=("Real test", "Type I error"),
    ),
    Key(
        "check_se",
        "share",
        "Standard error of the check",
        "Monte Carlo standard error of the real test's power; 0 for an exact check.",
        heading=("Real test", "SE of power"),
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


def inputs(*own: Key, without: tuple[str, ...] = ()) -> tuple[Key, ...]:
    """The keys of every sample-size design, with a design's own added or put in their place."""
    first = (SOLVE_FOR, VE0, RATIO0, VE1, RATIO1)
    last = (ALPHA, SIDES, ALTERNATIVE, TARGET, ALLOCATION, N_VACCINE, N_CONTROL, ROUNDING, DROPOUT)
    settings = (COMPARATOR, TIME_UNIT, CHECK, SEED, SIMULATIONS)
    shared = {key.name for key in (*first, *last, *settings)}
    added = [key for key in own if key.name not in shared]
    keys = {key.name: key for key in (*first, *added, *last, *settings, *own)}
    return tuple(key for name, key in keys.items() if name not in without)


def hypotheses(rows: Rows) -> dict[str, Any]:
    """The arguments that every power formula takes."""
    return {
        "ratio0": rows["ratio0"],
        "ratio1": rows["ratio1"],
        "z": rows["_z"],
        "direction": rows["_direction"],
    }
