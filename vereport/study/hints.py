"""What to do about an unknown key: by its meaning first, and by its spelling only when close."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from .. import designs
from ..model.design import Design
from ..model.key import NUMERIC, Key, in_sentence
from ..text import numbers, typos
from . import keys, scalars, values
from .nodes import Node
from .quantities import Reading

_MOST_LISTED = 10
_ARMS = dict.fromkeys(("control", "controls", "placebo", "comparator", "unvaccinated"), "control")
_ARMS |= dict.fromkeys(("vaccine", "vaccinated", "treatment", "intervention"), "vaccine")
_ARMS |= {"ctrl": "control", "vacc": "vaccine", "vax": "vaccine", "total": "total"}
_FILLERS = ("arm", "group", "in", "of", "the", "assumed", "expected", "anticipated")


@dataclass(frozen=True)
class Hint:
    """``keys`` are those that were probably meant, which need not also be reported as missing."""

    remedy: str
    keys: tuple[str, ...] = ()


def for_unknown(
    typed: str, node: Node, known: Sequence[Key], written: Collection[str], design: Design | None
) -> Hint:
    """``known`` are the keys of its mapping, and ``design`` that of the analysis that it is in."""
    name = scalars.word(re.sub("(?<=[a-z]{2})(?=[A-Z])", "_", typed[: scalars.LONGEST]))
    if ":" in typed:
        return Hint("Put a space after the colon.", (name.partition(":")[0],))
    homes = list(_homes(known, design))
    own = [key for _, held in homes for key in held if key.name == name]
    return (
        (own and _not_qualified(known, design))
        or _misplaced(name, homes if own and design else [], exact=True)
        or _by_meaning(name, node, known, written)
        or _misplaced(name, homes, exact=True)
        or _a_result(name, design)
        or _in_another_design(name, design, exact=True)
        or _misspelt(name, node, known, written)
        or _misplaced(name, homes, exact=False)
        or _in_another_design(name, design, exact=False)
        or _no_idea(known, design)
    )


def _not_qualified(known: Sequence[Key], design: Design | None) -> Hint | None:
    """A group that qualifies keys cannot take them all. Moved out, a value would mean another."""
    for group in design.inputs if design else ():
        if group.qualifies and group.members == tuple(known):
            names = numbers.listing((key.name for key in known), "or")
            return Hint(f"In this design, {group.name} can be given only for {names}. Remove it.")
    return None


def _sense(name: str) -> tuple[frozenset[str], str]:
    """A name's words, in any order and number, and the arm that it names."""
    words = [word for word in name.split("_") if word not in _FILLERS]
    if {"efficacy", "ve", "ratio"} & set(words) or len(words) == 1:
        return frozenset(word.removesuffix("s") for word in words), ""
    arm = next((_ARMS[word] for word in words if word in _ARMS), "")
    return frozenset(word.removesuffix("s") for word in words if word not in _ARMS), arm


def _means(name: str, key: Key, others: Iterable[str]) -> bool:
    """Whether a name is one of ``others``, for the key's arm. With no arm, it is the control."""
    words, arm = _sense(name)
    own = _sense(key.name)[1]
    same_arm = arm == own or (not arm and own != "vaccine") or (not own and arm == "total")
    return same_arm and any(words == _sense(other)[0] for other in others)


def _by_meaning(
    name: str, node: Node, known: Sequence[Key], written: Collection[str]
) -> Hint | None:
    for key in known:
        for others, remedy in key.relatives.items():
            if _sense(name) in map(_sense, others.split()):
                return Hint(remedy, (key.name,))
    meant = [key for key in known if _means(name, key, (key.name, *key.synonyms))]
    arms = {arm for key in meant for arm in key.sets}
    return _offer([key for key in meant if key.name not in arms], node, written)


def _misspelt(name: str, node: Node, known: Sequence[Key], written: Collection[str]) -> Hint | None:
    names = {other: key for key in known if not _sense(key.name)[1] for other in key.synonyms}
    names |= {key.name: key for key in known}
    guess = typos.nearest(name, names)
    # A guess that could not take the value is no guess: sites: 40 is not sides.
    if guess is None or (guess in written and not _takes(names[guess], node)):
        return None
    return _offer([names[guess]], node, written) if _takes(names[guess], node, True) else None


