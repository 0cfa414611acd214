"""The report's first page: the trial, each analysis's place in it, and the testing rules."""

from collections.abc import Sequence
from typing import Any

from ..model.design import SizedDesign, Solution
from ..model.exhibits import Sheet
from ..model.key import Key
from ..solving import check
from ..text import numbers
from ..trial.whole import Trial
from . import results, statements
from .markup import Fragment
from .tables import Html, table


def anchor(position: int) -> str:
    """Where an analysis's section is."""
    return f"analysis-{position}"


def variables(trial: Trial) -> dict[str, Any]:
    """What the templates of the first page may use."""

    def described(position: int, solution: Solution) -> dict[str, Any]:
        design, row = solution.design, solution.in_trial
        found = {
            "name": solution.analysis.title,
            "anchor": anchor(position),
            "role": solution.analysis.role,
            "sized": isinstance(design, SizedDesign),
            "governs": solution.place.governs and trial.size["enrol_total"] is not None,
            "larger_arms": {},  # what governs is judged at one allocation, so there are none
            "headline": design.headline(solution.base),
            "row": results.record(solution, solution.analysis.base),
            "warnings": statements.findings(solution),
            "randomised": design.randomised,
        }
        if not isinstance(design, SizedDesign):
            return found
        return found | {
            "borrows": bool(solution.analysis.size_from),
            "joint_target": solution.place.joint_target,
            "in_trial": statements.values(design, row),
            "hypothesis": design.effect.hypothesis(row),
            "level": design.level(row),
            "power": check.best_power(row),
            "least_power": check.least_power(row),
            "chance": design.chance,
            "below_target": bool(check.verdicts(row)["below_target"]),
            "needed": design.needed(row),
        }

    analyses = [described(*entry) for entry in enumerate(trial.solutions, start=1)]
    by_name = {s.analysis.name: a for s, a in zip(trial.solutions, analyses, strict=True)}
    whole = results.whole(trial)
    return {
        "analyses": analyses,
        "trial": whole["trial"] | {"allocation": trial.allocation},
        "testing": [
            rule | {"analyses": [by_name[name] for name in rule["analyses"]]}
            for rule in whole["testing"]
        ],
    }


def overview(solutions: Sequence[Solution]) -> Fragment:
    """Each analysis's hypothesis, and its participants and power in this trial."""
    cells: dict[str, list[Any]] = {}
    notes, governing = set[str](), None
    for position, solution in enumerate(solutions, start=1):
        if not isinstance(design := solution.design, SizedDesign):
            continue
        row = solution.in_trial
        hypothesis, target = design.effect.hypothesis(row), solution.base["target_power"]
        power = numbers.power(check.best_power(row), target)
        if row["method"] == "asymptotic" and row.get("check_method"):
            power += f" ({numbers.power(row['power'], target)})"
            notes.add("Power is that of the test itself, with the formula’s in brackets.")
        elif row["method"] == "asymptotic":
            power += "†"
            notes.add("† By a large-sample formula alone.")
        unit = design.counted.unit
        counted = [f"{numbers.number(row[design.total])} {unit}"] if unit != "n" else []
        counted = counted or [f"{numbers.number(n)} cases" for n in row.get("look_events", ())[-1:]]
        counted += [] if design.randomised else [f"{numbers.number(row['cases_total'])} cases"]
        people = [numbers.number(row["n_total"])] if row["n_total"] == row["n_total"] else []
        if design.chance != "power":
            notes.add("Where nothing is tested, power is the chance of seeing the event.")
        if len(row.get("antigens", ())) > 1:
            notes.add("With several antigens, power is that of all succeeding, if independent.")
        if solution.place.is_part:
            people[0] += "‡"
            notes.add("‡ A given number, which is only some of the trial’s participants.")
        if solution.place.governs and not solution.place.joint:
            governing = len(cells.get("Section", ()))
        for heading, cell in {
            "Section": Html(f'<a class="number" href="#{anchor(position)}"></a>'),
            "Analysis": solution.analysis.title,
            "Role": solution.analysis.role or "",
            "To show": "\n".join(
                filter(None, (hypothesis.alternative, design.level(row, brief=True)))
            ),
            "If truly": hypothesis.truth,
            "Evaluable": "\n".join(people + counted),
            "Power": power,
        }.items():
            cells.setdefault(heading, []).append(cell)
    if not cells:
        return Fragment()
    marked = governing if len(cells["Section"]) > 1 else None
    where = " as it stands in this trial" * any(each.design.randomised for each in solutions)
    figures = ("Evaluable", "Power")
    sheet = Sheet(
        caption=f"Each analysis{where}." if cells["Section"][1:] else "The adopted design.",
        columns=[
            (Key(name, "count" if name in figures else "text", name, ""), v)
            for name, v in cells.items()
        ],
        marked=marked,
        notes=[
            " ".join(
                ["The analysis in bold governs the size."] * (marked is not None) + sorted(notes)
            )
        ],
    )
    return table(sheet, "adopted-sizes")
