"""Text stays text, in every output."""

import csv
import json

import lxml.html
import pytest
from helpers import SMALL, call, squeezed, visible_text, write_study

NASTY = (
    "=<b>x</b> <script>a</script> &amp; *s* _u_ `c` [l](http://h) ![i](p) # | $x^2$ \\frac{a} \\( "
    "#let @r // ~ -- \"d\" 's' {{ 7*7 }} {% raw %} [red]t[/red] é  two\n1. next\n\n- last %s"
)
FIELDS = (
    "title",
    "protocol",
    "sponsor",
    "author",
    "revision",
    "role",
    "name",
    "endpoint",
    "reason",
)


def text(field):
    return f"{NASTY} {field}"


@pytest.fixture(scope="module")
def rendered(tmp_path_factory):
    folder = tmp_path_factory.mktemp("text")
    about = {field: text(field) for field in FIELDS[:3]} | {
        "authors": [text("author")],
        "revisions": [{"version": "1.10", "description": text("revision")}],
        "signatures": [text("role")],
    }
    labels = {
        "name": text("name"),
        "endpoint": text("endpoint"),
        "rationale": {"ve0": text("reason")},
    }
    analyses = [SMALL | labels, SMALL | {"ve1": 0.7, "name": "x" * 300}]
    (folder / "s.yaml").write_text(json.dumps({"study": about, "analyses": analyses}))
    return folder, call("render", "s.yaml", "-o", ".", "--to", "html,pdf,docx", cwd=folder)


@pytest.mark.parametrize("field", FIELDS)
def test_as_typed_in_each_document(rendered, field):
    report = rendered[0] / "s"
    assert text(field) in visible_text(report / "s.html")
    assert text(field) in visible_text(report / "s.docx")
    assert squeezed(text(field)) in squeezed(visible_text(report / "s.pdf"))


def test_no_markup_comes_alive(rendered):
    page = lxml.html.parse(rendered[0] / "s" / "s.html")
    assert not page.xpath("//script | //b | //ol | //a[not(starts-with(@href, '#'))]")


def test_as_typed_in_the_terminal_and_in_python(rendered):
    import vereport

    folder, done = rendered
    assert text("name") in done.stdout
    assert text("name") in call("calc", folder / "s.yaml").stdout
    assert text("endpoint") in vereport.load_study(folder / "s.yaml").results[0].statement


def test_the_csv_opens_in_excel_with_no_formula(rendered):
    path = rendered[0] / "s" / "results.csv"
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.DictReader(file))["analysis"] == "'" + text("name")


def test_dollar_signs_in_a_study_are_no_formula(tmp_path):
    words = "Between the $$ and $$$ bands, \\begin{x} and \\end{x}"
    lines = (f"intercurrent_events: {words}", f"rationale: {{suspect_ve0: '{words}'}}")
    study = write_study(tmp_path / "trial.yaml", *lines, ve0=-10)
    call("render", study, "-o", tmp_path, "--to", "html,docx")
    for suffix in ("html", "docx"):
        assert visible_text(tmp_path / "trial" / f"trial.{suffix}").count(words) == 3
