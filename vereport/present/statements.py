"""Prose from Jinja2 templates. A sponsor's folder overrides the shipped one, file by file."""

import traceback
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from .. import numbers, resources
from ..errors import RenderError
from ..model.design import Solution
from ..solving import check
from . import markup, results

_FILTERS = ("allocation", "counted", "fixed", "listing", "number", "percent", "power", "tail")


def loader(overrides: Path | None) -> jinja2.FileSystemLoader:
    """Finds a template among the sponsor's, then among the shipped ones."""
    folders = [folder for folder in (overrides, resources.folder("templates")) if folder]
    return jinja2.FileSystemLoader(folders, encoding="utf-8-sig")


@cache
def _environment(overrides: Path | None) -> jinja2.Environment:
    # Autoescaping makes a macro's output safe, so that ``finalize`` does not escape it twice.
    environment = jinja2.Environment(
        loader=loader(overrides),
        autoescape=True,
        extensions=["jinja2.ext.do"],
        finalize=markup.escape_markdown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update({name: getattr(numbers, name) for name in _FILTERS})
    return environment


def render(name: str, variables: dict[str, Any], overrides: Path | None = None) -> str:
    """A template's Markdown."""
    return rendered(_environment(overrides), f"{name}.md.j2", variables)


def rendered(environment: jinja2.Environment, name: str, variables: dict[str, Any]) -> str:
    """A template's text, or an error that names its file and line."""
    try:
        return environment.get_template(name).render(variables)
    except Exception as error:  # a sponsor's template can raise anything
        frames = traceback.extract_tb(error.__traceback__)
        inside = [frame for frame in frames if not frame.filename.endswith(".py")]
        place = f"{Path(inside[-1].filename).name}, line {inside[-1].lineno}" if inside else name
        problem = f"the template {place}: {type(error).__name__}: {error}"
    # Raised apart from its cause, whose template frames IPython cannot print.
    raise RenderError(problem)


def summary(solution: Solution, overrides: Path | None = None) -> str:
    """The summary statement of an analysis, in Markdown."""
    return render(f"statements/{solution.design.name}", variables(solution), overrides)


def variables(solution: Solution) -> dict[str, Any]:
    """What the templates of an analysis may use."""
    analysis, keys = solution.analysis, solution.design.keys
    row = dict.fromkeys(keys) | results.record(solution, analysis.base)
    return {
        "row": row,
        "words": {name: key.show(row[name]) for name, key in keys.items() if key.choices},
        "endpoint": analysis.endpoint,
        "given": solution.rows.given,
        "side": "below" if solution.base.direction == -1 else "above",
        "scenario": analysis.base + 1,
        "scenarios": solution.rows.count,
        "verdicts": {
            name: [index + 1 for index in found]
            for name, found in check.verdicts(solution.rows).items()
        },
    }
