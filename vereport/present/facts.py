"""The named facts that the prose templates use, so that no template has to work anything out.

A template chooses words. Every sum, threshold and selection behind that choice is here:

- ``AnalysisFacts`` is ``facts`` in an analysis's templates. It holds ``facts.looks``
  (``LookFacts``) and ``facts.antigens`` (``AntigenFacts``).
- The first page has facts of its own, in ``trial_facts.py``.

A fact is worked out only when a template asks for it, so it may take for granted that it applies:
nothing asks for the final bound of a design that has no looks.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

from ..text import numbers

# Values by name, as a template sees them: None for one that does not exist.
Values = Mapping[str, Any]

# The chance of having the cases in time for which the results give a size, as ``n_total_90``.
_WANTED_CHANCE_OF_CASES = 0.9
# Above this risk in a control participant, it matters whether second episodes count.
_COMMON_DISEASE_RISK = 0.1
# Each immune design's key for its margin, and how that is printed.
_MARGINS: dict[str, tuple[str, Callable[[float], str]]] = {
    "gmt_ratio": ("ratio0", numbers.number),
    "lot_consistency": ("margin", numbers.number),
    "response_rate": ("p0", numbers.percent),
    "seroresponse": ("difference0", numbers.points),
}
_NOTABLE_MISS = 0.01
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_MOST_ANTIGENS_LISTED = 8
_SPREAD_KEYS = ("sd_log10", "sd_log2", "sd_ln", "gsd", "cv")
_ANTIGEN_KEYS = (
    *("ratio0", "ratio1", "min_ratio_estimate", "margin", "difference0", "p0"),
    *("p_vaccine", "p_control", *_SPREAD_KEYS),
)
_SPENDING_FUNCTIONS = ("obrien_fleming", "pocock", "hwang_shih_decani", "kim_demets")


@dataclass(frozen=True, kw_only=True, eq=False)
class AnalysisFacts:
    """What follows from one scenario of an analysis."""

    design: str
    row: Values
    # Each antigen's values; with no antigens, the analysis's own.
    antigen_rows: Sequence[Values]
    # The names of the check's verdicts that hold for the scenario.
    verdicts: Collection[str]
    trial_allocation: float | None

    @property
    def looks(self) -> "LookFacts":
        """The facts about its interim looks."""
        return LookFacts(self.row)

    @property
    def antigens(self) -> "AntigenFacts":
        """The facts about its antigens."""
        return AntigenFacts(self.design, self.row, self.antigen_rows)

    # The hypothesis and its level

    @property
    def claim(self) -> str | None:
        """What an efficacy above the null would show; see ``_claim``."""
        return _claim([self.row["ve0"]], no_effect=0)

    @property
    def one_sided_level(self) -> float:
        """The significance level of one tail."""
        return self.row["alpha"] / self.row["sides"]

    @property
    def confidence(self) -> float:
        """The level of the two-sided confidence interval that agrees with the test."""
        return 1 - 2 * self.one_sided_level

    # The real test

    @property
    def formula_is_checked(self) -> bool:
        """Whether the power is a formula's, and was checked against the real test."""
        return self.row["method"] == "asymptotic" and bool(self.row["check_method"])

    @property
    def type_i_error(self) -> float:
        """The real test's type I error, in the tail of the true effect."""
        return self.row["check_alpha" if self.row["method"] == "asymptotic" else "actual_alpha"]

    @property
    def exceeds_level(self) -> bool:
        """Whether the real type I error is above its level, in either tail."""
        return "above_level" in self.verdicts or "other_tail_above_level" in self.verdicts

    def excess(self, type_i_error: float) -> float:
        """By how much a type I error is above the level of one tail."""
        return type_i_error - self.one_sided_level

    @property
    def gap_to_target(self) -> float:
        """The distance between the real power and the target."""
        return abs(self.row["check_power"] - self.row["target_power"])

    @property
    def gap_to_formula(self) -> float:
        """The distance between the real power and the formula's."""
        return abs(self.row["check_power"] - self.row["power"])

    @property
    def real_power_is_higher(self) -> bool:
        """Whether the real test has more power than the formula gives."""
        return self.row["check_power"] > self.row["power"]

    @property
    def power_rises_with_size(self) -> bool:
        """Whether the power is free of both saw-teeth and the noise of simulation."""
        if self.row["method"] == "exact":
            return "sawtooth" not in self.row
        return self.row["method"] == "asymptotic"

    @property
    def formula_differs(self) -> bool:
        """Whether a formula was checked, and is printed with another power than the check."""
        powers = [self.row["power"], self.row["check_power"]]
        return self.formula_is_checked and _printed_differently(powers, numbers.power)

    @property
    def misses_target(self) -> bool:
        """Whether the formula reaches the target, and the real test misses it by over a point."""
        row = self.row
        if not (self.formula_is_checked and row["target_power"]):
            return False
        return row["check_power"] + _NOTABLE_MISS < row["target_power"] <= row["power"]

    # The allocation

    @property
    def at_trial_allocation(self) -> bool:
        """Whether its allocation is the trial's, as far as they are printed."""
        ratios = [self.trial_allocation, self.row["allocation_ratio"]]
        return not _printed_differently(ratios, numbers.allocation)

    @property
    def optimum_is_checked(self) -> bool:
        """Whether the real test was sized both at an unequal best allocation and at 1:1."""
        row = self.row
        is_sized = row["check_n_total"] and row["check_n_total_equal"]
        return bool(is_sized) and row["vaccine_share"] != 0.5

    @property
    def participants_saved(self) -> int:
        """How many fewer participants the best allocation needs than 1:1."""
        return self.row["n_total_equal"] - self.row["n_total"]

    @property
    def participants_really_saved(self) -> int:
        """How many fewer the real test needs at the formula's best allocation; 0 if no fewer."""
        return max(self.row["check_n_total_equal"] - self.row["check_n_total"], 0)

    # The cases

    @property
    def final_cases(self) -> int | None:
        """The cases or events at the final analysis; None if their number does not end it."""
        if self.row.get("cases_total"):
            return self.row["cases_total"]
        return self.looks.final_events

    @property
    def is_cut_short(self) -> bool:
        """Whether it is analysed on the cases that it has by then, should they be too few."""
        return self.row["cases_in_trial"] is not None

    @property
    def expects_under_two_cases(self) -> bool:
        """Whether the expected cases, rounded, are fewer than two."""
        return self.row["events_total"] < 1.5

    @property
    def cases_are_in_doubt(self) -> bool:
        """Whether the chance of having the cases by the planned end is below 90%."""
        return self.row["probability_of_cases"] < _WANTED_CHANCE_OF_CASES

    @property
    def disease_is_common(self) -> bool:
        """Whether so many become cases that it matters whether second episodes count."""
        return self.row["implied_risk_control"] > _COMMON_DISEASE_RISK

    @property
    def vaccinated_share_of_cases(self) -> float:
        """The share of a case-control study's cases who are expected to be vaccinated."""
        return self.row["events_vaccine"] / self.row["cases_total"]

    # Clusters

    @property
    def enrolment_per_cluster(self) -> float:
        """The mean number who are enrolled in a cluster."""
        return self.row["enrol_total"] / self.row["clusters_total"]

    @property
    def design_effects_differ(self) -> bool:
        """Whether the arms' design effects differ, to two decimals."""
        effects = [self.row["design_effect_vaccine"], self.row["design_effect_control"]]
        return _printed_differently(effects, lambda effect: numbers.fixed(effect, 2))

    # Lots and responders

    @property
    def pairs_of_lots(self) -> int:
        """How many pairs of lots are compared."""
        return self.row["lots"] * (self.row["lots"] - 1) // 2

    @property
    def has_several_pairs(self) -> bool:
        """Whether there are more than two lots."""
        return self.pairs_of_lots > 1

    @property
    def all_must_respond(self) -> bool:
        """Whether success needs every participant to respond."""
        return self.row["min_responders"] == self.row["n_total"]

    @property
    def share_who_must_respond(self) -> float | None:
        """The least share of responders that succeeds; None if there is no such share."""
        needed, total = self.row["min_responders"], self.row["n_total"]
        return needed / total if needed and needed <= total else None

    # An estimate from data

    @property
    def has_upper_limit(self) -> bool:
        """Whether the interval for the efficacy ends below 100%."""
        return self.row["ve_upper"] is not None and self.row["ve_upper"] < 1

    @property
    def shows_harm(self) -> bool:
        """Whether the whole interval for the efficacy is below 0%."""
        return self.row["ve_upper"] is not None and self.row["ve_upper"] < 0

    @property
    def clears_null(self) -> bool:
        """Whether the lower limit for the efficacy is above the null."""
        return self.row["ve_lower"] > self.row["ve0"]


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
        return bool(_existing(self.row.get("futility_bounds")) or self.futility_z_bounds)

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
        return _printed_differently(self.interim_levels, numbers.level)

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
        return _existing(self.row.get("futility_z_bounds"))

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


