"""Where a formula's size is off: the size that the real test needs."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from ..model.design import SizedDesign
from ..model.findings import Refusal
from ..model.key import UNTARGETED
from ..model.rows import Rows
from ..runtime import progress
from . import check, formula

_FEWER = 0.9  # a trial is oversized if this share of it would do
_SLOWEST = 20  # estimated seconds of one search


def add(design: SizedDesign, rows: Rows) -> Rows:
    """The rows with the size that the real test needs.

    It is found for the adopted scenario if the formula is off there, and, as time allows, for each
    checked scenario whose allocation is optimal.
    """
    if "check_power" not in rows:
        return rows
    rows = rows.set(check_n_total=np.nan)
    if rows["solve_for"] in (*UNTARGETED, design.effect.goal):
        return rows
    found, base = check.verdicts(rows), rows.row(rows.base)
    index = [at for at in rows.where(rows.optimal) if at in found["checked"]]
    spent = np.cumsum(2 * rows.spread(design.real.cost(rows, solving=True))[index])
    index = [
        at for at, cost in zip(index, spent, strict=True) if at == rows.base or cost < _SLOWEST
    ]
    if rows.base in found["shortfall"] + found["surplus"] or is_oversized(design, base):
        index = sorted({*index, rows.base})
    if not index:
        return rows

    def needs(row: Rows) -> dict[str, float]:
        real = _solved(design, row)
        totals = {f"check_{name}": real.get(name, np.nan) for name in ("n_total", design.total)}
        if row.optimal:
            equal = _solved(design, formula.solve(design, row.set(allocation_ratio=1.0)).row(0))
            totals["check_n_total_equal"] = equal.get("n_total", np.nan)
        return totals

    with progress.task("finding the size that the real test needs"):
        return rows.each(needs, index)


def _solved(design: SizedDesign, row: Rows) -> Rows:
    """A scenario solved on the real test; empty if that would take too long, or cannot be done."""
    row = replace(row, optimal=False).set(method=design.real.method, sawtooth="stable")
    if not np.max(design.real.cost(row, solving=True)) <= _SLOWEST:
        return Rows({})
    try:
        return formula.described(design, design.real.solve(design, row)).row(0)
    except Refusal:
        return Rows({})


def is_oversized(design: SizedDesign, row: Rows) -> bool:
    """Whether the real test clearly reaches the target at nine tenths of the formula's size."""
    power, target, counted = row.get("check_power", np.nan), row["target_power"], design.counted
    if row["solve_for"] != "sample_size" or row["method"] != "asymptotic" or not power >= target:
        return False
    # A simulation is spared where normal theory puts the smaller trial well short.
    if row["check_se"] and _FEWER**0.5 * (ndtri(power) + row.z) - row.z < ndtri(target) - 0.05:
        return False
    if (step := np.floor(_FEWER * counted.step(row))) < counted.lowest_step(row):
        return False
    fewer = design.real.rates(design, counted.at_step(row, step).row(0)).power
    return bool(fewer - 2 * check.error(row, fewer) >= target)
