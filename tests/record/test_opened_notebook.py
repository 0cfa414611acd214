"""Opening the report's notebook in Jupyter is no edit; changing a cell is."""

import json
import shutil

import nbformat
import pytest
from helpers import ROOT, call, contents, own_notebook, write_study

from vereport.record.manifest import Manifest, sha256

NAME = "format-1.ipynb"
INSPECTED = {"editable": True, "slideshow": {"slide_type": ""}}


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(ROOT / "tests" / "fixtures" / "format-1", tmp_path / "format-1")


def open_and_save(path, change=lambda cells: None):
    notebook = nbformat.read(path, 4)
    notebook.metadata.kernelspec.display_name = "Python 3 (ipykernel)"
    notebook.metadata.language_info.update(version="3.12.1", file_extension=".py")
    for cell in notebook.cells:
        cell.metadata.update(trusted=True, collapsed=False, scrolled=True)
    notebook.cells[2].metadata.update(INSPECTED, jupyter={"source_hidden": True})
    notebook.cells[3].metadata.pop("tags", None)
    change(notebook.cells)
    # Another order of keys, other line ends, unsplit text, and numbers as a browser writes them.
    text = json.dumps(dict(reversed(notebook.items())), indent=2).replace(": 2.0", ": 2")
    path.write_bytes(text.replace("\n", "\r\n").encode())
    (path.parent / ".ipynb_checkpoints").mkdir(exist_ok=True)
    shutil.copy(path, path.parent / ".ipynb_checkpoints")


def test_a_stored_report_verifies_after_it_is_opened(stored):
    open_and_save(stored / NAME)
    assert "OK" in call("verify", stored).stdout


@pytest.mark.parametrize(
    "change",
    [
        lambda cells: cells[2].update(source=cells[2].source + " "),
        lambda cells: cells[2].update(outputs=[]),
        lambda cells: cells[2].outputs[0].data.update({"text/html": "<p>Other</p>"}),
        lambda cells: cells[2].outputs[0].metadata.vereport.update(paper="a3"),
        lambda cells: cells[2].metadata.tags.append("if:dropout"),
        lambda cells: cells[2].metadata.update(caption="Mine"),
        lambda cells: cells.append(nbformat.v4.new_markdown_cell("")),
        lambda cells: cells.pop(),
        lambda cells: cells.reverse(),
        lambda cells: cells.insert(0, None),
    ],
)
def test_a_changed_cell_is_an_edit(stored, change):
    open_and_save(stored / NAME, change)
    assert Manifest.read(stored).edited(stored) == [NAME]


@pytest.mark.parametrize("data", [b"", b"[]", b"\xff", b'{"nbformat": 4, "cells": 1}'])
def test_a_damaged_notebook_is_an_edit(stored, data):
    (stored / NAME).write_bytes(data)
    assert Manifest.read(stored).edited(stored) == [NAME]


def test_view_settings_that_were_stored_from_a_sponsor_s_notebook_are_allowed_for(stored):
    notebook = nbformat.read(stored / NAME, 4)
    notebook.cells[4].metadata.update(INSPECTED)
    nbformat.write(notebook, stored / NAME)
    files = {NAME: sha256((stored / NAME).read_bytes())}
    manifest = Manifest(files=files, overrides={"notebooks/front.ipynb": ""}, versions={})
    open_and_save(stored / NAME)
    assert manifest.edited(stored) == []
    open_and_save(stored / NAME, lambda cells: cells[4].update(source="1"))
    assert manifest.edited(stored) == [NAME]


def test_an_opened_notebook_does_not_block_a_render(tmp_path):
    cell = nbformat.v4.new_code_cell(r"print('10%\r99%')", metadata={**INSPECTED, "scale": 2.0})
    write_study(tmp_path / "trial.yaml")
    notebooks, report = own_notebook(tmp_path / "mine", cell), tmp_path / "reports" / "trial"
    command = ("render", "trial.yaml", "--to", "html", "--notebooks", notebooks)
    call(*command, cwd=tmp_path)
    before = contents(report)
    assert b'"99%\\n"' in before["trial.ipynb"]
    open_and_save(report / "trial.ipynb")
    call(*command, cwd=tmp_path)
    shutil.rmtree(report / ".ipynb_checkpoints")
    assert contents(report) == before
