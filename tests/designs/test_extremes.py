"""Any accepted input gives finite results or a StudyError, and never a RuntimeWarning."""

import random

import pytest
from helpers import row, solve
from oracles import PROPORTION_TESTS, RATE_TESTS

from vereport.errors import StudyError

RISKS = [1e-12, 1e-7, 0.001, 0.05, 0.3, 0.5, 0.9, 0.999, 1 - 1e-9]
POSITIVE = [1e-12, 1e-6, 0.01, 1, 1, 3, 1000, 1e12]
EFFICACIES = [-999_999, -1000, -3, -0.5, 0, 1e-9, 0.3, 0.7, 0.99, 0.999999, 1 - 1e-11]
SIZES = [1, 2, 3, 40, 5000, 10**8]
SIZED = ["proportions", "poisson_rates", "cox", "cluster", "burden_of_illness", "cases"]


def accrual(pick):
    keys = {"rate_control": pick(POSITIVE)}
    keys |= {name: pick([0, *POSITIVE]) for name in ("accrual_time", "min_follow_up")}
    return keys | pick([{}, {"max_follow_up": pick(POSITIVE)}, {"loss_rate": pick(POSITIVE)}])


def exposures(pick):
    return {
        name: pick(POSITIVE) for name in ("rate_control", "exposure_vaccine", "exposure_control")
    }


def monitoring(pick):
    way = pick(
        [
            {"spending": pick(["obrien_fleming", "pocock"])},
            {"spending": "hwang_shih_decani", "gamma": pick([-40, 0, 40])},
            {
                "prior": [pick([1e-9, 0.7, 1e6]), pick([1e-9, 1, 1e6])],
                "thresholds": [pick([1e-9, 0.99, 1 - 1e-12])] * 3,
            },
        ]
    )
    return {"sequential": {"looks": pick([[0.3, 0.6, 1], [0.001, 0.999, 1]]), **way}}


def own_keys(design, pick):
    if design == "proportions":
        return {"p_control": pick(RISKS), "test": pick(PROPORTION_TESTS)}
    if design == "poisson_rates":
        return {**exposures(pick), "test": pick(RATE_TESTS)}
    if design == "cox":
        risk = {"p_event_control": pick(RISKS)}
        return pick([risk, {**risk, "p_event_vaccine": pick(RISKS)}, accrual(pick)])
    if design == "cluster":
        return {
            "p_control": pick(RISKS),
            "icc": pick([0, 1e-11, 0.02, 0.5, 1 - 1e-9]),
            "cluster_size": pick([1, 1.5, 30, 10**6]),
            "cluster_size_cv": pick([0, 1e-8, 0.5, 10]),
        }
    if design == "burden_of_illness":
        keys = {name: pick(RISKS) for name in ("p_vaccine", "p_control")}
        keys |= {name: pick(POSITIVE) for name in ("mean_vaccine", "mean_control")}
        return keys | {"sd": pick([0, *POSITIVE])}
    keys = pick([{}, {"p_control": pick(RISKS)}, exposures(pick), accrual(pick)])
    return keys | pick([{}, {}, {"min_ve_estimate": pick(EFFICACIES)}])


def extreme_study(design, generator, real=False):
    """Keys at the ends of their ranges; ``real`` solves on the real test, not the formula."""
    pick = generator.choice
    goal = pick(["sample_size", "power", "ve1"] + ["cluster_size"] * (design == "cluster"))
    less = design != "cases" and pick([False, False, True])
    ve0, ve1 = sorted(generator.sample(EFFICACIES, 2), reverse=less)
    keys = {
        "design": design,
        "solve_for": goal,
        "ve0": ve0,
        "ve1": ve1,
        "alpha": pick([1e-12, 1e-4, 0.025, 0.025, 0.49]),
        "sides": 1,
        "alternative": "less" if less else "greater",
        "power": pick([0.03, 0.5, 0.8, 0.9, 0.999999]),
        "allocation_ratio": pick([0.001, 0.3, 1, 1, 2, 1000]),
        "rounding": pick(["groups", "total"]),
        **own_keys(design, pick),
    }
    if design != "cases":
        keys |= pick([{}, {"dropout": pick([0, 0.3, 0.999999])}])
    if goal != "sample_size":
        name = {"cluster": "clusters_control", "cases": "cases_total"}.get(design, "n_control")
        keys[name] = min(pick(SIZES), 10**5 if design == "cases" else 10**9)
    keys.pop(goal, None)
    if design == "burden_of_illness":
        keys.pop("ve1", None)
        keys.pop("p_vaccine" if goal == "ve1" else None, None)
    simulated = design in ("cox", "cluster", "burden_of_illness")
    keys |= {"simulations": 100} if simulated else {}
    keys["method"] = ("simulation" if simulated else "exact") if real else "asymptotic"
    if design == "cases" and real:
        keys |= pick([{}, monitoring(pick)])
    return keys


