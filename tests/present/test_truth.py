"""Every sentence is true for its inputs: studies whose reports could easily say too much."""

import json
import re
import shutil
from pathlib import Path

import lxml.html
import prose
import pytest
from helpers import CONFIGS, ROOT, call, codes, mistakes, row, solve, visible_text

import vereport
from vereport import designs
from vereport.solving import warnings

STUDIES = Path(__file__).with_name("studies")
RENDERED = sorted(path for path in STUDIES.glob("*.yaml") if path.stem != "harm-detectable")
WITH_RELEASED_NOTEBOOKS = STUDIES / "released-notebooks.yaml"
RELEASED = ROOT / "tests" / "fixtures" / "release-0.1"


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("truth")
    to_html = ("-o", folder, "--to", "html")
    shipped = [path for path in RENDERED if path != WITH_RELEASED_NOTEBOOKS]
    call("render", *shipped, CONFIGS / "influenza-trial.yaml", *to_html)
    call("render", WITH_RELEASED_NOTEBOOKS, "--notebooks", RELEASED / "notebooks", *to_html)
    return folder


def text(reports, stem):
    return " ".join(visible_text(reports / stem / f"{stem}.html").split())


def analyses(reports, stem):
    return json.loads((reports / stem / "results.json").read_bytes())["analyses"]


@pytest.mark.parametrize("study", RENDERED, ids=lambda path: path.stem)
def test_the_prose_is_as_stored(reports, study, file_regression):
    prose.assert_as_stored(reports / study.stem, file_regression)


@pytest.mark.parametrize(
    ("stem", "first_page", "anywhere", "never"),
    [
        ("burden-null", [], ["takes the control’s scores"], []),
        (
            "check-supports",
            [],
            ["82.4%", "Each formula, beside the test"],
            ["supports"],
        ),
        ("close-looks", ["set by the spacing of the looks"], [], []),
        (
            "estimate-beats-bound",
            [],
            ["nominal two-sided 95%"],
            ["data show", "show superiority to"],
        ),
        (
            "fixed-end",
            ["assumes that the trial waits for them", "88.2%"],
            ["51.2%", "11,214"],
            ["No loss", "as it will be run"],
        ),
        ("governs-allocation", ["14,210 participants", "91.2%"], ["On its own"], ["needs more"]),
        (
            "governs-clusters",
            ["122 clusters"],
            ["122 clusters (61 in each arm) give"],
            ["trial needs 7 "],
        ),
        ("harm-not-drawn", [], ["−56.6%", "shows harm"], ["cannot be estimated"]),
        ("idle-advice", [], ["understates the power"], ["larger than"]),
        ("loss-is-an-allowance", ["losses occur at a rate of 0.1"], [], ["allowance for dropout"]),
        ("optimal-is-worse", ["1,975", "1,822"], ["saves nothing"], ["saves 311", "trial needs"]),
        ("other-tail", ["0.0766"], [], ["supports"]),
        ("oversized", ["98.2%", "3,462"], [], ["needs 5,344", "trial needs", "supports"]),
        (
            "posterior-rule",
            ["type I error 0.0218"],
            ["posterior thresholds of"],
            ["α = 0.025", "level of 0.025"],
        ),
        (
            "refuted-headline",
            ["power to show", "short of that target"],
            [],
            ["90.0% power", "trial needs"],
        ),
        ("sensitivity-figure", [], ["against the true efficacy and control attack rate"], []),
        ("two-rules", ["lowers them to 34 and 45"], ["34, 45"], ["37, 55"]),
        ("unsound-in-silence", ["only 3 clusters", "episodes"], ["for a rare disease"], []),
        (
            "influenza-trial",
            ["tested in order", "keeps the family’s type I error"],
            [],
            ["6,344"],
        ),
    ],
)
def test_what_a_report_says(reports, stem, first_page, anywhere, never):
    said = text(reports, stem)
    assert [part for part in first_page if part not in said.partition("Contents")[0]] == []
    assert [part for part in anywhere if part not in said] == []
    assert [part for part in never if part in said] == []


