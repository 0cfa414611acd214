"""Powers and levels of several tests together, against SciPy's distributions."""

import json
import math

import numpy as np
import oracles
import pytest
from helpers import mistakes, row, whole
from scipy import stats

TITRES = {"design": "gmt_ratio", "alpha": 0.025, "ratio0": 0.67, "ratio1": 1, "sd_ln": 1}
GIVEN = {"solve_for": "power", "n_control": 120}


def text(*analyses, **sections):
    return json.dumps({"analyses": analyses, **sections}, indent=1)


def titre_power(n, ratio1=1):
    """The power of the pooled t test of ``TITRES``, with n in each arm."""
    df, shift = 2 * n - 2, math.log(ratio1 / 0.67) / math.sqrt(2 / n)
    return stats.nct.sf(stats.t.isf(0.025, df), df, shift)


def response_power(n, threshold, rate):
    """The power of the exact binomial test, at a one-sided 0.025."""
    counts = np.arange(n + 1)
    succeeds = stats.binom.sf(counts - 1, n, threshold) <= 0.025
    return stats.binom.pmf(counts[succeeds], n, rate).sum()


def test_antigens_with_the_same_values_each_count_in_the_joint_power():
    antigens = ["A", "B", "C", {"name": "D", "ratio1": 1.1}, {"name": "E", "ratio1": 1.1}]

    def joint(n):
        return titre_power(n) ** 3 * titre_power(n, 1.1) ** 2

    assert row(**TITRES, **GIVEN, antigens=antigens)["power"] == pytest.approx(joint(120))
    needed = next(n for n in range(100, 300) if joint(n) >= 0.9)
    assert row(**TITRES, power=0.9, antigens=antigens)["n_control"] == needed


def test_a_joint_target_on_saw_toothed_powers_adopts_the_stable_size():
    rates = {"design": "response_rate", "alpha": 0.025}
    first = rates | {"name": "A", "p0": 0.7, "p_vaccine": 0.85}
    second = rates | {"name": "B", "p0": 0.4, "p_vaccine": 0.6}
    rule = {"rule": "all", "analyses": ["A", "B"], "power": 0.9}
    joint = {n: response_power(n, 0.7, 0.85) * response_power(n, 0.4, 0.6) for n in range(2, 300)}
    stable = 1 + max(n for n, power in joint.items() if power < 0.9)
    assert min(n for n, power in joint.items() if power >= 0.9) < stable

    found = whole(text(first, second, testing=[rule]))
    assert [each["rows"][0]["n_vaccine"] for each in found["analyses"]] == [stable, stable]
    assert found["testing"][0]["power"] == pytest.approx(joint[stable])


def test_a_family_s_level_is_the_sum_of_one_tail_of_each_two_sided_test():
    def study(alpha):
        members = (TITRES | GIVEN | {"name": name, "alpha": alpha, "sides": 2} for name in "AB")
        return text(*members, testing=[{"rule": "any", "analyses": ["A", "B"], "alpha": 0.025}])

    assert whole(study(0.025))["testing"][0]["alpha"] == 0.025
    (message,) = mistakes(study(0.03))
    assert "one-sided levels, 0.015 and 0.015." in message


def test_a_rule_s_least_power_allows_for_any_dependence_between_antigens():
    several = TITRES | GIVEN | {"name": "A", "antigens": ["X", {"name": "Y", "ratio1": 0.95}]}
    single = TITRES | GIVEN | {"name": "B", "ratio1": 1.1}
    rule = {"rule": "all", "analyses": ["A", "B"]}
    (found,) = whole(text(several, single, testing=[rule]))["testing"]
    powers = [titre_power(120, ratio1) for ratio1 in (1, 0.95, 1.1)]
    assert found["power"] == pytest.approx(math.prod(powers))
    assert found["power_least"] == pytest.approx(1 - sum(1 - power for power in powers))


def test_a_rule_s_least_power_rests_on_each_antigen_s_real_power():
    rates = {"name": "A", "design": "seroresponse", "alpha": 0.025, "test": "wald"}
    rates |= {"difference0": -0.15, "p_vaccine": 0.8, "p_control": 0.8, "antigens": ["X", "Y"]}
    rule = {"rule": "all", "analyses": ["A", "B"]}
    study = text(rates | GIVEN, TITRES | GIVEN | {"name": "B"}, testing=[rule])
    (found,) = whole(study)["testing"]

    def rejects(vaccine, control):
        variance = (vaccine * (1 - vaccine) + control * (1 - control)) / 120
        return vaccine - control + 0.15 > oracles.upper_point(0.025) * math.sqrt(variance)

    arm = oracles.binomial_arm(120, 0.8)
    real = sum(v * c for x, v in arm for y, c in arm if rejects(x / 120, y / 120))
    assert found["power_least"] == pytest.approx(1 - 2 * (1 - real) - (1 - titre_power(120)))
