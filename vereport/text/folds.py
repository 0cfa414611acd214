"""The margins that protocols use for titres, and how to know one that is typed in another form."""

import math
from typing import NamedTuple

_USUAL_MARGINS = (1.5, 2)
_LOGARITHMS = {"log10": math.log10, "the natural log": math.log, "log2": math.log2}
_ROUNDING = 0.0006  # of a logarithm that is given to three decimals
_ROUNDING_OF_LIMITS = 0.02  # as in 0.66 to 1.5


class Logarithm(NamedTuple):
    """A margin, and the words for its logarithm, such as "log10 of 1.5"."""

    fold: float
    words: str


def as_logarithm(value: float) -> Logarithm | None:
    """The usual margin whose logarithm a value below 1 is, to three decimals; None if none."""
    for fold in _USUAL_MARGINS:
        for name, logarithm in _LOGARITHMS.items():
            if value < 0.99 and abs(value - logarithm(fold)) < _ROUNDING:
                return Logarithm(fold, f"{name} of {fold:g}")
    return None


def are_limits_of_equivalence(lower: float, upper: float) -> bool:
    """Whether two ratios are each other's reciprocals, as 0.67 and 1.5 are."""
    return lower < 1 < upper and abs(lower * upper - 1) < _ROUNDING_OF_LIMITS


def equivalence_advice(upper: str) -> str:
    """What to do with limits of equivalence that are given as a one-sided margin."""
    return (
        "That looks like a test of equivalence, which ratio0 cannot state. In its place, write "
        f"margin: {upper}."
    )
