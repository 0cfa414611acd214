"""The values from which facts are worked out, and what all kinds of fact ask of them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

# Values by name, as a template sees them: None for one that does not exist.
Values = Mapping[str, Any]


def kind_of_claim(nulls: Sequence[float], *, no_effect: float) -> str | None:
    """``non_inferiority``, ``superiority`` or ``superiority_by_margin``: what exceeding every null
    would show. None if the nulls lie on both sides of no effect."""
    if max(nulls) < no_effect:
        return "non_inferiority"
    if min(nulls) > no_effect:
        return "superiority_by_margin"
    if min(nulls) == no_effect:
        return "superiority"
    return None


def existing(values: Iterable[Any] | None) -> list[Any]:
    """The values that are not None."""
    return [value for value in values or () if value is not None]


def printed_differently(values: Iterable[Any], show: Callable[[Any], str]) -> bool:
    """Whether a reader would see more than one number."""
    return len({show(value) for value in values}) > 1