def _offer(meant: list[Key], node: Node, written: Collection[str]) -> Hint | None:
    meant = [key for key in meant if _takes(key, node)] or meant
    meant = [key for key in meant if key.name not in written] or meant
    names = tuple(key.name for key in meant)
    if len(meant) > 1:
        choices = (f"{key.name} ({key.phrase})" for key in meant)
        return Hint(f"Did you mean {numbers.listing(choices, 'or')}?", names)
    if not meant:
        return None
    if names[0] in written:
        return Hint(f"Did you mean {names[0]}? That is given too: keep the one that is right.")
    return Hint(f"Did you mean {names[0]}? {_what_it_is(meant[0])}".strip(), names)


def _what_it_is(key: Key) -> str:
    if not key.definition:
        return ""
    arm = key.label.partition(", ")[2]
    return f"That key means: {in_sentence(key.definition)[:-1]}{f' ({arm})' * bool(arm)}."


def _takes(key: Key, node: Node, as_percentage: bool = False) -> bool:
    if key.kind not in NUMERIC or (as_percentage and key.kind != "count"):
        return True
    try:
        values.read(node, key, Reading(time_unit="year"))
    except scalars.Unreadable:
        return False
    return True


def _homes(known: Sequence[Key], design: Design | None) -> Iterator[tuple[str, Sequence[Key]]]:
    """The other places in a file, the nearest first, each with its keys."""
    here = {key.name for key in known}
    inputs = design.inputs if design else [k for n in designs.NAMES for k in designs.find(n).inputs]
    analysis = (keys.DESIGN, *keys.LABELS, *keys.SHARING, *inputs, *keys.STRUCTURE)
    places = [(f"under {key.name}, indented", key.inner) for key in known]
    places += [("in an analysis, level with its design", analysis)]
    places += [(f"under {key.name} in an analysis", key.inner) for key in inputs]
    places += [(f"under {key.name}, at the top of the file", key.members) for key in keys.SECTIONS]
    places += [("at the top of the file, with no indentation", keys.SECTIONS)]
    for place, held in places:
        yield place, [key for key in held if key.name not in here]


def _misplaced(name: str, homes: list[tuple[str, Sequence[Key]]], *, exact: bool) -> Hint | None:
    for place, held in homes:
        for key in held:
            if key.name == name:
                parent = (place.split()[1].rstrip(","),) if place.startswith("under") else ()
                return Hint(f"It goes {place}.", (name, *parent))
            if not exact and _means(name, key, key.synonyms):
                return Hint(f"Did you mean {key.name}? It goes {place}.")
    return None


def _a_result(name: str, design: Design | None) -> Hint | None:
    if design is None or name not in {key.name for key in design.outputs}:
        return None
    return Hint("It is a result, which is calculated from the other keys. Remove it.")


def _in_another_design(name: str, design: Design | None, *, exact: bool) -> Hint | None:
    if design is None:
        return None
    owners: dict[str, list[str]] = {}
    for other in map(designs.find, designs.NAMES):
        for group in other.inputs if other is not design else ():
            for key in (group, *group.inner):
                if key.name == name or (not exact and _means(name, key, key.synonyms)):
                    place = key.name if key is group else f"{key.name}, under {group.name},"
                    owners.setdefault(place, []).append(other.name)
    if not owners:
        return None
    place, names = next(iter(owners.items()))
    return Hint(
        f"{place} is a key of design: {numbers.listing(names, 'or')}. If the trial depends on it, "
        f"use that design: {design.name} would not allow for it."
    )


def _no_idea(known: Sequence[Key], design: Design | None) -> Hint:
    if len(known) <= _MOST_LISTED:
        return Hint(f"Remove it, or use {numbers.listing((key.name for key in known), 'or')}.")
    example = f"vereport init {design.name}" if design else "vereport schema"
    return Hint(
        f"If the trial depends on it, find its key in what {example} writes, or in the manual's "
        "list of keys; only if it does not, make it a # comment."
    )
