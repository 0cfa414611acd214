"""Each power against trials simulated participant by participant, and analysed plainly."""

import itertools
import math

import numpy as np
import pytest
from helpers import row
from scipy import optimize, stats

TRIALS = 6000
LEVEL = {"solve_for": "power", "alpha": 0.025}


def agrees(successes, power):
    return abs(np.mean(successes) - power) < 4 * math.sqrt(power * (1 - power) / len(successes))


def titres(generator, n, ratio, sd_log10):
    return ratio * 10 ** generator.normal(2, sd_log10, (TRIALS, n))


@pytest.mark.parametrize(
    ("n_v", "n_c", "ratio0", "least"), [(60, 40, 0.67, None), (4, 3, 0.2, None), (90, 90, 0.6, 0.9)]
)
def test_titres(n_v, n_c, ratio0, least):
    generator = np.random.default_rng(1)
    vaccine, control = (np.log(titres(generator, *arm, 0.4)) for arm in ((n_v, 1.05), (n_c, 1)))
    test = stats.ttest_ind(vaccine - math.log(ratio0), control, axis=1, alternative="greater")
    estimate = np.exp(vaccine.mean(axis=1) - control.mean(axis=1))
    keys = {"n_vaccine": n_v, "n_control": n_c, "ratio0": ratio0, "ratio1": 1.05, "sd_log10": 0.4}
    keys |= {"min_ratio_estimate": least} if least else {}
    power = row(design="gmt_ratio", **LEVEL, **keys)["power"]
    assert agrees((test.pvalue < 0.025) & (estimate >= (least or 0)), power)


@pytest.mark.parametrize("df", [2, 3, 30, 10**4, 10**8])
@pytest.mark.parametrize("alpha", [1e-6, 0.025, 0.4])
def test_titres_give_the_noncentral_t(df, alpha):
    n_c, n_v = 2, df
    ratio1 = math.exp(3 * math.sqrt(1 / n_v + 1 / n_c))
    keys = {"n_vaccine": n_v, "n_control": n_c, "ratio0": 1, "ratio1": ratio1, "sd_ln": 1}
    power = row(design="gmt_ratio", solve_for="power", alpha=alpha, sides=1, **keys)["power"]
    assert power == pytest.approx(stats.nct.sf(stats.t.isf(alpha, df), df, 3), abs=1e-8)


@pytest.mark.parametrize(("lots", "n", "ratio1"), [(2, 90, 1), (3, 150, 1.15), (5, 12, 1.2)])
def test_lots(lots, n, ratio1):
    generator, margin = np.random.default_rng(2), 1.5 if n > 20 else 4
    logs = [np.log(titres(generator, n, ratio1 ** (lot % 2), 0.4)) for lot in range(lots)]
    pooled = np.mean([lot.var(axis=1, ddof=1) for lot in logs], axis=0)
    half = stats.t.isf(0.025, lots * (n - 1)) * np.sqrt(2 * pooled / n)
    within = [
        np.abs(one.mean(axis=1) - other.mean(axis=1)) + half < math.log(margin)
        for one, other in itertools.combinations(logs, 2)
    ]
    keys = {"lots": lots, "n_per_lot": n, "ratio1": ratio1, "margin": margin, "sd_log10": 0.4}
    assert agrees(np.all(within, axis=0), row(design="lot_consistency", **LEVEL, **keys)["power"])


def rejects(test, x_v, n_v, x_c, n_c, margin):
    """By the likelihood itself, and SciPy's Wilson limits."""
    v, c, z = x_v / n_v, x_c / n_c, stats.norm.isf(0.025)
    if test == "newcombe":
        arms = ((x_v, n_v), (x_c, n_c))
        one, other = (stats.binomtest(*arm).proportion_ci(method="wilson") for arm in arms)
        return v - c - math.hypot(v - one.low, other.high - c) > margin
    a, b = v, c
    if test != "wald":

        def deviance(p):
            arms = ((x_v, n_v, p + margin), (x_c, n_c, p))
            return -sum(x * math.log(q) + (n - x) * math.log(1 - q) for x, n, q in arms)

        bounds = (max(0, -margin) + 1e-12, min(1, 1 - margin) - 1e-12)
        b = optimize.minimize_scalar(deviance, bounds=bounds, options={"xatol": 1e-10}).x
        a = b + margin
    variance = a * (1 - a) / n_v + b * (1 - b) / n_c
    variance *= (n_v + n_c) / (n_v + n_c - 1) if test == "score_mn" else 1
    return v - c - margin > z * math.sqrt(variance)


@pytest.mark.parametrize("test", ["score_mn", "score", "newcombe", "wald"])
@pytest.mark.parametrize(("p_v", "p_c", "margin"), [(0.97, 0.98, -0.1), (0.5, 0.2, 0.1)])
def test_response_rates(test, p_v, p_c, margin):
    generator = np.random.default_rng(3)
    counts = [(generator.random((TRIALS, n)) < p).sum(axis=1) for n, p in ((80, p_v), (50, p_c))]
    tables = list(zip(*(each.tolist() for each in counts), strict=True))
    decided = {(v, c): rejects(test, v, 80, c, 50, margin) for v, c in set(tables)}
    keys = {"n_vaccine": 80, "n_control": 50, "p_vaccine": p_v, "p_control": p_c, "test": test}
    found = row(design="seroresponse", **LEVEL, **keys, difference0=margin)
    assert agrees([decided[table] for table in tables], found["check_power"])


def test_one_arm_with_two_antigens():
    generator, succeeds = np.random.default_rng(4), np.ones(TRIALS, bool)
    for rate, threshold in ((0.85, 0.7), (0.6, 0.4)):
        responders = (generator.random((TRIALS, 70)) < rate).sum(axis=1)
        succeeds &= stats.beta.ppf(0.025, responders, 71 - responders) >= threshold
    antigens = [{"name": "A"}, {"name": "B", "p_vaccine": 0.6, "p0": 0.4}]
    keys = {"n_vaccine": 70, "p_vaccine": 0.85, "p0": 0.7, "antigens": antigens}
    assert agrees(succeeds, row(design="response_rate", **LEVEL, **keys)["power"])


def test_safety():
    events = (np.random.default_rng(5).random((TRIALS, 400)) < 0.01).sum(axis=1)
    keys = {"n_vaccine": 400, "p_event": 0.01, "min_events": 3}
    assert agrees(events >= 3, row(design="safety", solve_for="power", **keys)["power"])
