"""Rules on which keys go together. ``given`` maps each key that was written to its value."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from ..text import numbers
from .findings import Problem
from .key import ARMS

Given: TypeAlias = Mapping[str, Any]


def needs(given: Given, *names: str, why: str = "") -> Iterator[Problem]:
    """Each of these keys must be there."""
    for name in names:
        if name not in given:
            yield Problem(name, f"is missing. {why or 'Add it.'}")


def forbids(given: Given, *names: str, why: str) -> Iterator[Problem]:
    """None of these keys may be there."""
    for name in names:
        if name in given:
            yield Problem(name, f"{{value}} cannot be given {why}", clash=True)


def one_of(given: Given, *names: str) -> Iterator[Problem]:
    """Exactly one of these keys must be there."""
    present = [name for name in given if name in names]
    if not present:
        yield Problem(names[0], f"is missing. Add it, or {numbers.listing(names[1:], 'or')}.")
    else:
        yield from forbids(
            given, *present[1:], why=f"together with {present[0]}. Keep one of them."
        )


def both_arms(given: Given, name: str) -> Iterator[Problem]:
    """Either the key that sets both arms must be there, or the key of each arm."""
    arms = [f"{name}_{arm}" for arm in ARMS]
    if name in given:
        why = f"together with {name}, which sets both arms. Give {name} alone, or each arm's."
        yield from forbids(given, *arms, why=why)
    elif any(arm in given for arm in arms):
        yield from needs(given, *arms, why=f"Give both arms, or {name} alone to set both.")
    else:
        yield Problem(name, f"is missing. Add it, or both {arms[0]} and {arms[1]}.")


def values_of(given: Given, name: str) -> list[Any]:
    """Every value that a key takes; none if it is absent or could not be read."""
    value = given.get(name)
    if value is None:
        return []
    return value if isinstance(value, list) else [value]
