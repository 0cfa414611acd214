"""Values in an epidemiologist's words mean what they say."""

import pytest
from helpers import calculated, call, mistakes, study_text

from vereport.study.load import read_bytes

RATES = {"design": "poisson_rates", "p_control": None, "check": "none"}


def rows(*lines, **changes):
    return calculated(study_text(*lines, **changes))[0]["rows"]


def column(name, *lines, **changes):
    return [row[name] for row in rows(*lines, **changes)]


@pytest.mark.parametrize(
    "typed",
    [
        *("1.5 per 100 person-years", "1,5 per 100 Person Years", "1.5/100 PY", "1.5/100py"),
        *("15 per 1000 child-years", "15 per 1,000 patient-years at risk", "1.5% per year"),
        *("0.015/yr", "0.015 per person-year", "1,500 per 100,000 per year", "1500/100,000/year"),
        *("1.500 per 100.000 person-years", "15 cases per thousand people per annum", "15‰"),
        *("1500/100,000", "1500/100 000", "1500/100\u202f000", "1500/100.000", "1500 per 100k"),
        *("1500 per 10^5", "15 in 1000", "0.125 per 100 person-months", "0.75% per 6 months"),
        *("1.5 per cent annually", "15000 per million", "[1500/100,000 person-years]"),
        *("1·5 per 100 p-y", "1.5 (per 100 PY)", "1500 per 10⁵ p.y.", "1.5 × 10⁻²", "1·5·10^-2"),
        *("1500/1,00,000", "[1500/1,00,000]", "1500 per lakh", "1.5% (per year)"),
    ],
)
def test_an_incidence_rate(typed):
    (row,) = rows("time_unit: year", "exposure: 1", f"rate_control: {typed}", **RATES)
    assert (row["rate_control"], row["n_total"]) == (0.015, 16508)


@pytest.mark.parametrize(
    ("typed", "risks"),
    [
        ("3 per 1000", [0.003]),
        ("15/100.000", [0.00015]),
        ("1/1,500", [1 / 1500]),
        ("2 percent", [0.02]),
        ("[150/100,000, 2/1,000,000]", [0.0015, 2e-6]),
        ("1 per 1000, 2 per 1000; 3 per 10 000", [0.001, 0.002, 0.0003]),
        ("1 per 1000 to 3 per 1000 by 1 per 1000", [0.001, 0.002, 0.003]),
        ("1/100 2/100", [0.01, 0.02]),
        ("0.01 2/100", [0.01, 0.02]),
    ],
)
def test_a_risk(typed, risks):
    assert column("p_control", p_control=typed, check="none") == pytest.approx(risks, rel=1e-11)


def test_a_denominator_s_comma_does_not_end_a_value_in_braces():
    keys = "design: poisson_rates, alpha: 0.025, power: 90%, ve0: 30%, ve1: 60%, exposure: 1"
    text = f"analyses: [{{rate_control: 1500/100,000 person-years, {keys}}}]"
    (row,) = calculated(text)[0]["rows"]
    assert (row["n_total"], row["time_unit"]) == (16508, "year")


def test_a_rate_s_unit_is_converted_or_else_sets_the_study_s():
    rate = "rate_control: 1.5 per 100 person-years"
    (monthly,) = rows(rate, "time_unit: month", "exposure: 12", **RATES)
    (yearly,) = rows("exposure: 12 months", rate, **RATES)
    assert (monthly["rate_control"], monthly["n_total"]) == (0.00125, 16508)
    assert (yearly["time_unit"], yearly["exposure_control"], yearly["n_total"]) == (
        "year",
        1,
        16508,
    )
    paired = "scenarios: [{rate_control: 15/1000 py}, {rate_control: 3 per 100 py}]"
    assert column("time_unit", paired, "exposure: 1", **RATES) == ["year", "year"]


