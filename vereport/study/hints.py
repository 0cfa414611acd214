"""Advice for an unknown key: by its meaning first, and by its spelling only when that is close."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from .. import designs
from ..model.design import Design
from ..model.key import NUMERIC, Key, in_sentence
from ..text import numbers, typos
from . import keys, not_offered, scalars, values
from .nodes import Node
from .quantities import Context

_MOST_LISTED = 10
_ARMS = dict.fromkeys(("control", "controls", "placebo", "comparator", "unvaccinated"), "control")
_ARMS |= dict.fromkeys(("vaccine", "vaccinated", "treatment", "intervention"), "vaccine")
_ARMS |= {"ctrl": "control", "vacc": "vaccine", "vax": "vaccine", "total": "total"}
# These say how a design is analysed, and assume nothing about the trial.
_ANALYSIS_SETTINGS = {"test", "method", "sawtooth"}
_FILLERS = ("arm", "group", "in", "of", "the", "assumed", "expected", "anticipated")


@dataclass(frozen=True)
class Hint:
    """What to do about an unknown key."""

    remedy: str
    # The keys that were probably meant, which need not also be reported as missing.
    keys: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Location:
    """A place in a study file, in words, and the keys that go there."""

    description: str
    keys: Sequence[Key]
    # The key that they go under, if any.
    parent: str | None = None


class _Meaning(NamedTuple):
    """What a key's name says: its words in the singular and in no order, and the arm, if any."""

    words: frozenset[str]
    arm: str


def for_unknown(
    typed: str, node: Node, known: Sequence[Key], written: Collection[str], design: Design | None
) -> Hint:
    """The best hint for the unknown key ``typed``, whose value is ``node``.

    ``known`` are the keys that its mapping may have, and ``written`` those that it has. ``design``
    is that of the analysis that the mapping is in, if any.
    """
    snake_case = re.sub("(?<=[a-z]{2})(?=[A-Z])", "_", typed[: scalars.MAX_LENGTH])
    name = scalars.word(snake_case)
    if ":" in typed:
        return Hint("Put a space after the colon.", (name.partition(":")[0],))
    if design and (answer := not_offered.for_key(name, design.name)):
        return Hint(answer)
    if relative := _among_relatives(name, known):
        return relative
    locations = list(_other_locations(known, design))
    misplaced = _misplaced(name, locations, by_synonym=False)
    if misplaced and design:
        return _cannot_be_qualified(known, design) or misplaced
    return (
        _by_meaning(name, node, known, written)
        or misplaced
        or _among_results(name, design)
        or _in_another_design(name, design, written, by_synonym=False)
        or _misspelt(name, node, known, written)
        or _misplaced(name, locations, by_synonym=True)
        or _in_another_design(name, design, written, by_synonym=True)
        or _general_advice(known, design)
    )


def _cannot_be_qualified(known: Sequence[Key], design: Design) -> Hint | None:
    """A hint if the mapping is a group that says more about some keys, and not about this one.

    The key must not be moved out of such a group: there, its value would mean something else.
    """
    for group in design.inputs:
        if group.qualifies and group.members == tuple(known):
            names = numbers.listing((key.name for key in known), "or")
            return Hint(f"In this design, {group.name} can be given only for {names}. Remove it.")
    return None


def _meaning(name: str) -> _Meaning:
    words = [word for word in name.split("_") if word not in _FILLERS]
    arm = ""
    # In vaccine_efficacy, or in a name of one word, "vaccine" names no arm.
    if len(words) != 1 and not {"efficacy", "ve", "ratio"} & set(words):
        arm = next((_ARMS[word] for word in words if word in _ARMS), "")
        words = [word for word in words if word not in _ARMS]
    return _Meaning(frozenset(word.removesuffix("s") for word in words), arm)


def _means(name: str, key: Key, synonyms: Iterable[str]) -> bool:
    """Whether a name means one of the synonyms, in the key's arm. No arm means the control arm."""
    words, arm = _meaning(name)
    key_arm = _meaning(key.name).arm
    same_arm = (
        arm == key_arm or (not arm and key_arm != "vaccine") or (not key_arm and arm == "total")
    )
    return same_arm and any(words == _meaning(synonym).words for synonym in synonyms)


def keys_meant_by(name: str, known: Iterable[Key]) -> list[Key]:
    """The keys of which a name is a synonym."""
    return [key for key in known if _means(name, key, (key.name, *key.synonyms))]


def _among_relatives(name: str, known: Sequence[Key]) -> Hint | None:
    """A hint if the name is that of something else, which a known key says how to give."""
    for key in known:
        for relatives, remedy in key.relatives.items():
            if _meaning(name) in map(_meaning, relatives.split()):
                return Hint(remedy, (key.name,))
    return None


def _by_meaning(
    name: str, node: Node, known: Sequence[Key], written: Collection[str]
) -> Hint | None:
    """A hint if the name is a synonym of a known key."""
    meant = keys_meant_by(name, known)
    # A key for both arms is suggested in place of those for each arm.
    single_arm_keys = {arm_key for key in meant for arm_key in key.sets}
    return _suggest([key for key in meant if key.name not in single_arm_keys], node, written)


