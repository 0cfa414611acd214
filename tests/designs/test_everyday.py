"""Lower responses, equivalence, one arm, precision, certain risks and assurance with looks."""

import numpy as np
import pytest
from helpers import calculated, codes, first_page, in_trial, mistakes, row, warned, whole
from scipy import stats

from vereport.study.load import solve_analysis

TITRES = {"design": "gmt_ratio", "solve_for": "power", "n_control": 40, "sd_ln": 0.55}
LOOK = {"looks": [0.5, 1], "spending": "obrien_fleming"}
EFFICACY = {"alpha": 0.025, "power": 0.9, "ve0": 0.3, "ve1": 0.7}


def study(*analyses, top=""):
    return f"{top}\nanalyses:\n" + "".join(f"  - {{{each}}}\n" for each in analyses)


def test_the_t_tests_agree_with_drawn_titres():
    random = np.random.default_rng(4)
    vaccine, control = (random.normal(0, 0.55, (40_000, n)) for n in (80, 40))

    def rejects(shift, side):
        return stats.ttest_ind(vaccine + shift, control, axis=1, alternative=side).pvalue <= 0.025

    keys = TITRES | {"alpha": 0.025, "allocation_ratio": 2, "ratio1": 0.85}
    within = rejects(np.log(0.85 * 1.5), "greater") & rejects(np.log(0.85 / 1.5), "less")
    assert row(**keys, margin=1.5)["power"] == pytest.approx(within.mean(), abs=0.007)
    lower = row(**keys, ratio0=1.1, alternative="less")["power"]
    assert lower == pytest.approx(rejects(np.log(0.85 / 1.1), "less").mean(), abs=0.007)
    one = stats.ttest_1samp(control + np.log(1.3), 0, axis=1, alternative="greater").pvalue <= 0.025
    alone = row(
        design="gmt", solve_for="power", n_vaccine=40, sd_ln=0.55, alpha=0.025, gmt0=10, gmt1=13
    )
    assert alone["power"] == pytest.approx(one.mean(), abs=0.007)


def test_two_sides_follow_the_truth_only_with_no_margin_and_one_side():
    keys = TITRES | {"alpha": 0.05, "sides": 2}
    higher = row(**keys, ratio0=1, ratio1=1.25)["power"]
    assert row(**keys, ratio0=1, ratio1=0.8)["power"] == pytest.approx(higher)
    assert row(**keys, ratio0=0.9, ratio1=0.72)["power"] < 0.001
    mixed = [{"name": "A", "ratio1": 0.8}, {"name": "B", "ratio1": 1.25}]
    assert row(**keys, ratio0=1, antigens=mixed)["power"] < 0.001


@pytest.mark.parametrize("test", ["score_mn", "score", "newcombe", "wald"])
def test_a_risk_difference_is_seroresponse_on_the_complements(test):
    keys = {"alpha": 0.025, "power": 0.9, "test": test, "allocation_ratio": 2, "method": "exact"}
    risks = row(design="risk_difference", difference0=0.2, p_vaccine=0.12, p_control=0.1, **keys)
    rates = row(design="seroresponse", difference0=-0.2, p_vaccine=0.88, p_control=0.9, **keys)
    for name in ("n_total", "power", "actual_alpha"):
        assert risks[name] == pytest.approx(rates[name])


@pytest.mark.parametrize(
    ("keys", "goal", "null"),
    [
        ({"design": "proportions", "ve0": 0, "p_control": 0.1}, "ve1", 0),
        ({"design": "gmt_ratio", "ratio0": 1, "sd_ln": 1}, "ratio1", 1),
        ({"design": "seroresponse", "difference0": 0, "p_control": 0.5}, "p_vaccine", 0.5),
        ({"design": "risk_difference", "difference0": 0, "p_control": 0.5}, "p_vaccine", 0.5),
    ],
)
def test_alternative_picks_the_side_of_a_two_sided_search(keys, goal, null):
    keys |= {"power": 0.8, "solve_for": goal, "n_control": 500}
    for side, sign in (("greater", 1), ("less", -1)):
        found = row(**keys, alpha=0.05, sides=2, alternative=side)[goal]
        assert sign * (found - null) > 0
        assert found == pytest.approx(row(**keys, alpha=0.025, alternative=side)[goal])


