"""A study as one trial, against the same analyses typed out by hand."""

import json
import math

import helpers
import pytest
from helpers import CONFIGS, call, mistakes, warned, whole

import vereport
from vereport.present import variables
from vereport.present.prose import Writer
from vereport.study.load import read_bytes

PRIMARY = {"name": "A", "design": "proportions", "alpha": 0.025, "power": 0.9, "ve0": 0.3}
PRIMARY |= {"ve1": 0.6, "p_control": 0.02, "dropout": 0.1}
SEVERE = {"name": "B", "design": "proportions", "alpha": 0.025, "ve0": 0, "ve1": 0.7}
SEVERE |= {"p_control": 0.005}
TAKES = SEVERE | {"size_from": "A"}
CASES = {"name": "A", "design": "cases", "alpha": 0.025, "power": 0.9, "ve0": 0.3, "ve1": 0.6}
CLUSTER = {"design": "cluster", "alpha": 0.025, "ve0": 0, "simulations": 500, "dropout": 0.1}
DISEASE = CLUSTER | {"name": "A", "ve1": 0.5, "p_control": 0.1, "cluster_size": 500, "icc": 0.01}
CARRIAGE = CLUSTER | {"name": "B", "ve1": 0.3, "p_control": 0.3, "cluster_size": 40, "icc": 0.1}
TARGET = {"power": 0.9}


def less(keys, *names):
    return {name: value for name, value in keys.items() if name not in names}


def text(*analyses, **sections):
    return json.dumps({"analyses": analyses, **sections}, indent=1)


def own(found):
    """A row less the one result that depends on the other analyses."""
    return less(found, "power_in_trial")


def row(**keys):
    return own(helpers.row(**keys))


def rows(*analyses, **sections):
    return [
        own(each["rows"][each["base"]]) for each in whole(text(*analyses, **sections))["analyses"]
    ]


def by_hand(keys, n_vaccine, n_control):
    return row(**keys, solve_for="power", n_vaccine=n_vaccine, n_control=n_control)


@pytest.mark.parametrize(
    ("keys", "source", "sizes"),
    [
        ({}, {}, (6040, 6040)),
        ({}, {"dropout": None}, (5436, 5436)),
        ({"dropout": 0.15}, {}, (5134, 5134)),
        ({"subset": "5%"}, {}, (302, 302)),
        ({"subset": "5%", "dropout": 0.1}, {}, (271, 271)),
        ({"subset": 1001}, {"allocation_ratio": 3}, (751, 250)),
    ],
)
def test_a_size_that_is_taken_is_the_size_typed_out(keys, source, sizes):
    primary = {k: v for k, v in (PRIMARY | source).items() if v is not None}
    assert rows(TAKES | keys, primary)[0] == by_hand(SEVERE | less(keys, "subset"), *sizes)


def test_each_scenario_s_dropout_leaves_its_own_size_and_the_keys_stand_alone(tmp_path):
    (tmp_path / "s.yaml").write_text(
        text(PRIMARY, TAKES | {"dropout": [0, 0.2], "ve1": [0.6, 0.7]})
    )
    result = vereport.load_study(tmp_path / "s.yaml").results[1]
    assert list(result.table.n_control) == [6040, 4832] * 2
    alone = less(result._solution.analysis.standalone, "design")
    assert vereport.proportions(**alone).table.equals(result.table)


def test_changing_the_primary_assumption_moves_every_dependent_figure(tmp_path):
    source = (CONFIGS / "influenza-trial.yaml").read_text("utf-8")
    before, after = (
        whole(source),
        whole(source.replace("24 per 1000", "18 per 1000")),
    )
    for old, new in zip(before["analyses"], after["analyses"], strict=True):
        assert new["rows"][0]["n_vaccine"] > 1.3 * old["rows"][0]["n_vaccine"]
    assert after["trial"]["enrol_total"] > before["trial"]["enrol_total"] == 10198
    assert after["testing"][0]["power"][1] > before["testing"][0]["power"][1]
    (tmp_path / "new.yaml").write_text(source.replace("24 per 1000", "18 per 1000"), "utf-8")
    said = call("diff", CONFIGS / "influenza-trial.yaml", tmp_path / "new.yaml").stdout
    assert (
        "The number to enrol rose from 10,198" in said
        and "in sequence (Pocock type spending), the power changed" in said
    )