def extreme_data(generator):
    pick = generator.choice
    keys = {
        "design": "estimate",
        "ve0": pick(EFFICACIES),
        "confidence": pick([0.5, 0.95, 0.999999]),
    }
    form = pick(["n", "n", "n", "person_time", "risk"])
    for arm in ("vaccine", "control"):
        size = pick(SIZES)
        cases = {f"cases_{arm}": pick([0, 1, size // 2, size - 1, size])}
        keys |= {
            "n": {**cases, f"n_{arm}": size},
            "person_time": {**cases, f"person_time_{arm}": pick(POSITIVE)},
            "risk": {f"{name}_{arm}": pick([0, 1, *RISKS]) for name in ("risk", "risk_se")},
        }[form]
    tests = {
        "n": [*PROPORTION_TESTS, "score_mn", "exact_conditional"],
        "person_time": ["poisson", "exact_conditional"],
        "risk": ["log"],
    }
    return keys | {"test": pick(tests[form])}


def is_solved_soundly(keys):
    """False if the study is refused. A result that is not finite would be null in the row."""
    try:
        analysis = solve(**keys)
    except StudyError:
        return False
    found = analysis["rows"][0]
    if keys["design"] == "estimate":
        if None in (found[name] for name in ("ve", "ve_upper", "p_value")):
            assert analysis["warnings"], keys
        if found["ve_lower"] is not None and found["ve_upper"] is not None:
            assert found["ve_lower"] <= found["ve_upper"] <= 1, keys
        assert found["p_value"] is None or 0 <= found["p_value"] <= 1, keys
        return True
    has_subjects = keys["design"] != "cases" or "p_control" in keys or "rate_control" in keys
    counts = ["n_vaccine", "n_control", "n_total"] if has_subjects else ["cases_total"]
    counts += ["n_total_90"] if keys["design"] == "cases" and has_subjects else []
    counts += ["enrol_total"] if "dropout" in keys else []
    assert all(found[name] is not None and found[name] >= 1 for name in counts), keys
    assert found["ve1"] is not None and found["ve1"] <= 1, keys
    assert found["power"] is not None and keys.get("power", 0) <= found["power"] <= 1, keys
    chances = ["actual_alpha"] if keys["method"] != "asymptotic" else []
    chances += ["check_power", "check_alpha"] if found.get("check_method") else []
    chances += ["probability_of_cases"] if "n_total_90" in counts else []
    assert all(found[name] is not None and 0 <= found[name] <= 1 for name in chances), keys
    return True


def is_quick(keys):
    """Whether the formula's trial is small enough for its real test to be solved in a moment."""
    formula = {k: v for k, v in keys.items() if k != "sequential"} | {"method": "asymptotic"}
    try:
        found = row(**formula, check="none")
    except StudyError:
        return True
    if keys["design"] == "cluster":
        return found["clusters_total"] <= 500
    if keys["design"] == "cases":
        return found["cases_total"] <= 500
    searched = keys["method"] == "exact" and keys["solve_for"] != "power"
    return not searched or (found["n_total"] <= 5000 and found["events_total"] <= 1000)


@pytest.mark.parametrize("real", [False, True], ids=["formula", "real test"])
@pytest.mark.parametrize("design", SIZED)
def test_extreme_studies(design, real):
    generator = random.Random(f"{design} {real}")
    studies = [extreme_study(design, generator, real) for _ in range(50)]
    solved = [is_solved_soundly(keys) for keys in studies if is_quick(keys)]
    assert sum(solved) >= 5


def test_extreme_data():
    generator = random.Random(0)
    assert all(is_solved_soundly(extreme_data(generator)) for _ in range(200))


@pytest.mark.parametrize(
    "keys",
    [
        {
            "risk_vaccine": 0.001,
            "risk_se_vaccine": 0.5,
            "risk_control": 0.1,
            "risk_se_control": 0.1,
        },
        {"cases_vaccine": 1, "n_vaccine": 3, "cases_control": 3, "n_control": 3}
        | {"test": "score_skew", "confidence": 0.999999},
    ],
    ids=["log", "score_skew"],
)
def test_an_infinite_limit_comes_with_a_reason(keys):
    analysis = solve(design="estimate", **keys)
    assert analysis["rows"][0]["ve_lower"] is not None or analysis["warnings"]
