"""What the commands print. Nothing here reads a user's text as markup."""

import contextlib
import math
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING, Any

from .runtime import progress
from .text import numbers

if TYPE_CHECKING:
    from .model.design import Solution
    from .model.exhibits import Sheet
    from .present.tables import Heading
    from .trial.whole import SolvedStudy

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
    """Print a study's warnings, which are about each adopted scenario as it stands in the trial."""
    complain(
        f"{source}: warning: {solution.analysis.name}: {warning.message} [{warning.code}]"
        for solution in solutions
        for warning in (solution.placed or solution).warnings
    )


def choices() -> Iterator[str]:
    """The lines that list the designs, by the question that each answers."""
    from . import designs

    every = designs.in_order_of_choice()
    width = max(len(design.question) for design in every)
    for topic in dict.fromkeys(design.topic for design in every):
        yield topic
        yield from (f"  {d.question:{width}}  {d.name}" for d in every if d.topic == topic)
        yield ""
    yield "Write a study file for one with: vereport init DESIGN"


def tables(trial: "SolvedStudy") -> Iterator[str]:
    """The lines of the trial as a whole, and then of each analysis's tables."""
    lines = list(_trial_lines(trial)) if _is_more_than_one_analysis(trial) else []
    for solution in trial.solutions:
        placed = solution.placed or solution
        if lines:
            lines.append("")
        headline = placed.design.headline(placed.base)
        lines.append(f"{solution.analysis.name} ({solution.design.name}): {headline}")
        for sheet in _sheets(solution):
            lines += ["", *_sheet_lines(sheet)]
    return iter(lines)


def _is_more_than_one_analysis(trial: "SolvedStudy") -> bool:
    """Whether there is a trial that no one analysis describes."""
    is_randomised = any(each.design.randomised and each.design.total for each in trial.solutions)
    has_several = len(trial.solutions) > 1 and trial.trial is not None
    return is_randomised and (trial.is_declared or has_several)


def _sheets(solution: "Solution") -> Iterator["Sheet"]:
    """The table of results, and those of any looks and antigens."""
    from .model.exhibits import Sheet
    from .present import exhibits, sheets, wording

    shown = solution.placed if exhibits.has_scenarios_in_trial(solution) else solution
    results = sheets.results(shown or solution, alone=True, mark=_MARK)
    if sheets.is_own_need(shown or solution):
        results = replace(
            results, notes=["The sizes are those that it needs alone.", *results.notes]
        )
    yield wording.sheet(results, solution)
    if "sequential" in solution.rows and isinstance(
        looks := exhibits.made("looks", solution), Sheet
    ):
        yield looks
    for name, key in (("harm_bounds", "harm_bounds"), ("seasons", "season")):
        if key in solution.rows and isinstance(sheet := exhibits.made(name, solution), Sheet):
            yield sheet
    if "antigens" in solution.rows and isinstance(
        table := exhibits.made("antigens", solution), Sheet
    ):
        if table.marked is not None:
            table = replace(table, notes=[f"The antigen {_MARK} has the least power."])
        yield table


def _sheet_lines(sheet: "Sheet") -> Iterator[str]:
    """A table and its notes, as lines."""
    from .present.tables import cells, headings, without_empty_columns

    sheet = without_empty_columns(sheet)
    columns = [
        [cell.replace("\n", ", ") for cell in cells(key, values, sheet.targets)]
        for key, values in sheet.columns
    ]
    yield from _aligned(headings([key for key, _ in sheet.columns]), columns, sheet.marked)
    if any(sheet.notes):
        yield ""
        yield from textwrap.wrap(" ".join(sheet.notes), _WIDTH)


def _trial_lines(trial: "SolvedStudy") -> Iterator[str]:
    """The trial's size, each analysis's power in it, and the power of each testing rule."""
    from .model.design import SizedDesign

    yield f"The trial: {_enrolment_in_words(trial)}"
    if len(cohorts := trial.size["cohorts"]) > 1:
        yield "  Cohorts: " + ", ".join(
            f"{numbers.number(n)} {name}" for name, n in cohorts.items()
        )
    for solution in trial.solutions:
        design, row = solution.design, solution.in_trial
        if isinstance(design, SizedDesign) and design.randomised:
            size = f"{design.keys['n_total'].show(row['n_total'])} evaluable"
            if math.isnan(row["n_total"]):
                size = numbers.counted(row["cases_total"], "case")
            yield f"  {solution.analysis.name}: {size}, {design.achieved(row)}"
    for rule in trial.testing:
        yield f"Testing, {rule['rule']} of {numbers.listing(rule['analyses'])}: {_rule_power(rule)}"


def _rule_power(rule: Mapping[str, Any]) -> str:
    """A rule's power, or that of each of its members or steps; and any levels that it sets."""

    def shown(name: str, show: Callable[[float], str] = numbers.power) -> str:
        return ", ".join(map(show, rule[name] if isinstance(rule[name], list) else [rule[name]]))

    if "power_all" in rule:
        text = f"power {shown('power')} (all {shown('power_all')}, any {shown('power_any')})"
    else:
        text = f"power {shown('power')} (at least {shown('power_least', numbers.at_least)})"
    if "nominal_alpha" in rule:
        text += f"; nominal level {shown('nominal_alpha', numbers.level)}"
    return text


def _enrolment_in_words(trial: "SolvedStudy") -> str:
    size = trial.size
    if size["enrol_total"] is None:
        return "no number of participants is settled"
    total = f"{numbers.number(size['enrol_total'])} to enrol"
    if "clusters_total" in size:
        total += f" in {numbers.number(size['clusters_total'])} clusters"
    arms = ", ".join(f"{numbers.number(n)} {arm}" for arm, n in size["arms"].items() if n)
    governing = next((each for each in trial.solutions if each.place.governs), None)
    set_by = [name for names in trial.set_by.values() for name in names]
    if governing and not trial.is_declared:
        set_by = list(governing.place.joint or [governing.analysis.name])
    if not set_by:
        return f"{total} ({arms}), as given"
    is_joint = bool(governing and governing.place.joint) and len(set(trial.set_by.values())) < 2
    together = " together" if is_joint and len(set_by) > 1 else ""
    names = [f"“{name}”" if "," in name else name for name in dict.fromkeys(set_by)]
    return f"{total} ({arms}), governed by {numbers.listing(names)}{together}"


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


def answer(trial: "SolvedStudy") -> str:
    """A study's answer in a few words: its trial, or else its first analysis."""
    if _is_more_than_one_analysis(trial) and trial.enrolment:
        return f"The trial: {_enrolment_in_words(trial)}"
    first = trial.solutions[0].placed or trial.solutions[0]
    return f"{first.analysis.name}: {first.design.headline(first.base)}"
