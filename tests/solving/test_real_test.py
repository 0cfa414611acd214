"""What is said of the real test is held against sums that are written out plainly."""

import numpy as np
import pytest
from helpers import row, whole
from scipy.stats import binom, norm

TWO_SIDED = {"alpha": 0.05, "sides": 2, "ve0": 0, "solve_for": "power"}


def test_each_tail_of_an_exact_check_is_its_own():
    found = row(
        design="proportions", **TWO_SIDED, ve1=0.8, p_control=0.03, n_vaccine=150, n_control=750
    )
    vaccine, control = np.meshgrid(np.arange(151), np.arange(751), indexing="ij")
    pooled = np.clip((vaccine + control) / 900, 1e-9, 1 - 1e-9)
    z = (vaccine / 150 - control / 750) / np.sqrt(pooled * (1 - pooled) * (1 / 150 + 1 / 750))
    chances = binom.pmf(vaccine, 150, 0.03) * binom.pmf(control, 750, 0.03)
    assert found["check_alpha"] == pytest.approx(chances[z <= norm.ppf(0.025)].sum())
    assert found["other_tail_alpha"] == pytest.approx(chances[z >= norm.ppf(0.975)].sum())


def test_each_tail_of_a_simulated_check_is_its_own():
    """With rare events and a small vaccine arm, a false claim of harm is much the likelier."""
    sizes = {"n_vaccine": 150, "n_control": 750}
    simulated = row(design="cox", **TWO_SIDED, ve1=0.8, p_event_control=0.03, **sizes)
    exact = row(design="proportions", **TWO_SIDED, ve1=0.8, p_control=0.03, **sizes)
    assert exact["other_tail_alpha"] > exact["check_alpha"] + 0.015
    for tail in ("check_alpha", "other_tail_alpha"):
        assert simulated[tail] == pytest.approx(exact[tail], abs=0.006)


def test_the_size_that_the_real_test_needs_is_the_stable_one():
    keys = {"design": "cases", "alpha": 0.025, "power": 0.9, "ve0": 0.3, "ve1": 0.7}
    exact = row(**keys)
    assert exact["cases_total_first"] < exact["cases_total_stable"]
    assert row(**keys, method="asymptotic")["check_cases_total"] == exact["cases_total_stable"]


def test_lots_share_the_vaccine_arm_and_add_up():
    results = whole(
        """
        analyses:
          - {name: A, design: gmt_ratio, alpha: 0.025, solve_for: power, n_control: 300,
             allocation_ratio: 2, ratio0: 0.67, ratio1: 1, sd_log10: 0.5}
          - {design: lot_consistency, alpha: 0.025, size_from: A, margin: 1.5, ratio1: 1.1,
             sd_log10: 0.4, dropout: 10%}
        """
    )
    lots = results["analyses"][1]["rows"][0]
    assert (lots["n_per_lot"], lots["n_total"], lots["enrol_total"]) == (180, 540, 600)


def test_haybittle_and_peto_s_interim_bound_is_three_standard_errors():
    looks = {"looks": [0.5, 1], "spending": "haybittle_peto"}
    keys = {"alpha": 0.025, "power": 0.9, "ve0": 0, "ve1": 0.5, "p_control": 0.1, "check": "none"}
    assert row(design="proportions", **keys, sequential=looks)["z_bounds"][0] == pytest.approx(3)


def test_an_uncertain_efficacy_has_its_interval_as_the_central_95_per_cent():
    keys = {"design": "cases", "alpha": 0.025, "solve_for": "power", "cases_total": 50_000}
    # With so many cases, success is all but the same as an efficacy above the null.
    found = row(**keys, ve0=0.3, ve1=0.8, uncertainty={"ve1": [0.3, 0.95]})
    assert found["assurance"] == pytest.approx(0.975, abs=0.003)


def test_the_follow_up_that_is_solved_for_comes_after_the_accrual():
    keys = {"design": "cases", "alpha": 0.025, "ve0": 0, "ve1": 0.6, "cases_total": 100}
    found = row(**keys, solve_for="follow_up", n_control=2000, rate_control=0.01, accrual_time=3)
    assert found["min_follow_up"] == pytest.approx(found["duration"] - 3)
