"""The sequential simulators against plain ones, which follow every participant."""

import math

import numpy as np
import oracles
import pytest
from helpers import row
from scipy import stats

TRIALS = 2500
LOOKS = {"looks": [0.4, 0.7, 1], "spending": "pocock"}
GIVEN = {"solve_for": "power", "alpha": 0.025, "ve0": 0.2, "ve1": 0.5}


def outcome(found, look_at):
    """The look of success, or minus that of futility, or 0. ``look_at`` analyses a look."""
    for at, bound in enumerate(found["z_bounds"]):
        z, futile = look_at(at)
        if z >= bound:
            return at + 1
        low = found["futility_z_bounds"][at]
        if low is not None and (futile() if "futility_ve" in found else z <= low):
            return -at - 1
    return 0


def assert_agrees(found, trial):
    """``trial`` takes the true ratio and what was found, and gives a trial's outcome."""
    outcomes = np.array([trial(found["ratio1"], found) for _ in range(TRIALS)])
    ignoring = found | {"futility_z_bounds": [None] * len(found["z_bounds"])}
    pairs = [
        (
            np.mean([trial(found["ratio0"], ignoring) > 0 for _ in range(TRIALS)]),
            found["check_alpha"],
        )
    ]
    pairs.append((np.mean(outcomes > 0), found["check_power"]))
    for at in range(len(found["z_bounds"])):
        pairs.append((np.mean(outcomes == at + 1), found["check_efficacy_probability"][at]))
        pairs.append((np.mean(outcomes == -at - 1), found["check_futility_probability"][at]))
    for plain, quick in pairs:
        assert abs(plain - quick) <= 4 * math.sqrt(max(quick * (1 - quick), 1e-3) / TRIALS), pairs


def logrank(time, event, vaccine, ratio):
    order = np.argsort(time)
    event, vaccine = event[order], vaccine[order]
    y_v, y_c = (arm[::-1].cumsum()[::-1][event] for arm in (vaccine, ~vaccine))
    share = ratio * y_v / (ratio * y_v + y_c)
    return -(vaccine[event] - share).sum() / math.sqrt((share * (1 - share)).sum())


@pytest.mark.parametrize(
    ("keys", "rule"),
    [
        ({"n_control": 150, "p_event_control": 0.6}, {"futility_conditional_power": 0.2}),
        (
            {"n_control": 100, "allocation_ratio": 2, "rate_control": 0.4, "loss_rate": 0.2}
            | {"accrual_time": 3, "min_follow_up": 0.5},
            {"futility_ve": [0.2, 0.35]},
        ),
        (
            {"n_control": 500, "rate_control": 0.12, "max_follow_up": 1}
            | {"accrual_time": 2, "min_follow_up": 1},
            {"futility_spending": "pocock", "futility_beta": 0.3},
        ),
        ({"n_control": 25, "rate_control": 1, "accrual_time": 2, "min_follow_up": 1}, {}),
    ],
    ids=["together", "staggered", "capped", "small"],
)
def test_cox(keys, rule):
    generator = np.random.default_rng(1)

    def trial(ratio, found):
        size = found["n_total"]
        vaccine = np.arange(size) < found["n_vaccine"]
        entry = generator.uniform(0, keys.get("accrual_time", 0), size)
        onset = generator.exponential(1 / (keys.get("rate_control", 1) * ratio**vaccine))
        leaves = generator.exponential(1 / keys.get("loss_rate", 1e-12), size)
        leaves = np.minimum(leaves, keys.get("max_follow_up", np.inf))
        dates = np.sort(np.where(onset < leaves, entry + onset, np.inf))

        def look_at(at):
            date = dates[found["look_events"][at] - 1]
            if date == np.inf and at < 2:
                return math.nan, bool
            time = np.minimum(np.minimum(onset, leaves), date - entry)
            data = time, (onset < leaves) & (entry + onset <= date), vaccine
            return logrank(*data, 0.8), lambda: logrank(*data, 1 - found["futility_ve"][at]) <= 0

        return outcome(found, look_at)

    assert_agrees(row(design="cox", **GIVEN, **keys, sequential=LOOKS | rule), trial)


