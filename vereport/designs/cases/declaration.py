"""The declaration of the event-driven design."""

from typing import Any

import numpy as np

from ... import numbers
from ...model.design import SizedDesign
from ...model.key import ARMS, MAX_CASES
from ...model.part import Part, Power
from ...model.rows import Rows
from ...parts import (
    arms,
    follow_up,
)
from ...parts.efficacy import Efficacy
from ...solving.enumerated import Enumerated
from ...stats.arrays import Array, Numbers
from ...stats.search import smallest_whole
from . import exhibits, keys, monitoring, split, subjects


class CaseCount(Part):
    """A size that is a number of cases, in both arms together."""

    size_keys: tuple[str, ...] = ("cases_total",)
    unit, least, total, limit = "cases", 1, "cases_total", ("cases_total", MAX_CASES, "cases")

    def groups(self, rows: Rows) -> dict[str, Numbers]:
        return dict.fromkeys(ARMS, 1)

    def with_given_size(self, rows: Rows) -> Rows:
        if "cases_total" not in rows:
            rows = rows.set(cases_total=rows["sequential"]["looks"][-1])
        return rows

    def at_step(self, rows: Rows, step: Numbers) -> Rows:
        return rows.set(cases_total=step)

    def step(self, rows: Rows) -> Any:
        return rows["cases_total"]

    def lowest_step(self, row: Rows) -> int:
        return 1

    def first_step(self, rows: Rows, power: Power) -> Array:
        def reaches(total: Array) -> Array:
            return power(self.at_step(rows, total)) >= rows["target_power"]

        return smallest_whole(reaches, np.ones(rows.count), MAX_CASES)

    def headline(self, row: Rows) -> str:
        cases_needed = numbers.counted(row["cases_total"], "case")
        if not subjects.are_wanted(row):
            return cases_needed
        return f"{cases_needed} from {arms.participants(row)}"

    def shown(self, rows: Rows) -> list[str]:
        people = ["n_total"] if subjects.are_wanted(rows) else []
        return ["cases_total", "max_vaccine_cases", "ve_at_bound", *people]


DESIGN = SizedDesign(
    name="cases",
    title="Event-driven design",
    question="How many cases must accrue, by an exact test?",
    inputs=keys.INPUTS,
    outputs=keys.OUTPUTS,
    effect=Efficacy(real_method="exact", reversible=False),
    counted=CaseCount(),
    formula=split.formula_power,
    real=Enumerated(power=split.exact_power, seconds=split.seconds, reach=2, by_default=True),
    parts=(follow_up.Accrual(), subjects.Subjects(), split.Split(), split.OneLook()),
    variants={"sequential": monitoring.monitored},
    unvaried=exhibits.incidence_curve,
    exhibits={
        "looks": exhibits.looks,
        **dict.fromkeys(("success", "futility", "boundaries"), exhibits.nothing),
        "accrual": exhibits.accrual,
    },
    size_remedy="",
)
