"""A remedy, followed to the letter, is accepted; and none leads to another trial."""

import random
import re

import generated
import pytest
from generated import example
from helpers import solve

from vereport import designs
from vereport.errors import StudyError

# A value that a message says to write, such as "Set method: exact" or "write ve0: -10%".
SETTING = re.compile(r"(?:[Ss]et|[Uu]se|[Ww]rite|and) (\w+): (-?[\w%/]+(?:\.\d+%?)?)")
PROPORTIONS = {"design": "proportions", "alpha": 0.025, "power": 0.9, "ve0": 0, "ve1": 0.5}
LOOKS = {"looks": [0.5, 1], "spending": "pocock"}


def messages(keys):
    try:
        return [each["message"] for each in solve(**keys)["warnings"]]
    except StudyError as error:
        return list(error.problems)


def followed(keys, message):
    """The keys with a message's settings; None if it has none, or advises another design."""
    settings = dict(SETTING.findall(message))
    if not settings or "design" in settings or "in place of" in message:
        return None
    if "fixed allocation_ratio" in message:
        settings["allocation_ratio"] = 1
    return keys | settings


@pytest.mark.parametrize(
    "keys",
    [
        PROPORTIONS | {"p_control": 0.00001, "test": "fisher"},
        PROPORTIONS | {"p_control": 0.00001, "test": "fisher", "method": "exact"},
        PROPORTIONS | {"p_control": 0.2, "ve1": 0.002, "test": "fisher"},
        PROPORTIONS | {"p_control": 0.2, "ve1": 0.002, "method": "exact"},
        PROPORTIONS | {"p_control": 0.2, "ve0": 0.2, "test": "fisher"},
        PROPORTIONS | {"p_control": 0.1, "ve0": 0.1, "ve1": 0, "comparator": "active"},
        example("gmt_ratio") | {"ratio0": 1.5},
        example("seroresponse") | {"difference0": 0.1},
        *(example("lot_consistency") | {"margin": each} for each in (0.176, 0.405, 0.67, "1/1.5")),
    ],
)
def test_the_remedy_of_a_refusal_is_accepted(keys):
    with pytest.raises(StudyError) as refusal:
        solve(**keys)
    mended = solve(**followed(keys, refusal.value.problems[0]))
    assert not [each for each in mended["warnings"] if each["code"].startswith("suspect")]


@pytest.mark.parametrize("design", designs.NAMES)
def test_the_remedies_of_generated_studies_are_accepted(design):
    generator = random.Random(f"remedies {design}")
    for _ in range(12):
        keys = generated.analysis(design, generator)
        try:
            warnings = solve(**keys)["warnings"]
        except StudyError:
            continue
        for warning in warnings:
            if mended := followed(keys, warning["message"]):
                mended.pop("base", None)  # which may name a value that has gone
                assert solve(**mended)["rows"], warning


@pytest.mark.parametrize("design", designs.NAMES)
def test_another_design_s_key_never_leads_to_another_endpoint_or_drops_a_key(design):
    own, keys = designs.find(design), example(design)
    others = {key.name for name in designs.NAMES for key in designs.find(name).inputs}
    foreign = dict.fromkeys(others - {key.name for key in own.inputs}, 1)
    with pytest.raises(StudyError) as refusal:
        solve(**keys | foreign)
    for problem in refusal.value.problems:
        if found := re.search(r"is a key of design: ([\w, ]+)\.", problem):
            for other in map(designs.find, re.split(", | or ", found[1])):
                assert other.endpoint == own.endpoint, problem
                assumptions = set(keys) - {"design", "test", "method"}
                assert assumptions <= {key.name for key in other.inputs}, problem


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (example("case_control") | {"matched": True}, "Matching is not supported"),
        (example("gmt_ratio") | {"sequential": LOOKS}, "not supported"),
        (example("response_rate") | {"test": "wald"}, "not supported"),
        (example("cluster") | {"sequential": LOOKS}, "not supported"),
        (example("cluster_rates") | {"allocation_ratio": 2}, "not supported"),
        (
            example("cluster") | {"alpha": 0.05, "sides": 2, "p_control": 0.7, "ve1": -1 / 7},
            "none for responses allows for clusters",
        ),
        (
            {"design": "cases", "alpha": 0.025, "power": 0.9, "ve0": 0, "ve1": 0.5}
            | {"p_control": 0.4, "min_ve_estimate": 0.3},
            "No design for a common disease",
        ),
    ],
)
def test_where_the_product_cannot_do_a_thing_it_says_so(keys, said):
    found = " ".join(messages(keys))
    assert said in found
    assert "design: " not in found


def test_a_design_for_the_same_endpoint_is_advised():
    assert "design: cluster" in messages(PROPORTIONS | {"p_control": 0.1, "icc": 0.01})[0]
    assert "negative_binomial" in messages(example("poisson_rates") | {"dispersion": 1})[0]
    assert "seroresponse" not in messages(example("safety") | {"p_control": 0.01})[0]


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        (example("cases") | {"min_point_estimate": 0.5}, "min_ve_estimate"),
        (example("cases") | {"sequential": LOOKS | {"alpha": 0.001}}, "interim_alpha"),
        (example("cases") | {"sequential": LOOKS | {"interim_analyses": 2}}, "List the looks"),
        (example("seroresponse") | {"difference0": 0.1}, "is risk_difference"),
    ],
)
def test_advice_keeps_the_trial_that_was_meant(keys, advice):
    assert advice in messages(keys)[0]
