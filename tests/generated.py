"""Seeded studies of every design, as varied as people write them. Some are refused.

A design is varied from its example and its declared keys; some have a richer generator here.
"""

import copy
import functools
import math
import random

from helpers import CONFIGS

from vereport import designs
from vereport.errors import StudyError
from vereport.study.load import read_file, solve_analysis


def example(design):
    """The adopted scenario of a design's example, as plain keys."""
    return copy.deepcopy(_example(design))


@functools.cache
def _example(design):
    (read,) = read_file(CONFIGS / f"{design}.yaml").analyses
    base = read.inputs.row(read.base)
    return {"design": design} | {name: base[name] for name in read.inputs.given}


def extremes(key):
    """Values at and near the ends of a key's range."""
    limits = key.limits
    low, high = max(limits.above, limits.least, -1e12), min(limits.below, limits.most, 1e12)
    values = [low, low + 1e-9, low + 1, high - 1e-9, high, 1e-6, 0.5, 1, 2, 1000]
    values = [math.ceil(value) for value in values] if key.notation == "count" else values
    return [value for value in values if not limits.breach(value)]


def varied(design, pick):
    """The example with other choices, other numbers and scenarios."""
    keys = example(design)
    for key in designs.find(design).inputs:
        if (
            key.choices
            and key.name not in ("solve_for", "alternative", "interval")
            and pick([0, 0, 1])
        ):
            keys[key.name] = pick(list(key.choices))
        elif key.varies and isinstance(value := keys.get(key.name), float) and pick([0, 0, 0, 1]):
            other = round(value * pick([0.8, 0.95, 1.05]), 0 if key.notation == "count" else 4)
            keys[key.name] = pick([other, [value, other]])
    if "simulations" in designs.find(design).keys:
        keys["simulations"] = 400
    if "uncertainty" in designs.find(design).keys and pick([0, 1]):
        keys["uncertainty"] = {"ve1": [0.2, 0.8]}
    return keys


def accrual(pick):
    keys = {"rate_control": pick([0.01, 0.08, 0.5]), "accrual_time": pick([0, 0.5, 2])}
    keys |= {"min_follow_up": pick([0, 1, 3])}
    return keys | pick([{}, {}, {"max_follow_up": pick([0.5, 2])}, {"loss_rate": 0.05}])


def exposure(pick):
    arms = {"exposure_vaccine": pick([1, 2]), "exposure_control": pick([0.5, 1])}
    return {"rate_control": pick([0.03, 0.2, 2])} | pick([{"exposure": pick([1, 1 / 3])}, arms])


def rules(pick):
    success = pick(["obrien_fleming", "haybittle_peto", "none"])
    futility = [
        {},
        {"futility_ve": pick([0, 0.5])},
        {"futility_conditional_power": 0.1},
        {"futility_spending": "kim_demets", "futility_rho": 2, "futility_beta": 0.1},
    ]
    return {"spending": success, **pick(futility)}


