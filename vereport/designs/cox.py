"""Time to the first event, under proportional hazards."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import numbers
from ..model.design import SizedDesign
from ..model.findings import Notice, Problem, notices
from ..model.key import PROBABILITY, Key, by_arm
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, forbids, needs
from ..parts import (
    efficacy,
    efficacy_keys,
    follow_up,
    incidence,
    references,
    settings,
    sizes,
)
from ..parts.arms import Arms
from ..parts.efficacy import Efficacy
from ..solving.inputs import no_optimum
from ..solving.simulated import Simulated
from ..stats import cox
from ..stats.arrays import Array
from ..stats.simulation import Simulator

_FAR = 0.1  # relative difference from the proportional-hazards value
INPUTS = efficacy_keys.inputs(
    *by_arm(
        Key(
            "p_event",
            "share",
            "Event probability",
            "Probability that a participant's event is observed during the trial.",
            limits=PROBABILITY,
            symbol="p",
            synonyms=incidence.RISKS,
            slips=incidence.RISK_SLIPS,
        )
    ),
    incidence.RATE_CONTROL,
    *follow_up.KEYS,
    settings.method("simulation"),
    replace(sizes.ROUNDING, default="total"),
)
OUTPUTS = efficacy_keys.OUTPUTS


def _event_probabilities(rows: Rows) -> tuple[Array, Array]:
    if "rate_control" in rows:
        return follow_up.event_probabilities(rows)
    p_c = rows["p_event_control"]
    if "p_event_vaccine" in rows.given:
        return rows["p_event_vaccine"], p_c
    return cox.vaccine_event_probability(p_c, rows["ratio1"]), p_c


def power(rows: Rows) -> Array:
    p_v, p_c = _event_probabilities(rows)
    arms = {"n_v": rows["n_vaccine"], "n_c": rows["n_control"]}
    return cox.power(**arms, p_v=p_v, p_c=p_c, **efficacy.hypotheses(rows))


def simulator(row: Rows, ratios: Sequence[float]) -> Simulator:
    if "rate_control" in row:
        hazard, model = row["rate_control"], follow_up.model(row)
    else:
        p_v, p_c = _event_probabilities(row)
        hazard, model = 1, cox.fixed_follow_up(float(p_v), float(p_c), row["ratio1"])
    return cox.simulator(
        n_v=int(row["n_vaccine"]),
        n_c=int(row["n_control"]),
        hazard=hazard,
        follow_up=model,
        ratio0=row["ratio0"],
        ratios=ratios,
    )


class Hazards(Part):
    codes = ("event_probability_mismatch",)

    def conflicts(self, given: Given) -> Iterator[Problem]:
        why = "for this design, because minimising Schoenfeld's formula favours the wrong arm."
        yield from no_optimum(given, why)
        if "p_event_control" in given:
            why = "together with p_event_control. Give event probabilities or accrual, not both."
            yield from forbids(given, "rate_control", *follow_up.NAMES, why=why)
        elif follow_up.is_given(given) or "rate_control" in given:
            yield from follow_up.conflicts(given)
            why = "together with the accrual keys, which determine it. Remove it."
            yield from forbids(given, "p_event_vaccine", why=why)
        else:
            why = "Add it, or rate_control with accrual_time and min_follow_up."
            yield from needs(given, "p_event_control", why=why)

    def results(self, rows: Rows) -> dict[str, Any]:
        p_v, p_c = _event_probabilities(rows)
        return {
            "p_event_vaccine": p_v,
            "p_event_control": p_c,
            "events_vaccine": rows["n_vaccine"] * p_v,
            "events_control": rows["n_control"] * p_c,
        }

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
        return [references.SCHOENFELD]


DESIGN = SizedDesign(
    name="cox",
    title="Hazard ratio",
    question="Does it delay the first event?",
    inputs=INPUTS,
    outputs=OUTPUTS,
    effect=Efficacy(real_method="simulation"),
    counted=Arms(),
    formula=power,
    real=Simulated(simulator=simulator, seconds=cox.SECONDS_PER_TRIAL),
    parts=(follow_up.Accrual(), Hazards()),
    nuisances=("p_event_control", "rate_control"),
    size_remedy="Use design: cases, whose test is exact.",
)
