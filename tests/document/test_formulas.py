"""Every shipped formula, and the LaTeX that a statistician writes, in every format."""

import io
import re
import shutil
import subprocess
import unicodedata
import zipfile
from collections import Counter
from pathlib import Path

import docx
import lxml.html
import nbformat
import pypdf
import pytest
from helpers import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from openxml_audit import OpenXmlValidator

from vereport import designs
from vereport.document import blocks as doc
from vereport.document import formulas, fragments
from vereport.document.exporters import export
from vereport.document.formulas import symbols
from vereport.document.word.equations import equation
from vereport.errors import RenderError
from vereport.present import markup

MATH_NAMESPACE = {"m": "http://schemas.openxmlformats.org/officeDocument/2006/math"}


def formulas_in_notebooks():
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        for cell in nbformat.read(path, 4).cells:
            html = markup.to_html(cell.source) if cell.cell_type == "markdown" else ""
            for block in doc.walk(fragments.read(html)):
                if isinstance(block, doc.Formula):
                    yield f"$${block.latex}$$"
                yield from (f"${s.text}$" for s in doc.spans(block) if "math" in s.styles)


def formulas_in_keys():
    for name in designs.NAMES:
        for key in designs.find(name).keys.values():
            if key.symbol:
                yield f"${key.symbol}$"


SHIPPED = sorted({*formulas_in_notebooks(), *formulas_in_keys()})
ORDINARY = Path(__file__).with_name("latex.txt").read_text("utf-8").splitlines()
SIGNS = ["\\" + sign if sign in "{}%#$&_" else sign for sign in symbols.KINDS]
EVERY_SIGN = [" x ".join(SIGNS[at : at + 12]) + " y" for at in range(0, len(SIGNS), 12)]
ALL = [*SHIPPED, *(f"$${latex}$$" for latex in ORDINARY + EVERY_SIGN)]


def notebook(*cells):
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(cell) for cell in cells])


def visible_characters(text):
    """The characters that show, without their typeface or their accents."""
    text = unicodedata.normalize("NFKC", re.sub("[\u0300-\u036f]", "", text))
    text = re.sub("[“”]", '"', text)
    return "".join(c for c in text if unicodedata.category(c) not in ("Mn", "Zs", "Cf", "Cc"))


def word_characters(element):
    """The characters of a Word equation, in the order in which MathML has them."""
    tag = etree.QName(element).localname

    def setting(name):
        return etree.ElementBase.xpath(
            element, f"string(*/m:{name}/@m:val)", namespaces=MATH_NAMESPACE
        )

    parts = [word_characters(child) for child in element if not child.tag.endswith("Pr")]
    if tag == "d":
        return setting("begChr") + setting("sepChr").join(parts) + setting("endChr")
    if tag == "nary":
        parts.insert(0, visible_characters(setting("chr")))
    if tag == "rad":  # Word puts a root's index first, and MathML last
        parts.reverse()
    return visible_characters(element.text) if tag == "t" else "".join(parts)


def web_characters(latex):
    """The characters of a formula's MathML, without its accents."""
    math = lxml.html.fromstring(formulas.mathml(latex, display=True))
    return visible_characters(
        "".join(math.xpath(".//text()[not(parent::*/preceding-sibling::*/../@accent)]"))
    )


@pytest.fixture(scope="module")
def word_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("formulas") / "all.docx"
    path.write_bytes(export(notebook(*ALL), "docx"))
    return path


def test_the_shipped_formulas_are_found():
    assert {r"$p_V = 1 - (1 - p_C)^{R_1}$", r"$\mathrm{VE}_0$", "$n_C$"} <= set(SHIPPED)
    assert sum(source.startswith("$$") for source in SHIPPED) > 20


def test_the_web_page_has_each_letter_and_digit_of_a_shipped_formula():
    page = lxml.html.fromstring(export(notebook(*SHIPPED), "html"))
    for source, math in zip(SHIPPED, page.xpath("//math"), strict=True):
        printed = iter(math.text_content())
        typed = re.findall("[A-Za-z0-9]", re.sub(r"\\[A-Za-z]+", "", source))
        assert all(character in printed for character in typed), source
        assert len(math.xpath(".//mfrac")) == len(re.findall(r"\\(frac|binom)", source)), source


def test_word_has_the_same_characters_and_nothing_that_libreoffice_misreads(word_file):
    root = etree.fromstring(zipfile.ZipFile(word_file).read("word/document.xml"))
    for source, math in zip(ALL, root.xpath("//m:oMath", namespaces=MATH_NAMESPACE), strict=True):
        assert word_characters(math) == web_characters(source.strip("$")), source
        assert not math.xpath(
            ".//*[self::m:e or self::m:num or self::m:den][not(*)]", namespaces=MATH_NAMESPACE
        )
        for run in math.xpath(".//m:r[not(m:rPr)]", namespaces=MATH_NAMESPACE):
            text = "".join(run.itertext())
            assert not re.search(r'[()\[\]|&#%^_"/]|[a-z]{2}', text), source
            if text in "=<>≤≥≠×⋅":
                assert run.getprevious() is not None and run.getnext() is not None, source


def test_the_word_file_is_valid(word_file):
    assert [str(error) for error in OpenXmlValidator().validate(word_file).errors] == []


