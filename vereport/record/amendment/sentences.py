"""The sentences in which an amendment says that something was added, removed or changed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...model.key import Key, in_sentence
from ...text import numbers
from .. import stored

MOST_LISTED = 10


@dataclass(frozen=True)
class InputChange:
    """An assumption that was added, removed or changed."""

    subject: str
    was: str | None
    now: str | None

    @property
    def clause(self) -> str:
        """The change, to stand inside a sentence."""
        if self.was is None:
            return f"the {self.subject} was added ({self.now})"
        if self.now is None:
            return f"the {self.subject} (formerly {self.was}) was removed"
        return f"the {self.subject} changed from {self.was} to {self.now}"


def changed(subject: str, was: str | None, now: str | None) -> Iterator[str]:
    """The sentence for an input that was added, removed or changed; none if it is the same."""
    if was == now:
        return
    if was is None:
        yield f"The {subject} was added: {now}."
    elif now is None:
        yield f"The {subject} (formerly {was}) was removed."
    else:
        yield f"The {subject} changed from {was} to {now}."


def moved(lead: str, key: Key, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    """The sentence, starting with ``lead``, for a result that moved by enough to show."""
    was, now = old.get(key.name), new.get(key.name)
    before, after = key.show(was, old.get("target_power")), key.show(now, new.get("target_power"))
    if stored.same(was, now) or before == after:
        return
    subject = f"{lead} {_result_phrase(key)}"
    if was is None:
        yield f"{subject} is {after}."
    elif now is None:
        yield f"{subject} is no longer given."
    elif isinstance(now, int | float) and isinstance(was, int | float):
        by = f" (by {numbers.number(abs(now - was))})" if key.notation == "count" else ""
        verb = "rose" if now > was else "fell"
        yield f"{subject} {verb} from {before} to {after}{by}."
    else:
        yield f"{subject} changed from {before} to {after}."


def _result_phrase(key: Key) -> str:
    """A result's label inside a sentence: "To enrol, both arms" as "number to enrol in all"."""
    if key.verbatim:
        return key.label
    quantity, _, arm = key.label.partition(", ")
    name = in_sentence(quantity)
    if not arm:
        return name
    if key.notation in ("count", "expected"):
        name = f"number {name}" if name.startswith("to ") else f"number of {name}"
    return f"{name} in all" if arm == "both arms" else f"{name} in the {arm}"


def quoted(value: Any) -> str | None:
    """A text in quotes, or each item of a list such as the authors; None for no value."""
    if isinstance(value, dict):
        return numbers.listing(quoted(f"{name}: {text}") for name, text in value.items())
    if isinstance(value, list):
        return numbers.listing(quoted(", ".join(item.values())) for item in value)
    return None if value is None else f"“{value}”"


def several(values: list[str]) -> str:
    """An input's values in a sentence: all of them, or the ends of a long list."""
    if len(values) > MOST_LISTED:
        return f"{len(values):,} values from {values[0]} to {values[-1]}"
    return numbers.listing(values) if values else "not given"
