"""A value that is a table: numbers by the time at which each starts, or by month."""

from collections.abc import Iterator

from ..model.key import Key, Limits
from ..text import months
from . import lists, scalars, values
from .log import Log
from .nodes import Node
from .quantities import Context, Quantity
from .scalars import Unreadable

MOST_STEPS = 120
_TIME = Key(
    "time",
    "duration",
    "Time",
    "The time at which a value starts.",
    limits=Limits(least=0, most=1e12),
    axis=False,
)
_FORMS = {
    "steps": "Map each time at which a value starts to that value, as in {TIME: VALUE, …}.",
    "months": "Map each month's name to its weight, as in {Dec: WEIGHT, Jan: WEIGHT}.",
}


def read(node: Node, key: Key, path: str, log: Log, context: Context) -> dict[str, float] | None:
    """The table, with times in the analysis's unit; None if a mistake was logged."""
    assert key.values
    mistakes_before = len(log.mistakes)
    found: dict[str, float] = {}
    typed: list[Quantity] = []
    for name, child in _rows(node, key, path, log):
        try:
            when = _month(name, found) if key.notation == "months" else _time(name, found, context)
            value = values.read(child, key.values, context)
        except Unreadable as error:
            log.add(child.line, f"{path}.{scalars.short(name)}", str(error))
            continue
        found[when] = value.value
        typed += value.typed
        for code, message in value.doubts.items():
            log.doubt(child.line, path, key, code, message)
    if doubt := lists.doubt(typed, key.values, context.time_unit, may_refuse=False):
        log.doubt(node.line, path, key, "suspect_list", doubt)
    return found if len(log.mistakes) == mistakes_before else None


def _rows(node: Node, key: Key, path: str, log: Log) -> Iterator[tuple[str, Node]]:
    """Each row's name and value. The table may also be a list of one-row mappings."""
    rows: list[tuple[str, Node]] = []
    for item in node.as_list() or [node]:
        if not isinstance(item.value, dict) or not item.value:
            log.add(node.line, path, f"{node.typed()} is not a table. {_FORMS[key.notation]}")
            return
        rows += item.value.items()
    if len(rows) > MOST_STEPS:
        log.add(node.line, path, f"has {len(rows):,} steps. Keep at most {MOST_STEPS}.")
        return
    yield from rows


def _month(typed: str, earlier: dict[str, float]) -> str:
    if not (name := scalars.month_named(typed)):
        names = ", ".join(each[:3] for each in months.NAMES)
        raise Unreadable(
            f"{scalars.short(typed)} is not a month's name.", f"Give each of {names} its own entry."
        )
    if name[:3] in earlier:
        raise Unreadable(f"{name} is given twice.", "Keep one.")
    return name[:3]


def _time(typed: str, earlier: dict[str, float], context: Context) -> str:
    time = values.read(Node(typed), _TIME, context).value
    if earlier and time <= float(next(reversed(earlier))):
        raise Unreadable(
            f"{scalars.short(typed)} is not later than the time before it.",
            "Give the times in order, each with its unit.",
        )
    return repr(time)
