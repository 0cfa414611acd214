"""From a number of cases to people and time, for a trial that runs until it has its cases."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import gammaincinv

from ...model.findings import Notice, Problem, notices, problems, refuse
from ...model.key import MAX_SUBJECTS, Key
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, forbids, needs
from ...solving.inputs import no_optimum
from ...stats import cox, rounding
from ...stats.arrays import Array, Numbers
from ...stats.counts import Counts, total_at_least, total_table
from ...stats.search import smallest_whole
from ...text import numbers
from ..keys import settings
from . import case_dates, follow_up
from .arms import Arms

# Chances of reaching the cases: the one that the results ending in _90 have, and one to warn of.
_SURE, _UNLIKELY = 0.9, 0.25
_NEGLIGIBLE = 1e-14
INCIDENCES = ("rate_control", "p_control", "p_event_control")
_PEOPLE = ("n_vaccine", "n_control")
SOLVE_FOR = replace(
    settings.SOLVE_FOR,
    choices={**settings.SOLVE_FOR.choices, "follow_up": "length of follow-up"},
    common_mistakes={
        **settings.SOLVE_FOR.common_mistakes,
        "duration|time|min.follow.up": "Did you mean follow_up?",
    },
)
PROBABILITY_OF_CASES = Key(
    "probability_of_cases",
    "probability",
    "Chance of reaching the cases",
    "Probability that these participants yield the total cases or more.",
)
RESULTS = (
    PROBABILITY_OF_CASES,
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
    Key(
        "duration",
        "duration",
        "Time to the cases",
        "Time from the first entry at which the expected cases reach the total.",
        heading=("Time to the cases", "Expected"),
    ),
    Key(
        "duration_90",
        "duration",
        "Time for a 90% chance",
        "Time by which the total is reached with a probability of 90%, if it ever is.",
        heading=("Time to the cases", "90% sure"),
    ),
    Key(
        "analysis_time",
        "duration",
        "Time of the analysis",
        "In the trial: the time from the first entry at which the analysis is made, whether or "
        "not it has its cases.",
    ),
    Key(
        "cases_in_trial",
        "expected",
        "Cases by then",
        "In the trial: the cases that are expected when an analysis that cannot wait is made.",
    ),
)


def has_incidence(given: Given) -> bool:
    """Whether the analysis gives an incidence, from which subjects follow."""
    return any(name in given for name in INCIDENCES)


def are_given(rows: Rows) -> bool:
    """Whether the enrolment is given, and does not follow from the cases."""
    return "n_control" in rows.given


def cases_per_participant(rows: Rows) -> tuple[Numbers, Numbers]:
    """The cases expected of one vaccine and one control subject."""
    if "analysis_time" in rows:
        return case_dates.risks_by(rows, rows["analysis_time"])
    if "accrual_time" in rows:
        return follow_up.event_probabilities(rows)
    if "p_control" in rows:
        return rows["ratio1"] * rows["p_control"], rows["p_control"]
    if "p_event_vaccine" in rows.given:
        return rows["p_event_vaccine"], rows["p_event_control"]
    if "p_event_control" in rows:
        risk = rows["p_event_control"]
        return cox.vaccine_event_probability(risk, rows["ratio1"]), risk
    rate = rows["rate_control"]
    return rows["ratio1"] * rate * rows["exposure_vaccine"], rate * rows["exposure_control"]


def is_case_only_once(rows: Rows) -> bool:
    """Whether a subject can be a case only once."""
    return "exposure_control" not in rows


def counts(
    rows: Rows, n_v: Numbers, n_c: Numbers, each: Sequence[Numbers] = ()
) -> tuple[Counts, Counts]:
    """The distribution of each arm's cases by the planned end.

    ``each`` replaces the cases that are expected of one vaccine and one control participant.
    """
    per_v, per_c = (
        rows.spread(np.minimum(per, 1 - 1e-15) if is_case_only_once(rows) else per)
        for per in each or cases_per_participant(rows)
    )
    return Counts.arms((n_v, per_v), (n_c, per_c), binomial=is_case_only_once(rows))


def chance_of_cases(rows: Rows, n_v: Numbers, n_c: Numbers, each: Sequence[Numbers] = ()) -> Array:
    """The probability that so many subjects yield the total."""
    return total_at_least(*counts(rows, n_v, n_c, each), rows.column("cases_total"))


def averaged_power(row: Rows, at_count: float, cut_short: Callable[[Rows, Array], Array]) -> float:
    """One scenario's power, averaged over the cases that it may have when it is analysed.

    It has the power ``at_count`` if it has its total, and that of ``cut_short`` with fewer.
    """
    arms = counts(row, row["n_vaccine"], row["n_control"])
    power = total_at_least(*arms, row.column("cases_total")).item() * at_count
    if sum(arm.window()[0] for arm in arms) < row["cases_total"]:
        totals, chances = total_table(*arms)
        short = (totals < row["cases_total"]) & (totals > 0) & (chances > _NEGLIGIBLE)
        if short.any():
            power += chances[short] @ cut_short(row, totals[short])
    return min(float(power), 1.0)


def times_to(rows: Rows) -> dict[str, Array]:
    """When the total is expected, and when it is 90% sure; NaN if it never is."""
    sizes = rows["n_vaccine"], rows["n_control"]

    def is_sure(date: Array) -> Array:
        return chance_of_cases(rows, *sizes, case_dates.risks_by(rows, date)) >= _SURE

    return {
        "duration": case_dates.of_total(rows),
        "duration_90": case_dates.first_date(rows, is_sure),
    }


def _step_expected_to_yield(rows: Rows) -> Array:
    """The fewest subjects whose expected cases reach the total (Blackwelder's equation 11)."""
    per_v, per_c = cases_per_participant(rows)
    return rounding.smallest_step(
        lambda n_v, n_c: n_v * per_v + n_c * per_c >= rows["cases_total"] * (1 - 1e-14),
        rows.column("allocation_ratio"),
        rows.get("rounding", "groups"),
        least=1,
        most=MAX_SUBJECTS,
    )


def _arms_at(rows: Rows, step: Array) -> tuple[Numbers, Numbers]:
    return rounding.split(step, rows["allocation_ratio"], rows.get("rounding", "groups"))


def chances(rows: Rows) -> dict[str, Array]:
    """How likely the subjects are to yield the total, and how many would make it 90%."""
    step = np.nan_to_num(_step_expected_to_yield(rows), nan=MAX_SUBJECTS)
    each = cases_per_participant(rows)

    def is_sure(tried: Array) -> Array:
        return chance_of_cases(rows, *_arms_at(rows, tried), each) >= _SURE

    # The answer is near that for Poisson counts, and five standard deviations more always do.
    most = np.ceil(step * (1 + 5 / np.sqrt(rows["cases_total"]))) + 5
    near = np.ceil(step * gammaincinv(rows["cases_total"], _SURE) / rows["cases_total"])
    low = np.maximum(near - np.ceil((near - step) * 2 * np.maximum(*each)) - 8, step)
    high = np.minimum(near + 8, most)
    enough = smallest_whole(
        is_sure, np.where(is_sure(low), step, low), np.where(is_sure(high), high, most)
    )
    arms = _arms_at(rows, enough)
    return {
        "probability_of_cases": chance_of_cases(rows, rows["n_vaccine"], rows["n_control"], each),
        "n_total_90": np.add(*arms),
        "enrol_total_90": np.add(*(rounding.enrolment(n, rows.get("dropout", 0)) for n in arms)),
    }


class Participants(Part):
    """The participants: as given, or those who are expected to yield the cases.

    ``incidence`` names, for messages, the keys that can give the design's incidence.
    """

    codes = ("cases_during_accrual", "cases_unlikely")
    linked_keys = (_PEOPLE,)

    def __init__(self, incidence: str) -> None:
        self.incidence = incidence

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if given.get("solve_for") == "follow_up":
            why = "Solving for follow_up needs the enrolment and its pace; add it."
            yield from needs(given, "n_control", "rate_control", "accrual_time", why=why)
        elif not has_incidence(given):
            yield from no_optimum(given, f"without {self.incidence}.")
            why = f"without an incidence. Add {self.incidence}."
            yield from forbids(given, *_PEOPLE, "dropout", why=why)
        if "n_vaccine" in given:
            yield from needs(given, "n_control", why="Give both arms, or the control arm alone.")
            why = "together with n_vaccine, which fixes the allocation. Keep one of them."
            yield from forbids(given, "allocation_ratio", why=why)
        elif "n_control" in given:
            yield from no_optimum(given, "with a given enrolment.")

    def defaults(self, given: Given) -> dict[str, None]:
        return {"allocation_ratio": None} if "n_vaccine" in given else {}

    def idle(self, settings: Given) -> dict[str, str]:
        calculated = has_incidence(settings) and "n_control" not in settings
        return {} if calculated else {"rounding": "no participants are calculated"}

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> float:
        if rows["solve_for"] == "follow_up":
            return 1e-3
        return 2e-4 if has_incidence(rows) else 0

    def completed(self, rows: Rows) -> Rows:
        if are_given(rows):
            rows = Arms().with_given_size(rows)
        return case_dates.with_follow_up(rows) if rows["solve_for"] == "follow_up" else rows

    def results(self, rows: Rows) -> dict[str, Any]:
        if not has_incidence(rows):
            return dict.fromkeys(_PEOPLE, np.nan)
        if are_given(rows):
            return {}
        n_vaccine, n_control = _arms_at(rows, _step_expected_to_yield(rows))
        return {"n_vaccine": n_vaccine, "n_control": n_control}

    def problems_after_solving(self, rows: Rows) -> Iterator[Problem]:
        if not has_incidence(rows):
            return
        yield from problems(
            rows,
            ~np.isnan(rows["cases_total"] + rows["ratio1"])
            & ~np.less_equal(rows["n_total"], MAX_SUBJECTS),
            next(name for name in INCIDENCES if name in rows.given),
            f"at this incidence the cases need more than {MAX_SUBJECTS:,} participants. Check it, "
            "and its unit.",
        )
        yield from problems(
            rows,
            are_given(rows) & is_case_only_once(rows) & (rows["cases_total"] > rows["n_total"]),
            "n_control",
            lambda row: (
                f"{numbers.number(row['n_total'])} participants can never yield "
                f"{numbers.number(row['cases_total'])} cases. Enrol more, or need fewer cases."
            ),
        )

    def unsound_answers(self, rows: Rows) -> Iterator[Problem]:
        if rows["solve_for"] == "follow_up":
            yield from problems(
                rows,
                case_dates.only_approached(rows, rows["cases_total"]),
                "cases_total",
                "{value} is all the cases that these participants are ever expected to yield, so "
                "no time is long enough to expect them. Enrol more, or need fewer cases.",
            )

    def finished(self, rows: Rows) -> Rows:
        refuse(self.problems_after_solving(rows))
        if rows["solve_for"] == "follow_up":
            rows = rows.set(**times_to(rows))
        if "max_follow_up" in rows and are_given(rows):
            most = np.add(*case_dates.cases_by(rows, rows["accrual_time"] + rows["max_follow_up"]))
            rows = rows.set(runs_out_of_cases=most < rows["cases_total"])
        return rows.set(**chances(rows)) if has_incidence(rows) else rows

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        if "duration" in rows:
            yield from notices(
                rows,
                rows["duration"] <= rows["accrual_time"] * (1 - 1e-9),
                "cases_during_accrual",
                "The cases are expected before enrolment is complete, so many participants would "
                "have little follow-up or none.",
                "Enrol fewer, or faster.",
            )
        # An analysis that the end of the trial times has no planned end of its own.
        cannot_wait = "analysis_time" in rows and "duration" not in rows
        if are_given(rows) and rows["solve_for"] != "follow_up" and not cannot_wait:
            yield from notices(
                rows,
                rows["probability_of_cases"] < _UNLIKELY,
                "cases_unlikely",
                lambda row: (
                    f"The chance of having the {numbers.counted(row['cases_total'], 'case')} by "
                    f"the planned end is only {numbers.power(row['probability_of_cases'])}."
                ),
                "Enrol more, or follow them for longer.",
            )

    def headline(self, row: Rows) -> str:
        if row["solve_for"] != "follow_up":
            return ""
        unit = f" {row['time_unit']}s" if "time_unit" in row else " units of time"
        return f", expected after {numbers.number(row['duration'])}{unit}"

    def shown(self, rows: Rows) -> list[str]:
        if rows["solve_for"] == "follow_up":
            return ["duration", "duration_90"]
        return ["probability_of_cases"] if are_given(rows) else []
