"""A sponsor's cells run as under stock Papermill, or are refused by name, and leave nothing."""

import os
import re
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest
from helpers import call, contents, own_notebook, visible_text, write_study
from nbconvert.exporters.exporter import Exporter
from papermill.clientwrap import PapermillNotebookClient

RENDER = ("render", "trial.yaml", "--to", "html")
SLEEPER = (
    "import subprocess, sys, os, pathlib\n"
    "sleep = [sys.executable, '-c', 'import time; time.sleep(600)']\n"
    "started = [subprocess.Popen(sleep, start_new_session=new).pid for new in (False, True)]\n"
    "pathlib.Path({path!r}).write_text(' '.join(map(str, [os.getpid(), *started])));"
)


@pytest.fixture(autouse=True)
def _place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_study(tmp_path / "trial.yaml")


def wait_until(condition):
    end = time.monotonic() + 60  # a limit for a hang, and no test of speed
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.05)


def have_ended(pids):
    def has_ended(pid):
        try:
            return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, pids))


def test_papermill_runs_every_notebook_and_nbconvert_exports_each_format():
    called = []
    watched = {
        PapermillNotebookClient.execute.__code__: "papermill",
        Exporter.from_notebook_node.__code__: "nbconvert",
    }

    def note(frame, event, _):
        if event == "call" and frame.f_code in watched:
            called.append(watched[frame.f_code])

    sys.setprofile(note)
    threading.setprofile(note)
    try:
        call("render", "trial.yaml", "--to", "html,docx")
    finally:
        sys.setprofile(None)
        threading.setprofile(None)
    assert called == ["papermill"] * 3 + ["nbconvert"] * 2


def test_what_subprocesses_print_is_whole_and_in_order():
    cells = [
        f"import os\nprint('before{n}')\nos.system('echo inner{n}')\nprint('after{n}')\n"
        f"os.system('echo last{n}');"
        for n in range(60)
    ]
    cells.append("os.system('echo an aside 1>&2');")
    notebooks = own_notebook(Path("mine"), *cells)
    assert "an aside" in call(*RENDER, "--notebooks", notebooks).stderr
    expected = [f"{word}{n}" for n in range(60) for word in ("before", "inner", "after", "last")]
    assert " ".join(expected) in " ".join(visible_text(Path("reports/trial/trial.html")).split())


def test_a_widget_is_refused_with_its_cell():
    cell = "import ipywidgets\nipywidgets.interact(lambda x: print(x), x=3);"
    said = call(*RENDER, "--notebooks", own_notebook(Path("mine"), cell), status=1).stderr
    assert "proportions.ipynb" in said and re.search(r"cell \d\d", said) and "widget" in said


def test_a_widget_that_is_not_shown_does_no_harm():
    cell = "import ipywidgets\nwith ipywidgets.Output():\n    print('captured')\nprint('shown')"
    notebooks = own_notebook(Path("mine"), *[cell] * 30)  # each is a chance to lose a reply
    for output in ("first", "second"):
        call(*RENDER, "--notebooks", notebooks, "-o", output)
    assert contents(Path("first/trial")) == contents(Path("second/trial"))
    assert "shown" in visible_text(Path("first/trial/trial.html"))


def test_no_process_of_a_cell_outlives_the_render(tmp_path):
    pids = tmp_path / "pids"
    call(*RENDER, "--notebooks", own_notebook(Path("mine"), SLEEPER.format(path=str(pids))))
    assert len(pids.read_text().split()) == 3
    wait_until(lambda: have_ended(pids.read_text().split()))


@pytest.mark.skipif(sys.platform != "linux", reason="subreapers are Linux's")
def test_a_killed_command_leaves_nothing_under_a_subreaper(tmp_path):
    pids, temporary = tmp_path / "pids", tmp_path / "temporary"
    temporary.mkdir()
    own_notebook(Path("mine"), SLEEPER.format(path=str(pids)), "import time; time.sleep(600)")
    command = [sys.executable, "-P", "-m", "vereport", *RENDER, "--notebooks", "mine"]
    subreaper = (
        "import ctypes, subprocess, sys, time\n"
        "ctypes.CDLL(None).prctl(36, 1, 0, 0, 0)\n"  # PR_SET_CHILD_SUBREAPER
        "print(subprocess.Popen(sys.argv[1:]).pid, flush=True)\n"
        "time.sleep(600)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", subreaper, *command],
        stdout=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(temporary)},
    ) as parent:
        try:
            render = psutil.Process(int(parent.stdout.readline()))
            wait_until(lambda: pids.exists() and pids.read_text())
            render.kill()
            wait_until(lambda: have_ended(pids.read_text().split()))
        finally:
            parent.kill()
    assert list(temporary.iterdir()) == []


def test_the_undocumented_names_that_the_kernel_relies_on_are_still_there():
    """If this fails, ``startup._shut_out_shared_settings`` needs another way."""
    from IPython.core import application, shellapp

    for name in ("ENV_CONFIG_DIRS", "SYSTEM_CONFIG_DIRS"):
        assert isinstance(getattr(application, name), list)
        assert getattr(shellapp, name) is getattr(application, name)
