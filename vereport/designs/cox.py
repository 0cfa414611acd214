"""Time to the first event, under proportional hazards."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Notice, Problem, notices
from ..model.key import PROBABILITY, Key, by_arm
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, forbids, needs, values_of
from ..parts import advice, references
from ..parts.counts.two_counts import by_test
from ..parts.effects import assurance, efficacy, waning
from ..parts.effects.efficacy import Efficacy
from ..parts.exhibits import accrual as accrual_exhibits
from ..parts.exhibits import looks as look_exhibits
from ..parts.keys import calendar as calendar_keys
from ..parts.keys import efficacy as efficacy_keys
from ..parts.keys import incidence, settings, sizes
from ..parts.keys import looks as look_keys
from ..parts.looks import normal_theory
from ..parts.looks.normal_boundaries import NormalBoundaries
from ..parts.sizes import calendar, case_count, follow_up, participants
from ..parts.sizes.arms import Arms
from ..parts.sizes.seasons import Calendar
from ..solving.inputs import no_optimum
from ..solving.simulated import Simulated
from ..stats import cases, course_trials, cox, cox_looks, rounding
from ..stats.accrual import FollowUp
from ..stats.arrays import Array, Numbers
from ..stats.simulation import Simulator
from ..text import numbers

_FAR = 0.1  # relative difference from the proportional-hazards value
_RARE = 1e-12
_INCIDENCE = "p_event_control, or rate_control with accrual_time and min_follow_up"
_TIMED_OR_INCIDENCE = ("p_event_control", "p_event_vaccine", "rate_control", *follow_up.NAMES)
_FORMULAS = {
    "schoenfeld": ("Schoenfeld", references.SCHOENFELD),
    "freedman": ("Freedman", references.FREEDMAN),
    "lachin_foulkes": ("Lachin and Foulkes", references.LACHIN_FOULKES),
}
_P_EVENT_VACCINE, _P_EVENT_CONTROL = by_arm(
    Key(
        "p_event",
        "share",
        "Event probability",
        "Probability that a participant's event is observed during the trial.",
        limits=PROBABILITY,
        symbol="p",
        often_rare=True,
        synonyms=incidence.RISKS,
        common_mistakes=incidence.RISK_MISTAKES,
    )
)
INPUTS = efficacy_keys.inputs(
    _P_EVENT_VACCINE,
    _P_EVENT_CONTROL,
    incidence.RATE_CONTROL,
    *follow_up.KEYS,
    *calendar_keys.KEYS,
    participants.SOLVE_FOR,
    case_count.TOTAL,
    Key(
        "formula",
        "choice",
        "Formula",
        "The approximation to the power of the logrank test.",
        choices={name: words for name, (words, _) in _FORMULAS.items()},
        default="schoenfeld",
        axis=True,
    ),
    normal_theory.KEY,
    assurance.key(_P_EVENT_CONTROL, incidence.RATE_CONTROL),
    settings.method("simulation"),
    replace(sizes.ROUNDING, default="total"),
)
OUTPUTS = (
    *efficacy_keys.OUTPUTS,
    settings.needed("cases", "cases"),
    *participants.RESULTS,
    *normal_theory.RESULTS,
    normal_theory.LOOK_EVENTS,
    look_keys.TIMES,
    *calendar_keys.RESULTS,
    *assurance.RESULTS,
)


def _risks(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's chance of an event; with no incidence, in the limit of a rare one."""
    if participants.has_incidence(rows):
        return participants.cases_per_participant(rows)
    return _RARE * rows["ratio1"], _RARE


def _allocation(rows: Rows) -> Numbers:
    by_cases = "cases_total" in rows
    return rows["allocation_ratio"] if by_cases else rows["n_vaccine"] / rows["n_control"]


def _events(rows: Rows) -> tuple[Numbers, Numbers]:
    """The events expected in each arm."""
    p_v, p_c = _risks(rows)
    if "cases_total" not in rows:
        return rows["n_vaccine"] * p_v, rows["n_control"] * p_c
    share = cases.vaccine_share(p_v / p_c, _allocation(rows))
    return share * rows["cases_total"], (1 - share) * rows["cases_total"]


def _true_ratio(rows: Rows) -> Numbers:
    """The hazard ratio that the formulas take. A search on the looks holds it as ``held_ratio``."""
    return rows["held_ratio"] if "held_ratio" in rows else waning.hazard_ratio(rows)