def test_a_precision_sizes_a_trial_and_publishes_no_power():
    rate = "name: R, design: response_rate, precision: ±5%, p_vaccine: 90%, dropout: 10%"
    small = "name: G, design: gmt, precision: 1.2, sd_log10: 0.5, subset: 30 participants"
    text = study(rate, small, top="trial: {arms: {Vaccine: 2, Placebo: 1}}\ndefaults: {power: 90%}")
    assert "taken by no analysis" in mistakes(text)[0]
    results = whole(text.replace("defaults: {power: 90%}", ""))
    found = in_trial(results)["R"]
    assert results["trial"]["enrol_total"] == 264 and found["n_vaccine"] == 158
    assert not [name for name in found if "power" in name]
    assert warned(results) == {"target_missed"}


def test_a_trial_that_tests_nothing_says_so():
    page = first_page(
        study(
            "name: S, design: safety",
            "name: G, design: gmt, solve_for: precision, sd_log10: 0.5, vaccine_arm: A",
            top="trial: {arms: [A, B, C], control: C, enrol: 60}",
        )
    )
    assert "No hypothesis is tested" in page and "ower" not in page


def test_a_certain_risk_is_exact_and_a_bare_one_is_doubted():
    keys = "design: proportions, alpha: 0.025, power: 80%, ve0: 0, p_vaccine: [0%, 30%], p_control:"
    (sure,), (bare,), (likely,) = (calculated(study(f"{keys} {p}")) for p in ("100%", "1", "90%"))
    assert "suspect_risk" in {each["code"] for each in bare["warnings"]}
    assert "suspect_risk" not in {each["code"] for each in sure["warnings"]}
    assert [each["method"] for each in likely["rows"]] == ["exact", "asymptotic"]
    plain = {"design": "proportions", "alpha": 0.025, "power": 0.8, "ve0": 0, "p_control": 1}
    for test in ("score", "score_skew", "log", "poisson", "chi_square_cc"):
        assert row(**plain, ve1=1, test=test)["power"] >= 0.8
    assert "certain_control" in codes(**plain, ve1=0.6) - codes(**plain, ve1=0.6, test="fisher")


def test_cox_with_looks_is_sized_on_its_real_test():
    keys = EFFICACY | {"design": "cox", "ve1": 0.75, "sequential": LOOK, "simulations": 4000}
    for incidence in ({}, {"p_event_control": 0.01}):
        formula = row(**keys, **incidence)
        real = row(**keys, **incidence, method="simulation")
        assert formula["check_power"] < 0.88 < 0.9 <= real["power"]
        assert real["look_events"][-1] > formula["look_events"][-1]


@pytest.mark.parametrize(
    ("design", "extra"),
    [("cases", {}), ("cox", {"check": "none"}), ("proportions", {"p_control": 0.02})],
)
def test_assurance_with_looks_is_the_mean_of_the_sequential_power(design, extra):
    keys = EFFICACY | extra | {"design": design, "sequential": LOOK}
    found = row(**keys, uncertainty={"ve1": [0.45, 0.84]})
    nodes, weights = np.polynomial.hermite_e.hermegauss(25)
    ends = np.log([0.55, 0.16])
    size = "n_control" if design == "proportions" else "cases_total"
    held = keys | {"power": None, "solve_for": "power", size: found[size], "check": "none"}
    held = {name: value for name, value in held.items() if value is not None}
    powers = [
        row(**held | {"ve1": float(1 - np.exp(ends.mean() + x * np.ptp(ends) / 3.92))})["power"]
        for x in nodes
    ]
    assert found["assurance"] == pytest.approx(weights @ powers / weights.sum(), abs=0.002)


