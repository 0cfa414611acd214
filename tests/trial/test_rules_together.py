"""What is refused in a testing rule, and what rules are warned of."""

import json
from pathlib import Path

import pytest
from helpers import ROOT, call, first_page, in_trial, mistakes, row, warned, whole

TITRES = {"design": "gmt_ratio", "alpha": 0.025, "ratio0": 1, "ratio1": 1.6, "sd_ln": 1}
RISKS = {"design": "proportions", "alpha": 0.025, "ve0": 0, "ve1": 0.6, "p_control": 0.3}
LOOKS = RISKS | {"sequential": {"looks": [0.5, 1], "spending": "pocock"}, "check": "none"}
HALF = TITRES | {"alpha": 0.0125}
AB, ABC = {"analyses": ["A", "B"]}, {"analyses": ["A", "B", "C"]}
GRAPH = AB | {"rule": "graph", "weights": {"A": 0.5, "B": 0.5}}


def study(*rules, **keys):
    analyses = [keys.get(name, TITRES) | {"name": name} for name in "ABC"]
    trial = {"arms": ["Vaccine", "Placebo"], "enrol": 400}
    return json.dumps({"trial": trial, "analyses": analyses, "testing": rules})


@pytest.mark.parametrize(
    ("text", "key", "said"),
    [
        (study(GRAPH | {"weights": {"A": 0.7, "B": 0.4}}), "weights", "sum to 1.1"),
        (study(GRAPH | {"weights": {"A": 50, "B": 0.5}}), "weights.A", "50%"),
        (study(GRAPH | {"weights": {"A": 0}}), "weights", "all 0"),
        (study(GRAPH | {"weights": {"C": 1}}), "weights", "no analysis of this rule"),
        (study(GRAPH | {"weights": [0.5, 0.5]}), "weights", "by name"),
        (study(AB | {"rule": "graph"}), "weights", "is missing"),
        (study(GRAPH | {"transitions": {"A": {"A": 1}}}), "transitions.A", "to itself"),
        (
            study(GRAPH | ABC | {"transitions": {"A": {"B": 1, "C": 1}}}),
            "transitions.A",
            "sum to 2",
        ),
        (study(GRAPH | {"rule": "holm"}), "weights", "rule: graph"),
        (study(GRAPH | {"correlation": [[1, 0.2], [0.3, 1]]}), "correlation", "symmetric"),
        (study(GRAPH | {"correlation": [[0.9, 0], [0, 1]]}), "correlation", "diagonal"),
        (study(GRAPH | {"correlation": [0.2, 0.5]}), "correlation", "2 rows of 2"),
        (study(GRAPH | {"correlation": 50}), "correlation", "50%"),
        (
            study(GRAPH | ABC | {"correlation": [[1, 0.9, 0], [0.9, 1, 0.9], [0, 0.9, 1]]}),
            "correlation",
            "semi-definite",
        ),
        (study(GRAPH | {"rho": 0.5}), "rho", "write correlation"),
        (study(GRAPH, A=HALF), "analyses", "0.0125 in “A” and 0.025 in “B”"),
        (study(GRAPH | {"alpha": 0.025}, A=HALF, B=HALF), "alpha", "whole level"),
        (study(GRAPH | {"power": 0.9}), "power", "its own"),
        (study(GRAPH, A=LOOKS), "analyses", "own bounds"),
        (study(GRAPH, ABC | {"rule": "holm"}), "analyses", "another rule too"),
        (study(AB | {"rule": "dunnett"}), "analyses", "in two members"),
        (study(AB | {"rule": "dunnett"}, A=RISKS), "analyses", "differ in their design"),
        (study(AB | {"rule": "dunnett", "correlation": 0.5}), "correlation", "follows from"),
        (study(AB | {"rule": "sequence", "spending": "pocock"}), "spending", "no interim look"),
        (study(AB | {"rule": "sequence", "spending": "kim_demets"}, A=LOOKS), "rho", "is missing"),
        (
            study(AB | {"rule": "sequence", "spending": "pocock", "correlation": 0.5}, A=LOOKS),
            "correlation",
            "independent",
        ),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_rule_s_mistake_is_named_with_its_remedy(text, key, said):
    assert any(f"].{key}: " in message and said in message for message in mistakes(text))


def sequence(*names):
    return {"rule": "sequence", "analyses": names}


SPLIT = AB | {"rule": "any", "alpha": 0.025}


@pytest.mark.parametrize(
    ("text", "is_unsound"),
    [
        (study(SPLIT, sequence("A", "C"), A=HALF, B=HALF), True),
        (study(SPLIT, sequence("A", "C"), A=HALF, B=HALF, C=HALF), False),
        (study(GRAPH, sequence("A", "C")), True),
        (study(GRAPH, sequence("A", "C"), C=HALF), False),
        # Holm's procedure has given A's share to B, so C would spend it a second time.
        (study(AB | {"rule": "holm"}, sequence("A", "C"), C=HALF), True),
        (study(sequence("A", "B"), sequence("A", "C")), True),
        (study(sequence("C", "A"), sequence("C", "B"), AB | {"rule": "holm"}), False),
        (study(AB | {"rule": "all"}, sequence("A", "B", "C")), False),
    ],
    ids=lambda value: value if isinstance(value, bool) else "",
)
def test_only_rules_that_together_exceed_the_level_get_a_caution(text, is_unsound):
    assert ("family_error" in warned(whole(text))) == is_unsound
    page = first_page(text)
    assert ("do not keep the family" in page) == is_unsound and "across the rules" not in page


def test_a_gate_after_a_split_is_told_its_level():
    found = whole(
        Path(__file__).with_name("studies").joinpath("gate-after-a-split.yaml").read_text()
    )
    (warning,) = [w for w in in_trial(found)["C"]["warnings"] if w["code"] == "family_error"]
    assert "at most 0.0125" in warning["message"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (study(GRAPH, B=TITRES | {"ratio1": 1.1}), "weak_member"),
        (study(GRAPH | {"weights": {"A": 1}}), "weak_member"),
        (study(GRAPH | {"weights": {"A": 0.0125, "B": 0.0125}}), "level_unused"),
        (study(sequence("A", "B"), A=TITRES | {"ratio0": 0.67}), "same_statistic"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_doubtful_rule_is_warned_of(text, code):
    assert code in warned(whole(text)) and not warned(whole(study(GRAPH)))


def test_the_order_after_looks_is_cautioned_only_where_the_error_is_not_kept():
    caution, futile = "does not by itself keep", {"looks": [0.5, 1], "spending": "none"}
    assert caution in first_page(study(sequence("A", "B"), A=LOOKS, B=RISKS))
    for text in (
        study(sequence("A", "B") | {"spending": "pocock"}, A=LOOKS, B=RISKS),
        study(sequence("A", "B"), A=LOOKS | {"sequential": futile}, B=RISKS),
        study(sequence("A", "B"), A=LOOKS),
    ):
        assert caution not in first_page(text)


def test_the_page_the_terminal_and_the_diff_state_the_power_under_the_procedure(tmp_path):
    weaker = {name: TITRES | {"ratio1": 1.3} for name in "AB"}
    for name, weights in (("old", {"A": 0.5, "B": 0.5}), ("new", {"A": 0.8, "B": 0.2})):
        text = study(GRAPH | {"weights": weights}, **weaker)
        (tmp_path / f"{name}.yaml").write_text(text)
    power = f"{whole(text)['testing'][0]['power'][0]:.1%}"
    assert f"give {power} power" in first_page(text)
    assert f"A: 400 evaluable, {power} power" in call("calc", tmp_path / "new.yaml").stdout
    changes = call("diff", tmp_path / "old.yaml", tmp_path / "new.yaml").stdout
    assert "weights 0.8 to “A”" in changes and f"to {power}" in changes


def test_antigens_that_may_fail_may_also_lie_on_the_wrong_side():
    antigens = [{"name": "X", "ratio1": 0.9}, "Y", "Z"]
    keys = TITRES | {"power": 0.9, "antigens": antigens}
    both = row(**keys | {"antigens": ["Y", "Z"]})["n_control"]
    assert row(**keys, antigens_needed=2)["n_control"] == pytest.approx(both, abs=1)
    for changes, said in (
        ({}, "alternative's side"),
        ({"antigens_needed": 4}, "more than the 3 antigens"),
        ({"antigens": ["Y"], "correlation": 0.5}, "without two or more antigens"),
    ):
        assert said in mistakes(json.dumps({"analyses": [keys | changes]}))[-1]


def test_a_released_template_is_not_left_to_describe_a_procedure(tmp_path):
    (tmp_path / "s.yaml").write_text(
        json.dumps(json.loads(study(GRAPH)) | {"study": {"title": "T"}})
    )
    released = ROOT / "tests" / "fixtures" / "release-0.3" / "templates"
    done = call("render", "s.yaml", "--templates", released, "--to", "html", cwd=tmp_path, status=1)
    assert "knows nothing of rule: graph" in done.stderr
