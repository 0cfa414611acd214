"""A sponsor's reference.docx gives a valid Word file, whichever program saved it."""

import shutil
import subprocess
import zipfile

import docx
import nbformat
import pytest
from docx.enum.style import WD_STYLE_TYPE
from openxml_audit import OpenXmlValidator

from vereport.document.exporters import export
from vereport.errors import RenderError

NOTEBOOK = nbformat.v4.new_notebook(
    cells=[nbformat.v4.new_markdown_cell("## Methods\n\n$x$\n\n    code\n\n| a |\n|---|\n| 1 |")]
)


@pytest.fixture
def reference(tmp_path):
    (tmp_path / "word").mkdir()
    return tmp_path / "word" / "reference.docx"


def valid_report(reference):
    path = reference.parent.parent / "report.docx"
    path.write_bytes(export(NOTEBOOK, "docx", path.parent))
    names = zipfile.ZipFile(path).namelist()
    assert len(names) == len(set(names))
    assert [str(error) for error in OpenXmlValidator().validate(path).errors] == []
    word = docx.Document(path)
    styles = [style.name.lower() for style in word.styles]
    assert len(styles) == len(set(styles))
    assert word.sections[0].header_distance > 0
    return word


def test_libreoffices_habits(reference, tmp_path):
    word = docx.Document()
    word.styles["Heading 1"].font.name = "Arial"
    word.styles["Heading 1"].element.name_val = "Heading 1"
    word.styles.add_style("TOC 1", WD_STYLE_TYPE.PARAGRAPH)
    word.styles.add_style("Code", WD_STYLE_TYPE.CHARACTER)
    word.styles["Header"].delete()
    word.sections[0].header_distance = 0
    word.save(tmp_path / "saved.docx")
    with zipfile.ZipFile(tmp_path / "saved.docx") as old, zipfile.ZipFile(reference, "w") as new:
        for name in old.namelist():
            core = b"/2006/relationships/metadata/core-properties"
            new.writestr(name, old.read(name).replace(b"package" + core, b"officedocument" + core))
    assert valid_report(reference).paragraphs[0].style.font.name == "Arial"


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_files_that_libreoffice_saved(reference, tmp_path):
    (tmp_path / "new.txt").write_text("Our house style")
    (tmp_path / "ours.docx").write_bytes(export(NOTEBOOK, "docx"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "docx:MS Word 2007 XML"]
    command += ["--outdir", "saved", "new.txt", "ours.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=240)
    for name in ("new.docx", "ours.docx"):
        shutil.copyfile(tmp_path / "saved" / name, reference)
        assert valid_report(reference).paragraphs[0].style.name == "Heading 1"


def test_a_damaged_file_is_refused(reference, tmp_path):
    docx.Document().save(tmp_path / "saved.docx")
    with zipfile.ZipFile(tmp_path / "saved.docx") as old, zipfile.ZipFile(reference, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name)[: 99 if name == "word/styles.xml" else None])
    with pytest.raises(RenderError, match="is not a Word document"):
        export(NOTEBOOK, "docx", tmp_path)
