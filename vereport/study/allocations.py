"""Allocation ratios that are written in words: ``equal``, or ``1:2 (placebo:vaccine)``."""

import re
from dataclasses import replace

from .nodes import Node
from .quantities import plain_text
from .scalars import MAX_LENGTH, Unreadable

_EQUAL = re.compile(r"(equal|balanced|even)( allocation| arms| groups)?")
_NAMED = re.compile(
    r"(?P<first>\d[\d.]*) ?(?::|to) ?(?P<second>\d[\d.]*),? ?"
    r"\(?(?P<first_arm>[a-z][\w -]*?)(?: ?[:/] ?| to | vs\.? | versus )"
    r"(?P<second_arm>[a-z][\w -]*)\)?"
)
_CONTROL = re.compile(r"\b(placebo|controls?|comparator|unvaccinated|saline)\b")
_VACCINE = re.compile(r"\b(vaccine|vaccinated|treatment|experimental|intervention)\b")


def in_figures(node: Node) -> Node:
    """The node with each allocation in words rewritten as ``VACCINE:CONTROL`` in digits."""
    items = node.as_list()
    texts = [_text(item) for item in items]
    ratios = [_NAMED.fullmatch(text) for text in texts]
    control_first = [ratio is not None and _control_is_first(ratio) for ratio in ratios]
    if any(control_first) and not all(ratios):
        raise Unreadable(
            f"{node.typed()} is ambiguous: only some of its ratios name the control arm first.",
            "Write each as VACCINE:CONTROL.",
        )
    rewritten = []
    for item, text, ratio, is_reversed in zip(items, texts, ratios, control_first, strict=True):
        if _EQUAL.fullmatch(text):
            item = replace(item, value="1:1")
        elif ratio and is_reversed:
            item = replace(item, value=f"{ratio['second']}:{ratio['first']}")
        elif ratio:
            item = replace(item, value=f"{ratio['first']}:{ratio['second']}")
        rewritten.append(item)
    return node.with_items(rewritten)


def _text(item: Node) -> str:
    return plain_text(item.value[: 2 * MAX_LENGTH]) if isinstance(item.value, str) else ""


def _control_is_first(ratio: re.Match[str]) -> bool:
    """Whether a ratio names the control arm first. Refuses names that do not show the order."""
    first, second = _vaccine_score(ratio["first_arm"]), _vaccine_score(ratio["second_arm"])
    if first == second:
        raise Unreadable(
            f"{ratio[0]} does not show which arm is the control.",
            "Write VACCINE:CONTROL in digits.",
        )
    return first < second


def _vaccine_score(arm: str) -> int:
    """−1 for a control arm's name, even "control vaccine"; 1 for a vaccine arm's; otherwise 0."""
    if _CONTROL.search(arm):
        return -1
    return 1 if _VACCINE.search(arm) else 0
