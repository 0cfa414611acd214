"""A declared trial: its mistakes, and what holds of any trial that is accepted."""

import json
import random

import pytest
from helpers import CONFIGS, call, first_page, in_trial, mistakes, row, warned, whole

import vereport

TITRES = {"design": "gmt_ratio", "alpha": 0.025, "ratio0": 0.67, "ratio1": 1, "sd_ln": 1.2}
RISKS = {"design": "proportions", "alpha": 0.025, "ve0": 0, "ve1": 0.6, "p_control": 0.1}
TARGET = {"power": 0.9}
DOSES = {"arms": {"High": 2, "Low": 2, "Placebo": 1}}


def text(trial, *analyses, **sections):
    named = [{"name": name} | keys for name, keys in zip("ABCDEFGH", analyses, strict=False)]
    return json.dumps({"trial": trial, "analyses": named, **sections}, indent=1)


@pytest.mark.parametrize(
    ("trial", "keys", "at", "says"),
    [
        (DOSES, {"vaccine_arm": "Hihg"}, "vaccine_arm", "Did you mean “High”?"),
        (DOSES, {}, "vaccine_arm", "Name “High” or “Low”"),
        (DOSES, {"vaccine_arm": "Placebo"}, "vaccine_arm", "on both sides"),
        ({"arms": ["X", "Y"]}, {"vaccine_arm": "X"}, "control_arm", "trial.control"),
        ({"arms": ["X", "Y"], "control": "Z"}, {}, "trial.control", "names no arm"),
        ({"arms": {"Vaccine": 200, "Placebo": 100}}, {}, "trial.arms", "add enrol: 300"),
        ({"cohorts": ["Young", "Old"]}, {"cohort": "Young"}, "trial.cohorts", "sizes “Old”"),
        ({"cohorts": {"Young": "60%", "Old": "30%"}}, {}, "trial.cohorts", "sum to 90%"),
        ({"cohorts": {"Young": "60%", "Old": 40}}, {}, "trial.cohorts", "only some"),
        ({"cohorts": {"Young": 60, "Old": 50}, "enrol": 99}, {}, "trial.enrol", "sum, 110"),
        ({"enrol": 500, "round_to": 10}, {}, "trial.round_to", "none to round"),
        ({}, {"cohort": "Old"}, "cohort", "Declare them under trial.cohorts"),
        ({}, {"n_control": 100}, "n_control", "trial.enrol"),
        ({}, {"allocation_ratio": 2}, "allocation_ratio", "trial.arms"),
        ({}, {"power": None}, "trial.enrol", "no target sizes the trial"),
        ({"enrol": 100}, {"subset": 101}, "subset", "more than the 100"),
        ("none", {"vaccine_arm": "High"}, "vaccine_arm", "Add trial"),
    ],
)
def test_a_mistake_names_its_key_and_the_remedy(trial, keys, at, says):
    keys = {name: value for name, value in (TITRES | TARGET | keys).items() if value is not None}
    message = mistakes(text(trial, keys))[0]
    assert message.startswith("study.yaml:") and f"{at}: " in message and says in message


def generated(seed):
    """A trial of some arms and cohorts, with analyses whose power is smooth."""
    pick = random.Random(seed).choice
    arms = {f"Dose {number}": pick([1, 2, 3]) for number in range(pick([1, 2, 3]))}
    cohorts = pick([None, {"Young": "needed"}, {"Young": "needed", "Old": pick([90, 211])}])
    cohorts = pick([cohorts, cohorts, ["Young", "Old"], {"Young": "70%", "Old": "30%"}])
    trial = {"arms": arms | {"Placebo": 1}} | ({"cohorts": cohorts} if cohorts else {})
    analyses = []
    for position in range(pick([2, 3, 4])):
        keys = pick([TITRES | {"sd_ln": pick([0.9, 1.4])}, RISKS | {"check": "none"}])
        keys = keys | {"vaccine_arm": pick([[pick(list(arms))], list(arms)])}
        keys |= {"dropout": pick([0, 0.1, 0.17])}
        if position == 0 or pick([True, False]):
            keys |= {"power": pick([0.8, 0.9])}
        if position > 0:
            keys |= pick([{}, {"subset": 0.5}, {"cohort": "Young"} if cohorts else {}])
        analyses.append(keys)
    return trial | pick([{}, {}, {"round_to": 50}]), analyses


