"""The first minutes at the command line."""

import csv
import io
import os
import subprocess
import sys

import pytest
from helpers import call, run, write_study

import vereport


@pytest.mark.parametrize("design", vereport.designs.NAMES)
def test_init_writes_a_commented_study_that_runs_without_a_warning(design, tmp_path):
    call("init", design, cwd=tmp_path)
    assert (tmp_path / "study.yaml").read_text("utf-8").count("#") > 4
    (result,) = vereport.load_study(tmp_path / "study.yaml").results
    assert (result.design, result.warnings) == (design, ())


def test_init_never_overwrites_and_suggests_a_design(tmp_path):
    (tmp_path / "mine.yaml").write_text("mine")
    assert "already exists" in run("init", "cox", "mine.yaml", cwd=tmp_path, status=2).stderr
    assert (tmp_path / "mine.yaml").read_text() == "mine"
    assert "Did you mean cluster?" in run("init", "clustre", cwd=tmp_path, status=2).stderr


@pytest.mark.parametrize("option", ["--help", "--version"])
def test_help_and_version_import_nothing_heavy(option):
    done = run(option, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "pandas", "matplotlib", "papermill", "nbconvert"}
    assert ("vereport init" if option == "--help" else vereport.__version__) in done.stdout


def test_calc_prints_a_table_and_warns_on_standard_error(tmp_path):
    study = write_study(tmp_path / "s.yaml", "test: poisson", p_control=0.2, ve1="[0.6, 0.7]")
    done = run("calc", study)
    marked = next(line for line in done.stdout.splitlines() if line.startswith("*"))
    assert marked.split()[:3] == ["*", "1", "60%"]
    assert "poisson_high_risk" in done.stderr
    assert "warning" not in done.stdout


def test_calc_as_csv(tmp_path):
    done = run("calc", write_study(tmp_path / "s.yaml"), "--format", "csv")
    (row,) = csv.DictReader(io.StringIO(done.stdout))
    assert list(row)[:2] == ["analysis", "design"]
    assert row["n_control"] == "5436"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["calc", "absent.yaml"], "absent.yaml: cannot be read"),
        (["calc", "."], "cannot be read"),
        (["render", "s.yaml", "--to", "tex"], "html, pdf or docx"),
        (["render", "s.yaml", "-o", "s.yaml"], "is a file"),
        (["calc", "s.yaml", "--format", "xml"], "xml"),
        (["verify", "absent"], "is not a folder"),
        (["rendre"], "rendre"),
    ],
)
def test_bad_usage_exits_with_2(arguments, said, tmp_path):
    write_study(tmp_path / "s.yaml")
    assert said in run(*arguments, cwd=tmp_path, status=2).stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_long_work_shows_progress_on_a_terminal_only(tmp_path):
    import pty

    study = write_study(tmp_path / "s.yaml", "method: exact", ve1="[0.45, 0.46, 0.47]")
    assert run("calc", study).stderr == ""
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "vereport", "calc", study]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with os.fdopen(ours, "rb", buffering=0) as terminal:
            try:
                while chunk := terminal.read(4096):
                    shown += chunk
            except OSError:  # how Linux reports the end
                pass
    assert b"of 3: exact power near" in shown
