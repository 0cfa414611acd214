"""Every example renders, and every notebook runs on its own."""

import json
import re
import subprocess
import sys

import nbformat
import prose
import pytest
from helpers import CONFIGS, ROOT, run, visible_text

EXAMPLES = sorted(CONFIGS.glob("*.yaml"))
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    run("render", *EXAMPLES, "-o", folder, "--to", "html,pdf,docx")
    return folder


def analyses(reports, stem):
    return json.loads((reports / stem / "results.json").read_bytes())["analyses"]


@pytest.mark.parametrize("study", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_renders(reports, study):
    folder = reports / study.stem
    assert (folder / "study.yaml").read_bytes() == study.read_bytes()
    nbformat.validate(nbformat.read(folder / f"{study.stem}.ipynb", 4))
    for suffix in ("html", "pdf", "docx"):
        text = visible_text(folder / f"{study.stem}.{suffix}")
        assert not re.search(r"\bnan\b|\bNone\b|\{\{|\*\*|\\[a-z]{3}|&#|\$[\w\\]|\]\(", text)
        for analysis in analyses(reports, study.stem):
            size = analysis["in_trial"].get("n_total")
            assert analysis["name"] in text
            assert size is None or f"{size:,}" in text


@pytest.mark.parametrize("study", EXAMPLES, ids=lambda path: path.stem)
def test_the_prose_is_as_stored(reports, study, file_regression):
    prose.assert_as_stored(reports / study.stem, file_regression)


def test_warnings_reach_the_first_page(reports):
    import pypdf

    page = pypdf.PdfReader(reports / "pass-735-cox" / "pass-735-cox.pdf").pages[0].extract_text()
    assert "that the formula gives" in " ".join(page.split())
    assert "Warning" not in visible_text(reports / "influenza-trial" / "influenza-trial.html")


def test_the_published_interim_tables(reports):
    (analysis,) = analyses(reports, "c4591001")
    row = analysis["rows"][analysis["base"]]
    assert (row["efficacy_bounds"], round(row["power"], 3)) == ([6, 15, 25, 35, 53], 0.866)
    text = visible_text(reports / "c4591001" / "c4591001.html")
    for part in ("≤\u00a06", "≥\u00a015", "76.9%", "Stopping boundaries", "stopping for futility"):
        assert part in text


def test_blackwelder_s_tests_stand_side_by_side(reports):
    text = visible_text(reports / "blackwelder-1993" / "blackwelder-1993.html")
    assert "4, 5, 6" + "69.3%79.4%81.2%" + "80.0%81.2%81.2%" in text  # table I, row 2
    assert "fewest participants: 1:1 would need 2,088" in text
    assert "against the share allocated to vaccine" in text
    assert "Exact power is saw-toothed" in text


def test_the_methods_are_only_those_that_apply(reports):
    text = visible_text(reports / "poisson_rates" / "poisson_rates.html")
    assert "Variance-stabilised test." in text
    assert "Wald test." not in text


def test_every_notebook_runs_on_its_own_under_plain_papermill(tmp_path):
    """One after another in one kernel, whose names are cleared between them."""
    joined = nbformat.read(NOTEBOOKS[0], 4)
    joined.cells = []
    for notebook in NOTEBOOKS:
        cells = [nbformat.v4.new_code_cell("%reset -f"), *nbformat.read(notebook, 4).cells]
        for at, cell in enumerate(cells):
            assert not cell.get("outputs"), notebook
            cell.id = f"{notebook.stem}-{at}"
        joined.cells += cells
    nbformat.write(joined, tmp_path / "in.ipynb")
    command = [sys.executable, "-m", "papermill", "in.ipynb", "out.ipynb"]
    subprocess.run([*command, "--no-request-save-on-cell-execute"], cwd=tmp_path, check=True)
    executed = nbformat.read(tmp_path / "out.ipynb", 4).cells
    for notebook in NOTEBOOKS:
        own = (cell for cell in executed if cell.id.startswith(f"{notebook.stem}-"))
        outputs = [output for cell in own for output in cell.get("outputs", [])]
        assert len(outputs) > 1, notebook
        assert all("text/html" in output.data for output in outputs), notebook


def test_plain_papermill_and_nbconvert_make_a_section(tmp_path):
    keys = "analysis: {design: cases, alpha: 0.025, power: 0.9, ve0: 0.3, ve1: 0.7}"
    for command in (
        ["papermill", ROOT / "notebooks" / "cases.ipynb", "out.ipynb", "-y", keys],
        ["nbconvert", "--to", "vereport_pdf", "out.ipynb"],
    ):
        subprocess.run(
            [sys.executable, "-m", *command], cwd=tmp_path, check=True, capture_output=True
        )
    assert "78 cases give" in visible_text(tmp_path / "out.pdf")


@pytest.mark.parametrize(
    ("notebook", "parameters"),
    [
        ("gmt_ratio", {"analyses": [{"design": "gmt_ratio"}]}),
        ("gmt_ratio", {"ratio0": 0.5}),
        ("front", {"analyses": [{"design": "gmt_ratio"}]}),
    ],
)
def test_a_notebook_never_reports_its_example_in_place_of_a_study(notebook, parameters):
    import papermill

    with pytest.raises(papermill.PapermillExecutionError, match="vereport render"):
        papermill.execute_notebook(
            ROOT / "notebooks" / f"{notebook}.ipynb", None, parameters, progress_bar=False
        )
