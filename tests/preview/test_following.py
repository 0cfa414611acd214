"""The previewed page is always the one that a render would write."""

import os
import shutil
import time

import pytest
from helpers import ROOT, call, own_notebook, study_text
from previewing import SLOW, previewing, save

TRIAL = """\
study: {title: A trial}
defaults: {alpha: 0.025, dropout: 10%}
analyses:
  - {name: Primary, design: proportions, power: 90%, ve0: 30%, ve1: 60%, p_control: 2%}
  - {name: Severe, design: proportions, size_from: Primary, ve0: 0, ve1: 70%, p_control: 0.5%}
  - {name: Episodes, design: poisson_rates, power: 80%, ve0: 0, ve1: 50%, rate_control: 0.05,
     exposure: 1, time_unit: year}
"""
SAFETY = "  - {name: Safety, design: safety, size_from: Primary, p_event: 0.1%}\n"
EDITS = [
    ("ve1: 50%", "ve1: 55%"),  # that analysis, and no other
    ("p_control: 2%", "p_control: 3%"),  # the size that another takes
    ("dropout: 10%", "dropout: 15%"),
    ("analyses:\n", "analyses:\n" + SAFETY),  # every position
    ("A trial}", "A trial}\nreport: {spelling: us, participant: subject, appendix: C}"),
    ("name: Severe", "name: Hospital"),
    ("ve1: 55%", "ve1: 50%"),  # back to what has been solved before
    ("study:", "# A comment changes the hash alone.\nstudy:"),
]


def test_over_a_run_of_edits(tmp_path):
    text, pages = TRIAL, []
    save(tmp_path / "study.yaml", text)
    with previewing(tmp_path) as preview:
        for at, (old, new) in enumerate([("", ""), *EDITS]):
            assert old in text
            save(tmp_path / "study.yaml", text := text.replace(old, new))
            pages.append(preview.next_page())
            (tmp_path / f"edit{at}.yaml").write_text(text, "utf-8")
        for at in range(1, 13):  # each cuts short the work on the last, at a later stage
            save(tmp_path / "study.yaml", text.replace("ve1: 60%", f"ve1: {60 + at}%"))
            time.sleep(0.02 * at)
        save(tmp_path / "study.yaml", text := text.replace("Hospital", "At last"))
        while b"At last" not in (page := preview.next_page()):
            pass
        (tmp_path / f"edit{len(pages)}.yaml").write_text(text, "utf-8")
        pages.append(page)
    assert not (tmp_path / "reports").exists()
    call("render", *tmp_path.glob("edit*.yaml"), "--to", "html", cwd=tmp_path)
    for at, page in enumerate(pages):
        assert page == (tmp_path / "reports" / f"edit{at}" / f"edit{at}.html").read_bytes(), at


def test_over_edits_of_a_sponsor_s_files(tmp_path):
    def rendered():
        call("render", "study.yaml", "--to", "html", *options, cwd=tmp_path)
        return (tmp_path / "reports" / "study" / "study.html").read_bytes()

    options = ("--templates", "words", "--notebooks", "mine")
    template = tmp_path / "words" / "statements" / "dropout.md.j2"
    template.parent.mkdir(parents=True)
    shutil.copy(ROOT / "templates" / "statements" / template.name, template)
    # What a sponsor's cell leaves in a kernel must not reach the next page.
    counting = "import os; os.runs = getattr(os, 'runs', 0) + 1; print('Run', os.runs)"
    own_notebook(tmp_path / "mine", counting)
    save(tmp_path / "study.yaml", study_text("dropout: 10%"))
    with previewing(tmp_path, *options) as preview:
        assert b"Run 1" in preview.next_page()
        template.write_text("Our own words on dropout.")
        assert b"Our own words" in (page := preview.next_page())
        assert page == rendered()
        own_notebook(tmp_path / "mine", counting, "print('Another cell')")
        assert b"Another cell" in (page := preview.next_page())
        assert page == rendered()


