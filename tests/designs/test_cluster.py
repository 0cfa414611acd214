"""Solving for the cluster size, against the second programming of the formula."""

import itertools
import re

import oracles
import pytest
from helpers import row, solve

from vereport.errors import StudyError

KEYS = {"design": "cluster", "p_control": 0.2, "ve0": 0.1, "alpha": 0.05, "check": "none"}
KEYS |= {"solve_for": "cluster_size", "sides": 2}


def power(kv, kc, size, cv, icc, ve1):
    sign = 1 if ve1 > 0.1 else -1
    return oracles.cluster_power(kv, kc, size, size, cv, icc, 0.2, 0.9, 1 - ve1, 0.025, sign)


def test_the_cluster_size_is_the_smallest_that_reaches_the_target():
    axes = {"clusters_control": [25, 60], "allocation_ratio": [1, 1.5], "ve1": [0.55, -0.6]}
    axes |= {"cluster_size_cv": [0, 0.6], "icc": [0, 0.04], "power": [0.7, 0.9]}
    rows = solve(**KEYS, **axes)["rows"]
    for found, values in zip(rows, itertools.product(*axes.values()), strict=True):
        kc, ratio, ve1, cv, icc, target = values
        clusters, size = oracles.split_groups(kc, ratio), found["cluster_size_control"]
        reached, short = (power(*clusters, m, cv, icc, ve1) for m in (size, size - 1))
        assert short < target <= reached
        assert found["power"] == pytest.approx(reached, abs=1e-10)
        assert found["n_total"] == sum(clusters) * size
        effect = oracles.design_effect(clusters[0], size, cv, icc)
        assert found["design_effect_vaccine"] == pytest.approx(effect)


@pytest.mark.parametrize(("ratio", "cv"), [(1, 0), (2, 0.5), (0.5, 0.3)])
def test_a_target_above_the_ceiling_names_the_fewest_clusters_that_could_work(ratio, cv):
    keys = KEYS | {"ve1": 0.5, "icc": 0.1, "cluster_size_cv": cv, "power": 0.9}
    with pytest.raises(StudyError, match="ceiling") as refusal:
        row(**keys, allocation_ratio=ratio, clusters_control=6)
    named = int(re.search(r"at least (\d+) control", str(refusal.value))[1])
    assert named == next(
        kc
        for kc in itertools.count(6)
        if power(*oracles.split_groups(kc, ratio), 1e12, cv, 0.1, 0.5) > 0.9
    )
    assert row(**keys, allocation_ratio=ratio, clusters_control=named)["power"] >= 0.9


def test_dropout_inflates_subjects_and_not_clusters():
    keys = KEYS | {"solve_for": "sample_size", "ve1": 0.5, "icc": 0.05, "power": 0.8}
    plain, inflated = (row(**keys, cluster_size=10.5, **extra) for extra in ({}, {"dropout": 0.3}))
    assert inflated["clusters_total"] == plain["clusters_total"]
    assert inflated["enrol_control"] == 15 * plain["clusters_control"]
