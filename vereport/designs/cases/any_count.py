"""An analysis that has no count, and is made on whatever cases there are."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...model.design import SizedDesign
from ...model.exhibits import nothing
from ...model.key import MAX_CASES
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given
from ...parts import references
from ...parts.effects import waning
from ...parts.effects.assurance import Assurance
from ...parts.sizes import follow_up, participants
from ...parts.sizes.arms import Arms
from ...parts.sizes.seasons import Calendar
from ...solving.closed_form import ClosedForm
from ...stats.arrays import Array, Numbers
from ...stats.counts import total_table
from . import incidence, split

_NEGLIGIBLE = 1e-14
_SECONDS = 3e-4  # of one power


def applies(given: Given) -> bool:
    """Whether an analysis has participants and an incidence, and neither a count nor looks."""
    has_count = "cases_total" in given or "sequential" in given
    has_people = "n_control" in given and participants.has_incidence(given)
    return given.get("solve_for") in ("power", "ve1") and has_people and not has_count


def variant(design: SizedDesign) -> SizedDesign:
    """The design whose size is its participants, and whose power is averaged over its cases."""
    assurance = Assurance(power, _SECONDS)
    return replace(
        design,
        counted=Arms(),
        formula=power,
        real=ClosedForm(),
        parts=(
            follow_up.Accrual(),
            follow_up.Loss(),
            incidence.IncidenceRules(),
            _AnyCount(),
            Calendar(waning.mean_ratio),
            assurance,
        ),
        is_averaged=True,
        unvaried=None,
        nuisances=("p_control", "rate_control"),
        exhibits={**design.exhibits, "looks": nothing, "assurance": assurance.chart},
    )


def power(rows: Rows) -> Array:
    """The exact test's power, averaged over the number of cases."""
    return np.array([_averaged(rows.row(index)) for index in range(rows.count)])


def _averaged(row: Rows) -> float:
    expected = float(sum(_expected(row)))
    held = waning.held_at(row, waning.mean_ratio_at_end(row))
    if not 0 < expected <= MAX_CASES:  # beyond which the count hardly varies
        return split.exact_power(held.set(cases_total=np.round(expected))).item()
    counts, chances = total_table(*participants.counts(row, row["n_vaccine"], row["n_control"]))
    likely = (counts > 0) & (chances > _NEGLIGIBLE)
    return min(float(chances[likely] @ split.exact_power(held.set(cases_total=counts[likely]))), 1)


def _expected(rows: Rows) -> tuple[Numbers, Numbers]:
    per_vaccine, per_control = participants.cases_per_participant(rows)
    return rows["n_vaccine"] * per_vaccine, rows["n_control"] * per_control


class _AnyCount(Part):
    """The cases that are expected, and the type I error averaged over their number."""

    def defaults(self, given: Given) -> dict[str, None]:
        return {"sawtooth": None}

    def completed(self, rows: Rows) -> Rows:
        return rows.set(method="exact")

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        return _SECONDS * (evaluations + 1)

    def results(self, rows: Rows) -> dict[str, Any]:
        return dict(zip(("events_vaccine", "events_control"), _expected(rows), strict=True))

    def finished(self, rows: Rows) -> Rows:
        return rows.set(actual_alpha=power(rows.set(ratio1=rows["ratio0"])))

    def references(self, rows: Rows) -> list[str]:
        return [references.BLACKWELDER]
