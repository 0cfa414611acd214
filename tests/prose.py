"""A report's words as plain text, and their comparison with the copy in ``tests/stored_prose``.

After a change that is meant to alter a report, run ``make prose`` and read the diff.
"""

import json
import re
from pathlib import Path

import lxml.html
import numpy as np
import pytest
from helpers import ROOT

STORED = Path(__file__).with_name("stored_prose")
PINNED_NUMPY = re.search(r"^numpy==(.*)", (ROOT / "constraints.txt").read_text(), re.MULTILINE)[1]
_FORMULA_PARTS = {
    "mfrac": "({})/({})",
    "msub": "{}_{}",
    "msup": "{}^{}",
    "msubsup": "{}_{}^{}",
    "munder": "{}_{}",
    "munderover": "{}_{}^{}",
}
_SENTENCE_END = re.compile(r"(?<=[.?])(?<!\bal\.) (?=[A-Z“H†‡])")


def assert_as_stored(folder, file_regression):
    """Fail, with a diff, unless a report folder's page says what its stored prose does."""
    if np.__version__ != PINNED_NUMPY and _is_simulated(folder):
        pytest.skip("another NumPy has other random streams, and so other simulated figures")
    file_regression.check(
        text_of(folder), fullpath=STORED / f"{folder.name}.txt", encoding="utf-8", newline="\n"
    )


def text_of(folder):
    """The page of a report folder: a line for each heading, sentence, table row and figure."""
    page = lxml.html.fromstring((folder / f"{folder.name}.html").read_text("utf-8"))
    text = "\n".join(_lines(page.find(".//main"))) + "\n"
    versions = json.loads((folder / "manifest.json").read_bytes())["versions"]
    for package, version in versions.items():
        text = re.sub(rf"({package}) {re.escape(version)}", r"\1 …", text, flags=re.IGNORECASE)
    return re.sub(r"\b[0-9a-f]{64}\b", "…", text)


def _is_simulated(folder):
    analyses = json.loads((folder / "results.json").read_bytes())["analyses"]
    return any(row.get("check_method") == "simulation" for a in analyses for row in a["rows"])


def _lines(element):
    if element.tag == "nav" or element.get("hidden") is not None:
        return  # the contents and a table's continued caption only repeat other lines
    if re.fullmatch(r"h\d", element.tag):
        yield f"\n{'#' * int(element.tag[1])} {_words(element)}"
    elif element.tag == "tr":
        adopted = " (in bold)" if element.get("class") == "adopted" else ""
        yield f"| {' | '.join(map(_words, element))} |{adopted}"
    elif element.tag == "img":
        yield f"[{element.get('alt')}]"
    elif element.tag in ("p", "figcaption", "dt", "dd", "pre", "math"):
        yield from _SENTENCE_END.split(_words(element))
    else:
        for child in element:
            yield from _lines(child)


def _words(element):
    return " ".join(_inline(element).split())


def _inline(element):
    if element.tag == "br":
        return " / "
    children = [_inline(child) + (child.tail or "") for child in element]
    if element.tag in _FORMULA_PARTS:
        return _FORMULA_PARTS[element.tag].format(*children)
    inside = (element.text or "") + "".join(children)
    return f"√({inside})" if element.tag == "msqrt" else inside
