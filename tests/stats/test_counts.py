"""The window of counts and its probabilities, against SciPy's distributions."""

import numpy as np
import pytest
from scipy import stats

from vereport.stats.counts import Counts, binomial_cdf, total_at_least


def test_a_binomial_window_leaves_out_under_1e_13_a_tail():
    small = np.geomspace(1e-12, 0.5, 300)
    size, risk = np.meshgrid(np.geomspace(1, 1e9, 120).round(), [*small, *(1 - small)])
    size, risk = size.ravel(), risk.ravel()
    low, high = Counts(size, risk, True).window()
    assert stats.binom.cdf(low - 1, size, risk).max() < 1e-13
    assert stats.binom.sf(high, size, risk).max() < 1e-13


def test_a_poisson_window_leaves_out_under_1e_13_a_tail():
    mean = np.geomspace(1e-12, 1e7, 20_000)
    low, high = Counts(mean, np.ones_like(mean), False).window()
    assert stats.poisson.cdf(low - 1, mean).max() < 1e-13
    assert stats.poisson.sf(high, mean).max() < 1e-13


@pytest.mark.parametrize("binomial", [True, False])
def test_each_row_of_a_padded_table_is_its_own_distribution(binomial):
    size = np.array([1, 7, 300, 5000, 1e9, 40])
    rate = np.array([0.5, 1e-9, 0.999, 0.3, 1e-7, 1 - 1e-12])
    arm = Counts(size, rate, binomial)
    for n, p, width, counts, chances in zip(size, rate, arm.widths(), *arm.table(), strict=True):
        law, width = stats.binom(int(n), p) if binomial else stats.poisson(n * p), int(width)
        assert chances[:width] == pytest.approx(law.pmf(counts[:width]), rel=1e-9, abs=1e-300)
        assert not chances[width:].any()


@pytest.mark.parametrize("risk", [1e-6, 0.41, 0.999])
def test_binomial_cdf_matches_scipy_inside_and_outside_the_support(risk):
    counts = np.arange(-2, 64)
    assert binomial_cdf(counts, 60, risk) == pytest.approx(stats.binom.cdf(counts, 60, risk), 1e-9)


@pytest.mark.parametrize("binomial", [True, False])
def test_total_at_least_matches_a_convolution(binomial):
    totals, x = np.arange(1.0, 500), np.arange(900)
    arms = Counts.arms((400 + 0 * totals, 0.1), (300, 0.7), binomial=binomial)
    laws = (
        (stats.binom(400, 0.1), stats.binom(300, 0.7))
        if binomial
        else (stats.poisson(40), stats.poisson(210))
    )
    both = np.convolve(laws[0].pmf(x), laws[1].pmf(x))
    expected = [both[int(total) :].sum() for total in totals]
    assert total_at_least(*arms, totals) == pytest.approx(expected, abs=1e-12)
