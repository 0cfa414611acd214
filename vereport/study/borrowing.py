"""The rules on where an analysis's size comes from, if that is not its own keys.

It may come from a declared trial, from ``size_from``, or from a testing rule's ``power``.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from ..model.design import Design, SizedDesign
from ..model.findings import Problem
from ..model.key import ARMS
from ..model.rows import Rows
from ..model.rules import Given, forbids
from ..parts.keys.looks import are_fractions
from ..parts.sizes import participants
from ..trial.declaration import NEEDED
from .keys import MEMBERSHIP

# The keys that a declared trial sets for all its analyses, and where each is given instead.
SET_BY_TRIAL = {
    "allocation_ratio": "Give the arms' shares under trial.arms, as in {Vaccine: 2, Placebo: 1}.",
    **dict.fromkeys(
        ("n_vaccine", "n_control", "n_per_lot"),
        "Give the whole enrolment as trial.enrol, or this analysis's part of it as subset.",
    ),
    "size_from": "Remove it: each analysis has the trial's participants.",
}
_CLUSTERS = ("clusters_vaccine", "clusters_control")


@dataclass(frozen=True, kw_only=True)
class Source:
    """Where one analysis's size comes from. ``given`` does not yet hold any borrowed key."""

    design: Design
    given: Given
    # The keys that come from the study's defaults.
    inherited: Collection[str]
    # Whether the study declares a trial, and whether a testing rule's power sizes the analysis.
    has_trial: bool
    jointly: bool

    @property
    def is_the_trial(self) -> bool:
        """Whether a declared trial gives the analysis its participants."""
        return self.has_trial and bool(self.design.total) and self.design.randomised

    @property
    def goal(self) -> str | None:
        """What is solved for if the analysis does not say; None leaves that to the design."""
        if not (self.is_the_trial or (self._borrows and self.design.total)):
            return None
        at_a_size = self.design.with_variants({"solve_for": "power", **self.given})
        key = at_a_size.target_key if isinstance(at_a_size, SizedDesign) else "power"
        if not self.is_the_trial:
            return key
        has_own_target = key in self.given and key not in self.inherited
        declines_default = self.jointly or self._gives_its_count
        has_target = has_own_target or (key in self.given and not declines_default)
        return "sample_size" if has_target else key

    @property
    def borrowed(self) -> tuple[str, ...]:
        """The size keys that are filled in when the study is solved."""
        if not self.is_the_trial:
            return self._size_keys(self.given, jointly=self.jointly) if self._borrows else ()
        lacks_incidence = "cases_total" in self.design.keys and not participants.has_incidence(
            self.given
        )
        is_solved = self.given.get("solve_for", self.goal) == "sample_size"
        if is_solved or lacks_incidence or "clusters_control" in self.given:
            return ()
        return self._size_keys(self.given)

    def problems(self) -> Iterator[Problem]:
        """The keys that cannot go with this source of the size."""
        if (self.jointly or "size_from" in self.given) and not self.design.randomised:
            why = "this study is no part of the trial, and shares no size with it. Give it its own."
            yield Problem("design" if self.jointly else "size_from", why)
        yield from self._subset_problems()
        if self.is_the_trial:
            yield from self._trial_problems()
            return
        if self.design.takes_allocation:
            why = "here, as this analysis needs no participants of its own. Remove it."
            yield from forbids(self.given, "size_from", "control_cohort", why=why)
        if self.design.takes_allocation and self.has_trial:
            why = f"in a trial, which sets it. {SET_BY_TRIAL['allocation_ratio']}"
            yield from forbids(self.given, "allocation_ratio", why=why)
            return
        why = (
            "without a trial that declares its arms and cohorts. Add trial, at the top of the file."
        )
        if self.has_trial:
            why = "here, as this analysis has none of the trial's participants. Remove it."
        yield from forbids(self.given, *(key.name for key in MEMBERSHIP), why=why)
        if self._borrows:
            yield from self._borrowing_problems()

    @property
    def _borrows(self) -> bool:
        return (self.jointly or "size_from" in self.given) and not self.design.takes_allocation

    @property
    def _unit(self) -> str:
        return self.design.counted.unit if isinstance(self.design, SizedDesign) else "n"

    @property
    def _gives_its_count(self) -> bool:
        """Whether the analysis gives its cases or its clusters."""
        looks = (self.given.get("sequential") or {}).get("looks") or [1]
        is_given = any(name in self.given for name in ("cases_total", *_CLUSTERS))
        return is_given or not are_fractions(looks)

    def _size_keys(self, given: Given, *, jointly: bool = False) -> tuple[str, ...]:
        if isinstance(self.design, SizedDesign) and self._unit != "cases":
            keys = self.design.counted.size_keys
            # Analyses that are sized together keep their ratios, so one arm's size is enough.
            return keys[-1:] if jointly else keys
        has_other_denominators = any(name.startswith(("person_time", "risk")) for name in given)
        return () if has_other_denominators else tuple(f"n_{arm}" for arm in ARMS)

    def _trial_problems(self) -> Iterator[Problem]:
        assert isinstance(self.design, SizedDesign)
        for name, remedy in SET_BY_TRIAL.items():
            yield from forbids(self.given, name, why=f"in a trial, which sets it. {remedy}")
        if "control" not in self.design.counted.groups(Rows({})):
            why = "for this design, which has no control side. Remove it."
            yield from forbids(self.given, "control_arm", "control_cohort", why=why)
        if self.jointly and self.given.get("solve_for") not in ("power", "sample_size", None):
            why = "in an analysis that a testing rule's power sizes. Remove it."
            yield from forbids(self.given, "solve_for", why=why)
        lots, arms = self.given.get("lots"), self.given.get("vaccine_arm") or ()
        if len(arms) > 1 and lots not in (len(arms), [len(arms)], None):
            why = f"{{value}} is not the {len(arms)} arms that are the lots. Remove it."
            yield Problem("lots", why, clash=True)

    def _borrowing_problems(self) -> Iterator[Problem]:
        if self.jointly:
            where = "in an analysis that a testing rule's power sizes"
            also_forbidden = ["size_from", "power", "cases_total"]
            if self._unit != "n":
                yield Problem(
                    "design",
                    f"this design is counted in {self._unit}, so a testing rule's power cannot "
                    "size it here. Declare a trial, or give it a size or a target of its own.",
                )
        else:
            where = "with size_from"
            also_forbidden = ["allocation_ratio"]
        why = f"{where}, which sets the size. Remove it."
        yield from forbids(self.given, *self._size_keys({}), *also_forbidden, why=why)
        goal = self.given.get("solve_for")
        # A design that is counted in cases may still solve for them.
        if (goal == "sample_size" and self._unit != "cases") or (
            self.jointly and goal not in ("power", None)
        ):
            yield from forbids(self.given, "solve_for", why=why)

    def _subset_problems(self) -> Iterator[Problem]:
        given, subset = self.given, self.given.get("subset")
        if not self.is_the_trial and "size_from" not in given:
            why = "without a trial or size_from, of which it is a part. Add one."
            yield from forbids(given, "subset", why=why)
        elif self._unit == "clusters":
            yield from forbids(given, "subset", why="with clusters. Lower cluster_size instead.")
        elif subset == NEEDED:
            yield from self._needed_problems()
        elif subset and subset > 1 and subset % 1:
            why = "{value} is neither a share nor a whole number. Give one of them."
            yield Problem("subset", why)

    def _needed_problems(self) -> Iterator[Problem]:
        is_by_events = self._unit == "cases" or (
            "cases_total" in self.design.keys and "sequential" in self.given
        )
        if not self.is_the_trial:
            yield Problem("subset", "needed goes with a trial. Declare one, in place of size_from.")
        elif self.given.get("solve_for", self.goal) != "sample_size":
            yield Problem("subset", "needed takes a target. Add one, such as power: 90%.")
        elif is_by_events:
            why = "an event-driven analysis needs cases, and no subset. Give a share, or remove it."
            yield Problem("subset", why)
