"""Whatever ``calc`` accepts renders."""

import json
import re

import generated
import pytest
from helpers import run, visible_text

from vereport import designs

ONE_BOUND = {"design": "cases", "solve_for": "power", "alpha": 0.025, "ve0": 0.3, "ve1": 0.6}
ALWAYS = {
    "cases": [
        ONE_BOUND | {"sequential": {"spending": "obrien_fleming", **looks}}
        for looks in ({"looks": [75, 150], "futility_bounds": [31, None]}, {"looks": [150]})
    ]
}


@pytest.mark.parametrize("design", designs.NAMES)
def test_generated_studies_render_in_every_format(design, tmp_path):
    analyses = ALWAYS.get(design, []) + generated.accepted(design, 12 if design == "cases" else 7)
    # The first page of one analysis differs from that of several.
    for stem, some in (("one", analyses[:1]), ("rest", analyses[1:])):
        study = {"study": {"title": "A trial"}, "analyses": some}
        (tmp_path / f"{stem}.yaml").write_text(json.dumps(study))
    run("render", "one.yaml", "rest.yaml", "-o", ".", "--to", "html,pdf,docx", cwd=tmp_path)
    for stem, count in (("one", 1), ("rest", len(analyses) - 1)):
        for suffix in ("html", "pdf", "docx"):
            text = visible_text(tmp_path / stem / f"{stem}.{suffix}")
            assert text.count("Summary statement") >= count
            assert not re.search(r"\b(nan|inf|None)\b|\{\{|\*\*|\\[a-z]{3}|&#", text)
