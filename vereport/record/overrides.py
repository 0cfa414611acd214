"""A sponsor's own notebooks, templates and fonts."""

from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from ..errors import StudyError
from ..runtime import resources
from ..text.typos import nearest
from .manifest import sha256

_FONTS = (".ttf", ".otf", ".ttc", ".otc")
_OPTIONAL_TEMPLATES = ("word/reference.docx",)
# Hidden files, and what Word, editors, Windows and macOS leave in a folder, in lower case.
_LITTER = (
    *(".*", "~$*", "~*.tmp", "*~", "#*#"),
    *("thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r", "__macosx"),
)


def files_in(folder: Path) -> dict[str, Path]:
    """A sponsor's files, in order, by their names within the folder. Links are followed."""
    return dict(sorted(_walk(folder, "", set())))


def _walk(folder: Path, prefix: str, above: set[Path]) -> Iterator[tuple[str, Path]]:
    """Each file's name and path. A link back to a folder ``above`` this one is not followed."""
    try:
        real, paths = folder.resolve(), list(folder.iterdir())
    except OSError:
        return
    if real in above:
        return
    for path in paths:
        if any(fnmatchcase(path.name.lower(), pattern) for pattern in _LITTER):
            continue
        if path.is_dir():
            yield from _walk(path, f"{prefix}{path.name}/", above | {real})
        elif path.is_file():
            yield prefix + path.name, path


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """Folders whose files take the place of the shipped ones of the same name."""

    notebooks: Path | None = None
    templates: Path | None = None
    fonts: Path | None = None

    def _files(self, kind: str) -> dict[str, Path]:
        """The files of one kind: ``notebooks``, ``templates`` or ``fonts``."""
        folder: Path | None = getattr(self, kind)
        if folder is None:
            return {}
        suffixes = {"notebooks": (".ipynb",), "fonts": _FONTS}.get(kind, "")
        return {
            name: path for name, path in files_in(folder).items() if name.lower().endswith(suffixes)
        }

    def hashes(self) -> dict[str, str]:
        """The hash of each file, as the manifest records it."""
        return {
            f"{kind}/{name}": sha256(path.read_bytes())
            for kind in vars(self)
            for name, path in self._files(kind).items()
        }

    def check(self) -> None:
        """Refuse a folder or a file that would override nothing, since that is a mistake."""
        if problems := list(self._problems()):
            raise StudyError(problems)

    def _problems(self) -> Iterator[str]:
        for kind, folder in vars(self).items():
            if folder is None:
                continue
            if not folder.is_dir():
                yield f"--{kind}: {folder} is not a folder. Name one that exists."
            elif not (files := self._files(kind)):
                yield f"--{kind}: {folder} holds no {kind}. Put some there, or leave this out."
            elif kind != "fonts":
                yield from self._unused(kind, files)

    def _unused(self, kind: str, files: dict[str, Path]) -> Iterator[str]:
        """A problem for each file that replaces no shipped one, and that no other file names."""
        shipped = resources.folder(kind)
        names = (path.relative_to(shipped).as_posix() for path in shipped.rglob("*.*"))
        known = [name for each in names for name in (each, each.removeprefix("released/"))]
        known += _OPTIONAL_TEMPLATES
        # A file of the sponsor's own, such as a logo, is used if another of theirs names it.
        sources = [*self._files("templates").values(), *self._files("notebooks").values()]
        mentions = b"".join(path.read_bytes() for path in sources)
        for name, path in files.items():
            # In a notebook's JSON, section.text("name") has its closing quote escaped.
            forms = (path.name, name.removesuffix(".md.j2") + '\\"')
            used = kind == "templates" and any(form.encode() in mentions for form in forms)
            if not (name in known or used or name.upper().startswith(("README", "LICEN"))):
                guess = nearest(name, known)
                remedy = f"Did you mean {guess}?" if guess else "Rename it or remove it."
                yield f"--{kind}: {path} overrides nothing, and nothing uses it. {remedy}"