def test_assurance_over_the_incidence_is_the_mean_of_the_power_at_the_end():
    keys = EFFICACY | {"design": "cases", "rate_control": 0.008, "exposure": 1, "sequential": LOOK}
    found = row(**keys, uncertainty={"rate_control": [0.004, 0.016]})
    del keys["power"]
    keys |= {"solve_for": "power"} | {name: found[name] for name in ("cases_total", "n_control")}
    nodes, weights = np.polynomial.hermite_e.hermegauss(25)
    rates = 0.008 * np.exp(nodes * np.log(4) / 3.92)
    powers = [row(**keys | {"rate_control": float(rate)})["power_at_end"] for rate in rates]
    assert found["assurance"] == pytest.approx(weights @ powers / weights.sum(), abs=0.002)


TITRE = "design: gmt_ratio, power: 90%, ratio0: 0.67, ratio1: 1, sd_ln: 1"
DISEASE = "design: cox, power: 90%, ve0: 0, p_event_control: 5%"
LOOKING = f"{DISEASE}, ve1: 50%, check: none, sequential: {{looks: [0.5, 1], spending: pocock}}"


@pytest.mark.parametrize(
    ("default", "taker", "passed"),
    [
        ("alternative: less", f"{DISEASE}, ve1: -50%", TITRE),
        ("margin: 1.5", "design: lot_consistency, lots: 3, power: 90%, sd_ln: 1", TITRE),
        ("method: simulation", f"{DISEASE}, ve1: 50%, simulations: 500", LOOKING),
        ("uncertainty: {ve1: [30%, 64%]}", f"{DISEASE}, ve1: 50%", LOOKING),
        (
            "precision: 10%, confidence: 90%",
            "design: case_control, ve1: 50%, coverage: 50%",
            "design: response_rate, power: 90%, p0: 70%, p_vaccine: 85%",
        ),
    ],
)
def test_a_default_that_passed_an_analysis_by_still_does(default, taker, passed):
    _, found = calculated(study(taker, passed, top=f"defaults: {{alpha: 0.025, {default}}}"))
    (alone,) = calculated(study(passed, top="defaults: {alpha: 0.025}"))
    alone["rows"][0].pop("power_in_trial", None)
    assert found["rows"][0].items() >= alone["rows"][0].items()


def test_in_a_trial_one_alternative_cannot_reach_disease_and_titres():
    top = "trial: {arms: [A, B]}\ndefaults: {alpha: 0.025, alternative: less}"
    lower = TITRE.replace("0.67", "1.5")
    assert "different things" in mistakes(study(f"{DISEASE}, ve1: -50%", lower, top=top))[0]


@pytest.mark.parametrize(
    "keys",
    [
        "design: stepped_wedge",
        "design: seroresponse, test: mcnemar",
        "design: gmt_ratio, wilcoxon: yes",
        "design: case_control, matched_sets: 3",
        "design: cases, cluster_size: 30",
        "design: cluster, cases_total: 30",
    ],
)
def test_what_is_not_offered_is_said_plainly(keys):
    assert any("vereport does not offer" in each for each in mistakes(study(keys)))


def test_looks_at_shares_of_the_participants_hold_those_at_every_efficacy():
    keys = {"design": "proportions", "alpha": 0.025, "ve0": 0.1, "p_control": 0.04, "check": "none"}
    keys |= {"solve_for": "power", "n_control": 1500, "sequential": LOOK}
    solution = solve_analysis(keys | {"ve1": 0.55})
    table = {k.name: v for k, v in solution.design.exhibits["success"](solution).columns}
    at, other = table["effect"].index("30%"), row(**keys, ve1=0.3)
    assert table["any"][at] == pytest.approx(other["power"])
    assert table["expected_cases"][at] == pytest.approx(other["expected_cases"])
