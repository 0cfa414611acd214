"""A testing rule, as the study file gives it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...stats.arrays import Array
from ...stats.procedures import Matrix

# The rules that adjust each member's level, and what prose calls them.
PROCEDURES = {
    "holm": "Holm’s procedure",
    "hochberg": "Hochberg’s procedure",
    "graph": "the graphical procedure",
    "dunnett": "Dunnett’s procedure",
}


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A testing rule: ``all``, ``any`` or a ``sequence`` must succeed; or one of ``PROCEDURES``.

    ``alpha`` is the family's one-sided level, and ``power`` a joint target to solve for.
    """

    rule: str
    analyses: tuple[str, ...]
    alpha: float | None = None
    power: float | None = None
    correlation: float | Matrix | None = None
    # Of a graph: each member's share of the level, and the shares in which it passes that on.
    weights: Mapping[str, float] | None = None
    transitions: Mapping[str, Mapping[str, float]] | None = None
    # Of a sequence after interim looks: the later members' spending function, and its parameter.
    spending: str | None = None
    gamma: float | None = None
    rho: float | None = None

    @property
    def is_procedure(self) -> bool:
        """Whether it adjusts its members' levels."""
        return self.rule in PROCEDURES

    @property
    def matrix(self) -> Matrix:
        """The correlation of every two members' statistics."""
        if isinstance(self.correlation, tuple):
            return self.correlation
        places = range(len(self.analyses))
        common = float(self.correlation or 0)
        return tuple(tuple(1.0 if i == j else common for j in places) for i in places)

    @property
    def common_correlation(self) -> float | None:
        """The correlation that every two members have; None if they differ, or it is negative."""
        values = {each for i, row in enumerate(self.matrix) for each in row[:i]}
        return values.pop() if len(values) == 1 and min(values) >= 0 else None

    @property
    def graph(self) -> tuple[Array, Array]:
        """The members' first shares and the transitions. Any rule but a graph has Holm's."""
        names, count = self.analyses, len(self.analyses)
        if self.rule != "graph":
            return np.full(count, 1 / count), (1 - np.eye(count)) / (count - 1)
        weights, transitions = self.weights or {}, self.transitions or {}
        passed = [[transitions.get(source, {}).get(to, 0.0) for to in names] for source in names]
        return np.array([weights.get(name, 0.0) for name in names]), np.array(passed)


def procedure_of(name: str, rules: Sequence[Rule]) -> Rule | None:
    """The procedure that adjusts an analysis's level, if any does."""
    return next((rule for rule in rules if rule.is_procedure and name in rule.analyses), None)
