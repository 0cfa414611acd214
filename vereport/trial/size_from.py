"""``size_from``: an analysis that takes another's participants, or an estimate its bounds."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..model.design import Analysis, Solution
from ..model.findings import Problem, Refusal
from ..model.key import ARMS
from . import clusters
from .declaration import Sides
from .member import enrolled_in, groups, has_two_arms
from .membership import is_member, unknown_name


def mistakes(analysis: Analysis, others: Mapping[str, Analysis]) -> Iterator[Problem]:
    """What is wrong with where an analysis takes its size from."""
    if (name := analysis.size_from) is None:
        return
    if name not in others:
        yield Problem("size_from", unknown_name(name, list(others)))
        return
    chain, source = [analysis.name], others[name]
    while chain.count(chain[-1]) == 1 and (following := others[chain[-1]].size_from) in others:
        chain.append(str(following))
    needs_control = "control" in groups(analysis.design, analysis.inputs)
    if len(chain) > 1 and chain[-1] == analysis.name:
        circle = " from ".join(f"“{each}”" for each in chain)
        why = f"the sizes go in a circle: {circle}. Let one of them solve for its size, or give it."
        yield Problem("size_from", why)
    elif not is_member(source) or (needs_control and not has_two_arms(source)):
        why = f"“{name}” does not size two arms. Name an analysis that does, or declare a trial."
        yield Problem("size_from", why)
    elif clusters.are_counted_by(source):
        yield from clusters.ignoring_problems(analysis, "size_from", f"“{name}”")
    elif clusters.are_counted_by(analysis):
        why = f"“{name}” has no clusters for this design to take. Give clusters_control instead."
        yield Problem("size_from", why)


def sides(analysis: Analysis, source: Solution) -> Sides:
    """What an analysis takes from its source's adopted scenario."""
    row = source.base
    if clusters.are_counted_by(analysis):
        return row["clusters_vaccine"], row["clusters_control"]
    if not analysis.borrowed and not bounds(analysis, source):
        why = "these data have no participants to take, and the source has no bounds. Remove it."
        raise Refusal(Problem("size_from", why))
    if analysis.borrowed and np.isnan(row["n_total"]):
        name = source.analysis.name
        why = f"“{name}” counts only cases. Give it an incidence, to make participants."
        raise Refusal(Problem("size_from", why))
    if analysis.design.total:
        return enrolled_in(source.design, row)
    vaccine, control = (row[f"n_{arm}"] for arm in ARMS)  # data are of those who were evaluable
    return vaccine, control


def bounds(analysis: Analysis, source: Solution) -> dict[int, int]:
    """For an estimate, its source's most vaccine cases for success, by the cases at each look."""
    row = source.base
    if analysis.design.total or analysis.subset or "max_vaccine_cases" not in row:
        return {}
    looks = row.get("looks") or [row["cases_total"]]
    most = row.get("efficacy_bounds") or [row["max_vaccine_cases"]]
    return dict(zip(map(int, looks), map(int, most), strict=True))