def _misspelt(name: str, node: Node, known: Sequence[Key], written: Collection[str]) -> Hint | None:
    """A hint if the name is spelt nearly like a known key, or like one of its synonyms."""
    names = {other: key for key in known if not _meaning(key.name).arm for other in key.synonyms}
    names |= {key.name: key for key in known}
    guess = typos.nearest(name, names)
    if guess is None:
        return None
    key = names[guess]
    # A guess that could not take the value is wrong: sites: 40 is not sides. But a number that is
    # no count may only lack its % sign, so it is still suggested unless it is given already.
    if (key.notation == "count" or guess in written) and not _accepts(key, node):
        return None
    return _suggest([key], node, written)


def _suggest(meant: list[Key], node: Node, written: Collection[str]) -> Hint | None:
    """A "Did you mean" hint, which prefers keys that accept the value and are not yet written."""
    if not meant:
        return None
    meant = [key for key in meant if _accepts(key, node)] or meant
    meant = [key for key in meant if key.name not in written] or meant
    names = tuple(key.name for key in meant)
    if len(meant) > 1:
        choices = (f"{key.name} ({key.phrase})" for key in meant)
        return Hint(f"Did you mean {numbers.listing(choices, 'or')}?", names)
    (key,) = meant
    question = f"Did you mean {key.name}?"
    if key.name in written:
        return Hint(f"{question} That is given too: keep the one that is right.")
    if not key.definition:
        return Hint(question, names)
    return Hint(f"{question} That key means: {_definition_with_arm(key)}.", names)


def _definition_with_arm(key: Key) -> str:
    definition = in_sentence(key.definition).removesuffix(".")
    _, _, arm = key.label.partition(", ")
    return f"{definition} ({arm})" if arm else definition


def _accepts(key: Key, node: Node) -> bool:
    """Whether the value could be the key's. Only numbers are tested."""
    if key.notation not in NUMERIC:
        return True
    try:
        values.read(node, key, Context(time_unit="year"))
    except scalars.Unreadable:
        return False
    return True


def _other_locations(known: Sequence[Key], design: Design | None) -> Iterator[_Location]:
    """The other places in a file, the nearest first, each with its keys that are not ``known``."""
    if design:
        inputs = list(design.inputs)
    else:
        inputs = [key for name in designs.NAMES for key in designs.find(name).inputs]
    analysis = (keys.DESIGN, *keys.LABELS, *keys.SHARING, *inputs, *keys.STRUCTURE)
    locations = [
        *(_Location(f"under {key.name}, indented", key.member_inputs, key.name) for key in known),
        _Location("in an analysis, level with its design", analysis),
        *(
            _Location(f"under {key.name} in an analysis", key.member_inputs, key.name)
            for key in inputs
        ),
        *(
            _Location(f"under {key.name}, at the top of the file", key.members, key.name)
            for key in keys.SECTIONS
        ),
        _Location("at the top of the file, with no indentation", keys.SECTIONS),
    ]
    here = {key.name for key in known}
    for location in locations:
        yield replace(location, keys=[key for key in location.keys if key.name not in here])


def _misplaced(name: str, locations: list[_Location], *, by_synonym: bool) -> Hint | None:
    """A hint if the key belongs elsewhere in the file."""
    for location in locations:
        for key in location.keys:
            if key.name == name:
                meant = (name, location.parent) if location.parent else (name,)
                return Hint(f"It goes {location.description}.", meant)
            if by_synonym and _means(name, key, key.synonyms):
                return Hint(f"Did you mean {key.name}? It goes {location.description}.")
    return None


def _among_results(name: str, design: Design | None) -> Hint | None:
    """A hint if the name is that of one of the design's results."""
    if design is None or name not in {key.name for key in design.outputs}:
        return None
    return Hint("It is a result, which is calculated from the other keys. Remove it.")


def _in_another_design(
    name: str, design: Design | None, written: Collection[str], *, by_synonym: bool
) -> Hint | None:
    """A hint if other designs have the key.

    One is advised only if it measures the same thing, and takes every assumption that is written.
    """
    if design is None:
        return None
    own = {key.name for key in design.inputs if key.name in written} - _ANALYSIS_SETTINGS
    meant, advised = None, dict[str, list[str]]()
    for other in map(designs.find, designs.NAMES):
        if other.name == design.name:
            continue
        fits = other.endpoint == design.endpoint and own <= {key.name for key in other.inputs}
        for group in other.inputs:
            for key in (group, *group.member_inputs):
                if key.name == name or (by_synonym and _means(name, key, key.synonyms)):
                    meant = meant or key
                    place = key.name if key is group else f"{key.name}, under {group.name},"
                    if fits:
                        advised.setdefault(place, []).append(other.name)
    if advised:
        place, names = next(iter(advised.items()))
        return Hint(
            f"{place} is a key of design: {numbers.listing(names, 'or')}. If the trial depends on "
            f"it, use that design: {design.name} would not allow for it."
        )
    if meant is None:
        return None
    return Hint(
        f"That is not supported for this design, and no other takes {meant.name} with this "
        "endpoint and these keys. Remove it only if the trial does not depend on it."
    )


def _general_advice(known: Sequence[Key], design: Design | None) -> Hint:
    """The hint when nothing shows what was meant: the known keys, or where to find them."""
    if len(known) <= _MOST_LISTED:
        return Hint(f"Remove it, or use {numbers.listing((key.name for key in known), 'or')}.")
    example = f"vereport init {design.name}" if design else "vereport schema"
    return Hint(
        f"If the trial depends on it, find its key in what {example} writes, or in the manual's "
        "list of keys; only if it does not, make it a # comment."
    )
