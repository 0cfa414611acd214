"""A unit that is written once in a list."""

import pytest
from helpers import calculated, mistakes, study_text

RATES = {"design": "poisson_rates", "p_control": None, "time_unit": "year"}
RATES |= {"rate_control": 0.015, "exposure": 1}


def text(name, typed):
    return study_text(check="none", **(RATES if RATES.get(name) else {}) | {name: typed})


@pytest.mark.parametrize(
    ("name", "typed", "values", "warns"),
    [
        ("ve0", "[0, 10%, 20%]", [0, 0.1, 0.2], False),
        ("ve1", "[0.6, 65%]", [0.6, 0.65], False),
        ("ve1", "[0.5, 0.6, 70%]", [0.5, 0.6, 0.7], False),
        ("exposure", "[1, 18 months]", [1, 1.5], False),
        ("exposure", "[1, 2, 3 years]", [1, 2, 3], False),
        ("allocation_ratio", "[1, 2, 1/2]", [1, 2, 0.5], False),
        ("p_control", "[0.25, 0.3, 1/3]", [0.25, 0.3, 1 / 3], False),
        ("p_control", "[0.5, 1%]", [0.5, 0.01], True),
        ("p_control", "[1%, 0.75, 0.5]", [0.01, 0.75, 0.5], True),
        ("p_control", "[0.5, 0.75%, 1%]", [0.5, 0.0075, 0.01], True),
        ("exposure", "[6, 12 months, 2 years]", [6, 1, 2], True),
        ("rate_control", "[1, 2 per 100 person-years]", [1, 0.02], True),
    ],
)
def test_a_list_keeps_its_meaning_and_a_suspect_one_warns(name, typed, values, warns):
    (analysis,) = calculated(text(name, typed))
    found = [row.get(name, row.get(f"{name}_control")) for row in analysis["rows"]]
    assert found == pytest.approx(values)
    assert ("suspect_list" in [warning["code"] for warning in analysis["warnings"]]) == warns


@pytest.mark.parametrize(
    ("name", "typed", "meant", "as_written", "size"),
    [
        ("p_control", "[0.5, 0.75, 1%]", "[0.5%, 0.75%, 1%]", "[50%, 75%, 1%]", 43932),
        ("exposure", "[6, 12, 18 months]", "[6 months, 12 months, 18 months]", "[72 months", 33016),
        ("rate_control", "[1.5, 2, 3/100 py]", "[1.5/100 py, 2/100 py, 3/100 py]", "[150/", 16508),
        ("p_control", "[5, 7, 9 per 1000]", "[5 per 1000, 7 per 1000, 9 per 1000]", "", 43932),
        ("p_control", "[0.5, 1, 2%]", "[0.5%, 1%, 2%]", "", 43932),
        ("p_control", "[0.5, 1, 2]", "[0.5%, 1%, 2%]", "", 43932),
        ("ve1", "60 to 70 by 5", "60% to 70% by 5%", "", 10872),
    ],
)
def test_a_refusal_shows_the_list_that_was_meant(name, typed, meant, as_written, size):
    (message,) = mistakes(text(name, typed))
    assert f"write {meant}" in message and as_written in message
    (analysis,) = calculated(text(name, meant))
    assert (analysis["rows"][0]["n_total"], analysis["warnings"]) == (size, [])


def test_a_key_s_values_down_the_scenarios_are_a_list_too():
    paired = "scenarios: [{p_control: 0.5}, {p_control: 1%}]"
    (warning,) = calculated(study_text(paired, p_control=None))[0]["warnings"]
    assert "[50%, 1%]" in warning["message"]


def test_a_space_may_separate_the_thousands_of_any_number():
    data = "analyses: [{design: estimate, cases_vaccine: 8, cases_control: 90, "
    data += "person_time_vaccine: 12 000, person_time_control: 12 500}]"
    (analysis,) = calculated(data)
    assert [row["person_time_vaccine"] for row in analysis["rows"]] == [12000, 12000]
    assert "Write 12500 or [12, 500]" in analysis["warnings"][0]["message"]
