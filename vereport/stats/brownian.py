"""Group-sequential tests by normal theory: Z sqrt(t) is Brownian motion with a drift.

Success is a Z at or above a look's upper bound, and futility one at or below its lower bound. A
bound is infinite where there is none. The density of the trials that are still running is carried
from look to look on Gauss-Legendre nodes (Armitage, McPherson and Rowe 1969).
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri, roots_legendre

from .arrays import Array
from .search import root
from .sequential import Stopping

_FAR = 7.5  # standard deviations, beyond which lies under 1e-13
_nodes = lru_cache(maxsize=None)(roots_legendre)


class _RunningDensity:
    """The trials that have not stopped, just before the look at ``time``."""

    def __init__(self, times: Sequence[float], drift: float) -> None:
        self.times, self.drift, self.look = times, drift, 0
        self.steps = np.diff(times, prepend=0)
        self.ahead, self.masses = np.full(1, drift * times[0]), np.ones(1)

    def _deviates(self, bound: float) -> Array:
        """How many standard deviations of the next step each node is expected above a bound."""
        place = bound * math.sqrt(self.times[self.look])
        return (self.ahead - place) / math.sqrt(self.steps[self.look])

    def above(self, bound: float) -> float:
        """The chance of reaching this look with a Z at or above the bound."""
        return float(self.masses @ ndtr(self._deviates(bound)))

    def below(self, bound: float) -> float:
        """The chance of reaching this look with a Z at or below the bound."""
        return float(self.masses @ ndtr(-self._deviates(bound)))

    def go_on(self, low: float, high: float, reach: float = _FAR) -> None:
        """Move to the next look with the trials whose Z lies between the bounds."""
        time, step = self.times[self.look], self.steps[self.look]
        self.look += 1
        centre = self.drift * math.sqrt(time)
        start = max(low, centre - _FAR) * math.sqrt(time)
        width = max(min(high, centre + reach) * math.sqrt(time) - start, 0)
        finest = math.sqrt(min(step, self.steps[self.look]))
        nodes, weights = _nodes(8 * math.ceil((2 * width / finest + 12) / 8))
        places = start + width * (nodes + 1) / 2
        kernel = np.exp(-((places[:, None] - self.ahead) ** 2) / (2 * step))
        self.masses = weights * (kernel @ self.masses) * (width / math.sqrt(8 * math.pi * step))
        self.ahead = places + self.drift * self.steps[self.look]


def _bound(tail: Callable[[float], float], chance: float, low: float, high: float) -> float:
    """The bound at which ``tail`` gives that chance.

    The search is on the probit scale, where it is nearly linear.
    """
    goal = ndtri(chance)
    return root(lambda bound: ndtri(min(max(tail(bound), 1e-300), 1 - 1e-16)) - goal, low, high)


@lru_cache(maxsize=256)
def success_bounds(
    times: tuple[float, ...], allowed: tuple[float, ...], interim: float | None = None
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The bounds that spend the cumulative ``allowed`` under the null, and what they spend.

    With ``interim``, every look but the last has that bound. One with nothing to spend has none.
    """
    running, bounds, spent = _RunningDensity(times, 0), list[float](), [0.0]
    for look, limit in enumerate(allowed, start=1):
        if interim is not None and look < len(times):
            bound = interim
        elif (left := limit - spent[-1]) < max(1e-12 * limit, 1e-200):
            bound = math.inf
        else:
            bound = _bound(running.above, left, -ndtri(limit) - 0.01, -ndtri(left) + 0.01)
        bounds.append(bound)
        spent.append(spent[-1] + running.above(bound))
        if look < len(times):
            running.go_on(-math.inf, bound, _FAR + 2 if bound == math.inf else bound)
    return tuple(bounds), tuple(spent[1:])


def stopping(
    times: Sequence[float],
    success: Sequence[float],
    drift: float,
    futility: Sequence[float] = (),
    allowed: Sequence[float] = (),
    scales: Sequence[float] = (),
) -> tuple[Stopping, tuple[float, ...]]:
    """The chances of stopping, and the futility bounds: given, or spending ``allowed``.

    With ``scales``, each look has that multiple of the drift, which is as if its bounds moved.

    >>> round(stopping([1], [1.959964], 3.241516)[0].power, 6)
    0.9
    """
    if scales:
        gains = drift * (np.array(scales) - 1) * np.sqrt(times)
        moved = [(np.array(each) - gains[: len(each)]).tolist() for each in (success, futility)]
        chances, found = stopping(times, moved[0], drift, moved[1], allowed)
        return chances, tuple((np.array(found) + gains).tolist())
    running, passed, failed, lows = _RunningDensity(times, drift), [], list[float](), list[float]()
    for look, high in enumerate(success[:-1]):
        low = min(futility[look], high) if futility else -math.inf
        if allowed and (left := allowed[look] - sum(failed)) > 1e-200:
            least = drift * math.sqrt(times[look]) + ndtri(left) - 0.01
            top = min(high, least + 50)
            low = top if running.below(top) <= left else _bound(running.below, left, least, top)
        lows.append(low)
        passed.append(running.above(high))
        failed.append(running.below(low))
        running.go_on(low, high)
    chances = Stopping(tuple(times), (*passed, running.above(success[-1])), (*failed, 0.0))
    return chances, (*lows, -math.inf)


def conditional_bound(time: float, final: float, chance: float) -> float:
    """The Z at which, if the trend so far holds, the final bound is passed with that chance."""
    return math.sqrt(time) * (final + ndtri(chance) * math.sqrt(1 - time))
