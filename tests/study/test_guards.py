"""Every key of every design, with the slips of its kind. None is misread in silence."""

import copy

import pandas as pd
import pytest
from generated import example
from helpers import CONFIGS, calculated, codes, mistakes, row, solve

import vereport
from vereport import designs
from vereport.errors import StudyError
from vereport.model.key import NUMERIC
from vereport.study import guards, keys, load, values
from vereport.study.nodes import Node
from vereport.study.quantities import Context
from vereport.study.scalars import Unreadable

# What is typed, and what is meant by it.
PERCENTAGES = [("1", 0.01), ("5", 0.05), ("15", 0.15), ("80", 0.8), ("-10", -0.1)]
SLIPS = {
    "share": PERCENTAGES,
    "efficacy": PERCENTAGES,
    "level": PERCENTAGES,
    "variation": PERCENTAGES[1:],
    "subset": PERCENTAGES,
    "count": [("2.000", 2000), ("12.500", 12500)],
    "size": [("2.000", 2000), ("1.250", 1250)],
    "amount": [("2.000", 2000), ("1.250", 1250)],
    "rate": [("15", 0.015), ("150", 0.0015)],
    "ratio": [("0.176", 1.5), ("0.405", 1.5), ("0.301", 2), ("-0.176", 1 / 1.5), ("67", 0.67)],
    "fold": [("0.176", 1.5), ("0.041", 1.1), ("0", 1), ("150", 1.5)],
    "duration": [("12", 1), ("365", 1)],
}
# These have guards on the answer, and tests of their own, or no slip that could be told.
GUARDED_OTHERWISE = {"spread", "allocation", "number", "looks"}
TITRES = {"design": "gmt_ratio", "alpha": 0.025, "power": 0.9, "ratio0": 0.67, "ratio1": 1}
TITRES |= {"sd_log10": 0.5}
LOTS = {"design": "lot_consistency", "alpha": 0.025, "power": 0.9, "sd_log10": 0.4, "ratio1": 1.1}
EFFICACY = {"design": "proportions", "alpha": 0.025, "power": 0.9, "ve0": 0.3, "ve1": 0.6}
EFFICACY |= {"p_control": 0.02, "check": "none"}


def every_key():
    tops = [(name, key) for name in designs.NAMES for key in designs.find(name).inputs]
    tops += [("study", key) for key in (*keys.SHARING, *keys.SECTIONS, *keys.RULE)]
    for owner, top in tops:
        for key in (top, *top.members):
            if key.notation in NUMERIC and not {key.kind, key.name} & GUARDED_OTHERWISE:
                yield f"{owner}.{top.name}.{key.name}", key


def test_no_slip_of_any_key_is_misread_in_silence():
    silent, tried = [], 0
    for name, key in every_key():
        for typed, meant in SLIPS[key.kind]:
            tried += 1
            try:
                found = values.read(Node(typed), key, Context(time_unit="year"))
            except Unreadable:
                continue
            if not found.doubts and found.value not in (meant, [meant]):
                silent.append(f"{name}: {typed}")
    assert tried > 900
    assert silent == []


@pytest.mark.parametrize("design", designs.NAMES)
def test_no_example_earns_a_guard_s_warning(design):
    (analysis,) = load.read_file(CONFIGS / f"{design}.yaml").analyses
    assert analysis.doubts == ()


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"sd_log10": None, "cv": 15}, guards.CODE, "For 15 per cent write 15%"),
        ({"ratio0": 0.176}, guards.CODE, "log10 of 1.5"),
        ({"antigens": [{"name": "A", "ratio1": 95}, "B"]}, guards.CODE, "antigens[0].ratio1"),
        ({"antigens": [13]}, "suspect_name", "antigens: 13"),
        ({"antigens": ["A", "B", "C"], "sd_log10": [0.4, 0.5, 0.6]}, "suspect_pairing", "{name: A"),
        ({"antigens": [8, False]}, "suspect_name", "quotes"),
        ({"allocation_ratio": 121}, "suspect_allocation", "2:1"),
        ({"allocation_ratio": "1:11"}, "suspect_allocation", "1:11"),
    ],
)
def test_a_warning_reaches_the_results_and_can_be_justified(changes, code, words):
    given = {name: value for name, value in (TITRES | changes).items() if value is not None}
    found = solve(**given, rationale={code: "It is meant."})["warnings"]
    assert [words in each["message"] for each in found if each["code"] == code] == [True]
    assert "unused_key" not in {each["code"] for each in found}


def test_a_warning_is_of_the_scenarios_that_have_the_value():
    (found,) = solve(**TITRES | {"ratio1": [1, 95, 0.9]})["warnings"]
    assert found["rows"] == [1]


