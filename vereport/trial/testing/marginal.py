"""One member of a rule at its size, and its power at any level that the rule may give it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from ...model.design import SizedDesign, Solution
from ...model.rows import Rows
from ...parts.effects import antigens
from ...parts.effects.measure import Measure
from ...stats.arrays import Array
from ..search import Sized

# With any of these keys, as with several antigens, success takes more than one statistic.
_SEVERAL_CRITERIA = ("lots", "margin", "min_ve_estimate", "min_ratio_estimate")
_MOST_LEVELS = 12  # at which a power is recomputed; it is interpolated between them
_NEARLY_CERTAIN = 1 - 1e-12


def probit(power: Array | float) -> Array:
    """The normal deviate of a power, which is kept short of 0 and 1."""
    return ndtri(np.clip(power, 1 - _NEARLY_CERTAIN, _NEARLY_CERTAIN))


@dataclass(frozen=True)
class Marginal:
    """A member of a rule, with its ``power`` when it is tested alone at its own level."""

    sized: Sized
    power: float

    @classmethod
    def stated(cls, solution: Solution) -> "Marginal":
        """A placed analysis, with the real test's power."""
        row = solution.in_trial
        is_exact = "exact" in (row["method"], row.get("check_method"))
        return cls(_sized(solution, "exact" if is_exact else "asymptotic"), row.unadjusted_power)

    @classmethod
    def by_method(cls, solution: Solution) -> "Marginal":
        """A placed analysis, with the power by which its target is met."""
        row = solution.in_trial
        method = "exact" if row["method"] == "exact" else "asymptotic"
        return cls(_sized(solution, method), row["power_in_trial"])

    @property
    def level(self) -> float:
        """Its own one-sided level."""
        return float(self.sized.rows.level)

    def at(self, levels: Array) -> Array:
        """Its power at each of some one-sided levels, which may be 0."""
        is_tested = levels > 0
        z = ndtri(np.where(is_tested, levels, self.level))
        if self._is_one_statistic:
            shift = z - ndtri(self.level)
        else:
            tried = np.unique(np.append(z, ndtri(self.level)).round(10))
            if len(tried) > _MOST_LEVELS:
                tried = np.linspace(tried[0], tried[-1], _MOST_LEVELS)
            found = probit(np.array([self._recomputed(level) for level in ndtr(tried)]))
            shift = np.interp(z, tried, found) - np.interp(ndtri(self.level), tried, found)
        return np.where(is_tested, ndtr(probit(self.power) + shift), 0)

    @property
    def _is_one_statistic(self) -> bool:
        each = antigens.each(self.sized.rows)
        return len(each) == 1 and not any(name in each[0] for name in _SEVERAL_CRITERIA)

    def _recomputed(self, level: float) -> float:
        rows = self.sized.rows
        if not self.sized.is_large_enough.all():
            return 0
        rows = rows.set(alpha=float(f"{level * rows['sides']:.9g}"))
        if rows["method"] == "simulation":
            rows = rows.set(method="asymptotic")
        return float(np.nan_to_num(replace(self.sized, rows=rows).power()).item())

    def control_share(self, *, at_null: bool) -> float:
        """The control side's share of its statistic's variance; of several, the least."""
        design = self.sized.design
        assert design.variances
        shares = []
        for own in antigens.each(self.sized.rows):
            vaccine, control = design.variances(_at_null(design, own) if at_null else own)
            shares.append(float(np.nan_to_num(np.divide(control, vaccine + control)).item()))
        return min(shares)


def _at_null(design: SizedDesign, row: Rows) -> Rows:
    effect = design.effect
    return effect.at(row, effect.ends(row)[0] if isinstance(effect, Measure) else row[effect.null])


def _sized(solution: Solution, method: str) -> Sized:
    """A placed analysis's adopted scenario, with bounds that are to be found afresh."""
    design = (solution.placed or solution).design
    assert isinstance(design, SizedDesign)
    row = solution.in_trial.without("efficacy_probability")
    return Sized(design, row.set(solve_for="power", method=method))
