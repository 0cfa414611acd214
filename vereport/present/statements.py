"""Prose from Jinja2 templates. A sponsor's folder overrides the shipped one, file by file."""

import traceback
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream

from .. import designs
from ..errors import RenderError
from ..model.design import Design, SizedDesign, Solution
from ..model.key import in_sentence
from ..model.rows import Rows
from ..parts.effects import antigens, spread
from ..runtime import resources
from ..solving import check
from ..solving.warnings import BY_SIZE
from ..text import numbers
from ..trial import sharing
from . import decisions, markup, results, wording
from .house_style import marked

_HERE = "its size in this trial"
_COMMON = ("report/answer", *(f"statements/_{name}" for name in ("phrases", "sized", "trial")))
_FILTERS = (
    "allocation",
    "at_least",
    "counted",
    "fixed",
    "level",
    "listing",
    "number",
    "one_in",
    "percent",
    "points",
    "power",
    "quoted",
    "tail",
)


class _Row(dict[str, Any]):
    """Another design's key has no value, so that one template can serve them all."""

    def __missing__(self, name: str) -> None:
        if not any(name in designs.find(each).keys for each in designs.NAMES):
            raise KeyError(name)


def loader(overrides: Path | None) -> jinja2.FileSystemLoader:
    """Finds a template among the sponsor's, then among the shipped ones."""
    folders = [folder for folder in (overrides, resources.folder("templates")) if folder]
    return jinja2.FileSystemLoader(folders, encoding="utf-8-sig")


class _SparingSponsor(Extension):
    """Marks the words that a sponsor's template does not share with the shipped ones."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        for token in stream:
            if token.type == "data":
                lines = token.value.split("\n")
                own = (line if line in _shipped_text() else marked(line) for line in lines)
                token = token._replace(value="\n".join(own))
            yield token


@cache
def _shipped_text() -> str:
    paths = resources.folder("templates").rglob("*.md.j2")
    return "".join(path.read_text("utf-8") for path in paths)


@cache
def _environment(overrides: Path | None, sparing: bool) -> jinja2.Environment:
    # Autoescaping makes a macro's output safe, so that ``finalize`` does not escape it twice.
    environment = jinja2.Environment(
        loader=loader(overrides),
        autoescape=True,
        extensions=["jinja2.ext.do", *[_SparingSponsor] * sparing],
        finalize=markup.escape_markdown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # each is compiled once and hardly run
    )
    environment.filters.update({name: getattr(numbers, name) for name in _FILTERS})
    return environment


def render(
    name: str, variables: dict[str, Any], overrides: Path | None = None, *, sparing: bool = False
) -> str:
    """A template's Markdown; if ``sparing``, with a sponsor's words marked against rewording."""
    environment = _environment(overrides, sparing and overrides is not None)
    return rendered(environment, f"{name}.md.j2", variables)


def compile_common() -> None:
    """Compile beforehand the shipped templates that nearly every report uses."""
    for name in _COMMON:
        _environment(None, False).get_template(f"{name}.md.j2")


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


def summary(solution: Solution) -> str:
    """The summary statement of an analysis, in Markdown."""
    return render(f"statements/{solution.design.name}", variables(solution))


def findings(solution: Solution) -> list[str]:
    """The warnings as a reviewer reads them, each with any justification that the author gave."""
    reasons, place = solution.analysis.rationale, solution.place
    placed = [
        (f"At {size}" * (place.moved and notice.code in BY_SIZE), notice)
        for size, some in ((place.size, solution.warnings), (_HERE, place.warnings))
        for notice in some
    ]
    return [
        wording.words(f"{at}: {in_sentence(w.finding)}" if at else w.finding, solution.rows)
        + (f" Justification: {reasons[w.code]}" if w.code in reasons else "")
        for at, w in placed
        if w.finding
    ]


def values(design: Design, row: Rows) -> dict[str, Any]:
    """A scenario's inputs and results; None for each key of the design that has no value."""
    return _Row({name: results.clean(row.get(name)) for name in design.keys})


def variables(solution: Solution) -> dict[str, Any]:
    """What the templates of an analysis may use."""
    analysis, design, base = solution.analysis, solution.design, solution.base
    row = _Row(dict.fromkeys(design.keys) | results.record(solution, analysis.base))
    # Templates ask whether the size is in cases, and whether the teeth were scanned, by these.
    if row["cases_total"] is None:
        row.pop("cases_total", None)
    if row["stable_checked_to"] is None and "sawtooth" in row:
        row["sawtooth"] = None
    verdicts = check.verdicts(solution.rows)
    by_warning = ("oversized", "optimum_not_real")
    verdicts |= {
        c: [i for w in solution.warnings if w.code == c for i in w.rows] for c in by_warning
    }
    found = {
        "row": row,
        "words": {name: key.show(row[name]) for name, key in design.keys.items() if key.choices},
        **{
            name: analysis.written.get(name)
            for name in ("role", "population", "intercurrent_events")
        },
        "endpoint": analysis.endpoint,
        "noun": "trial" if design.randomised else "study",
        "given": solution.rows.given,
        "side": "below" if base.direction == -1 else "above",
        "scenario": analysis.base + 1,
        "scenarios": solution.rows.count,
        "verdicts": {name: [index + 1 for index in rows] for name, rows in verdicts.items()},
        "standing": _standing(solution),
    }
    if not isinstance(design, SizedDesign):
        return found | {"decision": decisions.sentence(solution)}
    solved = base["solve_for"] == design.effect.goal
    return found | {
        "real_power": check.best_power(base),
        "is_off": any(analysis.base in verdicts[v] for v in ("shortfall", "surplus", *by_warning)),
        "least_power": check.least_power(base),
        "hypothesis": design.effect.hypothesis(base),
        "antigens": [_antigen(design, own) for own in antigens.each(base)],
        "needed": design.needed(base),
        "detectable": design.effect.shown_value(base) if solved else None,
    }


def _antigen(design: Design, row: Rows) -> dict[str, Any]:
    """One antigen's values, with what follows from its own spread."""
    return values(design, row.set(fold_spread=spread.stated(row) and spread.shown_fold(row)))


def _standing(solution: Solution) -> dict[str, Any]:
    place, design = solution.place, solution.design
    there = place.in_trial if design.total else None
    groups = sharing.groups(design, solution.base)
    return {
        **{
            name: getattr(place, name)
            for name in (
                "is_the_trial",
                "governs",
                "decides",
                "moved",
                "is_part",
                "ignores_clusters",
                "size",
                "allocation",
                "source",
                "joint",
                "joint_target",
            )
        },
        "subset": solution.analysis.subset,
        "taken": sum(int(groups[group]) * size for group, size in place.taken.items()),
        "in_trial": there and values(design, there),
        "power": there and check.best_power(there),
        "chance": isinstance(design, SizedDesign) and design.chance,
        "premise": isinstance(design, SizedDesign)
        and design.effect.hypothesis(solution.in_trial).premise,
    }
