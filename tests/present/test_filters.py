"""The templates' filters, at the edges that no stored report reaches."""

import pytest

from vereport.present import filters


@pytest.mark.parametrize(
    ("name", "arguments", "text"),
    [
        ("duration", (1 / 12, "year"), "1 month"),
        ("duration", (0.25, "year"), "0.25 years"),
        ("duration", (1 / 3, "month"), "0.333 months"),
        ("gap_in_points", (-0.00004,), "less than 0.01"),
        ("gap_in_points", (0.0009,), "0.09"),
        ("gap_in_points", (0.00096,), "0.1"),
        ("tail_in_words", (0.000049, "below"), "below 0.0001"),
        ("tail_in_words", (0.00005, "below"), "0.0001"),
        ("each_counted", ([1], "case"), "1 case"),
        ("each_counted", ([1, 1200], "case"), "1 and 1,200 cases"),
        ("full_stop", ("Censored",), "Censored."),
        ("full_stop", ("Censored?",), "Censored?"),
    ],
)
def test_a_filter(name, arguments, text):
    assert filters.BY_NAME[name](*arguments) == text
