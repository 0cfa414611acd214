"""The running header keeps to its line, and right-to-left words to their place."""

import io

import docx
import pypdf
import pytest

from vereport.document import blocks as doc
from vereport.document import direction, page_header, pdf, web, word

KIND = "Statistical analysis plan: sample size and power"


def placed(document):
    """Each piece of text on the PDF's first page, with its x and y."""
    found = []

    def visit(text, matrix, text_matrix, *_):
        if text.strip():
            found.append((text.strip(), matrix[4] + text_matrix[4], matrix[5]))

    page = pypdf.PdfReader(io.BytesIO(pdf.write(document, None, None))).pages[0]
    page.extract_text(visitor_text=visit)
    return found


@pytest.mark.parametrize("name", ["VX301-INFLUENZA-" * 6, "W" * 59, "M_" * 90, "Long title " * 9])
def test_a_long_header_is_one_line_that_keeps_its_start_and_its_version(name):
    document = doc.Document([], kind=KIND, running=f"{name} · SAP version 2.0", paper="a4")
    head = page_header.running_head(document)
    assert head.startswith(name[:8]) and head.endswith("… · SAP version 2.0")
    page = pypdf.PdfReader(io.BytesIO(pdf.write(document, None, None))).pages[0]
    assert page.extract_text().splitlines()[0] == f"{head} {KIND}"
    header = docx.Document(io.BytesIO(word.write(document, None, None))).sections[0].header
    assert header.paragraphs[0].text == f"{head}\t{KIND}"


@pytest.mark.parametrize(
    "marked",
    [
        "<יעילות 1>",
        "<מחקר שלב 2 (2024) VX-1>",
        "The endpoint is “<שפעת A/H3N2>”.",
        "“<יעילות 1>” (",
        "Efficacy in <ישראל 2>: 10,872 participants",
        "Trial of <لقاح الإنفلونزا> (2024)",
        "<מחקר 7> · SAP version 2",
        "<שורה>\nA line",
        "Étude 1",
    ],
)
def test_what_runs_from_right_to_left(marked):
    pieces = direction.pieces(marked.replace("<", "").replace(">", ""))
    assert "".join(f"<{text}>" if is_rtl else text for text, is_rtl in pieces) == marked


def test_the_contents_read_number_name_page():
    heading = doc.Heading(1, [doc.Span("יעילות")], "a", "7")
    document = doc.Document([doc.Contents(1, [heading]), heading])
    assert next(x for text, x, _ in placed(document) if text == "2") > 500
    assert '<span class="number">7</span> <bdi dir="rtl">יעילות</bdi>' in web.write(document, None)
    body = docx.Document(io.BytesIO(word.write(document, None, None))).element.body
    assert body.xpath(".//w:hyperlink/w:r[w:rPr/w:rtl]/w:t/text()")[-1] == "יעילות"
