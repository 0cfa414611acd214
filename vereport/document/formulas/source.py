"""A formula's LaTeX, token by token."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_TOKEN = re.compile(r"\\[A-Za-z]+|\\?.", re.DOTALL)
_DEEPEST = 30


class Refusal(Exception):
    """What is wrong with a formula, in words that follow the formula itself."""


class Source:
    """A token is a command or a character. At the end it is empty."""

    def __init__(self, latex: str) -> None:
        self.latex, self.at, self.depth = latex, 0, 0

    def peek(self) -> str:
        """The next token that is not white space."""
        self.match(r"\s*")
        found = _TOKEN.match(self.latex, self.at)
        return found[0] if found else ""

    def take(self, *, spaces: bool = False) -> str:
        if not spaces:
            self.peek()
        return self.match(_TOKEN)

    def accept(self, token: str) -> bool:
        """Take the token, if it is next."""
        return self.peek() == token and bool(self.take())

    def match(self, pattern: str | re.Pattern[str]) -> str:
        """Take what the pattern matches here, which may be nothing."""
        found = re.compile(pattern).match(self.latex, self.at)
        if found:
            self.at = found.end()
        return found[0] if found else ""

    def name(self, command: str) -> str:
        """An argument that is not typeset, such as an environment's name."""
        if not (found := self.match(r"\s*\{[^{}]*\}")):
            raise Refusal(f"has {command} without a plain argument in braces. Correct it")
        return found.strip()[1:-1].strip()

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > _DEEPEST:
            raise Refusal("is nested too deeply. Give a part of it a name")
        yield
        self.depth -= 1
