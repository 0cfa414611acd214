"""Strains or serotypes that must succeed. Each is the analysis, with some values its own."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...model.findings import Notice, Problem, problems
from ...model.key import Key, in_sentence
from ...model.part import Part, Power
from ...model.rows import Rows, by_scenario
from ...model.rules import Given, forbids, one_of
from ...runtime import progress
from ...stats import common_term
from ...stats.arrays import Array, Numbers
from ...text import numbers
from ..keys import antigens as antigen_keys
from . import spread

_MOST_HELD = 2**20  # chances at a time
_SECONDS_PER_CHANCE = 4e-9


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


def is_written(given: Given, *names: str) -> bool:
    """Whether the analysis or any of its antigens gives one of these keys."""
    if given.get("antigens", ()) is None:  # unreadable, so that any key may stand as supplied
        return any(given.get(name) is not None for name in names)
    return any(name in each for each in (given, *(given.get("antigens") or ())) for name in names)


def forbids_anywhere(given: Given, *names: str, why: str) -> Iterator[Problem]:
    """Neither the analysis nor any antigen may give these keys."""
    yield from forbids({k: v for k, v in given.items() if v is not None}, *names, why=why)
    for index, antigen in enumerate(given.get("antigens") or ()):
        for problem in forbids(antigen, *names, why=why):
            yield replace(problem, key=f"antigens[{index}].{problem.key}")


def some_replace(rows: Rows, key: Key) -> bool:
    """Whether any antigen has a value of its own in place of the analysis's."""
    return any(key.name in _replaced(antigen) for antigen in rows.get("antigens", ()))


def spare(rows: Rows) -> Any:
    """How many of the antigens may fail."""
    count = len(rows.get("antigens", ()))
    return count - rows.get("antigens_needed", count) if count else 0


def joint_power(power: Power, rows: Rows) -> Array:
    """The chance that enough antigens succeed. Those with the same values are worked out once."""
    alike: dict[tuple[Any, ...], list[Rows]] = {}
    for antigen, own in zip(rows.get("antigens", ({},)), each(rows), strict=True):
        values = tuple(item for item in antigen.items() if item[0] != "name")
        alike.setdefault(values, []).append(own)
    found = []
    for same in alike.values():
        progress.heartbeat()()
        found.append((power(same[0]), len(same)))
    if "antigens" not in rows or not (np.any(spare(rows)) or np.any(rows.get("correlation", 0))):
        return np.asarray(math.prod(own**count for own, count in found))
    powers = np.array([rows.spread(own) for own, count in found for _ in range(count)])
    spared = rows.spread(spare(rows)).astype(int)
    return _by_failures(rows, powers, spared.max())[spared, np.arange(rows.count)]


def _by_failures(rows: Rows, powers: Array, most: int) -> Array:
    """The chance that at most 0, 1, … ``most`` antigens fail (rows), by scenario (columns)."""
    found, correlations = np.empty((most + 1, rows.count)), rows.spread(rows.get("correlation", 0))
    for correlation in np.unique(correlations):
        alike = np.flatnonzero(correlations == correlation)
        size = len(powers) * common_term.nodes(math.sqrt(correlation), len(powers))
        for batch in np.array_split(alike, math.ceil(len(alike) * size / _MOST_HELD)):
            progress.heartbeat()()
            found[:, batch] = common_term.by_failures(powers[:, batch], correlation, most)
    return found


def unless_spared(rows: Rows, find: Callable[[Rows], Iterable[Problem]]) -> Iterator[Problem]:
    """The problems of the antigens that cannot succeed, where more have them than may fail."""
    failing = np.zeros(rows.count)
    for own in each(rows):
        failing[list({at for problem in find(own) for at in problem.rows})] += 1
    for problem in problems_by_antigen(rows, find):
        if kept := tuple(at for at in problem.rows if failing[at] > rows.spread(spare(rows))[at]):
            yield replace(problem, rows=kept)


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
    keys |= {"ratio1", "p_vaccine", "p_control", "gmt1"}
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
            lacking |= {"gmt0", "gmt1"}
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
        if given.get("antigens", ()) is not None and len(listed) < 2:
            why = "without two or more antigens. List them under antigens, or remove it."
            yield from forbids(given, "antigens_needed", why=why)
            why += " A correlation between analyses goes in their rule, under testing."
            yield from forbids(given, "correlation", why=why)
        names = [antigen["name"] for antigen in listed]
        for index, antigen in enumerate(listed):
            found = list(one_of(antigen, *spread.NAMES)) if _has_spread(antigen) else []
            if antigen["name"] in names[:index]:
                found.append(Problem("name", "{value} is used twice. Give each antigen once."))
            yield from (Problem(f"antigens[{index}].{p.key}", p.message) for p in found)

    def problems_before_solving(self, rows: Rows) -> Iterator[Problem]:
        count = len(rows.get("antigens", ()))
        why = f"{{value}} is more than the {count} antigens. Lower it, or list them all."
        return problems(rows, np.less(spare(rows), 0), "antigens_needed", why)

    def idle(self, settings: Given) -> dict[str, str]:
        return dict.fromkeys(_replaced_by_all(settings), "every antigen has its own")

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        listed = rows.get("antigens", ({"name": ""},))
        distinct = {tuple(item for item in each.items() if item[0] != "name") for each in listed}
        nodes = common_term.nodes(math.sqrt(np.max(rows.get("correlation", 0))), len(listed))
        chances = nodes * len(listed) * (evaluations * (spare(rows) + 6) + len(listed))
        formula = self.formula_seconds * (evaluations * len(distinct) + 3 * len(listed))
        return formula + _SECONDS_PER_CHANCE * chances

    def finished(self, rows: Rows) -> Rows:
        if "antigens" not in rows:
            return rows
        names = tuple(antigen["name"] for antigen in rows["antigens"])
        by_formula = rows.by_formula | (self.exact is None)
        own = _powers(self.formula, rows)
        if not by_formula.all():
            own = np.where(by_formula, own, self._exact_powers(rows, ~by_formula))
        best = own
        rows = rows.set(antigen_names=names, **_results(rows, own))
        if "check_power" in rows:
            real = self._exact_powers(rows, ~np.isnan(rows["check_power"]))
            rows = rows.set(**{f"check_{name}": v for name, v in _results(rows, real).items()})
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


def _results(rows: Rows, powers: Array) -> dict[str, Array]:
    """The results that follow from the powers, which have a row for each antigen."""
    spared, least = rows.spread(spare(rows)).astype(int), np.empty(rows.count)
    for count in np.unique(spared):
        least[spared == count] = common_term.least_with_failures(powers[:, spared == count], count)
    return {
        "antigen_power": by_scenario(powers),
        "power_least": least,
        "power_by_count": by_scenario(_by_failures(rows, powers, len(powers) - 1)[::-1]),
    }
