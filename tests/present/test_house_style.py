"""``spelling`` and ``participant`` reword the package's text, and never the user's."""

import base64
import json
import re

import docx
import pypdf
import pytest
from helpers import call, mistakes, squeezed, study_text, visible_text

from vereport.present.house_style import HouseStyle, protected

OWN = {
    "title": "A randomised trial in which participants enrol",
    "name": "Enrolment titres",
    "endpoint": "A participant is hospitalised",
    "reason": "Each centre enrols a participant",
    "antigen": "Neutralising titre",
}
STUDY = """\
study: {{title: {title}}}
report: {{spelling: us, participant: subject}}
defaults: {{alpha: 0.025, power: 90%, dropout: 10%}}
analyses:
  - {{name: {name}, design: gmt_ratio, ratio0: 0.67, ratio1: 1, sd_log10: 0.5,
     antigens: [{{name: {antigen}}}, {{name: B, ratio1: 1.1}}]}}
  - {{design: poisson_rates, endpoint: {endpoint}, ve0: 0, ve1: [60%, 65%, 70%], rate_control: 0.02,
     exposure: 1, time_unit: year, rationale: {{ve0: {reason}}}}}
""".format(**OWN)
BRITISH = r"(?i)\b(participants?|enrol(s|ments?)?|titres?|\w+[dlmr]is(ed|ation)|per cent)\b"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("style")
    (folder / "study.yaml").write_text(STUDY)
    call("render", "study.yaml", "--to", "html,pdf,docx", "-o", ".", cwd=folder)
    return folder / "study"


def without_own(text):
    for words in OWN.values():
        text = re.sub(r"\s*".join(words.split()), "", text)
    return text


@pytest.mark.parametrize("suffix", ["html", "pdf", "docx"])
def test_only_the_package_s_words_change(folder, suffix):
    text = visible_text(folder / f"study.{suffix}")
    for words in (*OWN.values(), "subjects", "enroll", "titer", "Variance-stabilized"):
        assert squeezed(words) in squeezed(text)
    prose = without_own(text[: text.rindex("References")])  # titles are as they were published
    assert re.findall(BRITISH, prose) == []
    assert "\ufdd0" not in text


def test_figures_and_their_alternative_text_change_too(folder):
    html = (folder / "study.html").read_text("utf-8")
    drawn = [
        base64.b64decode(data).decode() for data in re.findall(r'svg\+xml;base64,([^"]+)', html)
    ]
    for text in (" ".join(drawn), " ".join(re.findall(r'alt="([^"]*)"', html))):
        assert "subjects" in text.lower()
        assert re.findall(BRITISH, without_own(text)) == []


def test_each_document_names_its_language(folder):
    assert 'lang="en-US"' in (folder / "study.html").read_text("utf-8")
    assert pypdf.PdfReader(folder / "study.pdf").root_object["/Lang"] == "en-US"
    assert set(docx.Document(folder / "study.docx").styles.element.xpath("//w:lang/@w:val")) == {
        "en-US"
    }


def test_the_results_keep_their_names(folder):
    assert "enrol_total" in json.loads((folder / "results.json").read_bytes())["trial"]


@pytest.mark.parametrize(
    ("noun", "reworded"),
    [
        ("subject", "A subject; Subjects; the subjects’ time; a subject’s"),
        ("infant", "An infant; Infants; the infants’ time; an infant’s"),
        ("child", "A child; Children; the children’s time; a child’s"),
        ("baby", "A baby; Babies; the babies’ time; a baby’s"),
        ("person/people", "A person; People; the people’s time; a person’s"),
    ],
)
def test_a_noun_takes_its_plural_and_its_article(noun, reworded):
    text = "A participant; Participants; the participants’ time; a participant’s"
    assert HouseStyle(participant=noun).words(text) == reworded
    assert HouseStyle(participant=noun).words(protected(text)) == text


def test_words_that_both_spellings_share_stay():
    same = (
        "analyses, analysis, enrolled, enrolling, otherwise, precise, rise, four, total, organism"
    )
    assert HouseStyle("us").words(same) == same


@pytest.mark.parametrize(
    ("setting", "says"),
    [
        ("participant: subjects", "is a plural"),
        ("participant: subject/patient", "not one noun"),
        ("participant: <b>subject</b>", "not a short noun"),
        ("participant: adult at risk", "Write both forms"),
        ("spelling: french", "uk or us"),
    ],
)
def test_a_setting_that_would_read_wrongly_is_refused(setting, says):
    (message,) = mistakes(study_text(top=f"report:\n  {setting}"))
    assert message.startswith("study.yaml:11: report.") and says in message