def test_the_pdf_has_each_letter_and_digit():
    pdf = pypdf.PdfReader(io.BytesIO(export(notebook(*(f"{s}\n\nQQQ" for s in ALL)), "pdf")))
    text = "".join(page.extract_text() for page in pdf.pages)
    printed = re.sub(r"Page \d+ of \d+", "", text).split("QQQ")[:-1]
    for source, words in zip(ALL, printed, strict=True):
        expected = Counter(filter(str.isalnum, web_characters(source.strip("$"))))
        assert not expected - Counter(visible_characters(words)), source


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_reads_every_equation(word_file):
    folder = word_file.parent
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", word_file.name]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=240)
    text = "".join(page.extract_text() for page in pypdf.PdfReader(folder / "all.pdf").pages)
    if "otherwise" not in text:
        assert not any(word in text for word in ("VE", "sum", "logit")), "a formula is lost"
        pytest.skip("LibreOffice is installed without Math")
    assert not re.findall(".{0,20}[¿❑].{0,20}", text, re.DOTALL)
    expected = Counter(filter(str.isalnum, "".join(web_characters(s.strip("$")) for s in ALL)))
    assert not expected - Counter(visible_characters(text))


@pytest.mark.parametrize(
    ("latex", "printed"),
    [
        (r"a \not= b \not\in C \not< d", "a≠b∉C≮d"),
        (r"\text{a < b \& c}", "a<b&c"),
        (r"\text{a {b} \# $x$ \$ 5\%}", "ab#x$5%"),
        (r"\frac{1,000}{2}\sqrt{1,000}", "1,00021,000"),
        (r"\begin{aligned} a &= b \\ &\le c \end{aligned}", "a=b≤c"),
        (r"X \sim N \perp\!\!\!\perp Y", "X∼N⫫Y"),
    ],
)
def test_what_is_printed(latex, printed):
    assert web_characters(latex) == word_characters(equation(latex)) == printed


@pytest.mark.parametrize("closed", ["(a)", "[a)", r"\{a\}", "|a|", r"\|a\|", r"\bigl(a\bigr)"])
def test_a_power_is_the_whole_brackets(closed):
    math = etree.fromstring(etree.tostring(equation(f"{closed}^2")))
    assert math.xpath("m:sSup/m:e/m:d//m:t/text()", namespaces=MATH_NAMESPACE) == ["a"]


def test_bold_is_bold():
    assert "font-weight: bold" in formulas.mathml(r"\textbf{x}")
    assert "𝐱" in formulas.mathml(r"\mathbf{x}") and "𝜷" in formulas.mathml(r"\boldsymbol\beta")
    assert "𝐱" in etree.tostring(equation(r"\textbf{x}"), encoding="unicode")


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (r"$\frac{a}$", "without its argument"),
        ("${a$", "never closed"),
        ("$a}$", "closes nothing"),
        ("$a & b$", "nothing to align"),
        ("$95% + x$", r"Write \%"),
        ("$x^a^b$", "second ^"),
        (r"$\left( a$", "never closed"),
        (r"$\not a$", "no negated form"),
        (r"$\color{red} a$", r"unknown command \color"),
        (r"$\text{\alpha}$", "among its words"),
        (r"$\mathcal{1}$", "no such character"),
        (r"$$\begin{foo} a \end{foo}$$", "unknown environment"),
        (r"$$\begin{cases} a \end{matrix}$$", "ends matrix"),
        (r"$$\begin{array}{c|c} a & b \end{array}$$", "only l, c and r"),
        ("$" + "{" * 500 + "a" + "}" * 500 + "$", "too deeply"),
        ("$" + "(" * 500 + "a" + ")" * 500 + "$", "too deeply"),
        ("$$" + "a + " * 40 + "b$$", "wider than the page"),
        ("\\begin{align}\na &= b\n\\end{align}", "between $$ and $$"),
        ("Thus\n$$\na = b\n$$\nholds.", "empty line"),
    ],
    ids=lambda value: value[:25],
)
def test_what_cannot_be_printed_is_refused_with_its_cell(source, reason):
    with pytest.raises(RenderError, match=f"cell 2: .*{re.escape(reason)}"):
        export(notebook("Fine.", source), "html")


def test_a_displayed_formula_in_a_line_leaves_no_dollar_signs():
    page = lxml.html.fromstring(export(notebook("So $$x$$ holds."), "html"))
    assert page.find(".//p").text_content() == "So x holds."


def test_a_formula_in_a_heading_is_one_in_words_contents():
    contents = nbformat.v4.new_output("display_data", {"text/html": "<nav></nav>"})
    source = notebook(r"## The $\chi^2$ test")
    source.cells.append(nbformat.v4.new_code_cell(outputs=[contents]))
    body = docx.Document(io.BytesIO(export(source, "docx"))).element.body
    assert len(body.xpath(".//m:sSup")) == 2


PIECES = r"""a 1 + - = { } { } ( ) [ | ^ _ ' , & \\ \frac \sqrt \left( \right) \middle| \sum
    \text \! \hat \not \over \big
    \mathbf \ln \limits \begin{cases} \end{cases} \overset \quad $ \rm"""


@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=8).map(" ".join))
def test_any_latex_is_refused_or_the_same_in_word_and_on_the_web(latex):
    try:
        expected = web_characters(latex)
    except doc.ExportError:
        return
    assert word_characters(equation(latex, display=True)) == expected
