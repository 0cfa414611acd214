"""The answer that stands above the report: the enrolment, each power, and a power curve."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import designs
from ..model.design import SizedDesign, Solution
from ..model.exhibits import Chart
from ..present import exhibits, wording
from ..study import load, scalars
from ..study.keys import ENROL
from ..study.nodes import Node
from ..text import numbers
from ..trial.whole import SolvedStudy
from . import sliders
from .edits import Edit
from .source import KeyPath


def of(trial: SolvedStudy, focus: int | None = None) -> dict[str, Any]:
    """A solved study's answer. The curve is the analysis's at ``focus``, or the governing one's."""
    solutions, size = trial.solutions, trial.size
    governing = next((each for each in solutions if each.place.governs), solutions[0])
    total = size["enrol_total"] if trial.enrolment else None
    arms = [f"{numbers.number(n)} {arm}" for arm, n in size["arms"].items() if n] if total else []
    return {
        "enrolment": numbers.number(total) if total else "",
        "arms": ", ".join(arms),
        "analyses": [_line(each) for each in solutions],
        "curve": _curve(governing if focus is None else solutions[focus]),
        "enrol_slider": _enrolment_slider(trial),
    }


def if_changed(root: Node, edits: Iterable[Edit], focus: int | None) -> dict[str, Any]:
    """The answer, were some values set. It is quick, as no formula is checked; nothing is saved."""
    for edit in edits:
        root = _with_value(root, edit["path"], Node(edit["typed"]))
    listed, shared = root.member("analyses"), root.member("defaults")
    for at, analysis in enumerate(listed.as_list() if listed else ()):
        design = analysis.member("design") or (shared and shared.member("design"))
        name = scalars.word(str(design.value)) if design else ""
        if name in designs.NAMES and "check" in designs.find(name).keys:
            root = _with_value(root, ("analyses", at, "check"), Node("none"))
    return of(load.read_tree(root).solve(), focus)


def _with_value(node: Node, path: KeyPath, value: Node) -> Node:
    """A copy of a tree with one value replaced or added."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        items = list(node.as_list())
        items[step] = _with_value(items[step], rest, value)
        return node.with_items(items)
    members = node.value if isinstance(node.value, dict) else {}
    key = next((key for key in members if step in (key, scalars.word(key))), step)
    return replace(
        node, value=members | {key: _with_value(members.get(key, Node({})), rest, value)}
    )


def _line(solution: Solution) -> dict[str, Any]:
    design, row = (solution.placed or solution).design, solution.in_trial
    line = {"name": wording.title(solution.analysis), "size": "", "result": design.headline(row)}
    if isinstance(design, SizedDesign):
        line["size"] = design.counted.headline(row.without("dropout")).removesuffix(" participants")
        line["result"] = design.achieved(row) + design.effect.headline(row)
    warnings = [
        {"code": each.code, "path": each.path, "message": each.message}
        for each in (solution.placed or solution).warnings
    ]
    return line | {"warnings": warnings}


def _curve(solution: Solution) -> dict[str, Any] | None:
    is_slow = solution.in_trial.get("method") == "simulation"
    if is_slow or "power_curve" not in exhibits.names(solution):
        return None
    chart = exhibits.made("power_curve", solution)
    if not isinstance(chart, Chart):
        return None
    line, point = chart.series[:2]
    x, y = np.array([line.x, line.y], dtype=float)[:, np.isfinite(line.y)]
    ends = (0, 1) if chart.y.notation == "probability" else (y.min(), y.max())

    def placed(xs: Any, ys: Any) -> list[list[float]]:
        """Points as shares of the plot's width and height."""
        across = (np.asarray(xs) - x.min()) / (np.ptp(x) or 1)
        up = (np.asarray(ys) - ends[0]) / (ends[1] - ends[0] or 1)
        return np.nan_to_num([across, up]).T.round(4).tolist()

    return {
        "title": f"{wording.title(solution.analysis)}: {chart.y.phrase}",
        "alt": chart.alt,
        "line": placed(x, y),
        "point": placed(point.x, point.y)[0],
        "levels": [placed([0], [level])[0][1] for level in (chart.levels or {}).values()],
        "x": [
            chart.x.show(float(f"{x.min():.2g}")),
            chart.x.label,
            chart.x.show(float(f"{x.max():.2g}")),
        ],
        "y": ["0%", "100%"] if ends == (0, 1) else [chart.y.show(float(end)) for end in ends],
    }


def _enrolment_slider(trial: SolvedStudy) -> dict[str, Any] | None:
    """The slider that fixes an enrolment that is solved for, if nothing stands in the way."""
    declared, total = trial.trial, trial.size["enrol_total"]
    if not (declared and trial.is_declared and total) or declared.round_to:
        return None
    if trial.size["cohorts"] and not declared.shares:
        return None
    return sliders.around(float(total), "", ENROL, [{"do": "set", "path": ["trial", "enrol"]}])
