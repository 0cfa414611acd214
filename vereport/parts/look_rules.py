"""Which keys go together under ``sequential``."""

from collections.abc import Iterator
from itertools import pairwise

from .. import numbers
from ..model.findings import Problem
from ..model.rules import Given, forbids, needs

MAX_LOOKS = 20
_WAYS = ("spending", "thresholds", "efficacy_bounds")


def are_fractions(looks: list[float]) -> bool:
    return max(looks) <= 1


def conflicts(group: Given, solving: bool) -> Iterator[Problem]:
    """The rules within ``sequential``. A value that could not be read is None."""
    ways = [name for name in group if name in _WAYS]
    if not ways and "prior" not in group:
        yield Problem(
            "spending", "is missing. Add it, or prior with thresholds, or efficacy_bounds."
        )
    for extra in ways[1:]:
        why = f"together with {ways[0]}: they are two ways of setting the bounds. Keep one."
        yield from forbids(group, extra, why=why)
    if "thresholds" in group:
        yield from needs(group, "prior", why="Add the two parameters of the protocol's beta prior.")
    elif "prior" in group:
        yield Problem("prior", "{value} is used only with thresholds. Add them, or remove it.")
    if group.get("prior") is not None and len(group["prior"]) != 2:
        yield Problem("prior", "{value} is not two numbers. Give both parameters, in brackets.")
    if group.get("spending") == "hwang_shih_decani":
        yield from needs(group, "gamma", why="Add it: -4 resembles obrien_fleming, and 1 pocock.")
    elif group.get("spending", "") is not None:
        yield from forbids(group, "gamma", why="without spending: hwang_shih_decani. Remove it.")
    if solving:
        why = "while the total is solved for. Set solve_for: power, or remove it."
        yield from forbids(group, "efficacy_bounds", "futility_bounds", why=why)
    if looks := group.get("looks"):
        yield from _look_conflicts(group, looks, solving)


def _look_conflicts(group: Given, looks: list[float], solving: bool) -> Iterator[Problem]:
    if len(looks) > MAX_LOOKS:
        yield Problem("looks", f"has {len(looks):,} looks. Keep at most {MAX_LOOKS}.")
    elif any(later <= earlier for earlier, later in pairwise(looks)):
        yield Problem("looks", "{value} does not increase. Give each look once, in order.")
    elif are_fractions(looks) and looks[-1] != 1:
        yield Problem("looks", "{value} does not end with the final analysis. Add 1 at the end.")
    elif not are_fractions(looks) and any(look % 1 for look in looks):
        yield Problem("looks", "{value} mixes fractions and counts. Use one or the other.")
    elif not are_fractions(looks) and solving:
        yield Problem(
            "looks", f"{{value}} fixes the total, which is being solved for. {meant(looks)}"
        )
    for name in ("thresholds", "efficacy_bounds", "futility_bounds"):
        if group.get(name) is not None and len(group[name]) != len(looks):
            yield Problem(
                name,
                f"{{value}} has {numbers.counted(len(group[name]), 'entry', 'entries')} for "
                f"{numbers.counted(len(looks), 'look')}. Give one for each look, in order"
                f"{', with null where there is none' * (name != 'thresholds')}.",
            )


def meant(looks: list[float]) -> str:
    """What looks that were read as counts may have been meant as."""
    if len(looks) == 1 and (count := int(looks[0])) <= MAX_LOOKS:
        even = ", ".join([*(f"{look}/{count}" for look in range(1, count)), "1"])
        return (
            f"It is not a number of looks: for {count} at even steps, the final analysis among "
            f"them, write [{even}]."
        )
    if looks[-1] == 100:
        percentages = ", ".join(f"{look:g}%" for look in looks)
        return f"If they are percentages of the final count, write [{percentages}]."
    return (
        "List every analysis, the final one too: as fractions, or as cases with solve_for: power."
    )