def looks(pick, solving):
    count = pick([1, 2, 2, 3, 5])
    fractions = [round((look + 1) / count, 2) for look in range(count)]
    counts = [pick([4, 20, 30])] + [30 * look for look in range(2, count + 1)]
    ways = [
        {"spending": pick(["obrien_fleming", "pocock"])},
        {"spending": "hwang_shih_decani", "gamma": pick([-4, 0, 1])},
        {"prior": [0.7, 1], "thresholds": [0.99] * count},
        rules(pick),
    ]
    if solving:
        return {"looks": fractions, **pick(ways)}
    ways.append({"efficacy_bounds": [pick([None, -1, n // 5, n // 5]) for n in counts]})
    futility = {"futility_bounds": [pick([None, 3 * n // 5, n]) for n in counts]}
    return {"looks": counts, **pick(ways), **pick([{}, futility, futility])}


def proportions(pick, goal):
    tests = ["score", "score_skew", "log", "poisson"]
    return {"p_control": pick([0.04, 0.15, 0.4]), "test": pick([*tests, tests[1:3]])}


def poisson_rates(pick, goal):
    return exposure(pick) | {"test": pick(["W1", "W2", "W3", "W4", "W5", ["W2", "W5"]])}


def cox(pick, goal):
    risk = {"p_event_control": pick([0.02, 0.3, 0.8])}
    keys = pick([risk, risk | {"p_event_vaccine": 0.1}, accrual(pick)])
    keys |= pick([{}, {}, {"cases_total": pick([3, 60])}]) if goal != "sample_size" else {}
    return keys | {"formula": pick(["schoenfeld", "freedman", "lachin_foulkes"])}


def cluster(pick, goal):
    keys = {"p_control": pick([0.05, 0.3]), "icc": pick([0, 0.01, 0.1, [0.01, 0.02]])}
    sizes = [
        {"cluster_size": pick([20, 75.5])},
        {"cluster_size_vaccine": 9, "cluster_size_control": 30},
    ]
    keys |= {} if goal == "cluster_size" else pick(sizes)
    return keys | pick([{}, {"cluster_size_cv": 0.6}])


def burden_of_illness(pick, goal):
    keys = {"p_control": pick([0.1, 0.5]), "mean_control": 5, "mean_vaccine": pick([3, 5, [2, 4]])}
    keys |= {} if goal == "ve1" else {"p_vaccine": pick([0.01, 0.04, 0.3])}
    return keys | pick([{"sd": pick([0, 2])}, {"sd_vaccine": 1, "sd_control": 4}])


def cases(pick, goal):
    unequal = {"exposure_vaccine": 2, "exposure_control": 1}
    keys = pick([{}, unequal, {"p_control": pick([0.01, 0.3])}, exposure(pick), accrual(pick)])
    keys |= pick([{}, {}, {"min_ve_estimate": pick([0.3, 0.5])}])
    return keys | pick([{}, {"sequential": looks(pick, goal == "sample_size")}])


def estimate(pick):
    keys = {"cases_vaccine": pick([0, 3, 40, [0, 8]]), "cases_control": pick([0, 20, 40])}
    tests = ["score", "score_mn", "score_skew", "log", "poisson", "exact_conditional"]
    risks = {"risk_vaccine": pick([0, 0.01]), "risk_control": pick([0, 0.05])}
    keys = pick(
        [
            keys | {"n_vaccine": pick([40, 900]), "n_control": 800, "test": pick([*tests, tests])},
            keys | {"person_time_vaccine": 1200.5, "person_time_control": 1100},
            risks | {"risk_se_vaccine": pick([0, 0.004]), "risk_se_control": 0.01},
        ]
    )
    return keys | pick([{}, {"ve0": pick([-0.1, 0.3, [0, 0.3]])}, {"confidence": 0.9}])


OWN_KEYS = {
    f.__name__: f for f in (proportions, poisson_rates, cox, cluster, burden_of_illness, cases)
}


def sized(design, pick):
    goals = ["sample_size", "sample_size", "power", "ve1"] + ["cluster_size"] * (
        design == "cluster"
    )
    goal, simulated = pick(goals), design in ("cox", "cluster", "burden_of_illness")
    keys = {"solve_for": goal, **OWN_KEYS[design](pick, goal)}
    ve0, ve1 = pick([(0, 0.6), (0.3, 0.75), (-0.5, 0.2), (0, 0.97), (0, [0.6, 0.8]), (0, -1.2)])
    keys |= pick([{"ve0": ve0}, {"ve0": ve0}, {"ratio0": 1 - ve0}])
    if goal != "ve1" and design != "burden_of_illness":
        keys["ve1"] = ve1
    one_sided = {"alpha": pick([0.025, 0.025, 0.005, [0.025, 0.01]])}
    one_sided |= {"alternative": "less"} if ve1 == -1.2 and goal != "power" else {}
    keys |= pick([one_sided, one_sided, {"alpha": 0.05, "sides": pick([2, 2, [1, 2]])}])
    keys |= {} if goal == "power" else {"power": pick([0.8, 0.9, 0.9, [0.8, 0.9]])}
    keys["method"] = pick(["asymptotic", "simulation" if simulated else "exact"])
    keys |= {"simulations": 400} if simulated else {}
    keys |= pick([{}, {}, {"allocation_ratio": pick([2, 0.5, "3:2", [1, 2]])}])
    keys |= pick([{}, {}, {"dropout": pick([0, 0.15, [0, 0.1]])}])
    keys |= pick([{}, {}, {}, {"check": pick(["none", "all", "base"])}])
    if goal == "sample_size":
        keys |= pick([{}, {}, {}, {"rounding": "total"}])
        quick = keys["method"] == "asymptotic" or design == "cases"
        keys |= pick([{}] * 7 + [{"allocation_ratio": "optimal"}] * quick)
        keys |= pick([{}, {"sawtooth": "first"}]) if keys["method"] == "exact" else {}
    elif design == "cases":
        keys |= {} if "sequential" in keys else {"cases_total": pick([1, 4, 60, [50, 150]])}
    elif design == "cluster":
        keys["clusters_control"] = pick([2, 12, 40])
    else:
        keys["n_control"] = pick([3, 250, 900, [300, 600]])
    if design in ("proportions", "poisson_rates", "cox") and pick([0, 0, 1]):
        fractions = pick([[1], [0.5, 1], [0.3, 0.6, 1]])
        keys |= {"sequential": {"looks": fractions, **rules(pick)}, "simulations": 400}
    if "sequential" in keys:
        keys = {name: value for name, value in keys.items() if name not in ("method", "sawtooth")}
    if goal == "power" and "accrual_time" in keys and pick([0, 1]):
        keys = {name: value for name, value in keys.items() if name != "min_follow_up"}
        keys |= {"solve_for": "follow_up", "n_control": 900}
    if "rate_control" in keys:
        keys |= pick([{}, {"time_unit": "year"}, {"time_unit": "month"}])
    return keys


def analysis(design, generator):
    """One analysis's keys."""
    pick = generator.choice
    if design not in (*OWN_KEYS, "estimate") or pick([0] * 7 + [1]):
        return varied(design, pick)
    keys = estimate(pick) if design == "estimate" else sized(design, pick)
    keys |= pick([{}, {"comparator": "active"}, {"comparator": "placebo", "endpoint": "Disease"}])
    varying = [name for name, value in keys.items() if isinstance(value, list)]
    if varying:
        keys |= pick([{}, {"base": {varying[0]: keys[varying[0]][-1]}}])
    return {"design": design, **keys}


def accepted(design, count, seed=0):
    """So many analyses of a design that ``calc`` accepts."""
    generator, found = random.Random(f"{design} {seed}"), []
    for _ in range(20 * count):
        try:
            solve_analysis(keys := analysis(design, generator))
        except StudyError:
            continue
        if len(found := [*found, keys]) == count:
            return found
    raise AssertionError(f"Too few generated analyses of {design} are accepted.")
