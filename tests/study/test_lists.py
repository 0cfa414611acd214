"""A unit that is written once in a list."""

import re

import pytest
from helpers import calculated, mistakes, study_text

from vereport.study.load import read_bytes
from vereport.study.readings import VERSION_0_1

RATES = {"design": "poisson_rates", "p_control": None, "time_unit": "year"}
RATES |= {"rate_control": 0.015, "exposure": 1}


def text(name, typed):
    """A study in which one key has this value; one of rates, if the key needs that."""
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


MONTHLY = RATES | {"time_unit": "month", "rate_control": 0.001, "exposure": 12, "check": "none"}
LOSSES = MONTHLY | {"design": "cox", "exposure": None, "accrual_time": 6, "min_follow_up": 12}


def read(name, typed, keys, **options):
    """The value that a key is read as, and the warnings about it as one text."""
    data = study_text(**keys | {name: typed}).encode()
    (analysis,) = read_bytes(data, "study.yaml", **options).analyses
    return analysis.written[name], " ".join(doubt.message for doubt in analysis.doubts)


@pytest.mark.parametrize("name", ["rate_control", "loss_rate"])
@pytest.mark.parametrize(
    "typed",
    [
        "[10/1000, 20/1000, 30/1000 person-years]",
        "[1%, 2%, 3% per year]",
        "[1 per 100, 2 per 100, 3 per 100 py]",
        "[2.5/250, 5/250, 7.5/250 py]",
        "[0.5%, 1%, 1.5% per 6 months]",
    ],
)
def test_a_period_on_the_last_rate_alone_is_refused(name, typed):
    (message,) = mistakes(study_text(**LOSSES | {name: typed}))
    (advised,) = re.findall(r"write (\[.*?\])", message)
    assert read(name, advised, LOSSES) == (pytest.approx([0.01 / 12, 0.02 / 12, 0.03 / 12]), "")


@pytest.mark.parametrize(
    "typed", ["[1%, 2% per year]", "[1% per year, 2%, 3%]", "[0.1%, 1%, 3% per year]"]
)
def test_a_period_on_some_rates_warns(typed):
    assert "% per month" in read("rate_control", typed, MONTHLY)[1]


def test_a_period_in_one_scenario_warns():
    paired = [{"rate_control": typed} for typed in ("1%", "2%", "3% per year")]
    assert "1% per year" in read("scenarios", paired, MONTHLY | {"rate_control": None})[1]


@pytest.mark.parametrize(
    "typed", ["[1%, 2%, 3% per year]", "1%, 2%, 3% per year", "1% to 3% by 1% per year"]
)
def test_the_analysis_s_own_period_may_be_written_once(typed):
    assert read("rate_control", typed, RATES) == ([0.01, 0.02, 0.03], "")


@pytest.mark.parametrize(
    "typed",
    ["0.1% to 0.3% by 0.1% per month", "0.1% to 0.3% per month by 0.1%", "1%, 2%, 3% per month"],
)
def test_another_period_is_written_on_every_number_outside_brackets(typed):
    assert "Write per month after each" in mistakes(text("rate_control", typed))[0]


def test_a_step_that_leaves_one_value_warns():
    assert "longer than the range" in read("rate_control", "1/1000 to 3/1000 by 1", RATES)[1]


@pytest.mark.parametrize(
    ("name", "typed", "warns"),
    [
        *(("exposure", f"[1, {rest} months]", True) for rest in ("3, 6", "6, 12", "3, 12", "12")),
        *(("exposure", typed, True) for typed in ("[1, 26, 52 weeks]", "[7, 28, 365 days]")),
        *(("exposure", typed, False) for typed in ("[0.5, 1, 18 months]", "[1, 2, 18 months]")),
        *(("ve1", typed, False) for typed in ("[0.5, 0.7, 60%]", "[0.6, 0.7, 50%]", "[0.6, 55%]")),
        ("exposure", "[1,5 years]", True),
    ],
)
def test_a_series_that_the_unit_breaks_warns_and_keeps_its_meaning(name, typed, warns):
    values, doubt = read(name, typed, RATES)
    assert bool(doubt) == warns
    assert read(name, typed, RATES, reading=VERSION_0_1)[0] == values


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("exposure", "[12, 24] months", [1, 2]),
        ("ve1", "[60, 70]%  # expected", [0.6, 0.7]),
        ("rate_control", "[1, 2] per 100 py", [0.01, 0.02]),
    ],
)
def test_a_unit_after_the_brackets(name, typed, meant):
    (message,) = mistakes(text(name, typed))
    assert re.match(rf"study.yaml:\d+: {name}: ", message)
    assert read(name, re.findall(r"Write (\[.*\])", message)[0], RATES) == (meant, "")
