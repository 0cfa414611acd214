"""The docs: their examples run and print what is shown, and their links and lists are current.

A page's examples run in order, in a folder that has the checkout's examples and notebooks. A block
with a title is a file; ``...`` in output stands for anything.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import jinja2
import pytest
from helpers import ROOT, calculated
from markdown_it import MarkdownIt

import vereport
from vereport.text import numbers

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOT_RUN = ("sh", "r", "text")


def text(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text("utf-8"))


def check_console(transcript):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript, re.M):
        words, _, target = command.partition(" > ")
        done = subprocess.run(
            [sys.executable, "-m", *shlex.split(words)],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=os.environ | {"PYTHONUNBUFFERED": "1"},
        )
        if target:
            Path(target).write_text(done.stdout, "utf-8")
        if shown:
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            printed = done.stdout.replace(os.sep, "/")
            assert doctest.OutputChecker().check_output(shown, printed, flags), printed
        else:
            assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("configs", "notebooks"):
        shutil.copytree(ROOT / folder, folder)
    names = {}
    for block in (token for token in tokens(page) if token.type == "fence"):
        language, _, title = block.info.partition(" title=")
        if title:
            path = Path(title.strip('"'))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(block.content, "utf-8")
        elif language == "yaml":
            head = "trial: none\nanalyses:\n" * block.content.startswith("- ")
            for analysis in calculated(head + textwrap.indent(block.content, "  ")):
                assert analysis["warnings"] == []
        elif language == "console":
            check_console(block.content)
        elif language == "python":
            exec(block.content, names)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(block.content, names, page.name, "", 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(example, clear_globs=False).failed == 0
            names = example.globs
        else:
            assert language in NOT_RUN


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    inline = (child for token in tokens(page) for child in token.children or [])
    for link in filter(None, (t.attrGet("href") or t.attrGet("src") for t in inline)):
        if "://" not in link:
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            assert target.exists(), link
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                assert anchor in [
                    re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
                ]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_generated_files_are_current():
    subprocess.run([sys.executable, ROOT / "scripts" / "generate.py", "--check"], check=True)


def test_every_public_name_is_documented():
    assert [n for n in vereport.__all__ if not re.search(rf"[`.]{n}`", text("python.md"))] == []


def test_the_keys_for_pass_s_fields_exist():
    keys = {name for d in vereport.designs.NAMES for name in vereport.designs.find(d).keys}
    assert set(re.findall(r"`(\w+)[`:]", text("from-pass.md"))) - {*vereport.designs.NAMES} <= {
        *keys,
        "design",
    }


def test_the_filters_give_what_is_shown():
    examples = re.findall(
        r"^\| `(\w+)` \| `(.* \\\| .*)` \| (.*) \|$", text("customising.md"), re.M
    )
    assert len(examples) == 13
    environment = jinja2.Environment()
    for name, expression, shown in examples:
        environment.filters[name] = getattr(numbers, name)
        assert environment.compile_expression(expression.replace("\\|", "|"))() == shown
