"""How numbers are shown."""

import pytest

from vereport.text import numbers


@pytest.mark.parametrize(
    ("value", "decimals", "shown"),
    [(2.5, 0, "3"), (0.125, 2, "0.13"), (1.005, 2, "1.01"), (-2.5, 0, "−3"), (-0.0001, 1, "0.0")],
)
def test_halves_round_up(value, decimals, shown):
    assert numbers.fixed(value, decimals) == shown


@pytest.mark.parametrize(
    ("value", "target", "shown"),
    [
        (0.79996, 0.8, "79.9%"),
        (0.8, 0.8, "80.0%"),
        (0.79373, 0.7937, "79.37%"),
        (0.99996, None, ">99.9%"),
        (1.0, 0.9, ">99.9%"),
        (0.0001, None, "<0.1%"),
        (0, None, "0.0%"),
    ],
)
def test_a_power_is_never_flattered(value, target, shown):
    assert numbers.power(value, target) == shown


def test_typed_values_are_shown_in_full_and_computed_ones_rounded():
    assert [numbers.percent(v) for v in (0.3, -0.5, 0.00125, 2 / 3, 0.99999999)] == [
        "30%",
        "−50%",
        "0.125%",
        "66.7%",
        "99.999999%",
    ]
    assert [numbers.number(v) for v in (123456789, 4614.48, 0.700102)] == [
        "123,456,789",
        "4,614.48",
        "0.700102",
    ]


def test_allocations():
    shown = [numbers.allocation(ratio) for ratio in (1, 0.5, 61 / 39, 1399 / 1398, 1132 / 724)]
    assert shown == ["1:1", "1:2", "61:39", "about 1:1", "1.56:1"]


def test_a_limit_is_not_rounded_onto_the_null_nor_a_p_value_to_zero():
    assert numbers.percent(0.30004, 1, unlike=0.3) == "30.004%"
    assert numbers.percent(0.3, 1, unlike=0.3) == "30.0%"
    assert numbers.tail(0) == "<0.0001"
