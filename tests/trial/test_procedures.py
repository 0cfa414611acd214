"""Testing procedures, against trials that are drawn participant by participant."""

import itertools
import json

import numpy as np
import pytest
from helpers import in_trial, whole
from scipy import stats

TRIALS, LEVEL = 20_000, 0.025
NAMES = ["A", "B", "C"]
GRAPH = {
    "weights": {"A": 0.6, "B": 0.4},
    "transitions": {"A": {"B": 0.3, "C": 0.7}, "B": {"A": 0.5, "C": 0.5}, "C": {"A": 1}},
}


def titres(name, ratio, **keys):
    given = {"design": "gmt_ratio", "alpha": LEVEL, "ratio0": 1, "ratio1": ratio, "sd_ln": 1}
    return given | {"name": name} | keys


def solved(analyses, *rules, **sections):
    return whole(json.dumps({"analyses": analyses, "testing": rules} | sections))


def p_values(vaccine, control):
    return stats.ttest_ind(vaccine, control, axis=-1, alternative="greater").pvalue


def holm(p):
    rejected = set()
    for rank, at in enumerate(np.argsort(p)):
        if p[at] > LEVEL / (len(p) - rank):
            break
        rejected.add(at)
    return rejected


def hochberg(p):
    order = np.argsort(p)
    passing = [rank for rank, at in enumerate(order) if p[at] <= LEVEL / (len(p) - rank)]
    return set(order[: max(passing, default=-1) + 1])


def graph(p):
    levels = {at: LEVEL * GRAPH["weights"].get(name, 0) for at, name in enumerate(NAMES)}
    g = {(i, j): GRAPH["transitions"][NAMES[i]].get(NAMES[j], 0) for i in levels for j in levels}
    rejected = set()
    while passing := [at for at in levels if p[at] <= levels[at]]:
        j = passing[0]
        rejected.add(j)
        freed = levels.pop(j)
        levels = {i: level + freed * g[j, i] for i, level in levels.items()}
        g = {
            (i, k): (g[i, k] + g[i, j] * g[j, k]) / (1 - g[i, j] * g[j, i]) if i != k else 0
            for i, k in itertools.product(levels, levels)
        }
    return rejected


def correlated_endpoints(ratios, size, correlation, seed):
    """The p-values of trials in which each participant has one titre for each ratio."""
    generator, shape = np.random.default_rng(seed), (2, TRIALS, size)
    own = generator.standard_normal((len(ratios), *shape), np.float32) * np.sqrt(1 - correlation)
    logs = own + generator.standard_normal(shape, np.float32) * np.sqrt(correlation)
    return p_values(logs[:, 0] + np.log(ratios)[:, None, None], logs[:, 1]).T


def rejections(procedure, p):
    return np.array([[at in found for at in range(p.shape[1])] for found in map(procedure, p)])


@pytest.mark.parametrize("procedure", [holm, hochberg, graph])
def test_a_procedure_has_its_power_and_keeps_the_family_s_error(procedure):
    ratios, rule = [1.8, 1.6, 1.7], {"rule": procedure.__name__, "analyses": NAMES}
    rule |= {"correlation": 0.4} | (GRAPH if procedure is graph else {})
    analyses = list(map(titres, NAMES, ratios))
    (found,) = solved(analyses, rule, trial={"enrol": 120})["testing"]
    rejected = rejections(procedure, correlated_endpoints(ratios, 60, 0.4, 1))
    assert found["power"] == pytest.approx(rejected.mean(axis=0), abs=0.013)
    assert found["power_all"] == pytest.approx(rejected.all(axis=1).mean(), abs=0.013)
    assert found["power_any"] == pytest.approx(rejected.any(axis=1).mean(), abs=0.013)
    for truth in ([1, 1, 1], [5, 1, 1]):
        rejected = rejections(procedure, correlated_endpoints(truth, 20, 0.4, 2))
        assert rejected[:, np.equal(truth, 1)].any(axis=1).mean() < LEVEL + 0.003


def test_dunnett_s_has_its_power_and_spends_the_family_s_error():
    ratios, trial = [1.6, 1.8], {"arms": {"A": 2, "B": 2, "Placebo": 3}, "enrol": 175}
    analyses = [titres(n, ratio, vaccine_arm=n) for n, ratio in zip("AB", ratios, strict=True)]
    (found,) = solved(analyses, {"rule": "dunnett", "analyses": ["A", "B"]}, trial=trial)["testing"]
    generator = np.random.default_rng(3)
    doses, placebo = generator.normal(size=(2, TRIALS, 50)), generator.normal(size=(TRIALS, 75))
    rejected = p_values(doses + np.log(ratios)[:, None, None], placebo) <= found["nominal_alpha"]
    assert found["power"] == pytest.approx(rejected.mean(axis=1), abs=0.012)
    assert found["power_all"] == pytest.approx(rejected.all(axis=0).mean(), abs=0.012)
    false = (p_values(doses, placebo) <= found["nominal_alpha"]).any(axis=0)
    assert false.mean() == pytest.approx(LEVEL, abs=0.003)


