"""The form of results.json and results.csv."""

import csv
import io
import json

from helpers import CONFIGS, calculated, study_text

from vereport.present import results
from vereport.study import load


def test_a_row_holds_the_inputs_their_defaults_and_the_results():
    (analysis,) = calculated(study_text("dropout: 0.1"))
    assert list(analysis) == ["name", "design", "base", "rows", "warnings", "in_trial"]
    (row,) = analysis["rows"]
    defaults = {"sides": 1, "test": "score", "rounding": "groups", "allocation_ratio": 1}
    assert row.items() >= (defaults | {"target_power": 0.9, "p_vaccine": 0.008}).items()
    assert all(type(row[key]) is int for key in ("n_total", "enrol_vaccine", "dropouts_total"))
    assert len(repr(row["power"])) == len("0.") + 12
    assert not [key for key in row if key.startswith("_")]


def test_what_does_not_exist_is_null():
    text = study_text(
        "cases_total: 5", design="cases", solve_for="power", power=None, p_control=None
    )
    (row,) = calculated(text)[0]["rows"]
    assert [row[key] for key in ("target_power", "n_total", "ve_at_bound")] == [None] * 3


def test_the_csv_has_the_rows_of_the_json():
    solutions = load.read_file(CONFIGS / "influenza-trial.yaml").solve()
    analyses = json.loads("".join(results.json_text(solutions)))["analyses"]
    expected = [
        {"analysis": a["name"], "design": a["design"], **r} for a in analyses for r in a["rows"]
    ]
    lines = list(csv.DictReader(io.StringIO("".join(results.csv_text(solutions.solutions)))))
    for line, row in zip(lines, expected, strict=True):
        for key, cell in line.items():
            value = row.get(key)
            assert (cell if isinstance(value, str) else json.loads(cell or "null")) == value
