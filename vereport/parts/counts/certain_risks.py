"""Attack rates of 0 and 1, as in a challenge trial, where no formula can be relied on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.findings import Notice, Problem, notices
from ...model.key import Limits
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, forbids, values_of
from ..keys import efficacy as efficacy_keys
from ..keys import incidence

# Each key's values at which an arm's outcome is certain.
_EDGES = {"p_control": (1,), "p_vaccine": (0, 1), "ve1": (1,), "ratio1": (0,)}
KEYS = (
    replace(efficacy_keys.VE1, limits=Limits(least=-1e6, most=1), usual=Limits(above=-5, below=1)),
    replace(efficacy_keys.RATIO1, limits=Limits(least=0, most=1e6)),
    replace(incidence.P_VACCINE, limits=Limits(least=0, most=1)),
    replace(incidence.P_CONTROL_ONLY, limits=Limits(above=0, least=1e-12, most=1)),
)


def are_given(given: Given) -> bool:
    """Whether any scenario has such a risk."""
    return any(value in edges for name, edges in _EDGES.items() for value in values_of(given, name))


def _where(rows: Rows) -> Any:
    """Whether each scenario has such a risk."""
    found = [rows.spread(np.isin(rows.get(name, 0.5), edges)) for name, edges in _EDGES.items()]
    return np.any(found, axis=0)


def with_a_formula(rows: Rows) -> Any:
    """Each scenario's test; the score test, where its own formula divides by a risk of 0."""
    lacks_one = (rows["ratio1"] == 0) & np.isin(rows["test"], ("log", "poisson"))
    return np.where(lacks_one, "score", rows["test"]) if np.any(lacks_one) else rows["test"]


class CertainRisks(Part):
    """The rule that such a scenario is exact, and so has neither looks nor assurance."""

    codes = ("certain_control",)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if are_given(given):
            why = "with a risk of 0% or 100%, where its formulas do not hold. Remove it."
            yield from forbids(given, "sequential", "uncertainty", why=why)
            if given.get("method") == "asymptotic":
                yield Problem("method", f"{{value}} cannot be given {why}", clash=True)

    def defaults(self, given: Given) -> dict[str, str]:
        return {"method": "exact"} if are_given(given) else {}

    def defaults_by_scenario(self, rows: Rows) -> dict[str, Any]:
        if "method" in rows.given or not _where(rows).any():
            return {}
        is_exact = (rows.get("test") == "fisher") | _where(rows)
        return {"method": "exact" if is_exact.all() else np.where(is_exact, "exact", "asymptotic")}

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        return notices(
            rows,
            (rows["p_control"] == 1) & (rows["test"] != "fisher"),
            "certain_control",
            "The type I error is that where every control is a case. If fewer are, this test may "
            "exceed its level in so small a trial.",
            lambda row: (
                "Set test: fisher, which always keeps its level."
                if row["ratio0"] == 1
                else "Assume a lower p_control too, such as 90%."
            ),
        )
