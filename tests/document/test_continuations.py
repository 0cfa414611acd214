"""A table that continues on another page or in another panel takes its caption with it."""

import io
import re
import shutil
import subprocess

import docx
import lxml.html
import pypdf
import pytest
import typst
from helpers import ROOT, squeezed

from vereport.document import blocks as doc
from vereport.document import layout, numbering, pdf, web, word

CAPTION = "Sizes by scenario."
FIRST = f"Table B-1. {CAPTION}"
CONTINUED = f"{FIRST} (continued)"


def table(rows, columns=2, caption=CAPTION):
    cells = [
        doc.Cell([doc.Span(f"row{y}x{x}" if y else "Heading")], y, x, is_heading=not y)
        for y in range(rows + 1)
        for x in range(columns)
    ]
    return doc.Table(cells, 1, caption=[doc.Span(caption)] if caption else [])


def document(*blocks):
    made = doc.Document(list(blocks), appendix="B")
    numbering.number(made)
    made.blocks = layout.fit(made.blocks, made.text_width)
    return made


def lines(count):
    """A paragraph of this many lines."""
    return doc.Paragraph([doc.Span("\n".join(["Text"] * count))])


def single_spaced(texts):
    return [" ".join(text.split()) for text in texts]


def pages(data):
    """The text of each page of a PDF, without white space."""
    return [squeezed(page.extract_text()) for page in pypdf.PdfReader(io.BytesIO(data)).pages]


def assert_captioned(texts, caption=CAPTION):
    """Each page with rows of the one table has its caption once, and no other page has it."""
    first, *further = [text for text in texts if "row" in text]
    assert further and "".join(texts).count("TableB-1.") == 1 + len(further)
    assert squeezed(f"Table B-1. {caption}") in first and "(continued)" not in first
    for text in further:
        assert squeezed(f"Table B-1. {caption} (continued)") in text and "Heading" in text


@pytest.mark.parametrize("before", [1, *range(40, 48)])
def test_each_further_page_of_the_pdf_wherever_the_table_starts(before):
    assert_captioned(pages(pdf.write(document(lines(before), table(100)), None, None)))


def test_a_caption_too_long_to_repeat_leaves_its_number():
    long = document(table(100, caption="Many words. " * 200))
    assert "TableB-1.(continued)Heading" in pages(pdf.write(long, None, None))[-1]
    (row,) = lxml.html.fromstring(web.write(long, None)).find_class("continued")
    assert "".join(row.xpath(".//@data-words")) == "Table\u00a0B-1. (continued)"


def test_many_long_tables_settle_and_give_the_same_bytes(monkeypatch):
    warnings, compile_ = [], typst.compile_with_warnings

    def watched(*arguments, **options):
        compiled, given = compile_(*arguments, **options)
        warnings.extend(each.message for each in given)
        return compiled, given

    monkeypatch.setattr(typst, "compile_with_warnings", watched)
    sections = [
        block for n in range(12) for block in (doc.Heading(1, [doc.Span("Part")]), table(44 + n))
    ]
    many = document(doc.Contents(), *sections)
    data = pdf.write(many, None, None)
    assert not warnings and data == pdf.write(many, None, None)
    text = "".join(pages(data))
    assert re.findall(rf"TableB-(\d+)\.{squeezed(CAPTION)}Heading", text) == [
        str(n) for n in range(1, 13)
    ]


def test_a_link_leads_to_the_start():
    link = doc.Paragraph([doc.Span("", link="#table-B-1")])
    reader = pypdf.PdfReader(io.BytesIO(pdf.write(document(table(100), link), None, None)))
    (note,) = reader.pages[-1]["/Annots"]
    target = note.get_object()["/Dest"]
    page = reader.named_destinations[target].page if isinstance(target, str) else target[0]
    assert page == reader.pages[0].indirect_reference


def test_a_table_that_fits_its_page_is_where_it_would_be_if_kept_whole():
    def placed(made):
        found = []
        page = pypdf.PdfReader(io.BytesIO(pdf.write(made, None, None))).pages[0]
        page.extract_text(visitor_text=lambda text, at, *_: found.append((text.strip(), at[4:])))
        return [(text, round(x, 2), round(y, 2)) for text, (x, y) in found if text]

    made = document(lines(2), table(25), lines(2))
    assert made.blocks[1].repeats_caption
    free = placed(made)
    made.blocks[1].keep_together = True
    assert free == placed(made)


def test_a_sponsor_s_style_sets_the_repeated_caption(tmp_path):
    style = (ROOT / "templates/typst/style.typ").read_text("utf-8")
    (tmp_path / "typst").mkdir()
    (tmp_path / "typst/style.typ").write_text(
        style.replace(".* #body]", ".* Ours: #body]"), "utf-8"
    )
    assert_captioned(pages(pdf.write(document(table(100)), tmp_path, None)), f"Ours: {CAPTION}")


def test_each_panel_in_each_format():
    wide = document(table(3, columns=16))
    assert len(wide.blocks) == 2
    (text,) = pages(pdf.write(wide, None, None))
    assert text.count(squeezed(FIRST)) == 2 and text.count(squeezed(CONTINUED)) == 1
    page = lxml.html.fromstring(web.write(wide, None))
    assert single_spaced(each.text_content() for each in page.iter("figcaption")) == [
        FIRST,
        CONTINUED,
    ]
    assert not page.find_class("continued")
    written = docx.Document(io.BytesIO(word.write(wide, None, None)))
    assert single_spaced(p.text for p in written.paragraphs if p.style.name == "Caption") == [
        FIRST,
        CONTINUED,
    ]


def test_word_repeats_the_one_real_caption():
    made = document(table(60, columns=16), table(60, caption=""))
    written = docx.Document(io.BytesIO(word.write(made, None, None)))
    assert single_spaced(each.cell(0, 0).text for each in written.tables) == [
        FIRST,
        CONTINUED,
        "Heading",
    ]
    assert written.tables[0].cell(0, 0).paragraphs[0].style.name == "Caption"
    body = written.element.body
    assert len(body.xpath("w:tbl/w:tr[1]/w:trPr/w:tblHeader")) == 3
    for mark in ("w:instrText[contains(., 'SEQ Table')]", "w:bookmarkStart"):
        assert len(body.xpath(f".//{mark}")) == len(body.xpath(f"w:tbl[1]/w:tr[1]//{mark}")) == 1


def test_the_html_s_repeated_caption_needs_nothing_of_a_sponsor_s_files(tmp_path):
    (tmp_path / "html").mkdir()
    (tmp_path / "html/report.css").write_text("")
    page = lxml.html.fromstring(web.write(document(table(60)), tmp_path))
    assert squeezed("".join(page.xpath("//thead/tr[1][@hidden]//@data-words"))) == squeezed(
        CONTINUED
    )
    assert page.body.text_content().count(CAPTION) == 1
    assert ".continued" in page.head.text_content()


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_each_further_page_of_the_printed_html(tmp_path):
    source, printed = tmp_path / "page.html", tmp_path / "page.pdf"
    source.write_text(web.write(document(lines(5), table(100)), None), "utf-8")
    options = ["--headless", "--no-sandbox", "--disable-background-networking"]
    options += [f"--user-data-dir={tmp_path / 'profile'}", f"--print-to-pdf={printed}"]
    subprocess.run(["chromium", *options, source], check=True, capture_output=True, timeout=120)
    assert_captioned(pages(printed.read_bytes()))
