"""Seeded simulation of a test, and solving on simulated power."""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from .arrays import Array, rejects
from .search import UnreachableError

_SPREAD = np.array([0.8, 0.9, 1, 1.1, 1.25])
_ROUNDS = 12


@dataclass(frozen=True)
class Simulator:
    """``draw(generator, trials)`` gives the statistics, a row for each true ratio.

    ``width`` is how many numbers one trial holds in memory. A test that is not one statistic
    against one critical value has a ``tally``, which counts the outcomes of what was drawn.
    """

    draw: Callable[[np.random.Generator, int], Array]
    width: float = 1
    tally: Callable[[Array], Array] | None = None


def rejection_rates(
    simulator: Simulator,
    *,
    z: float,
    direction: float,
    trials: int,
    seed: int,
    stream: int,
    on_chunk: Callable[[], None] = lambda: None,
) -> Array:
    """The share of simulated trials that reject, for each true ratio: in the tail that
    ``direction`` names, and then in the other.

    Each chunk of trials has its own generator, so the number of threads cannot change the result.
    """
    chunk = int(np.clip(2**18 // simulator.width, 1, 5000))

    def count(start: int) -> Array:
        on_chunk()
        generator = np.random.default_rng([seed, stream, start])
        with np.errstate(all="ignore"):
            statistics = simulator.draw(generator, min(chunk, trials - start))
            if simulator.tally:
                return simulator.tally(statistics)
        return np.array([rejects(statistics, z, side * direction).sum(axis=1) for side in (1, -1)])

    pool = ThreadPoolExecutor(min(4, os.cpu_count() or 1))
    try:
        return np.sum(list(pool.map(count, range(0, trials, chunk))), axis=0) / trials
    finally:
        pool.shutdown(cancel_futures=True)


def standard_error(rate: Array, trials: Array) -> Array:
    """The Monte Carlo standard error of a simulated rate."""
    return np.sqrt(rate * (1 - rate) / trials)


def solve(
    fit: Callable[[float], float],
    confirm: Callable[[float], float],
    target: float,
    *,
    guess: float,
    limits: tuple[float, float],
    whole: bool,
) -> float:
    """The x at which simulated power reaches the target; probit power is near linear in sqrt(x).

    ``fit`` simulates on common random numbers and ``confirm`` on fresh ones. Where the confirming
    run falls short of the target, x is raised until it does not.
    """

    def admissible(x: float) -> float:
        return float(np.clip(math.ceil(x) if whole else x, *limits))

    goal, centre, has_risen = ndtri(target), guess, False
    for _ in range(_ROUNDS):
        near = centre * _SPREAD
        if whole and centre < 10:
            near = round(centre) + np.arange(-2.0, 3)
        points = np.unique([admissible(x) for x in near])
        probits = np.array([_probit(fit(x)) for x in points])
        if probits.max() < goal:
            if points[-1] >= limits[1]:
                raise UnreachableError
            centre, has_risen = points[-1] * 1.2, True
        # Where power is saw-toothed, going back down would only come up again.
        elif probits.min() >= goal and points[0] > limits[0] and not has_risen:
            centre = points[0] / 1.2
        else:
            break
    else:
        raise UnreachableError

    x, slope = points[0], 0.0
    if probits.min() < goal:
        slope, intercept = np.polyfit(np.sqrt(points), probits, 1)
        root = (goal - intercept) / slope if slope > 0 else math.inf
        x = admissible(np.clip(max(root, 0) ** 2, points[0], points[-1]))
    for attempt in range(1, 2 * _ROUNDS):
        if (power := confirm(x)) >= target:
            return float(x)
        if x >= limits[1]:
            break
        lacking = (goal - _probit(power)) / slope if slope > 0 else 0
        x = admissible(np.clip((math.sqrt(x) + lacking) ** 2, x * (1 + 0.002 * attempt), x * 1.2))
    raise UnreachableError


def _probit(power: float) -> float:
    return ndtri(np.clip(power, 1e-7, 1 - 1e-7))
