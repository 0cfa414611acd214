"""The named facts about an analysis's antigens: ``facts.antigens`` in its templates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..text import numbers
from .fact_values import Values, existing, kind_of_claim, printed_differently

# The keys that can be an analysis's margin, and how each is printed.
_MARGINS: dict[str, Callable[[float], str]] = {
    **dict.fromkeys(("ratio0", "margin", "gmt0"), numbers.number),
    "p0": numbers.percent,
    "difference0": numbers.points,
}
_MOST_ANTIGENS_LISTED = 8
_SPREAD_KEYS = ("sd_log10", "sd_log2", "sd_ln", "gsd", "cv")
_ANTIGEN_KEYS = (
    *("ratio0", "ratio1", "min_ratio_estimate", "margin", "difference0", "p0", "gmt0", "gmt1"),
    *("p_vaccine", "p_control", *_SPREAD_KEYS),
)


@dataclass(frozen=True, eq=False)
class AntigenFacts:
    """What follows from the antigens of an immune analysis. One with none counts as one antigen."""

    row: Values
    antigen_rows: Sequence[Values]

    @property
    def several(self) -> bool:
        """Whether there is more than one antigen."""
        return len(self.antigen_rows) > 1

    @property
    def spare(self) -> int:
        """How many of the antigens may fail."""
        return len(self.antigen_rows) - (self.row["antigens_needed"] or len(self.antigen_rows))

    @property
    def overall_error(self) -> float:
        """The most that the chance of a false overall claim can be."""
        return min((self.spare + 1) * self.row["alpha"] / self.row["sides"], 1)

    @property
    def level_that_keeps_it(self) -> float:
        """The one-sided level of each antigen at which that chance is within the nominal one."""
        return numbers.beyond(self.row["alpha"] / self.row["sides"] / (self.spare + 1), 1, 1)

    def extremes(self, name: str) -> list[float]:
        """The lowest and the highest of the antigens' values for a key."""
        values = self._values(name)
        return [min(values), max(values)]

    @property
    def margin_key(self) -> str:
        """The key that gives the margin or the threshold."""
        return next(name for name in _MARGINS if self._values(name))

    @property
    def claim(self) -> str | None:
        """What success would show, of a ratio or a difference; see ``kind_of_claim``."""
        name = self.margin_key
        return kind_of_claim(self._values(name), no_effect=1 if name == "ratio0" else 0)

    @property
    def margins_differ(self) -> bool:
        """Whether the antigens' margins or thresholds differ, as far as they are printed."""
        return printed_differently(self.extremes(self.margin_key), _MARGINS[self.margin_key])

    @property
    def equivalence_limits(self) -> list[float]:
        """The lower and upper limit for the ratio of two lots, where the margins do not differ."""
        margin = self.antigen_rows[0]["margin"]
        return [1 / margin, margin]

    @property
    def groups(self) -> list[tuple[list[str], Values]]:
        """The antigens that are alike, with their values; none unless they differ and are few."""
        found: dict[tuple[Any, ...], tuple[list[str], Values]] = {}
        for name, own in zip(self.row["antigen_names"] or (), self.antigen_rows, strict=False):
            values = tuple(own[key] for key in _ANTIGEN_KEYS)
            found.setdefault(values, ([], own))[0].append(name)
        return list(found.values()) if 1 < len(found) <= _MOST_ANTIGENS_LISTED else []

    @property
    def differ(self) -> bool:
        """Whether the antigens differ in any of their values."""
        return any(self.differ_in(key) for key in _ANTIGEN_KEYS)

    def differ_in(self, name: str) -> bool:
        """Whether the antigens differ in their values of a key."""
        return len({antigen[name] for antigen in self.antigen_rows}) > 1

    @property
    def lots_truly_differ(self) -> bool:
        """Whether, for any antigen, the lots are assumed not to be identical."""
        return any(antigen["ratio1"] != 1 for antigen in self.antigen_rows)

    @property
    def spread_keys(self) -> list[str]:
        """The keys by which the spread of the titres is given."""
        return [name for name in _SPREAD_KEYS if any(self._values(name))]

    @property
    def spreads_differ(self) -> bool:
        """Whether the antigens' spreads differ, or are given by different keys."""
        folds = self.extremes("fold_spread")
        return len(self.spread_keys) > 1 or printed_differently(folds, numbers.number)

    @property
    def any_has_least_estimate(self) -> bool:
        """Whether any antigen has the second criterion, on the estimated ratio."""
        return bool(self._values("min_ratio_estimate"))

    @property
    def all_have_least_estimate(self) -> bool:
        """Whether every antigen has the second criterion, on the estimated ratio."""
        return len(self._values("min_ratio_estimate")) == len(self.antigen_rows)

    @property
    def lowest_power(self) -> float:
        """The power of the limiting antigen."""
        return min(self._powers)

    @property
    def powers_differ(self) -> bool:
        """Whether the antigens' powers differ."""
        return len(set(self._powers)) > 1

    @property
    def others_as_low(self) -> int:
        """How many other antigens have the same power as the limiting one."""
        return self._powers.count(self.lowest_power) - 1

    @property
    def _powers(self) -> list[float]:
        """Each antigen's power: the real test's, where that is known."""
        return self.row.get("check_antigen_power") or self.row["antigen_power"]

    def _values(self, name: str) -> list[float]:
        """A key's value for each antigen that has one."""
        return existing([antigen[name] for antigen in self.antigen_rows])
