"""The keys that count participants."""

from ...model.key import SUBJECTS, Key, Limits, by_arm

# What people call the size of the whole trial.
TOTALS = (
    "n n_total sample_size total_sample_size size total participants subjects enrol enrol_total "
    "enrolment enrollment enrolled"
)
ALLOCATION = Key(
    "allocation_ratio",
    "allocation",
    "Allocation",
    "Ratio of the vaccine arm's size to the control arm's.",
    limits=Limits(least=0.001, most=1000),
    default=1,
    synonyms=(
        "allocation",
        "allocation_ratio_planned",
        "randomisation",
        "randomization",
        "randomisation_ratio",
        "randomization_ratio",
    ),
    relatives={
        "vaccine_share share_vaccine": "Give allocation_ratio, as the vaccine arm's share, a colon "
        "and the control arm's share.",
        "ratio r": "Did you mean allocation_ratio? That is the ratio of the arms' sizes. The "
        "true ratio of their outcomes is ratio1, and that under the null is ratio0.",
    },
    common_mistakes={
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
    setting=True,
)
DROPOUT = Key(
    "dropout",
    "share",
    "Dropout",
    "Share of enrolled participants who will not be evaluable.",
    limits=Limits(least=0, below=1),
    usual=Limits(most=0.6),
    synonyms=(
        *("attrition", "attrition_rate", "dropout_rate", "drop_out_rate", "withdrawal"),
        *("loss", "lost_to_follow_up", "loss_to_follow_up", "ltfu", "non_evaluable"),
    ),
    relatives={
        "retention retention_rate evaluable evaluability completion completion_rate": (
            "Give dropout, which is one minus this value."
        )
    },
    common_mistakes={
        r".*(per|/).?(day|week|month|year).*": "Give the share over the whole trial. A loss per "
        "unit of time is loss_rate, in a design that takes accrual or follow-up."
    },
)
ENROLMENT = (
    *by_arm(
        Key("enrol", "count", "To enrol", "Participants to enrol, allowing for dropout."),
        total=True,
    ),
    *by_arm(
        Key("dropouts", "count", "Expected dropouts", "Enrolled less evaluable participants."),
        total=True,
    ),
)
OPTIMUM = (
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
)
