"""Immune response and safety: what is refused, warned of and said, and their place in a trial."""

import json
import math
import re

import jsonschema
import pytest
from helpers import (
    CONFIGS,
    calculated,
    call,
    codes,
    mistakes,
    row,
    visible_text,
    whole,
)
from ruamel.yaml import YAML

import vereport
from vereport.notebook import Section
from vereport.study.schema import schema_text

TARGET = {"alpha": 0.025, "power": 0.9}
GMT = {"design": "gmt_ratio", **TARGET, "ratio0": 0.67, "ratio1": 1, "sd_log10": 0.5}
RATES = {
    "design": "seroresponse",
    **TARGET,
    "difference0": -0.1,
    "p_vaccine": 0.7,
    "p_control": 0.7,
}
ONE = {"design": "response_rate", **TARGET, "p0": 0.7, "p_vaccine": 0.85}
LOTS = {"design": "lot_consistency", **TARGET, "margin": 1.5, "ratio1": 1.1, "sd_log10": 0.4}
SAFETY = {"design": "safety", "power": 0.95, "p_event": 0.001}
POWER = {"solve_for": "power", "power": None}


def less(keys):
    return {name: value for name, value in keys.items() if value is not None}


def text(*analyses, **sections):
    return json.dumps({"analyses": list(map(less, analyses)), **sections}, indent=1)


def statement(keys):
    keys = less(keys)
    return getattr(vereport, keys.pop("design"))(**keys).statement


def test_a_margin_is_taken_as_typed():
    sizes = [
        row(**GMT | {"ratio0": typed, "ratio1": 0.8})["n_control"] for typed in (0.67, "1/1.5")
    ]
    assert sizes == [887, 839]


def test_every_scale_of_spread_gives_the_same_trial():
    sigma = 0.5 * math.log(10)
    scales = {"sd_log2": sigma / math.log(2), "sd_ln": sigma, "gsd": math.exp(sigma)}
    for name, value in (scales | {"cv": math.sqrt(math.expm1(sigma**2))}).items():
        found = row(**less(GMT | {"sd_log10": None, name: value}))
        assert (found["n_control"], found["fold_spread"]) == (175, pytest.approx(9.5495, abs=1e-3))


@pytest.mark.parametrize(
    ("keys", "key", "says", "mended"),
    [
        (GMT | {"sd_log10": None, "sd": 0.5}, "sd", "sd_log10, sd_log2 or sd_ln", {}),
        (GMT | {"sd_ln": 1}, "sd_ln", "Keep one", {}),
        (GMT | {"sd_log10": None, "gsd": 0.5}, "gsd", "may be an SD of logs", {}),
        (GMT | {"ratio0": 1.5}, "ratio0", "write ratio0: 1/1.5", {"ratio0": "1/1.5"}),
        (GMT | POWER | {"ratio0": 1.5, "n_control": 99}, "ratio0", "write ratio0: 1/1.5", {}),
        (GMT | {"ratio0": -0.176}, "ratio0", "not its logarithm", {}),
        (GMT | {"ratio1": 0.6}, "ratio1", "no size gives the power", {}),
        (GMT | {"min_ratio_estimate": 1}, "min_ratio_estimate", "half the time", {}),
        (RATES | {"difference0": 0.1}, "difference0", "difference0: -10%", {"difference0": "-10%"}),
        (RATES | {"difference0": -10}, "difference0", "-10%", {}),
        (
            RATES | {"p_vaccine": 0.95, "p_control": 0.95, "difference0": 0.1},
            "difference0",
            "-10%",
            {},
        ),
        (RATES | {"p_control": 0.05}, "difference0", "below 0", {}),
        (RATES | {"difference0": None, "margin": 0.1}, "margin", "negative for non-inf", {}),
        (LOTS | {"margin": 0.67}, "margin", "margin: 1/0.67", {"margin": "1/0.67"}),
        (LOTS | {"ratio1": 0.6}, "ratio1", "between 1/margin and margin", {}),
        (ONE | {"p0": 0.9}, "p_vaccine", "not exchanged", {}),
        (ONE | {"p_control": 0.7}, "p_control", "design: seroresponse", {}),
        (SAFETY | {"alpha": 0.05}, "alpha", "tests nothing", {}),
        (GMT | {"antigens": "A, B"}, "antigens", "is not a list", {}),
        (GMT | {"antigens": ["A", "A"]}, "antigens[1].name", "used twice", {}),
        (
            GMT | {"antigens": ["A", {"name": "B", "alpha": 0.01}]},
            "antigens[1].alpha",
            "unknown",
            {},
        ),
        (GMT | {"antigens": {"A": {"ratio0": 1.5}}}, "antigens.A.ratio0", "1/1.5", {}),
        (
            GMT | {"antigens": [{"name": "A", "ratio1": [1, 2]}]},
            "antigens[0].ratio1",
            "one value",
            {},
        ),
        (GMT | {"antigens": [{"name": "A", "gsd": 2, "cv": 1}]}, "antigens[0].cv", "Keep one", {}),
        (
            GMT | {"ratio1": None, "antigens": ["A", {"name": "B", "ratio1": 1}]},
            "ratio1",
            "missing",
            {},
        ),
    ],
)
def test_a_common_mistake_is_refused_with_its_likely_meaning(keys, key, says, mended):
    (message,) = mistakes(text(keys))
    assert (
        re.match(rf"study.yaml:\d+: analyses\[0\]\.{re.escape(key)}: ", message) and says in message
    )
    assert not mended or calculated(text(keys | mended))[0]["warnings"] == []