@dataclass(frozen=True, eq=False)
class AntigenFacts:
    """What follows from the antigens of an immune analysis. One with none counts as one antigen."""

    design: str
    row: Values
    antigen_rows: Sequence[Values]

    @property
    def several(self) -> bool:
        """Whether there is more than one antigen."""
        return len(self.antigen_rows) > 1

    def extremes(self, name: str) -> list[float]:
        """The lowest and the highest of the antigens' values for a key."""
        values = self._values(name)
        return [min(values), max(values)]

    @property
    def claim(self) -> str | None:
        """What success would show, of a ratio or a difference; see ``_claim``."""
        name, _ = _MARGINS[self.design]
        return _claim(self._values(name), no_effect=1 if name == "ratio0" else 0)

    @property
    def margins_differ(self) -> bool:
        """Whether the antigens' margins or thresholds differ, as far as they are printed."""
        name, show = _MARGINS[self.design]
        return _printed_differently(self.extremes(name), show)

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
        return len(self.spread_keys) > 1 or _printed_differently(folds, numbers.number)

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
        return _existing([antigen[name] for antigen in self.antigen_rows])


def _claim(nulls: Sequence[float], *, no_effect: float) -> str | None:
    """``non_inferiority``, ``superiority`` or ``superiority_by_margin``: what exceeding every null
    would show. None if the nulls lie on both sides of no effect."""
    if max(nulls) < no_effect:
        return "non_inferiority"
    if min(nulls) > no_effect:
        return "superiority_by_margin"
    if min(nulls) == no_effect:
        return "superiority"
    return None


def _existing(values: Iterable[Any] | None) -> list[Any]:
    """The values that are not None."""
    return [value for value in values or () if value is not None]


def _printed_differently(values: Iterable[Any], show: Callable[[Any], str]) -> bool:
    """Whether a reader would see more than one number."""
    return len({show(value) for value in values}) > 1
