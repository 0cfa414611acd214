"""Studies with no ``trial``: each page describes the trial that will be run."""

from pathlib import Path

import pytest
from helpers import call, first_page, in_trial, row, warned, whole

import vereport

STUDIES = Path(__file__).with_name("studies")


def text(name):
    return (STUDIES / f"{name}.yaml").read_text("utf-8")


def statement(name, position):
    return vereport.load_study(STUDIES / f"{name}.yaml").results[position].statement


@pytest.mark.parametrize(
    ("name", "says", "never"),
    [
        ("borrowed-clusters", ["enrol 90,000", "9,000 18 clusters", "90,000 18 clusters"], []),
        ("clusters-of-two-sizes", ["enrol 75,600", "22,400 56 clusters", "1,500‡"], []),
        ("capped-follow-up", ["yield 142.7", "full count of 200, the power would be 9"], ["overs"]),
        ("fixed-enrolment", ["The trial will enrol 20,000 participants"], ["not settled"]),
        ("joint-target-missed", ["falls short of the joint target of 90%"], []),
        ("lots-and-safety", ["vaccine (2,995) or placebo (500)"], ["‡", "size is given"]),
        ("borrowed-from-a-secondary", ["3,994 87.5%"], ["49.9%", "0.0307"]),
        ("fever", ["to rule out a relative risk of 1.5"], ["Warning"]),
        ("futility-only", ["tested in order"], ["does not by itself"]),
        ("relative-risk", ["If the true relative risk is 1", "a relative risk of 10"], ["−900%"]),
        ("two-sided", ["to show that it exceeds 30%"], ["≠"]),
        ("other-scenario-inflated", ["will enrol"], ["Warning"]),
        (
            "mixed-margins",
            ["non-inferiority (GMT ratio > 0.5) for 2 antigens and superiority (GMT ratio > 2)"],
            ["0.5 to 2"],
        ),
    ],
)
def test_the_first_page(name, says, never):
    page = first_page(text(name))
    assert [part for part in says if part not in page] == []
    assert [part for part in never if part in page] == []


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("two-populations", {"undeclared_trial"}),
        ("undeclared-subset", {"undeclared_trial"}),
        ("hungry-secondary", {"undeclared_trial"}),
        ("two-comparators", {"margin_against_placebo", "two_comparators"}),
        ("safety-sets-the-size", {"cases_during_accrual", "undeclared_trial"}),
        ("secondary-at-two-to-one", {"target_missed", "ends_early"}),
        ("co-primary", set()),
    ],
)
def test_the_warnings(name, codes):
    assert warned(whole(text(name))) == codes


def test_declared_cohorts_add_up():
    declared = text("two-populations").replace("population:", "cohort:")
    declared += "trial: {cohorts: [Children aged 2 to 5 years, Children aged 6 to 23 months]}"
    found = whole(declared)
    assert list(found["trial"]["cohorts"].values()) == [580, 758]
    assert (found["trial"]["enrol_total"], warned(found)) == (1338, set())


def test_a_declared_subset_has_only_what_it_needs():
    found = whole(
        text("undeclared-subset").replace("ratio0", "subset: needed, ratio0") + "trial: {}"
    )
    assert in_trial(found)["Titres"]["n_total"] == 490
    assert found["testing"][0]["power"][1] == pytest.approx(0.81, abs=0.01)


def test_a_declared_joint_target_allows_for_each_dropout():
    assert whole(text("two-dropouts"))["trial"]["enrol_total"] == 932
    found = whole(text("two-dropouts") + "trial: {}")
    assert found["trial"]["enrol_total"] == 738


def test_a_given_enrolment_is_not_enlarged_for_a_secondary():
    study = text("hungry-secondary").replace("n_control: 2700, ", "")
    found = whole(study.replace("size_from: Any disease, ", "") + "trial: {enrol: 5400}")
    assert [each["n_total"] for each in in_trial(found).values()] == [5400, 5400, 2700]
    assert warned(found) == {"target_missed"}


def test_a_secondary_s_rule_is_that_of_the_trial_s_allocation():
    severe = in_trial(whole(text("secondary-at-two-to-one")))["Severe"]
    assert (severe["cases_total"], severe["max_vaccine_cases"]) == (16, 6)
    assert [severe["power"], severe["power_in_trial"]] == pytest.approx([0.857, 0.790], abs=5e-4)


def test_more_participants_only_bring_the_events_sooner():
    found = whole(text("cox-in-a-larger-trial"))
    assert in_trial(found)["A"]["look_events"] == [33, 66]
    assert in_trial(found)["A"]["check_power"] == pytest.approx(0.817, abs=0.008)
    assert found["testing"][0]["power"] == pytest.approx(0.66, abs=0.008)


def test_the_looks_are_timed_for_everyone_who_is_enrolled():
    efficacy = in_trial(whole(text("safety-sets-the-size")))["Efficacy"]
    assert efficacy["look_times"] == pytest.approx([2.6, 3.2, 3.7], abs=0.05)


@pytest.mark.parametrize("name", ["secondary-with-no-count", "count-out-of-reach"])
def test_a_secondary_has_the_cases_that_the_trial_gives_it(name):
    found = whole(text(name))
    assert in_trial(found)["Severe"]["power_in_trial"] == pytest.approx(0.712, abs=0.002)
    assert all(rule["power"][1] < 0.712 for rule in found["testing"])


@pytest.mark.parametrize(("name", "size"), [("only-lots", 852), ("one-arm", 212)])
def test_safety_takes_the_lots_or_the_one_arm(name, size):
    assert in_trial(whole(text(name)))["Safety"]["n_total"] == size


def test_a_subset_that_is_a_count_has_them_all():
    subset = in_trial(whole(text("subset-of-300")))["IgA"]
    assert (subset["n_vaccine"], subset["n_control"]) == (200, 100)


def test_a_section_is_at_the_trial_s_size_and_says_what_it_needs_alone():
    said = statement("borrowed-from-a-secondary", 1)
    assert "3,394 evaluable" in said and "On its own it would need 1,184" in said
    alone = {"design": "proportions", "alpha": 0.025, "ratio0": 2, "ratio1": 1, "p_control": 0.03}
    typed = row(**alone, solve_for="power", n_vaccine=2995, n_control=999)
    assert f"{typed['check_power']:.1%} power" in statement("borrowed-from-a-secondary", 2)


def test_the_terminal_the_page_and_the_statement_state_one_power():
    power = f"{in_trial(whole(text('checked-power')))['Analysis 1']['check_power']:.1%} power"
    headline = call("calc", STUDIES / "checked-power.yaml").stdout.splitlines()[0]
    assert power in headline and power in statement("checked-power", 0)
    assert power in first_page(text("checked-power"))


def test_the_terminal_leads_with_the_trial_and_shows_the_looks():
    first_line = call("calc", STUDIES / "co-primary.yaml").stdout.splitlines()[0]
    assert first_line.startswith("The trial: 1,006") and "Seroconversion together" in first_line
    said = " ".join(call("calc", STUDIES / "looks-and-futility.yaml").stdout.split())
    assert "O’Brien–Fleming" in said and "futility" in said and "≥" in said and "≤" in said
