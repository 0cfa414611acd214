"""The whole form of a study file, whatever mistakes that has."""

import contextlib
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from .. import designs
from ..errors import Mistake, StudyError
from ..model.design import Design, SizedDesign
from ..model.grid import MAX_SCENARIOS
from ..model.key import Key
from ..model.rows import Rows
from ..study import borrowing, defaults, trial
from ..study.analysis import AnalysisReader
from ..study.keys import DESIGN, MEMBERSHIP, RATIONALE, REPORT, RULE, SECTIONS, STUDY, TRIAL
from ..study.log import Log
from ..study.mappings import Entries
from . import controls, sliders, tables
from .analysis_form import AnalysisForm, columns_of, design_choices, sliding_keys
from .controls import Control
from .source import KeyPath, Source, Spot, name_of

_ARMS, _CONTROL, _COHORTS, _ENROL, _ROUND_TO = TRIAL
_SHARE = Key("share", "count", "Share", "Whole shares, as in 2 and 1.", default=1, axis=False)
_SIZE = Key(
    "size",
    "count",
    "Size",
    "A count, a percentage, or needed for as many as its analyses need.",
    default="needed",
    axis=False,
)
_RULES = {
    "all": "all must succeed (co-primary)",
    "sequence": "in order, until one fails",
    "any": "any one is enough, with the level split",
    **{name: f"{name.capitalize()}’s procedure" for name in ("holm", "hochberg", "dunnett")},
    "graph": "a graph that passes the level on",
}
# The keys that only some rules take.
_OF_RULES = {"weights": "graph", "transitions": "graph", "power": "all", "spending": "sequence"}


def questions(root: Spot | None = None) -> Control:
    """The question that each design answers, as a button that adds an analysis of it."""
    listed = root.find("analyses") if root else None
    paths = _analysis_paths(root) if root else []
    name = controls.unused_name("Analysis", _names(root, paths) if root else ())
    topics: dict[str, list[Control]] = {}
    for design in designs.in_order_of_choice():
        new = {"name": name, "design": design.name}
        add = controls.button(design.question, "append", ["analyses"], new)
        if listed and isinstance(paths[0][-1], str):  # they are keyed by name
            add = controls.button(
                design.question, "set", ["analyses", name], {"design": design.name}
            )
        topics.setdefault(design.topic, []).append(
            add | {"note": design.title, "design": design.name}
        )
    return {"kind": "questions", "name": "questions", "topics": list(topics.items())}


def first_text(name: str) -> bytes:
    """A new file, with one analysis of a design and no assumptions yet."""
    design = designs.find(name)
    lines = ["study:", "  title: Untitled trial", ""]
    if isinstance(design, SizedDesign) and design.randomised:
        has_control = "control" in design.counted.groups(Rows({}))
        lines += ["trial:", f"  arms: [Vaccine{', Control' if has_control else ''}]", ""]
    lines += ["analyses:", "  - name: Analysis 1", f"    design: {name}", ""]
    return "\n".join(lines).encode()


def of(source: Source) -> list[Control]:
    """The form's sections. Raises ``StudyError`` if the file is not YAML, or not a mapping."""
    root = source.root
    read, faulty = _read_analyses(source)
    in_use = [each.design for each in read if each]
    return [
        controls.group(["study"], "Study", _fields(root, "study", STUDY, ("title",)), is_open=True),
        controls.group(["trial"], "Trial", _trial(root), is_open=True),
        *_analyses(root, read, faulty),
        controls.group(
            ["analyses"], "Add an analysis", [questions(root)], is_open=not read, closes=True
        ),
        controls.group(
            ["testing"], "Testing rules", _rules(root), is_open=bool(root.find("testing"))
        ),
        controls.group(["defaults"], "Shared by all analyses", _defaults(root, in_use)),
        controls.group(["report"], "Report", _fields(root, "report", REPORT, None)),
        *controls.unknown_fields(root, (), [key.name for key in SECTIONS]),
    ]


