"""The five statistics on the data of Gu et al. (2008), with their published p-values."""

import oracles
import pytest

from vereport.stats import poisson_rates

PUBLISHED = {"W1": 0.2309, "W2": 0.2398, "W3": 0.2402, "W4": 0.2303, "W5": 0.2499}


@pytest.mark.parametrize("test", PUBLISHED)
def test_upper_tail_p_values(test):
    statistic = poisson_rates.statistic(41, 28_010, 15, 19_017, test=test, ratio0=1.5)
    assert oracles.phi(-statistic) == pytest.approx(PUBLISHED[test], abs=0.0002)
    assert statistic == pytest.approx(oracles.rates_statistic(test, 41, 15, 1.5 * 28_010 / 19_017))