@pytest.mark.parametrize(
    ("keys", "code", "mended"),
    [
        (GMT | {"sd_log10": 1.2}, "implausible_spread", {"sd_log10": None, "sd_ln": 1.2}),
        (GMT | {"sd_log10": None, "sd_log2": 0.5}, "implausible_spread", GMT | {"sd_log2": None}),
        (LOTS | {"ratio1": None}, "identical_lots", {"ratio1": 1.1}),
        (LOTS | {"alpha": 0.05, "sides": 1}, "narrow_intervals", {"sides": 2}),
        (ONE | POWER | {"n_vaccine": 9}, "success_impossible", {"n_vaccine": 90}),
        (
            RATES | {"p_vaccine": 0.99, "p_control": 0.99, "difference0": -0.05, "test": "wald"},
            "power_shortfall",
            {"method": "exact", "test": "score_mn"},
        ),
    ],
)
def test_following_a_warning_clears_it(keys, code, mended):
    assert code in codes(**less(keys)) and not codes(**less(keys | mended))


@pytest.mark.parametrize("keys", [GMT, RATES, ONE, LOTS, SAFETY], ids=lambda keys: keys["design"])
def test_a_sound_design_has_no_warning_and_speaks_of_no_efficacy(keys):
    assert not codes(**keys)
    assert not re.search(r"(?i)efficacy|\bcases?\b|\bVE\b|&|(?-i:None)\b", statement(keys))


def test_a_response_typed_as_a_disease_is_pointed_to_its_design():
    keys = {"design": "proportions", "alpha": 0.025, "power": 0.8, "ve0": -0.1, "p_control": 0.7}
    (warning,) = calculated(text(keys | {"ve1": 0}))[0]["warnings"]
    assert "design: seroresponse" in warning["message"]
    assert "design: seroresponse" in mistakes(text(keys | {"ve0": 0, "p_vaccine": 0.8}))[0]
    assert not codes(**keys | {"ve1": 0.2}) and not codes(**keys | {"ve1": 0, "p_control": 0.1})


def test_a_statement_names_the_scale_and_the_margin():
    assert "log₁₀ SD of 0.5" in statement(GMT)
    assert "difference > −10 points" in statement(RATES)
    assert "at least 72 of the 90" in Section(ONE).decision_rule().html


def test_rates_of_0_and_100_per_cent_are_legal():
    assert row(**RATES | {"p_vaccine": 1, "p_control": 1})["check_power"] == 1
    assert row(**RATES | {"p_vaccine": 1, "p_control": 0, "difference0": 0.5})["check_power"] == 1
    assert row(**ONE | {"p_vaccine": 1})["n_total"] == 11


def test_a_chance_that_equals_its_target_reaches_it():
    assert row(**SAFETY | {"p_event": 0.1, "power": 0.19})["n_vaccine"] == 2


@pytest.mark.parametrize(
    ("keys", "own"),
    [
        (GMT, {"ratio1": 0.9, "sd_log10": None, "gsd": 4}),
        (RATES | {"method": "exact"}, {"p_vaccine": 0.68}),
        (RATES, {"difference0": -0.08}),
        (ONE, {"p0": 0.75}),
        (LOTS, {"margin": 1.4}),
    ],
)
def test_antigens_are_the_analyses_typed_out(keys, own):
    found = row(**keys, antigens=["A", {"name": "B", **less(own)}])
    sizes = {n: found[n] for n in ("n_vaccine", "n_control", "n_per_lot") if n in found}
    alone = [row(**less(keys | POWER | sizes | each)) for each in ({}, own)]
    powers = [each["power"] for each in alone]
    assert found["antigen_power"] == pytest.approx(powers)
    assert found["power"] == pytest.approx(math.prod(powers)) and found["power"] >= 0.9
    assert found["power_least"] == pytest.approx(sum(powers) - 1)
    assert found["limiting_antigen"] == "B"
    assert found.get("check_antigen_power", [None] * 2) == [
        each.get("check_power") for each in alone
    ]


