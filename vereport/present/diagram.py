"""The trial's diagram: who is enrolled, how they are randomised, and the subsets that are drawn."""

from collections.abc import Iterator, Mapping

from ..model.design import Solution
from ..model.exhibits import Box, Diagram
from ..stats.arrays import Numbers
from ..text import numbers
from ..trial.declaration import EVERYONE, Enrolment
from ..trial.member import groups
from ..trial.whole import SolvedStudy
from . import wording

_MOST_ROWS = 8


def of(study: SolvedStudy) -> Diagram | None:
    """The diagram of a trial that has cohorts or subsets, unless it would be too large to read."""
    enrolment = study.enrolment
    subsets = [each for each in study.solutions if "subset" in each.analysis.written]
    subsets = [each for each in subsets if each.place.taken]
    if enrolment is None or not (subsets or len(enrolment.people) > 1):
        return None
    columns = [
        [Box(f"Enrolled\n{numbers.number(float(enrolment.total))}")],
        *_randomised(enrolment),
    ]
    if subsets:
        columns.append([_subset(each, enrolment) for each in subsets])
    if max(map(len, columns)) > _MOST_ROWS:
        return None
    read_aloud = ("; ".join(box.text.replace("\n", ": ") for box in column) for column in columns)
    return Diagram(
        caption="The trial’s participants" + (", with its subsets dashed." if subsets else "."),
        alt=". ".join(read_aloud) + ".",
        columns=columns,
    )


def _randomised(enrolment: Enrolment) -> Iterator[list[Box]]:
    """The column of the arms; or that of the cohorts, and then that of each one's arms."""
    if EVERYONE in enrolment.people:
        by_arm = enrolment.people[EVERYONE]
        yield [Box(f"{_arm(arm)}: {numbers.number(float(n))}", (0,)) for arm, n in by_arm.items()]
        return
    yield [
        Box(f"{cohort}\n{numbers.number(float(sum(by_arm.values())))}", (0,))
        for cohort, by_arm in enrolment.people.items()
    ]
    if len(enrolment.arms) > 1:
        yield [Box(_arms(by_arm), (row,)) for row, by_arm in enumerate(enrolment.people.values())]


def _arms(by_arm: Mapping[str, Numbers]) -> str:
    """A cohort's arms, above their sizes."""
    sizes = [numbers.number(float(size)) for size in by_arm.values()]
    return " : ".join(map(_arm, by_arm)) + "\n" + " : ".join(sizes)


def _arm(name: str) -> str:
    return {"vaccine": "Vaccine", "control": "Control"}.get(name, name)


def _subset(solution: Solution, enrolment: Enrolment) -> Box:
    """An analysis's subset, which is drawn from the arms or the cohorts that it uses."""
    place, counts = solution.place, groups(solution.design, solution.in_trial)
    size = sum(float(counts[group]) * taken for group, taken in place.taken.items())
    if EVERYONE in enrolment.people:
        rows = list(enrolment.arms)
        used = place.vaccine.arms + place.control.arms or tuple(rows[: len(counts)])
    else:
        rows = list(enrolment.people)
        used = place.vaccine.cohorts + place.control.cohorts or tuple(rows)
    sources = tuple(row for row, name in enumerate(rows) if name in used)
    return Box(f"{wording.title(solution.analysis)}\n{numbers.number(size)}", sources, dashed=True)
