"""The Python functions."""

import dataclasses
import inspect
import json
import pickle
import pkgutil

import numpy as np
import pytest
from helpers import CONFIGS, SMALL, run, write_study

import vereport

KEYS = {key: value for key, value in SMALL.items() if key != "design"}


def test_the_public_names():
    """This list may grow, and never shrink."""
    assert set(vereport.__all__) >= {
        *("proportions", "poisson_rates", "cox", "cluster", "burden_of_illness", "cases"),
        *("estimate", "load_study", "render", "Result", "Study", "StudyError", "RenderError"),
        "__version__",
    }
    assert all(getattr(vereport, name) for name in vereport.__all__)


def test_keys_are_keyword_only_and_typed():
    parameters = inspect.signature(vereport.poisson_rates).parameters
    assert {"rate_control", "exposure", "scenarios"} <= set(parameters)
    assert all(
        p.kind is p.KEYWORD_ONLY and p.annotation is not p.empty for p in parameters.values()
    )
    with pytest.raises(TypeError):
        vereport.proportions(0.025)


def test_a_result_is_frozen_and_displays():
    result = vereport.proportions(**KEYS | {"ve1": np.array([0.6, 0.7])}, dropout=None)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.base = 1
    copy = result.table
    copy["n_control"] = 0
    assert list(result.table.n_control) == [5436, 2793]
    assert result.table.n_control.dtype.kind == "i"
    assert "10,872 evaluable participants (5,436 in each arm)" in result.statement
    assert "<table" in result._repr_html_()
    assert list(result.plot().axes[0].lines[0].get_ydata()) == [10872, 5586]
    assert result.plot()._repr_svg_().startswith("<svg")


@pytest.mark.parametrize("design", vereport.designs.NAMES)
def test_every_design_plots(design):
    (result,) = vereport.load_study(CONFIGS / f"{design}.yaml").results
    assert result.design == design
    assert result.plot().axes[0].get_ylabel()


def test_bad_arguments_are_study_errors():
    with pytest.raises(vereport.StudyError) as refusal:
        vereport.proportions(**KEYS | {"power": 90, "ve0": True}, drop_out=0.1)
    assert sorted(problem.split(":")[0] for problem in refusal.value.problems) == [
        "drop_out",
        "power",
        "ve0",
    ]
    assert pickle.loads(pickle.dumps(refusal.value)).problems == refusal.value.problems


def test_render_calc_and_the_functions_give_the_same_numbers(tmp_path):
    study = write_study(tmp_path / "trial.yaml", "dropout: 0.1", ve1="[0.6, 0.7]")
    folder = vereport.render(study, tmp_path / "out", to="html")
    stored = (folder / "results.json").read_text("utf-8")
    assert (
        stored
        == run("calc", study, "--format", "json").stdout
        == vereport.load_study(study).to_json()
    )
    table = vereport.proportions(**KEYS | {"ve1": [0.6, 0.7]}, dropout=0.1).table
    records = table.astype(object).where(table.notna(), None).to_dict("records")
    assert records == json.loads(stored)["analyses"][0]["rows"]


def test_render_works_inside_a_running_event_loop(tmp_path):
    """As it must in Jupyter."""
    import asyncio

    async def inside():
        return vereport.render(write_study(tmp_path / "trial.yaml"), tmp_path, to="html")

    assert (asyncio.run(inside()) / "trial.html").is_file()


def test_no_module_hides_a_public_name():
    modules = {module.name for module in pkgutil.iter_modules(vereport.__path__)}
    assert not modules & set(vereport.__all__)
