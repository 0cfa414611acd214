"""The editor's loop: the preview's, which also tells the form and writes the report folder."""

import secrets
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..errors import Mistake, StudyError
from ..execute.kernel import Kernels
from ..preview import following, server, watching
from ..preview.building import Builder
from ..record.overrides import Overrides
from ..rendering import FORMATS, Request
from ..runtime import progress
from ..study.load import LoadedStudy
from ..trial.whole import SolvedStudy
from ..typesetting import Failed, isolated
from . import answer, routes
from .session import Session
from .study_file import StudyFile, version_of

_OUTPUT = Path("reports")


def run(
    path: Path,
    overrides: Overrides,
    kernels: Kernels,
    *,
    port: int | None,
    browser: bool,
    on_address: Callable[[str], None],
) -> None:
    """Serve the form and the report until interrupted."""
    if path.is_dir():
        raise StudyError(f"{path}: this is a folder. Name a study file.")
    overrides.check()
    session, root = Session(path, _OUTPUT / path.stem), f"/{secrets.token_urlsafe(24)}/"
    request = Request(output=_OUTPUT, formats=FORMATS, overrides=overrides, force=False)
    with (
        server.serving(port, routes.of(session), root) as site,
        watching.saves(path, overrides) as saved,
    ):

        def on_solved(study: LoadedStudy, trial: SolvedStudy) -> None:
            remarks = [{"path": each.path, "message": each.message} for each in study.doubts]
            found = {"version": version_of(study.source), "mistakes": [], "remarks": remarks}
            site.tell(outcome=found | {"answer": answer.of(trial)})

        builder = Builder(path, overrides, kernels, on_solved)
        site.tell(study=session.state())
        following.announce(site, on_address, browser=browser)
        while True:
            _follow_save(session, builder, site, saved)
            while not saved.wait(0.05):
                if not session.to_write.empty():
                    session.to_write.get()
                    site.tell(written=_write_folder(request, builder, site), working="")


def _follow_save(
    session: Session, builder: Builder, site: server.Site, saved: threading.Event
) -> None:
    saved.clear()
    site.tell(study=(study := session.state()))
    if study.get("is_new"):
        return
    outcome = following.rebuild(builder, site, saved)
    site.tell(study=(study := session.state()))  # as the build found it
    if isinstance(outcome, Failed):
        site.tell(outcome={"version": study["version"], "mistakes": _as_json(_mistakes(outcome))})


def _mistakes(failure: Failed) -> Iterable[Mistake]:
    error = failure.error
    return error.mistakes if isinstance(error, StudyError) else map(Mistake, failure.lines)


def _as_json(mistakes: Iterable[Mistake]) -> list[dict[str, Any]]:
    return [{"path": each.path, "line": each.line, "message": each.message} for each in mistakes]


def _write_folder(request: Request, builder: Builder, site: server.Site) -> dict[str, Any]:
    """Render the study as ``vereport render`` does, and say how that went."""
    failures: list[Failed] = []
    with progress.listen(site.work), isolated(builder.path, failures):
        jobs, refused = request.prepare([builder.path])
        failures += refused
        for outcome in request.run(jobs, builder.kernels):
            if not isinstance(outcome, Failed):
                version = version_of(outcome.job.study.source)
                return {"version": version, "folder": str(outcome.job.folder)}
            failures.append(outcome)
    refusal = " ".join(line for each in failures for line in each.lines)
    return {"refusal": refusal, "refused": version_of(StudyFile(builder.path).read())}