@pytest.mark.parametrize(
    "written",
    [
        "[{name: 1}, {name: 6B, ratio1: 0.9}]",
        "[1, 6B: {ratio1: 0.9}]",
        "{1: , 6B: {ratio1: 0.9}}",
    ],
)
def test_ways_of_writing_antigens(written):
    study = "analyses:\n- " + "\n  ".join(f"{k}: {v}" for k, v in GMT.items())
    study += f"\n  antigens: {written}\n"
    (found,) = calculated(study)[0]["rows"]
    assert (found["antigen_names"], found["limiting_antigen"]) == (["1", "6B"], "6B")
    jsonschema.validate(json.loads(json.dumps(YAML().load(study))), json.loads(schema_text()))


def test_a_value_that_every_antigen_replaces_is_not_needed_and_not_ignored():
    antigens = [{"name": name, "ratio1": 1, "sd_ln": 1} for name in "AB"]
    assert not codes(**less(GMT | {"ratio1": None, "sd_log10": None}), antigens=antigens)
    assert codes(**GMT, antigens=antigens) == {"unused_key"}


def test_the_least_ratio_is_that_of_the_antigens_without_their_own():
    antigens = ["A", {"name": "B", "ratio1": 1.2}]
    keys = less(GMT | {"ratio1": None, "n_control": 300, "antigens": antigens})
    ratio1 = row(**keys, solve_for="ratio1")["ratio1"]
    assert row(**less(keys | POWER), ratio1=ratio1)["power"] == pytest.approx(0.9)


def test_a_default_does_not_reach_both_efficacy_and_immune_response():
    efficacy = {"name": "E", "design": "proportions", **TARGET, "ve1": 0.6, "p_control": 0.02}
    titres = GMT | {"name": "T", "ratio0": None}
    (message,) = mistakes(text(efficacy, titres, defaults={"ratio0": 0.7}))
    assert "defaults.ratio0" in message and "different things" in message
    assert calculated(text(GMT | {"alpha": None}, SAFETY, defaults={"alpha": 0.025}))


def test_one_arm_and_lots_count_toward_the_vaccine_arm():
    found = whole(text(GMT | {"allocation_ratio": 2}, LOTS | {"name": "Lots", "dropout": 0.1}))
    assert found["trial"] == {
        **{"enrol_vaccine": 747, "enrol_control": 374, "enrol_total": 1121},
        **{"governing": "Lots", "arms": {"vaccine": 747, "control": 374}, "cohorts": {}},
    }


def test_the_immunobridging_trial_is_the_least_that_will_do():
    found = whole((CONFIGS / "immunobridging-trial.yaml").read_text("utf-8"))
    titres, rates, lots, safety = (each["rows"][0] for each in found["analyses"])
    assert titres["power"] * rates["power"] >= 0.9 and titres["n_control"] == rates["n_control"]
    assert lots["n_per_lot"] == int(titres["enrol_vaccine"] // 3 * 0.9)
    assert safety["n_vaccine"] == titres["enrol_vaccine"] == found["trial"]["enrol_vaccine"]
    fewer = f"trial:\n  enrol: {found['trial']['enrol_total'] - 4}\n"
    study = (CONFIGS / "immunobridging-trial.yaml").read_text("utf-8").replace("trial:\n", fewer)
    assert math.prod(each["in_trial"]["power"] for each in calculated(study)[:2]) < 0.9


def test_24_serotypes_fit_a_page_and_a_change_to_one_is_in_the_diff(tmp_path):
    import pypdf

    antigens = [{"name": f"Type {n}", "ratio1": 0.8 + n / 100} for n in range(1, 25)]
    for stem in ("old", "new"):
        study = text(GMT | {"antigens": antigens}, study={"title": "T"})
        (tmp_path / f"{stem}.yaml").write_text(study)
        antigens[4]["ratio1"] = 0.75
    call("render", "old.yaml", "-o", ".", cwd=tmp_path)
    pages = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "old" / "old.pdf").pages]
    (table,) = [page for page in pages if "Each antigen’s assumptions" in page]
    assert "Type 24" in table.partition("Each antigen’s assumptions")[2]
    assert "antigen in bold has the least power" in visible_text(tmp_path / "old/old.html")
    changes = call("diff", "old", "new.yaml", cwd=tmp_path).stdout
    assert "true GMT ratio for “Type 5” changed from 0.85 to 0.75" in changes
    assert "limiting antigen changed from Type 1 to Type 5" in changes
    call("verify", "old", cwd=tmp_path)
