"""An analysis's keys as they would be typed with no trial, which is what its notebook is given."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import Analysis

# The keys by which an analysis says which of the trial's participants it has.
_OF_THE_TRIAL = ("size_from", "subset", "vaccine_arm", "control_arm", "cohort", "control_cohort")


def at_allocation(analysis: Analysis, ratio: float | None) -> Analysis:
    """An analysis that has a size of its own, at the allocation that the trial gives it."""
    keys, rows = _without_the_trial(analysis, host=None), analysis.inputs
    if ratio and "clusters_vaccine" not in rows:
        keys["allocation_ratio"] = ratio
        rows = rows.set(allocation_ratio=ratio)
    if "solve_for" in rows:
        keys["solve_for"] = rows["solve_for"]
    return replace(analysis, inputs=rows, resolved=keys)


def with_sizes(analysis: Analysis) -> Analysis:
    """An analysis whose borrowed sizes are among its inputs, with them among its keys too."""
    rows = analysis.inputs
    sizes: Mapping[str, Any] = {name: rows[name] for name in analysis.borrowed}
    keys = _without_the_trial(analysis, host=next(reversed(analysis.borrowed), None))
    if analysis.design.total:
        keys["solve_for"] = rows["solve_for"]
    if any(np.size(size) > 1 for size in sizes.values()):
        # The sizes go with the dropout or the lots, so all that varies becomes one paired axis.
        paired = [rows.row(index) for index in range(rows.count)]
        keys = {name: value for name, value in keys.items() if name not in analysis.varying}
        keys["scenarios"] = [
            {name: row[name] for name in (*analysis.varying, *sizes)} for row in paired
        ]
    else:
        keys |= {name: int(size) for name, size in sizes.items()}
    return replace(analysis, resolved=keys)


def _without_the_trial(analysis: Analysis, host: str | None) -> dict[str, Any]:
    """The keys as written, less the trial's. The reasons for those then stand by ``host``."""
    keys = {name: value for name, value in analysis.written.items() if name not in _OF_THE_TRIAL}
    if reasons := dict(keys.get("rationale", {})):
        moved = "\n".join(reasons.pop(name) for name in _OF_THE_TRIAL if name in reasons)
        if moved and host:
            reasons[host] = moved
        keys["rationale"] = reasons
    return keys
