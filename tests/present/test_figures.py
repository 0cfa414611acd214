"""The layout of a figure."""

import pytest
from helpers import SMALL

import vereport


@pytest.mark.parametrize("risk", [0.02, 0.002, 0.0002, 0.00002])
def test_the_upright_label_is_clear_of_the_ticks(risk):
    keys = {key: value for key, value in SMALL.items() if key != "design"}
    keys |= {"ve1": [0.4, 0.6], "p_control": risk, "check": "none"}
    figure = vereport.proportions(**keys).plot()
    figure.draw_without_rendering()
    (axes,) = figure.axes
    label = axes.yaxis.label.get_window_extent()
    assert 0 <= label.x0 < label.x1 < min(t.get_window_extent().x0 for t in axes.get_yticklabels())
