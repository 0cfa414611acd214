"""What several test modules share."""

import contextlib
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import docx
import lxml.html
import nbformat
import pypdf
import pytest

from vereport import cli
from vereport.errors import StudyError
from vereport.notebook import Section
from vereport.present import first_page as page_one
from vereport.present import results
from vereport.present.house_style import HouseStyle
from vereport.record import stored
from vereport.study.load import read_bytes, solve_analysis

ROOT = Path(__file__).parent.parent
CONFIGS = ROOT / "configs"
SMALL = {
    "design": "proportions",
    "alpha": 0.025,
    "power": 0.9,
    "ve0": 0.3,
    "ve1": 0.6,
    "p_control": 0.02,
}


def solve(**keys):
    """One analysis as ``results.json`` has it: name, design, base, rows and warnings."""
    return stored.analysis_results(solve_analysis(keys))


def row(**keys):
    """The first row of one analysis."""
    return solve(**keys)["rows"][0]


def on_its_own(found):
    """A row without ``power_in_trial``, which rests on the scenario that is adopted."""
    return {name: value for name, value in found.items() if name != "power_in_trial"}


def codes(**keys):
    """The codes of one analysis's warnings."""
    return {warning["code"] for warning in solve(**keys)["warnings"]}


def run(*arguments, cwd=None, env=None, status=0, **options):
    """The real command, in a process of its own. It must end with that status and no traceback."""
    done = subprocess.run(
        [sys.executable, "-P", "-m", "vereport", *map(str, arguments)],
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        encoding="utf-8",
        **options,
    )
    assert done.returncode == status, done.stderr + done.stdout
    assert "Traceback" not in done.stderr
    return done


def call(*arguments, cwd=".", status=0):
    """The same within this process, which saves its imports. The kernel is still a real one."""
    streams = [io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2)]
    with (
        contextlib.chdir(cwd),
        mock.patch.multiple(
            sys, argv=["vereport", *map(str, arguments)], stdout=streams[0], stderr=streams[1]
        ),
        pytest.raises(SystemExit) as end,
    ):
        cli.main()
    stdout, stderr = (each.buffer.getvalue().decode().replace("\r\n", "\n") for each in streams)
    assert end.value.code == status, stderr + stdout
    return subprocess.CompletedProcess(arguments, status, stdout, stderr)


def study_text(*lines, top="", **changes):
    """A small study. Its analysis starts on line 4; a key set to None is left out."""
    keys = {k: v for k, v in (SMALL | changes).items() if v is not None}
    body = "\n    ".join([*(f"{key}: {value}" for key, value in keys.items()), *lines])
    return f"study:\n  title: A trial\nanalyses:\n  - {body}\n{top}"


def write_study(path, *lines, **changes):
    path.write_text(study_text(*lines, **changes), "utf-8")
    return path


def calculated(text):
    """The analyses of ``results.json`` for a study's text or bytes."""
    study = read_bytes(text.encode() if isinstance(text, str) else text, "study.yaml")
    return json.loads("".join(results.json_text(study.solve())))["analyses"]


def mistakes(text):
    """The messages with which a study is refused."""
    with pytest.raises(StudyError) as refusal:
        calculated(text)
    return refusal.value.problems


def contents(folder):
    """Every file in a folder, by name."""
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def visible_text(path):
    """The text of a rendered document, with line breaks as newlines."""
    if path.suffix == ".pdf":
        return "\n".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    if path.suffix == ".docx":
        paragraphs = docx.Document(path).element.body.xpath(".//w:p")
        return "\n".join(paragraph.text for paragraph in paragraphs)
    page = lxml.html.fromstring(path.read_text("utf-8").replace("<br>", "\n"))
    return page.find(".//main").text_content()


def squeezed(text):
    """Text without its white space, which a PDF's line breaks disturb."""
    return "".join(text.split())


def own_notebook(folder, *cells, name="proportions"):
    """A folder with a shipped notebook and some cells more; code, unless already a cell."""
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4)
    notebook.cells += [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
    folder.mkdir(exist_ok=True)
    nbformat.write(notebook, folder / f"{name}.ipynb")
    return folder


def whole(text):
    """All of ``results.json`` for a study's text."""
    return stored.trial_results(read_bytes(text.encode(), "study.yaml").solve())


def first_page(text):
    """The words of a study's first page, as a ``Study`` shows them in Jupyter."""
    solved = read_bytes(text.encode(), "study.yaml").solve()
    html = page_one.in_jupyter("", solved, HouseStyle())
    html = html.replace("<br>", " ").replace("</td>", " </td>")
    return " ".join(lxml.html.fromstring(f"<div>{html}</div>").text_content().split())


def section_says(template, keys):
    """The words of one of an analysis's templates."""
    html = Section(keys).text(template).html
    return " ".join(lxml.html.fromstring(f"<div>{html}</div>").text_content().split())


def in_trial(results):
    """Each analysis's ``in_trial`` in a study's results, by its name."""
    return {each["name"]: each["in_trial"] for each in results["analyses"]}


def warned(results):
    """The codes of the warnings that a study's report gives."""
    return {warning["code"] for row in in_trial(results).values() for warning in row["warnings"]}
