"""The two ways in which the package fails."""

from collections.abc import Iterable

HIDDEN_OUTPUT = (
    "Look for a cell or a Python start-up file that hides output or changes IPython's display "
    "settings."
)


class StudyError(ValueError):
    """Bad input. ``problems`` holds one message for each mistake."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        super().__init__("\n".join(self.problems))


class RenderError(RuntimeError):
    """The study is valid, but its report could not be made."""
