"""Figures in the corners where features meet, each against a value that was found apart."""

import random

import generated
import numpy as np
import pytest
from helpers import CONFIGS, codes, mistakes, on_its_own, row, section_says, solve

import vereport
from vereport import designs
from vereport.errors import StudyError
from vereport.model.exhibits import Chart
from vereport.runtime import progress
from vereport.stats import cox_looks, negative_binomial
from vereport.study import load

COX = {"design": "cox", "alpha": 0.025}
SMALL = COX | {"solve_for": "power", "ve0": 0, "ve1": 0.7, "rate_control": 2, "min_follow_up": 1}
SMALL |= {"allocation_ratio": 3, "cases_total": 30}
LOOKS = {"looks": [0.5, 1], "spending": "obrien_fleming"}
# These are found for the adopted scenario alone, or for as many as time allows.
OPTIONAL = ("check_", "other_tail", "cases_total_stable", "stable_checked", "lowest_power")


@pytest.mark.parametrize("most_drawn_singly", [0, 400], ids=["by events", "by participant"])
@pytest.mark.parametrize("scale", [1, 25])
def test_the_logrank_test_s_type_i_error_during_enrolment(most_drawn_singly, scale, monkeypatch):
    """R's survdiff gives 0.0395 (SE 0.0014), and separate code 0.0375 (SE 0.0006).

    At the same pace of entry, those who would enter after the last event change nothing.
    """
    monkeypatch.setattr(cox_looks, "MOST_DRAWN_SINGLY", most_drawn_singly)
    found = solve(**SMALL, n_control=40 * scale, accrual_time=3 * scale)
    assert found["rows"][0]["check_alpha"] == pytest.approx(0.0375, abs=0.004)
    assert "size_inflated" in {each["code"] for each in found["warnings"]}


def test_the_two_simulators_agree_across_the_switch():
    keys = SMALL | {"ve1": 0.4, "cases_total": 200, "accrual_time": 3, "sequential": LOOKS}
    drawn, approximated = (row(**keys, n_control=n, simulations=10_000) for n in (100, 101))
    assert drawn["n_total"] <= cox_looks.MOST_DRAWN_SINGLY < approximated["n_total"]
    for name, tolerance in (("check_power", 0.013), ("check_alpha", 0.007)):
        assert drawn[name] == pytest.approx(approximated[name], abs=tolerance)


def test_the_committee_s_estimate_is_one_at_which_the_trial_stops():
    solution = load.read_file(CONFIGS / "cove.yaml").solve().solutions[0]
    first = {
        key.name: values[0] for key, values in solution.design.exhibits["looks"](solution).columns
    }
    assert (first["split"], first["estimate"]) == ("≤\u00a08", f"{1 - 8 / 45:.1%}")
    chart: Chart = solution.design.exhibits["boundaries"](solution)
    assert chart.series[0].y[0] == pytest.approx(1 - 8 / 45, abs=1e-4)
    assert solution.base["ve_at_bounds"][0] == pytest.approx(0.741, abs=0.001)  # as published


def test_a_look_that_cannot_succeed_says_so():
    keys = {"alpha": 0.025, "power": 0.9, "ve0": 0.3, "ve1": 0.85, "p_event_control": 0.01}
    result = vereport.cox(**keys, sequential=LOOKS, check="none")
    assert "success_impossible" in {each.code for each in result.warnings}
    assert "Success is impossible at 9 events" in " ".join(map(str, result.warnings))
    assert "succeeds early" not in result.statement
    solution = result._solution
    first = {
        key.name: values[0] for key, values in solution.design.exhibits["looks"](solution).columns
    }
    assert (first["reason"], first["estimate"], first["true"]) == ("cannot succeed", "", 0)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            COX
            | {"power": 0.9, "ve0": 0, "ve1": 0.85, "p_event_control": 0.05}
            | {"sequential": {"looks": [0.5, 0.52, 1], "spending": "pocock"}},
            r"\[7, 7, 14\] events",
        ),
        *(
            (
                {"design": design, "alpha": 0.025, "ve0": 0, "ve1": 0.5, "solve_for": "follow_up"}
                | {"cases_total": 200, "n_control": 100, "rate_control": 0.1, "accrual_time": 1},
                "Enrol more",
            )
            for design in ("cases", "cox")
        ),
        (
            {"design": "case_control", "solve_for": "precision", "cases_total": 10}
            | {"ve1": 0.99999, "coverage": 0.01},
            "no limit",
        ),
    ],
)
def test_an_answer_that_is_not_sound_is_refused(keys, words):
    with pytest.raises(StudyError, match=words):
        solve(**keys)


def test_two_sided_looks_have_another_tail():
    """0.033 in 400,000 binomial trials, with the pooled Z and mirrored bounds."""
    keys = {"design": "proportions", "alpha": 0.05, "sides": 2, "power": 0.9, "ve0": 0, "ve1": 0.8}
    keys |= {"p_control": 0.03, "allocation_ratio": 0.2}
    keys["sequential"] = {"looks": [0.5, 1], "spending": "pocock"}
    assert row(**keys)["other_tail_alpha"] == pytest.approx(0.033, abs=0.004)
    assert "size_inflated" in codes(**keys)


