"""From the keys as written to the scenarios: the cross product, the last key varying fastest."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..stats.arrays import Array
from .design import Design
from .key import OPTIMAL
from .rows import Rows

MAX_SCENARIOS = 100_000


def axes(values: Mapping[str, Any]) -> tuple[tuple[str, ...], ...]:
    """The keys that vary, axis by axis."""
    return tuple(
        tuple(_axis(name, listed))
        for name, listed in values.items()
        if isinstance(listed, list) and len(listed) > 1
    )


def _axis(name: str, listed: list[Any]) -> dict[str, list[Any]]:
    """An axis's values by key. A key that a paired scenario leaves out is None there."""
    if name != "scenarios":
        return {name: listed}
    names = dict.fromkeys(name for scenario in listed for name in scenario)
    return {name: [scenario.get(name) for scenario in listed] for name in names}


def count(values: Mapping[str, Any]) -> int:
    """The number of scenarios, without making them."""
    return math.prod(len(value) for value in values.values() if isinstance(value, list))


def positions(values: Mapping[str, Any], axis: str) -> Array:
    """Which of an axis's entries each scenario takes."""
    later = list(values)[list(values).index(axis) + 1 :]
    return np.arange(count(values)) // count({k: values[k] for k in later}) % len(values[axis])


def expand(design: Design, values: Mapping[str, Any], defaults: Mapping[str, Any]) -> Rows:
    """Every scenario's inputs, with defaults filled in and both arms spelled out.

    An optimal allocation is NaN until it is found.
    """
    fixed = {**defaults, **{k: v for k, v in values.items() if not isinstance(v, list)}}
    varying = {key.name for key in design.inputs if key.varies}
    columns = {k: _column([v]).item() if k in varying else v for k, v in fixed.items()}
    total = count(values)
    for axis, entries in values.items():
        if not isinstance(entries, list):
            continue
        position = positions(values, axis)
        for name, listed in _axis(axis, entries).items():
            column = _column([fixed.get(name) if value is None else value for value in listed])
            columns[name] = column[position] if total > 1 else column.item()
    for key in design.inputs:
        if key.name in columns:
            columns.update(dict.fromkeys(key.sets, columns[key.name]))
    return Rows(columns, number=np.arange(total) if total > 1 else 0)


def matches(rows: Rows, name: str, value: Any) -> Array:
    """Whether each scenario has that value of an input."""
    column, wanted = rows.column(name), _column([value])
    if column.dtype.kind != "f":
        return column == wanted
    return np.isclose(column, wanted, rtol=1e-10, atol=0, equal_nan=True)


def _column(values: list[Any]) -> Array:
    """An input's values as an array: of text, or of floats with NaN for ``optimal``."""
    if all(isinstance(value, str) and value != OPTIMAL for value in values):
        return np.array(values)
    return np.array([math.nan if value == OPTIMAL else value for value in values], dtype=float)
