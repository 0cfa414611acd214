"""The first page's tables and figures of a testing rule."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..model.design import Solution
from ..model.exhibits import Arrow, Graph, Sheet
from ..model.key import Key
from ..text import numbers
from . import answer, wording
from .tables import text_column

Result = Mapping[str, Any]
_MOST_IN_A_ROW, _MOST_ROWS = 4, 3
# With more arrows, their shares are left to the table.
_MOST_LABELLED = 20


def table(rule: Result, members: Sequence[Solution]) -> Sheet | None:
    """The table of a sequence or a graph; any other rule is a sentence."""
    if rule["rule"] == "sequence":
        return _order(rule, members)
    return _transitions(rule, members) if rule["rule"] == "graph" else None


def figure(rule: Result, members: Sequence[Solution]) -> Graph | None:
    """The figure of a graph, or of a sequence of three or more."""
    if rule["rule"] == "sequence" and len(members) > 2:
        return _chain(members)
    return _graph(rule, members) if rule["rule"] == "graph" else None


def _titles(members: Sequence[Solution]) -> list[str]:
    return [wording.title(each.analysis) for each in members]


def _order(rule: Result, members: Sequence[Solution]) -> Sheet:
    group = "Cumulative power"
    assumed = "As correlated" if rule.get("correlation") else "If independent"
    columns: list[tuple[Key, Sequence[Any]]] = [
        (text_column("Order"), [str(order) for order in range(1, len(members) + 1)]),
        (text_column("Analysis"), _titles(members)),
        (
            Key("power", "count", "Power alone" if "spending" in rule else "Power", ""),
            [answer.power_cell(each.in_trial) for each in members],
        ),
    ]
    if "spending" in rule:
        meaning = "With the data and the level of the look at which the first analysis succeeds."
        columns.append(
            (Key("at_look", "probability", "At the look", meaning), list(map(_at_look, members)))
        )
    columns += [
        (Key("so_far", "probability", "", "", heading=(group, assumed)), rule["power"]),
        (
            Key("least", "count", "", "", heading=(group, "At least")),
            list(map(numbers.at_least, rule["power_least"])),
        ),
    ]
    return Sheet(caption="The testing order.", columns=columns, whole=True)


def _at_look(member: Solution) -> float | None:
    return member.place.adjustment.power_when_tested if member.place.adjustment else None


def _share(share: float) -> str:
    """A share as a simple fraction, if it is one."""
    simple = Fraction(share).limit_denominator(12)
    return str(simple) if abs(simple - share) < 1e-9 else f"{share:.6g}"


def _arrows(rule: Result) -> list[Arrow]:
    names, transitions = rule["analyses"], rule.get("transitions", {})
    return [
        Arrow(source, target, _share(share))
        for source, name in enumerate(names)
        for target, other in enumerate(names)
        if (share := transitions.get(name, {}).get(other))
    ]


def _first_levels(members: Sequence[Solution]) -> list[float]:
    return [each.place.adjustment.levels[0] for each in members if each.place.adjustment]


def _symbols(members: Sequence[Solution]) -> list[str]:
    """H1, H2 and so on; or the members' own names, if they are such symbols themselves."""
    titles = _titles(members)
    if any(title[:1] == "H" and title[1:2].isdigit() for title in titles):
        return titles
    return [f"H{number}" for number in range(1, len(members) + 1)]


def _labelled(members: Sequence[Solution]) -> list[str]:
    pairs = zip(_symbols(members), _titles(members), strict=True)
    return [title if symbol == title else f"{symbol}: {title}" for symbol, title in pairs]


def _transitions(rule: Result, members: Sequence[Solution]) -> Sheet:
    symbols, passed = _symbols(members), []
    for source in range(len(members)):
        own = [arrow for arrow in _arrows(rule) if arrow.source == source]
        shares = [f"{each.label} to {symbols[each.target]}" for each in own]
        passed.append(", ".join(shares) or "nothing")
    return Sheet(
        caption="The graph’s first levels and transitions.",
        columns=[
            (text_column("Hypothesis"), _labelled(members)),
            (
                Key("level", "count", "First level", ""),
                list(map(numbers.number, _first_levels(members))),
            ),
            (text_column("If rejected, passes"), passed),
            (
                Key("alone", "probability", "", "", heading=("Power", "Unadjusted")),
                [each.in_trial.unadjusted_power for each in members],
            ),
            (Key("power", "probability", "", "", heading=("Power", "In the graph")), rule["power"]),
        ],
        targets=[each.in_trial["target_power"] for each in members],
        whole=True,
    )


def _graph(rule: Result, members: Sequence[Solution]) -> Graph:
    arrows, levels, names = _arrows(rule), _first_levels(members), _labelled(members)
    read_aloud = [
        f"{names[each.source]} passes {each.label} to {names[each.target]}" for each in arrows
    ]
    caption = "The graph. Each hypothesis has its first one-sided level"
    if len(arrows) > _MOST_LABELLED:
        caption += "; the table has the shares that the arrows carry."
        arrows = [Arrow(each.source, each.target) for each in arrows]
    else:
        caption += ", and each arrow the share that it carries."
    return Graph(
        caption=caption,
        alt=". ".join([f"A graph of {len(members)} hypotheses", *read_aloud]) + ".",
        nodes=[
            (name, f"α = {numbers.number(level)}")
            for name, level in zip(names, levels, strict=True)
        ],
        arrows=arrows,
        rows=_by_depth(levels, arrows),
    )


def _by_depth(levels: Sequence[float], arrows: Sequence[Arrow]) -> list[list[int]]:
    """Those that start with a level, and below each row those that it reaches; none if crowded."""
    rows = [[node for node, level in enumerate(levels) if level]]
    waiting = [node for node, level in enumerate(levels) if not level]
    while waiting:
        reached = {arrow.target for arrow in arrows if arrow.source in rows[-1]}
        rows.append([node for node in waiting if node in reached] or waiting)
        waiting = [node for node in waiting if node not in rows[-1]]
    if len(levels) <= _MOST_IN_A_ROW and all(len(row) == 1 for row in rows):
        return [[node for (node,) in rows]]
    is_crowded = len(arrows) > 2 * len(levels) or len(rows) > _MOST_ROWS + 1
    return [] if is_crowded or max(map(len, rows)) > _MOST_IN_A_ROW else rows


def _chain(members: Sequence[Solution]) -> Graph:
    """A sequence, in rows that run from left to right and back."""
    count, titles = len(members), _titles(members)
    across = min(count, _MOST_IN_A_ROW)
    rows: list[list[int | None]] = []
    for start in range(0, count, across):
        row = [node if node < count else None for node in range(start, start + across)]
        rows.append(row[::-1] if len(rows) % 2 else row)
    levels = [
        f"α = {numbers.number(each.in_trial.level)}"
        + (" over all looks" if each.place.adjustment and each.place.adjustment.follows else "")
        for each in members
    ]
    return Graph(
        caption="The order of testing, with each one-sided level.",
        alt=f"The analyses are tested in this order: {', then '.join(titles)}.",
        nodes=list(zip(titles, levels, strict=True)),
        arrows=[Arrow(node, node + 1) for node in range(count - 1)],
        rows=rows,
    )
