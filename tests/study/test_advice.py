"""Advice, followed as a hurried user would, ends at the trial that was meant."""

import re

import pytest
from helpers import calculated, mistakes, study_text

from vereport import designs
from vereport.study.load import read_bytes
from vereport.study.readings import VERSION_0_1

RATES = {"design": "poisson_rates", "p_control": None, "time_unit": "year"}
RATES |= {"rate_control": 0.015, "exposure": 1}
CASES = {"design": "cases", "p_control": None}
COX = {"design": "cox", "p_control": None, "p_event_control": 0.02, "check": "none"}
CLUSTER = {"design": "cluster", "cluster_size": 100, "icc": 0.01, "check": "none"}


def error_text(*lines, **changes):
    """Every message that the study is refused with, as one text."""
    return " ".join(mistakes(study_text(*lines, **changes)))


@pytest.mark.parametrize(
    ("typed", "meant", "value", "keys"),
    [
        ("attrition", "dropout", "10%", {}),
        ("Loss to follow-up", "dropout", "10%", {}),
        ("atrition", "dropout", "10%", {}),
        ("ratio", "allocation_ratio", "2:1", {}),
        ("ratio", "allocation_ratio", "2", {}),
        ("randomization", "allocation_ratio", "2:1", {}),
        ("efficacy", "ve1", "60%", {}),
        ("vaccine_efficacy", "ve1", "60%", {}),
        ("significance_level", "alpha", "0.025", {}),
        ("alhpa", "alpha", "0.025", {}),
        ("target_power", "power", "0.8", {}),
        ("attack_rate", "p_control", "1%", {}),
        ("placebo_attack_rate", "p_control", "1%", {}),
        ("p_placebo", "p_control", "1%", {}),
        ("attack_rate_vaccine", "p_vaccine", "1%", {"ve1": None}),
        ("p_control", "p_event_control", "1%", COX),
        ("hazard_ratio", "ratio1", "0.4", COX | {"ve1": None}),
        ("incidence", "rate_control", "0.01", RATES),
        ("control_rate", "rate_control", "0.01", RATES),
        ("follow_up", "exposure", "2", RATES),
        ("events", "cases_total", "150", CASES | {"solve_for": "power", "power": None}),
        ("rho", "icc", "0.02", CLUSTER),
    ],
)
def test_a_hint_names_the_key_that_was_meant(typed, meant, value, keys):
    (message,) = mistakes(study_text(**keys | {meant: None, typed: value}))
    assert re.findall(r"Did you mean (\w+)\?", message) == [meant]
    assert calculated(study_text(**keys | {meant: value}))


@pytest.mark.parametrize(
    ("line", "keys", "says"),
    [
        ("beta: 0.1", {"power": None}, "one minus"),
        ("retention: 90%", {}, "one minus"),
        ("margin: 10%", {"ve0": None}, "negative for non-inferiority"),
        ("confidence: 95%", {"alpha": None}, "alpha: 0.05 with sides: 2"),
        ("n_total: 9000", {}, "control arm alone"),
        ("sample_size: 9000", {}, "control arm alone"),
        ("enrol_total: 9000", {}, "after dropout"),
        ("n_total: 9000", CASES, "control arm alone"),
        ("n_control: 9000", CLUSTER, "Participants are a result"),
        ("clusters: 40", CLUSTER, "half of the total"),
        ("cv: 0.25", CLUSTER, "design: cluster_rates"),
        ("vaccine_share: 67%", {}, "Give allocation_ratio"),
        ("rate_control: 0.004", {"p_control": None}, "over the whole follow-up"),
        ("p_control: 2%", RATES | {"rate_control": None}, "per unit of time"),
        ("icc: 0.05", {}, "design: cluster"),
        ("accrual_time: 2", RATES, "design: cases."),
        ("looks: [0.5, 1]", CLUSTER, "not supported for this design"),
        ("looks: [0.5, 1]", CASES, "goes under sequential"),
        ("alpha_spending: pocock", CASES, "spending? It goes under sequential"),
        ("sequential: {looks: [1], spending: pocock, alpha: 0.01}", CASES, "level with its design"),
        ("scenarios: [{method: exact}]", {}, "level with its design"),
        ("paper: a4", {}, "under report"),
        ("protocol: VX-1", {}, "under study"),
        ("sites: 40", {}, "vereport init proportions"),
        ("ve2: 50%", {}, "vereport init proportions"),
        ("max_ve_estimate: 50%", CASES, "vereport init cases"),
    ],
)
def test_a_key_whose_value_would_be_wrong_under_another_name_is_explained(line, keys, says):
    (message,) = mistakes(study_text(line, **keys))
    assert says in message
    assert "Did you mean" not in message or "?" in says
    assert len(message) < 330


