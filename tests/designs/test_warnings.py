"""Each warning fires on its own side of its condition, and a sound design gets none."""

import oracles
import pytest
from helpers import codes, solve

COMMON = {"alpha": 0.025, "ve0": 0, "ve1": 0.3, "power": 0.9}
RISKS = COMMON | {"design": "proportions", "p_control": 0.04}
RATES = COMMON | {"design": "poisson_rates", "rate_control": 0.02, "exposure": 1}
COX = COMMON | {"design": "cox", "p_event_control": 0.1, "simulations": 4000}
ACCRUAL = {"rate_control": 0.01, "accrual_time": 6, "min_follow_up": 6, "loss_rate": 0.01}
CLUSTER = RISKS | {"design": "cluster", "icc": 0.02, "cluster_size": 100, "simulations": 4000}
BURDEN = {"design": "burden_of_illness", "alpha": 0.025, "power": 0.9, "simulations": 4000}
BURDEN |= {"p_vaccine": 0.08, "p_control": 0.1, "mean_vaccine": 3.8, "mean_control": 4, "sd": 1.5}
CASES = COMMON | {"design": "cases", "ve0": 0.3, "ve1": 0.7}
LOOKS = {"looks": [0.5, 1], "spending": "obrien_fleming"}
COUNTS = {"design": "estimate", "cases_vaccine": 8, "cases_control": 30}
COUNTS |= {"n_vaccine": 1000, "n_control": 1000}


def without(keys, *names):
    return {name: value for name, value in keys.items() if name not in names}


def at_size(keys, **size):
    return without(keys, "power") | {"solve_for": "power"} | size


