"""The editor in Chromium, and what its server refuses."""

import json
from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe
from helpers import CONFIGS, call, study_text
from playwright.sync_api import expect
from previewing import PATIENCE, SLOW, previewing, save

expect.set_options(timeout=1000 * PATIENCE)
PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""


def field(page, name):
    return page.locator(f'[name="{name}"]')


def type_in(page, values, prefix=""):
    for name, value in values.items():
        field(page, prefix + name).fill(value)
        page.keyboard.press("Tab")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def is_accessible(page):
    found = Axe().run(page).response["violations"]
    assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []


def test_from_no_file_to_a_rendered_whole_trial(page, tmp_path):
    with previewing(tmp_path, command="edit") as editor:
        page.goto(editor.url)
        answer, report = page.locator("#answer"), page.frame_locator("iframe").locator("main")
        expect(page.locator("[data-design=cases]")).to_contain_text("How many cases")
        is_accessible(page)
        assert list(tmp_path.iterdir()) == []
        page.locator("[data-design=cases]").press("Enter")
        type_in(page, {"study.title": "<img src=x onerror=alert(1)>: a #1 trial"})
        type_in(page, {"trial.arms[1]": "Placebo", "trial.arms.Vaccine": "2"})
        efficacy = {
            "name": "Efficacy",
            "alpha": "0.025",
            "power": "90%",
            "ve0": "30%",
            "ve1": "70%",
        }
        type_in(
            page, efficacy | {"p_control": "1%", "rationale.ve1": "As in phase 2."}, "analyses[0]."
        )
        expect(field(page, "analyses[0].ratio1")).to_have_count(0)
        assert page.evaluate("document.activeElement.tagName") != "BODY"
        button(page, "Add an interim look").click()
        button(page, "Add a look").click()
        expect(field(page, "analyses[0].sequential.looks")).to_have_value("[50%, 75%, 100%]")

        page.get_by_role("button", name="Add an analysis").click()
        page.locator("[data-design=gmt_ratio]").click()
        expect(field(page, "analyses[1].name")).to_be_focused()
        type_in(
            page,
            {"name": "Titres", "alpha": "0.025", "ratio0": "2", "subset": "16 participants"},
            "analyses[1].",
        )
        page.get_by_role("button", name="Antigens").click()
        sheet = "Serotype\tratio1\tsd_log10\r\n6B\t3,5\t0,45\r\n19F\t4\t0,5\r\n"
        field(page, "analyses[1].antigens[0].name").evaluate(PASTE, sheet)
        expect(field(page, "analyses[1].antigens[0].ratio1")).to_have_value("3.5")
        page.get_by_role("button", name="Testing rules").click()
        button(page, "Add rule").click()
        expect(report).to_contain_text("tested in order")
        expect(report).to_contain_text("<img src=x onerror=alert(1)>: a #1 trial")
        expect(report).to_contain_text("As in phase 2.")

        justification = page.get_by_label("Justification, if this is intended").first
        justification.fill("Agreed with the agency.")
        justification.press("Enter")
        expect(report).to_contain_text("Justification: Agreed with the agency.")
        is_accessible(page)
        button(page, "Write report").click()
        for name, start in (("Open PDF", b"%PDF"), ("Open Word file", b"PK")):
            address = page.get_by_role("link", name=name).evaluate("link => link.href")
            assert page.request.get(address).body().startswith(start)
        results = json.loads((tmp_path / "reports" / "study" / "results.json").read_text("utf-8"))
        expect(answer).to_contain_text(f"{results['trial']['enrol_total']:,} to enrol")
    assert results["trial"]["arms"]["Vaccine"] == 2 * results["trial"]["arms"]["Placebo"]
    assert {each.name for each in tmp_path.iterdir()} == {"study.yaml", "reports"}
    call("verify", "reports/study", "--study", "study.yaml", cwd=tmp_path)


def test_a_mistake_a_slider_and_a_change_made_elsewhere(page, tmp_path):
    study, text = tmp_path / "study.yaml", study_text(ve1="60%  # a guess", power="90%")
    save(study, text)
    with previewing(tmp_path, command="edit") as editor:
        page.goto(editor.url)
        total, power = page.locator(".total strong"), field(page, "analyses[0].power")
        expect(total).not_to_be_empty()
        at_first = total.inner_text()
        type_in(page, {"analyses[0].power": "190%"})
        expect(power).to_have_attribute("aria-invalid", "true")
        expect(page.get_by_role("alert")).to_contain_text("190%")
        is_accessible(page)
        button(page, "Undo").click()
        expect(page.get_by_role("alert")).to_have_count(0)
        assert study.read_text() == text

        slider = page.locator('[data-for="analyses[0].ve1"]')
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 10)
        page.mouse.down()
        page.mouse.move(box["x"] + 0.75 * box["width"], box["y"] + 10, steps=4)
        expect(total).not_to_have_text(at_first)
        assert study.read_text() == text
        page.mouse.up()
        dragged = field(page, "analyses[0].ve1").input_value()
        expect(page.frame_locator("iframe").locator("main")).to_contain_text(f"is {dragged}")
        text = text.replace("60%", dragged)
        assert study.read_text() == text

        power.fill("85%")  # and before that is saved, another key changes elsewhere
        save(study, text := text.replace("A trial", "Another trial"))
        expect(field(page, "study.title")).to_have_value("Another trial")
        power.press("Enter")
        expect(page.locator("#answer")).to_contain_text("power")
        expect(button(page, "Undo")).to_be_enabled()
        assert study.read_text() == text.replace("90%", "85%")
        power.fill("70%")  # and now the same key does
        save(study, text.replace("90%", "80%"))
        expect(page.get_by_role("alert")).to_contain_text("changed elsewhere")
        power.press("Enter")
        expect(power).to_have_value("80%")

        save(study, SLOW)
        expect(page.locator("#status")).to_contain_text("Working")
        type_in(page, {"analyses[0].simulations": "200", "analyses[0].ve1": "70%"})
        expect(page.frame_locator("iframe").locator("main")).to_contain_text("efficacy is 70%")
        save(study, "analyses: [")
        expect(page.get_by_role("alert")).to_contain_text("not valid YAML")


def test_without_the_token_or_from_elsewhere_it_gives_and_changes_nothing(tmp_path):
    save(study := tmp_path / "study.yaml", text := (CONFIGS / "safety.yaml").read_text("utf-8"))
    with previewing(tmp_path, command="edit") as editor:
        root, version = urlsplit(editor.url).path, editor.until(lambda state: "study" in state)
        change = {"version": version["study"]["version"]}
        change["edits"] = [{"do": "set", "path": ["study", "title"], "value": "Changed"}]
        attempts = [("/", {}), (f"/{'x' * 32}/", {}), (root, {"Origin": "http://elsewhere.test"})]
        attempts += [(root, {"Origin": "null"}), (root, {"Host": f"elsewhere.test:{editor.port}"})]
        for start, headers in attempts:
            for path in ("", "report", "main.js", "changes", "report.pdf"):
                assert editor.get(start + path, **headers)[0] == 403
            for path in ("change", "try", "write"):
                assert editor.post(start + path, change, **headers)[0] == 403
        assert editor.get(f"{root}../study.yaml")[0] == 404
        assert editor.post(f"{root}change", change | {"edits": [{"do": "burn"}]})[0] == 400
        assert b"changed elsewhere" in editor.post(f"{root}change", change | {"version": "0"})[1]
        assert study.read_text("utf-8") == text
        assert editor.post(f"{root}change", change)[0] == 200
        assert "title: Changed" in study.read_text("utf-8")
