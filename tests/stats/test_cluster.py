"""The cluster simulator, against a second programming that draws every subject."""

import numpy as np
import oracles
import pytest
from helpers import row

PLAIN_TRIALS, TRIALS = 5000, 20_000


def plain_arm(keys, arm, risk, generator):
    """Each cluster's size and cases, by trial."""
    shape = (PLAIN_TRIALS, keys[f"clusters_{arm}"])
    mean, cv, icc = keys[f"cluster_size_{arm}"], keys["cluster_size_cv"], keys["icc"]
    sizes = generator.gamma(1 / cv**2, mean * cv**2, shape) if cv else np.full(shape, mean)
    sizes = np.maximum(sizes.round(), 1).astype(int)
    weight = (1 - icc) / icc if icc else 0
    risks = (
        generator.beta(risk * weight, (1 - risk) * weight, shape) if icc else np.full(shape, risk)
    )
    cluster = np.repeat(np.arange(sizes.size), sizes.ravel())
    ill = generator.random(len(cluster)) < risks.ravel()[cluster]
    return sizes, np.bincount(cluster, ill).reshape(shape)


def plain_statistics(arms, r0):
    """The ICC by a one-way analysis of variance within the arms, as Donner and Klar give it."""
    clusters, subjects = sum(m.shape[1] for m, _ in arms), sum(m.sum(1) for m, _ in arms)
    between = within = 0
    for m, x in arms:
        between += (m * (x / m - (x.sum(1) / m.sum(1))[:, None]) ** 2).sum(1) / (clusters - 2)
        within += (x * (1 - x / m)).sum(1) / (subjects - clusters)
    weighted = [(m**2).sum(1) / m.sum(1) for m, _ in arms]
    typical = (subjects - sum(weighted)) / (clusters - 2)
    icc = np.maximum(between - within, 0) / np.maximum(between + (typical - 1) * within, 1e-300)
    tables = [
        (count.sum(1) / (1 + (size - 1) * icc)).tolist()
        for (m, x), size in zip(arms, weighted, strict=True)
        for count in (x, m)
    ]
    return np.array([oracles.score(*table, r0) for table in zip(*tables, strict=True)])


def trial(clusters, sizes, cv, icc, **others):
    keys = {"cluster_size_cv": cv, "icc": icc, **others}
    for arm, count, size in zip(("vaccine", "control"), clusters, sizes, strict=True):
        keys |= {f"clusters_{arm}": count, f"cluster_size_{arm}": size}
    return keys


TRIAL = {
    "equal clusters": trial((12, 12), (20, 20), 0, 0.05, p_control=0.3, ve0=0, ve1=0.5),
    "varying clusters": trial((16, 8), (15, 25), 0.7, 0.1, p_control=0.4, ve0=0.2, ve1=0.6),
    "three an arm": trial((3, 3), (50, 50), 0.3, 0.08, p_control=0.3, ve0=0, ve1=0.6),
    "no correlation": trial((10, 10), (12, 12), 0.4, 0, p_control=0.2, ve0=-0.3, ve1=0.4),
    "harm": trial((15, 20), (6, 6), 0, 0.3, p_control=0.2, ve0=0, ve1=-1, alternative="less"),
    "many, drawn from a table": trial((60, 50), (8, 10), 0.6, 0.1, p_control=0.2, ve0=0, ve1=0.4),
    "many, drawn by kind": trial((400, 300), (4, 5), 0.3, 0.2, p_control=0.2, ve0=0, ve1=0.2),
}


@pytest.mark.parametrize("name", TRIAL)
def test_power_and_size_agree_with_drawing_every_subject(name):
    keys, generator = TRIAL[name], np.random.default_rng(2)
    found = row(design="cluster", solve_for="power", alpha=0.025, **keys)
    sign = -1 if "alternative" in keys else 1
    for result, efficacy in (("check_power", "ve1"), ("check_alpha", "ve0")):
        risks = {"vaccine": (1 - keys[efficacy]) * keys["p_control"], "control": keys["p_control"]}
        arms = [plain_arm(keys, arm, risk, generator) for arm, risk in risks.items()]
        statistics = plain_statistics(arms, 1 - keys["ve0"])
        plain = np.mean(sign * statistics < -oracles.upper_point(0.025))
        assert oracles.agree(found[result], plain, TRIALS, PLAIN_TRIALS), (result, plain)


def test_the_formula_holds_for_many_clusters():
    keys = trial((120, 120), (20, 20), 0.4, 0.03, p_control=0.4, ve0=0, ve1=0.12)
    found = row(design="cluster", solve_for="power", alpha=0.025, simulations=10_000, **keys)
    assert oracles.agree(found["check_power"], found["power"], 10_000)
    assert oracles.agree(found["check_alpha"], 0.025, 10_000)


def test_clusters_of_one_are_the_exact_score_test():
    keys = trial((40, 30), (1, 1), 0, 0.2, p_control=0.5, ve0=0.1, ve1=0.6)
    found = row(design="cluster", solve_for="power", alpha=0.025, **keys)
    for result, ratio in (("check_power", 0.4), ("check_alpha", 0.9)):
        exact = oracles.proportions_exact("score", 40, 30, 0.5, 0.9, ratio, 0.025)
        assert oracles.agree(found[result], exact, TRIALS)
