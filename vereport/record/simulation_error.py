"""How far a simulated result may move when it is recomputed on other random numbers.

NumPy may change its random streams between versions, so the same seed need not give the same
result. A difference within five standard errors is put down to that.
"""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

from scipy.special import ndtri

Row: TypeAlias = Mapping[str, Any]

_STANDARD_ERRORS = 5
# The results of a simulated check: its rates, its rates at each look, and the sizes it searched.
_CHECK_RATES = ("check_power", "check_alpha", "check_se", "other_tail_alpha")
_CHECK_RATES_BY_LOOK = ("check_efficacy_probability", "check_futility_probability")
_CHECK_SIZES = ("check_n_total", "check_n_total_equal", "check_clusters_total", "check_cases_total")
# The rates that are simulated too with ``method: simulation``.
_METHOD_RATES = ("power", "actual_alpha")


def rate_tolerance(rate: float, row: Row) -> float:
    """The most by which two simulations of a rate, each as long as the row's, may differ."""
    variance = max(rate * (1 - rate), 1 / row["simulations"])
    return _STANDARD_ERRORS * math.sqrt(2 * variance / row["simulations"])


def size_tolerance(row: Row) -> float:
    """The share by which a size that a simulated search found may move.

    It is the power's tolerance over the slope of power against log size, by the normal
    approximation; and one cluster or participant more in each arm.
    """
    power = min(max(row["power"], 0.5), 0.99)
    z_power, z_alpha = ndtri(power), -ndtri(row["alpha"] / row["sides"])
    density = math.exp(-(z_power**2) / 2) / math.sqrt(2 * math.pi)
    slope = density * (z_power + z_alpha) / 2
    return rate_tolerance(power, row) / slope + 2 / row.get("clusters_total", row["n_total"])


def reaches_target(row: Row) -> bool:
    """Whether a simulated power reaches its target, or falls short only by chance."""
    return row["power"] >= row["target_power"] - rate_tolerance(row["target_power"], row)


def explains(key: str, old_row: Row, new_row: Row) -> bool:
    """Whether other random numbers explain the difference between two rows in one result."""
    old, new = old_row[key], new_row.get(key)
    if key in _CHECK_SIZES:
        # A search on other numbers ends elsewhere, or is not called for.
        return new is None or abs(old - new) <= size_tolerance(new_row) * old
    if new is None:
        return False
    if key in _CHECK_RATES_BY_LOOK:
        if not isinstance(old, list) or len(old) != len(new):
            return False
        return all(
            now is not None and _is_within(was, now, rate_tolerance(now, new_row))
            for was, now in zip(old, new, strict=True)
        )
    if key in (*_CHECK_RATES, "power_in_trial", "power_adjusted") or (
        key in _METHOD_RATES and new_row["method"] == "simulation"
    ):
        rate = new_row["check_power"] if key == "check_se" else new
        return _is_within(old, new, rate_tolerance(rate, new_row))
    return False


def _is_within(old: Any, new: float, tolerance: float) -> bool:
    return isinstance(old, int | float) and abs(old - new) <= tolerance
