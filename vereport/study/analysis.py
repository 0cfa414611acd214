"""One entry of ``analyses``: its keys read, checked together and expanded to scenarios."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import designs
from ..model import grid
from ..model.design import Analysis, Design
from ..model.findings import Problem
from ..model.key import OPTIMAL
from ..model.rows import Rows
from ..solving import inputs, warnings
from ..text import numbers, typos
from ..trial.declaration import Trial
from . import (
    authors_units,
    borrowing,
    defaults,
    doubts,
    lists,
    lookalikes,
    newly_legal,
    rationale,
    scalars,
    second_meanings,
    sidedness,
    time_unit,
)
from .defaults import Defaults
from .keys import DESIGN, LABELS, SHARING, STRUCTURE
from .log import Log
from .mappings import Entries
from .nodes import Node

# Stands in for a borrowed size, so that the other keys can be checked before that is known.
_PLACEHOLDER_SIZE = 2


class AnalysisReader:
    """Reads one analysis, and remembers its keys' lines for problems that are found later.

    Its methods pass two mappings around. ``values`` is shaped like the file, with the paired
    scenarios under ``scenarios``. ``given`` is flat: each key that is written anywhere in the
    analysis, with all its values. In both, None is a value that was logged as unreadable.
    """

    def __init__(self, node: Node, path: str, log: Log, defaults: Defaults) -> None:
        self.node, self.path, self.log, self.defaults = node, path, log, defaults
        # The items of ``scenarios``, and the position among them that each row takes.
        self.scenarios: list[Entries] = []
        self.scenario_of_row: Any = ()
        self.rows = Rows({})
        self.varying: list[str] = []
        # The keys whose values are lists, from which the scenarios were made.
        self.listed: dict[str, list[Any]] = {}
        self.time_unit: str | None = None
        self.has_default_design = False
        # Its design and keys, once they are read, with those that it takes from the defaults.
        self.source: borrowing.Source | None = None
        # The number of scenarios that it asks for, whether or not there is room for them.
        self.count = 1

    def read(
        self,
        position: int,
        most_scenarios: int,
        sized_jointly: Collection[str],
        trial: Trial | None,
    ) -> Analysis | None:
        """The analysis, or None if any mistake was logged.

        ``position`` numbers it if it has no name. ``sized_jointly`` names the analyses that a
        testing rule's power sizes.
        """
        mistakes_before, doubts_before = len(self.log.mistakes), len(self.log.doubts)
        if (design := self._design()) is None:
            return None
        self.keys = {key.name: key for key in design.inputs}
        keys = (DESIGN, *LABELS, *SHARING, *design.inputs, *STRUCTURE)
        self.entries = Entries.of(
            self.node, keys, self.path, self.log, design, scope=f" for {design.name}"
        )
        sidedness.separate(self.entries)
        self._inherit_defaults(design)
        labels = self.entries.values({key.name: key for key in (*LABELS, *SHARING)})
        self._refuse_subset_over_all()
        name = labels.get("name") or f"Analysis {position}"
        self._count_lots(labels.get("vaccine_arm") or ())
        values = self._values()
        given = self._given(values, design)

        self.source = source = borrowing.Source(
            design=design,
            given=given | labels,
            inherited=set(self.entries.inherited),
            has_trial=trial is not None,
            jointly=name in sized_jointly,
        )
        given = self._fit_defaults_and_size(source, values, given, labels)
        self._note_defaults_taken(design, name)
        design = design.with_variants(given)
        self.report(inputs.problems_on_reading(design, given))
        self.count = grid.count(values)
        if self.count > most_scenarios:
            self._refuse_too_many(values)
            return None

        axes = self._expand(design, values, given)
        # What depends on an unreadable choice cannot be judged.
        if not (_is_unreadable(given, "alternative") or _is_unreadable(given, "solve_for")):
            with np.errstate(all="ignore"):
                self.report(inputs.problems_before_solving(design, self.rows))
        controls = labels.get("control_arm") or [trial.control or "" if trial else ""]
        is_placebo = self.rows.get("comparator") == "placebo" or "placebo" in controls[0].casefold()
        if _is_of_a_harm(design, labels.get("role"), self.rows, is_against_placebo=is_placebo):
            self.rows = self.rows.set(is_harm=True)
        reasons = self._rationale(design, given | labels)
        base, position_of_base = self._base(given)
        if len(self.log.mistakes) > mistakes_before:
            return None

        written = {**labels, "design": design.name}
        for key, value in values.items():
            written[key] = list(value) if isinstance(value, tuple) else value
        if base:
            written["base"] = base
        if reasons:
            written["rationale"] = reasons
        own_doubts = self.log.take_doubts(warnings.DOUBT_CODES, doubts_before)
        return Analysis(
            design=design,
            name=name,
            endpoint=labels.get("endpoint"),
            rationale=reasons,
            written=written,
            inputs=replace(self.rows, base=position_of_base, sized_by_trial=source.is_the_trial),
            axes=axes,
            units=authors_units.of([self.entries, *self.scenarios], self.keys, self.time_unit),
            doubts=doubts.as_notices(own_doubts, self.path, self.rows, self.varying),
            borrowed=source.borrowed,
        )

    def _design(self) -> Design | None:
        """The design that the analysis or the defaults name; None if a mistake was logged."""
        if not isinstance(self.node.value, dict):
            Entries.of(self.node, [DESIGN], self.path, self.log)  # logs that it is no mapping
            return None
        entries = Entries(self.path, self.node.line, self.log)
        entries.nodes = {scalars.word(name): node for name, node in self.node.value.items()}
        if "design" not in entries.nodes and "design" in self.defaults.nodes:
            entries.nodes["design"] = self.defaults.nodes["design"]
            self.has_default_design = True
        if "design" not in entries.nodes:
            synonyms = (name for name in DESIGN.synonyms if name in entries.nodes)
            guess = typos.nearest("design", entries.nodes) or next(synonyms, None)
            cause = f"is missing (is {guess} meant for it?)" if guess else "is missing"
            message = f"{cause}. Add it, as {numbers.listing(designs.NAMES, 'or')}."
            self.log.add(self.node.line, entries.path_of("design"), message)
            return None
        name = entries.value(DESIGN)
        return designs.find(name) if name else None

    def _inherit_defaults(self, design: Design) -> None:
        """Put the study's defaults before the analysis's own keys."""
        nodes = self.entries.nodes
        scenarios = nodes["scenarios"].as_list() if "scenarios" in nodes else []
        keys_of_each = [
            set(map(scalars.word, scenario.value))
            for scenario in scenarios
            if isinstance(scenario.value, dict)
        ]
        # A key that only some scenarios give has the default in the others.
        in_every_scenario = set.intersection(*keys_of_each) if keys_of_each else set()
        offered = self.defaults.offered(design, set(nodes) | in_every_scenario)
        self.entries.nodes, self.entries.inherited = offered | nodes, set(offered)

    def _refuse_subset_over_all(self) -> None:
        """Refuse a ``subset`` over 100%. A bare number above 1 is a number of participants."""
        subset = self.entries.parsed.get("subset")
        if subset and any(typed.unit == "%" and typed.size > 1 for typed in subset.typed):
            self.report([Problem("subset", "{value} is more than all of them. Lower it.")])

    def _values(self) -> dict[str, Any]:
        """The values of the design's keys and of the paired scenarios, in the order of the file."""
        self.time_unit = time_unit.read(self.entries, self.keys)
        values: dict[str, Any] = {}
        for name in self.entries.nodes:
            if name in self.keys:
                values[name] = self.entries.value(self.keys[name], self.time_unit)
            elif name == "scenarios" and (items := self.entries.items(name)):
                values[name] = []
                for node, path in items:
                    entries, scenario = self._read_scenario(node, path)
                    self.scenarios.append(entries)
                    values[name].append(scenario)
            if grid.count(values) > grid.MAX_SCENARIOS**2:
                break  # far past the limit: read no more ranges
        self._check_units_across_scenarios()
        second_meanings.remark(self.entries, self.keys, self.time_unit)
        lookalikes.warn(self.entries, self.keys, values)
        for problem in list(lookalikes.problems(self.entries, values)):
            self.report([problem])
            values[problem.key.partition(".")[0]] = None  # so that nothing else is said of it
        return values

    def _read_scenario(self, node: Node, path: str) -> tuple[Entries, dict[str, Any]]:
        """The entries and values of one scenario, or of ``base``: a single value for each key."""
        single = {name: replace(key, axis=False) for name, key in self.keys.items() if key.varies}
        design, scope = self.entries.design, " among those that can vary"
        entries = Entries.of(node, single.values(), path, self.log, design, scope)
        sidedness.separate(entries)
        return entries, entries.values(single, self.time_unit)

    def _check_units_across_scenarios(self) -> None:
        """Warn if only some of the paired scenarios give a key's unit, as for any other list."""
        for name, key in self.keys.items():
            parsed = [entries.parsed[name] for entries in self.scenarios if name in entries.parsed]
            typed = [quantity for value in parsed for quantity in value.typed]
            if doubt := lists.doubt(typed, key, self.time_unit, may_refuse=False):
                self.entries.doubt(key, "suspect_list", doubt)

    def _given(self, values: dict[str, Any], design: Design) -> dict[str, Any]:
        """Every key that is written, with all its values, or with None if any is unreadable."""
        given = {name: value for name, value in values.items() if name != "scenarios"}
        paired = values.get("scenarios", [])
        for name in dict.fromkeys(name for scenario in paired for name in scenario):
            its_values = [scenario[name] for scenario in paired if name in scenario]
            lacking = [entries for entries in self.scenarios if name not in entries.nodes]
            if name in given and (not lacking or isinstance(given[name], list)):
                why = "{value} cannot be given here as well as in scenarios. Keep one of them."
                self.report([Problem(name, why)])
                its_values.append(None)
            elif lacking:
                fallback = given.get(name, design.keys[name].default)
                its_values.append(fallback)
                if name not in given and fallback is None:
                    why = "is missing, and other scenarios have it. Add it to each."
                    self.log.add(lacking[0].line, lacking[0].path_of(name), why)
            given[name] = None if None in its_values else its_values
        unread = [name for name in self.entries.nodes if name in self.keys and name not in given]
        return given | dict.fromkeys(unread)

    def _fit_defaults_and_size(
        self,
        source: borrowing.Source,
        values: dict[str, Any],
        given: dict[str, Any],
        labels: dict[str, Any],
    ) -> dict[str, Any]:
        """Drop the keys that do not apply, and put placeholders for a size that is borrowed.

        Returns the new ``given``. ``values`` and ``labels`` are changed in place.
        """
        inherited, problems = self.entries.inherited, list(source.problems())
        self.report(problem for problem in problems if problem.key not in inherited)
        clashing = {problem.key for problem in problems if problem.clash}
        if not source.has_trial:
            clashing |= inherited & newly_legal.passing_by(source.design.name, given)
        given = {key: value for key, value in given.items() if key not in clashing}
        supplied: dict[str, Any] = dict.fromkeys(source.borrowed, _PLACEHOLDER_SIZE)
        if source.goal:
            supplied["solve_for"] = given.get("solve_for", source.goal)
        given |= supplied

        from_defaults = [key for key in given if key in inherited]
        dropped = clashing | defaults.inapplicable(source.design, given, from_defaults)
        for key in dropped:
            values.pop(key, None)
            labels.pop(key, None)
            if key not in supplied:
                given.pop(key, None)
        self.entries.inherited -= dropped
        return given

    def _count_lots(self, arms: Collection[str]) -> None:
        """Where the lots are arms of the trial, their number need not be given."""
        is_given = "lots" in self.entries.nodes and "lots" not in self.entries.inherited
        if "lots" in self.keys and len(arms) > 1 and not is_given:
            self.entries.nodes["lots"] = Node(
                str(len(arms)), self.entries.nodes["vaccine_arm"].line
            )
            self.entries.inherited.discard("lots")

    def _note_defaults_taken(self, design: Design, analysis_name: str) -> None:
        declared = {key.name: key for key in (*LABELS, *SHARING, *design.inputs)}
        for name in self.entries.inherited:
            self.defaults.note_taken(declared[name], analysis_name)
        if self.has_default_design:
            self.defaults.note_taken(DESIGN, analysis_name)

    def _refuse_too_many(self, values: dict[str, Any]) -> None:
        """Log, at the longest list, that the analysis has too many scenarios."""
        lengths = {name: len(value) for name, value in values.items() if isinstance(value, list)}
        product = " × ".join(f"{length:,} of {name}" for name, length in lengths.items())
        longest = max(lengths, key=lambda name: lengths[name], default="design")
        message = (
            f"{product or 'this analysis'} takes the study past its limit of "
            f"{grid.MAX_SCENARIOS:,} scenarios. Use fewer values, or split the study."
        )
        self.report([Problem(longest, message)])

    def _expand(
        self, design: Design, values: dict[str, Any], given: dict[str, Any]
    ) -> tuple[tuple[str, ...], ...]:
        """Make a row for each scenario, and return the keys that vary, axis by axis."""
        design_defaults = inputs.defaults(design, given)
        implied = {name: value for name, value in design_defaults.items() if name not in values}
        if "solve_for" in given and "solve_for" not in values:
            implied["solve_for"] = given["solve_for"]
        readable = _readable(values, given)
        rows = grid.expand(design, readable, _readable(implied, given))
        self.rows = replace(rows, given=tuple(given))
        for part in design.parts:
            self.rows = self.rows.set(**part.defaults_by_scenario(self.rows))
        self.listed = {name: value for name, value in readable.items() if isinstance(value, list)}
        if self.scenarios:
            self.scenario_of_row = grid.positions(readable, "scenarios")
        axes = tuple(axis for axis in grid.axes(readable) if axis)
        self.varying = [name for axis in axes for name in axis]
        return axes

    def _rationale(self, design: Design, given: dict[str, Any]) -> dict[str, str]:
        """The analysis's reasons, with those of the defaults that it takes."""
        groups = (value for value in given.values() if isinstance(value, dict))
        given = {name: value for group in groups for name, value in group.items()} | given
        # A list of named things, such as antigens, is a tuple of mappings.
        named_lists = (value for value in given.values() if isinstance(value, tuple))
        keys_of_items = {name for items in named_lists for item in items for name in item}
        inherited = {
            name: node
            for name, node in self.defaults.rationale.items()
            if name in self.entries.inherited
        }
        return rationale.read(
            self.entries,
            (*self.keys.values(), *SHARING),
            warnings.codes(design),
            inherited=inherited,
            used={*given, *self.rows, *keys_of_items},
            given=given,
            time_unit=self.time_unit,
        )

    def _base(self, given: dict[str, Any]) -> tuple[dict[str, Any], int]:
        """The values that pick the base scenario, and the position of the first that has them."""
        if "base" not in self.entries.nodes:
            return {}, 0
        base, wanted = self._read_scenario(self.entries.nodes["base"], self.entries.path_of("base"))
        matching = np.ones(self.rows.count, bool)
        for name, value in wanted.items():
            if value is None or _is_unreadable(given, name):
                continue
            matching &= name in self.rows and grid.matches(self.rows, name, value)
            if not matching.any():
                node = base.nodes[name]
                why = f"{node.typed()} matches no scenario. Give a value that {name} takes."
                self.log.add(node.line, base.path_of(name), why)
                break
        return wanted, int(np.argmax(matching))

    def report(self, problems: Iterable[Problem]) -> None:
        """Log each problem as a mistake, at the line of its key."""
        for problem in problems:
            if self._follows_from_misspelling(problem):
                continue
            node, line, path = self._locate(problem)
            message = problem.message.replace("{value}", node.typed() if node else "this")
            message = self._crossed_lists(problem.rows) or message
            self.log.add(line, path, message + self._which_scenarios(problem.rows))

    def _crossed_lists(self, failing: tuple[int, ...]) -> str:
        """The real cause, if only scenarios that pair unlike places of two lists have a problem."""
        lists = {name: v for name, v in self.listed.items() if name != "scenarios" and len(v) > 1}
        for length in {len(values) for values in lists.values()}:
            names = [name for name, values in lists.items() if len(values) == length]
            if len(names) < 2 or not failing or max(failing) >= grid.count(self.listed):
                continue
            places = np.array([grid.positions(self.listed, name)[list(failing)] for name in names])
            # One bad value fails whatever it is paired with, and so with its own place too.
            if not np.any(np.all(places == places[0], axis=0)):
                first = ", ".join(f"{name}: {_shown(lists[name][0])}" for name in names)
                return (
                    f"the lists of {numbers.listing(names)} are crossed, each value with every "
                    "other, and some of those pairs cannot be solved. If the values go together in "
                    f"order, give them as scenarios: [{{{first}}}, …]; if not, shorten the lists."
                )
        return ""

    def _follows_from_misspelling(self, problem: Problem) -> bool:
        """Whether a key is missing only because it, or one that could replace it, is misspelt."""
        if not problem.message.startswith("is missing"):
            return False
        named_keys = {problem.key, *re.findall(r"\w+_\w+|\w+\d", problem.message)}
        return bool(named_keys & self.entries.misspelt)

    def _locate(self, problem: Problem) -> tuple[Node | None, int, str]:
        """The node of a problem's key, if that is written, and the line and path to report."""
        name, _, member = problem.key.partition(".")
        if item := self.entries.list_items.get(name):
            node = item.nodes.get(member)
            return node, node.line if node else item.line, item.path_of(member)
        owners = [self.entries, *self.scenarios]
        if problem.rows and self.scenarios:
            owners.insert(0, self.scenarios[self.scenario_of_row[problem.rows[0]]])
        owner = next((entries for entries in owners if name in entries.nodes), self.entries)
        node = owner.nodes.get(name)
        line = node.line if node else owner.line
        if member and node and isinstance(node.value, dict):
            node = node.member(member)
        return node, node.line if node else line, owner.path_of(problem.key)

    def _which_scenarios(self, rows: tuple[int, ...]) -> str:
        """The sentence that says in which scenarios a problem arises; empty if nothing varies."""
        if not rows or not self.varying:
            return ""
        first = self.rows.row(rows[0])
        values = ", ".join(f"{name}: {_shown(first[name])}" for name in self.varying)
        more = f", and in {len(rows) - 1:,} more" if len(rows) > 1 else ""
        return f" This is in scenario {rows[0] + 1:,} ({values}){more}."


def _is_of_a_harm(
    design: Design, role: str | None, rows: Rows, *, is_against_placebo: bool
) -> bool:
    """Whether a comparison of risks is one of safety: by its role, or by its null and its scale."""
    if "ve1" not in design.keys or not design.randomised:
        return False
    if design.takes_allocation:
        return True
    allows_excess = np.all(rows.get("ratio0", 1) > 1) and rows.get("comparator") != "active"
    is_on_ratios = allows_excess and "ve1" not in rows.given
    return role == "safety" or bool(is_on_ratios and (role is None or is_against_placebo))


def _is_unreadable(given: dict[str, Any], name: str) -> bool:
    return name in given and given[name] is None


def _readable(values: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """The values without those of unreadable keys, so that the others can still be checked."""
    readable = {name: value for name, value in values.items() if not _is_unreadable(given, name)}
    if "scenarios" in readable:
        readable["scenarios"] = [_readable(scenario, given) for scenario in readable["scenarios"]]
    return readable


def _shown(value: Any) -> str:
    """A scenario's value in a message. An optimal allocation is NaN until it is found."""
    if isinstance(value, str):
        return value
    return OPTIMAL if math.isnan(value) else f"{value:.12g}"
