"""Seeding, and solving on simulated power."""

import os

import oracles
import pytest
from helpers import on_its_own, row, solve

TRIALS = 4000
# A design's keys, its true effect, and a size that is given when it is not solved for.
STUDIES = {
    "cox": ({"p_event_control": 0.05}, {"ve1": 0.7}, {"n_control": 1500}),
    "cluster": (
        {"p_control": 0.3, "icc": 0.05, "cluster_size": 20, "cluster_size_cv": 0.3},
        {"ve1": 0.6},
        {"clusters_control": 14},
    ),
    "burden_of_illness": (
        {"p_control": 0.2, "mean_vaccine": 3, "mean_control": 4, "sd": 2},
        {"p_vaccine": 0.1},
        {"n_control": 200},
    ),
}
each_design = pytest.mark.parametrize("design", STUDIES)


def common(design):
    return {
        "design": design,
        "alpha": 0.025,
        "ve0": 0.2,
        "simulations": TRIALS,
        **STUDIES[design][0],
    }


@each_design
def test_a_row_depends_only_on_its_inputs_and_the_seed(design, monkeypatch):
    _, effect, size = STUDIES[design]
    keys = common(design) | effect | size | {"solve_for": "power", "simulations": 6000}
    alone = row(**keys)
    assert solve(**keys | {"ve0": [0.1, 0.2]}, check="all")["rows"][1] == alone | {"check": "all"}
    assert row(**keys, seed=2)["check_power"] != alone["check_power"]
    for processors in (1, 4):
        monkeypatch.setattr(os, "cpu_count", lambda count=processors: count)
        assert row(**keys) == alone


def test_a_row_solved_by_simulation_is_the_same_in_a_grid():
    keys = common("cox") | {"ve1": 0.7, "method": "simulation", "simulations": 1000}
    in_grid = solve(**keys, power=[0.7, 0.8])["rows"][1]
    assert on_its_own(in_grid) == on_its_own(row(**keys, power=0.8))


@pytest.mark.parametrize(
    ("design", "goal", "others"),
    [
        *((design, goal, {}) for design in STUDIES for goal in ("sample_size", "ve1")),
        ("cluster", "cluster_size", {}),
        ("cox", "sample_size", {"allocation_ratio": 3, "rounding": "groups"}),
        ("cox", "ve1", {"alternative": "less"}),
    ],
)
def test_the_simulated_solution_reaches_its_target_with_little_to_spare(design, goal, others):
    _, effect, size = STUDIES[design]
    keys = common(design) | others | {"method": "simulation"}
    keys |= {"sample_size": effect, "ve1": size, "cluster_size": effect | size}[goal]
    keys.pop(goal, None)
    found = row(**keys, solve_for=goal, power=0.8)
    assert found["power"] >= 0.8
    assert found["check_se"] == pytest.approx(
        (found["power"] * (1 - found["power"]) / TRIALS) ** 0.5
    )

    # On other random numbers: the answer has the power, and one step (or 5%) less has no more.
    unit = "clusters" if design == "cluster" else "n"
    names = [f"{unit}_vaccine", f"{unit}_control"]
    answer = {name: found[name] for name in (*effect, *names)}
    if goal == "cluster_size":
        answer["cluster_size"], names = found["cluster_size_control"], ["cluster_size"]
    keys = {k: v for k, v in keys.items() if k not in ("allocation_ratio", "rounding")}
    keys |= answer | {"solve_for": "power", "seed": 99}
    again = row(**keys)
    assert oracles.agree(again["power"], found["power"], TRIALS, TRIALS)
    assert oracles.agree(again["actual_alpha"], found["actual_alpha"], TRIALS, TRIALS)
    smaller = row(**keys | {name: int(0.95 * keys[name]) for name in names})["power"]
    assert smaller < 0.8 or oracles.agree(smaller, 0.8, TRIALS)
