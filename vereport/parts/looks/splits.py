"""Bounds on Z as a committee meets them: the split of a look's cases that crosses each."""

import math
from collections.abc import Sequence

import numpy as np

from ...stats.arrays import Array
from ..exhibits.looks import Bounds
from .normal_boundaries import NormalBoundaries

_MOST_TRIED = 2001  # splits at a time


def whole(cases: Array) -> list[int]:
    """The cases at each look, as the nearest whole numbers."""
    return np.maximum(np.floor(cases + 0.5), 1).astype(int).tolist()


def for_success(boundaries: NormalBoundaries, cases: Sequence[int]) -> Bounds:
    """At each look, the most vaccine cases that succeed, and the estimate that they give."""
    found = [_last_split(boundaries, at, total, success=True) for at, total in enumerate(cases)]
    # Where the cases at a look are only expected, more may come, and then reach its bound.
    may_vary = not boundaries.information.by_events
    apply = [
        math.isfinite(bound) and (count is not None or may_vary)
        for bound, (count, _) in zip(boundaries.success, found, strict=True)
    ]
    return _bounds(apply, found, boundaries.success)


def for_futility(boundaries: NormalBoundaries, cases: Sequence[int]) -> Bounds:
    """At each look, the fewest vaccine cases that are futile, and the estimate that they give."""
    lows = boundaries.row["futility_z_bounds"]
    found = [_last_split(boundaries, at, total, success=False) for at, total in enumerate(cases)]
    return _bounds([math.isfinite(low) for low in lows], found, lows)


def _bounds(
    apply: list[bool], found: list[tuple[int | None, float]], statistics: Sequence[float]
) -> Bounds:
    counts, estimates = zip(*found, strict=True)
    return Bounds(apply=apply, vaccine_cases=counts, estimates=estimates, statistics=statistics)


def _last_split(
    boundaries: NormalBoundaries, at: int, total: int, *, success: bool
) -> tuple[int | None, float]:
    """The least extreme count of vaccine cases that stops the trial at a look, and its efficacy.

    Where the cases are too many to try every split, each round narrows the range.
    """
    row, low, high = boundaries.row, 0.0, float(total)
    while True:
        vaccine = np.unique(np.round(np.linspace(low, high, min(int(high - low) + 1, _MOST_TRIED))))
        with np.errstate(divide="ignore", invalid="ignore"):  # one arm may have no case
            z, ratio = boundaries.information.at_split(row, boundaries.times[at], vaccine, total)
        stops = z >= boundaries.success[at]
        if not success and "futility_ve" in row:
            stops = ~stops & (ratio >= boundaries.futile_ratios[at] * (1 - 1e-12))
        elif not success:
            stops = z <= row["futility_z_bounds"][at]
        if not stops.any():
            return None, math.nan
        index = np.flatnonzero(stops)[-1 if success else 0]
        if high - low < _MOST_TRIED:
            efficacy = 1 - ratio[index] if math.isfinite(ratio[index]) else math.nan
            return int(vaccine[index]), float(efficacy)
        low, high = vaccine[max(index - 1, 0)], vaccine[min(index + 1, len(vaccine) - 1)]
