"""Past a limit, the real command refuses, within a memory cap and without doing the work."""

import sys

import pytest
from helpers import run, study_text

BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 15)
)
NESTED_ALIASES = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 50))
WIDE = "0.4 to 0.9 by 0.00001"
COX = {"design": "cox", "p_control": None, "p_event_control": 0.01}
CASES = {"design": "cases", "p_control": None}
HOPELESS = {
    "a large file": (study_text() + "#" * 2**20, "1 MB"),
    "an alias bomb": (BOMB, "250,000 values"),
    "an alias of itself": ("a: &a [*a]", "names no anchor"),
    "deep brackets": ("a: " + "[" * 100_000, "20 deep"),
    "deep aliases": (NESTED_ALIASES, "20 deep"),
    "a long list": ("a: [" + "1," * 400_000 + "]", "250,000 values"),
    "a long range": (study_text(ve1="0 to 0.9 by 1e-12"), "9e+11 steps"),
    "a vast exponent": (study_text(ve1="1e-999999999"), "not a number"),
    "a large grid": (study_text(ve1=WIDE, power=WIDE, p_control=WIDE), "100,000 scenarios"),
    "many large analyses": (
        study_text(ve1=WIDE).replace("  - ", "  - &a\n    ") + "  - *a\n" * 5000,
        "100,000 scenarios",
    ),
    "a tiny effect": (study_text(ve1=0.300001), "1,000,000,000 participants"),
    "too many cases": (study_text("method: exact", ve1=0.305), "100,000 cases"),
    "too many cases, event-driven": (study_text(ve1=0.301, **CASES), "100,000 cases"),
    "a runaway exact search": (study_text("method: exact", p_control=1e-6), "minutes"),
    "many exact searches": (study_text("method: exact", ve1="0.4 to 0.9 by 0.0001"), "minutes"),
    "many simulations": (study_text("check: all", ve1=WIDE, **COX), "minutes"),
    "too many looks": (
        study_text("sequential: {looks: 0.01 to 1 by 0.01, spending: pocock}", **CASES),
        "at most 20",
    ),
}


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))


@pytest.mark.parametrize("name", HOPELESS)
def test_refused(name, tmp_path):
    text, says = HOPELESS[name]
    (tmp_path / "s.yaml").write_text(text)
    cap = {"preexec_fn": cap_memory} if sys.platform == "linux" else {}
    # The time-out only stops a hang; speed is the benchmark's matter.
    assert says in run("calc", "s.yaml", cwd=tmp_path, status=2, timeout=120, **cap).stderr


def test_a_grid_too_long_for_a_report_is_left_to_calc(tmp_path):
    (tmp_path / "s.yaml").write_text(study_text(ve1="0.5 to 0.7 by 0.0001"))
    assert (
        "s.yaml:8: analyses[0].ve1: 2,001 scenarios"
        in run("render", "s.yaml", cwd=tmp_path, status=2).stderr
    )
    assert len(run("calc", "s.yaml", "--format", "csv", cwd=tmp_path).stdout.splitlines()) == 2002
