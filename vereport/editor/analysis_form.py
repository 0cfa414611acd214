"""One analysis's part of the form, from its design's keys."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cache

from .. import designs
from ..model.design import Design, SizedDesign
from ..model.key import Key
from ..parts.sizes.participants import INCIDENCES
from ..runtime import resources
from ..solving import warnings
from ..study import borrowing, defaults
from ..study.keys import DESIGN, LABELS, RATIONALE, SHARING, STRUCTURE
from . import controls, sliders, spelling, tables
from .controls import Control
from .source import KeyPath, Source, Spot, name_of

_ALWAYS = ("name", "endpoint", "role", "alpha", "sides", "power", "dropout", "subset", *INCIDENCES)
_SCENARIOS, _BASE, _ = STRUCTURE
_FIRST_LOOK = {"looks": ["50%", "100%"], "spending": "obrien_fleming"}


@cache
def example(design: str) -> Spot:
    """The analysis of a design's example, whose keys are the usual ones."""
    source = Source((resources.folder("configs") / f"{design}.yaml").read_bytes())
    found = source.root.find("analyses", 0)
    assert found
    return found


def design_choices() -> dict[str, str]:
    return {name: designs.find(name).title for name in designs.NAMES}


def columns_of(design: Design, name: str) -> list[Key]:
    """The keys that can head the columns of an analysis's table."""
    if name == "scenarios":
        return [key for key in design.inputs if key.varies]
    return list(design.keys[name].members)


@dataclass(frozen=True, kw_only=True)
class AnalysisForm:
    """``read`` is what the reader made of the analysis, and ``faulty`` the paths with mistakes."""

    root: Spot
    path: KeyPath
    read: borrowing.Source
    faulty: Collection[str]

    def items(self) -> list[Control]:
        design = self.read.design
        usual = [controls.field(self.root, (*self.path, "design"), self._design_key)]
        rare: list[Control] = []
        keys = (*LABELS, *SHARING, *design.inputs)
        for key in filter(self._applies, keys):
            control = self._control(key)
            is_usual = self._is_usual(key) or (key.notation == "group" and not key.qualifies)
            (usual if is_usual else rare).append(control)
        usual.sort(key=lambda control: control["kind"] != "field")
        scenarios = self._table(_SCENARIOS)
        (usual if self._written("scenarios") else rare).append(scenarios)
        (usual if self._written("base") else rare).append(self._field(self.path, _BASE))
        known = [key.name for key in (DESIGN, *keys, *STRUCTURE)]
        unknown = controls.unknown_fields(self.root, self.path, known)
        return [*usual, *unknown, *self._other_reasons(), *controls.folded(self.path, rare)]

    @property
    def _design_key(self) -> Key:
        return replace(DESIGN, choices=design_choices(), definition=self.read.design.question)

    def _written(self, *path: str) -> Spot | None:
        return self.root.find(*self.path, *path)

    def _is_usual(self, key: Key) -> bool:
        if self._written(key.name) or name_of((*self.path, key.name)) in self.faulty:
            return True
        if key.name == "cohort":
            return bool(self.root.find("trial", "cohorts"))
        if key.name == "solve_for":
            return not self.read.has_trial
        is_in_example = bool(example(self.read.design.name).find(key.name)) and not key.setting
        return is_in_example or key.name in (*_ALWAYS, *self.read.inherited)

    def _applies(self, key: Key) -> bool:
        """Whether a key is written, or could be added to the keys that are."""
        if self._written(key.name) or key in LABELS or key.name == "solve_for":
            return True
        given = self.read.given
        own = {name: value for name, value in given.items() if name not in self.read.inherited}
        return any(_fits(key.name, replace(self.read, given=each)) for each in (given, own))

    def _control(self, key: Key) -> Control:
        if key.notation != "group":
            return self._field(self.path, key)
        if key.many:
            return self._table(key)
        path, is_written = (*self.path, key.name), bool(self._written(key.name))
        if (written := self._written(key.name)) and written.kind != "mapping":
            return self._field(self.path, key)
        if key.name == "sequential" and not is_written:
            add = controls.button("Add an interim look", "set", path, _FIRST_LOOK)
            return {"kind": "buttons", "name": name_of(path), "buttons": [add]}
        fields = [self._field(path, member) for member in key.members]
        usual = [each for each in fields if each["value"] or each["name"] in self.faulty]
        rare = [each for each in fields if each not in usual]
        unknown = controls.unknown_fields(self.root, path, [each.name for each in key.members])
        items = [*usual, *unknown, *controls.folded(path, rare)] if is_written else fields
        remove = controls.button(f"Remove {key.phrase}", "remove", path, sign="×")
        buttons = [remove] if is_written else []
        return controls.group(path, key.label, items, is_open=is_written, buttons=buttons)

    def _table(self, key: Key) -> Control:
        path, columns = (*self.path, key.name), columns_of(self.read.design, key.name)
        usual = [columns[0].name] if key.members else []
        if key.members and not self._written(key.name):
            # What the analysis gives for all is not asked for again.
            wanted = (each for each in columns if each.name not in self.read.given)
            usual += [e.name for e in wanted if example(self.read.design.name).find(e.name)]
        table = tables.of_rows(self.root, path, key, columns, usual)
        is_open = bool(self._written(key.name))
        return controls.group((*path, "…"), key.label, [table], is_open=is_open)

    def _field(self, parent: KeyPath, key: Key) -> Control:
        path, design = (*parent, key.name), self.read.design
        found = controls.field(self.root, path, key)
        found["key"] = key.name
        unit = self._written("time_unit") or self.root.find("defaults", "time_unit")
        if key.notation == "duration" and unit:
            found["label"] += f" ({unit.text}s)"
        if key.name in self.read.inherited:
            found["hint"] = f"{spelling.shown(self.root.find('defaults', key.name))} (shared)"
        elif (typical := example(design.name).find(key.name)) and not (
            found["hint"] or key.choices
        ):
            found["hint"] = "" if key in LABELS else f"e.g. {spelling.shown(typical.items[0])}"
        is_assumption = not (key.setting or key in (*LABELS, _BASE) or key.name == "solve_for")
        reason = (*self.path, RATIONALE.name, key.name)
        has_reason = (found["value"] and is_assumption) or self.root.find(*reason)
        if has_reason and parent[-1] != "uncertainty":
            found["reason"] = controls.words(self.root, reason, f"Reason for the {key.phrase}")
        if key.name in sliding_keys(design) and parent == self.path:
            found["slider"] = sliders.of(self.root, path, key)
        if key.name.endswith(("_arm", "cohort")) and key in SHARING:
            names = self.root.find("trial", "arms" if key.name.endswith("arm") else "cohorts")
            found["suggestions"] = list(tables.names_in(names))
        if key.name == "looks":
            found["buttons"] = list(_look_buttons(self.root, path))
        return found

    def _other_reasons(self) -> Iterator[Control]:
        """The reasons that stand beside no field, such as those for warnings."""
        reasons, design = self._written(RATIONALE.name), self.read.design
        codes = warnings.codes(design.with_variants(self.read.given))
        fields = {key.name for key in (*SHARING, *design.keys.values()) if key.notation != "group"}
        for entry in reasons.entries if reasons and reasons.kind == "mapping" else ():
            if entry.key in codes or entry.key not in fields:
                path = (*self.path, RATIONALE.name, entry.key)
                yield controls.words(self.root, path, f"Reason for {entry.key}", code=entry.key)


