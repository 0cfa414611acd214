"""Prose from Jinja2 templates. A sponsor's folder overrides the shipped one, file by file."""

import traceback
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from markupsafe import Markup

from ..errors import RenderError
from ..model.design import Solution
from ..runtime import resources
from . import filters, markup, variables
from .house_style import protected

_COMMON_TEMPLATES = ("report/answer", "statements/_summary", "statements/_words")
_FRAME = "statements/_summary.md.j2"


def loader(overrides: Path | None) -> jinja2.FileSystemLoader:
    """A loader that looks for a template among the sponsor's, then among the shipped ones.

    ``released`` holds the statements that earlier releases shipped, whose parts a sponsor's copies
    extend and import. A sponsor who has replaced such a part gets those statements too.
    """
    shipped = resources.folder("templates")
    folders = [shipped, shipped / "released"]
    if overrides and _replaces_a_released_part(overrides):
        folders.reverse()
    return jinja2.FileSystemLoader([*filter(None, [overrides]), *folders], encoding="utf-8-sig")


def _replaces_a_released_part(overrides: Path) -> bool:
    parts = (resources.folder("templates") / "released" / "statements").glob("_*")
    return any((overrides / "statements" / part.name).is_file() for part in parts)


class _Missing(jinja2.StrictUndefined):
    """A value that does not exist, and says its name even to a filter that formats it."""

    def __format__(self, specification: str) -> str:
        return str(self)

    def __round__(self, digits: int = 0) -> str:
        return str(self)


class _ProtectSponsorText(Extension):
    """Protects from the house style each line of a template that no shipped template has."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        for token in stream:
            if token.type == "data":
                lines = token.value.split("\n")
                own = (line if line in _shipped_text() else protected(line) for line in lines)
                token = token._replace(value="\n".join(own))
            yield token


@cache
def _shipped_text() -> str:
    """The source of every shipped prose template."""
    paths = resources.folder("templates").rglob("*.md.j2")
    return "".join(path.read_text("utf-8") for path in paths)


@cache
def _environment(overrides: Path | None, protect_sponsor_text: bool) -> jinja2.Environment:
    extensions: list[str | type[Extension]] = ["jinja2.ext.do"]
    if protect_sponsor_text:
        extensions.append(_ProtectSponsorText)
    # Autoescaping makes a macro's output safe, so that ``finalize`` does not escape it twice.
    environment = jinja2.Environment(
        loader=loader(overrides),
        autoescape=True,
        extensions=extensions,
        finalize=markup.escape_markdown,
        undefined=_Missing,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # each is compiled once and hardly run
    )
    environment.filters.update(filters.BY_NAME)
    return environment


def render(
    name: str, context: dict[str, Any], overrides: Path | None = None, *, restyled: bool = False
) -> str:
    """The Markdown of the template ``name``, which is its path less ``.md.j2``.

    If the text is to be ``restyled`` by a house style, the sponsor's own words come back protected.
    """
    environment = _environment(overrides, restyled and overrides is not None)
    return rendered(environment, f"{name}.md.j2", context)


def compile_common() -> None:
    """Compile beforehand the shipped templates that nearly every report uses."""
    for name in _COMMON_TEMPLATES:
        _environment(None, False).get_template(f"{name}.md.j2")


def rendered(environment: jinja2.Environment, name: str, context: dict[str, Any]) -> str:
    """A template's text, or an error that names its file and line."""
    try:
        return environment.get_template(name).render(context)
    except Exception as error:  # a sponsor's template can raise anything
        frames = traceback.extract_tb(error.__traceback__)
        inside = [frame for frame in frames if not frame.filename.endswith(".py")]
        place = f"{Path(inside[-1].filename).name}, line {inside[-1].lineno}" if inside else name
        problem = f"the template {place}: {type(error).__name__}: {error}"
        if isinstance(error, jinja2.UndefinedError):
            problem += (
                ". This analysis has no such value. Check the name; if the template is a copy of "
                "an earlier release's, update it from the shipped one."
            )
    # Raised apart from its cause, whose template frames IPython cannot print.
    raise RenderError(problem)


def source(name: str, overrides: Path | None) -> str:
    """The text of the template that ``render`` would use."""
    return loader(overrides).get_source(_environment(None, False), f"{name}.md.j2")[0]


def part(
    name: str, design: str, context: dict[str, Any], overrides: Path | None, *, restyled: bool
) -> Markup:
    """Another part of a design's template than its summary: its ``protocol`` or its ``rule``.

    A sponsor's template has those only if it fills the shipped frame.
    """
    template = f"statements/{design}"
    if _FRAME not in source(template, overrides):
        overrides = None
    return Markup(render(template, context | {"part": name}, overrides, restyled=restyled).strip())


def summary(solution: Solution) -> str:
    """The summary statement of an analysis, in Markdown. It stands alone, with no table."""
    context = variables.of_analysis(solution) | {"has_estimand": False}
    return render(f"statements/{solution.design.name}", context)
