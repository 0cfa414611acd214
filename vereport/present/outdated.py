"""Stops a sponsor's copy of a released template from describing what it knows nothing of.

Such a copy keeps working for every study that its release could read. With a newer key it would
describe another trial, such as one in which every antigen must succeed.
"""

import re
from pathlib import Path

import numpy as np

from ..errors import RenderError
from ..model.design import Solution
from ..parts.effects.precision import PrecisionDesign
from ..parts.keys import calendar as calendar_keys
from ..trial.testing.rule import PROCEDURES
from ..trial.whole import SolvedStudy
from . import statements

_NEWER_KEYS = ("antigens_needed", "correlation", *calendar_keys.NAMES)
# The designs that once tested in one direction only, with their keys that are newer.
_ONCE_ONE_WAY = {"gmt_ratio": ("margin",), "seroresponse": ()}
_RELEASED_PART = re.compile(r"statements/_(assay|immune|looks|phrases|sized|trial)\.md")


def refuse_for_analysis(solution: Solution, overrides: Path | None) -> None:
    """Raise ``RenderError`` if an analysis's statement is too old for its keys."""
    newer = [key for key in _NEWER_KEYS if key in solution.rows.given]
    if solution.design.name in _ONCE_ONE_WAY:
        newer += [key for key in _ONCE_ONE_WAY[solution.design.name] if key in solution.rows.given]
        if np.any(solution.rows.direction < 0):
            newer.append("a lower response")
    if isinstance(solution.design, PrecisionDesign):
        newer.append("an analysis that has no power")
    if solution.place.adjustment:
        newer.append(f"rule: {solution.place.adjustment.rule}")
    name = f"statements/{solution.design.name}"
    if newer and overrides and _RELEASED_PART.search(statements.source(name, overrides)):
        raise _error(name, newer[0])


def refuse_for_rules(study: SolvedStudy, overrides: Path | None) -> None:
    """Raise ``RenderError`` if the template of the testing rules is too old for them."""
    newer = [key for rule in study.testing for key in ("correlation", "spending") if key in rule]
    newer += [f"rule: {rule['rule']}" for rule in study.testing if rule["rule"] in PROCEDURES]
    if newer and overrides:
        source = statements.source("report/testing", overrides)
        if "rule.power_least" in source and "rule.facts" not in source:
            raise _error("report/testing", newer[0])


def _error(template: str, key: str) -> RenderError:
    return RenderError(
        f"the template {template}.md.j2 is built on an earlier release's, which knows nothing of "
        f"{key} and would describe another trial. Make your changes in a copy of the shipped one."
    )
