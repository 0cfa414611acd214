"""The two ways in which the package fails."""

from collections.abc import Iterable


class StudyError(ValueError):
    """Bad input. ``problems`` holds one message for each mistake."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        super().__init__("\n".join(self.problems))


class RenderError(RuntimeError):
    """The study is valid, but its report could not be made."""