def test_a_cluster_design_takes_the_clusters():
    found = rows(DISEASE | TARGET, CARRIAGE | {"size_from": "A"})
    assert found[1] == row(**CARRIAGE, solve_for="power", clusters_vaccine=7, clusters_control=7)


def test_an_estimate_takes_the_evaluable_numbers_and_the_bounds(tmp_path):
    design = CASES | {"solve_for": "power", "p_control": 0.02, "dropout": 0.1}
    design = less(design, "power") | {"sequential": {"looks": [50, 100, 152], "spending": "pocock"}}
    data = {"design": "estimate", "size_from": "A", "ve0": 0.3, "test": "exact_conditional"}
    data |= {
        "scenarios": [
            {"cases_vaccine": v, "cases_control": c} for v, c in [(50, 102), (49, 103), (9, 9)]
        ]
    }
    (tmp_path / "s.yaml").write_text(text(design, data))
    source, result = vereport.load_study(tmp_path / "s.yaml").results
    assert result.table.n_control[0] == source.table.n_control[0] == 5429
    assert (
        "at most 49 in the vaccine arm, so it would not call this split a success"
        in result.statement
    )
    shown = call("calc", tmp_path / "s.yaml").stdout.splitlines()
    decided = [
        line.split("  ")[-1].strip() for line in shown if line.endswith(("success", "no analysis"))
    ]
    assert decided == ["no success", "success", "no analysis"]


@pytest.mark.parametrize(
    ("analyses", "key", "says"),
    [
        ([PRIMARY, TAKES | {"size_from": "a"}], "size_from", "Did you mean “A”?"),
        ([TAKES | {"size_from": "B"}], "size_from", "circle"),
        ([PRIMARY, TAKES | {"n_control": 5}], "n_control", "with size_from"),
        ([PRIMARY, TAKES | {"allocation_ratio": 2}], "allocation_ratio", "with size_from"),
        ([PRIMARY, TAKES | {"solve_for": "sample_size"}], "solve_for", "with size_from"),
        ([PRIMARY, TAKES | TARGET], "power", "while solving for power"),
        ([PRIMARY, TAKES | {"subset": 20000}], "subset", "more than the 12,080"),
        ([PRIMARY, TAKES | {"subset": "200%"}], "subset", "more than all"),
        ([PRIMARY, TAKES | {"subset": 1e-5}], "subset", "leaves n_"),
        ([PRIMARY | {"subset": 0.5}], "subset", "without a trial or size_from"),
        ([CASES, TAKES], "size_from", "counts only cases"),
        ([PRIMARY, CARRIAGE | {"size_from": "A"}], "size_from", "has no clusters"),
        ([DISEASE | TARGET, TAKES], "size_from", "randomises clusters"),
        (
            [DISEASE | TARGET, CARRIAGE | {"size_from": "A", "subset": 0.5}],
            "subset",
            "with clusters",
        ),
    ],
)
def test_a_size_that_cannot_be_taken(analyses, key, says):
    message = mistakes(text(*analyses))[0]
    assert f"].{key}: " in message and says in message and message.startswith("study.yaml:")


def test_what_governs_is_judged_at_the_trial_s_allocation():
    rare = SEVERE | TARGET | {"ve1": 0.6, "p_control": 0.006, "dropout": 0.1}
    found = whole(text(rare, PRIMARY | {"allocation_ratio": 3, "role": "primary"}))
    needs = row(**rare, allocation_ratio=3)
    assert found["trial"] == {
        **{name: needs[name] for name in ("enrol_vaccine", "enrol_control", "enrol_total")},
        "arms": {arm: needs[f"enrol_{arm}"] for arm in ("vaccine", "control")},
        "cohorts": {},
        "governing": "B",
    }
    assert own(found["analyses"][0]["rows"][0]) == row(**rare)


