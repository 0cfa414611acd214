"""Which keys go together under ``sequential``, and what they allow at each look."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import ndtr

from ...model.findings import Notice, Problem, notices, problems
from ...model.rows import Rows
from ...model.rules import Given, forbids, needs
from ...stats import spending
from ...stats.arrays import Array
from ...text import numbers
from .. import references
from ..effects import efficacy
from ..keys.looks import are_fractions

MAX_LOOKS = 20
# The futility rules that take one value for all interim looks, or one for each.
_FUTILITY_BY_LOOK = ("futility_ve", "futility_conditional_power")
_FUTILITY = ("futility_bounds", "futility_spending", *_FUTILITY_BY_LOOK)
# The spending functions that have a parameter: its key, and advice on its value.
_SHAPES = {
    "hwang_shih_decani": ("gamma", "-4 resembles obrien_fleming, and 1 pocock"),
    "kim_demets": ("rho", "3 resembles obrien_fleming, and 1 pocock"),
}
_CITED = {
    "hwang_shih_decani": references.HWANG_SHIH_DECANI,
    "kim_demets": references.KIM_DEMETS,
    "haybittle_peto": references.HAYBITTLE,
}


def problems_on_reading(given: Given, ways: tuple[str, ...]) -> Iterator[Problem]:
    """Keys under ``sequential`` that are missing, or that cannot go together.

    ``ways`` are the design's keys that can set the success bounds. A value that could not be read
    is None.
    """
    group, solving = given["sequential"], given.get("solve_for", "sample_size") == "sample_size"
    found = [*_success_problems(group, ways), *_futility_problems(group, given)]
    if solving:
        why = "while the total is solved for. Set solve_for: power, or remove it."
        found += forbids(group, "efficacy_bounds", "planned_cases", why=why)
        why = "while the total is solved for. Set solve_for: power, or give a rule: futility_ve."
        found += forbids(group, "futility_bounds", why=why)
    if looks := group.get("looks"):
        found += _look_problems(group, looks, solving)
    return (Problem(f"sequential.{problem.key}", problem.message) for problem in found)


def _success_problems(group: Given, ways: tuple[str, ...]) -> Iterator[Problem]:
    chosen = [name for name in group if name in ways]
    if not chosen and "prior" not in group:
        others = ", or prior with thresholds, or efficacy_bounds" if len(ways) > 1 else ""
        why = f"is missing. Add it{others}. For no early stop for success, write spending: none."
        yield Problem("spending", why)
    for extra in chosen[1:]:
        why = f"together with {chosen[0]}: they are two ways of setting the bounds. Keep one."
        yield from forbids(group, extra, why=why)
    if "thresholds" in group:
        yield from needs(group, "prior", why="Add the two parameters of the protocol's beta prior.")
    elif "prior" in group:
        yield Problem("prior", "{value} is used only with thresholds. Add them, or remove it.")
    if group.get("prior") is not None and len(group["prior"]) != 2:
        yield Problem("prior", "{value} is not two numbers. Give both parameters, in brackets.")
    yield from shape_problems(group, "")
    if group.get("spending", "") not in ("haybittle_peto", None):
        yield from forbids(
            group, "interim_alpha", why="without spending: haybittle_peto. Remove it."
        )
    if (
        group.get("spending", "none") in ("none", "haybittle_peto")
        and "futility_spending" not in group
    ):
        why = "without a spending function, whose times it sets. Remove it."
        yield from forbids(group, "planned_cases", why=why)


def shape_problems(group: Given, prefix: str) -> Iterator[Problem]:
    """A spending function that lacks its parameter, or a parameter without its function."""
    function = group.get(f"{prefix}spending", "")
    for name, (shape, advice) in _SHAPES.items():
        if function == name:
            yield from needs(group, prefix + shape, why=f"Add it: {advice}.")
        elif function is not None:
            why = f"without {prefix}spending: {name}. Remove it."
            yield from forbids(group, prefix + shape, why=why)


def _futility_problems(group: Given, given: Given) -> Iterator[Problem]:
    chosen = [name for name in group if name in _FUTILITY]
    for extra in chosen[1:]:
        why = f"together with {chosen[0]}: they are two rules for futility. Keep one."
        yield from forbids(group, extra, why=why)
    has_one_look = len(group.get("looks") or ()) == 1
    if has_one_look and chosen and chosen[0] != "futility_bounds":
        yield from forbids(group, chosen[0], why="with no interim look. Add one, or remove it.")
    yield from shape_problems(group, "futility_")
    if "futility_spending" not in group:
        yield from forbids(group, "futility_beta", why="without futility_spending. Remove it.")
    elif "power" not in given:
        why = "With no target power, add the chance of failure that is spent: 0.1 for 90% power."
        yield from needs(group, "futility_beta", why=why)


def _look_problems(group: Given, looks: list[float], solving: bool) -> Iterator[Problem]:
    if len(looks) > MAX_LOOKS:
        yield Problem("looks", f"has {len(looks):,} looks. Keep at most {MAX_LOOKS}.")
    elif any(later <= earlier for earlier, later in pairwise(looks)):
        yield Problem("looks", "{value} does not increase. Give each look once, in order.")
    elif are_fractions(looks) and looks[-1] != 1:
        yield Problem(
            "looks",
            "{value} does not end with the final analysis. Add 1 at the end, or 100%.",
        )
    elif not are_fractions(looks) and any(look % 1 for look in looks):
        yield Problem("looks", "{value} mixes fractions and counts. Use one or the other.")
    elif not are_fractions(looks) and solving:
        why = f"{{value}} fixes the total, which is being solved for. {counts_advice(looks)}"
        yield Problem("looks", why)
    elif are_fractions(looks) and not solving:
        why = "with looks that are fractions. Give the cases that each look really had."
        yield from forbids(group, "planned_cases", why=why)
    for name in ("thresholds", "efficacy_bounds", "futility_bounds", *_FUTILITY_BY_LOOK):
        if (values := group.get(name)) is None:
            continue
        by_rule = name in _FUTILITY_BY_LOOK
        lengths = (1, len(looks) - 1, len(looks)) if by_rule else (len(looks),)
        if len(values) not in lengths:
            gaps = "" if name == "thresholds" else ", with null where there is none"
            yield Problem(
                name,
                f"{{value}} has {numbers.counted(len(values), 'entry', 'entries')} for "
                f"{numbers.counted(len(looks), 'look')}. Give one for each look, in order"
                f"{gaps}.",
            )
        elif by_rule and len(values) == len(looks) > 1 and values[-1] is not None:
            yield Problem(name, "{value} has a bound at the final analysis. End it with null.")


def counts_advice(looks: list[float], *, counts: bool = True) -> str:
    """Advice on looks that were read as counts of cases, and may have been meant otherwise."""
    if len(looks) == 1 and (count := int(looks[0])) <= MAX_LOOKS:
        even = ", ".join([*(f"{look}/{count}" for look in range(1, count)), "1"])
        return (
            f"It is not a number of looks: for {count} at even steps, the final analysis among "
            f"them, write [{even}]."
        )
    if looks[-1] == 100:
        percentages = ", ".join(f"{look:g}%" for look in looks)
        return f"If they are percentages of the final count, write [{percentages}]."
    other = "or as cases with solve_for: power" if counts else "ending with 1"
    return f"List every analysis, the final one too: as fractions, {other}."


def problems_before_solving(rows: Rows) -> Iterator[Problem]:
    """Stopping rules that no size can satisfy."""
    group = rows.get("sequential") or {}
    has_interim, level = len(group.get("looks") or ()) > 1, interim_level(group)
    if "alpha" in rows and "sides" in rows and has_interim and level:
        found = rows.where(rows.level <= level)
        if found:
            yield overspent(level, rows.row(found[0]))
    if rows.get("solve_for") != "sample_size":
        return
    futile = [each for each in group.get("futility_ve") or () if each is not None]
    if futile and (ratio1 := efficacy.stated_ratio(rows)) is not None:
        yield from problems(
            rows,
            max(futile) >= efficacy.complement(ratio1),
            "sequential.futility_ve",
            "{value} is not below the true efficacy, so it stops about half of all trials or "
            "more, at any size. Lower it.",
        )


def overspent(spent: float, row: Rows) -> Problem:
    """The problem of interim looks that leave no alpha for the final analysis."""
    key = "interim_alpha" if "interim_alpha" in row["sequential"] else "spending"
    return Problem(
        f"sequential.{key}",
        f"the interim looks spend {spent:.3g} or more of a one-sided level of {row.level:g}, which "
        "leaves nothing for the final analysis. Give a lower interim_alpha, or fewer looks.",
        (int(row.number),),
    )


def closing_problems(rows: Rows, closing_look: Callable[[Rows], int | None]) -> Iterator[Problem]:
    """The problem of a futility bound that meets the success bound, so every trial stops.

    ``closing_look`` gives the look, counted from 1, at which they meet.
    """
    rule = next((name for name in _FUTILITY if name in rows["sequential"]), "")
    closed = np.array([bool(closing_look(rows.row(at))) for at in range(rows.count)])
    return problems(
        rows,
        closed,
        f"sequential.{rule}",
        lambda row: (
            f"at look {closing_look(row)} this stops every trial that does not succeed there, so "
            "the later looks are never made. Make the rule milder, or drop those looks."
        ),
    )


def closing_notices(rows: Rows, closing_look: Callable[[Rows], int | None]) -> Iterator[Notice]:
    """The warning that the futility bound meets the success bound, so every trial stops."""
    return notices(
        rows,
        np.array([bool(closing_look(rows.row(at))) for at in range(rows.count)]),
        "futility_closes",
        lambda row: (
            f"At look {closing_look(row)} every trial stops, for success or for futility, so the "
            "later looks are never made."
        ),
        "Make the futility rule milder, or drop those looks.",
    )


def interim_level(group: Given) -> float | None:
    """The level of each interim test under Haybittle and Peto's rule; None under any other."""
    fixed = group.get("spending") == "haybittle_peto"
    return group.get("interim_alpha", float(ndtr(-3))) if fixed else None


