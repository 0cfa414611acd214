"""The command line. Each command imports what it needs, so that ``--help`` is quick."""

import contextlib
import enum
import sys
from pathlib import Path
from typing import Annotated

import typer

from . import designs, terminal
from .errors import RenderError, StudyError
from .execute.kernel import Kernels
from .runtime import resources
from .version import VERSION

FAILED, BAD_INPUT = 1, 2

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="DIR", help="Where the folder goes.")
]
Force = Annotated[bool, typer.Option("--force", help="Overwrite edited files and foreign folders.")]
Notebooks = Annotated[Path | None, typer.Option(metavar="DIR", help="Your own notebooks.")]
Templates = Annotated[Path | None, typer.Option(metavar="DIR", help="Your own templates.")]
Fonts = Annotated[Path | None, typer.Option(metavar="DIR", help="Further fonts.")]
Port = Annotated[
    int | None, typer.Option(metavar="N", min=0, max=65535, help="Default: any that is free.")
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Do not open one.")]


class Format(enum.StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


def _examples(*commands: str) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  vereport {command}" for command in commands)


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"vereport {VERSION}")
        raise typer.Exit


@app.callback(
    epilog=_examples("edit", "init proportions study.yaml", "calc study.yaml", "render study.yaml")
    + "\n\nExit status: 0 done, 1 a check or a render failed, 2 bad input or usage."
)
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """The sample-size appendix of a vaccine trial's statistical analysis plan."""


@app.command(epilog=_examples("edit", "edit trial.yaml --port 8000 --no-browser"))
def edit(
    context: typer.Context,
    study: Annotated[Path, typer.Argument(help="A study file, new or not.")] = Path("study.yaml"),
    port: Port = None,
    no_browser: NoBrowser = False,
    notebooks: Notebooks = None,
    templates: Templates = None,
    fonts: Fonts = None,
) -> None:
    """Edit a study in a browser, with a form beside its report."""
    from .editor.running import run
    from .record.overrides import Overrides

    with contextlib.suppress(KeyboardInterrupt):
        run(
            study,
            Overrides(notebooks=notebooks, templates=templates, fonts=fonts),
            context.with_resource(context.obj or Kernels()),
            port=port,
            browser=not no_browser,
            on_address=lambda url: terminal.say(f"Editing {study} at {url} (Ctrl-C stops it)"),
        )


@app.command(epilog=_examples("init", "init cases", "init poisson_rates trial.yaml"))
def init(
    design: Annotated[
        str | None, typer.Argument(help=f"One of: {', '.join(designs.NAMES)}.")
    ] = None,
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("study.yaml"),
) -> None:
    """Write a commented study file that runs. Never overwrites. With no design, list them."""
    if design is None:
        terminal.say("\n".join(terminal.choices()))
        return
    from .study.scalars import Unreadable, choice

    try:
        example = resources.folder("configs") / f"{choice(design, designs.NAMES)}.yaml"
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("xb") as target:
            target.write(example.read_bytes())
    except Unreadable as error:
        raise StudyError(f"DESIGN: {error}") from None
    except FileExistsError as error:
        raise StudyError(f"{error.filename} already exists. Name another file.") from None
    terminal.say(f"Wrote {file}. Edit it, then run: vereport render {file}")


@app.command(epilog=_examples("calc study.yaml", "calc study.yaml --format csv > results.csv"))
def calc(
    study: Annotated[Path, typer.Argument(help="A study file.")],
    format: Annotated[
        Format, typer.Option("--format", case_sensitive=False, help="json is results.json.")
    ] = Format.TABLE,
) -> None:
    """Print the numbers, without making a report."""
    from .present import results
    from .study import load

    with terminal.showing_progress():
        trial = (read := load.read_file(study)).solve()
    solutions = trial.solutions
    if format == Format.JSON:
        terminal.write(results.json_text(trial))
    elif format == Format.CSV:
        # Excel needs the byte-order mark to read accents; other programs are better without it.
        accented = not all(solution.analysis.name.isascii() for solution in solutions)
        terminal.write(results.csv_text(solutions), mark_unicode=accented)
    else:
        terminal.say("\n".join(terminal.tables(trial)))
    terminal.complain(read.remarks)
    terminal.warn(study, solutions)


@app.command(
    epilog=_examples(
        "render study.yaml",
        "render part-a.yaml part-b.yaml -o sap --to pdf,docx",
        "render study.yaml --templates house-style",
    )
)
def render(
    context: typer.Context,
    studies: Annotated[list[Path], typer.Argument(metavar="STUDY...", help="Study files.")],
    output: Output = Path("reports"),
    to: Annotated[str, typer.Option(metavar="FORMATS", help="Of html, pdf and docx.")] = "html,pdf",
    notebooks: Notebooks = None,
    templates: Templates = None,
    fonts: Fonts = None,
    force: Force = False,
) -> None:
    """Write each study's report folder, DIR/<stem>/. One that fails does not stop the rest."""
    from .record.overrides import Overrides
    from .rendering import Request
    from .typesetting import Failed

    kernels = context.with_resource(context.obj or Kernels())
    overrides = Overrides(notebooks=notebooks, templates=templates, fonts=fonts)
    request = Request(output=output, formats=Request.parse(to), overrides=overrides, force=force)
    with terminal.showing_progress():
        jobs, failures = request.prepare(studies)
    terminal.complain(line for failure in failures for line in failure.lines)
    with contextlib.closing(request.run(jobs, kernels)) as rendering:
        for job in jobs:
            with terminal.showing_progress():
                outcome = next(rendering)
            if isinstance(outcome, Failed):
                failures.append(outcome)
                terminal.complain(outcome.lines)
                continue
            terminal.warn(job.path, job.trial.solutions)
            terminal.complain(outcome.messages)
            terminal.say(f"{terminal.answer(job.trial)}. Report in {job.folder}")
    if failures:
        failed = {failure.path for failure in failures}
        if len(studies) > 1:
            names = ", ".join(str(path) for path in studies if path in failed)
            terminal.complain([f"Not rendered ({len(failed)} of {len(studies)} studies): {names}"])
        raise typer.Exit(BAD_INPUT if any(f.is_bad_input for f in failures) else FAILED)


@app.command(epilog=_examples("preview study.yaml", "preview study.yaml --port 8000 --no-browser"))
def preview(
    context: typer.Context,
    study: Annotated[Path, typer.Argument(help="A study file.")],
    port: Port = None,
    no_browser: NoBrowser = False,
    notebooks: Notebooks = None,
    templates: Templates = None,
    fonts: Fonts = None,
) -> None:
    """Show the report in a browser, and follow each save. Writes nothing."""
    from .preview.building import Built
    from .preview.following import follow
    from .record.overrides import Overrides
    from .typesetting import Failed

    def tell(outcome: Built | Failed) -> None:
        if isinstance(outcome, Failed):
            terminal.complain(outcome.lines)
            return
        terminal.warn(study, outcome.trial.solutions)
        terminal.complain(outcome.messages)
        terminal.say(f"{terminal.answer(outcome.trial)}.")

    with contextlib.suppress(KeyboardInterrupt):
        follow(
            study,
            Overrides(notebooks=notebooks, templates=templates, fonts=fonts),
            context.with_resource(context.obj or Kernels()),
            port=port,
            browser=not no_browser,
            on_address=lambda url: terminal.say(f"Previewing {study} at {url} (Ctrl-C stops it)"),
            on_build=tell,
        )


@app.command(epilog=_examples("verify reports/study", "verify reports/study --study study.yaml"))
def verify(
    report_dir: Annotated[Path, typer.Argument(help="A report folder.")],
    study: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also fail if this file has moved on.")
    ] = None,
) -> None:
    """Check a report's hashes, recompute it, and say what differs."""
    from .record import verification

    with terminal.showing_progress():
        verdict = verification.verify(report_dir, study)
    terminal.say("\n".join(verdict.lines))
    raise typer.Exit(0 if verdict.passed else FAILED)


