"""What an analysis's section needs to know of the rest of its study."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Side:
    """The participants on one side of a comparison: some arms of some cohorts, pooled."""

    arms: tuple[str, ...] = ()
    # None of them is named where the side has every cohort, or the trial has none.
    cohorts: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """How a testing rule has an analysis tested at other levels than its own."""

    rule: str
    # One-sided. Under a procedure, its first and its highest; after looks, one for each look.
    levels: tuple[float, ...]
    # Under a procedure: its name in prose, and the power by which the analysis's target is met.
    procedure: str = ""
    power_by_method: float = math.nan
    # After looks: the analysis whose success has it tested, and its power then.
    follows: str = ""
    power_when_tested: float = math.nan


@dataclass(frozen=True, kw_only=True)
class PlaceInTrial:
    """How an analysis relates to the whole trial.

    The defaults are those of an analysis on its own, which is then the whole trial.
    """

    # Its two sides, if the study declares its trial and so has names for them.
    vaccine: Side = field(default=Side())
    control: Side = field(default=Side())
    # Whether those are all the trial's arms.
    has_every_arm: bool = True
    # Whether it has everyone who is enrolled.
    is_the_trial: bool = True
    # Whether it is the analysis that sets the trial's size.
    governs: bool = False
    # Whether the trial or any cohort is as large as it is for this analysis's target or count.
    sets_size: bool = False
    # Whether its success is the trial's: it is the only primary analysis, or the only one.
    decides: bool = True
    # Whether the trial runs until this analysis has its cases.
    ends_trial: bool = False
    # The ratio in which its two sides are enrolled, if that is known.
    allocation: float | None = None
    # The trial's kind of control, if any analysis says: placebo or active.
    comparator: str | None = None
    # Whether it has another size in the trial than its adopted scenario has alone.
    moved: bool = False
    # Whether its given size is only some of the trial's participants.
    is_part: bool = False
    # Whether the trial randomises clusters, and this analysis does not allow for them.
    ignores_clusters: bool = False
    # The analysis that it takes its size from.
    source: str | None = None
    # If the trial hands it its participants: each group's, before its dropout.
    taken: Mapping[str, int] = field(default_factory=dict)
    # The source's most vaccine cases for success, by the cases at each look.
    bounds: Mapping[int, int] = field(default_factory=dict)
    # The analyses that it is sized together with, itself included, and their joint target.
    joint: tuple[str, ...] = ()
    joint_target: float | None = None
    adjustment: Adjustment | None = None

    @property
    def is_randomised(self) -> bool:
        """Whether randomisation puts participants on their side, as it does not across cohorts."""
        return not self.control.arms or self.control.cohorts == self.vaccine.cohorts
