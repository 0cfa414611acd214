"""The named facts about an analysis's looks: ``facts.looks`` in its templates."""

from dataclasses import dataclass
from itertools import chain, count
from typing import Any

from ..text import numbers
from .fact_values import Values, existing, printed_differently

_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_SPENDING_FUNCTIONS = ("obrien_fleming", "pocock", "hwang_shih_decani", "kim_demets")


@dataclass(frozen=True, eq=False)
class LookFacts:
    """What follows from a scenario's looks. The last look is the final analysis."""

    row: Values

    @property
    def has_interim(self) -> bool:
        """Whether there is any look before the final analysis."""
        return bool(self._interim("looks"))

    @property
    def spending_functions(self) -> list[str]:
        """The names of the spending functions in use, for success or for futility."""
        chosen = (self.row.get("spending"), self.row.get("futility_spending"))
        return [name for name in _SPENDING_FUNCTIONS if name in chosen]

    @property
    def has_futility_bound(self) -> bool:
        """Whether any look can stop the trial for futility."""
        return any(self._interim("futility_bounds")) or bool(self.futility_z_bounds)

    # Bounds on the split of the cases

    @property
    def interim_cases(self) -> list[int]:
        """The cases at each interim look."""
        return self._interim("looks")

    @property
    def success_splits(self) -> list[tuple[int, int]]:
        """The most vaccine cases for success, and all cases, at each interim look that has any."""
        return [
            (self.row["efficacy_bounds"][index], cases)
            for index, cases in enumerate(self.interim_cases)
            if self._can_succeed(self.row["efficacy_bounds"][index], index)
        ]

    @property
    def cases_without_success(self) -> list[int]:
        """The cases at each interim look at which no split succeeds."""
        possible = [cases for _, cases in self.success_splits]
        return [cases for cases in self.interim_cases if cases not in possible]

    @property
    def futility_splits(self) -> list[tuple[int, int]]:
        """The fewest vaccine cases for futility, and all cases, at each look with a bound."""
        splits = zip(self._interim("futility_bounds"), self.interim_cases, strict=True)
        return [(bound, cases) for bound, cases in splits if bound]

    @property
    def final_can_succeed(self) -> bool:
        """Whether any split succeeds at the final analysis."""
        return self._can_succeed(self.row["max_vaccine_cases"], len(self.interim_cases))

    # Bounds on Z

    @property
    def interim_fractions(self) -> list[float]:
        """Each interim look, as a fraction of the final one."""
        return self._interim("look_fractions")

    @property
    def interim_events(self) -> list[int]:
        """The events at each interim look; empty if the looks are not timed by events."""
        return self._interim("look_events")

    @property
    def final_events(self) -> int | None:
        """The events at the final analysis; None if the looks are not timed by events."""
        return self._final("look_events")

    @property
    def interim_levels(self) -> list[float]:
        """The nominal one-sided level of each interim look that can succeed."""
        levels = self._interim("nominal_alpha")
        if self.interim_events:
            pairs = zip(levels, self._interim("split_bounds"), strict=True)
            levels = [level for level, most in pairs if most >= 0]
        return [level for level in levels if level]

    @property
    def events_without_success(self) -> list[int]:
        """The events at each look whose bound no split of them reaches."""
        looks = (self.row.get(name) or [] for name in ("look_events", "z_bounds", "split_bounds"))
        return [
            events
            for events, bound, most in zip(*looks, strict=False)
            if bound is not None and most < 0
        ]

    @property
    def interim_levels_differ(self) -> bool:
        """Whether the interim looks' levels differ, as far as they are printed."""
        return printed_differently(self.interim_levels, numbers.level)

    @property
    def final_level(self) -> float | None:
        """The final analysis's nominal one-sided level."""
        return self._final("nominal_alpha")

    @property
    def final_estimate(self) -> float | None:
        """The efficacy that would be estimated at the last split that succeeds."""
        return self._final("ve_at_split_bounds" if self.row.get("z_bounds") else "ve_at_bounds")

    @property
    def can_succeed_early(self) -> bool:
        """Whether any interim look has a bound for success that can be crossed."""
        if self.row.get("z_bounds"):
            return bool(self.interim_levels)
        return self.has_interim and bool(self.success_splits)

    @property
    def futility_rules(self) -> list[tuple[str, float]]:
        """Each interim look, in words, that has a rule on the estimate or the conditional power."""
        values = self.row.get("futility_ve") or self.row.get("futility_conditional_power") or []
        interim = values[: len(self._interim("looks"))]
        if len(set(interim)) == 1:
            return [("each interim look" if len(interim) > 1 else "the interim look", interim[0])]
        looks = (f"the {each} look" for each in _ORDINALS)
        named = chain(looks, (f"look {number}" for number in count(len(_ORDINALS) + 1)))
        return [
            (look, each) for look, each in zip(named, interim, strict=False) if each is not None
        ]

    @property
    def futility_z_bounds(self) -> list[float]:
        """The futility bounds on Z, at the looks that have one."""
        return existing(self.row.get("futility_z_bounds"))

    @property
    def futility_skips_looks(self) -> bool:
        """Whether some interim look has no futility bound on Z."""
        return len(self.futility_z_bounds) < len(self.interim_fractions)

    @property
    def futile_estimates_differ(self) -> bool:
        """Whether the estimate that is futile changes from one interim look to another."""
        estimates = self.row["futility_ve"] or []
        return len(set(estimates[: len(self.interim_fractions)])) > 1

    def _interim(self, name: str) -> list[Any]:
        """A result's values at the interim looks."""
        return (self.row.get(name) or [])[:-1]

    def _final(self, name: str) -> Any:
        """A result's value at the final analysis, or None."""
        values = self.row.get(name)
        return values[-1] if values else None

    def _can_succeed(self, bound: int, index: int) -> bool:
        """Whether a look's bound can be met by a trial that has not already stopped for success.

        The vaccine cases never fall, so the bound must be above every earlier one.
        """
        earlier = (self.row["efficacy_bounds"] or [])[:index]
        return bound > max([-1, *earlier])
