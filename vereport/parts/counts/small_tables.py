"""The continuity correction and Fisher's test, for any design that compares two proportions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...model.design import SizedDesign
from ...model.findings import Problem, problems
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, values_of
from ...solving.enumerated import Enumerated
from ...stats import fisher
from ...stats.arrays import Array
from ...stats.enumeration import Statistic
from .. import references

TESTS = {
    "chi_square_cc": "chi-square test with continuity correction",
    "fisher": "exact test of Fisher",
}


def has_fisher(given: Given) -> bool:
    return "fisher" in values_of(given, "test")


def exact_by_default(design: SizedDesign) -> SizedDesign:
    """The design, with ``method: exact`` as its default."""
    assert isinstance(design.real, Enumerated)
    return replace(design, real=replace(design.real, by_default=True))


def fisher_statistic(row: Rows) -> Statistic:
    return partial(fisher.statistic, level=float(row.level))


def slowness(rows: Rows) -> Array:
    """The cost of a table, as a multiple of a formula's."""
    return np.where(rows["test"] == "fisher", fisher.SLOWER, 1)


@dataclass(frozen=True)
class SmallTables(Part):
    """The rules on the corrected chi-square test and Fisher's, which cannot test a margin.

    ``nulls`` are the keys that can state the null, each with its value at no difference.
    """

    nulls: tuple[tuple[str, float], ...]

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if has_fisher(given) and given.get("method") == "asymptotic":
            why = "{value} cannot be given with test: fisher, which is always exact. Remove it."
            yield Problem("method", why, clash=True)
        if has_fisher(given) and "sequential" in given:
            why = "fisher cannot be given with sequential, which is by normal theory. Use score."
            yield Problem("test", why, clash=True)

    def defaults(self, given: Given) -> dict[str, str]:
        return {"method": "exact"} if has_fisher(given) else {}

    def defaults_by_scenario(self, rows: Rows) -> dict[str, Any]:
        """Only the scenarios of Fisher's test are exact by default, whichever others are listed."""
        is_fisher = rows.get("test") == "fisher"
        if "method" in rows.given or np.all(is_fisher) or not np.any(is_fisher):
            return {}
        return {"method": np.where(is_fisher, "exact", "asymptotic")}

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        for name, none in self.nulls:
            if name in rows and name in rows.given and "test" in rows:
                yield from problems(
                    rows,
                    np.isin(rows["test"], list(TESTS)) & (rows[name] != none),
                    name,
                    "{value} is a margin, and neither chi_square_cc nor fisher can test one. Keep "
                    "the margin, and set test: score.",
                )

    def references(self, rows: Rows) -> list[str]:
        return [references.FLEISS] if rows.where(rows["test"] == "chi_square_cc") else []
