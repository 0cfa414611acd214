"""Interim analyses, against a second programming that adds one case at a time."""

import itertools
import random
from fractions import Fraction

import oracles
import pytest
from helpers import row

from vereport.errors import StudyError
from vereport.study.load import solve_analysis

KEYS = {"design": "cases", "alpha": 0.025, "ve0": 0.3}
SPENDING = [
    {"spending": "obrien_fleming"},
    {"spending": "pocock"},
    *({"spending": "hwang_shih_decani", "gamma": gamma} for gamma in (-4, 0, 2)),
]
POSTERIOR = {"prior": [0.7, 1], "thresholds": [0.995, 0.99, 0.98]}


def named(way):
    return "-".join(str(value) for value in way.values()) if "spending" in way else "posterior"


def powered(sequential, **keys):
    return row(**KEYS | {"solve_for": "power", "ve1": 0.65, "sequential": sequential} | keys)


def allowances(way, looks, level=0.025):
    return [oracles.spent(way["spending"], n / looks[-1], level, way.get("gamma")) for n in looks]


def plain_bounds(way, looks, h, min_ve=None):
    null = float(oracles.case_share(0.7, h))
    caps = [oracles.largest_with_estimate(n, h, min_ve) for n in looks] if min_ve else looks
    if "spending" in way:
        return oracles.spending_bounds(looks, allowances(way, looks), null, caps)
    return [
        min(cap, oracles.posterior_bound(look, way["prior"], threshold, null))
        for look, threshold, cap in zip(looks, way["thresholds"], caps, strict=True)
    ]


@pytest.mark.parametrize("seed", range(12))
def test_stopping_probabilities_at_given_bounds(seed):
    generator = random.Random(seed)
    looks = sorted(generator.sample(range(3, 160), generator.randint(1, 6)))
    h, ve1 = generator.choice([0.5, 1, 2]), generator.choice([0.1, 0.5, 0.7])
    null, true = oracles.case_share(0.7, h), oracles.case_share(1 - ve1, h)
    efficacy = [int(look * null * generator.uniform(0.3, 0.9)) - 1 for look in looks]
    futility = [generator.choice([None, low + generator.randint(2, 3)]) for low in efficacy]
    group = {"looks": looks, "efficacy_bounds": efficacy, "futility_bounds": futility}
    found = powered(group, ve1=ve1, allocation_ratio=h)

    success, futile = oracles.stopping(looks, efficacy, futility, true)
    assert found["efficacy_probability"] == pytest.approx(success, abs=1e-11)
    assert found["futility_probability"] == pytest.approx(futile, abs=1e-11)
    assert found["power"] == pytest.approx(sum(success), abs=1e-11)
    early = [a + b for a, b in zip(success[:-1], futile[:-1], strict=True)]
    expected = sum(n * p for n, p in zip(looks, [*early, 1 - sum(early)], strict=True))
    assert found["expected_cases"] == pytest.approx(expected)
    spent = list(itertools.accumulate(oracles.stopping(looks, efficacy, None, null)[0]))
    assert found["alpha_spent"] == pytest.approx(spent, abs=1e-11)
    assert found["actual_alpha"] == pytest.approx(spent[-1], abs=1e-11)


@pytest.mark.parametrize("way", SPENDING, ids=named)
@pytest.mark.parametrize("looks", [[4, 9, 30], [53, 106, 151], [20, 21, 22, 90, 200]], ids=str)
def test_one_more_case_at_any_spending_bound_would_overspend(way, looks):
    for h, sides in ((1, 1), (2, 2), (0.25, 1)):
        found = powered({"looks": looks, **way}, allocation_ratio=h, sides=sides)
        bounds, null = found["efficacy_bounds"], oracles.case_share(0.7, h)
        for k, limit in enumerate(allowances(way, looks, 0.025 / sides)):
            kept, raised = (
                sum(oracles.stopping(looks[: k + 1], [*bounds[:k], bound], None, null)[0])
                for bound in (bounds[k], bounds[k] + 1)
            )
            assert kept <= limit < raised, (h, k)


@pytest.mark.parametrize("way", [*SPENDING[:3], POSTERIOR], ids=named)
@pytest.mark.parametrize("min_ve", [None, 0.6, 0.75])
def test_bounds_with_unequal_follow_up_and_a_least_estimate(way, min_ve):
    keys = {"exposure_vaccine": 1.5, "exposure_control": 1.2}
    keys |= {"min_ve_estimate": min_ve} if min_ve else {}
    found = powered({"looks": [42, 96, 168], **way}, **keys)
    assert found["efficacy_bounds"] == plain_bounds(way, [42, 96, 168], Fraction(5, 4), min_ve)


@pytest.mark.parametrize("prior", [[0.700102, 1], [1, 1], [8, 2], [0.1, 30]], ids=str)
def test_posterior_bounds(prior):
    way, looks = {"prior": prior, "thresholds": [0.999, 0.995, 0.975, 0.6]}, [3, 32, 92, 164]
    assert powered({"looks": looks, **way})["efficacy_bounds"] == plain_bounds(way, looks, 1)


def test_futility_lowers_power_and_leaves_the_bounds_and_the_size_alone():
    group = {"looks": [40, 80, 120], "spending": "pocock"}
    free, held = powered(group), powered(group | {"futility_bounds": [14, 28, None]})
    assert held["power"] < free["power"] - 0.01
    for result in ("efficacy_bounds", "alpha_spent", "actual_alpha"):
        assert held[result] == free[result]


