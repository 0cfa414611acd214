"""The units in which an author wrote rates, risks and durations, so that the report keeps them."""

from collections.abc import Iterable, Mapping

from ..model.key import DAYS, Key, Unit
from ..text import numbers
from . import units
from .mappings import Entries
from .quantities import Quantity


def of(every: Iterable[Entries], keys: Mapping[str, Key], time_unit: str | None) -> dict[str, Unit]:
    """The unit of each key whose values all have the same one, in an analysis and its scenarios."""
    found: dict[str, set[Unit | None]] = {}
    for entries in every:
        for name, value in entries.parsed.items():
            if name in keys:
                own = (_unit(each, keys[name], time_unit) for each in value.typed)
                found.setdefault(name, set()).update(own)
    shared = {name: each.pop() for name, each in found.items() if len(each) == 1}
    return {key: unit for name, unit in shared.items() if unit for key in (name, *keys[name].sets)}


def _unit(found: Quantity, key: Key, time_unit: str | None) -> Unit | None:
    """One value's unit; None if it has none, or the one that its key is shown in anyway."""
    if not found.unit:
        return None
    if key.notation == "duration":
        name = units.name(found.unit.strip())
        return None if name == time_unit else Unit(float(found.scale), f"{name}s", name)
    is_percentage = found.unit.lstrip().startswith("%")
    among = numbers.number(float(1 / (found.scale * found.period_length)))
    if key.notation == "share":
        return None if is_percentage or among == "100" else Unit(float(found.scale), f"per {among}")
    period = found.period or time_unit
    if key.notation != "rate" or period is None:
        return None
    if is_percentage:
        words = f"% per {period}"
    elif period not in DAYS:  # such as 6 months
        words = f"per {among} per {period}"
    elif among == "1":
        words = f"per person-{period}"
    else:
        words = f"per {among} person-{period}s"
    return Unit(float(found.scale), words)
