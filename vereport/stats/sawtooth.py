"""The first and the stable size of a power function that is saw-toothed."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arrays import Array
from .search import UnreachableError

_EXTRA_STEPS = 50
_ALWAYS_SCANNED = 500


@dataclass(frozen=True, kw_only=True)
class Sawtooth:
    """Power at consecutive steps. The last step is how far stability was checked."""

    steps: Array
    powers: Array
    first: int
    stable: int

    @property
    def lowest_between(self) -> float:
        """The lowest power from the first size to the stable one."""
        return float(self.powers[(self.steps >= self.first) & (self.steps <= self.stable)].min())


def scan(
    power: Callable[[Array], Array],
    target: float,
    *,
    guess: int,
    lowest: int,
    highest: int,
    reach: float,
) -> Sawtooth:
    """Evaluate every step around the crossing, up to ``reach`` times the stable one and 50 more."""
    start = min(max(guess, lowest), highest)
    while power(np.array([float(start)]))[0] < target:
        if start == highest:
            raise UnreachableError
        start = min(math.ceil(start * 1.1), highest)

    begin, powers = _scan_down(power, target, start, lowest)
    while True:
        short = np.flatnonzero(powers < target)
        stable = begin + (int(short[-1]) + 1 if short.size else 0)
        if stable > highest:
            raise UnreachableError
        end, needed = begin + len(powers), math.ceil(reach * stable) + _EXTRA_STEPS
        if end > needed:
            break
        powers = np.concatenate([powers, power(np.arange(end, needed + 1.0))])
    return Sawtooth(
        steps=begin + np.arange(len(powers), dtype=float),
        powers=powers,
        first=begin + int(np.argmax(powers >= target)),
        stable=stable,
    )


def _scan_down(
    power: Callable[[Array], Array], target: float, start: int, lowest: int
) -> tuple[int, Array]:
    """Go down until a whole block lies further below the target than any tooth could bridge."""
    begin, powers = start + 1, np.empty(0)
    while begin > lowest:
        low = lowest if begin <= _ALWAYS_SCANNED else max(lowest, begin - max(100, start // 25))
        block = power(np.arange(float(low), begin))
        begin, powers = low, np.concatenate([block, powers])
        tooth = (np.maximum.accumulate(powers) - powers).max()
        if block.max() < target - max(0.02, 2 * tooth):
            break
    return begin, powers