@pytest.mark.parametrize(
    ("fractions", "total", "counts"),
    [
        ([0.35, 0.7, 1], 150, [53, 105, 150]),
        ([0.25, 0.5, 1], 10, [3, 5, 10]),
        ([0.58, 1], 25, [15, 25]),
    ],
)
def test_fractions_round_half_up(fractions, total, counts):
    assert powered({"looks": fractions, "spending": "pocock"}, cases_total=total)["looks"] == counts


@pytest.mark.parametrize("way", [*SPENDING, POSTERIOR], ids=named)
@pytest.mark.parametrize(("h", "min_ve"), [(1, None), (2, None), (1, 0.65)])
def test_the_solved_total_is_the_smallest_that_reaches_the_target(way, h, min_ve):
    fractions = [0.35, 0.7, 1]
    keys = KEYS | {"ve1": 0.8, "allocation_ratio": h, "sequential": {"looks": fractions, **way}}
    keys |= {"min_ve_estimate": min_ve} if min_ve else {}
    found = row(**keys, power=0.85)
    for total in itertools.count(3):
        looks = oracles.look_counts(fractions, total)
        bounds = plain_bounds(way, looks, h, min_ve)
        power = sum(oracles.stopping(looks, bounds, None, oracles.case_share(0.2, h))[0])
        if power >= 0.85:
            break
    assert (found["cases_total"], found["looks"], found["efficacy_bounds"]) == (
        total,
        looks,
        bounds,
    )
    assert found["power"] == pytest.approx(power, abs=1e-11)


def test_solving_for_efficacy_and_for_power_invert_each_other():
    group = {"looks": [40, 80, 120], "spending": "pocock", "futility_bounds": [18, 32, None]}
    found = row(**KEYS, solve_for="ve1", power=powered(group)["power"], sequential=group)
    assert found["ve1"] == pytest.approx(0.65, abs=1e-8)


POCOCK = {"looks": [40, 80], "spending": "pocock"}
GIVEN = {"looks": [40, 80], "efficacy_bounds": [8, 22]}


@pytest.mark.parametrize(
    ("group", "keys", "message"),
    [
        (POCOCK | {"looks": [80, 40]}, {}, "does not increase"),
        (POCOCK | {"looks": [40, 40]}, {}, "does not increase"),
        (POCOCK | {"looks": [0.5, 0.51, 1]}, {"cases_total": 20}, "do not increase"),
        (POCOCK | {"looks": [0.01, 1]}, {"cases_total": 20}, "do not increase"),
        (POCOCK | {"looks": [0.5, 0.9]}, {"cases_total": 20}, "final analysis"),
        (POCOCK | {"looks": [0.5, 80]}, {}, "mixes fractions and counts"),
        (POCOCK | {"looks": list(range(2, 23))}, {}, "at most 20"),
        (POCOCK, {"cases_total": 90}, "not the last look"),
        (GIVEN | {"efficacy_bounds": [8]}, {}, "1 entry for 2 looks"),
        (GIVEN | {"futility_bounds": [20, 30, 40]}, {}, "3 entries for 2 looks"),
        ({"looks": [40, 80], **POSTERIOR}, {}, "3 entries for 2 looks"),
        (GIVEN | {"futility_bounds": [8, None]}, {}, "cross at 40"),
        (POCOCK | {"futility_bounds": [20, 5]}, {}, "cross at 80"),
        (GIVEN | {"efficacy_bounds": [41, 50]}, {}, "too many"),
        (POCOCK | GIVEN, {}, "two ways"),
        (POCOCK | {"prior": [1, 1], "thresholds": [0.99, 0.98]}, {}, "two ways"),
        ({"looks": [40, 80]}, {}, "spending.*missing"),
        ({"looks": [40, 80], "thresholds": [0.99, 0.98]}, {}, "prior: is missing"),
        (POCOCK | {"gamma": -4}, {}, "gamma"),
        (POCOCK | {"spending": "hwang_shih_decani"}, {}, "gamma"),
        (POCOCK, {"method": "asymptotic"}, "always exact"),
    ],
)
def test_mistakes_are_named(group, keys, message):
    with pytest.raises(StudyError, match=message):
        powered(group, **keys)


@pytest.mark.parametrize(
    ("group", "keys", "message"),
    [
        (POCOCK, {}, "as fractions"),
        (GIVEN | {"looks": [0.5, 1]}, {}, "efficacy_bounds.*solved for"),
        (POCOCK | {"looks": [0.5, 1], "futility_bounds": [20, None]}, {}, "futility.*solved for"),
    ],
)
def test_solving_for_the_total_refuses_counts(group, keys, message):
    with pytest.raises(StudyError, match=message):
        row(**KEYS, ve1=0.7, power=0.9, sequential=group, **keys)


def test_the_committee_s_interval_is_two_sided_at_the_nominal_level():
    solution = solve_analysis(
        {"design": "cases", "alpha": 0.025, "power": 0.9, "ve0": 0.3, "ve1": 0.7}
    )
    table = solution.design.exhibits["looks"](solution)
    (shown,) = next(values for key, values in table.columns if key.name == "confidence")
    expected = 100 * (1 - 2 * solution.base["actual_alpha"])
    assert float(shown.removesuffix("%")) == pytest.approx(expected, abs=0.01)
