"""No settings reach the kernel, and a report is not written from cells that gave nothing."""

import asyncio
import os
import site
import subprocess
import sysconfig
import venv
from pathlib import Path

import nbformat
import pytest
from helpers import ROOT, call, own_notebook, visible_text, write_study

from vereport.execute.preprocessor import Execute

RENDER = ("render", "trial.yaml", "--to", "html")
SILENCE = "get_ipython().ast_node_interactivity = 'none'"


@pytest.fixture(autouse=True)
def _place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_study(tmp_path / "trial.yaml")


def test_settings_under_the_prefix_and_in_system_folders_are_shut_out(tmp_path):
    prefix, system = tmp_path / "venv", tmp_path / "system"
    venv.create(prefix, symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", {"base": str(prefix)})
    lines = [
        str(ROOT),
        *site.getsitepackages(),
        f"import IPython.core.application as a; a.SYSTEM_CONFIG_DIRS.append({str(system)!r})",
    ]
    Path(paths["purelib"], "outer.pth").write_text("\n".join(lines))
    for folder in (prefix / "etc" / "ipython", system):
        (folder / "startup").mkdir(parents=True)
        for name in ("ipython_config.py", "ipython_kernel_config.py", "startup/00.py"):
            (folder / name).write_text(
                f"open({str(tmp_path / 'leaked')!r}, 'w').close()\n"
                "c.InteractiveShell.ast_node_interactivity = 'none'"
            )
    subprocess.run([Path(paths["scripts"], "python"), "-m", "vereport", *RENDER], check=True)
    assert not (tmp_path / "leaked").exists()
    assert "5,436" in visible_text(Path("reports/trial/trial.html"))


@pytest.mark.parametrize(
    ("at", "cell"),
    [
        (1, SILENCE),
        (5, SILENCE),
        (5, "get_ipython().display_formatter.ipython_display_formatter.enabled = False"),
        (slice(1, None), "pass"),
    ],
)
def test_cells_that_gave_nothing_make_no_report(at, cell):
    path = own_notebook(Path("mine")) / "proportions.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.cells[at if isinstance(at, slice) else slice(at, at)] = [
        nbformat.v4.new_code_cell(cell)
    ]
    nbformat.write(notebook, path)
    said = call(*RENDER, "--notebooks", "mine", status=1).stderr
    assert "proportions.ipynb" in said and "gave nothing" in said
    assert not Path("reports/trial").exists()


def test_the_kernel_is_driven_under_the_selector_policy_of_windows(monkeypatch):
    class Selector(asyncio.DefaultEventLoopPolicy):
        pass

    monkeypatch.setattr(asyncio, "WindowsSelectorEventLoopPolicy", Selector, raising=False)
    before = asyncio.get_event_loop_policy()
    seen = []
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("6 * 7")])
    execute = Execute(on_cell_start=lambda **_: seen.append(asyncio.get_event_loop_policy()))
    execute.preprocess(notebook, {"metadata": {}})
    assert notebook.cells[0].outputs[0].data["text/plain"] == "42"
    assert isinstance(seen[0], Selector) and asyncio.get_event_loop_policy() is before


def test_a_sponsor_s_cells_may_use_magics_and_await():
    cells = ("here = %pwd\nprint(type(here).__name__)", "%%capture\nprint('unseen')")
    cells += ("import asyncio\nprint(await asyncio.sleep(0, 'awaited'), 7 % 4)",)
    call(*RENDER, "--notebooks", own_notebook(Path("mine"), *cells))
    text = visible_text(Path("reports/trial/trial.html"))
    assert "str" in text.split() and "awaited 3" in text and "unseen" not in text
