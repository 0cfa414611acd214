"""Files as people save and type them give the result of a clean one."""

import codecs

import pytest
from helpers import calculated, mistakes, study_text

from vereport.study.load import read_bytes

CLEAN = """\
study:
  title: Étude – phase 3
analyses:
  - name: Première
    design: poisson_rates
    alpha: 0.025
    power: 0.8
    ve0: -0.5
    ve1: [0, 0.1, 0.2]
    rate_control: 0.01
    exposure: 2
    time_unit: year
    allocation_ratio: 2
    test: W5
    dropout: 0.2
    check: none
"""


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-32"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", " \t\n").encode(),
        CLEAN.replace(" ", "\u00a0").encode(),
        CLEAN.replace(": ", ":\t").encode(),
        f"---\n{CLEAN}...\n".encode(),
    ],
)
def test_ways_of_saving(data):
    assert calculated(data) == calculated(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("name: Première", "name: “Première”"),
        ("design: poisson_rates", "design: ‘poisson_rates’"),
        ("design: poisson_rates", "Design: Poisson Rates"),
        ("analyses:", "ANALYSES:"),
        ("rate_control:", "Rate-Control:"),
        ("  - name", "  – name"),
        ("test: W5", "test: w5"),
        ("time_unit: year", "time_unit: Years"),
        ("-0.5", "−0.5"),
        ("-0.5", "–50%"),
        ("-0.5", "−\u00a050 %"),
        ("-0.5", "-1/2"),
        ("ve0: -0.5", "ve0: “-0.5”"),
        ("0.025", "2.5 %"),
        ("0.025", "2,5%"),
        ("0.025", "0,025"),
        ("0.025", ".025"),
        ("0.025", "25e-3"),
        ("0.01", "1E-2"),
        ("dropout: 0.2", "dropout: 20%"),
        ("ratio: 2", "ratio: 2:1"),
        ("ratio: 2", 'ratio: "4 : 2"'),
        ("exposure: 2", "exposure: 24 months"),
        ("exposure: 2", "exposure: 2y"),
        ("[0, 0.1, 0.2]", "0 to 20% by 10%"),
        ("[0, 0.1, 0.2]", "0 TO 0.25 BY 0.1"),
        ("[0, 0.1, 0.2]", "0 0.1 0.2"),
        ("[0, 0.1, 0.2]", "0, 0.1, 0.2"),
        ("[0, 0.1, 0.2]", "0; 0,1; 0,2"),
        ("[0, 0.1, 0.2]", "[0,0.1,0.2]"),
        ("[0, 0.1, 0.2]", "[0, “10%”, 20 %]"),
        ("[0, 0.1, 0.2]", "[0, 0.1 to 0.2 by 0.1]"),
        ("[0, 0.1, 0.2]", "\n      - 0\n      - 0,1\n      - 0,2"),
    ],
)
def test_ways_of_typing(clean, typed):
    assert clean in CLEAN
    assert calculated(CLEAN.replace(clean, typed)) == calculated(CLEAN)


@pytest.mark.parametrize("typed", ["5,120", "5\u202f120", "5'120", "5_120", "5120.0", "5.12e3"])
def test_a_count_may_have_its_thousands_separated(typed):
    text = study_text(f"n_control: {typed}", solve_for="power", power=None)
    assert calculated(text)[0]["rows"][0]["n_control"] == 5120


def front(lines):
    """The ``study`` section as it is read, with these lines in it."""
    return read_bytes(study_text().replace("  title: A trial", lines).encode(), "s").front


@pytest.mark.parametrize(
    "typed",
    [
        *("2026-03-25", "2026/3/25", "25 March 2026", "March 25, 2026", "25-Mar-2026"),
        *("25MAR2026", "25/03/2026", "3/25/2026", "25.03.2026", "25th of March, 2026"),
    ],
)
def test_dates(typed):
    assert front(f"  title: T\n  date: {typed}")["date"] == "2026-03-25"


