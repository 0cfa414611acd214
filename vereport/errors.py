"""The two ways in which the package fails."""

from collections.abc import Iterable
from dataclasses import dataclass

HIDDEN_OUTPUT = (
    "Look for a cell or a Python start-up file that hides output or changes IPython's display "
    "settings."
)


@dataclass(frozen=True)
class Mistake:
    """One mistake in a study: its file and line, its key's path, and its cause with a remedy."""

    message: str
    file: str = ""
    line: int = 0
    # As in ``analyses[0].ve1``; empty if it is about no one key.
    path: str = ""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file and self.line else self.file
        return ": ".join(filter(None, (place, self.path, self.message)))


class StudyError(ValueError):
    """Bad input. ``mistakes`` holds each mistake, and ``problems`` the message for each."""

    def __init__(self, problems: str | Iterable[str | Mistake]) -> None:
        listed = (problems,) if isinstance(problems, str) else problems
        self.mistakes = tuple(Mistake(each) if isinstance(each, str) else each for each in listed)
        self.problems = tuple(map(str, self.mistakes))
        super().__init__("\n".join(self.problems))


class RenderError(RuntimeError):
    """The study is valid, but its report could not be made."""
