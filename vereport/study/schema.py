"""The study file's JSON Schema, from the declarations of its keys."""

import json
import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .. import designs
from ..model.design import Design
from ..model.key import NUMERIC, OPTIMAL, Key
from ..solving import warnings
from . import defaults
from . import keys as shared

_BOUNDS = {
    "above": "exclusiveMinimum",
    "least": "minimum",
    "below": "exclusiveMaximum",
    "most": "maximum",
}
_TEXT = {"type": ["string", "number", "boolean"]}


def schema_text() -> str:
    """The schema. It guides an editor; only ``vereport calc`` checks keys against each other."""
    by_design = [
        {
            "if": {"properties": {"design": {"const": name}}, "required": ["design"]},
            "then": _analysis(designs.find(name)),
        }
        for name in designs.NAMES
    ]
    entry = _mapping([replace(shared.DESIGN, required=False)]) | {
        "additionalProperties": True,
        "allOf": by_design,
    }
    reference = {"$ref": "#/definitions/analysis"}
    rule = _mapping(shared.RULE)
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "vereport study file",
        "type": "object",
        "required": ["analyses"],
        "additionalProperties": False,
        "properties": {
            "format": {
                "description": shared.FORMAT_KEY.definition,
                "enum": list(range(1, shared.FORMAT + 1)),
            },
            "study": _mapping(shared.STUDY),
            "report": _mapping(shared.REPORT),
            "defaults": _defaults(),
            "testing": {"anyOf": [rule, {"type": "array", "minItems": 1, "items": rule}]},
            "analyses": {
                "type": ["array", "object"],
                "minItems": 1,
                "items": reference,
                "if": {"type": "object", "required": ["design"]},
                "then": reference,
                "else": {"additionalProperties": reference},
            },
        },
        "definitions": {"analysis": entry},
    }
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"


def _analysis(design: Design) -> dict[str, Any]:
    inputs = design.inputs
    point = {
        "type": "object",
        "additionalProperties": False,
        "properties": {key.name: _described(key, _one(key)) for key in inputs if key.varies},
    }
    reasons = {k.name: _TEXT for key in (*inputs, *shared.SHARING) for k in (key, *key.inner)}
    reasons |= dict.fromkeys(warnings.codes(design), _TEXT)
    shapes = {
        "scenarios": {"type": "array", "minItems": 1, "items": point},
        "base": point,
        "rationale": {"type": "object", "additionalProperties": False, "properties": reasons},
    }
    schema = _mapping(
        [replace(shared.DESIGN, required=False), *shared.LABELS, *shared.SHARING, *design.inputs]
    )
    schema["properties"] |= {
        key.name: _described(key, shapes[key.name]) for key in shared.STRUCTURE
    }
    return schema


def _defaults() -> dict[str, Any]:
    """A key's limits and choices depend on the design that takes it."""
    found: dict[str, list[Any]] = {}
    for key in (key for name in designs.NAMES for key in designs.find(name).inputs):
        if (value := _value(key)) not in found.setdefault(key.name, []):
            found[key.name].append(value)
    properties = {
        name: {"title": key.label, "description": key.definition}
        | {"anyOf": found.get(name, [_value(key) if key.kind != "group" else {"type": "object"}])}
        for name, key in defaults.keys().items()
    }
    return {"type": "object", "additionalProperties": False, "properties": properties}


def _mapping(keys: Iterable[Key]) -> dict[str, Any]:
    listed = list(keys)
    required = [key.name for key in listed if key.required]
    return {
        "type": "object",
        "additionalProperties": False,
        "properties": {key.name: _described(key, _value(key)) for key in listed},
        **({"required": required} if required else {}),
    }


def _described(key: Key, schema: dict[str, Any]) -> dict[str, Any]:
    default = {} if key.default is None else {"default": key.default}
    return {"title": key.label, "description": key.definition, **default, **schema}


def _value(key: Key) -> dict[str, Any]:
    one = _one(key)
    if not (key.varies or key.many):
        return one
    if key.name == "antigens":  # a list, or keyed by name
        own = {"anyOf": [_mapping(key.members[1:]), {"type": "null"}]}
        keyed = {"type": "object", "additionalProperties": own}
        return {
            "anyOf": [keyed, {"type": "array", "minItems": 1, "items": {"anyOf": [one, keyed]}}]
        }
    item = {"anyOf": [one, {"type": "null"}]} if key.gaps else one
    return {"anyOf": [one, {"type": "array", "minItems": 1, "items": item}]}


def _one(key: Key) -> dict[str, Any]:
    if key.kind == "group":
        return {"anyOf": [_mapping(key.members), _TEXT]} if key.many else _mapping(key.members)
    if key.kind == "choice":
        return {"enum": list(key.choices)}
    if key.kind == "flag":
        return {"enum": [True, False, "yes", "no"]}
    if key.kind not in NUMERIC:
        return dict(_TEXT)
    limits = {word: getattr(key.limits, name) for name, word in _BOUNDS.items()}
    number = {"type": "integer" if key.kind == "count" else "number"}
    number |= {word: limit for word, limit in limits.items() if math.isfinite(limit)}
    # Text covers 20%, 2:1, 6 months and ranges.
    pattern = f"[0-9]|^({OPTIMAL}|equal)$" if key.kind == "allocation" else "[0-9]"
    pattern += "|^(one|two)" * (key.name == "sides")
    return {"anyOf": [number, {"type": "string", "pattern": pattern}]}
