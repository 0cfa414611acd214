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
from . import keys as common_keys

_BOUNDS = {
    "above": "exclusiveMinimum",
    "least": "minimum",
    "below": "exclusiveMaximum",
    "most": "maximum",
}
_TEXT = {"type": ["string", "number", "boolean"]}


def schema_text() -> str:
    """The schema as JSON. It guides an editor, and does not check keys against each other."""
    by_design = [
        {
            "if": {"properties": {"design": {"const": name}}, "required": ["design"]},
            "then": _analysis(designs.find(name)),
        }
        for name in designs.NAMES
    ]
    entry = _mapping([replace(common_keys.DESIGN, required=False)]) | {
        "additionalProperties": True,
        "allOf": by_design,
    }
    reference = {"$ref": "#/definitions/analysis"}
    rule = _rule()
    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "vereport study file",
        "type": "object",
        "required": ["analyses"],
        "additionalProperties": False,
        "properties": {
            "format": {
                "description": common_keys.FORMAT_KEY.definition,
                "enum": list(range(1, common_keys.FORMAT + 1)),
            },
            "study": _mapping(common_keys.STUDY),
            "report": _mapping(common_keys.REPORT),
            "trial": {"anyOf": [{"const": "none"}, _trial()]},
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
    """The schema of an analysis of one design."""
    inputs = design.inputs
    scenario = {
        "type": "object",
        "additionalProperties": False,
        "properties": {
            key.name: _described(key, _single_value(key)) for key in inputs if key.varies
        },
    }
    reasons = {
        k.name: _TEXT for key in (*inputs, *common_keys.SHARING) for k in (key, *key.member_inputs)
    }
    reasons |= dict.fromkeys(warnings.codes(design), _TEXT)
    shapes = {
        "scenarios": {"type": "array", "minItems": 1, "items": scenario},
        "base": scenario,
        "rationale": {"type": "object", "additionalProperties": False, "properties": reasons},
    }
    schema = _mapping(
        [
            replace(common_keys.DESIGN, required=False),
            *common_keys.LABELS,
            *common_keys.SHARING,
            *design.inputs,
        ]
    )
    schema["properties"] |= {
        key.name: _described(key, shapes[key.name]) for key in common_keys.STRUCTURE
    }
    return schema


def _rule() -> dict[str, Any]:
    """The schema of a testing rule, whose tables are keyed by the names of its analyses."""
    schema, number = _mapping(common_keys.RULE), {"type": ["number", "string"]}
    shares: dict[str, Any] = {"type": "object", "additionalProperties": number}
    matrix = {"type": "array", "items": {"type": "array", "items": number}}
    for key in common_keys.RULE:
        shapes: dict[str, dict[str, Any]] = {
            "weights": shares,
            "transitions": {"type": "object", "additionalProperties": shares},
            "correlation": {"anyOf": [_value(key), matrix]},
        }
        if key.name in shapes:
            schema["properties"][key.name] = _described(key, shapes[key.name])
    return schema


def _trial() -> dict[str, Any]:
    """The schema of ``trial``, whose arms and cohorts are lists of names, or keyed by name."""
    schema = _mapping(key for key in common_keys.TRIAL if key.notation != "group")
    sizes = {
        "arms": {"type": ["integer", "string"], "minimum": 1},
        "cohorts": {"type": ["number", "string"], "exclusiveMinimum": 0},
    }
    for key in common_keys.TRIAL:
        if key.name in sizes:
            keyed = {"type": "object", "minProperties": 1, "additionalProperties": sizes[key.name]}
            listed = {"type": "array", "minItems": 1, "items": {"anyOf": [_TEXT, keyed]}}
            schema["properties"][key.name] = _described(key, {"anyOf": [keyed, listed, _TEXT]})
    return schema


def _defaults() -> dict[str, Any]:
    """The schema of ``defaults``, where a key may have a value that any design accepts."""
    alternatives: dict[str, list[Any]] = {}
    for name in designs.NAMES:
        for key in designs.find(name).inputs:
            schemas = alternatives.setdefault(key.name, [])
            if (schema := _value(key)) not in schemas:
                schemas.append(schema)
    properties = {}
    for name, key in defaults.keys().items():
        if name not in alternatives:
            alternatives[name] = [{"type": "object"} if key.notation == "group" else _value(key)]
        properties[name] = {
            "title": key.label,
            "description": key.definition,
            "anyOf": alternatives[name],
        }
    return {"type": "object", "additionalProperties": False, "properties": properties}


def _mapping(keys: Iterable[Key]) -> dict[str, Any]:
    """The schema of a mapping that may hold these keys and no others."""
    listed = list(keys)
    schema = {
        "type": "object",
        "additionalProperties": False,
        "properties": {key.name: _described(key, _value(key)) for key in listed},
    }
    if required := [key.name for key in listed if key.required]:
        schema["required"] = required
    return schema


def _described(key: Key, schema: dict[str, Any]) -> dict[str, Any]:
    """A key's schema with the title, description and default that an editor shows."""
    default = {} if key.default is None else {"default": key.default}
    return {"title": key.label, "description": key.definition, **default, **schema}


def _value(key: Key) -> dict[str, Any]:
    """The schema of a key's value, which for some keys may be a list."""
    one = _single_value(key)
    if not (key.varies or key.many):
        return one
    if key.name == "antigens":  # a list, or keyed by name
        unnamed = _mapping(member for member in key.members if member.name != "name")
        keyed = {"type": "object", "additionalProperties": {"anyOf": [unnamed, {"type": "null"}]}}
        return {
            "anyOf": [keyed, {"type": "array", "minItems": 1, "items": {"anyOf": [one, keyed]}}]
        }
    item = {"anyOf": [one, {"type": "null"}]} if key.gaps else one
    return {"anyOf": [one, {"type": "array", "minItems": 1, "items": item}]}


def _single_value(key: Key) -> dict[str, Any]:
    """The schema of one value of a key, or of one item in its list."""
    if key.notation == "group":
        return {"anyOf": [_mapping(key.members), _TEXT]} if key.many else _mapping(key.members)
    if key.values:
        table = {"type": "object", "additionalProperties": _single_value(key.values)}
        return {"anyOf": [table, {"type": "array", "items": table}]}
    if key.notation == "choice":
        return {"enum": list(key.choices)}
    if key.notation == "flag":
        return {"enum": [True, False, "yes", "no"]}
    if key.may_map:
        return {"anyOf": [_TEXT, {"type": "object", "additionalProperties": _TEXT}]}
    if key.notation not in NUMERIC:
        return dict(_TEXT)
    limits = {word: getattr(key.limits, name) for name, word in _BOUNDS.items()}
    number = {"type": "integer" if key.notation == "count" else "number"}
    number |= {word: limit for word, limit in limits.items() if math.isfinite(limit)}
    # Text covers 20%, 2:1, 6 months and ranges.
    pattern = "[0-9]"
    if key.notation == "allocation":
        pattern += f"|^({OPTIMAL}|equal)$"
    if key.word:
        pattern += f"|^{key.word}$"
    if key.name == "sides":
        pattern += "|^(one|two)"
    return {"anyOf": [number, {"type": "string", "pattern": pattern}]}
