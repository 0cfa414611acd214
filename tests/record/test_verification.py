"""``vereport verify``, on a stored report of format 1 that every later version must open."""

import hashlib
import json
import shutil

import pytest
from helpers import ROOT, run

STORED = ROOT / "tests" / "fixtures" / "format-1"


@pytest.fixture
def report(tmp_path):
    return shutil.copytree(STORED, tmp_path / "report")


def rewrite(report, name, change):
    """Change a JSON file, and keep the manifest's hash of it right."""
    data = json.loads((report / name).read_bytes())
    change(data)
    (report / name).write_text(json.dumps(data))
    if name != "manifest.json":
        digest = hashlib.sha256((report / name).read_bytes()).hexdigest()
        rewrite(report, "manifest.json", lambda manifest: manifest["files"].update({name: digest}))


def shift(report, analysis, key, by):
    def change(results):
        results["analyses"][analysis]["rows"][0][key] += by

    rewrite(report, "results.json", change)


def findings(report, *options, status):
    lines = run("verify", report, *options, status=status).stdout.splitlines()
    return {line.partition(":")[0] for line in lines} - {"Other version"}, "\n".join(lines)


def test_the_stored_report_opens_whole():
    assert findings(STORED, "--study", STORED / "study.yaml", status=0)[0] == {"OK"}
    assert "No assumption has changed" in run("diff", STORED, STORED / "study.yaml").stdout


def test_an_edited_or_missing_file(report):
    (report / "results.csv").write_text("mine")
    (report / "format-1.html").unlink()
    (report / "notes.txt").write_text("A file of the user's is no discrepancy.")
    kinds, text = findings(report, status=1)
    assert kinds == {"Edited file", "Missing file", "FAILED"}
    assert "results.csv" in text


def test_a_changed_result(report):
    shift(report, 0, "n_control", 1)
    kinds, text = findings(report, status=1)
    assert kinds == {"Changed result", "FAILED"}
    assert "scenario 1: n_control is stored as" in text


def test_other_versions_and_floating_point_noise_pass(report):
    shift(report, 0, "power", 3e-12)
    rewrite(report, "manifest.json", lambda manifest: manifest["versions"].update(scipy="0.1"))
    assert "Other version: scipy was 0.1" in findings(report, status=0)[1]


def test_a_simulated_rate_may_move_only_with_numpy_and_only_within_its_error(report):
    import numpy as np

    def numpy_was(version):
        rewrite(
            report, "manifest.json", lambda manifest: manifest["versions"].update(numpy=version)
        )

    shift(report, 2, "check_power", 0.004)
    numpy_was(np.__version__)
    findings(report, status=1)
    numpy_was("0.1")
    findings(report, status=0)
    shift(report, 2, "check_power", 0.08)
    findings(report, status=1)


def test_a_study_is_stale_when_its_meaning_has_changed(report, tmp_path):
    study, source = tmp_path / "study.yaml", (report / "study.yaml").read_bytes()
    study.write_bytes(source.replace(b"\n", b"\r\n") + b"# a comment")
    assert findings(report, "--study", study, status=0)[0] == {"Same study", "OK"}
    study.write_bytes(source.replace(b"dropout: 10%", b"dropout: 12%"))
    assert findings(report, "--study", study, status=1)[0] == {"Stale", "FAILED"}


@pytest.mark.parametrize("name", ["manifest.json", "results.json", "study.yaml"])
def test_a_damaged_file_fails_without_a_crash(report, name):
    (report / name).write_text("[1]")
    assert "FAILED" in findings(report, status=1)[0]
