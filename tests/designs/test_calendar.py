"""Trials in calendar time, against participants who are followed one day at a time."""

import numpy as np
import pytest
from helpers import codes, mistakes, row, warned, whole

DAY = 12 / 365.25
WINTER = {"Oct": 1, "Nov": 3, "Dec": 6, "Jan": 5, "Feb": 3, "Mar": 1}
FLAT = {
    "alpha": 0.025,
    "ve0": 0.2,
    "ve1": 0.65,
    "time_unit": "month",
    "accrual_time": 3,
    "rate_control": 0.006,
}
SEASONAL = FLAT | {
    "season": WINTER,
    "start": "Aug",
    "accrual_pace": {0: 1, 1: 3},
    "count_from": 0.5,
    "efficacy_retained": {4: 0.8, 12: 0.6},
    "loss_rate": 0.004,
    "n_control": 1400,
}


def trials(count, seed):
    """For each trial of SEASONAL: the entries, the dates of the cases and of leaving, the arms."""
    random, dates = np.random.default_rng(seed), np.arange(0, 45, DAY / 2)
    weights = np.array([0, 0, 1, 3, 6, 5, 3, 1, 0, 0, 0, 0]) * 12 / 19
    entries = np.arange(0, 3, DAY) + DAY / 2
    own = dates - entries[:, None]
    control = 0.006 * weights[dates.astype(int) % 12] * (own >= 0.5) * DAY / 2
    ratio = 1 - 0.65 * np.select([own < 4, own < 12], [1, 0.8], 0.6)
    hazards = np.cumsum([control, control * ratio], axis=2).reshape(-1, len(dates))
    # The curves end to end, so that one search finds every participant's day.
    ladder = (hazards + 10 * np.arange(len(hazards))[:, None]).ravel()
    pace, arm = np.where(entries < 1, 1, 3), np.repeat([0, 1], 1400)
    for _ in range(count):
        day = random.choice(len(entries), arm.size, p=pace / pace.sum())
        curve, needs = arm * len(entries) + day, random.exponential(size=arm.size)
        found = np.searchsorted(ladder, 10 * curve + np.minimum(needs, 9)) - curve * len(dates)
        onset, lost = np.append(dates, np.inf)[found], random.exponential(250, arm.size)
        lost += entries[day]
        yield entries[day], np.where(onset < lost, onset, np.inf), lost, arm


def test_the_times_and_the_power_of_a_split():
    looks = {"looks": [60, 150], "efficacy_bounds": [14, 54]}
    found = row(
        design="cases", solve_for="follow_up", cases_total=150, sequential=looks, **SEASONAL
    )
    times, wins, by_second_season = [], [], []
    for _, onset, _, arm in trials(3000, 1):
        order = np.argsort(onset, kind="stable")[:150]
        times.append(onset[order[[59, 149]]])
        wins.append(arm[order[:60]].sum() <= 14 or arm[order].sum() <= 54)
        by_second_season.append(times[-1][1] <= 20)
    assert np.median(times, axis=0) == pytest.approx(found["look_times"], abs=0.08)
    assert np.quantile(times, 0.9, axis=0)[1] == pytest.approx(found["duration_90"], abs=0.15)
    assert np.mean(by_second_season) == pytest.approx(found["probability_by_season"][1], abs=0.01)
    assert np.mean(wins) == pytest.approx(found["check_power"], abs=0.015)


def test_the_events_and_the_power_of_the_logrank_test():
    found = row(design="cox", solve_for="power", min_follow_up=15, **SEASONAL | {"ve0": 0}, sides=1)
    small = row(design="cox", solve_for="power", min_follow_up=1, **SEASONAL | {"ve0": 0})
    events, wins = [], []
    for entry, onset, lost, arm in trials(2000, 2):
        events.append(np.sum(onset <= 18))
        own, is_case = np.minimum(np.minimum(onset, lost), 4) - entry, onset <= 4
        order = np.argsort(-own)
        share = (np.cumsum(arm[order]) / np.arange(1, arm.size + 1))[is_case[order]]
        score = share.sum() - arm[is_case].sum()
        wins.append(score / np.sqrt(np.sum(share * (1 - share))) >= 1.96)
    assert np.mean(events) == pytest.approx(found["events_total"], rel=0.005)
    assert np.mean(wins) == pytest.approx(small["check_power"], abs=0.03)
    assert 0.4 < small["check_power"] < 0.95


def test_the_check_finds_that_a_count_just_missed_waits_a_season():
    keys = FLAT | {"rate_control": 0.0006, "n_control": 12000, "season": WINTER, "start": "Aug"}
    found = row(
        design="cases",
        solve_for="follow_up",
        cases_total=120,
        max_follow_up=20,
        efficacy_retained={4: 0.8, 12: 0.6},
        sequential={"looks": [60, 120], "efficacy_bounds": [15, 42]},
        **keys,
    )
    assert found["power"] == pytest.approx(0.952, abs=0.001)
    assert found["check_power"] == pytest.approx(0.944, abs=0.004)


