"""The rules for an analysis that borrows its size: by ``size_from``, or from a testing rule.

``jointly`` says that a testing rule's ``power`` sizes the analysis together with others.
"""

from collections.abc import Iterator

from ..model.design import Design, SizedDesign
from ..model.findings import Problem
from ..model.key import ARMS
from ..model.rules import Given, forbids


def size_keys(design: Design, given: Given, *, jointly: bool) -> tuple[str, ...]:
    """The size keys that such an analysis leaves out, to be filled in when the study is solved."""
    if isinstance(design, SizedDesign) and design.counted.unit != "cases":
        if jointly:
            # Analyses that are sized together keep their ratios, so one arm's size is enough.
            *_, control_size = design.counted.size_keys
            return (control_size,)
        return design.counted.size_keys
    has_other_denominators = any(name.startswith(("person_time", "risk")) for name in given)
    return () if has_other_denominators else tuple(f"n_{arm}" for arm in ARMS)


def problems_on_reading(design: Design, given: Given, *, jointly: bool) -> Iterator[Problem]:
    """The keys that cannot go with a borrowed size, or without one.

    ``given`` does not yet hold the borrowed keys.
    """
    unit = design.counted.unit if isinstance(design, SizedDesign) else "n"
    borrows = jointly or "size_from" in given
    if borrows and not design.randomised:
        why = "this study is no part of the trial, and shares no size with it. Give it its own."
        yield Problem("design" if jointly else "size_from", why)
    yield from _subset_problems(given, unit)
    if not borrows:
        return

    if jointly:
        where = "in an analysis that a testing rule's power sizes"
        also_forbidden = ["size_from", "power", "cases_total"]
        if unit != "n":
            why = f"this design is counted in {unit}, so a testing rule's power cannot size it."
            yield Problem("design", f"{why} Give it a size or a target of its own.")
    else:
        where = "with size_from"
        also_forbidden = ["allocation_ratio"]
    why = f"{where}, which sets the size. Remove it."
    yield from forbids(given, *size_keys(design, {}, jointly=False), *also_forbidden, why=why)
    goal = given.get("solve_for")
    # A design that is counted in cases may still solve for them.
    if (goal == "sample_size" and unit != "cases") or (jointly and goal not in ("power", None)):
        yield from forbids(given, "solve_for", why=why)


def _subset_problems(given: Given, unit: str) -> Iterator[Problem]:
    if "size_from" not in given:
        yield from forbids(
            given, "subset", why="without size_from, of which it is a part. Add that."
        )
    elif unit == "clusters":
        yield from forbids(given, "subset", why="with clusters. Lower cluster_size instead.")
    subset = given.get("subset")
    if subset and subset > 1 and subset % 1:
        yield Problem("subset", "{value} is neither a share nor a whole number. Give one of them.")