def test_dunnett_s_level_against_a_margin_has_the_null_s_correlation():
    risks = {"design": "proportions", "alpha": LEVEL, "ve0": 0.3, "ve1": 0.7, "p_control": 1e-3}
    analyses = [risks | {"name": arm, "vaccine_arm": arm, "check": "none"} for arm in "AB"]
    trial = {"arms": ["A", "B", "Placebo"], "enrol": 90_000}
    (found,) = solved(analyses, {"rule": "dunnett", "analyses": ["A", "B"]}, trial=trial)["testing"]
    both = stats.multivariate_normal(cov=[[1, 0.7 / 1.7], [0.7 / 1.7, 1]])
    assert both.cdf([stats.norm.isf(found["nominal_alpha"])] * 2) == pytest.approx(0.975, abs=2e-5)


def test_a_member_with_antigens_is_recomputed_at_its_level():
    """Thirteen antigens at 90% have 66.5% at a quarter of the level, where a shift gives 77.2%."""
    many = titres("A", 1.3, antigens=13, power=0.9)
    others = [titres(name, 1, size_from="A") for name in "BCD"]
    rule = {"rule": "graph", "analyses": list("ABCD"), "weights": dict.fromkeys("ABCD", 0.25)}
    assert solved([many, *others], rule)["testing"][0]["power"][0] == pytest.approx(0.665, abs=4e-3)


def test_k_of_m_correlated_antigens():
    ratios = [1.5, 1.6, 1.7, 1.9, 2]
    antigens = [{"name": f"Type {ratio}", "ratio1": ratio} for ratio in ratios]
    keys = titres("A", 2, antigens=antigens, antigens_needed=4, correlation=0.5)
    found = in_trial(whole(json.dumps({"trial": {"enrol": 100}, "analyses": [keys]})))["A"]
    successes = (correlated_endpoints(ratios, 50, 0.5, 4) <= LEVEL).sum(axis=1)
    at_least = [(successes >= count).mean() for count in range(1, 6)]
    assert found["power_by_count"] == pytest.approx(at_least, abs=0.012)
    assert found["power"] == found["power_by_count"][3] > found["power_least"]


def after_looks(efficacy, of_secondary, nominal, bounds, *, shared=0.0):
    """Each trial's two claims, from 1,500 participants an arm with a time to each disease."""
    generator, claims = np.random.default_rng(5), []
    vaccinated = np.arange(3000) < 1500
    for _ in range(8):
        first, second = generator.random((2, 1000, 3000), np.float32)
        second = np.where(generator.random(second.shape, np.float32) < shared, first, second)
        first = first / np.where(vaccinated, 0.04 * (1 - efficacy), 0.04)
        second = second / np.where(vaccinated, 0.04 * (1 - of_secondary), 0.04)
        dates, going = np.sort(np.partition(first, 80)[:, :80]), np.ones(1000, bool)
        won = np.zeros((2, 1000), bool)
        for count, bound, level in zip((40, 80), bounds, nominal, strict=True):
            date = dates[:, count - 1 : count]
            stops = going & ((first <= date)[:, :1500].sum(axis=1) <= bound)
            vaccine, control = (arm.sum(axis=1) for arm in np.split(second <= date, 2, axis=1))
            pooled = (vaccine + control) / 3000
            z = (control - vaccine) / np.sqrt(3000 * pooled * (1 - pooled))
            won |= [stops, stops & (stats.norm.sf(z) <= level)]
            going &= ~stops
        claims.append(won)
    return np.hstack(claims).mean(axis=1)


