"""The results as JSON, CSV and a DataFrame. All three carry the same twelve digits."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.design import SizedDesign, Solution
from ..trial.whole import SolvedStudy

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
_ROWS_PER_CHUNK = 2000
# What a spreadsheet takes for the start of a formula.
_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def column_names(solution: Solution) -> list[str]:
    """The published columns: the inputs, then the results."""
    design = solution.design
    results = [key.name for key in design.outputs]
    inputs = [name for name, key in design.keys.items() if not key.sets and key.notation != "group"]
    ordered = [name for name in inputs if name not in results] + results
    if isinstance(design, SizedDesign) and not design.has_power:
        ordered.remove("power")
    return [name for name in ordered if name in solution.rows]


def clean(value: Any) -> Any:
    """A value as the results hold it: twelve digits, a whole number as such, None for NaN."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, tuple | list):
        return [clean(item) for item in value]
    if isinstance(value, dict):
        return {name: clean(item) for name, item in value.items()}
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        return None
    rounded = float(f"{value:.12g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e12 else rounded


def record(solution: Solution, index: int) -> dict[str, Any]:
    """One scenario's published values, by name."""
    row = solution.rows.row(index)
    return {name: clean(row[name]) for name in column_names(solution)}


def in_trial(solution: Solution) -> dict[str, Any]:
    """The result ``in_trial``: the adopted scenario at its size in the trial, with its warnings."""
    placed = solution.placed or solution
    warnings = [
        {"code": each.code, "rows": [solution.analysis.base], "message": each.message}
        for each in placed.warnings
    ]
    return record(placed, placed.analysis.base) | {"warnings": warnings}


def frame(solution: Solution) -> "pd.DataFrame":
    """The rows as a DataFrame."""
    import pandas as pd

    columns: dict[str, Any] = {}
    for name in column_names(solution):
        values = [clean(value) for value in solution.rows.column(name).tolist()]
        if solution.rows.column(name).dtype.kind not in "fi":
            columns[name] = values
        elif solution.design.keys[name].notation == "count" and all(type(v) is int for v in values):
            columns[name] = np.array(values, dtype=int)
        else:
            columns[name] = np.array(values, dtype=float)
    return pd.DataFrame(columns)


def whole(trial: SolvedStudy) -> dict[str, Any]:
    """The ``trial`` and ``testing`` results."""
    return {"trial": clean(dict(trial.size)), "testing": clean(list(map(dict, trial.testing)))}


def json_text(trial: SolvedStudy) -> Iterator[str]:
    """``results.json``, in pieces. A key has a line to itself, so that a change is a small diff."""
    yield f'{{\n  "format": {FORMAT},\n  "analyses": [\n'
    for position, solution in enumerate(trial.solutions):
        if position > 0:
            yield ",\n"
        yield from _analysis_json(solution)
    yield "\n  ]"
    for name, value in whole(trial).items():
        indented = json.dumps(value, indent=2, ensure_ascii=False).split("\n")
        yield f',\n  "{name}": ' + "\n  ".join(indented)
    yield "\n}\n"


def _analysis_json(solution: Solution) -> Iterator[str]:
    """One entry of the ``analyses`` of ``results.json``, in pieces."""
    analysis, columns = solution.analysis, column_names(solution)
    yield (
        f'    {{\n      "name": {_json(analysis.name)},\n'
        f'      "design": "{solution.design.name}",\n'
        f'      "base": {analysis.base},\n      "rows": [\n'
    )
    fields = ",\n".join(f'          "{name}": %s' for name in columns)
    row_format = f"        {{\n{fields}\n        }}"
    for position, rows in enumerate(_chunks(solution, columns, _json, "null")):
        if position > 0:
            yield ",\n"
        yield ",\n".join(row_format % row for row in rows)
    yield '\n      ],\n      "warnings": ['
    if solution.warnings:
        lines = (
            "        " + _json({"code": each.code, "rows": each.rows, "message": each.message})
            for each in solution.warnings
        )
        yield "\n" + ",\n".join(lines) + "\n      "
    fields = ",\n".join(f'        "{name}": {_json(v)}' for name, v in in_trial(solution).items())
    yield f'],\n      "in_trial": {{\n{fields}\n      }}\n    }}'


def csv_text(solutions: Sequence[Solution]) -> Iterator[str]:
    """``results.csv``, in pieces, without a byte-order mark."""
    columns = list(dict.fromkeys(name for solution in solutions for name in column_names(solution)))
    yield ",".join(["analysis", "design", *columns]) + "\r\n"
    for solution in solutions:
        lead = f"{_csv_cell(solution.analysis.name)},{solution.design.name},"
        for rows in _chunks(solution, columns, _csv_cell, ""):
            yield "".join(f"{lead}{','.join(row)}\r\n" for row in rows)


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _csv_cell(value: Any) -> str:
    """A CSV cell. Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    if value is None:
        return ""
    if not isinstance(value, str):
        text = _json(value)
    elif value.lstrip().startswith(_FORMULA_SIGNS):
        text = "'" + value
    else:
        text = value
    if any(character in text for character in ',;"\r\n\t'):
        return '"' + text.replace('"', '""') + '"'
    return text


def _chunks(
    solution: Solution, columns: list[str], write: Callable[[Any], str], missing: str
) -> Iterator[Iterator[tuple[str, ...]]]:
    """The rows' cells as text, some thousands at a time. Each distinct number is written once."""
    published = set(column_names(solution))

    def cells(name: str, part: slice, count: int) -> list[str]:
        if name not in published:
            return [missing] * count
        values = solution.rows.column(name)[part]
        if not values.strides[0]:  # one value, broadcast to every scenario
            return [write(clean(values[0]))] * count
        if values.dtype.kind != "f":
            return [write(clean(value)) for value in values.tolist()]
        # Adding zero turns a negative zero into a plain one.
        distinct, index = np.unique(values + 0.0, return_inverse=True)
        texts = [
            f"{value:.12g}" if math.isfinite(value) else missing for value in distinct.tolist()
        ]
        return np.array(texts, dtype=object)[index].tolist()

    total = solution.rows.count
    for start in range(0, total, _ROWS_PER_CHUNK):
        part, count = slice(start, start + _ROWS_PER_CHUNK), min(_ROWS_PER_CHUNK, total - start)
        yield zip(*(cells(name, part, count) for name in columns), strict=True)
