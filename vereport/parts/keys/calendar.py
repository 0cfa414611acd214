"""The keys of a trial in calendar time, and the results that follow from them."""

from ...model.key import Key, Limits

_WEIGHT = Key(
    "weight", "level", "Weight", "A relative weight.", limits=Limits(least=0, most=1e9), axis=False
)
_MULTIPLE = Key(
    "multiple",
    "variation",
    "Multiple",
    "A multiple of rate_control.",
    limits=Limits(least=0, most=1e6),
    usual=Limits(below=10),
    axis=False,
)
_RETAINED = Key(
    "share",
    "share",
    "Share",
    "A share of ve1.",
    limits=Limits(least=0, most=1),
    usual=Limits(),
    axis=False,
)
KEYS = (
    Key(
        "start",
        "month",
        "First entry",
        "The month on whose first day entry begins. With a year, times are also given as dates.",
        synonyms=("start_date", "start_month", "first_entry"),
    ),
    Key(
        "accrual_pace",
        "steps",
        "Pace of entry",
        "The relative pace of entry from each time after the first entry, starting at 0.",
        values=_WEIGHT,
        synonyms=("accrual_intensity", "ramp_up", "enrolment_pace"),
        relatives={
            "accrual_rate enroll_rate enrolment_rate enrollment_rate": "Give accrual_time, in "
            "which everyone enters, and any change of pace as accrual_pace, which is relative."
        },
    ),
    Key(
        "season",
        "months",
        "Season",
        "Each month's weight; one that is left out has none. They are scaled to average 1, so "
        "rate_control is the average over a whole year.",
        values=_WEIGHT,
        synonyms=("seasonality", "seasons"),
    ),
    Key(
        "incidence_pattern",
        "steps",
        "Pattern of incidence",
        "The multiple of rate_control from each time after the first entry; 1 before the first.",
        values=_MULTIPLE,
    ),
    Key(
        "count_from",
        "duration",
        "Cases count from",
        "The time after a participant's own entry from which cases count. Earlier ones are left to "
        "dropout.",
        limits=Limits(least=0, most=1e12),
        synonyms=("cases_from", "window_start", "counting_from"),
    ),
    Key(
        "efficacy_retained",
        "steps",
        "Efficacy retained",
        "The share of ve1 that holds from each time after a participant's own entry; all of it "
        "before the first.",
        values=_RETAINED,
        relatives={
            "waning wane waning_rate decay": "Give efficacy_retained: the share of ve1 that still "
            "holds from each time, and not the share that is lost, nor the efficacy then."
        },
    ),
)
NAMES = tuple(key.name for key in KEYS)
RESULTS = (
    Key(
        "ve_average",
        "share",
        "Average efficacy",
        "The efficacy that the trial will estimate, when its cases are expected.",
        decimals=1,
    ),
    Key("season_ends", "number", "Ends of the seasons", "Each as a time from the first entry."),
    Key(
        "risk_by_season",
        "share",
        "Risk in each season",
        "That of a control participant who is at risk throughout it, from the first entry on.",
    ),
    Key(
        "probability_by_season",
        "probability",
        "Chance of the cases by each season",
        "Probability of having the total cases by the end of each season.",
    ),
    Key("look_dates", "text", "Expected dates", "With a year in start, the month of each look."),
    Key("end_date", "text", "Date of the cases", "With a year in start, the month of duration."),
    Key("end_date_90", "text", "Date for a 90% chance", "Likewise, that of duration_90."),
)
