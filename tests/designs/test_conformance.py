"""What every design must do. The designs are found by name, and tried from their examples."""

import json
import math
import pickle
import random
import re

import generated
import pytest
from helpers import ROOT, call, row, solve, visible_text

import vereport
from vereport import designs
from vereport.errors import StudyError
from vereport.model.design import Design, SizedDesign
from vereport.study.load import solve_analysis

ALL = [designs.find(name) for name in designs.NAMES]
SIZED = [design for design in ALL if isinstance(design, SizedDesign)]
ONE_BOUND = {"design": "cases", "solve_for": "power", "alpha": 0.025, "ve0": 0.3, "ve1": 0.6}
ONCE_CRASHED = [
    ONE_BOUND | {"sequential": {"spending": "obrien_fleming", **looks}}
    for looks in ({"looks": [75, 150], "futility_bounds": [31, None]}, {"looks": [150]})
]


def each(some):
    return pytest.mark.parametrize("design", some, ids=lambda design: design.name)


def ways(design):
    """The example under each test and each method that gives the same answer every time."""
    keys = generated.example(design.name)
    keys = {
        k: v
        for k, v in keys.items()
        if k not in (*design.variants, "sawtooth", "method", "uncertainty")
    }
    keys |= {"allocation_ratio": 1, "check": "none"}
    methods = [m for m in design.keys["method"].choices if m != "simulation"]
    tests = list(design.keys["test"].choices) if "test" in design.keys else [None]
    for method, test in [(methods[0], test) for test in tests] + [(methods[-1], tests[0])]:
        if test in ("fisher", "chi_square_cc"):  # which take no margin
            continue
        chosen = {
            "method": method,
            "test": test,
            "sawtooth": "first" if method == "exact" else None,
        }
        yield {
            name: value
            for name, value in (keys | chosen).items()
            if value is not None and name in ("design", *(key.name for key in design.inputs))
        }


def at_size(design, keys, less=0):
    """The keys with the size given: the solved one, or so many steps smaller."""
    counted, solved = design.counted, solve_analysis(keys).base
    sized = counted.at_step(solved, counted.step(solved) - less).row(0)
    dropped = ("power", "sawtooth", "rounding", "solve_for")
    dropped += (getattr(counted, "ratio", ""),) * (len(counted.size_keys) > 1)
    kept = {name: value for name, value in keys.items() if name not in dropped}
    return kept | {name: sized[name] for name in counted.size_keys}


@each(ALL)
def test_a_design_is_a_declaration_with_its_files(design):
    assert type(design) in (Design, SizedDesign)
    assert all(len(type(part).__bases__[0].__bases__) == 1 for part in design.all_parts)
    assert pickle.loads(pickle.dumps(design)).keys == design.keys
    assert getattr(vereport, design.name).__name__ == design.name
    for name in ("notebooks/{}.ipynb", "templates/statements/{}.md.j2", "configs/{}.yaml"):
        assert (ROOT / name.format(design.name)).is_file()


@each(ALL)
def test_every_column_is_declared(design):
    solved = solve_analysis(generated.example(design.name))
    assert set(solved.rows) - {"is_harm"} <= set(design.keys)


@each(SIZED)
def test_the_size_is_the_least_that_will_do(design):
    for keys in ways(design):
        found = row(**keys)
        again, smaller = (row(**at_size(design, keys, less), solve_for="power") for less in (0, 1))
        assert smaller["power"] < keys["power"] <= found["power"] == again["power"], keys


@each(SIZED)
def test_the_goals_invert_each_other(design):
    for keys in ways(design):
        found, goal = row(**keys), design.effect.goal
        sized = {k: v for k, v in at_size(design, keys).items() if k not in design.effect.keys}
        detected = row(**sized, solve_for=goal, power=found["power"])
        assert detected[goal] == pytest.approx(found[goal], abs=1e-7), keys


@each(ALL)
def test_extreme_inputs_give_a_result_or_a_clear_error(design):
    generator, solved = random.Random(design.name), 0
    plain = next(ways(design)) if design in SIZED else generated.example(design.name)
    numeric = [key for key in design.inputs if key.varies and key.name in plain and not key.choices]
    for _ in range(60):
        changed = generator.sample(numeric, 2)
        keys = plain | {key.name: generator.choice(generated.extremes(key)) for key in changed}
        try:
            found = solve(**keys)["rows"][0]
        except StudyError as error:
            assert all(re.fullmatch(r"[\w.\[\]]+: .+[.?]", each) for each in error.problems)
            continue
        solved += 1
        if design in SIZED:
            assert found["target_power"] <= found["power"] <= 1, keys
            assert 1 <= found[design.total] < math.inf, keys
    assert solved >= 5


@each(ALL)
def test_whatever_is_accepted_renders_in_every_format(design, tmp_path):
    analyses = [keys for keys in ONCE_CRASHED if keys["design"] == design.name]
    analyses += generated.accepted(design.name, 4 if "sequential" in design.keys else 2)
    study = {"study": {"title": "A trial"}, "analyses": analyses}
    (tmp_path / "study.yaml").write_text(json.dumps(study))
    call("render", "study.yaml", "-o", ".", "--to", "html,pdf,docx", cwd=tmp_path)
    for suffix in ("html", "pdf", "docx"):
        text = visible_text(tmp_path / "study" / f"study.{suffix}")
        assert text.count("Summary statement") >= len(analyses)
        assert not re.search(r"\b(nan|inf|None)\b|\{\{|\*\*|\\[a-z]{3}|&#", text)
