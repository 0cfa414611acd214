"""One entry of ``analyses``: its keys read, checked together and expanded to scenarios."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import designs, numbers
from ..designs.core import grid
from ..designs.core.design import Analysis, Design
from ..designs.core.findings import Problem
from ..designs.core.key import Key
from ..designs.core.rows import Rows
from . import scalars
from .mappings import Entries
from .nodes import Log, Node

DESIGN = Key(
    "design",
    "choice",
    "Design",
    "The kind of analysis.",
    choices={name: name for name in designs.NAMES},
    required=True,
)
LABELS = (
    Key("name", "text", "Name", "The analysis's name, which heads its section."),
    Key("endpoint", "text", "Endpoint", "The endpoint, in the protocol's words."),
)
STRUCTURE = (
    Key("scenarios", "group", "Scenarios", "A list of values that go together, as one axis."),
    Key("base", "group", "Base scenario", "The values of the scenario that the study adopts."),
    Key("rationale", "group", "Rationale", "Text for any key, printed beside the assumption."),
)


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
        before = len(self.log.entries)
        if (design := self._design()) is None:
            return None
        self.keys = {key.name: key for key in design.inputs}
        names = [key.name for key in (DESIGN, *LABELS, *design.inputs, *STRUCTURE)]
        self.entries = Entries.of(
            self.node, names, self.path, self.log, f" for {design.name}", _results_given(design)
        )
        labels = self.entries.values({key.name: key for key in LABELS})
        values = self._values()
        given = self._given(values, design)
        self.report(design.conflicts(given))
        self.count = grid.count(values)
        if self.count > room:
            self._too_many(values)
            return None

        defaults = {k: v for k, v in design.defaults(given).items() if k not in values}
        usable = self._usable(values, given)
        defaults = {k: v for k, v in defaults.items() if given.get(k, v) is not None}
        self.rows = grid.expand(design, usable, defaults).set(_given=tuple(given))
        axes = tuple(axis for axis in grid.axes(usable) if axis)
        self.varying = [name for axis in axes for name in axis]
        # What depends on an unreadable choice cannot be judged.
        if all(given.get(name, 0) is not None for name in ("alternative", "solve_for")):
            with np.errstate(all="ignore"):
                self.report(design.screen(self.rows))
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
            inputs=self.rows.set(_base=position_of_base),
            axes=axes,
        )

    def _design(self) -> Design | None:
        if not isinstance(self.node.value, dict):
            Entries.of(self.node, ["design"], self.path, self.log)
            return None
        entries = Entries(self.path, self.node.line, self.log)
        entries.nodes = {scalars.word(name): node for name, node in self.node.value.items()}
        if "design" not in entries.nodes:
            typo = scalars.nearest("design", self.node.value)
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
        self.unit = self.entries.value(self.keys["time_unit"]) if "time_unit" in self.keys else None
        if "time_unit" in self.entries.nodes:
            self.unit = self.unit or "year"  # it is already logged, and durations can still be read
        values: dict[str, Any] = {}
        for name in self.entries.nodes:
            if name in self.keys:
                values[name] = self.entries.value(self.keys[name], self.unit)
            elif name == "scenarios" and (items := self.entries.items(name)):
                values[name] = [self._point(node, path, self.scenarios) for node, path in items]
            if grid.count(values) > grid.MAX_SCENARIOS**2:
                break  # far past the limit: read no more ranges
        return values

    def _point(self, node: Node, path: str, seen: list[Entries]) -> dict[str, Any]:
        """One value for each of some keys that can vary."""
        single = {name: replace(key, axis=False) for name, key in self.keys.items() if key.varies}
        seen.append(Entries.of(node, single, path, self.log, " among those that can vary"))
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
        declared = [
            name
            for key in self.keys.values()
            for name in (key.name, *(m.name for m in key.members))
        ]
        texts = {name: Key(name, "text", "", "") for name in declared}
        entries = Entries.of(
            self.entries.nodes["rationale"], texts, self.entries.at("rationale"), self.log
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
            if problem.key in self.entries.misspelt and problem.message.startswith("is missing"):
                continue
            node, line, path = self._locate(problem)
            message = problem.message.replace("{value}", node.typed() if node else "this")
            self.log.add(line, path, message + self._scenario(problem.rows))

    def _locate(self, problem: Problem) -> tuple[Node | None, int, str]:
        name, _, member = problem.key.partition(".")
        owners = [self.entries, *self.scenarios]
        if problem.rows and self.scenarios:
            owners.insert(0, self.scenarios[self.rows.column("_paired")[problem.rows[0]]])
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


def _results_given(design: Design) -> dict[str, str]:
    """What to do about each result, if it is written as if it were an input."""
    remedies = dict.fromkeys((key.name for key in design.outputs), "It is a result: remove it.")
    remedies.pop("target_power", None)
    for name in (design.total, "n_vaccine", "n_control", "n_total") if design.size_keys else ():
        remedies[name] = f"It is a result. To fix the size, give {design.size_keys[-1]}."
    return remedies


def _plain(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.12g}".replace("nan", "optimal")
