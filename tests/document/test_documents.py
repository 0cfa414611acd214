"""The form of the three documents."""

import io
import math
import re
import zipfile

import docx
import lxml.html
import pikepdf
import pypdf
import pytest
from axe_playwright_python.sync_playwright import Axe
from helpers import CONFIGS, call, squeezed, study_text, visible_text

from vereport.document.pdf import has_sound_hints

TWO_VALUE_KEYS = ("allocation_ratio: [1, 2]", "test: [score, score_skew]", "dropout: [0.1, 0.125]")
LONG_RATIONALE = f"rationale: {{ve0: {'A reason that fills more than a page. ' * 120}Its end.}}"
LOOKS = "sequential: {looks: 0.05 to 1 by 0.05, spending: pocock}"


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    wide = study_text(
        *TWO_VALUE_KEYS,
        LONG_RATIONALE,
        ve1="[0.6, 0.65]",
        p_control="[0.0002, 0.00025]",
        power="[0.9, 0.8]",
    )
    wide += study_text(LOOKS, design="cases").partition("analyses:\n")[2] + "report: {paper: a4}"
    (folder / "wide.yaml").write_text(wide)
    call(
        "render",
        CONFIGS / "influenza-trial.yaml",
        folder / "wide.yaml",
        "-o",
        folder,
        "--to",
        "html,pdf,docx",
    )
    return folder


def trial_file(reports, suffix):
    return reports / "influenza-trial" / f"influenza-trial.{suffix}"


def pieces(page):
    """Each piece of text on a page: its words, where it starts, and its size in points."""
    found = []

    def visit(text, user, matrix, font, size):
        if text.strip():
            scale = math.hypot(*matrix[:2]) * math.hypot(*user[:2])
            found.append((text, matrix[4] * user[0] + user[4], size * scale, font["/BaseFont"]))

    page.extract_text(visitor_text=visit)
    return found


def test_the_folder(reports):
    documents = {f"influenza-trial.{suffix}" for suffix in ("html", "pdf", "docx", "ipynb")}
    others = {"results.json", "results.csv", "study.yaml", "manifest.json", ".gitattributes"}
    assert {path.name for path in trial_file(reports, "pdf").parent.iterdir()} == documents | others


@pytest.mark.parametrize("suffix", ["html", "pdf", "docx"])
def test_every_part_is_there_in_order(reports, suffix):
    text, at = " ".join(visible_text(trial_file(reports, suffix)).split()), 0
    for part in (
        *("Sample size and power", "VX-301", "1.1", "16 March 2026", "Trial statistician"),
        *("10,198 participants", "is determined by", "Table B-1", "Contents"),
        *("B.1.1 Summary statement", "Lower bound agreed with the agency.", "The bounds at each"),
        *("row in bold", "will not be evaluable", "B.2", "Methods", "Sizes and rounding"),
        *("Blackwelder WC", "SHA-256", "First approved version.", "Medical lead"),
    ):
        at = text.index(part, at)
    assert text.count("Blackwelder WC") == 1


def test_the_html_stands_alone(reports):
    source = trial_file(reports, "html").read_text("utf-8")
    page = lxml.html.fromstring(source)
    assert not page.xpath("//script | //iframe")
    assert all(link.startswith(("data:", "#")) for *_, link, _ in page.iterlinks())
    assert {link[1:] for link in page.xpath("//a/@href")} <= set(page.xpath("//@id"))
    assert all(len(image.get("alt")) > 20 for image in page.xpath("//img"))
    assert page.xpath("//math//mfrac") and page.xpath("//meta[@name='viewport']")


def test_the_pdf_is_archival_and_navigable(reports):
    pdf = pypdf.PdfReader(trial_file(reports, "pdf"))
    metadata = pdf.root_object["/Metadata"].get_data().decode()
    assert "<pdfaid:part>2<" in metadata
    assert pdf.metadata.creation_date.date().isoformat() == "2026-03-16"
    assert pdf.outline[0].title == "B.1 Primary efficacy"
    assert sum(note.get_object()["/Subtype"] == "/Link" for note in pdf.pages[0]["/Annots"]) >= 5
    for number, page in enumerate(pdf.pages, start=1):
        assert (page.mediabox.width, page.mediabox.height) == (612, 792)
        assert f"Page {number} of {len(pdf.pages)}" in page.extract_text()
        assert "VX-301" in page.extract_text()
        for font in page["/Resources"]["/Font"].values():
            descriptor = font.get_object()["/DescendantFonts"][0].get_object()["/FontDescriptor"]
            assert {"/FontFile2", "/FontFile3"} & set(descriptor)
        sizes = {round(size, 1) for *_, size, font in pieces(page) if "Math" not in font}
        assert min(sizes) >= 9 and max(sizes) <= 12