@pytest.mark.parametrize(
    ("typed", "years"),
    [
        *((t, [1.5]) for t in ("1 year 6 months", "1 year and 6 months", "1y6mo", "1 yr + 6 mo")),
        ("[1 year 6 months, 2 years]", [1.5, 2]),
        ("6 months to 1 year 6 months by 6 months", [0.5, 1, 1.5]),
        ("[1 year, 6 months]", [1, 0.5]),
        ("[1,18 months]", [1, 1.5]),
        ("6 months 1 year", [0.5, 1]),
        ("1 year 18 months", [1, 1.5]),
    ],
)
def test_a_duration_in_two_units(typed, years):
    lines = ("time_unit: year", "rate_control: 0.015", f"exposure: {typed}")
    assert column("exposure_control", *lines, **RATES) == years


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        (["rate_control: 41/28.010", "exposure: 1"], "41/28010 or 41/28.01"),
        (["rate_control: [41/28,010]", "exposure: 1"], "inside brackets"),
        (["rate_control: 1,500 per 100000", "exposure: 1"], "1500 per 100000 or 1.5 per"),
        (["rate_control: 1 500 per 100 000 py", "exposure: 1"], "no space between thousands"),
        (["rate_control: 1 250/100 000", "exposure: 1"], "Write 1250/100 000"),
        (["rate_control: [1 250/100 000]", "exposure: 1"], "Write 1250/100 000"),
        *(
            ([f"rate_control: {typed}", "exposure: 1"], "in full")
            for typed in ("150/100.00", "150 per 100,00", "15/10,0000", "15/1000,000", "1/100 00")
        ),
        (["rate_control: [150/100,00]", "exposure: 1"], "in full"),
        (["rate_control: 150 per 105", "exposure: 1"], "write 150 per 100000;"),
        (["rate_control: 105 per 103 py", "exposure: 1"], "write 105 per 1000 py;"),
        (["rate_control: [1,5% per year]", "exposure: 1"], "inside brackets"),
        (["rate_control: 1% per year", "exposure: [1,095 days]"], "inside brackets"),
        (["rate_control: 1% per year", "exposure: [1,460 Days]"], "inside brackets"),
        (["rate_control: 2 per 100 person-seasons", "exposure: 1"], "Keep its denominator"),
        (["rate_control: 1% per year", "exposure: 1 year, 6 months"], "1 year 6 months for one"),
        (["rate_control: 1% per year", "exposure: 1 1/2"], "3/2 or [1, 1/2]"),
        (["rate_control: 1% per year", "exposure: [1 year, 1,5 years]"], "inside brackets"),
        (["rate_control: [1% per year, 1% per month]", "exposure: 1"], "time_unit: is missing"),
        (["rate_control: 1.5", "exposure: 1", "time_unit: 100 person-years"], "keep the number"),
        (["rate_control: 0.01", "exposure: 1", "dropout: 5% per year"], "a rate in time"),
    ],
)
def test_what_has_two_readings_is_refused(lines, says):
    (message,) = mistakes(study_text(*lines, **RATES))
    assert says in message


@pytest.mark.parametrize(
    ("lines", "alpha", "sides"),
    [
        *(([], typed, 1) for typed in ("0.025 one-sided", "2.5% (1-sided)", "One-tailed 0.025")),
        *(([], typed, 2) for typed in ("0.05 two-sided", "5%, two sided", "0.05 (2-tailed)")),
        *(([f"sides: {typed}"], 0.05, 2) for typed in ("two-sided", "Two", "2-sided")),
        (["sides: one-sided"], 0.025, 1),
        (["sides: 2"], "0.05 two-sided", 2),
        (["scenarios: [{alpha: 0.05, two-sided}]"], None, 2),
    ],
)
def test_sides_in_words(lines, alpha, sides):
    (row,) = rows(*lines, alpha=alpha)
    assert (row["alpha"], row["sides"], row["n_total"]) == (0.025 * sides, sides, 10872)


