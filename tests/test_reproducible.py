"""The same bytes on every run."""

import difflib
import getpass
import json
import socket
import sys

import pytest
from helpers import CONFIGS, ROOT, contents, run

ALL = ("--to", "html,pdf,docx")
LONG_TICKS = "import matplotlib; matplotlib.rcParams['xtick.major.size'] = 20"
SABOTAGE = "raise SystemExit('the user’s settings leaked in')\n"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    run("render", CONFIGS / "cluster.yaml", "-o", folder, *ALL)
    return folder / "cluster"


def hostile_home(home):
    """Every setting of a user's that could reach a kernel."""
    kernel = {"argv": ["false", "{connection_file}"], "display_name": "Other", "language": "python"}
    files = {
        ".ipython/profile_default/startup/00.py": LONG_TICKS,
        ".jupyter/jupyter_config.py": SABOTAGE,
        ".jupyter/jupyter_nbconvert_config.py": SABOTAGE,
        "data/kernels/python3/kernel.json": json.dumps(kernel),
        ".config/matplotlib/matplotlibrc": "axes.facecolor: red",
        "matplotlibrc": "axes.facecolor: blue",
        "numpy.py": SABOTAGE,
        "startup.py": LONG_TICKS,
    }
    for name, text in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text, "utf-8")
    return {
        **dict.fromkeys(("HOME", "USERPROFILE"), str(home)),
        "JUPYTER_PATH": str(home / "data"),
        "MATPLOTLIBRC": str(home / "matplotlibrc"),
        "MPLBACKEND": "pdf",
        "PYTHONSTARTUP": str(home / "startup.py"),
        "PYTHONHASHSEED": "7",
        "TZ": "Asia/Kathmandu",
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
    }


def test_nothing_about_the_run_changes_a_byte(first, tmp_path):
    output = tmp_path / "a {folder} of reports"
    studies = (CONFIGS / "estimate.yaml", CONFIGS / "cluster.yaml")
    run("render", *studies, "-o", output, *ALL, cwd=tmp_path, env=hostile_home(tmp_path))
    assert contents(output / "cluster") == contents(first)


def test_no_path_user_or_host_is_recorded(first):
    places = [
        str(first.parent),
        str(ROOT),
        sys.prefix,
        f'"{getpass.getuser()}"',
        f'"{socket.gethostname()}"',
    ]
    for name, data in contents(first).items():
        assert not [place for place in places if place.encode() in data], name


def test_one_changed_input_is_a_small_diff(first, tmp_path):
    study = tmp_path / "cluster.yaml"
    study.write_bytes((first / "study.yaml").read_bytes().replace(b"dropout: 10%", b"dropout: 15%"))
    run("render", study, "-o", tmp_path, "--to", "html")
    for name, most in (("results.json", 36), ("cluster.html", 12)):
        old, new = (
            (folder / name).read_text("utf-8").splitlines()
            for folder in (first, tmp_path / "cluster")
        )
        added = [line for line in difflib.unified_diff(old, new, n=0) if line.startswith("+")][1:]
        assert 0 < len(added) <= most
        assert max(map(len, added)) < 1000
