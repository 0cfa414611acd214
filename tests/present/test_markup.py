"""Which dollar signs make a formula."""

import pytest

from vereport.present import markup


@pytest.mark.parametrize("typed", [r"$\alpha$", r"$ \alpha $", r"2$\alpha$", r"\(\alpha\)"])
def test_what_jupyter_typesets_is_a_formula(typed):
    assert markup.formula(r"\alpha") in markup.to_html(typed)
    assert "math" not in markup.to_html(markup.escape_markdown(typed))


@pytest.mark.parametrize("typed", ["$5 for dose_1 or $6", "in $ or in US$", r"\(an aside\)"])
def test_prose_stays_prose(typed):
    assert "math" not in markup.to_html(typed)
