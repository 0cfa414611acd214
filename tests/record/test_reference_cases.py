"""Every published and peer-computed case that ships with the package."""

import pytest

from vereport.record import reference_cases

CASES = [case for group in reference_cases.GROUPS for case in reference_cases.cases(group)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_reproduced(case):
    found = reference_cases.compare(case)
    parts = case.get("rows") or [*case.get("in_trial", ()), *case.get("testing", ())]
    assert len(found) == sum(map(len, [*parts, case.get("trial", {})])) > 0
    assert [one for one in found if not one.passed] == [], (
        f"{case['source']}. {case.get('note', '')}"
    )


@pytest.mark.parametrize(
    "change",
    [
        {"rows": [{"n_control": 8591}]},
        {"rows": [{"power": 0.90002}]},
        {"rows": [{"absent": 1}]},
        {"rows": [{"n_control": 8590}] * 2},
        {"analysis": {"design": "cox"}},
    ],
)
def test_a_comparison_can_fail(change):
    case = next(case for case in CASES if case["id"] == "pass188-example2")
    assert not any(one.passed for one in reference_cases.compare(case | change))
