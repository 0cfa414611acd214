"""The results as JSON, CSV and a DataFrame. All three carry the same twelve digits."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.design import Solution
from ..trial.whole import Trial

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
_CHUNK = 2000


def names(solution: Solution) -> list[str]:
    """The published columns: the inputs, then the results."""
    design = solution.design
    results = [key.name for key in design.outputs]
    inputs = [name for name, key in design.keys.items() if not key.sets and key.kind != "group"]
    ordered = [name for name in inputs if name not in results] + results
    return [name for name in ordered if name in solution.rows]


def clean(value: Any) -> Any:
    """A value as the results hold it: twelve digits, a whole number as such, None for NaN."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, tuple | list):
        return [clean(item) for item in value]
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        return None
    rounded = float(f"{value:.12g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e12 else rounded


def record(solution: Solution, index: int) -> dict[str, Any]:
    """One row of the results."""
    row = solution.rows.row(index)
    return {name: clean(row[name]) for name in names(solution)}


def frame(solution: Solution) -> "pd.DataFrame":
    """The rows as a DataFrame."""
    import pandas as pd

    columns = {}
    for name in names(solution):
        values = [clean(value) for value in solution.rows.column(name).tolist()]
        numeric = solution.rows.column(name).dtype.kind in "fi"
        counted = solution.design.keys[name].kind == "count" and all(type(v) is int for v in values)
        columns[name] = np.array(values, dtype=int if counted else float) if numeric else values
    return pd.DataFrame(columns)


def whole(trial: Trial) -> dict[str, Any]:
    """The ``trial`` and ``testing`` results."""
    size, *rules = ({k: clean(v) for k, v in each.items()} for each in (trial.size, *trial.testing))
    return {"trial": size, "testing": rules}


def json_text(trial: Trial) -> Iterator[str]:
    """``results.json``, in pieces. A key has a line to itself, so that a change is a small diff."""
    yield f'{{\n  "format": {FORMAT},\n  "analyses": [\n'
    for position, solution in enumerate(trial.solutions):
        analysis, columns = solution.analysis, names(solution)
        yield ",\n" * bool(position) + (
            f'    {{\n      "name": {_json(analysis.name)},\n'
            f'      "design": "{solution.design.name}",\n'
            f'      "base": {analysis.base},\n      "rows": [\n'
        )
        fields = ",\n".join(f'          "{name}": %s' for name in columns)
        template = f"        {{\n{fields}\n        }}"
        for chunk, rows in enumerate(_chunks(solution, columns, _json, "null")):
            yield ",\n" * bool(chunk) + ",\n".join(template % row for row in rows)
        warnings = ",\n".join(
            "        " + _json({"code": w.code, "rows": w.rows, "message": w.message})
            for w in solution.warnings
        )
        yield (
            '\n      ],\n      "warnings": [' + (warnings and f"\n{warnings}\n      ") + "]\n    }"
        )
    yield "\n  ]," + json.dumps(whole(trial), indent=2, ensure_ascii=False)[1:] + "\n"


def csv_text(solutions: Sequence[Solution]) -> Iterator[str]:
    """``results.csv``, in pieces, without a byte-order mark."""
    columns = list(dict.fromkeys(name for solution in solutions for name in names(solution)))
    yield ",".join(["analysis", "design", *columns]) + "\r\n"
    for solution in solutions:
        lead = f"{_cell(solution.analysis.name)},{solution.design.name},"
        for rows in _chunks(solution, columns, _cell, ""):
            yield "".join(f"{lead}{','.join(row)}\r\n" for row in rows)


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _cell(value: Any) -> str:
    """A CSV cell. Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    if value is None:
        return ""
    if not isinstance(value, str):
        text = _json(value)
    else:
        text = "'" * value.lstrip().startswith(("=", "+", "-", "@", "＝", "＋", "－", "＠")) + value
    return '"' + text.replace('"', '""') + '"' if any(c in text for c in ',;"\r\n\t') else text


def _chunks(
    solution: Solution, columns: list[str], write: Callable[[Any], str], missing: str
) -> Iterator[Iterator[tuple[str, ...]]]:
    """The rows' cells as text, some thousands at a time. Each distinct number is written once."""
    published = set(names(solution))

    def cells(name: str, part: slice, count: int) -> list[str]:
        if name not in published:
            return [missing] * count
        values = solution.rows.column(name)[part]
        if not values.strides[0]:
            return [write(clean(values[0]))] * count
        if values.dtype.kind != "f":
            return [write(clean(value)) for value in values.tolist()]
        distinct, index = np.unique(values + 0.0, return_inverse=True)
        texts = [
            f"{value:.12g}" if math.isfinite(value) else missing for value in distinct.tolist()
        ]
        return np.array(texts, dtype=object)[index].tolist()

    total = solution.rows.count
    for start in range(0, total, _CHUNK):
        part, count = slice(start, start + _CHUNK), min(_CHUNK, total - start)
        yield zip(*(cells(name, part, count) for name in columns), strict=True)
