"""The summary statements."""

import re
from itertools import product

import lxml.html
import pytest

import vereport
from vereport.notebook import Section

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


def section(design="proportions", **keys):
    """The statement, the decision rule and the verdict of the check."""
    keys = {"alpha": 0.025, "power": 0.8, "ve0": 0, "ve1": 0.5, "check": "none"} | keys
    given = {name: value for name, value in (DESIGNS[design] | keys).items() if value is not None}
    made = Section({"design": design, **given})
    parts = made.statement() + made.decision_rule() + made.text("report/verdict")
    return lxml.html.fromstring(f"<div>{parts.html}</div>").text_content()


@pytest.mark.parametrize(
    ("design", "goal"), list(product(DESIGNS, ["sample_size", "power", "ve1"]))
)
def test_every_design_and_goal_gives_whole_sentences(design, goal):
    solved = {} if goal == "sample_size" else SIZES.get(design, {"n_control": 2000}) | {goal: None}
    for extra in ({}, {"allocation_ratio": 2, "dropout": 0.1, "comparator": "active", "sides": 2}):
        text = statement(design, solve_for=goal, endpoint="Fever", **solved, **extra)
        assert not re.search(r"None|nan\b|[{}&*]|  | [.,;)]|\.\.|–%| –", text), text
        assert all(re.fullmatch(r"[A-Z].*\.", paragraph) for paragraph in text.split("\n\n")), text
        for part in ("“Fever”", "α\u00a0=\u00a00.025", "% power"):
            assert part in text
        assert len(text.split()) <= 130 and "\n" not in text
        assert (
            ("relative efficacy" in text) == ("2:1" in text) == ("two-sided" in text) == bool(extra)
        )


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"ve0": 0, "comparator": "placebo"}, "to vaccine or placebo"),
        ({"ve0": 0.2}, "to show that it exceeds 20%"),
        ({"ve0": 0.2}, "The null hypothesis is that it is 20% or less"),
        ({"ve0": -0.5}, "non-inferiority, meaning that it exceeds −50%"),
        ({"ve1": -1, "alternative": "less"}, "to show that it is below 0%"),
        ({"ve1": -1, "sides": 2}, "the upper limit of the two-sided 97.5% confidence interval"),
        ({"allocation_ratio": "optimal", "ve0": 0.5, "ve1": 0.9}, "participants by the formula"),
        ({"design": "cases", "sawtooth": "first"}, "with more cases it can fall to"),
        ({"check": "auto"}, "power is exact"),
    ],
)
def test_what_is_claimed(keys, says):
    assert says in section(**keys)


def test_a_rate_is_given_with_its_unit_and_the_risk_that_it_implies():
    text = statement("poisson_rates", time_unit="month", exposure="1 year")
    assert "0.05 per person-month" in text
    assert "(a risk of 45.1%) and follow-up of 1 year" in text
    assert "2 units of time" in statement("poisson_rates")


def test_a_value_keeps_its_author_s_unit():
    assert "of 4 months" in statement("poisson_rates", time_unit="year", exposure="4 mo")
    assert "2% per year" in statement(
        "poisson_rates", time_unit="month", rate_control="2% per year"
    )


def test_counting_every_episode_is_stated_where_it_matters():
    assert "Every episode counts" in statement("cases", rate_control=0.7)
    assert "Every episode counts" not in statement("cases")


def test_a_sequential_section_gives_the_power_as_run_and_names_an_impossible_look():
    looks = {
        "looks": [5, 100, 150],
        "spending": "obrien_fleming",
        "futility_bounds": [None, 40, None],
    }
    keys = {"solve_for": "power", "power": None, "ve0": 0.3, "ve1": 0.6, "sequential": looks}
    (power,) = vereport.cases(alpha=0.025, **keys).table.power
    said = section("cases", **keys)
    assert f"give {power:.1%} power" in said
    assert "Success is impossible at 5 cases." in said
    assert "futility with at least 40 of 100 cases in the vaccine arm" in said


def test_an_inflated_type_i_error_is_part_of_the_verdict():
    few = {"solve_for": "power", "power": None, "clusters_control": 3, "check": "auto"}
    few |= {"cluster_size": 400, "icc": 0.02}
    assert "0.0571, against a nominal 0.025" in section("cluster", **few)
    assert "nominal" not in section("cluster", check="auto", cluster_size=10)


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
