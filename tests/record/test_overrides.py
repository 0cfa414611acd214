"""A sponsor's own notebooks, templates and fonts."""

import hashlib
import json
import os
import shutil
from pathlib import Path

import docx
import matplotlib
import nbformat
import pytest
from helpers import ROOT, call, contents, own_notebook, visible_text, write_study

ALL = ("render", "trial.yaml", "--to", "html,pdf,docx")
OWN_CELLS = (
    nbformat.v4.new_markdown_cell(
        "### Sites\n\n1. First *item* with $x^2$\n2. Second\n\n| a | b |\n|---|---|\n| cell | 2 |"
    ),
    "import pandas as pd\npd.set_option('display.precision', 2)\n"
    "pd.DataFrame({'site': [f'<i>Site {n}' for n in range(70)], 'share': 1 / 3})",
    "pd.DataFrame([range(1000, 1030)], columns=[f'visit{n}' for n in range(30)])",
    "section.result.table.groupby(['test', 've1'])[['n_total']].max().style",
    nbformat.v4.new_code_cell(
        "import matplotlib.pyplot as plt\nplt.plot([1, 2])", metadata={"caption": "Our own figure."}
    ),
    "import sys\nprint('printed')\nprint('an aside', file=sys.stderr)",
)


@pytest.fixture(autouse=True)
def _place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_study(tmp_path / "trial.yaml")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, "utf-8")


def recorded():
    return json.loads(Path("reports/trial/manifest.json").read_bytes())["overrides"]


def texts():
    return [
        visible_text(Path(f"reports/trial/trial.{suffix}")) for suffix in ("html", "pdf", "docx")
    ]


def test_a_user_s_tables_and_figures_reach_every_format_reproducibly():
    notebooks = own_notebook(Path("mine"), *OWN_CELLS)
    assert "an aside" in call(*ALL, "--notebooks", notebooks).stderr
    for text in texts():
        for part in (
            "Sites",
            "Second",
            "cell",
            "<i>Site 35",
            "visit29",
            "10872",
            "Our own figure.",
            "printed",
        ):
            assert part in text
    assert len(docx.Document("reports/trial/trial.docx").inline_shapes) == 2
    digest = hashlib.sha256((notebooks / "proportions.ipynb").read_bytes()).hexdigest()
    assert recorded() == {"notebooks/proportions.ipynb": digest}

    write_study(Path("before.yaml"))
    call("render", "before.yaml", *ALL[1:], "--notebooks", notebooks, "-o", "again")
    assert contents(Path("again/trial")) == contents(Path("reports/trial"))


@pytest.mark.parametrize(
    ("cell", "says"),
    [
        (
            "from IPython.display import HTML\nHTML('<script>1</script>')",
            "<script> cannot be exported",
        ),
        ("display({'application/json': {}}, raw=True)", "application/json cannot be exported"),
        (nbformat.v4.new_markdown_cell("A", metadata={"tags": ["if:dropuot"]}), "mean dropout?"),
        (nbformat.v4.new_markdown_cell("![a](logo.png)"), "linked image"),
        (nbformat.v4.new_markdown_cell(r"$\alpah$"), r"unknown command \alpah"),
    ],
)
def test_what_cannot_be_exported_is_an_error(cell, says):
    said = call(*ALL, "--notebooks", own_notebook(Path("mine"), cell), status=1).stderr
    assert says in said and "proportions.ipynb, cell" in said


def test_templates_change_the_wording_and_the_look():
    write("house/statements/proportions.md.j2", "We need {{ row.n_total | number }} volunteers.")
    write("house/html/report.css", "body { color: teal }")
    shipped = ROOT / "templates" / "typst" / "style.typ"
    write("house/typst/style.typ", shipped.read_text("utf-8").replace("[Contents]", "[Index]"))
    reference = docx.Document()
    reference.styles["Heading 1"].font.name = "Arial"
    Path("house/word").mkdir()
    reference.save("house/word/reference.docx")

    call(*ALL, "--templates", "house")
    assert all("We need 10,872 volunteers." in text for text in texts())
    assert "teal" in Path("reports/trial/trial.html").read_text("utf-8")
    assert "Index" in texts()[1]
    assert docx.Document("reports/trial/trial.docx").styles["Heading 1"].font.name == "Arial"
    assert len(recorded()) == 4


def test_a_broken_template_is_named_with_its_line():
    write("house/statements/proportions.md.j2", "Fine.\n{{ row.n_totl | number }}")
    assert "proportions.md.j2, line 2" in call(*ALL, "--templates", "house", status=1).stderr


def test_an_override_that_overrides_nothing_is_refused():
    write("house/statements/proportion.md.j2", "Text")
    said = call(*ALL, "--templates", "house", "--fonts", "absent", status=2).stderr
    assert "Did you mean statements/proportions.md.j2?" in said
    assert "absent is not a folder" in said


def test_a_font_that_is_named_and_not_supplied_is_an_error():
    shipped = (ROOT / "templates" / "typst" / "style.typ").read_text("utf-8")
    write("house/typst/style.typ", shipped.replace("Libertinus Serif", "Arial"))
    said = call(*ALL, "--templates", "house", status=1).stderr
    assert "arial" in said.lower() and "--fonts" in said


def test_a_missing_glyph_is_named_and_a_font_mends_it():
    write_study(Path("trial.yaml"), "endpoint: Fever ᐃ")
    said = call("render", "trial.yaml", status=1).stderr
    assert said.startswith("trial.yaml:10: ") and "ᐃ (U+1403" in said and "--fonts" in said
    Path("fonts").mkdir()
    shutil.copy(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf", "fonts")
    call("render", "trial.yaml", "--fonts", "fonts")
    assert "ᐃ" in visible_text(Path("reports/trial/trial.pdf"))
    assert list(recorded()) == ["fonts/DejaVuSans.ttf"]


def test_what_editors_and_systems_leave_behind_is_passed_over():
    write("words/statements/dropout.md.j2", "Our words.")
    for name in ("word/~$ference.docx", "statements/dropout.md.j2~", "Thumbs.db", "desktop.ini"):
        write(f"words/{name}", "litter")
    write(own_notebook(Path("mine")) / "~$proportions.ipynb", "litter")
    call("render", "trial.yaml", "--to", "html", "--templates", "words", "--notebooks", "mine")
    assert set(recorded()) == {"notebooks/proportions.ipynb", "templates/statements/dropout.md.j2"}


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege on Windows")
def test_a_linked_folder_is_in_the_manifest_and_a_loop_of_links_ends():
    write("house/dropout.md.j2", "Our words.")
    Path("words").mkdir()
    Path("words/statements").symlink_to(Path("house").resolve())
    Path("house/back").symlink_to(Path("words").resolve())
    call("render", "trial.yaml", "--to", "html", "--templates", "words")
    assert set(recorded()) == {"templates/statements/dropout.md.j2"}
