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


OUTDATED = RELEASE / "outdated"


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("beside-fisher", 1, "Corrected since version 0.3.0: listing Fisher's test"),
        ("cox-during-enrolment", 1, "Corrected since version 0.3.0: the simulated logrank"),
        ("borrowed-clusters", 1, "Corrected since version 0.3.0: the enrolment left out"),
        ("count-out-of-reach", 1, "Corrected since version 0.3.0: an analysis was given the power"),
        ("cox-in-a-larger-trial", 1, "Corrected since version 0.3.0: an event-driven Cox"),
        ("subset-of-300", 1, "Corrected since version 0.3.0: a subset that is a count"),
        ("lower-titres", 1, "Corrected since version 0.3.0: a two-sided test"),
        ("now-refused", 0, "Read as stored"),
    ],
)
def test_a_report_that_a_later_release_would_not_write(name, status, said):
    assert said in call("verify", OUTDATED / name, status=status).stdout
    call("diff", OUTDATED / name, OUTDATED / name)


def test_a_template_of_an_earlier_release_that_lacks_a_design_names_the_value(tmp_path):
    (tmp_path / "house" / "report").mkdir(parents=True)
    template = RELEASE.with_name("release-0.1") / "templates" / "report" / "answer.md.j2"
    shutil.copy(template, tmp_path / "house" / "report")
    command = ("render", ROOT / "configs" / "safety.yaml", "--templates", "house", "--to", "html")
    said = call(*command, cwd=tmp_path, status=1).stderr
    assert "n_control" in said and "update it" in said
