"""The ``trial`` section: the arms, the cohorts and perhaps the enrolment."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from ..model.findings import Problem
from ..model.key import MAX_SUBJECTS, SUBJECTS, Key, Limits
from ..text import numbers
from ..trial.declaration import EVERYONE, NEEDED, Trial
from ..trial.membership import unknown_name
from . import scalars
from .keys import TRIAL
from .log import Log
from .mappings import Entries
from .nodes import Node

_KEYS = {key.name: key for key in TRIAL}
_NAME = Key("name", "text", "Name", "")
_MOST_NAMES = 50
_LARGEST_BLOCK = 20
_CONTROL = re.compile("placebo|control|comparator", re.IGNORECASE)
_SHARE = Key(
    "share",
    "count",
    "Share",
    "",
    limits=SUBJECTS,
    axis=False,
    common_mistakes={r".*[%./].*": "Give whole shares, as in {Vaccine: 2, Placebo: 1}."},
)
_COUNT = Key("count", "count", "Count", "", limits=SUBJECTS, axis=False, word=NEEDED)
_PERCENTAGE = Key("share", "share", "Share", "", limits=Limits(above=0, most=1), axis=False)


@dataclass(frozen=True)
class TrialSection:
    """What a study says of its trial. With no such section, one is worked out."""

    trial: Trial | None = None
    # With ``trial: none``, the analyses are separate calculations.
    is_one_trial: bool = True
    # If it is not, its mistakes are logged, and the default trial stands in for it.
    is_sound: bool = True
    # Where its keys stand, for problems that are found later.
    entries: Entries | None = None

    @property
    def written(self) -> dict[str, Any]:
        """The section as JSON values, which read back as the same; empty if there is none."""
        if not self.is_one_trial:
            return {"trial": "none"}
        return {"trial": _as_written(self.trial)} if self.trial else {}


def read(node: Node | None, log: Log) -> TrialSection:
    """The section, whose mistakes are logged."""
    if node is None:
        return TrialSection()
    if isinstance(node.value, str) and scalars.word(node.value) == "none":
        return TrialSection(is_one_trial=False)
    mistakes_before = len(log.mistakes)
    entries = Entries.of(node, TRIAL, "trial", log)
    given = entries.values({name: _KEYS[name] for name in ("control", "enrol", "round_to")})
    trial = Trial(**given)
    if "arms" in entries.nodes:
        arms = {
            name: _value(entries, "arms", name, share, _SHARE) if share else 1
            for name, share in _named(entries, "arms").items()
        }
        trial = replace(trial, arms=arms)
    if "cohorts" in entries.nodes:
        trial = _with_cohorts(trial, entries)
    if len(log.mistakes) == mistakes_before:
        entries.report(_problems(trial))
    if len(log.mistakes) > mistakes_before:
        return TrialSection(Trial(), is_sound=False, entries=entries)
    if sum(trial.counts.values()) == 100 and not trial.solved and trial.enrol != 100:
        entries.doubt(
            _KEYS["cohorts"],
            "suspect_cohorts",
            "these are counts, which make a trial of 100. For percentages, write % after each; "
            "otherwise add enrol: 100.",
        )
    controls = [arm for arm in trial.arms if _CONTROL.search(arm)]
    if trial.control is None and len(controls) == 1 and len(trial.arms) > 1:
        trial = replace(trial, control=controls[0])
    return TrialSection(trial, entries=entries)


def _named(entries: Entries, key: str) -> dict[str, Node | None]:
    """The names in a list or a mapping, each with the node of its value, if it has one."""
    pairs: list[tuple[Node, Node | None]] = []
    for item, _ in entries.items(key):
        if isinstance(item.value, dict):
            pairs += [(Node(name, child.line), child) for name, child in item.value.items()]
        else:
            pairs.append((item, None))
    found: dict[str, Node | None] = {}
    path, log = entries.path_of(key), entries.log
    example = "[Vaccine, Placebo]" if key == "arms" else "[Adults, Older adults]"
    for node, value in pairs[: _MOST_NAMES + 1]:
        name = Entries("trial", node.line, log, nodes={key: node}).value(replace(_NAME, name=key))
        if name is None:
            continue
        if name.casefold() in map(str.casefold, found):
            log.add(node.line, path, f"{name} is used twice. Give each one once.")
        elif value is None and (re.search(r"^[\d\s:.%/]+$|[,;]\s", name) and len(pairs) == 1):
            log.add(
                node.line,
                path,
                f"{node.typed()} is not a list of names. Write one, as in {example}.",
            )
        elif name.casefold() in ("name", "share") and value:
            log.add(node.line, path, f"{name} is not a name. List the names, as in {example}.")
        elif value is None and re.search("[,;]", name):
            advice = f"{name} is read as one name. For several, write [{name}]."
            entries.doubt(_KEYS[key], "suspect_name", advice)
        found[name] = value
    if len(found) > _MOST_NAMES:
        log.add(entries.nodes[key].line, path, f"has too many names. Keep at most {_MOST_NAMES}.")
    return found


def _value(entries: Entries, key: str, name: str, node: Node, kind: Key) -> Any:
    """The value that is given for one arm or cohort."""
    own = Entries(entries.path_of(key), node.line, entries.log, nodes={name: node})
    return own.value(replace(kind, name=name))


def _with_cohorts(trial: Trial, entries: Entries) -> Trial:
    named, counts, shares = _named(entries, "cohorts"), {}, {}
    for name, node in named.items():
        if node and re.match(r"[^%]*%|0?[.,]\d|\d+ ?/", str(node.value)):
            shares[name] = _value(entries, "cohorts", name, node, _PERCENTAGE)
        elif node and (count := _value(entries, "cohorts", name, node, _COUNT)) != NEEDED:
            counts[name] = count
    return replace(trial, cohorts=tuple(named), counts=counts, shares=shares)


def _problems(trial: Trial) -> Iterator[Problem]:
    """The values that cannot go together."""
    total = sum(trial.arms.values())
    if math.gcd(*trial.arms.values()) > 1 and total > _LARGEST_BLOCK and total != trial.enrol:
        lowest = ", ".join(f"{arm}: {share}" for arm, share in trial.block.items())
        yield Problem(
            "arms",
            f"these are shares, and look like counts. If they are counts, add enrol: {total}; if "
            f"not, write {{{lowest}}}.",
        )
    if trial.control is not None and trial.control not in trial.arms:
        yield Problem("control", unknown_name(trial.control, list(trial.arms), "arm"))
    elif trial.control is not None and len(trial.arms) == 1:
        yield Problem("control", "{value} is the only arm. Add another, or remove this key.")

    if trial.shares and len(trial.shares) < len(trial.cohorts):
        why = "only some are percentages. Give each a percentage, or each a count or needed."
        yield Problem("cohorts", why)
    elif trial.shares and not math.isclose(whole := sum(trial.shares.values()), 1):
        yield Problem(
            "cohorts", f"the shares sum to {numbers.percent(whole)}. Make them sum to 100%."
        )
    elif trial.enrol and not trial.shares and trial.cohorts != (EVERYONE,):
        counted = sum(trial.counts.values())
        if len(trial.counts) < len(trial.cohorts):
            why = (
                "with enrol, no cohort can be needed. Give percentages or counts, or remove enrol."
            )
            yield Problem("cohorts", why)
        elif counted != trial.enrol:
            why = (
                f"{{value}} is not the cohorts' sum, {counted:,}. Correct one, or remove this key."
            )
            yield Problem("enrol", why)
    if sum(trial.counts.values()) > MAX_SUBJECTS:
        yield Problem("cohorts", f"they have over {MAX_SUBJECTS:,} participants. Lower them.")
    if trial.round_to and (trial.enrol or not trial.solved):
        yield Problem("round_to", "no size is solved for, so there is none to round. Remove it.")


def _as_written(trial: Trial) -> dict[str, Any]:
    written: dict[str, Any] = {"arms": dict(trial.arms), "control": trial.control}
    if trial.cohorts != (EVERYONE,):
        shares = {name: share if share < 1 else "100%" for name, share in trial.shares.items()}
        written["cohorts"] = dict.fromkeys(trial.cohorts, NEEDED) | dict(trial.counts) | shares
    written |= {"enrol": trial.enrol, "round_to": trial.round_to}
    return {name: value for name, value in written.items() if value is not None}