def test_the_figures_behind_them(reports):
    def first(stem):
        return analyses(reports, stem)[0]["rows"][0]

    assert first("burden-null")["check_alpha"] == pytest.approx(0.016, abs=0.004)
    assert first("other-tail")["other_tail_alpha"] == pytest.approx(0.0766, abs=5e-5)
    assert first("oversized")["check_n_total"] == 3462
    assert first("fixed-end")["enrol_total_90"] == 11214
    assert first("refuted-headline")["check_power"] == pytest.approx(0.53, abs=0.015)
    cox, cluster = (each["rows"] for each in analyses(reports, "unchecked-scenarios"))
    assert [each["check_power"] for each in cox[1:]] == pytest.approx([0.885, 0.861], abs=0.01)
    assert [each["check_alpha"] for each in cluster[1:]] == pytest.approx([0.04, 0.056], abs=0.006)


def test_a_harm_that_is_detectable_is_named():
    (message,) = mistakes((STUDIES / "harm-detectable.yaml").read_bytes())
    assert "near 4.2 is detectable, with alternative: less." in message


def test_an_open_interval_is_drawn():
    (result,) = vereport.load_study(STUDIES / "harm-not-drawn.yaml").results
    interval, _, arrow = result.plot().axes[0].lines[:3]
    assert interval.get_ydata()[0] < interval.get_ydata()[1] == pytest.approx(-0.566, abs=1e-3)
    assert list(arrow.get_xdata()) == [1]


def test_no_key_option_or_code_reaches_a_report(reports):
    names = {name for each in designs.NAMES for name in designs.find(each).keys}
    names |= {code for each in designs.NAMES for code in warnings.codes(designs.find(each))}
    words = [name for name in names if re.search(r"[_\d]", name)]
    words += ["method:", "test:", *(f"design: {name}" for name in designs.NAMES)]
    for report in reports.iterdir():
        said = prose.text_of(report)  # in which a formula’s p₀ is not the key p0
        assert [word for word in words if word in said] == []


def test_each_thing_is_said_once_and_other_roles_are_short(reports):
    assert text(reports, "governs-allocation").count("The subscripts") == 1
    assert text(reports, "governs-allocation").count("The trial will enrol") == 1
    page = lxml.html.parse(reports / "influenza-trial" / "influenza-trial.html")
    shown = page.xpath("//figure[preceding-sibling::h2[1][@id='analysis-2']]")
    assert [figure.get("class") for figure in shown] == ["table"]
    assert "Illustrative" not in text(reports, "influenza-trial").partition("Contents")[0]
    assert "not needed" not in text(reports, "influenza-trial")


def section(keys, *exhibits):
    from vereport.notebook import Section

    made = Section(keys)
    parts = made.statement() + made.warnings() + made.show(*exhibits)
    return " ".join(" ".join(lxml.html.fromstring(f"<div>{parts.html}</div>").itertext()).split())


RISKS = {
    "design": "proportions",
    "alpha": 0.025,
    "power": 0.9,
    "ve0": 0,
    "ve1": 0.6,
    "p_control": 0.02,
}
RATES = {"design": "poisson_rates", "alpha": 0.025, "power": 0.9, "ve0": 0, "ve1": 0.8}
RATES |= {"rate_control": 0.01, "exposure": 1}


def test_a_warning_is_printed_with_its_justification():
    said = section(RATES | {"rationale": {"oversized": "Safety sets the size."}})
    assert "Justification: Safety sets the size." in said
    assert codes(**RISKS, rationale={"oversized": "Stale."}) == {"unused_key"}


def test_rows_that_were_not_checked_are_marked():
    assert "not checked" in section(RISKS | {"ve1": [0.6, 0.7], "check": "base"}, "results")
    assert "not checked" not in section(RISKS | {"ve1": [0.6, 0.7]}, "results")


def test_labels_say_relative_efficacy():
    keys = RISKS | {"comparator": "active", "ve1": [0.6, 0.7], "rationale": {"ve0": "On efficacy."}}
    said = section(keys, "assumptions", "results", "sensitivity", "power_curve")
    assert re.findall(r"(\w+) [Ee]fficacy", re.sub("[Rr]elative efficacy", "", said)) == ["On"]


