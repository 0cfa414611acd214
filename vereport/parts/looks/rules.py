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
EXACT_INSTEAD = "For a rare disease use design: cases, whose test is exact."
_FUTILITY = ("futility_bounds", "futility_spending", "futility_ve", "futility_conditional_power")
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
    """The rules within ``sequential``. A value that could not be read is None."""
    group, solving = given["sequential"], given.get("solve_for", "sample_size") == "sample_size"
    found = [*_success_conflicts(group, ways), *_futility_conflicts(group, given)]
    if solving:
        why = "while the total is solved for. Set solve_for: power, or remove it."
        found += forbids(group, "efficacy_bounds", "planned_cases", why=why)
        why = "while the total is solved for. Set solve_for: power, or give a rule: futility_ve."
        found += forbids(group, "futility_bounds", why=why)
    if looks := group.get("looks"):
        found += _look_conflicts(group, looks, solving)
    return (Problem(f"sequential.{problem.key}", problem.message) for problem in found)


def _success_conflicts(group: Given, ways: tuple[str, ...]) -> Iterator[Problem]:
    chosen = [name for name in group if name in ways]
    if not chosen and "prior" not in group:
        others = ", or prior with thresholds, or efficacy_bounds" * (len(ways) > 1)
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
    yield from _shape_conflicts(group, "")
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


def _shape_conflicts(group: Given, prefix: str) -> Iterator[Problem]:
    function = group.get(f"{prefix}spending", "")
    for name, (shape, advice) in _SHAPES.items():
        if function == name:
            yield from needs(group, prefix + shape, why=f"Add it: {advice}.")
        elif function is not None:
            why = f"without {prefix}spending: {name}. Remove it."
            yield from forbids(group, prefix + shape, why=why)


def _futility_conflicts(group: Given, given: Given) -> Iterator[Problem]:
    chosen = [name for name in group if name in _FUTILITY]
    for extra in chosen[1:]:
        why = f"together with {chosen[0]}: they are two rules for futility. Keep one."
        yield from forbids(group, extra, why=why)
    if chosen[:1] not in ([], ["futility_bounds"]) and len(group.get("looks") or "..") == 1:
        yield from forbids(group, chosen[0], why="with no interim look. Add one, or remove it.")
    yield from _shape_conflicts(group, "futility_")
    if "futility_spending" not in group:
        yield from forbids(group, "futility_beta", why="without futility_spending. Remove it.")
    elif "power" not in given:
        why = "With no target power, add the chance of failure that is spent: 0.1 for 90% power."
        yield from needs(group, "futility_beta", why=why)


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
        why = f"{{value}} fixes the total, which is being solved for. {meant(looks)}"
        yield Problem("looks", why)
    elif are_fractions(looks) and not solving:
        why = "with looks that are fractions. Give the cases that each look really had."
        yield from forbids(group, "planned_cases", why=why)
    for name in ("thresholds", "efficacy_bounds", "futility_bounds", *_FUTILITY[2:]):
        if (values := group.get(name)) is None:
            continue
        by_rule = name in _FUTILITY[2:]
        if len(values) not in (len(looks), *((1, len(looks) - 1) if by_rule else ())):
            yield Problem(
                name,
                f"{{value}} has {numbers.counted(len(values), 'entry', 'entries')} for "
                f"{numbers.counted(len(looks), 'look')}. Give one for each look, in order"
                f"{', with null where there is none' * (name != 'thresholds')}.",
            )
        elif by_rule and len(values) == len(looks) > 1 and values[-1] is not None:
            yield Problem(name, "{value} has a bound at the final analysis. End it with null.")


def meant(looks: list[float], *, counts: bool = True) -> str:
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
    other = "or as cases with solve_for: power" if counts else "ending with 1"
    return f"List every analysis, the final one too: as fractions, {other}."


def problems_before_solving(rows: Rows) -> Iterator[Problem]:
    """Rules that no size can satisfy."""
    group = rows.get("sequential") or {}
    if (
        "alpha" in rows
        and "sides" in rows
        and (group.get("looks") or [])[1:]
        and (level := interim_level(group))
    ):
        found = rows.where(rows.level <= level)
        yield from (overspent(level, rows.row(at)) for at in found[:1])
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
    return Problem(
        "sequential.interim_alpha"
        if "interim_alpha" in row["sequential"]
        else "sequential.spending",
        f"the interim looks spend {spent:.3g} or more of a one-sided level of {row.level:g}, which "
        "leaves nothing for the final analysis. Give a lower interim_alpha, or fewer looks.",
        (int(row.number),),
    )


def closing_problems(rows: Rows, closes: Callable[[Rows], int | None]) -> Iterator[Problem]:
    """``closes`` gives the look, from 1, at which the two bounds meet."""
    rule = next((name for name in _FUTILITY if name in rows["sequential"]), "")
    closed = np.array([bool(closes(rows.row(at))) for at in range(rows.count)])
    return problems(
        rows,
        closed,
        f"sequential.{rule}",
        lambda row: (
            f"at look {closes(row)} this stops every trial that does not succeed there, so the "
            "later looks are never made. Make the rule milder, or drop those looks."
        ),
    )


def closing_notices(rows: Rows, closes: Callable[[Rows], int | None]) -> Iterator[Notice]:
    return notices(
        rows,
        np.array([bool(closes(rows.row(at))) for at in range(rows.count)]),
        "futility_closes",
        lambda row: (
            f"At look {closes(row)} every trial stops, for success or for futility, so the later "
            "looks are never made."
        ),
        "Make the futility rule milder, or drop those looks.",
    )


def interim_level(group: Given) -> float | None:
    """That of each interim test, under Haybittle and Peto's rule."""
    fixed = group.get("spending") == "haybittle_peto"
    return group.get("interim_alpha", float(ndtr(-3))) if fixed else None


def alpha_allowed(group: Given, times: Array, level: float) -> Array:
    """The cumulative type I error that each look may reach. The last may reach it all."""
    shape = group.get("gamma", group.get("rho", 0))
    return np.append(spending.cumulative(group["spending"], times, level, shape)[:-1], level)


def beta_allowed(row: Rows, times: Array) -> Array:
    """The same for the chance of stopping for futility, at the true efficacy."""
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
    group |= {name: tuple(by_look(row, name)) for name in _FUTILITY[2:] if name in group}
    if level := interim_level(group):
        group["interim_alpha"] = level
    if "futility_spending" in group:
        group.setdefault("futility_beta", round(1 - row["target_power"], 12))
    return group


def cited(group: Given) -> list[str]:
    functions = {group.get("spending"), group.get("futility_spending")} - {None, "none"}
    works = [_CITED[name] for name in functions if name in _CITED]
    return works + [references.LAN_DEMETS] * bool(functions - {"haybittle_peto"})
