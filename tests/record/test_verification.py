"""``vereport verify``, on a stored report of format 1 that every later version must open."""

import hashlib
import json
import re
import shutil

import numpy as np
import pytest
from helpers import ROOT, calculated, call, study_text

import vereport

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
    """Add to one stored result in an analysis's first row."""

    def change(results):
        results["analyses"][analysis]["rows"][0][key] += by

    rewrite(report, "results.json", change)


def findings(report, *options, status):
    """The kinds of line that ``verify`` prints, other versions aside; and all that it prints."""
    lines = call("verify", report, *options, status=status).stdout.splitlines()
    return {line.partition(":")[0] for line in lines} - {"Other version"}, "\n".join(lines)


def test_the_stored_report_opens_whole():
    assert findings(STORED, "--study", STORED / "study.yaml", status=0)[0] == {"OK"}
    said = call("diff", STORED, STORED / "study.yaml").stdout
    if json.loads((STORED / "manifest.json").read_bytes())["versions"]["numpy"] == np.__version__:
        assert said == "No assumption has changed and no result has moved.\n"
    assert set(re.findall("Analysis “(.*)”", said)) <= {"Hazards"}  # the one that is simulated
    assert " changed from " not in said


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


def test_a_simulated_rate_may_move_only_with_a_version_and_only_within_its_error(report):
    def numpy_was(version):
        versions = {"numpy": version, "vereport": vereport.__version__}
        rewrite(report, "manifest.json", lambda manifest: manifest["versions"].update(versions))

    shift(report, 2, "check_power", 0.004)
    numpy_was(np.__version__)
    findings(report, status=1)
    assert "NumPy" not in call("diff", report, report / "study.yaml").stdout
    numpy_was("0.1")
    findings(report, status=0)
    assert "NumPy was 0.1 and is" in call("diff", report, report / "study.yaml").stdout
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


def stored_as(report, source, results, **versions):
    """Put a study and its results in the folder, as if that version had rendered them."""
    (report / "study.yaml").write_bytes(source)
    rewrite(report, "results.json", lambda stored: stored.update(analyses=results))

    def change(manifest):
        manifest["files"]["study.yaml"] = hashlib.sha256(source).hexdigest()
        manifest["versions"].update(versions)

    rewrite(report, "manifest.json", change)


SIMULATED = {"method": "simulation", "simulations": 2000, "dropout": 0.1, "ve0": 0}
COX = SIMULATED | {"design": "cox", "p_control": None, "p_event_control": 0.05}
CLUSTER = SIMULATED | {"design": "cluster", "p_control": 0.1, "icc": 0.01, "ve1": 0.4}


@pytest.mark.parametrize(
    ("keys", "answer"),
    [
        (COX | {"allocation_ratio": 2, "ve1": "[0.6, 0.7]"}, "n_control"),
        (COX | {"solve_for": "ve1", "ve1": None, "n_control": 900}, "ve1"),
        (CLUSTER | {"solve_for": "cluster_size", "clusters_control": 20}, "cluster_size_control"),
    ],
)
def test_an_answer_found_on_other_random_numbers_is_checked_where_it_stands(report, keys, answer):
    source = study_text(**keys)
    results = calculated(study_text(**keys, seed=3))
    assert results[0]["rows"][0][answer] != calculated(source)[0]["rows"][0][answer]
    for row in results[0]["rows"]:
        row["seed"] = 1
    stored_as(report, source.encode(), results, numpy="0.1")
    findings(report, status=0)
    decimals = 1 if answer == "ve1" else 0
    shift(report, 0, answer, -round(0.3 * results[0]["rows"][0][answer], decimals))
    assert "short of its target" in findings(report, status=1)[1]


def test_what_a_later_release_adds_is_no_change(report):
    source = study_text("test: log", ve0=0.5, ve1="[0.8, 0.85]")
    (analysis,) = calculated(source)
    (warning,) = (w for w in analysis["warnings"] if w["code"] == "log_formula")
    warning["rows"] = [0]
    analysis["rows"][1] |= dict.fromkeys(("check_power", "check_alpha", "check_method"))
    analysis["warnings"].append({"code": "few_cases", "rows": [1], "message": ""})
    stored_as(report, source.encode(), [analysis])
    findings(report, status=0)
    analysis["warnings"][-1]["rows"] = [0, 1]  # the first row was checked all along
    stored_as(report, source.encode(), [analysis])
    assert "warning few_cases" in findings(report, status=1)[1]


RATES = {"design": "poisson_rates", "p_control": None, "time_unit": "year", "rate_control": 0.015}


@pytest.mark.parametrize(
    ("typed", "then"),
    [
        ({"p_control": "[0.5, 0.75, 1%]"}, {"p_control": "[0.5, 0.75, 0.01]"}),
        ({"p_control": "15/100.000"}, {"p_control": 0.15}),
        (RATES | {"exposure": "1 year 6 months"}, RATES | {"exposure": "[1, 0.5]"}),
        ({"name": "Грипп"}, {"name": "Ãðèïï"}),
    ],
)
def test_a_stored_study_is_read_as_it_was_then(report, typed, then, tmp_path):
    stored_as(report, study_text(**typed).encode("cp1251"), calculated(study_text(**then)))
    assert findings(report, status=0)[0] == {"Read as stored", "OK"}
    (tmp_path / "plain.yaml").write_text(study_text(**then), "utf-8")
    assert "No assumption has changed" in call("diff", report, tmp_path / "plain.yaml").stdout


def test_a_difference_in_the_sixth_digit_is_a_change(report):
    shift(report, 0, "power", 1e-6)
    assert "Changed result" in findings(report, status=1)[0]
