"""Lists in which a % or a unit is written once, and was perhaps meant for every value."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from ..model.key import Key
from .quantities import Quantity, fits_as_percentage
from .scalars import Unreadable

_MOST_SHOWN = 8


def doubt(
    listed: Sequence[Quantity], key: Key, time_unit: str | None, *, may_refuse: bool = True
) -> str:
    """Both readings of a doubtful list; empty for any other. The worst kind is refused.

    A list is suspect if its values, zeros aside, would lie closer together with one's unit on all
    that have none. ``[0.6, 65%]`` is not, and ``[0.5, 1%]`` is. A list that is doubtful in another
    way is never refused.
    """
    return _of_figures(listed, key, may_refuse) or _of_periods(listed, time_unit, may_refuse)


def _of_figures(listed: Sequence[Quantity], key: Key, may_refuse: bool) -> str:
    """Some values are bare figures, as in ``[1, 2, 3%]``."""
    # A fraction has a denominator already, and can lack only a rate's period.
    timed = any(each.period for each in listed)
    bare = [q for q in listed if q.size and not q.unit and not (timed and "/" in q.typed)]
    outside = next((each for each in bare if key.limits.breach(float(each.size))), None)
    scales = {each.unit: each.scale for each in listed if each.unit}
    as_written = _spread(each.size for each in listed)
    if outside and not scales and bare[1:] and all(fits_as_percentage(q, key) for q in bare):
        # Mending only the values that are refused would leave the others a hundred times too big.
        mended = (q.size / 100 if key.limits.breach(float(q.size)) else q.size for q in listed)
        if as_written <= _spread(mended):
            raise Unreadable(
                f"{outside.typed} {key.limits.breach(float(outside.size))}.",
                f"If all are percentages, write {_with_unit(listed, bare, '%')}.",
                _shown(each.typed for each in listed),
            )
    if not (bare and scales):
        return ""
    lacking = set(bare)
    readings = {
        unit: [each.size * scale if each in lacking else each.size for each in listed]
        for unit, scale in scales.items()
    }
    unit = min(readings, key=lambda each: _spread(readings[each]))
    suspect = _spread(readings[unit]) < as_written
    if not (suspect or _breaks_a_series(listed, readings[unit], unit)):
        return ""
    cause = f"only some of {_shown(each.typed for each in listed)} have the {unit.strip()}"
    remedy = f"If it is meant for all, write {_with_unit(listed, bare, unit)}"
    if outside:
        raise Unreadable(f"{cause}.", f"{remedy}.")
    literal = _shown(
        f"{float(each.size / scales[unit]):.10g}{unit}" if each in lacking else each.typed
        for each in listed[: _MOST_SHOWN + 1]
    )
    last_alone = len(listed) >= 3 and not any(each.unit for each in listed[:-1])
    return _verdict(cause, remedy, literal, refuse=may_refuse and suspect and last_alone)


def _breaks_a_series(listed: Sequence[Quantity], with_unit: list[Fraction], unit: str) -> bool:
    """Whether values that would be in order with the unit on all are thrown out of it without.

    ``[1, 3, 6 months]`` is. ``[1, 2, 18 months]`` is only untidy: its last value fits in.
    """
    written, meant = [q.size for q in listed if q.size], [size for size in with_unit if size]
    if not _is_ordered(meant) or _is_ordered(written):
        return False
    steps = zip(pairwise(meant), pairwise(written), strict=True)
    nearer = any(_spread(one) < _spread(other) for one, other in steps)
    falls_back = (meant[-1] - meant[0]) * (written[-1] - written[0]) <= 0
    return nearer or (falls_back and unit != "%")


def _of_periods(listed: Sequence[Quantity], time_unit: str | None, may_refuse: bool) -> str:
    """Some rates name a period that is not the analysis's, as in ``[1%, 2%, 3% per year]``."""
    timed = next((each for each in reversed(listed) if each.periods != 1), None)
    lacking = [q for q in listed if q.size and not q.period and (q.unit or "/" in q.typed)]
    if not (timed and lacking):
        return ""
    unit = f" per {timed.period}"
    meant = (each.size if each.period else each.size / timed.periods for each in listed)
    suspect = _spread(meant) < _spread(each.size for each in listed)
    last_alone = len(listed) >= 3 and not any(each.period for each in listed[:-1])
    return _verdict(
        f"only some of {_shown(each.typed for each in listed)} are{unit}",
        f"If it is meant for all, write {_with_unit(listed, lacking, unit)}",
        _with_unit(listed, lacking, f" per {time_unit}"),
        refuse=may_refuse and suspect and last_alone,
    )


def _verdict(cause: str, remedy: str, literal: str, *, refuse: bool) -> str:
    if refuse:
        raise Unreadable(f"{cause}.", f"{remedy}; as it stands, it means {literal}.")
    return f"{cause}, so it is read as {literal}. {remedy}."


def _is_ordered(sizes: Sequence[Fraction]) -> bool:
    return all(a < b for a, b in pairwise(sizes)) or all(a > b for a, b in pairwise(sizes))


def _spread(sizes: Iterable[Fraction]) -> Fraction:
    """The largest size over the smallest."""
    magnitudes = [abs(size) for size in sizes if size] or [Fraction(1)]
    return max(magnitudes) / min(magnitudes)


def _with_unit(listed: Sequence[Quantity], lacking: Sequence[Quantity], unit: str) -> str:
    return _shown(each.typed + unit * (each in lacking) for each in listed[: _MOST_SHOWN + 1])


def _shown(texts: Iterable[str]) -> str:
    items = list(texts)
    return f"[{', '.join(items[:_MOST_SHOWN])}{', …' * (len(items) > _MOST_SHOWN)}]"
