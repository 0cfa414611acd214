"""Solving on exact power, against a scan of every table at every size from the smallest."""

from functools import cache

import numpy as np
import oracles
import pytest
from helpers import row
from oracles import PROPORTION_TESTS, RATE_TESTS

SPLITS = {"groups": oracles.split_groups, "total": oracles.split_total}


def keys_of(test, incidence):
    if test in PROPORTION_TESTS:
        return {"design": "proportions", "test": test, "p_control": incidence}
    return {"design": "poisson_rates", "test": test, "rate_control": incidence, "exposure": 1}


def exact(test, *trial):
    return (oracles.proportions_exact if test in PROPORTION_TESTS else oracles.rates_exact)(
        test, *trial
    )


# The test, rule and allocation; the control arm's incidence; the null and true ratios.
@pytest.mark.parametrize(
    ("test", "rule", "ratio", "incidence", "r0", "r1"),
    [
        ("score", "groups", 1, 0.7, 1, 0.35),
        ("score_skew", "total", 2, 0.6, 0.8, 0.2),
        ("log", "total", "2:3", 0.3, 1, 2.6),
        ("poisson", "groups", 0.5, 0.6, 1, 0.15),
        ("W1", "total", 1, 0.3, 1, 0.05),
        ("W2", "total", 3, 0.3, 1.2, 0.1),
        ("W3", "groups", 1.5, 0.4, 2, 0.1),
        ("W4", "total", 1, 0.05, 1, 8),
        ("W5", "total", 0.5, 0.3, 2, 0.1),
    ],
)
def test_first_and_stable_sizes(test, rule, ratio, incidence, r0, r1):
    sign, keys = 1 if r1 < r0 else -1, keys_of(test, incidence)
    keys |= {"ratio0": r0, "ratio1": r1, "alpha": 0.05, "sides": 2, "method": "exact"}
    keys |= {"allocation_ratio": ratio, "rounding": rule}

    @cache
    def power(sizes, true=r1):
        return exact(test, *sizes, incidence, r0, true, 0.025, sign)

    splits = [n for n in (SPLITS[rule](step, ratio) for step in range(1, 400)) if min(n)]
    for target, adopted in ((0.6, "stable"), (0.7, "first"), (0.8, "stable")):
        found = row(**keys, power=target, sawtooth=adopted)
        checked = [n for n in splits if sum(n) <= found["stable_checked_to"]]
        reached = [power(n) >= target for n in checked]
        first, stable = reached.index(True), len(reached) - reached[::-1].index(False)
        assert found["n_total_first"] == sum(checked[first])
        assert found["n_total_stable"] == sum(checked[stable])
        assert found["stable_checked_to"] >= 1.2 * sum(checked[stable])
        assert len(checked) > stable + 50
        lowest = min(power(n) for n in checked[first : stable + 1])
        assert found["lowest_power_between"] == pytest.approx(lowest, abs=1e-10)
        sizes = checked[first if adopted == "first" else stable]
        assert (found["n_vaccine"], found["n_control"]) == sizes
        assert found["power"] == pytest.approx(power(sizes), abs=1e-10)
        assert found["actual_alpha"] == pytest.approx(power(sizes, r0), abs=1e-10)


@pytest.mark.parametrize("test", PROPORTION_TESTS + RATE_TESTS)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_exact_detectable_efficacy_is_the_first_crossing(test, sign):
    keys = keys_of(test, 0.3) | {"n_vaccine": 50, "n_control": 60, "alpha": 0.025, "ratio0": 0.9}
    keys |= {"method": "exact", "alternative": "greater" if sign == 1 else "less"}
    found = row(**keys, solve_for="ve1", power=0.7)
    *nearer, last = (
        exact(test, 50, 60, 0.3, 0.9, ratio, 0.025, sign)
        for ratio in np.linspace(0.9, 1 - found["ve1"], 4)
    )
    assert max(nearer) < 0.7
    assert last == pytest.approx(0.7, abs=1e-9)
    assert found["actual_alpha"] == pytest.approx(nearer[0], abs=1e-10)


@pytest.mark.parametrize("test", PROPORTION_TESTS + RATE_TESTS)
def test_the_check_of_a_formula_is_the_exact_power_and_size_at_its_sizes(test):
    found = row(**keys_of(test, 0.2), ve0=0.2, ve1=0.7, alpha=0.025, power=0.8, allocation_ratio=2)
    trial = found["n_vaccine"], found["n_control"], 0.2, 0.8
    assert found["check_method"] == "exact"
    assert found["check_power"] == pytest.approx(exact(test, *trial, 0.3, 0.025), abs=1e-10)
    assert found["check_alpha"] == pytest.approx(exact(test, *trial, 0.8, 0.025), abs=1e-10)