def alpha_allowed(group: Given, times: Array, level: float) -> Array:
    """The cumulative type I error that each look may reach. The last may reach it all."""
    shape = group.get("gamma", group.get("rho", 0))
    return np.append(spending.cumulative(group["spending"], times, level, shape)[:-1], level)


def beta_allowed(row: Rows, times: Array) -> Array:
    """The cumulative chance of futility, at the true efficacy, that each look may reach."""
    group = row["sequential"]
    beta = group.get("futility_beta", 1 - row["target_power"])
    shape = group.get("futility_gamma", group.get("futility_rho", 0))
    return spending.cumulative(group["futility_spending"], times, beta, shape)


def by_look(row: Rows, name: str) -> list[float | None]:
    """A futility rule's value at each look; None where it has none, as at the last."""
    group = row.get("sequential", {})
    values, interim = group.get(name, [None]), len(group.get("looks", [1])) - 1
    return [*(values * interim if len(values) == 1 else values[:interim]), None]


def published(row: Rows) -> dict[str, Any]:
    """The keys under ``sequential``, as results hold them."""
    group = {k: tuple(v) if isinstance(v, list) else v for k, v in row["sequential"].items()}
    group |= {name: tuple(by_look(row, name)) for name in _FUTILITY_BY_LOOK if name in group}
    if level := interim_level(group):
        group["interim_alpha"] = level
    if "futility_spending" in group:
        group.setdefault("futility_beta", round(1 - row["target_power"], 12))
    return group


def cited(group: Given) -> list[str]:
    """The works on the spending functions that ``sequential`` names."""
    functions = {group.get("spending"), group.get("futility_spending")} - {None, "none"}
    works = [_CITED[name] for name in functions if name in _CITED]
    if functions - {"haybittle_peto"}:
        works.append(references.LAN_DEMETS)
    return works
