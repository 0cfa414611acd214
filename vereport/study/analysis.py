"""One entry of ``analyses``: its keys read, checked together and expanded to scenarios."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .. import designs, numbers, spelling
from ..model import grid
from ..model.design import Analysis, Design
from ..model.findings import Notice, Problem
from ..model.key import Key
from ..model.rows import Rows
from ..solving import inputs
from . import lists, quantities, scalars, sidedness, units
from .keys import DESIGN, LABELS, STRUCTURE
from .mappings import Entries
from .nodes import Log, Node


class Reader:
    """Reads an analysis, and knows where each of its keys stands."""

    def __init__(self, node: Node, path: str, log: Log) -> None:
        self.node, self.path, self.log = node, path, log
        self.scenarios: list[Entries] = []
        self.rows = Rows({})
        self.varying: list[str] = []
        # The scenarios that it asks for, whether or not there is room for them.
        self.count = 1

    def read(self, position: int, room: int = grid.MAX_SCENARIOS) -> Analysis | None:
        """The analysis, or None if any mistake was logged. ``room`` is the scenarios allowed."""
        before, doubts = len(self.log.entries), len(self.log.doubts)
        if (design := self._design()) is None:
            return None
        self.keys = {key.name: key for key in design.inputs}
        keys = (DESIGN, *LABELS, *design.inputs, *STRUCTURE)
        self.entries = Entries.of(
            self.node, keys, self.path, self.log, design, f" for {design.name}"
        )
        sidedness.separate(self.entries)
        labels = self.entries.values({key.name: key for key in LABELS})
        values = self._values()
        given = self._given(values, design)
        self.report(inputs.conflicts(design := design.as_written(given), given))
        self.count = grid.count(values)
        if self.count > room:
            self._too_many(values)
            return None

        defaults = {k: v for k, v in inputs.defaults(design, given).items() if k not in values}
        usable = self._usable(values, given)
        defaults = {k: v for k, v in defaults.items() if given.get(k, v) is not None}
        self.rows = replace(grid.expand(design, usable, defaults), given=tuple(given))
        self.paired = grid.positions(usable, "scenarios") if self.scenarios else ()
        axes = tuple(axis for axis in grid.axes(usable) if axis)
        self.varying = [name for axis in axes for name in axis]
        # What depends on an unreadable choice cannot be judged.
        if all(given.get(name, 0) is not None for name in ("alternative", "solve_for")):
            with np.errstate(all="ignore"):
                self.report(inputs.screen(design, self.rows))
        members = (name for value in given.values() if isinstance(value, dict) for name in value)
        rationale = self._rationale({*given, *self.rows, *members})
        base, position_of_base = self._base(given)
        if len(self.log.entries) > before:
            return None

        extras = {
            name: value for name, value in (("base", base), ("rationale", rationale)) if value
        }
        return Analysis(
            design=design,
            name=labels.get("name") or f"Analysis {position}",
            endpoint=labels.get("endpoint"),
            rationale=rationale,
            written={**labels, "design": design.name, **values, **extras},
            inputs=replace(self.rows, base=position_of_base),
            axes=axes,
            doubts=self._doubts(doubts),
        )

    def _doubts(self, start: int) -> tuple[Notice, ...]:
        """The doubts about numbers, which belong with the results and not only in the terminal."""
        mine = [doubt for doubt in self.log.doubts[start:] if doubt.code == "suspect_list"]
        self.log.doubts[start:] = [doubt for doubt in self.log.doubts[start:] if doubt not in mine]
        return tuple(
            Notice(
                code=doubt.code,
                rows=tuple(range(self.rows.count)),
                message=f"In {doubt.path.rpartition('.')[2]}, {doubt.message}",
            )
            for doubt in mine
        )

    def _design(self) -> Design | None:
        if not isinstance(self.node.value, dict):
            Entries.of(self.node, [DESIGN], self.path, self.log)
            return None
        entries = Entries(self.path, self.node.line, self.log)
        entries.nodes = {scalars.word(name): node for name, node in self.node.value.items()}
        if "design" not in entries.nodes:
            typo = spelling.nearest("design", entries.nodes)
            typo = typo or next((name for name in DESIGN.synonyms if name in entries.nodes), None)
            self.log.add(
                self.node.line,
                entries.at("design"),
                f"is missing{f' (is {typo} meant for it?)' if typo else ''}. "
                f"Add it, as {numbers.listing(designs.NAMES, 'or')}.",
            )
            return None
        name = entries.value(DESIGN)
        return designs.find(name) if name else None

    def _values(self) -> dict[str, Any]:
        """The design's keys and the paired scenarios, in the order in which they are written."""
        self.unit = self._time_unit() if "time_unit" in self.keys else None
        values: dict[str, Any] = {}
        for name in self.entries.nodes:
            if name in self.keys:
                values[name] = self.entries.value(self.keys[name], self.unit)
            elif name == "scenarios" and (items := self.entries.items(name)):
                values[name] = [self._point(node, path, self.scenarios) for node, path in items]
            if grid.count(values) > grid.MAX_SCENARIOS**2:
                break  # far past the limit: read no more ranges
        self._doubt_scenarios()
        return values

    def _time_unit(self) -> str | None:
        """The unit that is given, or else the one that a rate names."""
        nodes = self.entries.nodes
        if "time_unit" in nodes:
            # If it is unreadable, that is logged, and durations can still be read.
            return self.entries.value(self.keys["time_unit"]) or "year"
        named, bare = dict[str, Node](), False
        for name, node in _leaves(self.node):
            kind = self.keys[name].kind if name in self.keys else ""
            text = quantities.words(f"{node.value}{node.cut_off}"[:2000])
            if kind == "rate" and (found := units.of_rates(text)):
                new = dict.fromkeys(found, node)
                named = new | named if name == "rate_control" else named | new
            elif kind in ("rate", "duration") and not units.is_named(text):
                bare = True
        if not named:
            return None
        unit, node = next(iter(named.items()))
        if len(named) > 1 and bare:
            why = (
                f"is missing, and the rates are per {numbers.listing(named)}. Add it, as the unit "
                "of the rates and durations that name none."
            )
            self.log.add(node.line, self.entries.at("time_unit"), why)
        nodes["time_unit"] = Node(unit, node.line)
        return unit

    def _doubt_scenarios(self) -> None:
        """A key's values down the scenarios are a list too."""
        for name, key in self.keys.items():
            read = [entries.read[name] for entries in self.scenarios if name in entries.read]
            if doubt := lists.doubt(
                [q for each in read for q in each.typed], key, may_refuse=False
            ):
                self.log.doubt(self.entries.line, self.entries.at(name), "suspect_list", doubt)

    def _point(self, node: Node, path: str, seen: list[Entries]) -> dict[str, Any]:
        """One value for each of some keys that can vary."""
        single = {name: replace(key, axis=False) for name, key in self.keys.items() if key.varies}
        design, owner = self.entries.design, " among those that can vary"
        seen.append(Entries.of(node, single.values(), path, self.log, design, owner))
        sidedness.separate(seen[-1])
        return seen[-1].values(single, self.unit)

    def _given(self, values: dict[str, Any], design: Design) -> dict[str, Any]:
        """Every key that is written, with all its values; None if any is unreadable."""
        given = {name: value for name, value in values.items() if name != "scenarios"}
        paired = values.get("scenarios", [])
        for name in dict.fromkeys(name for scenario in paired for name in scenario):
            taken = [scenario[name] for scenario in paired if name in scenario]
            lacking = [entries for entries in self.scenarios if name not in entries.nodes]
            if name in given and (not lacking or isinstance(given[name], list)):
                why = "{value} cannot be given here as well as in scenarios. Keep one of them."
                self.report([Problem(name, why)])
                taken.append(None)
            elif lacking:
                taken.append(given.get(name, design.keys[name].default))
                if name not in given and taken[-1] is None:
                    why = "is missing, and other scenarios have it. Add it to each."
                    self.log.add(lacking[0].line, lacking[0].at(name), why)
            given[name] = None if None in taken else taken
        return given | dict.fromkeys(
            name for name in self.entries.nodes if name in self.keys and name not in given
        )

    def _usable(self, values: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
        """The values that could be read, so that the rest can still be screened."""
        return {
            name: [
                {k: v for k, v in scenario.items() if given[k] is not None} for scenario in value
            ]
            if name == "scenarios"
            else value
            for name, value in values.items()
            if name == "scenarios" or given[name] is not None
        }

    def _too_many(self, values: dict[str, Any]) -> None:
        lengths = {name: len(value) for name, value in values.items() if isinstance(value, list)}
        product = " × ".join(f"{length:,} of {name}" for name, length in lengths.items())
        longest = max(lengths, key=lengths.__getitem__, default="design")
        message = (
            f"{product or 'this analysis'} takes the study past its limit of "
            f"{grid.MAX_SCENARIOS:,} scenarios. Use fewer values, or split the study."
        )
        self.report([Problem(longest, message)])

    def _rationale(self, used: set[str]) -> dict[str, str]:
        if "rationale" not in self.entries.nodes:
            return {}
        texts = {
            each.name: Key(each.name, "text", "", "", synonyms=each.synonyms)
            for key in self.keys.values()
            for each in (key, *key.members)
        }
        entries = Entries.of(
            self.entries.nodes["rationale"], texts.values(), self.entries.at("rationale"), self.log
        )
        for name, node in entries.nodes.items():
            if name not in used and name not in self.entries.misspelt:
                why = (
                    "explains a key that this analysis does not use. Give the key, or remove this."
                )
                self.log.add(node.line, entries.at(name), why)
        return entries.values(texts)

    def _base(self, given: dict[str, Any]) -> tuple[dict[str, Any], int]:
        """The values that pick the base scenario, and its position."""
        if "base" not in self.entries.nodes:
            return {}, 0
        seen: list[Entries] = []
        wanted = self._point(self.entries.nodes["base"], self.entries.at("base"), seen)
        matching = np.ones(self.rows.count, bool)
        for name, value in wanted.items():
            if value is None or given.get(name, 0) is None:
                continue
            matching &= name in self.rows and grid.matches(self.rows, name, value)
            if not matching.any():
                node = seen[0].nodes[name]
                why = f"{node.typed()} matches no scenario. Give a value that {name} takes."
                self.log.add(node.line, seen[0].at(name), why)
                break
        return wanted, int(np.argmax(matching))

    def report(self, problems: Iterable[Problem]) -> None:
        """Log what the design found, each at the line of its key."""
        for problem in problems:
            offered = {problem.key, *re.findall(r"\w+_\w+|\w+\d", problem.message)}
            if problem.message.startswith("is missing") and offered & self.entries.misspelt:
                continue
            node, line, path = self._locate(problem)
            message = problem.message.replace("{value}", node.typed() if node else "this")
            self.log.add(line, path, message + self._scenario(problem.rows))

    def _locate(self, problem: Problem) -> tuple[Node | None, int, str]:
        name, _, member = problem.key.partition(".")
        owners = [self.entries, *self.scenarios]
        if problem.rows and self.scenarios:
            owners.insert(0, self.scenarios[self.paired[problem.rows[0]]])
        owner = next((entries for entries in owners if name in entries.nodes), self.entries)
        node = owner.nodes.get(name)
        line = node.line if node else owner.line
        if member and node and isinstance(node.value, dict):
            node = next((v for k, v in node.value.items() if scalars.word(k) == member), None)
        return node, node.line if node else line, owner.at(problem.key)

    def _scenario(self, found: tuple[int, ...]) -> str:
        if not found or not self.varying:
            return ""
        row = self.rows.row(found[0])
        values = ", ".join(f"{name}: {_plain(row[name])}" for name in self.varying)
        more = f", and in {len(found) - 1:,} more" if len(found) > 1 else ""
        return f" This is in scenario {found[0] + 1:,} ({values}){more}."


def _leaves(node: Node, name: str = "") -> Iterator[tuple[str, Node]]:
    """Every scalar of an analysis, but for its rationale, with the key that it stands under."""
    if isinstance(node.value, str):
        yield name, node
    elif isinstance(node.value, list):
        for item in node.value:
            yield from _leaves(item, name)
    elif node.value and name != "rationale":
        for key, child in node.value.items():
            yield from _leaves(child, scalars.word(key))


def _plain(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.12g}".replace("nan", "optimal")
