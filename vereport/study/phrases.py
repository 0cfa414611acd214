"""Values as reports and protocols word them, rewritten as they would be typed.

Each form is taken only by a key whose meaning it has: ``1.5-fold`` says nothing of direction, so
it is no ``ratio0``.
"""

import re
from dataclasses import replace

from ..model.key import Key
from ..text import folds
from . import quantities
from .nodes import Node
from .quantities import Context
from .scalars import MAX_LENGTH, Unreadable

_FOLD = re.compile(r"(?<=\d)[ -]?(fold|x|×)(?!\w)")
_PLUS_OR_MINUS = re.compile(r"(±|\+ ?/? ?-) ?")
_POINTS = re.compile(r"(?<=\d) ?%?[ -]?(pp|(percentage[ -])?points?)\b")
_ENDS = re.compile(r"\(?(?:from |between )?(.+?)(?: to | and |(?<=[\d%]) ?- ?)(.+?)\)?")
_ENDS_IN_PARENTHESES = re.compile(r"\((.+?)[,;] (.+?)\)")


def in_figures(node: Node, key: Key, context: Context) -> Node:
    """The node without the words that its key can do without."""
    node = node.with_items([_without_words(item, key) for item in node.as_list()])
    if key.interval:
        return _as_two_ends(node, key, context) or node
    if key.kind == "fold" and key.limits.above == 1:
        return _upper_limit(node, key, context) or node
    return node


def _text(item: Node) -> str:
    if not isinstance(item.value, str) or len(item.value) > MAX_LENGTH:
        return ""
    return quantities.plain_text(item.value)


def _without_words(item: Node, key: Key) -> Node:
    text = rewritten = _text(item)
    if key.kind == "fold":
        rewritten = _FOLD.sub("", rewritten)
    if key.half_width:
        rewritten = _PLUS_OR_MINUS.sub("", rewritten)
    if key.in_points:
        rewritten = _POINTS.sub("%", rewritten)
    return item if rewritten == text else replace(item, value=rewritten)


def _as_two_ends(node: Node, key: Key, context: Context) -> Node | None:
    """``40% to 80%`` or ``40-80%`` as a list of its ends; None if the node is no such text."""
    only, *others = node.as_list() or [node]
    text = _text(only)
    found = _ENDS_IN_PARENTHESES.fullmatch(text) or _ENDS.fullmatch(text)
    if others or not found or " by " in text:
        return None
    lower, upper = found.groups()
    low, high = (quantities.quantity(end, key, context) for end in (lower, upper))
    # A unit that is written once is for both ends, unless the lower makes sense without it.
    if high.unit and not low.unit and (abs(low.size) >= abs(high.size) or high.unit != "%"):
        lower += high.unit
    return replace(node, value=[Node(lower, node.line), Node(upper, node.line)])


def _upper_limit(node: Node, key: Key, context: Context) -> Node | None:
    """Limits of equivalence, such as ``[0.67, 1.5]``, as the upper one; None for anything else."""
    ends = (_as_two_ends(node, key, context) or node).as_list()
    if len(ends) != 2 or not all(map(_text, ends)):
        return None
    try:
        low, high = (float(quantities.quantity(_text(end), key, context).size) for end in ends)
    except Unreadable:
        return None
    if folds.are_limits_of_equivalence(low, high):
        return replace(node, value=ends[1].value)
    if low < 1 < high:
        raise Unreadable(
            f"{node.typed()} are not each other's reciprocals, as this test's limits must be.",
            "Give the upper limit alone; the lower is one over it.",
        )
    return None