def table_columns(source: Source, path: KeyPath) -> list[Key]:
    """The keys that can head the columns of the table at a path."""
    if path[0] == "study":
        return next(list(key.members) for key in STUDY if key.name == path[-1])
    at = _analysis_paths(source.root).index(tuple(path[:-1]))
    read = _read_analyses(source)[0][at]
    assert read
    return columns_of(read.design, str(path[-1]))


def _read_analyses(source: Source) -> tuple[list[borrowing.Source | None], set[str]]:
    """What the reader makes of each analysis, and the paths at which it finds mistakes."""
    log = Log()
    if source.root.kind != "mapping":
        raise StudyError("This is not a study file: it has no keys. Name another file.")
    top = Entries.of(source.nodes, SECTIONS, "", log)
    shared = defaults.Defaults.read(top.nodes.get("defaults"), log)
    declared, found = trial.read(top.nodes.get("trial"), log).trial, []
    for node, path in top.analyses(has_default_design="design" in shared.nodes):
        reader = AnalysisReader(node, path, log, shared)
        with contextlib.suppress(StudyError):
            reader.read(1, MAX_SCENARIOS, (), declared)
        found.append(reader.source)
    return found, {path for mistake in log.mistakes for path in _paths_named(mistake)}


def _paths_named(mistake: Mistake) -> Iterator[str]:
    """A mistake's own path, and that of each key that could stand in for a missing one."""
    yield mistake.path
    if mistake.message.startswith("is missing"):
        parent = mistake.path.rpartition(".")[0]
        yield from (
            f"{parent}.{key}" for key in re.findall(r"\w+_\w+|\w+\d|gsd|cv", mistake.message)
        )


def _analysis_paths(root: Spot) -> list[KeyPath]:
    """Where each analysis stands: in a list, or keyed by its name."""
    listed, found = root.find("analyses"), list[KeyPath]()
    for at, item in enumerate(listed.items if listed and listed.data else ()):
        own = ("analyses", at) if listed and listed.kind == "list" else ("analyses",)
        is_keyed = item.entries and all(each.value.kind == "mapping" for each in item.entries)
        found += [(*own, each.key) for each in item.entries] if is_keyed else [("analyses", at)]
    return found


def _names(root: Spot, paths: Sequence[KeyPath]) -> list[str]:
    found = []
    for at, path in enumerate(paths, start=1):
        unnamed = path[-1] if isinstance(path[-1], str) else f"Analysis {at}"
        found.append(name.text if (name := root.find(*path, "name")) else unnamed)
    return found


def _analyses(
    root: Spot, read: Sequence[borrowing.Source | None], faulty: Collection[str]
) -> Iterator[Control]:
    paths = _analysis_paths(root)
    for at, (path, name, own) in enumerate(zip(paths, _names(root, paths), read, strict=False)):
        items = [controls.field(root, (*path, "design"), replace(DESIGN, choices=design_choices()))]
        if own:
            items = AnalysisForm(root=root, path=path, read=own, faulty=faulty).items()
        yield controls.group(
            path,
            name,
            items,
            note=own.design.title if own else "",
            path=list(path),
            analysis=at,
            is_open=at == 0 or any(each.startswith(f"{name_of(path)}.") for each in faulty),
            buttons=controls.ordering(path, name, at, len(paths)),
        )


def _fields(
    root: Spot, section: str, keys: Sequence[Key], usual: Collection[str] | None
) -> list[Control]:
    """A section's fields. All but the ``usual`` ones are folded away, unless that is None."""
    shown, rare = list[Control](), list[Control]()
    for key in keys:
        path = (section, key.name)
        control = controls.field(root, path, key)
        if key.members:
            table = tables.of_rows(root, path, key, key.members, [m.name for m in key.members])
            control = controls.group((*path, "…"), key.label, [table])
        (shown if usual is None or key.name in usual else rare).append(control)
    unknown = controls.unknown_fields(root, [section], [key.name for key in keys])
    return [*shown, *unknown, *controls.folded([section], rare)]


