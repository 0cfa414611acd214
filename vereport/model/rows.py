"""Scenarios, held by column so that a grid is solved on arrays."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..runtime import progress
from ..stats.arrays import Array, Numbers


@dataclass(frozen=True)
class Trace:
    """What an exact search tried, for the figures: sizes with their powers, and totals by share."""

    power_by_size: tuple[Array, Array] | None = None
    share_totals: tuple[float, ...] = ()


@dataclass(frozen=True)
class Rows(Mapping[str, Any]):
    """Columns by name. One that does not vary may be a single value, which NumPy broadcasts.

    A number that does not exist is NaN. Working values are fields, not columns.
    """

    columns: Mapping[str, Any]
    # The keys that the analysis gives, the scenario that it adopts, and that one's search.
    given: tuple[str, ...] = ()
    base: int = 0
    trace: Trace = field(default=Trace())
    # Whether the trial sets the sizes and the allocation, so that no advice may name their keys.
    sized_by_trial: bool = False
    # By scenario: its place in the grid; +1 or -1 for the tail that the test counts; and whether
    # its allocation is to be the best one.
    number: Array | int = 0
    direction: Numbers = 1.0
    optimal: Array | bool = False

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    @property
    def count(self) -> int:
        """The number of scenarios."""
        columns: tuple[Any, ...] = (self.number, *self.columns.values())
        return max((len(v) for v in columns if _is_column(v)), default=1)

    @property
    def level(self) -> Any:
        """The significance level of one tail."""
        return self["alpha"] / self.get("sides", 1)

    @property
    def z(self) -> Any:
        """The critical value: the upper normal point of one tail's level."""
        return -ndtri(self.level)

    @property
    def by_formula(self) -> Any:
        """Whether a scenario's power is the formula's; a column only if the methods differ."""
        return np.asarray(self.get("method") == "asymptotic")

    @property
    def is_cut_short(self) -> bool:
        """Whether one scenario is analysed on the cases that it has, should they be too few."""
        return not np.isnan(self.get("cases_in_trial", np.nan))

    @property
    def stated_power(self) -> float:
        """The one power that is stated of a scenario: under its testing procedure, if any."""
        return float(self["power_adjusted"]) if self.is_adjusted else self.unadjusted_power

    @property
    def is_adjusted(self) -> bool:
        """Whether a testing procedure adjusts one scenario's level."""
        return not np.isnan(self.get("power_adjusted", np.nan))

    @property
    def unadjusted_power(self) -> float:
        """One scenario's power at its own level: the real test's, with the cases that it has."""
        if self.is_cut_short:
            return float(self["power_in_trial"])
        checked = self.get("check_power", np.nan)
        return float(self["power"] if np.isnan(checked) else checked)

    def enlarging(self, key: str) -> str:
        """The advice to raise a size key, which the author cannot do where the trial sets it."""
        is_set = self.sized_by_trial and key.startswith(("n_", "clusters_"))
        return "Enlarge the trial, or this analysis's part of it" if is_set else f"Raise {key}"

    def column(self, name: str) -> Array:
        """A column with a value for every scenario, even if it does not vary."""
        return self.spread(self[name])

    def spread(self, values: Any) -> Array:
        """Any result of arithmetic on the columns, as a value for every scenario."""
        if isinstance(values, tuple):
            values = _objects([values])
        return np.broadcast_to(values, self.count)

    def own(self, values: Any) -> float:
        """This scenario's entry in an array that was worked out for all scenarios."""
        return float(np.ravel(values)[self.number if np.size(values) > 1 else 0])

    def where(self, condition: Any) -> list[int]:
        """The scenarios in which a condition holds."""
        return np.flatnonzero(self.spread(condition)).tolist()

    def set(self, **columns: Any) -> "Rows":
        """These rows with some columns added or replaced."""
        return replace(self, columns={**self.columns, **columns})

    def without(self, *names: str) -> "Rows":
        """These rows less some columns."""
        return replace(self, columns={k: v for k, v in self.columns.items() if k not in names})

    def take(self, index: Array | Sequence[int]) -> "Rows":
        """Some of the scenarios."""
        return self._mapped(lambda v: v[index] if _varies(v) else _single(v))

    def row(self, index: int) -> "Rows":
        """One scenario, in plain Python values."""
        return self._mapped(lambda v: _single(v[index] if _varies(v) else v))

    def only(self, index: int) -> "Rows":
        """One scenario, as if there were no other."""
        return replace(self.row(index), number=0, base=0)

    def _mapped(self, pick: Callable[[Any], Any]) -> "Rows":
        """The rows with ``pick`` applied to everything that is held by scenario."""
        fields = {name: pick(getattr(self, name)) for name in ("number", "direction", "optimal")}
        return replace(self, columns={k: pick(v) for k, v in self.columns.items()}, **fields)

    def each(
        self, work: Callable[["Rows"], Mapping[str, Any]], index: Sequence[int] = ()
    ) -> "Rows":
        """Add the columns that ``work`` finds for one scenario at a time; for all, or ``index``."""
        count, found, trace = self.count, {}, self.trace
        for done, position in enumerate(index or range(count), start=1):
            total = len(index) or count
            with progress.task(f"scenario {done:,} of {total:,}" if total > 1 else ""):
                row = self.row(position)
                new = work(row)
            found[position] = {k: v for k, v in new.items() if v is not row.get(k)}
            if isinstance(new, Rows) and position == self.base:
                trace = new.trace
        columns = {}
        for name in dict.fromkeys(name for values in found.values() for name in values):
            values = list(self.column(name)) if name in self else [None] * count
            for position, new in found.items():
                values[position] = _single(new.get(name, values[position]))
            numeric = all(v is None or isinstance(v, int | float | np.number) for v in values)
            columns[name] = np.array(values, dtype=float) if numeric else _objects(values)
        return replace(self.set(**columns), trace=trace)


def by_scenario(values: Array) -> Array:
    """A column of lists, from a table with a column for each scenario; None for one of NaNs."""
    return _objects([None if np.isnan(each).all() else tuple(each) for each in values.T.tolist()])


def _objects(values: Sequence[Any]) -> Array:
    """A one-dimensional array of objects, even if they are tuples."""
    return np.fromiter(values, dtype=object, count=len(values))


def _is_column(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 1


def _varies(value: Any) -> bool:
    return _is_column(value) and len(value) > 1


def _single(value: Any) -> Any:
    """A NumPy scalar or an array of one element as a plain Python value."""
    return value.item() if isinstance(value, np.ndarray | np.generic) else value
