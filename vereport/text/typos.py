"""The name that a mistyped one was meant to be."""

import re
from collections.abc import Iterable

# The pieces of a name in which one changed letter is another meaning, and so no typo: p_control
# and n_control, ve0 and ve1.
_MEANINGFUL = re.compile(r"\d+|^[a-z](?=_)|^m(?:in|ax)(?=_)")


def nearest(typed: str, names: Iterable[str]) -> str | None:
    """The name within a typo or two of what was typed, if there is just one."""
    typed = typed[:100].lower()
    letters, meaningful = typed.replace("_", ""), _MEANINGFUL.findall(typed)
    allowed = _typos_allowed(len(letters))
    distances = {}
    for name in names:
        other = name.lower().replace("_", "")
        if other == letters:
            return name
        same_meaning = _MEANINGFUL.findall(name.lower()) == meaningful
        if same_meaning and abs(len(other) - len(letters)) <= allowed:
            distances[name] = _edit_distance(letters, other)
    best = [name for name in distances if distances[name] == min(allowed, *distances.values())]
    return best[0] if len(best) == 1 else None


def _typos_allowed(length: int) -> int:
    if length < 4:
        return 0
    return 1 if length < 9 else 2


def _edit_distance(one: str, other: str) -> int:
    """Letters added, dropped, changed or exchanged with the next (Damerau's distance)."""
    table = [[i + j for j in range(len(other) + 1)] for i in range(len(one) + 1)]
    for i, a in enumerate(one, start=1):
        for j, b in enumerate(other, start=1):
            best = min(table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + (a != b))
            exchanged = i > 1 and j > 1 and (one[i - 2], a) == (b, other[j - 2])
            table[i][j] = min(best, table[i - 2][j - 2] + 1) if exchanged else best
    return table[-1][-1]
