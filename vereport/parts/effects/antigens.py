"""Strains or serotypes that must all succeed. Each is the analysis, with some values its own."""

from collections.abc import Callable, Iterable, Iterator, Mapping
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
from ...runtime import progress
from ...stats.arrays import Array, Numbers
from ...text import numbers
from ..keys import antigens as antigen_keys
from . import spread


def _has_spread(given: Given) -> bool:
    return any(name in given for name in spread.NAMES)


def _replaced(antigen: Given) -> set[str]:
    """The analysis's keys that an antigen does not use. Any spread replaces any other."""
    names = set(antigen) - {"name"}
    return names | set(spread.NAMES) if _has_spread(antigen) else names


def _for_antigen(rows: Rows, antigen: Given) -> Rows:
    """The rows as an analysis of one antigen, with its own values in place of the analysis's."""
    gone = {"antigens", *_replaced(antigen)}
    own = {name: float(v) for name, v in antigen.items() if name != "name" and v is not None}
    columns = {name: value for name, value in rows.items() if name not in gone}
    given = (*(name for name in rows.given if name not in gone), *own)
    return replace(rows, columns=columns | own, given=given)


def each(rows: Rows) -> list[Rows]:
    """The rows of each antigen; with none, the rows themselves."""
    return [_for_antigen(rows, antigen) for antigen in rows.get("antigens", ())] or [rows]


def each_changed(row: Rows, change: Callable[[Rows], Mapping[str, float]]) -> Rows:
    """One scenario in which ``change`` has given every antigen some new values."""
    if "antigens" not in row:
        return row.set(**change(row))
    pairs = zip(row["antigens"], each(row), strict=True)
    return row.set(antigens=tuple({**antigen, **change(own)} for antigen, own in pairs))


def some_replace(rows: Rows, key: Key) -> bool:
    """Whether any antigen has a value of its own in place of the analysis's."""
    return any(key.name in _replaced(antigen) for antigen in rows.get("antigens", ()))


def joint_power(power: Power, rows: Rows) -> Array:
    """The product of the antigens' powers. Those with the same values are worked out once."""
    alike: dict[tuple[Any, ...], list[Rows]] = {}
    for antigen, own in zip(rows.get("antigens", ({},)), each(rows), strict=True):
        values = tuple(item for item in antigen.items() if item[0] != "name")
        alike.setdefault(values, []).append(own)
    joint: Any = 1
    for same in alike.values():
        progress.heartbeat()()
        joint = joint * power(same[0]) ** len(same)
    return np.asarray(joint)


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
        if len(names) < len(rows["antigens"]):
            yield replace(problem, message=f"{problem.message} This is for {_listed(names)}.")
        else:
            yield problem


def warnings_by_antigen(
    rows: Rows, warnings: Callable[[Rows], Iterable[Notice]]
) -> Iterator[Notice]:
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
        if alike:
            lead = f"For {_listed(names)}"
        else:
            lead = f"For {_listed(names[:1])} (and, with other figures, {_listed(names[1:])})"
        yield replace(
            first,
            rows=tuple(sorted({at for notice in by_name.values() for at in notice.rows})),
            message=f"{lead}: {in_sentence(first.message)}",
            finding=f"{lead}: {in_sentence(first.finding)}",
        )


def _listed(names: Iterable[str]) -> str:
    return numbers.listing(map(numbers.quoted, names), most=6)


def focus(row: Rows) -> tuple[Rows, str]:
    """The scenario for power curves to vary, and the name of its limiting antigen.

    The analysis's values become the limiting antigen's, and every other antigen has all of its
    values spelled out. So a change to one of the analysis's values moves that antigen alone.
    """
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
class ByAntigen(Part):
    """A wrapper that finds a part's problems and warnings antigen by antigen."""

    part: Part

    def __post_init__(self) -> None:
        vars(self).update(codes=self.part.codes, linked_keys=self.part.linked_keys)

    def problems_on_reading(self, given: Given) -> Iterable[Problem]:
        return self.part.problems_on_reading(given)

    def defaults(self, given: Given) -> Any:
        return self.part.defaults(given)

    def defaults_by_scenario(self, rows: Rows) -> Any:
        return self.part.defaults_by_scenario(rows)

    def references(self, rows: Rows) -> Iterable[str]:
        return self.part.references(rows)

    def problems_before_solving(self, rows: Rows) -> Iterable[Problem]:
        return problems_by_antigen(rows, self.part.problems_before_solving)

    def results(self, rows: Rows) -> Any:
        return self.part.results(rows)

    def warnings(self, rows: Rows) -> Iterable[Notice]:
        return warnings_by_antigen(rows, self.part.warnings)


