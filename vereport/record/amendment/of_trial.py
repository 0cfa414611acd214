"""The changes in a study's details, its trial and its testing rules."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...model.key import Key
from ...parts.keys.looks import FUNCTIONS
from ...present import matter
from ...study import load
from ...study.keys import REPORT, STUDY
from ...text import numbers
from ...trial.testing.rule import PROCEDURES
from .sentences import InputChange, changed, moved, quoted

_RULE_RESULTS = (
    Key("power", "probability", "power", ""),
    Key("power_least", "probability", "least power", ""),
    Key("power_all", "probability", "chance that all succeed", ""),
    Key("power_any", "probability", "chance that any succeeds", ""),
    Key("nominal_alpha", "tail", "nominal level", ""),
)


def declaration_changes(old: load.LoadedStudy, new: load.LoadedStudy) -> Iterator[InputChange]:
    """The changes in the ``trial`` section."""
    was, now = _declared(old), _declared(new)
    for subject in {**was, **now}:
        if was.get(subject) != now.get(subject):
            yield InputChange(subject, was.get(subject), now.get(subject))


def _declared(study: load.LoadedStudy) -> dict[str, str]:
    """Each thing that a study declares of its trial, in words."""
    if not study.section.is_one_trial:
        return {"statement of what the analyses are": "separate calculations"}
    if (trial := study.section.trial) is None:
        return {}
    shares = ":".join(map(str, trial.block.values()))
    found = {"allocation": f"{shares} to {numbers.listing(map(numbers.quoted, trial.arms))}"}
    if trial.control:
        found["control arm"] = numbers.quoted(trial.control)
    for cohort in filter(None, trial.cohorts):
        size = (
            numbers.number(trial.counts[cohort]) if cohort in trial.counts else "as many as needed"
        )
        found[f"cohort “{cohort}”"] = (
            numbers.percent(trial.shares[cohort]) if trial.shares else size
        )
    if trial.enrol:
        found["given enrolment"] = numbers.number(trial.enrol)
    if trial.round_to:
        found["rounding of the enrolment"] = f"multiples of {numbers.number(trial.round_to)}"
    return found


def detail_changes(old: load.LoadedStudy, new: load.LoadedStudy) -> Iterator[str]:
    """The changes in the ``study`` and ``report`` sections."""
    old_values, new_values = {**old.front, **old.report}, {**new.front, **new.report}
    for key in (*STUDY, *REPORT):
        was, now = old_values.get(key.name, key.default), new_values.get(key.name, key.default)
        if key.notation == "date":
            yield from changed("date", _date(was), _date(now))
        elif key.many and was and now and len(now) > len(was) and now[: len(was)] == was:
            yield f"Added to the {key.phrase}: {quoted(now[len(was) :])}."
        else:
            yield from changed(key.phrase, quoted(was), quoted(now))


def trial_size_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    """The changes in the whole trial's size, if both versions have one."""
    if not (old and new):
        return
    yield from moved("The", Key("enrol_total", "count", "number to enrol", ""), old, new)
    yield from moved("The", Key("clusters_total", "count", "number of clusters", ""), old, new)
    for part, noun in (("arms", "arm"), ("cohorts", "cohort")):
        before, after = old.get(part) or {}, new.get(part) or {}
        for name in (name for name in after if name in before and len(after) > 1):
            key = Key(name, "count", f"number to enrol in the {noun} “{name}”", "", verbatim=True)
            yield from moved("The", key, before, after)
    yield from changed("analysis that governs", quoted(old["governing"]), quoted(new["governing"]))


def rule_changes(old: list[Mapping[str, Any]], new: list[Mapping[str, Any]]) -> Iterator[str]:
    """The testing rules that were removed or added, and the powers that moved in the others."""
    was = {rule_in_words(rule): rule for rule in old}
    now = {rule_in_words(rule): rule for rule in new}
    for text in was:
        if text not in now:
            yield f"A testing rule was removed: {text}."
    for text, rule in now.items():
        if text not in was:
            yield f"A testing rule was added: {text}."
            continue
        for key in _RULE_RESULTS:
            yield from moved(f"For the rule {text}, the", key, was[text], rule)


def rule_in_words(rule: Mapping[str, Any]) -> str:
    """A testing rule, with everything that the study file says of it."""
    names = numbers.listing(map(numbers.quoted, rule["analyses"]))
    if rule["rule"] in PROCEDURES:
        text = f"{PROCEDURES[rule['rule']]} for {names}"
    elif rule["rule"] == "sequence":
        text = f"{names} in sequence"
    else:
        text = f"{rule['rule']} of {names}"
    if "alpha" in rule:
        text += f" at {numbers.number(rule['alpha'])}"
    if "target_power" in rule:
        text += f" with {numbers.percent(rule['target_power'])} power"
    details = list(_rule_details(rule))
    return f"{text} ({'; '.join(details)})" if details else text


def _rule_details(rule: Mapping[str, Any]) -> Iterator[str]:
    def shares(by_name: Mapping[str, float]) -> str:
        return ", ".join(f"{share:.6g} to “{name}”" for name, share in sorted(by_name.items()))

    if "weights" in rule:
        yield f"weights {shares(rule['weights'])}"
    for source, passed in sorted(rule.get("transitions", {}).items()):
        yield f"“{source}” passes {shares(passed)}"
    if "spending" in rule:
        yield f"{FUNCTIONS[rule['spending']]} spending"
    for name in ("gamma", "rho", "correlation"):
        if name in rule:
            yield f"{name} {rule[name]}"


def _date(day: str | None) -> str | None:
    return matter.date_in_words(day) if day else None
