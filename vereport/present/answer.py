"""The first page's tables: who is enrolled, each analysis as it stands, and the testing order."""

import math
from collections.abc import Iterator
from typing import Any

from ..model.design import SizedDesign, Solution
from ..model.exhibits import Sheet
from ..model.key import Key
from ..model.rows import Rows
from ..parts.effects import antigen_words, antigens, spread
from ..parts.sizes import participants
from ..text import numbers
from ..trial.declaration import EVERYONE
from ..trial.member import final_count, groups, is_event_driven
from ..trial.whole import SolvedStudy
from . import assumptions, sides, wording
from .markup import Fragment, text
from .tables import Html, table, text_column

_NUMBER_COLUMNS = ("Evaluable", "Power")
_ALL_ANTIGENS = "With several antigens, power is that of all succeeding, if they are independent."
_ENOUGH_ANTIGENS = (
    "With several antigens, power is that of enough succeeding, with any correlation that the "
    "section assumes."
)
_INCIDENCES = {"p_control": "attack rate", "rate_control": "incidence", "p_event_control": "risk"}


def anchor(position: int) -> str:
    """The HTML id of an analysis's section."""
    return f"analysis-{position}"


def link(position: int) -> Html:
    """The number of an analysis's section, as a link."""
    return Html(f'<a class="number" href="#{anchor(position)}"></a>')


def enrolled(study: SolvedStudy) -> Sheet | None:
    """The enrolment by arm and cohort, where that is more than a sentence."""
    enrolment = study.enrolment
    if enrolment is None or EVERYONE in enrolment.people:
        return None
    by_row = {cohort: dict(by_arm) for cohort, by_arm in enrolment.people.items()}
    if len(by_row) > 1:
        by_row["All"] = {arm: study.size["arms"][arm] for arm in enrolment.arms}
    columns: list[tuple[Key, list[Any]]] = [(text_column("Cohort"), list(by_row))]
    for arm in enrolment.arms:
        columns.append(
            (Key("arm", "count", arm, ""), [float(each[arm]) for each in by_row.values()])
        )
    if len(enrolment.arms) > 1:
        totals = [float(sum(each.values())) for each in by_row.values()]
        columns.append((Key("total", "count", "Total", ""), totals))
    return Sheet(caption="Who is enrolled.", columns=columns, whole=True)


def overview(study: SolvedStudy) -> Fragment:
    """The table of each sized analysis. With only one, the paragraph above has said it all."""
    sized = {
        position: solution
        for position, solution in enumerate(study.solutions, start=1)
        if isinstance(solution.design, SizedDesign)
    }
    if len(sized) < 2:
        return Fragment()
    several_arms = study.enrolment is not None and len(study.enrolment.arms) > 2
    rows = [_cells(each, position, names_arms=several_arms) for position, each in sized.items()]
    columns = []
    has_power = any(row["Power"] != "–" for row in rows)
    for heading in (each for each in rows[0] if has_power or each != "Power"):
        key = Key(heading, "count" if heading in _NUMBER_COLUMNS else "text", heading, "")
        columns.append((key, [row[heading] for row in rows]))
    notes = dict.fromkeys(note for each in sized.values() for note in _footnotes(each))
    if _ENOUGH_ANTIGENS in notes:
        notes.pop(_ALL_ANTIGENS, None)
    is_one_trial = study.trial and any(each.design.randomised for each in sized.values())
    sheet = Sheet(
        caption="Each analysis as it stands in this trial." if is_one_trial else "Each analysis.",
        columns=columns,
        notes=[" ".join(notes)],
        cards=True,
    )
    return table(sheet, "adopted-sizes")


def _cells(solution: Solution, position: int, *, names_arms: bool) -> dict[str, str | Html]:
    """One analysis's row of the table, by heading."""
    placed, analysis = solution.placed or solution, solution.analysis
    design, row = placed.design, placed.base
    assert isinstance(design, SizedDesign)
    hypothesis = design.effect.hypothesis(row)
    role = "" if analysis.role == wording.title(analysis).casefold() else analysis.role
    about = [role or "", *_compared(solution, names_arms=names_arms)]
    to_show = wording.words(hypothesis.alternative, analysis)
    name = f"<strong>{text(wording.title(analysis))}</strong>"
    return {
        "Section": link(position),
        "Analysis": Html("<br>".join(filter(None, [name, text("; ".join(filter(None, about)))]))),
        "To show": "\n".join(filter(None, [to_show, _level(design, solution)])),
        "Assumed": "\n".join(
            filter(
                None, [wording.words(hypothesis.truth, analysis), _chief_nuisance(design, solution)]
            )
        ),
        "Evaluable": "\n".join(_size_lines(design, placed)),
        "Power": power_cell(row) if design.has_power else "–",
    }


