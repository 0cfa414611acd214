"""How widely titres vary, on whichever scale the source of the figure used."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from ...model.findings import Notice, Problem, notices
from ...model.key import Key, Limits
from ...model.part import Part
from ...model.rows import Rows
from ...model.rules import Given, one_of
from ...stats.arrays import Array
from ...text import numbers

_CHOICES = (
    "Say which scale it is on: sd_log10, sd_log2 or sd_ln for the SD of log titres, gsd for the "
    "geometric SD, or cv for the titres' coefficient of variation. Look in its source: the wrong "
    "one changes the size several times over."
)
_UNSCALED = (
    "sd sigma σ std stdev standard_deviation sd_log log_sd sd_titre sd_titer spread variance"
)
_LOGS = {"sd_log10": math.log(10), "sd_log2": math.log(2), "sd_ln": 1.0}
_PLAUSIBLE = (0.5, 2.4)  # the SD of natural logs in nearly every assay
_Z = 1.959963984540054  # 95% of log titres lie within so many SDs of their mean


def _of_logs(name: str, scale: str, *synonyms: str) -> Key:
    """The key for the SD of the titres' logarithms to one base."""
    return Key(
        name,
        "spread",
        f"SD of {scale} titres",
        f"Standard deviation of the {scale} titres within a group.",
        limits=Limits(above=0, least=1e-9, most=30),
        synonyms=synonyms,
    )


KEYS = (
    replace(_of_logs("sd_log10", "log₁₀", "log10_sd"), relatives={_UNSCALED: _CHOICES}),
    _of_logs("sd_log2", "log₂", "log2_sd"),
    _of_logs("sd_ln", "natural-log", "ln_sd", "sd_loge", "sd_natural_log"),
    Key(
        "gsd",
        "spread",
        "Geometric SD",
        "Geometric standard deviation of the titres: the antilog of the SD of their logs.",
        limits=Limits(above=1, most=1e12),
        synonyms=("geometric_sd", "geometric_standard_deviation"),
        common_mistakes={
            r"0?[.,]\d+": f"A geometric SD is above 1, so this may be an SD of logs. {_CHOICES}"
        },
    ),
    Key(
        "cv",
        "variation",
        "Coefficient of variation",
        "Standard deviation of the titres themselves, over their mean.",
        limits=Limits(above=0, least=1e-9, most=20),
        usual=Limits(below=5),
        heading=("", "CV"),
        synonyms=("gcv", "geometric_cv", "coefficient_variation"),
        sense="titres",
    ),
)
NAMES = tuple(key.name for key in KEYS)
MEASURE = Key(
    "measure",
    "choice",
    "Measure",
    "Whether the report speaks of titres (GMT), as by default, or of concentrations (GMC).",
    choices={"titre": "titre", "concentration": "concentration"},
    setting=True,
    common_mistakes={"gmcs?|conc.*": "Did you mean concentration?", "gmts?": "Did you mean titre?"},
)
FOLD_SPREAD = Key(
    "fold_spread",
    "number",
    "Fold spread",
    "The factor, either side of the geometric mean, within which 95% of titres lie.",
)


def stated(rows: Rows) -> Key | None:
    """The key that gives the spread."""
    return next((key for key in KEYS if key.name in rows.given and key.name in rows), None)


def sigma(rows: Rows) -> Array:
    """The standard deviation of the natural logs."""
    key = stated(rows)
    assert key
    if key.name in _LOGS:
        return rows[key.name] * _LOGS[key.name]
    return np.log(rows["gsd"]) if key.name == "gsd" else np.sqrt(np.log1p(rows["cv"] ** 2))


def multiplied(row: Rows, factor: float) -> dict[str, float]:
    """One scenario's measure of spread, were the SD of its logs so many times as large."""
    key = stated(row)
    assert key
    if key.name in _LOGS or factor == 1:
        return {key.name: round(row[key.name] * factor, 12)}
    logs = float(sigma(row)) * factor
    return {key.name: math.exp(logs) if key.name == "gsd" else math.sqrt(math.expm1(logs**2))}


def _fold(rows: Rows) -> Array:
    """The factor, either side of the geometric mean, within which 95% of titres lie."""
    return np.exp(_Z * sigma(rows))


def shown_fold(row: Rows) -> float:
    """One scenario's fold spread, to the two digits that it deserves."""
    fold = _fold(row)
    digits = 2 if fold >= 2 else 3
    return float(f"{fold:.{digits}g}")


class Spread(Part):
    """The rule that exactly one key gives the spread, and the warning if it is implausible."""

    codes: ClassVar[tuple[str, ...]] = ("implausible_spread",)
    linked_keys: ClassVar[tuple[tuple[str, ...], ...]] = (NAMES,)

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if not set(NAMES) & set(given):
            yield Problem(NAMES[0], f"is missing, or another measure of spread. {_CHOICES}")
        else:
            yield from one_of(given, *NAMES)

    def results(self, rows: Rows) -> dict[str, Any]:
        return {"fold_spread": _fold(rows)} if stated(rows) else {}

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        low, high = _PLAUSIBLE
        return notices(
            rows,
            (sigma(rows) < low) | (sigma(rows) > high),
            "implausible_spread",
            lambda row: (
                f"The assumed spread puts 95% of titres within {numbers.number(shown_fold(row))}"
                f"-fold of their geometric mean, which is "
                f"{'narrower' if sigma(row) < low else 'wider'} than is usual in serology."
            ),
            "Check its scale in its source: an SD of log10 titres is usually 0.3 to 0.8, of log2 "
            "titres 1 to 2.7, and of natural logs 0.7 to 1.8.",
        )
