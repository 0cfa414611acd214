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
    assert "The size is determined by “B”" in text


def test_enrolment_governs_and_not_the_evaluable_number():
    text = answer(SMALL | {"name": "A", "ve1": 0.61, "dropout": 0.3}, SMALL | {"name": "B"})
    assert "The size is determined by “A”" in text


def test_a_given_size_is_marked_as_part_of_the_trial():
    given = SMALL | {"name": "A", "solve_for": "power", "power": None, "n_control": 2000}
    text = answer({k: v for k, v in given.items() if v}, SMALL | {"name": "B"})
    assert "4,000‡" in text and "only some of the trial’s participants" in text


def test_none_governs_while_one_has_no_participants():
    text = answer(CASES, SMALL)
    assert "not settled here" in text and "the cases of “Events”" in text
    assert "in bold" not in text
    assert "final analysis is made at 160 cases" in answer(CASES)
