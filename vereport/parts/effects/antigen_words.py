"""The words of a hypothesis whose values may differ between antigens."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from ...model.rows import Rows
from ...stats.arrays import Numbers
from ...text import numbers
from . import antigens

_MOST_MARGINS_NAMED = 2
OF_BENEFIT = ("non-inferiority", "superiority")
OF_LOWER_RESPONSE = ("a limited excess", "a lower response")


@dataclass(frozen=True)
class Span:
    """The lowest and the highest of the antigens' values. As text, it is one value or a range."""

    lowest: float
    highest: float
    show: Callable[[float], str]

    @property
    def differs(self) -> bool:
        """Whether the antigens differ by enough for a reader to see it."""
        return self.show(self.lowest) != self.show(self.highest)

    def __str__(self) -> str:
        if self.differs:
            return f"{self.show(self.lowest)} to {self.show(self.highest)}"
        return self.show(self.lowest)


def span(row: Rows, value: Callable[[Rows], Numbers], show: Callable[[float], str]) -> Span:
    """The span of a value over one scenario's antigens."""
    values = [float(value(own)) for own in antigens.each(row)]
    return Span(min(values), max(values), show)


def for_all(row: Rows) -> str:
    """The end of a claim that must hold for several antigens; empty with fewer than two."""
    count = len(row.get("antigens", ()))
    if count < 2:
        return ""
    if antigens.spare(row):
        return f" for at least {row['antigens_needed']:.0f} of the {count} antigens"
    return " for both antigens" if count == 2 else f" for all {count} antigens"


def according_to_antigen(*spans: Span) -> str:
    """The end of a premise in which any value differs between the antigens; else empty."""
    return ", according to the antigen" if any(each.differs for each in spans) else ""


def sign(row: Rows) -> str:
    """The side of its null on which a test looks."""
    return ">" if row.direction > 0 else "<"


def aims(
    row: Rows,
    key: str,
    no_effect: float,
    beyond: Callable[[float], str],
    names: tuple[str, str] = OF_BENEFIT,
) -> str:
    """What is to be shown, by the antigens' margins: "non-inferiority (ratio > 0.5) for 2 …".

    ``beyond`` puts one margin into words. Those of one kind are each named, unless many.
    ``names`` are those of a margin that no effect would clear, and of one that it would not.
    """
    margins = [float(own[key]) for own in antigens.each(row)]
    kinds: dict[str, list[float]] = {name: [] for name in names}
    for margin in margins:
        is_lenient = row.direction * (margin - no_effect) < 0
        kinds[names[0] if is_lenient else names[1]].append(margin)
    if len(set(margins)) == 1:
        kind = next(name for name, found in kinds.items() if found)
        return f"{kind} ({beyond(margins[0])}){for_all(row)}"
    parts = []
    for kind, found in kinds.items():
        counts = Counter(found)
        if len(counts) > _MOST_MARGINS_NAMED:
            parts.append(f"{kind}, each at its own margin, for {len(found)} antigens")
            continue
        parts += [
            f"{kind} ({beyond(margin)}) for {numbers.counted(count, 'antigen')}"
            for margin, count in counts.items()
        ]
    if antigens.spare(row):
        return f"at least {row['antigens_needed']:.0f} of these: {numbers.listing(parts)}"
    return numbers.listing(parts)
