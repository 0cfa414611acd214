"""Lists in which a % or a unit is written once, and was perhaps meant for every value."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice, pairwise

from ..model.key import Key
from .quantities import Quantity, fits_as_percentage
from .scalars import Unreadable

_MOST_SHOWN = 8


def doubt(
    listed: Sequence[Quantity], key: Key, time_unit: str | None, *, may_refuse: bool = True
) -> str:
    """A warning that gives both meanings of a doubtful list; empty for any other list.

    A list is suspect if its values, zeros aside, would lie closer together were one value's unit
    put on all that have none. ``[0.5, 1%]`` is suspect, and ``[0.6, 65%]`` is not. With
    ``may_refuse``, a suspect list of three or more with a unit on the last alone is refused. A list
    that is doubtful but not suspect only gets the warning.
    """
    unit_doubt = _missing_unit(listed, key, may_refuse)
    return unit_doubt or _missing_period(listed, time_unit, may_refuse)


def _missing_unit(listed: Sequence[Quantity], key: Key, may_refuse: bool) -> str:
    """The warning for a list in which some values are bare figures, as in ``[1, 2, 3%]``."""
    bare = [each for each in listed if each.size and not each.unit]
    if any(each.period for each in listed):
        # A fraction has a denominator already, and can lack only a rate's period.
        bare = [each for each in bare if not each.is_fraction]
    if not bare:
        return ""
    scales = {each.unit: each.scale for each in listed if each.unit}
    if not scales:
        _refuse_bare_percentages(listed, bare, key)
        return ""

    lacking = set(bare)
    sizes_by_unit = {
        unit: [each.size * scale if each in lacking else each.size for each in listed]
        for unit, scale in scales.items()
    }
    unit = min(sizes_by_unit, key=lambda each: _spread(sizes_by_unit[each]))
    suspect = _spread(sizes_by_unit[unit]) < _spread(each.size for each in listed)
    if not (suspect or _breaks_a_series(listed, sizes_by_unit[unit], unit)):
        return ""
    cause = f"only some of {_shown(each.typed for each in listed)} have the {unit.strip()}"
    remedy = f"If it is meant for all, write {_with_unit(listed, bare, unit)}"
    if any(_breach(each, key) for each in bare):
        raise Unreadable(f"{cause}.", f"{remedy}.")
    as_read = _shown(
        f"{float(each.size / scales[unit]):.10g}{unit}" if each in lacking else each.typed
        for each in listed
    )
    on_last_alone = len(listed) >= 3 and not any(each.unit for each in listed[:-1])
    return _warn_or_refuse(cause, remedy, as_read, refuse=may_refuse and suspect and on_last_alone)


def _refuse_bare_percentages(listed: Sequence[Quantity], bare: list[Quantity], key: Key) -> None:
    """Refuse ``[0.5, 1, 2]`` as a whole, if it seems to be percentages and some break the limits.

    Mending only the values that break them would leave the others a hundred times too big.
    """
    outside = next((each for each in bare if _breach(each, key)), None)
    if not outside or len(bare) < 2 or not all(fits_as_percentage(each, key) for each in bare):
        return
    partly_mended = (each.size / 100 if _breach(each, key) else each.size for each in listed)
    if _spread(each.size for each in listed) <= _spread(partly_mended):
        raise Unreadable(
            f"{outside.typed} {_breach(outside, key)}.",
            f"If all are percentages, write {_with_unit(listed, bare, '%')}.",
            _shown(each.typed for each in listed),
        )


def _breaks_a_series(listed: Sequence[Quantity], with_unit: list[Fraction], unit: str) -> bool:
    """Whether the values would be in order with the unit on all, and are far from it without.

    That is so of ``[1, 3, 6 months]``. ``[1, 2, 18 months]`` is only untidy: read as it stands,
    its last value lies between the others.
    """
    written = [each.size for each in listed if each.size]
    meant = [size for size in with_unit if size]
    if not _is_ordered(meant) or _is_ordered(written):
        return False
    steps = zip(pairwise(meant), pairwise(written), strict=True)
    has_closer_step = any(_spread(as_meant) < _spread(as_written) for as_meant, as_written in steps)
    reverses_direction = (meant[-1] - meant[0]) * (written[-1] - written[0]) <= 0
    return has_closer_step or (reverses_direction and unit != "%")


def _missing_period(listed: Sequence[Quantity], time_unit: str | None, may_refuse: bool) -> str:
    """The warning for rates of which only some name a period other than the analysis's.

    ``[1%, 2%, 3% per year]`` is such a list, where the unit of time is the month.
    """
    with_period = next((each for each in reversed(listed) if each.period_length != 1), None)
    lacking = [
        each for each in listed if each.size and not each.period and (each.unit or each.is_fraction)
    ]
    if not (with_period and lacking):
        return ""
    unit = f" per {with_period.period}"
    meant = (each.size if each.period else each.size / with_period.period_length for each in listed)
    suspect = _spread(meant) < _spread(each.size for each in listed)
    on_last_alone = len(listed) >= 3 and not any(each.period for each in listed[:-1])
    return _warn_or_refuse(
        f"only some of {_shown(each.typed for each in listed)} are{unit}",
        f"If it is meant for all, write {_with_unit(listed, lacking, unit)}",
        _with_unit(listed, lacking, f" per {time_unit}"),
        refuse=may_refuse and suspect and on_last_alone,
    )


def _warn_or_refuse(cause: str, remedy: str, as_read: str, *, refuse: bool) -> str:
    if refuse:
        raise Unreadable(f"{cause}.", f"{remedy}; as it stands, it means {as_read}.")
    return f"{cause}, so it is read as {as_read}. {remedy}."


def _breach(quantity: Quantity, key: Key) -> str | None:
    """How a value breaks the key's limits, if it does."""
    return key.limits.breach(float(quantity.size))


def _is_ordered(sizes: Sequence[Fraction]) -> bool:
    return all(a < b for a, b in pairwise(sizes)) or all(a > b for a, b in pairwise(sizes))


def _spread(sizes: Iterable[Fraction]) -> Fraction:
    """The largest magnitude over the smallest, zeros aside."""
    magnitudes = [abs(size) for size in sizes if size] or [Fraction(1)]
    return max(magnitudes) / min(magnitudes)


def _with_unit(listed: Sequence[Quantity], lacking: Sequence[Quantity], unit: str) -> str:
    """The list for a message, with the unit added to the values that lack it."""
    return _shown(each.typed + unit if each in lacking else each.typed for each in listed)


def _shown(texts: Iterable[str]) -> str:
    """A list in brackets for a message; only the start of a long one."""
    items = list(islice(texts, _MOST_SHOWN + 1))
    if len(items) > _MOST_SHOWN:
        items[-1] = "…"
    return f"[{', '.join(items)}]"
