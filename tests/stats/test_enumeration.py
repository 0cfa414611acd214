"""Exact power against a second programming: a plain double loop over the tables."""

import random
from functools import partial

import numpy as np
import oracles
import pytest
from oracles import PROPORTION_TESTS, RATE_TESTS

from vereport.stats import enumeration, poisson_rates, proportions
from vereport.stats.counts import Counts

each_test = pytest.mark.parametrize("test", PROPORTION_TESTS + RATE_TESTS)
each_direction = pytest.mark.parametrize("sign", [1, -1])


def enumerated(test, nv, nc, rate, r0, r1, alpha, sign):
    z, binomial = oracles.upper_point(alpha), test in PROPORTION_TESTS
    if binomial:
        statistic = partial(proportions.statistic, test=test, ratio0=r0, z=z)
    else:
        statistic = partial(poisson_rates.statistic, test=test, ratio0=r0)
    arms = Counts.arms((nv, r1 * rate), (nc, rate), binomial=binomial)
    return enumeration.rejection_probability(statistic, *arms, z=z, direction=sign)


def looped(test, *trial):
    exact = oracles.proportions_exact if test in PROPORTION_TESTS else oracles.rates_exact
    return exact(test, *trial)


@pytest.fixture
def bisections(monkeypatch):
    """A list that grows whenever thresholds are searched for, so a test can tell that they were."""
    calls, search = [], enumeration._Tables._by_threshold
    monkeypatch.setattr(
        enumeration._Tables, "_by_threshold", lambda *given: calls.append(1) or search(*given)
    )
    return calls


@each_test
@each_direction
def test_small_tables(test, sign):
    generator = random.Random(f"{test} {sign}")
    for _ in range(12):
        rate, null, true = (generator.uniform(0.02, 0.98) for _ in range(3))
        sizes = [generator.choice([1, 2, 5, 13, 30]) for _ in range(2)]
        r0 = generator.choice([1, null / rate])
        trial = (*sizes, rate, r0, true / rate, generator.choice([0.001, 0.025, 0.2]), sign)
        assert enumerated(test, *trial)[0] == pytest.approx(looped(test, *trial), abs=1e-12), trial


# The first size of each arm, the control risk, the null and true ratios, and the level.
BATCHES = {
    "ordinary": (600, 600, 0.05, 0.9, 0.7, 0.025),
    "rare": (20_000, 20_000, 0.001, 0.5, 0.15, 0.025),
    "rare at a tiny level": (20_000, 20_000, 0.002, 0.9, 0.12, 1e-6),
    "near certain": (1500, 1500, 0.97, 0.98, 0.96, 0.025),
    "control arm near certain": (400, 50, 0.995, 0.8, 0.7, 0.025),
    "large vaccine arm": (30_000, 300, 0.004, 0.8, 0.5, 0.025),
    "large control arm": (300, 30_000, 0.008, 1.3, 0.8, 0.025),
}


@each_test
@each_direction
@pytest.mark.parametrize("batch", BATCHES)
def test_batches_of_sizes_that_are_bisected(test, sign, batch, bisections):
    nv, nc, rate, r0, r1, alpha = BATCHES[batch]
    r0, r1 = (r0, r1) if sign == 1 else (r1, r0)
    steps = np.arange(500)
    found = enumerated(test, nv + steps // 2, nc + steps // 3, rate, r0, r1, alpha, sign)
    assert bisections
    step = 101  # not one of the sizes that the enumeration samples to verify itself
    expected = looped(test, nv + step // 2, nc + step // 3, rate, r0, r1, alpha, sign)
    assert found[step] == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("test", ["log", "W3"])
def test_a_log_statistic_turns_further_from_zero_at_a_tiny_level(test, bisections):
    sizes, trial = np.arange(3, 303), (0.99, 0.79, 0.17, 1e-6, 1)
    if test == "log":
        sizes, trial = 100 * sizes, (0.0099, *trial[1:])
    found = enumerated(test, sizes, sizes, *trial)
    assert bisections
    for index in (30, 45, 60):
        size = int(sizes[index])
        assert found[index] == pytest.approx(looped(test, size, size, *trial), abs=1e-11)


@pytest.mark.parametrize(
    ("test", "ratio", "trial"),
    [
        ("log", 10, (0.975, 1.007, 0.99, 0.001, 1)),
        ("log", 3, (0.786, 1.108, 1.108, 1e-6, 1)),
        ("score_skew", 6, (0.9855, 0.95, 0.95, 1e-10, 1)),
    ],
)
def test_a_statistic_may_turn_where_nearly_every_vaccinee_is_a_case(test, ratio, trial):
    sizes = range(1, 401)
    found = enumerated(test, ratio * np.array(sizes), np.array(sizes), *trial)
    expected = [looped(test, ratio * size, size, *trial) for size in sizes[:45]]
    assert found[:45] == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize(("test", "sign"), [("score", 1), ("W3", -1)])
def test_one_large_table_that_is_bisected(test, sign, bisections):
    trial = (14_000, 14_000, 0.1, 1, 1 - 0.08 * sign, 0.025, sign)
    assert enumerated(test, *trial)[0] == pytest.approx(looped(test, *trial), abs=1e-11)
    assert bisections


@each_direction
@pytest.mark.parametrize("sizes", [[9000], range(300, 400)], ids=["one table", "a batch"])
def test_a_statistic_that_is_not_monotone_is_summed_in_full(sign, sizes, bisections):
    def statistic(x_v, n_v, x_c, n_c):
        return 3.0 * ((x_v + 2 * x_c) % 3 - 1)

    arms = Counts.arms((np.array(sizes), 0.3), (sizes[0], 0.4), binomial=True)
    found = enumeration.rejection_probability(statistic, *arms, z=1.96, direction=sign)
    assert bisections
    assert found == pytest.approx(1 / 3, abs=1e-11)  # the three remainders are equally likely
