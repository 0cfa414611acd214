"""Solving by formula, for every design, against the second programming of the formulas."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import oracles
import pytest
from helpers import on_its_own, row, solve
from oracles import PROPORTION_TESTS, RATE_TESTS

KINDS = [*PROPORTION_TESTS, *RATE_TESTS, "cox", "cox_given", "cox_accrual", "cluster", "burden"]
# Both rounding rules, with each direction of a one-sided and of a two-sided test.
SETTINGS = list(itertools.product(["groups", "total"], [1, -1], [1, 2]))
each_kind = pytest.mark.parametrize("kind", KINDS)


class Trial:
    """A random study: its keys, and its power at any sizes and true ratio by the oracle."""

    def __init__(self, kind, rule, sign, sides, repeat=0):
        generator = random.Random(f"{kind} {rule} {sign} {sides} {repeat}")

        def between(low, high):
            return float(f"{math.exp(generator.uniform(math.log(low), math.log(high))):.3g}")

        self.kind, self.rule, self.sign, self.risk = kind, rule, sign, between(0.003, 0.25)
        self.r0 = between(0.4, 1.5)
        self.r1 = round(self.r0 * between(0.45, 0.85) ** sign, 4)
        self.ratio = generator.choice([1, 2, 0.5, "2:3", 1.1, "7:3", 0.15, 6])
        self.target = generator.choice([0.6, 0.8, 0.9, 0.975])
        alpha = generator.choice([0.001, 0.025, 0.05])
        self.level, self.unit = alpha / sides, "clusters" if kind == "cluster" else "n"
        self.keys = {"alpha": alpha, "sides": sides, "ratio0": self.r0, "check": "none"}
        if sides == 1:
            self.keys["alternative"] = "greater" if sign == 1 else "less"
        self.keys |= self.own_keys(between, generator.choice)

    def own_keys(self, between, choice):
        if self.kind in PROPORTION_TESTS:
            return {"design": "proportions", "test": self.kind, "p_control": self.risk}
        if self.kind in RATE_TESTS:
            keys = {"design": "poisson_rates", "test": self.kind, "rate_control": self.risk}
            return keys | {"exposure_vaccine": between(0.5, 2), "exposure_control": between(0.5, 2)}
        if self.kind == "cox_accrual":
            keys = {"design": "cox", "rate_control": self.risk, "accrual_time": choice([0, 2, 5])}
            keys |= {"min_follow_up": between(0.5, 2), "loss_rate": choice([0, 0.1])}
            return keys | choice([{}, {"max_follow_up": between(0.4, 4)}])
        if self.kind.startswith("cox"):
            given = {"p_event_vaccine": between(0.01, 0.9)} if self.kind == "cox_given" else {}
            return {"design": "cox", "p_event_control": 3 * self.risk, **given}
        if self.kind == "cluster":
            keys = {"design": "cluster", "p_control": self.risk, "icc": between(0.005, 0.2)}
            keys |= {f"cluster_size_{arm}": between(4, 30) for arm in ("vaccine", "control")}
            return keys | {"cluster_size_cv": choice([0, 0.4, 1])}
        keys = {"design": "burden_of_illness", "p_control": self.risk, "mean_control": 4}
        keys |= {"mean_vaccine": between(3.6, 5)}
        return keys | {"sd_vaccine": between(0.5, 4), "sd_control": between(0.5, 4)}

    def effect(self, r1):
        if self.kind == "burden":
            return {"p_vaccine": r1 * self.risk * 4 / self.keys["mean_vaccine"]}
        return {"ve1": 1 - r1}

    def power(self, nv, nc, r1=None, sign=None):
        keys, kind, r1, sign = self.keys, self.kind, r1 or self.r1, sign or self.sign
        test = (self.r0, r1, self.level, sign)
        if kind in PROPORTION_TESTS:
            return oracles.proportions_power(kind, nv, nc, self.risk, *test)
        if kind in RATE_TESTS:
            times = nv * keys["exposure_vaccine"], nc * keys["exposure_control"]
            return oracles.rates_power(kind, *times, self.risk, *test)
        if kind == "cox_accrual":
            plan = [keys.get(k) for k in ("accrual_time", "min_follow_up", "max_follow_up")]
            risks = (
                oracles.event_probability(self.risk * r, *plan, keys["loss_rate"]) for r in (r1, 1)
            )
            return oracles.cox_power(nv, nc, *risks, *test)
        if kind.startswith("cox"):
            pc = keys["p_event_control"]
            pv = keys.get("p_event_vaccine", 1 - (1 - pc) ** r1)
            return oracles.cox_power(nv, nc, pv, pc, *test)
        if kind == "cluster":
            names = ("cluster_size_vaccine", "cluster_size_control", "cluster_size_cv", "icc")
            return oracles.cluster_power(nv, nc, *(keys[k] for k in names), self.risk, *test)
        vaccine = self.effect(r1)["p_vaccine"], keys["mean_vaccine"], keys["sd_vaccine"]
        control = self.risk, 4, keys["sd_control"]
        return oracles.burden_power(nv, nc, vaccine, control, self.r0, self.level, sign)

    def solved(self):
        goal = {"power": self.target, "allocation_ratio": self.ratio, "rounding": self.rule}
        return row(**self.keys, **self.effect(self.r1), **goal)

    def sizes(self, found):
        return found[f"{self.unit}_vaccine"], found[f"{self.unit}_control"]

    def sized(self, nv, nc):
        return self.keys | {f"{self.unit}_vaccine": nv, f"{self.unit}_control": nc}


@each_kind
def test_the_solved_size_reaches_the_target_and_no_smaller_one_of_its_rule_does(kind):
    for setting, repeat in itertools.product(SETTINGS, range(3)):
        trial = Trial(kind, *setting, repeat)
        found, ratio = trial.solved(), float(oracles.fraction(trial.ratio))
        nv, nc = trial.sizes(found)
        assert found["power"] == pytest.approx(trial.power(nv, nc), abs=1e-9), trial.keys
        assert trial.power(nv, nc) >= trial.target
        if trial.rule == "groups":
            assert (nv, nc) == oracles.split_groups(nc, trial.ratio)
            assert trial.power(ratio * nc, nc) >= trial.target
            unrounded = trial.power(ratio * (nc - 1), nc - 1)
            rounded = trial.power(*oracles.split_groups(nc - 1, trial.ratio))
            assert min(unrounded, rounded) < trial.target, trial.keys
        else:
            assert (nv, nc) == oracles.split_total(nv + nc, trial.ratio)
            smaller = (oracles.split_total(nv + nc - less, trial.ratio) for less in range(1, 40))
            assert all(trial.power(*n) < trial.target for n in smaller if min(n) > 1), trial.keys


@each_kind
def test_solving_for_efficacy_and_for_power_invert_each_other(kind):
    for rule, sign, sides in SETTINGS:
        if (sign, sides) == (-1, 2):
            continue  # with no true effect to follow, a two-sided test looks for benefit
        trial = Trial(kind, rule, sign, sides)
        sized = trial.sized(*trial.sizes(trial.solved()))
        power = row(**sized, solve_for="power", **trial.effect(trial.r1))["power"]
        found = row(**sized, solve_for="ve1", power=power)
        assert found["ve1"] == pytest.approx(1 - trial.r1, abs=1e-8), trial.keys
        assert found["power"] == pytest.approx(power, abs=1e-10)


@each_kind
def test_an_effect_on_the_wrong_side_has_less_power_than_the_level(kind):
    for sign in (1, -1):
        trial = Trial(kind, "groups", sign, 1)
        wrong, sizes = trial.r0 * 1.1**sign, trial.sizes(trial.solved())
        power = row(**trial.sized(*sizes), solve_for="power", **trial.effect(wrong))["power"]
        assert power == pytest.approx(trial.power(*sizes, wrong), rel=1e-8)
        assert power < trial.level


@pytest.mark.parametrize("kind", ["log", "W3", "burden"])
def test_the_detectable_efficacy_is_the_first_crossing_where_power_falls_again(kind):
    trial = Trial(kind, "groups", 1, 1)
    sizes = [max(n // 4, 2) for n in trial.sizes(trial.solved())]
    ratios = trial.r0 * np.linspace(1, 0, 2001)[1:-1]
    curve = np.array([trial.power(*sizes, ratio) for ratio in ratios])
    target = round(0.99 * curve.max(), 6)
    assert curve[-1] < target
    found = row(**trial.sized(*sizes), solve_for="ve1", power=target)
    first = np.argmax(curve >= target)
    assert ratios[first] <= 1 - found["ve1"] <= ratios[first - 1]


@each_kind
def test_a_grid_has_the_rows_of_its_scenarios_solved_one_at_a_time(kind):
    for rule in ("groups", "total"):
        trial = Trial(kind, rule, 1, 2)
        ((name, benefit),), (harm,) = trial.effect(trial.r1).items(), trial.effect(1.6).values()
        axes = {name: [benefit, harm], "allocation_ratio": [0.2, 3], "power": [0.7, 0.95]}
        keys = trial.keys | {"rounding": rule, "dropout": 0.15}
        assert list(map(on_its_own, solve(**keys, **axes)["rows"])) == [
            on_its_own(row(**keys, **dict(zip(axes, values, strict=True))))
            for values in itertools.product(*axes.values())
        ]


@pytest.mark.parametrize(
    ("keys", "axes"),
    [
        (
            {"design": "proportions", "p_control": 0.1, "solve_for": "ve1", "power": 0.8},
            {"test": PROPORTION_TESTS, "n_control": [500, 900]},
        ),
        (
            {"design": "poisson_rates", "rate_control": 0.4, "exposure": 1, "ve1": 0.6},
            {"test": RATE_TESTS, "allocation_ratio": [1, "optimal"], "power": [0.8]},
        ),
        (
            {"design": "proportions", "p_control": 0.5, "ve1": 0.7, "method": "exact"},
            {"test": ["log", "score"], "power": [0.7, 0.9]},
        ),
        (
            {"design": "cases", "p_control": 0.02, "power": 0.9},
            {"ve1": [0.6, 0.9], "allocation_ratio": [1, 2]},
        ),
    ],
    ids=["efficacy", "optimal", "exact", "cases"],
)
def test_so_has_a_grid_of_tests_with_exact_work(keys, axes):
    keys = keys | {"alpha": 0.025, "ve0": 0.1}
    grid = solve(**keys, **{name: list(values) for name, values in axes.items()})["rows"]
    for found, values in zip(grid, itertools.product(*axes.values()), strict=True):
        alone = on_its_own(row(**keys, **dict(zip(axes, values, strict=True))))
        if found is not grid[0] and found.get("check_n_total") is None:  # only the adopted has it
            alone = {k: None if k == "check_n_total" else v for k, v in alone.items()}
        assert {k: v for k, v in on_its_own(found).items() if k in alone or v is not None} == alone


@pytest.mark.parametrize("ratio", [0.1, 0.3, 4, 12])
def test_the_total_rule_looks_below_dips_in_power(ratio):
    # Schoenfeld's power falls when a subject who adds few events joins the larger arm.
    pv, pc = (0.01, 0.9) if ratio > 1 else (0.9, 0.01)
    splits = [oracles.split_total(total, ratio) for total in range(13, 6000)]
    powers = np.array([oracles.cox_power(*n, pv, pc, 1, 0.3, 0.025) for n in splits])
    assert (np.diff(powers[powers < 0.9]) < 0).any()
    targets = [round(0.5 + step / 100, 2) for step in range(41)]
    keys = {"design": "cox", "p_event_vaccine": pv, "p_event_control": pc, "check": "none"}
    rows = solve(**keys, alpha=0.025, ve0=0, ve1=0.7, allocation_ratio=ratio, power=targets)["rows"]
    expected = [splits[np.argmax(powers >= target)] for target in targets]
    assert [(found["n_vaccine"], found["n_control"]) for found in rows] == expected


def test_enrolment_and_the_vaccine_arm_are_not_raised_by_floating_point():
    keys = {"design": "proportions", "solve_for": "power", "check": "none", "alpha": 0.025}
    axes = {"n_control": [21, 50, 90, 100], "allocation_ratio": [1, 1.1, 0.07, "5:3"]}
    axes["dropout"] = [0, 0.1, 0.3, 0.55, 0.8, 0.9]
    rows = solve(**keys, p_control=0.3, ve0=0, ve1=0.5, **axes)["rows"]
    for found, (nc, ratio, dropout) in zip(rows, itertools.product(*axes.values()), strict=True):
        sizes = oracles.split_groups(nc, ratio)
        enrol = [math.ceil(Fraction(n) / (1 - oracles.fraction(dropout))) for n in sizes]
        assert (found["n_vaccine"], found["n_control"]) == sizes
        assert [found["enrol_vaccine"], found["enrol_control"]] == enrol
        assert found["dropouts_total"] == sum(enrol) - sum(sizes)
