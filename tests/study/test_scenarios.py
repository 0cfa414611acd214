"""Lists, ranges and paired scenarios."""

from helpers import calculated, study_text


def values(text, *names):
    return [tuple(row[name] for name in names) for row in calculated(text)[0]["rows"]]


def test_the_last_key_written_varies_fastest():
    text = study_text("test: [log, score]", ve1="[0.6, 0.7]")
    assert values(text, "ve1", "test") == [
        (0.6, "log"),
        (0.6, "score"),
        (0.7, "log"),
        (0.7, "score"),
    ]


def test_a_range_gives_the_values_that_typing_them_would():
    assert values(study_text(ve1="0.4 to 0.7 by 0.1"), "ve1") == [(0.4,), (0.5,), (0.6,), (0.7,)]
    assert values(study_text(ve1="0.7 to 0.5 by -0.2"), "ve1") == [(0.7,), (0.5,)]


def test_paired_scenarios_are_one_axis_at_their_place():
    paired = "scenarios: [{ve1: 0.6, p_control: 0.02}, {ve1: 0.7, p_control: 0.01}]"
    text = study_text(paired, "dropout: [0, 0.1]", ve1=None, p_control=None)
    assert values(text, "ve1", "p_control", "dropout") == [
        (0.6, 0.02, 0),
        (0.6, 0.02, 0.1),
        (0.7, 0.01, 0),
        (0.7, 0.01, 0.1),
    ]


def test_a_scenario_that_leaves_a_key_out_takes_the_analysis_s_value_or_the_default():
    text = study_text("scenarios: [{ve1: 0.7}, {allocation_ratio: 2}, {test: log}]")
    assert values(text, "ve1", "allocation_ratio", "test") == [
        (0.7, 1, "score"),
        (0.6, 2, "score"),
        (0.6, 1, "log"),
    ]


def test_a_key_for_both_arms_is_one_axis_and_is_spelled_out():
    text = study_text(
        "rate_control: 0.01", "exposure: [1, 2]", design="poisson_rates", p_control=None
    )
    assert values(text, "exposure_vaccine", "exposure_control") == [(1, 1), (2, 2)]


def test_the_base_is_the_first_scenario_that_matches():
    lines = ("allocation_ratio: [1, optimal]", "base: {ve1: 70%, allocation_ratio: optimal}")
    assert calculated(study_text(*lines, ve1="[0.6, 0.7]"))[0]["base"] == 3
    assert calculated(study_text(lines[0], "base: {ve1: 0.7}", ve1="[0.6, 0.7]"))[0]["base"] == 2


def test_analyses_can_share_keys_through_an_anchor():
    text = (
        study_text().replace("  - design", "  - &first\n    design") + "  - {<<: *first, ve1: 0.7}"
    )
    assert [analysis["rows"][0]["ve1"] for analysis in calculated(text)] == [0.6, 0.7]
