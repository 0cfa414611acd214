"""What a design says about its inputs: problems, which stop it, and warnings, which do not."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from ..text import numbers
from .key import in_sentence
from .rows import Rows

Words: TypeAlias = str | Callable[[Rows], str]


@dataclass(frozen=True)
class Problem:
    """A mistake at a key (dotted, inside a group), and the scenarios that it affects."""

    key: str
    message: str
    rows: tuple[int, ...] = ()
    # The key cannot go with the others, so a default for it would pass the analysis by.
    clash: bool = False


class Refusal(Exception):
    """The analysis cannot be solved as it is written."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems


@dataclass(frozen=True, kw_only=True)
class Notice:
    """A warning: a stable code, the rows (from 0) that it concerns, and what would mend it.

    ``finding`` is the message without the remedy, for the report; empty if only the author cares.
    """

    code: str
    rows: tuple[int, ...]
    message: str
    finding: str = ""
    # The path of its key within the analysis, if it is about one key.
    path: str = ""

    def __str__(self) -> str:
        return self.message


def worded(words: Words, row: Rows) -> str:
    """The words as they are for one scenario."""
    return words if isinstance(words, str) else words(row)


def problems(rows: Rows, condition: Any, key: str, message: Words) -> Iterator[Problem]:
    """A problem, worded for the first scenario in which the condition holds, if any does."""
    if found := rows.where(condition):
        yield Problem(key, worded(message, rows.row(found[0])), tuple(found))


def refuse(found: Iterable[Problem]) -> None:
    """Raise ``Refusal`` if there is any problem."""
    if listed := list(found):
        raise Refusal(*listed)


def refusal(row: Rows, key: str, message: str) -> Refusal:
    """The ``Refusal`` of one scenario, for the caller to raise."""
    return Refusal(Problem(key, message, (int(row.number),)))


def notices(
    rows: Rows, condition: Any, code: str, message: Words, remedy: Words = ""
) -> Iterator[Notice]:
    """A warning, worded for the base scenario if the condition holds there, else for the first.

    The message is for a reviewer, and names no key. The remedy is for the author.
    """
    if not (found := rows.where(condition)):
        return
    shown = rows.base if rows.base in found else found[0]
    text = worded(message, rows.row(shown))
    if rows.count > 1:
        others = [index for index in found if index != shown]
        if isinstance(message, str):
            text = f"In {scenario_names(found, rows.count)}, {in_sentence(text)}"
        else:
            text = f"In scenario {shown + 1}, {in_sentence(text)}"
            if others:
                names = scenario_names(others, rows.count - 1, every="every other scenario")
                text += f" This warning also applies, with other figures, to {names}."
    advice = worded(remedy, rows.row(shown))
    yield Notice(code=code, rows=tuple(found), message=f"{text} {advice}".strip(), finding=text)


def scenario_names(found: list[int], count: int, every: str = "every scenario") -> str:
    """Scenarios by their numbers, which start at 1; ``every`` if they are all ``count`` of them."""
    if len(found) == 1:
        return f"scenario {found[0] + 1}"
    if len(found) == count:
        return every
    return f"scenarios {numbers.listing((index + 1 for index in found), most=8)}"
