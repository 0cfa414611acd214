"""One entry of ``analyses``: its keys read, checked together and expanded to scenarios."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import designs
from ..model import grid
from ..model.design import Analysis, Design
from ..model.findings import Notice, Problem
from ..model.rows import Rows
from ..solving import inputs, warnings
from ..text import numbers, typos
from . import borrowing, defaults, lists, lookalikes, rationale, scalars, sidedness, time_unit
from .defaults import Defaults
from .keys import DESIGN, LABELS, SHARING, STRUCTURE
from .mappings import Entries
from .nodes import Log, Node


class Reader:
    """Reads an analysis, and knows where each of its keys stands."""

    def __init__(self, node: Node, path: str, log: Log, defaults: Defaults | None = None) -> None:
        self.node, self.path, self.log, self.defaults = node, path, log, defaults or Defaults()
        self.scenarios: list[Entries] = []
        self.rows = Rows({})
        self.varying: list[str] = []
        # The scenarios that it asks for, whether or not there is room for them.
        self.count = 1

    def read(
        self, position: int, room: int = grid.MAX_SCENARIOS, joint: Collection[str] = ()
    ) -> Analysis | None:
        """The analysis, or None if any mistake was logged.

        ``room`` is the scenarios allowed, and ``joint`` the analyses that a testing rule sizes.
        """
        before, doubts = len(self.log.entries), len(self.log.doubts)
        if (design := self._design()) is None:
            return None
        self.keys = {key.name: key for key in design.inputs}
        keys = (DESIGN, *LABELS, *SHARING, *design.inputs, *STRUCTURE)
        self.entries = Entries.of(
            self.node, keys, self.path, self.log, design, f" for {design.name}"
        )
        sidedness.separate(self.entries)
        self._inherit(design)
        labels = self.entries.values({key.name: key for key in (*LABELS, *SHARING)})
        self._screen_subset()
        name = labels.get("name") or f"Analysis {position}"
        values = self._values()
        given = self._given(values, design)
        design, given, borrowed = self._settle(design, values, given, labels, name, name in joint)
        self.count = grid.count(values)
        if self.count > room:
            self._too_many(values)
            return None

        implied = {k: v for k, v in inputs.defaults(design, given).items() if k not in values}
        implied |= {"solve_for": given["solve_for"]} if borrowed and "solve_for" in given else {}
        usable = self._usable(values, given)
        implied = {k: v for k, v in implied.items() if given.get(k, v) is not None}
        self.rows = replace(grid.expand(design, usable, implied), given=tuple(given))
        self.paired = grid.positions(usable, "scenarios") if self.scenarios else ()
        axes = tuple(axis for axis in grid.axes(usable) if axis)
        self.varying = [name for axis in axes for name in axis]
        # What depends on an unreadable choice cannot be judged.
        if all(given.get(name, 0) is not None for name in ("alternative", "solve_for")):
            with np.errstate(all="ignore"):
                self.report(inputs.problems_before_solving(design, self.rows))
        reasons = self._rationale(design, given | labels)
        base, position_of_base = self._base(given)
        if len(self.log.entries) > before:
            return None

        values = {k: list(v) if isinstance(v, tuple) else v for k, v in values.items()}
        extras = {name: value for name, value in (("base", base), ("rationale", reasons)) if value}
        return Analysis(
            design=design,
            name=name,
            endpoint=labels.get("endpoint"),
            rationale=reasons,
            written={**labels, "design": design.name, **values, **extras},
            inputs=replace(self.rows, base=position_of_base),
            axes=axes,
            doubts=self._doubts(doubts),
            borrowed=borrowed,
        )

    def _inherit(self, design: Design) -> None:
        """Put the study's defaults before the analysis's own keys."""
        nodes = self.entries.nodes
        listed = nodes["scenarios"].value if "scenarios" in nodes else []
        points = listed if isinstance(listed, list) else [nodes["scenarios"]]
        named = [set(map(scalars.word, p.value)) for p in points if isinstance(p.value, dict)]
        # A key that only some scenarios give has the default in the others.
        partly = set[str]().union(*named) - set.intersection(*named) if named else set()
        offered = self.defaults.offered(design, set(nodes).union(*named) - (partly - set(nodes)))
        self.entries.nodes, self.entries.inherited = offered | nodes, set(offered)

    def _screen_subset(self) -> None:
        for typed in self.entries.read["subset"].typed if "subset" in self.entries.read else ():
            if typed.unit and typed.size > 1:
                self.report([Problem("subset", "{value} is more than all of them. Lower it.")])

    def _settle(
        self,
        design: Design,
        values: dict[str, Any],
        given: dict[str, Any],
        labels: dict[str, Any],
        name: str,
        jointly: bool,
    ) -> tuple[Design, dict[str, Any], tuple[str, ...]]:
        """Drop the defaults that do not fit, and stand in for a size that comes from elsewhere."""
        shared, inherited = jointly or "size_from" in labels, self.entries.inherited
        sharing = list(borrowing.problems_on_reading(design, given | labels, jointly=jointly))
        barred = {problem.key for problem in sharing if problem.clash}
        self.report(problem for problem in sharing if problem.key not in inherited)
        given = {key: value for key, value in given.items() if key not in barred}
        borrowed = borrowing.size_keys(design, given, jointly=jointly) if shared else ()
        given |= dict.fromkeys(borrowed, 2)
        given |= {"solve_for": given.get("solve_for", "power")} if shared and design.total else {}
        gone = barred | defaults.passing_by(
            design, given, [key for key in given if key in inherited]
        )
        for key in gone:
            values.pop(key, None)
            if key not in borrowed and not (shared and key == "solve_for"):
                given.pop(key, None)
        inherited -= gone
        declared = {key.name: key for key in (DESIGN, *LABELS, *design.inputs)}
        for key in inherited | self.default_design:
            self.defaults.note(key, declared[key], name)
        self.report(inputs.problems_on_reading(design := design.as_written(given), given))
        return design, given, borrowed

    def _doubts(self, start: int) -> tuple[Notice, ...]:
        """The doubts about numbers, which belong with the results and not only in the terminal."""
        declared = {each.name: each for key in self.keys.values() for each in (key, *key.inner)}
        mine = [doubt for doubt in self.log.doubts[start:] if doubt.code == "suspect_list"]
        self.log.doubts[start:] = [doubt for doubt in self.log.doubts[start:] if doubt not in mine]
        return tuple(
            Notice(
                code=doubt.code,
                rows=tuple(range(self.rows.count)),
                message=f"In {(name := doubt.path.rpartition('.')[2])}, {doubt.message}",
                finding=f"The values of the {declared[name].phrase} may not all "
                "have been entered in the unit that was meant.",
            )
            for doubt in mine
        )

    def _design(self) -> Design | None:
        if not isinstance(self.node.value, dict):
            Entries.of(self.node, [DESIGN], self.path, self.log)
            return None
        entries = Entries(self.path, self.node.line, self.log)
        entries.nodes = {scalars.word(name): node for name, node in self.node.value.items()}
        self.default_design = {"design"} & self.defaults.nodes.keys() - entries.nodes.keys()
        entries.nodes |= {name: self.defaults.nodes[name] for name in self.default_design}
        if "design" not in entries.nodes:
            typo = typos.nearest("design", entries.nodes)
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
        self.unit = time_unit.settle(self.entries, self.keys)
        values: dict[str, Any] = {}
        for name in self.entries.nodes:
            if name in self.keys:
                values[name] = self.entries.value(self.keys[name], self.unit)
            elif name == "scenarios" and (items := self.entries.items(name)):
                values[name] = [self._point(node, path, self.scenarios) for node, path in items]
            if grid.count(values) > grid.MAX_SCENARIOS**2:
                break  # far past the limit: read no more ranges
        self._doubt_scenarios()
        for problem in list(lookalikes.problems(self.entries, values)):
            self.report([problem])
            values[problem.key.partition(".")[0]] = None  # so that nothing else is said of it
        return values

    def _doubt_scenarios(self) -> None:
        """A key's values down the scenarios are a list too."""
        for name, key in self.keys.items():
            read = [entries.read[name] for entries in self.scenarios if name in entries.read]
            typed = [quantity for each in read for quantity in each.typed]
            if doubt := lists.doubt(typed, key, self.unit, may_refuse=False):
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

    def _rationale(self, design: Design, given: dict[str, Any]) -> dict[str, str]:
        groups = (value for value in given.values() if isinstance(value, dict))
        given = {name: value for group in groups for name, value in group.items()} | given
        lists_of = (value for value in given.values() if isinstance(value, tuple))
        listed = {name for entries in lists_of for entry in entries for name in entry}
        taken = self.entries.inherited
        return rationale.read(
            self.entries,
            (*self.keys.values(), *SHARING),
            warnings.codes(design),
            inherited={name: node for name, node in self.defaults.reasons.items() if name in taken},
            used={*given, *self.rows, *listed},
            given=given,
            time_unit=self.unit,
        )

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
        if entry := self.entries.listed.get(name):
            node = entry.nodes.get(member)
            return node, node.line if node else entry.line, entry.at(member)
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


def _plain(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.12g}".replace("nan", "optimal")
