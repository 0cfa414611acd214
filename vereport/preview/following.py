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

        def hear(task: str) -> None:
            if saved.is_set():
                raise progress.Cancelled
            site.work(task)

        on_address(site.url)
        if browser:  # in a thread, since a browser may not return until it is closed
            threading.Thread(target=webbrowser.open, args=(site.url,), daemon=True).start()
        while True:
            saved.clear()
            with contextlib.suppress(progress.Cancelled), progress.listen(hear):
                hear("")
                outcome = builder.build()
                # An editor may empty the file before it writes it: that mistake mends itself.
                if isinstance(outcome, Failed) and saved.wait(0.1):
                    continue
                if isinstance(outcome, Failed):
                    site.complain(outcome.lines)
                else:
                    site.show(outcome.page, outcome.messages)
                on_build(outcome)
            while not saved.wait(0.2):  # on Windows, Ctrl-C cannot end a wait that has no limit
                pass
