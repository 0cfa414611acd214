"""The further efficacy methods against plain programs of the same tests."""

import math

import numpy as np
import pytest
from helpers import row, solve
from scipy import optimize, special, stats

GIVEN = {"solve_for": "power", "alpha": 0.025}
Z = stats.norm.isf(0.025)


def assert_agrees(found, rejects, trials):
    for ratio, name in (("ratio1", "check_power"), ("ratio0", "check_alpha")):
        plain, quick = np.mean([rejects(found[ratio]) for _ in range(trials)]), found[name]
        assert abs(plain - quick) < 4 * math.sqrt(quick * (1 - quick) / trials), name


@pytest.mark.parametrize(("loss", "dispersion"), [(0, 1.5), (0.6, 0.7)])
def test_negative_binomial(loss, dispersion):
    generator, vaccine = np.random.default_rng(1), np.arange(90) < 60

    def rejects(ratio):
        time = np.minimum(generator.exponential(1 / (loss or 1e-12), 90), 2)
        proneness = generator.gamma(1 / dispersion, dispersion, 90)
        counts = generator.poisson(1.5 * ratio**vaccine * proneness * time)

        def deviance(p):
            mean, size = np.exp(p[0] + p[1] * vaccine) * time, math.exp(-p[2])
            terms = special.gammaln(counts + size) - special.gammaln(size)
            return -np.sum(
                terms + counts * np.log(mean / size) - (counts + size) * np.log1p(mean / size)
            )

        fit = optimize.minimize(deviance, [0.4, math.log(ratio), 0], bounds=[(-9, 9)] * 3).x
        mean = np.exp(fit[0] + fit[1] * vaccine) * time
        weights = mean / (1 + math.exp(fit[2]) * mean)
        error = math.sqrt(1 / weights[vaccine].sum() + 1 / weights[~vaccine].sum())
        return fit[1] - math.log(0.9) < -Z * error

    keys = {"rate_control": 1.5, "exposure": 2, "loss_rate": loss, "dispersion": dispersion}
    sizes = {"n_vaccine": 60, "n_control": 30, "ve0": 0.1, "ve1": 0.58}
    assert_agrees(row(design="negative_binomial", **GIVEN, **keys, **sizes), rejects, 700)


@pytest.mark.parametrize("matched", [False, True])
def test_cluster_rates(matched):
    generator, test = np.random.default_rng(2), stats.ttest_rel if matched else stats.ttest_ind

    def rates(mean):
        own = generator.gamma(1 / 0.3**2, 0.3**2 * mean, (6, 1))
        return generator.poisson(2 * own, (6, 40)).sum(axis=1) / 80

    def rejects(ratio):
        return test(rates(0.2 * ratio), 0.8 * rates(0.2), alternative="less").pvalue < 0.025

    keys = {"rate_control": 0.2, "cluster_size": 40, "exposure": 2, "between_cluster_cv": 0.3}
    keys |= {"clusters_control": 6, "ve0": 0.2, "ve1": 0.65, "matched": matched}
    assert_agrees(row(design="cluster_rates", **GIVEN, **keys), rejects, 1200)


def summed(first, second, rejects):
    return sum(
        stats.binom.pmf(x, *first) * stats.binom.pmf(y, *second)
        for x in range(first[0] + 1)
        for y in range(second[0] + 1)
        if rejects([[x, first[0] - x], [y, second[0] - y]])
    )


def chi_square(table, correction):
    (a, b), (c, d) = table
    return a * d < b * c and stats.chi2_contingency(table, correction=correction).pvalue < 0.05


@pytest.mark.parametrize(
    ("test", "rejects"),
    [
        ("fisher", lambda table: stats.fisher_exact(table, alternative="less").pvalue <= 0.025),
        ("chi_square_cc", lambda table: chi_square(table, True)),
    ],
)
def test_small_tables(test, rejects):
    keys = GIVEN | {"test": test, "method": "exact", "n_vaccine": 24, "n_control": 15}
    power = summed((24, 0.15), (15, 0.6), rejects)
    disease = row(design="proportions", **keys, ve0=0, p_vaccine=0.15, p_control=0.6)
    response = row(design="seroresponse", **keys, difference0=0, p_vaccine=0.85, p_control=0.4)
    assert (disease["power"], response["power"]) == pytest.approx((power, power))


@pytest.mark.parametrize("test", ["score", "chi_square_cc"])
def test_case_control(test):
    keys = {"cases_total": 20, "controls_total": 30, "ve0": 0, "ve1": 0.8, "coverage": 0.6}
    power = summed((20, 0.12 / 0.52), (30, 0.6), lambda table: chi_square(table, test != "score"))
    assert row(design="case_control", **GIVEN, **keys, test=test)["check_power"] == pytest.approx(
        power
    )


def test_assurance_is_the_mean_power_over_draws_from_the_intervals():
    keys = {"design": "poisson_rates", **GIVEN, "ve0": 0.2, "exposure": 1, "n_control": 4000}
    keys |= {"check": "none"}
    intervals = {"ve1": [0.3, 0.8], "rate_control": [0.01, 0.04]}
    found = row(**keys, ve1=0.6, rate_control=0.02, uncertainty=intervals)
    deviates = np.random.default_rng(3).normal(size=(2, 2000)) / 1.959964 / 2
    ratios, rates = math.sqrt(0.7 * 0.2) * 3.5 ** deviates[0], 0.02 * 4 ** deviates[1]
    draws = [
        {"ratio1": ratio, "rate_control": rate} for ratio, rate in zip(ratios, rates, strict=True)
    ]
    powers = [each["power"] for each in solve(**keys, scenarios=draws)["rows"]]
    assert found["assurance"] == pytest.approx(np.mean(powers), abs=4 * np.std(powers) / 2000**0.5)
