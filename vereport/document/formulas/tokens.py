"""A formula's LaTeX, token by token."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_TOKEN = re.compile(r"\\[A-Za-z]+|\\?.", re.DOTALL)
_MOST_NESTING = 30


class FormulaError(Exception):
    """What is wrong with a formula, in words that follow the formula itself."""


class Tokenizer:
    """Reads LaTeX one token at a time: a command, a character, or at the end an empty string."""

    def __init__(self, latex: str) -> None:
        self.latex, self.position, self.depth = latex, 0, 0

    def peek(self) -> str:
        """The next token that is not white space."""
        self.match(r"\s*")
        found = _TOKEN.match(self.latex, self.position)
        return found[0] if found else ""

    def take(self, *, spaces: bool = False) -> str:
        """Take the next token. White space is skipped, unless ``spaces`` makes it a token."""
        if not spaces:
            self.match(r"\s*")
        return self.match(_TOKEN)

    def accept(self, token: str) -> bool:
        """Take the token if it is next, and return whether it was."""
        if self.peek() != token:
            return False
        self.take()
        return True

    def match(self, pattern: str | re.Pattern[str]) -> str:
        """Take what the pattern matches here, which may be nothing."""
        found = re.compile(pattern).match(self.latex, self.position)
        if not found:
            return ""
        self.position = found.end()
        return found[0]

    def plain_argument(self, command: str) -> str:
        """Take an argument that is not typeset, such as an environment's name."""
        if not (found := self.match(r"\s*\{[^{}]*\}")):
            raise FormulaError(f"has {command} without a plain argument in braces. Correct it")
        return found.strip().strip("{}").strip()

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Count one level of nesting, and refuse a formula that has too many."""
        self.depth += 1
        if self.depth > _MOST_NESTING:
            raise FormulaError("is nested too deeply. Give a part of it a name")
        yield
        self.depth -= 1