@pytest.mark.parametrize("seed", range(40))
def test_any_trial_adds_up_and_is_the_least_that_meets_its_targets(seed):
    trial, analyses = generated(seed)
    found = whole(text(trial, *analyses))
    size = found["trial"]
    assert sum(size["arms"].values()) == size["enrol_total"]
    assert size["enrol_vaccine"] + size["enrol_control"] == size["enrol_total"]
    assert sum(size["cohorts"].values() or [size["enrol_total"]]) == size["enrol_total"]

    for keys, placed in zip(analyses, in_trial(found).values(), strict=True):
        assert placed["power"] >= keys.get("power", 0)
        of_trial = ("vaccine_arm", "cohort", "subset", "power")
        alone = {name: value for name, value in keys.items() if name not in of_trial}
        sizes = {name: placed[name] for name in ("n_vaccine", "n_control")}
        assert row(**alone, **sizes, solve_for="power")["power"] == placed["power"]
        if not {"cohort", "subset"} & set(keys):
            assert placed["enrol_vaccine"] == sum(size["arms"][arm] for arm in keys["vaccine_arm"])
    assert "target_missed" not in warned(found)

    cohorts, block = trial.get("cohorts"), sum(trial["arms"].values())
    if "round_to" in trial:
        return
    if cohorts is None:
        smaller = trial | {"enrol": size["enrol_total"] - block}
    elif isinstance(cohorts, dict) and cohorts["Young"] == "needed":
        smaller = trial | {"cohorts": cohorts | {"Young": size["cohorts"]["Young"] - block}}
    else:
        return
    assert "target_missed" in warned(whole(text(smaller, *analyses)))


def test_the_arms_have_their_own_names():
    study = text(
        DOSES, RISKS | TARGET | {"vaccine_arm": "Low"}, {"design": "safety", "p_event": 0.01}
    )
    page = first_page(study)
    assert "randomised 2:2:1 to High (" in page and "the Low arm with the Placebo arm" in page
    assert "High + Low" in page and "vaccine arm" not in page


def test_a_comparison_of_cohorts_is_not_called_randomised():
    trial = {"arms": ["Vaccine"], "cohorts": ["Children", "Adults"]}
    keys = TITRES | TARGET | {"cohort": "Children", "control_cohort": "Adults"}
    assert "is not a randomised comparison" in first_page(text(trial, keys))


def test_separate_calculations_describe_no_trial():
    study = text("none", TITRES | TARGET, RISKS | TARGET)
    assert whole(study)["trial"]["enrol_total"] is None
    assert "will enrol" not in first_page(study)


def test_a_study_shows_its_first_page_in_jupyter():
    study = vereport.load_study(CONFIGS / "co-administration-trial.yaml")
    assert f"{study.trial['enrol_total']:,} participants" in study._repr_html_()
    assert "href" not in study._repr_html_()
    assert study.results[0].in_trial["n_total"] == 720


def test_diff_opens_with_the_change_and_the_enrolment(tmp_path):
    analyses = (TITRES | TARGET | {"vaccine_arm": "High"}, TITRES | {"vaccine_arm": "Low"})
    (tmp_path / "old.yaml").write_text(text(DOSES, *analyses))
    (tmp_path / "new.yaml").write_text(text({"arms": ["High", "Low", "Placebo"]}, *analyses))
    (tmp_path / "lost.yaml").write_text(text(DOSES, *analyses, defaults={"dropout": 0.2}))
    sizes = [whole((tmp_path / f"{name}.yaml").read_text()) for name in ("old", "new", "lost")]
    old, new, lost = (each["trial"]["enrol_total"] for each in sizes)
    opening = call("diff", "old.yaml", "new.yaml", cwd=tmp_path).stdout.splitlines()[0]
    assert "from 2:2:1" in opening and opening.endswith(f"enrolment fell from {old} to {new}.")
    said = call("diff", "old.yaml", "lost.yaml", cwd=tmp_path).stdout
    assert said.startswith(
        f"The dropout was added (20%) in 2 analyses; the enrolment rose from {old} to {lost}."
    )
    assert said.count("dropout was added") == 2  # and once more, for both analyses together


def test_safety_that_leaves_out_a_studied_arm_is_warned_of():
    titres = "design: gmt_ratio, alpha: 0.025, ratio0: 0.67, ratio1: 1, sd_ln: 1"
    text = f"""
    trial: {{arms: [Full, Half, Placebo], enrol: 900}}
    analyses:
      - {{name: Works, vaccine_arm: Full, {titres}, comparator: active}}
      - {{name: Spares, vaccine_arm: Half, control_arm: Full, {titres}}}
      - {{name: Safety, design: safety, p_event: 1%}}
    """
    assert "arm_left_out" in warned(whole(text))
    assert "arm_left_out" not in warned(whole(text.replace("1%", "1%, vaccine_arm: [Full, Half]")))


def test_a_primary_margin_on_the_risk_against_placebo_is_a_harm_to_rule_out():
    page = first_page("""
    trial: {arms: [Vaccine, Placebo]}
    analyses:
      - {role: primary, design: proportions, alpha: 0.025, power: 90%,
         ratio0: 4, ratio1: 1, p_control: 0.1%}
    """)
    assert "rule out a relative risk of 4" in page and "protects" not in page


def test_bridging_between_cohorts_names_its_arm():
    page = first_page("""
    trial: {arms: [DEN-4, Placebo], cohorts: {Young: 300, Old: 300}}
    analyses:
      - {design: gmt_ratio, alpha: 0.025, cohort: Young, control_cohort: Old,
         ratio0: 0.67, ratio1: 1, sd_ln: 1}
    """)
    assert "the DEN-4 arm of the Young cohort with the DEN-4 arm of the Old cohort" in page
