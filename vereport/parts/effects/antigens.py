"""Strains or serotypes that must all succeed. Each is the analysis, with some values its own."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...model.design import SizedDesign, Solution
from ...model.exhibits import Sheet
from ...model.findings import Notice, Problem
from ...model.key import Key, in_sentence
from ...model.part import Part, Power
from ...model.rows import Rows, by_scenario
from ...model.rules import Given, one_of
from ...stats.arrays import Array, Numbers
from ...text import numbers
from ..keys import antigens as antigen_keys
from . import spread


def _replaced(antigen: Given) -> set[str]:
    """The analysis's keys that an antigen does not use. Any spread replaces any other."""
    names = set(antigen) - {"name"}
    return names | set(spread.NAMES) if names & set(spread.NAMES) else names


def _as(rows: Rows, antigen: Given) -> Rows:
    gone = {"antigens", *_replaced(antigen)}
    own = {name: float(v) for name, v in antigen.items() if name != "name" and v is not None}
    columns = {name: value for name, value in rows.items() if name not in gone}
    given = (*(name for name in rows.given if name not in gone), *own)
    return replace(rows, columns=columns | own, given=given)


def each(rows: Rows) -> list[Rows]:
    """The rows of each antigen; with none, the rows themselves."""
    return [_as(rows, antigen) for antigen in rows.get("antigens", ())] or [rows]


def some_replace(rows: Rows, key: Key) -> bool:
    """Whether any antigen has a value of its own in place of the analysis's."""
    return any(key.name in _replaced(antigen) for antigen in rows.get("antigens", ()))


def joint(power: Power, rows: Rows) -> Array:
    """The product of the antigens' powers. Those with the same values are worked out once."""
    alike: dict[tuple[Any, ...], list[Rows]] = {}
    for antigen, own in zip(rows.get("antigens", ({},)), each(rows), strict=True):
        alike.setdefault(tuple((antigen | {"name": ""}).items()), []).append(own)
    return np.asarray(math.prod(power(same[0]) ** len(same) for same in alike.values()))


def span(row: Rows, value: Callable[[Rows], Numbers], show: Callable[[float], str]) -> str:
    """A value in words, or its range over the antigens."""
    values = sorted(float(value(own)) for own in each(row))
    return " to ".join(dict.fromkeys((show(values[0]), show(values[-1]))))


def for_all(row: Rows) -> str:
    """What a claim ends with."""
    count = len(row.get("antigens", ()))
    return "" if count < 2 else " for both antigens" if count == 2 else f" for all {count} antigens"


def varying(*values: str) -> str:
    """What a premise ends with, if any of its values is a range."""
    return ", according to the antigen" * any(" to " in value for value in values)


def problems_by_antigen(
    rows: Rows, problems_before_solving: Callable[[Rows], Iterable[Problem]]
) -> Iterator[Problem]:
    """Each antigen's problems, at its own key if it has one. A shared one is given once."""
    if "antigens" not in rows:
        yield from problems_before_solving(rows)
        return
    shared: dict[Problem, list[str]] = {}
    for index, (antigen, own) in enumerate(zip(rows["antigens"], each(rows), strict=True)):
        for problem in problems_before_solving(own):
            if problem.key in antigen:
                yield replace(problem, key=f"antigens[{index}].{problem.key}")
            else:
                shared.setdefault(problem, []).append(antigen["name"])
    for problem, names in shared.items():
        which = f" This is for {_listed(names)}." * (len(names) < len(rows["antigens"]))
        yield replace(problem, message=problem.message + which)


def warned(rows: Rows, warnings: Callable[[Rows], Iterable[Notice]]) -> Iterator[Notice]:
    """Each warning once, worded for the first antigen that earns it."""
    found: dict[str, dict[str, Notice]] = {}
    for antigen, own in zip(rows.get("antigens", ({"name": ""},)), each(rows), strict=True):
        for notice in warnings(own):
            found.setdefault(notice.code, {})[antigen["name"]] = notice
    for by_name in found.values():
        first, *others = by_name.values()
        names, alike = list(by_name), all(other == first for other in others)
        if alike and len(names) == len(each(rows)):
            yield first
            continue
        lead = f"For {_listed(names if alike else names[:1])}"
        lead += "" if alike else f" (and, with other figures, {_listed(names[1:])})"
        yield replace(
            first,
            rows=tuple(sorted({at for notice in by_name.values() for at in notice.rows})),
            message=f"{lead}: {in_sentence(first.message)}",
            finding=f"{lead}: {in_sentence(first.finding)}",
        )


def _listed(names: Iterable[str]) -> str:
    return numbers.listing(map(numbers.quoted, names), most=6)


def focus(row: Rows) -> tuple[Rows, str]:
    """One scenario in which the analysis's values are the limiting antigen's alone; its name."""
    if "antigens" not in row:
        return row, ""
    every, name = each(row), row["limiting_antigen"]
    keys = {key for antigen in row["antigens"] for key in antigen} | set(spread.NAMES)
    keys |= {"ratio1", "p_vaccine", "p_control"}
    spelled = tuple(
        {"name": a["name"]} | {k: own.get(k) for k in sorted(keys) if a["name"] != name}
        for a, own in zip(row["antigens"], every, strict=True)
    )
    return every[row["antigen_names"].index(name)].set(antigens=spelled), name


