"""One analysis of a fixed number of cases, against a second programming with binomial tails."""

import itertools
from fractions import Fraction

import numpy as np
import oracles
import pytest
from helpers import row, solve
from scipy import stats

from vereport.errors import StudyError

KEYS = {"design": "cases", "alpha": 0.025, "ve0": 0.3}
# Keys, and the ratio of person-time that they give.
EXPOSURE = {
    "equal": ({}, Fraction(1)),
    "2:1": ({"allocation_ratio": "2:1"}, Fraction(2)),
    "1:3": ({"allocation_ratio": "1:3"}, Fraction(1, 3)),
    "unequal follow-up": (
        {"allocation_ratio": 2, "exposure_vaccine": 0.9, "exposure_control": 1.5},
        Fraction(6, 5),
    ),
}
each_exposure = pytest.mark.parametrize("exposure", EXPOSURE)


@each_exposure
@pytest.mark.parametrize("sides", [1, 2])
def test_bound_power_and_size(exposure, sides):
    (keys, h), totals = EXPOSURE[exposure], [1, 4, 7, 19, 64, 150, 1201]
    rows = solve(**KEYS, **keys, sides=sides, solve_for="power", ve1=0.6, cases_total=totals)[
        "rows"
    ]
    for total, found in zip(totals, rows, strict=True):
        bound = oracles.cases_bound(total, h, 0.7, 0.025 / sides)
        assert found["max_vaccine_cases"] == bound
        for result, ratio in (("power", 0.4), ("actual_alpha", 0.7)):
            expected = oracles.cases_exact(total, h, 0.7, ratio, 0.025 / sides)
            assert found[result] == pytest.approx(expected, abs=1e-11)
        estimate = pytest.approx(float(1 - bound / (h * (total - bound)))) if bound >= 0 else None
        assert found["ve_at_bound"] == estimate


def test_a_tail_that_equals_the_level_is_within_it():
    keys = KEYS | {"ve0": 0, "alpha": 1 / 32, "sides": 1}
    assert row(**keys, solve_for="power", ve1=0.9, cases_total=5)["max_vaccine_cases"] == 0


@each_exposure
@pytest.mark.parametrize("min_ve", [None, 0.6])
def test_first_and_stable_totals(exposure, min_ve):
    keys, h = EXPOSURE[exposure]
    keys = KEYS | keys | {"ve1": 0.75} | ({"min_ve_estimate": min_ve} if min_ve else {})
    powers = [oracles.cases_exact(total, h, 0.7, 0.25, 0.025, min_ve) for total in range(1, 240)]
    for target, adopted in itertools.product((0.5, 0.8, 0.9), ("first", "stable")):
        found = row(**keys, power=target, sawtooth=adopted)
        reached = [power >= target for power in powers]
        first, stable = reached.index(True) + 1, len(reached) - reached[::-1].index(False) + 1
        assert (found["cases_total_first"], found["cases_total_stable"]) == (first, stable)
        assert found["cases_total"] == (first if adopted == "first" else stable)
        assert found["stable_checked_to"] >= max(2 * stable, stable + 50)


@each_exposure
def test_the_asymptotic_total_is_the_smallest_that_reaches_the_target(exposure):
    keys, h = EXPOSURE[exposure]
    axes = {"ve1": [0.4, 0.6, 0.85], "power": [0.7, 0.95]}
    for found in solve(**KEYS, **keys, **axes, method="asymptotic")["rows"]:
        total, test = found["cases_total"], (0.7, 1 - found["ve1"], 0.025)
        short, reached = (oracles.cases_power(n, h, *test) for n in (total - 1, total))
        assert short < found["target_power"] <= reached
        assert found["power"] == pytest.approx(reached, abs=1e-10)
        assert found["check_power"] == pytest.approx(oracles.cases_exact(total, h, *test))


@each_exposure
@pytest.mark.parametrize("method", ["exact", "asymptotic"])
def test_solving_for_efficacy_and_for_power_invert_each_other(exposure, method):
    keys = KEYS | EXPOSURE[exposure][0] | {"method": method, "cases_total": 90}
    for ve1 in (0.35, 0.6, 0.75):
        power = row(**keys, solve_for="power", ve1=ve1)["power"]
        assert row(**keys, solve_for="ve1", power=power)["ve1"] == pytest.approx(ve1, abs=1e-8)


@each_exposure
@pytest.mark.parametrize("min_ve", [0.1, 0.3, 0.5, 0.55, 0.7, 0.9])
def test_an_estimate_exactly_at_the_least_one_succeeds(exposure, min_ve):
    (keys, h), totals = EXPOSURE[exposure], np.arange(20, 200)
    keys = KEYS | keys | {"ve0": -9, "ve1": 0.95, "min_ve_estimate": min_ve, "solve_for": "power"}
    rows = solve(**keys, cases_total=totals.tolist(), method="asymptotic", check="none")["rows"]
    share = oracles.case_share(1 - oracles.fraction(min_ve), h)
    assert any((total * share).denominator == 1 for total in totals.tolist())
    tails = stats.binom.cdf(np.arange(200), totals[:, None], float(oracles.case_share(10, h)))
    by_test = (tails <= 0.025).sum(axis=1) - 1
    by_estimate = [int(total * share) for total in totals.tolist()]
    assert [found["max_vaccine_cases"] for found in rows] == np.minimum(
        by_test, by_estimate
    ).tolist()


@pytest.mark.parametrize(
    ("keys", "blamed"),
    [
        ({"alternative": "less"}, "alternative"),
        ({"method": "simulation"}, "method"),
        ({"test": "score"}, "test"),
        ({"n_control": 1000}, "n_control"),
        ({"dropout": 0.1}, "dropout"),
        ({"allocation_ratio": "optimal"}, "allocation_ratio"),
        ({"method": "asymptotic", "sawtooth": "first"}, "sawtooth"),
        ({"p_control": 0.01, "rate_control": 0.01}, "rate_control"),
        ({"min_ve_estimate": 0.7}, "min_ve_estimate"),
        ({"ve1": 0.2}, "wrong side"),
        ({"ve1": 0.2, "sides": 2}, "wrong side"),
        ({"ve1": 0.301}, "100,000 cases"),
    ],
)
def test_what_is_not_supported_is_refused(keys, blamed):
    with pytest.raises(StudyError, match=blamed):
        row(**KEYS | {"ve1": 0.7, "power": 0.9} | keys)
