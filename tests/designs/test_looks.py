"""Interim looks, futility rules and fixed enrolment: what is refused, warned of and said."""

import json
import re

import lxml.html
import numpy as np
import pytest
from helpers import CONFIGS, calculated, codes, mistakes, on_its_own, row, section_says, whole
from scipy import stats

import vereport
from vereport.notebook import Appendix, Section

TARGET = {"alpha": 0.025, "power": 0.9, "ve0": 0.3, "ve1": 0.6}
COX = {"design": "cox", **TARGET, "p_event_control": 0.0075, "check": "none"}
RISKS = {"design": "proportions", **TARGET, "p_control": 0.01, "check": "none"}
RATES = {"design": "poisson_rates", **TARGET, "rate_control": 0.01, "exposure": 1, "check": "none"}
CASES = {"design": "cases", **TARGET}
POWER = {"solve_for": "power", "power": None}
ENROLLED = {"rate_control": 0.004, "accrual_time": 2, "n_control": 9000, "cases_total": 110}
TIMED = CASES | POWER | ENROLLED | {"solve_for": "follow_up", "time_unit": "year"}


def looks(**more):
    return {"sequential": less({"looks": [0.35, 0.7, 1], "spending": "obrien_fleming"} | more)}


def less(keys):
    return {name: value for name, value in keys.items() if value is not None}


def text(*analyses):
    return json.dumps({"analyses": list(map(less, analyses))}, indent=1)


def statement(keys):
    keys = less(keys)
    return getattr(vereport, keys.pop("design"))(**keys).statement


RULES = [
    {},
    {"futility_ve": [0, 0.3]},
    {"futility_conditional_power": 0.1},
    {"spending": "none", "futility_spending": "kim_demets", "futility_rho": 2},
    {"spending": "haybittle_peto", "futility_spending": "pocock"},
]


@pytest.mark.parametrize("rule", RULES, ids=str)
@pytest.mark.parametrize("keys", [COX | {"formula": "lachin_foulkes"}, RISKS, RATES, CASES])
def test_the_size_is_the_least_that_will_do(keys, rule):
    keys = keys | looks(**rule) | ({} if keys is CASES else {"rounding": "groups"})
    found, size = row(**keys), "cases_total" if keys["design"] == "cases" else "n_control"
    beta = {"futility_beta": 0.1} if "futility_spending" in rule else {}
    given = less(keys | POWER | looks(**rule, **beta) | {"rounding": None})
    again, smaller = (row(**given, **{size: found[size] - fewer}) for fewer in (0, 1))
    assert smaller["power"] < 0.9 <= found["power"] == pytest.approx(again["power"], abs=1e-9)
    assert not codes(**keys)
    assert not re.search(r"None|nan\b|[{}&*]|  | [.,;)]|\.\.", statement(keys))
    if keys["design"] != "cases":
        given.pop("ve1")
        detected = row(**given | {"solve_for": "ve1", "power": found["power"], size: found[size]})
        assert detected["ve1"] == pytest.approx(0.6, abs=1e-7)


@pytest.mark.parametrize("times", [[0.02, 0.04, 0.5, 1], [0.5, 0.99, 1], [0.2, 0.4, 0.6, 0.8, 1]])
def test_the_bounds_spend_their_level_in_the_multivariate_normal(times):
    bounds = row(**COX | looks(looks=times))["z_bounds"]
    correlation = np.sqrt(np.minimum.outer(times, times) / np.maximum.outer(times, times))
    inside = stats.multivariate_normal(cov=correlation, seed=1).cdf(bounds)
    assert 1 - inside == pytest.approx(0.025, abs=5e-5)


def test_one_look_is_the_design_without_looks():
    for keys in (COX, RISKS, RATES):
        single, plain = row(**keys | looks(looks=[1])), row(**keys)
        assert (single["n_total"], single["power"]) == (
            plain["n_total"],
            pytest.approx(plain["power"]),
        )


