"""``manifest.json``: what a report folder holds, and what made it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from . import notebook_file

NAME = "manifest.json"
STUDY, RESULTS, TABLE = "study.yaml", "results.json", "results.csv"
FORMAT = 1


class NoManifest(Exception):
    """The folder has no manifest that this version can read. The message says why."""


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """The SHA-256 of a folder's files and of a sponsor's overrides, and the packages' versions."""

    files: Mapping[str, str]
    overrides: Mapping[str, str]
    versions: Mapping[str, str]

    def as_bytes(self) -> bytes:
        """The bytes of ``manifest.json``."""
        parts = {name: dict(sorted(part.items())) for name, part in vars(self).items()}
        return (
            json.dumps({"format": FORMAT, **parts}, indent=2, ensure_ascii=False) + "\n"
        ).encode()

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        """A folder's manifest. Raises ``NoManifest`` if it is missing, damaged or too new."""
        try:
            stored = json.loads((folder / NAME).read_bytes())
            if stored["format"] > FORMAT:
                raise NoManifest(f"its {NAME} has format {stored['format']}, from a newer vereport")
            parts = {
                name: dict(stored[name].items()) for name in ("files", "overrides", "versions")
            }
        except OSError:
            raise NoManifest(f"it has no {NAME}") from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise NoManifest(f"its {NAME} is damaged, or is not vereport's") from None
        if any(Path(name).name != name or name in ("", "..") for name in parts["files"]):
            raise NoManifest(f"its {NAME} lists a file outside the folder")
        return cls(**parts)

    def edited(self, folder: Path) -> list[str]:
        """The files that are there but are no longer as they were rendered.

        Jupyter rewrites a notebook that is only opened, so there it is the cells that count.
        """
        return [
            name
            for name in self.files
            if (folder / name).exists() and not self._intact(folder / name)
        ]

    def _intact(self, path: Path) -> bool:
        if not path.is_file():
            return False
        data, digest = path.read_bytes(), self.files[path.name]
        return sha256(data) == digest or (
            path.suffix == ".ipynb" and notebook_file.is_unchanged(data, digest, self.overrides)
        )
