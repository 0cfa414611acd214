"""Whole numbers, against arithmetic in fractions."""

import math
from fractions import Fraction

import numpy as np
import oracles
import pytest

from vereport.stats import rounding

SPLITS = {"groups": oracles.split_groups, "total": oracles.split_total}
RATIOS = ["1:1000", "1:10", "7:100", "1:3", "7:10", "1:1", "11:10", "7:3", "55:1", "1000:1"]


def test_enrolment_is_not_raised_by_floating_point():
    sizes = np.array([*range(1, 1001), 10**8, 7 * 10**8, 10**9 - 1])
    for thousandths in range(1000):
        expected = -(-sizes * 1000 // (1000 - thousandths))
        assert (rounding.enrolment(sizes, thousandths / 1000) == expected).all(), thousandths


@pytest.mark.parametrize("rule", SPLITS)
def test_splits_are_those_of_exact_fractions(rule):
    steps = [*range(1, 400), 1001, 2002, 999_000, 10**9]
    for ratio in RATIOS:
        found = rounding.split(np.array(steps, dtype=float), float(oracles.fraction(ratio)), rule)
        assert list(zip(*found, strict=True)) == [SPLITS[rule](n, ratio) for n in steps], ratio


@pytest.mark.parametrize("rule", SPLITS)
@pytest.mark.parametrize("least", [1, 2])
def test_the_lowest_step_is_the_first_that_fills_both_arms(rule, least):
    for ratio in RATIOS:
        step = int(rounding.lowest_step(float(oracles.fraction(ratio)), rule, least))
        assert min(SPLITS[rule](step, ratio)) >= least > min(SPLITS[rule](step - 1, ratio)), ratio


def test_a_real_excess_over_a_whole_number_still_rounds_up():
    size = 999_999_001
    assert rounding.split(float(size), 0.001, "groups")[0] == math.ceil(Fraction(size, 1000))
