"""The ``if:`` and ``unless:`` tags, which keep a cell in the report or leave it out."""

from dataclasses import dataclass
from functools import cache

from .. import designs
from ..text.typos import nearest
from .blocks import ExportError


@dataclass(frozen=True)
class Facts:
    """What holds in an analysis: the keys that have a value, and each choice as ``key=choice``."""

    design: str | None = None
    holding: frozenset[str] = frozenset()

    def allow(self, tags: list[str]) -> bool:
        """Every ``if:a|b`` tag needs one of its facts, and every ``unless:a|b`` tag none."""
        met = [
            bool(self.holding.intersection(map(self._known, names.split("|")))) == (word == "if")
            for word, _, names in (tag.partition(":") for tag in tags)
            if word in ("if", "unless")
        ]
        return all(met)

    def _known(self, fact: str) -> str:
        if self.design not in designs.NAMES:
            return fact
        if fact not in (known := _facts_of(self.design)):
            guess = nearest(fact, known)
            remedy = f"Did you mean {guess}?" if guess else "Correct the tag, or remove it."
            raise ExportError(f"a tag names {fact}, which {self.design} does not have. {remedy}")
        return fact


@cache
def _facts_of(design: str) -> list[str]:
    keys = designs.find(design).keys
    return ["short", *keys, *(f"{name}={choice}" for name in keys for choice in keys[name].choices)]