def test_a_key_at_the_top_of_the_file():
    assert "It goes in an analysis" in error_text(top="dropout: 10%")
    assert "It goes under study" in error_text(top="sponsor: Example")


@pytest.mark.parametrize(
    ("keys", "advice", "then", "row"),
    [
        ({"ve0": "10%", "ve1": 0, "comparator": "active"}, "ve0: -10%", {}, {"ve0": -0.1}),
        ({"ve0": 0.15, "ve1": 0}, "ve0: -15%", {}, {"ve0": -0.15}),
        ({"ve0": 1.5, "ve1": 0}, "ratio0: 1.5", {"ve0": None}, {"ve0": -0.5}),
        ({"ve0": 1}, "ratio0: 1", {"ve0": None}, {"ve0": 0}),
        ({"alpha": "95%"}, "alpha: 0.05", {"sides": 2}, {"n_total": 10872}),
        (
            {"alternative": "two.sided", "alpha": 0.05, "sides": 2},
            "sides: 2",
            {"alternative": None},
            {"n_total": 10872},
        ),
        ({"ve0": "-20%", "ve1": -10}, "ve1: -10%", {}, {"ve1": -0.1}),
    ],
)
def test_a_value_that_is_advised_gives_the_trial_that_was_meant(keys, advice, then, row):
    message = error_text(**keys)
    assert f"write {advice}" in message and "alternative: less" not in message
    name, value = advice.split(": ")
    (found,) = calculated(study_text(**keys | then | {name: value}))[0]["rows"]
    assert {key: found[key] for key in row} == row and found["alternative"] != "less"


@pytest.mark.parametrize(
    "keys",
    [
        {"ve0": "60%", "ve1": "30%"},
        {"ve0": "-10%", "ve1": "-20%"},
        {"ve0": None, "ve1": None, "ratio0": 0.9, "ratio1": 1},
        {"ve1": None, "p_vaccine": "2%", "p_control": "0.8%"},
    ],
)
def test_reversing_the_test_is_not_offered_against_a_margin(keys):
    assert "wrong side" in error_text(**keys) and "alternative" not in error_text(**keys)


@pytest.mark.parametrize(
    "keys", [{"sides": 2, "alpha": 0.05}, {"solve_for": "power", "power": None, "n_control": 900}]
)
def test_a_margin_with_the_wrong_sign_is_named_in_a_warning_too(keys):
    warnings = calculated(study_text(ve0="10%", ve1=0, **keys))[0]["warnings"]
    assert any("write ve0: -10%" in warning["message"] for warning in warnings)


def test_a_confidence_level_given_as_alpha_warns():
    warnings = calculated(study_text(alpha=0.95, sides=2))[0]["warnings"]
    assert any("write alpha: 0.05" in warning["message"] for warning in warnings)


@pytest.mark.parametrize("design", designs.NAMES)
def test_the_remedy_for_what_is_no_number_has_no_figure_to_copy(design):
    for key in designs.find(design).inputs:
        if key.varies and key.notation != "choice" and key.name != "sides":
            found = mistakes(f"analyses: [{{design: {design}, {key.name}: roughly 7 or so}}]")
            (message,) = (m for m in found if "is not a number" in m)
            assert not re.search(r"\d", message.partition("is not a number")[2])


@pytest.mark.parametrize(
    ("keys", "says", "never"),
    [
        ({"allocation_ratio": "67%"}, "a colon", "Write a number"),
        ({"ve1": None, "ratio1": "40%"}, "as a decimal", "Write a number"),
        ({"test": "logrank"}, "Write score", "Did you mean"),
        ({"design": "survival"}, "Did you mean cox?", "cases"),
        ({"alternative": "non-inferiority"}, "ve0 states", "less"),
        ({"alternative": "greater", "sides": 2}, "half the alpha", "sides: 1"),
        ({"p_control": "2 per 100 person-years"}, "whole follow-up", "such as"),
        (
            RATES | {"time_unit": None, "exposure": "6 months"},
            "your rates are per",
            "time_unit: month",
        ),
    ],
)
def test_advice_that_would_mislead_is_not_given(keys, says, never):
    assert says in error_text(**keys) and never not in error_text(**keys)


@pytest.mark.parametrize(
    ("looks", "keys", "meant"),
    [
        ("2", {}, [0.5, 1]),
        ("[50, 75, 100]", {}, [0.5, 0.75, 1]),
        ("4", {"solve_for": "power", "power": None, "cases_total": 160}, [0.25, 0.5, 0.75, 1]),
    ],
)
def test_looks_that_were_not_meant_as_counts(looks, keys, meant):
    def text(typed):
        return study_text(f"sequential: {{looks: {typed}, spending: pocock}}", **CASES | keys)

    (advised,) = re.findall(r"write (\[.*\])", mistakes(text(looks))[0])
    assert calculated(text(advised))[0]["rows"][0]["look_fractions"] == meant


