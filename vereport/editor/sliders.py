"""The range of a slider, in the unit in which its value was typed."""

import math
import re

from ..model.key import Key
from .controls import Control
from .edits import Edit
from .source import KeyPath, Spot

_FIGURE = re.compile(r"(-?\d+(?:\.\d+)?)(?![\d,.]| \d)(%|(?: |/)(?!to |by ).*)?")
_STEPS = 100  # at least, from end to end


def of(root: Spot, path: KeyPath, key: Key) -> Control | None:
    """The slider of a key's value, or of the adopted one in its list; None if it is no figure."""
    spot = root.find(*path)
    if spot is None:
        return None
    paths: list[KeyPath] = [path]
    adopted = spot
    if spot.kind == "list" and spot.items:
        base = (*path[:-1], "base", path[-1])
        adopted = root.find(*base) or spot.items[0]
        texts = [item.text for item in spot.items]
        if adopted.text not in texts:
            return None
        paths = [(*path, texts.index(adopted.text))]
        if root.find(*base):
            paths.append(base)
    found = _FIGURE.fullmatch(adopted.text)
    if not found or re.search(" to |,", found[2] or ""):
        return None
    return around(float(found[1]), found[2] or "", key, [{"do": "set", "path": p} for p in paths])


def around(value: float, unit: str, key: Key, edits: list[Edit]) -> Control:
    """A slider from well below a value to well above it, inside the key's limits."""
    whole = 100 if unit == "%" else 1
    low, high = value / 4, value * 2
    if key.kind == "efficacy" or value <= 0:
        low, high = min(value - whole / 4, 0) if value <= 0 else 0, whole
    if unit in ("", "%"):
        low = max(low, whole * max(key.limits.above, key.limits.least))
        high = min(high, whole * min(key.limits.below, key.limits.most))
    step = 10.0 ** math.floor(math.log10((high - low) / _STEPS) + 1e-9)
    step = max(step, 1) if key.notation == "count" else step
    # The ends themselves may be beyond a limit, so the slider stops a step short of each.
    low, high = (math.floor(low / step) + 1) * step, (math.ceil(high / step) - 1) * step
    ends = {"min": min(low, value), "max": max(high, value), "step": step, "value": value}
    return {name: round(each, 12) for name, each in ends.items()} | {"unit": unit, "edits": edits}
