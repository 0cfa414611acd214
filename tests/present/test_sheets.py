"""The columns of the tables."""

from helpers import SMALL

from vereport.present import sheets, tables
from vereport.study.load import solve_analysis


def headings(sheet):
    return tables.headings([key for key, _ in sheet.columns])


def test_no_column_appears_twice():
    checks = sheets.checks(solve_analysis(SMALL | {"power": [0.8, 0.9]}))
    assert headings(checks)[1:3] == [("", "Target power"), ("", "Power by formula")]
    burden = {"design": "burden_of_illness", "solve_for": "ve1", "ve1": None, "n_control": 9000}
    burden |= {"mean_vaccine": 4, "mean_control": 5, "sd": 2, "check": "none"}
    keys = {name: value for name, value in (SMALL | burden).items() if value is not None}
    found = headings(sheets.results(solve_analysis(keys)))
    assert len(set(found)) == len(found)


def test_no_dropout_needs_no_table_of_enrolment():
    assert sheets.dropout(solve_analysis(SMALL | {"dropout": 0})) is None
    assert sheets.dropout(solve_analysis(SMALL | {"dropout": [0, 0.1]})) is not None
