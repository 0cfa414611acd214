"""The public Python interface: ``load_study``, ``render`` and a function for each design."""

import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import designs
from .model.key import Key
from .present import first_page, results
from .present.house_style import HouseStyle
from .present.result import Result
from .record.overrides import Overrides
from .rendering import Request
from .study import load
from .study.keys import LABELS, STRUCTURE
from .trial.whole import SolvedStudy

__all__ = ["Result", "Study", "load_study", "render"]

_GROUP_ANNOTATIONS = {
    "scenarios": "Iterable[Mapping[str, Any]]",
    "antigens": "Iterable[Mapping[str, Any] | str] | Mapping[str, Any]",
    "base": "Mapping[str, Any]",
    "rationale": "Mapping[str, str]",
}


@dataclass(frozen=True, kw_only=True)
class Study:
    """A study file, solved. Get one from ``load_study``."""

    title: str
    results: tuple[Result, ...]
    # As in ``results.json``: the trial's enrolment and what governs it, and each rule's power.
    trial: dict[str, Any] = field(default_factory=dict, hash=False)
    testing: list[dict[str, Any]] = field(default_factory=list, hash=False)

    _solved: SolvedStudy | None = field(default=None, repr=False, compare=False)

    def _repr_html_(self) -> str | None:
        """The report's first page."""
        if self._solved is None:
            return None
        return first_page.in_jupyter(self.title, self._solved, self.results[0]._style)

    def to_json(self) -> str:
        """The text of ``results.json``."""
        solutions = [result._solution for result in self.results]
        return "".join(
            results.json_text(
                SolvedStudy(solutions=solutions, size=self.trial, testing=self.testing)
            )
        )


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read, validate and solve a study file, as ``vereport calc`` does.

    Raises ``StudyError``, with every mistake, if the file is not valid.
    """
    study = load.read_file(Path(path))
    solved = study.solve()
    for remark in study.remarks:
        warnings.warn(remark, stacklevel=2)
    return Study(
        title=study.front.get("title", ""),
        results=tuple(Result(each, HouseStyle.of(study.report)) for each in solved.solutions),
        **results.whole(solved),
        _solved=solved,
    )


def render(
    path: str | os.PathLike[str],
    output: str | os.PathLike[str] = "reports",
    *,
    to: str | Iterable[str] = ("html", "pdf"),
    notebooks: str | os.PathLike[str] | None = None,
    templates: str | os.PathLike[str] | None = None,
    fonts: str | os.PathLike[str] | None = None,
    force: bool = False,
) -> Path:
    """Write a study file's report, as ``vereport render`` does, and return its folder.

    Raises ``StudyError`` for bad input and ``RenderError`` if the report cannot be made.
    """
    folders = {"notebooks": notebooks, "templates": templates, "fonts": fonts}
    overrides = Overrides(**{kind: Path(given) for kind, given in folders.items() if given})
    request = Request(
        output=Path(output), formats=Request.parse(to), overrides=overrides, force=force
    )
    rendered = request.one(Path(path))
    for message in rendered.messages:
        warnings.warn(message, stacklevel=2)
    return rendered.job.folder


def design_function(name: str) -> Callable[..., Result]:
    """The public function of a design, with the signature that its declared keys give."""
    design = designs.find(name)
    keys = (*design.inputs, *LABELS, *STRUCTURE)

    def solve(**given: Any) -> Result:
        if "design" in given:
            raise TypeError(f"{name}() is the design; it takes no design argument")
        written = {key: value for key, value in given.items() if value is not None}
        result = Result(load.solve_analysis({"design": name, **written}))
        for key in design.inputs:
            if key.varies and "antigens" in design.keys and _has_labels(written.get(key.name)):
                warnings.warn(
                    f"The values of {key.name} are scenarios, and their labels are not used. If "
                    "they are antigens, pass a DataFrame of them as antigens.",
                    stacklevel=2,
                )
        return result

    parameters = [
        inspect.Parameter(
            key.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_annotation(key)
        )
        for key in keys
    ]
    solve.__signature__ = inspect.Signature(parameters, return_annotation="Result")  # type: ignore[attr-defined]
    solve.__name__ = solve.__qualname__ = name
    solve.__module__ = __package__
    solve.__doc__ = _documentation(design.title, keys)
    return solve


def _has_labels(value: Any) -> bool:
    """Whether a value is a pandas Series whose index is text."""
    return hasattr(value, "to_frame") and any(isinstance(label, str) for label in value.index)


def _annotation(key: Key) -> str:
    """The type annotation of a key's argument, as text."""
    if key.notation == "group":
        return f"{_GROUP_ANNOTATIONS.get(key.name, 'Mapping[str, Any]')} | None"
    if key.values:
        return "Mapping[Any, float | str] | None"
    if key.notation == "flag":
        return "bool | None"
    if key.choices:
        single = f"Literal[{', '.join(map(repr, key.choices))}]"
    elif key.notation in ("text", "month"):
        single = "str"
    elif key.notation == "count":
        single = "int | str"
    else:
        single = "float | str"
    return f"{single} | Iterable[{single}] | None" if key.varies else f"{single} | None"


def _documentation(title: str, keys: Sequence[Key]) -> str:
    """The docstring of a design's function, with a line for each key."""
    lines = []
    for key in keys:
        line = f"{key.name}: {key.definition}"
        if key.default is not None:
            line += f" Default: {key.default}."
        lines.append(line)
    return (
        f"{title}.\n\nTakes the study file's keys; one that is None is left out. A list makes "
        "scenarios.\nRaises StudyError for bad input.\n\n" + "\n".join(lines)
    )
