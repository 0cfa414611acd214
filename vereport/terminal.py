"""What the commands print. Nothing here reads a user's text as markup."""

import contextlib
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from . import progress

if TYPE_CHECKING:
    from .model.design import Solution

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


def tables(solutions: Sequence["Solution"]) -> Iterator[str]:
    """Each analysis's scenarios as lines of a table."""
    from .model.findings import scenario_names
    from .present import sheets
    from .present import tables as html_tables
    from .solving import check

    for position, solution in enumerate(solutions):
        design, rows = solution.design, solution.rows
        checked = "check_power" in rows and rows["method"] == "asymptotic"
        extra = [name for name in ("enrol_total",) if name in rows]
        sheet = sheets.results(solution, extra + ["check_power", "check_alpha"] * checked)
        headings = html_tables.headings([key for key, _ in sheet.columns])
        cells = [html_tables.cells(key, values, sheet.targets) for key, values in sheet.columns]
        yield from [""] * bool(position)
        yield f"{solution.analysis.name} ({design.name}): {design.headline(solution.base)}"
        yield ""
        yield from _table(headings, cells, sheet.marked)
        notes = [note.replace("The row in bold", "The row marked *") for note in sheet.notes]
        if surplus := check.verdicts(rows)["surplus"]:
            where = f"In {scenario_names(surplus, rows.count)} the" if rows.count > 1 else "The"
            notes.append(
                f"{where} real power is over 3 points higher: the trial may be larger than it "
                "needs to be."
            )
        yield from ["", *textwrap.wrap(" ".join(notes), _WIDTH)] * any(notes)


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


def answer(solutions: Sequence["Solution"]) -> str:
    """A study's answer in a few words: that of the analysis that governs."""
    from .present.answer import governing

    chosen = governing(solutions)
    shown = chosen or solutions[0]
    governs = " (governs)" if chosen and len(solutions) > 1 else ""
    return f"{shown.analysis.name}{governs}: {shown.design.headline(shown.base)}"
