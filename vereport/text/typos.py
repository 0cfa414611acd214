"""The name that a slip of the fingers was aimed at."""

import re
from collections.abc import Iterable

# What one changed letter turns into another meaning: p_control and n_control, ve0 and ve1.
_TELLING = re.compile(r"\d+|^[a-z](?=_)|^m(?:in|ax)(?=_)")


def nearest(typed: str, names: Iterable[str]) -> str | None:
    """The one name within a slip or two of what was typed, if there is just one."""
    typed = typed[:100].lower()
    letters, telling = typed.replace("_", ""), _TELLING.findall(typed)
    allowed = 0 if len(letters) < 4 else 1 if len(letters) < 9 else 2
    slips = {}
    for name in names:
        other = name.lower().replace("_", "")
        if other == letters:
            return name
        if abs(len(other) - len(letters)) <= allowed and _TELLING.findall(name.lower()) == telling:
            slips[name] = _slips(letters, other)
    best = [name for name in slips if slips[name] == min(allowed, *slips.values())]
    return best[0] if len(best) == 1 else None


def _slips(one: str, other: str) -> int:
    """Letters added, dropped, changed or exchanged with the next (Damerau's distance)."""
    table = [[i + j for j in range(len(other) + 1)] for i in range(len(one) + 1)]
    for i, a in enumerate(one, start=1):
        for j, b in enumerate(other, start=1):
            best = min(table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + (a != b))
            exchanged = i > 1 and j > 1 and (one[i - 2], a) == (b, other[j - 2])
            table[i][j] = min(best, table[i - 2][j - 2] + 1) if exchanged else best
    return table[-1][-1]