def test_the_traps_of_cove():
    cove = COX | {"formula": "lachin_foulkes"}
    assert row(**COX | looks())["look_events"][-1] == 137
    assert row(**cove | looks(futility_conditional_power=0.2))["look_events"][-1] == 202
    (found,) = whole((CONFIGS / "cove.yaml").read_text("utf-8"))["analyses"][0]["rows"]
    assert found["look_events"] == [53, 106, 151]
    real = found["check_power"], found["check_alpha"], found["check_efficacy_probability"][0]
    assert real == pytest.approx((0.907, 0.028, 0.018), abs=0.005)


@pytest.mark.parametrize("formula", ["schoenfeld", "freedman", "lachin_foulkes"])
def test_events_as_the_size_need_no_incidence(formula):
    keys = COX | POWER | {"formula": formula, "cases_total": 151, "allocation_ratio": 2}
    alone, rare = (row(**less(keys | {"p_event_control": risk})) for risk in (None, 1e-6))
    assert alone["n_total"] is None and rare["n_total"] > 1e8
    assert alone["power"] == pytest.approx(rare["power"], abs=1e-6)
    counts = less(keys | looks(looks=[50, 151]) | {"cases_total": None, "p_event_control": None})
    assert row(**counts)["look_events"] == [50, 151]


@pytest.mark.parametrize(
    ("keys", "key", "says"),
    [
        (
            COX | looks(futility_ve=0, futility_conditional_power=0.2),
            "futility_conditional_power",
            "two rules",
        ),
        (COX | looks(futility_ve=[0, 0, 0.3]), "futility_ve", "End it with null"),
        (COX | looks(futility_ve=0.6), "futility_ve", "not below the true efficacy"),
        (COX | looks(futility_ve=0.58, spending="pocock"), "futility_ve", "later looks are never"),
        (CASES | looks(futility_ve=[None, 0.58], spending="pocock"), "futility_ve", "never"),
        (COX | looks(spending="kim_demets"), "rho", "is missing"),
        (COX | looks(rho=2), "rho", "without spending: kim_demets"),
        (COX | looks(interim_alpha=0.001), "interim_alpha", "haybittle_peto"),
        (COX | looks(spending="haybittle_peto", interim_alpha=0.02), "interim_alpha", "nothing"),
        (CASES | looks(spending="haybittle_peto", interim_alpha=0.03), "interim_alpha", "nothing"),
        (COX | looks(futility_spending="haybittle_peto"), "futility_spending", "pocock"),
        (COX | looks(futility_beta=0.1), "futility_beta", "without futility_spending"),
        (
            COX | POWER | {"n_control": 9000} | looks(futility_spending="pocock"),
            "futility_beta",
            "missing",
        ),
        (COX | looks(spending=None), "spending", "spending: none"),
        (RISKS | looks(looks=[50, 100]), "looks", "[50%, 100%]"),
        (RISKS | looks() | {"method": "exact"}, "method", "normal theory"),
        (RISKS | looks() | {"alternative": "less", "ve1": 0}, "alternative", "stops for benefit"),
        (COX | looks() | {"p_event_vaccine": 0.003}, "p_event_vaccine", "Remove it"),
        (
            COX | {"formula": "lachin_foulkes", "p_event_vaccine": 0.003},
            "p_event_vaccine",
            "Remove",
        ),
        (CASES | looks(planned_cases=151), "planned_cases", "solve_for: power"),
        (TIMED | {"max_follow_up": 1}, "cases_total", "expected to yield only 50.3 cases"),
        (TIMED | {"min_follow_up": 1}, "min_follow_up", "while solving for follow_up"),
        (TIMED | {"n_control": None}, "n_control", "is missing"),
        (TIMED | POWER | {"n_control": 50, "min_follow_up": 1}, "n_control", "can never yield"),
        (CASES | POWER | {"cases_total": 99, "n_control": 50}, "n_control", "without an incidence"),
    ],
)
def test_what_is_refused(keys, key, says):
    (message,) = mistakes(text(keys))
    assert re.match(rf"study.yaml:\d+: [\w\[\].]+\.{key}: ", message) and says in message


