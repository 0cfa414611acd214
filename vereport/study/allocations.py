"""An allocation in words: ``equal``, and a ratio that names its arms."""

import re
from dataclasses import replace

from .nodes import Node
from .quantities import words
from .scalars import LONGEST, Unreadable

_EQUAL = re.compile(r"(equal|balanced|even)( allocation| arms| groups)?")
_NAMED = re.compile(
    r"(?P<first>\d[\d.]*) ?(?::|to) ?(?P<second>\d[\d.]*),? ?"
    r"\(?(?P<one>[a-z][\w -]*?)(?: ?[:/] ?| to | vs\.? | versus )(?P<other>[a-z][\w -]*)\)?"
)
_CONTROL = re.compile(r"\b(placebo|controls?|comparator|unvaccinated|saline)\b")
_VACCINE = re.compile(r"\b(vaccine|vaccinated|treatment|experimental|intervention)\b")


def in_figures(node: Node) -> Node:
    """The node with each such allocation as vaccine to control."""
    items = node.value if isinstance(node.value, list) else [node]
    texts = [words(i.value[: 2 * LONGEST]) if isinstance(i.value, str) else "" for i in items]
    named = [_NAMED.fullmatch(text) for text in texts]
    turned = [bool(found and _control_is_first(found)) for found in named]
    if any(turned) and not all(named):
        raise Unreadable(
            f"{node.typed()} is ambiguous: only some of its ratios name the control arm first.",
            "Write each as VACCINE:CONTROL.",
        )
    plain = []
    for item, text, found, turn in zip(items, texts, named, turned, strict=True):
        if found:
            order = ("second", "first") if turn else ("first", "second")
            item = replace(item, value=":".join(found.group(*order)))
        plain.append(replace(item, value="1:1") if _EQUAL.fullmatch(text) else item)
    return replace(node, value=plain) if isinstance(node.value, list) else plain[0]


def _control_is_first(found: re.Match[str]) -> bool:
    one, other = (
        -1 if _CONTROL.search(arm) else bool(_VACCINE.search(arm))
        for arm in found.group("one", "other")
    )
    if one == other:
        raise Unreadable(
            f"{found[0]} does not show which arm is the control.",
            "Write VACCINE:CONTROL in digits.",
        )
    return one < other
