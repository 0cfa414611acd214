"""What earlier releases stored still opens, and a sponsor's copies of their files still run."""

import shutil

import pytest
from helpers import ROOT, call, visible_text

RELEASE = ROOT / "tests" / "fixtures" / "release-0.3"
REPORTS = sorted((RELEASE / "reports").iterdir())


@pytest.mark.parametrize("report", REPORTS, ids=lambda path: path.name)
def test_a_stored_report_verifies_and_diffs(report):
    assert "OK" in call("verify", report).stdout
    assert " changed from " not in call("diff", report, report / "study.yaml").stdout


@pytest.mark.parametrize("copied", ["*/*", "statements/_*", "statements/[!_]*", "report/*"])
def test_a_sponsor_s_copies_still_run(copied, tmp_path):
    """A sponsor may have copied all of the templates, with the notebooks, or only some."""
    for path in (RELEASE / "templates").glob(copied):
        target = tmp_path / "house" / path.relative_to(RELEASE / "templates")
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, target)
    options = ["--to", "html"]
    if copied == "*/*":
        options = ["--to", "html,pdf,docx", "--notebooks", RELEASE / "notebooks"]
    study = RELEASE / "reports" / "newer-designs" / "study.yaml"
    call("render", study, "--templates", "house", *options, cwd=tmp_path)
    text = visible_text(tmp_path / "reports" / "study" / "study.html")
    assert "Seroprotection" in text and "O’Brien" in text
