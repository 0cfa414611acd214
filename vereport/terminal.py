"""What the commands print. Nothing here reads a user's text as markup."""

import contextlib
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING

from .runtime import progress
from .text import numbers

if TYPE_CHECKING:
    from .model.design import Solution
    from .model.exhibits import Sheet
    from .present.tables import Heading
    from .trial.whole import Trial

_WIDTH = 100
# What a note calls the row that a report would set in bold.
_MARK = "marked *"
_COLUMN_GAP = "  "


def say(text: str) -> None:
    """Print a line of the answer."""
    print(text, flush=True)


def complain(lines: Iterable[str]) -> None:
    """Print errors or warnings."""
    for line in lines:
        print(line, file=sys.stderr, flush=True)


def write(pieces: Iterable[str], *, mark_unicode: bool = False) -> None:
    """Print a file's text as UTF-8 with its own line ends, whatever the platform's habits."""
    sys.stdout.flush()
    if mark_unicode:
        sys.stdout.buffer.write("\N{BYTE ORDER MARK}".encode())
    for piece in pieces:
        sys.stdout.buffer.write(piece.encode())
    sys.stdout.buffer.flush()


@contextlib.contextmanager
def showing_progress() -> Iterator[None]:
    """On a terminal, show a spinner with the work in hand. It leaves no trace."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("line", "Working")
    with (
        Live(
            spinner,
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ),
        progress.listen(
            lambda task: spinner.update(text=Text(task.replace("\n", " "), no_wrap=True))
        ),
    ):
        yield


def warn(source: object, solutions: Sequence["Solution"]) -> None:
    """Print a study's warnings."""
    complain(
        f"{source}: warning: {solution.analysis.name}: {warning.message} [{warning.code}]"
        for solution in solutions
        for warning in solution.warnings
    )
    complain(
        f"{source}: warning: {solution.analysis.name}, in this trial: {each.message} [{each.code}]"
        for solution in solutions
        for each in solution.place.warnings
    )


def choices() -> Iterator[str]:
    """The lines that list the designs, by the question that each answers."""
    from . import designs

    every = [designs.find(name) for name in designs.NAMES]
    width = max(len(design.question) for design in every)
    for topic in dict.fromkeys(design.topic for design in every):
        yield topic
        yield from (f"  {d.question:{width}}  {d.name}" for d in every if d.topic == topic)
        yield ""
    yield "Write a study file for one with: vereport init DESIGN"


def tables(trial: "Trial") -> Iterator[str]:
    """The lines of each analysis's tables, and then of the trial as a whole."""
    from .present import wording

    for position, solution in enumerate(trial.solutions):
        design = solution.design
        if position > 0:
            yield ""
        yield f"{solution.analysis.name} ({design.name}): {design.headline(solution.base)}"
        for sheet in _sheets(solution):
            yield ""
            yield from _sheet_lines(wording.sheet(sheet, solution.analysis))
    if len(trial.solutions) > 1 and any(each.design.randomised for each in trial.solutions):
        yield ""
        yield from _trial_lines(trial)


def _sheets(solution: "Solution") -> Iterator["Sheet"]:
    """The table of results, and that of the antigens if there are any."""
    from .parts.effects import antigens
    from .present import sheets

    yield sheets.results(solution, alone=True, mark=_MARK)
    if by_antigen := antigens.table(solution):
        if by_antigen.marked is not None:
            by_antigen = replace(by_antigen, notes=[f"The antigen {_MARK} has the least power."])
        yield by_antigen


def _sheet_lines(sheet: "Sheet") -> Iterator[str]:
    """A table and its notes, as lines."""
    from .present.tables import cells, headings, without_empty_columns

    sheet = without_empty_columns(sheet)
    columns = [cells(key, values, sheet.targets) for key, values in sheet.columns]
    yield from _aligned(headings([key for key, _ in sheet.columns]), columns, sheet.marked)
    if any(sheet.notes):
        yield ""
        yield from textwrap.wrap(" ".join(sheet.notes), _WIDTH)


def _trial_lines(trial: "Trial") -> Iterator[str]:
    """The trial's size, each analysis's power in it, and the power of each testing rule."""
    from .model.design import SizedDesign
    from .solving.check import best_power

    yield f"The trial: {_enrolment_in_words(trial)}"
    for solution in trial.solutions:
        if isinstance(solution.design, SizedDesign) and (row := solution.place.in_trial):
            size = solution.design.keys["n_total"].show(row["n_total"])
            power = numbers.power(best_power(row), solution.base["target_power"])
            yield f"  {solution.analysis.name}: {size} evaluable, {power} {solution.design.chance}"
    for rule in trial.testing:
        if rule["rule"] == "sequence":  # it has a power for each step
            power = ", ".join(map(numbers.power, rule["power"]))
            least = ", ".join(map(numbers.at_least, rule["power_least"]))
        else:
            power, least = numbers.power(rule["power"]), numbers.at_least(rule["power_least"])
        names = numbers.listing(rule["analyses"])
        yield f"Testing, {rule['rule']} of {names}: power {power} (at least {least})"


def _enrolment_in_words(trial: "Trial") -> str:
    size = trial.size
    if size["enrol_total"] is None:
        return "no number of participants is settled"
    total = f"{numbers.number(size['enrol_total'])} to enrol"
    if "clusters_total" in size:
        total += f" in {numbers.number(size['clusters_total'])} clusters"
    vaccine, control = numbers.number(size["enrol_vaccine"]), numbers.number(size["enrol_control"])
    return f"{total} ({vaccine} vaccine, {control} control), governed by {size['governing']}"


def _aligned(
    headings: list["Heading"], columns: list[list[str]], marked: int | None
) -> Iterator[str]:
    """Columns set right under their headings, with an asterisk before the ``marked`` row."""
    widths = [
        max(len(heading.name), *map(len, cells))
        for heading, cells in zip(headings, columns, strict=True)
    ]
    group_headings = []
    for group, members in groupby(range(len(widths)), lambda index: headings[index].group):
        spanned = list(members)
        room = sum(widths[index] for index in spanned) + len(_COLUMN_GAP) * (len(spanned) - 1)
        widths[spanned[0]] += max(len(group) - room, 0)
        group_headings.append(group.rjust(room))

    def line(cells: Iterable[str]) -> str:
        return _COLUMN_GAP.join(map(str.rjust, cells, widths))

    if any(heading.group for heading in headings):
        yield "  " + _COLUMN_GAP.join(group_headings).rstrip()
    yield "  " + line(heading.name for heading in headings)
    yield "  " + line("-" * width for width in widths)
    for index, row in enumerate(zip(*columns, strict=True)):
        yield ("* " if index == marked else "  ") + line(row).replace("−", "-")


def answer(trial: "Trial") -> str:
    """A study's answer in a few words: that of the analysis that governs."""
    governing = next((solution for solution in trial.solutions if solution.place.governs), None)
    if governing and not governing.place.is_the_trial:
        return f"The trial: {_enrolment_in_words(trial)}"
    shown = governing or trial.solutions[0]
    governs = " (governs)" if governing and len(trial.solutions) > 1 else ""
    return f"{shown.analysis.name}{governs}: {shown.design.headline(shown.base)}"
