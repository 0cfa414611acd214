"""The burden-of-illness simulator, against a second programming that draws every subject."""

import numpy as np
import oracles
import pytest
from helpers import row

PLAIN_TRIALS, TRIALS = 6000, 20_000


def plain_arm(size, risk, mean, sd, generator):
    """The log of the mean score, and the sample estimate of its variance, by trial."""
    ill = generator.random((PLAIN_TRIALS, size), dtype=np.float32) < risk
    scores = np.zeros(ill.shape)
    scores[ill] = generator.gamma((mean / sd) ** 2, sd**2 / mean, ill.sum()) if sd else mean
    average = np.where(ill.any(axis=1), scores.mean(axis=1), np.nan)
    return np.log(average), scores.var(axis=1, ddof=1) / (size * average**2)


# Each arm's size, risk, mean and SD; then the null ratio and the direction.
TRIAL = {
    "few cases": ((60, 0.04, 2, 1), (60, 0.2, 4, 2), 1, 1),
    "tens of cases": ((200, 0.15, 3, 1.5), (100, 0.3, 4, 3), 0.7, 1),
    "constant scores": ((80, 0.2, 2, 0), (80, 0.3, 3, 0), 1, 1),
    "around 200 cases": ((400, 0.5, 3, 3), (330, 0.6, 3.3, 2), 1, 1),
    "over 200 skewed cases": ((400, 0.6, 2.8, 8), (400, 0.8, 3, 9), 1, 1),
    "harm": ((90, 0.4, 5, 2), (120, 0.3, 4, 2), 1.1, -1),
}


def keys_of(vaccine, control):
    names = ("n", "p", "mean", "sd")
    arms = {"vaccine": vaccine, "control": control}
    keys = {f"{n}_{arm}": v for arm in arms for n, v in zip(names, arms[arm], strict=True)}
    return keys | {"design": "burden_of_illness", "solve_for": "power", "alpha": 0.025}


@pytest.mark.parametrize("name", TRIAL)
def test_power_and_size_agree_with_drawing_every_subject(name):
    (vaccine, control, r0, sign), generator = TRIAL[name], np.random.default_rng(3)
    alternative = "greater" if sign == 1 else "less"
    found = row(**keys_of(vaccine, control), ratio0=r0, alternative=alternative)
    log_c, variance_c = plain_arm(*control, generator)
    null_risk = r0 * control[1] * control[2] / vaccine[2]
    for result, risk in (("check_power", vaccine[1]), ("check_alpha", null_risk)):
        log_v, variance_v = plain_arm(vaccine[0], risk, *vaccine[2:], generator)
        statistic = (log_v - log_c - np.log(r0)) / np.sqrt(variance_v + variance_c)
        plain = np.mean(sign * statistic < -oracles.upper_point(0.025))
        assert oracles.agree(found[result], plain, TRIALS, PLAIN_TRIALS), (result, plain)


def test_the_formula_holds_for_thousands_of_cases():
    found = row(**keys_of((30_000, 0.095, 3.9, 1.5), (30_000, 0.1, 4, 1.5)))
    assert oracles.agree(found["check_power"], found["power"], TRIALS)
    assert oracles.agree(found["check_alpha"], 0.025, TRIALS)
