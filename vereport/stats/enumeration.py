"""The exact probability that a test rejects, summed over the two arms' counts."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .arrays import Array, rejects
from .counts import Counts

# (vaccine cases, vaccine size, control cases, control size) -> the statistic
Statistic: TypeAlias = Callable[[Array, Array, Array, Array], Array]

_BLOCK = 2**14  # tables evaluated at a time; small enough to stay in the processor's cache
_DIRECT = 2**18  # up to this many tables, each one is tested
_BATCH = 2**17  # control counts handled at a time, which bounds memory
_EDGE = 4  # vaccine counts below this are always tested one by one
_SECONDS_PER_TABLE = 3e-8


def rejection_probability(
    statistic: Statistic, vaccine: Counts, control: Counts, *, z: float, direction: float
) -> Array:
    """Power (or size, at the null's rates) for each scenario.

    A small problem tests every table, as does one in which every vaccinee can be a case. Any other
    finds, for each control count, the vaccine count at which the decision changes. That it changes
    only once is then verified on a sample of complete rows, and where it is not so, every table is
    tested after all.
    """

    def low_side(x_v: Array, n_v: Array, x_c: Array, n_c: Array) -> Array:
        """The decision that small vaccine counts lead to."""
        rejected = rejects(statistic(x_v, n_v, x_c, n_c), z, direction)
        return rejected if direction > 0 else ~rejected

    # A log statistic falls and then rises with the vaccine count x, and turns below -2 sqrt(x).
    edge = max(_EDGE, int(z**2 / 4) + 1)
    batch = max(1, _BATCH // int(max(vaccine.widths().max(), control.widths().max())))
    low, near_n = np.empty(len(vaccine)), _reaches_n(vaccine)
    with np.errstate(all="ignore"):
        for group in (np.flatnonzero(near_n), np.flatnonzero(~near_n)):
            for start in range(0, len(group), batch):
                part = group[start : start + batch]
                low[part] = _Tables(low_side, vaccine[part], control[part], edge).total()
    return np.clip(low if direction > 0 else 1 - low, 0, 1)


def seconds(vaccine: Counts, control: Counts, sizes: Array | int = 1) -> Array:
    """A rough cost of enumerating each scenario at ``sizes`` neighbouring sample sizes."""
    across, down = vaccine.widths(), control.widths()
    searched = sizes * (down * (np.log2(across) + _EDGE + 2) + across)
    searched = np.where(_reaches_n(vaccine), sizes * across * down, searched)
    return 5e-4 + _SECONDS_PER_TABLE * (np.minimum(across * down, _DIRECT) + searched)


def _reaches_n(arm: Counts) -> Array:
    """Whether every subject can be a case. Near there a statistic may turn more than once."""
    return (arm.window()[1] == arm.size) & arm.binomial


class _Tables:
    """The tables of a batch of scenarios. A row is one scenario at one control count."""

    def __init__(self, decide: Statistic, vaccine: Counts, control: Counts, edge: int) -> None:
        self.decide, self.vaccine, self.control, self.edge = decide, vaccine, control, edge
        self.x_v, self.p_v = vaccine.table()
        self.x_c, self.p_c = control.table()

    def total(self) -> Array:
        """Each scenario's probability of the decision."""
        scenarios, across = self.x_v.shape
        down = self.x_c.shape[1]
        large = scenarios * across * down > _DIRECT and across > 4 * self.edge
        if large and not _reaches_n(self.vaccine).any():
            size = max(1, _BLOCK // down)
            blocks = [slice(start, start + size) for start in range(0, scenarios, size)]
            rows = np.concatenate([self._by_threshold(block) for block in blocks])
            if self._verified(rows):
                return (rows * self.p_c).sum(axis=1)
        return np.array([self._in_full(i, self.x_c[i]) @ self.p_c[i] for i in range(scenarios)])

    def _in_full(self, scenario: int, x_c: Array) -> Array:
        """Each row's probability of the decision, from every vaccine count."""
        x_v, n_v, n_c = self.x_v[scenario], self.vaccine.size[scenario], self.control.size[scenario]
        size = max(1, _BLOCK // len(x_v))
        return np.concatenate(
            [
                self.decide(x_v, n_v, x_c[start : start + size, None], n_c) @ self.p_v[scenario]
                for start in range(0, len(x_c), size)
            ]
        )

    def _by_threshold(self, block: slice) -> Array:
        """Each row's probability of the decision, by bisection on the vaccine count.

        The counts near 0, where statistics misbehave, are tested one by one.
        """
        x_v, p_v, x_c = self.x_v[block], self.p_v[block].copy(), self.x_c[block]
        n_v, n_c = self.vaccine.size[block, None], self.control.size[block, None]
        first, last = x_v[:, :1], x_v[:, -1:]
        rows = np.zeros(x_c.shape)

        edge = self.edge if (first < self.edge).any() else 0
        for column in range(edge):
            rows += self.decide(x_v[:, column, None], n_v, x_c, n_c) * p_v[:, column, None]
        p_v[:, :edge] = 0

        threshold = np.zeros(x_c.shape) + (first + edge - 1)
        for bit in reversed(range(x_v.shape[1].bit_length())):
            trial = np.minimum(threshold + 2**bit, np.maximum(last, threshold))
            threshold = np.where(self.decide(trial, n_v, x_c, n_c), trial, threshold)
        cumulative = np.pad(p_v.cumsum(axis=1), ((0, 0), (1, 0)))
        return rows + np.take_along_axis(cumulative, (threshold - first + 1).astype(int), axis=1)

    def _verified(self, rows: Array) -> bool:
        """Whether a sample of the rows found by bisection agrees with testing every table."""
        scenarios, down = rows.shape
        sample = slice(None, None, 1 + self.x_v.shape[1] * down // (_DIRECT // 4))
        for i in {0, scenarios // 2, scenarios - 1}:
            error = np.abs(self._in_full(i, self.x_c[i, sample]) - rows[i, sample])
            if error @ self.p_c[i, sample] > 1e-12:
                return False
        return True
