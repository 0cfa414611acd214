"""The study file's JSON Schema, from the declarations of its keys."""

import json
import math
from collections.abc import Iterable
from typing import Any

from .. import designs
from ..model.key import NUMERIC, OPTIMAL, Key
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
            "then": _analysis(designs.find(name).inputs),
        }
        for name in designs.NAMES
    ]
    entry = _mapping([shared.DESIGN]) | {"additionalProperties": True, "allOf": by_design}
    reference = {"$ref": "#/definitions/analysis"}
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


def _analysis(inputs: tuple[Key, ...]) -> dict[str, Any]:
    point = {
        "type": "object",
        "additionalProperties": False,
        "properties": {key.name: _described(key, _one(key)) for key in inputs if key.varies},
    }
    reasons = {k.name: _TEXT for key in inputs for k in (key, *key.members)}
    shapes = {
        "scenarios": {"type": "array", "minItems": 1, "items": point},
        "base": point,
        "rationale": {"type": "object", "additionalProperties": False, "properties": reasons},
    }
    schema = _mapping([shared.DESIGN, *shared.LABELS, *inputs])
    schema["properties"] |= {
        key.name: _described(key, shapes[key.name]) for key in shared.STRUCTURE
    }
    return schema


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
    item = {"anyOf": [one, {"type": "null"}]} if key.gaps else one
    return {"anyOf": [one, {"type": "array", "minItems": 1, "items": item}]}


def _one(key: Key) -> dict[str, Any]:
    if key.kind == "group":
        return {"anyOf": [_mapping(key.members), _TEXT]} if key.many else _mapping(key.members)
    if key.kind == "choice":
        return {"enum": list(key.choices)}
    if key.kind not in NUMERIC:
        return dict(_TEXT)
    limits = {word: getattr(key.limits, name) for name, word in _BOUNDS.items()}
    number = {"type": "integer" if key.kind == "count" else "number"}
    number |= {word: limit for word, limit in limits.items() if math.isfinite(limit)}
    # Text covers 20%, 2:1, 6 months and ranges.
    pattern = f"[0-9]|^{OPTIMAL}$" if key.kind == "allocation" else "[0-9]"
    pattern += "|^(one|two)" * (key.name == "sides")
    return {"anyOf": [number, {"type": "string", "pattern": pattern}]}