@pytest.mark.parametrize("alternative", ["greater", "less"])
def test_a_detectable_efficacy_is_shown_on_its_safe_side(alternative):
    keys = {k: v for k, v in RISKS.items() if k != "ve1"} | {
        "alternative": alternative,
        "check": "none",
    }
    for size in range(3000, 3400, 50):
        said = section(keys | {"solve_for": "ve1", "n_control": size}, "results")
        shown = re.search(r"true efficacy is (−?[\d.]+%),", said)[1]
        assert said.count(shown) == 2
        at = {"solve_for": "power", "n_control": size, "ve1": shown}
        assert 0.9 <= row(**{k: v for k, v in keys.items() if k != "power"}, **at)["power"] < 0.903


CASES = {"design": "cases", "alpha": 0.025, "power": 0.9, "ve0": 0.3, "ve1": 0.6}
CLUSTER = RISKS | {"design": "cluster", "p_control": 0.05, "cluster_size": 600, "icc": 0.001}
CHALLENGE = {"design": "estimate", "n_vaccine": 12, "n_control": 12, "cases_vaccine": 6}
CHALLENGE |= {"cases_control": 11, "test": "exact_conditional"}
GIVEN = {"solve_for": "power", "power": None}


@pytest.mark.parametrize(
    ("code", "keys", "says", "change"),
    [
        ("oversized", RATES, None, {}),
        (
            "power_shortfall",
            RISKS | {"design": "cox", "p_control": None, "p_event_control": 0.02, "ve0": 0.3},
            None,
            {},
        ),
        (
            "optimum_not_real",
            RISKS | {"test": "log", "ve1": 0.8, "allocation_ratio": "optimal"},
            None,
            {},
        ),
        (
            "size_inflated",
            RISKS
            | {"ve1": 0.9, "power": 0.8, "p_control": 0.5, "test": "score_skew", "method": "exact"},
            None,
            {},
        ),
        (
            "size_inflated",
            RATES | {"alpha": 0.05, "sides": 2, "test": "W1", "ve1": -3, "allocation_ratio": 0.25},
            None,
            {},
        ),
        ("few_cases", RISKS | GIVEN | {"ve1": 0.85, "p_control": 0.01, "n_control": 900}, None, {}),
        ("common_disease", CHALLENGE, None, {}),
        ("common_disease", CASES | {"p_control": 0.26}, None, {}),
        ("under_one_case", CASES | {"ve0": 0, "ve1": 0.95}, "nearer the null", {"ve1": 0.85}),
        (
            "under_one_case",
            CASES | GIVEN | {"ve1": 0.95, "cases_total": 9},
            "Raise cases_total",
            {"cases_total": 30},
        ),
        ("few_clusters", CLUSTER, "lower cluster_size", {"cluster_size": 200}),
        (
            "looks_coincide",
            CASES | {"ve1": 0.9, "sequential": {"looks": [0.5, 0.99, 1], "spending": "pocock"}},
            "drop one",
            {"sequential": {"looks": [0.5, 1], "spending": "pocock"}},
        ),
    ],
)
def test_following_the_advice_clears_the_warning(code, keys, says, change):
    keys = {name: value for name, value in keys.items() if value is not None}
    (message,) = (w["message"] for w in solve(**keys)["warnings"] if w["code"] == code)
    if says is None:
        change = dict([re.search(r"(?:Set|Use) (\w+): (\w+)", message).groups()])
        assert all(keys.get(name) != value for name, value in change.items())
    assert (says or "") in message and code not in codes(**keys | change)


@pytest.mark.parametrize("only", ["*", "statements/_*", "statements/[!_]*"])
def test_released_templates_and_notebooks_still_run(only, tmp_path):
    """A sponsor may have copied all of them, or some."""
    templates = RELEASED / "templates"
    for path in templates.rglob("*.*") if only == "*" else templates.glob(only):
        (target := tmp_path / "house" / path.relative_to(templates)).parent.mkdir(
            parents=True, exist_ok=True
        )
        shutil.copy(path, target)
    studies = [STUDIES / "constant-incidence.yaml", STUDIES / "governs-allocation.yaml"]
    studies += [STUDIES / "check-supports.yaml"] * (only == "*")
    own = ["--notebooks", RELEASED / "notebooks"] * (only == "*")
    call(
        "render",
        *studies,
        "--templates",
        "house",
        *own,
        "-o",
        ".",
        "--to",
        "html,pdf" if own else "html",
        cwd=tmp_path,
    )
    assert "10,156" in text(tmp_path, "constant-incidence")
    assert text(tmp_path, "governs-allocation").count("The subscripts") == 1
