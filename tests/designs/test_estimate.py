"""Limits and p-values, against the second programming of each statistic."""

import itertools
import math

import oracles
import pytest
from helpers import codes, row, solve
from scipy import optimize, stats

TESTS = ["score", "score_mn", "score_skew", "log", "poisson", "exact_conditional"]
# Vaccine cases and subjects, then the control arm's.
TABLES = [
    (8, 18198, 162, 18325),
    (1, 40, 3, 35),
    (30, 100, 20, 150),
    (95, 100, 99, 100),
    (2, 10**8, 9, 10**6),
    (20, 20, 11, 20),
    (11, 20, 20, 20),
]
each_test = pytest.mark.parametrize("test", TESTS)


def data(table, size="n"):
    names = ("cases_vaccine", f"{size}_vaccine", "cases_control", f"{size}_control")
    return {"design": "estimate", **dict(zip(names, table, strict=True))}


def tails(test, table, ratio, z):
    """The lower and the upper tail of the test of this ratio."""
    xv, nv, xc, nc = table
    if test == "exact_conditional":
        law = stats.binom(xv + xc, oracles.case_share(ratio, nv / nc))
        return law.cdf(xv), law.sf(xv - 1)
    if test == "score_mn":
        statistic = oracles.score(*table, ratio) / math.sqrt((nv + nc) / (nv + nc - 1))
    else:
        statistic = oracles.proportions_statistic(test, *table, ratio, z)
    return oracles.phi(statistic), oracles.phi(-statistic)


@each_test
@pytest.mark.parametrize("confidence", [0.8, 0.95, 0.99])
def test_the_limits_invert_the_statistic(test, confidence):
    tail = (1 - confidence) / 2
    z = oracles.upper_point(tail)
    for table in TABLES:
        found = row(**data(table), test=test, confidence=confidence)
        assert found["ve"] == pytest.approx(1 - table[0] * table[3] / (table[1] * table[2]))
        assert found["ve_lower"] < found["ve"] < found["ve_upper"], table
        assert tails(test, table, 1 - found["ve_lower"], z)[0] == pytest.approx(tail, 1e-5), table
        assert tails(test, table, 1 - found["ve_upper"], z)[1] == pytest.approx(tail, 1e-5), table


@each_test
def test_the_p_value_is_the_lower_tail_at_the_null(test):
    for table, ve0 in itertools.product(TABLES[:4], (-0.5, 0, 0.3)):
        if test == "score_skew":
            score, g = oracles.score(*table, 1 - ve0), oracles.skewness(*table, 1 - ve0)
            root = optimize.newton(
                lambda z, s, g: s - g * (z * z - 1) / 6 - z, score, args=(score, g)
            )
            expected = oracles.phi(root)
        else:
            expected = tails(test, table, 1 - ve0, None)[0]
        found = row(**data(table), test=test, ve0=ve0)["p_value"]
        assert found == pytest.approx(expected, rel=1e-6, abs=0), (table, ve0)


@each_test
def test_the_p_value_at_the_lower_limit_is_the_tail(test):
    for table in TABLES:
        lower = row(**data(table), test=test)["ve_lower"]
        assert row(**data(table), test=test, ve0=lower)["p_value"] == pytest.approx(0.025, 1e-5)


@each_test
def test_a_zero_count_gives_a_one_sided_answer_and_its_reason(test):
    z = oracles.upper_point(0.025)
    table = (0, 500, 12, 400)
    found = row(**data(table), test=test)
    assert (found["ve"], found["ve_upper"]) == (1, 1)
    assert tails(test, table, 1 - found["ve_lower"], z)[0] == pytest.approx(0.025)
    assert 0 < found["p_value"] < 0.025
    assert codes(**data(table), test=test) == {"no_vaccine_cases"}

    table = (12, 400, 0, 500)
    found = row(**data(table), test=test)
    assert (found["ve"], found["ve_lower"]) == (None, None)
    assert tails(test, table, 1 - found["ve_upper"], z)[1] == pytest.approx(0.025)
    assert found["p_value"] > 0.975
    assert codes(**data(table), test=test) == {"no_control_cases"}

    found = row(**data((0, 400, 0, 500)), test=test)
    assert (found["ve"], found["ve_lower"], found["p_value"]) == (None, None, None)
    assert codes(**data((0, 400, 0, 500)), test=test) == {"no_cases"}


@pytest.mark.parametrize("test", ["score", "score_mn", "poisson", "exact_conditional"])
def test_everyone_a_case_still_has_limits(test):
    table = (20, 20, 30, 30)
    found = row(**data(table), test=test, ve0=0.1)
    assert found["ve_lower"] < found["ve"] == 0 < found["ve_upper"]
    assert tails(test, table, 1 - found["ve_lower"], None)[0] == pytest.approx(0.025)
    assert tails(test, table, 1 - found["ve_upper"], None)[1] == pytest.approx(0.025)


def test_a_variance_of_zero_is_given_as_the_reason_for_no_limits():
    analysis = solve(**data((20, 20, 30, 30)), test="log")
    assert analysis["rows"][0]["ve_lower"] is None
    assert [warning["code"] for warning in analysis["warnings"]] == ["statistic_undefined"]


@pytest.mark.parametrize("test", ["poisson", "exact_conditional"])
def test_person_time(test):
    table = (14, 2.214, 60, 3.1)
    found = row(**data(table, "person_time"), test=test, ve0=0.3)
    share = stats.binomtest(14, 74).proportion_ci(method="wilson" if test == "poisson" else "exact")
    expected = [1 - theta / (1 - theta) * 3.1 / 2.214 for theta in (share.high, share.low)]
    assert [found["ve_lower"], found["ve_upper"]] == pytest.approx(expected)
    assert found["p_value"] == pytest.approx(tails(test, table, 0.7, None)[0])


def test_risks_with_binomial_standard_errors_are_the_log_method_on_counts():
    keys = {"design": "estimate", "ve0": 0.2, "confidence": 0.9}
    for arm, cases, size in (("vaccine", 12, 400), ("control", 45, 500)):
        risk = cases / size
        keys |= {f"risk_{arm}": risk, f"risk_se_{arm}": math.sqrt(risk * (1 - risk) / size)}
    found, table = row(**keys), (12, 400, 45, 500)
    assert found["ve"] == pytest.approx(2 / 3)
    assert tails("log", table, 1 - found["ve_lower"], None)[0] == pytest.approx(0.05)
    assert tails("log", table, 1 - found["ve_upper"], None)[1] == pytest.approx(0.05)
    assert found["p_value"] == pytest.approx(tails("log", table, 0.8, None)[0])


def test_a_grid_has_the_rows_of_its_scenarios_one_at_a_time():
    keys = {"design": "estimate", "n_vaccine": 300, "n_control": 200, "cases_control": 20}
    assert solve(**keys, cases_vaccine=[0, 5, 300], test=TESTS)["rows"] == [
        row(**keys, cases_vaccine=cases, test=test)
        for cases, test in itertools.product([0, 5, 300], TESTS)
    ]
