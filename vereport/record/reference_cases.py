"""The published and peer-computed results that ship with the package, and their comparison."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import designs
from ..study import load
from . import stored

GROUPS = {
    "formulas": "Asymptotic designs",
    "exact": "Exact enumeration and intervals",
    "cases": "Event-driven designs and accrual",
    "immunogenicity": "Immunogenicity and safety",
    "monitoring": "Interim monitoring and fixed enrolment",
    "efficacy": "Further efficacy methods, and assurance",
}
_DEFAULT_TOLERANCE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """One figure of a case, as expected and as observed. ``row`` counts from 1."""

    row: int
    key: str
    expected: Any
    observed: Any
    tolerance: float

    @property
    def passed(self) -> bool:
        return _within(self.expected, self.observed, self.tolerance)


def _within(expected: Any, observed: Any, tolerance: float) -> bool:
    if isinstance(expected, list):
        return (
            isinstance(observed, list)
            and len(expected) == len(observed)
            and all(_within(*pair, tolerance) for pair in zip(expected, observed, strict=True))
        )
    if expected is None or isinstance(expected, str):
        return observed == expected
    return isinstance(observed, int | float) and abs(observed - expected) <= tolerance


def cases(group: str) -> list[dict[str, Any]]:
    """A group's cases: each an ``id``, ``source``, ``analysis``, ``rows`` and ``tolerance``."""
    return json.loads((Path(__file__).parent / "reference" / f"{group}.json").read_bytes())


def origin(case: Mapping[str, Any]) -> str:
    """Where a case's figures come from: ``published``, ``peer`` or ``model`` (a model's code)."""
    if re.search("model-written|^closed form", case["source"]):
        return "model"
    computed = re.match(r"(duration )?computed|binomial sums|R \d", case["source"])
    return "peer" if computed else "published"


def compare(case: Mapping[str, Any]) -> list[Comparison]:
    """Run a case, and compare each figure. One that fails, or has other rows, is a miss."""
    keys = case["analysis"]
    try:
        # The independent check changes no other result, and is slow where it is simulated.
        needs_check = any(name.startswith("check") for row in case["rows"] for name in row)
        has_check = "check" in designs.find(keys["design"]).keys and "precision" not in keys
        if has_check and not needs_check:
            keys = {"check": "none"} | keys
        rows = stored.analysis_results(load.solve_analysis(keys))["rows"]
    except Exception as error:
        return [_miss("results", f"{type(error).__name__}: {error}")]
    if len(rows) != len(case["rows"]):
        return [_miss(f"{len(case['rows'])} rows", f"{len(rows)} rows")]
    return [
        Comparison(
            row=index,
            key=key,
            expected=value,
            observed=row.get(key, "absent"),
            tolerance=case["tolerance"].get(key, _DEFAULT_TOLERANCE),
        )
        for index, (expected, row) in enumerate(zip(case["rows"], rows, strict=True), start=1)
        for key, value in expected.items()
    ]


def _miss(expected: str, observed: str) -> Comparison:
    """A failed comparison that stands for a whole case."""
    return Comparison(row=1, key="", expected=expected, observed=observed, tolerance=0)
