"""What the commands print. Nothing here reads a user's text as markup."""

import contextlib
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from .runtime import progress
from .text import numbers

if TYPE_CHECKING:
    from .model.design import Solution
    from .trial.whole import Trial

_WIDTH = 100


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
    sys.stdout.buffer.write("\ufeff".encode() * mark_unicode)
    for piece in pieces:
        sys.stdout.buffer.write(piece.encode())
    sys.stdout.buffer.flush()


@contextlib.contextmanager
def showing_progress() -> Iterator[None]:
    """On a terminal, a spinner with the work in hand. It leaves no trace."""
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
        f"{source}: warning: {solution.analysis.name}, in this trial: {w.message} [{w.code}]"
        for solution in solutions
        for w in solution.place.warnings
    )


def choices() -> Iterator[str]:
    """The designs, by the question that each answers."""
    from . import designs

    every = [designs.find(name) for name in designs.NAMES]
    width = max(len(design.question) for design in every)
    for topic in dict.fromkeys(design.topic for design in every):
        yield topic
        yield from (f"  {d.question:{width}}  {d.name}" for d in every if d.topic == topic)
        yield ""
    yield "Write a study file for one with: vereport init DESIGN"


def tables(trial: "Trial") -> Iterator[str]:
    """Each analysis's scenarios as lines of a table."""
    from .parts.effects import antigens
    from .present import sheets, wording
    from .present import tables as html_tables

    for position, solution in enumerate(trial.solutions):
        design = solution.design
        yield from [""] * bool(position)
        yield f"{solution.analysis.name} ({design.name}): {design.headline(solution.base)}"
        for found in filter(None, (sheets.results(solution, alone=True), antigens.table(solution))):
            sheet = html_tables.filled(wording.sheet(found, solution.rows))
            headings = html_tables.headings([key for key, _ in sheet.columns])
            cells = [html_tables.cells(key, values, sheet.targets) for key, values in sheet.columns]
            yield ""
            yield from _table(headings, cells, sheet.marked)
            notes = [note.replace(" in bold", " marked *") for note in sheet.notes]
            yield from ["", *textwrap.wrap(" ".join(notes), _WIDTH)] * any(notes)
    if len(trial.solutions) > 1 and any(each.design.randomised for each in trial.solutions):
        yield from ["", *_as_one(trial)]


def _as_one(trial: "Trial") -> Iterator[str]:
    from .model.design import SizedDesign
    from .solving.check import best_power

    yield f"The trial: {_size(trial)}"
    for solution in trial.solutions:
        if isinstance(solution.design, SizedDesign) and (row := solution.place.in_trial):
            size = solution.design.keys["n_total"].show(row["n_total"])
            power = numbers.power(best_power(row), solution.base["target_power"])
            yield f"  {solution.analysis.name}: {size} evaluable, {power} {solution.design.chance}"
    for rule in trial.testing:
        power, least = (
            ", ".join(map(show, rule[name] if rule["rule"] == "sequence" else [rule[name]]))
            for name, show in (("power", numbers.power), ("power_least", numbers.at_least))
        )
        names = numbers.listing(rule["analyses"])
        yield f"Testing, {rule['rule']} of {names}: power {power} (at least {least})"


def _size(trial: "Trial") -> str:
    size = trial.size
    if size["enrol_total"] is None:
        return "no number of participants is settled"
    clusters = (
        f" in {numbers.number(size['clusters_total'])} clusters" if "clusters_total" in size else ""
    )
    vaccine, control, total = (
        numbers.number(size[f"enrol_{n}"]) for n in ("vaccine", "control", "total")
    )
    arms = f"{vaccine} vaccine, {control} control"
    return f"{total} to enrol{clusters} ({arms}), governed by {size['governing']}"


def _table(
    headings: list[tuple[str, str]], columns: list[list[str]], marked: int | None
) -> Iterator[str]:
    widths = [
        max(len(own), *map(len, cells)) for (_, own), cells in zip(headings, columns, strict=True)
    ]
    upper = []
    for group, members in groupby(range(len(widths)), lambda x: headings[x][0]):
        spanned = list(members)
        room = sum(widths[x] + 2 for x in spanned) - 2
        widths[spanned[0]] += max(len(group) - room, 0)
        upper.append(group.rjust(room))
    line = "  ".join(f"{{:>{width}}}" for width in widths)
    if any(group for group, _ in headings):
        yield "  " + "  ".join(upper).rstrip()
    yield "  " + line.format(*(own for _, own in headings))
    yield "  " + line.format(*("-" * width for width in widths))
    for index, row in enumerate(zip(*columns, strict=True)):
        yield ("* " if index == marked else "  ") + line.format(*row).replace("−", "-")


def answer(trial: "Trial") -> str:
    """A study's answer in a few words: that of the analysis that governs."""
    chosen = next((solution for solution in trial.solutions if solution.place.governs), None)
    if chosen and not chosen.place.is_the_trial:
        return f"The trial: {_size(trial)}"
    shown = chosen or trial.solutions[0]
    governs = " (governs)" if chosen and len(trial.solutions) > 1 else ""
    return f"{shown.analysis.name}{governs}: {shown.design.headline(shown.base)}"
