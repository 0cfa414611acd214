"""The optimal allocation, against trying all 99 shares."""

import pytest
from helpers import row, solve

SHARES = [f"{percent}:{100 - percent}" for percent in range(1, 100)]
BURDEN = {"p_control": 0.2, "p_vaccine": 0.1, "mean_vaccine": 2, "mean_control": 3, "sd": 2}
RATES = {"design": "poisson_rates", "rate_control": 0.5, "exposure": 1}
RISKS = {"design": "proportions", "p_control": 0.6}
STUDIES = {
    "log": {**RISKS, "p_control": 0.04, "test": "log", "ve1": 0.9},
    "score, total": {**RISKS, "ve1": 0.6, "rounding": "total"},
    "W5, harm": {**RATES, "ve1": -1, "alternative": "less"},
    "cluster": {**RISKS, "design": "cluster", "ve1": 0.5, "icc": 0.1, "cluster_size": 10},
    "burden": {"design": "burden_of_illness", **BURDEN},
    "cases": {"design": "cases", "p_control": 0.01, "ve1": 0.8, "method": "asymptotic"},
    "exact cases": {"design": "cases", "p_control": 0.01, "ve1": 0.8},
    "exact cases, few": {"design": "cases", "p_control": 0.01, "ve0": 0, "ve1": 0.95}
    | {"sawtooth": "first"},
    "exact score": {**RISKS, "ve1": 0.9, "method": "exact", "rounding": "total"},
    "exact W5, first": {**RATES, "ve1": 0.9, "method": "exact", "sawtooth": "first"},
}


@pytest.mark.parametrize("name", STUDIES)
def test_no_share_needs_fewer_subjects(name):
    keys = {"alpha": 0.025, "power": 0.8, "ve0": 0.2, "check": "none", **STUDIES[name]}
    totals = [found["n_total"] for found in solve(**keys, allocation_ratio=SHARES)["rows"]]
    best = row(**keys, allocation_ratio="optimal")
    assert best["n_total"] == min(totals) == totals[round(100 * best["vaccine_share"]) - 1]
    assert best["power"] >= 0.8
    assert best["n_total_equal"] == totals[49]
    assert best["allocation_saving"] == pytest.approx(1 - min(totals) / totals[49])
