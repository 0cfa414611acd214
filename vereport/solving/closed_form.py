"""A real test whose power is the formula itself, so that there is nothing to check."""

import numpy as np

from ..model.design import Rates, SizedDesign
from ..model.part import Part
from ..model.rows import Rows
from ..model.rules import Given
from ..stats.arrays import Array


class ClosedForm(Part):
    """The real test of a design whose formula is exact."""

    method = "exact"

    def idle(self, settings: Given) -> dict[str, str]:
        return {"check": "the power is exact already"}

    def rates(self, design: SizedDesign, row: Rows) -> Rates:
        return Rates(design.formula(row).item(), np.nan)

    def curve(self, design: SizedDesign, rows: Rows) -> Array:
        return design.formula(rows)

    def solve(self, design: SizedDesign, row: Rows) -> Rows:
        return row

    def cost(self, rows: Rows, *, solving: bool) -> Array:
        return np.zeros(1)
