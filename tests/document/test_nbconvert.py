"""The stored notebook as Jupyter shows it, and the exporters under nbconvert's own command."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import lxml.html
import nbformat
import pytest
from helpers import ROOT, call, own_notebook, visible_text, write_study
from markdown_it import MarkdownIt
from nbformat.v4 import new_code_cell, new_markdown_cell

from vereport.document import exporters
from vereport.errors import RenderError

FORMATS = ("html", "pdf", "docx")
OWN_CELLS = (
    new_markdown_cell(
        "Sites\n-----\n\nSee [](#analysis-1-assumptions), **[][r]** and [](#no_such).\n\n"
        "```\n## code [](#analysis-1)\n```\n\n[r]: #analysis-1"
    ),
    new_markdown_cell("| a |\n|---|\n| 1 |", metadata={"caption": "Our <own> table."}),
    new_code_cell("doses = 2\nprint('HID' + 'DEN')", metadata={"tags": ["if:dropout"]}),
    new_code_cell("print('never')", metadata={"tags": ["if:dropout"]}),
    new_code_cell(
        "import matplotlib.pyplot as plt\nplt.plot([1, doses]);", metadata={"caption": "Doses."}
    ),
    "from IPython.display import Markdown\nMarkdown('### Made\\n\\nAs in [](#analysis-1).')",
)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    place = tmp_path_factory.mktemp("report")
    second = (
        "  - {design: cases, alpha: 0.025, power: 0.9, ve0: 0.3, ve1: 0.7, rate_control: 0.02, "
    )
    second += "accrual_time: 1, min_follow_up: 1}\nreport: {appendix: B}"
    write_study(place / "trial.yaml", top=second)
    notebooks = own_notebook(place / "mine", *OWN_CELLS)
    call("render", "trial.yaml", "--to", ",".join(FORMATS), "--notebooks", notebooks, cwd=place)
    return place / "reports" / "trial"


@pytest.fixture(autouse=True)
def _place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def nbconvert(*arguments, status=0):
    command = [sys.executable, "-m", "nbconvert", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


def as_jupyter_shows(path):
    pieces = []
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "markdown":
            pieces.append(MarkdownIt().render(cell.source))
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            pieces += [
                data.get("text/html", ""),
                MarkdownIt().render(data.get("text/markdown", "")),
            ]
    return lxml.html.fromstring(f"<main>{''.join(pieces)}</main>")


def test_the_notebook_says_what_the_document_says(report):
    nbformat.validate(json.loads((report / "trial.ipynb").read_bytes()))
    shown = as_jupyter_shows(report / "trial.ipynb")
    page = lxml.html.parse(report / "trial.html").find(".//main")

    def links(root):
        return [(a.get("href"), a.text_content()) for a in root.iter("a")]

    def headings(root):
        return [h.text_content() for h in root.xpath(".//h2[not(parent::nav)] | .//h3")]

    assert [link for link in links(shown) if link != ("#no_such", "no_such")] == links(page)
    assert {target[1:] for target, _ in links(page)} <= set(shown.xpath("//@id"))
    assert headings(shown) == headings(page)
    text = shown.text_content()
    captions = [caption.text_content() for caption in page.iter("figcaption")]
    assert len(captions) > 8
    assert [caption for caption in captions if caption not in text] == []
    assert "## code [](#analysis-1)" in text
    assert {row.get("style") for row in shown.find_class("adopted")} == {"font-weight: bold"}


def test_cells_that_do_not_apply_are_gone_but_for_code_that_others_need(report):
    text = (report / "trial.ipynb").read_text("utf-8")
    assert [part for part in ("The test is two-sided", "never'", "HIDDEN") if part in text] == []
    assert "doses = 2" in text and "Score test." in text


@pytest.mark.parametrize("format", FORMATS)
def test_the_stored_notebook_exports_as_the_same_document(report, format):
    nbconvert(report / "trial.ipynb", "--to", f"vereport_{format}", "--output-dir", ".")
    assert Path(f"trial.{format}").read_bytes() == (report / f"trial.{format}").read_bytes()


def test_a_stored_notebook_that_gains_a_section_is_numbered_afresh(report):
    notebook = nbformat.read(report / "trial.ipynb", 4)
    notebook.cells.insert(0, new_markdown_cell("## Preface"))
    page = lxml.html.fromstring(exporters.export(notebook, "html"))
    texts = {a.text_content() for a in page.xpath("//a[@href='#analysis-1'][not(ancestor::nav)]")}
    assert texts == {"Section\u00a0B.2", "B.2"}


def test_a_notebook_stored_with_all_its_cells_exports_as_it_did():
    stored = ROOT / "tests" / "fixtures" / "format-1"
    notebook = nbformat.read(stored / "format-1.ipynb", 4)
    pages = (exporters.export(notebook, "html"), (stored / "format-1.html").read_bytes())
    again, first = (
        "".join(lxml.html.fromstring(page).xpath("//main//text()[not(ancestor::math)]")).split()
        for page in pages
    )
    assert again == first


@pytest.mark.parametrize("format", FORMATS)
def test_execute_runs_the_notebook_in_its_own_folder(format):
    own_notebook(Path("mine"), "print(open('note.txt').read())")
    Path("mine/note.txt").write_text("Beside the notebook")
    nbconvert("mine/proportions.ipynb", "--execute", "--to", f"vereport_{format}")
    text = visible_text(Path(f"mine/proportions.{format}"))
    assert "5,436" in text and "Beside the notebook" in text and "two-sided, with" not in text


@pytest.mark.parametrize(
    ("cell", "options", "says"),
    [
        ("1", [], "Add --execute"),
        ("1 / 0", ["--execute"], "ZeroDivisionError"),
        ("import os; os._exit(1)", ["--execute"], "the kernel died"),
    ],
)
def test_a_notebook_that_has_not_run_gives_a_message_and_no_file(cell, options, says):
    shutil.copy(own_notebook(Path("mine"), cell) / "proportions.ipynb", "n.ipynb")
    assert says in nbconvert("n.ipynb", *options, "--to", "vereport_pdf", status=1)
    assert not Path("n.pdf").exists()


def test_a_partly_run_or_cleared_notebook_is_refused_and_one_without_counts_is_not(report):
    def export(**changes):
        notebook = nbformat.read(report / "trial.ipynb", 4)
        for cell in notebook.cells:
            cell.update(changes if cell.cell_type == "code" else {})
        notebook.cells.append(new_code_cell("print(1)"))
        return exporters.export(notebook, "html")

    with pytest.raises(RenderError, match="has not been executed"):
        export()
    with pytest.raises(RenderError, match="gave nothing"):
        export(outputs=[])
    assert export(execution_count=None) == (report / "trial.html").read_bytes()