@pytest.mark.parametrize("design", ["proportions", "poisson_rates"])
def test_counts(design):
    generator, risks = np.random.default_rng(2), design == "proportions"
    keys = {"p_control": 0.15} if risks else {"rate_control": 0.1, "exposure": 2, "test": "W2"}

    def trial(ratio, found):
        arms = (601, ratio), (301, 1)
        if risks:
            people = [generator.random(n) < 0.15 * factor for n, factor in arms]
        else:
            people = [generator.random(generator.poisson(0.2 * f, n).sum()) for n, f in arms]

        def look_at(at):
            t = LOOKS["looks"][at]
            n_v, n_c = (math.ceil(t * n) if risks else t * n for n, _ in arms)
            sizes = zip(people, (n_v, n_c), strict=True)
            x_v, x_c = (int(arm[:n].sum() if risks else (arm <= t).sum()) for arm, n in sizes)
            rho = 0.8 * n_v / n_c
            z = (
                oracles.score(x_v, n_v, x_c, n_c, 0.8)
                if risks
                else (x_v - rho * x_c) / math.sqrt(rho * (x_v + x_c))
            )
            return -z, lambda: x_v / n_v >= 0.7 * x_c / n_c

        return outcome(found, look_at)

    sequential = LOOKS | {"futility_ve": 0.3}
    found = row(design=design, **GIVEN, **keys, n_vaccine=601, n_control=301, sequential=sequential)
    assert_agrees(found, trial)


def test_with_no_incidence_the_split_of_the_events_is_binomial():
    found = row(design="cox", **GIVEN, cases_total=90, allocation_ratio=2)
    bound = math.floor(90 * 1.6 / 2.6 - 1.959964 * math.sqrt(90 * 1.6) / 2.6)
    exact = sum(math.comb(90, x) for x in range(bound + 1)) / 2**90
    assert abs(found["check_power"] - exact) < 4 * found["check_se"]


def test_the_simulated_type_i_error_ignores_futility():
    looks = {"looks": [50, 100], "spending": "none", "futility_ve": 0.3}
    found = row(design="cox", **GIVEN | {"ve0": 0}, sequential=looks)
    # With no incidence each case is a fair coin under the null. Z passes 1.96 with 40 or fewer
    # vaccine cases of 100, and the estimate is futile with 21 or more of the first 50.
    ignored = stats.binom.cdf(40, 100, 0.5)
    early = np.arange(21)
    obeyed = stats.binom.pmf(early, 50, 0.5) @ stats.binom.cdf(40 - early, 50, 0.5)
    assert oracles.agree(found["check_alpha"], ignored, found["simulations"])
    assert not oracles.agree(found["check_alpha"], obeyed, found["simulations"])


def test_the_power_at_the_end_is_that_of_trials_that_stop_on_the_date():
    keys = {"rate_control": 0.1, "accrual_time": 1, "min_follow_up": 0.4, "n_control": 600}
    found = row(design="cases", **GIVEN | {"ve1": 0.6}, **keys, cases_total=80)
    generator, wins = np.random.default_rng(3), 0
    bounds = [
        max(
            x
            for x in range(-1, n + 1)
            if sum(math.comb(n, k) * 0.8**k for k in range(x + 1)) <= 0.025 * 1.8**n
        )
        for n in range(81)
    ]
    for _ in range(TRIALS):
        dates = generator.random(1200) + generator.exponential(np.repeat([25, 10], 600))
        first = np.argsort(dates)[: min((dates <= 1.4).sum(), 80)]
        wins += (first < 600).sum() <= bounds[len(first)]
    assert found["power_at_end"] < found["power"] - 0.04
    assert wins / TRIALS == pytest.approx(found["power_at_end"], abs=0.04)
