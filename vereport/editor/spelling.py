"""Values as YAML text, and as a field shows them."""

import contextlib
import json
from typing import Any

from ..errors import StudyError
from .source import Source, Spot


class Verbatim(str):
    """A list or a mapping that was typed in brackets, and is saved as it was typed."""

    __slots__ = ()


def typed(text: str, *, is_words: bool) -> str:
    """The value of a field. Words are always text; anything else may be a list in brackets."""
    if is_words or not text.startswith(("[", "{")):
        return text
    found = _value_in(f"key: {text}")
    if found is None or found.end != len(f"key: {text}"):
        raise StudyError(f"{text} is not a whole list or table. Check its brackets and commas.")
    return Verbatim(text)


def shown(spot: Spot | None) -> str:
    """A value as its field shows it."""
    if spot is None:
        return ""
    return inline(spot.data) if spot.kind in ("list", "mapping") else spot.text


def inline(value: Any, codec: str = "utf-8", *, in_brackets: bool = False) -> str:
    """A value on one line. Text is quoted only if it would not read back otherwise."""
    if isinstance(value, Verbatim) and _can_encode(value, codec):
        return value
    if isinstance(value, Verbatim):
        value = Source(value.encode()).root.data
    if isinstance(value, dict):
        pairs = ([inline(each, codec, in_brackets=True) for each in pair] for pair in value.items())
        return "{" + ", ".join(map(": ".join, pairs)) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(inline(each, codec, in_brackets=True) for each in value) + "]"
    if _can_encode(value, codec) and _is_plain(value, in_brackets=in_brackets):
        return value
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(
        each if _can_encode(each, codec) and each.isprintable() else f"\\U{ord(each):08X}"
        for each in quoted
    )


def lines(key: str | None, value: Any, codec: str) -> list[str]:
    """A mapping's entry, or with no key a list's item. What is nested gets lines of its own."""
    if key is None:
        if not (isinstance(value, dict) and {"design", "rule"} & set(value)):
            return [f"- {inline(value, codec)}"]
        first, *rest = (line for pair in value.items() for line in lines(*pair, codec))
        return [f"- {first}", *(f"  {line}" for line in rest)]
    if isinstance(value, dict) and value:
        below = [line for pair in value.items() for line in lines(*pair, codec)]
    elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
        below = [line for each in value for line in lines(None, each, codec)]
    else:
        return [f"{inline(key, codec)}: {inline(value, codec)}"]
    return [f"{inline(key, codec)}:", *(f"  {line}" for line in below)]


def _is_plain(text: str, *, in_brackets: bool) -> bool:
    if text.casefold() in ("", "~", "<<") or not text.isprintable():
        return False
    if text.replace(".", "").replace("%", "").replace("_", "").isalnum():
        return not text.startswith("%")
    found = _value_in(f"key: [{text}]" if in_brackets else f"key: {text}")
    return bool(found and found.data == ([text] if in_brackets else text) and text[0] not in "*&")


def _value_in(line: str) -> Spot | None:
    with contextlib.suppress(StudyError):
        return Source(line.encode()).root.find("key")
    return None


def _can_encode(text: str, codec: str) -> bool:
    return text.encode(codec, "ignore").decode(codec) == text
