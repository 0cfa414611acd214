"""The named facts about one testing rule: ``rule.facts`` in the first page's templates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model.design import Solution
from ..parts.keys.looks import FUNCTIONS
from ..trial.testing import procedures
from ..trial.testing import results as rule_results
from ..trial.testing.marginal import Marginal
from ..trial.testing.rule import Rule
from .fact_values import Values

_NOTABLE_MISS = 0.01


@dataclass(frozen=True, eq=False)
class RuleFacts:
    """What follows from a testing rule. ``rule`` has its results, and ``members`` its analyses."""

    rule: Values
    members: Sequence[Solution]

    @property
    def level(self) -> float:
        """The first member's one-sided level, which under a procedure is the family's."""
        return float(self.members[0].in_trial.level)

    @property
    def has_matrix(self) -> bool:
        """Whether the correlation is given pair by pair."""
        return isinstance(self.rule.get("correlation"), list)

    @property
    def is_simulated(self) -> bool:
        """Whether its correlations are such that no one integral gives its power."""
        return self._as_rule.common_correlation is None

    @property
    def _as_rule(self) -> Rule:
        correlation = self.rule.get("correlation")
        return Rule(
            rule=self.rule["rule"],
            analyses=tuple(each.analysis.name for each in self.members),
            correlation=tuple(map(tuple, correlation or ())) if self.has_matrix else correlation,
        )

    @property
    def correlations(self) -> list[tuple[Values, Values, float]]:
        """Every two members that a matrix makes correlated, with their correlation."""
        analyses, matrix = self.rule["analyses"], self.rule["correlation"]
        pairs = [(i, j) for i in range(len(analyses)) for j in range(i + 1, len(analyses))]
        return [(analyses[i], analyses[j], matrix[i][j]) for i, j in pairs if matrix[i][j]]

    @property
    def has_negative_correlation(self) -> bool:
        """Whether any two members are negatively correlated."""
        return self.has_matrix and any(each < 0 for *_, each in self.correlations)

    @property
    def null_correlations(self) -> list[float]:
        """Under Dunnett's procedure, the lowest and the highest correlation under the null."""
        loadings = procedures.loadings(list(map(Marginal.stated, self.members)), at_null=True)
        ordered = np.sort(loadings)
        return [float(ordered[0] * ordered[1]), float(ordered[-1] * ordered[-2])]

    @property
    def error_with_antigens(self) -> float | None:
        """The most that Dunnett's error can be if its members have several antigens; else None."""
        if all(len(each.in_trial.get("antigens", ())) < 2 for each in self.members):
            return None
        return 1 - (1 - self.rule["nominal_alpha"]) ** len(self.members)

    @property
    def spending(self) -> str:
        """The name of a sequence's spending function."""
        return FUNCTIONS[self.rule["spending"]]

    @property
    def complete_at_looks(self) -> list[Values]:
        """In a sequence, the later analyses whose data are all in at any look."""
        later = zip(self.rule["analyses"][1:], self.members[1:], strict=True)
        return [each for each, member in later if member.design.is_complete_at_looks]

    @property
    def with_own_bounds(self) -> list[Values]:
        """In a sequence, the later analyses whose data are still coming in at a look."""
        return [each for each in self.rule["analyses"][1:] if each not in self.complete_at_looks]

    @property
    def stopping_early(self) -> list[Values]:
        """In a sequence, those that can succeed early, before another whose data still accrue."""
        analyses = self.rule["analyses"]
        return [
            each
            for at, each in enumerate(analyses)
            if each["facts"].looks.can_succeed_early
            and any(later in self.with_own_bounds for later in analyses[at + 1 :])
        ]

    @property
    def misses_target(self) -> bool:
        """Whether the joint target was met by the formulas, and is missed by over a point."""
        if not (target := self.rule.get("target_power")):
            return False
        powers = np.array([each.in_trial["power_in_trial"] for each in self.members])
        by_method = float(rule_results.all_succeed(self._as_rule, powers))
        return self.rule["power"] + _NOTABLE_MISS < target <= by_method