def sliding_keys(design: Design) -> set[str]:
    """The keys of the effect, the incidence and the size."""
    if not isinstance(design, SizedDesign):
        return set()
    effects = {*design.effect.keys, "ratio1", "precision"}
    return {*effects, *design.nuisances, *INCIDENCES, *design.counted.size_keys, "n_control"}


def _fits(name: str, source: borrowing.Source) -> bool:
    """Whether one more key would neither clash with an analysis's others nor go unused."""
    source = replace(source, given={name: None, **source.given}, inherited=())
    if any(problem.key == name and problem.clash for problem in source.problems()):
        return False
    given = {**source.given, **dict.fromkeys(source.borrowed)}
    if source.goal:
        given.setdefault("solve_for", source.goal)
    return name not in defaults.inapplicable(source.design, given, [name])


def _look_buttons(root: Spot, path: KeyPath) -> Iterator[Control]:
    """The buttons that remove each interim look, and add one midway before the last."""
    listed = root.find(*path)
    if not (listed and listed.kind == "list" and listed.items):
        return
    *interim, last = (item.text for item in listed.items)
    for at, look in enumerate(interim):
        yield controls.button(f"Remove the look at {look}", "remove", (*path, at))
    unit = "%" if last.endswith("%") else ""
    ends = [look.removesuffix(unit) for look in ("0", *interim, last)[-2:]]
    if all(end.replace(".", "", 1).isdigit() for end in ends):
        middle = sum(map(float, ends)) / 2
        new = f"{round(middle) if float(ends[1]) > 1 else middle:g}{unit}"
        add = controls.button("Add a look", "append", path, new)
        add["edits"].append({"do": "move", "path": (*path, len(interim) + 1), "value": -1})
        yield add