@dataclass(frozen=True)
class Each(Part):
    """A part whose values are screened, and warned of, antigen by antigen."""

    part: Part

    def __post_init__(self) -> None:
        vars(self).update(codes=self.part.codes, links=self.part.links)

    def problems_on_reading(self, given: Given) -> Iterable[Problem]:
        return self.part.problems_on_reading(given)

    def defaults(self, given: Given) -> Any:
        return self.part.defaults(given)

    def references(self, rows: Rows) -> Iterable[str]:
        return self.part.references(rows)

    def problems_before_solving(self, rows: Rows) -> Iterable[Problem]:
        return problems_by_antigen(rows, self.part.problems_before_solving)

    def results(self, rows: Rows) -> Any:
        return self.part.results(rows)

    def warnings(self, rows: Rows) -> Iterable[Notice]:
        return warned(rows, self.part.warnings)


@dataclass(frozen=True)
class Antigens(Part):
    """``formula`` and ``exact`` are the power for one antigen; ``exact`` takes one scenario."""

    formula: Power
    exact: Power | None = None

    def supplied(self, given: Given) -> dict[str, Any]:
        if given.get("antigens", ()) is None:  # unreadable, so nothing can be called missing
            lacking = {"ratio0", "margin", "difference0", "p0", "p_control", "ratio1", "p_vaccine"}
            lacking |= set() if set(spread.NAMES) & set(given) else {spread.NAMES[0]}
            return dict.fromkeys(lacking - {given.get("solve_for", "")})
        everywhere = _everywhere(given)
        first = {name: None for name in (given.get("antigens") or [{}])[0] if name in everywhere}
        spreads = [name for name in first if name in spread.NAMES]
        unwanted = spreads if set(spread.NAMES) & set(given) else spreads[1:]
        return {name: None for name in first if name not in unwanted}

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        listed = given.get("antigens") or ()
        if len(listed) > antigen_keys.MOST:
            yield Problem(
                "antigens", f"has {len(listed):,} entries. Keep at most {antigen_keys.MOST}."
            )
        names = [antigen["name"] for antigen in listed]
        for index, antigen in enumerate(listed):
            found = list(one_of(antigen, *spread.NAMES)) if set(antigen) & {*spread.NAMES} else []
            if antigen["name"] in names[:index]:
                found.append(Problem("name", "{value} is used twice. Give each antigen once."))
            yield from (Problem(f"antigens[{index}].{p.key}", p.message) for p in found)

    def idle(self, settings: Given) -> dict[str, str]:
        return dict.fromkeys(_everywhere(settings), "every antigen has its own")

    def finished(self, rows: Rows) -> Rows:
        if "antigens" not in rows:
            return rows
        names = tuple(antigen["name"] for antigen in rows["antigens"])
        by_formula = self.exact is None or rows["method"] == "asymptotic"
        best = own = _powers(self.formula, rows) if by_formula else self._real(rows, True)
        rows = rows.set(
            antigen_names=names, antigen_power=by_scenario(own), power_least=_least(own)
        )
        if by_formula and "check_power" in rows:
            real = self._real(rows, ~np.isnan(rows["check_power"]))
            rows = rows.set(check_antigen_power=by_scenario(real), check_power_least=_least(real))
            best = np.where(np.isnan(real), own, real)
        return rows.set(limiting_antigen=np.array(names, dtype=object)[best.argmin(axis=0)])

    def _real(self, rows: Rows, where: Any) -> Array:
        assert self.exact
        found = np.full((len(rows["antigens"]), rows.count), np.nan)
        for index in rows.where(where):
            found[:, index] = _powers(self.exact, rows.row(index))[:, 0]
        return found


def _everywhere(given: Given) -> set[str]:
    return set.intersection(*map(_replaced, given.get("antigens") or [{}]))


def _powers(power: Power, rows: Rows) -> Array:
    """A row for each antigen and a column for each scenario."""
    return np.array([rows.spread(power(own)) for own in each(rows)])


def _least(powers: Array) -> Array:
    return np.maximum(1 - (1 - powers).sum(axis=0), 0)


def table(solution: Solution) -> Sheet | None:
    """The adopted design, antigen by antigen."""
    row, design = solution.base, solution.design
    if "antigens" not in row or not isinstance(design, SizedDesign):
        return None
    every = each(row)
    columns: list[tuple[Key, Any]] = [(antigen_keys.NAME, row["antigen_names"])]
    for member in design.keys["antigens"].members[1:]:
        values = [own.get(member.name) for own in every]
        if member.name == row["solve_for"]:
            shown = design.effect.shown_value(row)
            values = [antigen.get(member.name, shown) for antigen in row["antigens"]]
        columns.append((replace(member, definition=""), values))
    if spread.stated(every[0]):
        columns.append((spread.FOLD_SPREAD, list(map(spread.shown_fold, every))))
    if "antigen_min_responders" in row:
        columns.append((design.keys["min_responders"], row["antigen_min_responders"]))
    checked = row["method"] == "asymptotic" and row.get("check_method")
    powers = {"antigen_power": "Power by formula" if row["method"] == "asymptotic" else "Power"}
    powers |= {"check_antigen_power": "Real power"} if checked else {}
    columns += [(Key(name, "probability", label, ""), row[name]) for name, label in powers.items()]
    stated = row[list(powers)[-1]]
    limits = len(set(stated)) > 1
    return Sheet(
        caption=f"Each antigen at {solution.place.size}.",
        columns=columns,
        marked=row["antigen_names"].index(row["limiting_antigen"]) if limits else None,
        notes=["The antigen in bold has the least power."] * limits,
        whole=True,
    )