def test_a_given_size_at_another_allocation_is_covered_arm_by_arm():
    given = SEVERE | {"solve_for": "power", "n_control": 9000}
    found = whole(text(PRIMARY | {"allocation_ratio": 2}, given))["trial"]
    assert (found["enrol_vaccine"], found["enrol_control"], found["governing"]) == (
        18000,
        9000,
        "B",
    )


def test_a_given_vaccine_arm_is_covered_though_its_control_arm_is_small():
    given = SEVERE | {"solve_for": "power", "n_vaccine": 30001, "n_control": 9000}
    found = whole(text(PRIMARY | {"allocation_ratio": 2}, given))["trial"]
    # At 2:1, the fewest controls that go with 30,001 vaccinees are 15,001.
    assert (found["enrol_vaccine"], found["enrol_control"]) == (30002, 15001)


def test_the_most_clusters_govern_at_the_largest_size():
    found = whole(text(DISEASE | TARGET, CARRIAGE | TARGET))["trial"]
    assert (found["clusters_total"], found["governing"]) == (122, "B")
    assert found["enrol_control"] == math.ceil(61 * 500 / 0.9)


def test_nothing_governs_while_an_analysis_has_no_participants():
    assert not any(whole(text(CASES, SEVERE | TARGET))["trial"].values())


@pytest.mark.parametrize("rule", ["all", "sequence", "any"])
def test_a_rule_combines_the_real_powers_in_this_trial(rule):
    level = {"alpha": 0.05} if rule == "any" else {}
    study = text(
        PRIMARY, SEVERE | {"power": 0.8}, testing=[{"rule": rule, "analyses": ["A", "B"], **level}]
    )
    (found,) = whole(study)["testing"]
    a, b = row(**PRIMARY)["check_power"], by_hand(SEVERE, 6040, 6040)["check_power"]
    expected = {
        "all": (a * b, a + b - 1),
        "sequence": ([a, a * b], [a, a + b - 1]),
        "any": (1 - (1 - a) * (1 - b), max(a, b)),
    }[rule]
    assert found["power"] == pytest.approx(expected[0])
    assert found["power_least"] == pytest.approx(expected[1])


@pytest.mark.parametrize(
    ("method", "ratio"), [("asymptotic", 1), ("asymptotic", 1.5), ("exact", 1)]
)
def test_a_joint_target_gives_the_least_size_that_stays_enough(method, ratio):
    first = less(PRIMARY, "power") | {"p_control": 0.3, "method": method, "check": "none"}
    second = SEVERE | {"p_control": 0.12, "check": "none"}
    rule = {"rule": "all", "analyses": ["A", "B"], "power": 0.8}
    a, b = rows(first | {"allocation_ratio": ratio}, second, testing=rule)
    assert (a["n_vaccine"], a["n_control"]) == (b["n_vaccine"], b["n_control"])

    def joint(n):
        return math.prod(
            by_hand(keys, math.ceil(ratio * n), n)["power"] for keys in (first, second)
        )

    assert (
        joint(a["n_control"] - 1) < 0.8 <= min(joint(a["n_control"] + more) for more in range(15))
    )


@pytest.mark.parametrize(
    ("rule", "second", "says"),
    [
        ({"rule": "any"}, TAKES, "alpha: is missing"),
        ({"rule": "any", "alpha": 0.025}, TAKES, "less than the sum"),
        ({"rule": "all", "alpha": 0.025}, TAKES, "splits no level"),
        ({"rule": "sequence", "power": 0.9}, SEVERE, "cannot be given with this rule"),
        ({"rule": "all", "power": 0.9}, SEVERE, "power: 0.9 cannot be given in an analysis"),
        ({"rule": "hierarchical"}, TAKES, "Did you mean sequence?"),
        ({"rule": "all", "analyses": ["A", "C"]}, TAKES, "“C” names no analysis"),
        ({"rule": "all", "analyses": ["A", "A"]}, TAKES, "two or more different"),
    ],
)
def test_a_rule_that_cannot_hold(rule, second, says):
    assert says in " ".join(
        mistakes(text(PRIMARY, second, testing=[{"analyses": ["A", "B"]} | rule]))
    )