@dataclass(frozen=True)
class Antigens(Part):
    """The rules of the ``antigens`` key, and each antigen's power.

    ``formula`` and ``exact`` are the power for one antigen; ``exact`` takes one scenario.
    """

    formula: Power
    exact: Power | None = None
    # The rough cost of the formula, for one antigen in one scenario.
    formula_seconds: float = 1e-6

    def supplied(self, given: Given) -> dict[str, Any]:
        if given.get("antigens", ()) is None:  # unreadable, so nothing can be called missing
            lacking = {"ratio0", "margin", "difference0", "p0", "p_control", "ratio1", "p_vaccine"}
            if not _has_spread(given):
                lacking.add(spread.NAMES[0])
            return dict.fromkeys(lacking - {given.get("solve_for", "")})
        everywhere = _replaced_by_all(given)
        first = {name: None for name in (given.get("antigens") or [{}])[0] if name in everywhere}
        spreads = [name for name in first if name in spread.NAMES]
        # Only one measure of spread may count as given.
        unwanted = spreads if _has_spread(given) else spreads[1:]
        return {name: None for name in first if name not in unwanted}

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        listed = given.get("antigens") or ()
        if len(listed) > antigen_keys.MOST:
            yield Problem(
                "antigens", f"has {len(listed):,} entries. Keep at most {antigen_keys.MOST}."
            )
        names = [antigen["name"] for antigen in listed]
        for index, antigen in enumerate(listed):
            found = list(one_of(antigen, *spread.NAMES)) if _has_spread(antigen) else []
            if antigen["name"] in names[:index]:
                found.append(Problem("name", "{value} is used twice. Give each antigen once."))
            yield from (Problem(f"antigens[{index}].{p.key}", p.message) for p in found)

    def idle(self, settings: Given) -> dict[str, str]:
        return dict.fromkeys(_replaced_by_all(settings), "every antigen has its own")

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        listed = rows.get("antigens", ({"name": ""},))
        distinct = {tuple(item for item in each.items() if item[0] != "name") for each in listed}
        return self.formula_seconds * (evaluations * len(distinct) + 3 * len(listed))

    def finished(self, rows: Rows) -> Rows:
        if "antigens" not in rows:
            return rows
        names = tuple(antigen["name"] for antigen in rows["antigens"])
        by_formula = rows.by_formula | (self.exact is None)
        own = _powers(self.formula, rows)
        if not by_formula.all():
            own = np.where(by_formula, own, self._exact_powers(rows, ~by_formula))
        best = own
        rows = rows.set(
            antigen_names=names, antigen_power=by_scenario(own), power_least=_bonferroni_bound(own)
        )
        if "check_power" in rows:
            real = self._exact_powers(rows, ~np.isnan(rows["check_power"]))
            rows = rows.set(
                check_antigen_power=by_scenario(real), check_power_least=_bonferroni_bound(real)
            )
            best = np.where(np.isnan(real), own, real)
        return rows.set(limiting_antigen=np.array(names, dtype=object)[best.argmin(axis=0)])

    def _exact_powers(self, rows: Rows, where: Any) -> Array:
        """The exact powers by antigen and scenario; NaN in scenarios that ``where`` leaves out."""
        assert self.exact
        found = np.full((len(rows["antigens"]), rows.count), np.nan)
        for index in rows.where(where):
            found[:, index] = _powers(self.exact, rows.row(index))[:, 0]
        return found


def _replaced_by_all(given: Given) -> set[str]:
    """The analysis's keys for which every antigen has a value of its own."""
    return set.intersection(*map(_replaced, given.get("antigens") or [{}]))


def _powers(power: Power, rows: Rows) -> Array:
    """The powers, with a row for each antigen and a column for each scenario."""
    found = []
    for own in each(rows):
        progress.heartbeat()()
        found.append(rows.spread(power(own)))
    return np.array(found)


def _bonferroni_bound(powers: Array) -> Array:
    """The least chance that every antigen succeeds, under any dependence between them."""
    return np.maximum(1 - (1 - powers).sum(axis=0), 0)


def table(solution: Solution) -> Sheet | None:
    """The table of the adopted design, antigen by antigen."""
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
    if checked:
        powers["check_antigen_power"] = "Exact power"
    columns += [(Key(name, "probability", label, ""), row[name]) for name, label in powers.items()]
    stated = row["check_antigen_power" if checked else "antigen_power"]
    powers_differ = len(set(stated)) > 1
    return Sheet(
        caption="Each antigen’s assumptions and power.",
        columns=columns,
        marked=row["antigen_names"].index(row["limiting_antigen"]) if powers_differ else None,
        notes=["The antigen in bold has the least power."] if powers_differ else [],
        whole=True,
    )