def _trial(root: Spot) -> list[Control]:
    declared = root.find("trial")
    if declared is None or declared.kind != "mapping":
        add = controls.button(
            "Declare the trial’s arms", "set", ["trial"], {"arms": ["Vaccine", "Control"]}
        )
        return [{"kind": "buttons", "name": "trial.arms", "buttons": [add]}]
    arms, cohorts = (
        tables.of_names(root, ("trial", key.name), key, noun, value)
        for key, noun, value in ((_ARMS, "arm", _SHARE), (_COHORTS, "cohort", _SIZE))
    )
    control, enrol, round_to = (
        controls.field(root, ("trial", key.name), key) for key in (_CONTROL, _ENROL, _ROUND_TO)
    )
    control["suggestions"] = list(tables.names_in(declared.find("arms")))
    enrol |= {"hint": "calculated", "slider": sliders.of(root, ("trial", "enrol"), _ENROL)}
    usual = [each for each in (cohorts, control, round_to) if root.find(*each["name"].split("."))]
    rare = [each for each in (cohorts, control, round_to) if each not in usual]
    unknown = controls.unknown_fields(root, ["trial"], [key.name for key in TRIAL])
    return [arms, *usual, enrol, *unknown, *controls.folded(["trial"], rare)]


def _rules(root: Spot) -> Iterator[Control]:
    listed, names = root.find("testing"), _names(root, _analysis_paths(root))
    rules = listed.items if listed and listed.data else []
    for at, rule in enumerate(rules):
        path, kind = ("testing", at), rule.find("rule")
        usual, rare = [], []
        for key in RULE:
            control = controls.field(root, (*path, key.name), key)
            if key.name == "rule":
                control["choices"] = [(name, _RULES.get(name, name)) for name in key.choices]
            if key.name == "analyses":
                control["buttons"] = list(_member_buttons(root, (*path, key.name), names))
            is_its_own = kind is not None and _OF_RULES.get(key.name) == kind.text
            if key.required or control["value"] or is_its_own:
                usual.append(control)
            elif key.name not in _OF_RULES:
                rare.append(control)
        unknown = controls.unknown_fields(root, path, [key.name for key in RULE])
        items = [*usual, *unknown, *controls.folded(path, rare)]
        buttons = controls.ordering(path, f"rule {at + 1}", at, len(rules))
        yield controls.group(path, f"Rule {at + 1}", items, is_open=True, buttons=buttons)
    add = controls.button(
        "Add rule", "append", ["testing"], {"rule": "sequence", "analyses": names[:2]}
    )
    yield {"kind": "buttons", "name": "testing.…", "buttons": [add]}


def _member_buttons(root: Spot, path: KeyPath, names: Sequence[str]) -> Iterator[Control]:
    members = list(tables.names_in(root.find(*path)))
    for at, name in enumerate(members):
        if at:
            yield controls.button(f"Test {name} earlier", "move", (*path, at), -1)
        yield controls.button(f"Leave out {name}", "remove", (*path, at))
    for name in names:
        if name not in members:
            yield controls.button(f"Include {name}", "append", path, name)


def _defaults(root: Spot, in_use: Sequence[Design]) -> list[Control]:
    """The defaults that are written, and those that the study's designs could take."""
    offered = {key.name: key for design in in_use for key in (*design.inputs, *MEMBERSHIP)}
    sliding = {name for design in in_use for name in sliding_keys(design)}
    usual, rare = [], []
    for name, key in (defaults.keys() | offered).items():
        control = controls.field(root, ("defaults", name), key)
        if name in sliding:
            control["slider"] = sliders.of(root, ("defaults", name), key)
        reason = controls.words(
            root, ("defaults", "rationale", name), f"Reason for the {key.phrase}"
        )
        if key is not RATIONALE and (control["value"] or reason["value"]):
            usual.append(control | {"reason": reason})
        elif name in offered and key.notation != "group":
            rare.append(control)
    unknown = controls.unknown_fields(root, ["defaults"], defaults.keys())
    return [*usual, *unknown, *controls.folded(["defaults"], rare)]
