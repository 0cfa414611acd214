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
    "trial": "Whole trials",
    "multiplicity": "Testing procedures, and correlated antigens",
    "calendar": "Seasons, waning and monitoring for harm",
    "everyday": "Lower responses, risk differences, one arm and precision",
}
_DEFAULT_TOLERANCE = 1e-9
# Where some figures stand, those that are expected there, and those that are observed.
_Part = tuple[int | str, Mapping[str, Any], Mapping[str, Any]]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """One figure of a case, as expected and as observed.

    ``row`` is a scenario's number, from 1, or the part of a whole study that has the figure.
    """

    row: int | str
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
    if expected is None or isinstance(expected, str | dict):
        return observed == expected
    return isinstance(observed, int | float) and abs(observed - expected) <= tolerance


def cases(group: str) -> list[dict[str, Any]]:
    """A group's cases: each an ``id``, ``source``, ``tolerance``, an input and its results.

    The input is an ``analysis``, with its ``rows``; or a whole ``study``, with any of its
    ``trial``, ``in_trial`` and ``testing``.
    """
    return json.loads((Path(__file__).parent / "reference" / f"{group}.json").read_bytes())


def origin(case: Mapping[str, Any]) -> str:
    """Where a case's figures come from: ``published``, ``peer`` or ``model`` (a model's code)."""
    if re.search("model-written|^closed form", case["source"]):
        return "model"
    computed = re.match(r"(duration )?computed|binomial sums|R \d", case["source"])
    return "peer" if computed else "published"


def compare(case: Mapping[str, Any]) -> list[Comparison]:
    """Run a case, and compare each figure. One that fails, or has other rows, is a miss."""
    try:
        parts = _parts_of_study(case) if "study" in case else _rows_of_analysis(case)
    except Exception as error:
        return [_miss("results", f"{type(error).__name__}: {error}")]
    return [
        Comparison(
            row=part,
            key=key,
            expected=value,
            observed=observed.get(key, "absent"),
            tolerance=case["tolerance"].get(key, _DEFAULT_TOLERANCE),
        )
        for part, expected, observed in parts
        for key, value in expected.items()
    ]


def _rows_of_analysis(case: Mapping[str, Any]) -> list[_Part]:
    keys = case["analysis"]
    # The independent check changes no other result, and is slow where it is simulated.
    needs_check = any(name.startswith("check") for row in case["rows"] for name in row)
    has_check = "check" in designs.find(keys["design"]).keys and "precision" not in keys
    if has_check and not needs_check:
        keys = {"check": "none"} | keys
    rows = stored.analysis_results(load.solve_analysis(keys))["rows"]
    if len(rows) != len(case["rows"]):
        raise ValueError(f"{len(rows)} rows, and not {len(case['rows'])}")
    return [(number, *pair) for number, pair in enumerate(zip(case["rows"], rows, strict=True), 1)]


def _parts_of_study(case: Mapping[str, Any]) -> list[_Part]:
    found = stored.trial_results(load.read_values(case["study"]).solve())
    parts: list[_Part] = [("trial", case.get("trial", {}), found["trial"])]
    if "in_trial" in case:
        pairs = zip(case["in_trial"], found["analyses"], strict=True)
        parts += [(each["name"], expected, each["in_trial"]) for expected, each in pairs]
    if "testing" in case:
        pairs = zip(case["testing"], found["testing"], strict=True)
        parts += [(f"rule {number}", *pair) for number, pair in enumerate(pairs, start=1)]
    return parts


def _miss(expected: str, observed: str) -> Comparison:
    """A failed comparison that stands for a whole case."""
    return Comparison(row=1, key="", expected=expected, observed=observed, tolerance=0)
