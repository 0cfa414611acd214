"""The allocation: one that is implausible, and the vaccine share that needs the fewest people."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..model.findings import Notice, notices
from ..model.rows import Rows
from ..runtime import progress
from ..stats.arrays import Array
from ..text import numbers

PERCENTS = np.arange(1, 100)
RATIOS = PERCENTS / (100 - PERCENTS)
_EQUAL = 49  # the index of 1:1 in RATIOS
_MOST_USUAL = 10
_BATCH = 500  # scenarios solved at a time
# An exact search moves outwards until the total has been far above the best several times running.
# With few outcomes the total jumps from share to share, so "far" also allows some spare outcomes.
_FAR_FACTOR = 1.15
_SPARE_OUTCOMES = 10
_TIMES_RUNNING = 3


def warnings(rows: Rows) -> Iterator[Notice]:
    """The warning of arms so unequal that a size or a ratio was probably misread."""
    ratio = rows.get("allocation_ratio", 1)
    return notices(
        rows,
        (np.maximum(ratio, 1 / ratio) > _MOST_USUAL * (1 + 1e-9)) & ~np.asarray(rows.optimal),
        "suspect_allocation",
        lambda row: (
            f"The allocation is {numbers.allocation(row['allocation_ratio'])}, which is beyond "
            f"the {_MOST_USUAL}:1 that trials seldom pass."
        ),
        _allocation_remedy,
    )


def _allocation_remedy(row: Rows) -> str:
    """YAML 1.1, which ``papermill -f`` reads, takes 2:1 for a number in base 60."""
    vaccine, control = divmod(row["allocation_ratio"], 60)
    if vaccine and control in range(1, 10):
        return f"Papermill reads {vaccine:g}:{control:g} so: if that was meant, put it in quotes."
    return "Check it. It is the vaccine arm's size over the control arm's, and no percentage."


def by_formula(rows: Rows, solve: Callable[[Rows], Rows]) -> Rows:
    """Fill in each optimal allocation. ``solve`` gives ``n_total`` and ``power`` on arrays."""
    wanted = rows.where(rows.optimal)
    best, equal = np.full(rows.count, _EQUAL), np.full(rows.count, np.nan)
    for start in range(0, len(wanted), _BATCH):
        index = wanted[start : start + _BATCH]
        tried = rows.take(np.repeat(index, len(RATIOS)))
        tried = solve(tried.set(allocation_ratio=np.tile(RATIOS, len(index))))
        totals, powers = (
            tried.column(name).reshape(len(index), -1) for name in ("n_total", "power")
        )
        best[index], equal[index] = _best(totals, powers), totals[:, _EQUAL]
    return rows.set(
        allocation_ratio=np.where(rows.optimal, RATIOS[best], rows["allocation_ratio"]),
        vaccine_share=np.where(rows.optimal, PERCENTS[best] / 100, np.nan),
        n_total_equal=equal,
    )


def by_walking(row: Rows, solve: Callable[[Rows], Rows | None], outcomes: str) -> Rows | None:
    """Solve share by share, outwards from the formula's optimum, and return the best solution."""
    solved: dict[int, Rows | None] = {}
    totals, powers = np.full((2, len(RATIOS)), np.nan)

    def visit(index: int) -> None:
        if index not in solved:
            with progress.task(f"vaccine share {PERCENTS[index]}%"):
                solved[index] = found = solve(row.set(allocation_ratio=float(RATIOS[index])))
            if found is not None:
                totals[index], powers[index] = found["n_total"], found["power"]

    far = _FAR_FACTOR + _SPARE_OUTCOMES / row[outcomes]
    start = round(100 * row["vaccine_share"]) - 1
    for side in (range(start, len(RATIOS)), range(start, -1, -1)):
        hopeless = 0
        for index in side:
            visit(index)
            least = np.nanmin(totals, initial=math.inf)
            hopeless = 0 if totals[index] <= far * least else hopeless + 1
            if hopeless == _TIMES_RUNNING:
                break
    visit(_EQUAL)
    best = int(_best(totals[None], powers[None])[0])
    if (found := solved.get(best)) is None:
        return None
    found = replace(found, trace=replace(found.trace, share_totals=tuple(totals.tolist())))
    return found.set(vaccine_share=PERCENTS[best] / 100, n_total_equal=totals[_EQUAL])


def _best(totals: Array, powers: Array) -> Array:
    """Each row's best share: the least total, then the highest power, then nearest a half."""
    distance = np.broadcast_to(np.abs(PERCENTS - 50), totals.shape)
    return np.lexsort((distance, -np.round(powers, 12), totals))[:, 0]