def test_nested_and_shared_keys_are_guarded():
    looks = {"looks": [0.5, 1], "spending": "pocock", "futility_ve": -10}
    assert guards.CODE in codes(**EFFICACY, sequential=looks)
    assert guards.CODE in codes(**EFFICACY, uncertainty={"ve1": [-10, 0.8]})
    text = (
        "defaults: {alpha: 0.025}\nanalyses:\n"
        "  - {name: E, design: proportions, power: 90%, ve0: 30%, ve1: 60%, p_control: 2%}\n"
        "  - {design: gmt_ratio, size_from: E, subset: SUBSET, ratio0: 0.67, ratio1: 1, cv: 1.5}"
    )
    (warning,) = calculated(text.replace("SUBSET", "10"))[1]["warnings"]
    assert "write 10%" in warning["message"]
    spelt_out = calculated(text.replace("SUBSET", "10 participants"))[1]
    assert (spelt_out["rows"][0]["n_total"], spelt_out["warnings"]) == (10, [])
    assert "write 600" in mistakes(text.replace("SUBSET", "300 per arm"))[0]


@pytest.mark.parametrize(
    "name",
    [
        *("6B, 19F, 23F", "6B;19F", "6B 19F 23F", "6B/19F/23F", "A and B", "A+C", "A/C/W/Y"),
        *("A C W Y", "H1N1 H3N2", "A/H1N1 A/H3N2", "HPV 16/18", "HPV 6 11 16 18", "PT FHA PRN"),
        *("Measles Mumps Rubella", "13 serotypes", "serotypes 1-13", "H1N1 0.9", "H1N1 (70%)"),
        *("DENV1-4", "PT/FHA/PRN", "MenACWY"),
    ],
)
def test_several_names_are_never_one_antigen_in_silence(name):
    assert "suspect_name" in codes(**TITRES, antigens=[name])


def test_real_names_pass():
    names = ["A/H1N1", "B/Victoria", "6B", "1", "HPV 16", "RSV A", "XBB.1.5", "Spike protein"]
    names += ["A/Victoria/4897/2022 (H1N1)pdm09", "SARS-CoV-2 BA.1", "Serogroup W-135", "NO"]
    assert codes(**TITRES, antigens=names) == set()


@pytest.mark.parametrize("entry", ["H1N1 0.9 0.6", "H1N1\t1\t0.6", "H1N1;70%;70%", "H1N1 1 0,6"])
def test_a_table_s_row_is_refused_with_the_form(entry):
    with pytest.raises(StudyError, match=r"\{name: H1N1, ratio1: …, sd_log10: …\}"):
        solve(**TITRES, antigens=[entry])


def test_a_pasted_tab_is_named():
    (problem,) = mistakes(
        "analyses:\n  - design: gmt_ratio\n    antigens:\n      - A/H1N1\t1\t0.6\n"
    )
    assert "study.yaml:4" in problem and "tab" in problem and "{name:" in problem


def test_a_count_of_antigens_is_so_many_alike():
    assert row(**TITRES, antigens=3)["n_control"] == 237
    assert row(**TITRES, antigens="13 serotypes")["antigen_names"][-1] == "Antigen 13"


def test_a_dataframe_is_read_by_its_rows():
    given = {name: value for name, value in TITRES.items() if name != "design"}
    frame = pd.DataFrame({"name": ["H1", "H3", "BV", "BY"], "ratio1": [0.9, 0.9, None, 1]})
    for antigens in (frame, frame.set_index("name"), frame.set_index("name").rename_axis(None)):
        assert vereport.gmt_ratio(**given, antigens=antigens).table.n_control[0] == 398
    del given["ratio1"]
    scenarios = pd.DataFrame({"ratio1": [1, 0.9], "dropout": [0, 0.1]})
    assert list(vereport.gmt_ratio(**given, scenarios=scenarios).table.ratio1) == [1, 0.9]


def test_a_cluster_size_with_a_thousands_point_is_refused():
    with pytest.raises(StudyError, match="Write 2000 or 2"):
        solve(**example("cluster") | {"cluster_size": "2.000"})


