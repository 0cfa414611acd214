"""The logrank simulator, against a second programming that draws every subject."""

import math

import numpy as np
import oracles
import pytest
from helpers import row

TRIALS = 20_000


def logrank(times, events, vaccine, r0):
    """The score at r0 for each trial. Times are continuous, so no two events are tied."""
    order = np.argsort(times, axis=1)
    events, vaccine = np.take_along_axis(events, order, axis=1), vaccine[order]
    at_risk_v, at_risk_c = (arm[:, ::-1].cumsum(axis=1)[:, ::-1] for arm in (vaccine, ~vaccine))
    share = r0 * at_risk_v / (r0 * at_risk_v + at_risk_c)
    with np.errstate(invalid="ignore"):
        return (events * (vaccine - share)).sum(1) / np.sqrt((events * share * (1 - share)).sum(1))


def plain_rejections(keys, ratio, trials, generator):
    vaccine = np.arange(keys["n_vaccine"] + keys["n_control"]) < keys["n_vaccine"]
    shape, r1 = (trials, len(vaccine)), 1 - keys["ve1"]
    if "rate_control" in keys:
        hazard = keys["rate_control"]
        leaves = keys["min_follow_up"] + keys["accrual_time"] * generator.random(shape)
        leaves = np.minimum(leaves, keys.get("max_follow_up", math.inf))
        if "loss_rate" in keys:
            leaves = np.minimum(leaves, generator.exponential(1 / keys["loss_rate"], shape))
    else:
        hazard, p_c = 1, keys["p_event_control"]
        p_v = keys.get("p_event_vaccine", 1 - (1 - p_c) ** r1)
        leaves = np.where(vaccine, -math.log1p(-p_v) / r1, -math.log1p(-p_c))
    onset = generator.exponential(size=shape) / np.where(vaccine, hazard * ratio, hazard)
    statistic = logrank(np.minimum(onset, leaves), onset < leaves, vaccine, 1 - keys["ve0"])
    sign = -1 if keys.get("alternative") == "less" else 1
    return np.mean(sign * statistic < -oracles.upper_point(0.025))


def sizes(n_vaccine, n_control):
    return {"n_vaccine": n_vaccine, "n_control": n_control}


ACCRUAL = {"rate_control": 0.08, "accrual_time": 12, "min_follow_up": 3}
TRIAL = {
    "fixed follow-up": sizes(90, 90) | {"p_event_control": 0.4, "ve0": 0.3, "ve1": 0.65},
    "unequal follow-up": sizes(110, 50)
    | {"p_event_control": 0.7, "p_event_vaccine": 0.3, "ve0": -0.2, "ve1": 0.4},
    "harm": sizes(50, 110) | {"p_event_control": 0.3, "ve0": 0, "ve1": -1.2, "alternative": "less"},
    "accrual": sizes(80, 80) | ACCRUAL | {"ve0": 0, "ve1": 0.5},
    "accrual, cap and loss": sizes(110, 50)
    | ACCRUAL
    | {"max_follow_up": 8, "loss_rate": 0.05, "ve0": 0.2, "ve1": 0.6},
    "all enter at once": sizes(60, 100) | ACCRUAL | {"accrual_time": 0, "ve0": 0, "ve1": 0.8},
    "nearly all events": sizes(80, 80) | {"p_event_control": 0.99999, "ve0": 0, "ve1": 0.28},
    "tiny, nearly all events": sizes(6, 6) | {"p_event_control": 0.999, "ve0": 0, "ve1": 0.75},
    "three an arm": sizes(3, 3) | {"p_event_control": 0.99, "ve0": 0, "ve1": 0.85},
    "tiny and unequal": sizes(20, 4) | {"p_event_control": 0.99, "ve0": 0.3, "ve1": 0.8},
    "tiny, with accrual": sizes(5, 10)
    | ACCRUAL
    | {"rate_control": 0.6, "loss_rate": 0.1, "max_follow_up": 5, "ve0": 0, "ve1": 0.8},
    "very high efficacy": sizes(12, 12) | {"p_event_control": 0.95, "ve0": 0.8, "ve1": 0.98},
}


@pytest.mark.parametrize("name", TRIAL)
def test_power_and_size_agree_with_drawing_every_subject(name):
    keys, generator = TRIAL[name], np.random.default_rng(1)
    trials = 3 * TRIALS if keys.get("p_event_control", 0) > 0.9 else TRIALS
    found = row(design="cox", solve_for="power", alpha=0.025, simulations=trials, **keys)
    for result, efficacy in (("check_power", "ve1"), ("check_alpha", "ve0")):
        plain = plain_rejections(keys, 1 - keys[efficacy], trials, generator)
        assert oracles.agree(found[result], plain, trials, trials), (result, found[result], plain)


@pytest.mark.parametrize(
    "incidence",
    [{"p_event_control": 0.01}, ACCRUAL | {"loss_rate": 0.02, "max_follow_up": 9}],
    ids=["fixed follow-up", "accrual"],
)
def test_the_formula_holds_for_equal_arms_and_a_ratio_near_1(incidence):
    found = row(design="cox", alpha=0.025, power=0.8, ve0=0, ve1=0.1, **incidence)
    assert oracles.agree(found["check_power"], found["power"], TRIALS)
    assert oracles.agree(found["check_alpha"], 0.025, TRIALS)