@pytest.mark.parametrize(
    ("keys", "code", "mended"),
    [
        (
            COX | POWER | {"n_control": 14000} | looks(futility_ve=0.7),
            "futility_closes",
            looks(futility_ve=0),
        ),
        (CASES | POWER | {"cases_total": 150} | looks(futility_ve=0.7), "futility_closes", looks()),
        (TIMED | {"n_control": 40000}, "cases_during_accrual", {"n_control": 9000}),
        (TIMED | POWER | {"min_follow_up": 0.5}, "cases_unlikely", {"min_follow_up": 1.5}),
        (
            COX | looks() | {"check": "auto", "simulations": 1500, "ve1": 0.75},
            "power_shortfall",
            {"design": "cases", "p_control": 0.0075, "p_event_control": None, "simulations": None},
        ),
    ],
)
def test_following_a_warning_clears_it(keys, code, mended):
    assert code in codes(**less(keys)) and not codes(**less(keys | mended))


def test_the_default_total_is_the_first_and_its_dip_is_given():
    found = row(**CASES | looks())
    assert [found[f"cases_total{end}"] for end in ("", "_stable")] == [155, 166]
    dips = [row(**less(CASES | POWER | looks()), cases_total=n)["power"] for n in range(155, 167)]
    assert found["lowest_power_between"] == min(dips)
    said = section_says("report/verdict", CASES | looks())
    assert f"can fall to {min(dips):.1%}, and it stays at the target only from 166" in said


def table(keys):
    rows = lxml.html.fromstring(Section(less(keys)).show("looks").html).xpath("//tbody/tr")
    return [[cell.text_content().replace("\xa0", " ") for cell in each] for each in rows]


def test_the_committee_s_table():
    counts = looks(looks=[53, 106, 151], futility_bounds=[23, 39, None])
    first, futile, second, *_ = table(CASES | POWER | counts)
    assert first[:6] == ["53", "success", "≤ 9", "79.5%", "0.00015", "99.96%"]
    assert futile[1:4] == ["futility", "≥ 23", "23.3%"] and futile[-2] == "1.5%"
    assert second[5] == "99.17%"  # of 99.177
    first, *_ = table(COX | looks() | {"formula": "lachin_foulkes"})
    assert first[:6] == ["53", "success", "≤ 8", "82.2%", "3.613", "0.00015"]


def test_spent_futility_bounds_are_held_along_a_power_curve():
    keys = CASES | looks(futility_spending="pocock")
    result = vereport.cases(**{k: v for k, v in keys.items() if k != "design"})
    found, (ve, power) = row(**keys), result.plot().axes[0].lines[0].get_xydata()[10]
    bounds = {name: found[name] for name in ("looks", "efficacy_bounds", "futility_bounds")}
    assert row(**less(CASES | POWER | {"ve1": ve}), sequential=bounds)["power"] == pytest.approx(
        power
    )


def test_page_1_gives_the_time_to_the_cases_and_the_power_at_the_end():
    def page(keys):
        html = Appendix({"study": {"title": "T"}, "analyses": [less(keys)]}).answer().html
        return " ".join(lxml.html.fromstring(html).text_content().split())

    found = row(**less(TIMED))
    assert f"expected {found['duration']:.3g} years after the first entry" in page(TIMED)
    dated = TIMED | POWER | {"min_follow_up": 0.8}
    assert (
        f"stop at the planned end, the power is {100 * row(**less(dated))['power_at_end']:.1f}%"
        in page(dated)
    )


@pytest.mark.parametrize("design", ["cases", "cox"])
@pytest.mark.parametrize("goal", [{"solve_for": "follow_up"}, {"min_follow_up": 1}])
def test_a_size_in_cases_takes_its_enrolment_from_another_analysis(design, goal):
    keys = TIMED | {"design": design, "n_control": None, "solve_for": None, "check": "none"} | goal
    source = RISKS | {"name": "A", "allocation_ratio": 2, "dropout": 0.1}
    first, taken = (a["rows"][0] for a in calculated(text(source, keys | {"size_from": "A"})))
    sizes = {f"n_{arm}": first[f"enrol_{arm}"] for arm in ("vaccine", "control")}
    alone = on_its_own(row(**less(keys | {"solve_for": "power"} | goal | sizes)))
    assert {name: taken[name] for name in alone} == alone
