"""The mistakes and doubts that are found in one study file, each with its line."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NoReturn

from ..errors import Mistake, StudyError
from ..model.key import Key
from . import readings

_MOST_LISTED = 100
# A doubt is dropped if it repeats one of this many before it.
_RECENT_DOUBTS = 5


@dataclass(frozen=True)
class Doubt:
    """A warning that a value was read in one way, and was perhaps meant in another."""

    # The file and line, as in ``study.yaml:14``.
    place: str
    # The key's path, as in ``analyses[0].ve1``.
    path: str
    key: Key
    code: str
    message: str
    # The values of the key that are in doubt; none if all are.
    values: tuple[float, ...] = ()

    def __str__(self) -> str:
        parts = (self.place, "warning", self.path, f"{self.message} [{self.code}]")
        return ": ".join(filter(None, parts))


@dataclass
class Log:
    """Collects every mistake and doubt in one file, so that they are reported together."""

    file: str = ""
    # The rules by which the file is being read.
    reading: readings.Reading = readings.CURRENT
    mistakes: list[Mistake] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def add(self, line: int, path: str, message: str) -> None:
        """Log a mistake, and let reading go on."""
        self.mistakes.append(Mistake(message, self.file, line, path))

    def repeated(self, line: int, path: str, *, key: str, first_line: int) -> None:
        """Log a key that is given twice."""
        remedy = "Keep one."
        # Without its dash, an analysis joins the one before, and repeats its first key.
        if key.lower().endswith(("design", "name")):
            remedy = "If another entry starts here, put a dash before its first key."
        self.add(line, path, f"is already given on line {first_line}. {remedy}")

    def doubt(
        self, line: int, path: str, key: Key, code: str, message: str, values: Sequence[float] = ()
    ) -> None:
        """Log a doubt, unless it has just been logged."""
        doubt = Doubt(self._place(line), path, key, code, message, tuple(values))
        if doubt not in self.doubts[-_RECENT_DOUBTS:]:
            self.doubts.append(doubt)

    def take_doubts(self, codes: Collection[str], start: int) -> list[Doubt]:
        """Remove and return the doubts with these codes, from the position ``start`` on."""
        recent = self.doubts[start:]
        self.doubts[start:] = [doubt for doubt in recent if doubt.code not in codes]
        return [doubt for doubt in recent if doubt.code in codes]

    def fail(self, line: int, message: str) -> NoReturn:
        """Raise ``StudyError`` at once, for a mistake after which nothing more can be read."""
        self.add(line, "", message)
        raise self._error()

    def raise_if_any(self) -> None:
        """Raise ``StudyError`` if any mistake has been logged."""
        if self.mistakes:
            raise self._error()

    def _place(self, line: int) -> str:
        return f"{self.file}:{line}" if self.file and line else self.file

    def _error(self) -> StudyError:
        """An error that lists the distinct mistakes in the order of their lines."""
        by_line = sorted(dict.fromkeys(self.mistakes), key=lambda mistake: mistake.line)
        listed = by_line[:_MOST_LISTED]
        if len(by_line) > _MOST_LISTED:
            listed.append(Mistake(f"… and {len(by_line) - _MOST_LISTED:,} more mistakes."))
        return StudyError(listed)