@app.command(epilog=_examples("diff reports/study study.yaml", "diff v1.yaml v2.yaml"))
def diff(
    old: Annotated[Path, typer.Argument(help="A report folder or a study file.")],
    new: Annotated[Path, typer.Argument(help="Another.")],
) -> None:
    """List the changed assumptions and the results that moved."""
    from .record import amendment

    with terminal.showing_progress():
        lines = amendment.differences(old, new)
    terminal.say("\n".join(lines))


@app.command(epilog=_examples("qualify", "qualify -o validation"))
def qualify(output: Output = Path("reports"), force: Force = False) -> None:
    """Run every reference case here, and write the evidence to DIR/qualification/."""
    from .record import qualification

    with terminal.showing_progress():
        verdict = qualification.qualify(output, force=force)
    terminal.say("\n".join(verdict.lines))
    raise typer.Exit(0 if verdict.passed else FAILED)


@app.command(epilog=_examples("schema > vereport.schema.json"))
def schema() -> None:
    """Print the JSON Schema of the study file, for editors."""
    from .study.schema import schema_text

    terminal.write([schema_text()])


def main(kernels: Kernels | None = None) -> None:
    """Run the command. A user's mistake never shows a traceback."""
    try:
        app(prog_name="vereport", obj=kernels)
    except StudyError as error:
        terminal.complain(error.problems)
        sys.exit(BAD_INPUT)
    except RenderError as error:
        terminal.complain([str(error)])
        sys.exit(FAILED)
    except OSError as error:
        terminal.complain([f"{error.filename or 'vereport'}: {error.strerror or error}."])
        sys.exit(FAILED)
