"""A trial: its arms and cohorts, and how many are enrolled in each arm of each cohort."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ..model.key import ARMS
from ..model.place_in_trial import Side
from ..stats import rounding
from ..stats.arrays import Numbers

NEEDED = "needed"
# The name of the one cohort of a trial that declares none.
EVERYONE = ""
# How many there are on an analysis's vaccine side, and on its control side.
Sides: TypeAlias = tuple[Numbers, Numbers]


@dataclass(frozen=True)
class Enrolment:
    """The participants by cohort and arm; in a trial of clusters, also the clusters by arm."""

    people: Mapping[str, Mapping[str, Numbers]]
    clusters: Mapping[str, Numbers] = field(default_factory=dict)

    def on(self, side: Side) -> Numbers:
        """The participants on one side of a comparison."""
        cohorts = side.cohorts or self.people
        return sum(self.people[cohort][arm] for cohort in cohorts for arm in side.arms)

    def clusters_on(self, side: Side) -> Numbers:
        """The clusters on one side of a comparison."""
        return sum(self.clusters[arm] for arm in side.arms)

    @property
    def arms(self) -> tuple[str, ...]:
        return tuple(next(iter(self.people.values())))

    @property
    def total(self) -> Numbers:
        return self.on(Side(arms=self.arms))


@dataclass(frozen=True, kw_only=True)
class Trial:
    """The ``trial`` section of a study file."""

    # Each arm's share.
    arms: Mapping[str, int] = field(default_factory=lambda: dict.fromkeys(ARMS, 1))
    control: str | None = None
    cohorts: tuple[str, ...] = (EVERYONE,)
    # The cohorts whose size is given; or else every cohort's share of the whole.
    counts: Mapping[str, int] = field(default_factory=dict)
    shares: Mapping[str, float] = field(default_factory=dict)
    enrol: int | None = None
    round_to: int | None = None

    @property
    def block(self) -> dict[str, int]:
        """The arms' shares in lowest terms."""
        divisor = math.gcd(*self.arms.values())
        return {arm: share // divisor for arm, share in self.arms.items()}

    @property
    def given(self) -> Mapping[str, int]:
        """The size of each cohort that is not solved for."""
        if self.counts or self.enrol is None:
            return self.counts
        shares = self.shares or {EVERYONE: 1}
        sizes = rounding.by_largest_remainder(self.enrol, list(shares.values()))
        return dict(zip(shares, sizes, strict=True))

    @property
    def solved(self) -> tuple[str, ...]:
        """The cohorts whose size is solved for."""
        return tuple(cohort for cohort in self.cohorts if cohort not in self.given)

    def share_of(self, side: Side) -> int:
        """How many of a block are in a side's arms."""
        return sum(self.block[arm] for arm in side.arms)

    def solved_among(self, sides: Sequence[Side]) -> tuple[str, ...]:
        """The solved cohorts that grow if these sides need more. Shares all grow together."""
        used = {cohort for side in sides if side.arms for cohort in side.cohorts or self.cohorts}
        return tuple(cohort for cohort in self.solved if cohort in used or self.shares)

    def enrolment(self, blocks: Mapping[str, Numbers], *, rounded: bool = False) -> Enrolment:
        """The enrolment when each solved cohort has so many blocks, or its share of so many."""
        people: dict[str, Mapping[str, Numbers]] = {}
        for cohort in self.cohorts:
            if cohort not in blocks:
                people[cohort] = self._split(self.given[cohort])
                continue
            own = rounding.ceil(self.shares.get(cohort, 1) * blocks[cohort])
            if rounded and self.round_to:
                multiples = math.ceil(own * sum(self.block.values()) / self.round_to)
                people[cohort] = self._split(multiples * self.round_to)
            else:
                people[cohort] = {arm: own * share for arm, share in self.block.items()}
        return Enrolment(people)

    def _split(self, total: int) -> dict[str, Numbers]:
        sizes = rounding.by_largest_remainder(total, list(self.arms.values()))
        return dict(zip(self.arms, map(float, sizes), strict=True))