@pytest.mark.parametrize("loss", [1e-6, 0.3, 8, 500])
def test_the_simulated_exposures_have_the_true_moments(loss):
    arm = negative_binomial.EpisodeArm(size=1, exposure=1, loss=loss, dispersion=0.5)
    times, chances = negative_binomial._strata(arm)
    assert chances.sum() == pytest.approx(1)
    assert chances @ times == pytest.approx(-np.expm1(-loss) / loss, rel=1e-9)


def test_the_check_of_matched_clusters_states_what_it_assumes():
    keys = {"alpha": 0.025, "power": 0.8, "ve0": 0, "ve1": 0.6, "rate_control": 0.02, "exposure": 2}
    keys |= {"cluster_size": 500, "between_cluster_cv": 0.25, "simulations": 1000}
    assert "every pair the same mean rate" in section_says(
        "report/verdict", keys | {"design": "cluster_rates", "matched": True}
    )


def test_fisher_s_test_moves_no_other():
    keys = {"design": "proportions", "alpha": 0.025, "power": 0.8, "ve0": 0, "p_control": 0.2}
    found = solve(**keys, p_vaccine=0.03, test=["score", "fisher"])["rows"]
    assert [(each["n_total"], each["method"]) for each in found] == [
        (110, "asymptotic"),
        (120, "exact"),
    ]


@pytest.mark.parametrize("design", designs.NAMES)
def test_a_scenario_s_result_never_depends_on_which_others_are_listed(design):
    generator, compared = random.Random(f"alone {design}"), 0
    declared = designs.find(design).inputs
    for _ in range(200):
        if compared == 4:
            return
        keys = generated.analysis(design, generator)
        keys.pop("base", None)
        if design == "response_rate" and generator.random() < 0.5:
            keys = {"design": design, "precision": 0.05, "p_vaccine": generator.random()}
        tested = () if "precision" in keys else ("interval",)
        if choices := [
            key for key in declared if key.varies and key.choices and key.name not in tested
        ]:
            key = generator.choice(choices)
            keys[key.name] = generator.sample(list(key.choices), 2)
        listed = [name for name, value in keys.items() if isinstance(value, list)]
        try:
            together = solve(**keys)["rows"]
        except StudyError:
            continue
        if len(together) > 1:
            compared += 1
            alone = row(**keys | {name: keys[name][-1] for name in listed})
            assert_same(together[-1], alone, keys)
    pytest.fail("Too few of the generated analyses have scenarios.")


@pytest.mark.parametrize("tests", [["fisher", "score"], ["score", "fisher"]])
def test_nor_with_antigens(tests):
    keys = {"design": "seroresponse", "alpha": 0.025, "power": 0.8, "difference0": 0}
    keys |= {"p_vaccine": 0.9, "p_control": 0.5, "antigens": 2}
    for test, together in zip(tests, solve(**keys, test=tests)["rows"], strict=True):
        assert_same(together, row(**keys, test=test), keys)


def assert_same(together, alone, keys):
    for name, value in on_its_own(alone).items():
        if not (name.startswith(OPTIONAL) and together.get(name) is None):
            if np.asarray(value).dtype.kind == "f":
                value = pytest.approx(value, rel=1e-9)
            assert together[name] == value, (name, keys)


RUNAWAYS = [
    "{design: proportions, power: 90%, ve0: 30%, ve1: 0.5 to 0.7 by 0.00001, p_control: 2%, check: "
    "none, sequential: {looks: 0.05 to 1 by 0.05, spending: pocock, futility_spending: pocock}}",
    "{design: lot_consistency, power: 90%, margin: 1.5, ratio1: 1 to 1.2 by 0.002, sd_log10: "
    "0.3 to 0.7 by 0.002, antigens: [A, B, C, D], dropout: [0, 5%, 10%, 15%]}",
    "{design: gmt_ratio, power: 90%, ratio0: 0.5, ratio1: 0.7 to 1.2 by 0.00001, sd_log10: 0.5, "
    "allocation_ratio: optimal}",
    "{design: cases, solve_for: power, cases_total: 150, ve0: 0, ve1: 0.3 to 0.8 by 0.00001, "
    "p_control: 1%, sequential: {looks: [0.25, 0.5, 0.75, 1], spending: pocock}}",
]


@pytest.mark.parametrize("analysis", RUNAWAYS)
def test_runaway_work_is_refused_before_it_starts(analysis):
    (problem,) = mistakes(f"defaults: {{alpha: 0.025}}\nanalyses: [{analysis}]")
    assert "minutes" in problem and "fewer scenarios" in problem


@pytest.mark.parametrize("design", sorted(set(designs.NAMES) - {"estimate", "harm_monitoring"}))
def test_work_on_the_formula_can_be_cancelled(design):
    heard = []

    def cancel(task):
        heard.append(task)
        if len(heard) == 2:
            raise progress.Cancelled

    with progress.listen(cancel), pytest.raises(progress.Cancelled):
        load.read_file(CONFIGS / f"{design}.yaml")
