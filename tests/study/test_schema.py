"""The schema, as an editor uses it."""

import json

import jsonschema
import pytest
from helpers import CONFIGS, run, study_text
from ruamel.yaml import YAML


@pytest.fixture(scope="module")
def problems():
    schema = json.loads(run("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)

    def find(text):
        data = json.loads(json.dumps(YAML(typ="safe", pure=True).load(text), default=str))
        return [error.message for error in jsonschema.Draft7Validator(schema).iter_errors(data)]

    return find


@pytest.mark.parametrize("path", sorted(CONFIGS.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_example_is_valid(problems, path):
    assert problems(path.read_text("utf-8")) == []


@pytest.mark.parametrize(
    "changes", [{"icc": 0.1}, {"power": 80}, {"test": "W5"}, {"design": "anova"}]
)
def test_mistakes_are_flagged(problems, changes):
    assert problems(study_text(**changes))
