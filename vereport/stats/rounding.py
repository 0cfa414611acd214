"""Whole numbers of subjects: the two rounding rules, and enrolment."""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from .arrays import Array, Numbers
from .search import smallest_whole

# A few units in the last place: what a product or quotient of typed decimals can be out by.
_NOISE = 4e-15


def ceil(value: Numbers) -> Array:
    """Round up, unless the excess over a whole number is floating-point noise."""
    return np.ceil(value * (1 - _NOISE))


def floor(value: Numbers) -> Array:
    """Round down, unless the shortfall from a whole number is floating-point noise."""
    return np.floor(value * (1 + _NOISE))


def enrolment(evaluable: Numbers, dropout: Numbers) -> Array:
    """Subjects to enrol so that ``evaluable`` remain.

    >>> int(enrolment(21, 0.3))
    30
    """
    return ceil(evaluable / np.round(1 - dropout, 15))


def by_largest_remainder(total: int, shares: Sequence[float]) -> list[int]:
    """Whole parts that add up to a total. The earlier part wins a tie.

    >>> by_largest_remainder(8000, [2, 1]), by_largest_remainder(10, [1, 1, 1])
    ([5333, 2667], [4, 3, 3])
    """
    weights = [Fraction(share).limit_denominator(10**9) for share in shares]
    exact = [int(total) * weight / sum(weights) for weight in weights]
    parts = [int(each) for each in exact]
    by_remainder = sorted(range(len(parts)), key=lambda index: parts[index] - exact[index])
    for index in by_remainder[: int(total) - sum(parts)]:
        parts[index] += 1
    return parts


def split(step: Numbers, allocation: Numbers, rule: str) -> tuple[Numbers, Numbers]:
    """The (vaccine, control) sizes at a step: the control arm for ``groups``, else the total."""
    if rule == "groups":
        return ceil(allocation * step), step
    control = floor(step / (1 + allocation))
    return step - control, control


def lowest_step(allocation: Numbers, rule: str, least: int) -> Array:
    """The first step that puts at least ``least`` in each arm."""
    if rule == "groups":
        return np.maximum(least, floor((least - 1) / allocation) + 1)
    return np.maximum(
        ceil(least * (1 + allocation)), floor((least - 1) * (1 + allocation) / allocation) + 1
    )


def smallest_step(
    reaches: Callable[[Numbers, Numbers], Array],
    allocation: Array,
    rule: str,
    *,
    least: int,
    most: float,
    near: Array | None = None,
) -> Array:
    """The rule's smallest step at which ``reaches(vaccine, control)`` holds; NaN if none does.

    ``near`` is the answer at the unrounded allocation, if that is known, which spares the search.
    """

    def whole_reaches(step: Array) -> Array:
        return reaches(*split(step, allocation, rule))

    lowest = lowest_step(allocation, rule, least)
    if rule == "groups":
        step = near
        if step is None:
            step = smallest_whole(lambda size: reaches(allocation * size, size), lowest, most)
        while (short := (step < most) & ~whole_reaches(step)).any():
            step = step + short
        return step

    # Power can dip while only one arm grows, so a bisection may overshoot by a few cycles.
    step = smallest_whole(whole_reaches, lowest, most) if near is None else near
    while near is not None and (short := (step < most) & ~whole_reaches(step)).any():
        step = step + short
    cycles = 2 * np.ceil(1 + np.maximum(allocation, 1 / allocation))
    below = step - 1
    while (looking := (below >= lowest) & (step - below <= cycles)).any():
        step = np.where(looking & whole_reaches(np.maximum(below, lowest)), below, step)
        below = below - 1
    return step
