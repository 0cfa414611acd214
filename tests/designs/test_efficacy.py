"""The further efficacy methods: what is refused, warned of and said."""

import json
import re

import pytest
from helpers import calculated, call, codes, mistakes, row, solve, visible_text, whole

from vereport import designs

TARGET = {"alpha": 0.025, "power": 0.9, "ve0": 0, "ve1": 0.5}
POWER = {"solve_for": "power", "power": None}
RISKS = {"design": "proportions", **TARGET, "p_control": 0.2}
RATES = {"design": "poisson_rates", **TARGET, "rate_control": 2, "exposure": 1}
EPISODES = RATES | {"design": "negative_binomial", "dispersion": 1, "simulations": 2000}
VILLAGES = RATES | {"design": "cluster_rates", "cluster_size": 20, "between_cluster_cv": 0.5}
CLUSTERS = RISKS | {"design": "cluster", "cluster_size": 20, "icc": 0.02}
STUDY = {"design": "case_control", **TARGET, "coverage": 0.5}
PRECISE = {"design": "case_control", "precision": 0.1, "ve1": 0.7, "coverage": 0.5}
RESPONSE = {"design": "seroresponse", "alpha": 0.025, "power": 0.9, "p_vaccine": 0.9}
UNSURE = {"uncertainty": {"ve1": [0.2, 0.6875]}}


def less(keys):
    return {name: value for name, value in keys.items() if value is not None}


def text(*analyses, **sections):
    return json.dumps({"analyses": list(map(less, analyses)), **sections}, indent=1)


@pytest.mark.parametrize(
    ("keys", "key", "says"),
    [
        (RISKS | {"test": "fisher", "ve0": 0.1}, "ve0", "Keep the margin"),
        (RISKS | {"test": "chi_square_cc", "ve0": None, "ratio0": 1.2}, "ratio0", "test: score"),
        (RISKS | {"test": "fisher", "method": "asymptotic"}, "method", "always exact"),
        (
            RESPONSE | {"p_control": 0.9, "difference0": -0.1, "test": "fisher"},
            "difference0",
            "margin",
        ),
        (EPISODES | {"dispersion": None}, "dispersion", "is missing"),
        (EPISODES | {"dispersion": None, "theta": 2}, "theta", "are 1/k"),
        (VILLAGES | {"allocation_ratio": 2}, "allocation_ratio", "equally many"),
        (
            VILLAGES | POWER | {"clusters_control": 6, "clusters_vaccine": 9},
            "clusters_vaccine",
            "equally",
        ),
        (
            VILLAGES | POWER | {"clusters_control": 2, "matched": True},
            "clusters_control",
            "3 pairs",
        ),
        (VILLAGES | {"matched": "perhaps"}, "matched", "yes"),
        (VILLAGES | {"icc": 0.01}, "icc", "design: cluster."),
        (
            VILLAGES | {"solve_for": "cluster_size", "cluster_size": None, "clusters_control": 4},
            "clusters_control",
            "ceiling",
        ),
        *(
            (CLUSTERS | {name: 1}, name, "cluster_rates")
            for name in ("between_cluster_cv", "rate_control", "exposure")
        ),
        (CLUSTERS | {"matched": 1}, "matched", "not supported"),
        (STUDY | {"allocation_ratio": 2}, "allocation_ratio", "controls_per_case"),
        (STUDY | {"confidence": 0.9}, "confidence", "without precision"),
        (PRECISE | {"power": 0.9}, "power", "nothing is tested"),
        (PRECISE | {"cases_total": 99}, "cases_total", "solve for precision"),
        (PRECISE | UNSURE, "uncertainty", "nothing is tested"),
        (RISKS | {"uncertainty": {"ve1": [0.8, 0.4]}}, "uncertainty.ve1", "not an interval"),
        (RISKS | {"uncertainty": {}}, "uncertainty", "is empty"),
        (RISKS | {"uncertainty": {"ve1": 0.4}}, "uncertainty.ve1", "not an interval"),
        (RISKS | {"uncertainty": {"rate_control": [1, 2]}}, "uncertainty.rate_control", "unknown"),
        (
            {
                "design": "cox",
                "alpha": 0.025,
                "power": 0.9,
                "ve0": 0,
                "ve1": 0.5,
                "p_event_control": 0.2,
                "sequential": {"looks": [1], "spending": "pocock"},
                "uncertainty": {"p_event_control": [0.1, 0.3]},
            },
            "uncertainty.p_event_control",
            "does not rest on the incidence",
        ),
    ],
)
def test_what_is_refused(keys, key, says):
    (message,) = mistakes(text(keys))
    assert re.match(rf"study.yaml:\d+: analyses\[0\]\.{key}: ", message) and says in message


@pytest.mark.parametrize(
    ("keys", "code", "mended"),
    [
        (RATES, "recurrent_episodes", EPISODES | {"ve1": 0.3}),
        (EPISODES | {"rate_control": 0.2, "ve1": 0.8}, "few_episodes", {"method": "simulation"}),
        (VILLAGES | {"between_cluster_cv": 0.1}, "few_clusters", {"cluster_size": 2}),
        (
            RATES | {"rate_control": 0.1, "loss_rate": 0.1, "dropout": 0.1, "test": "W2"},
            "loss_counted_twice",
            {"dropout": None},
        ),
        (RISKS | {"uncertainty": {"ve1": [0.4, 0.8]}}, "uncertainty_off_centre", UNSURE),
        (PRECISE | {"precision": 10}, "suspect_precision", {"precision": "10%"}),
    ],
)
def test_following_a_warning_clears_it(keys, code, mended):
    assert code in codes(**less(keys)) and code not in codes(**less(keys | mended))