def test_a_sequence_after_looks_has_its_power_and_keeps_the_error():
    looks = {"looks": [40, 80], "spending": "pocock"}
    common = {"alpha": LEVEL, "ve0": 0, "p_control": 0.04}
    analyses = [
        common | {"name": "A", "design": "cases", "ve1": 0.55, "sequential": looks},
        common | {"name": "B", "design": "proportions", "ve1": 0.5},
    ]
    rule = {"rule": "sequence", "analyses": ["A", "B"], "spending": "pocock"}
    found = solved(analyses, rule, trial={"enrol": 3000})
    bounds, (result,) = in_trial(found)["A"]["efficacy_bounds"], found["testing"]
    nominal = result["nominal_alpha"]
    assert result["power"] == pytest.approx(after_looks(0.55, 0.5, nominal, bounds), abs=0.02)
    assert after_looks(0.35, 0, nominal, bounds, shared=1)[1] < LEVEL + 0.004


PROCEDURES = [
    {"rule": "holm"},
    {"rule": "hochberg"},
    {"rule": "graph"} | GRAPH,
    {"rule": "dunnett"},
]


@pytest.mark.parametrize("rule", PROCEDURES, ids=lambda rule: rule["rule"])
def test_a_declared_trial_is_the_least_that_meets_each_target_under_the_procedure(rule):
    targets, arms = [0.9, 0.85, 0.8], [*NAMES, "Placebo"]
    analyses = [
        titres(name, 1.5, vaccine_arm=name, power=target)
        for name, target in zip(NAMES, targets, strict=True)
    ]
    found = solved(analyses, rule | {"analyses": NAMES}, trial={"arms": arms})
    assert np.all(np.array(found["testing"][0]["power"]) >= targets)
    assert [row["power_adjusted"] for row in in_trial(found).values()] == found["testing"][0][
        "power"
    ]
    trial = {"arms": arms, "enrol": found["trial"]["enrol_total"] - 4}
    smaller = solved(analyses, rule | {"analyses": NAMES}, trial=trial)
    assert np.any(np.array(smaller["testing"][0]["power"]) < targets)
    assert "target_missed" in json.dumps(smaller) and "target_missed" not in json.dumps(found)


CASES = {"design": "cases", "role": "primary", "alpha": LEVEL, "ve0": 0.3, "ve1": 0.7}
EXACT = {"design": "proportions", "alpha": LEVEL, "ve0": 0, "ve1": 0.7, "method": "exact"}
COHORTS = {"cohorts": ["A", "B"]}


@pytest.mark.parametrize(
    ("keys", "trial"),
    [
        (lambda name: CASES | {"p_control": 0.02}, {}),
        (lambda name: EXACT | {"p_control": 0.1}, {}),
        (lambda name: titres(name, 1.4, subset="needed"), {}),
        (lambda name: titres(name, 1.4, cohort=name), COHORTS),
    ],
    ids=["counts", "exact", "subsets", "cohorts"],
)
def test_like_members_get_like_sizes_that_meet_their_targets(keys, trial):
    analyses = [keys(name) | {"name": name, "power": 0.9} for name in "AB"]
    trial = trial | {"arms": ["Vaccine", "Placebo"]}
    found = solved(analyses, {"rule": "holm", "analyses": ["A", "B"]}, trial=trial)
    one, other = in_trial(found).values()
    assert one["n_total"] == pytest.approx(other["n_total"], abs=2)
    assert one.get("cases_total") == other.get("cases_total")
    assert all(0.9 <= power < 0.935 for power in found["testing"][0]["power"])


@pytest.mark.parametrize("correlation", [0.7, [[1, 0.7, 0], [0.7, 1, 0.2], [0, 0.2, 1]]])
@pytest.mark.parametrize("sections", [{}, {"trial": {"arms": ["Vaccine", "Placebo"]}}])
def test_a_joint_target_is_met_at_its_correlation(correlation, sections):
    analyses, rule = (
        [titres(n, 1.4) for n in NAMES],
        {"rule": "all", "analyses": NAMES, "power": 0.8},
    )
    found = solved(analyses, rule | {"correlation": correlation}, **sections)
    assert 0.8 <= found["testing"][0]["power"] < 0.804
    assert (
        found["trial"]["enrol_total"] < solved(analyses, rule, **sections)["trial"]["enrol_total"]
    )


def test_a_small_exact_trial_is_no_larger_than_its_procedure_needs():
    text = """
trial: {arms: {A: 2, B: 2, Control: 1}}
defaults: {design: proportions, alpha: 0.025, dropout: 10%, test: fisher, ve0: 0, p_control: 100%}
analyses:
  - {name: A, vaccine_arm: A, ve1: 60%, power: 80%}
  - {name: B, vaccine_arm: B, ve1: 100%, power: 80%}
testing: [{rule: holm, analyses: [A, B]}]
"""
    results = whole(text)
    assert results["trial"]["enrol_total"] == 45 and min(results["testing"][0]["power"]) >= 0.8