COX_ACCRUAL = without(COX, "p_event_control") | ACCRUAL
SOUND = {
    **{test: RISKS | {"test": test} for test in oracles.PROPORTION_TESTS},
    **{test: RATES | {"test": test} for test in oracles.RATE_TESTS},
    "exact": RISKS | {"p_control": 0.4, "method": "exact"},
    "harm": RISKS | {"ve1": -0.4, "alternative": "less"},
    "two-sided harm": RATES | {"ve1": -0.4, "sides": 2},
    "cox": COX,
    "cox with loss": COX_ACCRUAL,
    "cluster": CLUSTER,
    "burden": BURDEN,
    "cases": CASES | {"p_control": 0.01, "dropout": 0.1},
    "sequential": CASES | {"sequential": LOOKS},
    "estimate": COUNTS,
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_design_gets_no_warning(name):
    assert codes(**SOUND[name]) == set()


def posterior(threshold):
    return {"sequential": {"looks": [50, 100], "prior": [1, 1], "thresholds": [threshold] * 2}}


UNCHECKED = {"check": "none"}
# A code, a study that does not get it, and the change that brings it on.
BORDERS = [
    ("poisson_high_risk", RISKS | {"test": "poisson", "p_control": 0.05}, {"p_control": 0.051}),
    ("poisson_high_risk", RISKS | {"test": "poisson", "sides": 2}, {"ve1": -0.5}),
    ("poisson_high_risk", RISKS | {"p_control": 0.2}, {"test": "poisson"}),
    ("log_formula", RISKS | {"test": "log", "ve0": 0.49, "ve1": 0.8}, {"ve0": 0.5}),
    ("log_formula", RISKS | {"test": "log", "ve0": 0.6, "sides": 2}, {"ve1": 0.8}),
    ("few_cases", at_size(RISKS, n_control=180) | UNCHECKED, {"n_control": 178}),
    ("few_cases", at_size(RATES, n_control=215), {"n_control": 214}),
    ("few_cases", at_size(COX, n_control=71) | UNCHECKED, {"n_control": 70}),
    ("few_cases", at_size(BURDEN, n_control=63) | UNCHECKED, {"n_control": 62}),
    ("few_cases", at_size(CASES, cases_total=12), {"method": "asymptotic"}),
    ("under_one_case", at_size(RISKS, n_control=36), {"n_control": 35}),
    ("under_one_case", at_size(RATES, n_control=10_000, ve1=0.99), {"ve1": 0.999}),
    ("under_one_case", at_size(COX, n_control=15) | UNCHECKED, {"n_control": 13}),
    ("under_one_case", at_size(CLUSTER, clusters_control=2) | UNCHECKED, {"ve1": 0.9}),
    ("under_one_case", at_size(BURDEN, n_control=13) | UNCHECKED, {"n_control": 12}),
    ("under_one_case", at_size(CASES, cases_total=20), {"ve1": 0.96}),
    ("wrong_side", at_size(RISKS, n_control=900), {"ve1": -0.01}),
    ("wrong_side", at_size(RATES, n_control=900), {"alternative": "less"}),
    ("wrong_side", at_size(CASES, cases_total=50), {"ve1": 0.2}),
    ("wrong_side", RISKS | {"ve0": 0.2, "sides": 2}, {"ve1": 0.1}),
    ("suspect_ve0", RATES | {"ve0": -0.1}, {"ve0": -10}),
    ("suspect_ve0", COUNTS, {"ve0": -10}),
    ("suspect_ve1", RATES | {"ve1": -0.2, "sides": 2}, {"ve1": -20}),
    ("unused_key", RISKS, {"seed": 3}),
    ("unused_key", RISKS, {"time_unit": "year"}),
    ("unused_key", at_size(RISKS, n_control=900), {"rounding": "total"}),
    ("check_skipped", at_size(RISKS, n_control=10**4), {"n_control": 10**8}),
    ("loss_counted_twice", COX_ACCRUAL | UNCHECKED, {"dropout": 0.1}),
    ("loss_counted_twice", CASES | ACCRUAL | {"loss_rate": 0, "dropout": 0.1}, {"loss_rate": 0.01}),
    ("event_probability_mismatch", COX | {"p_event_vaccine": 0.07}, {"p_event_vaccine": 0.1}),
    ("power_shortfall", COX | {"ve0": 0.3, "ve1": 0.4}, {"ve1": 0.7}),
    (
        "size_inflated",
        at_size(CLUSTER, clusters_control=60, p_control=0.3),
        {"clusters_control": 3},
    ),
    ("size_inflated", at_size(CASES) | posterior(0.99), posterior(0.975)),
    ("success_impossible", at_size(CASES, cases_total=7), {"cases_total": 6}),
    ("success_impossible", at_size(CASES, sequential=LOOKS, cases_total=30), {"cases_total": 20}),
    ("no_vaccine_cases", COUNTS, {"cases_vaccine": 0}),
    ("no_control_cases", COUNTS, {"cases_control": 0}),
    ("no_cases", COUNTS | {"cases_vaccine": 0}, {"cases_control": 0}),
]


@pytest.mark.parametrize(("code", "keys", "change"), BORDERS, ids=[each[0] for each in BORDERS])
def test_a_warning_fires_past_its_border_only(code, keys, change):
    assert code not in codes(**keys)
    assert code in codes(**keys | change)


def test_the_check_warns_of_exactly_the_rows_that_fall_short_or_are_inflated():
    keys = at_size(RISKS, p_control=0.3, ve1=0.7, n_control=[20, 30, 45])
    analysis = solve(**keys, test=list(oracles.PROPORTION_TESTS), allocation_ratio=[0.3, 1, 3])
    expected = {"power_shortfall": [], "size_inflated": []}
    for index, found in enumerate(analysis["rows"]):
        trial = found["test"], found["n_vaccine"], found["n_control"], 0.3, 1
        power, size = (oracles.proportions_exact(*trial, ratio, 0.025) for ratio in (0.3, 1))
        if power < oracles.proportions_power(*trial, 0.3, 0.025) - 0.01:
            expected["power_shortfall"].append(index)
        if size > 1.2 * 0.025:
            expected["size_inflated"].append(index)
    warned = {warning["code"]: warning["rows"] for warning in analysis["warnings"]}
    assert {code: warned[code] for code in expected} == expected


def test_a_shortfall_within_monte_carlo_error_is_not_warned_of():
    analysis = solve(**COX | {"simulations": 100, "check": "all", "ve1": "0.1 to 0.3 by 0.02"})
    gaps = [
        (found["power"] - found["check_power"], found["check_se"]) for found in analysis["rows"]
    ]
    assert any(0.01 < gap < 0.01 + 2 * error for gap, error in gaps)
    warned = [i for w in analysis["warnings"] if w["code"] == "power_shortfall" for i in w["rows"]]
    assert warned == [i for i, (gap, error) in enumerate(gaps) if gap > 0.01 + 2 * error]


def test_a_look_given_no_bound_on_purpose_earns_no_warning():
    def warned(first):
        looks = {"looks": [20, 151], "efficacy_bounds": [first, 49]}
        return "success_impossible" in codes(**at_size(CASES, sequential=looks))

    assert warned(-1) and not warned(None)