@pytest.mark.parametrize(
    ("given", "path", "typed", "plain"),
    [
        *((LOTS, "margin", each, 1.5) for each in ("1.5-fold", "1.5 fold", "1.5×", [0.67, 1.5])),
        (LOTS, "margin", "2/3 to 1.5", 1.5),
        (example("seroresponse"), "difference0", "−10 percentage points", -0.1),
        (example("seroresponse"), "test", "Miettinen-Nurminen", "score_mn"),
        (example("seroresponse"), "test", "Farrington & Manning", "score"),
        (example("seroresponse"), "test", "score test of Miettinen and Nurminen", "score_mn"),
        (EFFICACY, "test", "Gart–Nam", "score_skew"),
        (
            EFFICACY | {"sequential": {"looks": [0.5, 1]}},
            "sequential.spending",
            "Lan-DeMets O’Brien–Fleming",
            "obrien_fleming",
        ),
        *(
            (EFFICACY | {"uncertainty": {}}, "uncertainty.ve1", each, [0.4, 0.8])
            for each in ("40% to 80%", "40-80%", "40%–80%", "0.4 to 80%", "(40%, 80%)")
        ),
        (EFFICACY | {"uncertainty": {}}, "uncertainty.ve1", "-10 to 80%", [-0.1, 0.8]),
        (EFFICACY | {"uncertainty": {}}, "uncertainty.p_control", "0.5-3%", [0.005, 0.03]),
        (
            EFFICACY | {"uncertainty": {}},
            "uncertainty.p_control",
            "5 to 30 per 1000",
            [0.005, 0.03],
        ),
        ({"design": "case_control", "ve1": 0.6, "coverage": 0.5}, "precision", "±10%", 0.1),
        (
            {"design": "case_control", "ve1": 0.6, "coverage": 0.5},
            "precision",
            "+/- 10 points",
            0.1,
        ),
    ],
)
def test_what_reports_and_protocols_say_is_read(given, path, typed, plain):
    def with_value(value):
        changed = copy.deepcopy(given)
        group, _, name = path.rpartition(".")
        (changed[group] if group else changed)[name] = value
        return solve(**changed)

    assert with_value(typed) == with_value(plain)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (TITRES | {"ratio0": "1.5-fold"}, "1/1.5"),
        (TITRES | {"ratio0": [0.67, 1.5]}, "equivalence"),
        (TITRES | {"ratio0": "0.67 to 1.5"}, "equivalence"),
        (EFFICACY | {"ve0": None, "ratio0": "1.5-fold"}, "not a number"),
        (EFFICACY | {"ve1": "±10%"}, "not a number"),
        (EFFICACY | {"test": "chi-square"}, "not available"),
        (LOTS | {"margin": 0.176}, "log10 of 1.5: if so, write margin: 1.5"),
        (LOTS | {"margin": [0.8, 1.5]}, "reciprocals"),
        (example("case_control") | {"controls_per_case": "1:3"}, "write 3"),
        (
            example("seroresponse") | {"p_vaccine": [0.7, 0.8, 0.9], "p_control": [0.7, 0.8, 0.9]},
            "crossed",
        ),
    ],
)
def test_what_has_no_one_meaning_is_refused(given, words):
    with pytest.raises(StudyError, match=words):
        solve(**{name: value for name, value in given.items() if value is not None})


def test_a_margin_so_wide_earns_a_warning():
    assert guards.CODE in codes(**LOTS, margin="1/0.176")


def test_a_default_by_its_authors_passes_by_a_design_without_it():
    text = (
        "defaults: {alpha: 0.025, power: 90%, test: Miettinen-Nurminen}\nanalyses:\n"
        "  - {design: proportions, ve0: 30%, ve1: 60%, p_control: 2%}\n"
        "  - {design: seroresponse, difference0: -10%, p_vaccine: 90%, p_control: 90%}"
    )
    assert [each["rows"][0]["test"] for each in calculated(text)] == ["score", "score_mn"]


@pytest.mark.parametrize(
    ("name", "listed"),
    [
        ("HPV 6/11/16/18", "[HPV 6, HPV 11, HPV 16, HPV 18]"),
        ("polio types 1-3", "[polio types 1, polio types 2, polio types 3]"),
        ("MenACWY", "[MenA, MenC, MenW, MenY]"),
    ],
)
def test_the_list_that_is_advised_has_the_antigens_that_were_meant(name, listed):
    (warning,) = solve(**TITRES, antigens=["Tetanus", name])["warnings"]
    assert listed in warning["message"]
    assert codes(**TITRES, antigens=listed.strip("[]").split(", ")) == set()


@pytest.mark.parametrize(
    ("typed", "confirmed"),
    [
        ({"p_control": "0.8"}, "80%"),
        ({"allocation_ratio": "2/3"}, "2:3"),
        ({"alpha": "0.025%"}, "0.00025"),
        ({"rate_control": "7/1000"}, "7/1000 per month"),
        ({"rate_control": "1.5%"}, "1.5% per month"),
    ],
)
def test_a_spelling_with_a_second_meaning_is_remarked_on(typed, confirmed):
    (name,) = typed
    given = EFFICACY | {"power": "90%"}
    if name == "rate_control":
        del given["p_control"]
        given |= {"design": "poisson_rates", "time_unit": "month", "exposure": 6}
    doubted, plain = (
        load.read_values({"analyses": [given | {name: each}]}) for each in (typed[name], confirmed)
    )
    (remark,) = doubted.remarks
    assert confirmed in remark
    assert (plain.remarks, plain.meaning) == ([], doubted.meaning)


def test_a_series_labelled_by_antigen_earns_a_warning():
    spreads = pd.Series({"A": 0.4, "B": 0.5})
    with pytest.warns(UserWarning, match="DataFrame"):
        vereport.gmt_ratio(alpha=0.025, power=0.9, ratio0=0.67, ratio1=1, sd_log10=spreads)
