"""Array types, and the rule by which a statistic rejects."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Numbers: TypeAlias = Array | float


def rejects(statistic: Array, z: float, direction: float) -> Array:
    """Whether a statistic lies beyond the critical value. An undefined one never does."""
    return np.isfinite(statistic) & (direction * statistic < -z)