def test_looks_that_leave_out_the_final_analysis_do_not_cost_the_total():
    keys = CASES | {"solve_for": "power", "power": None, "cases_total": 150}
    message = error_text("sequential: {looks: [50, 75], spending: pocock}", **keys)
    assert "the final one too" in message and "Remove" not in message


def test_bounds_on_the_normal_scale_are_not_to_be_rounded():
    keys = CASES | {"solve_for": "power", "power": None}
    message = error_text("sequential: {looks: [75, 150], efficacy_bounds: [2.96, 1.97]}", **keys)
    assert "most vaccine cases" in message and "Round" not in message


def test_an_analysis_that_lost_its_dash_is_not_to_be_merged():
    assert "put a dash" in error_text("design: cox")


def test_a_comma_in_braces_ends_a_title():
    text = study_text().replace("\n  title: A trial", " {title: A randomised, controlled trial}")
    (message,) = mistakes(text)
    assert "study.title" in message and "comma" in message and "in quotes" in message


def test_a_hash_in_a_title_is_to_be_quoted_and_nothing_else():
    (message,) = mistakes(study_text().replace("A trial", "Study #301"))
    assert message.endswith("Put the whole text in quotes.")


@pytest.mark.parametrize(
    "line",
    [
        *("allocation_ratio: 2:1", 'allocation_ratio: "2:1"', "allocation_ratio: [1, 2]"),
        *("sides: two-sided", "method: exact", "dropout: 10%"),
    ],
)
def test_a_key_that_slipped_under_rationale_is_refused(line):
    (message,) = mistakes(study_text("rationale:", "  ve0: Agreed.", f"  {line}"))
    assert f":12: analyses[0].rationale.{line.partition(':')[0]}" in message
    assert "move the line out" in message


def test_a_value_under_rationale_that_loses_nothing_is_kept():
    def read(line, **options):
        return read_bytes(study_text(f"rationale: {{{line}}}").encode(), "s", **options)

    for line in ("allocation_ratio: 1:1", "allocation_ratio: 2:1 was too dear", "ve0: 30%"):
        assert not read(line).remarks
    assert "only printed" in read("ve0: 20%").remarks[0]
    stored = read("allocation_ratio: 2:1", reading=VERSION_0_1)
    assert stored.analyses[0].rationale == {"allocation_ratio": "2:1"}


@pytest.mark.parametrize("true", [{"ve1": 0}, {"ve1": None, "ratio1": 1}])
def test_a_ratio_given_as_the_margin(true):
    keys = {"comparator": "active", "check": "none", **true}
    (message,) = mistakes(study_text(ve0=0.67, **keys))
    assert "write ratio0: 1.493" in message and "-67%" not in message
    (row,) = calculated(study_text(ve0=None, ratio0=1.493, **keys))[0]["rows"]
    assert row["ve0"] == pytest.approx(-0.493)
    assert calculated(study_text(ve0=0.5, ve1=0.8, comparator="active"))


def test_a_number_of_looks_is_not_a_trial_of_so_many_cases():
    def text(looks, **more):
        keys = CASES | {"solve_for": "power", "power": None} | more
        return study_text(f"sequential: {{looks: {looks}, spending: pocock}}", **keys)

    (message,) = mistakes(text(3))
    assert "write [1/3, 2/3, 1]" in message and "cases_total" in message
    assert calculated(text("[1/3, 2/3, 1]", cases_total=150))[0]["rows"][0]["looks"][0] == 50
    assert read_bytes(text(3).encode(), "s", reading=VERSION_0_1)


COX_WITH_ACCRUAL = {"design": "cox", "p_control": None, "rate_control": 0.02, "accrual_time": 1}


@pytest.mark.parametrize(
    ("line", "keys", "says"),
    [
        ("follow_up: 1", COX_WITH_ACCRUAL, "both min_follow_up and max_follow_up"),
        ("dropout: 5% per year", COX_WITH_ACCRUAL | {"min_follow_up": 1}, "loss_rate"),
        ("ratio: 0.4", {}, "true ratio of their outcomes is ratio1"),
        ("allocationRatioPlanned: 2", {}, "Did you mean allocation_ratio?"),
        ("completion_rate: 90%", {}, "one minus this value"),
        ("person_years: 9000", RATES, "time at risk of one participant"),
        ("rate_unit: 1000", RATES, "CASES per 1000"),
        ("informationRates: [0.5, 1]", CASES, "under sequential"),
        ("frobnication: 3", {}, "If the trial depends on it"),
    ],
)
def test_other_programs_keys_lead_to_the_right_one(line, keys, says):
    assert says in mistakes(study_text(line, **keys))[-1]
