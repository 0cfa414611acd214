"""The answer on the report's first page."""

import lxml.html
from helpers import SMALL

from vereport.notebook import Appendix

CASES = {**SMALL, "design": "cases", "name": "Events"}
del CASES["p_control"]


def answer(*analyses):
    html = Appendix({"study": {"title": "T"}, "analyses": analyses}).answer().html
    return lxml.html.fromstring(html).text_content()


def test_the_analysis_that_enrols_most_governs():
    text = answer(SMALL | {"name": "A"}, SMALL | {"name": "B", "ve1": 0.55, "dropout": 0.1})
    assert "The analysis that governs is “B”" in text
    assert "needs more" not in text


def test_an_analysis_that_the_governing_one_leaves_short_is_named():
    text = answer(
        SMALL | {"name": "A", "ve1": 0.61, "dropout": 0.3},
        SMALL | {"name": "B"},
        SMALL | {"name": "C", "allocation_ratio": 3},
    )
    assert "governs is “A”" in text
    assert "needs more evaluable participants than this leaves: 10,872" in text
    assert "needs more in the vaccine arm" in text


def test_none_governs_while_one_has_no_participants():
    text = answer(SMALL, CASES)
    assert "not settled here" in text and "the cases of Events" in text
    assert "in bold" not in text
    assert "final analysis is made at 160 cases" in answer(CASES)