def test_the_warning_of_recurrent_episodes_leads_to_their_design():
    (message,) = [w["message"] for w in solve(**RATES)["warnings"] if "recurrent" in w["code"]]
    assert "design: negative_binomial" in message


def test_fisher_s_test_is_exact_by_itself_and_takes_a_tail_that_equals_its_level():
    assert row(**RISKS, test="fisher", sawtooth="first")["method"] == "exact"
    tiny = RISKS | POWER | {"alpha": 0.05, "sides": 1, "n_control": 3, "p_control": 0.5}
    assert row(**less(tiny), test="fisher")["actual_alpha"] == 1 / 64


def test_loss_is_not_a_shorter_exposure_where_episodes_recur():
    keys = {"rate_control": 3, "exposure": 2, "loss_rate": 0.3, "ve1": 0.3, "check": "none"}
    assert row(**EPISODES | keys)["n_control"] == 226


@pytest.mark.parametrize("rounding", ["groups", "total"])
@pytest.mark.parametrize("ratio", [0.3, 1.5, 7])
def test_the_quick_search_for_episodes_is_the_plain_one(rounding, ratio):
    import dataclasses

    from vereport.solving import solve as solving
    from vereport.study.load import solve_analysis

    keys = {"rounding": rounding, "allocation_ratio": ratio, "loss_rate": 0.2, "check": "none"}
    quick = solve_analysis(EPISODES | keys | {"ve1": "0.2 to 0.9 by 0.01"})
    plain = solving.plan(dataclasses.replace(quick.design, sizing=None), quick.analysis.inputs)
    assert plain["n_total"].tolist() == quick.rows["n_total"].tolist()


def test_assurance_over_each_guess_alone():
    both = {"ve1": [0.2, 0.6875], "p_control": ["10%", "36%"]}
    found = row(**RISKS, uncertainty=both)
    alone = [row(**RISKS, uncertainty={name: ends})["assurance"] for name, ends in both.items()]
    assert [found["assurance_ve1"], found["assurance_incidence"]] == alone
    assert found["assurance"] < min(alone) and found["prior_ve1"] == pytest.approx(0.5)


def test_an_interval_for_a_rate_takes_the_unit_of_time():
    keys = RATES | {"rate_control": "2 per 100 person-years", "time_unit": "month", "exposure": 12}
    ends = ["1 per 100 person-years", "4 per 100 person-years"]
    found = row(**keys, uncertainty={"rate_control": ends})
    assert found["uncertainty_incidence"] == pytest.approx([0.01 / 12, 0.04 / 12])


def test_a_case_control_study_stands_apart_from_the_trial():
    found = whole(text(STUDY | {"name": "S", "ve1": 0.1}, RISKS | {"name": "T"}))
    assert found["trial"]["governing"] == "T"
    assert (
        "no part of the trial"
        in mistakes(text(RISKS | {"name": "T"}, STUDY | {"size_from": "T", "power": None}))[0]
    )
    assert (
        "does not size two arms"
        in mistakes(text(STUDY | {"name": "S"}, RISKS | {"size_from": "S", "power": None}))[0]
    )
    assert calculated(text(PRECISE, STUDY | {"alpha": None}, defaults={"alpha": 0.025}))


def test_precision_and_size_invert_each_other():
    found = row(**PRECISE, controls_per_case=1.5)
    given = less(PRECISE | {"precision": None, "solve_for": "precision", "controls_per_case": 1.5})
    again, smaller = (row(**given, cases_total=found["cases_total"] - n) for n in (0, 1))
    assert again["precision"] == found["precision"] <= 0.1 < smaller["precision"]


def test_a_case_control_report_speaks_of_a_study(tmp_path):
    tested = STUDY | UNSURE | {"method": "exact", "dropout": 0.1, "ve1": [0.5, 0.6]}
    few = STUDY | {"ve1": 0.95, "coverage": 0.1}
    (tmp_path / "s.yaml").write_text(
        text(tested, PRECISE | {"ve1": 0.9}, few, study={"title": "T"})
    )
    call("render", "s.yaml", "-o", ".", "--to", "html", cwd=tmp_path)
    words = " ".join(visible_text(tmp_path / "s" / "s.html").split()).partition("References")
    words = words[0] + words[2].partition("References")[0]
    assert re.findall(r"(?i).{30}(?:\btrials?\b|efficacy|randomi|\barms?\b)", words) == []
    assert "cases and" in words and "interval of 75.9% to 95.8%" in words
    call("verify", "s", cwd=tmp_path)
    (tmp_path / "s.yaml").write_text(text(tested, PRECISE, few, study={"title": "T"}))
    assert "cases rose" in call("diff", "s", "s.yaml", cwd=tmp_path).stdout


def test_init_lists_the_designs_by_their_questions():
    lines = call("init").stdout.splitlines()
    for design in map(designs.find, designs.NAMES):
        assert f"{design.question} {design.name}" in [" ".join(line.split()) for line in lines]
