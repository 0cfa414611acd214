"""An edit changes its own text, and no other byte of the file."""

import errno
import os
import random
import subprocess
import sys

import pytest
from helpers import CONFIGS, ROOT

from vereport.editor import edits, form, pasting, sliders, study_file
from vereport.editor.source import Source
from vereport.errors import StudyError
from vereport.study import load

SHIPPED = sorted(CONFIGS.glob("*.yaml"))
SAVED_AS = [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
TYPED = ["60%", "a: b # c", "1,5", "- x", '"q"', "<b>&amp;</b>", "≥ 6 β", "*a", "{x", "“y”", "é"]


def leaves(spot, path=()):
    for at, entry in enumerate(spot.entries):
        yield from leaves(entry.value, (*path, entry.key if spot.kind == "mapping" else at))
    if not spot.entries:
        yield path


def edited(text, *changes):
    made = [dict(zip(("do", "path", "value"), each, strict=False)) for each in changes]
    return edits.applied(Source(text.encode()), made).text


def all_controls(items):
    for item in filter(None, items):
        yield item
        for part in ("items", "rows", "cells"):
            yield from all_controls(item.get(part, ()))
        yield from all_controls([item.get("reason")])


@pytest.mark.parametrize("file", SHIPPED, ids=lambda file: file.stem)
def test_no_other_byte_moves(file):
    chance = random.Random(file.name)
    for codec, newline in SAVED_AS:
        data = file.read_text("utf-8").replace("\n", newline).encode(codec, "replace")
        source = Source(data)
        path, typed = chance.choice(list(leaves(source.root))), chance.choice(TYPED)
        old = source.root.find(*path)
        after = edits.applied(
            source, [{"do": "set", "path": path, "typed": typed, "is_words": True}]
        )
        head, tail = (
            each.encode(source.codec) for each in (source.text[: old.start], source.text[old.end :])
        )
        assert after.data.startswith(head) and after.data.endswith(tail)
        assert after.root.find(*path).text == typed
        assert list(leaves(after.root)) == list(leaves(source.root))

        new = ["analyses", 0, "rationale", "new_key"]
        added = edits.applied(source, [{"do": "set", "path": new, "value": "x"}])
        assert added.root.find(*new).text == "x"
        assert edits.applied(added, [{"do": "remove", "path": new}]).data == data


@pytest.mark.parametrize("file", SHIPPED, ids=lambda file: file.stem)
def test_the_form_shows_every_value_that_is_written(file):
    source = Source(file.read_bytes())
    shown = [each for each in all_controls(form.of(source)) if each.get("value")]
    paths = {tuple(each["edits"][-1]["path"]) for each in shown}
    for path in set(leaves(source.root)) - {("format",), ("trial",)}:
        assert any(path[:end] in paths for end in range(len(path) + 1)), path


def test_every_button_of_a_whole_trial_leaves_yaml_that_has_a_form():
    source = Source((CONFIGS / "rsv-trial.yaml").read_bytes())
    pressed = [b for each in all_controls(form.of(source)) for b in each.get("buttons", ())]
    assert len(pressed) > 20
    for button in (each for each in pressed if not each.get("is_off")):
        after = edits.applied(source, button["edits"])
        assert after.data != source.data and form.of(after), button


def test_moving_an_analysis_takes_its_comments_along():
    text = "analyses:\n  # One\n  - a: 1  # x\n\n  # Two\n  - b: 2\n    c: 3\ntesting: []\n"
    moved = "analyses:\n  # Two\n  - b: 2\n    c: 3\n\n  # One\n  - a: 1  # x\ntesting: []\n"
    assert edited(text, ("move", ["analyses", 0], 1)) == moved


@pytest.mark.parametrize(
    ("text", "change", "after"),
    [
        ("k:\n- a: 1\n  b: 2\n", ("remove", ["k", 0, "a"]), "k:\n- b: 2\n"),
        ("k: {a: 1,5, b: 2}", ("set", ["k", "a"], "3"), "k: {a: 3, b: 2}"),
        ("k: {a: 1}", ("set", ["k", "b"], "1, 2"), 'k: {a: 1, b: "1, 2"}'),
        ("K-Y:   # c\nb: 1", ("set", ["k_y"], "2"), "K-Y: 2   # c\nb: 1"),
        ("a: “x”\u00a0# c", ("set", ["a"], "y"), "a: y\u00a0# c"),
        ("a: |\n  x\n  y\nb: 1", ("set", ["a"], "z"), "a: z\nb: 1"),
        ("a: &n 1\nb: *n", ("set", ["a"], "2"), "a: &n 2\nb: *n"),
        (
            "k:\n  a: 1\n  b: 2\n",
            ("append", ["k"], {"a": "3"}),
            "k:\n  - a: 1\n    b: 2\n  - {a: 3}\n",
        ),
        ("k:\n  – a\n  – b\n", ("remove", ["k", 1]), "k:\n  – a\n"),
    ],
)
def test_other_ways_of_writing_a_file(text, change, after):
    text, after = (each.replace("", "") for each in (text, after))
    assert edited(text, change) == after


def test_what_an_alias_stands_for_is_not_changed_through_it():
    with pytest.raises(StudyError, match="alias"):
        edited("a: &n {x: 1}\nb: *n", ("set", ["b", "x"], "2"))


def test_only_the_keys_that_apply_are_offered():
    def offered(text):
        return {
            each["name"].removeprefix("analyses[0].")
            for each in all_controls(form.of(Source(text.encode())))
        }

    analysis = "analyses: [{design: cases, alpha: 0.025, ve1: 60%, p_control: 1%}]"
    in_trial = offered(f"trial: {{arms: [A, Placebo]}}\n{analysis}")
    assert {"power", "ve0", "subset", "vaccine_arm"} <= in_trial
    assert not {"ratio1", "rate_control", "season", "n_control", "allocation_ratio"} & in_trial
    assert "allocation_ratio" in offered(analysis) and "vaccine_arm" not in offered(analysis)


TITRES = "analyses:\n  - design: gmt_ratio\n    alpha: 0.025\n    power: 90%\n    ratio0: 0.5\n"


def pasted(text, study=TITRES, row=0, shown=("name", "ratio1", "sd_log10")):
    source, path = Source(study.encode()), ["analyses", 0, "antigens"]
    changes = pasting.edits(source.root, path, form.table_columns(source, path), text, row, shown)
    return edits.applied(source, changes)


@pytest.mark.parametrize(
    "text",
    [
        "6B\t0,9\t0,45\r\n19F\t1\t0.5\r\n",
        "SD of log₁₀ titres\tSerotype\tGMR\n0,45\t6B\t0,9\n0.5\t19F\t1\n\t\t\n",
    ],
)
def test_a_paste_with_or_without_headings(text):
    (analysis,) = load.read_bytes(pasted(text).data, "study.yaml").analyses
    assert list(analysis.inputs["antigens"]) == [
        {"name": "6B", "ratio1": 0.9, "sd_log10": 0.45},
        {"name": "19F", "ratio1": 1, "sd_log10": 0.5},
    ]


@pytest.mark.parametrize("text", ["Serotype\tSD\n6B\t0.4", "Typ\tWert\n6B\t1", "6B\t1\t2\t3"])
def test_a_paste_that_is_not_clear_changes_nothing(text):
    with pytest.raises(StudyError, match="Nothing was pasted"):
        pasted(text)


def test_a_column_is_pasted_beside_the_names_that_there_are():
    after = pasted("0,9\n1,500", TITRES + "    antigens: [A, B]\n", shown=["ratio1"])
    assert '[{name: A, ratio1: 0.9}, {name: B, ratio1: "1,500"}]' in after.text


def test_a_slider_keeps_the_unit_and_moves_the_adopted_scenario():
    source = Source((CONFIGS / "influenza-trial.yaml").read_bytes())
    by_name = {each["name"]: each for each in all_controls(form.of(source))}
    assert by_name["analyses[0].rate_control"]["slider"]["unit"] == " per 1000 person-years"
    efficacy = by_name["analyses[0].ve1"]["slider"]
    assert (efficacy["value"], efficacy["max"]) == (60, 99)
    after = edits.applied(source, [each | {"typed": "62%"} for each in efficacy["edits"]])
    assert "[55%, 62%, 65%]\n    base: {ve1: 62%}" in after.text
    assert sliders.of(Source(b"a: 0.4 to 0.8 by 0.1").root, ["a"], None) is None


def test_a_full_disk_leaves_the_file_whole(tmp_path, monkeypatch):
    def fill(path, data):
        path.write_bytes(data[:1])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (path := tmp_path / "study.yaml").write_bytes(b"old")
    monkeypatch.setattr(study_file.durable, "write", fill)
    with pytest.raises(StudyError, match="is as it was"):
        study_file.StudyFile(path).save(b"old", b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


SAVING = """
import pathlib, sys
from vereport.editor.study_file import StudyFile
file = StudyFile(pathlib.Path(sys.argv[1]))
while True:
    for letter in b"ab":
        file.save(file.read(), bytes([letter]) * 500_000)
        print(flush=True)
"""


@pytest.mark.parametrize("saves", [1, 4, 9])
def test_a_kill_leaves_the_file_whole(saves, tmp_path):
    path = tmp_path / "study.yaml"
    with subprocess.Popen(
        [sys.executable, "-c", SAVING, path], cwd=ROOT, stdout=subprocess.PIPE
    ) as process:
        for _ in range(saves):
            process.stdout.readline()
        process.kill()
    assert path.read_bytes() in (b"a" * 500_000, b"b" * 500_000)


def test_a_change_made_elsewhere_is_neither_overwritten_nor_undone(tmp_path):
    file = study_file.StudyFile(path := tmp_path / "study.yaml")
    file.save(b"", b"one")
    file.save(b"one", b"two")
    file.step("undo")
    assert path.read_bytes() == b"one" and file.can_step(b"one") == {"undo": True, "redo": True}
    path.write_bytes(b"other")
    for attempt in (lambda: file.step("redo"), lambda: file.save(b"one", b"three")):
        with pytest.raises(study_file.ChangedMeanwhileError):
            attempt()
    assert path.read_bytes() == b"other"
