"""Lists in which a % or a unit is written once, and was perhaps meant for every value."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..model.key import Key
from .quantities import Quantity, fits_as_percentage
from .scalars import Unreadable

_MOST_SHOWN = 8


def doubt(listed: Sequence[Quantity], key: Key, *, may_refuse: bool = True) -> str:
    """Both readings of a suspect list; empty for any other. The worst kind is refused.

    A list is suspect if its values, zeros aside, would lie closer together with one's unit on all
    that have none. ``[0.6, 65%]`` is not, and ``[0.5, 1%]`` is.
    """
    bare = [each for each in listed if each.size and not each.unit]
    outside = next((each for each in bare if key.limits.breach(float(each.size))), None)
    scales = {each.unit: each.scale for each in listed if each.unit}
    as_written = _spread(each.size for each in listed)
    if outside and not scales and bare[1:] and all(fits_as_percentage(q, key) for q in bare):
        # Mending only the values that are refused would leave the others a hundred times too big.
        mended = (q.size / 100 if key.limits.breach(float(q.size)) else q.size for q in listed)
        if as_written <= _spread(mended):
            raise Unreadable(
                f"{outside.typed} {key.limits.breach(float(outside.size))}.",
                f"If all are percentages, write {_with_unit(listed, '%')}.",
                _shown(each.typed for each in listed),
            )
    spreads = {
        unit: _spread(each.size if each.unit else each.size * scale for each in listed)
        for unit, scale in scales.items()
    }
    if (
        not (bare and spreads)
        or spreads[unit := min(spreads, key=spreads.__getitem__)] >= as_written
    ):
        return ""
    cause = f"only some of {_shown(each.typed for each in listed)} have the {unit.strip()}"
    remedy = f"If it is meant for all, write {_with_unit(listed, unit)}"
    if outside:
        raise Unreadable(f"{cause}.", f"{remedy}.")
    literal = _shown(
        f"{float(each.size / scales[unit]):.10g}{unit}" if each in bare else each.typed
        for each in listed[: _MOST_SHOWN + 1]
    )
    if may_refuse and len(listed) >= 3 and not any(each.unit for each in listed[:-1]):
        raise Unreadable(f"{cause}.", f"{remedy}; as it stands, it means {literal}.")
    return f"{cause}, so it is read as {literal}. {remedy}."


def _spread(sizes: Iterable[Fraction]) -> Fraction:
    """The largest size over the smallest."""
    magnitudes = [abs(size) for size in sizes if size] or [Fraction(1)]
    return max(magnitudes) / min(magnitudes)


def _with_unit(listed: Sequence[Quantity], unit: str) -> str:
    return _shown(each.typed + unit * bool(each.size and not each.unit) for each in listed)


def _shown(texts: Iterable[str]) -> str:
    items = list(texts)
    return f"[{', '.join(items[:_MOST_SHOWN])}{', …' * (len(items) > _MOST_SHOWN)}]"