def test_defaults_reach_the_analyses_that_can_take_them():
    shared = {
        "alpha": 0.05,
        "sides": 2,
        "power": 0.9,
        "ve0": 0.3,
        "dropout": 0.1,
        "p_control": 0.02,
    }
    shared |= {"method": "exact", "seed": 7}
    cox = {"name": "C", "design": "cox", "ratio0": 1, "ve1": 0.6, "p_event_control": 0.1}
    rates = CASES | {"name": "D", "rate_control": 0.01, "exposure": 1}
    first = {"name": "A", "design": "proportions", "ve1": 0.8}
    found = rows(first, TAKES, cox, rates, defaults=shared)
    assert found[0] == row(**first, **less(shared, "seed"))
    assert (found[1]["sides"], found[1]["target_power"], found[1]["dropout"]) == (1, None, 0.1)
    assert found[2] == row(**cox, **less(shared, "ve0", "p_control", "method"))
    assert found[3] == row(**rates, dropout=0.1)


@pytest.mark.parametrize(
    ("defaults", "says"),
    [
        ({"icc": 0.1}, "defaults.icc: 0.1 is taken by no analysis"),
        ({"alpha": 0.01}, "defaults.alpha: 0.01 is taken by no analysis"),
        ({"sides": 2}, "defaults.sides: 2 is taken by no analysis"),
        ({"attrition": 0.1}, "Did you mean dropout?"),
        ({"comparator": "sham"}, "defaults.comparator: sham is not available"),
    ],
)
def test_a_default_that_does_nothing_is_refused(defaults, says):
    (message,) = mistakes(text(PRIMARY, SEVERE | TARGET, defaults=defaults))
    assert says in message


def test_python_has_the_trial_and_the_rules():
    study = vereport.load_study(CONFIGS / "influenza-trial.yaml")
    stored = json.loads(study.to_json())
    assert (study.trial, study.testing) == (stored["trial"], stored["testing"])
    assert study.trial["governing"] == "Primary efficacy"


def solved(*analyses, **sections):
    return read_bytes(text(*analyses, **sections).encode(), "s.yaml").solve().solutions


def test_what_is_taken_from_an_analysis_that_does_not_govern_follows_it_into_the_trial():
    larger = PRIMARY | {"name": "C", "ve1": 0.5, "allocation_ratio": 2, "role": "primary"}
    subset = TAKES | {"name": "D", "size_from": "B", "subset": 0.5, "p_control": 0.05}
    analyses = (subset, TAKES, PRIMARY, larger)
    found = whole(text(*analyses, testing=[{"rule": "all", "analyses": ["B", "D"]}]))
    arms = [found["trial"][f"enrol_{arm}"] for arm in ("vaccine", "control")]
    powers = [
        by_hand(SEVERE, *arms)["check_power"],
        by_hand(SEVERE | {"p_control": 0.05}, *(n // 2 for n in arms))["check_power"],
    ]
    assert found["testing"][0]["power"] == pytest.approx(math.prod(powers))
    assert found["analyses"][1]["rows"][0]["n_control"] == 6040
    statement = vereport.Result(solved(*analyses)[1]).statement
    assert f"{sum(arms):,} evaluable participants" in statement


def test_only_a_sole_primary_analysis_decides_the_trial():
    def says(first, *others):
        looks = {"sequential": {"looks": [0.5, 1], "spending": "pocock"}}
        context = variables.of_analysis(solved(first | looks, *others)[0])
        return Writer().part("rule", "cases", context)

    other = PRIMARY | {"name": "B"}
    assert "The trial stops for success" in says(CASES)
    assert "The trial stops for success" in says(CASES, other | {"role": "secondary"})
    assert "This analysis succeeds" in says(CASES, other)
    assert "This analysis succeeds" in says(CASES | {"role": "secondary"}, other)


def test_an_analysis_of_participants_in_a_trial_of_clusters_says_so():
    given = SEVERE | {"solve_for": "power", "n_control": 900}
    for analysis, is_warned in ((SEVERE | TARGET, True), (given, False)):
        study = (DISEASE | TARGET, analysis)
        assert ("clustering_ignored" in warned(whole(text(*study)))) == is_warned
        assert "The trial randomises clusters" in vereport.Result(solved(*study)[1]).statement
