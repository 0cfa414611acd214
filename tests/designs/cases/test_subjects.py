"""From cases to subjects and time, against SciPy's distributions and numerical integration."""

import math

import numpy as np
import oracles
import pytest
from helpers import codes, row
from scipy import stats

KEYS = {"design": "cases", "alpha": 0.025, "ve0": 0.3, "ve1": 0.7, "solve_for": "power"}
SPLITS = {"groups": oracles.split_groups, "total": oracles.split_total}
ACCRUAL = {"rate_control": 0.004, "accrual_time": 6, "min_follow_up": 4}
INCIDENCE = {
    "attack rate": {"p_control": 0.013},
    "high attack rate": {"p_control": 0.8},
    "rate": {"rate_control": 0.02, "exposure_vaccine": 0.7, "exposure_control": 1.1},
    "accrual": ACCRUAL,
    "accrual, cap and loss": ACCRUAL | {"max_follow_up": 7, "loss_rate": 0.02},
    "accrual, short cap": ACCRUAL | {"max_follow_up": 2},
    "all enter at once": ACCRUAL | {"accrual_time": 0},
}


def yields(keys, time=None):
    """The cases expected of one subject of each arm."""
    if "p_control" in keys:
        return 0.3 * keys["p_control"], keys["p_control"]
    rate = keys["rate_control"]
    if "exposure_control" in keys:
        return 0.3 * rate * keys["exposure_vaccine"], rate * keys["exposure_control"]
    plan = [keys.get(name) for name in ("accrual_time", "min_follow_up", "max_follow_up")]
    loss = keys.get("loss_rate", 0)
    return [oracles.event_probability(rate * ratio, *plan, loss, time) for ratio in (0.3, 1)]


def chance(keys, sizes, total):
    if "exposure_control" in keys:
        return stats.poisson.sf(total - 1, np.dot(sizes, yields(keys)))
    vaccine, control = (stats.binom(n, p) for n, p in zip(sizes, yields(keys), strict=True))
    counts = np.arange(total)
    return 1 - vaccine.pmf(counts) @ control.cdf(total - 1 - counts)


@pytest.mark.parametrize("incidence", INCIDENCE)
@pytest.mark.parametrize(
    ("rule", "ratio", "total"), [("groups", 1, 150), ("groups", 1.5, 2), ("total", 2, 61)]
)
def test_subjects_and_their_chance_of_yielding_the_cases(incidence, rule, ratio, total):
    keys = INCIDENCE[incidence]
    found = row(**KEYS, **keys, cases_total=total, allocation_ratio=ratio, rounding=rule)
    sizes, per_subject = (found["n_vaccine"], found["n_control"]), yields(keys)
    assert np.dot(sizes, per_subject) >= total
    if rule == "groups":
        step = math.ceil(total / np.dot((ratio, 1), per_subject))
    else:
        step = found["n_total"]
        assert np.dot(oracles.split_total(step - 1, ratio), per_subject) < total
    assert sizes == SPLITS[rule](step, ratio)
    assert found["probability_of_cases"] == pytest.approx(chance(keys, sizes, total), abs=1e-9)

    while sum(SPLITS[rule](step, ratio)) < found["n_total_90"]:
        step += 1
    short, enough = (SPLITS[rule](n, ratio) for n in (step - 1, step))
    assert sum(enough) == found["n_total_90"]
    assert chance(keys, short, total) < 0.9 <= chance(keys, enough, total)


def test_subjects_that_yield_exactly_the_cases_are_not_rounded_up():
    totals = list(range(13, 400, 13))
    for total in totals:
        found = row(**KEYS, p_control=0.01, cases_total=total)
        assert found["n_control"] == total // 13 * 1000


@pytest.mark.parametrize(
    "incidence", [name for name in INCIDENCE if "accrual_time" in INCIDENCE[name]]
)
def test_each_look_is_timed_when_its_cases_are_expected(incidence):
    keys, looks = INCIDENCE[incidence], [5, 60, 110, 150]
    sequential = {"looks": looks, "spending": "pocock"}
    found = row(**KEYS, **keys, allocation_ratio=2, sequential=sequential)
    sizes = found["n_vaccine"], found["n_control"]
    expected = [np.dot(sizes, yields(keys, time)) for time in found["look_times"]]
    assert expected == pytest.approx(looks, rel=1e-8)


def test_depletion_is_warned_of_where_a_simulated_trial_loses_power():
    keys = KEYS | {"ve1": 0.6, "cases_total": 160, "accrual_time": 0, "min_follow_up": 1}
    random = np.random.default_rng(1)
    for hazard, loses in ((0.02, False), (0.3, True)):
        found = row(**keys, rate_control=hazard)
        n, successes = found["n_control"], 0
        for _ in range(2000):
            times = random.exponential(1 / np.repeat([0.4 * hazard, hazard], n))
            successes += np.sum(np.argpartition(times, 160)[:160] < n) <= found["max_vaccine_cases"]
        assert (found["power"] - successes / 2000 > 0.03) == loses
        assert ("common_disease" in codes(**keys, rate_control=hazard)) == loses


def test_depletion_under_a_non_inferiority_null_raises_the_type_i_error():
    keys = KEYS | ACCRUAL | {"ve0": -1, "ve1": 0, "cases_total": 98}
    assert "common_disease" in codes(**keys | {"rate_control": 0.03})
    assert "common_disease" not in codes(**keys | {"rate_control": 0.001})