def test_wide_tables_stay_on_the_page_and_long_ones_repeat_their_headings(reports):
    pdf = pypdf.PdfReader(reports / "wide" / "wide.pdf")
    assert round(pdf.pages[0].mediabox.width) == 595
    starts = [x for page in pdf.pages for _, x, *_ in pieces(page)]
    assert min(starts) >= 54 and max(starts) <= 595 - 72
    texts = [page.extract_text() for page in pdf.pages]
    assert any("(continued)" in text for text in texts)
    last_row = next(text for text in texts if re.search(r"^64 ", text, re.M))
    assert "No." in last_row[: re.search(r"^64 ", last_row, re.M).start()]


def test_only_a_row_too_tall_for_a_page_is_split(reports):
    texts = [
        squeezed(page.extract_text()) for page in pypdf.PdfReader(reports / "wide/wide.pdf").pages
    ]
    assert sum("Areasonthatfills" in text for text in texts) > 1
    assert any("Itsend." in text for text in texts)
    body = docx.Document(reports / "wide/wide.docx").element.body
    (splittable,) = body.xpath(".//w:tr[not(w:trPr/w:cantSplit)]")
    assert "Its end." in "".join(splittable.itertext())


def test_the_word_file_is_made_of_word_s_own_parts(reports):
    word = docx.Document(trial_file(reports, "docx"))
    styles = {paragraph.style.name for paragraph in word.paragraphs}
    assert {"Title", "Heading 1", "Heading 2", "Caption"} <= styles
    body = word.element.body
    assert len(body.xpath(".//w:tblHeader")) > len(word.tables) >= 10
    assert body.xpath(".//w:gridSpan") and body.xpath(".//w:vMerge")
    assert body.xpath(".//m:oMathPara//m:f") and body.xpath(".//m:acc")
    assert not body.xpath(".//m:rad[not(m:deg)]")
    assert all(body.xpath(".//wp:docPr/@descr")) and len(word.inline_shapes) >= 3
    assert set(body.xpath(".//w:hyperlink/@w:anchor")) <= set(
        body.xpath(".//w:bookmarkStart/@w:name")
    )
    assert any("SEQ Table" in code for code in body.xpath(".//w:instrText/text()"))
    assert word.tables[0].cell(1, 1).text == "Primary efficacy\nprimary"
    with zipfile.ZipFile(trial_file(reports, "docx")) as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}


def test_the_pdf_is_fit_to_submit(reports):
    with pikepdf.open(trial_file(reports, "pdf")) as pdf:
        assert pdf.is_linearized and pdf.check_linearization(io.StringIO())
        assert pdf.Root.PageMode == "/UseOutlines"
        assert pdf.open_metadata().pdfa_status == "2B" and len(pdf.Root.OutputIntents) == 1
        tagged = [each for each in pdf.objects if isinstance(each, pikepdf.Dictionary)]
        spoken = [str(each.get("/Alt", "")) for each in tagged if each.get("/S") == "/Formula"]
    assert len(spoken) > 20 and all(spoken)
    assert not [words for words in spoken if re.search(r"[\\{}^_]", words)]
    assert any("square root" in words for words in spoken)


def test_word_s_contents_are_a_field_whose_pages_refer_to_the_headings(reports):
    word = docx.Document(trial_file(reports, "docx"))
    body = word.element.body
    codes = [code.split() for code in body.xpath(".//w:instrText/text()")]
    assert [code[0] for code in codes].count("TOC") == 1
    marks = body.xpath(".//w:fldChar/@w:fldCharType")
    assert marks.count("begin") == marks.count("separate") == marks.count("end")
    headings = body.xpath(".//w:p[w:pPr/w:pStyle/@w:val='Heading1']/w:bookmarkStart/@w:name")
    assert [code[1] for code in codes if code[0] == "PAGEREF"] == headings != []
    assert word.settings.element.xpath("w:updateFields/@w:val") == ["true"]


@pytest.mark.parametrize("name", ["influenza-trial", "wide"])
def test_the_html_passes_axe_core(reports, page, name):
    page.set_viewport_size({"width": 480, "height": 800})  # so narrow that tables scroll
    page.goto((reports / name / f"{name}.html").as_uri())
    found = Axe().run(page, options={"resultTypes": ["violations"]}).response
    assert [(rule["id"], rule["nodes"][0]["html"][:200]) for rule in found["violations"]] == []
    passed = {rule["id"] for rule in found["passes"]}
    assert {"link-in-text-block", "scrollable-region-focusable"} <= passed


@pytest.mark.parametrize(("end", "is_sound"), [(b"abc\n", True), (b"ab\n", False)])
def test_a_stream_of_hints_needs_its_own_line_break(end, is_sound):
    assert has_sound_hints(b"<< /S 2 /Length 3 >>\nstream\n" + end + b"endstream") == is_sound