def _level(design: SizedDesign, solution: Solution) -> str:
    """An analysis's level, and the procedure that adjusts it."""
    level, adjustment = design.level(solution.in_trial, brief=True), solution.place.adjustment
    if adjustment is None:
        return level
    return f"family’s {level}" if adjustment.procedure else f"overall {level}"


def _compared(solution: Solution, *, names_arms: bool) -> Iterator[str]:
    """Who is in an analysis, as far as that is not everyone."""
    names, place = sides.of(solution), solution.place
    if "lots" in solution.rows and names_arms:
        yield ", ".join(place.vaccine.arms)
    elif place.control.arms and (names_arms or not place.is_randomised):
        yield f"{names.vaccine_name} against {names.control_name}"
    elif names_arms and place.vaccine.arms:
        yield names.vaccine_name
    if names.cohorts:
        yield " + ".join(place.vaccine.cohorts)
    if "subset" in solution.analysis.written:
        yield "subset"


def _chief_nuisance(design: SizedDesign, solution: Solution) -> str:
    """The incidence, the spread or the coverage, in a few words."""
    analysis, row = solution.analysis, solution.in_trial
    keys = {key.name: key for own in antigens.each(row) if (key := spread.stated(own))}
    if len(keys) == 1:
        ((name, stated),) = keys.items()
        values = antigen_words.span(row, lambda own: own[name], numbers.number)
        return wording.words(f"{stated.phrase} {values}", analysis)
    names = [name for name in (*participants.INCIDENCES, "coverage") if name in row.given]
    if "ve1" not in design.keys or not names:
        return ""
    key, control = design.keys[names[0]], sides.of(solution).control_name
    value = assumptions.as_written(key, row[key.name], analysis)
    if key.name == "coverage" or not sides.of(solution).are_named:
        return f"{key.phrase} {value}"
    return f"{control} {_INCIDENCES[key.name]} {value}"


def untabled_inputs(solution: Solution) -> dict[str, Any] | None:
    """The inputs that an analysis's row does not give; None if it has looks or unlike antigens."""
    row, design = solution.in_trial, solution.design
    assert isinstance(design, SizedDesign)
    by_antigen = [{**entry, "name": ""} for entry in row.get("antigens", ())]
    if "sequential" in row or any(each != by_antigen[0] for each in by_antigen):
        return None
    tabled = {*design.effect.keys, *design.counted.size_keys, *design.nuisances[:1]}
    tabled |= {
        "ve0",
        "ratio0",
        "difference0",
        "p0",
        "gmt0",
        "p_control",
        "alpha",
        "sides",
        "antigens",
    }
    tabled |= {key.name for own in antigens.each(row) if (key := spread.stated(own))}
    written = solution.analysis.adopted().inputs
    names = [key.name for key in design.inputs if key.name in written and key.name not in tabled]
    return {"design": design.name} | {name: written[name] for name in names}


def _size_lines(design: SizedDesign, placed: Solution) -> Iterator[str]:
    """The participants, if they are known, and then any clusters or cases."""
    row = placed.base
    if not math.isnan(row["n_total"]):
        yield numbers.number(row["n_total"]) + ("‡" if placed.place.is_part else "")
    if design.counted.unit == "clusters":
        yield f"{numbers.number(row[design.total])} clusters"
    elif design.is_averaged or _expects_fewer_cases(row):
        yield f"about {numbers.fixed(row.get('cases_in_trial', row['events_total']), 0)} cases"
    elif is_event_driven(placed.analysis) or not groups(design, row):
        yield numbers.counted(final_count(row) or 0, "case")


def _expects_fewer_cases(row: Rows) -> bool:
    return row.is_cut_short and row["cases_in_trial"] < (final_count(row) or 0) - 0.5


def power_cell(row: Rows) -> str:
    """The stated power, with a dagger if it is a formula's that was not checked."""
    is_unchecked = row["method"] == "asymptotic" and not row.get("check_method")
    return numbers.power(row.stated_power, row["target_power"]) + ("†" if is_unchecked else "")


def _footnotes(solution: Solution) -> Iterator[str]:
    """The notes that explain one analysis's row."""
    design, row = (solution.placed or solution).design, solution.in_trial
    assert isinstance(design, SizedDesign)
    if not design.has_power:
        return
    if design.chance != "power":
        yield "Where nothing is tested, power is the chance of seeing the event."
    if antigens.spare(row) or row.get("correlation"):
        yield _ENOUGH_ANTIGENS
    elif len(row.get("antigens", ())) > 1:
        yield _ALL_ANTIGENS
    if row.is_adjusted:
        yield "Where a level is a family’s, the power is that under its procedure."
    elif solution.place.adjustment:
        yield "Where a level is overall, the power is that of one test, with full follow-up."
    if design.is_averaged or row.is_cut_short:
        yield "An analysis that cannot wait for its cases has its power averaged over their number."
    if row["method"] == "asymptotic" and not row.get("check_method"):
        yield "† By a large-sample formula alone."
    if solution.place.is_part:
        yield "‡ A given number, which is only some of the trial’s participants."
