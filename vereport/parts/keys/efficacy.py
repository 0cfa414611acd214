"""The keys of an efficacy hypothesis, and all that a two-arm efficacy design takes and gives."""

from ...model.key import EFFICACY, Key, Limits
from . import settings
from .incidence import EVENTS, TIME_UNIT
from .settings import ALPHA, CHECK, SEED, SIDES, SIMULATIONS, SOLVE_FOR, TARGET
from .sizes import ALLOCATION, DROPOUT, ENROLMENT, N_CONTROL, N_TOTAL, N_VACCINE, OPTIMUM, ROUNDING

_LIKE_A_RATIO = r"\[?([0-4](\.\d+)?, )*[1-4](\.\d+)?\]?"
_RATIO = Limits(above=0, least=1e-12, most=1e6)
VE0 = Key(
    "ve0",
    "efficacy",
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
    common_mistakes={
        _LIKE_A_RATIO: r"If it is the ratio of vaccine to control, write ratio0: \g<0> in place "
        "of this key. A percentage needs its % sign."
    },
)
VE1 = Key(
    "ve1",
    "efficacy",
    "True efficacy",
    "Efficacy at which power is calculated.",
    limits=EFFICACY,
    heading=("Efficacy", "True"),
    symbol=r"\mathrm{VE}_1",
    synonyms=("ve", "efficacy", "vaccine_efficacy", "true_efficacy", "true_ve", "ve_h1", "vel"),
    common_mistakes={
        _LIKE_A_RATIO: r"If it is the ratio of vaccine to control, write ratio1: \g<0> in place "
        "of this key. An efficacy is below 100%, and as a percentage needs its % sign."
    },
)
RATIO0 = Key(
    "ratio0",
    "ratio",
    "Ratio under the null",
    "Vaccine-to-control ratio that the null hypothesis states: 1 minus the efficacy.",
    limits=_RATIO,
    heading=("Ratio", "Null"),
    symbol="R_0",
    synonyms=("r0", "rr0", "hr0", "null_ratio", "null_hazard_ratio", "null_relative_risk"),
    common_mistakes={
        ".*%": "Write a ratio as a decimal, or give an efficacy as ve0 in place of this key."
    },
)
RATIO1 = Key(
    "ratio1",
    "ratio",
    "True ratio",
    "Vaccine-to-control ratio at which power is calculated: 1 minus the efficacy.",
    limits=_RATIO,
    heading=("Ratio", "True"),
    symbol="R_1",
    synonyms=(
        *("r1", "rr", "rr1", "hr", "hr1", "irr", "true_ratio"),
        *("hazard_ratio", "rate_ratio", "relative_risk", "risk_ratio"),
    ),
    common_mistakes={
        ".*%": "Write a ratio as a decimal, or give an efficacy as ve1 in place of this key."
    },
)
ALTERNATIVE = Key(
    "alternative",
    "choice",
    "Alternative hypothesis",
    "The side of the null on which a one-sided test, or a search for the effect, looks for it.",
    choices={"greater": "efficacy above the null", "less": "efficacy below the null"},
    default="greater",
    synonyms=("alternative_hypothesis",),
    common_mistakes={
        "(two|2|both).*|not.equal|!=|≠": "For a two-sided test, write sides: 2 instead.",
        "(one|1).*": "For a one-sided test, write sides: 1 instead.",
        "(non.?)?(infer|super)ior.*": "Remove this key: ve0 states the hypothesis. It is negative "
        "for non-inferiority, and 0 or more for superiority.",
        ".*": "Remove this key if the trial is to show that the vaccine protects.",
    },
)
COMPARATOR = Key(
    "comparator",
    "choice",
    "Comparator",
    "What the control arm receives. Against an active vaccine, efficacy is relative.",
    choices={"placebo": "placebo", "active": "active vaccine"},
    synonyms=("control",),
)
OUTPUTS = (
    *(settings.POWER, settings.TARGET_POWER, N_VACCINE, N_CONTROL, N_TOTAL, *EVENTS, *ENROLMENT),
    *(settings.ACTUAL_ALPHA, *OPTIMUM, *settings.CHECK_RESULTS, settings.POWER_IN_TRIAL),
    settings.POWER_ADJUSTED,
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
