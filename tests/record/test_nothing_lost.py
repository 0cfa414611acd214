"""A render never harms an earlier report or a user's files."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from helpers import call, contents, own_notebook, write_study

from vereport.errors import RenderError
from vereport.record import folder as folders
from vereport.record import staging

RENDER = ("render", "trial.yaml", "--to", "html")


@pytest.fixture(scope="module")
def rendered(tmp_path_factory):
    place = tmp_path_factory.mktemp("rendered")
    write_study(place / "trial.yaml")
    call("render", "trial.yaml", cwd=place)
    return place


@pytest.fixture
def report(rendered, tmp_path, monkeypatch):
    """An earlier report, and a study that has changed since."""
    shutil.copytree(rendered, tmp_path, dirs_exist_ok=True)
    write_study(tmp_path / "trial.yaml", ve1=0.7)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "reports" / "trial"


@pytest.mark.parametrize(
    ("cell", "says"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("import os; os._exit(1)", "died"),
    ],
)
def test_a_failed_cell_is_named_and_its_notebook_kept(report, cell, says):
    before, notebooks = contents(report), own_notebook(Path("mine"), cell)
    number = len(nbformat.read(notebooks / "proportions.ipynb", 4).cells)
    said = call(*RENDER, "--notebooks", notebooks, status=1).stderr
    assert "proportions.ipynb" in said and f"cell {number} ({cell})" in said and says in said
    assert contents(report) == before
    kept = nbformat.read(report.parent / "trial.failed.ipynb", 4)
    assert "error" in [output.output_type for output in kept.cells[-1].outputs]


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_an_interrupted_render_leaves_no_kernel(report, name, tmp_path):
    mark, before = tmp_path / "kernel.pid", contents(report)
    cell = f"import os, time\nopen({str(mark)!r}, 'w').write(str(os.getpid()))\ntime.sleep(600)"
    command = [
        sys.executable,
        "-m",
        "vereport",
        *RENDER,
        "--notebooks",
        own_notebook(Path("mine"), cell),
    ]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not (mark.exists() and mark.read_text()):
            assert process.poll() is None
            time.sleep(0.05)
        kernel = psutil.Process(int(mark.read_text()))
        process.send_signal(getattr(signal, name))
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode != 0
    for _ in range(600):
        if not kernel.is_running() or kernel.status() == psutil.STATUS_ZOMBIE:
            break
        time.sleep(0.05)
    else:
        kernel.kill()
        pytest.fail("The kernel is still running.")
    assert contents(report) == before


@pytest.mark.parametrize("failing", [2, 9])
def test_a_file_that_cannot_be_replaced_undoes_the_rest(report, monkeypatch, failing):
    """As when a viewer on Windows holds the PDF open."""
    before, calls, replace = contents(report), iter(range(100)), Path.replace

    def locked(source, target):
        if next(calls) == failing:
            raise PermissionError(13, "Permission denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(RenderError, match="Close any program"):
        folders.write(report, {"trial.html": b"new", "trial.pdf": b"new"}, {}, force=False)
    assert contents(report) == before


def test_a_user_s_files_stay_and_an_outdated_format_goes(report):
    (report / "signed.pdf").write_text("mine")
    (report.parent / "trial.failed.ipynb").write_text("{}")
    assert "Removed trial.pdf" in call(*RENDER).stderr
    assert (report / "signed.pdf").read_text() == "mine"
    assert (
        not (report / "trial.pdf").exists() and not (report.parent / "trial.failed.ipynb").exists()
    )
    call("verify", report, "--study", "trial.yaml")


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("trial.html", "was edited"),
        ("trial.docx", "not made by vereport"),
        ("manifest.json", "not a folder that vereport made"),
    ],
)
def test_someone_s_work_is_overwritten_only_by_force(report, name, says):
    (report / name).write_text("mine")
    (report / "notes.txt").write_text("notes")
    before, command = contents(report), ("render", "trial.yaml", "--to", "html,docx")
    said = call(*command, status=2).stderr
    assert says in said and "--force" in said
    assert contents(report) == before
    call(*command, "--force")
    assert (report / name).read_bytes() != b"mine"
    assert (report / "notes.txt").read_text() == "notes"


def test_two_studies_with_one_stem_are_refused(report):
    Path("other").mkdir()
    write_study(Path("other/Trial.yml"))
    assert "same stem" in call("render", "trial.yaml", "other/Trial.yml", status=2).stderr


def test_files_are_on_the_disk_before_they_replace_the_old_ones(tmp_path, monkeypatch):
    target = tmp_path / "results.json"
    target.write_bytes(b"old")
    synced = []
    monkeypatch.setattr(
        os, "fsync", lambda file: synced.append((os.fstat(file).st_size, target.read_bytes()))
    )
    staging.replace(tmp_path, {"results.json": b"newer"}, [])
    assert synced[0] == (len(b"newer"), b"old")
    assert target.read_bytes() == b"newer"
