"""Scenarios, held by column so that a grid is solved on arrays."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import progress
from ...stats.arrays import Array


@dataclass(frozen=True)
class Rows(Mapping[str, Any]):
    """Columns by name. One that does not vary may be a single value, which NumPy broadcasts.

    A number that does not exist is NaN. A name that starts with ``_`` is never published.
    """

    columns: Mapping[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    @property
    def count(self) -> int:
        """The number of scenarios."""
        return max((len(v) for v in self.columns.values() if _is_column(v)), default=1)

    def column(self, name: str) -> Array:
        """A value for every scenario."""
        return self.spread(self[name])

    def spread(self, values: Any) -> Array:
        """Any result of arithmetic on the columns, as a value for every scenario."""
        if isinstance(values, tuple):
            values = _objects([values])
        return np.broadcast_to(values, self.count)

    def where(self, condition: Any) -> list[int]:
        """The scenarios in which a condition holds."""
        return np.flatnonzero(self.spread(condition)).tolist()

    def set(self, **columns: Any) -> "Rows":
        """These rows with some columns added or replaced."""
        return Rows({**self.columns, **columns})

    def take(self, index: Array | Sequence[int]) -> "Rows":
        """Some of the scenarios."""
        return Rows({k: v[index] if _varies(v) else _single(v) for k, v in self.columns.items()})

    def row(self, index: int) -> "Rows":
        """One scenario, in plain Python values."""
        return Rows({k: _single(v[index] if _varies(v) else v) for k, v in self.columns.items()})

    def each(
        self, work: Callable[["Rows"], Mapping[str, Any]], index: Sequence[int] = ()
    ) -> "Rows":
        """Add the columns that ``work`` finds for one scenario at a time; for all, or ``index``."""
        count, found = self.count, {}
        for done, position in enumerate(index or range(count), start=1):
            total = len(index) or count
            with progress.task(f"scenario {done:,} of {total:,}" if total > 1 else ""):
                row = self.row(position)
                found[position] = {k: v for k, v in work(row).items() if v is not row.get(k)}
        columns = {}
        for name in dict.fromkeys(name for values in found.values() for name in values):
            values = list(self.column(name)) if name in self else [None] * count
            for position, new in found.items():
                values[position] = _single(new.get(name, values[position]))
            numeric = all(v is None or isinstance(v, int | float | np.number) for v in values)
            columns[name] = np.array(values, dtype=float) if numeric else _objects(values)
        return self.set(**columns)


def _objects(values: Sequence[Any]) -> Array:
    return np.fromiter(values, dtype=object, count=len(values))


def _is_column(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 1


def _varies(value: Any) -> bool:
    return _is_column(value) and len(value) > 1


def _single(value: Any) -> Any:
    return value.item() if isinstance(value, np.ndarray | np.generic) else value
