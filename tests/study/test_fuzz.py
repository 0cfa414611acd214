"""Any bytes give a study or a clear error."""

import json
import math

from helpers import CONFIGS, SMALL
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from vereport import designs
from vereport.errors import StudyError
from vereport.study import keys, load, values
from vereport.study.nodes import Node
from vereport.study.quantities import Context
from vereport.study.scalars import Unreadable

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=list(HealthCheck),
)
KEYS = [
    *(key for key in keys.STUDY if key.name in ("sap_version", "date")),
    *(k for n in designs.NAMES for k in designs.find(n).inputs if not k.members),
]
PIECES = [
    *"0159.,-−+e%:/ ;_'\u00a0\t",
    " to ",
    " by ",
    "months",
    " year ",
    " per ",
    "person-years",
    " one-sided",
    "optimal",
    "000",
    "e99",
    "٣",
    "²",
    "Mar",
]
SYNTAX = [*"[]{}:,-#&*!|>?\"'\n\t ", "<<: ", "- ", ": ", "null", "*a", "&a ", "\\", "“", "\n    "]
EXAMPLES = [(CONFIGS / f"{name}.yaml").read_text("utf-8") for name in (*designs.NAMES, "c4591001")]
NAMES = sorted(
    {k.name for k in KEYS} | {"scenarios", "base", "rationale", "sequential", "looks", "spending"}
)

typed = st.lists(st.sampled_from(PIECES), max_size=9).map("".join)
trees = st.recursive(
    st.none() | typed | st.sampled_from([0, 0.5, 1, 2, 100, "exact", "power", "pocock", "ve1"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(NAMES), inner, max_size=3)
    ),
    max_leaves=6,
)


def read(data):
    """Read a study. One that is accepted reads back the same from its clean values."""
    try:
        study = load.read_bytes(data, "s.yaml")
    except StudyError as error:
        assert error.problems
        assert all(problem.startswith(("s.yaml", "…")) for problem in error.problems)
    else:
        assert load.read_values(json.loads(json.dumps(study.written))).written == study.written


@settings(seeded, max_examples=1500)
@given(st.sampled_from(KEYS), typed | st.text(max_size=12))
def test_any_text_is_a_value_within_the_limits_or_unreadable(key, text):
    try:
        found = values.read(Node(text), key, Context(time_unit="year")).value
    except Unreadable as error:
        assert str(error).endswith((".", "?"))
        return
    for value in found if isinstance(found, list) else [found]:
        assert isinstance(value, str) or (math.isfinite(value) and not key.limits.breach(value))


@seeded
@given(st.integers(-500, 500), st.integers(1, 40), st.integers(1, 12))
def test_a_range_is_its_values_typed_out(start, step, count):
    key = designs.find("proportions").keys["ve0"]
    listed = [(start + index * step) / 1000 for index in range(count + 1)]
    assert (
        values.read(Node(f"{listed[0]} to {listed[-1]} by {step / 1000}"), key, Context()).value
        == listed
    )


@seeded
@given(
    st.binary(max_size=60)
    | st.lists(st.sampled_from(SYNTAX + NAMES[:3]), max_size=20).map("".join).map(str.encode)
)
def test_any_bytes(data):
    read(data)


@seeded
@given(
    st.sampled_from(EXAMPLES),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 6), st.sampled_from(SYNTAX + PIECES)), max_size=3
    ),
)
def test_damaged_examples(text, edits):
    text = "\n".join(line.partition("#")[0].rstrip() for line in text.splitlines())
    for place, length, piece in edits:
        at = int(place * len(text))
        text = text[:at] + piece + text[at + length :]
    read(text.encode())


@settings(seeded, max_examples=600)
@given(st.sampled_from(designs.NAMES), st.dictionaries(st.sampled_from(NAMES), trees, max_size=3))
def test_any_values_for_any_keys(design, changes):
    analysis = SMALL | {"design": design} | changes
    read(json.dumps({"study": {"title": "T"}, "analyses": [analysis]}, ensure_ascii=False).encode())
