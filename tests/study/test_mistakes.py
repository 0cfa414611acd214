"""Bad input is refused, all at once, with file, line, key, value and remedy."""

import pytest
from helpers import CONFIGS, mistakes, run, study_text, write_study


def test_the_form_of_a_message():
    assert mistakes(study_text(ve1=60)) == (
        "study.yaml:8: analyses[0].ve1: 60 is above 1. For 60 per cent write 0.6 or 60%.",
    )


@pytest.mark.parametrize(
    ("text", "start", "says"),
    [
        (study_text("drop_out: 0.1"), "10: analyses[0].drop_out", "Did you mean dropout?"),
        (study_text("icc: 0.1"), "10: analyses[0].icc", "unknown key for proportions"),
        (study_text("n_total: 900"), "10: analyses[0].n_total", "given as n_control"),
        (study_text("sides: both"), "10: analyses[0].sides", "1 for a one-sided"),
        (study_text(ve1="1.5"), "8: analyses[0].ve1", "below 100%"),
        (study_text("powr: 0.9", power=None), "9: analyses[0].powr", "Did you mean power?"),
        (study_text(p_control=None), "4: analyses[0].p_control", "is missing"),
        (study_text(design="proportion_s"), "4: analyses[0].design", "Did you mean proportions?"),
        (study_text("n_control: 100"), "10: analyses[0].n_control", "100 cannot be given while"),
        (study_text("ratio1: 0.4"), "10: analyses[0].ratio1", "together with ve1"),
        (study_text("power: 0.8"), "10: power", "already given on line 6"),
        (study_text("Power: 0.8"), "10: analyses[0].Power", "already given on line 6"),
        (study_text("dropout:"), "10: analyses[0].dropout", "has no value"),
        (study_text("method: [exact, asymptotic]"), "10: analyses[0].method", "takes one value"),
        (study_text(ve1=0.3), "8: analyses[0].ve1", "equals the null"),
        (study_text("p_vaccine: 0.014", ve1=None), "9: analyses[0].p_vaccine", "equals the null"),
        (study_text(ve1=0.1), "8: analyses[0].ve1", "wrong side"),
        (study_text(ve1="[0.6, 0.2]"), "8: analyses[0].ve1", "scenario 2 (ve1: 0.2)"),
        (study_text(alpha=0.05), "5: analyses[0].alpha", "sides: 2"),
        (study_text("sides: 2", "alternative: less"), "11: analyses[0].alternative", "two-sided"),
        (study_text(power=0.01), "6: analyses[0].power", "not above the level"),
        (study_text(ve1=0.3000001), "8: analyses[0].ve1", "1,000,000,000 participants"),
        (study_text(ve0=-2, p_control=0.5), "7: analyses[0].ve0", "risk of 1 or more"),
        (
            study_text("n_control: 20", solve_for="ve1", ve1=None),
            "6: analyses[0].power",
            "no efficacy",
        ),
        (study_text("sawtooth: first"), "10: analyses[0].sawtooth", "method: exact"),
        (study_text("base: {ve1: 0.7}"), "10: analyses[0].base.ve1", "matches no scenario"),
        (
            study_text("rationale: {dropout: x}"),
            "10: analyses[0].rationale.dropout",
            "does not use",
        ),
        (study_text("scenarios: [{ve1: 0.7}]"), "8: analyses[0].ve1", "as well as in scenarios"),
        (
            study_text("scenarios:", "- {ve1: 0.7}", "- {ve1: 0.2}", ve1=None),
            "11: analyses[0].scenarios[1].ve1",
            "wrong side",
        ),
        (
            study_text("scenarios:", "- {ve1: 0.7, dropout: 0.1}", "- {ve1: 0.8}", ve1=None),
            "11: analyses[0].scenarios[1].dropout",
            "is missing",
        ),
        (study_text(top="format: 2"), "10: format", "Upgrade"),
        (study_text(top="report: {paper: a5}"), "10: report.paper", "letter or a4"),
        (study_text(top="report: {appendix: B and C}"), "10: report.appendix", "as in B"),
        (study_text("name: !!python/object/apply:os.getcwd []"), "10: the tag", "plain data"),
        (study_text('name: "\\e[31m"'), "10: analyses[0].name", "U+001B"),
    ],
)
def test_one_mistake_gives_one_message(text, start, says):
    (message,) = mistakes(text)
    assert message.startswith(f"study.yaml:{start}")
    assert says in message


def test_two_analyses_cannot_share_a_name():
    text = study_text("name: primary")
    (message,) = mistakes(text + text.partition("analyses:\n")[2])
    assert message.startswith("study.yaml:17: analyses[1].name: primary is used twice")


def test_all_mistakes_come_at_once_before_any_cell_runs(tmp_path):
    write_study(
        tmp_path / "a.yaml", "dropout: 120%", "colour: red", "n_control: 5", ve1=0.1, alpha=0.05
    )
    write_study(tmp_path / "b.yaml", ve1=0.3000001)
    done = run(
        "render", "a.yaml", "b.yaml", cwd=tmp_path, status=2, env={"PYTHONPROFILEIMPORTTIME": "1"}
    )
    places = [line.split(": ")[0] for line in done.stderr.splitlines() if ".yaml:" in line]
    assert places == [*(f"a.yaml:{line}" for line in (5, 8, 10, 11, 12)), "b.yaml:8"]
    assert "scipy" in done.stderr
    assert "papermill" not in done.stderr
    assert not (tmp_path / "reports").exists()


def test_a_misspelt_key_does_not_condemn_the_reason_for_a_default_that_needs_it():
    text = (CONFIGS / "influenza-trial.yaml").read_text("utf-8")
    (message,) = mistakes(text.replace("rate_control: 24", "rate_contrl: 24"))
    assert "Did you mean rate_control?" in message
