"""The summary statements."""

import re
from itertools import product

import pytest

import vereport

DESIGNS = {
    "proportions": {"p_control": 0.1},
    "poisson_rates": {"rate_control": 0.05, "exposure": 2},
    "cox": {"rate_control": 0.05, "accrual_time": 1, "min_follow_up": 1, "max_follow_up": 1.5},
    "cluster": {"p_control": 0.1, "icc": 0.01, "cluster_size": 50},
    "burden_of_illness": {"p_control": 0.1, "mean_vaccine": 5, "mean_control": 5, "sd": 2},
    "cases": {"rate_control": 0.05, "exposure": 2},
}
SIZES = {"cluster": {"clusters_control": 40}, "cases": {"cases_total": 200}}


def statement(design="proportions", **keys):
    keys = {"alpha": 0.025, "power": 0.8, "ve0": 0, "ve1": 0.5, "check": "none"} | keys
    if design == "burden_of_illness" and (efficacy := keys.pop("ve1")) is not None:
        keys["p_vaccine"] = 0.1 * (1 - efficacy)
    return getattr(vereport, design)(**DESIGNS[design] | keys).statement


@pytest.mark.parametrize(
    ("design", "goal"), list(product(DESIGNS, ["sample_size", "power", "ve1"]))
)
def test_every_design_and_goal_gives_whole_sentences(design, goal):
    solved = {} if goal == "sample_size" else SIZES.get(design, {"n_control": 2000}) | {goal: None}
    for extra in ({}, {"allocation_ratio": 2, "dropout": 0.1, "comparator": "active", "sides": 2}):
        text = statement(design, solve_for=goal, endpoint="Fever", **solved, **extra)
        assert not re.search(r"None|nan\b|[{}&*]|  | [.,;)]|\.\.|–%| –", text), text
        assert all(re.fullmatch(r"[A-Z].*\.", paragraph) for paragraph in text.split("\n\n")), text
        for part in ("“Fever”", "H₀:", "significance level of 0.025", "% power"):
            assert part in text
        assert (
            ("relative efficacy" in text) == ("2:1" in text) == ("two-sided" in text) == bool(extra)
        )


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"ve0": 0, "comparator": "placebo"}, "superiority to placebo"),
        ({"ve0": 0.2}, "superiority by a margin, meaning that efficacy exceeds 20%"),
        ({"ve0": -0.5}, "the non-inferiority margin of −50%"),
        ({"ve1": -1, "alternative": "less"}, "efficacy is below 0%"),
        ({"ve1": -1, "alternative": "less"}, "H₁: VE < 0%"),
        ({"ve1": -1, "sides": 2}, "H₁: VE ≠ 0%"),
        ({"allocation_ratio": "optimal", "ve0": 0.5, "ve1": 0.9}, "not checked on this point"),
        ({"design": "cases", "sawtooth": "first"}, "power falls as low as"),
        ({"check": "auto"}, "that of the test itself, by exact enumeration"),
    ],
)
def test_what_is_claimed(keys, says):
    assert says in statement(**keys)


def test_a_rate_is_given_with_its_unit_and_the_risk_that_it_implies():
    text = statement("poisson_rates", time_unit="month", exposure="1 year")
    assert "0.05 per person-month" in text
    assert "12 months of follow-up" in text
    assert "risk of 45.1%" in text
    assert "2 units of time" in statement("poisson_rates")


def test_a_third_of_a_year_is_given_in_months():
    assert "4 months of follow-up" in statement("poisson_rates", time_unit="year", exposure="4 mo")
    assert "0.5 years of" in statement("poisson_rates", time_unit="year", exposure="6 mo")


def test_counting_every_episode_is_stated_where_it_matters():
    assert "Every episode counts" in statement("cases", rate_control=0.7)
    assert "Every episode counts" not in statement("cases")


def test_a_sequential_statement_gives_the_power_as_run_and_names_an_impossible_look():
    looks = {
        "looks": [5, 100, 150],
        "spending": "obrien_fleming",
        "futility_bounds": [None, 40, None],
    }
    result = vereport.cases(solve_for="power", alpha=0.025, ve0=0.3, ve1=0.6, sequential=looks)
    assert f"has {100 * result.table.power[0]:.1f}% power" in result.statement
    assert "Success is impossible at 5 cases." in result.statement
    assert "futility if the vaccine arm has at least 40 of 100 cases" in result.statement
    assert f"at most {result.table.efficacy_bounds[0][1]} of 100 cases" in result.statement


def test_an_inflated_type_i_error_is_part_of_the_statement():
    few = {"solve_for": "power", "power": None, "clusters_control": 3, "check": "auto"}
    few |= {"cluster_size": 400, "icc": 0.02}
    assert "0.0571, against a nominal 0.025" in statement("cluster", **few)
    assert "nominal" not in statement("cluster", check="auto", cluster_size=10)


@pytest.mark.parametrize(
    ("vaccine", "control", "says"),
    [
        (8, 162, "estimated at 95.1%"),
        (0, 30, "to 100.0%"),
        (5, 0, "no lower limit"),
        (0, 0, "no point estimate"),
    ],
)
def test_estimates(vaccine, control, says):
    counts = {
        "cases_vaccine": vaccine,
        "cases_control": control,
        "n_vaccine": 9000,
        "n_control": 9000,
    }
    assert says in vereport.estimate(**counts).statement
