"""Time to the first event, under proportional hazards."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import numbers
from ..stats import cox
from ..stats.arrays import Array, Numbers
from ..stats.simulation import Simulator
from .core import common, follow_up, references
from .core.findings import Notice, Problem, notices
from .core.key import PROBABILITY, Key, by_arm
from .core.rows import Rows
from .core.rules import Given, forbids, needs
from .core.simulated import SimulatedDesign

_FAR = 0.1  # relative difference from the proportional-hazards value


class Cox(SimulatedDesign):
    name = "cox"
    title = "Hazard ratio"
    inputs = common.inputs(
        *by_arm(
            Key(
                "p_event",
                "share",
                "Event probability",
                "Probability that a participant's event is observed during the trial.",
                limits=PROBABILITY,
                symbol="p",
                synonyms=common.RISKS,
                slips=common.RISK_SLIPS,
            )
        ),
        common.RATE_CONTROL,
        *follow_up.KEYS,
        common.method("simulation"),
        replace(common.ROUNDING, default="total"),
    )
    outputs = common.OUTPUTS
    nuisances = ("p_event_control", "rate_control")
    no_optimum = "for this design, because minimising Schoenfeld's formula favours the wrong arm."
    size_remedy = (
        "Use a more even allocation or design: cases, whose test is exact, or lower alpha."
    )

    def conflicts(self, given: Given) -> Iterator[Problem]:
        yield from super().conflicts(given)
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

    def defaults(self, given: Given) -> dict[str, Any]:
        return follow_up.applicable(super().defaults(given), given)

    def screen(self, rows: Rows) -> Iterator[Problem]:
        yield from super().screen(rows)
        yield from follow_up.screen(rows)

    def formula_power(self, rows: Rows) -> Array:
        p_v, p_c = _event_probabilities(rows)
        sizes = {"n_v": rows["n_vaccine"], "n_c": rows["n_control"]}
        return cox.power(**sizes, p_v=p_v, p_c=p_c, **common.hypotheses(rows))

    def derived(self, rows: Rows) -> dict[str, Any]:
        p_v, p_c = _event_probabilities(rows)
        return {
            "p_event_vaccine": p_v,
            "p_event_control": p_c,
            "events_vaccine": rows["n_vaccine"] * p_v,
            "events_control": rows["n_control"] * p_c,
        }

    def simulator(self, row: Rows, ratios: Sequence[float]) -> Simulator:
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

    def trial_seconds(self, rows: Rows) -> Numbers:
        return cox.SECONDS_PER_TRIAL

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from super().warnings(rows)
        yield from follow_up.warnings(rows)
        if "p_event_vaccine" in rows["_given"]:
            implied = cox.vaccine_event_probability(rows["p_event_control"], rows["ratio1"])
            yield from notices(
                rows.set(_implied=implied),
                np.abs(rows["p_event_vaccine"] / implied - 1) > _FAR,
                "event_probability_mismatch",
                lambda row: (
                    "The vaccine arm's event probability is given as "
                    f"{numbers.percent(row['p_event_vaccine'])}, but with equal follow-up this "
                    f"efficacy implies {numbers.percent(row['_implied'])}. Remove p_event_vaccine "
                    "unless the arms' follow-up differs."
                ),
            )

    def references(self, rows: Rows) -> list[str]:
        return [references.SCHOENFELD]


def _event_probabilities(rows: Rows) -> tuple[Array, Array]:
    if "rate_control" in rows:
        return follow_up.event_probabilities(rows)
    p_c = rows["p_event_control"]
    if "p_event_vaccine" in rows["_given"]:
        return rows["p_event_vaccine"], p_c
    return cox.vaccine_event_probability(p_c, rows["ratio1"]), p_c


DESIGN = Cox()