@pytest.mark.parametrize(
    "typed", ["1.10", "007", "NO", "null", "1e3", "2:1", "2026-03-04", "a\u00a0“b” – c’s −1"]
)
def test_text_is_kept_as_typed(typed):
    assert front(f"  title: {typed}")["title"] == typed


def test_a_block_of_text_is_not_normalised():
    assert front("  title: |\n    – one:\u00a0“a”\n    two")["title"] == "– one:\u00a0“a”\ntwo"


@pytest.mark.parametrize(
    ("clean", "typed", "line", "cause"),
    [
        ("exposure: 2", "exposure: 5,120", 11, "thousands or decimals"),
        ("check: none", "simulations: 5,12", 16, "three digits after it"),
        ("check: none", "simulations: 5.000", 16, "thousands or decimals"),
        ("check: none", "n_control: 5 120", 16, "thousands or values"),
        ("check: none", "n_control: [5,120]", 16, "inside brackets"),
        ("check: none", "n_control: [1,500,2,500]", 16, "inside brackets"),
        ("ve0: -0.5", "ve0: [-1,250 %]", 8, "inside brackets"),
        ("[0, 0.1, 0.2]", "[0,1, 0,2]", 9, "decimal comma"),
        ("0.025", "[0,025]", 6, "decimal comma"),
        ("check: none", "base: {ve1: 0,1}", 16, "decimal comma"),
        ("[0, 0.1, 0.2]", "10 to 50% by 10%", 9, "some of its numbers have a %"),
        ("[0, 0.1, 0.2]", "0 to 0.5", 9, "no step"),
        ("[0, 0.1, 0.2]", "0.5 to 0 by 0.1", 9, "never gets"),
        ("power: 0.8", "power: 80", 7, "write 0.8 or 80%"),
        ("power: 0.8", "power: yes", 7, "not a number"),
        ("power: 0.8", "power: .nan", 7, "not a number"),
        ("    time_unit: year", "    sides: 1\n    max: 1", 13, "unknown key"),
        ("analyses:", "  date: 03/04/2026\nanalyses:", 3, "2026-03-04 or 2026-04-03"),
        ("analyses:", "  date: March 2026\nanalyses:", 3, "needs a day"),
        ("analyses:", "  date: 2026-02-30\nanalyses:", 3, "not a date"),
        ("analyses:", "  protocol: VX #301\nanalyses:", 3, "#301 as a comment"),
        ("Étude –", "Étude:", 2, "in quotes"),
        ("    alpha", "\talpha", 6, "tab"),
        (CLEAN, "", 1, "empty"),
        (CLEAN, "# only a comment\n", 1, "empty"),
        (CLEAN, "ve1,power\n0.6,0.9\n", 1, "not a study file"),
        (CLEAN, "PK\x03\x04", 1, "Word or Excel"),
        (CLEAN, f"{CLEAN}---\n{CLEAN}", 17, "second YAML document"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(clean, typed, line, cause):
    found = mistakes(CLEAN.replace(clean, typed))
    assert any(m.startswith(f"study.yaml:{line}: ") and cause in m for m in found), found


def test_a_mixture_of_encodings_is_refused():
    (message,) = mistakes(CLEAN.encode() + "# é\n".encode("cp1252"))
    assert "Save it as UTF-8" in message


def test_a_duration_with_a_unit_needs_the_study_s_unit():
    typed = CLEAN.replace("    time_unit: year\n", "").replace("exposure: 2", "exposure: 6 months")
    (message,) = mistakes(typed)
    assert "6 months has a unit, but time_unit is missing" in message


def test_a_null_of_minus_ten_is_legal_and_earns_a_warning():
    (analysis,) = calculated(CLEAN.replace("ve0: -0.5", "ve0: -10"))
    assert analysis["rows"][0]["ve0"] == -10
    assert any(w["code"] == "suspect_ve0" and "-10%" in w["message"] for w in analysis["warnings"])