def test_a_template_alone_is_followed_too(tmp_path):
    template = tmp_path / "words" / "statements" / "dropout.md.j2"
    template.parent.mkdir(parents=True)
    template.write_text("First words.")
    save(tmp_path / "study.yaml", study_text("dropout: 10%"))
    with previewing(tmp_path, "--templates", "words") as preview:
        assert b"First words." in preview.next_page()
        template.write_text("{{ no_such_name }}")
        assert "no_such_name" in " ".join(preview.until(lambda state: state["errors"])["errors"])
        template.write_text("Second words.")
        assert b"Second words." in preview.next_page()


def test_a_newer_save_cancels_long_work(tmp_path):
    save(tmp_path / "study.yaml", SLOW)
    with previewing(tmp_path) as preview:
        assert not preview.until(lambda state: "Analysis 1" in state["working"])["version"]
        save(tmp_path / "study.yaml", study_text())
        assert b"5,436" in preview.next_page()
        assert "10,872" in preview.process.stdout.readline()  # the first answer that it gave


def test_a_newer_save_cancels_a_cell_and_a_dead_kernel_is_replaced(tmp_path):
    own_notebook(tmp_path / "mine", "import time; time.sleep(3600 * (analysis['ve1'] != 0.6))")
    save(tmp_path / "study.yaml", study_text(ve1=0.7))
    with previewing(tmp_path, "--notebooks", "mine") as preview:
        preview.until(lambda state: "the front matter" in state["working"])
        preview.until(lambda state: "Analysis 1" in state["working"])
        save(tmp_path / "study.yaml", study_text())
        assert b"5,436" in preview.next_page()
        for kernel in preview.children():
            kernel.kill()
        save(tmp_path / "study.yaml", study_text("name: Renamed"))
        assert b"Renamed" in preview.next_page()


def test_a_save_that_keeps_the_size_and_the_time_is_seen(tmp_path):
    study = tmp_path / "study.yaml"
    save(study, study_text("name: First"))
    with previewing(tmp_path) as preview:
        assert b"First" in preview.next_page()
        spare = tmp_path / "elsewhere"  # written over in place, as by a copy that keeps times
        spare.write_text(study_text("name: Other"), "utf-8")
        shutil.copystat(study, spare)
        shutil.copy2(spare, study)
        assert b"Other" in preview.next_page()


def test_an_old_mistake_is_not_shown_during_work_on_the_mended_file(tmp_path):
    save(tmp_path / "study.yaml", study_text(ve1=60))
    with previewing(tmp_path) as preview:
        preview.until(lambda state: state["errors"])
        save(tmp_path / "study.yaml", SLOW)
        assert preview.until(lambda state: "Analysis 1" in state["working"])["errors"] == []


@pytest.mark.skipif(os.name == "nt", reason="Windows does not delete a folder that is in use")
def test_a_cleaned_temporary_folder_is_survived(tmp_path):
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    save(tmp_path / "study.yaml", study_text())
    with previewing(tmp_path, env={"TMPDIR": str(temporary)}) as preview:
        preview.next_page()
        shutil.rmtree(temporary)
        save(tmp_path / "study.yaml", study_text("name: Afterwards"))
        assert b"Afterwards" in preview.next_page()


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege on Windows")
def test_a_linked_template_folder_is_followed(tmp_path):
    (tmp_path / "house").mkdir()
    (tmp_path / "words").mkdir()
    (tmp_path / "words" / "statements").symlink_to(tmp_path / "house")
    template = tmp_path / "house" / "dropout.md.j2"
    template.write_text("First words.")
    save(tmp_path / "study.yaml", study_text("dropout: 10%"))
    with previewing(tmp_path, "--templates", "words") as preview:
        assert b"First words." in preview.next_page()
        template.write_text("Second words.")
        assert b"Second words." in preview.next_page()
