"""Two rates of recurrent episodes, where some participants are more prone than others."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import SizedDesign
from ..model.findings import Notice, Problem, notices
from ..model.key import ARMS, Key, Limits, by_arm
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given, both_arms, needs
from ..parts import references
from ..parts.effects import assurance
from ..parts.effects.efficacy import Efficacy
from ..parts.keys import efficacy as efficacy_keys
from ..parts.keys import incidence, settings
from ..parts.sizes import follow_up
from ..parts.sizes.arms import Arms
from ..solving.simulated import Simulated
from ..stats import negative_binomial
from ..stats.accrual import mean_exposure
from ..stats.arrays import Array, Numbers
from ..stats.negative_binomial import EpisodeArm
from ..stats.simulation import Simulator
from ..text import numbers

_FEW_EPISODES = 10
_RATES = tuple(
    replace(key, definition="Episodes per participant per unit of time.", usual=Limits(below=10))
    for key in (incidence.RATE_VACCINE, incidence.RATE_CONTROL)
)
INPUTS = efficacy_keys.inputs(
    *_RATES,
    Key(
        "dispersion",
        "number",
        "Dispersion",
        "The k in the variance of a participant's count: its mean plus k times its square.",
        limits=Limits(least=0, most=1000),
        usual=Limits(below=10),
        symbol="k",
        synonyms=("overdispersion", "kappa", "dispersion_parameter"),
        relatives={
            "theta shape k": "Give dispersion, the k of variance = mean + k × mean². R's theta "
            "and a gamma shape are 1/k, and some papers call that k: check which yours is."
        },
    ),
    *incidence.EXPOSURES,
    follow_up.LOSS_RATE,
    Key(
        "null_variance",
        "choice",
        "Variance under the null",
        "The rates at which the formula takes the variance under the null.",
        choices={"restricted": "at the restricted estimates", "true_rates": "at the true rates"},
        default="restricted",
        axis=True,
    ),
    assurance.key(_RATES[1]),
    settings.method("simulation"),
)
_EPISODES = by_arm(
    Key("events", "expected", "Expected episodes", "Episodes expected at the true efficacy."),
    total=True,
)
_OWN = {key.name: key for key in _EPISODES}
OUTPUTS = (*(_OWN.get(key.name, key) for key in efficacy_keys.OUTPUTS), *assurance.RESULTS)
_COUNTED = Arms(least=2)


def _arms(rows: Rows) -> list[EpisodeArm]:
    shared = {"loss": rows["loss_rate"], "dispersion": rows["dispersion"]}
    return [EpisodeArm(size=rows[f"n_{a}"], exposure=rows[f"exposure_{a}"], **shared) for a in ARMS]


def _deviations(rows: Rows) -> tuple[Array, Array]:
    vaccine, control = _arms(rows)
    ratios, restricted = (rows["ratio0"], rows["ratio1"]), rows["null_variance"] == "restricted"
    return negative_binomial.deviations(vaccine, control, rows["rate_control"], *ratios, restricted)


def _power(rows: Rows, deviations: Sequence[Array]) -> Array:
    effect = rows.direction * np.log(rows["ratio0"] / rows["ratio1"])
    return negative_binomial.power(deviations, effect=effect, z=rows.z)


def power(rows: Rows) -> Array:
    return _power(rows, _deviations(rows))


def variances(rows: Rows) -> tuple[Numbers, Numbers]:
    """Each arm's part of the variance of the log ratio, at its mean time at risk."""

    def of_arm(arm: str, ratio: Numbers) -> Numbers:
        time = mean_exposure(rows[f"exposure_{arm}"], rows["loss_rate"])
        return (1 / (ratio * rows["rate_control"] * time) + rows["dispersion"]) / rows[f"n_{arm}"]

    return of_arm("vaccine", rows["ratio1"]), of_arm("control", 1)


def first_step(rows: Rows) -> Array:
    """The first step that reaches the target, by a search that starts close to it.

    The deviations shrink with the root of the size, so they are found once, for one control.
    """
    unit = _deviations(rows.set(n_vaccine=rows["allocation_ratio"], n_control=1))

    def at_planned_ratio(sized: Rows) -> Array:
        controls = sized["n_control"]
        if rows["rounding"] == "total":
            controls = (sized["n_vaccine"] + controls) / (1 + rows["allocation_ratio"])
        return _power(rows, [deviation / np.sqrt(controls) for deviation in unit])

    return _COUNTED.first_step(rows, power, near=_COUNTED.first_step(rows, at_planned_ratio))


def simulator(row: Rows, ratios: Sequence[float]) -> Simulator:
    vaccine, control = _arms(row)
    return negative_binomial.simulator(vaccine, control, row["rate_control"], row["ratio0"], ratios)


def trial_seconds(rows: Rows) -> Array:
    vaccine = np.fmax(rows["ratio0"], rows["ratio1"]) * rows["exposure_vaccine"]
    mean = rows["rate_control"] * np.maximum(vaccine, rows["exposure_control"])
    cost = negative_binomial.seconds_per_trial(mean, rows["dispersion"], rows["loss_rate"])
    return np.where(cost > 0.1, 1e3, cost)  # such a table would not fit in memory


def formula_seconds(rows: Rows) -> float:
    """The rough cost of one power. Loss to follow-up calls for an integral."""
    return 8e-6 if np.any(rows["loss_rate"]) else 2e-7


class Episodes(Part):
    codes = ("few_episodes",)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        yield from needs(given, "rate_control")
        why = "Add it, from earlier counts of episodes; 0 would take them to be Poisson."
        yield from needs(given, "dispersion", why=why)
        yield from both_arms(given, "exposure")

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        # A size is searched for near an answer that is quickly found.
        return (
            formula_seconds(rows) * evaluations / (5 if rows["solve_for"] == "sample_size" else 1)
        )

    def results(self, rows: Rows) -> dict[str, Any]:
        rates = rows["ratio1"] * rows["rate_control"], rows["rate_control"]
        vaccine, control = (
            a.size * mean_exposure(a.exposure, a.loss) * r
            for a, r in zip(_arms(rows), rates, strict=True)
        )
        return {"rate_vaccine": rates[0], "events_vaccine": vaccine, "events_control": control}

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        return notices(
            rows,
            (rows["method"] == "asymptotic")
            & (rows["null_variance"] == "restricted")
            & (rows["events_vaccine"] < _FEW_EPISODES),
            "few_episodes",
            lambda row: (
                f"Only {numbers.fixed(row['events_vaccine'], 1)} episodes are expected in the "
                "vaccine arm, where this formula can overstate the power."
            ),
            "Set method: simulation.",
        )

    def references(self, rows: Rows) -> list[str]:
        works = {"restricted": references.ZHU_LAKKIS, "true_rates": references.TANG}
        return [works[name] for name in np.unique(rows["null_variance"])]


_ASSURANCE = assurance.Assurance(power, formula_seconds)
DESIGN = SizedDesign(
    name="negative_binomial",
    title="Ratio of two rates of recurrent episodes",
    question="Does it lower the rate of episodes that recur?",
    summary="ratio of the rates of episodes",
    inputs=INPUTS,
    outputs=OUTPUTS,
    effect=Efficacy(real_method="simulation", keys=("ve1", "ratio1", "rate_vaccine")),
    counted=_COUNTED,
    formula=power,
    variances=variances,
    sizing=first_step,
    real=Simulated(simulator=simulator, seconds=trial_seconds),
    parts=(follow_up.Loss(), Episodes(), _ASSURANCE),
    exhibits={"assurance": _ASSURANCE.chart},
    nuisances=("dispersion",),
)
