"""The preview in Chromium."""

import pytest
from helpers import CONFIGS, study_text
from playwright.sync_api import expect
from previewing import PATIENCE, SLOW, previewing, save

expect.set_options(timeout=1000 * PATIENCE)
TRIAL = (CONFIGS / "influenza-trial.yaml").read_text("utf-8")


def test_it_keeps_its_place_through_an_edit_a_mistake_and_its_mending(page, tmp_path):
    study = tmp_path / "study.yaml"
    save(study, TRIAL)
    with previewing(tmp_path) as preview:
        page.goto(preview.url)
        main, alert = page.locator("main"), page.get_by_role("alert")
        heading = page.locator("#analysis-3")
        expect(heading).to_contain_text("Burden of illness")
        heading.evaluate("each => { each.scrollIntoView(); scrollBy(0, 150); }")
        top, scrolled = heading.bounding_box()["y"], page.evaluate("scrollY")

        longer = TRIAL.replace(
            "Lower bound agreed", "Lower bound, " + "at length, " * 60 + "agreed"
        )
        save(study, longer)
        expect(main).to_contain_text("at length, agreed")
        assert page.evaluate("scrollY") > scrolled + 50
        assert heading.bounding_box()["y"] == pytest.approx(top, abs=2)

        save(study, longer.replace("sd: 20", "sd: <b>-20</b>"))
        line = TRIAL.partition("sd: 20")[0].count("\n") + 1
        expect(alert).to_contain_text(f"study.yaml:{line}: analyses[2].sd: <b>-20</b>")
        expect(alert).to_be_in_viewport()
        expect(main).to_contain_text("at length, agreed")

        save(study, longer.replace("Total symptom score", "Summed symptom score"))
        expect(main).to_contain_text("Summed symptom score")
        expect(alert).to_be_hidden()
        assert heading.bounding_box()["y"] == pytest.approx(top, abs=2)
    expect(page.get_by_text("The preview has stopped")).to_be_visible()


def test_a_first_mistake_and_long_work_show_before_any_page(page, tmp_path):
    study = tmp_path / "study.yaml"
    save(study, study_text(power="190%"))
    with previewing(tmp_path) as preview:
        page.goto(preview.url)
        expect(page.get_by_role("alert")).to_contain_text("study.yaml:6: analyses[0].power")
        save(study, SLOW)
        expect(working := page.locator("#working")).to_contain_text("Analysis 1")
        expect(working).to_be_visible()
        save(study, study_text())
        expect(page.locator("main")).to_contain_text("5,436")
        expect(working).to_be_hidden()
        expect(page.get_by_role("alert")).to_be_hidden()
        assert "A trial" in page.title()
