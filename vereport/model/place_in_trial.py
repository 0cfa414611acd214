"""What an analysis's section needs to know of the rest of its study."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .findings import Notice
from .rows import Rows


@dataclass(frozen=True, kw_only=True)
class PlaceInTrial:
    """How an analysis relates to the whole trial.

    The defaults are those of an analysis on its own, which is then the whole trial.
    """

    # Whether its adopted size is the trial's.
    is_the_trial: bool = True
    # Whether it is the analysis that sets the trial's size.
    governs: bool = False
    # Whether its success is the trial's: it is the only primary analysis, or the only one.
    decides: bool = True
    # The trial's allocation, and the adopted scenario as it stands in the trial, if they are known.
    allocation: float | None = None
    in_trial: Rows | None = None
    # Whether ``in_trial`` differs in size from the adopted scenario.
    moved: bool = False
    # The warnings that apply to it only as a part of this trial.
    warnings: tuple[Notice, ...] = ()
    # Whether its given size is only some of the trial's participants.
    is_part: bool = False
    # Whether the trial randomises clusters, and this analysis does not allow for them.
    ignores_clusters: bool = False
    # The analysis that it takes its size from, and each group's participants before its dropout.
    source: str | None = None
    taken: Mapping[str, int] = field(default_factory=dict)
    # The source's most vaccine cases for success, by the cases at each look.
    bounds: Mapping[int, int] = field(default_factory=dict)
    # The analyses that it is sized together with, itself included, and their joint target.
    joint: tuple[str, ...] = ()
    joint_target: float | None = None

    @property
    def size(self) -> str:
        """What to call the size of its adopted scenario."""
        if not self.moved:
            return "the adopted size"
        if self.source:
            return f"the size that it takes from “{self.source}” alone"
        return "the size that this analysis needs on its own"