def _null_risks(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's chance of an event under the null, at the same mean hazard."""
    r, null = _allocation(rows), rows.set(ratio1=rows["ratio0"])
    factor = (1 + r * _true_ratio(rows)) / (1 + r * rows["ratio0"])
    if "rate_control" in rows:
        return _risks(null.set(rate_control=factor * rows["rate_control"]))
    if "p_event_control" in rows:
        risk = cox.vaccine_event_probability(rows["p_event_control"], factor)
        return _risks(null.set(p_event_control=risk))
    return _RARE * factor * rows["ratio0"], _RARE * factor


def _power(rows: Rows, formula: str) -> Array:
    ratio = _true_ratio(rows)
    true, effect = _events(rows), rows.direction * np.log(rows["ratio0"] / ratio)
    if formula == "lachin_foulkes":
        null = [e * p0 / p for e, p0, p in zip(true, _null_risks(rows), _risks(rows), strict=True)]
        return cox.lachin_foulkes(true=true, null=null, effect=effect, z=rows.z)
    trial = {"events": true[0] + true[1], "allocation": _allocation(rows)}
    if formula == "freedman":
        return cox.freedman(**trial, **efficacy.hypotheses(rows.set(ratio1=ratio)))
    return cox.schoenfeld(**trial, effect=effect, z=rows.z)


def power(rows: Rows) -> Array:
    return by_test(rows, partial(_power, rows), "formula")


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the log ratio."""
    vaccine, control = _events(rows)
    return 1 / vaccine, 1 / control


def power_if_cut_short(row: Rows, counts: Array) -> Array:
    """The power of a single analysis, were it made with each of these counts of events."""
    return power(
        row.set(held_ratio=waning.hazard_ratio(row.without("cases_total")), cases_total=counts)
    )


def simulator(row: Rows, ratios: Sequence[float]) -> Simulator:
    if calendar.varies(row):
        end = row["accrual_time"] + row["min_follow_up"]
        vaccines = [calendar.arm(row, row["n_vaccine"], ratio, end) for ratio in ratios]
        control = calendar.arm(row, row["n_control"], 1, end)
        return course_trials.logrank_at_a_date(vaccines, control, row["ratio0"])
    if "rate_control" in row:
        hazard, model = row["rate_control"], follow_up.model(row)
    else:
        p_v, p_c = _risks(row)
        hazard, model = 1, cox.fixed_follow_up(float(p_v), float(p_c), row["ratio1"])
    return cox.simulator(
        n_v=int(row["n_vaccine"]),
        n_c=int(row["n_control"]),
        hazard=hazard,
        follow_up=model,
        ratio0=row["ratio0"],
        ratios=ratios,
    )


def trial_seconds(rows: Rows) -> Numbers:
    """The rough cost of one simulated trial that has no count."""
    if calendar.varies(rows):
        return 4 * cox_looks.SECONDS_PER_EVENT * (rows["events_total"] + 50)
    return cox.SECONDS_PER_TRIAL


def _arm(row: Rows, size: float, ratio: float) -> cox_looks.Arm:
    """An arm that is followed until the trial has its events."""
    if calendar.varies(row):
        return calendar.arm(row, size, ratio)
    if "rate_control" in row:
        return cox_looks.ConstantArm(int(size), row["rate_control"] * ratio, follow_up.model(row))
    return cox_looks.ConstantArm(int(size), ratio, FollowUp(accrual=0, minimum=0))


class Logrank:
    """The ``Information`` of the logrank test, for looks at numbers of events."""

    by_events: ClassVar[bool] = True

    def events(self, row: Rows) -> float:
        return float(row["cases_total"] if "cases_total" in row else np.add(*_events(row)))

    def held(self, row: Rows) -> tuple[Rows, float]:
        if not calendar.wanes(row):
            return row, row["ratio1"]
        ratio = np.asarray(waning.hazard_ratio(row)).item()
        return row.set(held_ratio=ratio), ratio

    def drift_scales(self, row: Rows, fractions: Array) -> tuple[float, ...]:
        effects = np.log(row["ratio0"] / np.atleast_1d(waning.hazard_ratio(row, fractions)))
        if len(effects) == 1 or abs(effects[-1]) < 1e-9:
            return ()
        return tuple((effects / effects[-1]).tolist())

    def statistic(self, row: Rows, fraction: Array, ratio: Array) -> Array:
        r = _allocation(row)
        return np.log(row["ratio0"] / ratio) * np.sqrt(r * fraction * self.events(row)) / (1 + r)

    def at_split(
        self, row: Rows, fraction: float, vaccine: Array, total: int
    ) -> tuple[Array, Array]:
        r = _allocation(row)
        z = -cases.statistic(vaccine, total, cases.vaccine_share(row["ratio0"], r))
        return z, vaccine / (total - vaccine) / r

    def seconds(self, rows: Rows) -> Numbers:
        looks = rows.get("sequential", {}).get("looks", [1])
        return cox_looks.SECONDS_PER_EVENT * rows["events_total"] * (1 + sum(looks) / looks[-1])

    def simulator(
        self, row: Rows, ratios: Sequence[float], boundaries: NormalBoundaries
    ) -> Simulator:
        sizes = row["n_vaccine"], row["n_control"]
        if not participants.has_incidence(row):
            sizes = rounding.split(1e12, row["allocation_ratio"], "total")
        return cox_looks.simulator(
            [_arm(row, sizes[0], ratio) for ratio in ratios],
            _arm(row, sizes[1], 1),
            ratio0=row["ratio0"],
            looks=rounding.ceil(np.array(boundaries.times) * self.events(row)).astype(int).tolist(),
            futile=boundaries.futile_ratios.tolist(),
        )


def has_cases(given: Given) -> bool:
    """Whether the size is a number of events."""
    has_incidence = any(name in given for name in _TIMED_OR_INCIDENCE)
    return (
        "cases_total" in given
        or (given.get("solve_for", "sample_size") == "sample_size" and not has_incidence)
        or given.get("solve_for") == "follow_up"
        or (case_count.in_looks(given) and bool((given["sequential"] or {}).get("looks")))
    )


def by_cases(design: SizedDesign) -> SizedDesign:
    """The design of a trial that is analysed when it has a given number of events."""
    counted = replace(
        design,
        counted=case_count.CaseCount(),
        parts=(participants.Participants(_INCIDENCE), *design.parts),
        unvaried=accrual_exhibits.incidence_curve,
    )
    return replace(counted, real=normal_theory.simulated(Logrank(), counted))


class Hazards(Part):
    """The rules on the ways of giving the incidence, and the events that follow from it."""

    codes = ("event_probability_mismatch",)
    linked_keys = (("cases_total", "n_vaccine", "n_control"),)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        why = "for this design, because minimising Schoenfeld's formula favours the wrong arm."
        yield from no_optimum(given, why)
        if "p_event_control" in given:
            why = "together with p_event_control. Give event probabilities or accrual, not both."
            yield from forbids(given, "rate_control", *follow_up.NAMES, why=why)
        elif follow_up.is_given(given) or "rate_control" in given:
            yield from follow_up.problems_on_reading(given)
            why = "together with the accrual keys, which determine it. Remove it."
            yield from forbids(given, "p_event_vaccine", why=why)
        elif not has_cases(given):
            why = "Add it, or rate_control with accrual_time and min_follow_up."
            yield from needs(given, "p_event_control", why=why)
        if has_cases(given) or "lachin_foulkes" in values_of(given, "formula"):
            why = (
                "with cases_total or formula: lachin_foulkes, where the hazards give it. Remove it."
            )
            yield from forbids(given, "p_event_vaccine", why=why)

    def results(self, rows: Rows) -> dict[str, Any]:
        found = dict(zip(("events_vaccine", "events_control"), _events(rows), strict=True))
        if participants.has_incidence(rows):
            found["p_event_vaccine"], found["p_event_control"] = _risks(rows)
        return found

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        if "p_event_vaccine" in rows.given:
            implied = cox.vaccine_event_probability(rows["p_event_control"], rows["ratio1"])
            yield from notices(
                rows,
                np.abs(rows["p_event_vaccine"] / implied - 1) > _FAR,
                "event_probability_mismatch",
                lambda row: (
                    "The vaccine arm’s event probability is given as "
                    f"{numbers.percent(row['p_event_vaccine'])}, but with equal follow-up this "
                    f"efficacy implies {numbers.percent(row.own(implied))}."
                ),
                "Remove p_event_vaccine unless the arms' follow-up differs.",
            )

    def references(self, rows: Rows) -> list[str]:
        cited = [_FORMULAS[name][1] for name in np.unique(rows["formula"])]
        return [*cited, references.KALBFLEISCH_PRENTICE] if calendar.wanes(rows) else cited


_ASSURANCE = assurance.Assurance(power)
DESIGN = SizedDesign(
    name="cox",
    title="Hazard ratio",
    question="Does it delay the first event?",
    is_common=True,
    summary="hazard ratio",
    inputs=INPUTS,
    outputs=OUTPUTS,
    effect=Efficacy(real_method="simulation"),
    counted=Arms(),
    formula=power,
    variances=variances,
    real=Simulated(simulator=simulator, seconds=trial_seconds),
    parts=(
        follow_up.Accrual(),
        follow_up.Loss(),
        Hazards(),
        Calendar(waning.hazard_ratio),
        _ASSURANCE,
    ),
    variants={has_cases: by_cases, "sequential": partial(normal_theory.with_looks, Logrank())},
    exhibits={
        **look_exhibits.WITHOUT_LOOKS,
        "assurance": _ASSURANCE.chart,
        **accrual_exhibits.BY_NAME,
    },
    cut_short=power_if_cut_short,
    nuisances=("p_event_control", "rate_control"),
    size_remedy=advice.for_inflated_level,
)