@pytest.mark.parametrize("design", ["cases", "cox"])
def test_flat_tables_change_nothing(design):
    looks = {"looks": [0.5, 1], "spending": "pocock"}
    keys = FLAT | {
        "design": design,
        "power": 0.9,
        "min_follow_up": 9,
        "sequential": looks,
        "check": "none",
    }
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    flat = {"accrual_pace": {0: 2, 1: 2}, "incidence_pattern": {5: 1}, "efficacy_retained": {2: 1}}
    plain = row(**keys)
    # The second is flat only until long after the trial, and so takes the general path.
    for tables in (
        flat | {"season": dict.fromkeys(months, 3), "start": "May", "count_from": 0},
        {"incidence_pattern": {90: 2}, "efficacy_retained": {80: 0.5}},
    ):
        found = row(**keys, **tables)
        for name in ("n_control", "power", "look_times", "n_total_90"):
            assert found[name] == pytest.approx(plain[name], rel=1e-4), name


def study(keys):
    common = "alpha: 0.025, power: 90%, ve0: 20%, ve1: 70%, rate_control: 0.001, time_unit: month"
    return f"analyses:\n  - {{design: cases, {common}, accrual_time: 3, min_follow_up: 2, {keys}}}"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("efficacy_retained: {6 months: 50%, 3 months: 70%}", "order"),
        ("season: {Jan: -1, Feb: 2}, start: Oct", "season"),
        ("season: {Jan: 1}", "month of the first entry"),
        ("season: {Jan: 0}, start: Oct", "every weight is 0"),
        ("season: {Jan: 1}, start: March", "no case can occur"),
        ("count_from: 6 months", "no case can occur"),
        ("accrual_pace: {1: 2}", "does not start at 0"),
        ("accrual_pace: {0: 1, 4: 2}", "after the end of accrual_time"),
        ("efficacy_retained: {1 month: 10%}, count_from: 1", "not beyond the null"),
        ("incidence_pattern: {" + ", ".join(f"{n}: 1" for n in range(121)) + "}", "120"),
    ],
)
def test_a_mistaken_calendar_is_refused(keys, words):
    (message,) = mistakes(study(keys))
    assert words in message and message.startswith("study.yaml")


def test_analyses_that_disagree_on_the_enrolment_period_are_warned_of():
    text = """
trial: {arms: [vaccine, control]}
defaults: {alpha: 0.025, ve0: 0, ve1: 70%, rate_control: 0.002, min_follow_up: 6, accrual_time: 6}
analyses:
  - {name: A, design: cases, power: 90%}
  - {name: B, design: cases, KEYS}
"""
    assert warned(whole(text.replace("KEYS", "accrual_time: 3"))) - warned(
        whole(text.replace("KEYS", "accrual_time: 6"))
    )


HARM = {
    "design": "harm_monitoring",
    "first_case": 5,
    "cases_total": 30,
    "ratio1": 3,
    "allocation_ratio": 2,
}


def test_a_harm_rule_signals_as_often_as_it_says():
    found, random = row(**HARM, alpha_each=0.05), np.random.default_rng(3)
    bounds = np.array([np.inf if each is None else each for each in found["harm_bounds"]])
    for share, name in ((2 / 3, "actual_alpha"), (6 / 7, "power")):
        counts = np.cumsum(random.random((100_000, 30)) < share, axis=1)[:, 4:]
        assert np.mean((counts >= bounds).any(axis=1)) == pytest.approx(found[name], abs=0.005)
    assert round(found["actual_alpha"], 2) == 0.11


def test_an_overall_level_is_kept_by_the_largest_level_that_can():
    found = row(**HARM, alpha=0.05)
    assert found["actual_alpha"] <= 0.05
    assert row(**HARM, alpha_each=found["alpha_each"])["harm_bounds"] == found["harm_bounds"]
    assert row(**HARM, alpha_each=found["alpha_each"] * 1.3)["actual_alpha"] > 0.05
    assert "signal_impossible" in codes(**HARM | {"cases_total": 6}, alpha_each=0.01)


def test_a_harm_rule_takes_the_trials_allocation_and_no_default():
    results = whole("""
trial: {arms: {vaccine: 2, control: 1}}
defaults: {alpha: 0.025, ve1: 70%}
analyses:
  - {design: cases, power: 90%, ve0: 0, p_control: 2%}
  - {design: harm_monitoring, first_case: 5, cases_total: 30, ratio1: 3, alpha_each: 0.05}
""")
    found = results["analyses"][1]["rows"][0]
    assert found["harm_bounds"] == row(**HARM, alpha_each=0.05)["harm_bounds"]
