"""The ``if:`` and ``unless:`` tags, which keep a cell in the report or leave it out."""

from dataclasses import dataclass
from functools import cache

from .. import designs
from ..text.typos import nearest
from .blocks import ExportError


@dataclass(frozen=True)
class SectionFacts:
    """What holds in an analysis: the keys that have a value, and each choice as ``key=choice``."""

    design: str | None = None
    true_facts: frozenset[str] = frozenset()
    design_title: str = ""

    def allow(self, tags: list[str]) -> bool:
        """Whether each ``if:a|b`` tag has one of its facts, and each ``unless:a|b`` tag none."""
        allowed = True
        for tag in tags:  # every tag is read, so that no misspelt one is missed
            keyword, _, names = tag.partition(":")
            if keyword == "if" and not self._any_holds(names.split("|")):
                allowed = False
            if keyword == "unless" and self._any_holds(names.split("|")):
                allowed = False
        return allowed

    def _any_holds(self, facts: list[str]) -> bool:
        return bool(self.true_facts.intersection(map(self._checked, facts)))

    def _checked(self, fact: str) -> str:
        """The fact itself. One that the design cannot have is an error."""
        if self.design not in designs.NAMES:
            return fact
        if fact not in (known := _possible_facts(self.design)):
            guess = nearest(fact, known)
            remedy = f"Did you mean {guess}?" if guess else "Correct the tag, or remove it."
            raise ExportError(f"a tag names {fact}, which {self.design} does not have. {remedy}")
        return fact


def is_condition(tag: str) -> bool:
    """Whether a tag is one that keeps its cell or leaves it out."""
    return tag.startswith(("if:", "unless:"))


@cache
def _possible_facts(design: str) -> list[str]:
    """Every fact that a tag may name in a section of this design."""
    keys = designs.find(design).keys
    choices = [f"{name}={choice}" for name, key in keys.items() for choice in key.choices]
    return ["short", "scenarios", *keys, *choices]
