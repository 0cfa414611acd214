"""The named facts that the prose templates use, so that no template has to work anything out.

A template chooses words. Every sum, threshold and selection behind that choice is here:

- ``AnalysisFacts`` is ``facts`` in an analysis's templates. It holds ``facts.looks``
  (``LookFacts``) and ``facts.antigens`` (``AntigenFacts``).
- The first page has facts of its own, in ``trial_facts.py``.

A fact is worked out only when a template asks for it, so it may take for granted that it applies:
nothing asks for the final bound of a design that has no looks.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ..model.key import DAYS
from ..model.place_in_trial import Adjustment
from ..parts.sizes import calendar
from ..stats import cases, harm
from ..text import numbers
from . import calendar_words
from .antigen_facts import AntigenFacts
from .fact_values import Values, kind_of_claim, printed_differently
from .look_facts import LookFacts

# The chance of having the cases in time for which the results give a size, as ``n_total_90``.
_WANTED_CHANCE_OF_CASES = 0.9
# Above this risk in a control participant, it matters whether second episodes count.
_COMMON_DISEASE_RISK = 0.1
_NOTABLE_MISS = 0.01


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
    adjustment: Adjustment | None = None

    @property
    def looks(self) -> LookFacts:
        """The facts about its interim looks."""
        return LookFacts(self.row)

    @property
    def antigens(self) -> AntigenFacts:
        """The facts about its antigens."""
        return AntigenFacts(self.row, self.antigen_rows)

    # The hypothesis and its level

    @property
    def claim(self) -> str | None:
        """What an efficacy above the null would show; see ``kind_of_claim``."""
        return kind_of_claim([self.row["ve0"]], no_effect=0)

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
        return self.row["method"] != "simulation" and bool(self.row["check_method"])

    @property
    def type_i_error(self) -> float:
        """The real test's type I error, in the tail of the true effect."""
        return self.row["check_alpha" if self.row["method"] == "asymptotic" else "actual_alpha"]

    @property
    def exceeds_level(self) -> bool:
        """Whether the real type I error is above its level, in either tail."""
        return "above_level" in self.verdicts or "other_tail_above_level" in self.verdicts

    @property
    def control_is_certain(self) -> bool:
        """Whether, for any antigen, everyone or nobody in the control arm has the outcome."""
        return any(antigen["p_control"] in (0, 1) for antigen in self.antigen_rows)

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
    def formula_differs(self) -> bool:
        """Whether a formula was checked, and is printed with another power than the check."""
        powers = [self.row["power"], self.row["check_power"]]
        return self.formula_is_checked and printed_differently(powers, numbers.power)

    @property
    def misses_target(self) -> bool:
        """Whether the formula reaches the target, and the real test misses it by over a point."""
        row = self.row
        if not (self.formula_is_checked and row["target_power"]):
            return False
        if self.adjustment and self.adjustment.procedure:
            by_method = self.adjustment.power_by_method
            return row["power_adjusted"] + _NOTABLE_MISS < row["target_power"] <= by_method
        return row["check_power"] + _NOTABLE_MISS < row["target_power"] <= row["power"]

    # The allocation

    @property
    def at_trial_allocation(self) -> bool:
        """Whether its allocation is the trial's, as far as they are printed."""
        ratios = [self.trial_allocation, self.row["allocation_ratio"]]
        return not printed_differently(ratios, numbers.allocation)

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
        if self.row.get("cases_total") and not self.row.get("controls_total"):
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

    @property
    def dropouts(self) -> float:
        """How many of those who are enrolled are expected not to be evaluable."""
        return round(self.row["enrol_total"] - self.row["n_total"], 9)

    # The calendar

    @property
    def wanes(self) -> bool:
        """Whether the efficacy changes with the time since entry."""
        return calendar.wanes(self.row)

    @property
    def has_changing_hazards(self) -> bool:
        """Whether the pace of entry or any hazard is given as changing."""
        names = ("accrual_pace", "incidence_pattern", "season", "count_from", "efficacy_retained")
        return any(self.row[name] for name in names)

    @property
    def efficacy_by_period(self) -> str:
        """The efficacy in each period after entry, in words."""
        row = self.row
        return calendar_words.steps(
            row["efficacy_retained"],
            row["time_unit"],
            lambda share: numbers.percent(round(share * row["ve1"], 3)),
        )

    @property
    def risk_in_a_year(self) -> float:
        """The control arm's risk over the seasons of a whole year."""
        year = float(DAYS["year"] / DAYS[self.row["time_unit"]])
        return -math.expm1(-self.row["rate_control"] * year)

    # Clusters

    @property
    def enrolment_per_cluster(self) -> float:
        """The mean number who are enrolled in a cluster."""
        return self.row["enrol_total"] / self.row["clusters_total"]

    @property
    def design_effects_differ(self) -> bool:
        """Whether the arms' design effects differ, to two decimals."""
        effects = [self.row["design_effect_vaccine"], self.row["design_effect_control"]]
        return printed_differently(effects, lambda effect: numbers.fixed(effect, 2))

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

    # Monitoring for harm

    @property
    def halfway(self) -> tuple[int, float]:
        """The count midway through a rule's looks, and the chance of a signal by then."""
        row = self.row
        totals = np.arange(row["first_case"], (row["first_case"] + row["cases_total"]) // 2 + 1)
        bounds = np.array([each or math.inf for each in row["harm_bounds"][: len(totals)]])
        share = float(cases.vaccine_share(row["ratio1"], row["allocation_ratio"]))
        return int(totals[-1]), min(float(harm.first_signal(totals, bounds, share).sum()), 1)

    # Precision

    @property
    def is_precision(self) -> bool:
        """Whether the analysis tests nothing, and is judged by its interval."""
        return self.row["precision"] is not None

    @property
    def limits_of_mean(self) -> list[float]:
        """The confidence limits around the assumed geometric mean; none without one such mean."""
        mean, fold = self.row["gmt1"] or self.row["ratio1"], self.row["precision"]
        return [mean / fold, mean * fold] if mean and not self.row["antigen_names"] else []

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
