"""The outcome of ``vereport verify`` or ``vereport qualify``."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Verdict:
    """Whether a check passed, and what to tell the user."""

    passed: bool
    lines: Sequence[str]
