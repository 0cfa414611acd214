"""Event probabilities under accrual, against numerical integration over the time of entry."""

import itertools
import math

import numpy as np
import oracles
import pytest

from vereport.stats.accrual import FollowUp

# Caps below the least follow-up, between the least and the most, and above the most.
PLANS = [
    plan
    for plan in itertools.product([0, 1e-4, 12], [0, 6], [math.inf, 4, 10, 40], [0, 0.03])
    if plan[0] + plan[1]
]


def model(accrual, minimum, cap, loss):
    return FollowUp(accrual=accrual, minimum=minimum, cap=cap, loss=loss)


@pytest.mark.parametrize("hazard", [1e-11, 8e-5, 0.02, 3])
def test_event_probability(hazard):
    for plan in PLANS:
        expected = oracles.event_probability(hazard, *plan)
        found = model(*plan).event_probability(hazard)
        assert found == pytest.approx(expected, rel=1e-9, abs=0), plan


def test_event_probability_by_a_date():
    for plan in PLANS:
        dates = np.linspace(0, plan[0] + plan[1], 8)
        expected = [oracles.event_probability(0.02, *plan, time=date) for date in dates]
        found = model(*plan).event_by_date(0.02, dates)
        assert found == pytest.approx(expected, rel=1e-9, abs=0), plan
