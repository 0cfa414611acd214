"""What several test modules share."""

import json

from vereport.present import results
from vereport.study.load import solve_analysis


def solve(**keys):
    """One analysis as ``results.json`` has it: name, design, base, rows and warnings."""
    return json.loads("".join(results.json_text([solve_analysis(keys)])))["analyses"][0]


def row(**keys):
    """The first row of one analysis."""
    return solve(**keys)["rows"][0]


def codes(**keys):
    """The codes of one analysis's warnings."""
    return {warning["code"] for warning in solve(**keys)["warnings"]}
