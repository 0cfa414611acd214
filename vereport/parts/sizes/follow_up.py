"""The keys that describe accrual, follow-up and loss, for any design that takes them."""

from collections.abc import Iterator

import numpy as np

from ...model.findings import Notice, Problem, notices, problems
from ...model.key import POSITIVE, Key, Limits
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, forbids, needs
from ...stats.accrual import FollowUp
from ...stats.arrays import Array
from ...stats.course import Expected
from . import calendar

_NOT_NEGATIVE = Limits(least=0, most=1e12)
LOSS_RATE = Key(
    "loss_rate",
    "rate",
    "Rate of loss to follow-up",
    "Hazard of being lost to follow-up, the same in both arms.",
    limits=_NOT_NEGATIVE,
    heading=("", "Loss rate"),
    symbol=r"\eta",
    synonyms=("censoring_rate", "dropout_hazard", "eta"),
    default=0,
)
KEYS = (
    Key(
        "accrual_time",
        "duration",
        "Accrual period",
        "Time over which participants enter.",
        limits=_NOT_NEGATIVE,
        heading=("", "Accrual"),
        symbol="A",
        synonyms=(
            "accrual",
            "accrual_period",
            "accrual_duration",
            "recruitment",
            "recruitment_period",
            "enrolment_period",
            "enrollment_period",
        ),
    ),
    Key(
        "min_follow_up",
        "duration",
        "Follow-up after the last entry",
        "Time from the last participant's entry to the end of the trial.",
        limits=_NOT_NEGATIVE,
        heading=("Follow-up", "Least"),
        symbol="F",
        synonyms=("minimum_follow_up", "min_followup"),
        relatives={
            "follow_up followup exposure": "If each participant is followed for this long, give "
            "it as both min_follow_up and max_follow_up. If all are followed until this long "
            "after the last entry, give min_follow_up alone. Either needs accrual_time.",
            "study_duration trial_duration total_time": "Give accrual_time and min_follow_up, "
            "which add up to the length of the trial.",
        },
    ),
    Key(
        "max_follow_up",
        "duration",
        "Longest follow-up",
        "Time after which a participant is no longer followed.",
        limits=POSITIVE,
        heading=("Follow-up", "Most"),
        synonyms=("maximum_follow_up", "max_followup"),
    ),
    LOSS_RATE,
)
NAMES = tuple(key.name for key in KEYS)


def is_given(given: Given) -> bool:
    """Whether the analysis describes accrual."""
    return any(name in given for name in NAMES)


def problems_on_reading(given: Given) -> Iterator[Problem]:
    if given.get("solve_for") == "follow_up":
        why = "while solving for follow_up. Remove it, or change solve_for."
        yield from forbids(given, "min_follow_up", why=why)
        return
    why = "Accrual needs rate_control, accrual_time and min_follow_up; add it."
    yield from needs(given, "rate_control", "accrual_time", "min_follow_up", why=why)


def model(rows: Rows) -> FollowUp:
    """The follow-up that the keys describe."""
    return FollowUp(
        accrual=rows["accrual_time"],
        minimum=rows["min_follow_up"],
        cap=rows.get("max_follow_up", np.inf),
        loss=rows["loss_rate"],
    )


def event_probabilities(rows: Rows) -> tuple[Array, Array]:
    """The chance of an observed case in the vaccine and in the control arm."""
    if calendar.varies(rows):
        vaccine, control = calendar.by_scenario(
            rows, Expected.risks, rows["accrual_time"] + rows["min_follow_up"]
        )
        return vaccine, control
    follow_up, hazard = model(rows), rows["rate_control"]
    return follow_up.event_probability(hazard * rows["ratio1"]), follow_up.event_probability(hazard)


class Accrual(Part):
    """The defaults and the rule of the accrual keys."""

    def defaults(self, given: Given) -> dict[str, None]:
        return {} if is_given(given) else dict.fromkeys(NAMES)

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        if "accrual_time" in rows and "min_follow_up" in rows:
            yield from problems(
                rows,
                rows["accrual_time"] + rows["min_follow_up"] < 1e-12,
                "min_follow_up",
                "0 with an accrual_time of 0 leaves no follow-up. Make one of them positive.",
            )


class Loss(Part):
    """The warning that loss to follow-up may be counted twice."""

    codes = ("loss_counted_twice",)

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from notices(
            rows,
            (rows.get("loss_rate", 0) > 0) & (rows.get("dropout", 0) > 0),
            "loss_counted_twice",
            "Both a dropout and a rate of loss are allowed for, so loss to follow-up may be "
            "counted twice.",
            "Keep dropout only for participants who are excluded for other reasons, or remove it.",
        )
