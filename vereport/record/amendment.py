"""What changed between two versions of a study, in words for an amendment."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import StudyError
from ..model.design import Analysis
from ..model.key import OPTIMAL, Key, in_sentence
from ..model.rows import Rows
from ..present import assumptions, matter
from ..study import load
from ..study.keys import LABELS, REPORT, STUDY
from ..text import numbers
from . import stored

_MOST_LISTED = 10


@dataclass(frozen=True)
class _Version:
    """One version of an analysis: its inputs, and its results as stored or as computed now."""

    analysis: Analysis
    results: Mapping[str, Any]

    @property
    def base(self) -> Mapping[str, Any]:
        return self.results["rows"][self.results["base"]]


def differences(old: Path, new: Path) -> list[str]:
    """The changes, a line each. A report folder gives the results that it was signed with."""
    (before, notes), (after, more) = stored.study(old), stored.study(new)
    then, today = _results_of(old, before), _results_of(new, after)
    was, now = _versions(before, then), _versions(after, today)
    sections = {"Study details": list(_details(before, after))}
    sections["The trial"] = list(_whole(before, after, then, today))
    # An analysis that is the only one left without a partner of its name was renamed.
    gone, come = [n for n in was if n not in now], [n for n in now if n not in was]
    renamed = dict(zip(come, gone, strict=True)) if len(gone) == len(come) == 1 else {}
    for name, version in now.items():
        if earlier := was.get(renamed.get(name, name)):
            lines = [f"The analysis was renamed from “{renamed[name]}”."] if name in renamed else []
            sections[f"Analysis “{name}”"] = [*lines, *_analysis(earlier, version)]
        else:
            sections[f"Analysis “{name}”"] = [f"The analysis was added, with {_size(version)}."]
    for name in gone if not renamed else ():
        sections[f"Analysis “{name}”"] = ["The analysis was removed."]
    if [name for name in was if name in now] != [name for name in now if name in was]:
        sections["Study details"].append("The order of the analyses changed.")
    lines = [
        line
        for title, found in sections.items()
        if found
        for line in ("", title, *(f"  - {sentence}" for sentence in found))
    ]
    if lines and (first := _numpy(old)) != (second := _numpy(new)):
        more.append(
            f"Other version: NumPy was {first} and is {second}. "
            "A simulated figure may have moved for that reason alone."
        )
    lines = lines[1:] or ["No assumption has changed and no result has moved."]
    return lines + ["", *dict.fromkeys(notes + more)] * bool(notes or more)


def _numpy(path: Path) -> str:
    """The version that gave a folder's results, or that gives a file's."""
    return stored.version(path, "numpy") or matter.versions()["numpy"]


def _results_of(path: Path, study: load.Study) -> Mapping[str, Any]:
    results = stored.read(path) if path.is_dir() else stored.computed(study.solve())
    if [len(r["rows"]) for r in results["analyses"]] != [a.inputs.count for a in study.analyses]:
        raise StudyError(f"{path}: the results are not those of the study. Run vereport verify.")
    return results


def _versions(study: load.Study, results: Mapping[str, Any]) -> dict[str, _Version]:
    pairs = zip(study.analyses, results["analyses"], strict=True)
    return {analysis.name: _Version(analysis, found) for analysis, found in pairs}


def _whole(
    before: load.Study, after: load.Study, then: Mapping[str, Any], now: Mapping[str, Any]
) -> Iterator[str]:
    """What a study of several analyses has besides them."""
    if then["trial"] and now["trial"] and max(len(before.analyses), len(after.analyses)) > 1:
        for name, words in (
            ("enrol_total", "number to enrol"),
            ("clusters_total", "number of clusters"),
        ):
            yield from _moved("The", Key(name, "count", words, ""), then["trial"], now["trial"])
        yield from _changed(
            "analysis that governs", *(_quoted(each["trial"]["governing"]) for each in (then, now))
        )
    rules = [{_rule(rule): rule for rule in each["testing"]} for each in (then, now)]
    yield from (f"A testing rule was removed: {text}." for text in rules[0] if text not in rules[1])
    for text, rule in rules[1].items():
        if text not in rules[0]:
            yield f"A testing rule was added: {text}."
            continue
        for name, words in (("power", "power"), ("power_least", "least power")):
            key = Key(name, "probability", words, "")
            yield from _moved(f"For the rule {text}, the", key, rules[0][text], rule)


def _rule(rule: Mapping[str, Any]) -> str:
    names = numbers.listing(map(numbers.quoted, rule["analyses"]))
    text = {"all": f"all of {names}", "any": f"any of {names}"}.get(
        rule["rule"], f"{names} in sequence"
    )
    text += f" at {numbers.number(rule['alpha'])}" if "alpha" in rule else ""
    return text + (
        f" with {numbers.percent(rule['target_power'])} power" if "target_power" in rule else ""
    )


def _changed(subject: str, was: str | None, now: str | None) -> Iterator[str]:
    if was == now:
        return
    if was is None:
        yield f"The {subject} was added: {now}."
    elif now is None:
        yield f"The {subject} (formerly {was}) was removed."
    else:
        yield f"The {subject} changed from {was} to {now}."


def _quoted(value: Any) -> str | None:
    if isinstance(value, list):
        return numbers.listing(_quoted(", ".join(item.values())) for item in value)
    return None if value is None else f"“{value}”"


def _details(before: load.Study, after: load.Study) -> Iterator[str]:
    for key in (*STUDY, *REPORT):
        was, now = ({**s.front, **s.report}.get(key.name, key.default) for s in (before, after))
        if key.kind == "date":
            yield from _changed("date", *(day and matter.date_in_words(day) for day in (was, now)))
        elif key.many and was and now and now[: len(was)] == was and now != was:
            yield f"Added to the {key.phrase}: {_quoted(now[len(was) :])}."
        else:
            yield from _changed(key.phrase, _quoted(was), _quoted(now))


def _analysis(old: _Version, new: _Version) -> Iterator[str]:
    before, after = old.analysis, new.analysis
    yield from _changed("design", *(in_sentence(a.design.title) for a in (before, after)))
    for label in LABELS[1:]:
        yield from _changed(
            label.phrase, *(_quoted(a.written.get(label.name)) for a in (before, after))
        )
    keys = {key.name: key for a in (before, after) for key, *_ in _stated(a)}
    was, now = _assumptions(before), _assumptions(after)
    for name, key in keys.items():
        (base_was, all_was), (base_now, all_now) = (v.get(name, (None, [])) for v in (was, now))
        yield from _changed(_subject(key), base_was, base_now)
        if all_was != all_now and max(len(all_was), len(all_now)) > 1:
            yield (
                f"The scenarios now take the {key.phrase} as {_several(all_now)} "
                f"(formerly {_several(all_was)})."
            )
    for name in {**before.rationale, **after.rationale}:
        reasons = (_quoted(a.rationale.get(name)) for a in (before, after))
        yield from _changed(
            f"rationale for the {keys[name].phrase if name in keys else name}", *reasons
        )
    both = {name for name in was.keys() & now.keys() if now[name][0] != OPTIMAL}
    yield from _results(old, new, both - {"power"})
    codes = [{w["code"]: w["message"] for w in v.results["warnings"]} for v in (old, new)]
    yield from (
        f"A new warning applies. {text}" for code, text in codes[1].items() if code not in codes[0]
    )
    yield from (
        f"This warning no longer applies: “{text}”"
        for code, text in codes[0].items()
        if code not in codes[1]
    )


def _stated(analysis: Analysis) -> list[tuple[Key, Any, bool]]:
    return assumptions.stated(analysis) + assumptions.of_entries(analysis)


def _subject(key: Key) -> str:
    return {
        "solve_for": "quantity solved for",
        "sides": "number of sides",
        "size_from": "source of the size",
    }.get(key.name, key.phrase)


def _assumptions(analysis: Analysis) -> dict[str, tuple[str, list[str]]]:
    """Each input in words: in the base scenario, and all the values that it takes."""
    unit, found = analysis.inputs.get("time_unit"), {}
    for key, value, _ in _stated(analysis):
        values = (
            analysis.inputs.column(key.name).tolist() if key.name in analysis.varying else [value]
        )
        words = [
            assumptions.with_unit(key, each, unit, exact=True)
            for each in dict.fromkeys(map(_hashable, values))
        ]
        found[key.name] = (
            assumptions.with_unit(key, value, unit, exact=True),
            list(dict.fromkeys(words)),
        )
    return found


def _hashable(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value


def _several(values: list[str]) -> str:
    if len(values) > _MOST_LISTED:
        return f"{len(values):,} values from {values[0]} to {values[-1]}"
    return numbers.listing(values) if values else "not given"


def _results(old: _Version, new: _Version, inputs: set[str]) -> Iterator[str]:
    """The adopted design's results in full, and the other scenarios' answers."""
    design = new.analysis.design
    if design.name != old.analysis.design.name:
        yield f"It now has {_size(new)}; formerly it had {_size(old)}."
        return
    # Results, and those inputs that are solved for here. The rest only restate an assumption.
    names = [
        *design.shown(replace(new.analysis.inputs, optimal=True)),
        *(k.name for k in design.outputs),
    ]
    for name in dict.fromkeys(names):
        if (
            name not in inputs
            and name not in ("target_power", "antigen_names")
            and name in old.base
            # A later release may fill in a null, and that is no amendment.
            and not (old.base[name] is None and old.analysis.written == new.analysis.written)
        ):
            key = design.keys[(design.keys[name].sets or [name])[-1]]
            yield from _moved("The", key, old.base, new.base)

    def by_inputs(version: _Version) -> dict[tuple[str, ...], Mapping[str, Any]]:
        given = version.analysis.inputs
        columns = [
            [f"{declared[n].phrase} {declared[n].brief(v)}" for v in given.column(n).tolist()]
            for n in varying
        ]
        return dict(zip(zip(*columns, strict=True), version.results["rows"], strict=False))

    declared = {key.name: key for key in design.inputs}
    varying = [name for name in new.analysis.varying if name in old.analysis.inputs]
    answer = design.answer(new.analysis.inputs)
    answer = design.keys[(answer.sets or [answer.name])[-1]]
    was = by_inputs(old)
    others = [
        sentence
        for values, row in by_inputs(new).items()
        if values in was and not (row is new.base and was[values] is old.base)
        for sentence in _moved(f"With {numbers.listing(values)}, the", answer, was[values], row)
    ]
    yield from others[:_MOST_LISTED]
    if others[_MOST_LISTED:]:
        more = numbers.counted(len(others) - _MOST_LISTED, "further scenario")
        yield f"The result also moved in {more}."


def _moved(lead: str, key: Key, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    was, now = old.get(key.name), new.get(key.name)
    before, after = key.show(was, old.get("target_power")), key.show(now, new.get("target_power"))
    if stored.same(was, now) or before == after:
        return
    if was is None or now is None:
        yield f"{lead} {_result_name(key)} " + (
            f"is {after}." if was is None else "is no longer given."
        )
    elif isinstance(now, int | float) and isinstance(was, int | float):
        by = f" (by {numbers.number(abs(now - was))})" if key.kind == "count" else ""
        verb = "rose" if now > was else "fell"
        yield f"{lead} {_result_name(key)} {verb} from {before} to {after}{by}."
    else:
        yield f"{lead} {_result_name(key)} changed from {before} to {after}."


def _result_name(key: Key) -> str:
    quantity, _, arm = key.label.partition(", ")
    name = in_sentence(quantity)
    if key.kind in ("count", "expected") and arm:
        name = f"number {'' if name.startswith('to ') else 'of '}{name}"
    return name + {"": "", "both arms": " in all"}.get(arm, f" in the {arm}")


def _size(version: _Version) -> str:
    row = {name: math.nan if value is None else value for name, value in version.base.items()}
    return version.analysis.design.headline(Rows(row))
