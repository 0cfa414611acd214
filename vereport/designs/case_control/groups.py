"""The cases and the controls, whom nobody allocates."""

from collections.abc import Iterator
from typing import Any

from ...model.findings import Problem
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, needs
from ...parts.sizes.arms import Arms
from ...stats import case_control, rounding
from ...text import numbers


def in_words(row: Rows) -> str:
    """The size of the study, in a few words."""
    enrol = f" ({numbers.number(row['enrol_total'])} to enrol)" if "dropout" in row else ""
    cases, controls = (numbers.counted(row[f"{n}s_total"], n) for n in ("case", "control"))
    return f"{cases} and {controls}{enrol}"


COUNTED = Arms(
    names=("controls_total", "cases_total"),
    ratio="controls_per_case",
    columns=("cases_total", "controls_total", "n_total"),
    words=in_words,
)


class CasesAndControls(Part):
    """The need for a coverage, and the expected counts and enrolment that follow from it."""

    linked_keys = (("controls_total", "controls_per_case"),)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        return needs(given, "coverage", why="Add the share of the controls who are vaccinated.")

    def results(self, rows: Rows) -> dict[str, Any]:
        cases, controls = rows["cases_total"], rows["controls_total"]
        vaccinated = cases * case_control.vaccinated_cases(rows["coverage"], rows["ratio1"])
        found = {"events_vaccine": vaccinated, "events_control": cases - vaccinated}
        if "dropout" in rows:
            enrol = [rounding.enrolment(size, rows["dropout"]) for size in (cases, controls)]
            found |= {
                "enrol_cases": enrol[0],
                "enrol_controls": enrol[1],
                "enrol_total": sum(enrol),
            }
        return found | {"n_total": cases + controls}
