"""A case-control study that is sized by the width of its interval, and tests nothing."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import ndtri

from ...model.design import Design, Solution
from ...model.exhibits import Chart, Series, adopted, nothing
from ...model.findings import Notice, Problem, notices, problems, refuse
from ...model.key import MAX_SUBJECTS, Key
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, forbids, one_of
from ...parts import references
from ...parts.effects import efficacy
from ...stats import case_control
from ...stats.arrays import Array
from ...text import numbers
from .groups import COUNTED, CasesAndControls, in_words

_TEST_KEYS = (
    "power",
    "ve0",
    "ratio0",
    "alpha",
    "sides",
    "alternative",
    "test",
    "method",
    "sawtooth",
    "check",
    "uncertainty",
)
_FEW = 5


def by_precision(design: Design) -> Design:
    """The variant of the design that is sized by precision."""
    unused = ("sensitivity", "power_curve", "sawtooth", "assurance")
    return Design(
        name=design.name,
        title=design.title,
        question=design.question,
        endpoint=design.endpoint,
        inputs=design.inputs,
        outputs=design.outputs,
        parts=(Precision(),),
        exhibits={"precision": chart, **dict.fromkeys(unused, nothing)},
        randomised=False,
        is_case_control=True,
    )


def _log_half_width(rows: Rows) -> Array:
    sizes, z = (rows["cases_total"], rows["controls_total"]), ndtri((1 + rows["confidence"]) / 2)
    return case_control.log_half_width(*sizes, rows["coverage"], rows["ratio1"], z)


def _precision(rows: Rows) -> Array:
    """Half the width of the expected interval for the efficacy."""
    return rows["ratio1"] * np.sinh(_log_half_width(rows))


class Precision(Part):
    """The rules, the solving and the results of a study that is sized by precision."""

    codes = ("few_cases", "suspect_precision")
    linked_keys = (("ve1", "ratio1"), *CasesAndControls.linked_keys)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        why = "with precision, where nothing is tested. Remove one of them."
        yield from forbids(given, *_TEST_KEYS, why=why)
        yield from one_of(given, "ve1", "ratio1")
        yield from CasesAndControls().problems_on_reading(given)
        goal = given.get("solve_for", "sample_size")
        solving = f"while solving for {goal}."
        if goal == "sample_size":
            yield from forbids(
                given, *COUNTED.size_keys, why=f"{solving} Remove it, or solve for precision."
            )
        elif goal:
            yield from forbids(given, "precision", why=f"{solving} Remove it, or change solve_for.")
            yield from COUNTED.problems_on_reading(given)

    def defaults(self, given: Given) -> dict[str, None]:
        return dict.fromkeys(_TEST_KEYS) | COUNTED.defaults(given)

    def results(self, rows: Rows) -> dict[str, Any]:
        ratio = efficacy.stated_ratio(rows)
        rows = rows.set(ratio1=ratio, target_precision=rows.get("precision", np.nan))
        if rows["solve_for"] == "sample_size":
            # The search is for a power that rises to a target, so both are negated.
            wanted = rows.set(target_power=-rows["precision"])
            rows = COUNTED.at_step(rows, COUNTED.first_step(wanted, lambda each: -_precision(each)))
            why = f"no study of up to {MAX_SUBJECTS:,} is so precise. Check it, and the coverage."
            refuse(
                problems(
                    rows,
                    ~(rows["cases_total"] + rows["controls_total"] <= MAX_SUBJECTS),
                    "precision",
                    why,
                )
            )
        else:
            rows = COUNTED.with_given_size(rows)
        factor = np.exp(_log_half_width(rows))
        why = (
            "so few vaccinated or unvaccinated are expected that the interval has no limit. Plan a "
            "larger study, or check the coverage and the effectiveness."
        )
        refuse(problems(rows, ~np.isfinite(rows["ratio1"] * factor), "cases_total", why))
        return {
            **rows,
            **CasesAndControls().results(rows),
            "ve1": rows.get("ve1", efficacy.complement(rows["ratio1"])),
            "precision": _precision(rows),
            "ve_lower": 1 - rows["ratio1"] * factor,
            "ve_upper": 1 - rows["ratio1"] / factor,
        }

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        controls = rows["controls_total"] * np.minimum(rows["coverage"], 1 - rows["coverage"])
        yield from notices(
            rows,
            np.minimum(np.minimum(rows["events_vaccine"], rows["events_control"]), controls) < _FEW,
            "few_cases",
            f"Under {_FEW} are expected in a cell of the table, where this interval is unreliable.",
            "Plan a larger study.",
        )
        yield from notices(
            rows,
            rows["target_precision"] >= 1,
            "suspect_precision",
            "The precision that is asked for is 100 percentage points or more.",
            lambda row: f"For percentage points, write precision: {row['target_precision']:g}%.",
        )

    def headline(self, row: Rows) -> str:
        return f"{in_words(row)}, a precision of {numbers.points(row['precision'])} points"

    def shown(self, rows: Rows) -> list[str]:
        enrol = ["enrol_total"] if "dropout" in rows else []
        return [*COUNTED.columns, *enrol, "precision", "ve_lower", "ve_upper"]

    def references(self, rows: Rows) -> list[str]:
        return [references.WHO_EFFECTIVENESS]


def chart(solution: Solution) -> Chart:
    """The expected interval against the number of cases."""
    row, keys = solution.base, solution.design.keys
    cases = row["cases_total"] * np.linspace(0.4, 2, 41)
    sized = row.set(
        cases_total=cases, controls_total=cases * row["controls_total"] / row["cases_total"]
    )
    factor = np.exp(np.minimum(_log_half_width(sized), 50))
    limits = {"Upper limit": 1 - row["ratio1"] / factor, "Lower limit": 1 - row["ratio1"] * factor}
    return Chart(
        caption="The expected confidence interval, against the number of cases.",
        alt=f"At the adopted size it runs from {keys['ve_lower'].show(row['ve_lower'])} to "
        f"{keys['ve_upper'].show(row['ve_upper'])}.",
        x=keys["cases_total"],
        y=Key("ve", "share", "Efficacy", ""),
        series=[
            *(Series(name, cases.tolist(), values.tolist()) for name, values in limits.items()),
            adopted(row["cases_total"], row["ve1"]),
        ],
    )