@pytest.mark.parametrize(
    ("lines", "alpha", "says"),
    [
        (["sides: 1"], "0.05 two-sided", "contradicts alpha"),
        ([], "[0.025 one-sided, 0.05 two-sided]", "in scenarios"),
        ([], "[0.025, 0.05 two-sided]", "same sides"),
    ],
)
def test_sides_that_disagree(lines, alpha, says):
    (message,) = mistakes(study_text(*lines, alpha=alpha))
    assert says in message


@pytest.mark.parametrize(
    ("typed", "ratios"),
    [
        ("3 to 2", [1.5]),
        ("Equal", [1]),
        ("2:1 (vaccine:placebo)", [2]),
        ("1:2 (placebo:vaccine)", [2]),
        ("1 to 2, control vaccine to VX-1", [2]),
        ("[equal, 2:1 (active:placebo)]", [1, 2]),
    ],
)
def test_an_allocation_in_words(typed, ratios):
    assert column("allocation_ratio", allocation_ratio=typed, check="none") == ratios


@pytest.mark.parametrize("typed", ["2:1 (A:B)", "[1:2, 1:3 (placebo:vaccine)]"])
def test_an_allocation_whose_order_is_in_doubt(typed):
    assert "VACCINE:CONTROL" in mistakes(study_text(allocation_ratio=typed))[0]


def test_a_count_in_lakhs_or_powers_of_ten():
    keys = {"solve_for": "power", "power": None, "check": "none"}
    for typed in ("1,00,000", "10⁵", "1 × 10^5"):
        assert column("n_control", n_control=typed, **keys) == [100_000]
    assert "not a number" in mistakes(study_text(n_control="10,50,100", **keys))[0]


@pytest.mark.parametrize(("typed", "warns"), [("12/105", True), ("12 out of 105", False)])
def test_a_fraction_that_may_have_lost_a_superscript(typed, warns):
    (analysis,) = read_bytes(study_text(p_control=typed).encode(), "s").analyses
    assert (analysis.written["p_control"], bool(analysis.doubts)) == (12 / 105, warns)


KEYS = "{design: proportions, alpha: 0.025, power: 90%, ve0: 30%, ve1: 60%, p_control: 2%}"


@pytest.mark.parametrize("dash", ["", "- "])
def test_analyses_keyed_by_name(dash):
    text = f"analyses:\n  {dash}Primary efficacy: {KEYS}\n  {dash}design: {KEYS}"
    found = [(each["name"], each["rows"][0]["n_total"]) for each in calculated(text)]
    assert found == [("Primary efficacy", 10872), ("design", 10872)]
    (message,) = mistakes(text.replace("{design", "{name: Other, design", 1))
    assert message.startswith("study.yaml:2: ") and "second name" in message


def test_only_a_report_needs_a_title(tmp_path):
    (tmp_path / "s.yaml").write_text(f"analyses: [{KEYS}]")
    assert "10,872" in call("calc", "s.yaml", cwd=tmp_path).stdout
    said = call("render", "s.yaml", cwd=tmp_path, status=2).stderr
    assert said.startswith("s.yaml:1: study.title: is missing")


@pytest.mark.parametrize(
    ("pasted", "seen"),
    [
        ("\uf0b7 fever \uf0b3 38\uf0b0C", "• fever ≥ 38°C"),
        ("\uf0d8 IFN-\uf067 \uf0a3 5 \uf06dg, \uf044 \uf0b1 2", "• IFN-γ ≤ 5 μg, Δ ± 2"),
    ],
)
def test_word_s_symbols_are_restored(pasted, seen):
    study = read_bytes(study_text(f"endpoint: {pasted}").encode(), "s")
    assert study.analyses[0].endpoint == seen


@pytest.mark.parametrize(
    ("title", "warns"),
    [("Study # 301 of VX-1", True), ("Study #one", True), ("Study  # its title", False)],
)
def test_text_that_may_have_become_a_comment(title, warns, tmp_path):
    (tmp_path / "s.yaml").write_text(study_text().replace("A trial", title))
    said = call("calc", "s.yaml", cwd=tmp_path).stderr
    assert (said.startswith("s.yaml:2: warning: study.title") and "in quotes" in said) == warns
