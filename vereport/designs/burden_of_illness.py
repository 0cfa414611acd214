"""A score that joins the incidence of disease with its severity."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..model.design import SizedDesign
from ..model.findings import Problem, problems
from ..model.key import POSITIVE, Key, Limits, by_arm
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, both_arms, needs
from ..parts import references
from ..parts.effects import efficacy
from ..parts.effects.efficacy import Efficacy
from ..parts.keys import efficacy as efficacy_keys
from ..parts.keys import incidence, settings
from ..parts.sizes.arms import Arms
from ..solving.simulated import Simulated
from ..stats import burden_of_illness
from ..stats.arrays import Array, Numbers
from ..stats.burden_of_illness import ScoreArm
from ..stats.simulation import Simulator

# The keys whose ratio is the effect, in the order of ``burden_ratio``. A search for the efficacy
# varies the vaccine arm's risk, and holds the others.
_HELD_FACTORS = ("mean_vaccine", "p_control", "mean_control")
_FACTORS = ("p_vaccine", *_HELD_FACTORS)
INPUTS = efficacy_keys.inputs(
    replace(efficacy_keys.VE0, default=0),
    incidence.P_VACCINE,
    replace(
        incidence.P_CONTROL,
        relatives={
            "rate_control rate incidence exposure follow_up": "This design takes no rate or time. "
            "Give p_control, the risk over the whole follow-up."
        },
    ),
    *by_arm(
        Key(
            "mean",
            "number",
            "Mean score of a case",
            "Mean severity score among participants who become cases.",
            limits=POSITIVE,
            heading=("Mean score", ""),
            symbol=r"\mu",
            synonyms=("mean_score", "score", "severity", "mu"),
            relatives={
                "ve1 ve efficacy ratio1": "The efficacy is a result here: give the vaccine "
                "arm's attack rate (p_vaccine) and its cases' mean score (mean_vaccine).",
                "uncertainty": "Assurance is not calculated for this design. Remove it, and list "
                "several values of an assumption to see how the power moves.",
            },
        )
    ),
    *by_arm(
        Key(
            "sd",
            "number",
            "SD of a case's score",
            "Standard deviation of the severity score among cases.",
            limits=Limits(least=0, most=1e12),
            heading=("SD of score", ""),
            symbol=r"\sigma",
            synonyms=("standard_deviation", "sigma", "std"),
            relatives={"variance var": "Give sd, which is the square root of this value."},
        ),
        both=True,
    ),
    settings.method("simulation"),
    without=("ve1", "ratio1"),
)
OUTPUTS = (
    replace(
        efficacy_keys.VE1,
        label="True efficacy on the score",
        definition="One minus the ratio of the arms' mean scores, counting 0 for no disease.",
        heading=("True efficacy", "Score"),
    ),
    Key(
        "ve_incidence",
        "share",
        "True efficacy on incidence",
        "One minus the ratio of the attack rates.",
        heading=("True efficacy", "Incidence"),
    ),
    replace(efficacy_keys.RATIO1, heading=("", "Score ratio")),
    *efficacy_keys.OUTPUTS,
)


def stated_ratio(rows: Rows) -> Numbers | None:
    """The true ratio of the arms' mean scores; None unless all of its factors are given."""
    if any(name not in rows for name in _FACTORS):
        return None
    return burden_of_illness.burden_ratio(*(rows[name] for name in _FACTORS))


def highest_ratio(rows: Rows) -> Numbers:
    """The ratio at which the vaccine arm's risk would be 1."""
    return burden_of_illness.burden_ratio(1, *(rows[name] for name in _HELD_FACTORS))


def impossible_risks(rows: Rows, ratio: str, key: str) -> Iterator[Problem]:
    # The vaccine arm's risk is given, unless it is the one that the search varies.
    if rows.get("solve_for") == "ve1" and all(name in rows for name in _HELD_FACTORS):
        yield from problems(
            rows,
            rows[ratio] >= highest_ratio(rows),
            key,
            "with these mean scores, even an attack rate of 1 in the vaccine arm gives an "
            "efficacy above this null. Check mean_vaccine and mean_control.",
        )


def _arms(rows: Rows) -> tuple[ScoreArm, ScoreArm]:
    risks = {"vaccine": rows["ratio1"] / highest_ratio(rows), "control": rows["p_control"]}
    vaccine, control = (
        ScoreArm(size=rows[f"n_{arm}"], risk=risk, mean=rows[f"mean_{arm}"], sd=rows[f"sd_{arm}"])
        for arm, risk in risks.items()
    )
    return vaccine, control


def power(rows: Rows) -> Array:
    return burden_of_illness.power(
        *_arms(rows), ratio0=rows["ratio0"], z=rows.z, direction=rows.direction
    )


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the log ratio."""
    vaccine, control = (
        ((arm.sd / arm.mean) ** 2 + 1 - arm.risk) / (arm.size * arm.risk) for arm in _arms(rows)
    )
    return vaccine, control


def simulator(row: Rows, ratios: Sequence[float]) -> Simulator:
    return burden_of_illness.simulator(*_arms(row), ratio0=row["ratio0"], ratios=ratios)


class Scores(Part):
    """The keys that the design needs, and its results on incidence."""

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        yield from needs(given, *_HELD_FACTORS)
        yield from both_arms(given, "sd")

    def results(self, rows: Rows) -> dict[str, Any]:
        vaccine, control = _arms(rows)
        return {
            "p_vaccine": vaccine.risk,
            "ve_incidence": efficacy.complement(vaccine.risk / control.risk),
            "events_vaccine": vaccine.size * vaccine.risk,
            "events_control": control.size * control.risk,
        }

    def references(self, rows: Rows) -> list[str]:
        return [references.CALLEGARO, references.CHANG]


DESIGN = SizedDesign(
    name="burden_of_illness",
    title="Ratio of two burden-of-illness scores",
    question="Does it make disease rarer or milder?",
    summary="ratio of the mean burden-of-illness scores",
    endpoint="burden",
    inputs=INPUTS,
    outputs=OUTPUTS,
    effect=Efficacy(
        real_method="simulation",
        keys=("p_vaccine",),
        stated=stated_ratio,
        highest=highest_ratio,
        impossible=impossible_risks,
        needs_null=False,
    ),
    counted=Arms(
        least=2, columns=("ve1", "ve_incidence", "ratio1", "n_vaccine", "n_control", "n_total")
    ),
    formula=power,
    variances=variances,
    real=Simulated(simulator=simulator, seconds=burden_of_illness.SECONDS_PER_TRIAL),
    parts=(Scores(),),
    nuisances=("p_control",),
)
