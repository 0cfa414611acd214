"""The preview's loop: build, show, and wait for the next save."""

import contextlib
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

from ..errors import StudyError
from ..execute.kernel import Kernels
from ..record.overrides import Overrides
from ..runtime import progress
from ..typesetting import Failed
from . import server, watching
from .building import Builder, Built


def follow(
    path: Path,
    overrides: Overrides,
    kernels: Kernels,
    *,
    port: int | None,
    browser: bool,
    on_address: Callable[[str], None],
    on_build: Callable[[Built | Failed], None],
) -> None:
    """Serve the study's report until interrupted."""
    if not path.is_file():
        raise StudyError(f"{path}: there is no such file. Name a study file.")
    overrides.check()
    builder = Builder(path, overrides, kernels)
    with server.serving(port) as site, watching.saves(path, overrides) as saved:
        announce(site, on_address, browser=browser)
        while True:
            if outcome := rebuild(builder, site, saved):
                on_build(outcome)
            while not saved.wait(0.2):  # on Windows, Ctrl-C cannot end a wait that has no limit
                pass


def announce(site: server.Site, on_address: Callable[[str], None], *, browser: bool) -> None:
    """Say where the site is, and open it if that is wanted."""
    on_address(site.url)
    if browser:  # in a thread, since a browser may not return until it is closed
        threading.Thread(target=webbrowser.open, args=(site.url,), daemon=True).start()


def rebuild(builder: Builder, site: server.Site, saved: threading.Event) -> Built | Failed | None:
    """Build the page and show it, or its mistakes; None if a newer save has cancelled that."""

    def hear(task: str) -> None:
        if saved.is_set():
            raise progress.Cancelled
        site.work(task)

    saved.clear()
    with contextlib.suppress(progress.Cancelled), progress.listen(hear):
        hear("")
        outcome = builder.build()
        if isinstance(outcome, Built):
            site.show(outcome.page, outcome.messages)
            return outcome
        # An editor may empty the file before it writes it: that mistake mends itself.
        if not saved.wait(0.1):
            site.complain(outcome.lines)
            return outcome
    return None
