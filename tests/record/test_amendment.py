"""``vereport diff``."""

from helpers import ROOT, call, study_text

from vereport.record import amendment


def differences(tmp_path, old, new):
    (tmp_path / "old.yaml").write_text(old, "utf-8")
    (tmp_path / "new.yaml").write_text(new, "utf-8")
    return "\n".join(amendment.differences(tmp_path / "old.yaml", tmp_path / "new.yaml"))


def test_a_changed_assumption_and_what_it_moved(tmp_path):
    old = study_text("dropout: 0.1", ve1="[0.6, 0.7]")
    text = differences(tmp_path, old, old.replace("0.02\n", "0.015\n"))
    assert "The control attack rate changed from 2% to 1.5%." in text
    assert "evaluable participants in all rose from 10,872 to 14,5" in text
    assert "The number to enrol in all rose from 12,080" in text
    assert (
        "With true efficacy 70%, the number of evaluable participants in all rose from 5,586"
        in text
    )
    assert "dropout changed" not in text


def test_another_spelling_is_no_change(tmp_path):
    text = differences(tmp_path, study_text(), study_text("test: score", ve1="60%"))
    assert text == "No assumption has changed and no result has moved."


def test_a_change_too_small_to_show_rounded_is_still_listed(tmp_path):
    assert "0.6000001" in differences(
        tmp_path, study_text(ve1=0.6000002), study_text(ve1=0.6000001)
    )


def test_scenarios_rationale_warnings_and_details(tmp_path):
    new = study_text("test: poisson", "rationale: {ve0: Agreed.}", ve1="[0.6, 0.7]", p_control=0.2)
    text = differences(
        tmp_path, study_text(), new.replace("A trial", "A trial\n  sap_version: 1.10")
    )
    for sentence in (
        "The SAP version was added: “1.10”.",
        "The test changed from likelihood score test to conditional Poisson test.",
        "The scenarios now take the true efficacy as 60% and 70% (formerly 60%).",
        "The rationale for the efficacy under the null was added: “Agreed.”",
        "A new warning applies.",
    ):
        assert sentence in text


def test_analyses_added_removed_renamed_and_redesigned(tmp_path):
    one, other = study_text("name: A"), study_text("name: B", design="cases")
    both = one + other.partition("analyses:\n")[2]
    assert "The analysis was added, with 160 cases" in differences(tmp_path, one, both)
    assert "The analysis was removed." in differences(tmp_path, both, one)
    text = differences(tmp_path, one, other)
    assert "renamed from “A”" in text
    assert "It now has 160 cases" in text


def test_a_report_folder_against_a_study_file(tmp_path):
    stored = ROOT / "tests" / "fixtures" / "format-1"
    changed = tmp_path / "new.yaml"
    changed.write_bytes((stored / "study.yaml").read_bytes().replace(b"power: 90%", b"power: 85%"))
    text = call("diff", stored, changed).stdout
    assert text.startswith("The target power changed from 90% to 85% in 5 analyses; the enrolment")
    assert "The total cases fell" in text
