"""``vereport qualify``."""

import subprocess
import sys

from helpers import ROOT, run, squeezed, visible_text

BROKEN = """
from vereport.stats import cox
right = cox.schoenfeld
cox.schoenfeld = lambda **arguments: right(**arguments) * 0.999
from vereport.record.reference_cases import GROUPS
for name in set(GROUPS) - {"formulas"}:  # that group has both of the sources that are looked for
    del GROUPS[name]
from vereport.cli import main
main()
"""


def test_the_record_holds_the_evidence(tmp_path):
    assert "500 of 500" in (ROOT / "docs" / "verifying.md").read_text("utf-8")
    assert "500 of 500" in run("qualify", "-o", tmp_path).stdout
    for suffix in ("html", "pdf"):
        text = squeezed(visible_text(tmp_path / "qualification" / f"qualification.{suffix}"))
        for part in (
            "reproduced all 500 reference cases",
            "PASS chapter 188, example 1",
            "Printed to four significant digits.",
            "pass188-example1 1 power 0.80002 0.800021248 5.1e−06 pass",
            "Known departures",
            "no claim of compliance",
            "scipy",
        ):
            assert squeezed(part) in text
        assert "MISS" not in text


def test_a_broken_formula_fails_and_is_recorded(tmp_path):
    command = [sys.executable, "-c", BROKEN, "qualify", "-o", tmp_path]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 1
    assert "Missed: pass735-example1" in done.stdout
    assert "pass188" not in done.stdout
    assert "MISS" in visible_text(tmp_path / "qualification" / "qualification.pdf")
