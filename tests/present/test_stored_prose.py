"""The stored prose is complete: no template can say something that no stored report says."""

import re

import jinja2
import pytest
from helpers import CONFIGS, ROOT
from jinja2 import nodes
from prose import STORED

TEMPLATES = sorted(
    path for folder in ("report", "statements") for path in (ROOT / "templates" / folder).iterdir()
)


def plain(text):
    return " ".join(re.sub(r"[*`\\]", "", text).lower().split())


def phrases(template):
    """Each run of two or more words in a template, with its line. Formulas are left out."""
    tree = jinja2.Environment(extensions=["jinja2.ext.do"]).parse(template.read_text("utf-8"))
    for node in tree.find_all((nodes.TemplateData, nodes.Const)):
        text = node.data if isinstance(node, nodes.TemplateData) else str(node.value)
        for piece in re.split(r"\$[^$]*\$", text):
            if re.search(r"[a-z]\s+[a-z]", piece):
                yield node.lineno, plain(piece)


@pytest.fixture(scope="module")
def stored():
    return plain(" ".join(path.read_text("utf-8") for path in STORED.iterdir()))


@pytest.mark.parametrize("template", TEMPLATES, ids=lambda path: path.name)
def test_every_phrase_of_a_template_is_in_a_stored_report(template, stored):
    unseen = [(line, phrase) for line, phrase in phrases(template) if phrase not in stored]
    assert not unseen, "Add a study that says this to tests/present/studies, and run make prose."


def test_every_stored_report_has_its_study():
    studies = [*CONFIGS.glob("*.yaml"), *(ROOT / "tests" / "present" / "studies").glob("*.yaml")]
    assert {path.stem for path in STORED.iterdir()} <= {path.stem for path in studies}
