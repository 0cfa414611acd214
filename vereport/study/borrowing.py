"""The rules for an analysis whose size comes from another, or from a joint target."""

from collections.abc import Iterator

from ..model.design import Design, SizedDesign
from ..model.findings import Problem
from ..model.key import ARMS
from ..model.rules import Given, forbids


def size_keys(design: Design, given: Given, *, jointly: bool) -> tuple[str, ...]:
    """The keys that are filled in when the study is solved."""
    if isinstance(design, SizedDesign) and design.counted.unit != "cases":
        keys = design.counted.size_keys
        return keys[-1:] if jointly else keys  # analyses that are sized together keep their ratio
    other_data = any(name.startswith(("person_time", "risk")) for name in given)
    return () if other_data else tuple(f"n_{arm}" for arm in ARMS)


def problems_on_reading(design: Design, given: Given, *, jointly: bool) -> Iterator[Problem]:
    """``given`` does not yet hold the borrowed keys."""
    unit = design.counted.unit if isinstance(design, SizedDesign) else "n"
    if not design.randomised and (jointly or "size_from" in given):
        why = "this study is no part of the trial, and shares no size with it. Give it its own."
        yield Problem("design" if jointly else "size_from", why)
    if "size_from" not in given:
        yield from forbids(
            given, "subset", why="without size_from, of which it is a part. Add that."
        )
    elif unit == "clusters":
        yield from forbids(given, "subset", why="with clusters. Lower cluster_size instead.")
    if (subset := given.get("subset")) and subset > 1 and subset % 1:
        yield Problem("subset", "{value} is neither a share nor a whole number. Give one of them.")
    if not (jointly or "size_from" in given):
        return
    where = "in an analysis that a testing rule's power sizes" if jointly else "with size_from"
    if unit != "n" and jointly:
        why = f"this design is counted in {unit}, so a testing rule's power cannot size it."
        yield Problem("design", f"{why} Give it a size or a target of its own.")
    sizes = size_keys(design, {}, jointly=False)
    barred = (
        *sizes,
        *(("size_from", "power", "cases_total") if jointly else ("allocation_ratio",)),
    )
    yield from forbids(given, *barred, why=f"{where}, which sets the size. Remove it.")
    # A design that is counted in cases may still solve for them.
    if ((goal := given.get("solve_for")) == "sample_size" and unit != "cases") or (
        jointly and goal not in ("power", None)
    ):
        yield from forbids(given, "solve_for", why=f"{where}, which sets the size. Remove it.")
