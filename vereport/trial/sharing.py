"""An analysis that takes its size from another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.design import Analysis, Design, SizedDesign, Solution
from ..model.findings import Problem, Refusal, problems, refuse
from ..model.key import ARMS
from ..model.place_in_trial import PlaceInTrial
from ..model.rows import Rows
from ..solving import inputs, solve
from ..stats import rounding
from ..stats.arrays import Numbers
from ..text import numbers, typos


def groups(design: Design, rows: Rows) -> Mapping[str, Numbers]:
    """A design's groups of participants, and how many there are of each."""
    return (
        design.counted.groups(rows) if isinstance(design, SizedDesign) else dict.fromkeys(ARMS, 1)
    )


def unit(design: Design) -> str:
    """What a design's size counts: "n" for participants, "clusters" or "cases"."""
    return design.counted.unit if isinstance(design, SizedDesign) else "n"


def has_two_arms(analysis: Analysis) -> bool:
    design = analysis.design
    return bool(design.total) and tuple(groups(design, analysis.inputs)) == ARMS


def enrolment(row: Rows, group: str) -> float:
    """A group's enrolment; its evaluable number, if there is no dropout."""
    return row.get(f"enrol_{group}", row[f"n_{group}"])


def shared_out(design: Design, rows: Rows, arms: Sequence[Numbers]) -> dict[str, Any]:
    """Two arms' participants by a design's groups: all but a control share the vaccine arm."""
    vaccine, control = arms
    return {
        group: rounding.floor(control if group == "control" else vaccine / many)
        for group, many in groups(design, rows).items()
    }


def evaluable(rows: Rows, enrolled: Mapping[str, Numbers]) -> dict[str, Any]:
    """Each group's evaluable size, as ``n_<group>``: its enrolment less the dropout."""
    kept = np.round(1 - rows.get("dropout", 0), 15)
    return {f"n_{group}": rounding.floor(size * kept) for group, size in enrolled.items()}


def unknown_name(name: str, names: Sequence[str]) -> str:
    """The message for a name that is no analysis's, with the likely one."""
    guess = next((n for n in names if n.casefold() == name.casefold()), None)
    guess = guess or typos.nearest(name, names)
    listed = numbers.listing((f"“{each}”" for each in names), "or", most=8)
    return f"“{name}” names no analysis. " + (
        f"Did you mean “{guess}”?" if guess else f"Use {listed}."
    )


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
    if len(chain) > 1 and chain[-1] == analysis.name:
        circle = " from ".join(f"“{each}”" for each in chain)
        why = f"the sizes go in a circle: {circle}. Let one of them solve for its size, or give it."
    elif not has_two_arms(source):
        why = f"“{name}” does not size two arms. Name an analysis that does."
    elif unit(analysis.design) == "clusters" and unit(source.design) != "clusters":
        why = f"“{name}” has no clusters for this design to take. Give clusters_control instead."
    elif (
        unit(source.design) == "clusters"
        and unit(analysis.design) != "clusters"
        and "ve1" in analysis.design.keys
    ):
        why = (
            f"“{name}” randomises clusters, and this design takes participants to be independent, "
            "which would overstate its power. Use a cluster design."
        )
    else:
        return
    yield Problem("size_from", why)


def take(analysis: Analysis, source: Solution) -> tuple[Analysis, PlaceInTrial]:
    """The analysis with the sizes that it takes from its source's adopted design."""
    design, rows, adopted = analysis.design, analysis.inputs, source.base
    place = PlaceInTrial(source=source.analysis.name)
    if unit(design) == "clusters":
        return resolved(analysis, {key: adopted[key] for key in analysis.borrowed}), place
    if not design.total and "max_vaccine_cases" in adopted and not analysis.subset:
        looks = adopted.get("looks") or [adopted["cases_total"]]
        bounds = adopted.get("efficacy_bounds") or [adopted["max_vaccine_cases"]]
        place = replace(place, bounds=dict(zip(map(int, looks), map(int, bounds), strict=True)))
    if not analysis.borrowed and place.bounds:
        return resolved(analysis, {}), place
    if not analysis.borrowed:
        why = "these data have no participants to take, and the source has no bounds. Remove it."
        raise Refusal(Problem("size_from", why))
    if np.isnan(adopted["n_total"]):
        why = f"“{place.source}” counts only cases. Give it an incidence, to make participants."
        raise Refusal(Problem("size_from", why))

    # Data are of those who were evaluable; a design starts from those who were enrolled.
    arms = [enrolment(adopted, arm) if design.total else adopted[f"n_{arm}"] for arm in ARMS]
    taken = _subset(analysis, shared_out(design, rows, arms))
    at_base = {group: int(rows.spread(size)[rows.base]) for group, size in taken.items()}
    return resolved(analysis, evaluable(rows, taken)), replace(place, taken=at_base)


def in_trial(analysis: Analysis, source: Solution) -> Rows:
    """An analysis's adopted scenario, sized from what its source has in the trial."""
    taken, _ = take(analysis, replace(source, rows=source.in_trial))
    return solve.at_size(taken.design, taken.inputs.row(taken.base))


def _subset(analysis: Analysis, taken: dict[str, Any]) -> dict[str, Any]:
    """The participants taken, cut down to the analysis's ``subset``: a share or a count."""
    if (subset := analysis.subset) is None:
        return taken
    total = sum(many * taken[g] for g, many in groups(analysis.design, analysis.inputs).items())
    if np.any(subset > total):
        why = f"{{value}} is more than the {np.min(total):,.0f} participants taken. Lower it."
        raise Refusal(Problem("subset", why))
    out_of = 1 if subset <= 1 else total
    return {group: rounding.floor(size * subset / out_of) for group, size in taken.items()}


def resolved(analysis: Analysis, sizes: Mapping[str, Numbers]) -> Analysis:
    """The analysis with these sizes, which are also put among its keys for a notebook."""
    design, rows = analysis.design, analysis.inputs
    sizes = {
        name: size if np.size(size) > 1 else np.asarray(size).item() for name, size in sizes.items()
    }
    least = design.counted.least if isinstance(design, SizedDesign) else 1
    for name, size in sizes.items():
        why = f"this leaves {name} below {least}. Take more participants."
        refuse(problems(rows, size < least, "subset" if analysis.subset else "size_from", why))
    rows = rows.set(**sizes)
    refuse(inputs.problems_before_solving(design, rows))

    keys = {k: v for k, v in analysis.written.items() if k not in ("size_from", "subset")}
    if reasons := dict(keys.get("rationale", {})):
        moved = "\n".join(reasons.pop(name) for name in ("size_from", "subset") if name in reasons)
        if moved and sizes:  # the reasons for taking a size now stand by the last size key
            reasons[list(sizes)[-1]] = moved
        keys["rationale"] = reasons
    if design.total:
        keys["solve_for"] = rows["solve_for"]
    if any(np.size(size) > 1 for size in sizes.values()):
        # The sizes go with the dropout or the lots, so all that varies becomes one paired axis.
        paired = [rows.row(index) for index in range(rows.count)]
        keys = {name: value for name, value in keys.items() if name not in analysis.varying}
        keys["scenarios"] = [
            {name: row[name] for name in (*analysis.varying, *sizes)} for row in paired
        ]
    else:
        keys |= {name: int(size) for name, size in sizes.items()}
    return replace(analysis, inputs=rows, resolved=keys)
